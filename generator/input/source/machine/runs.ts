// Reads a parsed file. Its top level is worked through, and then each routine with its arguments left open. A run that
// meets an open switch goes on as if no case applied, and each case gets a run of its own.

import { LIMITS } from "../../../limits.js";
import type { Doubt, FoundArray, ReadingOptions, SourceReading, SourceRun } from "../found.js";
import { arraysOfLives } from "./collect.js";
import { spoilReached, unknownOfFailure } from "./memory.js";
import { closeScope, newScope, type VariableScope } from "./scopes.js";
import {
  type Conventions,
  Jump,
  type Life,
  type Machine,
  type MachineSettings,
  newMachine,
  type SwitchChoice,
  TooMuchWork,
} from "./state.js";
import { spellingOfSyntax } from "./statements.js";
import { NotUnderstood, type SourceValue } from "./values.js";

/** A place where reading starts. */
export interface ProgramEntry {
  /** The name by which the code calls it. The top level has none. */
  readonly name?: string;
  readonly line: number;
  /** Its statements. */
  readonly syntax: object;
  /**
   * The top level works in the scope of the file. A routine makes a scope of its own, with open arguments, and works
   * through `callRoutine`. What it gives is found under its name.
   */
  readonly run: (machine: Machine, file: VariableScope) => SourceValue | undefined;
  /** Whether the top level has called it. What it does to the variables of the file is then not found a second time. */
  readonly wasCalled?: (file: VariableScope) => boolean;
}

export interface ParsedProgram {
  readonly conventions: Conventions;
  readonly top: ProgramEntry;
  readonly routines: readonly ProgramEntry[];
  /** Whether routines cannot see the variables of the top level, which is then not worked through for them. */
  readonly hidesTop?: boolean;
}

/** The runs of one routine, and the choices that one run combines. Past these, an open switch is simply unknown. */
const MOST_RUNS = 200;
const MOST_CHOICES = 3;
/** A routine with fewer numbers holds no table of its own, and is not worth several runs. */
const FEWEST_NUMBERS = 4;
/** A whole file may take this many times the work of one run. */
const RUNS_OF_WORK = 4;
const TOO_MUCH_WORK = "its loops and arrays are too large to work out";

interface FinishedRun {
  readonly machine: Machine;
  readonly file: VariableScope;
  /** Why nothing that it found is known. */
  readonly failure?: Doubt;
  /** Whether the code itself ends it, as it does for a choice that it is not meant for. */
  readonly stops?: boolean;
}

/** What the runs of a file share. */
interface FileReading {
  readonly program: ParsedProgram;
  readonly settings: MachineSettings & { readonly namesakes: Map<string, SourceValue> };
  work: number;
  /** The top level without any choices, as long as no routine has changed it. */
  base?: FinishedRun;
}

function endOfRun(machine: Machine, error: unknown): Pick<FinishedRun, "failure" | "stops"> {
  const { line, column } = machine.statement;
  if (error instanceof TooMuchWork)
    return { failure: { line: error.place.line, column: error.place.column, reason: TOO_MUCH_WORK } };
  if (error instanceof NotUnderstood) return { failure: unknownOfFailure(machine, error) };
  if (error instanceof RangeError) return { failure: { line, column, reason: "the code nests too deeply" } };
  if (!(error instanceof Jump)) throw error;
  if (error.kind === "stop" || error.kind === "return") return { stops: error.kind === "stop" };
  return { failure: { line, column, reason: "the code stops here with an error" }, stops: true };
}

function runEntry(entry: ProgramEntry, machine: Machine, file: VariableScope): FinishedRun {
  try {
    const value = entry.run(machine, file);
    const writers = [{ line: entry.line, lastLine: entry.line, numbers: 0, names: new Set<string>(), jumps: false }];
    const isNew = value && !machine.lives.some((life) => life.value === value);
    if (entry.name !== undefined && isNew) machine.lives.push({ name: entry.name, value, writers, notes: [] });
    return { machine, file };
  } catch (error) {
    return { machine, file, ...endOfRun(machine, error) };
  }
}

