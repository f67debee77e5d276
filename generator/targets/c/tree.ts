import declarations from "../../../templates/kernel/calls.h?raw";
import vectors from "../../../templates/kernel/vectors.c?raw";
import { isThin } from "../../kernel/passes/shares.js";
import { hasRows, hasRun, isRepeatable, type Routine, type Strip, stripsIn } from "../../kernel/tree/tree.js";
import { BRACED_LINES } from "../braces.js";
import { block, mentionedIn, wrappedLine } from "../lines.js";
import { type GeneratedFile, sourceFile } from "../marker.js";
import {
  bodyLines,
  callLines,
  integerText,
  isGapless,
  parameterNames,
  StripText,
  type TargetSyntax,
} from "../printer.js";
import { avxRow, hasVectorForm } from "./avx.js";
import { cFunction, cHead, cSyntax } from "./syntax.js";

/** The compiler's own loop. If it is tuned, a first turn reaches a cache line, so that the second has aligned stores. */
function plainRun(text: StripText, lone: boolean, tuned: boolean): string[] {
  if (!hasRun(text.strip)) return [...(lone || !hasRows(text.strip) ? [] : ["SBP_SCALAR;"]), ...text.point()];
  if (!tuned) return ["SBP_INDEPENDENT", ...block("for (ptrdiff_t i = 0; i < count; i++)", text.point())];
  const out = text.element(text.strip.stores[0]);
  return block(`for (ptrdiff_t i = 0, end = sbp_head(&${out}, sizeof ${out}, 64, count); i < count; end = count)`, [
    "SBP_INDEPENDENT",
    ...block("for (; i < end; i++)", text.point()),
  ]);
}

/** `lone` is for the kernels of one operator, whose loops are simple enough for the compiler. */
function stripFunctions(strip: Strip, syntax: TargetSyntax, lone: boolean): string[][] {
  const text = new StripText(strip, syntax);
  const variant = (suffix: string): Strip => ({ ...strip, name: strip.name + suffix });
  const printed = (attribute: string, suffix: string, row: readonly string[]): string[] => {
    const body = [...text.hoisted(), ...(hasRows(strip) ? block("for (ptrdiff_t j = 0; j < rows; j++)", row) : row)];
    const uses = mentionedIn(body);
    const idle = parameterNames(strip, syntax).filter((name) => !uses(name));
    return cFunction(`${attribute}static ${cHead(variant(suffix), syntax)}`, [
      ...idle.map((name) => `(void)${name};`),
      ...body,
    ]);
  };
  const tuned = lone && hasRun(strip) && strip.name.includes("Inner");
  const row = [...text.starts(), ...plainRun(text, lone, tuned)];
  const vectorised = hasRun(strip) && hasVectorForm(text) && (!lone || (tuned && isRepeatable(strip)));
  if (!tuned && !vectorised) return [printed("", "", row)];
  const gapless = isGapless(strip);
  const wanted = !lone
    ? "count >= 4"
    : `count >= 16 && (${strip.integers.includes("bypass") ? "bypass || " : ""}!SBP_HAS_WIDER)`;
  const ifAvx = (lines: readonly string[]): string[] => (vectorised ? ["#ifdef SBP_AVX", ...lines, "#endif"] : []);
  return [
    printed(tuned ? "SBP_CLONES " : "", "Loops", row),
    ifAvx(vectorised ? printed("SBP_AVX ", "Avx", avxRow(text)) : []),
    cFunction(`static inline ${cHead(strip, syntax)}`, [
      ...(gapless ? block(`if (${integerText(gapless, syntax)})`, ["count *= rows;", "rows = 1;"]) : []),
      ...ifAvx(block(`if (${wanted} && SBP_HAS_AVX)`, [...callLines(variant("Avx"), {}, syntax), "return;"])),
      ...callLines(variant("Loops"), {}, syntax),
    ]),
  ];
}

export const cTree = (routines: readonly Routine[], syntax: TargetSyntax, lone: boolean): string[][] => [
  ...stripsIn(routines).flatMap((strip) => stripFunctions(strip, syntax, lone)),
  ...routines.map((routine) => [
    `// ${routine.summary}.`,
    ...cFunction(`static inline ${cHead(routine, syntax)}`, bodyLines(routine.body, syntax)),
  ]),
];

/** Runs these lines for each `share` of `shares`, with a thread for each if there is OpenMP. */
export const inShares = (lines: readonly string[]): string[] => [
  "#ifdef _OPENMP",
  "#pragma omp parallel for schedule(static) num_threads(shares) if (shares > 1)",
  "#endif",
  ...block("for (int share = 0; share < shares; share++)", [...lines, "if (large) SBP_FENCE();"]),
];

/** A function that users call. */
export interface CFunction {
  readonly summary: string;
  readonly head: string;
  readonly body: readonly string[];
}

const guarded = (name: string, lines: readonly string[]): string[] => [
  `#ifndef ${name}`,
  `#define ${name}`,
  ...lines,
  "#endif",
];

export interface CModule {
  readonly name: string;
  readonly heading: readonly string[];
  readonly declared: readonly string[];
  /** Code that all modules of this sort share, and the macro that guards it. */
  readonly shared: readonly [string, string];
  readonly hidden: readonly (readonly string[])[];
  readonly functions: readonly CFunction[];
}

/** NAME.h and NAME.c, which need no other file. */
export function cFiles({ name, heading, declared, shared, hidden, functions }: CModule): GeneratedFile[] {
  const guard = `SBPGEN_${name.toUpperCase()}_H`;
  const thin = cFunction(
    "SBP_INLINE int sbp_is_thin(ptrdiff_t n, ptrdiff_t first, ptrdiff_t count, ptrdiff_t left, ptrdiff_t right)",
    wrappedLine(`return ${integerText(isThin("n", "first", "count", "left", "right"), cSyntax(name))};`, BRACED_LINES),
  );
  return [
    sourceFile(`${name}.h`, "//", heading, [
      [`#ifndef ${guard}`, `#define ${guard}`],
      [declarations.trimEnd()],
      declared,
      ["#ifdef __cplusplus", 'extern "C" {', "#endif"],
      functions.flatMap(({ summary, head }) => [
        `// ${summary}.`,
        ...wrappedLine(`${head};`, { continued: "", indent: "    " }),
      ]),
      ["#ifdef __cplusplus", "}", "#endif"],
      ["#endif"],
    ]),
    sourceFile(`${name}.c`, "//", heading, [
      [`#include "${name}.h"`],
      guarded("SBP_SHARED_VECTORS", [vectors, ...thin]),
      guarded(shared[0], [shared[1].trimEnd()]),
      ...hidden,
      ...functions.map(({ head, body }) => cFunction(head, body)),
    ]),
  ];
}
