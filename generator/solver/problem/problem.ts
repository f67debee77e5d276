import { tabulate } from "../../exact/matrix.js";
import { differentiate } from "../../expression/differentiate.js";
import { type Expression, type Graph, substitute } from "../../expression/graph.js";

export type Side = "left" | "right";

export interface BoundaryValues {
  /** For each unknown, if there is one. */
  readonly values: readonly (Expression | undefined)[];
  /** The unknowns that the user named here, by their index. The other values come from the known solution. */
  readonly named: readonly number[];
}

/**
 * u_t + A·u_x = B·u_xx + C, checked. Its expressions are in the variables t and x, u0, u1, … for the unknowns and
 * p0, p1, … for the parameters.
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
  readonly domain: readonly Expression[];
  readonly initial: readonly Expression[];
  readonly left: BoundaryValues;
  readonly right: BoundaryValues;
  readonly exact?: readonly Expression[];
  readonly warnings: readonly string[];
}

export const unknownVariables = (g: Graph, count: number): Expression[] => tabulate(count, (c) => g.variable(`u${c}`));
export const parameterVariable = (g: Graph, k: number): Expression => g.variable(`p${k}`);

type Coefficients = Pick<Problem, "graph" | "A" | "B" | "C">;

/** u_t from the given u_x and u_xx. */
export function rateOf(
  { graph: g, A, B, C }: Coefficients,
  slopes: readonly Expression[],
  curvatures: readonly Expression[],
): Expression[] {
  return C.map((source, a) => g.subtract(g.add(g.dot(B[a] ?? [], curvatures), source), g.dot(A[a], slopes)));
}

/** The C with which `solution` solves the equations. */
export function forcedTo(coefficients: Coefficients, solution: readonly Expression[]): Expression[] {
  const { graph: g, C } = coefficients;
  const slopes = differentiate(g, solution, g.variable("x"));
  const rate = rateOf(coefficients, slopes, differentiate(g, slopes, g.variable("x")));
  const unforced = substitute(g, rate, new Map(unknownVariables(g, C.length).map((u, c) => [u, solution[c]])));
  return differentiate(g, solution, g.variable("t")).map((wanted, a) => g.add(C[a], g.subtract(wanted, unforced[a])));
}
