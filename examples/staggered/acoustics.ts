// Sound in a pipe that is closed at both ends, on a staggered grid: p_t = −v_x at the nodes, v_t = −p_x at the centres.
// Run with: npx tsx examples/staggered/acoustics.ts
import * as pair from "sbpgen/generated/staggered4";

/** The error of p after the standing wave cos(3πx)·cos(3πt) has run to t = 1.1. */
function errorOn(cells: number): number {
  const { x, dx } = pair.grid(cells + 1, 0, 1);
  const p = x.map((at) => Math.cos(3 * Math.PI * at));
  const v = new Float64Array(x.length + pair.extraCentres);
  const [dvdx, dpdx] = [new Float64Array(p.length), new Float64Array(v.length)];
  const steps = 2 * cells ** 2;
  const dt = 1.1 / steps;
  const kick = (length: number): void => {
    pair.toCentres(p, dpdx, dx);
    for (let j = 0; j < v.length; j++) v[j] -= length * dpdx[j];
  };
  // Leapfrog steps. They are short here, so that the error in time does not hide that in space.
  for (let step = 0; step < steps; step++) {
    kick(dt / 2);
    pair.toNodes(v, dvdx, dx);
    // These penalties impose v = 0, and make the energy constant.
    dvdx[0] += pair.leftValue(v) / (pair.boundaryWeight * dx);
    dvdx[cells] -= pair.rightValue(v) / (pair.boundaryWeight * dx);
    for (let i = 0; i < p.length; i++) p[i] -= dt * dvdx[i];
    kick(dt / 2);
  }
  const squares = p.map((value, i) => (value - Math.cos(3 * Math.PI * x[i]) * Math.cos(3.3 * Math.PI)) ** 2);
  return Math.sqrt(pair.integrate(squares, dx));
}

let before = Number.NaN;
console.log("cells  error     order");
for (const cells of [20, 40, 80, 160]) {
  const error = errorOn(cells);
  const order = Number.isNaN(before) ? "" : Math.log2(before / error).toFixed(2);
  console.log(`${String(cells).padStart(5)}  ${error.toExponential(2)}   ${order}`);
  before = error;
}
