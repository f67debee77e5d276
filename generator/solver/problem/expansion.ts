import { tabulate } from "../../exact/matrix.js";
import { HALF, rational } from "../../exact/rational.js";
import { differentiate } from "../../expression/differentiate.js";
import { type Expression, type Graph, substitute } from "../../expression/graph.js";
import { convolve } from "../../operator/stencil.js";
import { taylorCoefficient } from "../../operator/truncation.js";
import type { Derivative, Discretisation } from "./discretisation.js";
import { type BoundaryValues, type Problem, rateOf, unknownVariables } from "./problem.js";
import { pointRate } from "./system.js";

// Strang's expansion: ũ + Δx·u⁽¹⁾ + Δx²·u⁽²⁾ is put into the scheme, and each power of Δx is set to zero.
// That gives 95-04, eq. (19) and (20), and 96-05, eq. (18) and (27).

export type Solved = Problem & { readonly exact: readonly Expression[] };

export function derivativeOf(
  g: Graph,
  roots: readonly Expression[],
  by: "t" | "x",
  degree: number,
): readonly Expression[] {
  return degree === 0 ? roots : differentiate(g, derivativeOf(g, roots, by, degree - 1), g.variable(by));
}

/** Expressions in the unknowns, at the known solution. */
export const alongSolution = ({ graph: g, exact }: Solved, roots: readonly Expression[]): Expression[] =>
  substitute(g, roots, new Map(unknownVariables(g, exact.length).map((u, c) => [u, exact[c]])));

/** The left side of every error term's problem: the equations linearised at ũ, with zero data. */
export function linearised(problem: Solved): Problem {
  const { graph: g, exact } = problem;
  const u = unknownVariables(g, exact.length);
  const rate = rateOf(problem, derivativeOf(g, exact, "x", 1), derivativeOf(g, exact, "x", 2));
  const columns = u.map((unknown) => alongSolution(problem, differentiate(g, rate, unknown)));
  const homogeneous = ({ values, named }: BoundaryValues): BoundaryValues => ({
    named,
    values: values.map((value) => value && g.zero),
  });
  return {
    ...problem,
    A: problem.A.map((row) => alongSolution(problem, row)),
    B: problem.B.map((row) => alongSolution(problem, row)),
    C: u.map((_, a) =>
      g.dot(
        columns.map((column) => column[a]),
        u,
      ),
    ),
    initial: u.map(() => g.zero),
    left: homogeneous(problem.left),
    right: homogeneous(problem.right),
    exact: undefined,
  };
}

/** What the forcings depend on besides t, x and the parameters. */
export interface Inputs {
  /** Δt/Δx for implicit Euler, and 0 for a method whose error is of higher order. */
  readonly mu: Expression;
  /** sign(A₂₂) by rows, and its change along u⁽¹⁾. */
  readonly sign: readonly Expression[];
  readonly signChange: readonly Expression[];
  /** u⁽¹⁾, its first two derivatives in x, and its second in t. */
  readonly first: readonly (readonly Expression[])[];
}

export function expansionInputs({ graph: g, unknowns, parabolic }: Problem): Inputs {
  const named = (prefix: string, count: number): Expression[] => tabulate(count, (k) => g.variable(`${prefix}${k}`));
  const entries = (unknowns.length - parabolic) ** 2;
  return {
    mu: g.variable("mu"),
    sign: named("sign", entries),
    signChange: named("signChange", entries),
    first: ["first", "firstX", "firstXX", "firstTT"].map((prefix) => named(prefix, unknowns.length)),
  };
}

/** The right sides of the problems for the terms of Δx^powers[k]: those are 1 and 2, or one power alone. */
export function forcingsOf(problem: Solved, scheme: Discretisation, powers: readonly number[]): Expression[][] {
  const { graph: g, exact } = problem;
  const { mu, sign, signChange, first } = expansionInputs(problem);
  const small = g.variable("small");
  const series = (terms: readonly Expression[]): Expression =>
    terms.reduceRight((rest, term) => g.add(term, g.multiply(small, rest)), g.zero);
  // Higher derivatives of u⁽¹⁾ come with higher powers than we keep.
  const ansatz = (by: "t" | "x", degree: number): Expression[] => {
    const known = by === "x" ? (degree <= 2 ? first[degree] : undefined) : degree === 2 ? first[3] : undefined;
    return derivativeOf(g, exact, by, degree).map((value, c) => series([value, known?.[c] ?? g.zero]));
  };
  const take = ({ factors, order }: Derivative): Expression[] => {
    const { coefficients, offset } = factors.map(({ interior }) => interior).reduce(convolve);
    const terms = [0, ...powers].map((power) => {
      const factor = g.number(taylorCoefficient(coefficients, -offset, order + power));
      return factor === g.zero ? exact.map(() => g.zero) : ansatz("x", order + power).map((e) => g.multiply(factor, e));
    });
    return exact.map((_, c) => series(terms.map((term) => term[c])));
  };
  const state = ansatz("x", 0);
  const rate = substitute(
    g,
    pointRate(
      problem,
      scheme,
      take,
      sign.map((entry, k) => series([entry, signChange[k]])),
    ),
    new Map(unknownVariables(g, exact.length).map((u, c) => [u, state[c]])),
  );
  // (u(t) − u(t − Δt))/Δt = u_t − Δt/2·u_tt + Δt²/6·u_ttt − …
  const [second, third] = [ansatz("t", 2), ansatz("t", 3)];
  const lag = (c: number): Expression[] => [
    g.zero,
    g.multiply(g.multiply(mu, g.number(HALF)), second[c]),
    g.multiply(g.multiply(g.multiply(mu, mu), g.number(rational(-1, 6))), third[c]),
  ];
  const slope = differentiate(
    g,
    rate.map((e, c) => g.add(e, series(lag(c)))),
    small,
  );
  const zeros = (variables: readonly Expression[]): Map<Expression, Expression> =>
    new Map(variables.map((variable) => [variable, g.zero]));
  const leading = substitute(g, slope, zeros([small, ...signChange, ...first.flat()]));
  if (powers.length === 1) return [leading];
  return [
    leading,
    substitute(g, differentiate(g, slope, small), zeros([small])).map((e) => g.multiply(g.number(HALF), e)),
  ];
}
