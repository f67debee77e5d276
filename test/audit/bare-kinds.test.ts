import { describe, expect, test } from "vitest";
import { asDecimals, closureFile, judgedRows, timesRows, typedRows, withEntry, writtenOut } from "../support/bare.js";
import { F, text } from "../support/exact.js";

const WEIGHTS = ["17/48", "59/48", "43/48", "49/48"];
const SECOND = typedRows(
  "2 -5 4 -1 0 0",
  "1 -2 1 0 0 0",
  "-4/43 59/43 -110/43 59/43 -4/43 0",
  "-1/49 0 59/49 -118/49 64/49 -4/49",
);
const SECOND_STENCIL = { offset: -2, coefficients: ["-1/12", "4/3", "-5/2", "4/3", "-1/12"] };
const said = ({ warnings }) => warnings.join("\n");

describe("dissipation", () => {
  const squares = typedRows("1 -2 1 0 0 0", "-2 5 -4 1 0 0", "1 -4 6 -4 1 0", "0 1 -4 6 -4 1");
  const rows = squares.map((row, i) => row.map((x) => text(F(x).div(F(WEIGHTS[i])))));
  const interior = { offset: -2, coefficients: ["1", "-4", "6", "-4", "1"] };
  const sound = { ok: true, kind: "dissipation", interiorOrder: 3, boundaryOrder: 1 };

  test.each(["1", "-1", "-3/160"])("is sound times %s, with or without its norm", (factor) => {
    const whole = writtenOut({ left: rows, right: rows, interior }, 14);
    for (const main of [rows, whole].map((matrix) => timesRows(matrix, factor))) {
      expect(judgedRows({ main, norm: WEIGHTS })).toMatchObject(sound);
      expect(judgedRows({ main: asDecimals(main) })).toMatchObject(sound);
      expect(said(judgedRows({ main }))).toContain(WEIGHTS.join(", "));
    }
  });

  test("that is not divided by the norm is faulty in it, and gets a warning without it", () => {
    expect(judgedRows({ main: squares, norm: WEIGHTS }).ok).toBe(false);
    expect(said(judgedRows({ main: squares }))).toMatch(/in no SBP norm/);
  });

  test("is sound as a square corner", () => {
    for (const factor of [1, -1])
      expect(judgedRows({ main: timesRows(rows, factor).map((row) => row.slice(0, 4)) })).toMatchObject(sound);
  });

  test("has its right end judged", () => {
    const main = withEntry(writtenOut({ left: rows, right: rows, interior }, 14), 12, 11, "1");
    expect(judgedRows({ main }).suspects).toMatchObject([{ row: 12, column: 11, expected: "-192/59" }]);
  });

  test("of order 2 is not taken for a second derivative", () => {
    const main = typedRows("-2 2 0 0 0", "1 -2 1 0 0", "0 1 -2 1 0", "0 0 1 -2 1", "0 0 0 2 -2");
    expect(judgedRows({ main })).toMatchObject({ ok: true, kind: "dissipation" });
  });
});

describe("a second derivative", () => {
  test("is sound as a square corner, whose last rows are cut off", () => {
    const main = SECOND.map((row) => row.slice(0, 4));
    const bothCorners = writtenOut({ left: main, right: main, interior: { offset: 0, coefficients: [] } }, 12);
    for (const typed of [main, asDecimals(main), bothCorners])
      expect(judgedRows({ main: typed })).toMatchObject({ ok: true, interiorOrder: 4, boundaryOrder: 2 });
    expect(judgedRows({ main: withEntry(main, 3, 2, "58/49") }).ok).toBe(false);
  });

  test("is faulty on a first weight that S could make up for", () => {
    const { suspects } = judgedRows({ main: SECOND, norm: WEIGHTS.with(0, "17/84") });
    expect(suspects).toMatchObject([{ table: "norm", row: 0, expected: "17/48" }]);
  });

  test("is sound on a block norm", () => {
    const { minus, plus = minus, interior, norm } = closureFile({ central: 4, norm: "full" });
    const d = writtenOut({ left: minus, right: timesRows(plus, -1), interior }, 30).map((row) => row.map(F));
    const product = (i, j) => d[i].reduce((total, x, k) => total.add(x.mul(d[k][j])), F(0));
    const main = d.map((row, i) => row.map((_, j) => text(product(i, j))));
    expect(judgedRows({ main, norm }).ok).toBe(true);
  });
});

