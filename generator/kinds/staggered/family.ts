// K is the corner of H_c·D_c: the first r + e centres by the first r nodes, where e is 1 if the end is a centre. Outside
// it that matrix is the stencil. P₀ drops out of the accuracy conditions, which are linear in K and the weights.

import { type AffineSpace, solve, solveAffine } from "../../exact/linear.js";
import {
  add,
  dot,
  type Matrix,
  matrix,
  multiply,
  multiplyTransposed,
  scale,
  subtract,
  tabulate,
  transpose,
  type Vector,
  withoutTrailingZeros,
} from "../../exact/matrix.js";
import { ONE, powerOfTen, type Rational, rational, ZERO } from "../../exact/rational.js";
import { firstPoints, UNIFORM } from "../../operator/grid.js";
import { differencesOn } from "../../search/annihilators.js";
import { cornerSolver } from "../../search/corner.js";
import { monomials } from "../../search/monomials.js";
import { type Centres, centreAt, endCount, type Staggered, stencilOffset } from "./pair.js";

export interface StaggeredSetting {
  readonly stencil: Vector;
  readonly centres: Centres;
  readonly r: number;
  readonly boundaryOrder: number;
}

/** Every solution: weights in an affine space, those of the nodes first, and for each a corner plus ΔᵀZΔ. */
export interface StaggeredFamily extends StaggeredSetting {
  readonly norms: AffineSpace;
  /** One corner for these weights. */
  cornerOn(weights: Vector): Matrix;
  /** Z of the part of a corner that is free. */
  freePart(corner: Matrix): Matrix;
  /** ΔᵀZΔ. */
  spread(z: Matrix): Matrix;
}

/** H_c·D_c at centre j and node i, where that is the stencil. */
export const plainEntry = (setting: Pick<StaggeredSetting, "stencil" | "centres">, j: number, i: number): Rational =>
  setting.stencil[i - j - stencilOffset(setting, "toCentres")] ?? ZERO;

export const centrePoints = (layout: Pick<StaggeredSetting, "centres">, count: number): Vector =>
  tabulate(count, (j) => rational(2 * centreAt(layout, j), 2));

/** Undefined if the conditions contradict each other. r must be above the boundary order. */
export function staggeredFamily(setting: StaggeredSetting): StaggeredFamily | undefined {
  const { r, boundaryOrder: order, stencil } = setting;
  const [m, s] = [r + endCount(setting), stencil.length / 2];
  const [x, y] = [firstPoints(UNIFORM, r + s), centrePoints(setting, m + s)];
  const [onNodes, onCentres] = [x.slice(0, r), y.slice(0, m)].map((points) => monomials(order, points));
  const [nodeSlopes, centreSlopes] = [x.slice(0, r), y.slice(0, m)].map((points) => monomials(order, points, 1));
  const forward = multiplyTransposed(
    monomials(order, x.slice(r)),
    matrix(m, s, (j, k) => plainEntry(setting, j, r + k)),
  );
  const backward = multiplyTransposed(
    monomials(order, y.slice(m)),
    matrix(r, s, (i, k) => plainEntry(setting, m + k, i)),
  ).map((row, l) => (l === 0 ? row.with(0, row[0].add(ONE)) : row));
  // K·xˡ = H_c·(yˡ)′ − forward[l] and Kᵀ·yᵏ = −Hₙ·(xᵏ)′ − backward[k] must agree on (yᵏ)ᵀ·K·xˡ.
  const degrees = matrix(order + 1, order + 1, (l, k) => [l, k]).flat();
  const times = (a: Vector, b: Vector): Vector => a.map((value, i) => value.mul(b[i]));
  const norms = solveAffine(
    degrees.map(([l, k]) => [...times(onNodes[l], nodeSlopes[k]), ...times(onCentres[k], centreSlopes[l])]),
    degrees.map(([l, k]) => dot(onCentres[k], forward[l]).sub(dot(onNodes[l], backward[k]))),
  );
  if (!norms) return undefined;
  const [nodeDual, centreDual] = [onNodes, onCentres].map((values) => cornerSolver(values).dual);
  const [across, down] = [x.slice(0, r), y.slice(0, m)].map((points) => differencesOn(points, order + 1));
  const hasFreedom = across.length > 0;
  const [right, left] = [across, down].map((rows) => (hasFreedom ? solve(multiplyTransposed(rows, rows), rows) : []));
  return {
    ...setting,
    norms,
    cornerOn(weights) {
      const images = subtract(
        centreSlopes.map((row) => times(row, weights.slice(r))),
        forward,
      );
      const others = scale(
        add(
          nodeSlopes.map((row) => times(row, weights)),
          backward,
        ),
        ONE.neg(),
      );
      const rest = subtract(others, multiply(multiplyTransposed(onCentres, images), nodeDual));
      return multiply(transpose([...images, ...centreDual]), [...nodeDual, ...rest]);
    },
    freePart: (corner) => (hasFreedom ? multiplyTransposed(multiply(left, corner), right) : []),
    spread: (z) => (hasFreedom ? multiply(transpose(down), multiply(z, across)) : matrix(m, r, () => ZERO)),
  };
}

/** The corner for these weights that is nearest to a target, with so many decimal places in Z if they are given. */
export function cornerNear(family: StaggeredFamily, weights: Vector, target: Matrix, places?: number): Matrix {
  const plain = family.cornerOn(weights);
  const unit = powerOfTen(places ?? 0);
  const z = family.freePart(subtract(target, plain));
  return add(
    plain,
    family.spread(places === undefined ? z : z.map((row) => row.map((x) => x.mul(unit).round().div(unit)))),
  );
}

/** Dₙ follows from summation by parts. */
export function staggeredFrom(
  setting: StaggeredSetting,
  weights: Vector,
  corner: Matrix,
  boundaryValue: Vector,
): Staggered {
  const { stencil, centres, r } = setting;
  const [m, s] = [corner.length, stencil.length / 2];
  const entry = (j: number, i: number): Rational => corner[j]?.[i] ?? plainEntry(setting, j, i);
  const [nodeNorm, centreNorm] = [weights.slice(0, r), weights.slice(r)];
  const toNode = (i: number, j: number): Rational =>
    entry(j, i)
      .add((i === 0 && boundaryValue[j]) || ZERO)
      .neg()
      .div(nodeNorm[i]);
  return {
    centres,
    stencil,
    nodeNorm,
    centreNorm,
    toNodes: matrix(r, Math.max(m + s, boundaryValue.length), toNode).map(withoutTrailingZeros),
    toCentres: matrix(m, r + s, (j, i) => entry(j, i).div(centreNorm[j])).map(withoutTrailingZeros),
    boundaryValue,
  };
}
