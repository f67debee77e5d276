import { expect, test } from "vitest";
import { advect, energy } from "../../examples/sat-advection/advect.js";
import { derive, formatClosure } from "../../generator/index.js";
import { freshPath } from "../support/fresh.js";
import { load } from "../support/workspace.js";

// Stiffness and wave error of Mattsson (2017), Mattsson and Nordström (2004), Diener et al. (2007) and sbplib.
test.each([
  [{ upwind: 5 }, 1.984, 1.25e-3],
  [{ upwind: 6 }, 2.192, 4.829e-4],
  [{ central: 4 }, 1.936, 5.729e-3],
  [{ central: 6 }, 2.108, 1.671e-3],
])("tuned %j has half the published wave error at its stiffness", (request, stiffness, waveError) => {
  const [usual, tuned] = [derive(request), derive({ ...request, tune: true })];
  expect(tuned.waveError).toBeLessThan(waveError / 2);
  expect(tuned.stiffness).toBeLessThan(1.02 * stiffness);
  expect([tuned.norm.length - usual.norm.length, tuned.dissipative, tuned.warnings]).toEqual([
    6,
    usual.dissipative,
    [],
  ]);
});

test("tuning at a given r keeps it, uses the stiffness that it is given, and repeats itself", () => {
  const request = { central: 4, r: 6, tune: true, maxStiffness: 2.4 };
  const tuned = derive(request);
  expect([tuned.norm.length, tuned.stiffness > 2 && tuned.stiffness <= 2.4]).toEqual([6, true]);
  expect(formatClosure(derive(request), "json")).toBe(formatClosure(tuned, "json"));
  expect(derive({ central: 4, r: 6, set: tuned.freeParameters }).minus).toEqual(tuned.minus);
});

test.each([7, 9])(
  "the shipped tuned upwind %d takes 40% off the error of a pulse with waves down to 12 points",
  async (order) => {
    const [usual, tuned] = [await freshPath(`upwind${order}`), await freshPath(`upwind${order}tuned`)].map((path) => {
      const scheme = load(path);
      const pulse = (x, t) => Math.exp(-(((x - t + 0.5) / 0.15) ** 2)) * Math.cos(25 * (x - t));
      let total = 0;
      const watch = (u, t) => {
        total += energy(
          scheme,
          u.map((value, j) => value - pulse(j / 96, t)),
        );
      };
      advect(scheme, {
        speed: 1,
        points: 97,
        until: 2,
        courant: 0.1,
        initial: (x) => pulse(x, 0),
        inflow: (t) => pulse(0, t),
        watch,
      });
      return Math.sqrt(total);
    });
    expect(tuned).toBeLessThan(0.6 * usual);
  },
);

test("a tuned block norm stays of ordinary size", { tags: "slow" }, () => {
  const { norm } = derive({ central: 4, norm: "full", tune: true });
  expect(Math.max(...norm.flat().map((x) => Math.abs(x.valueOf())))).toBeLessThan(10);
});
