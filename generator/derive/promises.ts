// What a derivation promises: how long it will take, which is told before it starts, and the orders of its result,
// which are checked after verification.

import type { Progress } from "../errors.js";
import type { Orders } from "../operator/law.js";

/** A request that has been checked, and whose work is still to be done. */
export interface PlannedWork<Result> {
  /** About how long the work takes. */
  readonly seconds: number;
  run(progress: Progress): Result;
}

/** Quicker work is not announced. */
const LEAST_ANNOUNCED_SECONDS = 8;

function durationText(seconds: number): string {
  if (seconds < 90) return `${10 * Math.round(seconds / 10)} seconds`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} minutes`;
  return `${Math.round(seconds / 3600)} hours`;
}

/** Tells the user how long the derivation will take, if that is long. */
export function announce(seconds: number, progress: Progress): void {
  if (seconds >= LEAST_ANNOUNCED_SECONDS)
    progress(`this takes about ${durationText(seconds)}; a lower boundary order is much quicker`, true);
}

/**
 * Throws if verification `found` a lower order than was promised. That is a bug, so the result must not reach the user.
 */
export function checkOrders(found: object | undefined, promised: Orders): void {
  for (const [name, order] of Object.entries(promised))
    if (!((found as Orders)[name] >= order)) throw new Error(`the derived closure lacks its ${name} of ${order}`);
}
