import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, InputError, readTable } from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { npy, WRITERS, wholeMatrix } from "../support/formats.js";
import { sbpgen, workspace } from "../support/workspace.js";

const fileOf = (request) => JSON.parse(formatClosure(derive(request), "json"));
const [upwind, central, block] = [{ upwind: 4 }, { central: 4 }, { central: 4, norm: "full" }].map(fileOf);
const { csv } = WRITERS;

function expectToBe(file, content, options) {
  const { ok, faults, interiorOrder, boundaryOrder, dissipative, repair } = audit(readTable(content, options));
  expect({ ok, faults, interiorOrder, boundaryOrder, dissipative }).toEqual({
    ok: true,
    faults: [],
    interiorOrder: file.interiorOrder,
    boundaryOrder: file.boundaryOrder,
    dissipative: file.dissipative,
  });
  expect([text(repair.closure.minus), text(repair.closure.plus)]).toEqual([file.minus, file.plus]);
}

describe.each(Object.entries(WRITERS))("as %s", (_, write) => {
  test("a whole matrix gives its closure, with no flags", () =>
    expectToBe(upwind, write(wholeMatrix(upwind, "minus", 13))));
  test("so do the boundary rows of a central one", () =>
    expectToBe(
      central,
      write(
        wholeMatrix(central, "minus", 13)
          .slice(0, 4)
          .map((row) => row.slice(0, 6)),
      ),
    ));
});

describe("the same operator, given in other ways", () => {
  const [minus, plus] = ["minus", "plus"].map((side) => wholeMatrix(upwind, side, 14));
  const weights = minus.map((_, i) => F(upwind.norm[Math.min(i, 13 - i)] ?? 1));
  const scaled = (rows, factor) => rows.map((row, i) => row.map((x) => x.mul(factor(i))));
  const diagonal = weights.map((w, i) => weights.map((_, j) => (i === j ? w : F(0))));

  test.each([
    ["D₊ alone", csv(plus), {}],
    ["with its partner", csv(minus), { partner: csv(plus) }],
    ["the first rows of both", csv(minus.slice(0, 4)), { partner: csv(plus.slice(0, 4)) }],
    ["the first rows of D₋ and two more", csv(minus.slice(0, 6)), {}],
    [
      "the first rows and the stencil",
      csv(minus.slice(0, 4)),
      { stencil: upwind.interior, norm: upwind.norm.join(" ") },
    ],
    [
      "rows and dots",
      `\\begin{pmatrix}${WRITERS.csv(minus.slice(0, 5)).replaceAll(",", "&").replaceAll("\n", "\\\\")}\\\\ & \\ddots & \\ddots \\end{pmatrix}`,
      {},
    ],
    ["as Q", csv(scaled(minus, (i) => weights[i])), { weighted: true }],
    ["on a grid", csv(scaled(minus, () => 13)), { spacing: "1/13", norm: csv(scaled(diagonal, () => "1/13")) }],
    ["on a grid, with unit weights", csv(scaled(minus, () => 13)), { spacing: "1/13", norm: upwind.norm.join("\n") }],
    ["on the smallest grid", csv(wholeMatrix(upwind, "minus", 8)), {}],
    ["as a closure file without a norm", JSON.stringify({ ...upwind, norm: undefined }), {}],
  ])("%s", (_, content, options) => expectToBe(upwind, content, options));

  test("a block norm is solved for, or read", () => {
    const whole = csv(wholeMatrix(block, "minus", 12));
    for (const norm of [undefined, block.norm.map((row) => row.join()).join("\n")]) expectToBe(block, whole, { norm });
  });

  test("a forgotten spacing is named", () => {
    expect(audit(readTable(csv(scaled(minus, () => 13)))).faults[0]).toMatch(/give --spacing 1\/13/);
  });

  test("a wrong entry anywhere in a whole matrix is named by its place there, without the norm", () => {
    for (const file of [upwind, central]) {
      const good = wholeMatrix(file, "minus", 15);
      for (const [row, column] of [
        [0, 0],
        [1, 3],
        [3, 4],
        [2, 9],
        [6, 5],
        [11, 10],
        [13, 14],
        [14, 12],
      ]) {
        const { suspects } = audit(readTable(csv(good.with(row, good[row].with(column, F("7/11"))))));
        expect(suspects).toEqual([{ table: "minus", row, column, found: "7/11", expected: text(good[row][column]) }]);
      }
    }
  });
});

