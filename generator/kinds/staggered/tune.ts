// The search behind --tune, --grid, --max-stiffness and --design. It takes the setting of a staggered pair, and gives an
// exact member of its family with little error in a band of waves (aim.ts), within the bounds of bounds.ts.
// It runs in floats on the designs of float-family.ts. On a free grid the first points move too (moving-points.ts). Those
// are then rounded and held, the search makes up for that, and the result is rounded within the family on those points.

import { InputError } from "../../errors.js";
import { leastMisfit, logMeanError, type Misfit } from "../../float/misfit.js";
import { LIMITS } from "../../limits.js";
import type { Resolution } from "../../request/resolution.js";
import { cures } from "../../request/suggestion.js";
import { aimedWavelengths, pooledErrors, type StaggeredAim, wholeErrors } from "./aim.js";
import { excessNear } from "./bounds.js";
import { type StaggeredFamily, type StaggeredSetting, staggeredFamily } from "./family.js";
import { floatFamily, floatParameterCount } from "./float-family.js";
import {
  ERRORS_PER_ROW,
  type FloatPoints,
  floatPoints,
  floatStencil,
  interiorFrequency,
  type StaggeredDesign,
} from "./measure.js";
import { arePointsAdmissible, excessOfPoints, movedPoints, roundedPoints, startingMoves } from "./moving-points.js";
import { roundedMember, type StaggeredMember } from "./rounding.js";

export interface StaggeredTuning {
  readonly aim: StaggeredAim;
  readonly band: Resolution;
  /** Whether the search places the first nodes and centres. */
  readonly freeGrid: boolean;
  /** The bound on the highest frequency that the search aims to keep, for the pair divided by its slope. */
  readonly highest: number;
}

/** One descent, which starts where the one before it ended. `power` is that of `pooledErrors`, for the largest error. */
interface Stage {
  readonly penalty: number;
  readonly power: number;
}

// The numbers below are chosen, and follow from no formula.
const LAST_STAGE: Stage = { penalty: 3e4, power: 4 };
const STAGES: readonly Stage[] = [{ penalty: 1e2, power: 2 }, { penalty: 1e3, power: 2 }, LAST_STAGE];
/** A step multiplies about parameters²·errors times. A stage has as many steps as STAGE_WORK pays for, within STEPS. */
const STAGE_WORK = 1.2e9;
const STEPS = { fewest: 6, most: 25 };
const LEAST_GAIN = 1e-3;
/** The least bound on the frequency in the first stage on a free grid, over the stencil's own highest. */
const FIRST_ALLOWANCE = 1.6;
/** The most cells that a free grid moves. */
const MOST_FREE_CELLS = 10;

/** The designs on some points by their parameters, and their errors on each wave. */
interface Designs {
  designAt(z: Float64Array): StaggeredDesign;
  errorsOf(design: StaggeredDesign): Float64Array[];
}

interface Search {
  readonly setting: StaggeredSetting;
  readonly tuning: StaggeredTuning;
  readonly wavelengths: readonly number[];
  /** The parameters of the weights and the corner. Those of the points come after them. */
  readonly count: number;
}

function designsOn({ setting, wavelengths, count }: Search, points: FloatPoints): Designs {
  const designAt = floatFamily({
    ...points,
    ...floatStencil(setting),
    r: setting.r,
    boundaryOrder: setting.boundaryOrder,
  });
  return { designAt, errorsOf: wholeErrors(designAt(new Float64Array(count)), wavelengths) };
}

/** The designs on the points that z has. Most differences leave the points alone, so the last ones are remembered. */
function movingDesigns(search: Search): (z: Float64Array) => Designs {
  let last: { moves: Float64Array; designs: Designs } | undefined;
  return (z) => {
    const moves = z.slice(search.count);
    if (!last?.moves.every((move, k) => move === moves[k])) {
      last = { moves, designs: designsOn(search, movedPoints(search.setting.centres, moves)) };
    }
    return last.designs;
  };
}

/** The lists of errors whose `logMeanError` is the aim, times `aimPower`. */
const aimedErrors = (aim: StaggeredAim, errors: Float64Array[], { power }: Stage): Float64Array[] =>
  aim === "mean" ? errors : [pooledErrors(errors, power)];

const aimPower = (aim: StaggeredAim, { power }: Stage): number => (aim === "mean" ? 1 : power);