describe("a ghost point", () => {
  // The first row is that of SECOND plus 6/17 times the fourth difference on the points −1 to 3.
  const rows = SECOND.with(0, ["10/17", "-49/17", "44/17", "-11/17", "0", "0"]);
  const withColumn = (matrix, weight) => matrix.map((row, i) => [i === 0 ? weight : "0", ...row]);
  const sound = { ok: true, kind: "second", interiorOrder: 4, boundaryOrder: 2 };

  test("may be stated, be the first column, or follow from the row with a warning", () => {
    expect(judgedRows({ main: rows }, { ghost: "6/17" })).toMatchObject(sound);
    expect(judgedRows({ main: withColumn(rows, "6/17") })).toMatchObject(sound);
    expect(judgedRows({ main: asDecimals(rows) })).toMatchObject(sound);
    expect(said(judgedRows({ main: rows }))).toMatch(/ghost point.*weight 6\/17/);
  });

  test("may stand at both ends of a matrix that includes the spacing", () => {
    const whole = timesRows(writtenOut({ left: rows, right: rows, interior: SECOND_STENCIL }, 13), 4);
    const wide = withColumn(whole, "24/17").map((row, i) => [...row, i === 12 ? "24/17" : "0"]);
    for (const main of [whole, wide]) expect(judgedRows({ main }, { spacing: "1/2" })).toMatchObject(sound);
  });

  test("is faulty with a wrong weight", () => {
    expect(judgedRows({ main: rows }, { ghost: "6/71" }).faults[0]).toMatch(/is 6\/71 and should be 6\/17/);
  });

  test("keeps the file's places and numbers for a misprint in its row", () => {
    const wrong = withEntry(rows, 0, 2, "45/17");
    const suspect = { row: 0, found: "45/17", expected: "44/17" };
    expect(judgedRows({ main: wrong }).suspects).toMatchObject([{ ...suspect, column: 2 }]);
    expect(judgedRows({ main: withColumn(wrong, "6/17") }).suspects).toMatchObject([{ ...suspect, column: 3 }]);
  });

  test("explains away no misprint in an ordinary first row, however small", () => {
    for (const column of SECOND[0].keys()) {
      for (const error of ["-1", "-6/17", "1/100000"]) {
        const main = withEntry(SECOND, 0, column, text(F(SECOND[0][column]).add(F(error))));
        expect(judgedRows({ main }).suspects).toMatchObject([{ row: 0, column, expected: SECOND[0][column] }]);
      }
    }
    const rounded = asDecimals(SECOND, 6).with(0, ["2.00006", "-5.00000", "4.00000", "-1.00000"]);
    expect(said(judgedRows({ main: rounded }))).not.toMatch(/ghost/);
  });

  test("goes with no first derivative", () => {
    expect(() => judgedRows({ main: typedRows("-1 1", "-1/2 0 1/2") }, { ghost: 1 })).toThrow(/^ghost: does not go/);
  });
});

describe("a second derivative whose coefficient varies", () => {
  const size = 20;
  const { minus, interior } = closureFile({ central: 4 });
  const d = writtenOut({ left: minus, right: timesRows(minus, -1), interior }, size).map((row) => row.map(F));
  /** The conservative scheme of order 2, with b at the midpoints and S of order 2. */
  function narrow(b) {
    const end = (at) => [at(0.5).mul(-2).add(at(0).mul(3)), at(0.5).mul(2).sub(at(0).mul(4)), at(0)];
    const rows = d.map((row, i) => {
      const band = [
        b(i - 0.5),
        b(i - 0.5)
          .add(b(i + 0.5))
          .neg(),
        b(i + 0.5),
      ];
      if (i === size - 1) return row.map((_, j) => end((x) => b(i - x))[i - j] ?? F(0));
      return row.map((_, j) => (i === 0 ? end(b)[j] : band[j - i + 1]) ?? F(0));
    });
    return text(rows);
  }
  const smooth = (x) =>
    F(x * x)
      .div(50)
      .add(1);
  const rows = narrow(smooth);

  test.each([
    ["smooth", rows],
    ["rounded", asDecimals(rows)],
    ["in two layers", narrow((x) => F(x < 9 ? 1 : 3))],
  ])("is sound if it is %s, and the verdict says what was not checked", (_, main) => {
    expect(judgedRows({ main })).toMatchObject({
      ok: true,
      kind: "second",
      unchecked: expect.stringMatching(/accuracy/),
    });
  });

  test("is sound as D·b·D, and gives back the norm", () => {
    const main = text(
      d.map((row) => row.map((_, j) => row.reduce((total, x, k) => total.add(x.mul(smooth(k)).mul(d[k][j])), F(0)))),
    );
    expect(judgedRows({ main })).toMatchObject({ ok: true, r: 4, unchecked: expect.any(String) });
    expect(judgedRows({ main, norm: WEIGHTS }).ok).toBe(true);
    expect(judgedRows({ main, norm: ["1/2"] }).ok).toBe(false);
  });

  test("has a misprint named", () => {
    const { suspects } = judgedRows({ main: withEntry(rows, 7, 8, "2") });
    expect(suspects).toMatchObject([{ row: 7, column: 8, expected: rows[7][8] }]);
  });

  test("is faulty if the energy can grow, or if an end row has no boundary derivative", () => {
    const negative = narrow((x) => smooth(x).sub(2));
    for (const main of [negative, asDecimals(negative)]) expect(judgedRows({ main }).faults[0]).toMatch(/semidefinite/);
    const flat = rows.with(0, ["-5", "5"]);
    expect(judgedRows({ main: flat }).faults[0]).toMatch(/no boundary derivative/);
  });

  test("must be whole", () => {
    expect(() => judgedRows({ main: rows.slice(0, 8) })).toThrow(/give its whole matrix/);
  });

  test("is not what a constant one with mistakes is taken for", () => {
    const whole = writtenOut({ left: SECOND, right: SECOND, interior: SECOND_STENCIL }, 16);
    // These two mistakes keep the sums of the rows and the symmetry, as a coefficient would.
    const moved = [
      [7, 7, "-3"],
      [8, 8, "-3"],
      [7, 8, "11/6"],
      [8, 7, "11/6"],
    ];
    const spoilt = moved.reduce((matrix, [i, j, value]) => withEntry(matrix, i, j, value), whole);
    for (const main of [withEntry(whole, 0, 1, "-4"), withEntry(whole, 8, 9, "3/4"), spoilt]) {
      const { ok, unchecked } = judgedRows({ main });
      expect([ok, unchecked]).toEqual([false, undefined]);
    }
  });
});

