// Searches the closures of a compact scheme that have a given number r of boundary rows. It solves for all of them, finds
// one with a well-conditioned norm and a low stiffness, tunes that for a band of waves, and rounds its free parameters.

import type { Design } from "../../operator/measure/design.js";
import { stiffness } from "../../operator/measure/stiffness.js";
import {
  type NormRange,
  normBounds,
  stiffnessAtEnd,
  stiffnessBound,
  weakGrid,
  withLowStiffness,
  withNormInRange,
} from "./bounds.js";
import { type CompactFamily, type CompactShape, compactFamily, compactNear } from "./family.js";
import { fitToWaves, logErrorOn } from "./fit.js";
import { compactDesign } from "./measure.js";
import type { Compact } from "./operator.js";
import { type ClosureSpace, closureSpace, designInSpace } from "./space.js";
import { evenSymbol } from "./stencils.js";
import type { TunedWave } from "./waves.js";

// These numbers are chosen, and follow from no formula.
/** The search keeps this far below a cap, so that rounding and the other end do not break it. */
const CAP_MARGIN = 0.999;
/** How often the search is run again with tighter bounds, if its result breaks one on a whole grid. */
const MOST_REFITS = 6;
/** The eigenvalues of H stay above this, or above half the least value of its symbol if that is less. */
const LEAST_WEIGHT = 0.05;
/** They stay below so many times the largest value of its symbol. */
const CEILING_RATIO = 4;
/** The decimal places of the free parameters, at least and at most, and the share of the error that rounding may add. */
const FEWEST_PLACES = 4;
const MOST_PLACES = 14;
const ROUNDING_LOSS = 0.01;

/** A family, with a member whose norm is in range, and whose stiffness is below a target or as low as it goes. */
export interface TuningStart {
  readonly family: CompactFamily;
  readonly space: ClosureSpace;
  readonly range: NormRange;
  readonly point: Float64Array;
  readonly stiffness: number;
}

function startIn(
  family: CompactFamily,
  space: ClosureSpace,
  range: NormRange,
  target: number,
): TuningStart | undefined {
  const inRange = withNormInRange(space, range);
  if (!inRange) return undefined;
  const point = withLowStiffness(space, range, inRange, target);
  return { family, space, range, point, stiffness: stiffnessAtEnd(designInSpace(space, point)) };
}

/** Undefined if no closure of this shape has a norm in range. */
export function tuningStart(shape: CompactShape, target: number): TuningStart | undefined {
  const family = compactFamily(shape);
  const symbol = evenSymbol(shape.stencils.norm);
  const range = {
    floor: Math.min(LEAST_WEIGHT, Math.min(...symbol) / 2),
    ceiling: CEILING_RATIO * Math.max(...symbol),
    shortGrids: [2 * shape.r],
  };
  return family && startIn(family, closureSpace(family), range, target);
}

/** The exact closure with the shortest parameters that keeps the bounds, and is about as good as the one in floats. */
function rounded(
  { family, range }: TuningStart,
  found: Design,
  waves: readonly TunedWave[],
  cap: number,
): Compact | undefined {
  const allowedError = logErrorOn(found, waves) + ROUNDING_LOSS;
  for (let places = FEWEST_PLACES; places <= MOST_PLACES; places++) {
    const exact = compactNear(family, found.norm, found.corner, places);
    const design = compactDesign(exact);
    const isAccurate = places === MOST_PLACES || logErrorOn(design, waves) <= allowedError;
    if (isAccurate && stiffness(design) <= cap && weakGrid(design, range) === undefined) return exact;
  }
  return undefined;
}

/** The tuned closure whose stiffness is at most the cap, or undefined if none is found. */
export function tunedCompact(first: TuningStart, waves: readonly TunedWave[], cap: number): Compact | undefined {
  let start: TuningStart | undefined = first;
  let aim = CAP_MARGIN * cap;
  for (let refits = 0; start && refits <= MOST_REFITS; refits++) {
    const { family, space, range }: TuningStart = start;
    const point = withLowStiffness(space, range, start.point, aim);
    if (stiffnessAtEnd(designInSpace(space, point)) >= aim) return undefined;
    const bounds = [...normBounds(space, range), stiffnessBound(space, aim)];
    const found = designInSpace(space, fitToWaves(space, waves, bounds, point));
    const weak = weakGrid(found, range);
    const reached = stiffness(found);
    if (weak !== undefined) start = startIn(family, space, { ...range, shortGrids: [...range.shortGrids, weak] }, aim);
    else if (reached >= cap) aim *= (CAP_MARGIN * cap) / reached;
    else return rounded(start, found, waves, cap);
  }
  return undefined;
}
