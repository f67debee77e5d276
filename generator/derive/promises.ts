// What a derivation promises: how long it will take, which is told before it starts, and the orders of its result,
// which are checked after verification.

import type { Change, Progress } from "../errors.js";
import type { Orders } from "../operator/law.js";
import { type PlanChange, suggest } from "../request/suggestion.js";

/** A request that has been checked, and whose work is still to be done. */
export interface PlannedWork<Result> {
  /** About how long the work takes. */
  readonly seconds: number;
  /** Changes that may make it quicker, the least drastic first. */
  readonly shortcuts: readonly Change[];
  /** With `planChange`, the work can fit a piece of advice to the request. */
  run(progress: Progress, planChange: PlanChange): Result;
}

/** Quicker work is not announced. */
const LEAST_ANNOUNCED_SECONDS = 8;

function durationText(seconds: number): string {
  if (seconds < 90) return `${10 * Math.round(seconds / 10)} seconds`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} minutes`;
  return `${Math.round(seconds / 3600)} hours`;
}

/** A request is much quicker than another if it takes at most this share of its time. */
const QUICKER_SHARE = 1 / 3;

/** The shortcuts of a closure with this boundary order. An addition may allow only a lower order of the whole. */
export function lowerOrders(boundaryOrder: number): Change[] {
  const orders = [Math.floor(0.75 * boundaryOrder), Math.floor(0.5 * boundaryOrder)].filter((order) => order > 0);
  return [...orders.map((order) => ({ boundaryOrder: order })), ...orders.map((order) => ({ central: 2 * order }))];
}

/** Tells the user how long the derivation will take, if that is long, and what would be much quicker. */
export function announce(
  { seconds, shortcuts }: PlannedWork<unknown>,
  planChange: PlanChange,
  progress: Progress,
): void {
  if (seconds < LEAST_ANNOUNCED_SECONDS) return;
  const quicker = shortcuts.map(planChange).find((planned) => planned && planned.seconds <= QUICKER_SHARE * seconds);
  const shortcut = quicker ? `; ${suggest(quicker.change)} is much quicker, and less accurate on fine grids` : "";
  progress(`this takes about ${durationText(seconds)}${shortcut}`, true);
}

/**
 * Throws if verification `found` a lower order than was promised. That is a bug, so the result must not reach the user.
 */
export function checkOrders(found: object | undefined, promised: Orders): void {
  for (const [name, order] of Object.entries(promised))
    if (!((found as Orders)[name] >= order)) throw new Error(`the derived closure lacks its ${name} of ${order}`);
}
