import runtime from "../../../templates/kernel/sweep.c?raw";
import declarations from "../../../templates/kernel/sweep.h?raw";
import { tabulate } from "../../exact/matrix.js";
import { formatRational } from "../../exact/rational.js";
import { type Functional, hasSecondInput, literalOf } from "../../kernel/ir.js";
import { type Constant, GRID_SUMMARY, type Scheme, WEIGHTS_SUMMARY, withRangeConstants } from "../../kernel/lower.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { block, decimal, indented, literalSum, privateName, scaleText, shiftedBy, snakeCase } from "../infix.js";
import { type GeneratedFile, sourceFile } from "../marker.js";
import { printCKernel } from "./kernel.js";
import { realOf } from "./parts.js";

interface Routine {
  readonly summary: string;
  readonly head: string;
  readonly body: readonly string[];
  readonly flat?: boolean;
}

const LAYOUTS = {
  line: { parameters: "size_t n", passed: "n", note: "" },
  along: {
    parameters: "int rank, const size_t *shape, int axis",
    passed: "rank, shape, axis",
    note: ". The last axis is the contiguous one",
  },
  range: { parameters: "const sbp_rows *rows", passed: "rows", note: "" },
} as const;

function entry(prefix: string, { name, summary, kernel, layout, accumulates }: EntryPoint): Routine {
  const real = realOf(kernel);
  const two = hasSecondInput(kernel);
  const { parameters, passed, note } = LAYOUTS[layout];
  const factors = accumulates ? `${scaleText(kernel.power, "alpha")}, beta` : `${scaleText(kernel.power)}, 0`;
  return {
    summary: summary + note,
    flat: name === kernel.name && !kernel.single && !kernel.periodic,
    head: `int ${prefix}_${snakeCase(name)}(const ${real} *u, ${two ? `const ${real} *v, ` : ""}${real} *out, ${parameters}, double dx${accumulates ? ", double alpha, double beta" : ""})`,
    body: [`return sbp_${layout}(&${privateName(kernel)}, u, ${two ? "v" : "u"}, out, ${passed}, dx, ${factors});`],
  };
}

const checks = (minPoints: number, spacing: string, missing: string): string[] => [
  "if (n >= SBP_TOO_MANY) return SBP_BAD_SHAPE;",
  `if (n < ${minPoints}) return SBP_TOO_FEW_POINTS;`,
  `if (!sbp_is_spacing(${spacing})) return SBP_BAD_SPACING;`,
  `if (${missing}) return SBP_BAD_ARRAY;`,
];

/** A routine that gives one number. */
const measure = (
  { name: prefix, minPoints }: Scheme,
  name: string,
  summary: string,
  body: readonly string[],
): Routine => ({
  summary: `*result = ${summary}`,
  head: `int ${prefix}_${snakeCase(name)}(const double *u, double *result, size_t n, double dx)`,
  body: [...checks(minPoints, "dx", "!u || !result"), ...body, "return SBP_OK;"],
});

const functional = (scheme: Scheme, { name, summary, end, row }: Functional): Routine =>
  measure(
    scheme,
    name,
    summary,
    literalSum("*result = ", row, (k) => `u[${end === "left" ? k : `n - ${k + 1}`}]`, " / dx;", { number: decimal }),
  );

const integrate = (scheme: Scheme): Routine =>
  measure(scheme, "integrate", "1ᵀHu, the integral of u by the norm's quadrature", [
    ...literalSum("const double ends = ", scheme.quadrature, (k) => `(u[${k}] + u[n - ${k + 1}])`, ";", {
      number: decimal,
    }),
    "double s0 = 0, s1 = 0, s2 = 0, s3 = 0;",
    `size_t i = ${scheme.r};`,
    ...block(
      `for (; i + 4 <= n - ${scheme.r}; i += 4)`,
      tabulate(4, (k) => `s${k} += u[${shiftedBy("i", k)}];`),
    ),
    `for (; i < n - ${scheme.r}; i++) s0 += u[i];`,
    "*result = (ends + ((s0 + s1) + (s2 + s3))) * dx;",
  ]);

function gridRoutines({ name, minPoints, grid, weights }: Scheme): Routine[] {
  const first = (values: readonly number[]): string[] => [
    "static const double first[] = {",
    ...indented(values.map((x) => `${decimal(x)},`)),
    "};",
  ];
  return [
    {
      summary: GRID_SUMMARY,
      head: `int ${name}_grid(double *x, double *dx, size_t n, double a, double b)`,
      body: [
        ...first(grid.points),
        `const double shift = ${decimal(grid.shift)}, h = (b - a) / ((double)n - 1 + 2 * shift);`,
        ...checks(minPoints, "h", "!x || !dx"),
        ...block("for (size_t j = 0; 2 * j < n; j++)", [
          `const double distance = (j < ${grid.points.length} ? first[j] : (double)j + shift) * h;`,
          "x[n - 1 - j] = b - distance;",
          "x[j] = a + distance;",
        ]),
        "*dx = h;",
        "return SBP_OK;",
      ],
    },
    {
      summary: WEIGHTS_SUMMARY,
      head: `int ${name}_weights(double *w, size_t n, double dx)`,
      body: [
        ...first(weights),
        ...checks(minPoints, "dx", "!w"),
        `for (size_t j = 0; 2 * j < n; j++) w[j] = w[n - 1 - j] = j < ${weights.length} ? first[j] * dx : dx;`,
        "return SBP_OK;",
      ],
    },
  ];
}

function constant(prefix: string, { name, summary, value }: Constant): string[] {
  const macro = `#define ${`${prefix}_${snakeCase(name)}`.toUpperCase()}`;
  if (typeof value === "number") return [`// ${summary}.`, `${macro} ${value}`];
  if ("length" in value)
    return [
      `// ${summary}. It initialises an array.`,
      `${macro} {${value.map((x) => decimal(literalOf(x))).join(", ")}}`,
    ];
  return [`// ${summary}. Exactly ${formatRational(value)}.`, `${macro} ${decimal(literalOf(value))}`];
}

/** NAME.h and NAME.c, which need no other file. */
export function printC(scheme: Scheme): GeneratedFile[] {
  const { name, summary, kernels, entries, functionals, extras } = scheme;
  const routines = [
    ...entries.map((some) => entry(name, some)),
    ...functionals.map((some) => functional(scheme, some)),
    integrate(scheme),
    ...gridRoutines(scheme),
  ];
  const guard = `SBPGEN_${name.toUpperCase()}_H`;
  return [
    sourceFile(`${name}.h`, "//", summary, [
      [`#ifndef ${guard}`, `#define ${guard}`],
      [declarations.trimEnd()],
      withRangeConstants(scheme).flatMap((some) => constant(name, some)),
      ["#ifdef __cplusplus", 'extern "C" {', "#endif"],
      routines.flatMap((routine) => [`// ${routine.summary}.`, `${routine.head};`]),
      ["#ifdef __cplusplus", "}", "#endif"],
      ["#endif"],
    ]),
    sourceFile(`${name}.c`, "//", summary, [
      [`#include "${name}.h"`],
      [runtime.trimEnd()],
      ...kernels.flatMap((kernel) => printCKernel(kernel, extras.includes("accumulate"))),
      ...routines.map(({ head, body, flat }) => block(flat ? `SBP_FLAT ${head}` : head, body)),
    ]),
  ];
}
