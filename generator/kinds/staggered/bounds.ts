// What a design must keep, whatever that costs in accuracy.

import { tabulate } from "../../exact/matrix.js";
import { inner, negated, product, transposed } from "../../float/dense.js";
import { modesAbove } from "../../float/misfit.js";
import { PORTABLE } from "../../float/portable.js";
import {
  beyondInRow,
  interiorFrequency,
  modifiedWaveNumber,
  type StaggeredDesign,
  scaledDerivative,
} from "./measure.js";

export const LEAST_STAGGERED_WEIGHT = 0.07;
/** The highest frequency that is aimed at, over the stencil's own. */
const AIMED_FREQUENCY = 1.035;
/** ‖D_c·u‖ is at least this share of the length of u's differences. Otherwise a rough mode at the end could have a low frequency. */
const LEAST_GAIN = 0.85;
/** The interior nodes that stand in for the rest of the grid. */
const TAIL = 16;

const clamped = (weight = 1): number => Math.max(LEAST_STAGGERED_WEIGHT / 4, weight);

/** ‖D_c·u‖² as a function of the design. */
function squaredImage(shape: StaggeredDesign, u: Float64Array): (design: StaggeredDesign) => number {
  const last = u[u.length - 1];
  const outside = tabulate(u.length + shape.stencil.length, (j) => beyondInRow(shape, j, (i) => u[i] ?? last));
  return ({ corner, centreNorm }) =>
    outside.reduce((total, x, j) => {
      const y = j < corner.length ? x + inner(corner[j], u) : x;
      return total + (y * y) / clamped(centreNorm[j]);
    }, 0);
}

/** The least ratio of the stencil's symbol to that of a plain difference. */
const stencilGain = (stencil: readonly number[]): number =>
  Math.min(
    1,
    ...tabulate(
      32,
      (k) => modifiedWaveNumber(stencil, ((k + 1) * Math.PI) / 32) / (2 * PORTABLE.sin(((k + 1) * Math.PI) / 64)),
    ),
  );

/** By how much a design breaks the bounds, as far as the modes show that break them at this one. */
export function excessNear(design: StaggeredDesign): (other: StaggeredDesign) => Float64Array {
  const { stencil, nodeNorm } = design;
  const [top, bottom] = [AIMED_FREQUENCY * interiorFrequency(stencil), LEAST_GAIN * Math.max(0, stencilGain(stencil))];
  const a = scaledDerivative(design, nodeNorm.length + TAIL, clamped(0));
  const roots = a[0].map((_, i) => Math.sqrt(clamped(nodeNorm[i])));
  const fast = modesAbove(product(transposed(a), a), top * top).map((v) =>
    Float64Array.of(...v.map((x, i) => x / roots[i]), 0),
  );
  const onSteps = a.map((row) => partialSums(row.map((x, i) => x * roots[i])));
  const slow = modesAbove(negated(product(transposed(onSteps), onSteps)), -bottom * bottom).map((v) =>
    partialSums(Float64Array.of(0, ...v)),
  );
  const [fastImages, slowImages] = [fast, slow].map((modes) => modes.map((u) => squaredImage(design, u)));
  return (other) =>
    Float64Array.from([
      ...fast.map(
        (u, k) =>
          Math.sqrt(fastImages[k](other) / u.reduce((total, x, i) => total + x * x * clamped(other.nodeNorm[i]), 0)) /
            top -
          1,
      ),
      ...slowImages.map((image) => bottom - Math.sqrt(image(other))),
      ...[...other.nodeNorm, ...other.centreNorm].map((weight) => 3 * (LEAST_STAGGERED_WEIGHT - weight)),
    ]);
}

function partialSums(values: Float64Array): Float64Array {
  const sums = values.slice();
  for (let i = 1; i < sums.length; i++) sums[i] += sums[i - 1];
  return sums;
}
