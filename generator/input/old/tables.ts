import { closest } from "fastest-levenshtein";
import { InputError, printable, quoted } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero } from "../../exact/rational.js";
import type { Sheet } from "../coordinates.js";
import type { TypedNumber } from "../number.js";
import { DIALECTS, guessDialect, type SourceDialect } from "../source/dialects.js";
import { entryOf, type Folded, isNought, listed, sidesIn, stacked } from "./constants.js";
import { Unread } from "./tokens.js";
import { OutOfReach, type Variable } from "./variables.js";
import { variablesOf } from "./walk.js";

// Chooses one table among the variables of a source file.

export interface Wanted {
  /** A variable, as NAME or NAME:LINE. */
  readonly table?: string;
  /** What to look for if no name is given. Weights and stencils are lists. */
  readonly shape?: "matrix" | "list";
}

const outOfReach = ({ title, dump }: SourceDialect): string =>
  `to audit what the code computes, write the matrix to a file (its column j is what the code gives for the j-th unit vector), in ${title} with: ${dump}`;

/** A flat list with one row of a derivative on each line, as those rows. */
function byLines(value: Folded): Folded {
  if (Math.min(...sidesIn(value)) > 1) return value;
  const lines = [...new Set(value.cells.map(({ line }) => line))];
  const rows = lines.map((line) => value.cells.filter((cell) => cell.line === line));
  const sums = rows.map((row) => Math.abs(row.reduce((total, cell) => total + toDouble(cell.value), 0)));
  const isTable = rows.every((row) => row.length === rows[0].length) && rows[0]?.length > 2;
  return isTable && rows.length > 1 && 2 * sums.filter((total) => total < 1e-3).length > rows.length
    ? stacked(rows.map(listed))
    : value;
}

function shapeOf({ value, spoilt, numbers }: Variable): Wanted["shape"] {
  if (!value || (spoilt && value.cells.every(isNought))) return spoilt && numbers >= 4 ? "matrix" : undefined;
  const used = value.cells.flatMap((cell, k) => (isNought(cell) ? [] : [k]));
  if (used.length < 2) return undefined;
  const [m, n] = sidesIn(value.cells.length < 2000 ? byLines(value) : value);
  return Math.min(m, n) === 1 || used.every((k) => k % (n + 1) === 0) ? "list" : "matrix";
}

/** A closure may have only one row. Any other list is more likely the weights or the stencil, whose rows the code applies. */
function isFirstRow({ value }: Variable): boolean {
  const row = value?.cells.map((cell) => toDouble(cell.value)).filter((x) => x !== 0) ?? [];
  return row.length === 2 && row[0] === -row[1] && !isNought((value as Folded).cells[1]);
}

const isSame = ({ value: a }: Variable, { value: b }: Variable): boolean =>
  a !== undefined && `${a.shape}` === `${b?.shape}` && a.cells.every((cell, k) => b?.cells[k].value.equals(cell.value));

function chosen(
  variables: readonly Variable[],
  { table, shape = "matrix" }: Wanted,
  dialect: SourceDialect,
): Variable | undefined {
  const tables = variables.filter(shapeOf).sort((a, b) => a.line - b.line);
  const label = ({ name, line }: Variable): string =>
    tables.filter((other) => other.name === name).length > 1 ? `${name}:${line}` : name;
  const listing = (some: readonly Variable[]): string =>
    some
      .slice(0, 24)
      .map(
        (variable) =>
          `${printable(label(variable))} (${variable.spoilt ? "not readable" : sidesIn(variable.value as Folded).join("×")})`,
      )
      .join(", ") + (some.length > 24 ? ", …" : "");
  let found: Variable[];
  if (table !== undefined) {
    const name = dialect.language === "fortran" ? table.toLowerCase() : table;
    found = tables.filter((variable) => variable.name === name || `${variable.name}:${variable.line}` === name);
    const unread = variables.find((variable) => variable.name === name && variable.spoilt);
    if (found.length === 0 && unread) return unread;
    if (found.length === 0 && tables.length > 0)
      throw new InputError(
        `has no table ${quoted(table)}; did you mean ${quoted(closest(table.slice(0, 100), tables.map(label)))}? It has ${listing(tables)}`,
      );
  } else {
    const shaped = tables.filter((variable) => shapeOf(variable) === shape);
    const isPart = (part: Variable): boolean =>
      shaped.some((whole) => whole.name !== part.name && !whole.spoilt && whole.parts.includes(part.name));
    const others = shape === "matrix" ? tables.filter((variable) => variable.spoilt || isFirstRow(variable)) : tables;
    found = (shaped.length > 0 ? shaped.filter((variable) => !isPart(variable)) : others).filter(
      (variable, k, all) =>
        k > 50 || variable.spoilt || !all.slice(0, k).some((other) => !other.spoilt && isSame(other, variable)),
    );
    if (found.length > 1 && found.every(({ spoilt }) => spoilt)) return found[0];
  }
  if (found.length > 1) throw new InputError(`holds several tables; choose one with --table: ${listing(found)}`);
  return found[0];
}

