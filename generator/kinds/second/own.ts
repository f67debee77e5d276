// Closes a second derivative of the user's own in the norm of a central closure: H·D₂ = −M + B·S, with their stencil inside.
// The norm and the stencil decide the highest degree on which the boundary rows can be exact. For that degree, corners
// of M with more and more rows are tried. Each must keep M ⪰ β·SᵀS on every grid, for a *borrowing constant* β > 0, since
// the penalty for a given boundary value is 1/β. Among those, corner.ts finds one of small error and spectral radius.

import { NoResultError, type Warn } from "../../errors.js";
import { definiteness } from "../../exact/definite.js";
import { shortened, toDouble } from "../../exact/double.js";
import { solve } from "../../exact/linear.js";
import {
  add,
  identity,
  type Matrix,
  matrix,
  multiply,
  multiplyTransposed,
  scale,
  subtract,
  type Vector,
} from "../../exact/matrix.js";
import { HALF, sign, ZERO } from "../../exact/rational.js";
import { logarithm } from "../../float/portable.js";
import { normCorner, rowsOfNorm } from "../../operator/banded.js";
import { firstPoints, type GridPoints, movedCells, pointAt, UNIFORM } from "../../operator/grid.js";
import type { Pair } from "../../operator/pair.js";
import { symbolPeak } from "../../operator/peak.js";
import { moment, reach, type Stencil, scaledStencil, slopeWeights } from "../../operator/stencil.js";
import { symbolOf } from "../../operator/symbol.js";
import { copiesFrom, windowMatrix, windowOf } from "../../operator/window.js";
import { otherPair } from "../../request/other-pair.js";
import type { Plan } from "../../request/plan.js";
import { USUAL_RESOLUTION } from "../../request/resolution.js";
import { semidefiniteFloor } from "../../search/floor.js";
import { monomials } from "../../search/monomials.js";
import { accurateCorner, energyBand, radiusOfSquare, secondFrom } from "./accuracy.js";
import { chooseSecondCorner, cornerMeasures, TRUNCATION_CAP, WAVE_CAP, type WaveTuning } from "./corner.js";
import type { SecondDerivative } from "./operator.js";
import { orderOfSecond } from "./stencil.js";

/** The boundary order of the pair, and the wavelengths that it was tuned for. */
type PairSetting = Pick<Plan, "boundaryOrder" | "resolution">;

/** What all corners of one request share. */
interface Closing {
  readonly pair: Pair;
  readonly stencil: Stencil;
  /** The row S. */
  readonly slope: Vector;
  /** The highest degree on which the boundary rows are exact. */
  readonly degree: number;
  readonly tuning: WaveTuning;
  /** An r×r matrix such that M is semidefinite on every grid if its corner exceeds it. */
  floorOf(r: number): Matrix;
}

/** A corner of M, with the figures that it is judged by. */
interface FoundCorner {
  readonly corner: Matrix;
  /** The spectral radius of H⁻¹M. */
  readonly radius: number;
  /** That radius over the one that is aimed at. It counts as 1 if it is less. */
  readonly stiffness: number;
  readonly logError: number;
  /** β, over the width of the first cell. */
  readonly borrowing: number;
}

// The numbers below are chosen, and follow from no formula.
/** The borrowing constant is this share of the largest that accuracy allows. More would cost error and spectral radius. */
const BORROWING_SHARE = 0.5;
/** It need not be more than this, and should not be less than that, times the width of the first cell. */
const AMPLE_BORROWING = 0.15;
const SCANT_BORROWING = 0.02;
/** While the spectral radius is above this many times the aim, the borrowing constant is divided by that. */
const TOLERATED_STIFFNESS = 1.05;
const BORROWING_DIVISOR = 2;
/** A spectral radius of so many times the aim is worth a warning. */
const NOTABLE_STIFFNESS = 1.25;
/** In the choice of S, a pair counts as having at least this boundary order, or that one if it is tuned for a band. */
const LEAST_ORDER = 2;
const LEAST_TUNED_ORDER = 3;
/** Several corners are sought, so each search stops when a step gains less than this. */
const ROUGH_MINIMUM = 0.1;
/** The rows beyond the fewest that are tried. */
const FURTHER_ROWS = [0, 1, 2, 4, 6, 8];
/** A change must lower the cost of a corner by this factor. */
const LEAST_GAIN = 1.25;
/** Once a corner is found, no wider one is tried that has more free parameters than this. */
const MOST_OPTIONAL_PARAMETERS = 100;
/** With more free parameters than this, only one borrowing constant is tried. */
const MOST_REPEATED_PARAMETERS = 150;

