import { bitLength, toDouble } from "../exact/double.js";
import { absolute } from "../exact/gcd.js";
import { roundedInverse, solve, solveAffine } from "../exact/linear.js";
import { dot, identity, type Matrix, multiplyTransposed, transpose, type Vector } from "../exact/matrix.js";
import {
  integerDot,
  isZero,
  negative,
  ONE,
  overCommonDenominator,
  quickProduct,
  type Rational,
  rational,
  type Scaled,
  sumOfProducts,
  ZERO,
} from "../exact/rational.js";
import { corrected, type Entry, tidied } from "./entry.js";
import { type Equation, residualOf, toleranceOf } from "./equations.js";

// Solves a table's equations for a few of its entries, by weighted least squares in rational arithmetic.
// Each equation is weighted by about 1/tolerance, where the tolerance is the residual that rounding can explain. With A
// the weighted slopes in the unknowns and b the weighted residuals negated, the unknowns change by δ = A⁺·b, where
// A⁺ = (AᵀA)⁻¹Aᵀ. The weighted tolerances t make δ uncertain by |A⁺|·t, which becomes the slack of the new entries.

export interface Fit {
  /** The entry that takes the place of each unknown; undefined where the equations leave it open. */
  readonly entries: readonly (Entry | undefined)[];
  /**
   * Computes for each equation how much the sum of squares would fall without it. The largest value marks an outlier.
   */
  readonly strain: () => readonly number[];
}

/** The system A·δ = b. */
interface WeightedSystem {
  /** Aᵀ, which has a row for each unknown. */
  readonly slopes: Matrix;
  /** b, the weighted residuals negated. */
  readonly rightSide: Vector;
  /** t, the tolerance of each equation times its weight. */
  readonly weightedTolerances: Vector;
}

/** An exact equation weighs so many powers of two more than the most precise of the others. */
const EXACT_WEIGHT_BITS = 20;
/** Up to this many unknowns, AᵀA is always inverted exactly. */
const FEW_UNKNOWNS = 4;
/** Past this many unknowns, rounded equations that leave any of them open count as leaving all open. */
const MANY_UNKNOWNS = 12;
/** A rounded inverse leaves 1 − leverage below this where it should be zero. */
const NEGLIGIBLE = rational(1n, 1n << 300n);

/** The derivative of an equation's residual by one entry. */
const slopeIn = ({ terms }: Equation, unknown: Entry): Rational =>
  sumOfProducts(
    terms
      .filter(({ entries }) => entries.includes(unknown))
      .map(({ factor, entries }) => [
        factor,
        ...entries.filter((entry) => entry !== unknown).map(({ value }) => value),
      ]),
  );

/** About log₂(1/tolerance). */
const precisionBits = ({ n, d }: Rational): number => bitLength(d) - bitLength(n);

const inexactPrecisions = (tolerances: Vector): number[] =>
  tolerances.filter((tolerance) => !isZero(tolerance)).map(precisionBits);

/** The weight of each equation: a power of two roughly proportional to 1/tolerance. The least weight is 1. */
function weightsFor(tolerances: Vector): Vector {
  const precisions = inexactPrecisions(tolerances);
  if (precisions.length === 0) return tolerances.map(() => ONE);
  const coarsest = Math.min(...precisions);
  const exact = Math.max(...precisions) + EXACT_WEIGHT_BITS;
  return tolerances.map((tolerance) => {
    const bits = isZero(tolerance) ? exact : precisionBits(tolerance);
    return rational(1n << BigInt(bits - coarsest));
  });
}

function weightedSystem(
  equations: readonly Equation[],
  unknowns: readonly Entry[],
  tolerances: Vector,
): WeightedSystem {
  const weights = weightsFor(tolerances);
  return {
    slopes: unknowns.map((unknown) =>
      equations.map((equation, e) => quickProduct(slopeIn(equation, unknown), weights[e])),
    ),
    rightSide: equations.map((equation, e) => negative(quickProduct(residualOf(equation), weights[e]))),
    weightedTolerances: tolerances.map((tolerance, e) => quickProduct(tolerance, weights[e])),
  };
}

/**
 * The bits to which AᵀA is inverted, or undefined if that is done exactly. Exact elimination is slow on long decimals.
 * The number is a generous choice, and follows from no bound.
 */
function roundingBits(unknownCount: number, tolerances: Vector): number | undefined {
  const precision = Math.max(0, ...inexactPrecisions(tolerances));
  return precision > 0 && unknownCount > FEW_UNKNOWNS ? 4 * precision + 400 : undefined;
}

/** The rows of (AᵀA)⁻¹. If AᵀA is singular, only the unknowns that the equations determine have a row. */
function inverseRows(normal: Matrix, tolerances: Vector): readonly (Vector | undefined)[] {
  const bits = roundingBits(normal.length, tolerances);
  if (bits) {
    const rounded = roundedInverse(normal, bits);
    if (rounded) return rounded;
    // The matrix is singular. With many unknowns it would take minutes to find those that are still determined.
    if (normal.length > MANY_UNKNOWNS) return normal.map(() => undefined);
  }
  const units = identity(normal.length);
  // The matrix is invertible if its null space is empty. If it is not, the equations determine unknown k exactly when
  // AᵀA·y = eₖ has a solution, and y then serves as row k.
  const isRegular = solveAffine(normal, units[0])?.basis.length === 0;
  return isRegular ? solve(normal, units) : units.map((unit) => solveAffine(normal, unit)?.origin);
}

