// D₂(b) as an array of three indices or a list of terms, and the location of its misprints in all its forms.
import { describe, expect, test } from "vitest";
import { auditBilinear } from "../../generator/audit/bilinear/judge.js";
import { audit, auditDriver, readTable } from "../../generator/index.js";
import { readNumber } from "../../generator/input/number.js";
import { firstRows, indicesOf, linesOf, seeded, termsOf, variableFile, WRITINGS } from "../support/bilinear.js";
import { F } from "../support/exact.js";
import { misprintInFile, misprintInTerms } from "../support/misprints.js";
import { sbpgen, workspace } from "../support/workspace.js";

const FOURTH = variableFile({ central: 4 });
const ROWS = 6;
const N = 20;
const judged = (terms, options, write?) => audit(readTable(linesOf(terms, write), options));
const whole = (matrix = "D") => termsOf(FOURTH, N, matrix);
const mapped = (terms, change) => new Map([...terms].map(([place, x]) => [place, change(x, ...indicesOf(place))]));
const added = (terms, changes) => {
  const result = new Map(terms);
  for (const [place, x] of Object.entries(changes)) result.set(place, F(x).add(terms.get(place) ?? 0));
  return result;
};
const only = (terms, isKept) => new Map([...terms].filter(([place]) => isKept(...indicesOf(place))));

/** The terms x·vvᵀ in block k, for a fourth difference v, which no row's accuracy notices. */
const fourthDifference = (k, x, start = 1) =>
  Object.fromEntries(
    [1, -4, 6, -4, 1].flatMap((a, i, v) => v.map((b, j) => [`${i + start} ${j + start} ${k}`, x * a * b])),
  );

/** The suspects must be the places at which the terms differ from the right ones, each with its right value. */
function expectNamed(terms, right, options?) {
  const { ok, suspects } = judged(terms, options);
  const places = [...new Set([...right.keys(), ...terms.keys()])];
  const wrong = places.filter((place) => !(terms.get(place) ?? F(0)).equals(right.get(place) ?? 0));
  expect(ok).toBe(false);
  expect(suspects.map(({ indices, expected }) => `${indices.map((m) => m - 1).join(" ")} ${expected}`).sort()).toEqual(
    wrong.map((place) => `${place} ${(right.get(place) ?? F(0)).toFraction()}`).sort(),
  );
}

describe("sound arrays", () => {
  test.each([
    ["D", "D₂(b)", [0, 1, 2], "row, column, coefficient"],
    ["D", "D₂(b)", [2, 1, 0], "coefficient, column, row"],
    ["D", "D₂(b)", [1, 0, 2], "column, row, coefficient"],
    ["HD", "H·D₂(b)", [0, 2, 1], "row, coefficient, column"],
    ["HD", "H·D₂(b)", [1, 2, 0], "column, coefficient, row"],
    ["M", "M(b)", [2, 0, 1], "coefficient, row, column"],
  ])("%s as %s in the order %j", (matrix, name, order, words) => {
    const sound = { ok: true, operatorKind: "variable", r: 4, interiorOrder: 4, boundaryOrder: 2 };
    const all = audit(readTable(linesOf(whole(matrix), WRITINGS.fractions, order)));
    expect(all).toMatchObject({ ...sound, exact: true, mirrored: true });
    expect(all.warnings[0]).toBe(`it is read as ${name}, with the indices ${words}`);
    expect(all.warnings.some((warning) => warning.includes("S is not judged"))).toBe(matrix === "M");
    const rows = audit(readTable(linesOf(firstRows(whole(matrix), ROWS), WRITINGS.decimals, order)));
    expect(rows).toMatchObject({ ...sound, exact: false, mirrored: undefined });
    expect(rows.warnings.join()).toMatch(/your own is not judged.*no right end/);
  });

  test("a corner is judged without the rows that it cuts short, and empty rows are a missing interior", () => {
    const corner = judged(only(whole(), (...place) => Math.max(...place) < 10));
    expect(corner.ok).toBe(true);
    expect(corner.warnings).toContain("its last 2 rows go on beyond the array, and are not judged");
    expect(judged(only(whole(), (i) => i < ROWS || i >= N - ROWS))).toMatchObject({ ok: true, mirrored: true });
  });

  test("the spacing and uneven points are asked for, and then used", () => {
    const scaled = mapped(whole(), (x) => x.mul(100));
    expect(() => judged(scaled)).toThrow(/give 100 times the second derivative.*--spacing/);
    expect(judged(scaled, { spacing: "0.1" }).ok).toBe(true);
    const file = variableFile({ central: 4, grid: "0,0.7,1.8" });
    const uneven = termsOf(file, 30);
    expect(() => judged(uneven, {}, WRITINGS.doubles)).toThrow(/give them with --grid/);
    expect(judged(uneven, { grid: "0,7/10,9/5" }, WRITINGS.doubles)).toMatchObject({ ok: true, boundaryOrder: 2 });
  });
});

