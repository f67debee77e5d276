import { expect, test } from "vitest";
import { InputError } from "../../generator/index.js";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { foundIn, rowsIn } from "../support/differential.js";

test("numbers may be bare or quoted, and keep their lines", () => {
  const source = '[a]\nb.D = [\n[-1, "1/2"],\n[0x10, 1_0.5e-1],\n]';
  expect(rowsIn("toml", source, { name: "a.b.D" })).toEqual([
    [-1, 0.5],
    [16, 1.05],
  ]);
  expect(foundIn("toml", source, { name: "a.b.D" }).entries.map(({ line }) => line)).toEqual([3, 3, 4, 4]);
});

test("a row starts where its centre puts it", () =>
  expect(rowsIn("toml", "D = [{ s = [1, 2], c = 1 }, { s = [3, 4], c = 2 }, { s = [5, 6], c = 2 }]")).toEqual([
    [1, 2, undefined],
    [3, 4, undefined],
    [undefined, 5, 6],
  ]));

test("a key of a row that is not used is named", () =>
  expect(foundIn("toml", "D = [{ s = [1, 2], scale = 2 }]").notes).toEqual([
    "line 1: the keys scale of this row are not used",
  ]));

test.each([
  ['D = [[1, 2],\n[3, "x"]]', /^line 2: "x" is not a number/],
  ["D = [{ s = [1, 2], c = 1 },\n{ s = [3, 4], c = 3 }]", /^line 2: the centre/],
])("%j is in doubt", (source, reason) => expect(rowsIn("toml", source)).toMatch(reason));

test("each table of an array is a run of its own", () => {
  const { runs } = readArrays("[[set]]\nH = [1, 2]\n[set.inner]\nD = [3, 4]\n[[set]]\nH = [5, 6]", DIALECTS.toml);
  expect(runs.map(({ routine, arrays }) => [routine, ...arrays.map(({ name }) => name)])).toEqual([
    [undefined],
    ["set[0]", "H", "inner.D"],
    ["set[1]", "H"],
  ]);
});

test("text that is not TOML is refused with its place", () => {
  const read = () => readArrays("a = 1\na = 2", DIALECTS.toml);
  expect(read).toThrow(InputError);
  expect(read).toThrow(/^line 2, column 1: not valid TOML/);
});
