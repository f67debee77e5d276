// States that a banded matrix is positive definite on every grid, in a form that an algebra system can check. The
// argument is that of verify/banded-norm.ts: its stencil is the sum of the copies of a window, and its end is a matrix E
// plus the windows that reach beyond E. Those are equations, and the window and E are factored as in positive.ts.

import { NoResultError } from "../errors.js";
import { type Matrix, tabulate } from "../exact/matrix.js";
import type { Rational } from "../exact/rational.js";
import type { PositiveCondition } from "../operator/conditions.js";
import { type Namer, namedRows } from "../operator/symbolic.js";
import { judgeBanded, windowsBeyond } from "../verify/banded-norm.js";
import { symmetricBandedOf } from "../verify/definite.js";
import { type ProofEquation, type ProofStatement, positivityOf } from "./positive.js";

/** Names the entries of a symmetric matrix by its lower triangle, and states that it is positive definite. */
function namedPositive(stem: string, a: Matrix, named: Namer): ProofStatement & { at(i: number, j: number): string } {
  const triangle = a.map((row, i) => row.slice(0, i + 1));
  const names = namedRows(stem, triangle, named);
  const at = (i: number, j: number): string => names[Math.max(i, j)][Math.min(i, j)];
  return { ...positivityOf(a, at, named, stem), at };
}

/** `numberIn` gives the number that a name stands for. The symmetry of the matrix is the business of another law. */
export function bandedPositivity(
  condition: PositiveCondition<string>,
  { symbol, band }: NonNullable<PositiveCondition<string>["banded"]>,
  numberIn: (name: string) => Rational,
  named: Namer,
): ProofStatement {
  const corner = condition.matrix();
  const verdict = judgeBanded(symmetricBandedOf(corner, band, numberIn));
  if ("reason" in verdict) throw new NoResultError(`the proof fails: ${condition.fault}${verdict.reason}`);
  const window = namedPositive(`w${symbol}`, verdict.certificate.window, named);
  const end = namedPositive(`end${symbol}`, verdict.certificate.end, named);
  const s = band.length - 1;
  const n = verdict.certificate.end.length;

  const stencilEquations = band.map((entry, d) => ({
    group: `window${symbol}`,
    left: tabulate(s + 1 - d, (k) => window.at(k, k + d)).join(" + "),
    right: entry ?? "0",
  }));
  // The right end has the same split as the left one only if the window is its own mirror image.
  const mirrorEquation = (i: number, j: number): ProofEquation => ({
    group: `mirror${symbol}`,
    left: window.at(i, j),
    right: window.at(s - i, s - j),
  });
  const mirrorEquations = tabulate(s, (i) => tabulate(Math.min(i + 1, s - i), (j) => mirrorEquation(i, j))).flat();
  const endEquation = (i: number, j: number): ProofEquation => ({
    group: `split${symbol}`,
    left: [end.at(i, j), ...windowsBeyond(i, j, s, n).map((k) => window.at(i - k, j - k))].join(" + "),
    right: (i < corner.length ? corner[i][j] : band[i - j]) ?? "0",
  });
  const endEquations = tabulate(n, (i) => tabulate(i + 1, (j) => endEquation(i, j))).flat();
  return {
    equations: [...stencilEquations, ...mirrorEquations, ...endEquations, ...window.equations, ...end.equations],
    positive: [...window.positive, ...end.positive],
  };
}
