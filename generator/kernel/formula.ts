import type { Expression } from "../expression/graph.js";
import type { Kernel } from "./ir.js";

/** An operator along an axis. It stays one variable of the graph until the loops are built. */
export interface Application {
  readonly kernel: Kernel;
  readonly axis: number;
  readonly args: readonly Expression[];
}

/**
 * Arrays as functions of other arrays, on a grid of one to three axes. Beside the applications its variables are the
 * inputs in0, in1, …, the scalars t, parameter0, … and dx0, …, and position0, …, the index of a point along each axis.
 */
export interface Formula {
  /** For each axis. */
  readonly periodic: readonly boolean[];
  readonly inputs: number;
  readonly parameters: number;
  readonly applications: ReadonlyMap<Expression, Application>;
  readonly outputs: readonly Expression[];
}

/** The k of a variable that is named stem + k. */
export function numberedAs(stem: string, e: Expression): number | undefined {
  const digits = e.op === "variable" && e.name.startsWith(stem) ? e.name.slice(stem.length) : "";
  return /^\d+$/.test(digits) ? Number(digits) : undefined;
}

export const numbered = (stem: string, count: number): string[] => Array.from({ length: count }, (_, k) => stem + k);
