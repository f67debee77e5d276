// The grid on which an equation file is run, and the memory of its arrays. An array has one value for each point, with
// the last axis fastest. All arrays of a mesh lie in one WebAssembly memory, where the compiled loops can reach them.

import { allocate, createArena, PAGE } from "../../../templates/kernel/memory.js";
import { pointsOn, weightsOn } from "../../../templates/kernel/points.js";
import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import type { Scheme } from "../../kernel/lower.js";
import type { Constants, EquationSystem } from "../../model/equation.js";

/** The grid of an equation file, and room for arrays on it. */
export interface Mesh {
  /** The number of points along each axis. */
  readonly shape: readonly number[];
  /** The interior spacing of each axis. */
  readonly dx: readonly number[];
  /** The coordinates of the points along each axis. */
  readonly x: readonly Float64Array[];
  /** The diagonal of H along each axis. */
  readonly weights: readonly Float64Array[];
  /** The number of points in the whole grid. */
  readonly points: number;
  /** The values of the file's parameters. */
  readonly parameters: readonly number[];
  /** Allocates so many more arrays of zeros. */
  readonly arrays: (count: number) => Float64Array[];
}

/** The bytes that let an array start on a page of its own. */
const PADDING = 8192;
/** So many such paddings are kept for the temporaries. The number is a margin, and follows from no formula. */
const SCRATCH_PADDINGS = 16;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

/** The memory for so many arrays, and so many values of temporaries. */
export const meshBytes = (shape: readonly number[], arrays: number, scratch: number): number =>
  arrays * (BYTES * shape.reduce((a, b) => a * b, 1) + PADDING) + BYTES * scratch + SCRATCH_PADDINGS * PADDING;

/** Makes the mesh with `shape` points, and reserves memory for `room.arrays` arrays and `room.scratch` temporary values. */
export function meshOf(
  { periodic }: EquationSystem,
  scheme: Scheme,
  { domain, parameters }: Constants,
  shape: readonly number[],
  room: { readonly arrays: number; readonly scratch: number },
): Mesh {
  const axes = shape.map((n, axis) => {
    const [a, b] = domain[axis];
    if (periodic[axis]) {
      const dx = (b - a) / n;
      return { dx, x: new Float64Array(n).map((_, j) => a + j * dx), weights: new Float64Array(n).fill(dx) };
    }
    // Every field of an equation file lives on the nodes, which are the scheme's first lattice.
    const { x, dx } = pointsOn(scheme.lattices[0].points, scheme.lattices[0].shift, scheme.minPoints, n, a, b);
    const first = scheme.lattices[0].weights;
    const weights = weightsOn(first, scheme.minPoints, n, dx);
    return { x, dx, weights: weights.fill((scheme.interiorWeight ?? 1) * dx, first.length, -first.length) };
  });
  const points = shape.reduce((a, b) => a * b, 1);
  const bytes = meshBytes(shape, room.arrays, room.scratch);
  const arena = createArena(Math.ceil(bytes / PAGE));
  if (!arena)
    throw new InputError(
      `cells: ${shape.join("×")} points need ${(bytes / 2 ** 30).toFixed(1)} GB, and one run has 4 at most; use fewer, or the generated C`,
    );
  return {
    shape,
    dx: axes.map(({ dx }) => dx),
    x: axes.map(({ x }) => x),
    weights: axes.map(({ weights }) => weights),
    points,
    parameters,
    arrays: (count) => tabulate(count, () => allocate<Float64Array>(Float64Array, points, () => arena)),
  };
}

/** The distance in an array between neighbours along an axis. */
export const strideOf = (shape: readonly number[], axis: number): number =>
  shape.slice(axis + 1).reduce((a, b) => a * b, 1);

/** The product of one factor for each axis, at every point. */
export const outerProduct = (factors: readonly Float64Array[]): Float64Array =>
  factors.reduce((outer, inner) => {
    const product = new Float64Array(outer.length * inner.length);
    for (let i = 0; i < outer.length; i++)
      for (let j = 0; j < inner.length; j++) product[i * inner.length + j] = outer[i] * inner[j];
    return product;
  });

/** Σ w·term(i), in the norm's quadrature. */
export function quadrature({ weights, points }: Mesh, term: (i: number) => number): number {
  // The weight of a point is that along the last axis, times the product of those along the others.
  const inner = weights[weights.length - 1];
  const outer = outerProduct([Float64Array.of(1), ...weights.slice(0, -1)]);
  let total = 0;
  for (let row = 0, i = 0; i < points; row++) {
    let sum = 0;
    for (let j = 0; j < inner.length; j++) sum += inner[j] * term(i++);
    total += outer[row] * sum;
  }
  return total;
}

/** The largest magnitude, or NaN. */
export function peakOf(values: Float64Array): number {
  let peak = 0;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, Math.abs(values[i]));
  return peak;
}

/** A source of pseudo-random numbers from −1 to 1, by Park and Miller's generator. Its fixed seed makes runs repeatable. */
export function roughSource(): () => number {
  let seed = 20_240_229;
  return () => {
    seed = (seed * 48271) % 2_147_483_647;
    return seed / 1_073_741_823.5 - 1;
  };
}
