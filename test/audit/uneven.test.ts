import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, readTable, toDouble, verify } from "../../generator/index.js";
import { denseOperator, F, text } from "../support/exact.js";

const GRID = ["0", "0.6", "1.55"];
const judged = (file, options) => audit(readTable(JSON.stringify(file)), options);
const rounded = (value) =>
  JSON.parse(JSON.stringify(value), (_, x) =>
    typeof x === "string" && x.includes("/") ? toDouble(F(x)).toPrecision(14) : x,
  );

describe.each([{ central: 6 }, { upwind: 5 }])("%j on an uneven grid", (request) => {
  const closure = derive({ ...request, grid: GRID });
  const exact = JSON.parse(formatClosure(closure, "json"));
  const { interiorOrder, boundaryOrder } = closure;

  describe.each([
    ["fractions", exact],
    ["fractions without the grid", { ...exact, grid: undefined }],
    ["decimals", rounded(exact)],
    ["decimals without the grid", { ...rounded(exact), grid: undefined }],
  ])("in %s", (_, file) => {
    test("is sound, on that grid", () => {
      const verdict = judged(file);
      expect(verdict).toMatchObject({ ok: true, interiorOrder, boundaryOrder });
      expect(verdict.grid.map((x) => F(x).valueOf())).toEqual(GRID.map((x) => expect.closeTo(Number(x), 10)));
    });

    test("has a misprint located and repaired", () => {
      const wrong = structuredClone(file);
      wrong.minus[1][2] = String(Number((F(wrong.minus[1][2]).valueOf() + 0.01).toPrecision(14)));
      const { ok, suspects, repair } = judged(wrong);
      expect([ok, suspects.map(({ row, column }) => [row, column])]).toEqual([false, [[1, 2]]]);
      expect([verify(repair.closure).faults, repair.closure.boundaryOrder]).toEqual([[], boundaryOrder]);
    });
  });

  test("a wrong point is blamed, and not the rows", () => {
    const { ok, faults } = judged({ ...exact, grid: ["0", "0.61", "1.55"] });
    expect([ok, faults[0]]).toEqual([false, expect.stringMatching(/grid/)]);
  });

  test("is sound as a bare matrix", () => {
    const rows = denseOperator(closure, "minus", 30).map((row) => row.map((x) => Number(x.toPrecision(15))).join(","));
    expect(audit(readTable(rows.join("\n")))).toMatchObject({ ok: true, interiorOrder, boundaryOrder });
  });
});

test("a bare second derivative takes its grid as an option", () => {
  const { second } = derive({ central: 4, grid: GRID, derivative: 2 });
  const width = second.rows.length + 4;
  const inner = (i) => [...new Array(i - 2).fill("0"), ...text(second.interior.coefficients)];
  const rows = [...text(second.rows), inner(width - 4), inner(width - 3)];
  const content = rows.map((row) => Array.from({ length: width }, (_, j) => row[j] ?? "0").join(",")).join("\n");
  expect(audit(readTable(content, { grid: GRID.join() }))).toMatchObject({
    ok: true,
    interiorOrder: 4,
    boundaryOrder: 2,
  });
});
