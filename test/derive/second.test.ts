import { join } from "node:path";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { derive, formatClosure, generate, readClosure, sparseMatrix, verify } from "../../generator/index.js";
import { F, noise, rows, text, vector } from "../support/exact.js";
import { freshPath } from "../support/fresh.js";
import { load, workspaceOf } from "../support/workspace.js";

test("order 4 is the operator of Mattsson and Nordström (2004)", () => {
  const { second } = derive({ central: 4, derivative: 2 });
  const known = rows("2 -5 4 -1", "1 -2 1", "-4/43 59/43 -110/43 59/43 -4/43", "-1/49 0 59/49 -118/49 64/49 -4/49");
  expect(text(second.rows)).toEqual(text(known));
  expect(text(second.boundaryDerivative)).toEqual(text(vector("-11/6 3 -3/2 1/3")));
});

test("a second derivative survives its file, and a fault in it is found", () => {
  const closure = readClosure(formatClosure(derive({ central: 6, derivative: 2 }), "json"));
  expect(verify(closure)).toMatchObject({
    faults: [],
    second: { boundaryOrder: 3, semidefinite: { holds: true, sizes: "every" } },
  });
  const { rows: good } = closure.second;
  const faultsWith = (changed) => verify({ ...closure, second: { ...closure.second, rows: changed } }).faults;
  expect(faultsWith(good.with(2, good[2].with(1, F(1))))).toContain("M = B·S − H·D₂ is not symmetric");
  // A multiple of ΔᵀΔ keeps the symmetry and the order.
  const delta = vector("1 -5 10 -10 5 -1");
  const lowered = good.map((row, i) => row.map((x, j) => x.add(delta[i].mul(delta[j] ?? 0).div(closure.norm[i][i]))));
  expect(faultsWith(lowered)).toEqual(["M = B·S − H·D₂ is not positive semidefinite"]);
});

describe.each([2, 4, 6, 8, 10])("the kernels of order %d", async (order) => {
  const scheme = load(await freshPath(`central${order}`));

  test("sum by parts to a symmetric, semidefinite form", () => {
    const n = scheme.minPoints + 5;
    const form = (u, v) => {
      const out = new Float64Array(n);
      scheme.second(v, out, 0.5);
      return (
        u[n - 1] * scheme.rightDerivative(v, 0.5) -
        u[0] * scheme.leftDerivative(v, 0.5) -
        scheme.integrate(
          u.map((x, j) => x * out[j]),
          0.5,
        )
      );
    };
    const [u, v] = [noise(n, 500), noise(n, 900)];
    expect(form(u, v)).toBeCloseTo(form(v, u), 11);
    expect(form(u, u)).toBeGreaterThan(0);
  });

  /** The largest error over time of u_t = u_xx or u_tt = u_xx, with the slopes at both ends imposed by penalties. */
  function error(equation, cells) {
    const [n, dx, k] = [cells + 1, 1 / cells, 9];
    const heat = equation === "heat";
    const exact = (x, t, d = 0) =>
      (heat ? Math.exp(-k * k * t) : 1) * k ** d * Math.sin(k * (x - (heat ? 0 : t)) + 1 + (d * Math.PI) / 2);
    const rate = (y, t) => {
      const [u, out] = [y.subarray(0, n), new Float64Array(2 * n)];
      const curvature = heat ? out.subarray(0, n) : out.subarray(n);
      scheme.second(u, curvature, dx);
      curvature[0] += (scheme.leftDerivative(u, dx) - exact(0, t, 1)) / (scheme.boundaryWeight * dx);
      curvature[cells] -= (scheme.rightDerivative(u, dx) - exact(1, t, 1)) / (scheme.boundaryWeight * dx);
      if (!heat) out.set(y.subarray(n));
      return out;
    };
    let y = Float64Array.from({ length: 2 * n }, (_, j) => (j < n ? exact(j * dx, 0) : -exact((j - n) * dx, 0, 1)));
    const dt = heat ? 0.1 * dx * dx : 0.05 * dx;
    let largest = 0;
    for (let t = 0; t < (heat ? 0.01 : 0.5); t += dt) {
      const stages = [];
      for (const c of [0, 0.5, 0.5, 1])
        stages.push(
          rate(
            y.map((value, j) => value + c * dt * (stages.at(-1)?.[j] ?? 0)),
            t + c * dt,
          ),
        );
      y = y.map((value, j) => value + (dt / 6) * (stages[0][j] + 2 * stages[1][j] + 2 * stages[2][j] + stages[3][j]));
      largest = Math.max(
        largest,
        scheme.integrate(
          y.subarray(0, n).map((value, j) => (value - exact(j * dx, t + dt)) ** 2),
          dx,
        ),
      );
    }
    return Math.sqrt(largest);
  }

  // A second derivative gains two orders on the error of its boundary rows.
  test.each(["heat", "wave"])("solve the %s equation at order min(q, τ + 2)", (equation) => {
    const observed = Math.log2(error(equation, 60) / error(equation, 120));
    expect(observed).toBeGreaterThan(Math.min(order, order / 2 + 2) - 0.1);
  });
});

