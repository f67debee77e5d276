// The closures of a family in floats, as a search moves among them: one closure, and directions of size 1 in which its
// corners may change. A direction keeps Q + Qᵀ = B, the symmetry of H and the boundary order, to round-off.

import { toDouble } from "../../exact/double.js";
import { orthogonalise, unitVector } from "../../exact/lattice.js";
import { ONE } from "../../exact/rational.js";
import { combine, type Dense, dense, denseIdentity, product, transposed, zeros } from "../../float/dense.js";
import type { Corners, Design } from "../../operator/measure/design.js";
import { coefficientAt, type Stencil } from "../../operator/stencil.js";
import { orthonormalPolynomials } from "../../search/polynomials.js";
import { type CompactFamily, compactNear, triangleIndex } from "./family.js";
import { compactDesign } from "./measure.js";

/** The closures origin + Σ zₖ·directions[k]. */
export interface ClosureSpace {
  readonly origin: Design;
  readonly directions: readonly Corners[];
}

/** The origin need only be somewhere near the plain stencils. */
const ORIGIN_PLACES = 6;

export function designInSpace({ origin, directions }: ClosureSpace, z: Float64Array): Design {
  const moved = (key: keyof Corners): Dense =>
    combine(
      origin[key],
      z,
      directions.map((direction) => direction[key]),
    );
  return { ...origin, norm: moved("norm"), corner: moved("corner") };
}

/**
 * The least antisymmetric C with C·V = R, where the rows of `values` are the orthonormal columns of V, and those of
 * `images` are the columns of R. It is R·Vᵀ − V·Rᵀ + V·(RᵀV)·Vᵀ.
 */
function antisymmetricWith(values: Dense, images: Dense): Dense {
  const r = values[0].length;
  const outer = product(transposed(images), values);
  const overlap = product(transposed(values), product(product(images, transposed(values)), values));
  return dense(r, r, (i, j) => outer[i][j] - outer[j][i] + (overlap[i][j] - overlap[j][i]) / 2);
}

/** The changes of H, each with the change of Q that keeps the boundary order. `values` and `slopes` go up to degree τ. */
function normDirections({ norms, r, scheme }: CompactFamily, values: Dense, slopes: Dense): Corners[] {
  const slope = toDouble(scheme.slope ?? ONE);
  return orthogonalise(norms.basis).map((integers) => {
    const triangle = unitVector(integers);
    const norm = dense(r, r, (i, j) => triangle[triangleIndex(i, j)]);
    const images = product(slopes, norm).map((row) => row.map((x) => slope * x));
    return { norm, corner: antisymmetricWith(values, images) };
  });
}

/** The changes a·bᵀ − b·aᵀ of Q alone, for rows a and b that annihilate the polynomials of degree τ. */
function weightedDirections(annihilators: Dense, r: number): Corners[] {
  return annihilators.flatMap((a, k) =>
    annihilators
      .slice(0, k)
      .map((b) => ({ norm: zeros(r, r), corner: dense(r, r, (i, j) => a[i] * b[j] - b[i] * a[j]) })),
  );
}

export function closureSpace(family: CompactFamily): ClosureSpace {
  const { r, boundaryOrder, stencils } = family;
  const plain = (stencil: Stencil): Dense => dense(r, r, (i, j) => toDouble(coefficientAt(stencil, j - i)));
  const { values, slopes } = orthonormalPolynomials(denseIdentity(r), r - 1, r);
  const degrees = boundaryOrder + 1;
  return {
    origin: compactDesign(compactNear(family, plain(stencils.norm), plain(stencils.weighted), ORIGIN_PLACES)),
    directions: [
      ...normDirections(family, values.slice(0, degrees), slopes.slice(0, degrees)),
      ...weightedDirections(values.slice(degrees), r),
    ],
  };
}
