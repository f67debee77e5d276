// The C functions that give the points of a grid on [a, b], and the weights of its norm. Both are symmetric about the
// middle. The first few points and weights come from a table. Beyond it point j lies (j + shift)·dx from the end and
// has the weight dx, so m points have dx = (b − a)/(m − 1 + 2·shift).

import type { Lattice, Scheme } from "../../kernel/lower.js";
import { PERIODIC_GRID_SUMMARY } from "../../kernel/system.js";
import { decimal, shiftedBy } from "../infix.js";
import { block, indented, onlyIf, snakeCase } from "../lines.js";
import { type CFunction, cChecks } from "./files.js";

function firstValues(values: readonly number[]): string[] {
  return ["static const double first[] = {", ...indented(values.map((x) => `${decimal(x)},`)), "};"];
}

/** The caller's n is the number of nodes. A lattice has `extra` points more than that, so this line adds them to n. */
const recounted = ({ extra }: Lattice): string[] => onlyIf(extra !== 0, `n = ${shiftedBy("n", extra)};`);

function pointsFunction({ name, minPoints }: Scheme, lattice: Lattice): CFunction {
  const { grid, points, shift, extra } = lattice;
  return {
    summary: grid.summary,
    head: `int ${name}_${snakeCase(grid.name)}(double *x, double *dx, size_t n, double a, double b)`,
    body: [
      ...firstValues(points),
      `const double shift = ${decimal(shift)}, h = (b - a) / (${shiftedBy("(double)n", extra - 1)} + 2 * shift);`,
      ...cChecks(minPoints, "h", ["x", "dx"]),
      ...recounted(lattice),
      ...block("for (size_t j = 0; 2 * j < n; j++)", [
        `const double distance = (j < ${points.length} ? first[j] : (double)j + shift) * h;`,
        "x[n - 1 - j] = b - distance;",
        "x[j] = a + distance;",
      ]),
      "*dx = h;",
      "return SBP_OK;",
    ],
  };
}

function weightsFunction({ name, minPoints, interiorWeight }: Scheme, lattice: Lattice): CFunction {
  const { norm, weights } = lattice;
  const inside = interiorWeight ? `${decimal(interiorWeight)} * dx` : "dx";
  return {
    summary: norm.summary,
    head: `int ${name}_${snakeCase(norm.name)}(double *w, size_t n, double dx)`,
    body: [
      ...firstValues(weights),
      ...cChecks(minPoints, "dx", ["w"]),
      ...recounted(lattice),
      `for (size_t j = 0; 2 * j < n; j++) w[j] = w[n - 1 - j] = j < ${weights.length} ? first[j] * dx : ${inside};`,
      "return SBP_OK;",
    ],
  };
}

/** Both functions for the nodes, and for the centres of a staggered pair. */
export function cGridFunctions(scheme: Scheme): CFunction[] {
  return scheme.lattices.flatMap((lattice) => [pointsFunction(scheme, lattice), weightsFunction(scheme, lattice)]);
}

/** A periodic axis has equal steps, and does not repeat its first point. */
export function cPeriodicGrid(module: string): CFunction {
  return {
    summary: PERIODIC_GRID_SUMMARY,
    head: `int ${module}_periodic_grid(double *x, double *dx, size_t n, double a, double b)`,
    body: [
      ...cChecks(1, "(b - a) / (double)n", ["x", "dx"]),
      "*dx = (b - a) / (double)n;",
      "for (size_t j = 0; j < n; j++) x[j] = a + (double)j * *dx;",
      "return SBP_OK;",
    ],
  };
}
