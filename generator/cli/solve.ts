import type { Solver } from "../../templates/solver/solver.js";
import { InputError, within } from "../errors.js";
import { splitList } from "../input/number.js";
import { compile } from "../solver/study/compile.js";
import { solutionCsv, solutionPanels } from "../solver/study/results-text.js";
import { checkOutput, writeAll } from "./files.js";
import { advance, prepare, type RunFlags, readCells, readReal, savePlot, startSolver } from "./run.js";
import { printAll } from "./terminal.js";

export interface SolveFlags extends RunFlags {
  readonly cells: string;
  readonly at?: string;
  readonly energy?: string;
}

function outputTimes(at: string | undefined, until: number): number[] {
  const times = at === undefined ? [] : within("--at", () => splitList(at)).map((text) => readReal("--at", text));
  if (times.some((t) => t < 0 || t > until)) throw new InputError(`--at: each time must lie between 0 and ${until}`);
  return [...new Set([...times, until])].sort((a, b) => a - b);
}

export async function runSolve(path: string, flags: SolveFlags): Promise<void> {
  const cells = readCells(flags.cells);
  const run = prepare(path, flags);
  checkOutput(flags.energy, [path, flags.scheme, flags.plot]);
  const times = outputTimes(flags.at, run.until);
  const solver = startSolver(await compile(run.problem, run.discretisation), run, cells);
  const { system } = solver;

  const energies = ["t,energy\n"];
  const record =
    flags.energy === undefined ? undefined : ({ t, u }: Solver): unknown => energies.push(`${t},${system.energy(u)}\n`);
  record?.(solver);
  const snapshots = times.map((t) => ({
    t,
    u: advance(solver, run, t, record).u.slice(),
    exact: flags.plot ? system.exact(t) : undefined,
  }));

  if (flags.energy !== undefined) writeAll([{ path: flags.energy, content: energies.join("") }]);
  await savePlot(flags.plot, () => solutionPanels(run.title, system.unknowns, system.x, snapshots));
  await printAll(solutionCsv(system.unknowns, system.x, snapshots, flags.at !== undefined));
}