/** Each error has the stencil's own as its floor already. */
const noFloors = ({ wavelengths }: Search): number[] => new Array(wavelengths.length + 1).fill(0);

function descent(
  search: Search,
  designsFor: (z: Float64Array) => Designs,
  stage: Stage,
  start: Float64Array,
): Float64Array {
  const { aim, highest } = search.tuning;
  const hasMovingPoints = start.length > search.count;
  const misfit: Misfit = {
    floors: noFloors(search),
    near(point) {
      const here = designsFor(point).designAt(point);
      if (hasMovingPoints && !arePointsAdmissible(here))
        return () => ({ errors: [Float64Array.of(Number.POSITIVE_INFINITY)], excess: new Float64Array(0) });
      const excessOf = excessNear(here, highest);
      return (z) => {
        const { designAt, errorsOf } = designsFor(z);
        const design = designAt(z);
        const excess = Float64Array.of(...excessOf(design), ...(hasMovingPoints ? excessOfPoints(design) : []));
        return { errors: aimedErrors(aim, errorsOf(design), stage), excess };
      };
    },
  };
  const errorCount = 2 * search.setting.r * ERRORS_PER_ROW * search.wavelengths.length;
  const affordable = Math.floor(STAGE_WORK / (start.length * start.length * errorCount));
  const steps = Math.max(STEPS.fewest, Math.min(STEPS.most, affordable));
  return leastMisfit(misfit, stage.penalty * aimPower(aim, stage), start, { steps, gain: LEAST_GAIN });
}

/** The setting with the points that the search finds, and the other parameters that go with them. */
function placedPoints(search: Search): { setting: StaggeredSetting; z: Float64Array } {
  const { setting, count } = search;
  // The stencil must read only evenly spaced points.
  const cells = Math.min(MOST_FREE_CELLS, setting.r - setting.stencil.length / 2);
  const designsFor = movingDesigns(search);
  let z: Float64Array = Float64Array.of(...new Float64Array(count), ...startingMoves(cells));
  // A tight bound on the frequency tangles the points while they are far from their places, so it comes in later.
  const loose = Math.max(search.tuning.highest, FIRST_ALLOWANCE * interiorFrequency(floatStencil(setting).stencil));
  z = descent({ ...search, tuning: { ...search.tuning, highest: loose } }, designsFor, STAGES[0], z);
  for (const stage of STAGES.slice(1)) z = descent(search, designsFor, stage, z);
  const points = roundedPoints(movedPoints(setting.centres, z.subarray(count)));
  return { setting: { ...setting, ...points }, z: z.slice(0, count) };
}

/** Throws if a search with these rows would take too long. */
export function checkTunedRows(setting: Pick<StaggeredSetting, "centres" | "r" | "boundaryOrder">): void {
  const count = floatParameterCount(setting);
  if (count > LIMITS.staggeredParameters)
    throw new InputError(
      `r: ${setting.r} rows have ${count} parameters, which is past the limit of ${LIMITS.staggeredParameters} on tuning a staggered pair`,
      cures({ r: undefined }, { r: undefined, grid: "free" }),
    );
}

/** The family on the final points, and the member that was found. The setting's own points must have a family. */
export function tuneStaggered(
  given: StaggeredSetting,
  tuning: StaggeredTuning,
): StaggeredMember & { family: StaggeredFamily } {
  checkTunedRows(given);
  const { aim, band, freeGrid, highest } = tuning;
  const count = floatParameterCount(given);
  const search = { setting: given, tuning, count, wavelengths: aimedWavelengths(aim, band, given.r) };
  const start = freeGrid ? placedPoints(search) : { setting: given, z: new Float64Array(count) };
  const designs = designsOn(search, floatPoints(start.setting));
  let z = start.z;
  for (const stage of freeGrid ? [LAST_STAGE] : STAGES) z = descent(search, () => designs, stage, z);

  const family = staggeredFamily(start.setting);
  if (!family) throw new Error("the accuracy conditions have no solution on the points of the search");
  const logError = (design: StaggeredDesign): number =>
    logMeanError(aimedErrors(aim, designs.errorsOf(design), LAST_STAGE), noFloors(search)) / aimPower(aim, LAST_STAGE);
  return { family, ...roundedMember(family, designs.designAt(z), logError, highest) };
}
