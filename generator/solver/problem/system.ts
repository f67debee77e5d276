import { HALF, rational } from "../../exact/rational.js";
import { differentiate, differentiateAlong } from "../../expression/differentiate.js";
import { type Expression, type Graph, subexpressions, substitute, vanishes } from "../../expression/graph.js";
import type { Derivative, Discretisation } from "./discretisation.js";
import { schemeFor } from "./discretisation.js";
import { type Problem, rateOf, slopeVariables, unknownVariables } from "./problem.js";

/** A difference of one unknown, which the equations at a point see as a variable. */
export interface Slope {
  readonly variable: Expression;
  readonly derivative: Derivative;
  readonly unknown: number;
}

/** The split of an A₂₂ that is not diagonal. The run time fills in its variables, by rows. */
export interface Split {
  /** The entries of sign(A₂₂). */
  readonly sign: readonly Expression[];
  /** For each unknown, the derivatives by it. Those of an unknown that A₂₂ does not depend on are zero. */
  readonly signSlopes: readonly (readonly Expression[])[];
}

/**
 * Where a speed passes through zero the upwind side changes, and the terms that couple the parabolic and the
 * hyperbolic part jump: a step may then have no solution. Either side is stable in those terms, so they keep the
 * side that they had when the step began. These variables hold the speeds of that time, or the entries of the sign.
 */
type Held = readonly Expression[];

/** The semi-discrete equations at one point, and their derivatives. */
export interface DiscreteSystem {
  readonly problem: Problem;
  readonly discretisation: Discretisation;
  readonly slopes: readonly Slope[];
  /** A₂₂ by rows, and its derivatives by each unknown. */
  readonly speeds: readonly Expression[];
  readonly speedSlopes: readonly (readonly Expression[])[];
  readonly split?: Split;
  readonly held: Held;
  readonly rate: readonly Expression[];
  /** byUnknown[c][a] is ∂rate[a]/∂u[c] at fixed slopes, and bySlope[s][a] is ∂rate[a]/∂slopes[s]. */
  readonly byUnknown: readonly (readonly Expression[])[];
  readonly bySlope: readonly (readonly Expression[])[];
}

/**
 * Takes each characteristic from its upwind side: P⁺·minus + P⁻·plus. `sides` are the speeds if A₂₂ is diagonal,
 * and otherwise the entries of its sign.
 */
function upwinded(
  g: Graph,
  sides: readonly Expression[],
  minus: readonly Expression[],
  plus: readonly Expression[],
): Expression[] {
  const h = minus.length;
  if (sides.length === h) return minus.map((value, i) => g.select(sides[i], value, plus[i]));
  const jumps = minus.map((value, i) => g.subtract(value, plus[i]));
  return minus.map((value, i) =>
    g.multiply(g.number(HALF), g.add(g.add(value, plus[i]), g.dot(sides.slice(i * h, (i + 1) * h), jumps))),
  );
}

export const diagonalSpeeds = ({ A, parabolic: m }: Problem): Expression[] => A.slice(m).map((row, i) => row[m + i]);

/** u_t at a point, from the value that `take` gives to each difference of each unknown. */
export function pointRate(
  problem: Problem,
  scheme: Discretisation,
  take: (derivative: Derivative) => readonly Expression[],
  sides: readonly Expression[] = diagonalSpeeds(problem),
  couplingSides: readonly Expression[] = sides,
): Expression[] {
  const { graph: g, A, parabolic: m } = problem;
  const [star, minus, plus, second] = [scheme.star, scheme.minus, scheme.plus, scheme.second].map(take);
  // The splitting of F damps all waves, those of A among them.
  if (problem.F) return rateOf(problem, star, second);
  const C = substitute(g, problem.C, new Map(slopeVariables(g, A.length).map((slope, c) => [slope, star[c]])));
  if (scheme.coupling !== "compact") {
    const by = (chosen: readonly Expression[]): Expression[] =>
      rateOf({ ...problem, C }, [...star.slice(0, m), ...upwinded(g, chosen, minus.slice(m), plus.slice(m))], second);
    const parabolic = scheme.coupling === "central" ? rateOf(problem, star, second) : by(couplingSides);
    return [...parabolic.slice(0, m), ...by(sides).slice(m)];
  }
  const transport = (chosen: readonly Expression[], from: number, to: number): Expression[] => {
    const [backward, forward] = [minus, plus].map((slopes) =>
      A.slice(m).map((row) => g.dot(row.slice(from, to), slopes.slice(from, to))),
    );
    return upwinded(g, chosen, backward, forward);
  };
  const [coupling, own] = [transport(couplingSides, 0, m), transport(sides, m, A.length)];
  return [
    ...rateOf(problem, star, second).slice(0, m),
    ...own.map((term, i) => g.subtract(C[m + i], g.add(coupling[i], term))),
  ];
}

