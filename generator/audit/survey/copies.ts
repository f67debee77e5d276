// Code often keeps further copies of what a table implies: the weights of the right end, their inverses, the halves of
// the stencil, or the boundary derivative S. Once the table is judged, their right values are known. A list that is
// nearly one of them, and is not quite any, has a misprint.

import { toDouble } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { formatDecimal, formatRational, isZero, ONE, placesAbove, simplestBetween, sum } from "../../exact/rational.js";
import { sheetOfView, type ViewCell } from "../../input/stored/view.js";
import { entryRows } from "../bare/matrix.js";
import { type Entry, entriesOf, exactEntry, scaledEntry } from "../entry.js";
import type { Table } from "../table.js";
import type { ViewedArray } from "./candidates.js";
import { trimmedRow } from "./layouts.js";
import type { Judged } from "./outcome.js";
import type { SuspectCell } from "./places.js";
import { isNamedAs } from "./spelling.js";

/** A list that a table implies. */
export interface ImpliedList {
  /** What a name must hint at, if the numbers alone are too few to show that a list is meant to be this one. */
  readonly hint?: "norm" | "inverse" | "stencil" | "centre" | "ghost";
  /** Its forms with so many entries. */
  forms(length: number): Entry[][];
}

/** The relative noise in the last digits of long decimals. */
const NOISE = 1e-11;
/** Numbers whose numerators and denominators have so many binary digits in all do not agree by chance. */
const TELLING_BITS = 8;
const MOST_MISPRINTS = 2;

const withoutZerosAtEnds = (entries: readonly Entry[]): Entry[] =>
  entries.slice(
    entries.findIndex(({ value }) => !isZero(value)),
    entries.findLastIndex(({ value }) => !isZero(value)) + 1,
  );

/** Code may keep a list in either order, and with either sign. */
function signedForms(lists: readonly (readonly Entry[])[], hint?: ImpliedList["hint"]): ImpliedList {
  const forms = lists
    .map(withoutZerosAtEnds)
    .flatMap((list) => [list, list.toReversed()])
    .flatMap((list) => [list, list.map((entry) => scaledEntry(entry, ONE.neg()))]);
  return { hint, forms: (length) => forms.filter((form) => form.length === length) };
}

/** The weights at either end or at both, and perhaps with ones after them. */
function weightForms(weights: readonly Entry[], hint: ImpliedList["hint"]): ImpliedList {
  const depth = weights.findLastIndex(({ value, slack }) => value.sub(1).abs().gt(slack)) + 1;
  const at = (k: number): Entry => weights[k] ?? exactEntry("norm", k, k, ONE);
  const forms = (length: number): Entry[][] => {
    const left = tabulate(length, at);
    const both = tabulate(length, (k) => at(Math.min(k, length - 1 - k)));
    return length < depth ? [] : [left, left.toReversed(), ...(length >= 2 * depth ? [both] : [])];
  };
  return { hint, forms };
}

const inverseEntry = (entry: Entry): Entry => ({
  ...entry,
  value: entry.value.inverse(),
  slack: entry.slack.div(entry.value.mul(entry.value)),
});

/** The stencil of a table without first derivatives. Its two halves may share their entries. */
function addedStencil({ additions = {} }: Table): readonly Entry[] {
  const [fields] = Object.values(additions) as { interior?: { coefficients: readonly Entry[] } }[];
  return fields?.interior?.coefficients ?? [];
}

/** The lists that a sound table implies. If misprints were found in it, the lists that they do not touch. */
export function impliedLists({ table, suspects, weights: borneOut }: Judged): ImpliedList[] {
  if (borneOut) {
    const [row] = entryRows(sheetOfView([borneOut]), "norm", ONE);
    return [
      weightForms(
        [...row.values()].map((entry) => ({ ...entry, row: entry.column })),
        "norm",
      ),
    ];
  }
  if (!table) return [];
  const isRight = (entries: readonly Entry[]): boolean =>
    entries.length > 0 && !suspects.some(({ suspect }) => suspect.table === entries[0].table);
  const added = entriesOf(table.additions);
  const ofKey = (ending: string): Entry[] => added.filter((entry) => entry.table.endsWith(ending));
  const lists: ImpliedList[] = [];

  const weights = entriesOf(table.norm);
  if (isRight(weights) && weights.every(({ row, column, value }) => row === column && value.gt(0)))
    lists.push(weightForms(weights, "norm"), weightForms(weights.map(inverseEntry), "inverse"));
  const stencil = table.stencil.length > 0 ? table.stencil : addedStencil(table);
  if (isRight(stencil) && stencil.length % 2 === 1) {
    const centre = (stencil.length - 1) / 2;
    const halves = [
      stencil.slice(centre + 1),
      stencil.slice(centre),
      stencil.slice(0, centre),
      stencil.slice(0, centre + 1),
    ];
    lists.push(signedForms([stencil, ...halves], "stencil"), signedForms([[stencil[centre]]], "centre"));
  }
  const ofPair = entriesOf(table.staggered);
  for (const key of new Set(ofPair.map((entry) => entry.table))) {
    const entries = ofPair.filter((entry) => entry.table === key);
    if (isRight(entries) && key === "interior")
      lists.push(signedForms([entries, entries.slice(entries.length / 2)], "stencil"));
    if (isRight(entries) && isNamedAs("norm", key)) lists.push(weightForms(entries, undefined));
  }
  const derivative = ofKey(".boundaryDerivative");
  if (isRight(derivative)) lists.push(signedForms([derivative]));
  return lists;
}

