// Cheap tests of a view in floats. They only suggest what a table is and what belongs to it, so they are generous: the
// exact audit has the last word. The moment of degree k of row i is Σⱼ row[j]·(j − i)ᵏ.

import { tabulate } from "../../exact/matrix.js";
import { FILLER, type View, type ViewCell, widthOfView } from "../../input/stored/view.js";

/** A float, and how far it may be from the true number. */
export type Rough = Pick<ViewCell, "x" | "error">;

/** The relative error that is forgiven besides the printed precision. It covers single precision. */
const FORGIVEN = 1e-6;

export const roughly = (x: number): Rough => ({ x, error: 0 });

/** The cell at (i, j), which is zero outside the view. */
export const cellOfView = (view: View, i: number, j: number): ViewCell => view[i]?.[j] ?? FILLER;

/** Σ factors[k]·terms[k]. Its error includes what is forgiven. */
export function roughSum(terms: readonly Rough[], factorAt: (k: number) => number = () => 1): Rough {
  let total = 0;
  let error = 0;
  for (const [k, term] of terms.entries()) {
    if (term.x === 0) continue;
    const factor = factorAt(k);
    total += factor * term.x;
    error += Math.abs(factor) * (term.error + FORGIVEN * Math.abs(term.x));
  }
  return { x: total, error };
}

export const roughProduct = (a: Rough, b: Rough): Rough => ({
  x: a.x * b.x,
  error: Math.abs(a.x) * b.error + Math.abs(b.x) * a.error,
});

export const isAbout = ({ x, error }: Rough, wanted: number): boolean => Math.abs(x - wanted) <= error;

/** Whether a = sign·b. */
export function areAlike(a: Rough, b: Rough, sign = 1): boolean {
  return Math.abs(a.x - sign * b.x) <= a.error + b.error + FORGIVEN * Math.abs(a.x);
}

export const roughMoment = (row: readonly Rough[], i: number, degree: number): Rough =>
  roughSum(row, (j) => (j - i) ** degree);

export const sumsToZero = (row: readonly Rough[]): boolean => row.some(({ x }) => x !== 0) && isAbout(roughSum(row), 0);

/** Whether more than half of the items pass. */
export const holdsMostly = <T>(items: readonly T[], passes: (item: T) => boolean): boolean =>
  2 * items.filter(passes).length > items.length;

/** Whether row i is row k shifted along the diagonal, as far as the view shows it. */
export const isShiftOf = (view: View, i: number, k: number): boolean =>
  view[i].every((cell, j) => areAlike(cell, cellOfView(view, k, j + k - i)));

/** Whether rows i and k hold the same stencil, all of it. */
export const haveSameStencil = (view: View, i: number, k: number): boolean =>
  isShiftOf(view, i, k) && isShiftOf(view, k, i);

/** The cells (i, j) and (j, i) with i < j and i < depth, unless both are zero. */
export function oppositeCells(view: View, depth: number): [ViewCell, ViewCell][] {
  const size = Math.min(view.length, widthOfView(view));
  const pairs = tabulate(Math.min(depth, size), (i) =>
    tabulate(size - i - 1, (k): [ViewCell, ViewCell] => [view[i][i + k + 1], view[i + k + 1][i]]),
  );
  return pairs.flat().filter(([a, b]) => a.x !== 0 || b.x !== 0);
}

/**
 * If a diagonal norm makes A symmetric or antisymmetric, then |Aᵢⱼ·Aⱼₖ·Aₖᵢ| = |Aⱼᵢ·Aₖⱼ·Aᵢₖ| whatever that norm is. This
 * tells for each three successive rows whether that holds, unless both sides are zero.
 */
export function closedCycles(view: View, depth: number): boolean[] {
  const cycle = (i: number, j: number, k: number): Rough =>
    [cellOfView(view, i, j), cellOfView(view, j, k), cellOfView(view, k, i)].reduce<Rough>(roughProduct, roughly(1));
  return tabulate(Math.max(0, Math.min(depth, view.length - 2)), (i) => [
    cycle(i, i + 1, i + 2),
    cycle(i, i + 2, i + 1),
  ])
    .filter(([a, b]) => a.x !== 0 || b.x !== 0)
    .map(([a, b]) => areAlike(a, b) || areAlike(a, b, -1));
}

/** Text that is the same for two views just if their numbers are. */
export function fingerprintOf(view: View): string {
  const cellText = ({ number: { value }, x, error }: ViewCell, j: number): string =>
    x === 0 ? "" : `${j}:${value.s * value.n}/${value.d}±${error} `;
  return view.map((row) => row.map(cellText).join("")).join(";");
}
