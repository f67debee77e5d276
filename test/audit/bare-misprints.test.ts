import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toDouble } from "../../generator/index.js";
import { asDecimals, closureFile, judgedRows, timesRows, typedRows, withEntry, writtenOut } from "../support/bare.js";
import { F, text } from "../support/exact.js";

const CENTRAL = typedRows(
  "-24/17 59/34 -4/17 -3/34 0 0",
  "-1/2 0 1/2 0 0 0",
  "4/43 -59/86 0 59/86 -4/43 0",
  "3/98 0 -59/98 0 32/49 -4/49",
);
const STENCIL = { offset: -2, coefficients: ["1/12", "-2/3", "0", "2/3", "-1/12"] };
const named = ({ suspects }) => suspects.map(({ row, column, expected }) => `${row} ${column} ${expected}`).sort();

/** The first derivative of a closure file, or its addition under `key`. */
function operatorOf(file, key) {
  if (!key) return { left: file.minus, right: timesRows(file.plus ?? file.minus, -1), interior: file.interior };
  const { rows, rightRows = rows, interior } = file[key];
  return { left: rows, right: rightRows, interior };
}

/** The boundary rows alone, those with two interior rows, or the whole matrix. */
function inForm(operator, form) {
  const r = operator.left.length;
  const span = operator.interior.coefficients.length;
  if (form === "whole") return writtenOut(operator, 2 * r + 2 * span + 1);
  const height = form === "rows" ? r : r + 2;
  return writtenOut({ ...operator, right: [] }, height, height + span);
}

const MISPRINTS = fc.record({
  form: fc.constantFrom("rows", "more rows", "whole"),
  part: fc.constantFrom("rows", "rows", "stencil", "norm"),
  hasNorm: fc.boolean(),
  isRounded: fc.boolean(),
  row: fc.nat(),
  column: fc.nat(),
  error: fc.constantFrom("1", "-1/7", "1/10000"),
});

/** Plants the misprint, and expects the audit to name it and nothing else. */
function expectNamed(file, key, { form, part, hasNorm, isRounded, row, column, error }) {
  const operator = operatorOf(file, key);
  let right;
  const spoilt = (rows) => {
    const i = row % rows.length;
    const j = column % rows[i].length;
    right = rows[i][j];
    return withEntry(rows, i, j, text(F(right).add(F(error))));
  };
  let norm = file.norm.map((weights) => [weights].flat());
  if (part === "norm") norm = spoilt(norm);
  else if (part === "stencil" && form === "whole")
    operator.interior = { ...operator.interior, coefficients: spoilt([operator.interior.coefficients])[0] };
  else operator.left = spoilt(operator.left);
  const typed = (rows) => (isRounded ? asDecimals(rows) : rows);
  const main = typed(inForm(operator, form));
  const { ok, suspects } = judgedRows({ main, norm: hasNorm || part === "norm" ? typed(norm) : undefined });
  expect([ok, suspects.length]).toEqual([false, 1]);
  expect(toDouble(F(suspects[0].expected))).toBeCloseTo(toDouble(F(right)), 8);
}

const check = (request, key, numRuns) => {
  const file = closureFile(request);
  fc.assert(
    fc.property(MISPRINTS, (misprint) => expectNamed(file, key, misprint)),
    { seed: 22, numRuns, endOnFailure: true },
  );
};

describe("one misprint in the rows, the stencil or the norm is named", () => {
  test.each([
    [{ central: 4 }, undefined],
    [{ upwind: 5 }, undefined],
    [{ central: 4, norm: "full" }, undefined],
    [{ central: 4, derivative: 2 }, "second"],
    [{ central: 4, dissipation: 4 }, "dissipation"],
  ])("in %j", (request, key) => check(request, key, 8));

  test.each([
    [{ central: 8 }, undefined],
    [{ upwind: 7 }, undefined],
    [{ central: 6, norm: "restricted" }, undefined],
    [{ central: 6, grid: "0,0.5,1.4" }, undefined],
    [{ central: 8, derivative: 2 }, "second"],
    [{ central: 6, dissipation: 6 }, "dissipation"],
  ])("in %j", { tags: "slow" }, (request, key) => check(request, key, 25));
});

describe("two misprints are named", () => {
  test("in the rows of a second derivative", () => {
    const main = typedRows(
      "2 -5 4 -1",
      "1 -2 1",
      "-4/43 95/43 -110/43 59/43 -4/43",
      "-1/49 0 59/49 -118/49 -64/49 -4/49",
    );
    expect(named(judgedRows({ main }))).toEqual(["2 1 59/43", "3 4 64/49"]);
  });

  test("in one row", () => {
    const main = withEntry(withEntry(CENTRAL, 3, 2, "-95/98"), 3, 4, "23/49");
    expect(named(judgedRows({ main }))).toEqual(["3 2 -59/98", "3 4 32/49"]);
  });

  test("if both ends have them", () => {
    const left = withEntry(withEntry(CENTRAL, 2, 4, "4/43"), 3, 4, "-32/49");
    const main = writtenOut({ left, right: timesRows(left, -1), interior: STENCIL }, 16);
    expect(named(judgedRows({ main }))).toEqual(["12 11 -32/49", "13 11 4/43", "2 4 -4/43", "3 4 32/49"]);
  });

  test("if each stands twice in Q", () => {
    const main = typedRows(
      "-1/2 59/96 -1/12 -1/23",
      "-59/96 0 59/69",
      "1/12 -59/69 0 59/96 -1/12",
      "1/23 0 -59/96 0 2/3 -1/12",
    );
    expect(named(judgedRows({ main }, { weighted: true }))).toEqual([
      "0 3 -1/32",
      "1 2 59/96",
      "2 1 -59/96",
      "3 0 1/32",
    ]);
  });
});

