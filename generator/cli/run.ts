import { totalmem } from "node:os";
import { basename } from "node:path";
import type { Solver, SolverOptions } from "../../templates/solver/solver.js";
import type { EquationSystem } from "../equation/equation.js";
import { equationFrom } from "../equation/file.js";
import { isEquationJson } from "../equation/shape.js";
import { InputError, within } from "../errors.js";
import { toDouble } from "../exact/double.js";
import { readJson } from "../input/json.js";
import { readInteger, readNumber, splitList } from "../input/number.js";
import { LIMITS } from "../limits.js";
import { besidePath, discretisationFor, type ReadOptions, type SchemeChoice } from "../project/scheme.js";
import type { Discretisation } from "../solver/problem/discretisation.js";
import { schemeFor } from "../solver/problem/discretisation.js";
import { readProblem } from "../solver/problem/file.js";
import type { Problem } from "../solver/problem/problem.js";
import { isClassical } from "../solver/problem/problem.js";
import { running, type SolverModule } from "../solver/study/compile.js";
import type { Convergence } from "../solver/study/converge.js";
import { faultOfKnown } from "../solver/study/known.js";
import { convergenceCsv, convergencePanel, convergenceText } from "../solver/study/results-text.js";
import { printJson } from "../text/json.js";
import { type Panel, plot } from "../text/plot.js";
import { checkOutput, readInput, writeAll } from "./files.js";
import { readAssignments } from "./flags.js";
import { print, progress, tell } from "./terminal.js";

// What the commands that run a solver share.

export interface RunFlags extends SchemeChoice {
  readonly until: string;
  readonly time?: "euler" | "radau";
  readonly mu?: string;
  readonly tol?: string;
  readonly atol?: readonly string[];
  readonly maxStep?: string;
  readonly set?: readonly string[];
  readonly plot?: string;
}

export interface SolveFlags extends RunFlags {
  readonly cells: string;
  readonly at?: string;
  readonly energy?: string;
}

export interface ConvergeFlags extends RunFlags {
  readonly cells: string;
  readonly pilot?: boolean;
  readonly format: "text" | "json" | "csv";
}

export interface Run {
  readonly path: string;
  readonly title: string;
  readonly problem: Problem;
  readonly discretisation: Discretisation;
  readonly until: number;
  readonly options: Omit<SolverOptions, "cells">;
}

export const READING: ReadOptions = {
  read: readInput,
  onProgress: progress,
  onWarning: (message) => tell("warning", message),
};

export function readReal(flag: string, text: string): number {
  const value = within(flag, () => toDouble(readNumber(text).value));
  if (!Number.isFinite(value)) throw new InputError(`${flag}: is too large for double precision`);
  return value;
}

export const readCells = (text: string): number => within("--cells", () => readInteger(text, 2, LIMITS.cells));

/** One number for all unknowns, or NAME=VALUE for each. */
function readAbsolute(given: readonly string[]): number | Record<string, number> {
  if (given.length === 1 && !given[0].includes("=")) return readReal("--atol", given[0]);
  return Object.fromEntries(
    Object.entries(readAssignments("--atol", given)).map(([name, text]) => [
      name.normalize("NFC"),
      readReal("--atol", text),
    ]),
  );
}

/** The flags that problems and equations share. */
export function readRunFlags(path: string, flags: RunFlags): Pick<Run, "until" | "options"> {
  const until = readReal("--until", flags.until);
  if (until < 0) throw new InputError("--until: must not be negative");
  const [mu, tol] = (["mu", "tol"] as const).map((key) =>
    flags[key] === undefined ? undefined : readReal(`--${key}`, flags[key]),
  );
  const maxStep = flags.maxStep === undefined ? undefined : readReal("--max-step", flags.maxStep);
  const parameters = Object.fromEntries(
    Object.entries(readAssignments("--set", flags.set ?? [])).map(([name, text]) => [
      name.normalize("NFC"),
      readReal("--set", text),
    ]),
  );
  checkOutput(flags.plot, [path, flags.scheme]);
  return {
    until,
    options: { time: flags.time, mu, tol, maxStep, parameters, ...(flags.atol && { atol: readAbsolute(flags.atol) }) },
  };
}

/** `content` is that of the file, if it has been read: a pipe can be read only once. */
export function prepare(path: string, flags: RunFlags, discretisation?: Discretisation, content?: Uint8Array): Run {
  const { until, options } = readRunFlags(path, flags);
  const problem = within(path, () =>
    readProblem(content ?? readInput(path), (file) => readInput(besidePath(path, file))),
  );
  for (const warning of problem.warnings) tell("warning", `${path}: ${warning}`);
  return {
    path,
    title: problem.name || basename(path, ".json"),
    problem,
    discretisation: schemeFor(problem, discretisation ?? discretisationFor(flags, READING)),
    until,
    options,
  };
}

