import { tabulate } from "../../exact/matrix.js";
import { differentiate } from "../../expression/differentiate.js";
import { type Expression, type Graph, subexpressions, substitute } from "../../expression/graph.js";

export type Side = "left" | "right";

export interface BoundaryValues {
  /** For each unknown, if there is one. */
  readonly values: readonly (Expression | undefined)[];
  /** The unknowns that the user named here, by their index. The other values come from the known solution. */
  readonly named: readonly number[];
  /** Missing if the values are all that is imposed. */
  readonly penalties?: WeakConditions;
}

/** Expressions in the unknowns and their derivatives that must vanish at an end. */
export interface WeakConditions {
  /** The parabolic unknowns that have no value here. Those without a condition come last. */
  readonly free: readonly number[];
  readonly diffusive: readonly Expression[];
  /** Those on the hyperbolic unknowns, if they are imposed weakly too. */
  readonly waves?: readonly Expression[];
}

export interface MeasuredTable {
  readonly name: string;
  readonly points: readonly number[];
  readonly values: readonly number[];
}

/**
 * u_t + F_x + A·u_x = (G·u_x)_x + B·u_xx + C, checked. Its expressions are in the variables t and x, u0, u1, … for the
 * unknowns and then for their derivatives, and p0, p1, … for the parameters.
 */
export interface Problem {
  readonly name?: string;
  readonly graph: Graph;
  /** The parabolic ones come first. */
  readonly unknowns: readonly string[];
  readonly parabolic: number;
  /** A default may use the parameters before it. */
  readonly parameters: readonly { readonly name: string; readonly value: Expression }[];
  readonly A: readonly (readonly Expression[])[];
  /** The parabolic block. */
  readonly B: readonly (readonly Expression[])[];
  readonly C: readonly Expression[];
  readonly F?: readonly Expression[];
  readonly G?: readonly (readonly Expression[])[];
  readonly periodic: boolean;
  readonly tables: readonly MeasuredTable[];
  /** The coefficients as the user wrote them, without a manufactured forcing. */
  readonly written: readonly Expression[];
  readonly domain: readonly Expression[];
  readonly initial: readonly Expression[];
  readonly left: BoundaryValues;
  readonly right: BoundaryValues;
  readonly exact?: readonly Expression[];
  readonly warnings: readonly string[];
}

export const unknownVariables = (g: Graph, count: number): Expression[] => tabulate(count, (c) => g.variable(`u${c}`));
export const parameterVariable = (g: Graph, k: number): Expression => g.variable(`p${k}`);

export const slopeVariables = (g: Graph, count: number): Expression[] => unknownVariables(g, 2 * count).slice(count);

/** Whether it needs differences that sum by parts in one norm, which the reports' own schemes do not have. */
export const needsWeakForm = ({ F, G, periodic, left, right }: Problem): boolean =>
  Boolean(F || G || periodic || left.penalties || right.penalties);

/** Whether it is of the form that the reports' theory is about. */
export const isClassical = (problem: Problem): boolean =>
  !needsWeakForm(problem) &&
  !slopeVariables(problem.graph, problem.C.length).some((slope) => subexpressions(problem.C).includes(slope));

/** Expressions in the unknowns and their derivatives, at a solution. */
export function atSolution(g: Graph, solution: readonly Expression[], roots: readonly Expression[]): Expression[] {
  const values = [...solution, ...differentiate(g, solution, g.variable("x"))];
  return substitute(g, roots, new Map(unknownVariables(g, values.length).map((u, c) => [u, values[c]])));
}

type Coefficients = Pick<Problem, "graph" | "A" | "B" | "C" | "F" | "G">;

/** For each equation, the terms −F_x and (G·u_x)_x at a solution. */
export function conservativeTerms({ graph: g, F, G }: Coefficients, solution: readonly Expression[]): Expression[][] {
  const slopes = slopeVariables(g, solution.length);
  return solution.map((_, a) =>
    differentiate(
      g,
      atSolution(g, solution, [g.negate(F?.[a] ?? g.zero), g.dot(G?.[a] ?? [], slopes)]),
      g.variable("x"),
    ),
  );
}

/** u_t from the given u_x and u_xx. */
export function rateOf(
  { graph: g, A, B, C }: Coefficients,
  slopes: readonly Expression[],
  curvatures: readonly Expression[],
): Expression[] {
  const sources = substitute(g, C, new Map(slopeVariables(g, C.length).map((slope, c) => [slope, slopes[c]])));
  return sources.map((source, a) => g.subtract(g.add(g.dot(B[a] ?? [], curvatures), source), g.dot(A[a], slopes)));
}

/** The C with which `solution` solves the equations. */
export function forcedTo(coefficients: Coefficients, solution: readonly Expression[]): Expression[] {
  const { graph: g, C } = coefficients;
  const slopes = differentiate(g, solution, g.variable("x"));
  const rate = rateOf(coefficients, slopes, differentiate(g, slopes, g.variable("x")));
  const unforced = substitute(g, rate, new Map(unknownVariables(g, C.length).map((u, c) => [u, solution[c]])));
  const others = conservativeTerms(coefficients, solution);
  return differentiate(g, solution, g.variable("t")).map((wanted, a) =>
    g.add(C[a], g.subtract(wanted, g.sum([unforced[a], ...others[a]]))),
  );
}
