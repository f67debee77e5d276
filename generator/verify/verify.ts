import { definiteness } from "../exact/definite.js";
import { equalVectors, type Matrix, subtract, transpose } from "../exact/matrix.js";
import { formatRational, isZero, type Rational } from "../exact/rational.js";
import { assemble, type Closure, operatorOf } from "../kinds/first/pair.js";
import { reach } from "../operator/stencil.js";
import { dissipationBand } from "../operator/symbol.js";
import { exactDegree, roomyGrid, type Semidefiniteness, semidefiniteness, weighted } from "./definitions.js";
import { type SecondVerification, verifySecond } from "./second.js";

// Nothing here knows how closures are derived: the matrices are assembled and the definitions are tested.

/** What exact tests of the definitions say of a closure. */
export interface Verification {
  /** One line for each definition that fails. The closure is sound if there is none. */
  readonly faults: readonly string[];
  readonly interiorOrder: number;
  /** The lowest order of a boundary row; −1 if one does not even annihilate constants. */
  readonly boundaryOrder: number;
  /** Of H(D₋ − D₊), which must also not vanish. */
  readonly dissipative: Semidefiniteness;
  /** Of the second derivative, if there is one. Its faults are among `faults` too. */
  readonly second?: SecondVerification;
}

/** 95-07, eq. (3), at both ends: H·D₋ + (H·D₊)ᵀ = diag(−1, 0, …, 0, 1). */
function identityFault(minus: Matrix, plus: Matrix): string | undefined {
  const last = minus.length - 1;
  for (let i = 0; i <= last; i++) {
    for (let j = 0; j <= last; j++) {
      const wanted = i === j && i === 0 ? -1 : i === j && i === last ? 1 : 0;
      if (wanted === 0 && opposite(minus[i][j], plus[j][i])) continue;
      const found = minus[i][j].add(plus[j][i]);
      if (!found.equals(wanted)) {
        return `the SBP identity fails: H·D₋ + (H·D₊)ᵀ is ${formatRational(found)} at (${i}, ${j}) and not ${wanted}`;
      }
    }
  }
  return undefined;
}

const opposite = (a: Rational, b: Rational): boolean => a.n === b.n && (a.n === 0n || (a.d === b.d && a.s !== b.s));

function normFault(norm: Matrix): string | undefined {
  if (!transpose(norm).every((column, i) => equalVectors(column, norm[i]))) return "the norm is not symmetric";
  return definiteness(norm) === "positive" ? undefined : "the norm is not positive definite";
}

/** Tests the SBP identity, the orders, H > 0 and dissipativity, in exact arithmetic. */
export function verify(closure: Closure): Verification {
  const { interior, norm, minus, plus } = closure;
  const r = norm.length;
  const s = reach(interior);
  const interiorOrder = exactDegree(interior.coefficients, -interior.offset);
  const boundaryOrder = Math.min(...[minus, plus].flatMap((rows) => rows.map((row, i) => exactDegree(row, i))));

  const pairOn = (size: number): Matrix[] =>
    (["minus", "plus"] as const).map((side) => weighted(norm, assemble(operatorOf(closure, side), size)));
  const points = roomyGrid(r, s, [...minus, ...plus]);
  const pair = pairOn(points);
  const faults = [
    interiorOrder < 1 ? "the interior stencil is not a first derivative" : undefined,
    r < s ? `the stencil reaches ${s} points, past the ${r} boundary rows` : undefined,
    normFault(norm),
    identityFault(pair[0], pair[1]),
    boundaryOrder < 0 ? "a boundary row does not annihilate constants" : undefined,
  ].filter((fault) => fault !== undefined);

  const dissipation = (size: number): Matrix => {
    const [qMinus, qPlus] = size === points ? pair : pairOn(size);
    return subtract(qMinus, qPlus);
  };
  const band = dissipationBand(interior);
  const vanishes = band.every(isZero) && minus.every((row, i) => equalVectors(row, plus[i]));
  const dissipative: Semidefiniteness =
    faults.length > 0 || vanishes ? { holds: false, sizes: "every" } : semidefiniteness(band, r, points, dissipation);
  const second = closure.second && verifySecond(closure, closure.second);
  return { faults: [...faults, ...(second?.faults ?? [])], interiorOrder, boundaryOrder, dissipative, second };
}
