// Solves the accuracy conditions of a staggered pair exactly, and gives all their solutions. The unknowns are the first
// weights of Hₙ and H_c, and the corner K of H_c·D_c. That has a column for each of the first r nodes x, and a row for
// each of the first m centres y, where m = r + 1 if the end is a centre and m = r otherwise. Outside K that matrix is the
// stencil. Summation by parts gives Hₙ·Dₙ = −(H_c·D_c)ᵀ − e₀·P₀, so both derivatives are exact on a polynomial p if
//
//     H_c·D_c·p(x) = H_c·p′(y)   and   (H_c·D_c)ᵀ·p(y) = −Hₙ·p′(x) − e₀·p(0).
//
// These are linear in K and the weights. P₀ drops out of them, since it is exact on p too.
// Dₙ differentiates from the centres y = ½, 3/2, … to the nodes x = 0, 1, …, and D_c back. Hₙ and H_c are their
// diagonal norms, and the row P₀ gives the value at x = 0 from the centres. p runs over the monomials up to the
// boundary order. The first nodes and centres may be moved, as long as only the corner reads them.

import { type AffineSpace, solve, solveAffine } from "../../exact/linear.js";
import {
  add,
  dot,
  type Matrix,
  matrix,
  multiply,
  multiplyTransposed,
  subtract,
  transpose,
  type Vector,
  withoutTrailingZeros,
} from "../../exact/matrix.js";
import { ONE, powerOfTen, type Rational, ZERO } from "../../exact/rational.js";
import { firstPoints } from "../../operator/grid.js";
import type { Sloped } from "../../operator/slope.js";
import { differencesOn } from "../../search/annihilators.js";
import { cornerSolver, particularCorner } from "../../search/corner.js";
import { monomials } from "../../search/monomials.js";
import {
  centreGridOf,
  endCount,
  nodeGridOf,
  pointsOfPair,
  type Staggered,
  type StaggeredPoints,
  slopedStaggered,
  stencilOffset,
} from "./pair.js";

export interface StaggeredSetting extends StaggeredPoints, Sloped {
  /** The stencil divided by its slope. The family is that of this consistent stencil. */
  readonly stencil: Vector;
  readonly r: number;
  readonly boundaryOrder: number;
}

/**
 * Every solution. For any weights in `norms`, K is one particular corner plus Δ_cᵀ·Z·Δₙ, where Z is free, and the rows of
 * Δ_c and Δₙ are the differences on the centres and on the nodes that annihilate the polynomials.
 */
export interface StaggeredFamily extends StaggeredSetting {
  /** The r weights of the nodes, and then the m weights of the centres. */
  readonly norms: AffineSpace;
  /** The particular corner for these weights. */
  cornerOn(weights: Vector): Matrix;
  /** The Z for which Δ_cᵀ·Z·Δₙ is nearest to a change of the corner, by least squares. */
  freeBlockOf(change: Matrix): Matrix;
  /** Δ_cᵀ·Z·Δₙ. */
  changeFrom(freeBlock: Matrix): Matrix;
}

/** H_c·D_c at centre j and node i, where that is the stencil. */
export function staggeredStencilEntry(
  setting: Pick<StaggeredSetting, "stencil" | "centres">,
  j: number,
  i: number,
): Rational {
  return setting.stencil[i - j - stencilOffset(setting, "toCentres")] ?? ZERO;
}

/** The first centres, as exact numbers. */
export const centrePoints = (points: StaggeredPoints, count: number): Vector =>
  firstPoints(centreGridOf(points), count);

/** The conditions in the corner's rows on one of the two grids. Each matrix has a row for each monomial p = xˡ. */
interface GridTerms {
  readonly points: Vector;
  /** p and p′ on those points. */
  readonly values: Matrix;
  readonly slopes: Matrix;
  /** The terms that hold no unknown, on the left-hand side: the stencil's outside K, and at the nodes e₀·p(0). */
  readonly known: Matrix;
}

function accuracyTerms(setting: StaggeredSetting): { nodes: GridTerms; centres: GridTerms } {
  const { r, boundaryOrder } = setting;
  const m = r + endCount(setting);
  const reach = setting.stencil.length / 2;
  const x = firstPoints(nodeGridOf(setting), r + reach);
  const y = centrePoints(setting, m + reach);
  const rightOfCorner = matrix(m, reach, (j, k) => staggeredStencilEntry(setting, j, r + k));
  const belowCorner = matrix(reach, r, (k, i) => staggeredStencilEntry(setting, m + k, i));
  const knownAtCentres = multiplyTransposed(monomials(boundaryOrder, x.slice(r)), rightOfCorner);
  const stencilAtNodes = multiply(monomials(boundaryOrder, y.slice(m)), belowCorner);
  // Of the monomials, only the constant has p(0) ≠ 0.
  const boundaryTerm = matrix(boundaryOrder + 1, r, (l, i) => (l === 0 && i === 0 ? ONE : ZERO));
  const termsOn = (points: Vector, known: Matrix): GridTerms => ({
    points,
    values: monomials(boundaryOrder, points),
    slopes: monomials(boundaryOrder, points, 1),
    known,
  });
  return {
    nodes: termsOn(x.slice(0, r), add(stencilAtNodes, boundaryTerm)),
    centres: termsOn(y.slice(0, m), knownAtCentres),
  };
}

const timesEntrywise = (a: Vector, b: Vector): Vector => a.map((value, i) => value.mul(b[i]));

