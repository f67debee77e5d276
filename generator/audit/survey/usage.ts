// Looks in the text of a source file for how it applies a table. A table that is sound only in another layout is still
// a fault if the code applies it as the plain rows of D. Only plain forms count as evidence, such as D*u or
// D[i][j]*u[j], and only if no other statement uses the table rightly.

import type { SourceFile } from "../../input/sheet.js";
import { lastNameOf } from "../../input/stored/names.js";
import { lineAt } from "../../input/text.js";
import type { TableCandidate } from "./candidates.js";

/** A product of the table with a vector. */
interface Use {
  readonly line: number;
  /** The index of the table that the sum runs over. */
  readonly summed: "first" | "second";
  /** Whether the vector's index is just the summed one, without the row's. */
  readonly isUnshifted: boolean;
}

const NAME = String.raw`[a-z_]\w*`;
const INDEX = String.raw`[^()[\],\n]+`;
/** Names of numbers by which a table is scaled. */
const SCALES = /^(h|d[xyzt]|h?inv\w*|\w*inv|hi|scale|factor|alpha|m|n)$/i;

/** The text with spaces for its comments, so that lines keep their numbers. */
function withoutComments({ text, dialect }: SourceFile): string {
  const toLineEnd = new RegExp(`${dialect.comment}.*`, "g");
  return text.replace(/\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/[^\n]/g, " ")).replace(toLineEnd, "");
}

const namesIn = (index: string): string[] => index.toLowerCase().match(/[a-z_]\w*|:/g) ?? [];

/** Products of one entry, or of a slice, with an entry of a vector, in either order. */
function indexedUses(code: string, table: string): Use[] {
  const entry = String.raw`${table}\s*[([]+(?<first>${INDEX})(?:,|\]\s*\[)(?<second>${INDEX})[)\]]+`;
  const vector = String.raw`${NAME}\s*[([](?<index>[^()[\]\n]+)[)\]]`;
  const forms = [String.raw`${entry}\s*\.?[*@]\s*${vector}`, String.raw`${vector}\s*\.?\*\s*${entry}`];
  const matches = forms.flatMap((form) => [...code.matchAll(new RegExp(form, "gi"))]);
  return matches.flatMap(({ groups = {}, index }): Use[] => {
    const inVector = namesIn(groups.index);
    const hasFirst = namesIn(groups.first).some((name) => inVector.includes(name));
    const hasSecond = namesIn(groups.second).some((name) => inVector.includes(name));
    if (hasFirst === hasSecond)
      return hasFirst ? [{ line: lineAt(code, index), summed: "first", isUnshifted: false }] : [];
    return [{ line: lineAt(code, index), summed: hasFirst ? "first" : "second", isUnshifted: true }];
  });
}

/** Products of the whole matrix with a vector. */
function matrixUses(code: string, table: string, { dialect }: SourceFile, { run }: TableCandidate): Use[] {
  const times = dialect.algebraic ? "[*@]" : "@";
  const isVector = (name: string): boolean =>
    !SCALES.test(name) && !run.arrays.some((array) => array.name === name && array.entries.length === 1);
  const forms = [
    { summed: "second", form: String.raw`${table}\s*(?:${times}\s*|\.dot\(\s*&?)(${NAME})` },
    { summed: "second", form: String.raw`\b(?:matmul|dot)\(\s*[\w.%]*?${table}\s*,\s*(${NAME})` },
    { summed: "first", form: String.raw`${table}(?:\.?'|\.T|\.t\(\))\s*(?:${times}\s*|\.dot\(\s*&?)(${NAME})` },
    { summed: "first", form: String.raw`\btranspose\(\s*[\w.%]*?${table}\s*\)()` },
    { summed: "first", form: String.raw`(${NAME})'?\s*${times}\s*${table}\s*(?![\s*@([.'])` },
  ] as const;
  return forms.flatMap(({ summed, form }) =>
    [...code.matchAll(new RegExp(form, dialect.language === "fortran" ? "gi" : "g"))]
      .filter(([, name]) => isVector(name))
      .map(({ index }) => ({ line: lineAt(code, index), summed, isUnshifted: true })),
  );
}

/** A statement like du = Q*u/h, in which nothing divides by the norm. */
function bareProductLine(code: string, table: string): number | undefined {
  const product = String.raw`(?:=|\breturn)\s*(?:[\w.]*\.)?${table}\s*[*@]\s*${NAME}\s*(?:/\s*(?:h|dx)\s*)?;?[ \t]*$`;
  const match = new RegExp(product, "m").exec(code);
  return match ? lineAt(code, match.index) : undefined;
}

/** The fault of using the table in another layout than its own; undefined if the file shows no such use. */
export function misuseOf(source: SourceFile, candidate: TableCandidate, hasNorm: boolean): string | undefined {
  const { layout, array } = candidate;
  const name = lastNameOf(array.name);
  if (layout.length === 0 || !/^\w+$/.test(name)) return undefined;
  const code = withoutComments(source);
  const table = String.raw`\b${name}\b`;
  const uses = [...indexedUses(code, table), ...matrixUses(code, table, source, candidate)];
  const areAllPlain = uses.length > 0 && uses.every(({ summed, isUnshifted }) => summed === "second" && isUnshifted);
  if (areAllPlain && layout.includes("transposed"))
    return `the table is transposed, but line ${uses[0].line} applies it with the first index as the row`;
  if (areAllPlain && layout.includes("banded"))
    return `the table is stored by diagonals, but line ${uses[0].line} applies it with the second index as the point`;
  // A file that has the norm may divide by it in another statement.
  const line = layout.includes("weighted") && !hasNorm && uses.length > 0 ? bareProductLine(code, table) : undefined;
  if (line === undefined || !isTakenForDerivative(code, line, name)) return undefined;
  return `the rows are those of Q = H·D, but line ${line} applies them as those of D, and the file has no norm`;
}

/** Whether the table or the result of this line is named as a derivative, like D, du or u_x. */
function isTakenForDerivative(code: string, line: number, name: string): boolean {
  return /^d/i.test(name) || /^\s*(d\w+|\w+_?x)\s*=/i.test(code.split("\n")[line - 1]);
}