describe("what cannot be judged is refused", () => {
  const interior = only(termsOf(FOURTH, 3 * N), (i) => i >= N && i < 2 * N);
  const periodic = new Map(
    [...interior].map(([place, x]) => [
      indicesOf(place)
        .map((m) => m % N)
        .join(" "),
      x,
    ]),
  );
  const lines = linesOf(whole());
  test.each([
    [linesOf(firstRows(added(whole("M"), fourthDifference(5, 1, 4)), ROWS)), /no interior stencil can follow them/],
    [linesOf(firstRows(whole(), 2)), /do not lead from a boundary to an interior/],
    [linesOf(termsOf(FOURTH, 12)), /shows no interior/],
    [linesOf(periodic), /periodic/],
    [linesOf(mapped(whole(), (x) => x.abs())), /this is no D₂\(b\)/],
    [linesOf(added(firstRows(whole(), ROWS), { "5 6 30": 1, "5 5 30": -1 })), /reaches 25 points, past the limit/],
    [`${lines}1 1 1 2\n`, /the entry \(1, 1, 1\) is given twice/],
    [`${lines}1 1 2\n`, /needs three indices and a number/],
    [`${lines}1 9 9 NaN\n`, /line \d+: "NaN" is not a number/],
    [`${lines}1 1 999 1\n`, /past the limit of 200/],
  ])("%#", (text, message) => {
    expect(() => audit(readTable(text))).toThrow(message);
  });

  test("options that mean nothing for it", () => {
    expect(() => judged(whole(), { transposed: true })).toThrow(/transposed: does not go with/);
    expect(() => judged(whole(), { norm: "1,1\n1,2" })).toThrow(/diagonal norm/);
  });
});

describe("the misprints of public libraries", () => {
  test("terms that have lost their factor b", () => {
    const isLost = (i, j, k) => k === 3 && j < 2 && i >= 3;
    const terms = only(whole(), (...place) => !isLost(...place));
    expectNamed(terms, whole());
    const { faults } = audit(readTable(`${linesOf(terms)}4 1 none 0.5\n5 2 none 0.5\n`));
    expect(faults[0]).toBe("a factor b is missing: for b = 0 the result is not 0 in rows 4 and 5");
  });

  test("the terms of one entry in the wrong order, at both ends", () => {
    const right = whole();
    const terms = new Map(right);
    for (const at of [(m) => m, (m) => N - 1 - m])
      for (const k of [2, 3, 4, 5]) terms.set([4, 3, k].map(at).join(" "), right.get(`4 3 ${2 + ((k - 1) % 4)}`));
    expectNamed(terms, right);
  });

  test("a band that is too narrow for the boundary rows", () => {
    expectNamed(
      only(whole(), (i, j) => Math.abs(i - j) <= 3),
      whole(),
    );
  });
});

