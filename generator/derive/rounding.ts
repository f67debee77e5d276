import { type Closure, closureFrom } from "../closure/closure.js";
import type { Design } from "../closure/design.js";
import { differences, dissipationBand, factoredCorner } from "../closure/symbol.js";
import { fromDouble, quotientToDouble } from "../exact/double.js";
import { nearestOnGrid } from "../exact/lattice.js";
import { solve } from "../exact/linear.js";
import { type Matrix, matrix, multiplyTransposed, scale, tabulate } from "../exact/matrix.js";
import { HALF, integerDot, rational, roundedQuotient, scaled } from "../exact/rational.js";
import { combine, congruent, type Dense, dense, largestEntry, toDense, transposed } from "../float/dense.js";
import { addBlock, trailingBlock } from "./corner.js";
import { cornerFor, type Family } from "./family.js";
import { normAt } from "./norms.js";
import type { NormChart } from "./weights.js";

// From floats back into the family. Only free parameters are rounded, so the equations hold exactly whatever
// the floats were; the coarser their grid, the shorter the fractions.

/** The first result of `round`, on grids 1, 1/10, 1/100, …, whose error is within the tolerance. */
function coarsest<T>(tolerance: number, round: (denominator: bigint) => { error: number; result: () => T }): T {
  for (let denominator = 1n; ; denominator *= 10n) {
    const { error, result } = round(denominator);
    if (error <= tolerance || denominator > 10n ** 60n) return result();
  }
}

function roundNorm({ norms }: Family, chart: NormChart, target: Dense, tolerance: number): Matrix {
  if (norms.basis.length === 0) return normAt(norms, []);
  const offset = norms.entries.map(([i, j], k) => fromDouble(target[i][j]).sub(norms.origin[k]));
  return coarsest(tolerance, (denominator) => {
    const norm = normAt(norms, nearestOnGrid(norms.basis, chart.orthogonal, offset, denominator));
    return { error: largestEntry(combine(toDense(norm), [-1], [target])), result: () => norm };
  });
}

type Part = "symmetric" | "antisymmetric";

/**
 * Rounds corners base + ΔᵀXΔ, where Δ takes differences of order degree + 1. Only the named parts of X move:
 * at high orders, float noise alone would give the other part a value.
 */
export function cornerRounder(
  degree: number,
  r: number,
  parts: readonly Part[],
): (base: Matrix, target: Dense, tolerance: number) => Matrix {
  const m = r - degree - 1;
  if (m <= 0) return (base) => base;
  const delta = differences(degree + 1, m, r);
  const spread = transposed(toDense(delta));
  const rowsOf = (flat: bigint[]): bigint[][] => tabulate(flat.length / r, (i) => flat.slice(i * r, (i + 1) * r));
  const pseudoinverse = scaled(solve(multiplyTransposed(delta, delta), delta).flat());
  const left = rowsOf(pseudoinverse.integers);
  return (base, target, tolerance) => {
    const gap = scaled(base.flatMap((row, i) => row.map((x, j) => fromDouble(target[i][j]).sub(x))));
    const half = left.map((row) => rowsOf(gap.integers).map((other) => integerDot(other, row)));
    const x = left.map((row) => half.map((other) => integerDot(row, other)));
    const unit = 2n * gap.denominator * pseudoinverse.denominator ** 2n;
    return coarsest(tolerance, (denominator) => {
      const wanted = (a: number, b: number): bigint[] =>
        parts.map((part) => (part === "symmetric" ? x[a][b] + x[b][a] : x[a][b] - x[b][a]) * denominator);
      const steps = matrix(m, m, (a, b) => wanted(a, b).reduce((total, n) => total + roundedQuotient(n, unit), 0n));
      const errors = dense(m, m, (a, b) =>
        quotientToDouble(
          wanted(a, b).reduce((rest, n) => rest - n, steps[a][b] * unit),
          unit * denominator,
        ),
      );
      return {
        error: largestEntry(congruent(spread, errors)),
        result: () =>
          addBlock(
            base,
            delta,
            steps.map((row) => row.map((n) => rational(n, denominator))),
          ),
      };
    });
  };
}

/** Members of the family ever nearer to `design`, with ever longer fractions. Unless `searched`, they dissipate by ΔₖᵀTΔₖ. */
export function* roundings(family: Family, chart: NormChart, design: Design, searched: boolean): Generator<Closure> {
  const { stencil, r, boundaryOrder } = family;
  const roundCorner = cornerRounder(
    boundaryOrder,
    r,
    searched && !family.central ? ["symmetric", "antisymmetric"] : ["antisymmetric"],
  );
  const dissipation = scale(factoredCorner(dissipationBand(stencil), r), HALF);
  const block = trailingBlock(dissipation, family.solver.annihilators.length);
  for (let tolerance = 1e-2; tolerance > 1e-11; tolerance /= 10) {
    const norm = roundNorm(family, chart, design.norm, tolerance);
    const corner = roundCorner(cornerFor(family, norm, block), design.corner, tolerance);
    yield closureFrom(stencil, norm, corner);
  }
}