function runTop({ program }: FileReading, settings: MachineSettings): FinishedRun {
  const machine = newMachine(settings);
  const run = runEntry(program.top, machine, newScope(machine));
  machine.depth = 0;
  machine.loops = 0;
  closeScope(machine, run.file);
  return run;
}

function baseOf(reading: FileReading, settings: MachineSettings): FinishedRun {
  if (reading.base?.machine.shrinksGrids === settings.shrinksGrids) return reading.base;
  const { program } = reading;
  const top = program.hidesTop ? { ...program.top, run: () => undefined } : program.top;
  const base = runTop({ ...reading, program: { ...program, top } }, { ...settings, chosen: new Map(), room: 0 });
  reading.work += base.machine.work;
  base.machine.work = 0;
  if (base.failure) spoilReached(base.machine, [base.file.members], { ...base.failure, is: "unknown" });
  reading.base = base;
  return base;
}

const textOfArray = ({ name, entries, doubt }: FoundArray): string =>
  `${name} ${doubt?.line} ${entries.map((entry) => (entry && "held" in entry ? entry.held : "")).join()}`;

/** Adds the variables of the file that a routine has changed to its lives. */
function addChangedVariables({ machine, file }: FinishedRun, before: ReadonlySet<string>): void {
  const own = machine.lives.splice(0);
  machine.depth = 0;
  machine.loops = 0;
  closeScope(machine, file);
  const isChanged = (life: Life): boolean =>
    arraysOfLives(machine, [life]).some((each) => !before.has(textOfArray(each)));
  const changed = machine.lives.splice(0).filter(isChanged);
  machine.lives.push(...own, ...changed);
}

const textsOfBases = new WeakMap<FinishedRun, Set<string>>();

function runRoutine(reading: FileReading, entry: ProgramEntry, settings: MachineSettings): FinishedRun {
  const base = baseOf(reading, settings);
  const before = textsOfBases.get(base) ?? new Set(arraysOfLives(base.machine, base.machine.lives).map(textOfArray));
  textsOfBases.set(base, before);
  const { clock, escaped, assumptions, sizes, remarks } = base.machine;
  const machine: Machine = {
    ...newMachine(settings),
    clock,
    start: clock,
    // The routine's own call makes it 0.
    depth: -1,
    escaped: new Set(escaped),
    assumptions: new Set(assumptions),
    sizes: new Set(sizes),
    remarks: new Map(remarks),
  };
  const run = runEntry(entry, machine, base.file);
  if (!machine.changesTopLevel) return run;
  reading.base = undefined;
  if (!entry.wasCalled?.(base.file)) addChangedVariables(run, before);
  return run;
}

/** One run. If its grid is too large, it is made again on a small one. */
function runOnce(reading: FileReading, entry: ProgramEntry, settings: MachineSettings): FinishedRun {
  const run = entry === reading.program.top ? runTop(reading, settings) : runRoutine(reading, entry, settings);
  reading.work += run.machine.work;
  const isTooLarge = run.machine.hasHugeArray || run.failure?.reason === TOO_MUCH_WORK;
  const mayShrink = isTooLarge && run.machine.hasLargeGrid && !settings.shrinksGrids;
  return mayShrink ? runOnce(reading, entry, { ...settings, shrinksGrids: true }) : run;
}

const choicesKey = (choices: Iterable<SwitchChoice>): string =>
  [...choices]
    .map(({ key, spelling }) => `${key}=${spelling}`)
    .sort()
    .join("\n");

