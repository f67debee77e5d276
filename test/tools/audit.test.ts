import { describe, expect, test } from "vitest";
import { audit, readTable, verify } from "../../generator/index.js";
import { readNumber } from "../../generator/input/number.js";
import { text } from "../support/exact.js";
import { wholeMatrix } from "../support/formats.js";
import { TABLES, tablesIn } from "../support/tables.js";

describe.skipIf(!TABLES)("the audit of other people's tables", () => {
  const verdict = (kind, wanted) => audit(readTable(tablesIn(kind).find(({ name }) => name === wanted).content));

  test.each(tablesIn("published"))("$name passes with the orders of its name", ({ name, content }) => {
    const q = Number(/-(\d{1,2})(-5)?$/.exec(name)[1]);
    const upwind = /mattsson2017|upwind|duru/.test(name);
    expect(audit(readTable(content))).toMatchObject({
      ok: true,
      interiorOrder: q,
      boundaryOrder: /block|restricted/.test(name) ? q - 1 : q >> 1,
      dissipative: upwind,
      suspects: [],
    });
  });

  describe.each(tablesIn("uneven"))("$name", ({ content }) => {
    const { grid, interiorOrder, boundaryOrder, ...rows } = JSON.parse(content);

    test.each([{ grid }, {}])("is sound, and has a misprint located, with %o", (given) => {
      const file = structuredClone({ ...rows, ...given });
      const judged = () => audit(readTable(JSON.stringify(file)));
      expect(judged()).toMatchObject({ ok: true, interiorOrder, boundaryOrder });
      file.minus[1][2] = String(Number(file.minus[1][2]) + 1e-3);
      expect(judged().suspects.map(({ row, column }) => [row, column])).toEqual([[1, 2]]);
    });
  });

  test("the overwritten norm is found, though the SBP identity holds", () => {
    const { ok, identity, faults, suspects } = verdict("faulty", "sbplib-upwind-3-norm-overwritten");
    expect([ok, identity, faults[0]]).toEqual([
      false,
      true,
      expect.stringMatching(/the norm should have these weights/),
    ]);
    expect(suspects.filter(({ table }) => table === "norm").map(({ expected }) => expected)).toEqual([
      "3/8",
      "7/6",
      "23/24",
    ]);
  });

  test("the misplaced stencil is found", () => {
    const { ok, faults, suspects } = verdict("faulty", "sbplib-central-4-wrong-offsets");
    expect([ok, faults[0]]).toEqual([false, expect.stringMatching(/stencil is shifted/)]);
    expect(suspects.filter(({ table }) => table === "minus").map(({ row, column }) => [row, column])).toEqual([
      [2, 4],
      [3, 4],
      [3, 5],
    ]);
  });

  test("diener2007-8 becomes exact by moving less than 1e-30", () => {
    const { closure, largestChange } = verdict("published", "diener2007-8").repair;
    expect([verify(closure).faults, closure.boundaryOrder, largestChange < 1e-30]).toEqual([[], 4, true]);
  });

  test("Mattsson and Nordström's eighth order passes with a warning", () => {
    expect(verdict("published", "mattsson-nordstrom2004-8").warnings).toEqual([
      expect.stringMatching(/very stiff: 124/),
    ]);
  });
});

describe.skipIf(!TABLES)("other people's tables as bare matrices", () => {
  const judged = (rows, options) => audit(readTable(rows.map((row) => row.join()).join("\n"), options));
  const diagonal = tablesIn("published").filter(({ content }) => !Array.isArray(JSON.parse(content).norm[0]));

  test.each(diagonal)("misprints in the first rows of $name are located without the norm", ({ content }) => {
    const { minus, plus } = JSON.parse(content);
    const options = plus && { partner: plus.map((row) => row.join()).join("\n") };
    expect(judged(minus, options).ok).toBe(true);
    const places = minus
      .flatMap((row, i) => row.map((_, j) => [i, j]))
      .filter((_, k, all) => k % Math.ceil(all.length / 7) === 0);
    const named = places.map(([i, j]) => {
      const wrong = minus.with(i, minus[i].with(j, (readNumber(minus[i][j]).value.valueOf() + 0.0123).toFixed(16)));
      return judged(wrong, options).suspects.map(({ row, column }) => [row, column]);
    });
    expect(named).toEqual(places.map((place) => [place]));
  });

  test.each([
    ["sbplib-upwind-3-norm-overwritten", /norm should have these weights/],
    ["sbplib-central-4-wrong-offsets", /stencil is shifted/],
  ])("the fault of %s is named in its whole matrix", (wanted, cause) => {
    const file = JSON.parse(tablesIn("faulty").find(({ name }) => name === wanted).content);
    expect(judged(text(wholeMatrix(file, "minus", 16))).faults[0]).toMatch(cause);
  });
});
