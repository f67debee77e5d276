import runtime from "../../../templates/kernel/system.py?raw";
import type { Tuning } from "../../kernel/passes/piece.js";
import { loopnestOf } from "../../kernel/passes/tiles.js";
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
import { decimal } from "../infix.js";
import { snakeCase, wrappedLine } from "../lines.js";
import type { GeneratedFile } from "../marker.js";
import { pythonConstant, pythonGridFunctions } from "./module.js";
import { NUMPY_BLOCK, PYTHON_DIALECT, pythonBlock, pythonFile, pythonFunction, pythonTree } from "./tree.js";

/** Each call of NumPy costs a microsecond, so a block is as large as the cache allows. */
const tuningFor = (rank: number): Tuning => ({
  tile: rank === 1 ? [1, NUMPY_BLOCK] : [128, 512],
  block: [1, rank === 2 ? 48 : 128],
  whole: true,
});

const periodicGrid = (): string[] =>
  pythonFunction(
    "periodic_grid(n, a, b)",
    ["x, dx = _grid([0.0], 0.0, 2, n + 1, a, b)", "return a + np.arange(len(x) - 1) * dx, dx"],
    PERIODIC_GRID_SUMMARY,
  );

export function printPythonSystem(system: System): GeneratedFile[] {
  const { scheme, formula, parameters } = system;
  const nest = loopnestOf(formula, () => tuningFor(formula.periodic.length), true);
  const list = (values: readonly (number | string)[]): string => `[${values.join(", ")}]`;
  const parts = [
    `_${snakeCase(nest.routine.name)}`,
    formula.inputs,
    formula.outputs.length,
    list(smallestShape(system, nest)),
    list(nest.scratch.map(({ size }) => size)),
    list(parameters.map(decimal)),
  ];
  return [
    pythonFile(scheme.name, systemHeading(system), runtime, [
      systemConstants(system, nest).flatMap(pythonConstant),
      pythonFunction(
        "rates(inputs, dx, t=0.0, parameters=None, *, out=None)",
        ["return _run(_SYSTEM, inputs, out, None, dx, t, parameters, 0.0, 0.0, 0.0)"],
        `${RATES_SUMMARY}. The inputs are the fields and then the coefficients`,
      ),
      pythonFunction(
        "stage(inputs, change, next, dx, t, a, b, dt, parameters=None)",
        [
          ...pythonBlock("if change is None or next is None", ['raise TypeError("change and next must be arrays")']),
          "_run(_SYSTEM, inputs, change, next, dx, t, parameters, a, b, dt)",
        ],
        STAGE_SUMMARY,
      ),
      ...pythonGridFunctions(scheme),
      ...(hasPeriodicAxis(system) ? [periodicGrid()] : []),
      ...pythonTree([nest.routine]),
      ["", ...wrappedLine(`_SYSTEM = (${parts.join(", ")})`, PYTHON_DIALECT)],
    ]),
  ];
}