/** All runs of one routine, those with the fewest choices first. */
function runsOfEntry(reading: FileReading, entry: ProgramEntry, unread: Doubt[]): FinishedRun[] {
  const isWorthChoices = spellingOfSyntax(entry.syntax).numbers >= FEWEST_NUMBERS;
  const planned = new Map<string, SwitchChoice[]>([["", []]]);
  const metBefore = new Map<SwitchChoice[], string[]>();
  const startedAt = reading.work;
  const runs: FinishedRun[] = [];
  for (const choices of planned.values()) {
    if (reading.work > RUNS_OF_WORK * LIMITS.sourceWork) {
      if (isWorthChoices) unread.push({ line: entry.line, reason: TOO_MUCH_WORK });
      break;
    }
    const hasRoom = isWorthChoices && choices.length < MOST_CHOICES && reading.work - startedAt < LIMITS.sourceWork;
    const chosen = new Map(choices.map((choice) => [choice.key, choice]));
    const run = runOnce(reading, entry, { ...reading.settings, chosen, room: hasRoom ? MOST_RUNS - planned.size : 0 });
    runs.push(run);
    // A choice that was met before the last of this run has a run of its own, which meets that one again if it matters.
    const earlier = new Set(metBefore.get(choices));
    for (const choice of run.machine.declined) {
      if (earlier.has(choicesKey([choice]))) continue;
      const further = [...choices, choice];
      planned.set(choicesKey(further), further);
      metBefore.set(further, [...earlier]);
      earlier.add(choicesKey([choice]));
    }
    // The variables of the file may be changed by the next run.
    foundInRuns.set(run, arraysOfLives(run.machine, run.machine.lives, run.failure));
  }
  const finished = runs.filter(({ stops }) => !stops);
  const orderly = runs.filter(({ failure }) => !failure);
  // A stop that every run reaches is the end of the program, and any other is a refusal of that choice.
  return [finished, orderly, runs].find((kept) => kept.length > 0) ?? [];
}

const foundInRuns = new WeakMap<FinishedRun, FoundArray[]>();

function sourceRunOf(entry: ProgramEntry, run: FinishedRun): SourceRun {
  const { chosen, declined } = run.machine;
  const subjects = new Set(declined.map(({ subject }) => subject));
  const defaults = [...subjects].map((subject) => {
    const spellings = declined.filter((choice) => choice.subject === subject).map(({ spelling }) => spelling);
    return spellings.length > 1 ? `${subject} is none of ${spellings.join(", ")}` : `${subject} is not ${spellings[0]}`;
  });
  return {
    routine: entry.name,
    choices: [...chosen.values()].map(({ subject, spelling }) => `${subject} = ${spelling}`),
    defaults,
    arrays: foundInRuns.get(run) ?? [],
  };
}

/** Keeps the arrays of a routine that has only one run, for the arguments of later routines. */
function keepNamesakes({ settings, program }: FileReading, runs: readonly FinishedRun[]): void {
  for (const run of runs) {
    const known = new Set(foundInRuns.get(run)?.map((array) => (array.doubt ? undefined : array.name)));
    for (const { name, value } of run.machine.lives) {
      if (value.is !== "array" && value.is !== "open") continue;
      const key = program.conventions.ignoresCase ? name.toLowerCase() : name;
      if (runs.length === 1 && known.has(name)) settings.namesakes.set(key, value);
    }
  }
}

export function readProgram(program: ParsedProgram, { lets = {}, progress }: ReadingOptions = {}): SourceReading {
  const routineNames = new Map<string, Set<string>>();
  for (const { name = "", syntax } of program.routines) {
    const key = program.conventions.ignoresCase ? name.toLowerCase() : name;
    routineNames.set(key, new Set([...(routineNames.get(key) ?? []), ...spellingOfSyntax(syntax).names]));
  }
  const { conventions } = program;
  const settings = {
    conventions,
    lets,
    routineNames,
    namesakes: new Map(),
    chosen: new Map(),
    room: 0,
    shrinksGrids: false,
  };
  const reading: FileReading = { program, settings, work: 0 };
  const runs: SourceRun[] = [];
  const unread: Doubt[] = [];
  for (const entry of [program.top, ...program.routines]) {
    progress?.(`reading ${entry.name ?? "the file"} from line ${entry.line}`);
    const finished = runsOfEntry(reading, entry, unread);
    keepNamesakes(reading, finished);
    for (const run of finished) {
      runs.push(sourceRunOf(entry, run));
      unread.push(...run.machine.unread.values());
      // The statements after a failure were never reached, and may hold tables.
      if (run.failure && !run.stops) unread.push(run.failure);
    }
  }
  const distinct = new Map(
    unread.map(({ line, column, reason, openName }) => [line, { line, column, reason, openName }]),
  );
  return { runs, unread: [...distinct.values()] };
}
