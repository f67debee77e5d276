import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, readTable, toDouble } from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { WRITERS, wholeMatrix } from "../support/formats.js";

const fileOf = (request) => JSON.parse(formatClosure(derive(request), "json"));
const [central, upwind] = [{ central: 6 }, { upwind: 5 }].map(fileOf);
const { csv } = WRITERS;
const judged = (content, options) => audit(readTable(content, options));
const corner = (rows, m, n = m) => rows.slice(0, m).map((row) => row.slice(0, n));
const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
const weighted = (file, n) =>
  wholeMatrix(file, "minus", n).map((row, i) => row.map((x) => x.mul(F(file.norm[Math.min(i, n - 1 - i)] ?? 1))));
const decimals = (rows, digits) =>
  rows.map((row) => row.map((x) => (x.n === 0n ? "0" : toDouble(x).toPrecision(digits))).join()).join("\n");

describe.each([
  ["central", central],
  ["upwind", upwind],
])("a %s operator", (_, file) => {
  const whole = wholeMatrix(file, "minus", 24);
  const r = file.norm.length;
  const sound = { faults: [], interiorOrder: file.interiorOrder, boundaryOrder: file.boundaryOrder };

  test.each([4, 6])("is sound as a square corner with %d more rows", (more) => {
    for (const content of [csv(corner(whole, r + more)), decimals(corner(whole, r + more), 12)])
      expect(judged(content)).toMatchObject({
        ...sound,
        warnings: expect.arrayContaining([expect.stringMatching(/corner/)]),
      });
  });

  test("a misprint in a corner is located", () => {
    const rows = corner(whole, r + 6);
    expect(judged(csv(rows.with(1, rows[1].with(2, F(7))))).suspects).toMatchObject([
      { row: 1, column: 2, expected: text(rows[1][2]) },
    ]);
  });

  test("is sound as Q without its boundary term", () => {
    const q = weighted(file, 24).map((row, i) => row.with(i, row[i].add(i === 0 ? "1/2" : i === 23 ? "-1/2" : 0)));
    for (const rows of [q, corner(q, r + 2, r + 5)]) expect(judged(csv(rows), { weighted: true })).toMatchObject(sound);
    expect(judged(csv(q.with(23, weighted(file, 24)[23])), { weighted: true }).suspects).toMatchObject([
      { row: 0, column: 0 },
    ]);
  });

  test("is named as transposed, and is sound if that is said", () => {
    for (const rows of [whole, corner(whole, r + 2, r + 5)].map(transposed)) {
      expect(judged(csv(rows))).toMatchObject({
        ok: false,
        suspects: [],
        faults: [expect.stringMatching(/transposed/), expect.any(String)],
      });
      expect(judged(csv(rows), { transposed: true })).toMatchObject(sound);
    }
  });

  test("the wrong sign at the right end is named, and repaired", () => {
    const { faults, repair } = judged(csv(whole.map((row, i) => (i < 24 - r ? row : row.map((x) => x.neg())))));
    expect([faults[0], text(repair.closure.plus)]).toEqual([
      `the ${r} rows at the right end have the wrong sign`,
      file.plus,
    ]);
  });

  test("is sound with only its boundary rows filled in", () => {
    const empty = (keep) => csv(whole.map((row, i) => (keep(i) ? row : row.map(() => F(0)))));
    expect(judged(empty((i) => i < r || i >= 24 - r))).toMatchObject(sound);
    expect(judged(empty((i) => i < r + 2))).toMatchObject(sound);
  });

  test("every single misprint in its first rows is located without the norm", () => {
    const rows = corner(whole, file === central ? r : r + 2, r + 5);
    for (const [row, entries] of rows.entries())
      for (const [column, right] of entries.entries()) {
        if (right.n === 0n && (row + column) % 3 > 0) continue;
        const { suspects } = judged(csv(rows.with(row, entries.with(column, right.add("1/50")))));
        expect(suspects).toMatchObject([{ table: "minus", row, column, expected: text(right) }]);
      }
  });
});

test("two wrong signs in different rows are located without the norm", () => {
  const rows = corner(wholeMatrix(central, "minus", 24), 7, 10);
  const wrong = rows.map((row, i) => (i < 2 ? row.with(0, row[0].neg()) : row));
  expect(judged(csv(wrong)).suspects).toMatchObject([
    { row: 0, column: 0 },
    { row: 1, column: 0 },
  ]);
});

test("a diagonal norm stays diagonal in noisy doubles, and a block norm is found in 40 digits", {
  tags: "slow",
}, () => {
  const noisy = corner(wholeMatrix(fileOf({ central: 8 }), "minus", 40), 12, 16).map((row, i) =>
    row
      .map((x, j) => (x.n === 0n ? 0 : (toDouble(x) * (1 + 2e-14 * Math.sin(i < 9 ? 7 * i + j : 0))).toPrecision(16)))
      .join(),
  );
  expect(judged(noisy.join("\n"))).toMatchObject({ ok: true, norm: "diagonal" });
  const block = fileOf({ central: 6, norm: "restricted" });
  const long = corner(wholeMatrix(block, "minus", 40), block.norm.length + 2, 16).map((row) =>
    row.map((x) => `${x.mul(10n ** 40n).round()}e-40`).join(),
  );
  expect(judged(long.join("\n"))).toMatchObject({ ok: true, norm: "restricted", boundaryOrder: 5 });
});