test("noise in the last digits of one entry is not named beside a misprint", () => {
  const main = withEntry(withEntry(asDecimals(CENTRAL, 16), 3, 4, "0.6630612244897959"), 0, 2, "-0.2352941176473588");
  const norm = ["17/48", "59/48", "43/48", "49/48"];
  expect(judgedRows({ main, norm }, { stencil: STENCIL }).suspects).toMatchObject([{ row: 3, column: 4 }]);
});

describe("boundary rows without a stencil", () => {
  test.each([
    { upwind: 3 },
    { upwind: 6 },
    { stencil: { offset: -3, coefficients: "-1/24,7/24,-13/12,5/12,11/24,-1/24" } },
  ])("of %j are sound as D₋, as D₊ and as a pair in either order", (request) => {
    const { minus, plus, interior, interiorOrder } = closureFile(request);
    for (const matrices of [
      { main: minus },
      { main: plus },
      { main: minus, partner: plus },
      { main: plus, partner: minus },
    ]) {
      const { ok, repair, warnings, ...verdict } = judgedRows(matrices, {}, {});
      expect([ok, verdict.interiorOrder]).toEqual([true, interiorOrder]);
      expect([text(repair.closure.minus), text(repair.closure.interior.coefficients)]).toEqual([
        minus,
        interior.coefficients,
      ]);
      expect(warnings.some((warning) => /taken for D₊/.test(warning))).toBe(matrices.main === plus);
    }
  });

  test("name a misprint of D₊ as one, with the stencil of D₋ stated", () => {
    const { minus, plus, interior } = closureFile({ upwind: 5 });
    const { suspects } = judgedRows({ main: withEntry(plus, 1, 2, "3"), partner: minus }, { stencil: interior });
    expect(suspects).toMatchObject([{ table: "plus", row: 1, column: 2, expected: plus[1][2] }]);
  });

  test("are faulty if they do not end in the stated stencil, though every order condition holds", () => {
    const { minus, interior } = closureFile({ upwind: 3 });
    // This adds a second difference beyond the corner, which no row of the implied D₊ sees.
    const main = minus.with(0, ["-1", "1", "0.001000000", "-0.002000000", "0.001000000"]);
    expect(judgedRows({ main }, { stencil: interior }).identity).toBe(false);
  });
});

describe("long fractions", () => {
  const rounded = (x) =>
    F(x)
      .mul(10n ** 18n)
      .round();
  const weights = ["17/48", "59/48", "43/48", "49/48"];
  const main = CENTRAL.map((row, i) =>
    row.map((x) => text(rounded(text(F(x).mul(F(weights[i])))).div(rounded(weights[i])))),
  );
  const saysRounded = ({ warnings }) => warnings.some((warning) => /taken for rounded/.test(warning));

  test("that fail exactly are judged as rounded, with a note", () => {
    const verdict = judgedRows({ main });
    expect([verdict.ok, verdict.exact, verdict.boundaryOrder, saysRounded(verdict)]).toEqual([true, false, 2, true]);
  });

  test("have a misprint named", () => {
    const { suspects } = judgedRows({ main: withEntry(main, 3, 4, main[3][4].replace("6666666", "6666766")) });
    expect(suspects).toMatchObject([{ row: 3, column: 4, expected: expect.stringMatching(/^0\.653061224489/) }]);
  });

  test("that are exact stay so, and an error of 1e-20 in one is named", () => {
    const { minus } = closureFile({ central: 8 });
    expect(judgedRows({ main: minus })).toMatchObject({ ok: true, exact: true });
    const verdict = judgedRows({ main: withEntry(minus, 1, 2, text(F(minus[1][2]).add(F(1).div(10n ** 20n)))) });
    expect([named(verdict), saysRounded(verdict)]).toEqual([[`1 2 ${minus[1][2]}`], false]);
  });
});

test.each([
  ["sound", CENTRAL],
  ["rounded", asDecimals(CENTRAL, 8)],
  ["faulty", withEntry(CENTRAL, 0, 1, "59/43")],
])("a brief verdict on %s rows says the same, without the repair and the measures", (_, main) => {
  const { repair, properties, ...full } = judgedRows({ main }, {}, {});
  expect(repair).toBeDefined();
  expect(judgedRows({ main })).toEqual(full);
});
