import { type Corners, type Design, penalisedEntry } from "../closure/design.js";
import { stiffnessPoints } from "../closure/stiffness.js";
import { dissipationBand, semidefiniteFloor, symbolSign } from "../closure/symbol.js";
import { type Inequality, inequality } from "../float/barrier.js";
import {
  cholesky,
  combine,
  congruent,
  type Dense,
  dense,
  product,
  shifted,
  solveLower,
  toDense,
  transposed,
  zeros,
} from "../float/dense.js";
import type { Family } from "./family.js";
import { antisymmetricParts, leastDesign, orthonormalPolynomials } from "./least.js";
import { type NormChart, weightsAbove } from "./weights.js";

// The family in floats, where searches run. Its own parameters are too ill-conditioned for that.

/** An orthogonal matrix whose row l is a polynomial of degree l, and so annihilates those of lower degree. */
export const polynomialBasis = (r: number): Dense => orthonormalPolynomials(shifted(zeros(r, r), 1), r - 1, r).values;

/** The designs base + Σ zₖ·directions[k], and the inequalities that keep them admissible. */
export interface Chart {
  readonly base: Design;
  readonly directions: readonly Corners[];
  readonly admissible: readonly Inequality[];
  readonly basis: Dense;
  /** The directions in the polynomial basis, where most have one or two entries. */
  readonly rotated: readonly Corners[];
}

export function designAt({ base, directions }: Chart, z: Float64Array): Design {
  const part = (key: keyof Corners): Dense =>
    combine(
      base[key],
      z,
      directions.map((direction) => direction[key]),
    );
  return { band: base.band, norm: part("norm"), corner: part("corner") };
}

export function chartOf(family: Family, norms: NormChart): Chart {
  const { r } = family;
  const basis = polynomialBasis(r);
  const n = family.solver.polynomials.length;
  const [, ...changes] = antisymmetricParts(family, norms.norm, norms.directions, 0);
  const none = zeros(r, r);
  const blockDirections = (rows: Dense): Corners[] =>
    family.blockEntries.map(([a, b]) => ({
      norm: none,
      corner: dense(
        r,
        r,
        (i, j) => rows[n + a][i] * rows[n + b][j] - (family.central ? rows[n + b][i] * rows[n + a][j] : 0),
      ),
    }));
  const moves = {
    basis,
    directions: [...norms.directions.map((norm, k) => ({ norm, corner: changes[k] })), ...blockDirections(basis)],
    rotated: [
      ...norms.directions.map((norm, k) => ({ norm: congruent(basis, norm), corner: congruent(basis, changes[k]) })),
      ...blockDirections(shifted(none, 1)),
    ],
  };
  const least = leastDesign(family, norms.norm, 1 / 2);
  const admissible = weightsAbove(family, norms);
  const band = dissipationBand(family.stencil);
  if (n === r || symbolSign(band) <= 0) return { ...moves, base: least, admissible };

  // A little more dissipation puts the base strictly inside the dissipative designs.
  const u = basis.slice(n);
  const base = { ...least, corner: combine(least.corner, [1e-3], [product(transposed(u), u)]) };
  const excess = combine(base.corner, [1, -1], [transposed(base.corner), toDense(semidefiniteFloor(band, r))]);
  excess[0][0] += 1;
  const slopes = moves.rotated.map(({ corner }) =>
    dense(r - n, r - n, (a, b) => corner[n + a][n + b] + corner[n + b][n + a]),
  );
  return { ...moves, base, admissible: [...admissible, inequality(congruent(u, excess), slopes)] };
}

/**
 * Stiffness < cap at one end, as [[cap·H, K], [Kᵀ, cap·H]] ≻ 0 with the interior points eliminated.
 * Undefined if the interior alone is stiffer than that.
 */
export function stiffnessBelow({ base, basis, rotated }: Chart, cap: number, weight: number): Inequality | undefined {
  const r = base.norm.length;
  const points = stiffnessPoints(r);
  type Entry = (i: number, j: number) => number;
  // Unknown 2i belongs to the upper block and 2i + 1 to the lower one.
  const bordered =
    (h: Entry, k: Entry): Entry =>
    (a, b) =>
      a % 2 === b % 2 ? cap * h(a >> 1, b >> 1) : a % 2 === 0 ? k(a >> 1, b >> 1) : k(b >> 1, a >> 1);
  const entry = bordered(
    (i, j) => (i < r && j < r ? base.norm[i][j] : Number(i === j)),
    (i, j) => penalisedEntry(base, points, i, j),
  );
  const inside = 2 * Math.min(points - 2 * r, 80);
  // Ordered from the far end, so that only the last few interior unknowns meet the corner.
  const far = (a: number): number => 2 * r + inside - 1 - a;
  const lower = cholesky(dense(inside, inside, (a, b) => entry(far(a), far(b))));
  if (!lower) return undefined;
  const coupling = solveLower(
    lower,
    dense(inside, 2 * r, (a, b) => entry(far(a), b)),
  );
  const complement = combine(dense(2 * r, 2 * r, entry), [-1], [product(transposed(coupling), coupling)]);
  return inequality(
    congruent(
      dense(2 * r, 2 * r, (a, b) => (a % 2 === b % 2 ? basis[a >> 1][b >> 1] : 0)),
      complement,
    ),
    rotated.map(({ norm, corner }) =>
      dense(
        2 * r,
        2 * r,
        bordered(
          (i, j) => norm[i][j],
          (i, j) => corner[i][j],
        ),
      ),
    ),
    weight,
  );
}
