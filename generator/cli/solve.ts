import type { Solver } from "../../templates/solver/solver.js";
import { compile } from "../solver/study/compile.js";
import { solutionCsv, solutionPanels } from "../solver/study/results-text.js";
import { checkOutput, writeAll } from "./files.js";
import { advance, outputTimes, prepare, readCells, readEither, type SolveFlags, savePlot, startSolver } from "./run.js";
import { printAll } from "./terminal.js";

export async function runSolve(path: string, flags: SolveFlags): Promise<void> {
  const content = readEither(path);
  if ("rates" in content) return (await import("./explicit.js")).solveEquation(path, content, flags);
  const cells = readCells(flags.cells);
  const run = prepare(path, flags, undefined, content);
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
