// Reads a parsed file. Its top level is worked through, and then each routine with its arguments left open. A run that
// meets an open switch goes on as if no case applied, and each case gets a run of its own.

import { LIMITS } from "../../../limits.js";
import type { Doubt, ReadingOptions, SourceReading, SourceRun } from "../found.js";
import type { ParsedProgram, ProgramEntry } from "./program.js";
import { type FileReading, type FinishedRun, runOnce, TOO_MUCH_WORK } from "./run.js";
import type { MachineSettings, SwitchChoice } from "./state.js";
import { spellingOfSyntax } from "./statements.js";
import type { SourceValue } from "./values.js";

/** The runs of one routine, and the choices that one run combines. Past these, an open switch is simply unknown. */
const MOST_RUNS = 200;
const MOST_CHOICES = 3;
/** A routine with fewer numbers holds no table of its own, and is not worth several runs. */
const FEWEST_NUMBERS = 4;
/** A whole file may take this many times the work of one run. */
const RUNS_OF_WORK = 4;
/** A statement with fewer numbers than this holds no table. */
const FEWEST_TABLE_NUMBERS = 6;

const choicesKey = (choices: Iterable<SwitchChoice>): string =>
  [...choices]
    .map(({ key, spelling }) => `${key}=${spelling}`)
    .sort()
    .join("\n");

/** All runs of one routine, those with the fewest choices first. */
function runsOfEntry(
  reading: FileReading,
  entry: ProgramEntry,
  settings: MachineSettings,
  unread: Doubt[],
): FinishedRun[] {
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
    const run = runOnce(reading, entry, { ...settings, chosen, room: hasRoom ? MOST_RUNS - planned.size : 0 });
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
  }
  const finished = runs.filter(({ stops }) => !stops);
  const orderly = runs.filter(({ failure }) => !failure);
  // A stop that every run reaches is the end of the program, and any other is a refusal of that choice.
  return [finished, orderly, runs].find((kept) => kept.length > 0) ?? [];
}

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
    arrays: run.arrays,
  };
}

/** Keeps the arrays of a routine that has only one run, for the arguments of later routines. */
function keepNamesakes(
  namesakes: Map<string, SourceValue>,
  program: ParsedProgram,
  runs: readonly FinishedRun[],
): void {
  for (const run of runs) {
    const known = new Set(run.arrays.map((array) => (array.doubt ? undefined : array.name)));
    for (const { name, value } of run.machine.lives) {
      if (value.is !== "array" && value.is !== "open") continue;
      const key = program.conventions.ignoresCase ? name.toLowerCase() : name;
      if (runs.length === 1 && known.has(name)) namesakes.set(key, value);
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
  const reading: FileReading = { program, work: 0 };
  const runs: SourceRun[] = [];
  const unread: Doubt[] = [];
  let firstDoubt: Doubt | undefined;
  for (const entry of [program.top, ...program.routines]) {
    progress?.(`reading ${entry.name ?? "the file"} from line ${entry.line}`);
    const finished = runsOfEntry(reading, entry, settings, unread);
    keepNamesakes(settings.namesakes, program, finished);
    for (const run of finished) {
      runs.push(sourceRunOf(entry, run));
      for (const [{ numbers }, doubt] of run.machine.unread) {
        firstDoubt ??= { line: doubt.line, column: doubt.column, reason: doubt.reason };
        if (numbers >= FEWEST_TABLE_NUMBERS) unread.push(doubt);
      }
      // The statements after a failure were never reached, and may hold tables.
      if (run.failure && !run.stops) unread.push(run.failure);
    }
  }
  const distinct = new Map(
    unread.map(({ line, column, reason, openName }) => [line, { line, column, reason, openName }]),
  );
  return { runs, unread: [...distinct.values()], firstDoubt };
}