describe("other faults", () => {
  const square = (k, i, j, x) => ({
    [`${i} ${i} ${k}`]: x,
    [`${j} ${j} ${k}`]: x,
    [`${i} ${j} ${k}`]: -x,
    [`${j} ${i} ${k}`]: -x,
  });

  test("a wrong pair from which the diagonal was worked out is named", () => {
    expectNamed(added(whole("M"), square(2, 1, 3, 0.125)), whole("M"));
  });

  test("what the laws do not determine is traced to rows and a coefficient", () => {
    const changes = { "1 2 3": 1, "2 1 3": 1, "3 4 3": 2, "4 3 3": 2, "1 1 3": 4, "2 4 3": 7, "4 2 3": 7, "5 5 3": 1 };
    const { suspects, faults } = judged(added(whole("M"), mappedValues(changes)));
    expect(suspects).toEqual([]);
    expect(faults).toContain("look at the terms of b(4) in rows 2, 3, 4, 5 and 6");

    const file = structuredClone(FOURTH);
    for (const [place, x] of Object.entries(mappedValues(changes))) {
      const [i, j, k] = indicesOf(place);
      file.variable.boundary[k][i][j] = x.add(file.variable.boundary[k][i][j] ?? 0).toFraction();
    }
    const verdict = audit(readTable(JSON.stringify(file)));
    expect(verdict.suspects).toEqual([]);
    expect(verdict.faults[1]).toBe("look at the terms of b(3) in rows 1, 2, 3, 4 and 5");
  });
  const mappedValues = (changes) =>
    Object.fromEntries(Object.entries(changes).map(([place, x]) => [place, F(x).div(1000)]));

  test("an indefinite block, and a sound right end that is another one", () => {
    expect(judged(added(whole("M"), fourthDifference(2, -1))).faults[0]).toMatch(
      /terms of b\(3\) are not semidefinite/,
    );
    const unlike = judged(added(whole("M"), fourthDifference(2, 1)));
    expect(unlike).toMatchObject({ ok: true, mirrored: false });
    expect(unlike.warnings.join()).toContain(
      "does not mirror the left one, in rows 15, 16, 17, 18 and 19, but each end",
    );
    // Row 0 keeps order 1 with a boundary derivative of order 2, and loses order 2.
    const slope = { "0 0 0": 1, "0 1 0": -3, "0 2 0": 3, "0 3 0": -1 };
    expect(judged(added(whole(), slope)).faults).toEqual([
      "the right boundary does not mirror the left one, in row 20, and their orders are 2 and 1",
    ]);
  });

  test("a misprint at the right end alone, a wrong sign, a row with a wrong factor, and a stated order", () => {
    expectNamed(added(whole(), { "17 16 16": "1/50" }), whole());
    expect(judged(mapped(whole(), (x) => x.neg())).faults[0]).toMatch(/sign is wrong throughout/);
    expect(judged(mapped(whole(), (x, i) => (i === 2 || i === N - 3 ? x.mul(2) : x))).ok).toBe(false);
    expect(judged(whole(), { boundaryOrder: 3 }).ok).toBe(false);
  });

  test("at order 2, where a row has few terms to tell its layout by", () => {
    const file = variableFile({ central: 2 });
    const [d, m] = ["D", "M"].map((matrix) => termsOf(file, N, matrix));
    expectNamed(
      only(d, (i, j) => i > 0 || j < 2),
      d,
    );
    for (const place of ["0 1 0", "1 0 1"]) expectNamed(added(m, { [place]: "1/5" }), m);
    expectNamed(added(m, { "0 1 1": 1, "1 0 1": 1 }), m);
  });

  test("a given norm is compared with the rows", () => {
    const weights = ["17/48", "59/48", "43/48", "49/48", ...Array(N - 8).fill(1), "49/48", "43/48", "59/48", "17/84"];
    expect(judged(whole(), { norm: weights.join() }).suspects).toMatchObject([{ row: N - 1, expected: "17/48" }]);
    expect(judged(whole(), { norm: "17/48\n59/48\n43/48\n49/48\n1" }).ok).toBe(true);
    for (const matrix of ["D", "M"])
      expect(judged(whole(matrix), { norm: "17/48,59/48,34/48,49/48" })).toMatchObject({
        ok: false,
        suspects: [{ table: "norm", row: 2, found: "17/24", expected: "43/48" }],
      });
  });
});

