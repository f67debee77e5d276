import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero, ONE, type Rational, rational, ZERO } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import type { TypedNumber } from "../number.js";

// The exact values of constant expressions, and their arithmetic.

export interface Scalar extends TypedNumber {
  readonly slack: Rational;
  /** It holds the grid spacing to this power. */
  readonly power: number;
  /** Whether it is of an integer type. */
  readonly whole?: boolean;
}

/** A number, a list or a matrix, with its entries by rows. */
export interface Folded {
  readonly shape: readonly number[];
  readonly cells: readonly Scalar[];
  /** Whether NumPy has made it an array of integers. */
  readonly integral?: boolean;
}

export const scalarOf = (value: Rational | number, whole = false): Scalar => ({
  value: typeof value === "number" ? rational(value) : value,
  slack: ZERO,
  power: 0,
  whole,
});
export const NOUGHT = scalarOf(0);
export const lone = (cell: Scalar): Folded => ({ shape: [], cells: [cell] });
export const listed = (cells: readonly Scalar[]): Folded => ({ shape: [cells.length], cells });
export const integerConstant = (value: number): Folded => lone(scalarOf(value, true));

/** Rows and columns. A list counts as one row. */
export const sidesIn = ({ shape }: Folded): [number, number] => [shape.at(-2) ?? 1, shape.at(-1) ?? 1];

export function filled(shape: readonly number[], cell: (i: number, j: number) => Scalar): Folded {
  const [rows, columns] = sidesIn({ shape, cells: [] });
  if (shape.length > 2) throw new InputError("an array of more than two dimensions is not read");
  if (Math.min(rows, columns) < 0 || Math.max(rows, 1) * Math.max(columns, 1) > LIMITS.sourceCells)
    throw new InputError(`an array of this size is past the limit of ${LIMITS.sourceCells} entries`);
  return { shape, cells: tabulate(rows * columns, (k) => cell(Math.floor(k / columns), k % columns)) };
}

export const entryOf = (a: Folded, i: number, j: number): Scalar => a.cells[i * (a.shape.at(-1) ?? 1) + j];

export function integersIn({ cells }: Folded): number[] {
  if (cells.some(({ value, power }) => value.d !== 1n || value.n > 1e9 || power !== 0))
    throw new InputError("a whole number is needed here");
  return cells.map(({ value }) => Number(value.s * value.n));
}

export function integerIn(constant: Folded): number {
  if (constant.cells.length !== 1) throw new InputError("one number is needed here");
  return integersIn(constant)[0];
}

export const isNought = ({ value, slack }: Scalar): boolean => isZero(value) && isZero(slack);
export const opposite = (a: Scalar): Scalar => (isZero(a.value) ? a : { ...a, value: a.value.neg() });

const LONGEST = 10n ** BigInt(LIMITS.digits);

function computed(a: Scalar, b: Scalar, value: Rational, slack: Rational, power: number): Scalar {
  if ([value.n, value.d, slack.d].some((part) => part > LONGEST))
    throw new InputError(`a result is past the limit of ${LIMITS.digits} digits in a number`);
  return { value, slack, power, whole: a.whole && b.whole && value.d === 1n, line: a.line ?? b.line };
}

export function scalarSum(a: Scalar, b: Scalar): Scalar {
  if (isNought(a) || isNought(b)) return { ...(isNought(a) ? b : a), whole: a.whole && b.whole };
  if (a.power !== b.power) throw new InputError("these terms hold the grid spacing to different powers");
  return computed(a, b, a.value.add(b.value), a.slack.add(b.slack), a.power);
}

export function scalarProduct(a: Scalar, b: Scalar): Scalar {
  const [whole, power] = [a.whole && b.whole, a.power + b.power];
  if (isNought(a) || isNought(b)) return whole ? scalarOf(0, true) : NOUGHT;
  // A sign or the spacing leaves the digits as they were printed.
  for (const [unit, other] of [
    [b, a],
    [a, b],
  ])
    if (isZero(unit.slack) && unit.value.abs().equals(ONE))
      return { ...(unit.value.s < 0 ? opposite(other) : other), power, whole };
  const slack = a.slack.mul(b.value.abs().add(b.slack)).add(b.slack.mul(a.value.abs()));
  return computed(a, b, a.value.mul(b.value), slack, power);
}

