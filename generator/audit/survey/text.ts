// Prints a survey, as a report for people and as JSON. The report has one line for each table, with the wrong entries
// of a faulty one below it, and then the tables that were not judged. Each place has the form FILE:LINE, which editors
// and terminals can follow.

import { printable } from "../../errors.js";
import { printJson } from "../../text/json.js";
import { paragraphs } from "../../text/layout.js";
import { soundnessText, suspectText, typedPlaceText, verdictData } from "../text.js";
import type { Survey, TableFinding, TablePlace, UnjudgedTable } from "./finding.js";

const MOST_SUSPECTS = 8;
/** The report for people leaves out the notes that only say where a table is, since its line shows that. */
const ROUTINE_NOTE = /^(read .* from lines? \d+|the code is read for |these rows are a |Q has no boundary term)/;

/** As in "ops.m:12: D1 (order = 4)". */
export function tablePlaceText({ file, line, name, choices }: TablePlace): string {
  const where = [file, line].filter((part) => part !== undefined).join(":");
  const what = [name, choices.length > 0 ? `(${choices.join(", ")})` : undefined].filter(Boolean).join(" ");
  return printable(
    [file === undefined && line !== undefined ? `line ${line}` : where, what].filter(Boolean).join(": "),
  );
}

/** The wrong entries. One that is typed once and stands at both ends is named once. */
function misprintLines({ file, suspects }: TableFinding): string[] {
  const lines = suspects.map((suspect) => {
    if (!suspect.source) return suspectText(suspect);
    return `${tablePlaceText({ file, line: suspect.source.line, choices: [] })}: ${typedPlaceText(suspect.source)}`;
  });
  return [...new Set(lines)];
}

function faultLines(finding: TableFinding): string[] {
  const [cause, ...failures] = finding.faults;
  if (finding.follows) return [`Cause: it is computed from ${printable(finding.follows)}, which is faulty.`];
  const misprints = misprintLines(finding);
  if (misprints.length === 0) return [`Cause: ${cause}.`, ...failures];
  const isOneTwice = misprints.length === 1 && cause.startsWith("two entries");
  const omitted = misprints.length - MOST_SUSPECTS;
  return [
    `Cause: ${isOneTwice ? "one entry is wrong, and is used twice" : cause}.`,
    ...misprints.slice(0, MOST_SUSPECTS),
    ...(omitted > 0 ? [`and ${omitted} more; --format json lists all`] : []),
  ];
}

function findingLines(finding: TableFinding): string[] {
  const { operator, uses, layout, ok } = finding;
  const details = [
    operator,
    ...(uses.length > 0 ? [`with ${uses.join(", ")}`] : []),
    ...(layout ? [`layout: ${layout}`] : []),
  ];
  const line = `${tablePlaceText(finding)}: ${soundnessText(finding)}: ${printable(details.join("; "))}`;
  return ok ? [line] : [line, ...faultLines(finding).map((detail) => `  ${detail}`)];
}

/** A reason that begins with a line is not given that line twice. */
export function unjudgedText(table: UnjudgedTable): string {
  const reason = table.reason.replace(new RegExp(`^line ${table.line}(, column \\d+)?: `), "");
  return [tablePlaceText(table), reason].filter(Boolean).join(": ");
}

function unjudgedLines(unjudged: readonly UnjudgedTable[]): string[] {
  if (unjudged.length === 0) return [];
  const cures = new Set(unjudged.flatMap(({ cure }) => cure ?? []));
  return [
    "Not judged:",
    ...unjudged.map((table) => `  ${unjudgedText(table)}`),
    ...[...cures].map((cure) => `${cure[0].toUpperCase()}${cure.slice(1)}.`),
  ];
}

function totalLine({ tables, unjudged }: Survey): string {
  const sound = tables.filter(({ ok }) => ok).length;
  const counts = [`${sound} sound`, `${tables.length - sound} faulty`, `${unjudged.length} not judged`];
  return `${counts.join(", ")}.`;
}

export const surveyText = (survey: Survey): string =>
  paragraphs([survey.tables.flatMap(findingLines), unjudgedLines(survey.unjudged), [totalLine(survey)]]);

/** The warnings of all tables. Each is told once for a file, with the tables that rest on it. */
export function surveyWarnings({ tables }: Survey): string[] {
  const told = new Map<string, { file?: string; warning: string; labels: string[] }>();
  for (const { file, name, line, warnings } of tables)
    for (const warning of warnings.filter((text) => !ROUTINE_NOTE.test(text))) {
      const key = JSON.stringify([file, warning]);
      const labels = [...(told.get(key)?.labels ?? []), ...(name === undefined ? [] : [`${name}:${line}`])];
      told.set(key, { file, warning, labels });
    }
  return [...told.values()].map(({ file, warning, labels }) =>
    [file, labels.join(", "), warning].filter(Boolean).join(": "),
  );
}

/** Each table has its place, and then the keys of its verdict. */
export function surveyJson({ ok, tables, unjudged }: Survey): string {
  const tableData = ({ verdict, ...finding }: TableFinding): object => ({
    ...finding,
    ...(verdict && verdictData({ ...verdict, name: finding.name ?? verdict.name })),
    // A survey does not test this.
    dissipative: undefined,
  });
  return `${printJson({ ok, tables: tables.map(tableData), unjudged })}\n`;
}
