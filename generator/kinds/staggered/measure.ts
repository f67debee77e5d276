// Measures a staggered pair in floats: its highest frequency, which sets the time step, and the error that it gives a
// wave e^(iκx) at unit spacing. The search minimises that error, and `derive` prints it. The model is the wave system
//
//     u_t + Dₙ·v = 0 at the nodes x = 0, 1, 2, …,   v_t + D_c·u = 0 at the centres x = ½, 3/2, ….
//
// If `centres` is "ends", x = 0 is a centre too: `endCount` is then 1, and otherwise 0. Hₙ and H_c are the diagonal
// norms of the two grids. The row P₀ gives v(0) from the centres, and Hₙ·Dₙ + (H_c·D_c)ᵀ = −e₀·P₀ at the left end. The
// flux through that end is v(0).

import { floatVector, toDouble } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { addScaled, type Dense, dense, inner, largestEigenvalue, product, transposed } from "../../float/dense.js";
import { PORTABLE } from "../../float/portable.js";
import { coordinate, meanSpacing } from "../../operator/grid.js";
import type { ErrorAt } from "../../operator/measure/dispersion.js";
import {
  type Centres,
  centreGridOf,
  consistentStaggered,
  endCount,
  mapStaggered,
  nodeGridOf,
  type Staggered,
  type StaggeredPoints,
  staggeredEntry,
  stencilOffset,
} from "./pair.js";

/** The first nodes and centres in floats. Unit steps follow the last of each. */
export interface FloatPoints {
  readonly centres: Centres;
  readonly nodeGrid: Float64Array;
  readonly centreGrid: Float64Array;
}

export const floatPoints = (points: StaggeredPoints): FloatPoints => ({
  centres: points.centres,
  nodeGrid: floatVector(nodeGridOf(points)),
  centreGrid: floatVector(centreGridOf(points)),
});

/** A consistent stencil, and the slope by which the user's is a multiple of it. */
export interface FloatStencil {
  readonly stencil: readonly number[];
  readonly slope: number;
}

export const floatStencil = ({ stencil, slope }: Pick<Staggered, "stencil" | "slope">): FloatStencil => ({
  stencil: stencil.map(toDouble),
  slope: slope ? toDouble(slope) : 1,
});

/** A pair in floats, divided by its slope, as the search varies it. Dₙ follows from it by summation by parts. */
export interface StaggeredDesign extends FloatPoints, FloatStencil {
  /** The first weights of Hₙ and of H_c. The others are 1. */
  readonly nodeNorm: Float64Array;
  readonly centreNorm: Float64Array;
  /** H_c·D_c on those centres and nodes. Elsewhere it is the stencil. */
  readonly corner: Dense;
}

/** The cells that a wave is taken to cross. */
export const CELLS_CROSSED = 80;
/** The points per wavelength at which errors are reported. */
export const SHOWN_RESOLUTIONS = [4, 6, 8, 12, 16, 24];
/** The stencil's symbol is sampled at the ends of so many equal steps from 0 to π. */
const SYMBOL_STEPS = 64;
/** The interior nodes that stand in for the rest of a long grid. */
const TAIL_NODES = 40;

/** An exact pair as a design, whose corner is large enough for all its boundary rows and weights. */
export function staggeredDesign(pair: Staggered): StaggeredDesign {
  const consistent = consistentStaggered(pair);
  const floats = mapStaggered(consistent, (row) => row.map(toDouble));
  const r = Math.max(pair.nodeNorm.length, pair.toNodes.length, pair.centreNorm.length, pair.toCentres.length);
  const nodeNorm = Float64Array.from({ length: r }, (_, i) => floats.nodeNorm[i] ?? 1);
  // The corner has r nodes, the r centres that follow them, and the centre at x = 0 if there is one.
  const centreNorm = Float64Array.from({ length: r + endCount(pair) }, (_, j) => floats.centreNorm[j] ?? 1);
  const corner = dense(
    centreNorm.length,
    r,
    (j, i) => centreNorm[j] * (staggeredEntry(floats, "toCentres", j, i) ?? 0),
  );
  return { ...floatPoints(pair), ...floatStencil({ ...consistent, slope: pair.slope }), nodeNorm, centreNorm, corner };
}

