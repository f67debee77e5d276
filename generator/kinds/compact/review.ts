// Looks at a closed compact scheme, and warns if it is stiffer than usual, or if its boundary rows lose much of the
// accuracy that the interior scheme has.

import type { Warn } from "../../errors.js";
import type { ErrorAt } from "../../operator/measure/dispersion.js";
import { cures, suggest } from "../../request/suggestion.js";
import { type CompactPlan, usualCompactRows, usualStiffness } from "./derive.js";
import { compactErrors } from "./measure.js";
import type { Compact, CompactMeasures } from "./operator.js";

// When to give advice is a matter of judgement, and these thresholds are conventions.
/** The closure limits the accuracy if it multiplies the interior's error by more than this, on a wave that is resolved. */
const LIMITING_FACTOR = 10;
const RESOLVED_ERROR = 1e-2;
/** An error below this calls for no advice. */
const NEGLIGIBLE_ERROR = 1e-4;
/** A closure whose stiffness is above this share of its bound was held back by it. */
const BINDING_SHARE = 0.98;
/** The bound that is suggested is so many times the stiffness. */
const SUGGESTED_RATIO = 2;

/** The wave in the band on which the closure has its largest error, among those that it spoils. */
function spoiltWave({ resolution }: CompactPlan, scheme: Compact): ErrorAt | undefined {
  const [low, high] = resolution;
  const spoilt = compactErrors(scheme, resolution)
    .filter(({ pointsPerWavelength }) => low <= pointsPerWavelength && pointsPerWavelength <= high)
    .filter(
      ({ closure, stencil }) =>
        stencil < RESOLVED_ERROR && closure > Math.max(NEGLIGIBLE_ERROR, LIMITING_FACTOR * stencil),
    );
  return spoilt.toSorted((a, b) => b.closure - a.closure).at(0);
}

/** Warns of a spoilt wave, and names what holds the closure back: too few rows, or else the bound on its stiffness. */
function reviewAccuracy(plan: CompactPlan, scheme: Compact & CompactMeasures, cap: number, warn: Warn): void {
  const wave = spoiltWave(plan, scheme);
  if (!wave) return;
  const loss = `at ${wave.pointsPerWavelength} points per wavelength the error is ${wave.closure.toExponential(1)}, where the interior scheme alone has ${wave.stencil.toExponential(1)}`;
  const maxStiffness = Math.ceil(SUGGESTED_RATIO * scheme.stiffness);
  if (scheme.norm.rows.length < usualCompactRows(plan))
    warn(loss, cures({ r: undefined }, { r: undefined, maxStiffness }));
  else if (scheme.stiffness > BINDING_SHARE * cap)
    warn(`${loss}; ${suggest({ maxStiffness })} lowers it, at a shorter time step`);
  else warn(loss);
}

export function reviewCompact(plan: CompactPlan, scheme: Compact & CompactMeasures, warn: Warn): void {
  const { stiffness } = scheme;
  const cap = plan.maxStiffness ?? usualStiffness(plan);
  if (stiffness > cap)
    warn(
      `the stiffness is ${stiffness.toFixed(2)} and not the usual ${cap.toFixed(2)}, which cuts the time step`,
      cures({ r: undefined }, { boundaryOrder: Math.max(1, plan.boundaryOrder - 2) }),
    );
  reviewAccuracy(plan, scheme, cap, warn);
}
