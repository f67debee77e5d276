import { tabulate } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";
import { type Functional, indicesOf, type Kernel, literalOf, operationCount, type Row } from "../kernel/ir.js";
import type { Constant, Scheme } from "../kernel/lower.js";
import { literalTerms, type Read, scaledTerms, scaleText, shiftedBy } from "./infix.js";
import type { GeneratedFile } from "./marker.js";
import { runtimeFor } from "./runtime.js";
import {
  block,
  declareConstant,
  declareFunction,
  exportRuntime,
  importRuntime,
  indented,
  printModule,
  type Statement,
} from "./source.js";
import { printWasm } from "./wasm.js";

const ARRAYS = { u: "Float64Array", out: "Float64Array" };

/** `before(row)after`, one term to a line beside its exact coefficient, unless the literals are exact. */
function literalSum(before: string, row: Row, read: Read, after: string): string[] {
  const terms = literalTerms(row, read);
  if (terms.length <= 6 && row.every(({ coefficient }) => coefficient.d === 1n && coefficient.n < 1000n)) {
    return [`${before}(${terms.map(({ code }) => code).join(" ") || "0"})${after}`];
  }
  return [`${before}(`, ...indented(terms.map(({ code, exact }) => `${code} // ${exact}`)), `)${after}`];
}

function boundary(name: string, rows: readonly Row[], end: "Left" | "Right"): Statement {
  const at = (k: number): string => (end === "Left" ? `${k}` : `n - ${k + 1}`);
  return declareFunction({ name: name + end }, { ...ARRAYS, scale: "number" }, "void", [
    ...(end === "Right" ? ["const n = u.length;"] : []),
    ...indicesOf(rows).map((k) => `const u${k} = u[${at(k)}]!;`),
    ...(end === "Left" && indicesOf(rows).length === 0 ? ["void u;"] : []),
    ...rows.flatMap((row, i) => literalSum(`out[${at(i)}] = `, row, (k) => `u${k}`, " * scale;")),
  ]);
}

/** Each turn loads only the values that are new, and hands the rest on in locals. */
function slidingLoop(row: Row): string[] {
  const indices = indicesOf([row]);
  const first = indices[0];
  const kept = indices[indices.length - 1] - first;
  // A stencil that is mostly gaps would spend more on moving its window than it saves on loads.
  if (kept >= 2 * indices.length) return [];
  const unroll = indices.length <= 12 ? 8 : 4;
  const points = tabulate(unroll, (j) => [
    `const w${kept + j} = u[${shiftedBy("i", first + kept + j)}]!;`,
    `out[${shiftedBy("i", j)}] = ${scaledTerms(row, (index) => `w${index - first + j}`).join(" + ")};`,
  ]);
  return block(`if (to - from >= ${unroll})`, [
    ...tabulate(kept, (k) => `let w${k} = u[${shiftedBy("i", first + k)}]!;`),
    ...block(`for (const last = to - ${unroll}; i <= last; i += ${unroll})`, [
      ...points.flat(),
      ...tabulate(kept, (k) => `w${k} = w${k + unroll};`),
    ]),
  ]);
}

function interior({ name, interior: row }: Kernel): Statement {
  const direct = scaledTerms(row, (index) => `u[${shiftedBy("i", index)}]!`).join(" + ");
  return declareFunction(
    { name: `${name}Plain` },
    { ...ARRAYS, from: "number", to: "number", scale: "number" },
    "void",
    [
      ...row.map(
        ({ literal, coefficient }, k) => `const c${k} = ${literal} * scale; // ${formatRational(coefficient)}`,
      ),
      "let i = from;",
      ...slidingLoop(row),
      ...block("for (; i < to; i++)", [`out[i] = ${direct};`]),
    ],
  );
}

function entry(kernel: Kernel): Statement {
  const { name, summary, left, right } = kernel;
  const doc = `${summary}. An interior point takes ${operationCount(kernel.interior)}.`;
  return declareFunction({ name, doc, exported: true }, { ...ARRAYS, dx: "number" }, "void", [
    "checkCall(u, out, dx, minPoints);",
    `const scale = ${scaleText(kernel.power)};`,
    `${name}Left(u, out, scale);`,
    `${name}Interior(u, out, ${left.length}, u.length - ${right.length}, scale);`,
    `${name}Right(u, out, scale);`,
  ]);
}

