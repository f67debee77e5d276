import { exactVector, floatVector, toDouble } from "../../exact/double.js";
import { orthogonalise, unitVector } from "../../exact/lattice.js";
import { add, type Matrix, matrix, subtract, type Vector } from "../../exact/matrix.js";
import { addScaled, combine, dense, flatView, product, toDense, transposed } from "../../float/dense.js";
import { leastMisfit, logarithmicMean, type Misfit } from "../../float/misfit.js";
import { rounderIn } from "../../search/annihilators.js";
import { polynomialBasis } from "../../search/polynomials.js";
import { excessNear } from "./bounds.js";
import { centrePoints, cornerNear, plainEntry, type StaggeredFamily } from "./family.js";
import { closureError, driftError, type StaggeredDesign } from "./measure.js";

/** Less than this share of the stencil's own error is not worth having. */
const NEGLIGIBLE = 0.01;
const EFFORT = { steps: 20, gain: 1e-3 };

/** The family in floats, about a member with positive weights. */
function designsOf(family: StaggeredFamily, weights: Vector): { size: number; at(z: Float64Array): StaggeredDesign } {
  const { r, centres, boundaryOrder, norms } = family;
  const m = weights.length - r;
  const plain = matrix(m, r, (j, i) => plainEntry(family, j, i));
  const start = cornerNear(family, weights, plain);
  const round = rounderIn(norms.basis);
  const changes = orthogonalise(norms.basis).map((vector) => round(exactVector(unitVector(vector)), 30));
  const slopes = changes.map((change) =>
    toDense(subtract(cornerNear(family, add([weights], [change])[0], plain), start)),
  );
  const [down, across] = [floatVector(centrePoints(family, m)), undefined].map((points) =>
    polynomialBasis(points?.length ?? r, points).slice(boundaryOrder + 1),
  );
  const [base, origin, directions, spread] = [toDense(start), floatVector(weights), toDense(changes), transposed(down)];
  const stencil = family.stencil.map(toDouble);
  return {
    size: changes.length + down.length * across.length,
    at(z) {
      const all = origin.slice();
      for (const [k, direction] of directions.entries()) addScaled(all, z[k], direction);
      const corner = combine(base, z, slopes);
      const free = dense(down.length, across.length, (a, b) => z[changes.length + a * across.length + b]);
      if (across.length > 0) addScaled(flatView(corner), 1, flatView(product(spread, product(free, across))));
      return { centres, stencil, nodeNorm: all.subarray(0, r), centreNorm: all.subarray(r), corner };
    },
  };
}

/** The weights and the corner of least error on waves with so many points per wavelength, as short as that allows. */
export function fitStaggered(
  family: StaggeredFamily,
  positive: Vector,
  resolutions: readonly number[],
): { weights: Vector; corner: Matrix } {
  const { size, at } = designsOf(family, positive);
  let point: Float64Array = new Float64Array(size);
  const shape = at(point);
  const kappas = resolutions.map((points) => (2 * Math.PI) / points);
  const measures = kappas.map((kappa) => closureError(shape, kappa));
  // The totals of the longest wave count once more, since they shift the lowest frequencies.
  const errorsOf = (design: StaggeredDesign): Float64Array[] => {
    const errors = measures.map((measure) => measure(design));
    return [...errors, ...errors.slice(-1).map((error) => error.subarray(-4))];
  };
  const floors = [...kappas, ...kappas.slice(-1)].map((kappa) => 1e-13 + NEGLIGIBLE * driftError(shape.stencil, kappa));
  const near: Misfit["near"] = (here) => {
    const excess = excessNear(at(here));
    return (z) => {
      const design = at(z);
      return { errors: errorsOf(design), excess: excess(design) };
    };
  };
  for (const penalty of [1e2, 1e3, 3e4]) point = leastMisfit({ near, floors, penalty }, point, EFFORT);
  const best = at(point);
  const merit = (design: StaggeredDesign): number =>
    logarithmicMean(errorsOf(design), floors) + 10 * Math.max(0, ...excessNear(design)(design));
  const { origin, basis } = family.norms;
  const [round, goal] = [rounderIn(basis), merit(best) + 0.03];
  const aim = subtract([exactVector(Float64Array.of(...best.nodeNorm, ...best.centreNorm))], [origin])[0];
  for (let places = 2; ; places++) {
    const [weights] = add([origin], [round(aim, places)]);
    const corner = cornerNear(family, weights, best.corner.map(exactVector), places);
    const [nodeNorm, centreNorm] = [weights.slice(0, family.r), weights.slice(family.r)].map(floatVector);
    if (places >= 24 || merit({ ...best, nodeNorm, centreNorm, corner: toDense(corner) }) < goal)
      return { weights, corner };
  }
}
