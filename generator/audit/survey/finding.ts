// What a survey finds in whole files: a verdict on each table that it could judge, and a reason for each that it could
// not.

import type { PlacedSuspect, Verdict } from "../verdict.js";

/** Where a table is. A file of data has only one, which has no name and no line. */
export interface TablePlace {
  readonly file?: string;
  /** As the code spells it. */
  readonly name?: string;
  readonly line?: number;
  /** What was chosen for the switches that the code leaves open, such as "order = 4". */
  readonly choices: readonly string[];
}

/** What is said of a table of any sort. */
export interface TableJudgement {
  /** What it is, in words, such as "first derivative of order 4 inside and 2 at the boundary". */
  readonly operator: string;
  readonly ok: boolean;
  /** False if it has rounded numbers, and is judged to their precision. */
  readonly exact: boolean;
  readonly faults: readonly string[];
  readonly suspects: readonly PlacedSuspect[];
  readonly warnings: readonly string[];
  /** The brief verdict of `audit`, if the table is of a kind that it knows. It agrees with the keys above. */
  readonly verdict?: Verdict;
}

export interface TableFinding extends TablePlace, TableJudgement {
  /** The other arrays that were judged with it, such as its norm. */
  readonly uses: readonly string[];
  /** How it is stored, if not as the plain rows of D, such as "transposed" or "banded, weighted". */
  readonly layout?: string;
  /** Whether its type is of single precision, to which it is then judged. */
  readonly single?: boolean;
  /** The faulty table from which it is computed. */
  readonly follows?: string;
}

export interface UnjudgedTable extends TablePlace {
  readonly reason: string;
  /** The way round, if the code could not be read. */
  readonly cure?: string;
}

export interface Survey {
  /** Whether some table was judged, and none is faulty. */
  readonly ok: boolean;
  readonly tables: readonly TableFinding[];
  readonly unjudged: readonly UnjudgedTable[];
  /** The verdict on the only table of a single file, in full. */
  readonly verdict?: Verdict;
}
