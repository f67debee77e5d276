import { NoResultError } from "../errors.js";
import { staggeredLaws, staggeredReachFault } from "../kinds/staggered/laws.js";
import { highestFrequency, interiorFrequency, staggeredDesign } from "../kinds/staggered/measure.js";
import type { Staggered } from "../kinds/staggered/pair.js";
import type { Orders } from "../operator/law.js";
import { checkRequirements } from "./requirements.js";

declare const VERIFIED: unique symbol;

/** A staggered pair that has passed exact verification. Only these are printed or emitted. */
export interface VerifiedStaggered extends Staggered {
  /** Exists only for the compiler, so that no other file can make such a value. */
  readonly [VERIFIED]: true;
  readonly kind: "staggered";
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  /** The highest frequency of the wave equation with no flux through the ends, over the stencil's own. */
  readonly frequencyRatio: number;
}

export const isStaggered = <T extends object>(closure: T): closure is Extract<T, Staggered> => "toNodes" in closure;

export function checkStaggered(pair: Staggered): { faults: string[]; orders: Orders } {
  const { faults, orders } = checkRequirements(staggeredLaws(pair));
  const isPositive = [...pair.nodeNorm, ...pair.centreNorm].every((weight) => weight.gt(0));
  return {
    faults: [staggeredReachFault(pair) ?? [], faults, isPositive ? [] : "a weight of the norms is not positive"].flat(),
    orders,
  };
}

/** Verifies a pair exactly and measures it. Throws a NoResultError that names the first fault. */
export function verifiedStaggered(pair: Staggered): VerifiedStaggered {
  const { faults, orders } = checkStaggered(pair);
  if (faults.length > 0) throw new NoResultError(faults[0]);
  const design = staggeredDesign(pair);
  return {
    ...pair,
    kind: "staggered",
    interiorOrder: orders.interiorOrder,
    // P₀ is part of the boundary's accuracy, and its order counts the degrees from 0.
    boundaryOrder: Math.min(orders.boundaryOrder, orders.boundaryValueOrder - 1),
    frequencyRatio: highestFrequency(design) / interiorFrequency(design.stencil),
  } as VerifiedStaggered;
}
