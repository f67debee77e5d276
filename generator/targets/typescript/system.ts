import {
  hasPeriodicAxis,
  PERIODIC_GRID_SUMMARY,
  RATES_SUMMARY,
  STAGE_SUMMARY,
  type System,
  smallestShape,
  systemConstants,
  systemHeading,
} from "../../kernel/system.js";
import { stripsIn } from "../../kernel/tree/tree.js";
import type { Extra } from "../../kernel/variants.js";
import { BRACED_LINES } from "../braces.js";
import { block, wrappedLine } from "../lines.js";
import type { GeneratedFile } from "../marker.js";
import { MEMORY_EXPORTS, scriptConstant, scriptGridFunctions, withRuntime } from "./kernels.js";
import {
  declareConstant,
  declareFunction,
  exportRuntime,
  importRuntime,
  printModule,
  type Statement,
} from "./source.js";
import { embedded, pathConstant, routineStatement, stripStatement } from "./tree.js";
import { printWasm, scriptLoopnest } from "./wasm.js";

const periodicGrid = (): Statement =>
  declareFunction(
    { name: "periodicGrid", doc: `${PERIODIC_GRID_SUMMARY}.`, exported: true },
    { n: "number", a: "number", b: "number" },
    "{ x: Float64Array; dx: number }",
    [
      "const { dx } = pointsOn([0], 0, 2, n + 1, a, b);",
      "return { x: new Float64Array(n).map((_, j) => a + j * dx), dx };",
    ],
  );

export async function printTypeScriptSystem(system: System, extras: readonly Extra[]): Promise<GeneratedFile[]> {
  const { scheme, formula, parameters } = system;
  const nest = scriptLoopnest(formula, true);
  const { routine } = nest;
  const setting = { shape: "readonly number[]", dx: "readonly number[]", t: "number" };
  const description = [
    `name: "${routine.name}",`,
    `inputs: ${formula.inputs},`,
    `outputs: ${formula.outputs.length},`,
    "stages: true,",
    `minPoints: [${smallestShape(system, nest).join(", ")}],`,
    ...wrappedLine(`scratch: [${nest.scratch.map(({ size }) => size).join(", ")}],`, BRACED_LINES),
    "defaults: defaultParameters,",
    `plain: ${routine.name},`,
  ];
  const module = printModule(`${scheme.name}.ts`, systemHeading(system), [
    [
      importRuntime("arguments", ["checkSpacing"]),
      importRuntime("fused", ["type Fields", "fusedLoops"]),
      importRuntime("points", ["pointsOn", "weightsOn"]),
      importRuntime("simd", ["type PathOf", "program"]),
    ],
    [exportRuntime("memory", MEMORY_EXPORTS)],
    [
      ...systemConstants(system, nest).map(scriptConstant),
      declareConstant(
        { name: "defaultParameters", doc: "The values of the file.", exported: true },
        "readonly number[]",
        `[${parameters.join(", ")}]`,
      ),
    ],
    [
      declareFunction(
        {
          name: "rates",
          doc: `${RATES_SUMMARY}. The inputs are the fields and then the coefficients.`,
          exported: true,
        },
        { inputs: "Fields", out: "Fields", ...setting, t: "number = 0", "parameters?": "ArrayLike<number>" },
        "void",
        ["loops.run(inputs, out, undefined, shape, dx, t, parameters);"],
      ),
      declareFunction(
        { name: "stage", doc: `${STAGE_SUMMARY}.`, exported: true },
        {
          inputs: "Fields",
          change: "Fields",
          next: "Fields",
          ...setting,
          a: "number",
          b: "number",
          dt: "number",
          "parameters?": "ArrayLike<number>",
        },
        "void",
        ["loops.run(inputs, change, next ?? [], shape, dx, t, parameters, [a, b, dt].map(Number));"],
      ),
      ...scriptGridFunctions(scheme),
      ...(hasPeriodicAxis(system) ? [periodicGrid()] : []),
    ],
    [...stripsIn([routine]).map(stripStatement), routineStatement(routine)],
    [
      embedded(await printWasm([routine])),
      declareConstant({ name: "loops" }, undefined, `${block("fusedLoops(simd,", description).join("\n")})`),
      pathConstant("loops.pathOf"),
    ],
  ]);
  return withRuntime(module, extras);
}