describe("boundary rows with a ghost point", () => {
  // A multiple of the fifth difference from the ghost point on keeps the orders of row 0.
  const fifth = Object.fromEntries([-5, 10, -10, 5, -1].map((x, j) => [`0 ${j} 0`, F(x).mul("12/17")]));
  const terms = added(firstRows(whole(), ROWS), fifth);
  const arrayOf = (given, ghost) => {
    const entries = [];
    for (const [n, [place, x]] of [...given].entries()) {
      const [i, j, k] = indicesOf(place);
      entries[(k * 8 + j) * ROWS + i] = { ...readNumber(x.toFraction()), line: 100 + n };
    }
    return { shape: [8, 8, ROWS], lower: [1, 1, 1], entries, ghost: ghost?.map(readNumber) };
  };

  test("they are sound with it, and say what it must be without it", () => {
    expect(auditBilinear(arrayOf(terms, ["12/17", "0"]))).toMatchObject({ ok: true, boundaryOrder: 2 });
    expect(auditBilinear(arrayOf(terms)).warnings.join()).toContain("needs a ghost point with the factor 12/17·b");
  });

  test("a suspect has its line, and the indices of the code", () => {
    const line = 100 + [...terms.keys()].indexOf("0 2 0");
    expect(auditBilinear(arrayOf(added(terms, { "0 2 0": 1 }), ["12/17"])).suspects).toMatchObject([
      { indices: [1, 3, 1], line, expected: terms.get("0 2 0").toFraction() },
    ]);
    expect(auditBilinear(arrayOf(terms, ["12/71"])).suspects).toMatchObject([
      { table: "variable.ghost", expected: "12/17" },
    ]);
    expect(auditBilinear(arrayOf(terms, ["12/17", "1"]))).toMatchObject({
      ok: false,
      suspects: [{ row: 1, expected: "0" }],
    });
  });
});

describe("planted misprints are named", () => {
  const FORMS = {
    file: {},
    whole: { matrix: "D", isWhole: true },
    energy: { matrix: "M", isWhole: true },
    rows: { matrix: "D", isWhole: false },
  };
  const cases = Object.keys(FORMS).flatMap((form) =>
    [
      ["boundary", false],
      ["boundary", true],
      ...(form === "rows"
        ? []
        : [
            ["interior", false],
            ["interior", true],
          ]),
      ...(form === "energy" ? [] : [["S", false]]),
    ].flatMap(([part, isPair]) => ["fractions", "decimals"].map((writing) => ({ form, part, isPair, writing }))),
  );
  const outcomes = (file, rows, runs, seed) => {
    const random = seeded(seed);
    return cases.flatMap(({ form, part, isPair, writing }) => {
      const plant = form === "file" ? misprintInFile : misprintInTerms;
      const settings = { ...FORMS[form], part, isPair, rows, write: WRITINGS[writing] };
      return Array.from(
        { length: runs },
        () => `${form} ${part} ${isPair} ${writing}: ${plant(file, settings, random)}`,
      );
    });
  };
  const unnamed = (found) => found.filter((outcome) => !outcome.endsWith(": named"));

  test("one of each sort, at order 4", () => {
    expect(unnamed(outcomes(FOURTH, ROWS, 1, 20120612))).toEqual([]);
  });

  test("many of each sort, at orders 4 and 6", { tags: "slow" }, () => {
    expect(unnamed(outcomes(FOURTH, ROWS, 4, 20230815))).toEqual([]);
    expect(unnamed(outcomes(variableFile({ central: 6 }), 9, 1, 19950407))).toEqual([]);
  });
});

describe("the command line", () => {
  test("a list of terms gets a report with the file's own indices", () => {
    const folder = workspace({ "terms.txt": `# i j k value\n${linesOf(added(whole(), { "8 8 9": 1 }))}` });
    const { status, stdout } = sbpgen(["audit", "terms.txt"], folder);
    expect(status).toBe(1);
    expect(stdout).toMatch(/entry \(9, 9, 10\) is 1\/6 and should be -5\/6 \(line \d+\)/);
  });

  test("--driver prints the library's program", () => {
    expect(sbpgen(["audit", "--driver", "c++"])).toMatchObject({ status: 0, stdout: auditDriver("c") });
    expect(sbpgen(["audit", "--driver", "julia", "--variable"]).stdout).toBe(auditDriver("julia", { variable: true }));
  });

  test.each([
    ["--driver cobol", /"cobol" is none of/],
    ["--driver c a.c", /takes no file/],
    ["--driver c --boundary-order 2", /--boundary-order: does not go with --driver/],
    ["--variable a.c", /goes only with --driver/],
    ["--format text", /give a file to audit/],
  ])("audit %s is refused", (flags, message) => {
    expect(sbpgen(["audit", ...flags.split(" ")])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
