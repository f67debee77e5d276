// Runs a kernel along one axis of an array. The array is `lines` blocks of n points, each of `step` values side by side.
import { checkCall, type Kind } from "./arguments.js";
import { arenaOf, type Compiled, type Divide, type Floats } from "./memory.js";
import { cut, FEWEST_PER_THREAD, type Program } from "./simd.js";

/** The boundary rows whose first values are at from … to − 1. `step` leads inward, and `span` round to the other end. */
type Edge<A> = (
  u: A,
  v: A,
  out: A,
  from: number,
  to: number,
  step: number,
  span: number,
  scale: number,
  beta: number,
) => void;

export interface Kernel<A> {
  /** Of the same in WebAssembly. */
  readonly name: string;
  readonly kind: Kind;
  /** Of the spacing that it is divided by. */
  readonly power: number;
  readonly minPoints: number;
  /** How many boundary rows each end has. */
  readonly rows: readonly [number, number];
  readonly left: Edge<A>;
  readonly interior: (u: A, v: A, out: A, from: number, to: number, step: number, scale: number, beta: number) => void;
  readonly right: Edge<A>;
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
function stepOf(length: number, shape: readonly number[], axis: number): number {
  if (!Array.isArray(shape)) throw new TypeError("shape must be a list of sizes, like [nz, ny, nx]");
  if (!Number.isInteger(axis) || axis < 0 || axis >= shape.length)
    throw new RangeError(`axis must be from 0 to ${shape.length - 1}, got ${axis}`);
  let step = 1;
  let total = 1;
  for (let k = 0; k < shape.length; k++) {
    const size: number = shape[k]!;
    total *= Number.isInteger(size) && size >= 0 ? size : Number.NaN;
    if (k > axis) step *= size;
  }
  if (total !== length) throw new RangeError(`the shape [${shape.join(", ")}] does not fit an array of ${length}`);
  return step;
}

/** Threads take whole lines if there are enough, and otherwise a share of each. */
const divide: Divide = (args, threads) => {
  const [u = 0, v = 0, out = 0, lines = 0, step = 0, span = 0, , width = 0, from = 0, to = 0, scale = 0, beta = 0] =
    args;
  const shares = Math.max(1, Math.min(threads, Math.floor((lines * width * span) / step / FEWEST_PER_THREAD)));
  const jobs: number[][] = [];
  for (let k = 0; k < shares; k++) {
    if (lines >= 8 * shares || lines % shares === 0) {
      const first = Math.floor((lines * k) / shares);
      const skipped = first * span;
      const count = Math.floor((lines * (k + 1)) / shares) - first;
      jobs.push([u + skipped, v + skipped, out + skipped, count, step, span, 0, width, from, to, scale, beta]);
    } else {
      const edges = [cut(width, k, shares), cut(width, k + 1, shares)];
      const inside = [from + cut(to - from, k, shares), from + cut(to - from, k + 1, shares)];
      jobs.push([u, v, out, lines, step, span, ...edges, ...inside, scale, beta]);
    }
  }
  return jobs;
};

export function sweep<A extends Floats>(find: Program, kernel: Kernel<A>): Sweep<A> {
  const { name, kind, power, minPoints, rows, left, interior, right } = kernel;
  const size = kind.BYTES_PER_ELEMENT;
  const inPlace = new WeakMap<ArrayBufferLike, Compiled>();

  const bind = (buffer: ArrayBufferLike): Compiled | undefined => {
    const arena = arenaOf(buffer);
    const compiled = arena && find(name, arena, divide);
    if (compiled) inPlace.set(buffer, compiled);
    return compiled;
  };

  return (u, v, out, dx, alpha, beta, shape, axis) => {
    checkCall(u, out, dx, 0, kind);
    if (v !== u) checkCall(v, out, dx, 0, kind);
    if (!Number.isFinite(alpha) || !Number.isFinite(beta))
      throw new RangeError(`alpha and beta must be finite, got ${alpha} and ${beta}`);
    const step = shape === null ? 1 : stepOf(u.length, shape, axis);
    const n = shape === null ? u.length : shape[axis]!;
    if (n < minPoints) throw new RangeError(`needs at least ${minPoints} points, got ${n}`);
    if (u.length === 0) return;
    const span = n * step;
    const from = rows[0] * step;
    const to = span - rows[1] * step;
    const exact = power < 0 ? alpha * dx : alpha / (power === 1 ? dx : dx * dx);
    const scale = size === 4 ? Math.fround(exact) : exact;
    const weight = size === 4 ? Math.fround(beta) : beta;
    const { buffer } = out;
    const compiled = buffer === u.buffer && buffer === v.buffer ? (inPlace.get(buffer) ?? bind(buffer)) : undefined;
    if (compiled)
      return compiled(
        u.byteOffset,
        v.byteOffset,
        out.byteOffset,
        u.length / span,
        size * step,
        size * span,
        0,
        step,
        from,
        to,
        scale,
        weight,
      );
    for (let at = 0; at < u.length; at += span) {
      left(u, v, out, at, at + step, step, span, scale, weight);
      interior(u, v, out, at + from, at + to, step, scale, weight);
      right(u, v, out, at + span - step, at + span, -step, -span, scale, weight);
    }
  };
}
