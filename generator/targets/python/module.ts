import runtime from "../../../templates/kernel/calls.py?raw";
import { formatRational } from "../../exact/rational.js";
import { type Functional, hasSecondInput, type Kernel, literalOf, publicInputsOf, surplusOf } from "../../kernel/ir.js";
import type { Constant, Lattice, Scheme } from "../../kernel/lower.js";
import { endsRoutine, sweepRoutine } from "../../kernel/passes/sweep.js";
import { Strips } from "../../kernel/tree/outline.js";
import type { Routine } from "../../kernel/tree/tree.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { decimal, rowLines, shiftedBy } from "../infix.js";
import { indented, snakeCase } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines } from "../printer.js";
import {
  MOST_CORRELATED,
  NUMPY_BLOCK,
  PYTHON,
  PYTHON_DIALECT,
  pythonFile,
  pythonFunction,
  pythonTree,
} from "./tree.js";

const kernelName = ({ name }: Kernel): string => `_${snakeCase(name).toUpperCase()}`;
const point = (index: number): string => `u[${index}]`;

const matrix = (name: string, kernel: Kernel): string[] =>
  pythonFunction(
    `${name}_matrix(n, dx)`,
    [`return _matrix(${kernelName(kernel)}, ${shiftedBy("n", kernel.extra?.u ?? 0)}, dx)`],
    `${name === "norm" ? "H" : `\`${name}\``} on n points, as a scipy.sparse CSR matrix`,
  );

/** An axis, accumulation and the precision are arguments here, and need no names. */
function entry({ name, summary, kernel }: EntryPoint): string[][] {
  const inputs = publicInputsOf(kernel).join(", ");
  return [
    pythonFunction(
      `${snakeCase(name)}(${inputs}, dx, *, axis=-1, out=None, alpha=1.0, beta=0.0)`,
      [`return _apply(${kernelName(kernel)}, [${inputs}], dx, axis, out, alpha, beta)`],
      `${summary}. Returns α times that, plus β·out`,
    ),
    hasSecondInput(kernel) || kernel.power < 0 ? [] : matrix(snakeCase(name), kernel),
  ];
}

const measure = (
  { minPoints }: Scheme,
  name: string,
  summary: string,
  body: readonly string[],
  spaced = true,
): string[] =>
  pythonFunction(
    `${snakeCase(name)}(u, ${spaced ? "dx, " : ""}*, axis=-1)`,
    [`u = _lines(u, axis, ${minPoints}, ${spaced ? "dx" : "1.0"})`, ...body],
    summary,
  );

const functional = (scheme: Scheme, { name, summary, end, row, power, extra }: Functional): string[] =>
  measure(
    { ...scheme, minPoints: scheme.minPoints + extra },
    name,
    summary,
    rowLines(["return ", ""], row, (k) => point(end === "left" ? k : -1 - k), PYTHON_DIALECT, power ? "dx" : undefined),
    power > 0,
  );

const integrate = (scheme: Scheme): string[] =>
  measure(scheme, "integrate", "1ᵀHu, the integral of u by the norm's quadrature", [
    ...rowLines(["ends = ", ""], scheme.quadrature, (k) => `(${point(k)} + ${point(-1 - k)})`, PYTHON_DIALECT),
    `return (ends + u[${scheme.r}:-${scheme.r}].sum(axis=0)) * dx`,
  ]);

export const pythonGridFunctions = (scheme: Scheme): string[][] =>
  scheme.lattices.flatMap((lattice) => latticeFunctions(scheme, lattice));

function latticeFunctions({ minPoints }: Scheme, { grid, norm, points, shift, weights, extra }: Lattice): string[][] {
  const sizes = `${minPoints + extra}, ${shiftedBy("n", extra)}`;
  const first = (values: readonly number[]): string[] => [
    "first = [",
    ...indented(
      values.map((x) => `${decimal(x)},`),
      PYTHON_DIALECT.indent,
    ),
    "]",
  ];
  return [
    pythonFunction(
      `${snakeCase(grid.name)}(n, a, b)`,
      [...first(points), `return _grid(first, ${decimal(shift)}, ${sizes}, a, b)`],
      grid.summary,
    ),
    pythonFunction(
      `${snakeCase(norm.name)}(n, dx)`,
      [...first(weights), `return _weights(first, ${sizes}, dx)`],
      norm.summary,
    ),
  ];
}

export function pythonConstant({ name, summary, value }: Constant): string[] {
  const declared = `${snakeCase(name).toUpperCase()} =`;
  if (typeof value === "number") return [`# ${summary}.`, `${declared} ${value}`];
  if ("length" in value)
    return [
      `# ${summary}.`,
      `${declared} (${value.map((x) => decimal(literalOf(x))).join(", ")}${value.length === 1 ? "," : ""})`,
    ];
  return [`# ${summary}. Exactly ${formatRational(value)}.`, `${declared} ${decimal(literalOf(value))}`];
}

