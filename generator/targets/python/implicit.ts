// Prints the implicit operators of a Python module, and the functions that make their plans. NumPy applies the right
// side to the whole array, as for an explicit operator. templates/kernel/plan.py then runs the loop tree's solution of
// one line on a list, whose items are either numbers or the rows of many lines.

import runtime from "../../../templates/kernel/plan.py?raw";
import { type ImplicitEntry, implicitPart, planMaker } from "../../kernel/implicit.js";
import type { BandedSystem } from "../../kernel/ir.js";
import type { Scheme } from "../../kernel/lower.js";
import { factorRoutine, planSize } from "../../kernel/passes/factor.js";
import { substitutionRoutine } from "../../kernel/passes/substitute.js";
import { Strips } from "../../kernel/tree/outline.js";
import { snakeCase } from "../lines.js";
import { callLines, integerText } from "../printer.js";
import { PYTHON, pythonFunction, tupleName, underscored } from "./syntax.js";
import { pythonTree } from "./tree.js";

const pythonBoolean = (value: boolean): string => (value ? "True" : "False");

function makerFunction(system: BandedSystem, strips: Strips): string[] {
  const { name, summary } = planMaker(system);
  const body = [
    `n = _plan_length(n, ${system.minPoints})`,
    `plan = [0.0] * (${integerText(planSize(system), PYTHON)})`,
    ...callLines(factorRoutine(system, strips), {}, PYTHON),
    `return Plan(n, ${pythonBoolean(system.periodic)}, plan)`,
  ];
  return pythonFunction(`${snakeCase(name)}(n)`, body, summary);
}

/** The function that users call. Its arguments are those of an explicit operator, after a plan. */
export function pythonImplicitEntry({ name, summary, kernel }: ImplicitEntry): string[] {
  const { leftSide } = kernel;
  const solve = underscored(substitutionRoutine(leftSide, new Strips()).name);
  const kernelArguments = `${tupleName(kernel)}, ${solve}, ${pythonBoolean(leftSide.periodic)}`;
  return pythonFunction(
    `${snakeCase(name)}(plan, u, dx, *, axis=-1, out=None, alpha=1.0, beta=0.0)`,
    [`return _apply_implicit(${kernelArguments}, plan, u, dx, axis, out, alpha, beta)`],
    `${summary}. Returns α times that, plus β·out`,
  );
}

/** The groups of lines that make plans and solve with them. There are none for an explicit scheme. */
export function pythonPlans(scheme: Scheme): string[][] {
  const { systems } = implicitPart(scheme);
  if (systems.length === 0) return [];
  const strips = new Strips();
  const routines = systems.flatMap((system) => [factorRoutine(system, strips), substitutionRoutine(system, strips)]);
  return [["", runtime.trimEnd()], ...systems.map((system) => makerFunction(system, strips)), ...pythonTree(routines)];
}
