import { tabulate } from "../../exact/matrix.js";
import { formatRational } from "../../exact/rational.js";
import {
  type Functional,
  hasSecondInput,
  indicesOf,
  type Kernel,
  literalOf,
  operationCount,
  type Row,
} from "../../kernel/ir.js";
import { type Constant, GRID_SUMMARY, type Scheme, WEIGHTS_SUMMARY } from "../../kernel/lower.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { block, indented, literalSum, type Read, scaledTerms, scaleText, shiftedBy } from "../infix.js";
import type { GeneratedFile } from "../marker.js";
import { runtimeFor } from "./runtime.js";
import { type Point, slidingLoop } from "./sliding.js";
import {
  declareConstant,
  declareFunction,
  exportRuntime,
  importRuntime,
  printModule,
  type Statement,
} from "./source.js";
import { sweepEntry, sweepStatements } from "./sweeps.js";
import { printWasm } from "./wasm.js";

const ARRAYS = { u: "Float64Array", out: "Float64Array" };

function boundary(name: string, rows: readonly Row[], end: "Left" | "Right"): Statement {
  const at = (k: number): string => (end === "Left" ? `${k}` : `n - ${k + 1}`);
  return declareFunction({ name: name + end }, { ...ARRAYS, scale: "number" }, "void", [
    ...(end === "Right" ? ["const n = u.length;"] : []),
    ...indicesOf(rows).map((k) => `const u${k} = u[${at(k)}]!;`),
    ...(end === "Left" && indicesOf(rows).length === 0 ? ["void u;"] : []),
    ...rows.flatMap((row, i) => literalSum(`out[${at(i)}] = `, row, (k) => `u${k}`, " * scale;")),
  ]);
}

function interior({ name, interior: row }: Kernel): Statement {
  const point: Point = (at, read) => `out[${at}] = ${scaledTerms(row, read).join(" + ")};`;
  return declareFunction(
    { name: `${name}Plain` },
    { ...ARRAYS, from: "number", to: "number", scale: "number" },
    "void",
    [
      ...row.map(
        ({ literal, coefficient }, k) => `const c${k} = ${literal} * scale; // ${formatRational(coefficient)}`,
      ),
      "let i = from;",
      ...slidingLoop(row, point),
      ...block("for (; i < to; i++)", [point("i", (index) => `u[${shiftedBy("i", index)}]!`)]),
    ],
  );
}

function entry(kernel: Kernel): Statement {
  const { name, summary, left, right } = kernel;
  const doc = `out = ${summary}. An interior point takes ${operationCount(kernel.interior)}.`;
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

function gridFunctions({ grid, weights }: Scheme): Statement[] {
  return [
    declareFunction(
      { name: "grid", doc: `${GRID_SUMMARY}.`, exported: true },
      { n: "number", a: "number", b: "number" },
      "{ x: Float64Array; dx: number }",
      [`return pointsOn([${grid.points.join(", ")}], ${grid.shift}, minPoints, n, a, b);`],
    ),
    declareFunction(
      { name: "weights", doc: `${WEIGHTS_SUMMARY}.`, exported: true },
      { n: "number", dx: "number" },
      "Float64Array",
      [
        "checkSpacing(dx);",
        "const first = [",
        ...indented(weights.map((weight) => `${weight},`)),
        "];",
        "return weightsOn(first, minPoints, n, dx);",
      ],
    ),
  ];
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

/** These have a path of their own, with less to decide in each call. */
const isBasic = ({ kernel, layout, accumulates }: EntryPoint): boolean =>
  layout === "line" && !accumulates && !kernel.single && !kernel.periodic && !hasSecondInput(kernel);

const alias = ({ name, kernel }: EntryPoint): Statement =>
  declareConstant(
    { name, doc: `The same as \`${kernel.name}\`, since D₋ = D₊.`, exported: true },
    `typeof ${kernel.name}`,
    kernel.name,
  );

/** The scheme's module, and the run-time files that it imports. */
export async function printTypeScript(scheme: Scheme): Promise<GeneratedFile[]> {
  const { name, summary, entries, extras } = scheme;
  const basic = entries.filter(isBasic);
  const further = entries.filter((some) => !isBasic(some) && some.layout !== "range");
  const [kernels, swept] = [basic, further].map((some) => [...new Set(some.map(({ kernel }) => kernel))]);
  const module = printModule(
    `${name}.ts`,
    [`${summary}.`, `The exact closure is in ${name}.json.`],
    [
      [
        importRuntime("arguments", ["checkArray", "checkCall", "checkSpacing"]),
        importRuntime("points", ["pointsOn", "weightsOn"]),
        importRuntime("simd", ["fastest", "program"]),
        ...(swept.length > 0 ? [importRuntime("sweep", ["sweep"])] : []),
      ],
      [exportRuntime("memory", ["alloc", ...(extras.includes("float32") ? ["allocF32"] : []), "free"])],
      scheme.constants.map(constant),
      kernels.map(entry),
      basic.filter((some) => some.name !== some.kernel.name).map(alias),
      [...scheme.functionals.map(functional), integrate(scheme), ...gridFunctions(scheme)],
      further.map(sweepEntry),
      ...kernels.map((kernel) => [
        boundary(kernel.name, kernel.left, "Left"),
        interior(kernel),
        boundary(kernel.name, kernel.right, "Right"),
      ]),
      [embedded(await printWasm(kernels, swept, extras))],
      kernels.map(dispatch),
      ...swept.map((kernel) => sweepStatements(kernel, extras.includes("accumulate"))),
    ],
  );
  const threads = extras.includes("threads")
    ? [
        printModule(
          "threads.ts",
          ["Every kernel in this folder runs in parallel on arrays from a pool. For Node only."],
          [[exportRuntime("pool", ["createPool", "type Pool", "type PoolOptions"])]],
        ),
      ]
    : [];
  return [module, ...threads].flatMap((file) => [file, ...runtimeFor(file.content)]);
}
