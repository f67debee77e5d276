// Picks one member of a family of staggered pairs (family.ts). A search in floats minimises the geometric mean of the
// errors that the closure adds to some waves (measure.ts), with a penalty on breaking the bounds of bounds.ts. The result
// is rounded within the family, so the weights and the corner of H_c·D_c that it gives are exactly accurate.
// D_c is the derivative from the nodes to the centres of the cells, and H_c is the centres' norm. The corner has m
// rows, for centres, and r columns, for nodes. `family.norms` is the affine space of the r + m weights that allow
// accuracy.

import { exactVector, floatVector, toDouble } from "../../exact/double.js";
import { orthogonalise, unitVector } from "../../exact/lattice.js";
import { matrix, subtract, type Vector } from "../../exact/matrix.js";
import { addScaled, combine, dense, flatView, product, toDense, transposed } from "../../float/dense.js";
import { leastMisfit, logMeanError, type Misfit } from "../../float/misfit.js";
import { latticeRounder } from "../../search/annihilators.js";
import { polynomialBasis } from "../../search/polynomials.js";
import { excessNear, FREQUENCY_ALLOWANCE } from "./bounds.js";
import { centrePoints, cornerNear, type StaggeredFamily, staggeredStencilEntry } from "./family.js";
import {
  closureError,
  driftError,
  ERRORS_PER_ROW,
  floatPoints,
  floatStencil,
  interiorFrequency,
  type StaggeredDesign,
} from "./measure.js";
import { roundedMember, type StaggeredMember } from "./rounding.js";

/** An error this small is rounding noise. */
const NOISE = 1e-13;
/** The places of the exact directions in which the weights move, which are far more than a double has. */
const DIRECTION_PLACES = 30;

// The numbers below are chosen, and follow from no formula.
/** An error below this share of the stencil's own is not worth lowering. */
const NEGLIGIBLE_SHARE = 0.01;
/** The penalties on breaking a bound. Each search starts where the one before it ended. */
const PENALTIES = [1e2, 1e3, 3e4];
const EFFORT = { steps: 20, gain: 1e-3 };

/** The family in floats, as a function of so many parameters. */
interface Parametrisation {
  readonly count: number;
  designAt(z: Float64Array): StaggeredDesign;
}

/**
 * At z = 0 the design has the given weights, and the corner that is nearest to the stencil. The first parameters move the
 * weights in orthonormal directions, and the corner follows. The others add products of orthonormal polynomials, of
 * degrees above the boundary order, to the corner.
 */
function parametrise(family: StaggeredFamily, weights: Vector): Parametrisation {
  const { r, boundaryOrder, norms } = family;
  const m = weights.length - r;
  const stencilCorner = matrix(m, r, (j, i) => staggeredStencilEntry(family, j, i));
  const startCorner = cornerNear(family, weights, stencilCorner);

  const roundInFamily = latticeRounder(norms.basis);
  const exactDirections = orthogonalise(norms.basis).map((vector) =>
    roundInFamily(exactVector(unitVector(vector)), DIRECTION_PLACES),
  );
  const weightDirections = toDense(exactDirections);
  // The nearest corner is affine in the weights, so one difference gives its exact change along a direction.
  const cornerDirections = exactDirections.map((direction) => {
    const movedWeights = weights.map((weight, k) => weight.add(direction[k]));
    return toDense(subtract(cornerNear(family, movedWeights, stencilCorner), startCorner));
  });

  // These annihilate the polynomials up to the boundary order, so adding their products keeps the accuracy.
  const centreRows = polynomialBasis(m, floatVector(centrePoints(family, m))).slice(boundaryOrder + 1);
  const centreColumns = transposed(centreRows);
  const nodeRows = polynomialBasis(r).slice(boundaryOrder + 1);

  const baseWeights = floatVector(weights);
  const baseCorner = toDense(startCorner);
  const fixed = { ...floatPoints(family), ...floatStencil(family) };
  const weightCount = weightDirections.length;
  return {
    count: weightCount + centreRows.length * nodeRows.length,
    designAt(z) {
      const allWeights = baseWeights.slice();
      for (const [k, direction] of weightDirections.entries()) addScaled(allWeights, z[k], direction);
      const corner = combine(baseCorner, z, cornerDirections);
      if (nodeRows.length > 0) {
        const factors = dense(centreRows.length, nodeRows.length, (a, b) => z[weightCount + a * nodeRows.length + b]);
        addScaled(flatView(corner), 1, flatView(product(centreColumns, product(factors, nodeRows))));
      }
      return { ...fixed, nodeNorm: allWeights.subarray(0, r), centreNorm: allWeights.subarray(r), corner };
    },
  };
}

/** The errors of a design on each wave, and for each the size below which it does not matter. */
interface WaveErrors {
  errorsOf(design: StaggeredDesign): Float64Array[];
  readonly floors: readonly number[];
}

/**
 * For designs with the stencil and the sizes of `template`. The longest wave must be the last. The part of its error
 * that fills the whole grid, which is its last ERRORS_PER_ROW entries, counts once more, since it shifts the lowest
 * frequencies.
 */
function waveErrors(template: StaggeredDesign, wavelengths: readonly number[]): WaveErrors {
  const waveNumbers = wavelengths.map((points) => (2 * Math.PI) / points);
  const measures = waveNumbers.map((kappa) => closureError(template, kappa));
  const floors = waveNumbers.map((kappa) => NOISE + NEGLIGIBLE_SHARE * driftError(template, kappa));
  const longest = wavelengths.length - 1;
  return {
    errorsOf(design) {
      const errors = measures.map((measure) => measure(design));
      return [...errors, errors[longest].subarray(-ERRORS_PER_ROW)];
    },
    floors: [...floors, floors[longest]],
  };
}

/** The member of least error on waves with these points per wavelength, in rising order. The search starts at `positiveWeights`. */
export function fitStaggered(
  family: StaggeredFamily,
  positiveWeights: Vector,
  wavelengths: readonly number[],
): StaggeredMember {
  const { count, designAt } = parametrise(family, positiveWeights);
  let best: Float64Array = new Float64Array(count);
  const waves = waveErrors(designAt(best), wavelengths);
  const highest = FREQUENCY_ALLOWANCE * interiorFrequency(family.stencil.map(toDouble));
  const misfit: Misfit = {
    floors: waves.floors,
    near(point) {
      const excessOf = excessNear(designAt(point), highest);
      return (z) => {
        const design = designAt(z);
        return { errors: waves.errorsOf(design), excess: excessOf(design) };
      };
    },
  };
  for (const penalty of PENALTIES) best = leastMisfit(misfit, penalty, best, EFFORT);
  const logError = (design: StaggeredDesign): number => logMeanError(waves.errorsOf(design), waves.floors);
  return roundedMember(family, designAt(best), logError, highest);
}
