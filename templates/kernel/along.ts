// Checks a call of a kernel along one axis of an array, and runs it on the fastest path.
import { checkArray, checkCall, type Kind } from "./arguments.js";
import type { Divide, Floats } from "./memory.js";
import { boundTo, FEWEST_PER_THREAD, type Program } from "./simd.js";

export interface Kernel<A> {
  /** Of the same routine in WebAssembly. */
  readonly name: string;
  readonly kind: Kind;
  /** Of the spacing that it is divided by. */
  readonly power: number;
  readonly minPoints: number;
  /** How many more points than the grid has nodes u and out have. A shape counts the nodes. */
  readonly extra?: readonly [number, number];
  /** The output is `lines` blocks of n points, each of `width` values side by side. */
  readonly plain: (
    u: A,
    v: A,
    out: A,
    lines: number,
    n: number,
    width: number,
    adding: number,
    share: number,
    shares: number,
    scale: number,
    beta: number,
  ) => void;
}

/** out = α·D(u, v) + β·out. Without a shape the arrays are one line. */
export type Sweep<A> = (
  u: A,
  v: A,
  out: A,
  dx: number,
  alpha: number,
  beta: number,
  shape: readonly number[] | null,
  axis: number,
) => void;

/** The number of values from one point of the axis to the next. */
export function stepOf(length: number, shape: readonly number[], axis: number, extra: number): number {
  if (!Array.isArray(shape)) throw new TypeError("shape must be a list of sizes, like [nz, ny, nx]");
  if (!Number.isInteger(axis) || axis < 0 || axis >= shape.length)
    throw new RangeError(`axis must be from 0 to ${shape.length - 1}, got ${axis}`);
  let step = 1;
  let total = 1;
  for (let k = 0; k < shape.length; k++) {
    const size: number = shape[k]!;
    total *= Number.isInteger(size) && size >= 0 ? size + (k === axis ? extra : 0) : Number.NaN;
    if (k > axis) step *= size;
  }
  if (total !== length) throw new RangeError(`the shape [${shape.join(", ")}] does not fit an array of ${length}`);
  return step;
}

const divide: Divide = (args, threads) => {
  const [, , , lines = 0, n = 0, width = 0] = args;
  const shares = Math.max(1, Math.min(threads, Math.floor((lines * n * width) / FEWEST_PER_THREAD)));
  return Array.from({ length: shares }, (_, share) => [...args.slice(0, 7), share, shares, ...args.slice(9)]);
};

export function checked<A extends Floats>(simd: Program, kernel: Kernel<A>): Sweep<A> {
  const { name, kind, power, minPoints, plain } = kernel;
  const [uExtra, outExtra] = kernel.extra ?? [0, 0];
  const size = kind.BYTES_PER_ELEMENT;
  const inPlace = boundTo(simd, name, divide);

  return (u, v, out, dx, alpha, beta, shape, axis) => {
    checkArray(u, 0, kind);
    const step = shape === null ? 1 : stepOf(u.length, shape, axis, uExtra);
    const n = shape === null ? u.length - uExtra : shape[axis]!;
    const values = n + uExtra > 0 ? u.length / (n + uExtra) : 0;
    checkCall(u, out, dx, 0, kind, values * (uExtra - outExtra));
    if (v !== u) checkCall(v, out, dx, 0, kind);
    if (!Number.isFinite(alpha) || !Number.isFinite(beta))
      throw new RangeError(`alpha and beta must be finite, got ${alpha} and ${beta}`);
    if (n < minPoints) throw new RangeError(`needs at least ${minPoints} points, got ${n}`);
    if (u.length === 0) return;
    const [lines, count] = [values / step, n + outExtra];
    const exact = power < 0 ? alpha * dx : alpha / (power === 1 ? dx : dx * dx);
    const scale = size === 4 ? Math.fround(exact) : exact;
    const weight = size === 4 ? Math.fround(beta) : beta;
    const { buffer } = out;
    const adding = weight === 0 ? 0 : 1;
    const compiled = buffer === u.buffer && buffer === v.buffer ? inPlace(buffer) : undefined;
    if (compiled) compiled(u.byteOffset, v.byteOffset, out.byteOffset, lines, count, step, adding, 0, 1, scale, weight);
    else plain(u, v, out, lines, count, step, adding, 0, 1, scale, weight);
  };
}
