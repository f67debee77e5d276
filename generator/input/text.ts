import { InputError } from "../errors.js";
import { LIMITS } from "../limits.js";

// The first step in reading any text file: its bytes become a string, whichever encoding and line ends an editor has
// saved it with. Also here are the places in such a text, by line and column from 1, that errors name.

/** A line of a table, split into cells. */
export interface CellLine {
  /** Its line in the file. */
  readonly number: number;
  readonly cells: readonly string[];
}

export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes) throw new InputError(`past the limit of ${LIMITS.fileBytes / 1e6} MB in a file`);
}

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows by the zero half of its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** The characters of the bytes 0x80 to 0x9f in Windows-1252, with U+FFFD where it has none. The rest is Latin-1. */
const WINDOWS_CHARACTERS = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
const FIRST_HIGH_BYTE = 0x80;
/** Control characters other than white space and the end mark of DOS, which text does not have. */
const BINARY = /[^\P{Cc}\s\cZ]/u;
/** A letter where a sign would stand. It may be the dash of some other encoding, so the line is not guessed at. */
const LETTER_AS_SIGN = /(^|[\s,;&[({=])[À-ÿ]\.?\d/;

const windowsText = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => WINDOWS_CHARACTERS[byte - FIRST_HIGH_BYTE] ?? String.fromCharCode(byte)).join("");

/** Reads a line as Windows-1252 if it is not UTF-8, unless that could change a number. Then it keeps its U+FFFD. */
function decodeLine(bytes: Uint8Array, decoder: InstanceType<typeof TextDecoder>): string {
  const unicode = decoder.decode(bytes);
  const hasUnicodeCharacter = /[^\p{ASCII}\ufffd]/u.test(unicode);
  if (!unicode.includes("\ufffd") || hasUnicodeCharacter) return unicode;
  const legacy = windowsText(bytes);
  return LETTER_AS_SIGN.test(legacy) ? unicode : legacy;
}

/** Decodes line by line, since a file that several editors have saved may mix UTF-8 with Windows-1252. */
function decodeMixed(bytes: Uint8Array): string {
  const decoder = new TextDecoder();
  const lineEnds = new TextEncoder().encode("\r\n");
  const lines: string[] = [];
  let start = 0;
  for (let k = 0; k < bytes.length; k++) {
    if (k < bytes.length - 1 && !lineEnds.includes(bytes[k])) continue;
    lines.push(decodeLine(bytes.subarray(start, k + 1), decoder));
    start = k + 1;
  }
  return lines.join("");
}

/** The text without its byte-order mark and with \n for every line end. It is refused if decoding has failed. */
function checkedText(text: string): string {
  const lines = text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
  // The decoder puts U+FFFD for bytes that it cannot read, and no text has a zero character.
  const bad = ["\ufffd", "\0"].map((mark) => lines.indexOf(mark)).find((index) => index >= 0);
  if (bad !== undefined)
    throw new InputError(`line ${lineAt(lines, bad)} is not UTF-8 or UTF-16 text; save the file as UTF-8`);
  return lines;
}

function unicodeText(content: Uint8Array | string): string {
  checkFileSize(content.length);
  return typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
}

/** The text of a file in UTF-8 or UTF-16. It serves JSON, whose strings are names that must not be guessed. */
export const decodeUnicode = (content: Uint8Array | string): string => checkedText(unicodeText(content));

/** The text of a file of numbers or code, which may also have comments and titles in Latin-1 or Windows-1252. */
export function decodeText(content: Uint8Array | string): string {
  const text = unicodeText(content);
  if (typeof content === "string" || encodingOf(content) !== "utf-8") return checkedText(text);
  return checkedText(text.includes("\ufffd") && !BINARY.test(text) ? decodeMixed(content) : text);
}

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

export const placeIn = (text: string, offset: number): string =>
  `line ${lineAt(text, offset)}, column ${offset - text.lastIndexOf("\n", offset - 1)}`;
