// The Fortran subroutines that give the points of a grid on [a, b], and the weights of its norm. Both are symmetric
// about the middle. The first few points and weights come from a table. Beyond it point j lies (j + shift)·dx from the
// end and has the weight dx, so n points have dx = (b − a)/(n − 1 + 2·shift). Here n is the size of the caller's array.

import type { Lattice, Scheme } from "../../kernel/lower.js";
import { PERIODIC_GRID_SUMMARY } from "../../kernel/system.js";
import { snakeCase } from "../lines.js";
import { construct, continuedLine, doubleList, fortranDialect, STAT } from "./syntax.js";

function firstValues(values: readonly number[]): string[] {
  return continuedLine(`real(dp), parameter :: first(0:${values.length - 1}) = ${doubleList(values)}`);
}

/** Reports too few points or a bad spacing, and then returns. */
function checkLines(minPoints: number, spacing: string): string[] {
  const status = `sbp_check(n, ${minPoints}, ${spacing})`;
  return [`call sbp_fail(${status}, stat)`, `if (${status} /= 0) return`];
}

function pointsSubroutine(scheme: Scheme, { grid, points, shift, extra }: Lattice): string[] {
  const minPoints = scheme.minPoints + extra;
  return [
    `! ${grid.summary}.`,
    ...construct(`subroutine ${scheme.name}_${snakeCase(grid.name)}(x, dx, a, b, stat)`, [
      "real(dp), intent(inout) :: x(0:), dx",
      "real(dp), intent(in) :: a, b",
      STAT,
      ...firstValues(points),
      `real(dp), parameter :: shift = ${fortranDialect().number(shift)}`,
      "real(dp) :: h, distance",
      "integer(ip) :: n, j",
      "n = size(x, kind=ip)",
      `h = (b - a) / (real(max(n, ${minPoints}_ip) - 1, dp) + 2 * shift)`,
      ...checkLines(minPoints, "h"),
      ...construct("do j = 0, (n - 1) / 2", [
        // `merge` may evaluate both of its choices, so the subscript is kept within the table.
        `distance = merge(first(min(j, ${points.length - 1}_ip)), real(j, dp) + shift, j < ${points.length}) * h`,
        "x(n - 1 - j) = b - distance",
        "x(j) = a + distance",
      ]),
      "dx = h",
    ]),
  ];
}

function weightsSubroutine(scheme: Scheme, { norm, weights, extra }: Lattice): string[] {
  return [
    `! ${norm.summary}.`,
    ...construct(`subroutine ${scheme.name}_${snakeCase(norm.name)}(w, dx, stat)`, [
      "real(dp), intent(inout) :: w(0:)",
      "real(dp), intent(in) :: dx",
      STAT,
      ...firstValues(weights),
      "integer(ip) :: n",
      "n = size(w, kind=ip)",
      ...checkLines(scheme.minPoints + extra, "dx"),
      scheme.interiorWeight ? `w = ${scheme.interiorWeight}_dp * dx` : "w = dx",
      `w(0:${weights.length - 1}) = first * dx`,
      `w(n - 1:n - ${weights.length}:-1) = first * dx`,
    ]),
  ];
}

/** Both subroutines for the nodes, and for the centres of a staggered pair. */
export function fortranGridRoutines(scheme: Scheme): string[][] {
  return scheme.lattices.flatMap((lattice) => [pointsSubroutine(scheme, lattice), weightsSubroutine(scheme, lattice)]);
}

/** A periodic axis has equal steps, and does not repeat its first point. */
export function fortranPeriodicGrid(module: string): string[] {
  return [
    `! ${PERIODIC_GRID_SUMMARY}.`,
    ...construct(`subroutine ${module}_periodic_grid(x, dx, a, b, stat)`, [
      "real(dp), intent(inout) :: x(0:), dx",
      "real(dp), intent(in) :: a, b",
      STAT,
      "real(dp) :: h",
      "integer(ip) :: n, j",
      "n = size(x, kind=ip)",
      "h = (b - a) / real(max(n, 1_ip), dp)",
      ...checkLines(1, "h"),
      ...construct("do j = 0, n - 1", ["x(j) = a + real(j, dp) * h"]),
      "dx = h",
    ]),
  ];
}
