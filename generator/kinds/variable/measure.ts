import { tabulate } from "../../exact/matrix.js";
import { cholesky, type Dense, dense, inner, largestEigenvalue, shifted, solveFactored } from "../../float/dense.js";
import { PORTABLE } from "../../float/portable.js";
import { summedBlocks, type VariableSecond, variableDepth } from "./operator.js";

/** The largest value of the symbol of the interior's −D₂(1). */
export function interiorRadius({ interior: { matrix: block } }: VariableSecond<number>): number {
  const symbol = (angle: number): number =>
    block.reduce((total, row, i) => row.reduce((part, x, j) => part + x * PORTABLE.cos(angle * (i - j)), total), 0);
  return Math.max(...tabulate(33, (k) => symbol((k * Math.PI) / 32)));
}

/** H^(−½)·M(1)·H^(−½) on the first points of a half line. */
export function scaledCorner(whole: Dense, weights: Float64Array, points: number): Dense {
  return dense(points, points, (i, j) => whole[i][j] / Math.sqrt((weights[i] ?? 1) * (weights[j] ?? 1)));
}

/** The spectral radius of H⁻¹M(1) on a long grid, at unit interior spacing. */
export function spectralRadius(variable: VariableSecond<number>, weights: Float64Array): number {
  const points = variableDepth(variable) + 40;
  const whole = summedBlocks(variable, points + variable.interior.matrix.length);
  return Math.max(interiorRadius(variable), largestEigenvalue(scaledCorner(whole, weights, points)));
}

/** The factor L of a sum of blocks without its first row and column, which takes away the constants. */
export function groundedFactor(whole: Dense): Dense | undefined {
  const rest = dense(whole.length - 1, whole.length - 1, (i, j) => whole[i + 1][j + 1]);
  return cholesky(rest) ?? cholesky(shifted(rest, 1e-12));
}

/** The largest β with A ⪰ β·SᵀS, from the grounded factor of A. */
export function borrowingFrom(lower: Dense, slope: ArrayLike<number>): number {
  if (slope.length > lower.length + 1) return 0;
  const rest = Float64Array.from(lower, (_, i) => slope[i + 1] ?? 0);
  return 1 / inner(rest, solveFactored(lower, rest));
}
