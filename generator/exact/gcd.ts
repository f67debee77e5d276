export const absolute = (n: bigint): bigint => (n < 0n ? -n : n);

const SMALL = 2n ** 50n;

/** At least the number of bits of n > 0, and at most 4 more. */
function bitsOf(n: bigint): number {
  const near = Number(n);
  return near < 1e300 ? Math.floor(Math.log2(near)) + 2 : 4 * n.toString(16).length;
}

/** Lehmer's method (Knuth, algorithm 4.5.2 L): the leading bits, in doubles, decide many of Euclid's steps at once. */
export function gcd(first: bigint, second: bigint): bigint {
  let u = absolute(first);
  let v = absolute(second);
  if (u < v) [u, v] = [v, u];
  while (v >= SMALL) {
    const shift = BigInt(Math.max(0, bitsOf(u) - 51));
    let x = Number(u >> shift);
    let y = Number(v >> shift);
    let [a, b, c, d] = [1, 0, 0, 1];
    while (y + c !== 0 && y + d !== 0) {
      const q = Math.floor((x + a) / (y + c));
      if (q !== Math.floor((x + b) / (y + d))) break;
      const nextC = a - q * c;
      const nextD = b - q * d;
      const nextY = x - q * y;
      a = c;
      b = d;
      x = y;
      c = nextC;
      d = nextD;
      y = nextY;
    }
    const next = b === 0 ? u % v : BigInt(c) * u + BigInt(d) * v;
    u = b === 0 ? v : BigInt(a) * u + BigInt(b) * v;
    v = next;
  }
  if (v <= 1n) return v === 0n ? u : v;
  let x = Number(v);
  let y = Number(u % v);
  while (y !== 0) {
    const rest = x - y * Math.floor(x / y);
    x = y;
    y = rest;
  }
  return BigInt(x);
}