const hasDiagonalSpeeds = ({ A, parabolic: m }: Problem): boolean =>
  A.slice(m).every((row, i) => row.slice(m).every((entry, j) => i === j || vanishes(entry)));

/** The cell Péclet numbers past which the reports' one-sided coupling terms were seen to outgrow the viscosity. */
const MOST_PECLET = { compact: rational(2), upwind: rational(9, 2) };

/** The most cells per unit length that any pair of coupled unknowns needs. */
export function neededResolution({ graph: g, A, B, parabolic: m }: Problem, { coupling }: Discretisation): Expression {
  if (coupling === "central") return g.zero;
  const needs = B.flatMap((row, a) =>
    A.slice(m).flatMap((other, i) => {
      const product = g.multiply(A[a][m + i], other[a]);
      const excess = g.subtract(g.call("sqrt", g.call("abs", product)), g.call("abs", other[m + i]));
      return vanishes(product) ? [] : [g.divide(excess, g.multiply(g.number(MOST_PECLET[coupling]), row[a]))];
    }),
  );
  return needs.length === 0 ? g.zero : needs.reduce((a, b) => g.call("max", a, b));
}

/** A + ∂F/∂u. */
export function transportOf({ graph: g, A, F }: Problem): Expression[][] {
  const columns = unknownVariables(g, A.length).map((u) => differentiate(g, F ?? [], u));
  return A.map((row, a) => row.map((entry, c) => g.add(entry, columns[c][a] ?? g.zero)));
}

export function discretise(problem: Problem, given: Discretisation): DiscreteSystem {
  const { graph: g, A, parabolic: m } = problem;
  const discretisation = schemeFor(problem, given);
  const u = unknownVariables(g, A.length);
  const speeds = transportOf(problem)
    .slice(m)
    .flatMap((row) => row.slice(m));
  const speedSlopes = u.map((unknown) => differentiate(g, speeds, unknown));
  const split =
    problem.F || hasDiagonalSpeeds(problem)
      ? undefined
      : {
          sign: speeds.map((_, k) => g.variable(`s${k}`)),
          signSlopes: speedSlopes.map((row, c) =>
            speeds.map((_, k) => (row.every(vanishes) ? g.zero : g.variable(`s${k}u${c}`))),
          ),
        };

  const roles = ["minus", "plus", "star", "second"] as const;
  const all = new Map<Derivative, Slope[]>();
  for (const role of roles.toReversed()) {
    const derivative = discretisation[role];
    all.set(
      derivative,
      u.map((_, unknown) => ({ variable: g.variable(`${role}${unknown}`), derivative, unknown })),
    );
  }
  const sides = split?.sign ?? diagonalSpeeds(problem);
  const jumps = m > 0 && discretisation.coupling !== "central" && !speedSlopes.flat().every(vanishes);
  const held = jumps ? sides.map((_, k) => g.variable(`held${k}`)) : [];
  const rate = pointRate(
    problem,
    discretisation,
    (derivative) => (all.get(derivative) as Slope[]).map(({ variable }) => variable),
    sides,
    held.length > 0 ? held : sides,
  );
  const used = new Set(subexpressions(rate));
  const slopes = [...all.values()].flat().filter(({ variable }) => used.has(variable));
  const byUnknown = u.map((unknown, c) =>
    differentiateAlong(
      g,
      rate,
      new Map([
        [unknown, g.one],
        ...(split
          ? [split.sign, held].flatMap((entries) => entries.map((entry, k) => [entry, split.signSlopes[c][k]] as const))
          : []),
      ]),
    ),
  );
  return {
    problem,
    discretisation,
    slopes,
    speeds,
    speedSlopes,
    split,
    held,
    rate,
    byUnknown,
    bySlope: slopes.map(({ variable }) => differentiate(g, rate, variable)),
  };
}
