// Undoes more than two misprints in D₂(b), as when the terms of a row are in the wrong order or some are left out. The
// laws of a block Mₖ involve no other block, and so show its wrong entries however many there are. First symmetry is
// restored, and then the rows that still fail are solved for. An entry is changed only if the equations determine it.

import { isZero, ZERO } from "../../exact/rational.js";
import { constantTerm } from "../../operator/monomial.js";
import { type Correction, corrected, type Entry } from "../entry.js";
import { type Equation, holds, residualOf, toleranceOf, unnamedEquation } from "../equations.js";
import { fit } from "../fit.js";
import { substituted } from "../locate.js";
import { rowsAt, type SitedEquation } from "./sites.js";

/** The equations of a table of type T. */
export interface BlockEquations<T> {
  /** Those that it must meet to be sound. */
  required(table: T): SitedEquation[];
  /** The same at the boundary order that its stencil should give, which are many more. */
  full(table: T): SitedEquation[];
  isTrusted(entry: Entry): boolean;
}

/** No more entries than this are solved for together. */
const MOST_UNKNOWNS = 36;

const entriesIn = ({ terms }: Equation): Entry[] => terms.flatMap(({ entries }) => entries);
const isSymmetry = ({ site }: SitedEquation): boolean => site.block !== undefined && site.rows.length === 2;
const isRowSum = ({ site }: SitedEquation): boolean => site.block !== undefined && site.rows.length === 1;
const fails = (equation: Equation): boolean => !holds(equation);

/** The equation with all but the unknowns summed into one constant, which makes it quick to solve. */
function inUnknowns(equation: Equation, unknowns: Correction): Equation {
  const known = { ...equation, terms: equation.terms.filter(({ entries }) => !unknowns.has(entries[0])) };
  const open = equation.terms
    .filter(({ entries }) => unknowns.has(entries[0]))
    .map(({ factor, entries }) => ({ factor, entries: [unknowns.get(entries[0]) as Entry] }));
  return { ...unnamedEquation([...open, ...constantTerm(residualOf(known))]), leeway: toleranceOf(known) };
}

/** New values for the suspects that meet the linear equations in which they stand; undefined unless these are unique. */
function solvedFor(suspects: readonly Entry[], equations: readonly Equation[]): Correction | undefined {
  if (suspects.length === 0 || suspects.length > MOST_UNKNOWNS) return undefined;
  // A wrong entry's own digits say nothing about the precision of the right one.
  const unknowns = new Map(suspects.map((entry) => [entry, { ...entry, slack: ZERO }]));
  const reduced = equations
    .filter(({ terms }) => terms.some(({ entries }) => unknowns.has(entries[0])))
    .map((equation) => inUnknowns(equation, unknowns));
  const blanks = [...unknowns.values()];
  const solved = fit(reduced, blanks).entries.filter((entry) => entry !== undefined);
  if (solved.length < suspects.length) return undefined;
  const filled = corrected(reduced, new Map(blanks.map((blank, n) => [blank, solved[n]])));
  return filled.every(holds) ? new Map(suspects.map((entry, n) => [entry, solved[n]])) : undefined;
}

/** Of two entries that should be equal, the wrong one is in a row whose sum fails. If that is both or neither, so are they. */
function symmetryCorrection(
  equations: readonly SitedEquation[],
  isTrusted: (entry: Entry) => boolean,
): Correction | undefined {
  const failing = equations.filter(fails);
  const inFailingSums = new Set(failing.filter(isRowSum).flatMap(entriesIn));
  const correction = new Map<Entry, Entry>();
  const undecided = new Set<Entry>();
  for (const equation of failing.filter(isSymmetry)) {
    const sides = entriesIn(equation).filter((entry) => !isTrusted(entry));
    const blamed = sides.filter((entry) => inFailingSums.has(entry));
    const suspects = blamed.length > 0 ? blamed : sides;
    const solved = suspects.length === 1 ? solvedFor(suspects, [equation]) : undefined;
    for (const [wrong, right] of solved ?? []) correction.set(wrong, right);
    if (!solved) for (const entry of suspects) undecided.add(entry);
  }
  const open = [...undecided].filter((entry) => !correction.has(entry));
  if (open.length === 0) return correction;
  const ofBlocks = equations.filter(({ site }) => site.block !== undefined);
  const rest = solvedFor(
    open,
    ofBlocks.map((equation) => substituted(equation, correction)),
  );
  return rest && new Map([...correction, ...rest]);
}

/** The entries of a block whose row and column are both among these rows. */
function entriesAmong(equations: readonly SitedEquation[], block: unknown, rows: readonly number[]): Entry[] {
  const own = equations.filter(({ site }) => site.block === block);
  const isInside = ({ site }: SitedEquation): boolean => site.rows.every((i) => rows.includes(i));
  const outside = new Set(own.filter((equation) => isSymmetry(equation) && !isInside(equation)).flatMap(entriesIn));
  const inRows = own.filter((equation) => isRowSum(equation) && isInside(equation)).flatMap(entriesIn);
  return [...new Set(inRows)].filter((entry) => !outside.has(entry));
}

/** The corrections of symmetric blocks whose rows do not sum to zero: by terms that were lost, or else by any terms. */
function rowSumCorrections(failing: readonly SitedEquation[], full: readonly SitedEquation[]): Correction[] {
  const blocks = new Set(failing.map(({ site }) => site.block));
  const inBlock = (block: unknown): Entry[] =>
    entriesAmong(full, block, rowsAt(failing.filter(({ site }) => site.block === block)));
  const suspects = [...new Set([...blocks].flatMap(inBlock))];
  const lost = suspects.filter(({ value }) => isZero(value));
  const correction = solvedFor(lost, full) ?? solvedFor(suspects, full);
  return correction ? [correction] : [];
}

/**
 * If only accuracy fails, the diagonal may have been worked out from a wrong pair of entries. This gives each block
 * whose entries among the failing rows can make all the equations hold, with that correction.
 */
export function accuracyCorrections(full: readonly SitedEquation[]): Map<number, Correction> {
  const failing = full.filter(fails);
  const rows = rowsAt(failing);
  const corrections = new Map<number, Correction>();
  for (const block of new Set(full.map(({ site }) => site.block))) {
    if (typeof block !== "number") continue;
    const correction = solvedFor(entriesAmong(full, block, rows), full);
    if (correction && failing.every((equation) => holds(substituted(equation, correction))))
      corrections.set(block, correction);
  }
  return corrections;
}

/** The table with its wrong entries replaced, if the equations determine them. The caller must test the result. */
export function withSeveralMended<T>(table: T, { required, full, isTrusted }: BlockEquations<T>): T | undefined {
  const symmetry = symmetryCorrection(required(table), isTrusted);
  if (!symmetry) return undefined;
  const symmetric = corrected(table, symmetry);
  const failing = required(symmetric).filter(fails);
  if (failing.length === 0) return symmetric;
  // More entries are free in what follows, so they are held to the equations of the full order.
  const equations = full(symmetric);
  const sums = failing.filter(isRowSum);
  const corrections =
    sums.length > 0 ? rowSumCorrections(sums, equations) : [...accuracyCorrections(equations).values()];
  if (corrections.length !== 1) return undefined;
  const [correction] = corrections;
  const isAccurate = equations.every((equation) => holds(substituted(equation, correction)));
  return isAccurate ? corrected(symmetric, correction) : undefined;
}