test.each(["-1/4,0,0,0,1/4", "-0.02651995,0.18941314,-0.79926643,0,0.79926643,-0.18941314,0.02651995"])(
  "the wide stencil %s is refused, since its norm does not fit",
  (stencil) => {
    expect(() => derive({ stencil, derivative: 2 })).toThrow(/needs a standard central stencil/);
  },
);

test.each([{ upwind: 2 }, { upwind: 3 }, { upwind: 7 }, { upwind: 4, norm: "full" }])(
  "that of the pair %j is D₊ after D₋, with S = D₋",
  async (request) => {
    expect(derive({ ...request, derivative: 2 }).second.semidefiniteOn).toBe("every");
    const { files } = await generate({ schemes: [{ name: "a", ...request, derivative: 2 }] });
    expect(JSON.parse(files.find(({ path }) => path === "a.json").content).formatVersion).toBe(2);
    const scheme = load(join(workspaceOf(files), "a.ts"));
    for (const n of [scheme.minPoints, 61]) {
      const [u, slope, wanted, found] = [0, 1, 2, 3].map(() => noise(n, 4242));
      scheme.minus(u, slope, 0.5);
      scheme.plus(slope, wanted, 0.5);
      scheme.second(u, found, 0.5);
      const close = (values) => [...values].map((x) => expect.closeTo(x, 11));
      expect([...found, scheme.leftDerivative(u, 0.5), scheme.rightDerivative(u, 0.5)]).toEqual(
        close([...wanted, slope[0], slope[n - 1]]),
      );
    }
  },
);

/** The largest error in u″ = f with u given at both ends, on 81 points, for 24 points per wavelength. */
function poissonError(closure) {
  const n = 81;
  const first = (closure.grid ?? [0]).map(Number);
  const fromEnd = (j) => first[j] ?? first.at(-1) + j - first.length + 1;
  const x = Array.from({ length: n }, (_, j) => (j <= 40 ? fromEnd(j) : 2 * fromEnd(40) - fromEnd(80 - j)));
  const wave = (2 * Math.PI) / (24 * (x[80] / 80));
  const { rowStart, columns, values } = sparseMatrix(closure, { operator: "second", points: n });
  const a = Matrix.zeros(n, n).set(0, 0, 1).set(80, 80, 1);
  for (let i = 1; i < 80; i++) for (let at = rowStart[i]; at < rowStart[i + 1]; at++) a.set(i, columns[at], values[at]);
  const u = x.map((at) => Math.sin(wave * at + 1));
  const found = solve(a, Matrix.columnVector(u.map((value, j) => (j % 80 === 0 ? value : -wave * wave * value))));
  return Math.max(...u.map((value, j) => Math.abs(found.get(j, 0) - value)));
}

test("further rows leave D₂ as accurate as it was", () => {
  const errors = [4, 24].map((r) => poissonError(derive({ central: 4, r, derivative: 2 })));
  expect(errors[1]).toBeCloseTo(errors[0], 12);
});

test("on a free grid D₂ has less error than the usual one", { tags: "slow" }, () => {
  const [usual, free] = ["uniform", "free"].map((grid) => poissonError(derive({ central: 6, grid, derivative: 2 })));
  expect(free).toBeLessThan(usual / 2);
});