/** The floor for any number of rows. Differences serve if the symbol has no negative power, and else windows do. */
function floorsFor(band: Vector): Closing["floorOf"] {
  if (symbolOf(band).every((c) => sign(c) >= 0)) return (r) => semidefiniteFloor(band, r);
  const window = windowOf(band);
  if (!window) throw new NoResultError("its symbol comes too near zero without touching it; give fewer digits");
  const whole = windowMatrix(window);
  return (r) => copiesFrom(whole, r + 1 - band.length, r, r);
}

/**
 * Accuracy fixes what the corner's excess over the floor gives on polynomials. With X for that matrix on x, x², …, of
 * which only x has a slope at 0, no corner has a borrowing constant above 1/(X⁻¹)₀₀. Undefined if none has any.
 */
function largestBorrowing(excess: Matrix, degree: number, grid: GridPoints = UNIFORM): number | undefined {
  const polynomials = monomials(degree, firstPoints(grid, excess.length)).slice(1);
  const fixed = multiplyTransposed(multiply(polynomials, excess), polynomials);
  if (definiteness(fixed) !== "positive") return undefined;
  return 1 / toDouble(solve(fixed, identity(degree))[0][0]);
}

/** The best corner of r rows, with a borrowing constant of `ample` first cells at most. Undefined if there is none. */
function cornerOfWidth(
  { pair, stencil, slope, degree, tuning, floorOf }: Closing,
  r: number,
  ample: number,
): FoundCorner | undefined {
  const { grid } = pair;
  const norm = normCorner(pair.norm, r);
  const particular = accurateCorner(norm, stencil, degree, grid);
  const semidefinite = floorOf(r);
  const largest = particular && largestBorrowing(subtract(particular, semidefinite), degree, grid);
  if (!particular || !largest) return undefined;

  const firstCell = toDouble(pointAt(grid ?? UNIFORM, 1));
  const beta = shortened(Math.min(BORROWING_SHARE * largest, ample * firstCell), 2);
  const borrowed = matrix(r, r, (i, j) => beta.mul(slope[i] ?? ZERO).mul(slope[j] ?? ZERO));
  const corners = { particular, degree, norm, band: energyBand(stencil), floor: add(semidefinite, borrowed), grid };
  const corner = r > degree + 1 ? chooseSecondCorner(corners, tuning) : particular;
  if (!corner) return undefined;
  const { radius, logError } = cornerMeasures(corner, corners, tuning.resolution);
  const aim = Math.max(tuning.radius, tuning.allowance * tuning.enough);
  return { corner, radius, logError, stiffness: Math.max(1, radius / aim), borrowing: toDouble(beta) / firstCell };
}

/** The logarithm of the error, made worse by what shortens the time step: a large spectral radius, or the penalty of a small β. */
const costOf = ({ logError, stiffness, borrowing }: FoundCorner): number =>
  logError + logarithm(stiffness * stiffness * Math.max(1, SCANT_BORROWING / borrowing));

const isBetter = (rival: FoundCorner, best: FoundCorner): boolean =>
  logarithm(LEAST_GAIN) + costOf(rival) < costOf(best);

/** The best corner of r rows, for which borrowing is given up as long as that lowers the cost. */
function leastStiffOfWidth(closing: Closing, r: number, ample: number): FoundCorner | undefined {
  let best = cornerOfWidth(closing, r, ample);
  while (best && best.stiffness > TOLERATED_STIFFNESS) {
    const softer = cornerOfWidth(closing, r, best.borrowing / BORROWING_DIVISOR);
    if (!softer || !isBetter(softer, best)) break;
    best = softer;
  }
  return best;
}

/** The corner of least cost. Rows are added until they have twice failed to lower it. */
function bestOfWidths(closing: Closing): FoundCorner | undefined {
  const { pair, stencil, slope, degree } = closing;
  const fewest = Math.max(rowsOfNorm(pair.norm), reach(stencil) + movedCells(pair.grid ?? UNIFORM), slope.length);
  let best: FoundCorner | undefined;
  let failures = 0;
  for (const r of FURTHER_ROWS.map((further) => fewest + further)) {
    const parameters = ((r - degree) * (r - degree - 1)) / 2;
    if (best && (failures === 2 || parameters > MOST_OPTIONAL_PARAMETERS)) break;
    // A large corner is sought only once, with a borrowing constant that seldom costs spectral radius.
    if (parameters > MOST_REPEATED_PARAMETERS) {
      best = cornerOfWidth({ ...closing, tuning: { ...closing.tuning, isHurried: true } }, r, 2 * SCANT_BORROWING);
      continue;
    }
    const found = leastStiffOfWidth(closing, r, best ? Math.max(best.borrowing, SCANT_BORROWING) : AMPLE_BORROWING);
    if (found && (!best || isBetter(found, best))) best = found;
    else if (best) failures++;
  }
  return best;
}

