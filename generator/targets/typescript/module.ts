// Prints a scheme as a TypeScript module, which has each loop twice: as plain code, and as embedded WebAssembly SIMD.
// A basic operator, out = Du on one line of doubles, is printed here in full, so that a call has little to decide.
// Every other variant goes through the general code of along.ts.

import { tabulate } from "../../exact/matrix.js";
import { explicitPart } from "../../kernel/implicit.js";
import { type Functional, hasSecondInput, type Kernel, operationCount } from "../../kernel/ir.js";
import { type Scheme, sweepOptionsOf } from "../../kernel/lower.js";
import { lineRoutine, sweepRoutine } from "../../kernel/passes/sweep.js";
import { hasPointLoop, type Routine, type Strip, shiftRange, stripsIn } from "../../kernel/tree/tree.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { rowLines, scaleText, shiftedBy } from "../infix.js";
import { block, onlyIf } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { bodyLines, type TargetSyntax } from "../printer.js";
import { checkedSweep, sweepEntry } from "./along.js";
import {
  MEMORY_EXPORTS,
  pathConstant,
  scriptConstant,
  scriptGridFunctions,
  simdConstant,
  withRuntime,
} from "./files.js";
import { scriptImplicit } from "./implicit.js";
import {
  declareConstant,
  declareFunction,
  exportRuntime,
  importRuntime,
  printModule,
  type Statement,
} from "./source.js";
import { routineStatement, scriptDialect, stripStatement, TYPESCRIPT } from "./tree.js";
import { printWasm } from "./wasm.js";

/** Whether an entry point is just out = D·u, for a square operator that is not periodic, on one line of doubles. */
function isBasic({ kernel, layout, accumulates }: EntryPoint): boolean {
  const isPlainKernel = !kernel.single && !kernel.periodic && !kernel.extra && !hasSecondInput(kernel);
  return isPlainKernel && layout === "line" && !accumulates;
}

/** The strip for the interior of a line. It is the only one with a loop, and so the only one that gains from SIMD. */
const interiorOf = (line: Routine): Strip => stripsIn([line]).find(hasPointLoop) as Strip;

const fastestName = ({ name }: Strip): string => `${name}Fastest`;

/** Declares the function that runs an interior strip as SIMD if its arrays allow it, and otherwise as plain code. */
function fastestInterior(interior: Strip): Statement {
  const [first, last] = shiftRange(interior, 0);
  const initializer = `fastest(${interior.name}, simd, "${interior.name}", ${first}, ${last})`;
  return declareConstant({ name: fastestName(interior) }, undefined, initializer);
}

/**
 * The function that users call for a basic operator. It checks its arguments, and then has the statements of the
 * routine `line` inline. Its call of the interior strip goes to the function of `fastestInterior`.
 */
function basicEntry(kernel: Kernel, line: Routine): Statement {
  const interior = interiorOf(line);
  const syntax: TargetSyntax = {
    ...TYPESCRIPT,
    invoke: (callee, args) => `${callee === interior ? fastestName(interior) : callee.name}(${args.join(", ")})`,
  };
  const doc = `out = ${kernel.summary}. An interior point takes ${operationCount(kernel.interior)}.`;
  const parameters = { u: "Float64Array", out: "Float64Array", dx: "number" };
  return declareFunction({ name: kernel.name, doc, exported: true }, parameters, "void", [
    "checkCall(u, out, dx, minPoints);",
    "const n = u.length;",
    `const scale = ${scaleText(kernel.power)};`,
    ...bodyLines(line.body, syntax),
  ]);
}

/** Exports a central operator under a further name, since D₋ and D₊ are the same function. */
function aliasEntry({ name, kernel }: EntryPoint): Statement {
  const doc = `The same as \`${kernel.name}\`, since D₋ = D₊.`;
  return declareConstant({ name, doc, exported: true }, `typeof ${kernel.name}`, kernel.name);
}

function functionalFunction({ name, summary, end, row, power, extra }: Functional): Statement {
  const takesDx = power !== 0;
  const parameters = Object.fromEntries([["u", "Float64Array"], ...onlyIf(takesDx, ["dx", "number"])]);
  const read = (k: number): string => (end === "left" ? `u[${k}]!` : `u[u.length - ${k + 1}]!`);
  return declareFunction({ name, doc: `${summary}.`, exported: true }, parameters, "number", [
    `checkArray(u, ${shiftedBy("minPoints", extra)});`,
    ...onlyIf(takesDx, "checkSpacing(dx);"),
    ...rowLines({ before: "return ", after: ";" }, row, read, scriptDialect(), power),
  ]);
}

