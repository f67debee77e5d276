import type { System } from "../../../templates/solver/system.js";
import { alongSolution, derivativeOf } from "../problem/expansion.js";
import type { Problem } from "../problem/problem.js";
import { evaluatorOf } from "./evaluate.js";

/** Fractions of the time and of the domain, away from any round place where a solution may have a kink. */
const SAMPLES = [
  [0.137, 0.291],
  [0.419, 0.863],
  [0.733, 0.547],
  [0.967, 0.113],
  [0.281, 0.659],
];

/** Says where the known solution fails its own equations, if it does. The errors against it would mislead. */
export function faultOfKnown(problem: Problem, { x, parameters }: System, until: number): string | undefined {
  const { graph: g, exact, A, B, C, unknowns } = problem;
  if (!exact) return undefined;
  const [rates, slopes, curvatures] = [
    derivativeOf(g, exact, "t", 1),
    derivativeOf(g, exact, "x", 1),
    derivativeOf(g, exact, "x", 2),
  ];
  for (const [a, name] of unknowns.entries()) {
    const left = [rates[a], ...A[a].map((entry, c) => g.multiply(entry, slopes[c]))];
    const right = [C[a], ...(B[a] ?? []).map((entry, c) => g.multiply(entry, curvatures[c]))];
    const termsAt = evaluatorOf(
      alongSolution({ ...problem, exact }, [...left, ...right.map((term) => g.negate(term))]),
      parameters,
    );
    for (const [when, where] of SAMPLES) {
      const [t, place] = [when * until, x[0] + where * (x[x.length - 1] - x[0])];
      const terms = termsAt(t, place);
      const residual = Math.abs(terms.reduce((total, term) => total + term));
      if (residual > 1e-5 * Math.max(...terms.map(Math.abs)) + 1e-10)
        return `exact: does not solve the equation of ${name}, by ${residual.toPrecision(2)} at t = ${t.toPrecision(3)}, x = ${place.toPrecision(3)}; correct it, or call it "manufactured" to force it`;
    }
  }
  return undefined;
}