/** Leaving out equation e lowers the sum of squares by (b − A·δ)ₑ² / (1 − ℓₑ), where ℓₑ = (A·A⁺)ₑₑ is its leverage. */
function fallWithoutEach({ slopes, rightSide }: WeightedSystem, pseudoinverse: Matrix, changes: Vector): number[] {
  return transpose(slopes).map((rowOfA, e) => {
    const residual = rightSide[e].sub(dot(changes, rowOfA));
    const columnOfInverse = pseudoinverse.map((row) => row[e]);
    const redundancy = ONE.sub(dot(columnOfInverse, rowOfA));
    // An equation of leverage 1 is met whatever it says, so nothing is gained without it.
    return redundancy.lte(NEGLIGIBLE) ? 0 : toDouble(residual) ** 2 / toDouble(redundancy);
  });
}

/** The rows of A⁺ = (AᵀA)⁻¹Aᵀ. They stay over common denominators, since reducing each entry would take most of the time. */
function pseudoinverseRows(slopes: Matrix, tolerances: Vector): (Scaled | undefined)[] {
  const count = tolerances.length;
  const all = overCommonDenominator(slopes.flat());
  const rowsOfA = tolerances.map((_, e) => slopes.map((__, k) => all.integers[k * count + e]));
  return inverseRows(multiplyTransposed(slopes, slopes), tolerances).map((row) => {
    if (!row) return undefined;
    const { integers, denominator } = overCommonDenominator(row);
    return {
      integers: rowsOfA.map((rowOfA) => integerDot(integers, rowOfA)),
      denominator: denominator * all.denominator,
    };
  });
}

const scaledDot = (a: Scaled, b: Scaled): Rational =>
  rational(integerDot(a.integers, b.integers), a.denominator * b.denominator);

function leastSquares(system: WeightedSystem, unknowns: readonly Entry[], tolerances: Vector): Fit {
  const rows = pseudoinverseRows(system.slopes, tolerances);
  const rightSide = overCommonDenominator(system.rightSide);
  const weightedTolerances = overCommonDenominator(system.weightedTolerances);
  const changes = rows.map((row) => (row ? scaledDot(row, rightSide) : ZERO));
  // A rounded inverse has an error of its own, which shows in an unknown that only exact equations determine.
  const bits = roundingBits(unknowns.length, tolerances);
  const leastSlack = bits ? rational(1n, 1n << BigInt(bits >> 2)) : ZERO;
  const entries = rows.map((row, k) => {
    if (!row) return undefined;
    const ofTable = scaledDot({ ...row, integers: row.integers.map(absolute) }, weightedTolerances);
    const slack = ofTable.lt(leastSlack) ? leastSlack : ofTable;
    return tidied({ ...unknowns[k], value: sumOfProducts([[unknowns[k].value], [changes[k]]]), slack });
  });
  const pseudoinverse = (): Matrix =>
    rows.map((row) => tolerances.map((_, e) => (row ? rational(row.integers[e], row.denominator) : ZERO)));
  return { entries, strain: () => fallWithoutEach(system, pseudoinverse(), changes) };
}

/** Solves exact equations by elimination, which is far quicker than least squares. Undefined if they have no solution. */
function eliminated({ slopes, rightSide }: WeightedSystem, unknowns: readonly Entry[]): Fit | undefined {
  const solutions = solveAffine(transpose(slopes), rightSide, unknowns.length);
  if (!solutions) return undefined;
  const entries = unknowns.map((unknown, k) => {
    const isDetermined = solutions.basis.every((direction) => isZero(direction[k]));
    return isDetermined ? { ...unknown, value: unknown.value.add(solutions.origin[k]), slack: ZERO } : undefined;
  });
  return { entries, strain: () => rightSide.map(() => 0) };
}

/** Solves for the unknown entries by least squares. No term of an equation may contain two of the unknowns. */
export function fit(equations: readonly Equation[], unknowns: readonly Entry[]): Fit {
  const tolerances = equations.map(toleranceOf);
  const system = weightedSystem(equations, unknowns, tolerances);
  const exact = tolerances.every(isZero) ? eliminated(system, unknowns) : undefined;
  return exact ?? leastSquares(system, unknowns, tolerances);
}

/** The same for a caller who needs every equation to hold. It is undefined if they are exact and have no solution. */
export function fitUnlessContradictory(equations: readonly Equation[], unknowns: readonly Entry[]): Fit | undefined {
  const tolerances = equations.map(toleranceOf);
  const system = weightedSystem(equations, unknowns, tolerances);
  return tolerances.every(isZero) ? eliminated(system, unknowns) : leastSquares(system, unknowns, tolerances);
}

/** Copies the data with its unknowns fitted to those of the equations that contain them; undefined if any stays open. */
export function withUnknownsSolved<T>(
  data: T,
  equations: readonly Equation[],
  unknowns: readonly Entry[],
): T | undefined {
  if (unknowns.length === 0) return data;
  const isUnknown = new Set(unknowns);
  const hasUnknown = ({ terms }: Equation): boolean =>
    terms.some(({ entries }) => entries.some((entry) => isUnknown.has(entry)));
  return withFitted(data, unknowns, fit(equations.filter(hasUnknown), unknowns));
}

/** Copies the data with the unknowns replaced by their fitted values. It is undefined if the fit leaves any open. */
export function withFitted<T>(data: T, unknowns: readonly Entry[], { entries }: Fit): T | undefined {
  if (entries.includes(undefined)) return undefined;
  return corrected(data, new Map(unknowns.map((unknown, k) => [unknown, entries[k] as Entry])));
}
