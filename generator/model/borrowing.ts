// How much of the energy of a second derivative can offset a term at a face. With H·D₂(b) = −M_b + B·b·S, and with
// R_b = M_b − Dᵀ·H·b·D the part that the first derivative does not explain, on every grid
//
//   uᵀM_b u ≥ β·h·Σ m·(S u)²   and   uᵀR_b u ≥ γ·h·Σ m·(S u − D u)²,
//
// where the sums are over the two ends, and m is the least b near that end. The constants are found in exact
// arithmetic, when they are first asked for. A penalty is derived with them, and its proof uses them as laws.

import { isSemidefinite } from "../exact/definite.js";
import { shortened, toDouble } from "../exact/double.js";
import { solveAffine } from "../exact/linear.js";
import {
  add,
  dot,
  equalVectors,
  type Matrix,
  matrix,
  multiply,
  scale,
  subtract,
  tabulate,
  transpose,
  type Vector,
  withoutTrailingZeros,
} from "../exact/matrix.js";
import { isZero, ONE, type Rational, rational, sign, ZERO } from "../exact/rational.js";
import { lifted } from "../kernel/lower.js";
import { addedOperators, minPoints, namedOperator } from "../kinds/closure.js";
import { assemble, type Banded } from "../operator/banded.js";
import { UNIFORM } from "../operator/grid.js";
import { reach } from "../operator/stencil.js";
import { symbolOf } from "../operator/symbol.js";
import { sumOfSquares, sumOfWindows } from "../verify/squares.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { variableBlockOn } from "./operators.js";

export interface SecondLaws {
  /** Whether M_b is semidefinite on every grid for b ≥ 0. */
  readonly isSemidefinite: boolean;
  /** The same for R_b. */
  readonly isCompatible: () => boolean;
  /** β and γ. Each is 0 if none is known. */
  readonly borrowing: () => Rational;
  readonly remainderBorrowing: () => Rational;
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}

const outerSquare = (row: Vector): Matrix => row.map((a) => row.map((b) => a.mul(b)));

/** For a semidefinite X, the largest c of four digits with X ≥ c·sᵀs. If X·x = s, then (s·u)² ≤ (s·x)·uᵀXu. */
function shareOf(x: Matrix, s: Vector): Rational {
  if (s.every(isZero)) return ONE;
  const solutions = solveAffine(x, s);
  if (!solutions) return ZERO;
  const exact = dot(s, solutions.origin).inverse();
  const short = shortened(toDouble(exact), 4);
  return short.lte(exact) ? short : shortened(0.999 * toDouble(exact), 4);
}

/** The matrices of a closure on one grid, at unit spacing. */
interface Assembled {
  readonly H: Matrix;
  readonly D: Matrix;
  readonly S: Matrix;
  readonly M: Matrix;
}

function assembledOn(closure: VerifiedClosure, points: number): Assembled {
  const part = (name: string): Banded =>
    addedOperators(closure).find((offer) => offer.name === name)?.operator as Banded;
  const H = assemble(namedOperator(closure, "norm").operator, points);
  const S = assemble(part("derivative"), points);
  const BS = S.map((row, i) => (i === 0 ? row.map((x) => x.neg()) : row));
  const M = subtract(BS, multiply(H, assemble(part("second"), points)));
  return { H, D: assemble(namedOperator(closure, "central").operator, points), S, M };
}

/** A symmetric matrix of a grid, and the rows at its first and last point that are to be bounded by it. */
type Lender = (assembled: Assembled) => { readonly whole: Matrix; readonly rows: Matrix };

const endRows = (a: Matrix): Matrix => [a[0], a[a.length - 1]];
const WHOLE: Lender = ({ M, S }) => ({ whole: M, rows: endRows(S) });
const REMAINDER: Lender = ({ M, S, D, H }) => ({
  whole: subtract(M, multiply(transpose(D), multiply(H, D))),
  rows: endRows(subtract(S, D)),
});

/**
 * The first rows of a semidefinite matrix with this band, made of the terms that leave the first `size` points. They are
 * differences if the symbol has no negative power, and otherwise the copies of a window. Undefined if there are none.
 */
function squaresBeyond(band: Vector, size: number): Matrix | undefined {
  if (band.length === 0) return [];
  return symbolOf(band).every((c) => sign(c) >= 0) ? sumOfSquares(band, size, UNIFORM) : sumOfWindows(band, size);
}

