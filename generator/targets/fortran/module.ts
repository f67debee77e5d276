import runtime from "../../../templates/kernel/calls.f90?raw";
import { tabulate } from "../../exact/matrix.js";
import { type Functional, inputsOf, type Kernel } from "../../kernel/ir.js";
import { GRID_SUMMARY, type Scheme, sweepOptionsOf, WEIGHTS_SUMMARY, withRangeConstants } from "../../kernel/lower.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { lineRoutine, type SweepOptions, sweepRoutine } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { type EntryPoint, sizesOf } from "../../kernel/variants.js";
import { rowLines, scaleText, shiftedBy, snakeCase } from "../infix.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines } from "../printer.js";
import { construct, continuedLine, declaration, FORTRAN, fortranDialect, kindOf } from "./syntax.js";
import { fortranFile, fortranTree, overShares, stepsOf } from "./tree.js";

const DOUBLE = fortranDialect();
export const STAT = "integer, intent(out), optional :: stat";

const JOB = [
  "! A call, with its arrays seen as three-dimensional. u may have a halo, as wide on both sides of a dimension.",
  ...construct("type :: sbp_job", [
    "integer :: dim",
    "integer(ip) :: n, first, extent(3), halo(3), width, u_at, u_size, out_size, u_step, out_step",
    "! Lines are counted by two indices, each with its step in u and in out.",
    "integer(ip) :: lines(2), u_line(2), out_line(2)",
  ]),
];

interface Runner {
  readonly line: Routine;
  readonly sweep: Routine;
  readonly lines: readonly string[];
}

const ADDING = "merge(0_ip, 1_ip, abs(b) <= 0)";

/** A kernel's routines, and the subroutine that runs a job. */
function runner(kernel: Kernel, options: SweepOptions): Runner {
  const [line, sweep] = [lineRoutine(kernel, options, 1), sweepRoutine(kernel, options)].map(withoutIdleParameters);
  const [real, arrays] = [`real(${kindOf(kernel)})`, [...inputsOf(kernel), "out"]];
  const factors = options.accumulates ? "scale, b" : "scale";
  const given = {
    ...Object.fromEntries(
      ["n", "first", "width", "uAt", "uStep", "outStep"].map((key) => [key, `g%${snakeCase(key)}`]),
    ),
    ...{ lines: "g%lines(1)", uLine: "g%u_line(1)", outLine: "g%out_line(1)", outAt: "0_ip", count: "g%extent(g%dim)" },
    ...{ sheets: "g%lines(2)", uSheet: "g%u_line(2)", outSheet: "g%out_line(2)", adding: ADDING, beta: "b" },
  };
  const lines = construct(`subroutine sbp_${snakeCase(kernel.name)}(g, addresses, ${factors})`, [
    "type(sbp_job), intent(in) :: g",
    `type(sbp_address), intent(in) :: addresses(${arrays.length})`,
    `${real}, intent(in) :: ${factors}`,
    ...declaration(
      `${real}, pointer, contiguous`,
      arrays.map((array) => `${array}(:)`),
    ),
    "integer(ip) :: share, shares",
    ...arrays.map(
      (array, k) => `call sbp_point(addresses(${k + 1}), ${array}, [g%${array === "out" ? "out" : "u"}_size])`,
    ),
    `shares = sbp_threads(product(g%extent) >= ${FEWEST_SHARED})`,
    ...overShares(callLines(sweep, given, FORTRAN)),
  ]);
  return { line, sweep, lines };
}

