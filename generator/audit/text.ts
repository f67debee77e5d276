// Prints the verdict of an audit, as a report for people and as JSON. The report has three paragraphs: sound or
// faulty, then the cause with the wrong entries, and then a labelled line for each thing that is known of the table.

import { printable } from "../errors.js";
import { briefly } from "../exact/double.js";
import { diagonalOf, isDiagonal, type Vector } from "../exact/matrix.js";
import { formatRational, type Rational } from "../exact/rational.js";
import { ALL_ADDITIONS, ALL_STANDALONES } from "../kinds/index.js";
import { isSingle } from "../operator/pair.js";
import { measure, printJson, vectorText } from "../text/json.js";
import { paragraphs } from "../text/layout.js";
import { dissipationText } from "../verify/text.js";
import type { VerifiedClosure } from "../verify/verified.js";
import {
  type PlacedSuspect,
  type Properties,
  repairIn,
  standaloneRepairIn,
  type TypedPlace,
  type Verdict,
} from "./verdict.js";

// These keep the report short. The JSON has every suspect and every parameter.
const MOST_SUSPECTS = 12;
const MOST_PARAMETERS = 6;
/** A weight with this denominator or a larger one is shown as a decimal. */
const LONG_DENOMINATOR = 1e9;

/** The keys of a closure file that hold a flat list, so that an entry has one index and not two. */
const LISTS = ["interior", "grid", ...[...ALL_ADDITIONS, ...ALL_STANDALONES].flatMap(([key, kind]) => kind.lists(key))];

/** As in "minus[1][2] is 0.6 and should be 0.5 (line 7)". */
export function suspectText({ table, row, column, found, expected, indices, line }: PlacedSuspect): string {
  const hasOneIndex = LISTS.includes(table) || (table === "norm" && row === column);
  const index = hasOneIndex ? `[${column}]` : `[${row}][${column}]`;
  const inSource = line === undefined ? "" : ` (line ${line})`;
  const place = indices ? `entry (${indices.join(", ")})` : `${table}${index}`;
  return `${place} is ${found} and should be ${expected}${inSource}`;
}

/** As in "Q(2,3) is 0.6 and should be 0.5". */
export const typedPlaceText = ({ entry, found, expected }: TypedPlace): string =>
  `${printable(entry)} is ${found} and should be ${expected}`;

/** A suspect, and below it how the code spells it. */
const suspectLines = (suspect: PlacedSuspect): string[] => [
  suspectText(suspect),
  ...(suspect.source ? [`  in the code, ${typedPlaceText(suspect.source)}`] : []),
];

const orderText = (order: number): string => (order < 0 ? "none" : `${order}`);

export const insideAndAtBoundary = (interiorOrder: number, boundaryOrder: number): string =>
  `${orderText(interiorOrder)} inside, ${orderText(boundaryOrder)} at the boundary`;

/** As in "sound, in exact arithmetic". */
export function soundnessText({ ok, exact, single }: Pick<Verdict, "ok" | "exact" | "single">): string {
  if (single && ok) return "sound to single precision";
  return `${ok ? "sound" : "FAULTY"}, ${exact ? "in exact arithmetic" : "to its printed precision"}`;
}

const headline = (verdict: Verdict): string =>
  (verdict.name ? `${printable(verdict.name)}: ` : "") + soundnessText(verdict);

/** The cause, then the wrong entries, and then the equations that fail. */
function faultLines({ faults, suspects }: Verdict): string[] {
  const details = suspects.slice(0, MOST_SUSPECTS).flatMap(suspectLines);
  if (suspects.length > MOST_SUSPECTS)
    details.push(`and ${suspects.length - MOST_SUSPECTS} more; --format json lists all`);
  details.push(...faults.slice(1));
  const cause = faults.length > 0 ? [`Cause: ${faults[0]}.`] : [];
  return [...cause, ...details.map((line) => `  ${line}`)];
}

function identityText({ ok, identity, mirrored }: Verdict): string {
  if (!identity) return "fails";
  return mirrored === false && !ok ? "holds at the left end" : "holds";
}

function rowOrdersText({ rowOrders }: Verdict): string {
  const minus = rowOrders.minus.map(orderText).join(" ");
  const plus = rowOrders.plus.map(orderText).join(" ");
  return minus === plus ? minus : `D₋ ${minus}; D₊ ${plus}`;
}

/** What is said of every table, sound or not. */
function summaryLines(verdict: Verdict): string[] {
  const { norm, r, positive, grid, mirrored } = verdict;
  const standalone = ALL_STANDALONES.find(([key]) => key === verdict.operatorKind)?.[1];
  const lines = [
    `SBP identity ${identityText(verdict)}`,
    verdict.unchecked
      ? `Not checked  ${verdict.unchecked}`
      : `Order        ${insideAndAtBoundary(verdict.interiorOrder, verdict.boundaryOrder)}`,
    ...(standalone ? [`Operator     ${standalone.noun}`] : []),
    ...(standalone || verdict.rowOrders.minus.length === 0 ? [] : [`Row orders   ${rowOrdersText(verdict)}`]),
    `Norm         ${standalone?.normName ?? norm}, r = ${r}, ${positive ? "" : "not "}positive definite`,
  ];
  if (verdict.slope) lines.push(`Slope        ${verdict.slope}; the orders hold up to this factor`);
  if (verdict.layout) lines.push(`Layout       ${verdict.layout}`);
  if (grid) lines.push(`Points       ${grid.join(", ")}, and then steps of 1`);
  if (mirrored !== undefined) lines.push(`Right end    ${mirrored ? "mirrors" : "differs from"} the left`);
  return lines;
}

