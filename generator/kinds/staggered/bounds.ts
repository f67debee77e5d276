// The three bounds that the search for a staggered pair aims to keep, whatever they cost in accuracy. D_c is the derivative
// from the nodes to the centres, and Hₙ and H_c are the norms on them, in which the lengths ‖·‖ are taken.
//
//   1. ‖D_c·u‖ ≤ highest·‖u‖. No frequency is above `highest`, which sets the time step.
//   2. ‖D_c·u‖ ≥ leastGain·|Δu|, where |Δu| is the Euclidean length of the differences of neighbours. Otherwise a
//      sawtooth at the boundary could have a low frequency, and mix with the smooth modes.
//   3. No weight of Hₙ or H_c is below LEAST_STAGGERED_WEIGHT.
//
// It takes a design, which is a pair in floats, and gives its excess over each bound, for float/misfit.ts to penalise.
// The corner of a design is the top-left block of H_c·D_c, and a stencil's symbol is the κ̃ in
// D·e^(iκx) = i·κ̃·e^(iκx).

import { tabulate } from "../../exact/matrix.js";
import { type Dense, inner, negated, product, transposed } from "../../float/dense.js";
import { eigenvectorsAbove } from "../../float/jacobi.js";
import { PORTABLE } from "../../float/portable.js";
import { modifiedWaveNumber, type StaggeredDesign, scaledDerivative, stencilPartOfRow } from "./measure.js";

// The numbers below are chosen, and follow from no formula.
/** The usual `highest` in bound 1, over the stencil's own highest frequency. */
export const FREQUENCY_ALLOWANCE = 1.035;
/** `leastGain` in bound 2, over the stencil's own least gain. */
const GAIN_ALLOWANCE = 0.85;
export const LEAST_STAGGERED_WEIGHT = 0.07;
/** A weight's excess is WEIGHT_EMPHASIS·(LEAST_STAGGERED_WEIGHT − weight), to count beside those of bounds 1 and 2. */
const WEIGHT_EMPHASIS = 3;
/** A search may pass through weights that are not positive. In a length they count as this, so that it stays defined. */
const WEIGHT_CLAMP = LEAST_STAGGERED_WEIGHT / 4;
/** The interior nodes that stand in for the rest of the grid. */
const TAIL_NODES = 16;
/** The stencil's gain is sampled at so many equal steps in the wave number, up to π. */
const GAIN_SAMPLES = 32;

/** Weight k of a norm, which is 1 beyond those that it lists. */
const clampedWeight = (norm: Float64Array, k: number): number => Math.max(WEIGHT_CLAMP, norm[k] ?? 1);

/** The least ratio, from 0 to 1, of the stencil's symbol to 2·sin(κ/2), which is that of the difference Δ. */
function stencilGain(stencil: readonly number[]): number {
  // κ = 0 is left out, where the ratio is 0/0 and tends to 1.
  const ratios = tabulate(GAIN_SAMPLES, (k) => {
    const kappa = ((k + 1) * Math.PI) / GAIN_SAMPLES;
    return modifiedWaveNumber(stencil, kappa) / (2 * PORTABLE.sin(kappa / 2));
  });
  return Math.max(0, Math.min(1, ...ratios));
}

function partialSums(values: Float64Array): Float64Array {
  const sums = values.slice();
  for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
  return sums;
}

/** A function u on the first nodes, which keeps its last value on all further ones. */
interface Mode {
  readonly u: Float64Array;
  /** What the entries outside the corner give in each row of H_c·D_c·u. The search does not change those. */
  readonly stencilParts: readonly number[];
}

function modeOf(design: StaggeredDesign, u: Float64Array): Mode {
  const valueAt = (i: number): number => u[i] ?? u[u.length - 1];
  return { u, stencilParts: tabulate(u.length + design.stencil.length, (j) => stencilPartOfRow(design, j, valueAt)) };
}

/** ‖u‖², on the nodes that u lists. */
const squaredLength = ({ nodeNorm }: StaggeredDesign, { u }: Mode): number =>
  u.reduce((total, x, i) => total + x * x * clampedWeight(nodeNorm, i), 0);

