import { InputError, quoted } from "../errors.js";

/** The values of a flag that is given as NAME=VALUE, several times or with commas between. */
export function readAssignments(flag: string, given: readonly string[]): Record<string, string> {
  const values = new Map<string, string>();
  for (const item of given.flatMap((text) => text.split(/[,;](?=[^=,;]*=)/))) {
    const [, name, value] = /^([^=]*)=(.*)$/s.exec(item)?.map((part) => part.trim()) ?? [];
    if (!name) throw new InputError(`${flag}: ${quoted(item)} is not of the form NAME=VALUE`);
    if (values.has(name)) throw new InputError(`${flag}: ${quoted(name)} is given twice; remove one`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}
