import { tabulate } from "../../exact/matrix.js";
import { formatRational } from "../../exact/rational.js";
import { type Functional, hasSecondInput, type Kernel, literalOf, operationCount } from "../../kernel/ir.js";
import { type Constant, type Lattice, type Scheme, sweepOptionsOf } from "../../kernel/lower.js";
import { lineRoutine, sweepRoutine } from "../../kernel/passes/sweep.js";
import { hasRun, type Routine, type Strip, shiftRange, stripsIn } from "../../kernel/tree/tree.js";
import type { EntryPoint, Extra } from "../../kernel/variants.js";
import { rowLines, scaleText, shiftedBy } from "../infix.js";
import { block, indented } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { bodyLines, type TargetSyntax } from "../printer.js";
import { sweepConstant, sweepEntry } from "./further.js";
import { runtimeFor } from "./runtime.js";
import {
  declareConstant,
  declareFunction,
  exportRuntime,
  importRuntime,
  printModule,
  type Statement,
} from "./source.js";
import { embedded, pathConstant, routineStatement, scriptDialect, stripStatement, TYPESCRIPT } from "./tree.js";
import { printWasm } from "./wasm.js";

/** The interior of a line, which runs on the fastest path for its arrays. */
const interiorOf = (line: Routine): Strip => stripsIn([line]).find(hasRun) as Strip;

function entry(kernel: Kernel, line: Routine): Statement {
  const doc = `out = ${kernel.summary}. An interior point takes ${operationCount(kernel.interior)}.`;
  const invoke: TargetSyntax["invoke"] = (callee, args) =>
    TYPESCRIPT.invoke(callee === interiorOf(line) ? { ...callee, name: `${callee.name}Fastest` } : callee, args);
  const parameters = { u: "Float64Array", out: "Float64Array", dx: "number" };
  return declareFunction({ name: kernel.name, doc, exported: true }, parameters, "void", [
    "checkCall(u, out, dx, minPoints);",
    "const n = u.length;",
    `const scale = ${scaleText(kernel.power)};`,
    ...bodyLines(line.body, { ...TYPESCRIPT, invoke }),
  ]);
}

const dispatch = (strip: Strip): Statement =>
  declareConstant(
    { name: `${strip.name}Fastest` },
    undefined,
    `fastest(${strip.name}, simd, "${strip.name}", ${shiftRange(strip, 0).join(", ")})`,
  );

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
      ...rowLines(["const ends = ", ";"], quadrature, (k) => `(u[${k}]! + u[n - ${k + 1}]!)`, scriptDialect()),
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

export const scriptGridFunctions = ({ lattices }: Scheme): Statement[] => lattices.flatMap(latticeFunctions);

function latticeFunctions({ grid, norm, points, shift, weights, extra }: Lattice): Statement[] {
  const sizes = `${shiftedBy("minPoints", extra)}, ${shiftedBy("n", extra)}`;
  return [
    declareFunction(
      { name: grid.name, doc: `${grid.summary}.`, exported: true },
      { n: "number", a: "number", b: "number" },
      "{ x: Float64Array; dx: number }",
      [`return pointsOn([${points.join(", ")}], ${shift}, ${sizes}, a, b);`],
    ),
    declareFunction(
      { name: norm.name, doc: `${norm.summary}.`, exported: true },
      { n: "number", dx: "number" },
      "Float64Array",
      [
        "checkSpacing(dx);",
        "const first = [",
        ...indented(weights.map((weight) => `${weight},`)),
        "];",
        `return weightsOn(first, ${sizes}, dx);`,
      ],
    ),
  ];
}

function functional({ name, summary, end, row, power, extra }: Functional): Statement {
  const read = (k: number): string => `u[${end === "left" ? k : `u.length - ${k + 1}`}]!`;
  return declareFunction(
    { name, doc: `${summary}.`, exported: true },
    { u: "Float64Array", ...(power && { dx: "number" }) },
    "number",
    [
      `checkArray(u, ${shiftedBy("minPoints", extra)});`,
      ...(power ? ["checkSpacing(dx);"] : []),
      ...rowLines(["return ", ";"], row, read, scriptDialect(), power ? "dx" : undefined),
    ],
  );
}

export function scriptConstant({ name, summary, value }: Constant): Statement {
  const declared = { name, doc: `${summary}.`, exported: true };
  if (typeof value === "number") return declareConstant(declared, "number", `${value}`);
  if ("length" in value) return declareConstant(declared, "readonly number[]", `[${value.map(literalOf).join(", ")}]`);
  return declareConstant(
    { ...declared, doc: `${summary}. Exactly ${formatRational(value)}.` },
    "number",
    `${literalOf(value)}`,
  );
}

/** These have a path of their own, with less to decide in each call. */
const isBasic = ({ kernel, layout, accumulates }: EntryPoint): boolean =>
  layout === "line" && !accumulates && !kernel.single && !kernel.periodic && !kernel.extra && !hasSecondInput(kernel);

const alias = ({ name, kernel }: EntryPoint): Statement =>
  declareConstant(
    { name, doc: `The same as \`${kernel.name}\`, since D₋ = D₊.`, exported: true },
    `typeof ${kernel.name}`,
    kernel.name,
  );

/** A module, the pool of threads if that is asked for, and the run-time files that they import. */
export function withRuntime(module: GeneratedFile, extras: readonly Extra[]): GeneratedFile[] {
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

export const MEMORY_EXPORTS = ["alloc", "allocMany", "free"];

export async function printTypeScript(scheme: Scheme): Promise<GeneratedFile[]> {
  const { name, entries, extras } = scheme;
  const basic = entries.filter(isBasic);
  const further = entries.filter((some) => !isBasic(some) && some.layout !== "range");
  const [kernels, swept] = [basic, further].map((some) => [...new Set(some.map(({ kernel }) => kernel))]);
  const options = { ...sweepOptionsOf(scheme), strided: extras.includes("axis"), whole: true };
  const lines = kernels.map((kernel) => lineRoutine(kernel, { ...options, accumulates: false }));
  const sweeps = swept.map((kernel) => sweepRoutine(kernel, options));
  const interiors = [...new Set(lines.map(interiorOf))];
  const module = printModule(`${name}.ts`, schemeHeading(scheme), [
    [
      ...(swept.length > 0 ? [importRuntime("along", ["checked"])] : []),
      importRuntime("arguments", ["checkArray", ...(basic.length > 0 ? ["checkCall"] : []), "checkSpacing"]),
      importRuntime("points", ["pointsOn", "weightsOn"]),
      importRuntime("simd", [...(basic.length > 0 ? ["fastest"] : []), "type PathOf", "pathFinder", "program"]),
    ],
    [exportRuntime("memory", [...MEMORY_EXPORTS, ...(extras.includes("float32") ? ["allocF32"] : [])])],
    scheme.constants.map(scriptConstant),
    kernels.map((kernel, k) => entry(kernel, lines[k])),
    basic.filter((some) => some.name !== some.kernel.name).map(alias),
    [...scheme.functionals.map(functional), integrate(scheme), ...scriptGridFunctions(scheme)],
    further.map(sweepEntry),
    [...stripsIn([...lines, ...sweeps]).map(stripStatement), ...sweeps.map(routineStatement)],
    [embedded(await printWasm(sweeps, interiors)), pathConstant("pathFinder(simd)")],
    [...interiors.map(dispatch), ...swept.map((kernel, k) => sweepConstant(kernel, sweeps[k]))],
  ]);
  return withRuntime(module, extras);
}
