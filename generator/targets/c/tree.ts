// Prints the loop tree as static C functions. A routine becomes one function, and so does a plain strip. A strip that
// is worth tuning becomes up to three: loops for the compiler to vectorise, AVX2 loops from avx.ts, and a function that
// chooses between them at run time. The macros SBP_… are in templates/kernel/vectors.c.

import { hasPointLoop, hasRows, isRepeatable, type Routine, type Strip, stripsIn } from "../../kernel/tree/tree.js";
import { joinRowsLines } from "../braces.js";
import { block, mentionedIn, onlyIf } from "../lines.js";
import { bodyLines, callLines, parameterNames, type TargetSyntax } from "../printer.js";
import { elementText, hoistedLines, pointLines, rowStartLines, type StripText, stripTextOf } from "../strip-text.js";
import { avxRow } from "./avx.js";
import { cFunction, cHead } from "./syntax.js";
import { hasVectorForm } from "./vectors.js";

/**
 * What the routines compute: a single operator, whose loops are simple enough for the compiler, or a whole equation.
 */
export type TreePurpose = "operator" | "equation";

/** The plain loop over one row, which is left to the compiler to vectorise. */
function plainRun(text: StripText, purpose: TreePurpose): string[] {
  const point = pointLines(text);
  if (hasPointLoop(text.strip)) return ["SBP_INDEPENDENT", ...block("for (ptrdiff_t i = 0; i < count; i++)", point)];
  // SBP_SCALAR keeps GCC from vectorising across the rows, where it would fuse products with sums.
  return [...onlyIf(purpose === "equation" && hasRows(text.strip), "SBP_SCALAR;"), ...point];
}

/**
 * The same loop, run twice: first up to the start of a cache line, and then over the rest, whose stores are aligned.
 */
function alignedRun(text: StripText): string[] {
  const out = elementText(text, text.strip.stores[0]);
  return block(`for (ptrdiff_t i = 0, end = sbp_head(&${out}, sizeof ${out}, 64, count); i < count; end = count)`, [
    "SBP_INDEPENDENT",
    ...block("for (; i < end; i++)", pointLines(text)),
  ]);
}

const withSuffix = (strip: Strip, suffix: string): Strip => ({ ...strip, name: strip.name + suffix });

/** A function that does `row` for each row of a strip. Its name is the strip's, with the suffix. */
function rowsFunction(text: StripText, qualifiers: string, suffix: string, row: readonly string[]): string[] {
  const { strip, syntax } = text;
  const loops = hasRows(strip) ? block("for (ptrdiff_t j = 0; j < rows; j++)", row) : row;
  const body = [...hoistedLines(text), ...loops];
  const isUsed = mentionedIn(body);
  const unused = parameterNames(strip, syntax).filter((name) => !isUsed(name));
  return cFunction(`${qualifiers} ${cHead(withSuffix(strip, suffix), syntax)}`, [
    ...unused.map((name) => `(void)${name};`),
    ...body,
  ]);
}

const ifAvxCompiles = (lines: readonly string[]): string[] => ["#ifdef SBP_AVX", ...lines, "#endif"];

/** The C condition under which the AVX2 loops are run. They need at least one whole vector of points. */
function avxCondition(strip: Strip, purpose: TreePurpose): string {
  if (purpose === "equation" || strip.inOrder) return "count >= 4";
  // With AVX-512 the compiler's loops for an operator are preferred, unless the stores are to bypass the cache.
  const orBypass = strip.integers.includes("bypass") ? "bypass || " : "";
  return `count >= 16 && (${orBypass}!SBP_HAS_WIDER)`;
}

/** The function under the strip's own name, which calls the AVX2 loops or the compiler's. */
function chooser(text: StripText, purpose: TreePurpose, hasAvx: boolean): string[] {
  const { strip, syntax } = text;
  const callOf = (suffix: string): string[] => callLines(withSuffix(strip, suffix), {}, syntax);
  const avxCall = block(`if (${avxCondition(strip, purpose)} && SBP_HAS_AVX)`, [...callOf("Avx"), "return;"]);
  return cFunction(`static inline ${cHead(strip, syntax)}`, [
    ...joinRowsLines(text),
    ...onlyIf(hasAvx, ...ifAvxCompiles(avxCall)),
    ...callOf("Loops"),
  ]);
}

/** The C functions of one strip: a single plain one, or the two or three that the top of this file describes. */
function stripFunctions(strip: Strip, syntax: TargetSyntax, purpose: TreePurpose): string[][] {
  const text = stripTextOf(strip, syntax);
  // An operator spends its time in the interior. SBP_CLONES has the compiler build that loop for several instruction
  // sets.
  const isCloned = purpose === "operator" && hasPointLoop(strip) && strip.isInterior;
  const wantsAvx = purpose === "equation" || strip.inOrder ? hasPointLoop(strip) : isCloned && isRepeatable(strip);
  const hasAvx = wantsAvx && hasVectorForm(text);
  const row = [...rowStartLines(text), ...(isCloned && !strip.inOrder ? alignedRun(text) : plainRun(text, purpose))];
  if (!isCloned && !hasAvx) return [rowsFunction(text, "static", "", row)];
  return [
    rowsFunction(text, isCloned ? "SBP_CLONES static" : "static", "Loops", row),
    hasAvx ? ifAvxCompiles(rowsFunction(text, "SBP_AVX static", "Avx", avxRow(text))) : [],
    chooser(text, purpose, hasAvx),
  ];
}

/** The functions of these routines, after those of the strips that they call. */
export function cTree(routines: readonly Routine[], syntax: TargetSyntax, purpose: TreePurpose): string[][] {
  return [
    ...stripsIn(routines).flatMap((strip) => stripFunctions(strip, syntax, purpose)),
    ...routines.map((routine) => [
      `// ${routine.summary}.`,
      ...cFunction(`static inline ${cHead(routine, syntax)}`, bodyLines(routine.body, syntax)),
    ]),
  ];
}

/**
 * A loop that runs these lines once for each thread's share of the work, in parallel if OpenMP is on. The code around
 * it must define `shares`, their number, and `large`, which says that stores may have bypassed the cache. Each thread
 * then waits at a fence until its stores are done.
 */
export function inShares(lines: readonly string[]): string[] {
  return [
    "#ifdef _OPENMP",
    "#pragma omp parallel for schedule(static) num_threads(shares) if (shares > 1)",
    "#endif",
    ...block("for (int share = 0; share < shares; share++)", [...lines, "if (large) SBP_FENCE();"]),
  ];
}
