import { describe, expect, test } from "vitest";
import { audit, readTable, verify } from "../../generator/index.js";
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
