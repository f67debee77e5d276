import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { foundIn, rowsIn } from "../support/differential.js";

// The rules that all languages share, in whichever language says them most plainly.

const matlab = (code, options) => String(rowsIn("matlab", `D = [1 2; 3 4];\n${code}`, options));
const rust = (code) => String(rowsIn("rust", `let mut D = [[1.0, 2.0], [3.0, 4.0]];\n${code}`));
const runsOf = (source, options) =>
  readArrays(source, DIALECTS.matlab, options).runs.map(({ choices, defaults, arrays }) => [
    ...choices,
    ...defaults,
    arrays
      .findLast(({ name }) => name === "D")
      ?.entries.map(({ held }) => held)
      .join(),
  ]);

describe("code that may or may not be run", () => {
  test.each([
    ["a write in a branch", "for k = 1:2, if f(k), D(1, 1) = 9; end, end"],
    ["a write after a jump", "for k = 1:2, if f(k), break, end, D(1, 1) = 9; end"],
    ["a jump after a jump", "for k = 1:2, if f(k), continue, end, D(1, 1) = k; break, end"],
    [
      "a value that reaches the table only in the third step",
      "a = 1; b = 1; while f(), D(1, 1) = a; a = b; b = 2; end",
    ],
    ["a write after a call that may fail", "try, f(); D(1, 1) = 9; catch, end"],
    ["a handler", "try, f(); catch, D(1, 1) = 9; end"],
    [
      "the result of a routine with two ways out",
      "D(1, 1) = g();\nfunction y = g()\ny = 1; if f(), return, end\ny = 2;\nend",
    ],
  ])("%s leaves a doubt", (_, code) => expect(matlab(code)).toMatch(/^line \d+: /));

  test.each([
    ["a check that ends the program", "if f(), error('no'), end\nD(1, 1) = 9;", "9,2,3,4"],
    ["a write of the same value", "for k = 1:2, if f(k), D(1, 1) = 1; end, end", "1,2,3,4"],
    ["a write after the loop", "for k = 1:2, if f(k), break, end, end\nD(1, 1) = 9;", "9,2,3,4"],
    ["a handler of an error that is certain", "try, error('no'); D(2, 2) = 0; catch, D(1, 1) = 9; end", "9,2,3,4"],
  ])("%s leaves none", (_, code, entries) => expect(matlab(code)).toBe(entries));

  test("a reference that may have been turned to the table can change it", () =>
    expect(
      rust("let mut e = [0.0; 2]; let mut r = &mut e; for _ in 0..1 { if f() { r = &mut D[0]; } } r[0] = 9.0;"),
    ).toMatch(/^line 2: /));

  test("nested loops that make their own unknowns come to an end", () =>
    expect(rust("while f() { let mut v = [1.0; 2]; while f() { v[0] = 2.0; } }")).toBe("1,2,3,4"));

  test("a long loop over unknowns is cut short, and the table beside it is kept", () =>
    expect(matlab("s = f(); for k = 1:1e9, s = s + f(k); end")).toBe("1,2,3,4"));
});

describe("switches", () => {
  const source = "if order == 2, D = [1 2]; end\nif order == 4, D = [3 4]; end\nif order == 2, D = 2*D; end";

  test("each case has a run that goes on to the end, and two cases are never mixed", () =>
    expect(runsOf(source)).toEqual([
      ["order is none of 2, 4", undefined],
      ["order = 2", "2,4"],
      ["order = 4", "3,4"],
    ]));

  test("--let picks one", () => expect(runsOf(source, { lets: { order: "4" } })).toEqual([["3,4"]]));

  test("a case that the code refuses has no run", () =>
    expect(runsOf("D = [0 0]; if order == 2, D = [1 2]; else, error('no'), end")).toEqual([["order = 2", "1,2"]]));
});

describe("floats", () => {
  test.each(["floor(49*(1/49))", "0.1 + 0.2 == 0.3"])("%s depends on round-off", (code) =>
    expect(matlab(`D(1, 1) = ${code};`)).toMatch(/depends on round-off/),
  );

  test("an entry that round-off has spoilt is given as the program holds it", () => {
    const { entries, notes } = foundIn("matlab", "D = [1e20 + 1 - 1e20, 2];");
    expect(entries[0].value.equals(0)).toBe(true);
    expect(notes.join()).toMatch(/round-off turns 1 into 0/);
  });

  test("single precision is a fault only among doubles", () => {
    expect(foundIn("matlab", "D = [1 2];\nD(1) = double(single(1)/3);")).toMatchObject({
      singleAt: 2,
      isSingle: undefined,
    });
    expect(foundIn("matlab", "D = single([1 2])/3;")).toMatchObject({ singleAt: undefined, isSingle: true });
  });
});

describe("the grid", () => {
  test("a known spacing stays in the entries, and is named", () => {
    const { entries, spacing } = foundIn("matlab", "h = 1/4; D = [1 2]/h;");
    expect(entries.map(({ held }) => held)).toEqual([4, 8]);
    expect([spacing.power, Number(spacing.factor)]).toEqual([-1, 4]);
  });

  test("a large grid is only replaced if it does not fit", () => {
    expect(foundIn("matlab", "n = 200; D = zeros(n, 2); D(1, 1) = n;").entries[0].held).toBe(200);
    const { shape, notes } = foundIn("matlab", "n = 1000; D = eye(n);");
    expect(shape).toEqual([61, 61]);
    expect(notes.join()).toMatch(/in place of 1000/);
    expect(rowsIn("matlab", "n = 4000; D = [1 2]/n; Z = zeros(n);")).toEqual([[1 / 4000, 2 / 4000]]);
  });

  test("a size that comes from a construct that is not read is not guessed", () =>
    expect(matlab("n = rank(D); D(1, 1) = n;")).toMatch(/^line 2: /));
});

test.each([
  ["python", "D = [[1., 2.]]\ndef twice():\n    D[0][0] *= 2\ntwice()"],
  ["julia", "D = [1. 2.]\nfunction twice()\nD[1, 1] *= 2\nend\ntwice()"],
])("in %s, a routine that the top level has called does not change its table a second time", (language, source) =>
  expect(rowsIn(language, source)).toEqual([[2, 2]]),
);

test("a condition that only the reader cannot work out gets no run for each outcome", () =>
  expect(matlab("if rank(D) > 1, D = [5 6; 7 8]; end")).toMatch(/^line 2: it depends on which branch/));
