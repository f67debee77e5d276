import { describe, expect, test } from "vitest";
import { auditFiles, derive, formatClosure } from "../../generator/index.js";
import { F, text } from "../support/exact.js";

// Derived operators are written as source code in each layout, and audited without options. Then each of some entries
// is misprinted in turn, and must be named as the code names it.

const closureOf = (request) => JSON.parse(formatClosure(derive(request), "json"));
const padded = (rows, width = Math.max(...rows.map((row) => row.length))) =>
  rows.map((row) => Array.from({ length: width }, (_, j) => row[j] ?? "0"));
const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
const negated = (row) => row.map((x) => text(F(x).neg()));
const weightsOf = ({ norm }) => norm.map((row, i) => (Array.isArray(row) ? row[i] : row));
const weighted = (rows, weights) => rows.map((row, i) => row.map((x) => text(F(x).mul(weights[i]))));

function banded(rows) {
  const centre = Math.max(
    ...rows.map((row, i) => Math.max(i - row.findIndex((x) => x !== "0"), row.findLastIndex((x) => x !== "0") - i)),
  );
  return rows.map((row, i) => Array.from({ length: 2 * centre + 1 }, (_, k) => row[i + k - centre] ?? "0"));
}

const central = closureOf({ central: 4, derivative: 2, dissipation: 4 });
const sixth = closureOf({ central: 6 });
const upwind = closureOf({ upwind: 5 });
const block = closureOf({ central: 4, norm: "full" });
const staggered = closureOf({ staggered: 4 });
const D = padded(sixth.minus);
const w = [weightsOf(sixth)];
const stencil = sixth.interior.coefficients;

/** A title, the arrays of the file, and what each line of the report must say. */
const FILES = [
  ["plain rows", { D, w, inner: [stencil] }, [{ name: "D", uses: ["w", "inner"], layout: undefined }]],
  ["transposed", { T: transposed(D), w }, [{ name: "T", layout: "transposed" }]],
  ["Q", { A: weighted(D, w[0]), w }, [{ name: "A", layout: "weighted", uses: ["w"] }]],
  ["Q, transposed", { A: transposed(weighted(D, w[0])), w }, [{ layout: "transposed, weighted" }]],
  ["banded", { B: banded(D), w }, [{ layout: "banded" }]],
  ["stencil first", { C: padded([stencil, ...D]) }, [{ layout: "stencil first" }]],
  ["stencil last", { C: padded([...D, stencil]) }, [{ layout: "stencil last" }]],
  ["the right end", { R: D.toReversed().map((row) => negated(row).toReversed()), w }, [{ layout: "right end" }]],
  [
    "half a stencil and inverse weights",
    { D, half: [stencil.slice(4)], winv: [w[0].map((x) => text(F(x).inverse()))] },
    [{ uses: ["half", "winv"] }],
  ],
  ["a block norm", { D: padded(block.minus), H: block.norm }, [{ uses: ["H"] }]],
  [
    "an upwind pair, plus first",
    { A: padded(upwind.plus), B: padded(upwind.minus), w: [weightsOf(upwind)] },
    [{ name: "B", uses: ["A", "w"], operator: "upwind first derivative, order 5 inside, 2 at the boundary" }],
  ],
  ["D₊ alone", { A: padded(upwind.plus), s: [negated(upwind.interior.coefficients).toReversed()] }, [{ uses: ["s"] }]],
  [
    "three kinds and two norms",
    {
      D6: D,
      w6: w,
      w4: [weightsOf(central)],
      D4: padded(central.minus),
      L: padded(central.second.rows),
      A: padded(central.dissipation.rows),
    },
    [
      { name: "D6", uses: ["w6"] },
      { name: "D4", uses: ["w4"] },
      { name: "L", uses: ["w4"], operator: expect.stringMatching(/^second derivative/) },
      { name: "A", uses: ["w4"], operator: expect.stringMatching(/^dissipation/) },
    ],
  ],
  [
    "the boundary rows of a staggered pair",
    {
      A: padded(staggered.toNodes),
      B: padded(staggered.toCentres),
      wn: [staggered.nodeNorm],
      wc: [staggered.centreNorm],
    },
    [{ operator: expect.stringMatching(/^staggered/) }],
  ],
];

/** MATLAB with one row to a line. */
function sourceOf(arrays) {
  const statements = Object.entries(arrays).map(
    ([name, rows]) => `${name} = [${rows.map((row) => row.join(", ")).join(";\n")}];`,
  );
  return statements.join("\n");
}
const surveyOf = (arrays) => auditFiles([{ name: "ops.m", content: sourceOf(arrays) }]);

/** Every n-th nonzero entry, with its line and its name in MATLAB. */
function sampledEntries(arrays, step) {
  const entries = [];
  let line = 0;
  for (const [name, rows] of Object.entries(arrays))
    for (const [i, row] of rows.entries()) {
      line++;
      const entryAt = (j) => (rows.length === 1 ? `${name}(${j + 1})` : `${name}(${i + 1},${j + 1})`);
      for (const [j, value] of row.entries())
        if (value !== "0") entries.push({ name, i, j, value, line, entry: entryAt(j) });
    }
  return entries.filter((_, k) => k % step === step - 1);
}

function expectMisprintsLocated(arrays, step) {
  const entries = sampledEntries(arrays, step);
  expect(entries.length).toBeGreaterThan(0);
  for (const [k, { name, i, j, value, line, entry }] of entries.entries()) {
    const found = text(F(value).mul(["-1", "11/10", "1001/1000"][k % 3]));
    const { ok, tables } = surveyOf({ ...arrays, [name]: arrays[name].with(i, arrays[name][i].with(j, found)) });
    const places = new Map(tables.flatMap(({ suspects }) => suspects.map(({ source }) => [source?.entry, source])));
    expect
      .soft([ok, ...places.values()], `${entry} = ${found}`)
      .toMatchObject([false, { entry, line, found, expected: value }]);
  }
}

describe.each(FILES)("%s", (_, arrays, lines) => {
  test("is recognised and sound", () => {
    const { ok, tables, unjudged } = surveyOf(arrays);
    expect([ok, unjudged, tables.map((table) => ({ layout: undefined, ...table }))]).toMatchObject([true, [], lines]);
  });
  test("has a few misprints located", () => expectMisprintsLocated(arrays, 13));
  test("has every misprint located", { tags: "slow" }, () => expectMisprintsLocated(arrays, 1));
});
