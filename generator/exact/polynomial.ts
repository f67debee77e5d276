import { absolute } from "./gcd.js";
import { tabulate } from "./matrix.js";
import { primitive } from "./rational.js";

/** Integer coefficients from the constant term up. */
export type Polynomial = readonly bigint[];

const trimmed = (p: Polynomial): bigint[] => p.slice(0, p.findLastIndex((c) => c !== 0n) + 1);
const leading = (p: Polynomial): bigint => p[p.length - 1];

export function binomials(n: number): bigint[] {
  const row = [1n];
  for (let k = 0; k < n; k++) row.push((row[k] * BigInt(n - k)) / BigInt(k + 1));
  return row;
}

/** The remainder of |lead(b)|^(deg a − deg b + 1)·a by b. */
function pseudoRemainder(a: Polynomial, b: Polynomial): bigint[] {
  const lead = leading(b);
  let rest = [...a];
  for (let shift = a.length - b.length; shift >= 0; shift--) {
    const top = lead < 0n ? -leading(rest) : leading(rest);
    rest = rest.slice(0, -1).map((c, i) => c * absolute(lead) - (i < shift ? 0n : top * b[i - shift]));
  }
  return trimmed(rest);
}

/** Sturm's sequence of p, scaled as subresultants so that it needs no gcd. It ends in gcd(p, p′). */
function sturmSequence(p: Polynomial): Polynomial[] {
  const sequence = [p, p.slice(1).map((c, i) => c * BigInt(i + 1))];
  let [g, h] = [1n, 1n];
  for (;;) {
    const [a, b] = sequence.slice(-2);
    const gap = BigInt(a.length - b.length);
    const rest = pseudoRemainder(a, b);
    if (rest.length === 0) return sequence;
    const divisor = g * h ** gap;
    sequence.push(rest.map((c) => -c / divisor));
    g = absolute(leading(b));
    h = g ** gap / h ** (gap - 1n);
  }
}

function signChanges(values: readonly bigint[]): number {
  const signs = values.filter((c) => c !== 0n).map((c) => c > 0n);
  return signs.filter((positive, i) => i > 0 && positive !== signs[i - 1]).length;
}

/** Whether p changes sign on (0, ∞), that is, has a root of odd multiplicity there. */
function changesSign(p: Polynomial): boolean {
  const descartes = signChanges(p);
  if (descartes === 0 || descartes % 2 === 1) return descartes > 0;
  // Pass k counts the roots of multiplicity k or more, so the alternating sum counts the odd ones.
  let odd = 0;
  let factor: Polynomial = p.slice(p.findIndex((c) => c !== 0n));
  for (let parity = 1; factor.length > 1; parity = -parity) {
    const sequence = sturmSequence(primitive(factor));
    odd += parity * (signChanges(sequence.map((s) => s[0])) - signChanges(sequence.map(leading)));
    factor = sequence[sequence.length - 1];
  }
  return odd > 0;
}

/** 1 if p ≥ 0 on [0, end], −1 if p ≤ 0 there, and 0 if it takes both signs or is zero. */
export function signOnInterval(p: Polynomial, end: bigint): number {
  // x = end·t/(1 + t) maps t ∈ (0, ∞) onto the interval.
  const degree = p.length - 1;
  const mapped = tabulate(p.length, () => 0n);
  p.forEach((c, k) => {
    binomials(degree - k).forEach((binomial, j) => {
      mapped[k + j] += c * end ** BigInt(k) * binomial;
    });
  });
  const q = trimmed(mapped);
  if (q.length === 0 || changesSign(q)) return 0;
  return leading(q) > 0n ? 1 : -1;
}
