import runtime from "../../../templates/kernel/sweep.f90?raw";
import { InputError, quoted } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { formatRational } from "../../exact/rational.js";
import { type Functional, literalOf } from "../../kernel/ir.js";
import { type Constant, GRID_SUMMARY, type Scheme, WEIGHTS_SUMMARY, withRangeConstants } from "../../kernel/lower.js";
import { type EntryPoint, ghostOf } from "../../kernel/variants.js";
import { indented, inputsOf, literalSum, privateName, scaleText, shiftedBy, snakeCase } from "../infix.js";
import { type GeneratedFile, sourceFile } from "../marker.js";
import { construct, dialectOf, kindOf, printFortranKernel, wrapped } from "./kernel.js";

const DOUBLE = dialectOf();
const LONGEST_NAME = 63;
const STAT = "integer, intent(out), optional :: stat";

/** The codes of C, but for the one about arrays. */
const STATUSES: readonly Constant[] = [
  { name: "ok", summary: "The stat of a call that has done its work", value: 0 },
  { name: "tooFewPoints", summary: "The grid is too small for this scheme", value: 1 },
  { name: "badSpacing", summary: "dx is not positive and finite", value: 2 },
  { name: "badShape", summary: "The shapes, the dimension or the range do not fit", value: 4 },
  { name: "thinPartition", summary: "A range begins or ends among the boundary rows", value: 5 },
];

