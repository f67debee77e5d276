// The state of one run through a routine, which all parts of the reader share. The reader never runs the user's code. It
// works out what that code would compute, on the values of values.ts, and within a budget of work.

import { LIMITS } from "../../../limits.js";
import type { Doubt } from "../found.js";
import type {
  CellStore,
  Members,
  NumberType,
  SourcePlace,
  SourceValue,
  StatementFacts,
  UnknownValue,
} from "./values.js";

/** What the shared parts of the reader must know of a language. */
export interface Conventions {
  readonly title: string;
  readonly firstIndex: 0 | 1;
  /** The type of a literal like 4. */
  readonly integer: NumberType;
  /** What stands between a record and its member, as in op%edge. */
  readonly memberMark: string;
  readonly ignoresCase?: boolean;
}

/** "stop" ends the program in order, and "error" ends it, or a `try`, with a failure. */
export type JumpKind = "break" | "continue" | "return" | "stop" | "error";

/** Thrown to leave a loop, a labelled block or a routine. */
export class Jump {
  readonly kind: JumpKind;
  readonly label?: string;
  readonly value?: SourceValue;

  constructor(kind: JumpKind, label?: string, value?: SourceValue) {
    this.kind = kind;
    this.label = label;
    this.value = value;
  }
}

/** A reason why the code at hand may not be run at all. A write to anything older than it leaves an unknown. */
export interface Uncertainty {
  readonly since: number;
  readonly cause: UnknownValue;
  /** A jump that may have been taken. The uncertainty then lasts until its target is reached. */
  readonly jump?: Jump;
}

/** A value for an open switch, or the outcome of a condition that cannot be worked out. */
export interface SwitchChoice {
  readonly key: string;
  readonly value: SourceValue;
  /** As in "order = 4". */
  readonly subject: string;
  readonly spelling: string;
}

/** A variable whose value is final, because its scope has ended or it was given another. */
export interface Life {
  readonly name: string;
  readonly value: SourceValue;
  readonly writers: readonly StatementFacts[];
  readonly notes: readonly string[];
  readonly before?: number;
}

/** What is fixed before a run starts. */
export interface MachineSettings {
  readonly conventions: Conventions;
  readonly lets: Readonly<Record<string, string>>;
  readonly chosen: ReadonlyMap<string, SwitchChoice>;
  /** How many further runs this one may ask for. */
  readonly room: number;
  /** Whether a large number of points is replaced by a small one. */
  readonly shrinksGrids: boolean;
  /** The names that each routine of the file mentions. */
  readonly routineNames: ReadonlyMap<string, ReadonlySet<string>>;
  /** The tables of earlier routines, by name. */
  readonly namesakes: ReadonlyMap<string, SourceValue>;
}

export interface Machine extends MachineSettings {
  statement: StatementFacts;
  work: number;
  /** It advances with each store that is made. */
  clock: number;
  /** The clock when the top level had ended, and whether a store from before then has changed since. */
  start: number;
  changesTopLevel: boolean;
  /** The calls, loops and `try` blocks that are under way. The routine that is read has the depth 0. */
  depth: number;
  loops: number;
  tries: number;
  uncertainties: Uncertainty[];
  /** All that an unknown value may lead to. */
  readonly escaped: Set<CellStore | Members>;
  /** The birth of the oldest memory that has become unknown or escaped in the step at hand of a doubtful loop. */
  oldestLoss: number;
  /** The work that had been done when an entry of an array was last given a number other than 0, and when an unknown was last written. */
  lastEntryAt: number;
  lastUnknownAt: number;
  /** The choices that this run has turned down, each of which gets a run of its own. */
  readonly declined: SwitchChoice[];
  /** The open names that are taken for the number of points. */
  readonly sizes: Set<string>;
  /** Whether an array was past the limit of size, and whether a large number of points may be the cause. */
  hasHugeArray: boolean;
  hasLargeGrid: boolean;
  readonly assumptions: Set<string>;
  /** Remarks on single lines, for the tables that have numbers from those lines. */
  readonly remarks: Map<number, Set<string>>;
  readonly lives: Life[];
  /** The lists of statements that have been worked through inside a call. */
  readonly calledBodies: Set<object>;
  /** The statements that were given up. */
  readonly unread: Map<StatementFacts, Doubt>;
}

export function newMachine(settings: MachineSettings): Machine {
  return {
    ...settings,
    statement: { line: 1, lastLine: 1, numbers: 0, names: new Set(), jumps: false },
    work: 0,
    clock: 0,
    start: 0,
    changesTopLevel: false,
    depth: 0,
    loops: 0,
    tries: 0,
    uncertainties: [],
    escaped: new Set(),
    oldestLoss: Number.POSITIVE_INFINITY,
    lastEntryAt: 0,
    lastUnknownAt: -1,
    declined: [],
    sizes: new Set(),
    hasHugeArray: false,
    hasLargeGrid: false,
    assumptions: new Set(),
    remarks: new Map(),
    lives: [],
    calledBodies: new Set(),
    unread: new Map(),
  };
}

/** Ends the whole run, and leaves all of its arrays in doubt. */
export class TooMuchWork {
  readonly place: SourcePlace;

  constructor(place: SourcePlace) {
    this.place = place;
  }
}

/** Counts work. One unit is about the copying of one entry. */
export function spendWork(machine: Machine, work: number): void {
  machine.work += work;
  if (machine.work > LIMITS.sourceWork) throw new TooMuchWork(machine.statement);
}

const POSSIBLE_ERROR = new Jump("error");

/** Inside a `try`, whatever is done with an unknown value may fail, and the rest of the block is then left out. */
export function mayFail(machine: Machine, cause: UnknownValue): void {
  if (machine.tries === 0 || machine.uncertainties.at(-1)?.jump === POSSIBLE_ERROR) return;
  machine.uncertainties.push({ since: machine.clock, cause, jump: POSSIBLE_ERROR });
}

/** A fresh unknown. If it may share memory with known values, use `unknownFrom` of memory.ts. */
export function unknownBecause(machine: Machine, reason: string, place: SourcePlace = machine.statement): UnknownValue {
  const unknown: UnknownValue = { is: "unknown", line: place.line, column: place.column, reason };
  mayFail(machine, unknown);
  return unknown;
}

/** Records one of the assumptions that the manual lists. Every table of this run repeats it. */
export function assume(machine: Machine, assumption: string): void {
  machine.assumptions.add(assumption);
}

/** Records something surprising that the language does in this line, such as a quotient of integers that is cut. */
export function remark(machine: Machine, text: string, line: number = machine.statement.line): void {
  const remarks = machine.remarks.get(line) ?? new Set();
  remarks.add(`line ${line}: ${text}`);
  machine.remarks.set(line, remarks);
}