/** H_c·D_c at centre j and node i. */
const weightedEntry = (design: StaggeredDesign, j: number, i: number): number =>
  design.corner[j]?.[i] ?? design.stencil[i - j - stencilOffset(design, "toCentres")] ?? 0;

/** What the entries outside the corner give in row j of H_c·D_c·u. */
export function stencilPartOfRow(design: StaggeredDesign, j: number, u: (i: number) => number): number {
  const { stencil, corner, nodeNorm } = design;
  const firstNode = j + stencilOffset(design, "toCentres");
  let total = 0;
  for (let k = 0; k < stencil.length; k++) {
    const isInCorner = j < corner.length && firstNode + k < nodeNorm.length;
    if (!isInCorner) total += stencil[k] * u(firstNode + k);
  }
  return total;
}

/**
 * The κ̃ for which the stencil takes e^(iκx) to i·κ̃·e^(iκx): κ̃ = Σ cₖ·sin(κ·shiftₖ), as it is antisymmetric. An exact
 * derivative has κ̃ = κ.
 */
export function modifiedWaveNumber(stencil: readonly number[], kappa: number): number {
  const middle = (stencil.length - 1) / 2;
  return stencil.reduce((total, c, k) => total + c * PORTABLE.sin(kappa * (k - middle)), 0);
}

/** The highest frequency without boundaries, which is the largest |κ̃|. */
export function interiorFrequency(stencil: readonly number[]): number {
  const samples = tabulate(SYMBOL_STEPS + 1, (k) =>
    Math.abs(modifiedWaveNumber(stencil, (k * Math.PI) / SYMBOL_STEPS)),
  );
  return Math.max(...samples);
}

/**
 * H_c^(½)·D_c·Hₙ^(−½) on the first nodes of a half line. Its singular values are the frequencies with no flux through the
 * end. A weight that a search has made too small counts as `leastWeight`.
 */
export function scaledDerivative(design: StaggeredDesign, nodes: number, leastWeight = 0): Dense {
  const weight = (norm: Float64Array, k: number): number => Math.max(leastWeight, norm[k] ?? 1);
  // The further rows take in every centre whose stencil reads one of these nodes.
  return dense(
    nodes + design.stencil.length,
    nodes,
    (j, i) => weightedEntry(design, j, i) / Math.sqrt(weight(design.centreNorm, j) * weight(design.nodeNorm, i)),
  );
}

/** The highest frequency with no flux through the ends, on a long grid. */
export function highestFrequency(design: StaggeredDesign): number {
  // The largest singular value of A is the root of the largest eigenvalue of AᵀA. Cutting off the grid lowers it a
  // little, so the stencil's own is a lower bound.
  const a = scaledDerivative(design, design.nodeNorm.length + TAIL_NODES);
  return Math.max(interiorFrequency(design.stencil), Math.sqrt(largestEigenvalue(product(transposed(a), a))));
}

/** h times the highest frequency of the pair itself, which has the slope as a factor. */
export const staggeredStiffness = (design: StaggeredDesign): number => design.slope * highestFrequency(design);

/** The stencil's own error. The phase drifts by |κ̃ − κ| in each cell, and a ramp's root mean square is 1/√3 of its height. */
export const driftError = ({ stencil, slope }: FloatStencil, kappa: number): number =>
  (Math.abs(slope * modifiedWaveNumber(stencil, kappa) - kappa) * CELLS_CROSSED) / Math.sqrt(3);

interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** e^(iκx) at these points. */
const waveOn = (points: readonly number[], kappa: number): ComplexVector => ({
  re: Float64Array.from(points, (x) => PORTABLE.cos(kappa * x)),
  im: Float64Array.from(points, (x) => PORTABLE.sin(kappa * x)),
});

/**
 * A function from a design to the residuals ρ = H·(D·e^(iκx) − i·κ̃·e^(iκx)) in the boundary rows of Dₙ and of D_c.
 * They are taken against κ̃, so that the stencil's own error does not count. The terms that do not depend on the corner
 * or the weights are computed once, from `template`, which is any design of the same stencil, points and sizes. Each call
 * overwrites the result of the one before it.
 */
function residualsOnWave(
  template: StaggeredDesign,
  kappa: number,
  onNodes: ComplexVector,
  onCentres: ComplexVector,
): (design: StaggeredDesign) => { atNodes: ComplexVector; atCentres: ComplexVector } {
  const m = template.centreNorm.length;
  const modified = modifiedWaveNumber(template.stencil, kappa);
  // The part of H_c·D_c·u from the columns to the right of the corner.
  const fixedAtCentres = (u: Float64Array): Float64Array =>
    template.centreNorm.map((_, j) => stencilPartOfRow(template, j, (i) => u[i]));
  // The part of Hₙ·Dₙ·v = −(H_c·D_c)ᵀ·v − e₀·P₀·v from the rows j ≥ m below the corner, with the exact v(0) for P₀·v.
  const fixedAtNodes = (v: Float64Array, boundaryValue: number): Float64Array =>
    template.nodeNorm.map((_, i) => {
      let total = i === 0 ? -boundaryValue : 0;
      for (let j = m; j < v.length; j++) total -= v[j] * weightedEntry(template, j, i);
      return total;
    });
  const knownAtCentres = { re: fixedAtCentres(onNodes.re), im: fixedAtCentres(onNodes.im) };
  // At x = 0 the wave is e^(iκ·0) = 1, whose real part is 1 and imaginary part 0.
  const knownAtNodes = { re: fixedAtNodes(onCentres.re, 1), im: fixedAtNodes(onCentres.im, 0) };
  // Subtracts H·i·κ̃·wave, where i·(re + i·im) = −im + i·re.
  const subtractExact = (residual: ComplexVector, weights: Float64Array, wave: ComplexVector): void => {
    for (let k = 0; k < weights.length; k++) {
      residual.re[k] += modified * weights[k] * wave.im[k];
      residual.im[k] -= modified * weights[k] * wave.re[k];
    }
  };
  const atNodes = { re: knownAtNodes.re.slice(), im: knownAtNodes.im.slice() };
  const atCentres = { re: new Float64Array(m), im: new Float64Array(m) };
  const residuals = { atNodes, atCentres };
  return ({ corner, nodeNorm, centreNorm }) => {
    atNodes.re.set(knownAtNodes.re);
    atNodes.im.set(knownAtNodes.im);
    // Row j of the corner acts on the nodes in H_c·D_c, and is minus column j of Hₙ·Dₙ.
    for (let j = 0; j < m; j++) {
      atCentres.re[j] = knownAtCentres.re[j] + inner(corner[j], onNodes.re);
      atCentres.im[j] = knownAtCentres.im[j] + inner(corner[j], onNodes.im);
      addScaled(atNodes.re, -onCentres.re[j], corner[j]);
      addScaled(atNodes.im, -onCentres.im[j], corner[j]);
    }
    subtractExact(atNodes, nodeNorm, onNodes);
    subtractExact(atCentres, centreNorm, onCentres);
    return residuals;
  };
}

/** `closureError` gives the real and the imaginary part of two amplitudes for each boundary row. */
export const ERRORS_PER_ROW = 4;

