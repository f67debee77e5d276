import fc from "fast-check";
import { expect, test } from "vitest";
import { noise } from "../support/exact.js";
import { freshPath } from "../support/fresh.js";
import { load, output } from "../support/workspace.js";

const MODULE = await freshPath("upwind3");

test("arrays come zeroed and never share memory, in any order of alloc and free", () => {
  const { alloc, free } = load(MODULE);
  const apart = fc.property(fc.array(fc.tuple(fc.nat(300), fc.option(fc.nat())), { maxLength: 60 }), (steps) => {
    const live = [];
    for (const [k, [length, victim]] of steps.entries()) {
      if (victim !== null && victim % 2 === 0 && live.length > 0) free(live.splice(victim % live.length, 1)[0].array);
      const array = alloc(length);
      expect([array.length, array.every((x) => x === 0)]).toEqual([length, true]);
      live.push({ array: array.fill(k + 1), mark: k + 1 });
    }
    for (const { array, mark } of live) {
      expect(array.every((x) => x === mark)).toBe(true);
      free(array);
    }
    const whole = alloc(1_000_000);
    expect(whole.byteOffset).toBe(0);
    free(whole);
  });
  fc.assert(apart, { seed: 1, numRuns: 50 });
});

test("a later array neither detaches an earlier one nor stops kernels between the two", () => {
  const { alloc, minus } = load(MODULE);
  const u = alloc(1000);
  u.set(noise(1000));
  const out = alloc(20_000_000).subarray(0, 1000);
  const wanted = new Float64Array(1000);
  minus(u, out, 1);
  minus(noise(1000), wanted, 1);
  expect(out.buffer).not.toBe(u.buffer);
  expect(out).toEqual(wanted);
});

test("memory that is freed or forgotten comes back", () => {
  const script = `import { alloc, free } from "sbpgen/generated/upwind3";
    const arenas = [];
    Array.from({ length: 64 }).forEach((_, k) => {
      const array = alloc(5e6);
      arenas.push(new WeakRef(array.buffer));
      if (k >= 48) free(array);
    });
    await new Promise((done) => setTimeout(done));
    gc();
    console.log(arenas.filter((arena) => arena.deref()).length);`;
  expect(output(process.execPath, ["--expose-gc", "--input-type=module", "-e", script])).toBe("0\n");
});

test("freeing twice, or freeing a view, throws", () => {
  const { alloc, free } = load(MODULE);
  const array = alloc(10);
  expect(() => free(array.subarray(0))).toThrow(/view/);
  free(array);
  expect(() => free(array)).toThrow(/freed before/);
});

test("where compiling WebAssembly is forbidden, the plain path runs", () => {
  function Module() {
    throw new Error("blocked by the content security policy");
  }
  const { alloc, minus } = load(MODULE, { WebAssembly: { Memory: WebAssembly.Memory, Module } });
  const [u, out] = [alloc(1000), alloc(1000)];
  for (let j = 0; j < 1000; j++) u[j] = 6 * j;
  minus(u, out, 2);
  expect(Math.max(...out.map((x) => Math.abs(x - 3)))).toBeLessThan(1e-11);
});

test("bad arguments throw before anything is written", () => {
  const { alloc, integrate, minus } = load(MODULE);
  const [u, out] = [noise(10), new Float64Array(10)];
  expect(() => minus(u.subarray(7), out.subarray(7), 1)).toThrow(/at least 4 points/);
  expect(() => minus(u, out.subarray(1), 1)).toThrow(/10 points and out has 9/);
  expect(() => minus(u, u, 1)).toThrow(/overlap/);
  expect(() => minus(out.subarray(0, 5), out.subarray(4, 9), 1)).toThrow(/overlap/);
  expect(() => minus([...u], out, 1)).toThrow(TypeError);
  expect(() => minus(u, new Float32Array(10), 1)).toThrow(TypeError);
  for (const dx of [0, -1, Number.NaN, Number.POSITIVE_INFINITY, undefined, "1"]) {
    expect(() => minus(u, out, dx)).toThrow(/dx must be positive/);
    expect(() => integrate(u, dx)).toThrow(/dx must be positive/);
  }
  expect(() => alloc(-1)).toThrow(RangeError);
  expect(out).toEqual(new Float64Array(10));
  expect(() => minus(out.subarray(0, 5), out.subarray(5), 1)).not.toThrow();
});
