import { hasRows, hasRun, type Routine, type Signature, type Strip } from "../../kernel/tree/tree.js";
import { BRACED_LINES, bracedSyntax, ternary } from "../braces.js";
import type { Dialect } from "../infix.js";
import { block, indented } from "../lines.js";
import { bodyLines, integerText, isGapless, StripText, type TargetSyntax } from "../printer.js";
import { slidingLoop } from "./sliding.js";
import { declareConstant, declareUsing, type Statement } from "./source.js";
import { hexOf } from "./wasm.js";

export const arrayTypeOf = ({ single }: { readonly single?: boolean }): string =>
  single ? "Float32Array" : "Float64Array";

/** Rounding after each operation gives the bits of single-precision SIMD. */
export const scriptDialect = (single = false): Dialect => ({
  ...BRACED_LINES,
  number: (x) => `${single ? Math.fround(x) : x}`,
  call: (op, args) =>
    op === "select" ? ternary(`${args[0]} > 0`, args[1], args[2]) : `Math.${op}(${args.join(", ")})`,
  rounded: single ? (text) => `Math.fround(${text})` : undefined,
});

export const TYPESCRIPT: TargetSyntax = {
  ...bracedSyntax("let"),
  dialect: scriptDialect,
  spell: (name) => name,
  integers: {
    "==": "===",
    "/": (a, b) => `Math.floor(${a} / ${b})`,
    "?": ternary,
    min: (a, b) => `Math.min(${a}, ${b})`,
    max: (a, b) => `Math.max(${a}, ${b})`,
  },
  define: (name, type) => `const ${name}${type === "integer" ? ": number" : ""} = `,
  element: (array, index) => `${array}[${index}]`,
  asReal: (integer) => integer,
  invoke: ({ name }, args) => `${name}(${args.join(", ")})`,
};

function declared(signature: Signature, body: readonly string[], doc?: string): Statement {
  const parameters = [
    ...signature.arrays.map(({ name }) => [name, arrayTypeOf(signature)]),
    ...[...signature.integers, ...signature.scalars].map((name) => [name, "number"]),
  ];
  return declareUsing({ name: signature.name, doc }, Object.fromEntries(parameters), "void", body);
}

export function stripStatement(strip: Strip): Statement {
  const text = new StripText(strip, TYPESCRIPT);
  const point = text.point({ ...text.indexed(), read: (access) => `${text.element(access)}!` });
  const row = [
    ...text.starts(),
    ...(hasRun(strip) ? ["let i = 0;", ...slidingLoop(text), ...block("for (; i < count; i++)", point)] : point),
  ];
  const gapless = isGapless(strip);
  return declared(strip, [
    ...text.hoisted(),
    ...(gapless ? block(`if (${integerText(gapless, TYPESCRIPT)})`, ["count *= rows;", "rows = 1;"]) : []),
    ...(hasRows(strip) ? block("for (let j = 0; j < rows; j++)", row) : row),
  ]);
}

export const routineStatement = (routine: Routine): Statement =>
  declared(routine, bodyLines(routine.body, TYPESCRIPT), `${routine.summary}.`);

/** WebAssembly as text in a module, which is compiled on first use. */
export function embedded(bytes: Uint8Array): Statement {
  const lines = hexOf(bytes).match(/.{1,112}/g) ?? [];
  const text = `program([\n${indented(lines.map((line) => `"${line}",`)).join("\n")}\n].join(""))`;
  return declareConstant({ name: "simd", doc: "The same loops as WebAssembly SIMD." }, undefined, text);
}

export function pathConstant(finder: string): Statement {
  const doc = "How a kernel runs on these arrays: in place with SIMD, the same on a pool's threads, or more slowly.";
  return declareConstant({ name: "pathOf", doc, exported: true }, "PathOf", finder);
}
