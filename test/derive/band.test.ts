import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { derive, formatClosure, InputError, NoResultError, readClosure } from "../../generator/index.js";
import { text } from "../support/exact.js";
import { BOGEY_BAILLY, TAM } from "../support/stencils.js";
import { errorOf, meanError, stiffnessOf } from "../support/waves.js";
import { ROOT } from "../support/workspace.js";

const FREE = { grid: "free", resolution: [6, 24] };

// Stiffness, and mean errors on 81, 49 and 201 points, of Mattsson's operators: central (2018) and upwind (2026).
const RECORDS = [
  ["central", 6, 4.876, [5.34e-3, 3.63e-3, 1.21e-2]],
  ["central", 8, 5.892, [3.78e-4, 2.72e-4, 8.06e-4]],
  ["central", 10, 6.337, [4.87e-5, 4.11e-5, 7.35e-5]],
  ["central", 12, 6.416, [1.47e-5, 1.54e-5, 1.52e-5]],
  ["upwind", 7, 4.561, [1.46e-3, 1.06e-3, 3.11e-3]],
  ["upwind", 9, 4.791, [2.23e-4, 2.3e-4, 3.0e-4]],
];

describe.each(RECORDS)("%s %d on a free grid", (kind, order, stiffness, errors) => {
  const pinned = readFileSync(join(ROOT, `examples/closures/${kind}${order}free.json`), "utf8");

  function expectToBeatTheRecord(closure) {
    expect(stiffnessOf(closure)).toBeLessThan(stiffness);
    expect(meanError(closure)).toBeLessThan((kind === "central" ? 0.6 : 0.8) * errors[0]);
    expect(meanError(closure, 49)).toBeLessThan(errors[1]);
    expect(meanError(closure, 201)).toBeLessThan(errors[2]);
  }

  test("beats the record as it is shipped", () => expectToBeatTheRecord(readClosure(pinned)));

  test("is derived again, byte for byte", { tags: "slow" }, () => {
    expect(formatClosure(derive({ [kind]: order, ...FREE }), "json")).toBe(pinned);
  });

  test("beats the record within the record's stiffness", { tags: "slow" }, () => {
    const closure = derive({ [kind]: order, ...FREE, maxStiffness: stiffness });
    expect(closure).toMatchObject({ interiorOrder: order, boundaryOrder: order >> 1, dissipative: kind === "upwind" });
    expectToBeatTheRecord(closure);
  });
});

test.each(RECORDS.slice(0, 2))(
  "%s %d reaches the record's error with 0.8 of its stiffness",
  { tags: "slow" },
  (_, central, stiffness, [error]) => {
    const closure = derive({ central, ...FREE, maxStiffness: 0.8 * stiffness });
    expect([stiffnessOf(closure) <= 0.8 * stiffness, meanError(closure) < error]).toEqual([true, true]);
  },
);

describe.each([
  ["Bogey and Bailly", BOGEY_BAILLY],
  ["Tam", TAM],
])("the stencil of %s", (_, stencil) => {
  test.each([
    ["uniform", 2.6, 0.025],
    ["free", 5, 0.003],
  ])("on a %s grid at stiffness %d has an error below %d", { tags: "slow" }, (grid, maxStiffness, error) => {
    const closure = derive({ stencil, resolution: "5..12", grid, maxStiffness });
    expect(stiffnessOf(closure)).toBeLessThanOrEqual(maxStiffness);
    expect(meanError(closure, 81, [5, 6, 8, 10, 12])).toBeLessThan(error);
  });

  test("is told that the usual closure wastes it", () => {
    expect(derive({ stencil }).warnings.at(-1)).toMatch(
      /closure limits the accuracy.* --resolution 5\.\.12 .*--grid free/,
    );
  });
});

test("central 8 on a uniform grid has 0.6 of the error of Diener et al. (2007)", { tags: "slow" }, () => {
  const closure = derive({ central: 8, resolution: "6..24", maxStiffness: 2.422 });
  expect([closure.grid, stiffnessOf(closure) <= 2.422, meanError(closure) < 0.6 * 0.0275]).toEqual([
    undefined,
    true,
    true,
  ]);
});

