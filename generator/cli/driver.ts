// The command `sbpgen audit --driver LANGUAGE`. It prints a program that calls the user's routine, and reads no file.

import { auditDriver } from "../audit/driver.js";
import { InputError } from "../errors.js";
import { print } from "./terminal.js";

export interface DriverFlags {
  readonly driver?: string;
  readonly variable?: boolean;
  /** It has a default, and so is always there. */
  readonly format?: string;
}

const SECOND_STEP = "give it when you audit the program's output, with sbpgen audit -";

/** Prints the driver. It is also called if there is no file to audit, and then says what is missing. */
export function runDriver({ driver, variable, format, ...others }: DriverFlags, hasFile: boolean): void {
  if (driver === undefined) {
    if (variable)
      throw new InputError("--variable: goes only with --driver; a table of D₂(b) is recognised without it");
    throw new InputError("missing required argument 'file'; give a file to audit, or --driver LANGUAGE");
  }
  if (hasFile) throw new InputError("--driver: takes no file; it prints a program, in which you call your routine");
  const [unused] = format === "json" ? ["format"] : Object.keys(others);
  if (unused !== undefined) {
    const flag = unused.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--${flag}: does not go with --driver; ${SECOND_STEP}`);
  }
  print(auditDriver(driver, { variable }));
}