/** Taking those terms away from a matrix leaves a corner. Undefined if more than that corner is left. */
function cornerOf(whole: Matrix, size: number): Matrix | undefined {
  const squares = squaresBeyond(withoutTrailingZeros(whole[size].slice(size)), size);
  if (!squares) return undefined;
  const rest = whole.slice(0, size + 1).map((row, i) => row.map((entry, j) => entry.sub(squares[i]?.[j] ?? ZERO)));
  const isCorner = rest.every((row, i) => row.every((entry, j) => (i < size && j < size) || isZero(entry)));
  return isCorner ? rest.slice(0, size).map((row) => row.slice(0, size)) : undefined;
}

/** Where the two ends meet, they must share what a large grid gives to each. */
const SHARES_ON_SMALL_GRIDS = [1, 0.9, 0.7, 0.5, 0.25, 0.1].map((share) => rational(Math.round(100 * share), 100));

/** The constant of a banded matrix. Large grids are proved by their corners, and the others one by one. Undefined if it is not semidefinite. */
function constantOf(closure: VerifiedClosure, lender: Lender): Rational | undefined {
  const fewest = minPoints(closure);
  // The corner must hold all of S, which a closure file may make longer than its other rows.
  const slopes = [closure.second?.boundaryDerivative, closure.second?.rightBoundaryDerivative];
  const longestSlope = Math.max(...slopes.map((row) => row?.length ?? 0));
  const size = Math.max(Math.ceil(fewest / 2) + 2 * reach(closure.interior), longestSlope);
  const { whole, rows } = lender(assembledOn(closure, 2 * size + 4 * reach(closure.interior) + 1));
  const corners = [whole, whole.map((row) => row.toReversed()).toReversed()].map((end) => cornerOf(end, size));
  const [left, right] = corners;
  if (!left || !right || !isSemidefinite(left) || !isSemidefinite(right)) return undefined;
  const first = shareOf(left, rows[0].slice(0, size));
  const last = shareOf(right, rows[1].toReversed().slice(0, size));
  const onLargeGrids = first.lt(last) ? first : last;

  const small = tabulate(2 * size - fewest, (k) => lender(assembledOn(closure, fewest + k)));
  const holds = (constant: Rational): boolean =>
    small.every((grid) =>
      isSemidefinite(subtract(grid.whole, scale(add(outerSquare(grid.rows[0]), outerSquare(grid.rows[1])), constant))),
    );
  return [...SHARES_ON_SMALL_GRIDS.map((share) => share.mul(onLargeGrids)), ZERO].find(holds);
}

/** Whether D₂ = D₊D₋ with S the end rows of D₋. Then M = D₋ᵀHD₋, and β is the boundary weight. */
function isProductOfPair(closure: VerifiedClosure): boolean {
  const fewest = minPoints(closure);
  return tabulate(4 * reach(closure.interior) + 2, (k) => fewest + k).every((points) => {
    const { H, S, M } = assembledOn(closure, points);
    const minus = assemble(namedOperator(closure, "minus").operator, points);
    const areEqual = (a: Matrix, b: Matrix): boolean => a.every((row, i) => equalVectors(row, b[i]));
    return areEqual(endRows(S), endRows(minus)) && areEqual(M, multiply(transpose(minus), multiply(H, minus)));
  });
}

/** R_b = Σ bₖ·Rₖ with Rₖ = Mₖ − wₖ·dₖᵀdₖ, and the first `points` of these lend to the face. */
function variableRemainderConstant(closure: VerifiedClosure, points: number): Rational {
  const size = minPoints(closure) + 2 * reach(closure.interior);
  const { H, D, S } = assembledOn(closure, 2 * size);
  const remainders = tabulate(points, (k) =>
    subtract(variableBlockOn(closure, k, size), scale(outerSquare(D[k].slice(0, size)), H[k][k])),
  );
  const total = remainders.reduce(
    add,
    matrix(size, size, () => ZERO),
  );
  return shareOf(total, subtract(S, D)[0].slice(0, size));
}

/** The closure must be the one that the equation's operators use. Undefined if it has no second derivative. */
export function secondLawsOf(closure: VerifiedClosure): SecondLaws | undefined {
  const { second, variable } = closure;
  if (variable) {
    return {
      isSemidefinite: true,
      isCompatible: () => variable.compatible,
      borrowing: () => variable.borrowing,
      remainderBorrowing: once(() =>
        variable.compatible ? variableRemainderConstant(closure, variable.borrowingPoints) : ZERO,
      ),
    };
  }
  if (!second) return undefined;
  const remainder = once(() => ({ constant: constantOf(closure, REMAINDER) }));
  return {
    isSemidefinite: second.semidefiniteOn === "every",
    isCompatible: () => remainder().constant !== undefined,
    borrowing: once(() =>
      isProductOfPair(closure) ? lifted(closure.norm, [ONE])[0].inverse() : (constantOf(closure, WHOLE) ?? ZERO),
    ),
    remainderBorrowing: () => remainder().constant ?? ZERO,
  };
}
