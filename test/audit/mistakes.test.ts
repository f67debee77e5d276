import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, readTable, toDouble, verify } from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { THIRD_ORDER } from "../support/known.js";

function fileOf(request) {
  const { interior, norm, minus, plus } = JSON.parse(formatClosure(derive(request), "json"));
  return { interior, norm, minus, plus: "central" in request ? undefined : plus };
}
const judged = (file, options) => audit(readTable(JSON.stringify(file)), options);
const mapped = (value, change) =>
  Array.isArray(value) ? value.map((item) => mapped(item, change)) : value && change(F(value));
const everyNumber = (file, change) => ({
  interior: { ...file.interior, coefficients: mapped(file.interior.coefficients, change) },
  ...Object.fromEntries(["norm", "minus", "plus"].map((key) => [key, mapped(file[key], change)])),
});
const rounded = (file, digits) => everyNumber(file, (x) => (x.d === 1n ? text(x) : toDouble(x).toPrecision(digits)));

/** Every place of a file that holds a number, as [table, row, column, list]. */
function placesIn(file) {
  const rows = (table) => (file[table] ?? []).flatMap((row, i) => row.map((_, j) => [table, i, j, row]));
  const norm = Array.isArray(file.norm[0]) ? rows("norm") : file.norm.map((_, i) => ["norm", i, i, file.norm]);
  return [
    ...norm,
    ...rows("minus"),
    ...rows("plus"),
    ...file.interior.coefficients.map((_, k) => ["interior", 0, k, file.interior.coefficients]),
  ];
}

function spoilt(good, mistakes) {
  const file = structuredClone(good);
  const places = placesIn(file);
  const truth = [...new Map(mistakes.map(([index, by]) => [index % places.length, by]))].map(([index, by]) => {
    const [table, row, column, list] = places[index];
    const expected = list[column];
    list[column] = text(F(expected).add(by));
    return { table, row, column, found: list[column], expected };
  });
  return { file, truth };
}

const FILES = [
  { upwind: 2 },
  { upwind: 3 },
  { upwind: 4 },
  { upwind: 7 },
  { central: 2 },
  { central: 4 },
  { central: 6 },
  { central: 4, norm: "full" },
  { upwind: 4, norm: "restricted" },
].map(fileOf);
const mistake = fc.tuple(fc.nat(), fc.constantFrom("1", "-1/7", "1/1000000", "-5/2"));
const inOrder = (suspects) => suspects.map((suspect) => JSON.stringify(suspect)).sort();

test("one wrong entry is named with its right value, wherever it is", () => {
  for (const good of FILES.slice(0, 3)) {
    for (const index of placesIn(good).keys()) {
      const { file, truth } = spoilt(good, [[index, "1/9"]]);
      expect(judged(file)).toMatchObject({ ok: false, suspects: truth });
    }
  }
  const found = fc.property(fc.constantFrom(...FILES), mistake, (good, one) => {
    const { file, truth } = spoilt(good, [one]);
    expect(judged(file)).toMatchObject({ ok: false, suspects: truth });
  });
  fc.assert(found, { seed: 5, numRuns: 120 });
});

test("so are two", { tags: "slow" }, () => {
  const found = fc.property(fc.constantFrom(...FILES), mistake, mistake, (good, one, two) => {
    const { file, truth } = spoilt(good, [one, two]);
    expect(inOrder(judged(file).suspects)).toEqual(inOrder(truth));
  });
  fc.assert(found, { seed: 6, numRuns: 200 });
});

test("where the equations do not determine two, or there are three, none is named", () => {
  // The first-order pair has a free weight, so any two of these three could be the wrong ones.
  const first = {
    interior: { offset: -1, coefficients: ["-1", "1"] },
    norm: ["1"],
    minus: [["0"]],
    plus: [["-2", "3"]],
  };
  expect(judged(first)).toMatchObject({
    ok: false,
    suspects: [],
    faults: expect.arrayContaining([expect.stringMatching(/do not determine/)]),
  });
  const { file } = spoilt(FILES[3], [
    [9, "1/3"],
    [30, "1/5"],
    [70, "1/7"],
  ]);
  expect(judged(file)).toMatchObject({ ok: false, suspects: [], repair: undefined });
  const { repair } = judged(file, { repair: true });
  expect([repair.certain, verify(repair.closure).faults]).toEqual([false, []]);
});

