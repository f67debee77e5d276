import { nearestOnGrid, orthogonalise } from "../exact/lattice.js";
import type { Matrix, Vector } from "../exact/matrix.js";
import { isZero, largest, placesAbove, powerOfTen, type Rational, simplestBetween } from "../exact/rational.js";

/** Least squares in high precision takes minutes past this many parameters. They are then read off the table. */
export const MOST_FITTED_PARAMETERS = 300;

/** The decimal places that a repair works to. */
export const placesOf = (slack: Rational): number => (isZero(slack) ? 6 : placesAbove(slack));

/** Factors p for which Σ pₖ·directions[k] is nearest to `target`: first short fractions, and then ever longer decimals. */
export function nearestFactors(directions: Matrix, target: Vector, places: number): Vector[] {
  // Common denominators of rounded directions stay short, and their rounding only changes the metric.
  const fine = powerOfTen(places + 40);
  const short = (vector: Vector): Vector => vector.map((x) => x.mul(fine).round().div(fine));
  const [basis, aim] = [directions.map(short), short(target)];
  const orthogonal = orthogonalise(basis);
  const onGrid = (digits: number): Vector =>
    basis.length > 0 ? nearestOnGrid(basis, orthogonal, aim, 10n ** BigInt(digits)) : [];
  const best = onGrid(places + 15);
  const doubts = [2, 1, 0, -1].map((k) => powerOfTen(k - places));
  return [
    ...doubts.map((doubt) => best.map((p) => simplestBetween(p.sub(doubt), p.add(doubt)))),
    ...[0, 2, 4, 8].map((more) => onGrid(places + more)),
    best,
  ];
}

/** Those that change a table no more than its rounding did, or hardly more than the last and nearest one does. */
export function nearEnough<T>(candidates: readonly T[], change: (candidate: T) => Rational, slack: Rational): T[] {
  const changes = candidates.map(change);
  const enough = largest([slack, changes[changes.length - 1].mul(11, 10)]);
  return candidates.filter((_, k) => changes[k].lte(enough));
}
