// Prints the implicit operators of a TypeScript module, and the functions that make their plans. Each kernel gets one
// function from templates/kernel/plan.ts, NAMEPlanned, which checks a call and runs the kernel's loop tree. The functions
// that users call only fill in its arguments.

import { type ImplicitEntry, implicitPart, planMaker } from "../../kernel/implicit.js";
import type { BandedSystem, ImplicitKernel } from "../../kernel/ir.js";
import type { Scheme } from "../../kernel/lower.js";
import { BUNDLE_ROOM, bundlesRoutine } from "../../kernel/passes/bundles.js";
import { factorRoutine, planSize } from "../../kernel/passes/factor.js";
import type { SweepOptions } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { endedStatement, integerText } from "../printer.js";
import { entryDoc, sweepParameters } from "./along.js";
import { declareConstant, declareFunction, exportRuntime, importRuntime, type Statement } from "./source.js";
import { arrayTypeOf, TYPESCRIPT } from "./tree.js";

/** What the implicit operators add to a module. */
export interface ScriptImplicit {
  readonly imports: readonly Statement[];
  /** The functions that users call. */
  readonly functions: readonly Statement[];
  /** The routines that apply the operators, which are compiled to WebAssembly too, and those that factor a left side. */
  readonly bundles: readonly Routine[];
  readonly factors: readonly Routine[];
  /** The declarations that need the module's `simd`. */
  readonly bindings: readonly Statement[];
}

const leftSideName = ({ name }: BandedSystem): string => `${name}LeftSide`;
const plannedName = ({ name }: ImplicitKernel): string => `${name}Planned`;

function leftSideConstant(system: BandedSystem, factors: Routine): Statement {
  const members = [
    `periodic: ${system.periodic}`,
    `minPoints: ${system.minPoints}`,
    `size: (n) => ${integerText(planSize(system), TYPESCRIPT)}`,
    `factor: ${factors.name}`,
  ];
  return declareConstant({ name: leftSideName(system) }, "Factorable", `{ ${members.join(", ")} }`);
}

function makerFunction(system: BandedSystem): Statement {
  const { name, summary } = planMaker(system);
  const body = [`return planFor(${leftSideName(system)}, n);`];
  return declareFunction({ name, doc: `${summary}.`, exported: true }, { n: "number" }, "Plan", body);
}

function roomFunction(): Statement {
  const sizes = { lines: "number", n: "number", width: "number", adding: "number" };
  const doc = "The length of each scratch array.";
  return declareFunction(
    { name: "room", doc },
    sizes,
    "number",
    endedStatement(`return ${integerText(BUNDLE_ROOM, TYPESCRIPT)}`, TYPESCRIPT),
  );
}

function plannedSweep(kernel: ImplicitKernel, { name }: Routine): Statement {
  const array = arrayTypeOf(kernel);
  const members = `name: "${name}", kind: ${array}, leftSide: ${leftSideName(kernel.leftSide)}, room, plain: ${name}`;
  return declareConstant({ name: plannedName(kernel) }, undefined, `planned<${array}>(simd, { ${members} })`);
}

/** It has the parameters of an explicit operator, after a plan. */
function entryFunction(entry: ImplicitEntry): Statement {
  const { name, kernel, layout, accumulates } = entry;
  const factors = accumulates ? "alpha, beta" : "1, 0";
  const lines = layout === "along" ? "shape, axis" : "null, 0";
  const parameters = { plan: "Plan", ...sweepParameters(entry) };
  return declareFunction({ name, doc: entryDoc(entry), exported: true }, parameters, "void", [
    `${plannedName(kernel)}(plan, u, out, dx, ${factors}, ${lines});`,
  ]);
}

export function scriptImplicit(scheme: Scheme, options: SweepOptions): ScriptImplicit {
  const { entries, kernels, systems } = implicitPart(scheme);
  if (systems.length === 0) return { imports: [], functions: [], bundles: [], factors: [], bindings: [] };
  const factors = systems.map((system) => factorRoutine(system, options.strips));
  const bundles = kernels.map((kernel) => bundlesRoutine(kernel, options));
  return {
    imports: [
      importRuntime("plan", ["type Factorable", "type Plan", "planFor", "planned"]),
      exportRuntime("plan", ["type Plan"]),
    ],
    functions: [...systems.map(makerFunction), ...entries.map(entryFunction)],
    bundles,
    factors,
    bindings: [
      ...systems.map((system, k) => leftSideConstant(system, factors[k])),
      ...kernels.map((kernel, k) => plannedSweep(kernel, bundles[k])),
      roomFunction(),
    ],
  };
}