function dispatch({ name, interior: row }: Kernel): Statement {
  const indices = indicesOf([row]);
  return declareConstant(
    { name: `${name}Interior` },
    undefined,
    `fastest(${name}Plain, simd, "${name}", ${indices[0]}, ${indices.at(-1)})`,
  );
}

function integrate({ quadrature, r }: Scheme): Statement {
  const sums = tabulate(4, (k) => `s${k}`);
  return declareFunction(
    { name: "integrate", doc: "1ᵀHu, the integral of u by the norm's quadrature.", exported: true },
    { u: "Float64Array", dx: "number" },
    "number",
    [
      "checkArray(u, minPoints);",
      "checkSpacing(dx);",
      "const n = u.length;",
      ...literalSum("const ends = ", quadrature, (k) => `(u[${k}]! + u[n - ${k + 1}]!)`, ";"),
      ...sums.map((sum) => `let ${sum} = 0;`),
      `let i = ${r};`,
      ...block(
        `for (; i + 4 <= n - ${r}; i += 4)`,
        sums.map((sum, k) => `${sum} += u[${shiftedBy("i", k)}]!;`),
      ),
      `for (; i < n - ${r}; i++) s0 += u[i]!;`,
      "return (ends + ((s0 + s1) + (s2 + s3))) * dx;",
    ],
  );
}

function functional({ name, summary, end, row }: Functional): Statement {
  const read: Read = (k) => `u[${end === "left" ? k : `u.length - ${k + 1}`}]!`;
  return declareFunction({ name, doc: `${summary}.`, exported: true }, { u: "Float64Array", dx: "number" }, "number", [
    "checkArray(u, minPoints);",
    "checkSpacing(dx);",
    ...literalSum("return ", row, read, " / dx;"),
  ]);
}

function constant({ name, summary, value }: Constant): Statement {
  const declared = { name, doc: `${summary}.`, exported: true };
  if (typeof value === "number") return declareConstant(declared, "number", `${value}`);
  if ("length" in value) return declareConstant(declared, "readonly number[]", `[${value.map(literalOf).join(", ")}]`);
  return declareConstant(
    { ...declared, doc: `${summary}. Exactly ${formatRational(value)}.` },
    "number",
    `${literalOf(value)}`,
  );
}

function embedded(bytes: Uint8Array): Statement {
  const lines =
    Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0"))
      .join("")
      .match(/.{1,112}/g) ?? [];
  const text = `program([\n${indented(lines.map((line) => `"${line}",`)).join("\n")}\n].join(""))`;
  return declareConstant({ name: "simd", doc: "The same interior loops as WebAssembly SIMD." }, undefined, text);
}

/** The scheme's module, and the run-time files that it imports. */
export async function printTypeScript(scheme: Scheme): Promise<GeneratedFile[]> {
  const { name, summary, kernels, aliases } = scheme;
  const module = printModule(
    `${name}.ts`,
    [`${summary}.`, `The exact closure is in ${name}.json.`],
    [
      [
        importRuntime("arguments", ["checkArray", "checkCall", "checkSpacing"]),
        importRuntime("simd", ["fastest", "program"]),
      ],
      [exportRuntime("memory", ["alloc", "free"])],
      scheme.constants.map(constant),
      kernels.map(entry),
      aliases.map((alias) =>
        declareConstant(
          { name: alias.name, doc: `${alias.summary}.`, exported: true },
          `typeof ${alias.kernel}`,
          alias.kernel,
        ),
      ),
      [...scheme.functionals.map(functional), integrate(scheme)],
      ...kernels.map((kernel) => [
        boundary(kernel.name, kernel.left, "Left"),
        interior(kernel),
        boundary(kernel.name, kernel.right, "Right"),
      ]),
      [embedded(await printWasm(kernels))],
      kernels.map(dispatch),
    ],
  );
  return [module, ...runtimeFor(module.content)];
}
