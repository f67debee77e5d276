import runtime from "../../../templates/kernel/calls.c?raw";
import { tabulate } from "../../exact/matrix.js";
import { formatRational } from "../../exact/rational.js";
import { type Functional, inputsOf, type Kernel, literalOf, publicInputsOf, surplusOf } from "../../kernel/ir.js";
import { type Constant, type Lattice, type Scheme, sweepOptionsOf, withRangeConstants } from "../../kernel/lower.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { lineRoutine, type SweepOptions, sweepRoutine } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { type EntryPoint, sizesOf } from "../../kernel/variants.js";
import { decimal, rowLines, scaleText, shiftedBy } from "../infix.js";
import { block, indented, snakeCase } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines } from "../printer.js";
import { cDialect, cFunction, cSyntax, privateName, realOf } from "./syntax.js";
import { type CFunction, cFiles, cTree, inShares } from "./tree.js";

const LAYOUTS = {
  line: { parameters: "size_t n", passed: "n", note: "" },
  along: {
    parameters: "int rank, const size_t *shape, int axis",
    passed: "rank, shape, axis",
    note: ". The last axis is the contiguous one",
  },
  range: { parameters: "const sbp_rows *rows", passed: "rows", note: "" },
} as const;

const arraysOf = (kernel: Kernel, inputs = inputsOf(kernel)): string =>
  [...inputs.map((input) => `const ${realOf(kernel)} *${input}`), `${realOf(kernel)} *out`].join(", ");

/** What a kernel's entries share: its sizes, its routines, and the function that checks a job and runs it. */
function runner(module: string, kernel: Kernel, options: SweepOptions): { routines: Routine[]; lines: string[] } {
  const [line, sweep] = [lineRoutine(kernel, options, 1), sweepRoutine(kernel, options)].map(withoutIdleParameters);
  const [name, real, syntax] = [privateName(module, kernel.name), realOf(kernel), cSyntax(module)];
  const sizes = [`sizeof(${real})`, ...sizesOf(kernel)];
  const given = {
    ...Object.fromEntries(
      ["lines", "n", "first", "count", "width", "uStep", "outStep"].map((key) => [key, `job.${snakeCase(key)}`]),
    ),
    ...{ uAt: "0", outAt: "0", sheets: "1", uSheet: "0", outSheet: "0" },
    ...{
      uLine: `${surplusOf(kernel) === 0 ? "job.n" : `(${shiftedBy("job.n", surplusOf(kernel))})`} * job.width`,
      outLine: "job.n * job.width",
    },
    ...{ adding: `(${real})beta != 0`, scale: `(${real})scale`, beta: `(${real})beta` },
  };
  const factors = `double scale${options.accumulates ? ", double beta" : ""}`;
  return {
    routines: [line, sweep],
    lines: [
      `static const sbp_kernel ${privateName(module, `${kernel.name}Sizes`)} = {${sizes.join(", ")}};`,
      "",
      ...cFunction(
        `static void ${privateName(module, `${kernel.name}Shared`)}(${arraysOf(kernel)}, sbp_job job, ptrdiff_t values, ${factors})`,
        [
          `const int shares = SBP_THREADS(values >= ${FEWEST_SHARED}), large = sbp_is_large(out, values * (ptrdiff_t)sizeof *out);`,
          ...inShares(callLines(sweep, given, syntax)),
        ],
      ),
      "",
      ...cFunction(`SBP_INLINE int ${name}(${arraysOf(kernel)}, sbp_job job, double dx, ${factors})`, [
        `const ptrdiff_t values = sbp_values(&${privateName(module, `${kernel.name}Sizes`)}, &job, u, ${inputsOf(kernel).at(-1)}, out, dx);`,
        "if (values == 0) return job.status;",
        ...syntax.branch(
          `values < ${FEWEST_SHARED} && job.lines == 1 && job.count == job.n && job.u_step == 1 && job.out_step == 1`,
          callLines(line, given, syntax),
          [
            `${privateName(module, `${kernel.name}Shared`)}(${inputsOf(kernel).join(", ")}, out, job, values, scale${options.accumulates ? ", beta" : ""});`,
          ],
        ),
        "return SBP_OK;",
      ]),
    ],
  };
}

function entry(
  { name: module, extras }: Scheme,
  { name, summary, kernel, layout, accumulates }: EntryPoint,
): CFunction {
  const { parameters, passed, note } = LAYOUTS[layout];
  const factors = accumulates
    ? [scaleText(kernel.power, "alpha"), "beta"]
    : [scaleText(kernel.power), ...(extras.includes("accumulate") ? ["0"] : [])];
  return {
    summary: summary + note,
    head: `int ${module}_${snakeCase(name)}(${arraysOf(kernel, publicInputsOf(kernel))}, ${parameters}, double dx${accumulates ? ", double alpha, double beta" : ""})`,
    body: [
      `const sbp_job job = sbp_${layout}(&${privateName(module, `${kernel.name}Sizes`)}, ${passed});`,
      `return ${privateName(module, kernel.name)}(${[...publicInputsOf(kernel), "out", "job", "dx", ...factors].join(", ")});`,
    ],
  };
}