test.each([
  ["-1,5 2 -0,5\n-0,5 0 0,5", /decimal commas/],
  ["-1 1\n-9/13 5/13 4/13\n0 -1/4 -1/2 3/4", /no standard stencil continues these 3 rows/],
  ["-1 1\n-1/2 0 1/2\n-1/2 0 1/2\n-1/2 0 1/2", /leading zeros/],
  ["-1,1,0\n-1/2,O,1/2", /line 2, column 2: "O" is not a number/],
  ["nothing here", /no rows of numbers/],
  ["(1.0),1,0\n(0.5),0,0.5", /line 1: a number in brackets/],
  ["#DIV/0!,1,0\n-1/2,0,1/2", /line 1, column 1: "#DIV\/0!" is not a number/],
  ["-1,1,0\n#N/A,0,1/2", /line 2, column 1/],
  ["-1,1_000,0\n-1/2,0,1/2", /"1_000" is not a number/],
  ["d1,1 = -1, d1,2 = 1 * 2, d2,1 = 3", /line 1, column 19: "1 \* 2" is not a number/],
  ["2 * d1,1 = -1, d1,2 = 1", /line 1, column 1: this is not an entry/],
  ["1 1 -1\n1 2 1\n2 1 -0.5\n2 3 0.5\n1 2 1", /line 5.*given twice/],
  ["1 1 -1\n1 2 1\n2 1 -0.5\n2 3\n3 2 1", /line 4: needs a row, a column and a number/],
  ["Columns 1 and 2:\n-1 1\n-0.5 0\nColumn 4:\n0\n0.5", /line 4: this page does not go on/],
  ["Columns 1 and 2:\n-1 1\n-0.5", /line 3: does not have the columns 1 to 2/],
  ["[[-1. 1. ... 0.]\n [-0.5 0. ... 0.]]", /NumPy has left out entries.*savetxt/],
  ["# name: A\n-1 1\n# name: B\n-1 1", /several of Octave's variables/],
  ["D = H^{-1}\\begin{pmatrix}-1 & 1\\end{pmatrix}", /factor "H\^\{-1\}" before the matrix/],
  ["\\begin{pmatrix}-1 & 1\\end{pmatrix}^T", /what follows the matrix/],
  [Buffer.from("MATLAB 5.0 MAT-file\0\xff", "latin1"), /\.mat file.*dlmwrite/],
  [npy([[-1, 1]]).subarray(0, 135), /length does not fit its 1×2/],
  [npy([[-1, 1]], { type: "<c8" }), /float64 or float32 is needed/],
  [npy([[-1, Number.NaN]]), /row 0, column 1: "NaN"/],
  ["%%MatrixMarket matrix coordinate real general\n3 3 2\n1 1 1", /announces 2 entries and has 1/],
  ["%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0\n1 2 5", /line 4: the entry \(1, 2\) is given twice/],
  [
    "%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 1\n2 2 5",
    /line 4: the entry \(2, 2\) is on the diagonal of a skew-symmetric matrix, and must be 0/,
  ],
  ["%%MatrixMarket matrix coordinate real general\n9999999999 3 0", /limit of 1000000/],
])("%j is refused with its cause", (content, message) => expect(() => readTable(content)).toThrow(message));

test("damaged files give a verdict or a clean error", () => {
  const small = wholeMatrix(fileOf({ upwind: 3 }), "minus", 7);
  const samples = [
    ...Object.values(WRITERS)
      .map((write) => write(small))
      .filter((sample) => typeof sample === "string"),
    JSON.stringify(fileOf({ upwind: 3 })),
    JSON.stringify(block),
  ];
  const junk = fc.constantFrom(
    "",
    "0",
    "-",
    "/",
    "9",
    ".",
    ",",
    ";",
    "\n",
    " ",
    "e",
    "e-400",
    "e400",
    '"',
    "{",
    "]",
    "[",
    "\\\\",
    "&",
    "\\dots",
    "NaN",
    "1/0",
    "\0",
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 1, 3, 30), junk), { minLength: 1, maxLength: 4 });
  const outcomes = new Set();
  const clean = fc.property(fc.constantFrom(...samples), edits, fc.boolean(), (sample, changes, weighted) => {
    const damaged = changes.reduce(
      (now, [at, cut, put]) => now.slice(0, at % (now.length + 1)) + put + now.slice((at % (now.length + 1)) + cut),
      sample,
    );
    try {
      outcomes.add(audit(readTable(damaged, weighted && sample[0] !== "{" ? { weighted } : {}), { repair: true }).ok);
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`${JSON.stringify(damaged)}: ${error.stack}`);
      outcomes.add("refused");
    }
  });
  fc.assert(clean, { seed: 2017, numRuns: 200 });
  expect(outcomes.size).toBe(3);
});

