// Gives the central or upwind stencil that a request with `design` asks for. It chooses the order if the request leaves
// that open, and has search/stencil/ find the coefficients. Where the offsets hold no useful design it throws a
// NoResultError that says why, and the standard stencil is then tried in its place (derive/designed.ts).

import { InputError, NoResultError, type Warn } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { isZero, sign, sum } from "../../exact/rational.js";
import { wholePower } from "../../float/portable.js";
import { type Stencil, slopeWeights, trimStencil } from "../../operator/stencil.js";
import {
  areSymmetricOffsets,
  mirroredOffsets,
  orderStepOn,
  type StencilGoal,
  standardOrderOn,
} from "../../request/design.js";
import { type DesignedStencil, designStencil } from "../../search/stencil/minimax.js";

/** What the rest of the request asks of the stencil. */
export interface ClosureDemands {
  readonly boundaryOrder?: number;
  readonly maxStiffness?: number;
}

// The numbers of this file are empirical.

/** A closure is stiffer than its stencil, so the stencil gets only this share of a bound on the stiffness. */
const SHARE_OF_STIFFNESS = 0.95;

/** With more error than this in each cell, a wave is lost within a few dozen cells, and no design is better than another. */
const HOPELESS_ERROR = 0.03;

/** Order 1 would leave boundary rows of order 0, which are no derivatives. */
const LOWEST_DEFAULT_ORDER = 2;

/** A higher order gains on finer grids, which is worth this factor in the stencil's error. */
const PRICE_OF_ORDER = 3;

/** The highest default order, by the shortest wave. A high boundary order uses up the freedom that short waves need. */
const HIGHEST_DEFAULT_ORDERS = [
  { fromPoints: 24, order: 8 },
  { fromPoints: 12, order: 6 },
  { fromPoints: 0, order: 4 },
];

/** A stencil's error per cell is hidden by its closure's if it is below this, which falls like a power of the resolution. */
const HIDDEN_ERROR = { perCell: 1e-5, atPoints: 4, power: 5 };

/** The offsets of D₋, which lean to the left. */
function offsetsOfMinus(offsets: Vector, warn: Warn): Vector {
  if (areSymmetricOffsets(offsets)) return offsets;
  const middle = offsets.findIndex(isZero);
  // The mean of the damping over all waves is the middle coefficient.
  if (middle < 0)
    throw new InputError(
      "offsets: must include 0 or lie evenly about it, or else every stencil on them amplifies some wave",
    );
  const leansRight = (sign(slopeWeights(offsets)[middle]) || -sign(sum(offsets))) < 0;
  if (!leansRight) return offsets;
  warn("the offsets are biased to the right, so they are those of D₊; their mirror image is used for D₋");
  return mirroredOffsets(offsets);
}

/** The orders that may be taken, from the lowest up. */
function ordersToTry({ offsets, resolution, order }: StencilGoal, boundaryOrder: number): number[] {
  // Under a diagonal norm the boundary rows have half the order of the stencil.
  const lowest = Math.max(order ?? LOWEST_DEFAULT_ORDER, 2 * boundaryOrder);
  const byDefault = HIGHEST_DEFAULT_ORDERS.find(({ fromPoints }) => resolution[0] >= fromPoints)?.order ?? lowest;
  const highest = order === undefined ? Math.max(lowest, byDefault) : lowest;
  const withFreedom = standardOrderOn(offsets) - orderStepOn(offsets);
  if (lowest > withFreedom)
    throw new NoResultError(
      `order ${lowest} leaves no coefficient free on these offsets, so there is nothing to design`,
    );
  // An odd order allows no higher boundary order than the even one below it.
  const orders: number[] = [];
  for (let q = lowest; q <= Math.min(highest, withFreedom); q += 2) orders.push(q);
  return orders;
}

function whyNoStencil(offsets: Vector, order: number, { maxStiffness }: ClosureDemands): string {
  const reachDownwind = toDouble(offsets[offsets.length - 1]);
  // The barrier of Iserles and Strang, for the stability of a stencil.
  const highestStable = 2 * reachDownwind + 2;
  const isSymmetric = areSymmetricOffsets(offsets);
  if (!isSymmetric && order > highestStable)
    return `a stencil that damps every wave and whose last offset is ${reachDownwind} has order ${highestStable} at most`;
  const demands = [
    ...(isSymmetric ? [] : ["damps every wave"]),
    ...(maxStiffness === undefined && !isSymmetric
      ? []
      : ["leaves its closure room within the bound on the stiffness"]),
  ];
  return `no stencil of order ${order} was found on these offsets that ${demands.join(" and ")}`;
}

/** The stencil of D₋. Its order is the goal's, or else the highest that costs little accuracy in the band. */
export function designedMinus(asked: StencilGoal, demands: ClosureDemands, warn: Warn): Stencil {
  const { resolution } = asked;
  const offsets = offsetsOfMinus(asked.offsets, warn);
  const stiffness = demands.maxStiffness && SHARE_OF_STIFFNESS * demands.maxStiffness;
  const designAt = (order: number): DesignedStencil | undefined =>
    designStencil({ offsets, resolution, order }, stiffness);
  const [lowest, ...higher] = ordersToTry({ ...asked, offsets }, demands.boundaryOrder ?? 0);

  let chosen = designAt(lowest);
  if (!chosen) throw new NoResultError(whyNoStencil(offsets, lowest, demands));
  if (chosen.errorPerCell > HOPELESS_ERROR)
    throw new NoResultError(
      `no stencil of order ${lowest} on these offsets carries waves of ${resolution[0]} points: the best has an error of ${chosen.errorPerCell.toPrecision(2)} in each cell`,
    );
  const hiddenError = HIDDEN_ERROR.perCell * wholePower(HIDDEN_ERROR.atPoints / resolution[0], HIDDEN_ERROR.power);
  const allowedError = Math.min(HOPELESS_ERROR, Math.max(PRICE_OF_ORDER * chosen.errorPerCell, hiddenError));
  for (const order of higher) {
    const design = designAt(order);
    if (!design || design.errorPerCell > allowedError) break;
    chosen = design;
  }
  return trimStencil({ offset: toDouble(offsets[0]), coefficients: chosen.coefficients });
}
