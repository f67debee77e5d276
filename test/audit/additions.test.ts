import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  audit,
  derive,
  formatClosure,
  readClosure,
  readTable,
  sparseMatrix,
  toDouble,
  verify,
} from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { sbpgen, workspace } from "../support/workspace.js";

const fileOf = (request) => JSON.parse(formatClosure(derive(request), "json"));
const judged = (file, options) => audit(readTable(JSON.stringify(file)), options);
const rounded = (value, digits) =>
  JSON.parse(JSON.stringify(value), (_, x) =>
    typeof x === "string" && x.includes("/") ? toDouble(F(x)).toPrecision(digits) : x,
  );

const KINDS = [
  ["second", { central: 4, derivative: 2 }],
  ["second", { central: 8, derivative: 2 }],
  ["second", { upwind: 5, derivative: 2 }],
  ["dissipation", { central: 6, dissipation: 6 }],
];

describe.each(KINDS)("the %s of %j", (key, request) => {
  const good = fileOf(request);
  const { interiorOrder, boundaryOrder } = good[key];

  test.each([15, 9])("is sound in %d digits, and repaired to its orders", (digits) => {
    for (const file of [{ ...good, [key]: rounded(good[key], digits) }, rounded(good, digits)]) {
      const { ok, exact, repair, additions } = judged(file);
      expect([ok, exact, verify(repair.closure).faults]).toEqual([true, false, []]);
      for (const orders of [additions[key], repair.closure[key]])
        expect(orders).toMatchObject({ interiorOrder, boundaryOrder });
      expect(repair.largestChange).toBeLessThan(10 ** (3 - digits));
    }
  });

  /** Every list of numbers, as [field, row, list]. */
  const listsIn = (fields) =>
    Object.entries(fields).flatMap(([field, value]) => {
      if (value.coefficients) return [[field, 0, value.coefficients]];
      if (!Array.isArray(value)) return [];
      return Array.isArray(value[0]) ? value.map((row, i) => [field, i, row]) : [[field, 0, value]];
    });

  test("has a misprint named and repaired, wherever it is", () => {
    const found = fc.property(fc.nat(), fc.nat(), fc.constantFrom("1", "-1/7", "1/100000"), (a, b, by) => {
      const file = structuredClone(good);
      const lists = listsIn(file[key]);
      const [field, row, list] = lists[a % lists.length];
      const column = b % list.length;
      const expected = list[column];
      list[column] = text(F(expected).add(by));
      const { ok, suspects, repair } = judged(file);
      expect([ok, suspects]).toEqual([
        false,
        [{ table: `${key}.${field}`, row, column, found: list[column], expected }],
      ]);
      expect(text(repair.closure[key].rows)).toEqual(good[key].rows);
    });
    fc.assert(found, { seed: 11, numRuns: 20 });
  });

  test("has a misprinted digit found among decimals", () => {
    const file = rounded(good, 12);
    file[key].rows[2][1] = (Number(file[key].rows[2][1]) + 4e-7).toFixed(11);
    expect(judged(file).suspects).toMatchObject([{ table: `${key}.rows`, row: 2, column: 1 }]);
  });
});

const CLASSICAL = fileOf({ central: 4, derivative: 2 });

test("the command names a wrong sign in D₂, and a forgotten h² too", () => {
  const rows = CLASSICAL.second.rows.with(3, CLASSICAL.second.rows[3].with(3, "118/49"));
  const folder = workspace({ "a.json": { ...CLASSICAL, second: { ...CLASSICAL.second, rows } } });
  expect(sbpgen(["audit", "a.json"], folder)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("second.rows[3][3] is 118/49 and should be -118/49"),
  });
  const times = (list) => list.map((x) => text(F(x).mul(100)));
  const { interior } = CLASSICAL.second;
  const second = {
    ...CLASSICAL.second,
    interior: { ...interior, coefficients: times(interior.coefficients) },
    rows: CLASSICAL.second.rows.map(times),
  };
  expect(judged({ ...CLASSICAL, second }).faults[0]).toBe("a power of h is forgotten: D₂ is 100 times too large");
});

test("a wrong weight is blamed once, and not on D₂", () => {
  const { suspects, repair } = judged({ ...CLASSICAL, norm: CLASSICAL.norm.with(2, "41/48") });
  expect([suspects.map(({ table }) => table), text(repair.closure.second.rows)]).toEqual([
    ["norm"],
    CLASSICAL.second.rows,
  ]);
});

test("a weight that the first derivative bears out is not blamed for a row of D₂", () => {
  const rows = CLASSICAL.second.rows.with(
    2,
    CLASSICAL.second.rows[2].map((x) => text(F(x).mul("43/41"))),
  );
  const { ok, suspects } = judged({ ...CLASSICAL, second: { ...CLASSICAL.second, rows } });
  expect([ok, suspects.filter(({ table }) => table === "norm")]).toEqual([false, []]);
});

test("a repair is not certain if the mistakes in D₂ were not found", () => {
  const rows = CLASSICAL.second.rows.map((row, i) => (i < 3 ? row.with(i, text(F(row[i]).add(1, 7 + i))) : row));
  const table = readTable(JSON.stringify({ ...CLASSICAL, second: { ...CLASSICAL.second, rows } }));
  expect(audit(table, { repair: true }).repair.certain).toBe(false);
});

