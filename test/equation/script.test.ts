import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { noise } from "../support/exact.js";
import { exampleEquation, generated, runScript } from "../support/systems.js";
import { countingScope, load, output, typeCheck } from "../support/workspace.js";

const file = { ...exampleEquation("acoustics"), scheme: { central: 4 }, energy: undefined };
const { folder, module } = await generated(file, ["ts"], { kernels: ["threads"] });
const callOn = (shape) => ({
  shape,
  dx: [0.1, 0.2],
  inputs: [1, 2, 3, 4].map((seed) => noise(shape[0] * shape[1], seed)),
});

test("the module compiles under the strictest settings", () => {
  expect(typeCheck(folder, ["eq.ts"]).stdout).toBe("");
});

test("arrays from alloc run in WebAssembly, on the bits of plain arrays", () => {
  const scope = countingScope();
  const own = load(join(folder, "eq.ts"), scope);
  const call = callOn([45, 531]);
  const plain = runScript(own, call);
  expect(scope.calls).toBe(0);
  expect(runScript(own, call, own.alloc)).toEqual(plain);
  expect(scope.calls).toBe(2);
});

test("threads give the same bits", { tags: "slow" }, () => {
  const script = `import { createPool } from "./threads.js";
    import { pathOf, rates } from "./eq.js";
    createPool({ threads: 3 }).then(async (pool) => {
      const [plain, shared] = [(n) => new Float64Array(n), pool.alloc].map((create) => {
        const arrays = Array.from({ length: 7 }, () => create(601 * 703));
        arrays.forEach((array, k) => array.forEach((_, i) => { array[i] = Math.sin(i * (k + 1)); }));
        rates(arrays.slice(0, 4), arrays.slice(4), [601, 703], [0.1, 0.2]);
        return arrays;
      });
      console.log(pathOf(...shared), plain.every((array, k) => array.every((x, i) => x === shared[k][i])));
      await pool.close();
    });`;
  const bundle = buildSync({
    stdin: { contents: script, resolveDir: folder },
    bundle: true,
    platform: "node",
    outfile: join(folder, "main.cjs"),
  });
  expect([bundle.errors, output(process.execPath, ["main.cjs"], folder)]).toEqual([[], "threads true\n"]);
});

test("any number of arrays that are allocated together run with SIMD", () => {
  const { alloc, allocMany, pathOf } = load(join(folder, "eq.ts"));
  expect(pathOf(...Array.from({ length: 30 }, () => alloc(96 ** 3)))).toBe("simd");
  expect(pathOf(...allocMany(300, 40 ** 3))).toBe("simd");
  expect(pathOf(alloc(10), new Float64Array(10))).toBe("ordinary");
});

test("the constants of the stages make a method of order 4, which is stable up to |λΔt| = 3.1", () => {
  const amplified = (re, im) => {
    let [x, y, dx, dy] = [1, 0, 0, 0];
    for (const [k, a] of module.stageA.entries()) {
      [dx, dy] = [a * dx + re * x - im * y, a * dy + re * y + im * x];
      [x, y] = [x + module.stageB[k] * dx, y + module.stageB[k] * dy];
    }
    return [x, y];
  };
  // Carpenter and Kennedy give the fifth coefficient of the polynomial as 1/200.
  for (const z of [-2, -1, 0.5, 1, 3])
    expect(amplified(z, 0)[0]).toBeCloseTo(1 + z + z ** 2 / 2 + z ** 3 / 6 + z ** 4 / 24 + z ** 5 / 200, 11);
  for (let angle = Math.PI / 2; angle <= Math.PI; angle += 0.01)
    expect(Math.hypot(...amplified(3.1 * Math.cos(angle), 3.1 * Math.sin(angle)))).toBeLessThan(1);
});

test("a bad call throws before anything is written", () => {
  const { shape, dx, inputs } = callOn([9, 10]);
  const out = [0, 1, 2].map(() => new Float64Array(90));
  const calls = [
    [() => module.rates(inputs.slice(1), out, shape, dx), /list of 4 arrays/],
    [() => module.rates(inputs, out.slice(1), shape, dx), /list of 3 arrays/],
    [() => module.rates(inputs, out, [90], dx), /list of 2 sizes/],
    [() => module.rates(inputs, out, shape, 0.1), /list of 2 spacings/],
    [() => module.rates(inputs, out, shape, dx, 0, [1, 2]), /list of 1 numbers/],
    [() => module.rates(inputs, out, [15, 6], dx), /at least 8 points along axis 1/],
    [() => module.rates(inputs, out, [9, 11], dx), /99 points, and an array has 90/],
    [() => module.rates(inputs, out, shape, [0.1, 0]), /dx must be positive/],
    [() => module.rates(inputs, out, shape, dx, Number.NaN), /must be finite/],
    [() => module.rates(inputs, out.with(0, inputs[3]), shape, dx), /overlaps/],
    [() => module.rates(inputs.with(0, new Float32Array(90)), out, shape, dx), TypeError],
    [() => module.stage(inputs, out, out, shape, dx, 0, 0, 1, 1), /overlaps/],
    [() => module.stage(inputs, out, undefined, shape, dx, 0, 0, 1, 1), /list of 3 arrays/],
  ];
  for (const [call, message] of calls) expect(call).toThrow(message);
  expect(out.every((values) => values.every((x) => x === 0))).toBe(true);
});