/** The weight of a ghost point that is kept apart from the first row, which then sums to minus that. */
export function impliedGhost(firstRow: readonly ViewCell[]): ImpliedList {
  const entries = [...entryRows(sheetOfView([firstRow]), "second.ghost", ONE)[0].values()];
  const value = sum(entries.map((entry) => entry.value)).neg();
  const weight = { ...exactEntry("second.ghost", 0, 0, value), slack: sum(entries.map(({ slack }) => slack)) };
  return { hint: "ghost", forms: (length) => (length === 1 && value.abs().gt(weight.slack) ? [[weight]] : []) };
}

function agrees({ x, error }: ViewCell, { value, slack }: Entry): boolean {
  return Math.abs(x - toDouble(value)) <= error + toDouble(slack) + NOISE * Math.abs(x);
}

/** A list as it is, and without the zeros at its ends. */
const readingsOf = ({ list = [] }: ViewedArray): (readonly ViewCell[])[] => [list, trimmedRow(list)];

/** Whether the array is one of these lists. */
export const isImplied = (viewed: ViewedArray, lists: readonly ImpliedList[]): boolean =>
  readingsOf(viewed).some((cells) =>
    lists.some(({ forms }) => forms(cells.length).some((form) => form.every((entry, k) => agrees(cells[k], entry)))),
  );

function bitsOf({ value, slack }: Entry): number {
  const { n, d } = simplestBetween(value.abs().sub(slack), value.abs().add(slack));
  return n === 0n ? 0 : Math.log2(Number(n * d));
}

function suspectOfCell(cell: ViewCell, { table, row, column, value, slack }: Entry): SuspectCell {
  const { value: found, decimal } = cell.number;
  const isRounded = decimal !== undefined || cell.error > 0;
  const places = Math.max(-(decimal?.place ?? 0), cell.error > 0 ? Math.round(-Math.log10(cell.error)) : 0);
  const rightPlaces = isZero(slack) ? places : placesAbove(slack) + 1;
  const suspect = {
    table,
    row,
    column,
    found: isRounded ? formatDecimal(found, places) : formatRational(found),
    expected: isZero(slack) && cell.error === 0 ? formatRational(value) : formatDecimal(value, rightPlaces),
  };
  return { suspect, cell };
}

/** The wrong entries, if the cells are this form with a misprint or two. */
function misprintsAgainst(
  cells: readonly ViewCell[],
  form: readonly Entry[],
  isNamed: boolean,
): SuspectCell[] | undefined {
  const wrong = [...form.keys()].filter((k) => !agrees(cells[k], form[k]));
  const right = form.filter((entry, k) => !wrong.includes(k) && !entry.value.equals(1));
  const bits = right.reduce((total, entry) => total + bitsOf(entry), 0);
  const isFew = wrong.length <= MOST_MISPRINTS && wrong.length <= Math.max(right.length, Number(isNamed));
  // Another formula on the same points keeps the sum. A misprint does not, unless it swaps two entries.
  const change = wrong.reduce((total, k) => total + cells[k].x - toDouble(form[k].value), 0);
  const isSwap = wrong.length === 2 && agrees(cells[wrong[0]], form[wrong[1]]);
  const keepsSum = wrong.length === 2 && Math.abs(change) < NOISE && !isSwap;
  const isTelling = isNamed || bits >= TELLING_BITS;
  return isFew && isTelling && !keepsSum ? wrong.map((k) => suspectOfCell(cells[k], form[k])) : undefined;
}

/**
 * The misprints in an array that is none of the implied lists; undefined if it is not near one. With `trustsNames`, all
 * tables beside it are sound, so that a list which is named like a stencil or a norm can only be one of theirs.
 */
export function misprintsInCopy(
  viewed: ViewedArray,
  lists: readonly ImpliedList[],
  trustsNames: boolean,
): SuspectCell[] | undefined {
  const { name, shape } = viewed.array;
  const found = lists.flatMap(({ hint, forms }) => {
    const isNamed =
      trustsNames &&
      hint !== undefined &&
      isNamedAs(hint, name) &&
      (shape.length > 0 || hint === "centre" || hint === "ghost");
    const trials = readingsOf(viewed).flatMap((cells) =>
      forms(cells.length).map((form) => misprintsAgainst(cells, form, isNamed)),
    );
    return trials.filter((suspects) => suspects !== undefined);
  });
  // The nearest form is meant. Its sign is that of the code's own number, if the other entries leave it open.
  const distance = (suspects: readonly SuspectCell[]): number =>
    suspects.reduce(
      (total, { suspect }) =>
        total + 1 + Number(suspect.found.startsWith("-") !== suspect.expected.startsWith("-")) / 4,
      0,
    );
  return found.toSorted((a, b) => distance(a) - distance(b))[0];
}
