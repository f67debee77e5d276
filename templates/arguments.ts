// What every kernel checks before it writes anything.

/** One call with another kind of array would also slow the compiled kernel for good. */
export function checkArray(u: Float64Array, minPoints: number): void {
  if (!(u instanceof Float64Array) && Object.prototype.toString.call(u) !== "[object Float64Array]") {
    throw new TypeError("expected a Float64Array");
  }
  if (u.length < minPoints) throw new RangeError(`needs at least ${minPoints} points, got ${u.length}`);
}

export function checkSpacing(dx: number): void {
  if (!(Number.isFinite(dx) && dx > 0)) throw new RangeError(`dx must be positive and finite, got ${dx}`);
}

/** Checks the arguments of out = D·u. */
export function checkCall(u: Float64Array, out: Float64Array, dx: number, minPoints: number): void {
  checkArray(u, minPoints);
  checkArray(out, 0);
  if (out.length !== u.length) throw new RangeError(`u has ${u.length} points and out has ${out.length}`);
  if (Math.abs(u.byteOffset - out.byteOffset) < 8 * u.length && u.buffer === out.buffer) {
    throw new RangeError("u and out overlap");
  }
  checkSpacing(dx);
}
