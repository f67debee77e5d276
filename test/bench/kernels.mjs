import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { filled, handWritten, stencilOf } from "./stencils.mjs";
import { bestOf, printTable, ratio, run, scratch, seconds } from "./timing.mjs";

// The peers do the interior only. Ours is the whole call, with its checks and both boundaries.

function loop(u, out, dx, weights, offset) {
  const scale = 1 / dx;
  const width = weights.length;
  for (let i = -offset, end = u.length - width - offset; i <= end; i++) {
    let sum = 0;
    for (let k = 0; k < width; k++) sum += weights[k] * u[i + offset + k];
    out[i] = sum * scale;
  }
}

function compileLoop(name, stencil) {
  const source = `#include <stdio.h>
#include <stdlib.h>
#include <time.h>
__attribute__((noipa)) void loop(const double *restrict u, double *restrict out, long n, double dx) {
  const double scale = 1 / dx;
  for (long i = 8; i < n - 8; i++) out[i] = (${handWritten(stencil, (shift) => `u[i + ${shift}]`)}) * scale;
}
int main(int argc, char **argv) {
  long n = atol(argv[1]), repeats = atol(argv[2]);
  double *u = malloc(8 * n), *out = malloc(8 * n);
  for (long i = 0; i < n; i++) u[i] = i % 17;
  loop(u, out, n, 0.1);
  clock_t start = clock();
  for (long k = 0; k < repeats; k++) loop(u, out, n, 0.1);
  printf("%g", (double)(clock() - start) / CLOCKS_PER_SEC / repeats);
}`;
  writeFileSync(join(scratch, `${name}.c`), source);
  run("gcc", ["-O3", `${name}.c`, "-o", name], { cwd: scratch });
  return join(scratch, name);
}

function heapBytes(call) {
  globalThis.gc();
  const used = () => process.memoryUsage().heapUsed;
  const before = used();
  for (let k = 0; k < 10; k++) call();
  return (used() - before) / 10;
}

const rows = [];
for (const name of ["upwind3", "upwind9"]) {
  const { alloc, free, minus } = await import(`sbpgen/generated/${name}`);
  const stencil = stencilOf(name);
  const weights = Float64Array.from(stencil.weights);
  const program = compileLoop(name, stencil);
  for (const n of [1e3, 1e5, 1e7]) {
    const [u, out, inside, result] = [filled(new Float64Array(n)), new Float64Array(n), filled(alloc(n)), alloc(n)];
    const repeats = 3e7 / n;
    const calls = { ordinary: () => minus(u, out, 0.1), inPlace: () => minus(inside, result, 0.1) };
    const time = bestOf(9, {
      loop: () => seconds(() => loop(u, out, 0.1, weights, stencil.offset), Math.max(2, repeats / 3)),
      ordinary: () => seconds(calls.ordinary, repeats),
      inPlace: () => seconds(calls.inPlace, repeats),
      c: () => Number(run(program, [n, repeats])),
      memcpy: () => seconds(() => out.set(u), repeats),
    });
    rows.push({
      points: weights.length,
      N: n.toExponential().replace("+", ""),
      "JS loop ÷ ordinary": ratio(time.loop, time.ordinary),
      "JS loop ÷ alloc": ratio(time.loop, time.inPlace),
      "gcc -O3 ÷ alloc": ratio(time.c, time.inPlace),
      "memcpy ÷ alloc": ratio(time.memcpy, time.inPlace),
      "alloc, ns a point": ((1e9 * time.inPlace) / n).toFixed(2),
      "heap a call, ordinary / alloc": Object.values(calls)
        .map((call) => `${(heapBytes(call) / 1000).toFixed(1)} kB`)
        .join(" / "),
    });
    free(inside);
    free(result);
  }
}
printTable("TypeScript kernels, as ratios of times", rows);
