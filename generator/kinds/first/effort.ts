// Estimates what deriving a first derivative will cost, before any work is done. From a plan it predicts the number r
// of boundary rows, the free parameters and the running time. A plan that is sure to pass a limit is refused at once.
// The formulas in the boundary order τ are fits to measurements.
// A block norm is one whose corner is not diagonal. A band search is the one that a plan's `resolution` asks for.

import { type Cures, InputError, NoResultError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { LIMITS } from "../../limits.js";
import type { NormKind } from "../../operator/pair.js";
import { isCentral } from "../../operator/stencil.js";
import type { Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";

/** `--tune` adds up to so many rows to the usual closure. */
export const MOST_TUNING_ROWS = 6;

/** The most boundary rows that a closure may have. */
export const rowLimit = (normKind: NormKind): number => (normKind === "diagonal" ? LIMITS.r : LIMITS.blockR);

/**
 * About how many rows a diagonal norm needs on a uniform grid, which grows like τ². `least` is below the fewest rows
 * that have a positive norm, and `usual` is near the rows of the usual closure.
 */
export const likelyRows = (boundaryOrder: number): { least: number; usual: number } => ({
  least: Math.floor(0.28 * boundaryOrder ** 2),
  usual: Math.max(2 * boundaryOrder, Math.round(0.27 * boundaryOrder ** 2 + 0.8 * boundaryOrder)),
});

/**
 * The free entries in the corner of H·D₋. Exactness on τ + 1 polynomials leaves a block of size r − τ − 1 free. For a
 * central stencil it is antisymmetric, so only the entries above its diagonal count.
 */
function cornerParameters({ stencil, boundaryOrder }: Plan, r: number): number {
  const size = Math.max(0, r - boundaryOrder - 1);
  return isCentral(stencil) ? (size * (size - 1)) / 2 : size * size;
}

/** About how many parameters a search has: those of the corner, and r for the weights and the points. */
export const likelyParameters = (plan: Plan, r: number): number => r + cornerParameters(plan, r);

const isDiagonalAndUniform = ({ normKind, grid, freeGrid }: Plan): boolean =>
  normKind === "diagonal" && !grid && !freeGrid;

/** The rows that a closure may need beyond the `usual` of `likelyRows`. */
const UNFORESEEN_ROWS = 2;

/**
 * The cures for a search with too many parameters: the usual rows, the highest boundary order at which those are within
 * the limit, or no search at all.
 */
export function smallerSearch(plan: Plan): Cures {
  const limit = plan.resolution ? LIMITS.bandParameters : LIMITS.searchedParameters;
  const fitting = tabulate(plan.boundaryOrder + 1, (k) => plan.boundaryOrder - k).find((boundaryOrder) => {
    const rows = Math.max(plan.s, likelyRows(boundaryOrder).usual + UNFORESEEN_ROWS);
    return boundaryOrder > 0 && likelyParameters({ ...plan, boundaryOrder }, rows) <= limit;
  });
  const order = fitting === plan.boundaryOrder ? {} : { boundaryOrder: fitting };
  const smaller = fitting === undefined ? [] : [{ ...order, r: undefined }];
  const freeGrid = plan.freeGrid ? { grid: undefined } : {};
  return cures(...smaller, { resolution: undefined, ...freeGrid, tune: undefined });
}

/** Throws if a search would have too many parameters even with the fewest rows that it could use. */
function checkSearchSize(plan: Plan): void {
  const { boundaryOrder, s, resolution } = plan;
  // A search over a band may stop short of the rows that are asked for, but `--tune` must take them all.
  const askedRows = typeof plan.r === "number" && !resolution ? plan.r : 0;
  // The plan's s is the fewest rows that the stencil, the grid and the request allow.
  const parameters = cornerParameters(plan, Math.max(s, likelyRows(boundaryOrder).least, askedRows));
  const option = resolution ? "resolution" : "tune";
  const limit = resolution ? LIMITS.bandParameters : LIMITS.searchedParameters;
  if (parameters > limit) {
    throw new NoResultError(
      `${option}: over ${parameters} free parameters are past the limit of ${limit} on a search`,
      smallerSearch(plan),
    );
  }
}

/** The error for a general solution with so many `parameters` that it passes the limit on its terms. */
export const familyTooLong = (parameters: string): InputError =>
  new InputError(
    `family: its ${parameters} parameters make it longer than the limit of ${LIMITS.familyTerms} terms`,
    cures({ r: undefined, s: undefined }, { family: undefined }),
  );

/** Throws if the parameters of the corner alone have too many terms. Each has up to (τ + 2)². */
function checkFamilySize(plan: Plan): void {
  const parameters = cornerParameters(plan, typeof plan.r === "number" ? plan.r : plan.s);
  if (parameters * (plan.boundaryOrder + 2) ** 2 > LIMITS.familyTerms) throw familyTooLong(`${parameters} or more`);
}

/** Throws if the plan is sure to pass a limit. That is known beforehand only for a diagonal norm on a uniform grid. */
export function checkEffort(plan: Plan): void {
  if (!isDiagonalAndUniform(plan)) return;
  // The norm is a quadrature rule of degree 2τ − 1 whatever the stencil is, so one limit serves all stencils.
  if (plan.boundaryOrder > LIMITS.boundaryOrder) {
    throw new NoResultError(
      `no closure of boundary order ${plan.boundaryOrder} exists within the limit of ${LIMITS.r} on r, which allows boundary order ${LIMITS.boundaryOrder} at most`,
      cures({ boundaryOrder: LIMITS.boundaryOrder }, { central: 2 * LIMITS.boundaryOrder }),
    );
  }
  if (plan.resolution || plan.tune) checkSearchSize(plan);
  if (plan.family) checkFamilySize(plan);
}

/** A running time that is `seconds` when its size is `at`, and grows like this power of the size. */
interface PowerLaw {
  readonly seconds: number;
  readonly at: number;
  readonly power: number;
}

// The size is the boundary order, except for tuning, where it is the number of parameters.
const BLOCK_NORM: PowerLaw = { seconds: 20, at: 15, power: 8 };
const EXACT_ALGEBRA: PowerLaw = { seconds: 36, at: 20, power: 7 };
const CENTRAL_BAND_SEARCH: PowerLaw = { seconds: 12, at: 8, power: 2 };
const UPWIND_BAND_SEARCH: PowerLaw = { seconds: 30, at: 8, power: 2 };
const TUNING: PowerLaw = { seconds: 20, at: 230, power: 2.5 };

/** Below these sizes a search is no quicker, since it spends its time on measuring waves. */
const QUICKEST = { bandOrder: 4, tuningParameters: 90 };

/** How many times longer these take than the plain case. */
const SLOWDOWN = { tunedBlockNorm: 5, generalSolution: 5, upwindAlgebra: 1.3 };

const secondsFor = ({ seconds, at, power }: PowerLaw, size: number): number => seconds * (size / at) ** power;

function exactAlgebraSeconds(plan: Plan): number {
  // A band search on an uneven grid solves the exact equations only once.
  if (plan.resolution && !isDiagonalAndUniform(plan)) return 0;
  let seconds = secondsFor(EXACT_ALGEBRA, plan.boundaryOrder);
  if (plan.family) seconds *= SLOWDOWN.generalSolution;
  if (!isCentral(plan.stencil)) seconds *= SLOWDOWN.upwindAlgebra;
  return seconds;
}

function searchSeconds(plan: Plan): number {
  const { stencil, boundaryOrder } = plan;
  if (plan.resolution) {
    const law = isCentral(stencil) ? CENTRAL_BAND_SEARCH : UPWIND_BAND_SEARCH;
    return secondsFor(law, Math.max(boundaryOrder, QUICKEST.bandOrder));
  }
  if (!plan.tune) return 0;
  const untunedRows = typeof plan.r === "number" ? plan.r : likelyRows(boundaryOrder).usual;
  const rows = plan.r === "default" ? untunedRows + MOST_TUNING_ROWS : untunedRows;
  const parameters = Math.min(LIMITS.searchedParameters, likelyParameters(plan, rows));
  return secondsFor(TUNING, Math.max(parameters, QUICKEST.tuningParameters));
}

/** Seconds on one core, within a factor of about three. */
export function likelySeconds(plan: Plan): number {
  if (plan.normKind === "diagonal") return exactAlgebraSeconds(plan) + searchSeconds(plan);
  const hasSearch = plan.tune || plan.maxStiffness !== undefined;
  return secondsFor(BLOCK_NORM, plan.boundaryOrder) * (hasSearch ? SLOWDOWN.tunedBlockNorm : 1);
}
