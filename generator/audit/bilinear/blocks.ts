// States the laws of D₂(b) in the entries of an array. The kind's laws are about the blocks Mₖ, the boundary derivative
// S and the norm H, and each number of those is a linear form in the array's entries. So the laws are first written in
// forms, and each form is then multiplied out.

import { matrix, tabulate } from "../../exact/matrix.js";
import { factorial, HALF, isZero, ONE, type Rational, rational, sum } from "../../exact/rational.js";
import { KINDS } from "../../kinds/index.js";
import type { Conditions, LawEquation } from "../../operator/conditions.js";
import { diagonalEntries } from "../../operator/edge.js";
import { firstPoints, type GridPoints, pointAt } from "../../operator/grid.js";
import { constantTerm, entryTerm, type Monomial, scaledBy } from "../../operator/monomial.js";
import { slopeWeights } from "../../operator/stencil.js";
import { type Entry, exactEntry } from "../entry.js";
import { residualOf, toleranceOf, unnamedEquation } from "../equations.js";
import type { ArrayEnd } from "./ends.js";
import type { EndEntries, RowStorage } from "./storage.js";

/** A sum of multiples of entries, and perhaps a constant. */
type EntryForm = readonly Monomial<Entry>[];

/** What is known of an end apart from its numbers. */
export interface EndFrame extends Pick<ArrayEnd, "rows" | "hasInterior">, Pick<RowStorage, "hasSlope"> {
  /** How far the interior block reaches to either side of its point. */
  readonly reach: number;
  readonly grid: GridPoints;
}

const negatedForm = (form: EntryForm): EntryForm => scaledBy(ONE.neg(), form);

/**
 * The interior block. If no interior row is given, the rows after the last are taken to be the interior's. By symmetry,
 * the last row then holds every entry off the diagonal, and the sums of the rows give the diagonal.
 */
function interiorBlock({ terms }: EndEntries, { rows, hasInterior, reach }: EndFrame): EntryForm[][] {
  const size = 2 * reach + 1;
  // Entry (a, b) of the block, as row i has it.
  const seenFrom = (i: number, a: number, b: number): EntryForm => entryTerm(terms[i][i + reach - a]?.[i + b - a]);
  if (hasInterior) return matrix(size, size, (a, b) => seenFrom(rows, a, b));
  const offDiagonal = matrix(size, size, (a, b) => (a === b ? [] : seenFrom(rows - 1, Math.min(a, b), Math.max(a, b))));
  return offDiagonal.map((row, a) => row.with(a, negatedForm(row.flat())));
}

/** The terms of b₀ in row 0. A ghost value is extrapolated from `count` points, which is exact below that degree. */
function firstTerms({ terms, ghost }: EndEntries, count: number): EntryForm[] {
  const own = terms[0][0];
  const binomial = (m: number): Rational => rational(factorial(count), factorial(m) * factorial(count - m));
  const ofGhost = (j: number): EntryForm => (j < count ? entryTerm(ghost, binomial(j + 1).mul((-1) ** j)) : []);
  return tabulate(ghost ? Math.max(own.length, count) : own.length, (j) => [...entryTerm(own[j]), ...ofGhost(j)]);
}

/** The blocks Mₖ that reach a boundary row, each from index 0 and without the empty ends of its rows. */
function boundaryBlocks({ terms }: EndEntries, { rows, reach }: EndFrame, interior: EntryForm[][]): EntryForm[][][] {
  const count = Math.max(rows + reach, terms[0].length);
  return tabulate(count, (k) => {
    const widths = terms.slice(0, rows).map((row) => row[k]?.length ?? 0);
    const size = Math.max(k + reach + 1, ...widths);
    const formAt = (i: number, j: number): EntryForm =>
      i < rows ? entryTerm(terms[i][k]?.[j]) : (interior[i - k + reach]?.[j - k + reach] ?? []);
    return matrix(size, size, formAt).map((row) => row.slice(0, row.findLastIndex((form) => form.length > 0) + 1));
  });
}

/** The weights. Row i of M(1) gives −2·wᵢ for u = (x − xᵢ)², which defines them if the rows include H. */
function weightForms(entries: EndEntries, { rows, grid }: EndFrame): EntryForm[] {
  if (entries.weights) return entries.weights.map((weight) => entryTerm(weight));
  return tabulate(rows, (i) => {
    const factorAt = (j: number): Rational => pointAt(grid, j).sub(pointAt(grid, i)).pow(2).mul(HALF).neg();
    const ofGhost = i === 0 ? entryTerm(entries.ghost, HALF.neg()) : [];
    return [...entries.terms[i].flatMap((row) => row.flatMap((entry, j) => entryTerm(entry, factorAt(j)))), ...ofGhost];
  });
}

