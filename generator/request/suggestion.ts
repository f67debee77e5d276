// How a message suggests a change to a request: as flags that can be pasted, as in "--r 8 without --tune".
// A flag that is named takes the place of the same flag in the request. There are two ways to make a suggestion.
//   new InputError("r: is too small", cures({ r: 8 }, { r: undefined }))    and    warn("…", cures({ tune: true }))
// have each change tried on the user's request (derive/cures.ts), and end the message with the first that works.
//   `${suggest({ grid: "free" })} lowers it`
// puts the flags into a sentence, and is for a change that its caller has made sure of.
// Each call of `cures`, `commandCures` or `suggest` needs a case in test/suggestions/, which runs what it suggests.

import { type Change, type Cures, printable } from "../errors.js";

/** A change that suits the user's request, and the forecast of the changed request. */
export interface PlannedChange {
  readonly change: Change;
  readonly seconds: number;
}

/** Fits a change to the user's request. Gives undefined if the changed request is refused at once, or is the same. */
export type PlanChange = (change: Change) => PlannedChange | undefined;

/** The flag for a key of a request, such as --boundary-order for boundaryOrder. */
export const flagName = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** A value as one word of a shell. Lists are quoted, and so is whatever a shell would expand. */
function shellWord(value: string): string {
  if (/^[\w./=+-]+$/.test(value)) return value;
  const line = printable(value.replace(/\s+/g, " "));
  return /["$`\\!]/.test(line) ? `'${line.replaceAll("'", "'\\''")}'` : `"${line}"`;
}

function flagText(key: string, value: string | number | true): string {
  return value === true ? flagName(key) : `${flagName(key)} ${shellWord(String(value))}`;
}

/** The flags that a change gives, with their values. */
export function givenFlags(change: Change): string {
  const flags = Object.entries(change).flatMap(([key, value]) => (value === undefined ? [] : [flagText(key, value)]));
  return flags.join(" ");
}

/** Words such as "--r 8", "--r 8 without --tune" or "leave out --tune and --set". */
export function suggest(change: Change): string {
  const given = givenFlags(change);
  const leftOut = Object.keys(change)
    .filter((key) => change[key] === undefined)
    .map(flagName)
    .join(" and ");
  if (leftOut === "") return given;
  return given === "" ? `leave out ${leftOut}` : `${given} without ${leftOut}`;
}

/**
 * The changes that may cure an error or a warning, the best first. They need not suit the rest of the request, and may
 * leave out keys that it does not have. The message gets an end such as "; try --r 8".
 */
export const cures = (...changes: readonly Change[]): Cures => ({ changes });

/** The same, for a message that ends with ", run: sbpgen derive …" and all the flags of the changed request. */
export const commandCures = (...changes: readonly Change[]): Cures => ({ changes, asCommand: true });
