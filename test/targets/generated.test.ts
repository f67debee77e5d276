import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { advect, energy } from "../../examples/sat-advection/advect.js";
import { noise } from "../support/exact.js";
import { freshPath } from "../support/fresh.js";
import { load, output, ROOT, sbpgen, snapshot, typeCheck } from "../support/workspace.js";

const FOLDER = join(ROOT, "generated");
const { schemes } = JSON.parse(readFileSync(join(ROOT, "sbpgen.config.json"), "utf8"));

test("the committed output is current, imports no package, and compiles strictly", { tags: "slow" }, () => {
  expect(sbpgen(["gen", "--check"])).toMatchObject({ status: 0 });
  for (const content of Object.values(snapshot(FOLDER))) expect(content).not.toMatch(/from "[^.]/);
  expect(typeCheck(FOLDER, ["**/*.ts"])).toMatchObject({ status: 0, stdout: "" });
});

test("the example runs against the built package", () => {
  const lines = output(process.execPath, ["--import", "tsx", "examples/sat-advection/main.ts"]).trim().split("\n");
  expect(Number(lines.at(-1).split(/\s+/).at(-1))).toBeGreaterThan(2.9);
});

// A staggered pair has two grids and other kernels, which test/kinds covers.
const oneGrid = schemes.filter(({ staggered }) => !staggered);
describe.each(oneGrid.map(({ name }) => name))("%s", async (name) => {
  const scheme = load(await freshPath(name));
  const q = Number(/\d+/.exec(name)[0]);
  const tau = q >> 1;
  const r = scheme.minPoints >> 1;
  const isFree = name.endsWith("free");
  const sample = (n, f) => scheme.grid(n, 0, 1).x.map((x) => f(x));
  const spacing = (n) => scheme.grid(n, 0, 1).dx;
  const inner = (u, v, dx) =>
    scheme.integrate(
      u.map((x, j) => x * v[j]),
      dx,
    );

  /** The largest errors of the boundary rows and of the interior. */
  function errors(kernel, n, f, derivative) {
    const out = new Float64Array(n);
    scheme[kernel](sample(n, f), out, spacing(n));
    const error = sample(n, derivative).map((exact, j) => Math.abs(out[j] - exact));
    return [Math.max(...error.subarray(0, r), ...error.subarray(n - r)), Math.max(...error.subarray(r, n - r))];
  }

  test.each(["minus", "plus", "central"])("%s is exact on polynomials up to its orders", (kernel) => {
    for (let degree = 0; degree <= q + 1; degree++) {
      const n = 2 * r + 9;
      const [boundary, inside] = errors(
        kernel,
        n,
        (x) => (x - 0.3) ** degree,
        (x) => (degree === 0 ? 0 : degree * (x - 0.3) ** (degree - 1)),
      );
      if (degree <= tau) expect(boundary).toBeLessThan(1e-13);
      if (degree <= q) expect(inside).toBeLessThan(1e-13);
      if (degree === q + 1 && kernel !== "central" && !isFree) expect(inside).toBeGreaterThan(1e-11);
    }
  });

  // On a free grid, rounding and the time step hide the leading terms. uneven.test.ts measures those modules.
  test.skipIf(isFree).each(["minus", "plus"])(
    "%s has order q inside and τ at the boundary on a smooth function",
    (kernel) => {
      const order = (cells, k, part) => {
        const [coarse, fine] = [cells, 2 * cells].map((c) =>
          errors(
            kernel,
            c + 1,
            (x) => Math.sin(k * x + 0.8),
            (x) => k * Math.cos(k * x + 0.8),
          ),
        );
        return Math.log2(coarse[part] / fine[part]);
      };
      expect(order(100, 25, 1)).toBeCloseTo(q, 0.8);
      expect(order(200, Math.PI, 0)).toBeCloseTo(tau, 0.5);
    },
  );

  test("sums by parts, and integrates polynomials below degree 2τ", () => {
    const n = 2 * r + 7;
    const dx = spacing(n);
    const [u, v, du, dv] = [1, 2, 3, 4].map((seed) => noise(n, 1000 * seed));
    scheme.plus(u, du, dx);
    scheme.minus(v, dv, dx);
    expect(inner(u, dv, dx) + inner(du, v, dx)).toBeCloseTo(u[n - 1] * v[n - 1] - u[0] * v[0], 13);
    for (let k = 0; k < 2 * tau; k++)
      expect(
        scheme.integrate(
          sample(n, (x) => x ** k),
          dx,
        ),
      ).toBeCloseTo(1 / (k + 1), 14);
  });

  test.skipIf(isFree).each([1, -1])("advection at speed %d converges at order τ + 1", { tags: "slow" }, (speed) => {
    const wave = (x, t) => Math.sin(6 * (x - speed * t) + 1);
    const [coarse, fine] = [160, 320].map((cells) => {
      // The largest error over time: at any one time, waves that a central scheme reflects interfere by chance.
      let largest = 0;
      const watch = (u, t) => {
        largest = Math.max(
          largest,
          energy(
            scheme,
            u.map((value, j) => value - wave(j / cells, t)),
          ),
        );
      };
      advect(scheme, {
        speed,
        points: cells + 1,
        until: 1,
        courant: 0.05,
        initial: (x) => wave(x, 0),
        inflow: (t) => wave(speed > 0 ? 0 : 1, t),
        watch,
      });
      return Math.sqrt(largest);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(tau + 0.9);
  });

  test.each([1, -1])("advection at speed %d never gains energy from rough data", (speed) => {
    const rough = noise(41, 77);
    const energies = [energy(scheme, rough)];
    advect(scheme, {
      speed,
      points: 41,
      until: 3,
      courant: 0.25,
      initial: (x) => rough[scheme.grid(41, 0, 1).x.indexOf(x)],
      inflow: () => 0,
      watch: (u) => energies.push(energy(scheme, u)),
    });
    expect(energies.filter((value, k) => value > energies[k - 1])).toEqual([]);
    expect(energies.at(-1)).toBeLessThan(0.9 * energies[0]);
  });
});