/** The kind's data, with a form for each number. */
function variableForms(entries: EndEntries, frame: EndFrame): { boundary: EntryForm[][][] } & object {
  const { reach, grid, hasSlope } = frame;
  const block = interiorBlock(entries, frame);
  const boundary = boundaryBlocks(entries, frame, block);
  const interior = { offset: -reach, matrix: block };
  if (!hasSlope) {
    // M(b) goes with any S, so the shortest one of full order stands in.
    const boundaryDerivative = slopeWeights(firstPoints(grid, 2 * reach + 2)).map(constantTerm);
    const data = { boundary, interior, boundaryDerivative };
    return data;
  }
  // Row 0 holds the sum of S and of row 0 of M₀. The latter is known from its column, and from its sum of zero.
  const column = boundary[0].slice(1).map((row) => row[0] ?? []);
  const ownRow = [negatedForm(column.flat()), ...column];
  const given = firstTerms(entries, 2 * reach + 2);
  const boundaryDerivative = tabulate(Math.max(given.length, ownRow.length), (j) => [
    ...(given[j] ?? []),
    ...negatedForm(ownRow[j] ?? []),
  ]);
  const data = { boundary: boundary.with(0, boundary[0].with(0, ownRow)), interior, boundaryDerivative };
  return data;
}

/** Multiplies out a polynomial that is linear in forms, and collects the terms of each entry. */
function multipliedOut(polynomial: readonly Monomial<EntryForm>[]): Monomial<Entry>[] {
  const factors = new Map<Entry | undefined, Rational[]>();
  for (const { factor, entries } of polynomial) {
    const [form] = entries;
    for (const term of form ? scaledBy(factor, form) : constantTerm(factor)) {
      const earlier = factors.get(term.entries[0]);
      if (earlier) earlier.push(term.factor);
      else factors.set(term.entries[0], [term.factor]);
    }
  }
  return [...factors]
    .map(([entry, parts]) => ({ factor: parts.length === 1 ? parts[0] : sum(parts), entries: entry ? [entry] : [] }))
    .filter(({ factor }) => !isZero(factor));
}

function inEntries({ left, right, sensitivity, ...words }: LawEquation<EntryForm>): LawEquation<Entry> {
  const equation = { ...words, left: multipliedOut([...left, ...scaledBy(ONE.neg(), right)]), right: [] };
  if (!sensitivity) return equation;
  return { ...equation, sensitivity: () => ({ ...sensitivity(), terms: multipliedOut(sensitivity().terms) }) };
}

/** The number that a form stands for, with its slack. */
function valueOfForm(form: EntryForm): Entry {
  const equation = unnamedEquation(form);
  return { ...exactEntry("norm", 0, 0, residualOf(equation)), slack: toleranceOf(equation) };
}

export const weightsOfEnd = (entries: EndEntries, frame: EndFrame): Entry[] =>
  weightForms(entries, frame).map(valueOfForm);

function conditionsInForms(entries: EndEntries, frame: EndFrame): Conditions<EntryForm> {
  const norm = diagonalEntries(weightForms(entries, frame));
  return KINDS.variable.conditions(variableForms(entries, frame), { grid: frame.grid, norm, isDiagonal: true });
}

/** The equations and the orders among the laws of D₂(b), in the entries of an end. */
export function endConditions(entries: EndEntries, frame: EndFrame): Conditions<Entry> {
  return conditionsInForms(entries, frame).flatMap((condition): Conditions<Entry> => {
    if (condition.is === "equations") return [{ ...condition, equations: () => condition.equations().map(inEntries) }];
    if (condition.is !== "order") return [];
    const rows = condition.rows.map((row) => (degree: number) => row(degree).map(inEntries));
    return [{ ...condition, rows, moments: undefined }];
  });
}

/** The blocks that must be semidefinite, as numbers: M₀, M₁, …, and last the interior's. */
export function blocksOfEnd(entries: EndEntries, frame: EndFrame): (Entry | undefined)[][][] {
  return conditionsInForms(entries, frame)
    .flatMap((condition) => (condition.is === "semidefinite blocks" ? condition.blocks : []))
    .map((block) => block.matrix.map((row) => row.map((form) => (form?.length ? valueOfForm(form) : undefined))));
}
