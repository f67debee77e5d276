import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import { InputError, quoted } from "../errors.js";
import { decodeUnicode } from "./text.js";

// Reads JSON as people write it, with comments and trailing commas, and without losing digits. The parser reports each
// bracket, key and value in turn, and the result is built from those. A number that a double would not give back digit
// for digit is returned as its text, so `String(value)` is always what the file says.

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

type Container = Json[] | { [key: string]: Json };

/** The most brackets that may be open at once. */
const DEEPEST = 64;

/** Says what the parser stopped at. `found` is that text, which is empty at the end of the file. */
function syntaxErrorText(code: ParseErrorCode, found: string): string {
  // The parser's name for an error, like CommaExpected, is turned into words.
  const cause = printParseErrorCode(code)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  const where = found === "" ? "at the end" : `at ${quoted(found)}`;
  const cure = /^[/.\u2212+-]/.test(found) ? '; put a number like "-1/6" or ".25" in quotes' : "";
  return `not valid JSON: ${cause} ${where}${cure}`;
}

export function readJson(content: Uint8Array | string): Json {
  const text = decodeUnicode(content);
  const root: Json[] = [];
  // The lists and objects that are not closed yet, the innermost last.
  const open: Container[] = [root];
  let key = "";
  const put = (value: Json): void => {
    const parent = open[open.length - 1];
    // A plain assignment would lose a key that is called __proto__.
    if (Array.isArray(parent)) parent.push(value);
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (value: Container): undefined => {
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
        const found = text.slice(offset, offset + length);
        throw new InputError(`line ${line + 1}, column ${column + 1}: ${syntaxErrorText(code, found)}`);
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}
