import { toDouble } from "../../exact/double.js";
import { tabulate, type Vector, withoutTrailingZeros } from "../../exact/matrix.js";
import { isZero, ONE, type Rational, ZERO } from "../../exact/rational.js";
import { zeros } from "../../float/dense.js";
import { type Banded, NO_STENCIL } from "../../operator/banded.js";
import { trimStencil } from "../../operator/stencil.js";

export type MatrixBlock<C = Rational> = readonly (readonly C[])[];

/** H·D₂(b) = −Σ bₖMₖ − b₀e₀S₀ + b_N e_N S_N at unit spacing. The right end mirrors the left. */
export interface VariableSecond<C = Rational> {
  /** S₀. */
  readonly boundaryDerivative: readonly C[];
  /** M₀, M₁, …, each square and from index 0. */
  readonly boundary: readonly MatrixBlock<C>[];
  /** Each further Mₖ, from index k + offset. */
  readonly interior: { readonly offset: number; readonly matrix: MatrixBlock<C> };
}

/** What verification finds. */
export interface VariableFacts {
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  readonly boundaryDerivativeOrder: number;
  /** Whether M(b) − D₁ᵀ·H·diag(b)·D₁ is semidefinite for every b ≥ 0. */
  readonly compatible: boolean;
  /** A β for which the first `borrowingPoints` blocks sum to at least β·S₀ᵀS₀. */
  readonly borrowing: Rational;
  readonly borrowingPoints: number;
  /** That of H⁻¹M(1), over the interior's own. */
  readonly radiusRatio: number;
}

/** Mₖ, and the index at which it begins. */
export const blockOf = <C>(
  { boundary, interior }: VariableSecond<C>,
  k: number,
): { start: number; block: MatrixBlock<C> } =>
  k < boundary.length ? { start: 0, block: boundary[k] } : { start: k + interior.offset, block: interior.matrix };

/** The rows at an end that may differ from those of the interior. */
export const variableDepth = ({ boundary, interior }: VariableSecond<unknown>): number =>
  Math.max(boundary.length - 1 + interior.offset + interior.matrix.length, ...boundary.map((block) => block.length));

/** Row i of M(b): the entry in column j of each Mₖ that reaches it. */
export function entriesInRow<C>(variable: VariableSecond<C>, i: number): { k: number; j: number; entry: C }[] {
  return tabulate(Math.max(variable.boundary.length, i + 1 - variable.interior.offset), (k) => {
    const { start, block } = blockOf(variable, k);
    return (block[i - start] ?? []).map((entry, j) => ({ k, j: start + j, entry }));
  }).flat();
}

/** The rows at an end that do differ from those of the interior. */
export function closureRowsOf(variable: VariableSecond, weights: Vector): number {
  const pattern = (i: number): string =>
    entriesInRow(variable, i)
      .flatMap(({ k, j, entry }) => (isZero(entry) ? [] : `${k - i} ${j - i} ${entry.s * entry.n}/${entry.d}`))
      .join();
  let rows = variableDepth(variable);
  const inner = pattern(rows);
  while (rows > weights.length && pattern(rows - 1) === inner) rows--;
  return Math.max(rows, weights.length);
}

/** The fewest points on which the ends keep apart. */
export const variableMinPoints = (variable: VariableSecond, weights: Vector): number =>
  Math.max(
    2 * Math.max(closureRowsOf(variable, weights), variable.boundary.length, variable.boundaryDerivative.length),
    variableDepth(variable),
  );

/** D₂(1). */
export function constantCase(variable: VariableSecond, weights: Vector): Banded {
  const count = closureRowsOf(variable, weights);
  const rowAt = (i: number): Vector => {
    const row = i === 0 ? [...variable.boundaryDerivative] : [];
    for (const { j, entry } of entriesInRow(variable, i)) row[j] = entry.add(row[j] ?? ZERO);
    return withoutTrailingZeros(Array.from(row, (x = ZERO) => x.div(weights[i] ?? ONE).neg()));
  };
  const rows = tabulate(count, rowAt);
  return { left: rows, interior: trimStencil({ offset: -count, coefficients: rowAt(count) }), right: rows };
}

/** S at both ends. */
export const slopeOperator = ({ boundaryDerivative }: VariableSecond): Banded => ({
  left: [boundaryDerivative],
  interior: NO_STENCIL,
  right: [boundaryDerivative.map((x) => x.neg())],
});

export const mapVariable = <C, D>(
  variable: VariableSecond<C>,
  change: (row: readonly C[]) => readonly D[],
): VariableSecond<D> => ({
  boundaryDerivative: change(variable.boundaryDerivative),
  interior: { offset: variable.interior.offset, matrix: variable.interior.matrix.map((row) => change(row)) },
  boundary: variable.boundary.map((block) => block.map((row) => change(row))),
});

/** Σ Mₖ over the first `count` points, in floats. */
export function summedBlocks(variable: VariableSecond<number>, count: number): Float64Array[] {
  const blocks = tabulate(count, (k) => blockOf(variable, k));
  const size = Math.max(...blocks.map(({ start, block }) => start + block.length));
  const total = zeros(size, size);
  for (const { start, block } of blocks)
    for (const [i, row] of block.entries()) for (const [j, x] of row.entries()) total[start + i][start + j] += x;
  return total;
}

export const floatVariable = (variable: VariableSecond): VariableSecond<number> =>
  mapVariable(variable, (row) => row.map(toDouble));
