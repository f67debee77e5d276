// The accuracy conditions of a second derivative H·D₂ = −M + B·S with a given stencil, in exact numbers. M is minus the
// stencil outside its r×r corner, and the conditions prescribe what that corner gives on polynomials.
// This file solves them for one corner, and turns a corner into the rows of D₂.

import { solve } from "../../exact/linear.js";
import {
  equalVectors,
  type Matrix,
  matrix,
  multiply,
  multiplyTransposed,
  tabulate,
  transpose,
  type Vector,
  withoutTrailingZeros,
} from "../../exact/matrix.js";
import { ONE, ZERO } from "../../exact/rational.js";
import { firstPoints, type GridPoints, meanSpacing, UNIFORM } from "../../operator/grid.js";
import { designOf } from "../../operator/measure/design.js";
import { stiffness, stiffnessPoints } from "../../operator/measure/stiffness.js";
import type { Pair } from "../../operator/pair.js";
import { coefficientAt, reach, type Stencil } from "../../operator/stencil.js";
import { cornerSolver, particularCorner } from "../../search/corner.js";
import { beyondCorner, monomials } from "../../search/monomials.js";
import type { SecondDerivative } from "./operator.js";

/** M outside its corner, by the distance from the diagonal. */
export const energyBand = (stencil: Stencil): Vector =>
  tabulate(reach(stencil) + 1, (shift) => coefficientAt(stencil, shift).neg());

/** The spectral radius of the pair's first derivative applied twice, at unit interior spacing. */
export function radiusOfSquare(pair: Pair): number {
  const design = designOf(pair);
  return (stiffness(design) / meanSpacing(design.grid, stiffnessPoints(design))) ** 2;
}

/** One symmetric corner of M that is exact up to `degree`, of the size of the corner `norm` of H. Undefined if none is. */
export function accurateCorner(
  norm: Matrix,
  stencil: Stencil,
  degree: number,
  grid: GridPoints = UNIFORM,
): Matrix | undefined {
  const r = norm.length;
  const points = firstPoints(grid, r + reach(stencil));
  const values = monomials(degree, points.slice(0, r));
  const weightedCurvatures = multiply(monomials(degree, points.slice(0, r), 2), norm);
  // Beyond the corner M is minus the stencil, so on the right-hand side that part has a plus sign.
  const stencilPart = beyondCorner((shift) => coefficientAt(stencil, shift), points, r, degree);
  // images[l] is what the corner must give on xˡ.
  const images = matrix(degree + 1, r, (l, i) => {
    // Of the monomials, only x has a slope at 0.
    const boundaryTerm = l === 1 && i === 0 ? ONE : ZERO;
    return stencilPart[l][i].sub(weightedCurvatures[l][i]).sub(boundaryTerm);
  });
  // M is symmetric, so the corner and its transpose have the same images. That needs xᵏ·M·xˡ = xˡ·M·xᵏ, a condition on H.
  const products = multiplyTransposed(values, images);
  if (!transpose(products).every((row, k) => equalVectors(row, products[k]))) return undefined;
  const solver = cornerSolver(values);
  const sides = images.slice(0, solver.polynomials.length);
  const corner = particularCorner(solver, solver, sides, sides);
  // On fewer points than there are polynomials, the higher ones are further conditions.
  return multiply(values, corner).every((row, l) => equalVectors(row, images[l])) ? corner : undefined;
}

/** D₂ from the corners of M and H, which have one size, and from S. Rows of the stencil follow, until there are `count`. */
export function secondFrom(
  corner: Matrix,
  norm: Matrix,
  { interior, boundaryDerivative }: Omit<SecondDerivative, "rows">,
  count: number,
): SecondDerivative {
  const r = corner.length;
  // These are the first rows of H·D₂ = −M − e₀·S.
  const weightedRows = matrix(r, Math.max(r + reach(interior), boundaryDerivative.length), (i, j) => {
    const entryOfM = j < r ? corner[i][j] : coefficientAt(interior, j - i).neg();
    const entryOfS = i === 0 ? (boundaryDerivative[j] ?? ZERO) : ZERO;
    return entryOfM.add(entryOfS).neg();
  });
  const cornerRows = solve(norm, weightedRows).map(withoutTrailingZeros);
  const stencilRow = (i: number): Vector => tabulate(i + reach(interior) + 1, (j) => coefficientAt(interior, j - i));
  const furtherRows = tabulate(Math.max(0, count - r), (k) => stencilRow(r + k));
  return { interior, rows: [...cornerRows, ...furtherRows], boundaryDerivative };
}
