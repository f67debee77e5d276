import runtime from "../../../templates/kernel/system.f90?raw";
import { tabulate } from "../../exact/matrix.js";
import { FUNCTIONS } from "../../expression/graph.js";
import { numbered } from "../../kernel/formula.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { type Loopnest, loopnestOf, scratchSize } from "../../kernel/passes/tiles.js";
import {
  cacheBlocking,
  hasPeriodicAxis,
  marginConstants,
  RATES_SUMMARY,
  STAGE_SUMMARY,
  type System,
  smallestShape,
  systemConstants,
  systemHeading,
} from "../../kernel/system.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { mentionedIn } from "../lines.js";
import type { GeneratedFile } from "../marker.js";
import { callLines } from "../printer.js";
import { fortranGridRoutines, fortranPeriodicGrid, STAT } from "./grid.js";
import { BORROWED, construct, continuedLine, declaration, FORTRAN, fortranDialect } from "./syntax.js";
import { fortranFile, fortranTree, overShares, stepsOf } from "./tree.js";

const BOX = construct("type :: sbp_box", [
  "integer(ip) :: n(3), first(3), count(3), halo(3), u_step(3), out_step(3), u_at, u_size, out_size",
]);

const borrowed = (name: string): string[] =>
  construct(
    `pure function sbp_${name}(x) result(y) bind(c, name="${name}")`,
    [
      "use, intrinsic :: iso_c_binding, only: c_double",
      "real(c_double), intent(in), value :: x",
      "real(c_double) :: y",
    ],
    "function",
  );

/** Finds room for each thread, and runs the routine on the arrays at these addresses. */
function runner({ formula, parameters }: System, nest: Loopnest, routine: Routine): string[] {
  const rank = formula.periodic.length;
  const [inputs, fields] = [numbered("in", formula.inputs), formula.outputs.length];
  const arrays = [...inputs, ...numbered("out", fields), ...numbered("next", fields)];
  const needed = arrays.filter((name) => routine.arrays.some((array) => array.name === name));
  const indexed = (stem: string, count: number, array: string): string[][] =>
    numbered(stem, count).map((name, k) => [name, `${array}(${k + 1})`]);
  const given = Object.fromEntries([
    ...nest.scratch.map(({ name, size }, k) => {
      const before = scratchSize({ scratch: nest.scratch.slice(0, k) });
      return [name, `work(${before + 1}:${before + size}, share)`];
    }),
    ...["n", "first", "count"].flatMap((stem) => indexed(stem, rank, `g%${stem}`)),
    ...indexed("inStep", rank, "g%u_step"),
    ...indexed("outStep", rank, "g%out_step"),
    ...numbered("dx", rank)
      .concat(["t", "a", "b", "dt"], numbered("parameter", parameters.length))
      .map((name, k) => [name, `scalars(${k + 1})`]),
    ...Object.entries({
      inAt: "g%u_at",
      outAt: "0_ip",
      wrapping: "flags(1)",
      staging: "flags(2)",
      keeping: "flags(3)",
    }),
  ]);
  return construct("subroutine sbp_run(g, addresses, flags, scalars, stat)", [
    "type(sbp_box), intent(in) :: g",
    "type(sbp_address), intent(in) :: addresses(:)",
    "integer(ip), intent(in) :: flags(3)",
    "real(dp), intent(in) :: scalars(:)",
    STAT,
    ...declaration(
      "real(dp), pointer, contiguous",
      needed.map((name) => `${name}(:)`),
    ),
    "real(dp), allocatable :: work(:, :)",
    "integer(ip) :: share, shares",
    "integer :: code",
    ...needed.map(
      (name) =>
        `call sbp_point(addresses(${arrays.indexOf(name) + 1}), ${name}, [g%${name.startsWith("out") ? "out" : "u"}_size])`,
    ),
    `shares = sbp_threads(product(g%count) >= ${FEWEST_SHARED})`,
    `allocate(work(${Math.max(1, scratchSize(nest))}, 0:shares - 1), stat=code)`,
    "call sbp_fail(merge(0, 6, code == 0), stat)",
    "if (code /= 0) return",
    ...overShares(callLines(routine, given, FORTRAN)),
  ]);
}

