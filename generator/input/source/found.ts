// What the reader of source code finds in a file: every array of numbers that the code builds, as it stands when its
// routine ends. Nothing here says what an array means. The audit works that out from the numbers.

import type { Progress } from "../../errors.js";
import type { Rational } from "../../exact/rational.js";
import type { TypedNumber } from "../number.js";

/** Why something is not known, and the line that is to blame. */
export interface Doubt {
  readonly line: number;
  readonly column?: number;
  readonly reason: string;
  /** The name whose value `--let` could supply, if that is all that is missing. */
  readonly openName?: string;
}

export interface FoundNumber extends TypedNumber {
  /** The float that the running program holds. `value` is the exact number that the code spells, if the two agree. */
  readonly held: number;
  /** What the code spells, if `value` is what the program holds. */
  readonly spelled?: TypedNumber;
}

/** An entry is a number, or in doubt, or undefined if the code never sets it. */
export type FoundEntry = FoundNumber | Doubt | undefined;

export const isDoubt = (entry: FoundEntry): entry is Doubt => entry !== undefined && "reason" in entry;

/** A number, a list, a matrix or an array of three dimensions. A list of rows is a matrix, even if they are ragged. */
export interface FoundArray {
  /** As the code spells it, such as D, op%Edge or self.left. A value that is only returned has its routine's name. */
  readonly name: string;
  /** The lines in which it is first and last given numbers. */
  readonly line: number;
  readonly lastLine: number;
  /** It is empty for a single number, and also if `doubt` hides the shape. */
  readonly shape: readonly number[];
  /** The code's own first index along each axis. */
  readonly lower: readonly number[];
  /** The last index runs fastest, whatever the language. */
  readonly entries: readonly FoundEntry[];
  /** Set if any part of it is not known. */
  readonly doubt?: Doubt;
  /** How many numbers stand in the statements that give it values. It tells a table in doubt from a mere unknown. */
  readonly numbersTyped: number;
  /** The names that those statements read, such as H and Q for D = H\Q. */
  readonly sources: readonly string[];
  /** Whether its own type is of single precision. Its entries then have the slack of that. */
  readonly isSingle?: boolean;
  /** The line of a number of single precision that has spoilt an entry of a wider type. */
  readonly singleAt?: number;
  /** Every entry holds the grid spacing to this power, and so the factor `factor`, which is 1 if the spacing is open. */
  readonly spacing?: { readonly power: number; readonly factor: Rational };
  /** Set on a copy that was taken before this line passed the array to a routine that may change it. */
  readonly before?: number;
  /** The assumptions that it rests on, and other remarks. A verdict repeats them all. */
  readonly notes: readonly string[];
}

/** One way through one routine, or through the top level of the file. Its arrays belong together. */
export interface SourceRun {
  readonly routine?: string;
  /** What was chosen for the switches that the file leaves open, such as "order = 4". */
  readonly choices: readonly string[];
  /**
   * The choices that were turned down, such as "order is none of 2, 4". Code is often not meant to be run so, and may
   * then leave a table half built.
   */
  readonly defaults: readonly string[];
  readonly arrays: readonly FoundArray[];
}

export interface SourceReading {
  /** The top level comes first. A routine's run repeats an array of the top level only if it changes it. */
  readonly runs: readonly SourceRun[];
  /** Statements with many numbers that were not understood, and whose numbers are in no array. */
  readonly unread: readonly Doubt[];
  /** The first statement of any sort that was not understood. It may be why no table is found. */
  readonly firstDoubt?: Doubt;
}

export interface ReadingOptions {
  /** Values for names that the file leaves open, as the user typed them. */
  readonly lets?: Readonly<Record<string, string>>;
  /** Its extension tells C from C++, and fixed form from free form. */
  readonly fileName?: string;
  readonly progress?: Progress;
}

export interface ParsingOptions extends ReadingOptions {
  /** Whether the language of a paste is only a guess. 1/2 is then a half, as on paper, and every real is a double. */
  readonly isGuess?: boolean;
  /** Whether spaces separate the items between square brackets, as in what NumPy prints. */
  readonly spaced?: boolean;
}