describe("a small search", () => {
  const request = { upwind: 5, ...FREE, r: 6 };
  const steps = [];
  const closure = derive(request, { onProgress: (line) => steps.push(line) });

  test("places short decimals, damps, and says how far it is", () => {
    expect(closure.grid.filter((x) => x.mul(100).d !== 1n)).toEqual([]);
    expect([closure.dissipative, closure.warnings]).toEqual([true, []]);
    expect(steps).toContainEqual(expect.stringMatching(/placing the points .* step 2/));
    expect(meanError(closure)).toBeLessThan(0.7 * meanError(derive({ upwind: 5 })));
  });

  test("reports the errors and the stiffness that their definitions give", () => {
    for (const { pointsPerWavelength, closure: error } of closure.waveErrors)
      expect(error / errorOf(closure, pointsPerWavelength)).toBeCloseTo(1, 6);
    expect(closure.stiffness).toBeCloseTo(stiffnessOf(closure), 3);
  });

  test("keeps a grid that is given, and every weight", () => {
    const given = derive({ upwind: 4, grid: ["0", "1/2", "1.4"], resolution: "6..24", maxStiffness: 4 });
    expect([text(given.grid), given.warnings.join()]).toEqual([
      ["0", "1/2", "7/5"],
      expect.not.stringMatching(/weight/),
    ]);
    expect(stiffnessOf(given)).toBeLessThanOrEqual(4);
  });

  test("says which band it took if none was named", () => {
    expect(derive({ central: 2, grid: "free" }).warnings).toEqual([expect.stringMatching(/chosen for 6 to 24/)]);
  });
});

describe("more rows never give a worse closure", () => {
  const mean = (request) => meanError(derive(request), 81, [12, 16, 24, 32, 48]);

  test.each([
    [{ upwind: 5 }, [4, 5, 8, 16]],
    [{ central: 4 }, [4, 6, 12]],
    [{ central: 6 }, [6, 9, 14]],
    [{ upwind: 3, tune: true }, [2, 4, 9]],
  ])("%j", { tags: "slow" }, (request, widths) => {
    const errors = widths.map((r) => mean({ ...request, r }));
    expect(errors.filter((error, k) => error > (1 + 1e-6) * errors[k - 1])).toEqual([]);
  });

  test("the rows that add nothing are pointed out", () => {
    const { norm, warnings } = derive({ upwind: 5, r: 16 });
    expect([norm.length, warnings]).toEqual([16, [expect.stringMatching(/more rows than 4 would only add error/)]]);
  });
});

test("the stencil's own error is that of its modified wavenumber", () => {
  // For central 2, sin κ = θ, and the phase drifts by (κ − θ)·j.
  const { pointsPerWavelength, stencil } = derive({ central: 2 }).waveErrors.at(-1);
  const theta = (2 * Math.PI) / pointsPerWavelength;
  const misses = Array.from({ length: 81 }, (_, j) => 2 * Math.sin(((Math.asin(theta) - theta) * j) / 2));
  expect(stencil).toBeCloseTo(Math.hypot(...misses) / 9, 8);
});

test("a standard stencil gets advice and no warning, with a lower boundary order where that helps", () => {
  const { advice, warnings } = derive({ central: 12 });
  expect([advice, warnings]).toEqual([expect.stringMatching(/--resolution \d+\.\.24 --boundary-order 2/), []]);
  expect(derive({ central: 2 }).advice).toBeUndefined();
});

test.each([
  [{ resolution: "24..6" }, InputError, /must run upwards, like 6\.\.24/],
  [{ resolution: "2..6" }, InputError, /more than 2 points/],
  [{ resolution: "6" }, InputError, /like 6\.\.24/],
  [{ resolution: [6, 2000] }, InputError, /limit of 1000/],
  [{ resolution: "6..24", norm: "full" }, InputError, /needs a diagonal norm/],
  [{ resolution: "6..24", set: { p1: "1" } }, InputError, /chooses every parameter/],
  [{ grid: "fre" }, InputError, /uniform, free or the first points/],
  [{ grid: "0.5,0.9" }, InputError, /start at 0 and rise/],
  [{ grid: "0,0.9,0.5" }, InputError, /start at 0 and rise/],
  [{ grid: Array.from({ length: 40 }, (_, j) => j / 2) }, InputError, /39 uneven cells are past the limit of 32/],
  [{ grid: "0,0.5,1.4,2.35", r: 4 }, InputError, /must not reach into the uneven cells; this grid needs r ≥ 5/],
  [{ ...FREE, r: 3 }, InputError, /needs r ≥ 4/],
  [{ ...FREE, central: undefined, upwind: 40 }, NoResultError, /past the limit of 300/],
  [{ ...FREE, maxStiffness: 1.38 }, NoResultError, /stiffness/],
])("%j is refused", (request, kind, message) => {
  const attempt = () => derive({ central: 4, ...request });
  expect(attempt).toThrow(kind);
  expect(attempt).toThrow(message);
});

test("an optimised stencil on a free grid keeps its shortest waves by default", { tags: "slow" }, () => {
  // Bogey and Bailly (2004), 11 points.
  const half = ["0.872756993962", "-0.286511173973", "0.090320001280", "-0.020779405824", "0.002484594688"];
  const stencil = [...half.map((c) => (c[0] === "-" ? c.slice(1) : `-${c}`)).reverse(), "0", ...half];
  const [shortest] = derive({ stencil, offset: -5, resolution: "5..12", grid: "free" }).waveErrors;
  expect(shortest.closure).toBeLessThan(3 * shortest.stencil);
});