function sheetFrom(
  { name, line, lastLine, value: stored, notes }: Variable,
  { title, firstIndex }: SourceDialect,
): Sheet {
  const value = stored && stored.cells.length < 2000 ? byLines(stored) : (stored as Folded);
  const used = value.cells.filter((cell) => !isNought(cell));
  const odd = used.find(({ power }) => power !== used[0].power);
  if (odd)
    throw new InputError(
      `line ${odd.line ?? line}: this entry of ${name} holds the grid spacing to another power than the first`,
    );
  const [m, n] = sidesIn(value);
  const isEdge = (k: number): boolean => k < n || k % n === 0;
  const from = Number(
    firstIndex === 0 && Math.min(m, n) > 2 && value.cells.every((cell, k) => !isEdge(k) || isNought(cell)),
  );
  const rows = tabulate(m - from, (i) => {
    const cells = tabulate(n - from, (j) => [j, entryOf(value, i + from, j + from)] as const).filter(
      ([, cell]) => !isZero(cell.value),
    );
    return new Map(
      cells.map(([j, { value: x, decimal, slack, line: at }]): [number, TypedNumber] => [
        j,
        { value: x, decimal, slack: decimal ? undefined : slack, line: at },
      ]),
    );
  });
  const read = [
    `read ${name} from line${lastLine > line ? `s ${line} to ${lastLine}` : ` ${line}`} as ${title}`,
    ...(value === stored ? [] : ["one row to a line"]),
    ...(used[0].power === 0 ? [] : ["at unit spacing"]),
    ...(from + firstIndex > 0 ? ["whose indices count from 1, while the report counts from 0"] : []),
  ];
  return {
    rows,
    columns: n - from,
    notes: [
      read.join(", "),
      ...notes.slice(0, 12),
      ...(notes.length > 12 ? [`and ${notes.length - 12} more such notes`] : []),
    ].map(printable),
  };
}

/** The table in some source code, which is parsed and never run. */
export function readSource(text: string, dialect: SourceDialect, wanted: Wanted): Sheet {
  try {
    const { finished, strays } = variablesOf(text, dialect);
    const variable = chosen([...finished], wanted, dialect);
    if (!variable)
      throw new OutOfReach(`holds no table of constants${strays.length === 1 ? ` (${strays[0].error.message})` : ""}`);
    const failure =
      variable.spoilt ?? strays.find(({ line }) => line >= variable.line && line <= variable.lastLine)?.error;
    if (failure) throw failure;
    return sheetFrom(variable, dialect);
  } catch (error) {
    if (!(error instanceof Unread || error instanceof OutOfReach)) throw error;
    throw new InputError(`${error.message}; ${outOfReach(dialect)}`);
  }
}

/** The numbers of one expression for a list, such as [1, -8, 0, 8, -1]/12. */
export function readListExpression(text: string): TypedNumber[] {
  const dialect = {
    ...(/\d\.?f\b|^\s*\{/.test(text) ? { ...DIALECTS.c, spaced: true } : guessDialect(text)),
    truncates: false,
  };
  const { finished, strays } = variablesOf(text, dialect);
  const lists = [...finished].filter(({ value, spoilt }) => spoilt || value?.shape.length);
  const failure = strays[0]?.error ?? lists.find(({ spoilt }) => spoilt)?.spoilt;
  if (failure) throw failure;
  const list = lists.length === 1 ? lists[0].value : undefined;
  const used = list?.cells.filter((cell) => !isNought(cell)) ?? [];
  if (!list || Math.min(...sidesIn(list)) !== 1 || used.some(({ power }) => power !== used[0].power))
    throw new InputError(`${quoted(text)} is not one list of numbers`);
  return list.cells.map(({ value, decimal, slack }) => ({ value, decimal, slack: decimal ? undefined : slack }));
}
