// What becomes of one operator in a survey: a judgement whose suspects are still cells, or a reason for giving none.

import type { FoundArray } from "../../input/source/found.js";
import type { ViewCell } from "../../input/stored/view.js";
import type { Table } from "../table.js";
import type { TableJudgement } from "./finding.js";
import type { SuspectCell } from "./places.js";

export interface Judged extends Omit<TableJudgement, "suspects"> {
  readonly suspects: readonly SuspectCell[];
  /** The norm and the stencil that were used. */
  readonly companions: readonly FoundArray[];
  /** The table that the exact audit has judged. */
  readonly table?: Table;
  /** The weights that a table of another sort has borne out. */
  readonly weights?: readonly ViewCell[];
}

export interface Declined {
  readonly reason: string;
}

export type Outcome = Judged | Declined;

export const isJudged = (outcome: Outcome): outcome is Judged => "ok" in outcome;

/** Whether the audit has found that the first row reads a point outside the grid. */
export const usesGhostPoint = ({ table }: Judged): boolean =>
  table?.notes.some((note) => note.includes("ghost point")) ?? false;

/** One or two misprints, each of which may stand at both ends. */
const MOST_SUSPECTS = 4;

/** Whether a few misprints explain the faults, as against a slip that changes many entries. */
export const isLocated = ({ suspects, faults }: Pick<Judged, "suspects" | "faults">): boolean =>
  suspects.length > 0 &&
  (suspects.length <= MOST_SUSPECTS || faults.some((fault) => fault.includes("repeat one or two misprints")));

/** The judgement with one more fault, which comes first. */
export const withFault = (judged: Judged, fault: string): Judged => ({
  ...judged,
  ok: false,
  faults: [fault, ...judged.faults],
});
