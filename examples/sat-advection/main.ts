// Run with: npx tsx examples/sat-advection/main.ts
// In your own project, import the module that `sbpgen gen` wrote: "./generated/upwind5.js".
import * as upwind5 from "sbpgen/generated/upwind5";
import { advect, energy } from "./advect.js";

const wave = (x: number, t: number): number => Math.sin(2 * Math.PI * (x - t));

let before = Number.NaN;
console.log("cells  error     order");
for (const cells of [20, 40, 80, 160]) {
  const u = advect(upwind5, {
    speed: 1,
    points: cells + 1,
    until: 1,
    courant: 0.1,
    initial: (x) => wave(x, 0),
    inflow: (t) => wave(0, t),
  });
  const error = Math.sqrt(
    energy(
      upwind5,
      u.map((value, j) => value - wave(j / cells, 1)),
    ),
  );
  const order = Number.isNaN(before) ? "" : Math.log2(before / error).toFixed(2);
  console.log(`${String(cells).padStart(5)}  ${error.toExponential(2)}   ${order}`);
  before = error;
}
