import runtime from "../../../templates/kernel/sweep.py?raw";
import { formatRational } from "../../exact/rational.js";
import { type Functional, hasSecondInput, type Kernel, literalOf, type Row } from "../../kernel/ir.js";
import { type Constant, GRID_SUMMARY, type Scheme, WEIGHTS_SUMMARY } from "../../kernel/lower.js";
import type { EntryPoint } from "../../kernel/variants.js";
import {
  decimal,
  indented,
  inputName,
  inputsOf,
  literalSum,
  type Read,
  scaledTerms,
  shiftedBy,
  snakeCase,
} from "../infix.js";
import { type GeneratedFile, sourceFile } from "../marker.js";

const INDENT = "    ";
const DIALECT = { number: decimal, comment: " #", indent: INDENT };

const define = (head: string, body: readonly string[], doc?: string): string[] => [
  "",
  `def ${head}:`,
  ...indented([...(doc ? [`"""${doc}."""`] : []), ...body], INDENT),
];
const kernelName = ({ name }: Kernel): string => `_${snakeCase(name)}`;
const point: Read = (index, second) => `${inputName(second)}[${index}]`;

function printKernel(kernel: Kernel): string[][] {
  const { left, interior, right, minPoints, power } = kernel;
  const [name, inputs] = [kernelName(kernel), inputsOf(kernel).join(", ")];
  const edge = (end: string, rows: readonly Row[]): string[] =>
    define(
      `${name}_${end}(${inputs}, scale)`,
      rows.length > 0 ? rows.flatMap((row) => literalSum("yield ", row, point, " * scale", DIALECT)) : ["return ()"],
    );
  const terms = scaledTerms(
    interior,
    (index, second) => `${inputName(second)}[${shiftedBy("a", index)}:${shiftedBy("b", index)}]`,
  );
  return [
    edge("left", left),
    define(`${name}_interior(${inputs}, a, b, scale)`, [
      ...interior.map(
        ({ literal, coefficient }, k) => `c${k} = ${decimal(literal)} * scale  # ${formatRational(coefficient)}`,
      ),
      ...terms.map((term, k) => (k === 0 ? `total = ${term}` : `total += ${term}`)),
      "return total",
    ]),
    edge("right", right),
    [
      "",
      `${name} = _Kernel(${name}_left, ${name}_interior, ${name}_right, (${left.length}, ${right.length}), ${minPoints}, ${power})`,
    ],
  ];
}

const matrix = (name: string, kernel: Kernel): string[] =>
  define(
    `${name}_matrix(n, dx)`,
    [`return _matrix(${kernelName(kernel)}, n, dx)`],
    `${name === "norm" ? "H" : `\`${name}\``} on n points, as a scipy.sparse CSR matrix`,
  );

/** An axis, accumulation and the precision are arguments here, and need no names. */
function entry({ name, summary, kernel }: EntryPoint): string[][] {
  const inputs = inputsOf(kernel).join(", ");
  return [
    define(
      `${snakeCase(name)}(${inputs}, dx, *, axis=-1, out=None, alpha=1.0, beta=0.0)`,
      [`return _apply(${kernelName(kernel)}, [${inputs}], dx, axis, out, alpha, beta)`],
      `${summary}. Returns α times that, plus β·out`,
    ),
    hasSecondInput(kernel) || kernel.power < 0 ? [] : matrix(snakeCase(name), kernel),
  ];
}

const measure = ({ minPoints }: Scheme, name: string, summary: string, body: readonly string[]): string[] =>
  define(`${snakeCase(name)}(u, dx, *, axis=-1)`, [`u = _lines(u, axis, ${minPoints}, dx)`, ...body], summary);

const functional = (scheme: Scheme, { name, summary, end, row }: Functional): string[] =>
  measure(
    scheme,
    name,
    summary,
    literalSum("return ", row, (k) => point(end === "left" ? k : -1 - k), " / dx", DIALECT),
  );

const integrate = (scheme: Scheme): string[] =>
  measure(scheme, "integrate", "1ᵀHu, the integral of u by the norm's quadrature", [
    ...literalSum("ends = ", scheme.quadrature, (k) => `(${point(k)} + ${point(-1 - k)})`, "", DIALECT),
    `return (ends + u[${scheme.r}:-${scheme.r}].sum(axis=0)) * dx`,
  ]);

function gridFunctions({ minPoints, grid, weights }: Scheme): string[][] {
  const first = (values: readonly number[]): string[] => [
    "first = [",
    ...indented(
      values.map((x) => `${decimal(x)},`),
      INDENT,
    ),
    "]",
  ];
  return [
    define(
      "grid(n, a, b)",
      [...first(grid.points), `return _grid(first, ${decimal(grid.shift)}, ${minPoints}, n, a, b)`],
      GRID_SUMMARY,
    ),
    define("weights(n, dx)", [...first(weights), `return _weights(first, ${minPoints}, n, dx)`], WEIGHTS_SUMMARY),
  ];
}

function constant({ name, summary, value }: Constant): string[] {
  const declared = `${snakeCase(name).toUpperCase()} =`;
  if (typeof value === "number") return [`# ${summary}.`, `${declared} ${value}`];
  if ("length" in value)
    return [`# ${summary}.`, `${declared} (${value.map((x) => decimal(literalOf(x))).join(", ")})`];
  return [`# ${summary}. Exactly ${formatRational(value)}.`, `${declared} ${decimal(literalOf(value))}`];
}

/** NAME.py, which needs NumPy, and SciPy for its matrices. */
export function printPython(scheme: Scheme): GeneratedFile[] {
  const { name, summary, constants, functionals, norm } = scheme;
  const entries = scheme.entries.filter(
    ({ layout, accumulates, kernel }) => layout === "line" && !accumulates && !kernel.single,
  );
  return [
    sourceFile(`${name}.py`, "#", summary, [
      [runtime.trimEnd(), ""],
      constants.flatMap(constant),
      ...entries.flatMap(entry),
      matrix("norm", norm),
      ...functionals.map((some) => functional(scheme, some)),
      integrate(scheme),
      ...gridFunctions(scheme),
      ...[...new Set([...entries.map(({ kernel }) => kernel), norm])].flatMap(printKernel),
    ]),
  ];
}