function weightLines({ norm }: VerifiedClosure, exact: boolean): string[] {
  if (!isDiagonal(norm)) return [];
  const weightText = (weight: Rational): string =>
    exact && weight.d < LONG_DENOMINATOR ? formatRational(weight) : briefly(weight);
  return [`Weights      ${diagonalOf(norm).map(weightText).join(", ")}`];
}

function truncationLines(closure: VerifiedClosure, { truncation }: Properties): string[] {
  const order = closure.boundaryOrder;
  const errorText = (coefficients: Vector): string =>
    `${coefficients.map(briefly).join(", ")} times h^${order}·u^(${order + 1})`;
  if (isSingle(closure)) return [`Truncation   D  ${errorText(truncation.minus)}`];
  return [`Truncation   D₋ ${errorText(truncation.minus)}`, `             D₊ ${errorText(truncation.plus)}`];
}

/** The place of the closure among all those with its stencil, width and order. */
function familyText({ freeParameters }: Properties): string {
  if (!freeParameters) return "not placed";
  const values = Object.entries(freeParameters).map(([name, value]) => `${name} = ${briefly(value)}`);
  if (values.length === 0) return "its only member";
  const omission = values.length > MOST_PARAMETERS ? `, … (${values.length} in all)` : "";
  return values.slice(0, MOST_PARAMETERS).join(", ") + omission;
}

/** The lines that are printed only for sound first derivatives. */
function soundPairLines({ properties, repair, exact }: Verdict): string[] {
  if (!properties || !repair) return [];
  const { closure } = repair;
  return [
    ...weightLines(closure, exact),
    `Dissipative  ${dissipationText(closure)}`,
    `Grid         ${properties.minPoints} points or more`,
    ...truncationLines(closure, properties),
    `Stiffness    ${properties.stiffness.toFixed(3)}`,
    `Wave error   ${properties.waveError.toExponential(3)}`,
    `Family       ${familyText(properties)}`,
    ...(exact ? [] : [`Exact table  within ${repair.largestChange.toExponential(1)}`]),
  ];
}

function soundStandaloneLines(verdict: Verdict): string[] {
  const kind = ALL_STANDALONES.find(([key]) => key === verdict.operatorKind)?.[1];
  const repair = standaloneRepairIn(verdict);
  return verdict.ok && kind && repair ? kind.verdictLines(repair.closure) : [];
}

/** One line for each addition, with its name and orders. */
function additionLines(verdict: Verdict): string[] {
  const lines: string[] = [];
  for (const [key, kind] of ALL_ADDITIONS) {
    const orders = verdict.additions?.[key];
    if (!orders) continue;
    const exact = verdict.repair?.closure[key];
    const noun = (exact && kind.verdictName?.(exact)) ?? kind.noun;
    // The orders of an addition that is audited alone are already in the summary.
    if (key === verdict.operatorKind) lines.push(`Operator     ${noun}`);
    else lines.push(`Also         ${noun}: order ${insideAndAtBoundary(orders.interiorOrder, orders.boundaryOrder)}`);
  }
  return lines;
}

/** The report for people. */
export const verdictText = (verdict: Verdict): string =>
  paragraphs([
    [headline(verdict)],
    faultLines(verdict),
    [...summaryLines(verdict), ...soundPairLines(verdict), ...soundStandaloneLines(verdict), ...additionLines(verdict)],
  ]);

function propertiesJson({ minPoints, stiffness, waveError, truncation, freeParameters }: Properties): object {
  return {
    minPoints,
    stiffness: measure(stiffness),
    waveError: measure(waveError),
    truncation: { minus: vectorText(truncation.minus), plus: vectorText(truncation.plus) },
    freeParameters:
      freeParameters &&
      Object.fromEntries(Object.entries(freeParameters).map(([name, value]) => [name, formatRational(value)])),
  };
}

/** The properties stand beside the verdict's other keys. Of a repair, only the largest change is printed. */
export function verdictData(verdict: Verdict): object {
  const nestedKeys = ["properties", "repair", ...ALL_STANDALONES.map(([key]) => key)];
  const repair = repairIn(verdict);
  return {
    ...Object.fromEntries(Object.entries(verdict).filter(([key]) => !nestedKeys.includes(key))),
    ...(verdict.properties && propertiesJson(verdict.properties)),
    largestChange: repair && measure(repair.largestChange),
  };
}

export const verdictJson = (verdict: Verdict): string => `${printJson(verdictData(verdict))}\n`;
