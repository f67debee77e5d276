import runtime from "../../../templates/kernel/system.c?raw";
import declarations from "../../../templates/kernel/system.h?raw";
import { numbered } from "../../kernel/formula.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { type Loopnest, loopnestOf, scratchSize } from "../../kernel/passes/tiles.js";
import {
  cacheBlocking,
  hasPeriodicAxis,
  marginConstants,
  PERIODIC_GRID_SUMMARY,
  RATES_SUMMARY,
  STAGE_SUMMARY,
  type System,
  smallestShape,
  systemConstants,
  systemHeading,
} from "../../kernel/system.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { BRACED_LINES } from "../braces.js";
import { decimal } from "../infix.js";
import { mentionedIn, snakeCase, wrappedLine } from "../lines.js";
import type { GeneratedFile } from "../marker.js";
import { callLines } from "../printer.js";
import { cChecks, cConstant, cGridFunctions } from "./module.js";
import { cFunction, cSyntax, privateName } from "./syntax.js";
import { type CFunction, cFiles, cTree, inShares } from "./tree.js";

/** Vectors and single points must round alike, or the bits would depend on where a box or a thread's share ends. */
const UNFUSED = [
  [
    "#if defined(__clang__)",
    "#pragma STDC FP_CONTRACT OFF",
    "#elif defined(__GNUC__)",
    "#pragma GCC push_options",
    "// GCC 12 contracts when it vectorises straight code, whatever it is told.",
    '#pragma GCC optimize("fp-contract=off", "no-tree-slp-vectorize")',
    "#endif",
  ],
  [
    "#if defined(__clang__)",
    "#pragma STDC FP_CONTRACT DEFAULT",
    "#elif defined(__GNUC__)",
    "#pragma GCC pop_options",
    "#endif",
  ],
];

const SETTING = "const double *dx, double t, const double *parameters";
const FACTORS = "double a, double b, double dt";

/** Checks a call, finds room for each thread, and runs the routine. */
function runner(system: System, nest: Loopnest, routine: Routine): string[] {
  const { scheme, formula, parameters } = system;
  const { periodic, inputs, outputs } = formula;
  const list = (values: readonly number[]): string => `{${values.join(", ")}}`;
  const sizes = [
    periodic.length,
    inputs,
    outputs.length,
    ...[
      smallestShape(system, nest),
      nest.margins.map(({ ghost }) => ghost),
      nest.margins.map(({ clearance }) => clearance),
      periodic.map(Number),
    ].map(list),
  ];
  const indexed = (stem: string, count: number, array: string): string[][] =>
    numbered(stem, count).map((name, k) => [name, `${array}[${k}]`]);
  const given = Object.fromEntries([
    ...indexed("in", inputs, "in"),
    ...indexed("out", outputs.length, "out"),
    ...numbered("next", outputs.length).map((name, k) => [name, `next ? next[${k}] : NULL`]),
    ...nest.scratch.map(({ name }, k) => [name, `own + ${scratchSize({ scratch: nest.scratch.slice(0, k) })}`]),
    ...["n", "first", "count", "inStep", "outStep"].flatMap((stem) =>
      indexed(stem, periodic.length, `g.${snakeCase(stem)}`),
    ),
    ...indexed("dx", periodic.length, "dx"),
    ...indexed("parameter", parameters.length, "parameters"),
    ...Object.entries({ inAt: "0", outAt: "0", wrapping: "!box", staging: "next != NULL", keeping: "a != 0" }),
  ]);
  const room = scratchSize(nest);
  const body = [
    `static const sbp_system sizes = {${sizes.join(", ")}};`,
    ...(parameters.length > 0
      ? [
          ...wrappedLine(`static const double defaults[] = {${parameters.map(decimal).join(", ")}};`, BRACED_LINES),
          "if (!parameters) parameters = defaults;",
        ]
      : []),
    "sbp_layout g;",
    "const int status = sbp_lay_out(&g, &sizes, shape, box, dx);",
    "if (status || g.points == 0) return status;",
    "if (!sbp_are_apart(&g, &sizes, in, out, next)) return SBP_BAD_ARRAY;",
    `const int shares = SBP_THREADS(g.points >= ${FEWEST_SHARED});`,
    "int large = 1;",
    `for (int k = 0; k < sizes.fields; k++) large &= sbp_is_large(next ? next[k] : out[k], g.points * ${8 * (inputs + outputs.length)});`,
    "// Only the part that a grid needs is touched, and takes memory.",
    `double *const work = (double *)malloc(sizeof *work * ((size_t)shares * ${room} + 8));`,
    "if (!work) return SBP_NO_MEMORY;",
    ...inShares([
      ...(room > 0 ? [`double *const own = work + sbp_head(work, 8, 64, 8) + (ptrdiff_t)share * ${room};`] : []),
      ...callLines(routine, given, cSyntax(scheme.name)),
    ]),
    "free(work);",
    "return SBP_OK;",
  ];
  const uses = mentionedIn(body);
  return cFunction(
    `static int ${privateName(scheme.name, "run")}(const double *const *in, double *const *out, double *const *next, const size_t *shape, const sbp_box *box, ${SETTING}, ${FACTORS})`,
    [...["t", "parameters"].flatMap((name) => (uses(name) ? [] : `(void)${name};`)), ...body],
  );
}