function entry(system: System, nest: Loopnest, staging: boolean): string[] {
  const { scheme, formula, parameters } = system;
  const [rank, fields] = [formula.periodic.length, formula.outputs.length];
  const name = `${scheme.name}_${staging ? "stage" : "rates"}`;
  const out = staging ? "change" : "out";
  const counts: Record<string, number> = {
    u: fields,
    ...(formula.inputs > fields && { coefficients: formula.inputs - fields }),
    [out]: fields,
    ...(staging && { next: fields }),
  };
  const arrays = Object.keys(counts);
  const [read, written] = [arrays.slice(0, arrays.indexOf(out)), arrays.slice(arrays.indexOf(out))];
  const haloed = arrays.filter((array) => array !== out);
  const whole = (array: string): string => `${array}(${":, ".repeat(rank)}:)`;
  const sizesIn = (array: string): string => `[${tabulate(rank, (d) => `size(${array}, ${d + 1})`).join(", ")}]`;
  const others = `dx, t, ${staging ? "a, b, dt, " : ""}parameters, n, first, stat`;
  const sizes = nest.margins.flatMap(({ ghost, clearance }, axis) => [
    smallestShape(system, nest)[axis],
    ghost,
    clearance,
    Number(formula.periodic[axis]),
  ]);
  const fits = [
    ...arrays.map((array) => `size(${array}, ${rank + 1}) == ${counts[array]}`),
    ...haloed.slice(1).map((array) => `all(${sizesIn(array)} == ${sizesIn("u")})`),
  ];
  const addresses = [...arrays, ...(staging ? [] : ["u"])].flatMap((array) =>
    tabulate(counts[array], (k) => `sbp_loc(${array}(${"1, ".repeat(rank)}${k + 1}))`),
  );
  const flags = [
    "merge(0_ip, 1_ip, present(n))",
    ...(staging ? ["1_ip", "merge(0_ip, 1_ip, abs(a) <= 0)"] : ["0_ip", "0_ip"]),
  ];
  const body = [
    `real(dp), intent(in), target :: ${read.map(whole).join(", ")}`,
    `real(dp), intent(inout), target :: ${written.map(whole).join(", ")}`,
    `real(dp), intent(in) :: dx(:), t${staging ? ", a, b, dt" : ""}`,
    "real(dp), intent(in), optional :: parameters(:)",
    "integer, intent(in), optional :: n(:), first(:)",
    STAT,
    ...declaration(
      "real(dp), allocatable",
      arrays.map((array) => whole(`${array}_copy`)),
    ),
    `real(dp) :: values(${parameters.length})`,
    "type(sbp_box) :: g",
    "logical :: fits",
    ...continuedLine(`fits = ${fits.join(" .and. ")}`),
    ...(parameters.length > 0 ? continuedLine(`values = [${parameters.map(fortranDialect().number).join(", ")}]`) : []),
    ...FORTRAN.branch(
      "present(parameters)",
      ["fits = fits .and. size(parameters) == size(values)", "if (fits) values = parameters"],
      [],
    ),
    ...continuedLine(
      `if (.not. sbp_accepted(g, reshape([${sizes.join(", ")}], [4, ${rank}]), fits, ${sizesIn("u")}, ${sizesIn(out)}, dx, stat, n, first)) return`,
    ),
    ...FORTRAN.branch(
      `sbp_in_place(g, [${haloed.map((array) => stepsOf(array, rank, 8, ["1"])).join(", ")}], ${stepsOf(out, rank, 8, ["1"])})`,
      continuedLine(
        `call sbp_run(g, [${addresses.join(", ")}], [${flags.join(", ")}], [dx, t, ${staging ? "a, b, dt" : "0.0_dp, 0.0_dp, 0.0_dp"}, values], stat)`,
      ),
      [
        ...arrays.map((array) => `allocate(${array}_copy, source=${array})`),
        ...continuedLine(`call ${name}(${arrays.map((array) => `${array}_copy`).join(", ")}, ${others})`),
        ...written.map((array) => `${array} = ${array}_copy`),
      ],
    ),
  ];
  return [
    `! ${staging ? STAGE_SUMMARY : RATES_SUMMARY}.`,
    ...construct(`recursive subroutine ${name}(${arrays.join(", ")}, ${others})`, body, "subroutine"),
  ];
}

export function printFortranSystem(system: System): GeneratedFile[] {
  const { scheme, formula } = system;
  const nest = loopnestOf(formula, (root) => ({ ...cacheBlocking(formula)(root), columnMajor: true }), true);
  const routine = withoutIdleParameters(nest.routine);
  const tree = fortranTree([routine]);
  const uses = mentionedIn(tree.flat());
  const interfaces = BORROWED.filter((name) => uses(`sbp_${name}`)).flatMap(borrowed);
  return [
    fortranFile({
      name: scheme.name,
      heading: systemHeading(system),
      publics: ["rates", "stage", "grid", "weights", ...(hasPeriodicAxis(system) ? ["periodic_grid"] : [])],
      constants: [
        ...systemConstants(system, nest),
        ...marginConstants(nest),
        { name: "noMemory", summary: "There was no memory for the temporary rows", value: 6 },
      ],
      declared: [BOX, interfaces.length > 0 ? construct("interface", interfaces) : []],
      shared: runtime,
      taken: ["reshape", ...FUNCTIONS],
      procedures: [
        entry(system, nest, false),
        entry(system, nest, true),
        ...fortranGridRoutines(scheme),
        ...(hasPeriodicAxis(system) ? [fortranPeriodicGrid(scheme.name)] : []),
        runner(system, nest, routine),
        ...tree,
      ],
    }),
  ];
}