/** Whether `numpy.correlate` gives the interior's bits. */
const isCorrelation = ({ interior, extra }: Kernel): boolean =>
  !extra &&
  interior.length > 1 &&
  interior.length <= MOST_CORRELATED &&
  interior.every(
    ({ taps }, k) => taps.length === 1 && !taps[0].second && taps[0].index === interior[0].taps[0].index + k,
  ) &&
  interior[0].taps[0].index <= 0 &&
  interior[0].taps[0].index + interior.length > 0;

/** The whole result of one line from one call of NumPy, with no copy. */
function correlation(kernel: Kernel, ends: Routine): string[] {
  const last = kernel.interior[kernel.interior.length - 1].taps[0].index;
  return pythonFunction(`_${snakeCase(kernel.name)}_line(u, scale)`, [
    "weights = [",
    ...indented(
      kernel.interior.map(({ literal }) => `${decimal(literal)} * scale,`),
      PYTHON_DIALECT.indent,
    ),
    "]",
    `out = np.correlate(u, weights, "full")[${last} : ${last} + len(u)]`,
    ...callLines(ends, { v: "u", n: "len(u)", adding: "0", beta: "0.0" }, PYTHON),
    "return out",
  ]);
}

/** NAME.py, which needs NumPy, and SciPy for its matrices. */
export function printPython(scheme: Scheme): GeneratedFile[] {
  const { name, constants, functionals, norm } = scheme;
  const entries = scheme.entries.filter(
    ({ layout, accumulates, kernel }) => layout === "line" && !accumulates && !kernel.single,
  );
  const kernels = [...new Set([...entries.map(({ kernel }) => kernel), norm])];
  const options = { strips: new Strips(), accumulates: true, strided: true, whole: true, most: NUMPY_BLOCK };
  const sweeps = kernels.map((kernel) => sweepRoutine(kernel, options));
  const correlated = kernels.filter(isCorrelation);
  const ends = correlated.map((kernel) => endsRoutine(kernel, options));
  const lineOf = (kernel: Kernel): string => (isCorrelation(kernel) ? `_${snakeCase(kernel.name)}_line` : "None");
  return [
    pythonFile(name, schemeHeading(scheme), runtime, [
      constants.flatMap(pythonConstant),
      ...entries.flatMap(entry),
      matrix("norm", norm),
      ...functionals.map((some) => functional(scheme, some)),
      integrate(scheme),
      ...pythonGridFunctions(scheme),
      ...pythonTree([...sweeps, ...ends]),
      ...correlated.map((kernel, k) => correlation(kernel, ends[k])),
      [
        "",
        ...kernels.map(
          (kernel, k) =>
            `${kernelName(kernel)} = _${snakeCase(sweeps[k].name)}, ${lineOf(kernel)}, ${kernel.minPoints + (kernel.extra?.u ?? 0)}, ${kernel.power}, ${surplusOf(kernel)}`,
        ),
      ],
    ]),
  ];
}
