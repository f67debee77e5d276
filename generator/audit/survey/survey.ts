// Audits a whole source file. It takes the arrays that the code builds, and gives a finding for each table that can be
// judged, and a reason for each that cannot. selection.ts finds the operators, trials.ts judges each one with its norm
// and stencil, and review.ts weighs the outcomes together.

import { printable } from "../../errors.js";
import type { SourceFile } from "../../input/sheet.js";
import type { Doubt, FoundArray, SourceReading } from "../../input/source/found.js";
import { firstLineOf, type RunArray } from "../../input/stored/names.js";
import {
  assumptionsOf,
  doubtAbout,
  doubtText,
  driverCure,
  earlierCopy,
  readingNote,
} from "../../input/stored/remarks.js";
import { switchesOfRun } from "../../input/stored/switches.js";
import { seesRun } from "./candidates.js";
import type { TableFinding, TablePlace, UnjudgedTable } from "./finding.js";
import { LAYOUT_WORDS } from "./layouts.js";
import { isJudged, type Judged, usesGhostPoint } from "./outcome.js";
import { placedSuspect } from "./places.js";
import { reviewedTrials } from "./review.js";
import { type SourceRequest, selectOperators } from "./selection.js";
import { judgementOf, type OperatorTrial, type SurveyOptions, trialsOf } from "./trials.js";

export interface FileSurvey {
  readonly tables: readonly TableFinding[];
  readonly unjudged: readonly UnjudgedTable[];
}

const placeOf = (reading: SourceReading, { array, run }: RunArray): TablePlace => ({
  name: array.name,
  line: firstLineOf(array),
  choices: switchesOfRun(reading, run),
});

/** All that the verdict rests on. */
function warningsOf(
  { dialect }: SourceFile,
  request: SourceRequest,
  trial: OperatorTrial,
  judged: Judged,
  layout: readonly string[],
): string[] {
  const { main, partner } = trial;
  const tables = partner ? [main, partner] : [main];
  const arrays = [...tables.map(({ array }) => array), ...judged.companions];
  const stored = `${printable(main.array.name)} is not stored as the plain rows of D: ${layout.join(", and ")}; check that the code uses it so`;
  const notes = [
    ...tables.map(({ array, remarks }) => readingNote(array, dialect.title, remarks)),
    ...judged.companions.filter((array) => array !== main.array).map((array) => readingNote(array, dialect.title, [])),
    ...arrays.flatMap((array) => assumptionsOf(array, request.spacing !== undefined)),
    ...(layout.length > 0 ? [stored] : []),
    ...judged.warnings,
  ];
  return [...new Set(notes)];
}

function findingOf(source: SourceFile, request: SourceRequest, trial: OperatorTrial, judged: Judged): TableFinding {
  const { main, partner, follows } = trial;
  const unstated = main.layout.filter((key) => !(key === "weighted" && request.weighted));
  const keys = usesGhostPoint(judged) ? [...unstated, "ghost point" as const] : unstated;
  const companions = [...(partner ? [partner.array] : []), ...judged.companions].filter(
    (array) => array !== main.array,
  );
  const typedIn: FoundArray[] = source.reading.runs
    .filter((run) => seesRun(source.reading, main.run, run))
    .flatMap(({ arrays }) => arrays);
  const single = [main.array, ...companions].some(({ isSingle }) => isSingle) || undefined;
  const shared = {
    ok: judged.ok,
    exact: judged.exact && !single,
    faults: judged.faults.map(printable),
    suspects: judged.suspects.map((suspect) => placedSuspect(suspect, typedIn, source.dialect)),
    warnings: warningsOf(
      source,
      request,
      trial,
      judged,
      keys.map((key) => LAYOUT_WORDS[key]),
    ),
    ...(keys.length > 0 && { layout: keys.join(", ") }),
    ...(single && { single }),
  };
  return {
    ...placeOf(source.reading, main),
    operator: judged.operator,
    uses: [...new Set(companions.map(({ name }) => name))],
    follows: follows?.name,
    ...shared,
    verdict: judged.verdict && { ...judged.verdict, ...shared },
  };
}

function unjudgedOf({ reading, dialect }: SourceFile, found: RunArray, reason?: string): UnjudgedTable {
  const doubt = doubtAbout(found.array, reading);
  if (doubt)
    return { ...placeOf(reading, found), reason: doubtText(doubt, earlierCopy(found)), cure: driverCure(dialect) };
  return { ...placeOf(reading, found), reason: printable(reason ?? "it looks like no SBP operator that sbpgen knows") };
}

