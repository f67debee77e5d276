import { InputError, quoted } from "../errors.js";
import { readBinary } from "./binary.js";
import type { Sheet } from "./coordinates.js";
import { readDelimited } from "./delimited.js";
import { readEntryList } from "./entry-list.js";
import { readLatex } from "./latex.js";
import { readMatrixMarket } from "./matrix-market.js";
import { withAsciiSigns } from "./number.js";
import {
  DIALECTS,
  dialectOfFile,
  guessDialect,
  LANGUAGES,
  type Language,
  type SourceDialect,
} from "./source/dialects.js";
import type { ReadingOptions, SourceReading } from "./source/found.js";
import { readArrays } from "./source/read.js";
import { sourceSheet, type WantedTable } from "./stored/choose.js";
import { sourceRefusal } from "./stored/remarks.js";
import { decodeText } from "./text.js";

// The way in for any file that holds a matrix. It tells the format from the content and the file's name, and calls its
// reader: .npy, then Matrix Market, a list of entries or LaTeX, then source code, and else rows of plain text.
// Each gives a sheet, which is the nonzero entries with the precision that they were written with.

/** How to read a file, if it is source code. */
export interface SheetOptions extends WantedTable, ReadingOptions {
  readonly language?: Language;
}

/** Source code, with the arrays that it builds. */
export interface SourceFile {
  readonly text: string;
  readonly dialect: SourceDialect;
  readonly reading: SourceReading;
}

/** An assignment with something after it, a list in brackets, or a routine. */
const CODE =
  /[\w)\]][ \t]*[-+*/.]?=[ \t]*[^\s=]|^\s*[[{(]\s*[[{(]|^\s*[[{]\s*[-+.\d"']|\[\s*\[|^\s*(data|function|subroutine|def|fn) .*[(/]/m;
/** A comment, the heading of a CSV file or of Octave's sparse printout, or an empty line. */
const SAYS_NOTHING = /^\s*(#|%|\/\/|!|sep=|Compressed|$)/;
/** A bracket that is still open at the end of a line, or the assignment of a list or to an entry. */
const OPENS_CODE = /[[{(]\s*[-+.\d[{/]*\s*$|=\s*[[{]|\) *=/m;
/** The dots that NumPy prints in the middle of a large array. */
const NUMPY_DOTS = /^\s*\[+[^\n]* \.\.\.,? |^\s*\.\.\.,?$/m;
/** A PDF has glyphs of its own for the parts of tall brackets. */
const BRACKET_GLYPHS = /[\u239b-\u23ad\uf8e5-\uf8fe]/g;
const MARKDOWN_FENCE = /^```.*/gm;
/** So many characters are looked at to tell code from plain rows. */
const SAMPLE_LENGTH = 100_000;
/** So many lines like "h = 0.1" may stand above plain rows. */
const TITLE_LINES = 2;

/** The language that the options or the file's extension name. */
function namedDialect({ language, fileName = "" }: SheetOptions): SourceDialect | undefined {
  if (language === undefined) return dialectOfFile(fileName);
  if (!LANGUAGES.includes(language))
    throw new InputError(`language: ${quoted(String(language))} is none of ${LANGUAGES.join(", ")}`);
  return DIALECTS[language];
}

function looksLikeCode(text: string): boolean {
  const lines = text
    .slice(0, SAMPLE_LENGTH)
    .split("\n")
    .filter((line) => !SAYS_NOTHING.test(line));
  const title = lines.slice(0, TITLE_LINES).join("\n");
  const rows = lines.slice(TITLE_LINES);
  const arePlainRows = rows.length > 0 && !/[=[\]{}]/.test(rows.join("")) && !OPENS_CODE.test(title);
  return !arePlainRows && CODE.test(lines.join("\n"));
}

/** The formats that a mark in the text gives away; undefined if it has none. */
function readMarkedFormat(text: string): Sheet | undefined {
  if (/^\s*%%MatrixMarket/i.test(text)) return readMatrixMarket(text);
  return readEntryList(text) ?? (text.includes("\\begin") ? readLatex(text) : undefined);
}

function readCode(text: string, dialect: SourceDialect, { lets, fileName, progress }: SheetOptions): SourceFile {
  if (dialect.language === "python" && NUMPY_DOTS.test(text))
    throw new InputError(`NumPy has left out entries at its dots; write all of them with: ${dialect.dump}`);
  try {
    return { text, dialect, reading: readArrays(text, dialect, { lets, fileName, progress }) };
  } catch (error) {
    // Whatever the code does, a driver can run it. A wrong option has no line, and needs no driver.
    throw error instanceof InputError && /^line \d/.test(error.message) ? sourceRefusal(error.message, dialect) : error;
  }
}

function checkNoTableName({ table }: SheetOptions): void {
  if (table !== undefined) throw new InputError("table: goes only with source code, which names its tables");
}

/** Octave saves each variable under a line "# name: …". */
function checkOneVariable(text: string): void {
  const variables = text.split("# name: ").length - 1;
  if (variables > 1)
    throw new InputError(`holds several of Octave's variables; write the one matrix with: ${DIALECTS.matlab.dump}`);
}

/** The one matrix of a file of data, or all the arrays of source code. */
export function readSheetOrSource(content: Uint8Array | string, options: SheetOptions = {}): Sheet | SourceFile {
  const binary = readBinary(content);
  if (binary) {
    checkNoTableName(options);
    return binary;
  }
  const text = withAsciiSigns(decodeText(content)).replace(BRACKET_GLYPHS, " ").replace(MARKDOWN_FENCE, "");
  const named = namedDialect(options);
  if (named) return readCode(text, named, options);
  const marked = readMarkedFormat(text);
  if (!marked && looksLikeCode(text)) return readCode(text, guessDialect(text), options);
  checkNoTableName(options);
  checkOneVariable(text);
  return marked ?? readDelimited(text);
}

export function readSheet(content: Uint8Array | string, options: SheetOptions = {}): Sheet {
  const read = readSheetOrSource(content, options);
  return "reading" in read ? sourceSheet(read.reading, read.dialect, options) : read;
}
