// One run: through the top level of a file, or through one routine, which starts from what the top level has left.

import type { Doubt, FoundArray } from "../found.js";
import { arraysOfLives } from "./collect.js";
import { spoilReached, unknownOfFailure } from "./memory.js";
import type { ParsedProgram, ProgramEntry } from "./program.js";
import { closeScope, newScope, type VariableScope } from "./scopes.js";
import { Jump, type Machine, type MachineSettings, newMachine, TooMuchWork } from "./state.js";
import { NotUnderstood } from "./values.js";

export const TOO_MUCH_WORK = "its loops and arrays are too large to work out";

interface RunEnding {
  /** Why nothing that it found is known. */
  readonly failure?: Doubt;
  /** Whether the code itself ends it, as it does for a choice that it is not meant for. */
  readonly stops?: boolean;
}

export interface FinishedRun extends RunEnding {
  readonly machine: Machine;
  readonly arrays: readonly FoundArray[];
}

/** The top level without any choices, and the fingerprints of its arrays. */
interface TopLevel {
  readonly machine: Machine;
  readonly file: VariableScope;
  readonly fingerprints: ReadonlySet<string>;
}

/** What the runs of a file share. */
export interface FileReading {
  readonly program: ParsedProgram;
  work: number;
  /** It is used again for as long as no routine has changed it. */
  topLevel?: TopLevel;
}

function endingOf(machine: Machine, error: unknown): RunEnding {
  const { line, column } = error instanceof TooMuchWork ? error.place : machine.statement;
  if (error instanceof TooMuchWork) return { failure: { line, column, reason: TOO_MUCH_WORK } };
  if (error instanceof NotUnderstood) return { failure: unknownOfFailure(machine, error) };
  if (error instanceof RangeError) return { failure: { line, column, reason: "the code nests too deeply" } };
  if (!(error instanceof Jump)) throw error;
  if (error.kind === "stop" || error.kind === "return") return { stops: error.kind === "stop" };
  return { failure: { line, column, reason: "the code stops here with an error" }, stops: true };
}

/** Works through an entry, and leaves its lives in the machine. */
function runEntry({ name, line, run }: ProgramEntry, machine: Machine, file: VariableScope): RunEnding {
  try {
    const value = run(machine, file);
    const writers = [{ line, lastLine: line, numbers: 0, names: new Set<string>(), jumps: false }];
    const isNew = value && !machine.lives.some((life) => life.value === value);
    if (name !== undefined && isNew) machine.lives.push({ name, value, writers, notes: [] });
    return {};
  } catch (error) {
    return endingOf(machine, error);
  } finally {
    machine.depth = 0;
    machine.loops = 0;
  }
}

function runTop(top: ProgramEntry, settings: MachineSettings): FinishedRun & { readonly file: VariableScope } {
  const machine = newMachine(settings);
  const file = newScope(machine);
  const ending = runEntry(top, machine, file);
  closeScope(machine, file);
  return { ...ending, machine, file, arrays: arraysOfLives(machine, machine.lives, ending.failure) };
}

const fingerprintOf = ({ name, entries, doubt }: FoundArray): string =>
  `${name} ${doubt?.line} ${entries.map((entry) => (entry && "held" in entry ? entry.held : "")).join()}`;

function topLevelOf(reading: FileReading, settings: MachineSettings): TopLevel {
  if (reading.topLevel?.machine.shrinksGrids === settings.shrinksGrids) return reading.topLevel;
  const { top, hidesTop } = reading.program;
  const entry = hidesTop ? { ...top, run: () => undefined } : top;
  const { machine, file, failure, arrays } = runTop(entry, { ...settings, chosen: new Map(), room: 0 });
  reading.work += machine.work;
  machine.work = 0;
  if (failure) spoilReached(machine, [file.members], { ...failure, is: "unknown" });
  reading.topLevel = { machine, file, fingerprints: new Set(arrays.map(fingerprintOf)) };
  return reading.topLevel;
}

function runRoutine(reading: FileReading, entry: ProgramEntry, settings: MachineSettings): FinishedRun {
  const { machine: top, file, fingerprints } = topLevelOf(reading, settings);
  const machine: Machine = {
    ...newMachine(settings),
    clock: top.clock,
    start: top.clock,
    // The routine's own call makes it 0.
    depth: -1,
    escaped: new Set(top.escaped),
    assumptions: new Set(top.assumptions),
    sizes: new Set(top.sizes),
    remarks: new Map(top.remarks),
  };
  const ending = runEntry(entry, machine, file);
  if (machine.changesTopLevel) reading.topLevel = undefined;
  // If the top level has called the routine, what that does to the file's variables is already found.
  if (machine.changesTopLevel && !top.calledBodies.has(entry.syntax)) {
    const own = machine.lives.splice(0);
    closeScope(machine, file);
    const changed = machine.lives
      .splice(0)
      .filter((life) => arraysOfLives(machine, [life]).some((array) => !fingerprints.has(fingerprintOf(array))));
    machine.lives.push(...own, ...changed);
  }
  return { ...ending, machine, arrays: arraysOfLives(machine, machine.lives, ending.failure) };
}

const identityOf = ({ name, line, shape, before }: FoundArray): string => `${name} ${line} ${shape} ${before}`;

/** If its grid is too large, the run is made again on a small one. */
export function runOnce(reading: FileReading, entry: ProgramEntry, settings: MachineSettings): FinishedRun {
  const run = entry === reading.program.top ? runTop(entry, settings) : runRoutine(reading, entry, settings);
  reading.work += run.machine.work;
  const isTooLarge = run.machine.hasHugeArray || run.failure?.reason === TOO_MUCH_WORK;
  const mayShrink = isTooLarge && run.machine.hasLargeGrid && !settings.shrinksGrids;
  if (!mayShrink) return run;
  const shrunk = runOnce(reading, entry, { ...settings, shrinksGrids: true });
  // An array that is known on the real grid, and whose shape does not depend on it, needs no assumption.
  const known = new Map(run.arrays.filter(({ doubt }) => !doubt).map((array) => [identityOf(array), array]));
  return { ...shrunk, arrays: shrunk.arrays.map((array) => known.get(identityOf(array)) ?? array) };
}