/** One rank and precision of a generic name. An axis and accumulation are arguments here, and need no names. */
function specific(
  { stem, kernel, layout }: EntryPoint,
  rank: number,
  accumulates: boolean,
  { line }: Runner,
): { name: string; lines: string[] } {
  const [real, inputs] = [`real(${kindOf(kernel)})`, inputsOf(kernel)];
  const name = `sbp_${snakeCase(stem)}${layout === "range" ? "_range" : ""}_${rank}d_${kindOf(kernel)}`;
  const [arrays, v] = [[...inputs, "out"], inputs[inputs.length - 1]];
  const whole = (array: string): string => `${array}(${tabulate(rank, () => ":").join(", ")})`;
  const integers = [...(layout === "range" ? ["n", "first"] : []), ...(rank > 1 ? ["dim"] : [])];
  const others = ["dx", ...integers, ...(accumulates ? ["alpha", "beta"] : []), "stat"].join(", ");
  const scale = scaleText(kernel.power, accumulates ? "a" : "1");
  const isShort = [
    `size(out, kind=ip) < ${FEWEST_SHARED}`,
    `sbp_check(size(out, kind=ip), ${kernel.minPoints}, real(dx, dp)) == 0`,
    ...inputs.map((input) => `size(${input}, kind=ip) == size(out, kind=ip)`),
    ...arrays.map((array) => `is_contiguous(${array})`),
  ];
  const short = FORTRAN.branch(
    isShort.join(" .and. "),
    [
      "if (present(stat)) stat = 0",
      ...callLines(line, { n: "size(out, kind=ip)", adding: ADDING, scale, beta: "b" }, FORTRAN),
      "return",
    ],
    [],
  );
  const isLine = rank === 1 && layout === "line";
  const lines = construct(
    `recursive subroutine ${name}(${arrays.join(", ")}, ${others})`,
    [
      `${real}, intent(in), target :: ${inputs.map(whole).join(", ")}`,
      `${real}, intent(inout), target :: ${whole("out")}`,
      `${real}, intent(in) :: dx`,
      ...declaration("integer, intent(in)", integers),
      ...(accumulates ? [`${real}, intent(in), optional :: alpha, beta`] : []),
      STAT,
      ...declaration(
        `${real}, allocatable`,
        arrays.map((array) => whole(`${array}_copy`)),
      ),
      "type(sbp_job) :: g",
      ...(isLine ? ["intrinsic :: is_contiguous"] : []),
      ...(accumulates
        ? [`${real} :: a, b`, "a = 1", "b = 0", "if (present(alpha)) a = alpha", "if (present(beta)) b = beta"]
        : []),
      ...(isLine ? short : []),
      ...continuedLine(
        `if (.not. sbp_accepted(g, [${sizesOf(kernel).join(", ")}], shape(u), shape(${v}), shape(out), real(dx, dp), ${rank > 1 ? "dim" : 1}, stat${layout === "range" ? ", [n, first]" : ""})) return`,
      ),
      ...FORTRAN.branch(
        `sbp_in_place(g, ${["u", v, "out"].map((array) => stepsOf(array, rank, kernel.single ? 4 : 8)).join(", ")})`,
        continuedLine(
          `call sbp_${snakeCase(kernel.name)}(g, [${arrays.map((array) => `sbp_loc(${whole(array).replaceAll(":", "1")})`).join(", ")}], ${scale}${accumulates ? ", b" : ""})`,
        ),
        [
          ...arrays.map((array) => `allocate(${array}_copy, source=${array})`),
          ...continuedLine(`call ${name}(${arrays.map((array) => `${array}_copy`).join(", ")}, ${others})`),
          "out = out_copy",
        ],
      ),
    ],
    "subroutine",
  );
  return { name, lines };
}

/** A function that gives one number, and stops the program on bad arguments. */
const measure = (
  { name: prefix, minPoints }: Scheme,
  name: string,
  summary: string,
  locals: readonly string[],
  body: readonly string[],
): string[] => [
  `! ${summary}.`,
  ...construct(`function ${prefix}_${snakeCase(name)}(u, dx) result(total)`, [
    "real(dp), intent(in) :: u(0:), dx",
    "real(dp) :: total",
    "integer(ip) :: n",
    ...locals,
    "n = size(u, kind=ip)",
    `call sbp_fail(sbp_check(n, ${minPoints}, dx))`,
    ...body,
  ]),
];

const functional = (scheme: Scheme, { name, summary, end, row }: Functional): string[] =>
  measure(
    scheme,
    name,
    summary,
    [],
    rowLines(["total = ", ""], row, (k) => `u(${end === "left" ? k : `n - ${k + 1}`})`, DOUBLE, "dx"),
  );

const integrate = (scheme: Scheme): string[] =>
  measure(
    scheme,
    "integrate",
    "1ᵀHu, the integral of u by the norm's quadrature",
    ["real(dp) :: s(4)", "integer(ip) :: i, k"],
    [
      ...rowLines(["total = ", ""], scheme.quadrature, (k) => `(u(${k}) + u(n - ${k + 1}))`, DOUBLE),
      "s = 0",
      ...construct(`do i = ${scheme.r}, n - ${scheme.r + 4}, 4`, [`s = s + u(i:${shiftedBy("i", 3)})`]),
      ...construct(`do k = i, n - ${scheme.r + 1}`, ["s(1) = s(1) + u(k)"]),
      "total = (total + ((s(1) + s(2)) + (s(3) + s(4)))) * dx",
    ],
  );

