// All closures of a compact scheme with r boundary rows of order τ, in exact numbers. The unknowns are the r×r corners
// of H and Q, outside which both are their stencils. With pₗ the values of xˡ, the accuracy conditions Q·pₗ = l·H·pₗ₋₁
// and Q + Qᵀ = B prescribe the corner of Q, and its transpose, on those polynomials (search/corner.ts). The two agree
// on an affine space of norms. Each norm in it leaves an antisymmetric block of Q free.

import { exactVector } from "../../exact/double.js";
import { type AffineSpace, solveAffine } from "../../exact/linear.js";
import {
  add,
  dot,
  type Matrix,
  matrix,
  multiplyTransposed,
  subtract,
  tabulate,
  type Vector,
  withoutTrailingZeros,
} from "../../exact/matrix.js";
import { ONE, type Rational, rational, ZERO } from "../../exact/rational.js";
import type { Dense } from "../../float/dense.js";
import { coefficientAt, reach, type Stencil } from "../../operator/stencil.js";
import { latticeRounder } from "../../search/annihilators.js";
import { cornerSolver, solveCorner } from "../../search/corner.js";
import { monomials } from "../../search/monomials.js";
import { cornerRounder } from "../../search/rounding.js";
import type { Compact, CompactStencils } from "./operator.js";
import type { ClosedStencils } from "./stencils.js";

/** What fixes a family. r is at least `fewestCompactRows`. */
export interface CompactShape {
  readonly scheme: CompactStencils;
  readonly stencils: ClosedStencils;
  readonly r: number;
  readonly boundaryOrder: number;
}

export interface CompactFamily extends CompactShape {
  /** The corners of H that a closure can have, each as its lower triangle, row by row. */
  readonly norms: AffineSpace;
}

/** Where entry (i, j) of a symmetric matrix stands in its lower triangle. */
export function triangleIndex(i: number, j: number): number {
  const row = Math.max(i, j);
  return (row * (row + 1)) / 2 + Math.min(i, j);
}

const lowerTriangle = <T>(rows: readonly ArrayLike<T>[]): T[] =>
  rows.flatMap((row, i) => tabulate(i + 1, (j) => row[j]));

/** The first r rows of a matrix that is `corner` in its corner, and the stencil beyond. */
function rowsWith(corner: Matrix, stencil: Stencil): Matrix {
  const r = corner.length;
  return matrix(r, r + reach(stencil), (i, j) => (j < r ? corner[i][j] : coefficientAt(stencil, j - i)));
}

const zeroCorner = (r: number): Matrix => matrix(r, r, () => ZERO);

/** The values of xˡ for l ≤ τ on so many points, or their derivatives times the slope of the scheme. */
function powers({ scheme, boundaryOrder }: CompactShape, count: number, derivative: 0 | 1): Matrix {
  const points = tabulate(count, (j) => rational(j));
  const factor = derivative === 1 ? (scheme.slope ?? ONE) : ONE;
  return monomials(boundaryOrder, points, derivative).map((row) => row.map((x) => x.mul(factor)));
}

/** Row l is what the corner of Q must make of pₗ, if H has this corner. */
function imagesOfPowers(shape: CompactShape, normCorner: Matrix): Matrix {
  const { stencils, r } = shape;
  const count = r + Math.max(reach(stencils.norm), reach(stencils.weighted));
  const wanted = multiplyTransposed(powers(shape, count, 1), rowsWith(normCorner, stencils.norm));
  const fromBeyond = multiplyTransposed(powers(shape, count, 0), rowsWith(zeroCorner(r), stencils.weighted));
  return subtract(wanted, fromBeyond);
}

/** The equations pₐᵀ·(Q + Qᵀ)·p_b = pₐᵀ·B·p_b for a ≤ b ≤ τ, which are linear in the corner of H. */
function normEquations(shape: CompactShape): { rows: Matrix; constants: Vector } {
  const { r, boundaryOrder } = shape;
  const values = powers(shape, r, 0);
  const slopes = powers(shape, r, 1);
  const known = imagesOfPowers(shape, zeroCorner(r));
  const rows: Vector[] = [];
  const constants: Rational[] = [];
  for (let b = 0; b <= boundaryOrder; b++) {
    for (let a = 0; a <= b; a++) {
      const factor = (i: number, j: number): Rational =>
        values[a][i].mul(slopes[b][j]).add(values[b][i].mul(slopes[a][j]));
      rows.push(lowerTriangle(matrix(r, r, (i, j) => (i === j ? factor(i, i) : factor(i, j).add(factor(j, i))))));
      const boundaryTerm = b === 0 ? ONE.neg() : ZERO;
      constants.push(boundaryTerm.sub(dot(values[a], known[b])).sub(dot(values[b], known[a])));
    }
  }
  return { rows, constants };
}

/** The family, or undefined if the equations have no solution. Its norms need not be positive. */
export function compactFamily(shape: CompactShape): CompactFamily | undefined {
  const { rows, constants } = normEquations(shape);
  const norms = solveAffine(rows, constants);
  return norms && { ...shape, norms };
}

/** One corner of Q that goes with this corner of H. */
function particularWeighted(family: CompactFamily, normCorner: Matrix): Matrix {
  const { r, boundaryOrder } = family;
  const images = imagesOfPowers(family, normCorner);
  // Qᵀ·pₗ = B·pₗ − Q·pₗ, and only the constant p₀ is not zero at the boundary.
  const transposedImages = images.map((image, l) => image.map((x, i) => (l + i === 0 ? x.add(1) : x).neg()));
  return solveCorner(cornerSolver(powers(family, r, 0)), images, transposedImages, zeroCorner(r - boundaryOrder - 1));
}

/** The exact member near these corners of H and Q, with free parameters of about so many decimal places. */
export function compactNear(family: CompactFamily, norm: Dense, weighted: Dense, places: number): Compact {
  const { scheme, stencils, r, boundaryOrder, norms } = family;
  const [offset] = subtract([exactVector(Float64Array.from(lowerTriangle(norm)))], [norms.origin]);
  const [triangle] = add([norms.origin], [latticeRounder(norms.basis)(offset, places)]);
  const normCorner = matrix(r, r, (i, j) => triangle[triangleIndex(i, j)]);
  const round = cornerRounder(boundaryOrder, r, ["antisymmetric"]);
  const weightedCorner = round(particularWeighted(family, normCorner), weighted, Number(`1e-${places}`));
  return {
    ...scheme,
    norm: { interior: stencils.norm, rows: rowsWith(normCorner, stencils.norm).map(withoutTrailingZeros) },
    weighted: {
      interior: stencils.weighted,
      rows: rowsWith(weightedCorner, stencils.weighted).map(withoutTrailingZeros),
    },
  };
}
