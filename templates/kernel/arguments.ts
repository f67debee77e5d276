// What every kernel checks before it writes anything.
import type { Floats } from "./memory.js";

export type Kind = Float64ArrayConstructor | Float32ArrayConstructor;

/** One call with another kind of array would also slow the compiled kernel for good. */
export function checkArray(u: Floats, minPoints: number, kind: Kind = Float64Array): void {
  if (!(u instanceof kind) && Object.prototype.toString.call(u) !== `[object ${kind.name}]`) {
    throw new TypeError(`expected a ${kind.name}`);
  }
  if (u.length < minPoints) throw new RangeError(`needs at least ${minPoints} points, got ${u.length}`);
}

export function checkSpacing(dx: number): void {
  if (!(Number.isFinite(dx) && dx > 0)) throw new RangeError(`dx must be positive and finite, got ${dx}`);
}

/** Checks the arguments of out = D·u, where u has `excess` values more. */
export function checkCall(
  u: Floats,
  out: Floats,
  dx: number,
  minPoints: number,
  kind: Kind = Float64Array,
  excess = 0,
): void {
  checkArray(u, minPoints, kind);
  checkArray(out, 0, kind);
  if (out.length !== u.length - excess)
    throw new RangeError(
      `u has ${u.length} points and out has ${out.length}${excess ? `, but needs ${u.length - excess}` : ""}`,
    );
  const gap = out.byteOffset - u.byteOffset;
  if (gap < u.byteLength && -gap < out.byteLength && u.buffer === out.buffer) {
    throw new RangeError("u and out overlap");
  }
  checkSpacing(dx);
}