describe("the command", () => {
  const faulty = { ...upwind, name: "a\u001b[2J\nb", norm: upwind.norm.with(1, "61/84") };

  test("exits with 1, keeps a name plain, and writes a repair that gen takes where it refuses the original", {
    tags: "slow",
  }, () => {
    const config = (closure) => ({ schemes: [{ name: "mine", closure }] });
    const folder = workspace({ "t.json": faulty, "bad.json": config("t.json"), "good.json": config("r.json") });
    const { status, stdout } = sbpgen(["audit", "t.json", "--repair", "r.json"], folder);
    expect([status, stdout.split("\n")[0]]).toEqual([1, "a\\u{1b}[2J\\u{a}b: FAULTY, in exact arithmetic"]);
    expect(stdout).toMatch(/norm\[1\] is 61\/84 and should be 61\/48/);
    expect(sbpgen(["gen", "--config", "bad.json"], folder)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/t.json: .*should be 61\/48/),
    });
    expect(existsSync(join(folder, "generated"))).toBe(false);
    expect(sbpgen(["gen", "--config", "good.json"], folder).status).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, "generated/mine.json"), "utf8")).norm).toEqual(upwind.norm);
  });

  test("prints JSON, takes weights on the line, and never overwrites its input", () => {
    const folder = workspace({ "d.csv": csv(wholeMatrix(central, "minus", 12)) });
    const { status, stdout } = sbpgen(["audit", "d.csv", "--norm", central.norm.join(), "--format", "json"], folder);
    expect([status, JSON.parse(stdout)]).toMatchObject([
      0,
      { ok: true, exact: true, interiorOrder: 4, boundaryOrder: 2, dissipative: false, suspects: [], mirrored: true },
    ]);
    expect(sbpgen(["audit", "d.csv", "--repair", "./d.csv"], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/not overwritten/),
    });
  });
});

describe("tables as they come from a PDF", () => {
  const rows = wholeMatrix(central, "minus", 13)
    .slice(0, 4)
    .map((row) => row.slice(0, 6));
  const rounded = (file, n, places) =>
    wholeMatrix(file, "minus", n).map((row) => row.map((x) => x.valueOf().toFixed(places)));
  const verdictOf = (cells, options) => audit(readTable(cells.map((row) => row.join(" ")).join("\n"), options));

  test("a list of entries", () =>
    expectToBe(central, rows.flatMap((row, i) => row.map((x, j) => `d${i + 1},${j + 1} = ${text(x)}`)).join(",\n")));
  test("numbered rows and columns, and the glyphs of brackets", () =>
    expectToBe(
      central,
      ["i 1 2 3 4 5 6", ...rows.map((row, i) => `${i + 1} \uf8ef ${text(row).join(" ")} \uf8fa`)].join("\n"),
    ));
  test("blanks for zeros are refused", () =>
    expect(() => readTable("-1    1\n-1/2          1/2\n      -1/2    0   1/2")).toThrow(/line 2: has a gap/));

  test("a misprint in the row that implies the stencil is named", () => {
    expect(verdictOf(text(rows).with(3, text(rows[3]).with(4, "23/49"))).suspects).toEqual([
      { table: "minus", row: 3, column: 4, found: "23/49", expected: "32/49" },
    ]);
  });

  test("rows alone are told to be all that was judged, with the stencil that they imply", () => {
    const { ok, warnings, mirrored } = verdictOf(text(rows), {
      norm: "17/48,59/48,43/48,49/48,1,49/48,43/48,59/48,17/48",
    });
    expect([ok, mirrored, warnings.join()]).toEqual([
      true,
      undefined,
      expect.stringMatching(/left end.*1\/12, -2\/3, 0, 2\/3, -1\/12/),
    ]);
  });

  test("a misprint in the last row of Q's square corner is named", () => {
    const corner = ["0 59/96 -1/12 -1/32", "-59/96 0 59/96 0", "1/12 -59/96 0 59/96", "-1/32 0 -59/96 0"];
    const { suspects } = audit(readTable(corner.join("\n"), { weighted: true, norm: "17/48,59/48,43/48,49/48" }));
    expect(suspects).toEqual([{ table: "minus", row: 3, column: 0, found: "-1/32", expected: "1/32" }]);
  });

  test("a misprint at the right end counts in the change that a repair makes", () => {
    const whole = text(wholeMatrix(central, "minus", 13));
    expect(verdictOf(whole.with(11, whole[11].with(12, "3/4"))).repair.largestChange).toBe(0.25);
  });

  test("a slip in the last digits is not blamed on the stencil", () => {
    const cells = rounded(fileOf({ central: 6 }), 20, 4);
    cells[2][3] = (Number(cells[2][3]) + 0.001).toFixed(4);
    const { ok, faults, suspects } = verdictOf(cells);
    expect([ok, faults[0], suspects.filter(({ row, column }) => row !== 2 || column !== 3)]).toEqual([
      false,
      expect.not.stringMatching(/stencil does not/),
      [],
    ]);
  });

  test("a rounded spacing stands for 1/N, and single precision is recognised", () => {
    const whole = wholeMatrix(central, "minus", 15);
    expect(audit(readTable(csv(whole.map((row) => row.map((x) => x.mul(14)))), { spacing: "0.071429" })).ok).toBe(true);
    expect(verdictOf(whole.map((row) => row.map((x) => Math.fround(x.valueOf())))).faults[0]).toMatch(
      /single precision/,
    );
  });
});
