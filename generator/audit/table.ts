import { solve } from "../exact/linear.js";
import { type Matrix, matrix, multiply, tabulate, withoutTrailingZeros } from "../exact/matrix.js";
import { isZero, ONE, type Rational, ZERO } from "../exact/rational.js";
import { type Closure, closureFrom, type SecondDerivative } from "../kinds/first/pair.js";
import { nearestExact } from "../operator/decimals.js";
import { type Stencil, trimStencil } from "../operator/stencil.js";

/** A number of a table, and where its user finds it. */
export interface Entry {
  readonly table: "norm" | "minus" | "plus" | "interior";
  readonly row: number;
  readonly column: number;
  /** At unit spacing and at the left boundary. */
  readonly value: Rational;
  /** How far rounding may have moved it. */
  readonly slack: Rational;
  /** The file has the value times this. */
  readonly unit: Rational;
  /** Whether it was worked out from the others, and not read. */
  readonly inferred?: boolean;
}

export type Rows = readonly (readonly Entry[])[];
export type PairPart = "minus" | "plus";

/** Somebody's coefficients, which may be rounded or wrong. */
export interface Table {
  readonly name?: string;
  readonly r: number;
  /** The stencil of D₋ at the shifts −s … s. */
  readonly stencil: readonly Entry[];
  /** r×r, with nothing off the diagonal of a diagonal norm. */
  readonly norm: readonly (readonly (Entry | undefined)[])[];
  /** The rows that are given. The stencil continues them. */
  readonly minus: Rows;
  /** "same" for a central operator; "implied" if it is only known through summation by parts. */
  readonly plus: Rows | "same" | "implied";
  /** Whether the rows are those of Q = H·D. */
  readonly weighted: boolean;
  /** Pairs that must be equal, since the right boundary mirrors the left. */
  readonly mirrored?: readonly (readonly [Entry, Entry])[];
  /** The boundary order that is claimed for it. */
  readonly boundaryOrder?: number;
  readonly second?: SecondDerivative;
  /** What was assumed in reading it. */
  readonly notes: readonly string[];
}

export const exactEntry = (table: Entry["table"], row: number, column: number, value: Rational): Entry => ({
  table,
  row,
  column,
  value,
  slack: ZERO,
  unit: ONE,
});

export const reachOf = ({ stencil }: Table): number => (stencil.length - 1) / 2;

export function rowsOf(table: Table, side: PairPart): Rows {
  const rows = table[side];
  return rows === "same" ? table.minus : rows === "implied" ? [] : rows;
}

/** Each entry once: the norm, the stencil, and then the rows. */
export function entriesOf(table: Table): Entry[] {
  const all = [
    table.norm.flat(),
    table.stencil,
    table.minus.flat(),
    rowsOf(table, "plus").flat(),
    table.mirrored?.flat() ?? [],
  ];
  return [...new Set(all.flat())].filter((entry) => entry !== undefined);
}

export function mapEntries(table: Table, change: (entry: Entry) => Entry): Table {
  const changed = new Map(entriesOf(table).map((entry) => [entry, change(entry)]));
  const of = (entry: Entry): Entry => changed.get(entry) as Entry;
  return {
    ...table,
    stencil: table.stencil.map(of),
    norm: table.norm.map((row) => row.map((entry) => entry && of(entry))),
    minus: table.minus.map((row) => row.map(of)),
    plus: typeof table.plus === "string" ? table.plus : table.plus.map((row) => row.map(of)),
    mirrored: table.mirrored?.map(([a, b]) => [of(a), of(b)]),
  };
}

/** The entry at (i, j) of an operator as it is given, and the sign with which it stands there. */
export function cellAt(
  table: Table,
  side: PairPart,
  i: number,
  j: number,
): { entry: Entry; sign: Rational } | undefined {
  const rows = rowsOf(table, side);
  const mirrored = side === "plus" && table.plus !== "same";
  const entry: Entry | undefined =
    i < rows.length ? rows[i][j] : table.stencil[reachOf(table) + (mirrored ? i - j : j - i)];
  return entry && { entry, sign: i >= rows.length && mirrored ? ONE.neg() : ONE };
}

export const widthOf = (table: Table): number =>
  Math.max(table.r + reachOf(table), ...[...table.minus, ...rowsOf(table, "plus")].map((row) => row.length));

export const stencilOf = (table: Table): Stencil =>
  trimStencil({ offset: -reachOf(table), coefficients: table.stencil.map(({ value }) => value) });
export const normOf = ({ norm }: Table): Matrix => norm.map((row) => row.map((entry) => entry?.value ?? ZERO));

export function valuesOf(table: Table, side: PairPart): Matrix {
  return matrix(table.r, widthOf(table), (i, j) => {
    const cell = cellAt(table, side, i, j);
    return cell ? cell.entry.value.mul(cell.sign) : ZERO;
  });
}

/** The table's numbers as they stand. Its norm must be regular if it is weighted, or if D₊ is implied. */
export function closureOf(table: Table): Closure {
  const norm = normOf(table);
  const interior = stencilOf(table);
  const rows = (side: PairPart): Matrix =>
    (table.weighted ? solve(norm, valuesOf(table, side)) : valuesOf(table, side)).map(withoutTrailingZeros);
  const minus = rows("minus");
  if (table.plus !== "implied") return { interior, norm, minus, plus: rows("plus"), second: table.second };
  const corner = multiply(
    norm,
    matrix(table.r, table.r, (i, j) => minus[i][j] ?? ZERO),
  );
  return { ...closureFrom(interior, norm, corner), minus };
}

/** Pads a stencil and rows with zeros, since a missing entry can be the wrong one. `first` is the shift of stencil[0]. */
export function padded(table: Table, first: number): Table {
  const given = table.stencil;
  const used = given.flatMap(({ value }, k) => (isZero(value) ? [] : [Math.abs(first + k)]));
  const rowReach = [table.minus, rowsOf(table, "plus")].map((rows) => (rows[table.r - 1]?.length ?? 0) - table.r);
  const s = Math.max(...used, Math.min(table.r, Math.max(1, ...rowReach)));
  const stencil = tabulate(2 * s + 1, (k) => given[k - s - first] ?? exactEntry("interior", 0, k - s - first, ZERO));
  const r = Math.max(table.r, s);
  const width = widthOf({ ...table, stencil, r });
  const pad = (rows: Rows, side: PairPart): Rows =>
    rows.map((row, i) => tabulate(width, (j) => row[j] ?? exactEntry(side, i, j, ZERO)));
  return {
    ...table,
    r,
    stencil,
    norm: matrix(r, r, (i, j) => table.norm[i]?.[j] ?? (i === j ? exactEntry("norm", i, i, ONE) : undefined)),
    minus: pad(table.minus, "minus"),
    plus: typeof table.plus === "string" ? table.plus : pad(table.plus, "plus"),
  };
}

/** The exact stencil that the table's own is a rounding of. */
export function exactStencilOf(table: Table): Stencil {
  const typed = { offset: -reachOf(table), coefficients: table.stencil.map(({ value }) => value) };
  return trimStencil(
    nearestExact(
      typed,
      table.stencil.map(({ slack }) => slack),
    ),
  );
}
