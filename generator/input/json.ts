import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError, quoted } from "../errors.js";
import { decodeText } from "./text.js";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const DEEPEST = 64;

/**
 * Reads JSON with comments and trailing commas. A number that a double would not give back digit for digit
 * is returned as its text, so `String(value)` is always what the file says.
 */
export function readJson(content: Uint8Array | string): Json {
  const text = decodeText(content);
  const root: Json[] = [];
  const open: (Json[] | { [key: string]: Json })[] = [root];
  let key = "";
  const put = (value: Json): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (value: Json[] | { [key: string]: Json }): undefined => {
    if (open.length > DEEPEST) throw new InputError(`brackets are nested past the limit of ${DEEPEST} deep`);
    put(value);
    open.push(value);
  };
  visit(
    text,
    {
      onObjectBegin: () => begin({}),
      onArrayBegin: () => begin([]),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onObjectProperty(name, _offset, _length, line) {
        if (Object.hasOwn(open[open.length - 1], name)) {
          throw new InputError(`line ${line + 1}: the key ${quoted(name)} is given twice; remove one`);
        }
        key = name;
      },
      onLiteralValue(value: Json, offset, length) {
        const source = text.slice(offset, offset + length);
        put(typeof value === "number" && String(value) !== source ? source : value);
      },
      onError(code, offset, length, line, column) {
        const cause = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        const found = text.slice(offset, offset + length);
        const cure = /^[/.\u2212+-]/.test(found) ? '; put a number like "-1/6" or ".25" in quotes' : "";
        const near = found === "" ? "at the end" : `at ${quoted(found)}`;
        throw new InputError(`line ${line + 1}, column ${column + 1}: not valid JSON: ${cause} ${near}${cure}`);
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}
