import type { Lattice, Scheme } from "../../kernel/lower.js";
import { PERIODIC_GRID_SUMMARY } from "../../kernel/system.js";
import { snakeCase } from "../lines.js";
import { construct, continuedLine, fortranDialect } from "./syntax.js";

export const STAT = "integer, intent(out), optional :: stat";

function latticeRoutines(
  { name, minPoints: nodes }: Scheme,
  { grid, norm, points, shift, weights, extra }: Lattice,
): string[][] {
  const minPoints = nodes + extra;
  const first = (values: readonly number[]): string[] =>
    continuedLine(
      `real(dp), parameter :: first(0:${values.length - 1}) = [${values.map(fortranDialect().number).join(", ")}]`,
    );
  const checked = (spacing: string): string[] => [
    `call sbp_fail(sbp_check(n, ${minPoints}, ${spacing}), stat)`,
    `if (sbp_check(n, ${minPoints}, ${spacing}) /= 0) return`,
  ];
  const last = weights.length - 1;
  return [
    [
      `! ${grid.summary}.`,
      ...construct(`subroutine ${name}_${snakeCase(grid.name)}(x, dx, a, b, stat)`, [
        "real(dp), intent(inout) :: x(0:), dx",
        "real(dp), intent(in) :: a, b",
        STAT,
        ...first(points),
        `real(dp), parameter :: shift = ${fortranDialect().number(shift)}`,
        "real(dp) :: h, distance",
        "integer(ip) :: n, j",
        "n = size(x, kind=ip)",
        `h = (b - a) / (real(max(n, ${minPoints}_ip) - 1, dp) + 2 * shift)`,
        ...checked("h"),
        ...construct("do j = 0, (n - 1) / 2", [
          `distance = merge(first(min(j, ${points.length - 1}_ip)), real(j, dp) + shift, j < ${points.length}) * h`,
          "x(n - 1 - j) = b - distance",
          "x(j) = a + distance",
        ]),
        "dx = h",
      ]),
    ],
    [
      `! ${norm.summary}.`,
      ...construct(`subroutine ${name}_${snakeCase(norm.name)}(w, dx, stat)`, [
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

export const fortranGridRoutines = (scheme: Scheme): string[][] =>
  scheme.lattices.flatMap((lattice) => latticeRoutines(scheme, lattice));

export const fortranPeriodicGrid = (name: string): string[] => [
  `! ${PERIODIC_GRID_SUMMARY}.`,
  ...construct(`subroutine ${name}_periodic_grid(x, dx, a, b, stat)`, [
    "real(dp), intent(inout) :: x(0:), dx",
    "real(dp), intent(in) :: a, b",
    STAT,
    "real(dp) :: h",
    "integer(ip) :: n, j",
    "n = size(x, kind=ip)",
    "h = (b - a) / real(max(n, 1_ip), dp)",
    "call sbp_fail(sbp_check(n, 1, h), stat)",
    "if (sbp_check(n, 1, h) /= 0) return",
    ...construct("do j = 0, n - 1", ["x(j) = a + real(j, dp) * h"]),
    "dx = h",
  ]),
];
