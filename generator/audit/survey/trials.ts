// Tries each chosen operator of a source file, with the norm that is named or found for it.

import { type Progress, printable, within } from "../../errors.js";
import type { SourceFile } from "../../input/sheet.js";
import type { FoundArray } from "../../input/source/found.js";
import { chosenArray } from "../../input/stored/choose.js";
import { fallsThrough } from "../../input/stored/switches.js";
import { seesRun, type TableCandidate, viewedArray } from "./candidates.js";
import { type ExactOptions, rememberingAudit } from "./exact.js";
import { judgeOperator } from "./judge.js";
import { type FoundNorm, normFor, type OperatorRows, possibleNorm } from "./norms.js";
import { isJudged, isLocated, type Judged, type Outcome } from "./outcome.js";
import { holdsMostly, roughMoment } from "./screen.js";
import type { Selection, SourceRequest } from "./selection.js";
import { judgeThreeIndices } from "./three-indices.js";

export interface SurveyOptions extends ExactOptions {
  readonly progress?: Progress;
}

export interface OperatorTrial extends OperatorRows {
  /** Undefined if the table is not known in full, and shows no misprint where it is. */
  readonly outcome?: Outcome;
  /** The faulty table from which it is computed. */
  readonly follows?: FoundArray;
}

/** A table is tried as one of a staggered pair with so many of those that follow it. */
const MOST_STAGGERED_PARTNERS = 2;

export const judgementOf = ({ outcome }: OperatorTrial): Judged | undefined =>
  outcome && isJudged(outcome) ? outcome : undefined;

/** The norm that the user names. One that the operator's own code sees is preferred. */
function namedNorm({ reading, dialect }: SourceFile, request: SourceRequest, { main }: OperatorRows): FoundNorm {
  const table = request.normName;
  const visible = { ...reading, runs: reading.runs.filter((run) => seesRun(reading, main.run, run)) };
  const isNear = visible.runs.some(({ arrays }) => arrays.some(({ name }) => name === table));
  const found = within("norm", () => chosenArray(isNear ? visible : reading, dialect, { table }));
  const viewed = viewedArray(found, request.spacing !== undefined);
  return { norm: { ...viewed, depth: viewed.view.length }, isBorneOut: true };
}

function isSettled(trial: OperatorTrial): boolean {
  const judged = judgementOf(trial);
  return judged !== undefined && (judged.ok || isLocated(judged));
}

/** Such rows give about 1 for u = x, wherever their own points are. */
const mayBeStaggered = ({ view, nature }: TableCandidate): boolean =>
  !nature.isWeighted && !nature.isWhole && holdsMostly(view, (row) => Math.abs(roughMoment(row, 0, 1).x - 1) < 1 / 2);

/**
 * The boundary rows of a staggered pair look like those of first derivatives on an uneven grid. So tables that could not
 * be settled alone are tried two by two.
 */
function withStaggeredPairs(
  trials: readonly OperatorTrial[],
  tried: (rows: OperatorRows) => OperatorTrial,
): OperatorTrial[] {
  const open = trials.filter((trial) => mayBeStaggered(trial.main) && !trial.partner && !isSettled(trial));
  const replaced = new Map<OperatorTrial, OperatorTrial[]>();
  for (const [k, first] of open.entries())
    for (const second of open.slice(k + 1, k + 1 + MOST_STAGGERED_PARTNERS)) {
      if (replaced.has(first) || replaced.has(second) || first.main.run !== second.main.run) continue;
      const main = { ...first.main, nature: { ...first.main.nature, sort: "staggered" as const } };
      const pair = tried({ main, partner: second.main });
      if (isSettled(pair) && judgementOf(pair)?.table?.staggered) replaced.set(first, [pair]).set(second, []);
    }
  return trials.flatMap((trial) => replaced.get(trial) ?? [trial]);
}

export function trialsOf(
  source: SourceFile,
  request: SourceRequest,
  selection: Selection,
  options: SurveyOptions,
): OperatorTrial[] {
  const { reading } = source;
  const { arrays, operators, chosen, areMeant } = selection;
  const { normName, table: _, partnerName: __, ...stated } = request;
  const auditExactly = rememberingAudit(options);
  const norms = arrays.flatMap((viewed) => possibleNorm(viewed) ?? []);
  // Where Q stands beside D, --weighted speaks of Q alone.
  const hasWeighted = chosen.some(({ main }) => main.nature.isWeighted);

  const normOf = (rows: OperatorRows): FoundNorm | undefined => {
    const { array, run, nature } = rows.main;
    if (normName !== undefined) return namedNorm(source, request, rows);
    if (stated.normSheet || nature.sort === "staggered" || nature.sort === "interpolation") return undefined;
    const others = operators.filter(({ main }) => main.run === run && main.array !== array);
    return normFor(reading, norms, rows, others);
  };
  const outcomeOf = (rows: OperatorRows): Outcome => {
    const { run, nature } = rows.main;
    const given = { ...stated, weighted: stated.weighted && (nature.isWeighted || !hasWeighted) };
    const visible = arrays.filter((other) => seesRun(reading, run, other.run));
    if (nature.sort === "variable") return judgeThreeIndices(rows.main, visible, given, options.boundaryOrder);
    const mayBeUnfinished = fallsThrough(reading, run);
    const setting = { auditExactly, given, norm: normOf(rows), arrays: visible, isMeant: areMeant, mayBeUnfinished };
    return judgeOperator(rows, setting);
  };
  const tried = (rows: OperatorRows): OperatorTrial => ({ ...rows, outcome: outcomeOf(rows) });
  const trials = chosen.map((rows, k) => {
    const { name, line } = rows.main.array;
    options.progress?.(`judging ${printable(name)} in line ${line}, table ${k + 1} of ${chosen.length}`);
    return tried(rows);
  });
  return withStaggeredPairs(trials, tried);
}