const periodicGrid = (name: string): CFunction => ({
  summary: PERIODIC_GRID_SUMMARY,
  head: `int ${name}_periodic_grid(double *x, double *dx, size_t n, double a, double b)`,
  body: [
    ...cChecks(1, "(b - a) / (double)n", "!x || !dx"),
    "*dx = (b - a) / (double)n;",
    "for (size_t j = 0; j < n; j++) x[j] = a + (double)j * *dx;",
    "return SBP_OK;",
  ],
});

export function printCSystem(system: System): GeneratedFile[] {
  const { scheme, formula } = system;
  const { name } = scheme;
  const nest = loopnestOf(formula, (root) => ({ ...cacheBlocking(formula)(root), hints: true }), true);
  const routine = withoutIdleParameters(nest.routine);
  const run = privateName(name, "run");
  const entries = ["", "_box"].flatMap((suffix): CFunction[] => {
    const [parameter, box, where] = suffix ? ["const sbp_box *box, ", "box", ", on a box"] : ["", "NULL", ""];
    const check = suffix ? ["if (!box) return SBP_BAD_SHAPE;"] : [];
    return [
      {
        summary: `${RATES_SUMMARY}${where}. Null parameters are the defaults`,
        head: `int ${name}_rates${suffix}(const double *const *in, double *const *out, const size_t *shape, ${parameter}${SETTING})`,
        body: [...check, `return ${run}(in, out, NULL, shape, ${box}, dx, t, parameters, 0, 0, 0);`],
      },
      {
        summary: `${STAGE_SUMMARY}${where}`,
        head: `int ${name}_stage${suffix}(const double *const *in, double *const *change, double *const *next, const size_t *shape, ${parameter}${SETTING}, ${FACTORS})`,
        body: [
          ...check,
          "if (!next) return SBP_BAD_ARRAY;",
          `return ${run}(in, change, next, shape, ${box}, dx, t, parameters, a, b, dt);`,
        ],
      },
    ];
  });
  return cFiles({
    name,
    heading: systemHeading(system),
    declared: [
      declarations,
      ...[...systemConstants(system, nest), ...marginConstants(nest)].flatMap((some) => cConstant(name, some)),
    ],
    shared: ["SBP_SHARED_SYSTEM", runtime],
    hidden: [UNFUSED[0], ...cTree([routine], cSyntax(name), false), UNFUSED[1], runner(system, nest, routine)],
    functions: [...entries, ...cGridFunctions(scheme), ...(hasPeriodicAxis(system) ? [periodicGrid(name)] : [])],
  });
}
