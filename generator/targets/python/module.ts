// Prints a scheme as a Python module, which needs NumPy, and SciPy for its matrices. Each kernel is described by a
// tuple at the end of the file. The functions that users call hand that tuple to `_apply` or `_matrix`, of
// templates/kernel/calls.py, which check the call and run the loop tree.

import runtime from "../../../templates/kernel/calls.py?raw";
import {
  type Functional,
  hasSecondInput,
  isImplicit,
  type Kernel,
  publicInputsOf,
  surplusOf,
} from "../../kernel/ir.js";
import type { Scheme } from "../../kernel/lower.js";
import { endsRoutine, sweepRoutine } from "../../kernel/passes/sweep.js";
import { Strips } from "../../kernel/tree/outline.js";
import type { Routine } from "../../kernel/tree/tree.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { decimal, isTemplatePower, rowLines, scaleText, shiftedBy } from "../infix.js";
import { snakeCase } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines } from "../printer.js";
import { assignedTo } from "../strip-text.js";
import { pythonConstant, pythonFile, pythonGridFunctions } from "./file.js";
import { pythonImplicitEntry, pythonPlans } from "./implicit.js";
import { PYTHON, PYTHON_DIALECT, pythonBlock, pythonFunction, pythonList, tupleName, underscored } from "./syntax.js";
import { MOST_CORRELATED, NUMPY_BLOCK, pythonTree } from "./tree.js";

/** The function NAME_matrix, which gives a kernel as a sparse matrix. Its docstring calls the operator `symbol`. */
function matrixFunction(name: string, symbol: string, kernel: Kernel): string[] {
  return pythonFunction(
    `${name}_matrix(n, dx)`,
    [`return _matrix(${tupleName(kernel)}, ${shiftedBy("n", kernel.extra?.u ?? 0)}, dx)`],
    `${symbol} on n points, as a scipy.sparse CSR matrix`,
  );
}

/** An operator and its matrix. The axis, α and β are arguments here, and the precision is that of the arrays. */
function entryFunctions(entry: EntryPoint): string[][] {
  const { name, summary, kernel } = entry;
  // The matrix of an implicit operator is dense.
  if (isImplicit(kernel)) return [pythonImplicitEntry({ ...entry, kernel })];
  const spelled = snakeCase(name);
  const inputs = publicInputsOf(kernel).join(", ");
  const apply = pythonFunction(
    `${spelled}(${inputs}, dx, *, axis=-1, out=None, alpha=1.0, beta=0.0)`,
    [`return _apply(${tupleName(kernel)}, [${inputs}], dx, axis, out, alpha, beta)`],
    `${summary}. Returns α times that, plus β·out`,
  );
  // An operator on two inputs is no matrix, and every module has the norm's matrix anyway.
  const isNorm = kernel.power < 0;
  if (hasSecondInput(kernel) || isNorm) return [apply];
  return [apply, matrixFunction(spelled, `\`${spelled}\``, kernel)];
}

/** A function that gives one number for each line of u. */
interface Reduction {
  readonly name: string;
  readonly summary: string;
  readonly minPoints: number;
  readonly takesDx: boolean;
}

function reductionFunction({ name, summary, minPoints, takesDx }: Reduction, body: readonly string[]): string[] {
  return pythonFunction(
    `${snakeCase(name)}(u, ${takesDx ? "dx, " : ""}*, axis=-1)`,
    [`u = _lines(u, axis, ${minPoints}, ${takesDx ? "dx" : "1.0"})`, ...body],
    summary,
  );
}

function functionalFunction(scheme: Scheme, { name, summary, end, row, power, extra }: Functional): string[] {
  const read = (k: number): string => `u[${end === "left" ? k : -1 - k}]`;
  const body = rowLines({ before: "return ", after: "" }, row, read, PYTHON_DIALECT, power);
  return reductionFunction({ name, summary, minPoints: scheme.minPoints + extra, takesDx: power !== 0 }, body);
}

/** 1ᵀHu: the weighted r points of both ends, and the plain sum of the rest. */
function integrateFunction({ minPoints, quadrature, r, interiorWeight }: Scheme): string[] {
  const factor = interiorWeight ? `${interiorWeight} * ` : "";
  const summary = "1ᵀHu, the integral of u by the norm's quadrature";
  const bothEnds = (k: number): string => `(u[${k}] + u[${-1 - k}])`;
  return reductionFunction({ name: "integrate", summary, minPoints, takesDx: true }, [
    ...rowLines(assignedTo("ends"), quadrature, bothEnds, PYTHON_DIALECT),
    `return (ends + ${factor}u[${r}:-${r}].sum(axis=0)) * dx`,
  ]);
}