export const cChecks = (minPoints: number, spacing: string | undefined, missing: string): string[] => [
  "if (n >= SBP_TOO_MANY) return SBP_BAD_SHAPE;",
  `if (n < ${minPoints}) return SBP_TOO_FEW_POINTS;`,
  ...(spacing ? [`if (!sbp_is_spacing(${spacing})) return SBP_BAD_SPACING;`] : []),
  `if (${missing}) return SBP_BAD_ARRAY;`,
];

/** A routine that gives one number. */
const measure = (
  { name: prefix, minPoints }: Scheme,
  name: string,
  summary: string,
  body: readonly string[],
  spaced = true,
): CFunction => ({
  summary: `*result = ${summary}`,
  head: `int ${prefix}_${snakeCase(name)}(const double *u, double *result, size_t n${spaced ? ", double dx" : ""})`,
  body: [...cChecks(minPoints, spaced ? "dx" : undefined, "!u || !result"), ...body, "return SBP_OK;"],
});

const functional = (scheme: Scheme, { name, summary, end, row, power, extra }: Functional): CFunction =>
  measure(
    scheme,
    name,
    summary,
    rowLines(
      ["*result = ", ";"],
      row,
      (k) => `u[${end === "left" ? k : shiftedBy("n", extra - k - 1)}]`,
      cDialect(),
      power ? "dx" : undefined,
    ),
    power > 0,
  );

const integrate = (scheme: Scheme): CFunction =>
  measure(scheme, "integrate", "1ᵀHu, the integral of u by the norm's quadrature", [
    ...rowLines(["const double ends = ", ";"], scheme.quadrature, (k) => `(u[${k}] + u[n - ${k + 1}])`, cDialect()),
    "double s0 = 0, s1 = 0, s2 = 0, s3 = 0;",
    `size_t i = ${scheme.r};`,
    ...block(
      `for (; i + 4 <= n - ${scheme.r}; i += 4)`,
      tabulate(4, (k) => `s${k} += u[${shiftedBy("i", k)}];`),
    ),
    `for (; i < n - ${scheme.r}; i++) s0 += u[i];`,
    "*result = (ends + ((s0 + s1) + (s2 + s3))) * dx;",
  ]);

export const cGridFunctions = (scheme: Scheme): CFunction[] =>
  scheme.lattices.flatMap((lattice) => latticeFunctions(scheme, lattice));

function latticeFunctions(
  { name, minPoints }: Scheme,
  { grid, norm, points, shift, weights, extra }: Lattice,
): CFunction[] {
  const counted = extra === 0 ? [] : [`n = ${shiftedBy("n", extra)};`];
  const first = (values: readonly number[]): string[] => [
    "static const double first[] = {",
    ...indented(values.map((x) => `${decimal(x)},`)),
    "};",
  ];
  return [
    {
      summary: grid.summary,
      head: `int ${name}_${snakeCase(grid.name)}(double *x, double *dx, size_t n, double a, double b)`,
      body: [
        ...first(points),
        `const double shift = ${decimal(shift)}, h = (b - a) / (${shiftedBy("(double)n", extra - 1)} + 2 * shift);`,
        ...cChecks(minPoints, "h", "!x || !dx"),
        ...counted,
        ...block("for (size_t j = 0; 2 * j < n; j++)", [
          `const double distance = (j < ${points.length} ? first[j] : (double)j + shift) * h;`,
          "x[n - 1 - j] = b - distance;",
          "x[j] = a + distance;",
        ]),
        "*dx = h;",
        "return SBP_OK;",
      ],
    },
    {
      summary: norm.summary,
      head: `int ${name}_${snakeCase(norm.name)}(double *w, size_t n, double dx)`,
      body: [
        ...first(weights),
        ...cChecks(minPoints, "dx", "!w"),
        ...counted,
        `for (size_t j = 0; 2 * j < n; j++) w[j] = w[n - 1 - j] = j < ${weights.length} ? first[j] * dx : dx;`,
        "return SBP_OK;",
      ],
    },
  ];
}

export function cConstant(prefix: string, { name, summary, value }: Constant): string[] {
  const macro = `#define ${`${prefix}_${snakeCase(name)}`.toUpperCase()}`;
  if (typeof value === "number") return [`// ${summary}.`, `${macro} ${value}`];
  if ("length" in value)
    return [
      `// ${summary}. It initialises an array.`,
      `${macro} {${value.map((x) => decimal(literalOf(x))).join(", ")}}`,
    ];
  return [`// ${summary}. Exactly ${formatRational(value)}.`, `${macro} ${decimal(literalOf(value))}`];
}

export function printC(scheme: Scheme): GeneratedFile[] {
  const { name, kernels, entries, functionals } = scheme;
  const options = { ...sweepOptionsOf(scheme), hints: true };
  const runners = kernels.map((kernel) => runner(name, kernel, options));
  return cFiles({
    name,
    heading: schemeHeading(scheme),
    declared: withRangeConstants(scheme).flatMap((some) => cConstant(name, some)),
    shared: ["SBP_SHARED_CALLS", runtime],
    hidden: [
      ...cTree(
        runners.flatMap(({ routines }) => routines),
        cSyntax(name),
        true,
      ),
      ...runners.map(({ lines }) => lines),
    ],
    functions: [
      ...entries.map((some) => entry(scheme, some)),
      ...functionals.map((some) => functional(scheme, some)),
      integrate(scheme),
      ...cGridFunctions(scheme),
    ],
  });
}