/** The highest degree for which the norm admits a symmetric M. It does not depend on the number of rows. */
function highestDegree({ norm, grid }: Pair, stencil: Stencil): number {
  const isPossible = (degree: number): boolean => {
    const r = Math.max(norm.length, reach(stencil) + movedCells(grid ?? UNIFORM), degree + 1);
    return accurateCorner(normCorner(norm, r), stencil, degree, grid) !== undefined;
  };
  let degree = 1;
  while (degree <= orderOfSecond(stencil) && isPossible(degree + 1)) degree++;
  return degree;
}

/** The row S. A fitted stencil is far more accurate than its order, so S follows its reach and not that order. */
function slopeRow(pair: Pair, stencil: Stencil, degree: number, { boundaryOrder, resolution }: PairSetting): Vector {
  const orderOfPair = Math.max(boundaryOrder, resolution ? LEAST_TUNED_ORDER : LEAST_ORDER);
  const order = Math.max(degree, Math.min(reach(stencil), orderOfPair) + 1);
  return slopeWeights(firstPoints(pair.grid ?? UNIFORM, order + 1));
}

/** Says where the result falls short of the standard operators. `isHighest` is whether the norm allows no higher degree. */
function warnOfShortfalls(
  { degree, tuning }: Closing,
  found: FoundCorner,
  usualOrder: number,
  isHighest: boolean,
  warn: Warn,
): void {
  const reason = isHighest ? "that this norm allows with this stencil" : "for which a semidefinite M was found";
  if (degree - 1 < usualOrder)
    warn(`second: its boundary order was lowered from ${usualOrder} to ${degree - 1}, the highest ${reason}`);
  if (found.stiffness > NOTABLE_STIFFNESS)
    warn(
      `second: D₂ has ${(found.radius / tuning.enough).toFixed(1)} times the spectral radius of its stencil, which shortens an explicit time step`,
    );
}

/** D₂ with a stencil that gives exactly 2 for u = x². */
function closeConsistent(pair: Pair, stencil: Stencil, setting: PairSetting, warn: Warn): SecondDerivative {
  const { resolution } = setting;
  const floorOf = floorsFor(energyBand(stencil));
  // The standard stencil of order 2p has the boundary order p, on a norm that has it too.
  const usualOrder = Math.min(setting.boundaryOrder, orderOfSecond(stencil) / 2);
  const highest = highestDegree(pair, stencil);
  for (let degree = highest; degree >= 1; degree--) {
    const slope = slopeRow(pair, stencil, degree, setting);
    const tuning: WaveTuning = {
      resolution: resolution ?? USUAL_RESOLUTION,
      radius: resolution ? radiusOfSquare(pair) : 0,
      enough: toDouble(symbolPeak(energyBand(stencil))),
      allowance: resolution ? WAVE_CAP : TRUNCATION_CAP,
      errorDegree: slope.length,
      tolerance: ROUGH_MINIMUM,
    };
    const closing = { pair, stencil, slope, degree, tuning, floorOf };
    const found = bestOfWidths(closing);
    if (!found) continue;
    warnOfShortfalls(closing, found, usualOrder, degree === highest, warn);
    const norm = normCorner(pair.norm, found.corner.length);
    return secondFrom(found.corner, norm, { interior: stencil, boundaryDerivative: slope }, pair.norm.length);
  }
  throw new NoResultError(
    "no boundary rows with a semidefinite M were found on this norm",
    otherPair(pair.norm.length),
  );
}

/** D₂ with this stencil. A fitted stencil is a multiple of a consistent one, and gets the same multiple of its rows. */
export function closeSecond(pair: Pair, interior: Stencil, setting: PairSetting, warn: Warn): SecondDerivative {
  const factor = moment(interior, 2).mul(HALF);
  const { rows, boundaryDerivative } = closeConsistent(pair, scaledStencil(interior, factor.inverse()), setting, warn);
  return { interior, rows: scale(rows, factor), boundaryDerivative: boundaryDerivative.map((x) => x.mul(factor)) };
}