describe.each([
  [2, "ends"],
  [2, "midpoints"],
  [4, "ends"],
])("a staggered pair of order %d with %s", (staggered, centres) => {
  const file = closureFile({ staggered, centres });
  const { coefficients } = file.interior;
  const ends = centres === "ends" ? 1 : 0;
  const nodes = 2 * file.toCentres.length + 7;
  const whole = (left, height, width, offset) =>
    writtenOut({ left, right: timesRows(left, -1), interior: { coefficients, offset } }, height, width);
  const toNodes = whole(file.toNodes, nodes, nodes - 1 + 2 * ends, ends - staggered / 2);
  const toCentres = whole(file.toCentres, nodes - 1 + 2 * ends, nodes, 1 - ends - staggered / 2);
  const sound = { ok: true, kind: "staggered", interiorOrder: staggered, boundaryOrder: file.boundaryOrder };

  test("is sound in either order, whole or as boundary rows, and gives back its norms", () => {
    for (const [main, partner] of [
      [toNodes, toCentres],
      [file.toCentres, file.toNodes],
    ]) {
      const verdict = judgedRows({ main, partner }, {}, {});
      expect(verdict).toMatchObject(sound);
      expect(text(verdict.staggered.closure.nodeNorm)).toEqual(file.nodeNorm);
      expect(judgedRows({ main, partner, norm: file.nodeNorm, partnerNorm: file.centreNorm })).toMatchObject(sound);
    }
    expect(judgedRows({ main: asDecimals(toCentres), partner: asDecimals(toNodes) })).toMatchObject(sound);
  });

  test("is told that its spacing is forgotten", () => {
    const scaled = { main: timesRows(toNodes, 10), partner: timesRows(toCentres, 10) };
    expect(judgedRows(scaled).faults).toEqual([
      expect.stringMatching(/--spacing 1\/10$/),
      expect.stringMatching(/undone/),
    ]);
    expect(judgedRows(scaled, { spacing: "1/10" })).toMatchObject(sound);
  });

  test("has a misprint named at either end, and in a norm", () => {
    for (const [row, column] of [
      [1, 1],
      [nodes - 1, toNodes[0].length - 2],
    ]) {
      const { suspects } = judgedRows({ main: toCentres, partner: withEntry(toNodes, row, column, "7") });
      expect(suspects).toMatchObject([{ table: "toNodes", row, column, expected: toNodes[row][column] }]);
    }
    const { suspects } = judgedRows({ main: toNodes, partner: toCentres, norm: file.nodeNorm.with(1, "7/9") });
    expect(suspects).toMatchObject([{ table: "nodeNorm", column: 1, expected: file.nodeNorm[1] }]);
  });
});

test("one matrix of a staggered pair asks for the other", () => {
  expect(() => judgedRows({ main: closureFile({ staggered: 4 }).toNodes })).toThrow(/give its toCentres as --partner/);
});
