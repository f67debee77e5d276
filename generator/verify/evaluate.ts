import { type Matrix, matrix, multiply, scale } from "../exact/matrix.js";
import { isZero, ONE, type Rational, ZERO } from "../exact/rational.js";
import { assemble, depthOf, longestRow, smallestGrid } from "../operator/banded.js";
import { type Combination, type Law, type OperatorSet, partsIn } from "../operator/law.js";
import { reach } from "../operator/stencil.js";

/** A·B. Most rows of A have one entry at most, and cost no sums. */
export function sparseProduct(a: Matrix, b: Matrix): Matrix {
  const used = a.map((row) => row.flatMap((x, k) => (isZero(x) ? [] : [k])));
  const long = a.filter((_, i) => used[i].length > 1);
  const products = long.length > 0 ? multiply(long, b) : [];
  let next = 0;
  return used.map(([k, ...more], i) => {
    if (more.length > 0) return products[next++];
    if (k === undefined) return b[0].map(() => ZERO);
    return a[i][k].equals(ONE) ? b[k] : scale([b[k]], a[i][k])[0];
  });
}

/** Most sums in a law are of this sort, and it spares them a gcd. */
const cancels = (a: Rational, b: Rational, negative: boolean): boolean =>
  a.n === b.n && a.d === b.d && (a.s === b.s) === negative;

function accumulated(total: Rational, x: Rational, negative: boolean): Rational {
  if (isZero(x)) return total;
  if (isZero(total) && !negative) return x;
  if (cancels(total, x, negative)) return ZERO;
  return negative ? total.sub(x) : total.add(x);
}

/** Gives a combination as a matrix on so many points. */
export type Evaluate = (combination: Combination, points: number) => Matrix;

/** Each product is assembled once. */
export function evaluator({ parts }: OperatorSet): Evaluate {
  const known = new Map<string, Matrix>();
  const productOn = (of: readonly string[], points: number): Matrix => {
    const key = `${points} ${of}`;
    const value = known.get(key) ?? of.map((part) => assemble(parts[part], points)).reduce(sparseProduct);
    known.set(key, value);
    return value;
  };
  return (combination, points) =>
    combination.reduce(
      (total: Matrix, { of, transposed: flipped, negative = false }) => {
        const a = productOn(of, points);
        return total.map((row, i) => row.map((x, j) => accumulated(x, flipped ? a[j][i] : a[i][j], negative)));
      },
      matrix(points, points, () => ZERO),
    );
}

/** How far the ends of some operators reach into the grid. */
export interface Extent {
  readonly depth: number;
  readonly reach: number;
  readonly smallest: number;
  /** A grid on which the two ends see only interior rows, and not each other. */
  readonly roomy: number;
}

export function extentOf({ parts }: OperatorSet, law: Law): Extent {
  const operators = partsIn(law).map((part) => parts[part]);
  const depth = Math.max(...operators.map(depthOf));
  const s = Math.max(...operators.map(({ interior }) => reach(interior)));
  const roomy = Math.max(2 * depth + s + 1, depth + Math.max(...operators.map(longestRow)));
  return { depth, reach: s, smallest: smallestGrid(operators), roomy };
}