/**
 * To first order, the error that the closure adds to the wave u = v = e^(iκx), for designs with the stencil, the points and the
 * sizes of `template`. The residual ρ of a row at x is a point source in the wave system, whose waves (u + v)/2 and
 * (u − v)/2 run forward and backward. Up to a common sign, their amplitudes jump there by ρ·e^(−iκx)/2 and
 * ±ρ·e^(iκx)/2, with + for a centre and − for a node. The result lists the sums of the jumps up to each row, from the
 * boundary inwards, weighted so that its Euclidean length estimates the root mean square error.
 */
export function closureError(template: StaggeredDesign, kappa: number): (design: StaggeredDesign) => Float64Array {
  const r = template.nodeNorm.length;
  const m = template.centreNorm.length;
  const reach = template.stencil.length / 2;
  const nodes = tabulate(r + reach, (i) => coordinate(template.nodeGrid, i));
  const centres = tabulate(m + reach, (j) => coordinate(template.centreGrid, j));
  const onNodes = waveOn(nodes, kappa);
  const onCentres = waveOn(centres, kappa);
  const residualsOf = residualsOnWave(template, kappa, onNodes, onCentres);
  const rows = [
    ...tabulate(r, (index) => ({ isCentre: false, index, x: nodes[index] })),
    ...tabulate(m, (index) => ({ isCentre: true, index, x: centres[index] })),
  ].sort((a, b) => a.x - b.x);
  // The last sums hold on the whole grid, and have the weight 1. Each earlier one holds only up to the next row, and
  // counts in the mean square as if it filled 2 of the cells. That 2 is a choice.
  const localWeight = Math.sqrt(2 / CELLS_CROSSED);
  return (design) => {
    const { atNodes, atCentres } = residualsOf(design);
    const errors = new Float64Array(ERRORS_PER_ROW * rows.length);
    let forwardRe = 0;
    let forwardIm = 0;
    let backwardRe = 0;
    let backwardIm = 0;
    for (let row = 0; row < rows.length; row++) {
      const { isCentre, index } = rows[row];
      const residual = isCentre ? atCentres : atNodes;
      const wave = isCentre ? onCentres : onNodes;
      const sign = isCentre ? 1 : -1;
      const re = residual.re[index];
      const im = residual.im[index];
      const cos = wave.re[index];
      const sin = wave.im[index];
      // These add ρ·e^(−iκx) and ±ρ·e^(iκx), with ρ = re + i·im.
      forwardRe += re * cos + im * sin;
      forwardIm += im * cos - re * sin;
      backwardRe += sign * (re * cos - im * sin);
      backwardIm += sign * (im * cos + re * sin);
      const weight = row === rows.length - 1 ? 1 : localWeight;
      const place = ERRORS_PER_ROW * row;
      errors[place] = (forwardRe / 2) * weight;
      errors[place + 1] = (forwardIm / 2) * weight;
      errors[place + 2] = (backwardRe / 2) * weight;
      errors[place + 3] = (backwardIm / 2) * weight;
    }
    return errors;
  };
}

/**
 * The κ of a wave with so many points per wavelength. Those count in the mean spacing of the cells that it crosses, so
 * that moved points gain nothing by being more.
 */
export const waveNumberOn = ({ nodeGrid }: FloatPoints, pointsPerWavelength: number): number =>
  (2 * Math.PI) / (pointsPerWavelength * meanSpacing(nodeGrid, CELLS_CROSSED + 1));

/** The error that the closure adds, beside the stencil's own, on waves with these points per wavelength. */
export function staggeredErrors(pair: Staggered, resolutions: readonly number[] = SHOWN_RESOLUTIONS): ErrorAt[] {
  const design = staggeredDesign(pair);
  return resolutions.map((pointsPerWavelength) => {
    const kappa = waveNumberOn(design, pointsPerWavelength);
    const errors = closureError(design, kappa)(design);
    return {
      pointsPerWavelength,
      closure: Math.sqrt(inner(errors, errors)),
      stencil: driftError(design, kappa),
    };
  });
}