/** The choices that these runs share. If other runs give the table another line, it is each of their own that counts. */
function choicesOfGroup(group: readonly TablePlace[], all: readonly TablePlace[]): readonly string[] {
  const [{ name, line, choices }] = group;
  const shared = choices.filter((choice) => group.every((item) => item.choices.includes(choice)));
  const hasShared = (item: TablePlace): boolean => shared.every((choice) => item.choices.includes(choice));
  const rivals = all.filter((item) => item.name === name && item.line === line && !group.includes(item));
  const own = group.map((item) => item.choices.filter((choice) => !shared.includes(choice)).join(" and "));
  const isAmbiguous = rivals.some((item) => item.choices.length > 0 && hasShared(item));
  return isAmbiguous && !own.includes("") ? [...shared, [...new Set(own)].join(" or ")] : shared;
}

/** Runs that differ only in switches which do not touch a table give it one line. */
function merged<T extends TablePlace>(
  items: readonly T[],
  all: readonly TablePlace[],
  keyOf: (item: T) => unknown,
): T[] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify([item.name, item.line, keyOf(item)]);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  const lines = [...groups.values()].map((group) => ({ ...group[0], choices: choicesOfGroup(group, all) }));
  return lines.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}

/** The report on a single table has no line that shows its choices, so a warning tells them, after the first note. */
function withChoicesTold(finding: TableFinding): TableFinding {
  const told = finding.choices.map((choice) => printable(`the code is read for ${choice}`));
  const warnings = finding.warnings.toSpliced(1, 0, ...told);
  return { ...finding, warnings, verdict: finding.verdict && { ...finding.verdict, warnings } };
}

/** Judges the tables of a source file. It throws an InputError only if the request itself is wrong. */
export function surveySource(source: SourceFile, request: SourceRequest, options: SurveyOptions): FileSurvey {
  const { reading, dialect } = source;
  const selection = selectOperators(source, request);
  const hasGivenNorm = request.normName !== undefined || request.normSheet !== undefined;
  const surveyWith = (brief: boolean): FileSurvey => {
    const trials = reviewedTrials(
      source,
      selection,
      trialsOf(source, request, selection, { ...options, brief }),
      hasGivenNorm,
    );
    const tables = trials.flatMap((trial) => {
      const judged = judgementOf(trial);
      return judged ? [findingOf(source, request, trial, judged)] : [];
    });
    const companions = new Set(trials.flatMap((trial) => judgementOf(trial)?.companions ?? []));
    const declined = trials.flatMap(({ main, partner, outcome }) => {
      if ((outcome && isJudged(outcome)) || companions.has(main.array)) return [];
      const isDoubted = ({ array }: RunArray): boolean => doubtAbout(array, reading) !== undefined;
      return [unjudgedOf(source, partner && isDoubted(partner) ? partner : main, outcome?.reason)];
    });
    const strangers = selection.strangers
      .filter(({ array }) => !companions.has(array))
      .map((found) => unjudgedOf(source, found));
    const unreadOf = (doubt: Doubt): UnjudgedTable => ({
      line: doubt.line,
      choices: [],
      reason: doubtText(doubt),
      cure: driverCure(dialect),
    });
    const isToldOf = ({ line }: Doubt): boolean => selection.strangers.some(({ array }) => array.doubt?.line === line);
    const unread = request.table === undefined ? reading.unread.filter((doubt) => !isToldOf(doubt)).map(unreadOf) : [];
    const unjudged = [...declined, ...strangers, ...unread];
    const all = [...tables, ...unjudged];
    return {
      tables: merged(tables, all, ({ operator, faults, suspects }) => [operator, faults, suspects]).map(
        withChoicesTold,
      ),
      unjudged: merged(unjudged, all, ({ reason, cure }) => cure ?? reason),
    };
  };
  const isSmall = selection.chosen.length === 1 && !options.brief;
  const survey = surveyWith(!isSmall);
  // The only table of a file is described in full.
  return !isSmall && !options.brief && soleTableOf(survey) ? surveyWith(false) : survey;
}

/** The finding of a file that has one table, and no other with a name. */
export function soleTableOf({ tables, unjudged }: FileSurvey): TableFinding | undefined {
  return tables.length === 1 && unjudged.every(({ name }) => name === undefined) ? tables[0] : undefined;
}
