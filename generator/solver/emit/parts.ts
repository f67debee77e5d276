// The functions of a solver that go with fluxes, penalties and surveys, and the lines that name them in its `Equations`.

import { differentiate } from "../../expression/differentiate.js";
import { subexpressions } from "../../expression/graph.js";
import type { Banded } from "../../operator/banded.js";
import { declareConstant, type Statement } from "../../targets/typescript/source.js";
import { featuresOf } from "../problem/features.js";
import { needsWeakForm, type Problem, type Side, unknownVariables, type WeakConditions } from "../problem/problem.js";
import { type DiscreteSystem, transportOf } from "../problem/system.js";
import { givenFunction, pointwiseFunction } from "./functions.js";

export interface Emitted {
  readonly statements: readonly Statement[];
  readonly lines: readonly string[];
}

export function conditionsPart(
  { graph: g, unknowns }: Problem,
  side: Side,
  penalties: WeakConditions | undefined,
): Emitted {
  if (!penalties) return { statements: [], lines: [] };
  const { free, diffusive, waves } = penalties;
  const state = unknownVariables(g, 2 * unknowns.length);
  const values = [...diffusive, ...(waves ?? [])].flatMap((r) => [
    r,
    ...state.flatMap((some) => differentiate(g, [r], some)),
  ]);
  const sloped = diffusive.map((r) => subexpressions([r]).some((part) => state.indexOf(part) >= unknowns.length));
  return {
    statements: [
      pointwiseFunction(`${side}Conditions`, `Each weak condition at the ${side} end, and its derivatives.`, values),
    ],
    lines: [
      `penalties: { free: [${free.join(", ")}], sloped: [${sloped.join(", ")}], ${waves ? `waves: ${waves.length}, ` : ""}evaluate: ${side}Conditions }`,
    ],
  };
}

/** The differences that the weak form needs. */
export const weakDifferences = ({ problem, discretisation: { minus, plus, diffusing } }: DiscreteSystem): Banded[] =>
  needsWeakForm(problem) ? [minus.factors[0], plus.factors[0], ...(diffusing ?? [])] : [];

export function weakPart(system: DiscreteSystem, operators: readonly Banded[]): Emitted {
  const { problem } = system;
  const { graph: g, F, G, unknowns, periodic } = problem;
  if (!needsWeakForm(problem)) return { statements: [], lines: [] };
  const names = weakDifferences(system).map((some) => `difference${operators.indexOf(some)}`);
  // A scheme undershoots where the diffusion vanishes, and must not run backwards there.
  const diffusion = G?.length === 1 ? [g.call("max", G[0][0], g.zero)] : G?.flat();
  const parts = subexpressions(diffusion ?? []);
  const drifts =
    parts.includes(g.variable("x")) &&
    [g.variable("t"), ...unknownVariables(g, unknowns.length)].some((e) => parts.includes(e));
  const terms = Object.entries({ flux: F, diffusion }).flatMap(([name, values]) =>
    values?.length ? { name, values } : [],
  );
  return {
    statements: [
      pointwiseFunction("transport", "A + ∂F/∂u.", transportOf(problem).flat()),
      ...terms.flatMap(({ name, values }) => [
        pointwiseFunction(name, name === "flux" ? "F." : "G.", values),
        pointwiseFunction(
          `${name}Slopes`,
          "Its derivatives by each unknown.",
          unknownVariables(g, unknowns.length).flatMap((u) => differentiate(g, values, u)),
        ),
      ]),
    ],
    lines: [
      ...(periodic ? ["periodic: true,"] : []),
      `weak: { transporting: [${names.slice(0, 2).join(", ")}], diffusing: [${names.slice(2).join(", ")}], ${["transport", ...terms.map(({ name }) => `${name}: [${name}, ${name}Slopes]`), ...(drifts ? ["drifts: true"] : [])].join(", ")} },`,
    ],
  };
}

/** What the solver looks at for its warnings, and the measured tables. */
export function surveyPart(problem: Problem): Emitted {
  const { graph: g, A, tables, unknowns } = problem;
  const features = Object.entries(featuresOf(problem));
  const steepens = unknownVariables(g, unknowns.length).some((u) => subexpressions(A.flat()).includes(u));
  const numbers = (values: readonly number[]): string => `[${values.join(", ")}]`;
  return {
    statements: [
      ...features.map(([name, values]) =>
        givenFunction(name, "For the survey between points and between stages.", values),
      ),
      ...tables.map(({ name, points, values }, k) =>
        declareConstant(
          { name: `table${k}` },
          undefined,
          `new Lookup(${JSON.stringify(name)}, ${numbers(points)}, ${numbers(values)})`,
        ),
      ),
    ],
    lines: [
      `steepens: ${steepens},`,
      ...features.map(([name, values]) => `${name}: { count: ${values.length}, values: ${name} },`),
      ...(tables.length > 0 ? [`tables: [${tables.map((_, k) => `table${k}`).join(", ")}],`] : []),
    ],
  };
}
