import { exactVector, floatVector } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { ZERO } from "../../exact/rational.js";
import { cholesky, type Dense, inner, product, solveFactored, transposed } from "../../float/dense.js";
import { firstPoints, floatGrid, type GridPoints, UNIFORM } from "../../operator/grid.js";
import { slopeWeights } from "../../operator/stencil.js";
import { rounderIn } from "../../search/annihilators.js";
import { polynomialBasis } from "../../search/polynomials.js";
import { annihilating } from "../../search/rounding.js";
import { borrowingFrom, groundedFactor } from "./measure.js";
import { floatVariable, summedBlocks, type VariableSecond } from "./operator.js";

/** A Dirichlet penalty is about 1/β strong, so a smaller β would cut the time step. */
const WANTED_BORROWING = 0.125;

/** The part of `short` + Σ γₖ·directions[k] that follows from the least SᵀA⁻¹S. */
function bestChange(lower: Dense, short: Float64Array, directions: Dense): Float64Array {
  const grounded = (row: Float64Array): Float64Array => Float64Array.from(lower, (_, i) => row[i + 1] ?? 0);
  const images = directions.map((row) => solveFactored(lower, grounded(row)));
  const normal = cholesky(product(images, transposed(directions.map(grounded)))) as Dense;
  const factors = solveFactored(
    normal,
    Float64Array.from(images, (image) => -inner(image, grounded(short))),
  );
  return product([factors], directions)[0];
}

/** The shortest S of this order from which enough can be borrowed out of the first `count` blocks. */
export function slopeFor(variable: VariableSecond, grid: GridPoints | undefined, order: number, count: number): Vector {
  const lower = groundedFactor(summedBlocks(floatVariable(variable), count)) as Dense;
  const x = firstPoints(grid ?? UNIFORM, count);
  const short = slopeWeights(x.slice(0, order + 1));
  let slope = short;
  for (let width = order + 2; width <= count && borrowingFrom(lower, floatVector(slope)) < WANTED_BORROWING; width++) {
    const change = bestChange(lower, floatVector(short), polynomialBasis(width, floatGrid(grid)).slice(order + 1));
    const rounded = rounderIn(annihilating(order, width, grid))(exactVector(change), grid ? 6 : 3);
    slope = rounded.map((entry, j) => entry.add(short[j] ?? ZERO));
  }
  return slope;
}
