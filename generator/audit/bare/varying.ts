// Takes the whole matrix of a second derivative with a variable coefficient, (b·u′)′, and gives its table. The matrix
// has no stencil, but H·D₂ is symmetric except in its first and last row. So unless the diagonal norm H is given, each
// weight follows from one further inside, as Hᵢ = Hⱼ·D[j][i]/D[i][j].

import { InputError } from "../../errors.js";
import { isDiagonal, tabulate } from "../../exact/matrix.js";
import { HALF, ONE, raised, sum, ZERO } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import { pointAt } from "../../operator/grid.js";
import { agree, type Entry, exactEntry, tidied, unknownEntry } from "../entry.js";
import { normOf, pointsOf, type Rows, type Table } from "../table.js";
import { type BareMatrix, type BareRow, bareMatrixOf } from "./matrix.js";
import type { Matrices } from "./pair.js";
import { readNorm } from "./weights.js";

/** Semidefiniteness is tested on the whole matrix, which takes too long past this size. */
const MOST_POINTS = 1000;

const UNIT_WEIGHT = exactEntry("norm", 0, 0, ONE);

/** The weight of row i that symmetry with row j gives, if both entries are there. */
function weightFrom(rows: readonly BareRow[], i: number, j: number, weight: Entry): Entry[] {
  const own = rows[i].get(j);
  const image = rows[j].get(i);
  if (!own || !image) return [];
  const value = weight.value.mul(image.value).div(own.value);
  // To first order the relative errors add up, and doubling them covers the rest.
  const relativeSlack = sum([weight, own, image].map((entry) => entry.slack.div(entry.value.abs()))).mul(2);
  return [tidied({ ...UNIT_WEIGHT, value, slack: value.abs().mul(relativeSlack) })];
}

/** The weight that most of the estimates agree on, so that a misprint is outvoted. It is 1 if any of them allows that. */
function agreedWeight(estimates: readonly Entry[]): Entry {
  if (estimates.length === 0 || estimates.some((estimate) => agree(estimate, UNIT_WEIGHT))) return UNIT_WEIGHT;
  const votes = estimates.map((a) => estimates.filter((b) => agree(a, b)).length);
  const winner = estimates[votes.indexOf(Math.max(...votes))];
  return winner.value.equals(0) ? UNIT_WEIGHT : winner;
}

/** Solves for the weights from the inside outward, at both ends at once. The first one makes them integrate constants. */
function solvedWeights({ rows }: BareMatrix, grid: Table["grid"]): Entry[] {
  const last = rows.length - 1;
  const weights = rows.map(() => UNIT_WEIGHT);
  // The middle of the grid is taken to be interior.
  for (let i = Math.min(LIMITS.r, Math.floor(last / 2)) - 1; i > 0; i--) {
    const inner = [...rows[i].keys()].filter((j) => j > i && j < last - i);
    const estimates = inner.flatMap((j) => [
      ...weightFrom(rows, i, j, weights[j]),
      ...weightFrom(rows, last - i, last - j, weights[j]),
    ]);
    weights[i] = agreedWeight(estimates);
    weights[last - i] = weights[i];
  }
  const depth = weights.slice(0, Math.ceil(last / 2)).findLastIndex((weight) => weight !== UNIT_WEIGHT) + 1;
  const r = Math.max(1, depth, (grid?.length ?? 1) - 1);
  const others = weights.slice(1, r);
  const length = pointAt(pointsOf({ grid }).grid, r).sub(HALF);
  const first = {
    value: length.sub(sum(others.map(({ value }) => value))),
    slack: sum(others.map(({ slack }) => slack)),
  };
  return [first, ...others].map(({ value, slack }, i) => ({ ...unknownEntry("norm", i, i, value), slack }));
}

/** The rows with their zeros written out wherever the image across the diagonal is not zero, since those are suspects too. */
function paddedRows({ side, rows, unit }: BareMatrix): Rows {
  const padded = rows.map((row) => new Map(row));
  for (const [i, row] of rows.entries())
    for (const j of [i, ...row.keys()])
      if (!padded[j].has(i)) padded[j].set(i, { ...exactEntry(side, j, i, ZERO), unit });
  return padded.map((row) => [...row.values()]);
}

/** Makes the table of a matrix whose coefficient varies, or says why that cannot be judged. */
export function varyingFrom(matrices: Matrices): Table {
  const { main, norm: normSheet, spacing = ONE, grid } = matrices;
  const bare = bareMatrixOf(main, "second.rows", raised(spacing.inverse(), 2));
  const looks = "these rows look like a second derivative whose coefficient varies";
  for (const option of ["partner", "weighted", "stencil"] as const)
    if (matrices[option]) throw new InputError(`${option}: goes only with a first derivative, and ${looks}`);
  if (!bare.whole) throw new InputError(`${looks}; give its whole matrix, or --grid if the points are uneven instead`);
  if (bare.rows.length > MOST_POINTS)
    throw new InputError(`${looks}; give its matrix on at most ${MOST_POINTS} points`);
  const given = normSheet && readNorm(normSheet, bare.rows.length, spacing);
  if (given && !isDiagonal(normOf(given))) throw new InputError(`${looks}, which is judged only in a diagonal norm`);
  const weights = given ? tabulate(given.norm.length, (i) => given.norm[i][i] as Entry) : solvedWeights(bare, grid);
  return {
    r: weights.length,
    grid,
    stencil: [],
    norm: weights.map((weight, i) => weights.map((_, j) => (i === j ? weight : undefined))),
    minus: [],
    plus: "same",
    weighted: false,
    mirrored: given?.mirrored,
    varying: paddedRows(bare),
    notes: [...main.notes, ...(normSheet?.notes ?? []), ...(given ? [] : ["no norm was given; solved for one"])],
  };
}
