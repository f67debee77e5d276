// Acoustics in TypeScript: the fused module against the same right-hand side from the kernels of one operator.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { generate } from "sbpgen";
import { filled } from "./stencils.mjs";
import { bestOf, printTable, ratio, scratch, seconds } from "./timing.mjs";

const file = fileURLToPath(new URL("../../examples/petsc/acoustics3d.json", import.meta.url));
const SHAPES = [
  [192, 192, 192],
  [173, 211, 237],
];
const DX = [0.1, 0.1, 0.1];

async function build(order) {
  const config = {
    kernels: ["axis", "accumulate"],
    schemes: [{ name: "op", central: order }],
    equations: [{ file, name: "eq", scheme: "op" }],
  };
  mkdirSync(join(scratch, "runtime"), { recursive: true });
  for (const { path, content } of (await generate(config, { read: (path) => readFileSync(path, "utf8") })).files)
    writeFileSync(join(scratch, path), content);
  const outfile = join(scratch, `order${order}.mjs`);
  const contents = 'export * as op from "./op.js"; export * as eq from "./eq.js";';
  buildSync({ stdin: { contents, resolveDir: scratch }, bundle: true, platform: "node", format: "esm", outfile });
  return import(pathToFileURL(outfile));
}

function composed(op, state, out, shape) {
  for (let k = 1; k < 4; k++) {
    const axis = 3 - k;
    op.centralAlongAdd(state[0], out[k], DX[axis], shape, axis, -1, 0);
    op.centralAlongAdd(state[k], out[0], DX[axis], shape, axis, -1, k > 1 ? 1 : 0);
    const [p, u, lift] = [out[0], state[k], 1 / (op.boundaryWeight * DX[axis])];
    const inner = shape.slice(axis + 1).reduce((a, b) => a * b, 1);
    const across = inner * (shape[axis] - 1);
    for (let from = 0; from < p.length; from += inner * shape[axis]) {
      for (let at = from; at < from + inner; at++) {
        p[at] -= lift * u[at];
        p[at + across] += lift * u[at + across];
      }
    }
  }
}

const rows = [];
for (const order of [4, 8]) {
  const { op, eq } = await build(order);
  for (const shape of SHAPES) {
    const arrays = eq.allocMany(12, shape[0] * shape[1] * shape[2]);
    const [state, out, other] = [arrays.slice(0, 4).map(filled), arrays.slice(4, 8), arrays.slice(8)];
    const time = bestOf(7, {
      composed: () => seconds(() => composed(op, state, other, shape)),
      rates: () => seconds(() => eq.rates(state, out, shape, DX)),
    });
    if (!out.every((rate, k) => rate.every((x, i) => Math.abs(x - other[k][i]) < 1e-9)))
      throw new Error("they disagree");
    rows.push({ order, shape: shape.join("×"), "composed ÷ rates": ratio(time.composed, time.rates) });
    for (const array of arrays) eq.free(array);
  }
}
printTable("Acoustics in TypeScript, as ratios of times", rows);
