// Judges whether a staggered pair keeps the accuracy of its stencil, by their largest errors in a band of waves. If it
// does not, it words advice that names the flags which help. Unless the request has a band, that is the one which the
// stencil resolves.

import type { Change } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import type { ErrorAt } from "../../operator/measure/dispersion.js";
import { type Resolution, USUAL_RESOLUTION } from "../../request/resolution.js";
import { suggest } from "../../request/suggestion.js";
import { evenWavelengths } from "./aim.js";
import type { StaggeredPlan } from "./derive.js";
import {
  driftError,
  type FloatStencil,
  floatStencil,
  highestFrequency,
  interiorFrequency,
  staggeredDesign,
  staggeredErrors,
} from "./measure.js";
import type { Staggered } from "./pair.js";
import { type HalfStencil, isFittedStencil } from "./stencil.js";

// When to give advice is a matter of judgement, and these thresholds are conventions.
/** A stencil resolves the waves on which its own error is below this. */
const RESOLVED_ERROR = 1e-2;
/** A fitted one also resolves those on which its relative error of speed is within so many times its ripple. */
const RIPPLE_FACTOR = 2;
/** A peak of that relative error is a ripple of the fit if it is below this. */
const HIGHEST_RIPPLE = 0.02;
/** The points per wavelength at which a band may start. That of a fitted stencil ends at twice that, or at 12. */
const BAND_STARTS = [3, 4, 5, 6, 8, 10, 12];
const FITTED_BAND_END = 12;
/** The closure limits the accuracy if its largest error is so many times the stencil's, and is not negligible. */
const LIMITING_FACTOR = 3;
const NEGLIGIBLE_ERROR = 1e-6;
/** The errors in a band are far from level if the largest is so many times their median. */
const UNEVEN_FACTOR = 2;
/** Higher boundary orders than this use up the freedom that coarse waves need. */
const ORDER_FOR_COARSE_WAVES = 2;
/** That order is advised for bands that start at so many points per wavelength or fewer, and for errors above this. */
const COARSE = { points: 8, error: 1e-2 };
/** A frequency has reached its bound at this share of it. Up to `low` times the stencil's own, a higher one is advised. */
const REACHED_SHARE = 0.99;
const STIFFNESS_RATIO = { low: 1.3, advised: 1.8 };
/** The waves at which a band is sampled, and the equal steps of κ from 0 to π at which a stencil is. */
const BAND_SAMPLES = 33;
const STENCIL_SAMPLES = 120;

/** The largest κ up to which the stencil resolves every wave. */
function resolvedWaveNumber(stencil: FloatStencil): number {
  const kappas = tabulate(STENCIL_SAMPLES, (k) => ((k + 1) * Math.PI) / STENCIL_SAMPLES);
  const drifts = kappas.map((kappa) => driftError(stencil, kappa));
  const perRadian = drifts.map((drift, k) => drift / kappas[k]);
  // A stencil of zeros has the relative error 1.
  const wholeSpeed = driftError({ stencil: [], slope: 1 }, 1);
  const ripples = perRadian.filter((error, k) => error >= perRadian[k + 1] && error < HIGHEST_RIPPLE * wholeSpeed);
  const tolerated = RIPPLE_FACTOR * Math.max(0, ...ripples);
  const firstUnresolved = drifts.findIndex((drift, k) => drift > RESOLVED_ERROR && perRadian[k] > tolerated);
  return firstUnresolved < 0 ? Math.PI : (firstUnresolved * Math.PI) / STENCIL_SAMPLES;
}

/** The band of coarse waves that the stencil resolves. Undefined if it resolves none. */
export function resolvedBand(stencil: HalfStencil): Resolution | undefined {
  const fewestPoints = (2 * Math.PI) / resolvedWaveNumber(floatStencil(stencil));
  const shortest = BAND_STARTS.find((points) => points >= fewestPoints - Number.EPSILON * points);
  if (shortest === undefined) return undefined;
  const longest = isFittedStencil(stencil.stencil) ? Math.max(FITTED_BAND_END, 2 * shortest) : USUAL_RESOLUTION[1];
  return [shortest, longest];
}

/** The errors of a pair at closely spaced waves of a band. */
export const errorsInBand = (pair: Staggered, band: Resolution): ErrorAt[] =>
  staggeredErrors(pair, evenWavelengths(band, BAND_SAMPLES));

/** The change to a higher bound on the stiffness, if a low one is what holds the search back. */
function higherStiffness({ tuning }: StaggeredPlan, pair: Staggered): Change[] {
  const design = staggeredDesign(pair);
  const own = interiorFrequency(design.stencil);
  const reached = highestFrequency(design);
  if (!tuning || reached < REACHED_SHARE * tuning.highest || reached > STIFFNESS_RATIO.low * own) return [];
  return [{ maxStiffness: (STIFFNESS_RATIO.advised * design.slope * own).toFixed(1) }];
}

/** The flags that lower the largest error in the band, as a part of a sentence. Undefined if none is left. */
function remedy(plan: StaggeredPlan, pair: Staggered, band: Resolution, added: readonly number[]): string | undefined {
  const error = Math.max(...added);
  const isAimed = plan.tuning?.aim === "largest";
  const lowersOrder = plan.boundaryOrder > ORDER_FOR_COARSE_WAVES && band[0] <= COARSE.points && error > COARSE.error;
  // Aiming at the largest error gains little where the error is level already.
  const median = added.toSorted((a, b) => a - b)[added.length >> 1];
  const canBeLevelled = !isAimed && error > UNEVEN_FACTOR * median;
  const onThisGrid: Change = {
    ...(!isAimed && { tune: true }),
    ...(!plan.resolution && { resolution: band.join("..") }),
    ...(lowersOrder && { boundaryOrder: ORDER_FOR_COARSE_WAVES }),
    ...(plan.r !== "default" && { r: undefined }),
  };
  const changes = [
    ...(canBeLevelled || lowersOrder ? [onThisGrid] : []),
    ...(plan.tuning?.freeGrid ? [] : [{ ...onThisGrid, grid: "free" }]),
  ];
  const [first, second] = (changes.length > 0 ? changes : higherStiffness(plan, pair)).map((change) => suggest(change));
  if (!first) return undefined;
  const price = lowersOrder ? ", at the price of a lower order on fine grids" : "";
  return second ? `${first} lowers it on this grid, and ${second} more${price}` : `${first} lowers it${price}`;
}

/** Says so if the closure and not the stencil limits the accuracy, and what would help. */
export function staggeredClosureAdvice(plan: StaggeredPlan, pair: Staggered): string | undefined {
  const band = plan.resolution ?? resolvedBand(plan);
  if (!band) return undefined;
  const errors = errorsInBand(pair, band);
  const added = errors.map(({ closure }) => closure);
  const ofClosure = Math.max(...added);
  const ofStencil = Math.max(...errors.map(({ stencil }) => stencil));
  if (ofClosure <= Math.max(NEGLIGIBLE_ERROR, LIMITING_FACTOR * ofStencil)) return undefined;
  const flags = remedy(plan, pair, band, added);
  if (!flags) return undefined;
  const finding = `from ${band[0]} to ${band[1]} points per wavelength it adds an error of up to ${ofClosure.toExponential(1)}, and the stencil's own is at most ${ofStencil.toExponential(1)}`;
  return `the closure limits the accuracy: ${finding}; ${flags}`;
}