export function scalarInverse({ value, slack, power, line }: Scalar): Scalar {
  if (value.abs().lte(slack)) throw new InputError("this divides by zero");
  return { value: value.inverse(), slack: slack.div(value.abs().mul(value.abs().sub(slack))), power: 0 - power, line };
}

/** Entry by entry. A single row, column or number is repeated to fit. */
export function entrywise(a: Folded, b: Folded, combine: (x: Scalar, y: Scalar) => Scalar): Folded {
  const [[m, n], [p, q]] = [sidesIn(a), sidesIn(b)];
  if ((m !== p && m !== 1 && p !== 1) || (n !== q && n !== 1 && q !== 1))
    throw new InputError(`the sizes ${m}×${n} and ${p}×${q} do not agree`);
  const shape = [m === 1 ? p : m, n === 1 ? q : n].slice(2 - Math.max(a.shape.length, b.shape.length));
  return filled(shape, (i, j) => combine(entryOf(a, i % m, j % n), entryOf(b, i % p, j % q)));
}

export function flipped(a: Folded): Folded {
  const [m, n] = sidesIn(a);
  return a.shape.length < 2 ? a : filled([n, m], (i, j) => entryOf(a, j, i));
}

export const asColumn = (a: Folded): Folded => (a.shape.length === 1 ? { ...a, shape: [a.cells.length, 1] } : a);

/** A product, with the line of the factor in which a misprint is likelier: the table, and not what scales it. */
export const typedWith = ({ line }: Scalar, product: Scalar): Scalar =>
  line === undefined || isNought(product) ? product : { ...product, line };

export function matrixProduct(a: Folded, b: Folded): Folded {
  const [[m, n], [p, q]] = [sidesIn(a), sidesIn(b)];
  if (n !== p) throw new InputError(`the sizes ${m}×${n} and ${p}×${q} do not agree`);
  const used = tabulate(m, (i) => tabulate(n, (k) => k).filter((k) => !isNought(entryOf(a, i, k))));
  if (used.flat().length * q > 4 * LIMITS.sourceCells)
    throw new InputError("this product of full matrices is too large");
  const scalesRows = m === n && used.every((columns, i) => columns.every((k) => k === i));
  const term = (x: Scalar, y: Scalar): Scalar => typedWith(scalesRows ? y : x, scalarProduct(x, y));
  return filled([m, q], (i, j) =>
    used[i].reduce(
      (total, k) => (isNought(entryOf(b, k, j)) ? total : scalarSum(total, term(entryOf(a, i, k), entryOf(b, k, j)))),
      NOUGHT,
    ),
  );
}

export function inverted(a: Folded): Folded {
  const [m, n] = sidesIn(a);
  if (m !== n || a.cells.some((cell, k) => k % (n + 1) !== 0 && !isNought(cell)))
    throw new InputError("only the inverse of a diagonal matrix is read");
  return filled(a.shape, (i, j) => (i === j ? scalarInverse(entryOf(a, i, i)) : NOUGHT));
}

/** One below the other. Rows that are `ragged` end in zeros. */
export function stacked(parts: readonly Folded[], ragged = false): Folded {
  const rows = parts.flatMap((part) => {
    const [m, n] = sidesIn(part);
    return part.cells.length === 0 && !ragged ? [] : tabulate(m, (i) => part.cells.slice(i * n, (i + 1) * n));
  });
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const odd = rows.findIndex((row) => row.length !== rows[0].length);
  if (odd >= 0 && !ragged)
    throw new InputError(`row ${odd + 1} has ${rows[odd].length} entries, and row 1 has ${rows[0].length}`);
  return filled([rows.length, width], (i, j) => rows[i][j] ?? NOUGHT);
}

export const beside = (parts: readonly Folded[]): Folded => flipped(stacked(parts.map(flipped)));