/** One rank and precision of a generic name. An axis and accumulation are arguments here, and need no names. */
function specific(
  { stem, kernel, layout }: EntryPoint,
  rank: number,
  accumulates: boolean,
): { name: string; lines: string[] } {
  const [kind, inputs] = [kindOf(kernel), inputsOf(kernel)];
  const name = `sbp_${snakeCase(stem)}${layout === "range" ? "_range" : ""}_${rank}d_${kind}`;
  const array = (some: string): string => `${some}(${tabulate(rank, () => ":").join(", ")})`;
  const integers = [...(layout === "range" ? ["n", "first"] : []), ...(rank > 1 ? ["dim"] : [])];
  const sizes = [kernel.minPoints, kernel.left.length, kernel.right.length, ghostOf(kernel), kernel.periodic ? 1 : 0];
  const planning = [
    "g",
    `[${sizes.join(", ")}]`,
    "shape(u)",
    `shape(${inputs.at(-1)})`,
    "shape(out)",
    "real(dx, dp)",
    rank > 1 ? "dim" : "1",
    "stat",
    ...(layout === "range" ? ["[n, first]"] : []),
  ];
  const lines = construct(
    `subroutine ${name}(${[...inputs, "out", "dx", ...integers, ...(accumulates ? ["alpha", "beta"] : []), "stat"].join(", ")})`,
    [
      `real(${kind}), intent(in), contiguous :: ${inputs.map(array).join(", ")}`,
      `real(${kind}), intent(inout), contiguous :: ${array("out")}`,
      `real(${kind}), intent(in) :: dx`,
      ...(integers.length > 0 ? [`integer, intent(in) :: ${integers.join(", ")}`] : []),
      ...(accumulates ? [`real(${kind}), intent(in), optional :: alpha, beta`] : []),
      STAT,
      "type(sbp_plan) :: g",
      ...(accumulates
        ? [`real(${kind}) :: a, b`, "a = 1", "b = 0", "if (present(alpha)) a = alpha", "if (present(beta)) b = beta"]
        : []),
      ...wrapped("if (.not. sbp_planned(", planning, ", ", ")) return"),
      `call ${privateName(kernel)}(g, ${inputs.join(", ")}, out, ${accumulates ? `${scaleText(kernel.power, "a")}, b` : scaleText(kernel.power)})`,
    ],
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
    literalSum("total = ", row, (k) => `u(${end === "left" ? k : `n - ${k + 1}`})`, " / dx", DOUBLE),
  );

const integrate = (scheme: Scheme): string[] =>
  measure(
    scheme,
    "integrate",
    "1ᵀHu, the integral of u by the norm's quadrature",
    ["real(dp) :: s(4)", "integer(ip) :: i, k"],
    [
      ...literalSum("total = ", scheme.quadrature, (k) => `(u(${k}) + u(n - ${k + 1}))`, "", DOUBLE),
      "s = 0",
      ...construct(`do i = ${scheme.r}, n - ${scheme.r + 4}, 4`, [`s = s + u(i:${shiftedBy("i", 3)})`]),
      ...construct(`do k = i, n - ${scheme.r + 1}`, ["s(1) = s(1) + u(k)"]),
      "total = (total + ((s(1) + s(2)) + (s(3) + s(4)))) * dx",
    ],
  );

function gridRoutines({ name, minPoints, grid, weights }: Scheme): string[][] {
  const first = (values: readonly number[]): string[] =>
    wrapped(`real(dp), parameter :: first(0:${values.length - 1}) = [`, values.map(DOUBLE.number), ", ", "]");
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

function constant(prefix: string, { name, summary, value }: Constant): string[] {
  const declared = `parameter, public :: ${prefix}_${snakeCase(name)}`;
  if (typeof value === "number") return [`! ${summary}.`, `integer, ${declared} = ${value}`];
  if ("length" in value)
    return [
      `! ${summary}.`,
      ...wrapped(
        `real(dp), ${declared}(${value.length}) = [`,
        value.map((x) => DOUBLE.number(literalOf(x))),
        ", ",
        "]",
      ),
    ];
  return [
    `! ${summary}. Exactly ${formatRational(value)}.`,
    `real(dp), ${declared} = ${DOUBLE.number(literalOf(value))}`,
  ];
}

/** A module's name would hide these, which it uses. */
const TAKEN =
  "abs all any dp huge ip iso_fortran_env max merge min mod pack present product real shape size sp sum".split(" ");

function checkNames(name: string, groups: readonly (readonly string[])[]): void {
  const words: readonly string[] =
    groups
      .flat()
      .join("\n")
      .replace(/!.*|"[^"]*"/g, "")
      .toLowerCase()
      .match(/[a-z]\w*/g) ?? [];
  if (TAKEN.includes(name.toLowerCase()) || (/^sbp_/i.test(name) && words.includes(name.toLowerCase())))
    throw new InputError(`name: ${quoted(name)} has a meaning of its own in the Fortran module; choose another`);
  const excess = words.reduce((most, word) => Math.max(most, word.length), 0) - LONGEST_NAME;
  if (excess > 0)
    throw new InputError(`name: makes a Fortran name longer than ${LONGEST_NAME}; shorten it by ${excess}`);
}

/** NAME.f90, a module that needs no other. */
export function printFortran(scheme: Scheme): GeneratedFile[] {
  const { name, summary, kernels, entries, functionals, extras } = scheme;
  const accumulates = extras.includes("accumulate");
  const plain = entries.filter((entry) => !entry.accumulates && entry.layout !== "along");
  const genericOf = ({ stem, layout }: EntryPoint): string =>
    `${name}_${snakeCase(stem)}${layout === "range" ? "_range" : ""}`;
  const generics = plain
    .filter(({ kernel }) => !kernel.single)
    .map((entry) => ({
      name: genericOf(entry),
      summary: entry.summary,
      specifics: plain
        .filter((other) => genericOf(other) === genericOf(entry))
        .flatMap((other) =>
          (extras.includes("axis") ? [1, 2, 3] : [1]).map((rank) => specific(other, rank, accumulates)),
        ),
    }));
  const procedures = [
    ...generics.flatMap(({ specifics }) => specifics.map(({ lines }) => lines)),
    ...functionals.map((some) => functional(scheme, some)),
    integrate(scheme),
    ...gridRoutines(scheme),
    ...kernels.flatMap((kernel) => printFortranKernel(kernel, accumulates)),
  ];
  const publics = [
    ...generics.map((generic) => generic.name),
    ...[...functionals.map((some) => some.name), "integrate", "grid", "weights"].map(
      (some) => `${name}_${snakeCase(some)}`,
    ),
  ];
  const body = [
    ...[
      [
        "use, intrinsic :: iso_fortran_env, only: sp => real32, dp => real64, ip => int64",
        "implicit none",
        "private",
        ...wrapped("public :: ", publics, ", "),
      ],
      [...withRangeConstants(scheme), ...STATUSES].flatMap((some) => constant(name, some)),
      ...generics.map((generic) => [
        `! ${generic.summary}.`,
        ...construct(
          `interface ${generic.name}`,
          wrapped(
            "module procedure ",
            generic.specifics.map((some) => some.name),
            ", ",
          ),
        ),
      ]),
    ].map((lines) => indented(lines)),
    [runtime.trimEnd()],
    ...procedures.map((lines) => indented(lines)),
  ];
  checkNames(name, body);
  return [sourceFile(`${name}.f90`, "!", summary, [[`module ${name}`], ...body, ["end module"]])];
}