/** The content of a problem file, or the equations of an equation file. */
export function readEither(path: string): Uint8Array | EquationSystem {
  return within(path, () => {
    const content = readInput(path);
    const json = readJson(content);
    return isEquationJson(json) ? equationFrom(json) : content;
  });
}

/** The system hands out memory that it does not have, and kills the process when it is used. */
export function checkRoom(cells: string, bytes: number): void {
  const available = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
  if (bytes > available)
    throw new InputError(
      `--cells: ${cells} need about ${Math.ceil(bytes / 2 ** 30)} GB, and this machine has ${Math.floor(available / 2 ** 30)}; use fewer`,
    );
}

function checkMemory({ createSystem }: SolverModule, { options }: Run, cells: number): void {
  const sample = 1000;
  if (cells <= sample) return;
  const { band } = createSystem({ parameters: options.parameters, cells: sample });
  const bytes = (cells / sample) * (32 * band.length + 150 * band.size);
  checkRoom(`${cells}`, bytes);
}

const told = new Set<string>();

/** Each warning is told once, however many grids there are. */
function tellWarnings({ system }: Solver, { path }: Run, more?: string): void {
  for (const warning of more === undefined ? system.warnings : [more, ...system.warnings]) {
    const sort = warning.startsWith("the data disagree") ? warning : warning.replace(/-?\d[\d.e+-]*/g, "");
    if (!told.has(sort)) tell(warning.startsWith("steps of") ? "note" : "warning", `${path}: ${warning}`);
    told.add(sort);
  }
}

/** The theory of layers and pilot functions is about the reports' problems, with their fixed steps. */
export function classical(run: Run, what: string): Run {
  if (!isClassical(run.problem))
    throw new InputError(
      `${what}: needs a problem in A, B and C with values at its ends; this one has F, G, periodic ends, u_x in C or other conditions`,
    );
  const { mu, tol, atol } = run.options;
  return tol === undefined && atol === undefined ? { ...run, options: { ...run.options, mu: mu ?? 1 } } : run;
}

/** A solver at t = 0. */
export function startSolver(module: SolverModule, run: Run, cells: number): Solver {
  const solver = within(run.path, () =>
    running(() => {
      checkMemory(module, run, cells);
      return module.createSolver({ ...run.options, cells });
    }),
  );
  const { mu, maxStep = run.until } = run.options;
  const steps = run.until / (mu === undefined ? maxStep : mu * solver.system.dx);
  if (steps > LIMITS.steps)
    throw new InputError(
      `--until: ${steps.toExponential(1)} steps are past the limit of ${LIMITS.steps.toExponential()}; use a larger --mu, or --tol`,
    );
  tellWarnings(solver, run, faultOfKnown(run.problem, solver.system, run.until));
  return solver;
}

export function advance(solver: Solver, run: Run, to: number = run.until, watch?: (solver: Solver) => void): Solver {
  const onStep = (): void => {
    watch?.(solver);
    tellWarnings(solver, run);
    progress(
      `${solver.system.x.length - 1} cells: t = ${solver.t.toPrecision(4)} of ${run.until}, step ${solver.statistics.steps}`,
    );
  };
  try {
    return within(run.path, () => running(() => solver.advance(to, onStep)));
  } finally {
    tellWarnings(solver, run);
  }
}

export async function savePlot(path: string | undefined, panels: () => readonly Panel[]): Promise<void> {
  if (path !== undefined) writeAll([{ path, content: await plot(panels()) }]);
}

export function outputTimes(at: string | undefined, until: number): number[] {
  const times = at === undefined ? [] : within("--at", () => splitList(at)).map((text) => readReal("--at", text));
  if (times.some((t) => t < 0 || t > until)) throw new InputError(`--at: each time must lie between 0 and ${until}`);
  return [...new Set([...times, until])].sort((a, b) => a - b);
}

export async function printConvergence(
  title: string,
  result: Convergence,
  flags: Pick<ConvergeFlags, "plot" | "format">,
): Promise<void> {
  await savePlot(flags.plot, () => [convergencePanel(title, result)]);
  print(
    flags.format === "json"
      ? `${printJson(result)}\n`
      : flags.format === "csv"
        ? convergenceCsv(result)
        : convergenceText(result),
  );
}
