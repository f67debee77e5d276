// Whole equations in C. SBPGEN_PEERS may name a folder with acoustics.c, a hand-tuned loop for the interior.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate } from "sbpgen";
import { PYTHON, printTable, ratio, run, scratch } from "./timing.mjs";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const PEERS = process.env.SBPGEN_PEERS;
const SHAPES = [
  [192, 192, 192],
  [256, 256, 256],
  [173, 211, 237],
];
const HALVES = { 4: [2 / 3, -1 / 12], 8: [4 / 5, -1 / 5, 4 / 105, -1 / 280] };
const [TUNED, MALLOC] = [0, 1];
const gcc = (...args) => run("gcc", ["-O3", "-march=native", "-fno-math-errno", ...args], { cwd: scratch });

async function write(folder, schemes, equation) {
  const equations = equation ? [{ file: equation, name: "eq", scheme: "op" }] : [];
  const config = { targets: ["c"], kernels: ["axis", "accumulate", "split", "range"], schemes, equations };
  mkdirSync(folder, { recursive: true });
  for (const { path, content } of (await generate(config, { read: (file) => readFileSync(file, "utf8") })).files)
    writeFileSync(join(folder, path), content);
}

async function compile(scheme, equation) {
  await write(scratch, [{ name: "op", ...scheme }], here(equation));
  gcc("-fopenmp", "-c", "op.c", "eq.c");
}

function timer(...flags) {
  gcc("-fopenmp", ...flags, "fused.c", "op.o", "eq.o", "-lm", "-o", "fused");
  return (shape, arrays) => JSON.parse(run(join(scratch, "fused"), [...shape, arrays, 9]));
}

function row(name, shape, time, plain, halide) {
  return {
    equation: name,
    shape: shape.join("×"),
    "rates, ns a point": ((1e9 * time.rates) / shape.reduce((a, b) => a * b)).toFixed(1),
    "composed ÷ rates": ratio(time.composed, time.rates),
    "Halide ÷ rates": halide ? ratio(halide, time.rates) : "",
    "hand-tuned ÷ rates": time.peer ? ratio(time.peer, time.rates) : "",
    "composed ÷ stage": ratio(time.composedStage, time.stage),
    "malloc: composed ÷ rates": ratio(plain.composed, plain.rates),
    "malloc: composed ÷ stage": ratio(plain.composedStage, plain.stage),
    "rates: one thread ÷ two": ratio(time.rates, time.ratesOnTwo),
    "memcpy: one thread ÷ two": ratio(time.copy, time.copyOnTwo),
  };
}

copyFileSync(here("fused.c"), join(scratch, "fused.c"));
if (PEERS) {
  await write(
    join(scratch, "generated"),
    [4, 8].map((order) => ({ name: `c${order}`, central: order })),
  );
  gcc("-c", "generated/c4.c", "generated/c8.c");
}

const rows = [];
for (const order of [4, 8]) {
  await compile({ central: order }, "../../examples/petsc/acoustics3d.json");
  for (const shape of SHAPES) {
    const peer = [`-DPEER="${PEERS}/acoustics.c"`, `-DR=${order / 2}`, `-DN=${shape[0]}`, "-I.", `c${order}.o`];
    const time = timer(...(PEERS && shape[0] === shape[1] ? peer : []));
    const halide = run(PYTHON, [here("halide_acoustics.py"), ...[HALVES[order], shape].map((x) => JSON.stringify(x))]);
    rows.push(row(`acoustics, order ${order}`, shape, time(shape, TUNED), time(shape, MALLOC), Number(halide)));
  }
}
await compile({ upwind: 5 }, "euler.json");
const time = timer("-DEULER");
for (const shape of [SHAPES[0], SHAPES[2]])
  rows.push(row("Euler, upwind 5", shape, time(shape, TUNED), time(shape, MALLOC)));
printTable("Whole equations in C, as ratios of times", rows);
