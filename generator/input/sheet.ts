import { InputError, quoted } from "../errors.js";
import { readBinary } from "./binary.js";
import { readEntryList, readMatrixMarket, type Sheet } from "./coordinates.js";
import { readDelimited } from "./delimited.js";
import { readLatex } from "./latex.js";
import { plain } from "./number.js";
import {
  DIALECTS,
  dialectOfFile,
  guessDialect,
  LANGUAGES,
  type Language,
  type SourceDialect,
} from "./source/dialects.js";
import { readSource, type Wanted } from "./source/tables.js";
import { decodeText } from "./text.js";

/** How to read a file, if it is source code. */
export interface SheetOptions extends Wanted {
  readonly language?: Language;
  /** Its extension tells the language. */
  readonly fileName?: string;
}

/** An assignment with something after it, a list in brackets, or a routine. */
const CODE =
  /[\w)\]][ \t]*[-+*/.]?=[ \t]*[^\s=]|^\s*[[{(]\s*[[{(]|^\s*[[{]\s*[-+.\d"']|\[\s*\[|^\s*(data|function|subroutine|def|fn) .*[(/]/m;

function dialectFor(text: string, { language, fileName = "" }: SheetOptions): SourceDialect | undefined {
  if (language !== undefined && !LANGUAGES.includes(language))
    throw new InputError(`language: ${quoted(String(language))} is none of ${LANGUAGES.join(", ")}`);
  const named = language ? DIALECTS[language] : dialectOfFile(fileName);
  if (named) return named;
  const lines = text
    .slice(0, 100_000)
    .split("\n")
    .filter((line) => !/^\s*(#|%|\/\/|!|sep=|Compressed|$)/.test(line));
  // A title like "h = 0.1" may stand above plain rows.
  const isPlain =
    lines.length > 2 &&
    !/[=[\]{}]/.test(lines.slice(2).join("")) &&
    !/[[{(]\s*[-+.\d[{/]*\s*$|=\s*[[{]|\) *=/m.test(lines.slice(0, 2).join("\n"));
  return !isPlain && CODE.test(lines.join("\n")) ? guessDialect(text) : undefined;
}

/** Reads a matrix from source code, a printout, CSV, triplets, Matrix Market, LaTeX or .npy. */
export function readSheet(content: Uint8Array | string, options: SheetOptions = {}): Sheet {
  const binary = readBinary(content);
  // A PDF has glyphs of its own for the pieces of tall brackets.
  const text = binary
    ? ""
    : plain(decodeText(content))
        .replace(/[\u239b-\u23ad\uf8e5-\uf8fe]/g, " ")
        .replace(/^```.*/gm, "");
  const isNamed = options.language !== undefined || dialectOfFile(options.fileName ?? "") !== undefined;
  const typeset = (): Sheet | undefined => {
    if (/^\s*%%MatrixMarket/i.test(text)) return readMatrixMarket(text);
    return readEntryList(text) ?? (text.includes("\\begin") ? readLatex(text) : undefined);
  };
  const sheet = binary ?? (isNamed ? undefined : typeset());
  const dialect = sheet ? undefined : dialectFor(text, options);
  if (dialect && /^\s*\[+[^\n]* \.\.\.,? |^\s*\.\.\.,?$/m.test(text) && dialect.language === "python")
    throw new InputError(`NumPy has left out entries at its dots; write all of them with: ${dialect.dump}`);
  if (dialect) return readSource(text, dialect, options);
  if (options.table !== undefined) throw new InputError("table: goes only with source code, which names its tables");
  if (text.split("# name: ").length > 2)
    throw new InputError(`holds several of Octave's variables; write the one matrix with: ${DIALECTS.matlab.dump}`);
  return sheet ?? readDelimited(text);
}