/** ‖D_c·u‖² = Σ (H_c·D_c·u)ⱼ² / (H_c)ⱼⱼ. */
function squaredDerivative({ corner, centreNorm }: StaggeredDesign, { u, stencilParts }: Mode): number {
  let total = 0;
  for (let j = 0; j < stencilParts.length; j++) {
    const weighted = j < corner.length ? stencilParts[j] + inner(corner[j], u) : stencilParts[j];
    total += (weighted * weighted) / clampedWeight(centreNorm, j);
  }
  return total;
}

/** ‖D_c·u‖/‖u‖, which bound 1 limits. */
const frequencyOf = (design: StaggeredDesign, mode: Mode): number =>
  Math.sqrt(squaredDerivative(design, mode) / squaredLength(design, mode));

/** ‖D_c·u‖/|Δu|, which bound 2 limits, for a mode with |Δu| = 1. */
const gainOf = (design: StaggeredDesign, mode: Mode): number => Math.sqrt(squaredDerivative(design, mode));

/** MᵀM, whose eigenvalues are the stationary values of |M·v|²/|v|². */
const gramOfColumns = (m: Dense): Dense => product(transposed(m), m);

/**
 * The modes that break bound 1. `scaled` is A = H_c^(½)·D_c·Hₙ^(−½). With v = Hₙ^(½)·u, the frequency ‖D_c·u‖/‖u‖ is
 * |A·v|/|v|. So they come from the eigenvectors v of AᵀA whose eigenvalues are above highest².
 */
function tooFastModes(design: StaggeredDesign, scaled: Dense, highest: number): Mode[] {
  return eigenvectorsAbove(gramOfColumns(scaled), highest * highest).map((v) => {
    const u = v.map((x, i) => x / Math.sqrt(clampedWeight(design.nodeNorm, i)));
    // A mode keeps its last value, so a final 0 makes it vanish further in.
    return modeOf(design, Float64Array.of(...u, 0));
  });
}

/**
 * The matrix B with ‖D_c·u‖ = |B·Δu|. A row c of H_c^(½)·D_c sums to zero, so summing by parts gives
 * Σ cᵢ·uᵢ = −Σ (c₀ + … + cᵢ)·(uᵢ₊₁ − uᵢ). The rows of B are those partial sums.
 */
function derivativeOfDifferences(design: StaggeredDesign, scaled: Dense): Dense {
  const rootWeights = scaled[0].map((_, i) => Math.sqrt(clampedWeight(design.nodeNorm, i)));
  const rows = scaled.map((row) => row.map((x, i) => x * rootWeights[i]));
  return rows.map(partialSums);
}

/** The modes that break bound 2. Their differences Δu are the unit eigenvectors of BᵀB with eigenvalues below leastGain². */
function tooSlowModes(design: StaggeredDesign, scaled: Dense, leastGain: number): Mode[] {
  const gram = gramOfColumns(derivativeOfDifferences(design, scaled));
  // The eigenvalues of BᵀB below a bound are those of −BᵀB above minus that bound.
  const differences = eigenvectorsAbove(negated(gram), -leastGain * leastGain);
  return differences.map((steps) => modeOf(design, partialSums(Float64Array.of(0, ...steps))));
}

/**
 * A function that gives the excess of designs near this one: an entry for each mode that breaks bound 1 or 2 here, and one
 * for each weight. An entry is positive where its bound is broken. The modes are found once, since to first order an
 * eigenvalue changes as the Rayleigh quotient of its frozen eigenvector does.
 */
export function excessNear(design: StaggeredDesign, highest: number): (nearby: StaggeredDesign) => Float64Array {
  const leastGain = GAIN_ALLOWANCE * stencilGain(design.stencil);
  const scaled = scaledDerivative(design, design.nodeNorm.length + TAIL_NODES, WEIGHT_CLAMP);
  const fastModes = tooFastModes(design, scaled, highest);
  const slowModes = tooSlowModes(design, scaled, leastGain);
  return (nearby) => {
    const tooFast = fastModes.map((mode) => frequencyOf(nearby, mode) / highest - 1);
    const tooSlow = slowModes.map((mode) => leastGain - gainOf(nearby, mode));
    const weights = [...nearby.nodeNorm, ...nearby.centreNorm];
    const tooLight = weights.map((weight) => WEIGHT_EMPHASIS * (LEAST_STAGGERED_WEIGHT - weight));
    return Float64Array.from([...tooFast, ...tooSlow, ...tooLight]);
  };
}
