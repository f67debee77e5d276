// The parts of a problem that a solver surveys between its points and its stages.

import { type Expression, subexpressions, substitute } from "../../expression/graph.js";
import { type Problem, unknownVariables } from "./problem.js";

export type ProblemFeatures = Readonly<Record<"inTime" | "inSpace" | "switches", readonly Expression[]>>;

const MOST_FEATURES = 40;
/** Functions that make a pulse, which counts however small it is beside the rest of its expression. */
const PULSES = ["exp", "select", "tanh", "erf", "erfc", "lookup", "max", "min"];

export function featuresOf(problem: Problem): ProblemFeatures {
  const { graph: g, written, initial, domain, left, right, unknowns } = problem;
  const [t, x] = [g.variable("t"), g.variable("x")];
  const data = [left, right].flatMap(({ values, penalties }, e) =>
    substitute(
      g,
      [...values.flatMap((value) => value ?? []), ...(penalties?.diffusive ?? []), ...(penalties?.waves ?? [])],
      new Map([[x, domain[e]]]),
    ),
  );
  const start = substitute(g, initial, new Map([[t, g.zero]]));
  const all = subexpressions([...written, ...data, ...start]);
  const dependent = (variables: readonly Expression[]): Set<Expression> =>
    all.reduce((found, e) => (e.args.some((a) => found.has(a)) ? found.add(e) : found), new Set(variables));
  const [onState, onTime, onSpace] = [unknownVariables(g, 2 * unknowns.length), [t], [x]].map(dependent);
  const largest = (roots: readonly Expression[]): Expression[] =>
    [...roots, ...subexpressions(roots).flatMap((e) => (onState.has(e) ? e.args : []))].filter((e) => !onState.has(e));
  const some = (list: readonly Expression[], among: (e: Expression) => boolean): Expression[] =>
    [...new Set(list)].filter((e) => among(e) && !onState.has(e)).slice(0, MOST_FEATURES);
  const timed = largest([...written, ...data]);
  return {
    inTime: some([...timed, ...subexpressions(timed).filter(({ op }) => PULSES.includes(op))], (e) => onTime.has(e)),
    inSpace: some(largest([...start, ...written]), (e) => onSpace.has(e)),
    switches: some(
      [x, ...all.filter(({ op }) => ["add", "subtract", "sin", "cos"].includes(op))],
      (e) => onTime.has(e) || onSpace.has(e),
    ),
  };
}
