import runtime from "../../../templates/kernel/calls.f90?raw";
import { tabulate } from "../../exact/matrix.js";
import { type Functional, inputsOf, type Kernel, publicInputsOf, surplusOf } from "../../kernel/ir.js";
import { type Scheme, sweepOptionsOf, withRangeConstants } from "../../kernel/lower.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { lineRoutine, type SweepOptions, sweepRoutine } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { type EntryPoint, sizesOf } from "../../kernel/variants.js";
import { rowLines, scaleText, shiftedBy } from "../infix.js";
import { snakeCase } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines } from "../printer.js";
import { fortranGridRoutines, STAT } from "./grid.js";
import { construct, continuedLine, declaration, FORTRAN, fortranDialect, kindOf } from "./syntax.js";
import { fortranFile, fortranTree, overShares, stepsOf } from "./tree.js";

const DOUBLE = fortranDialect();

const JOB = [
  "! A call, with its arrays seen as three-dimensional. u may have a halo, as wide on both sides of a dimension.",
  ...construct("type :: sbp_job", [
    "integer :: dim, excess",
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

const ADDING = "merge(0_ip, 1_ip, abs(kept) <= 0)";

/** A kernel's routines, and the subroutine that runs a job. */
function runner(kernel: Kernel, options: SweepOptions): Runner {
  const [line, sweep] = [lineRoutine(kernel, options, 1), sweepRoutine(kernel, options)].map(withoutIdleParameters);
  const [real, arrays] = [`real(${kindOf(kernel)})`, [...inputsOf(kernel), "out"]];
  const factors = options.accumulates ? "scale, kept" : "scale";
  const given = {
    ...Object.fromEntries(
      ["n", "first", "width", "uAt", "uStep", "outStep"].map((key) => [key, `g%${snakeCase(key)}`]),
    ),
    ...{ lines: "g%lines(1)", uLine: "g%u_line(1)", outLine: "g%out_line(1)", outAt: "0_ip", count: "g%extent(g%dim)" },
    ...{ sheets: "g%lines(2)", uSheet: "g%u_line(2)", outSheet: "g%out_line(2)", adding: ADDING, beta: "kept" },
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
  const [real, inputs] = [`real(${kindOf(kernel)})`, publicInputsOf(kernel)];
  const name = `sbp_${snakeCase(stem)}${layout === "range" ? "_range" : ""}_${rank}d_${kindOf(kernel)}`;
  const [arrays, v] = [[...inputs, "out"], inputs[inputs.length - 1]];
  const whole = (array: string): string => `${array}(${tabulate(rank, () => ":").join(", ")})`;
  const integers = [...(layout === "range" ? ["n", "first"] : []), ...(rank > 1 ? ["dim"] : [])];
  const others = ["dx", ...integers, ...(accumulates ? ["alpha", "beta"] : []), "stat"].join(", ");
  const scale = scaleText(kernel.power, accumulates ? "a" : "1");
  const isShort = [
    `size(out, kind=ip) < ${FEWEST_SHARED}`,
    `sbp_check(size(out, kind=ip), ${kernel.minPoints + (kernel.extra?.out ?? 0)}, real(dx, dp)) == 0`,
    ...inputs.map((input) => `size(${input}, kind=ip) == ${shiftedBy("size(out, kind=ip)", surplusOf(kernel))}`),
    ...arrays.map((array) => `is_contiguous(${array})`),
  ];
  const short = FORTRAN.branch(
    isShort.join(" .and. "),
    [
      "if (present(stat)) stat = 0",
      ...callLines(line, { n: "size(out, kind=ip)", adding: ADDING, scale, beta: "kept", v }, FORTRAN),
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
        ? [`${real} :: a, kept`, "a = 1", "kept = 0", "if (present(alpha)) a = alpha", "if (present(beta)) kept = beta"]
        : []),
      ...(isLine ? short : []),
      ...continuedLine(
        `if (.not. sbp_accepted(g, [${sizesOf(kernel).join(", ")}], shape(u), shape(${v}), shape(out), real(dx, dp), ${rank > 1 ? "dim" : 1}, stat${layout === "range" ? ", [n, first]" : ""})) return`,
      ),
      ...FORTRAN.branch(
        `sbp_in_place(g, ${["u", v, "out"].map((array) => stepsOf(array, rank, kernel.single ? 4 : 8)).join(", ")})`,
        continuedLine(
          `call sbp_${snakeCase(kernel.name)}(g, [${arrays.map((array) => `sbp_loc(${whole(array).replaceAll(":", "1")})`).join(", ")}], ${scale}${accumulates ? ", kept" : ""})`,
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
  spaced = true,
): string[] => [
  `! ${summary}.`,
  ...construct(`function ${prefix}_${snakeCase(name)}(u${spaced ? ", dx" : ""}) result(total)`, [
    `real(dp), intent(in) :: u(0:)${spaced ? ", dx" : ""}`,
    "real(dp) :: total",
    "integer(ip) :: n",
    ...locals,
    "n = size(u, kind=ip)",
    `call sbp_fail(sbp_check(n, ${minPoints}, ${spaced ? "dx" : "1.0_dp"}))`,
    ...body,
  ]),
];

const functional = (scheme: Scheme, { name, summary, end, row, power, extra }: Functional): string[] =>
  measure(
    { ...scheme, minPoints: scheme.minPoints + extra },
    name,
    summary,
    [],
    rowLines(
      ["total = ", ""],
      row,
      (k) => `u(${end === "left" ? k : `n - ${k + 1}`})`,
      DOUBLE,
      power ? "dx" : undefined,
    ),
    power > 0,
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
      publics: [
        ...[...generics, ...functionals].map((some) => some.name),
        "integrate",
        ...scheme.lattices.flatMap(({ grid, norm }) => [grid.name, norm.name]),
      ],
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