/**
 * Whether `numpy.correlate` can compute the interior with the same bits as the loop tree. The stencil must be short,
 * have one term for each of some consecutive points, and include its own point.
 */
function isCorrelation({ interior, extra }: Kernel): boolean {
  if (extra || interior.length < 2 || interior.length > MOST_CORRELATED) return false;
  const first = interior[0].taps[0].index;
  const last = first + interior.length - 1;
  const isConsecutive = interior.every(
    ({ taps }, k) => taps.length === 1 && !taps[0].second && taps[0].index === first + k,
  );
  return isConsecutive && first <= 0 && last >= 0;
}

const correlationName = ({ name }: Kernel): string => `${underscored(name)}_line`;

/**
 * A fast function for one line. One call of NumPy applies the stencil at every point, and the routine `ends` then
 * overwrites the boundary rows.
 */
function correlationFunction(kernel: Kernel, ends: Routine): string[] {
  const { interior } = kernel;
  const weights = interior.map(({ literal }) => `${decimal(literal)} * scale`);
  // The stencil reaches `ahead` points to the right, so a "full" correlation has that many values before out[0].
  const ahead = interior[interior.length - 1].taps[0].index;
  return pythonFunction(`${correlationName(kernel)}(u, scale)`, [
    ...pythonList("weights", weights),
    `out = np.correlate(u, weights, "full")[${ahead} : ${ahead} + len(u)]`,
    ...callLines(ends, { v: "u", n: "len(u)", adding: "0", beta: "0.0" }, PYTHON),
    "return out",
  ]);
}

/** A kernel as `_apply` unpacks it: sweep, line, min_points, power, excess. */
function tupleLine(kernel: Kernel, sweep: Routine): string {
  const items = [
    underscored(sweep.name),
    isCorrelation(kernel) ? correlationName(kernel) : "None",
    kernel.minPoints + (kernel.extra?.u ?? 0),
    kernel.power,
    surplusOf(kernel),
  ];
  return `${tupleName(kernel)} = ${items.join(", ")}`;
}

/** A `_scale` that replaces the template's, if a kernel has a power of dx which that does not know. */
function scaleFunction(kernels: readonly Kernel[]): string[] {
  const powers = [...new Set(kernels.map(({ power }) => power))];
  if (powers.every(isTemplatePower)) return [];
  const cases = powers.flatMap((power) => pythonBlock(`if power == ${power}`, [`return ${scaleText(power, "alpha")}`]));
  return pythonFunction("_scale(alpha, dx, power)", ["dx = float(dx)", ...cases]);
}

/** The file NAME.py of a scheme. */
export function printPython(scheme: Scheme): GeneratedFile[] {
  const { name, constants, functionals, norm } = scheme;
  // One Python function serves for every axis, for α and β, and for both precisions, so those variants are left out.
  const entries = scheme.entries.filter(
    ({ layout, accumulates, kernel }) => layout === "line" && !accumulates && !kernel.single,
  );
  const kernels = [...new Set([...entries.map(({ kernel }) => kernel), norm])];
  const options = { strips: new Strips(), accumulates: true, strided: true, whole: true, most: NUMPY_BLOCK };
  const sweeps = kernels.map((kernel) => sweepRoutine(kernel, options));
  const correlations = kernels.filter(isCorrelation);
  const ends = correlations.map((kernel) => endsRoutine(kernel, options));
  const file = pythonFile(name, schemeHeading(scheme), runtime, [
    scaleFunction(kernels),
    constants.flatMap(pythonConstant),
    ...entries.flatMap(entryFunctions),
    matrixFunction("norm", "H", norm),
    ...functionals.map((functional) => functionalFunction(scheme, functional)),
    integrateFunction(scheme),
    ...pythonGridFunctions(scheme),
    ...pythonPlans(scheme),
    ...pythonTree([...sweeps, ...ends]),
    ...correlations.map((kernel, k) => correlationFunction(kernel, ends[k])),
    ["", ...kernels.map((kernel, k) => tupleLine(kernel, sweeps[k]))],
  ]);
  return [file];
}