export function fortranGridRoutines({ name, minPoints, grid, weights }: Scheme): string[][] {
  const first = (values: readonly number[]): string[] =>
    continuedLine(`real(dp), parameter :: first(0:${values.length - 1}) = [${values.map(DOUBLE.number).join(", ")}]`);
  const checked = (spacing: string): string[] => [
    `call sbp_fail(sbp_check(n, ${minPoints}, ${spacing}), stat)`,
    `if (sbp_check(n, ${minPoints}, ${spacing}) /= 0) return`,
  ];
  const last = weights.length - 1;
  return [
    [
      `! ${GRID_SUMMARY}.`,
      ...construct(`subroutine ${name}_grid(x, dx, a, b, stat)`, [
        "real(dp), intent(inout) :: x(0:), dx",
        "real(dp), intent(in) :: a, b",
        STAT,
        ...first(grid.points),
        `real(dp), parameter :: shift = ${DOUBLE.number(grid.shift)}`,
        "real(dp) :: h, distance",
        "integer(ip) :: n, j",
        "n = size(x, kind=ip)",
        `h = (b - a) / (real(max(n, ${minPoints}_ip) - 1, dp) + 2 * shift)`,
        ...checked("h"),
        ...construct("do j = 0, (n - 1) / 2", [
          `distance = merge(first(min(j, ${grid.points.length - 1}_ip)), real(j, dp) + shift, j < ${grid.points.length}) * h`,
          "x(n - 1 - j) = b - distance",
          "x(j) = a + distance",
        ]),
        "dx = h",
      ]),
    ],
    [
      `! ${WEIGHTS_SUMMARY}.`,
      ...construct(`subroutine ${name}_weights(w, dx, stat)`, [
        "real(dp), intent(inout) :: w(0:)",
        "real(dp), intent(in) :: dx",
        STAT,
        ...first(weights),
        "integer(ip) :: n",
        "n = size(w, kind=ip)",
        ...checked("dx"),
        "w = dx",
        `w(0:${last}) = first * dx`,
        `w(n - 1:n - ${last + 1}:-1) = first * dx`,
      ]),
    ],
  ];
}

export function printFortran(scheme: Scheme): GeneratedFile[] {
  const { name, kernels, entries, functionals, extras } = scheme;
  const options = sweepOptionsOf(scheme);
  const runners = kernels.map((kernel) => runner(kernel, options));
  const plain = entries.filter((entry) => !entry.accumulates && entry.layout !== "along");
  const genericOf = ({ stem, layout }: EntryPoint): string => `${stem}${layout === "range" ? "Range" : ""}`;
  const generics = plain
    .filter(({ kernel }) => !kernel.single)
    .map((entry) => ({
      name: genericOf(entry),
      summary: entry.summary,
      specifics: plain
        .filter((other) => genericOf(other) === genericOf(entry))
        .flatMap((other) =>
          (extras.includes("axis") ? [1, 2, 3] : [1]).map((rank) =>
            specific(other, rank, options.accumulates, runners[kernels.indexOf(other.kernel)]),
          ),
        ),
    }));
  const interfaces = generics.map((generic) => [
    `! ${generic.summary}.`,
    ...construct(
      `interface ${name}_${snakeCase(generic.name)}`,
      declaration(
        "module procedure",
        generic.specifics.map((some) => some.name),
      ),
    ),
  ]);
  return [
    fortranFile({
      name,
      heading: schemeHeading(scheme),
      publics: [...[...generics, ...functionals].map((some) => some.name), "integrate", "grid", "weights"],
      constants: withRangeConstants(scheme),
      declared: [...interfaces, JOB],
      shared: runtime,
      procedures: [
        ...generics.flatMap(({ specifics }) => specifics.map(({ lines }) => lines)),
        ...functionals.map((some) => functional(scheme, some)),
        integrate(scheme),
        ...fortranGridRoutines(scheme),
        ...runners.map(({ lines }) => lines),
        ...fortranTree(runners.flatMap(({ line, sweep }) => [line, sweep])),
      ],
    }),
  ];
}
