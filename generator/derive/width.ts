import { symbolRadius } from "../closure/symbol.js";
import { InputError, NoResultError } from "../errors.js";
import { maximin } from "../exact/simplex.js";
import { LIMITS } from "../limits.js";
import type { Warn } from "./analyse.js";
import { type Candidate, choose, hasLeastWeight } from "./choose.js";
import { type Family, solveFamily } from "./family.js";
import type { Plan } from "./request.js";
import { centralNorm, isHeavy, LEAST_WEIGHT, type NormChart } from "./weights.js";

export type Progress = (message: string) => void;

function remembered<T>(compute: (r: number) => T): (r: number) => T {
  const known = new Map<number, T>();
  return (r) => {
    if (!known.has(r)) known.set(r, compute(r));
    return known.get(r) as T;
  };
}

/** The least r ≥ from at which `holds`, by doubling steps and then halving them. A closure is also one of r + 1 rows. */
function narrowest(
  from: number,
  holds: (r: number) => boolean,
  giveUp?: (r: number, before: number) => boolean,
): number | undefined {
  let [failing, trial] = [from - 1, from];
  while (!holds(trial)) {
    if (trial >= LIMITS.r || giveUp?.(trial, failing)) return undefined;
    [failing, trial] = [trial, Math.min(LIMITS.r, trial + Math.max(1, trial - from))];
  }
  while (trial - failing > 1) {
    const middle = (trial + failing) >> 1;
    if (holds(middle)) trial = middle;
    else failing = middle;
  }
  return trial;
}

/** The closures of a plan at each width, each worked out once. */
export interface Widths {
  readonly cap: number;
  family(r: number): Family | undefined;
  norms(r: number): NormChart | undefined;
  /** Whether a positive norm exists; if `heavy`, one that keeps the least weight. */
  exists(r: number, heavy: boolean): boolean;
  candidate(r: number): Candidate | undefined;
}

export function widthsOf({ stencil, boundaryOrder, normKind }: Plan, progress: Progress): Widths {
  const cap = Math.max(2.5, 1.1 * symbolRadius(stencil));
  const family = remembered((r) => {
    progress(`solving the equations at r = ${r}`);
    return solveFamily({ stencil, r, boundaryOrder, normKind });
  });
  const from = <T>(step: (solved: Family, r: number) => T): ((r: number) => T | undefined) =>
    remembered((r) => {
      const solved = family(r);
      return solved && step(solved, r);
    });
  const weight = from((solved) => maximin(solved.norms).value);
  const norms = from(centralNorm);
  const exists = (r: number, heavy: boolean): boolean => {
    if (normKind === "diagonal") return (heavy ? weight(r)?.gte(LEAST_WEIGHT) : weight(r)?.gt(0)) ?? false;
    const chart = norms(r);
    return chart !== undefined && (!heavy || isHeavy(chart));
  };
  const candidate = from((solved, r) => {
    progress(`choosing the free parameters at r = ${r}`);
    const chart = norms(r);
    return chart && choose(solved, chart, cap);
  });
  return { cap, family, norms, exists, candidate };
}

function narrowestPossible(plan: Plan, widths: Widths, from: number): number {
  const r = narrowest(from, (width) => widths.exists(width, false));
  if (r !== undefined) return r;
  throw new NoResultError(
    `no closure of boundary order ${plan.boundaryOrder} exists within the limit of ${LIMITS.r} on r; ask for a lower boundary order`,
  );
}

/** The narrowest closure that keeps the least weight and is not stiff, or else the least stiff that was met. */
function narrowestGood(plan: Plan, widths: Widths): Candidate | undefined {
  const heavy = narrowest(plan.s, (r) => widths.exists(r, true));
  if (heavy === undefined) return widths.candidate(narrowestPossible(plan, widths, LIMITS.r));
  const tried: Candidate[] = [];
  const stiffnessAt = (r: number): number => widths.candidate(r)?.stiffness ?? Number.POSITIVE_INFINITY;
  const isGood = (r: number): boolean => {
    const found = widths.candidate(r);
    if (found) tried.push(found);
    return found !== undefined && found.stiffness <= widths.cap && hasLeastWeight(found.closure.norm);
  };
  const stalled = (r: number, before: number): boolean =>
    r - heavy >= 8 && !(stiffnessAt(r) < 0.99 * stiffnessAt(before));
  const r = narrowest(heavy, isGood, stalled);
  return r === undefined ? tried.toSorted((a, b) => a.stiffness - b.stiffness)[0] : widths.candidate(r);
}

/** The width that the plan asks for, if it names one. Throws, with the width that would do, if that has no closure. */
export function fixedWidth(plan: Plan, widths: Widths): number | undefined {
  const { r, s } = plan;
  if (r === "default") return undefined;
  if (r === "min") return narrowestPossible(plan, widths, s);
  if (r >= s && widths.exists(r, false)) return r;
  const needs = `needs r ≥ ${narrowestPossible(plan, widths, Math.max(r, s))}`;
  if (r < s) throw new InputError(`r: ${r} is less than s = ${s}; this stencil ${needs}`);
  const cause = widths.family(r)
    ? "no norm that meets the moment conditions is positive"
    : "the moment conditions contradict each other";
  throw new NoResultError(`no closure with r = ${r} and boundary order ${plan.boundaryOrder}: ${cause}; ${needs}`);
}

/** The closure that the plan's rule for r selects. */
export function select(plan: Plan, widths: Widths, warn: Warn): Candidate {
  const r = fixedWidth(plan, widths);
  const found = r === undefined ? narrowestGood(plan, widths) : widths.candidate(r);
  if (!found)
    throw new NoResultError(
      "the closure's entries are too large or too small to choose among in double precision; try a larger r",
    );
  const cure = r === undefined ? "this is the best that was found" : "leave out r for a wider closure";
  if (found.stiffness > widths.cap)
    warn(`the stiffness is ${found.stiffness.toPrecision(4)}, above ${widths.cap.toPrecision(3)}; ${cure}`);
  if (!hasLeastWeight(found.closure.norm)) warn(`a weight of the norm is below 1/10; ${cure}`);
  return found;
}
