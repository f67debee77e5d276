import { InputError } from "../../errors.js";
import { matrix } from "../../exact/matrix.js";
import { isZero, ONE, ZERO } from "../../exact/rational.js";
import { corrected, type Entry, exactEntry } from "../entry.js";
import { type Equation, holds } from "../equations.js";
import { type Fit, fit } from "../fit.js";
import { blurred, isSharp, NOISY_PLACE } from "../noise.js";
import type { Table } from "../table.js";
import { interiorOrderOf, pairEquations } from "./equations.js";

/** A block norm has too many unknowns to solve for beyond this. */
const WIDEST_BLOCK = 12;

/** A norm of this shape by least squares, which sets aside up to two equations that a wrong entry may have spoilt. */
function solveNorm(table: Table, block: boolean, order: number): { table: Table; sound: boolean } | undefined {
  const upper = matrix(table.r, table.r, (i, j) =>
    i === j || (block && i < j) ? { ...exactEntry("norm", i, j, i === j ? ONE : ZERO), inferred: true } : undefined,
  );
  const guessed = { ...table, norm: upper.map((row, i) => row.map((entry, j) => entry ?? upper[j][i])) };
  const unknowns = upper.flat().filter((entry) => entry !== undefined);
  const involved = (of: Table): Equation[] =>
    pairEquations(of, order).filter(({ terms }) => terms.some(({ entries }) => entries[0]?.table === "norm"));
  const all = involved(guessed);
  const withValues = (entries: Fit["entries"]): Table =>
    corrected(guessed, new Map(unknowns.map((unknown, k) => [unknown, entries[k] as Entry])));
  let kept = all.map((_, e) => e);
  let first: Table | undefined;
  for (let dropped = 0; dropped <= 2; dropped++) {
    const { entries, strain } = fit(
      kept.map((e) => all[e]),
      unknowns,
    );
    if (entries.includes(undefined)) break;
    const solved = withValues(entries);
    const checks = involved(solved);
    if (kept.every((e) => holds(checks[e]))) return { table: solved, sound: true };
    first ??= solved;
    if (block) break;
    const strains = strain();
    kept = kept.toSpliced(strains.indexOf(Math.max(...strains)), 1);
  }
  // A wrong stencil spoils many equations, but none of those inside the corner.
  const isInside = ({ law, terms }: Equation): boolean =>
    law === "identity" && terms.every(({ entries }) => entries.length === 0 || entries[0].table === "norm");
  const { entries } = first && !block ? fit(all.filter(isInside), unknowns) : { entries: [undefined] };
  const corner = entries.includes(undefined) ? undefined : withValues(entries);
  const best = corner && involved(corner).filter(isInside).every(holds) ? corner : first;
  return best && { table: best, sound: false };
}

/** The table with the norm that its rows imply: a diagonal one if there is one. */
export function withSolvedNorm(table: Table): Table {
  // Without D₊, only its accuracy says anything about the norm.
  const order = table.plus === "implied" ? Math.max(1, interiorOrderOf(table) >> 1) : 1;
  const sharp = solveNorm(table, false, order);
  // A block norm has unknowns enough to absorb noise that a diagonal one shows.
  const isNoisy = !sharp?.sound && isSharp(table) && solveNorm(blurred(table, NOISY_PLACE), false, order)?.sound;
  const diagonal = isNoisy && sharp ? { ...sharp, sound: true } : sharp;
  const block =
    diagonal?.sound || table.r > WIDEST_BLOCK
      ? undefined
      : solveNorm(table, true, table.weighted ? Math.max(order, interiorOrderOf(table) - 1) : order);
  const found = (block?.sound ? block : diagonal)?.table;
  if (!found) throw new InputError("the rows do not determine a norm; give one");
  // Zeros off the diagonal stay exact, so that a restricted norm is known for one.
  const norm = found.norm.map((row) =>
    row.map((entry) => (entry && isZero(entry.value) ? { ...entry, slack: ZERO } : entry)),
  );
  return { ...found, norm, notes: [...table.notes, "no norm was given; solved for one"] };
}
