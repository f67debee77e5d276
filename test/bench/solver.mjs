import { join } from "node:path";
import { createSolver } from "../../dist/generated/navier-stokes.js";
import { PYTHON, printTable, ratio, run, scratch, seconds } from "./timing.mjs";

const [CELLS, UNTIL] = [1000, 0.5];
const cvode = join(scratch, "cvode");
run("gcc", [
  "-O3",
  "-march=native",
  "test/bench/cvode.c",
  "-o",
  cvode,
  "-lsundials_cvode",
  "-lsundials_nvecserial",
  "-lm",
]);

function external(command, ...args) {
  return (tol) => {
    const [time, ...u] = run(command, [...args, CELLS, UNTIL, tol])
      .trim()
      .split("\n")
      .map(Number);
    return { time, u };
  };
}

function ours(tol) {
  let u;
  const time = seconds(() => {
    ({ u } = createSolver({ cells: CELLS, tol }).advance(UNTIL));
  });
  return { time, u };
}

// The reference comes from a peer, which also shows that all three solve the same equations.
const reference = external(cvode)(1e-14).u;
const methods = { sbpgen: ours, SciPy: external(PYTHON, "test/bench/solve_ivp.py"), CVODE: external(cvode) };
const sweeps = Object.fromEntries(Object.keys(methods).map((name) => [name, []]));
for (let digits = 3; digits <= 11; digits += 0.5) {
  for (const [name, method] of Object.entries(methods)) {
    if (sweeps[name].at(-1)?.error < 1e-9) continue;
    const results = Array.from({ length: name === "SciPy" ? 2 : 5 }, () => method(10 ** -digits));
    const error = Math.sqrt(results[0].u.reduce((sum, value, i) => sum + (value - reference[i]) ** 2, 0) / CELLS);
    sweeps[name].push({ error, time: Math.min(...results.map(({ time }) => time)) });
  }
}

/** Interpolated between the two runs on either side of the error. */
function timeAt(sweep, error) {
  const k = sweep.findIndex((result) => result.error <= error);
  if (k === 0) return sweep[0].time;
  const [a, b] = [sweep[k - 1], sweep[k]];
  return a.time * (b.time / a.time) ** (Math.log(error / a.error) / Math.log(b.error / a.error));
}

printTable(
  "Nonlinear Navier–Stokes, 1,000 cells, at equal error in time",
  [1e-5, 1e-7, 1e-9].map((error) => {
    const [sbpgen, scipy, sundials] = Object.values(sweeps).map((sweep) => timeAt(sweep, error));
    return {
      error: error.toExponential(),
      sbpgen: `${(1000 * sbpgen).toFixed(0)} ms`,
      "SciPy ÷ sbpgen": ratio(scipy, sbpgen),
      "CVODE ÷ sbpgen": ratio(sundials, sbpgen),
    };
  }),
);

printTable(
  "Fixed steps, per cell",
  [1e3, 1e4, 1e5, 1e6].map((cells) => {
    gc();
    gc();
    const before = process.memoryUsage().arrayBuffers;
    const solver = createSolver({ cells }).advance(2 / cells);
    const { statistics } = solver;
    const earlier = statistics.iterations;
    const time = seconds(() => solver.advance(8 / cells));
    return {
      cells: cells.toExponential(),
      step: `${((1e9 * time) / 6 / cells).toFixed(0)} ns`,
      "Newton iteration": `${((1e9 * time) / (statistics.iterations - earlier) / cells).toFixed(0)} ns`,
      memory: `${((process.memoryUsage().arrayBuffers - before) / cells).toFixed(0)} bytes`,
    };
  }),
);