test("a misprinted digit among decimals is found, to their precision", () => {
  const good = rounded(FILES[3], 10);
  const found = fc.property(fc.nat(), (index) => {
    const file = structuredClone(good);
    const places = placesIn(file);
    const [table, row, column, list] = places[index % places.length];
    const right = Number(list[column]);
    list[column] = (right + 3e-6).toFixed(10);
    const { suspects } = judged(file);
    expect(suspects).toMatchObject([{ table, row, column }]);
    expect(Number(suspects[0].expected)).toBeCloseTo(right, 7);
  });
  fc.assert(found, { seed: 7, numRuns: 12 });
});

describe.each([
  ["fractions", (file) => file],
  ["decimals", (file) => rounded(file, 12)],
])("among %s", (_, print) => {
  const good = FILES[2];
  const times = (value, factor) => mapped(value, (x) => text(x.mul(factor)));
  const byRow = (rows) => rows.map((row, i) => times(row, F(good.norm[i])));
  const [first, second] = good.minus[1];
  const mirrored = { offset: -1, coefficients: times(good.interior.coefficients, -1).reverse() };

  test.each([
    [/wrong sign/, { minus: good.minus.with(1, good.minus[1].with(0, times(first, -1))) }],
    [/swapped/, { minus: good.minus.with(1, good.minus[1].with(0, second).with(1, first)) }],
    [/those of Q = H·D and not of D/, { minus: byRow(good.minus), plus: byRow(good.plus) }],
    [/the norm should have these weights/, { minus: byRow(good.minus), plus: byRow(good.plus), norm: ["1"] }],
    [/are exchanged$/, { minus: good.plus, plus: good.minus }],
    [/exchanged, stencil and all/, { minus: good.plus, plus: good.minus, interior: mirrored }],
    [/that of D₊/, { interior: mirrored }],
    [/offset should be -3 and not -2/, { interior: { ...good.interior, offset: -2 } }],
    [/1\/h is forgotten: the rows are 10 times/, { minus: times(good.minus, 10), plus: times(good.plus, 10) }],
    [/1\/h is forgotten: the norm is 1\/20 times/, { norm: times(good.norm, "1/20") }],
    [/H⁻¹/, { norm: mapped(good.norm, (x) => text(x.inverse())) }],
  ])("the slip %s is recognised, and undone", (cause, change) => {
    const { ok, faults, repair } = judged(print({ ...good, ...change }));
    expect([ok, faults[0]]).toEqual([false, expect.stringMatching(cause)]);
    expect(text(repair.closure.plus)).toEqual(good.plus);
  });
});

describe("repair", () => {
  test("gives the report's fractions from 8 digits", () => {
    const { ok, exact, repair } = judged(rounded(FILES[1], 8));
    expect([ok, exact, repair.largestChange < 5e-8]).toEqual([true, false, true]);
    for (const key of ["norm", "minus", "plus"]) expect(text(repair.closure[key])).toEqual(text(THIRD_ORDER[key]));
  });

  test("recovers a short parameter where the entries themselves are too long", () => {
    const request = { upwind: 4, set: { p1: "1013/1217" } };
    expect(text(judged(rounded(fileOf(request), 9)).repair.closure.minus)).toEqual(text(derive(request).minus));
  });

  test.each([
    [{ upwind: 9 }, 8],
    [{ central: 10 }, 16],
    [{ central: 6, norm: "full" }, 12],
    [{ upwind: 4, set: { p1: "19/24" } }, 4],
  ])("of %j from %d digits is exact, near, and as dissipative", (request, digits) => {
    const { ok, repair } = judged(rounded(fileOf(request), digits));
    const { boundaryOrder, dissipative } = derive(request);
    expect([ok, verify(repair.closure).faults]).toEqual([true, []]);
    expect(repair.closure).toMatchObject({ boundaryOrder, dissipative });
    expect(repair.largestChange).toBeLessThan(10 ** (2 - digits));
  });
});

test("the verdict has the truncation coefficients of report 96-05, and warns of a sound but poor table", () => {
  expect(text(judged(FILES[1]).properties.truncation.minus)).toEqual(["1/2", "-5/26"]);
  expect(judged(fileOf({ central: 6, set: { p1: 3 } }))).toMatchObject({
    ok: true,
    warnings: [expect.stringMatching(/very stiff/)],
  });
  expect(judged(fileOf({ upwind: 4, set: { p1: "3/4" } }))).toMatchObject({ ok: true, dissipative: false });
});