/**
 * The weights for which a corner exists. The conditions on K·xˡ and on Kᵀ·yᵏ each fix (yᵏ)ᵀ·K·xˡ, and must agree:
 * (xˡ)ᵀ·Hₙ·(xᵏ)′ + (yᵏ)ᵀ·H_c·(yˡ)′ = yᵏ·(known at the centres for l) − xˡ·(known at the nodes for k).
 */
function compatibleWeights(nodes: GridTerms, centres: GridTerms): AffineSpace | undefined {
  const equations: Vector[] = [];
  const rightSides: Rational[] = [];
  for (let l = 0; l < nodes.values.length; l++) {
    for (let k = 0; k < centres.values.length; k++) {
      const ofNodeWeights = timesEntrywise(nodes.values[l], nodes.slopes[k]);
      const ofCentreWeights = timesEntrywise(centres.values[k], centres.slopes[l]);
      equations.push([...ofNodeWeights, ...ofCentreWeights]);
      rightSides.push(dot(centres.values[k], centres.known[l]).sub(dot(nodes.values[l], nodes.known[k])));
    }
  }
  return solveAffine(equations, rightSides);
}

/** The maps between Z and a change of the corner. */
function freeBlockMaps(
  nodes: Vector,
  centres: Vector,
  boundaryOrder: number,
): Pick<StaggeredFamily, "freeBlockOf" | "changeFrom"> {
  const nodeDifferences = differencesOn(nodes, boundaryOrder + 1);
  const centreDifferences = differencesOn(centres, boundaryOrder + 1);
  // On only boundaryOrder + 1 nodes no difference fits, so the weights fix the corner.
  if (nodeDifferences.length === 0) {
    return { freeBlockOf: () => [], changeFrom: () => matrix(centres.length, nodes.length, () => ZERO) };
  }
  const pseudoinverse = (rows: Matrix): Matrix => solve(multiplyTransposed(rows, rows), rows);
  const nodeInverse = pseudoinverse(nodeDifferences);
  const centreInverse = pseudoinverse(centreDifferences);
  return {
    freeBlockOf: (change) => multiplyTransposed(multiply(centreInverse, change), nodeInverse),
    changeFrom: (freeBlock) => multiply(transpose(centreDifferences), multiply(freeBlock, nodeDifferences)),
  };
}

/** Undefined if the conditions contradict each other. r must be above the boundary order. */
export function staggeredFamily(setting: StaggeredSetting): StaggeredFamily | undefined {
  const { r, boundaryOrder } = setting;
  const { nodes, centres } = accuracyTerms(setting);
  const norms = compatibleWeights(nodes, centres);
  if (!norms) return undefined;
  const nodeSolver = cornerSolver(nodes.values);
  const centreSolver = cornerSolver(centres.values);
  const cornerOn = (weights: Vector): Matrix => {
    // These are K·xˡ and Kᵀ·yˡ, as the two conditions prescribe them.
    const right = centres.slopes.map((row, l) =>
      row.map((slope, j) => slope.mul(weights[r + j]).sub(centres.known[l][j])),
    );
    const left = nodes.slopes.map((row, l) =>
      row.map((slope, i) => slope.mul(weights[i]).add(nodes.known[l][i]).neg()),
    );
    return particularCorner(centreSolver, nodeSolver, right, left);
  };
  return { ...setting, norms, cornerOn, ...freeBlockMaps(nodes.points, centres.points, boundaryOrder) };
}

function roundedToPlaces(a: Matrix, places: number): Matrix {
  const unit = powerOfTen(places);
  return a.map((row) => row.map((x) => x.mul(unit).round().div(unit)));
}

/** The corner for these weights that is nearest to a target, with so many decimal places in Z if they are given. */
export function cornerNear(family: StaggeredFamily, weights: Vector, target: Matrix, places?: number): Matrix {
  const particular = family.cornerOn(weights);
  const nearest = family.freeBlockOf(subtract(target, particular));
  const freeBlock = places === undefined ? nearest : roundedToPlaces(nearest, places);
  return add(particular, family.changeFrom(freeBlock));
}

/** The pair with these weights, this corner K and this row P₀, at the slope of the setting. Dₙ follows from summation by parts. */
export function staggeredFrom(
  setting: StaggeredSetting,
  weights: Vector,
  corner: Matrix,
  boundaryValue: Vector,
): Staggered {
  const { stencil, r } = setting;
  const m = corner.length;
  const reach = stencil.length / 2;
  const nodeNorm = weights.slice(0, r);
  const centreNorm = weights.slice(r);
  const weightedEntry = (j: number, i: number): Rational => corner[j]?.[i] ?? staggeredStencilEntry(setting, j, i);
  const toCentres = matrix(m, r + reach, (j, i) => weightedEntry(j, i).div(centreNorm[j]));
  // Dₙ = −Hₙ⁻¹·((H_c·D_c)ᵀ + e₀·P₀).
  const toNodes = matrix(r, Math.max(m + reach, boundaryValue.length), (i, j) => {
    const boundaryTerm = i === 0 ? (boundaryValue[j] ?? ZERO) : ZERO;
    return weightedEntry(j, i).add(boundaryTerm).neg().div(nodeNorm[i]);
  });
  const consistent = {
    ...pointsOfPair(setting),
    stencil,
    nodeNorm,
    centreNorm,
    toNodes: toNodes.map(withoutTrailingZeros),
    toCentres: toCentres.map(withoutTrailingZeros),
    boundaryValue,
  };
  return slopedStaggered(consistent, setting.slope);
}