test("coarse decimals do not raise the order of a row", () => {
  const file = fileOf({ central: 8 });
  const coarse = {
    ...file,
    minus: file.minus.map((row) => row.map((x) => toDouble(F(x)).toFixed(3))),
    plus: undefined,
  };
  expect(judged(coarse).rowOrders.minus).toEqual(new Array(8).fill(4));
});

test("a file of version 1 may use a newer key for its own ends", () => {
  const file = { ...CLASSICAL, dissipation: "none", second: { ...CLASSICAL.second, rightRows: "mirrored" } };
  expect(judged(file)).toMatchObject({
    ok: true,
    warnings: [
      expect.stringMatching(/"second.rightRows" is ignored/),
      expect.stringMatching(/"dissipation" is ignored/),
    ],
  });
  expect(() => readClosure(JSON.stringify({ ...file, formatVersion: 2 }))).toThrow(/second.rightRows/);
});

describe("bare rows of a second derivative", () => {
  const ROWS = [
    "2,-5,4,-1",
    "1,-2,1",
    "-4/43,59/43,-110/43,59/43,-4/43",
    "-1/49,0,59/49,-118/49,64/49,-4/49",
    "0,0,-1/12,4/3,-5/2,4/3,-1/12",
    "0,0,0,-1/12,4/3,-5/2,4/3,-1/12",
  ];
  const bare = (lines, options, wanted) => audit(readTable(lines.join("\n"), options), wanted);

  test("are held to the order that is asked for, and to the right end of their norm", () => {
    expect(bare(ROWS, { boundaryOrder: 3 }).faults[0]).toMatch(/boundaryOrder 2, and not the 3/);
    const whole = ["1,-2,1,0,0", "1,-2,1,0,0", "0,1,-2,1,0", "0,0,1,-2,1", "0,0,1,-2,1"];
    expect(["1/2", "9"].map((last) => bare(whole, { norm: `1/2,1,1,1,${last}` }).ok)).toEqual([true, false]);
  });

  test.each([6, 4])("are known for one from %d rows, and give back the norm and S", (count) => {
    const verdict = bare(ROWS.slice(0, count), {}, { repair: true });
    expect(verdict).toMatchObject({ ok: true, kind: "second", interiorOrder: 4, boundaryOrder: 2 });
    const { norm, second } = JSON.parse(formatClosure(verdict.repair.closure, "json"));
    expect([norm, second.boundaryDerivative]).toEqual([
      ["17/48", "59/48", "43/48", "49/48"],
      ["-11/6", "3", "-3/2", "1/3"],
    ]);
  });

  test.each([
    [0, "-5", "-6", 1],
    [2, "-4/43", "4/43", 0],
    [3, "64/49", "46/49", 4],
  ])("have a misprint in row %d named", (row, expected, found, column) => {
    const { ok, suspects } = bare(ROWS.with(row, ROWS[row].replace(expected, found)));
    expect([ok, suspects]).toEqual([false, [{ table: "second.rows", row, column, found, expected }]]);
  });

  test.each([
    [{ central: 6 }, 6, 3],
    [{ central: 8 }, 8, 4],
    [{ upwind: 4 }, 4, 1],
  ])("of %j are sound as a whole matrix in doubles", (request, interiorOrder, boundaryOrder) => {
    const { rowStart, columns, values } = sparseMatrix(derive({ ...request, derivative: 2 }), {
      points: 31,
      operator: "second",
      spacing: "1/30",
    });
    const lines = Array.from({ length: 31 }, (_, i) => {
      const row = new Array(31).fill(0);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[columns[k]] = values[k];
      return row.join(",");
    });
    expect(bare(lines, { spacing: "1/30" })).toMatchObject({ ok: true, kind: "second", interiorOrder, boundaryOrder });
  });

  test("are faulty if they meet every equation and let the energy grow", () => {
    const { norm, second } = fileOf({ central: 6, derivative: 2 });
    const delta = [1, -5, 10, -10, 5, -1];
    const lines = second.rows.map((row, i) =>
      row.map((x, j) => text(F(x).add(F(delta[i] * (delta[j] ?? 0)).div(F(norm[i]))))).join(","),
    );
    expect(bare(lines).faults).toEqual(["M = B·S − H·D₂ is not positive semidefinite"]);
  });

  test("are faulty on a norm that is not positive", () => {
    expect(bare(ROWS, { norm: "-17/48,59/48,43/48,49/48" }).faults).toContain("the norm is not positive definite");
  });

  test("get no repair on a norm that no central closure has", () => {
    const { second } = fileOf({ upwind: 4, derivative: 2 });
    const inner = (k) => [
      ...new Array(second.rows.length + second.interior.offset + k).fill(0),
      ...second.interior.coefficients,
    ];
    const { ok, repair, warnings } = bare([...second.rows, inner(0), inner(1)].map(String), {}, { repair: true });
    expect([ok, repair, warnings.at(-1)]).toEqual([true, undefined, expect.stringMatching(/no standard central one/)]);
  });

  test("take no partner", () => {
    expect(() => bare(ROWS, { weighted: true })).toThrow(/weighted: goes only with a first derivative/);
  });
});
