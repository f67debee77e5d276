// Writes the points of a strip as AVX2 vectors of four doubles. GCC and Clang have + − * / for vectors, so only loads,
// stores, counters and functions need intrinsics. Within a row, s0, s1, … point to the starts of the streams.

import { tabulate } from "../../exact/matrix.js";
import type { Expression } from "../../expression/graph.js";
import { type Access, nodesOf, type Store } from "../../kernel/tree/tree.js";
import { type Surround, shiftedBy } from "../infix.js";
import type { PointStyle, StripText } from "../strip-text.js";
import { cDialect } from "./syntax.js";

/** The number of doubles in an AVX2 vector. */
export const AVX_LANES = 4;
/** The number of doubles in a cache line of 64 bytes. */
export const CACHE_LINE = 8;

/**
 * The C function for each operation on vectors that has no operator. templates/kernel/vectors.c defines the sbp_ ones.
 */
const VECTOR_FUNCTIONS: Readonly<Record<string, string>> = {
  sqrt: "_mm256_sqrt_pd",
  abs: "sbp_abs",
  select: "sbp_select",
};
const VECTOR_ARITHMETIC = ["variable", "add", "subtract", "multiply", "divide", "negate"];

/** Whether every operation that differs from point to point can be done on vectors of doubles. */
export function hasVectorForm({ strip, straight }: StripText): boolean {
  const varying = nodesOf(strip).filter(straight.varies);
  return !strip.single && varying.every(({ op }) => VECTOR_ARITHMETIC.includes(op) || op in VECTOR_FUNCTIONS);
}

/** An access at point i + offset, through the pointer of its stream. */
export function pointedElement({ stream, shift }: Access, offset = 0): string {
  return `s${stream}[${shiftedBy("i", shift + offset)}]`;
}

/** An access to a uniform stream, which does not move with i. */
export const uniformElement = ({ stream, shift }: Access): string => `s${stream}[${shift}]`;

export const vectorLoad = (access: Access, offset = 0): string => `_mm256_loadu_pd(&${pointedElement(access, offset)})`;

/** The last argument of `sbp_put` and `sbp_put_one`, which says whether a store bypasses the cache. */
export const bypassArgument = ({ bypasses }: Store): string => (bypasses ? "bypass" : "0");

const broadcast = (scalar: string): string => `_mm256_set1_pd(${scalar})`;

/**
 * How to print the four points from i + offset on as one vector. A value that is the same at all points stays a scalar,
 * and is broadcast to a vector only where a function or a store needs one.
 */
export function vectorStyle({ strip, straight }: StripText, offset: number): PointStyle {
  function call(op: Expression["op"], args: readonly string[], e: Expression): string {
    const vectors = args.map((text, k) => (straight.varies(e.args[k]) ? text : broadcast(text)));
    // A test that is the same at all points chooses between whole vectors.
    if (op === "select" && !straight.varies(e.args[0]))
      return cDialect().call(op, [args[0], `(__m256d)(${vectors[1]})`, `(__m256d)(${vectors[2]})`], e);
    return `${VECTOR_FUNCTIONS[op]}(${vectors.join(", ")})`;
  }

  function write(store: Store): Surround {
    const before = `sbp_put(&${pointedElement(store, offset)}, `;
    const after = `, ${bypassArgument(store)})`;
    if (straight.varies(store.value)) return { before, after };
    return { before: `${before}_mm256_set1_pd(`, after: `)${after}` };
  }

  function counter(name: string): string {
    if (name === "j") return broadcast("(double)j");
    return `(_mm256_setr_pd(${tabulate(AVX_LANES, (lane) => offset + lane).join(", ")}) + (double)i)`;
  }

  // A name cannot hold a sign, so m stands for minus and p for plus.
  const signLetter = offset < 0 ? "m" : "p";
  return {
    dialect: { ...cDialect(), call },
    read: (access) =>
      strip.streams[access.stream].uniform ? broadcast(uniformElement(access)) : vectorLoad(access, offset),
    write,
    counter,
    define: (name) => `const __m256d ${name} = `,
    suffix: offset === 0 ? "" : `_${signLetter}${Math.abs(offset)}`,
  };
}