/** 1ᵀHu: the weighted r points of both ends, and the rest in four partial sums, which do not wait for each other. */
function integrateFunction({ quadrature, r, interiorWeight }: Scheme): Statement {
  const factor = interiorWeight ? `${interiorWeight} * ` : "";
  const doc = "1ᵀHu, the integral of u by the norm's quadrature.";
  const bothEnds = (k: number): string => `(u[${k}]! + u[n - ${k + 1}]!)`;
  const partialSums = tabulate(4, (k) => `s${k} += u[${shiftedBy("i", k)}]!;`);
  return declareFunction({ name: "integrate", doc, exported: true }, { u: "Float64Array", dx: "number" }, "number", [
    "checkArray(u, minPoints);",
    "checkSpacing(dx);",
    "const n = u.length;",
    ...rowLines({ before: "const ends = ", after: ";" }, quadrature, bothEnds, scriptDialect()),
    ...tabulate(4, (k) => `let s${k} = 0;`),
    `let i = ${r};`,
    ...block(`for (; i + 4 <= n - ${r}; i += 4)`, partialSums),
    `for (; i < n - ${r}; i++) s0 += u[i]!;`,
    `return (ends + ${factor}((s0 + s1) + (s2 + s3))) * dx;`,
  ]);
}

/** Only what the module uses is imported, since strict compilers refuse the rest. */
function runtimeImports(hasBasic: boolean, hasGeneral: boolean): Statement[] {
  return [
    ...onlyIf(hasGeneral, importRuntime("along", ["checked"])),
    importRuntime("arguments", ["checkArray", ...onlyIf(hasBasic, "checkCall"), "checkSpacing"]),
    importRuntime("points", ["pointsOn", "weightsOn"]),
    importRuntime("simd", [...onlyIf(hasBasic, "fastest"), "type PathOf", "pathFinder", "program"]),
  ];
}

const distinctKernels = (entries: readonly EntryPoint[]): Kernel[] => [...new Set(entries.map(({ kernel }) => kernel))];

/** The module of a scheme, with the run-time files that it imports. */
export async function printTypeScript(scheme: Scheme): Promise<GeneratedFile[]> {
  const { name, entries, extras, constants, functionals } = explicitPart(scheme);
  const basic = entries.filter(isBasic);
  // Only C and Fortran have kernels on a range of rows.
  const general = entries.filter((entry) => !isBasic(entry) && entry.layout !== "range");
  const basicKernels = distinctKernels(basic);
  const generalKernels = distinctKernels(general);

  const options = { ...sweepOptionsOf(scheme), strided: extras.includes("axis"), whole: true };
  const lineRoutines = basicKernels.map((kernel) => lineRoutine(kernel, { ...options, accumulates: false }));
  const sweeps = generalKernels.map((kernel) => sweepRoutine(kernel, options));
  const interiors = [...new Set(lineRoutines.map(interiorOf))];
  const implicit = scriptImplicit(scheme, options);
  const wasm = await printWasm([...sweeps, ...implicit.bundles], interiors);
  const routines = [...sweeps, ...implicit.factors, ...implicit.bundles];

  const module = printModule(`${name}.ts`, schemeHeading(scheme), [
    [...runtimeImports(basic.length > 0, general.length > 0), ...implicit.imports],
    [exportRuntime("memory", [...MEMORY_EXPORTS, ...onlyIf(extras.includes("float32"), "allocF32")])],
    constants.map(scriptConstant),
    implicit.functions,
    basicKernels.map((kernel, k) => basicEntry(kernel, lineRoutines[k])),
    basic.filter((entry) => entry.name !== entry.kernel.name).map(aliasEntry),
    [...functionals.map(functionalFunction), integrateFunction(scheme), ...scriptGridFunctions(scheme)],
    general.map(sweepEntry),
    [...stripsIn([...lineRoutines, ...routines]).map(stripStatement), ...routines.map(routineStatement)],
    [simdConstant(wasm), pathConstant("pathFinder(simd)")],
    [...interiors.map(fastestInterior), ...generalKernels.map((kernel, k) => checkedSweep(kernel, sweeps[k]))],
    implicit.bindings,
  ]);
  return withRuntime(module, extras);
}
