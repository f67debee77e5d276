import { describe, expect, test } from "vitest";
import { readJson } from "../../generator/input/json.js";
import { readNumber, splitList } from "../../generator/input/number.js";
import { text } from "../support/exact.js";

describe("numbers", () => {
  const quarters = [
    "-1/4",
    "-1 / 4",
    "−1/4",
    "–1/4",
    "-1//4",
    "1/-4",
    "-0.25",
    "-.25",
    "-2.5e-1",
    "-2.5D-1",
    "-25E-2",
    "-(1/4)",
  ];
  const typeset = [
    "-\\frac{1}{4}",
    "\\frac{-1}{4}",
    "$-\\tfrac14$",
    "- \\dfrac {1} {4}",
    "-1.d0/4.d0",
    "-0.25_dp",
    -0.25,
  ];
  test.each([...quarters, ...typeset])("%s is -1/4", (input) => {
    expect(text(readNumber(input).value)).toBe("-1/4");
  });

  test.each([
    ["1/0", /zero denominator/],
    ["\\frac{1}{0.0}", /zero denominator/],
    ["1,5", /decimal comma/],
    ["", /not a number/],
    ["1/2/3", /not a number/],
    ["0x10", /not a number/],
    ["--1", /not a number/],
    [Number.NaN, /not a number/],
    ["1".repeat(2001), /limit of 2000 digits/],
    ["1e999999999", /limit of 2000 digits/],
  ])("refuses case %#", (input, message) => {
    expect(() => readNumber(input)).toThrow(message);
  });
});

describe("lists", () => {
  const lists = [
    "-1/2,0,1/2",
    "[-1/2, 0, 1/2,]",
    "(-1/2; 0; 1/2)",
    "-1 / 2  0\t1 / 2",
    "{−0.5 0 .5}",
    "-0,5; 0; 0,5",
    '["-1/2", "0", "1/2"]',
  ];
  test.each([...lists, "-\\frac{1}{2} 0 \\frac {1} {2}"])("%s", (list) => {
    expect(splitList(list).map((item) => text(readNumber(item).value))).toEqual(["-1/2", "0", "1/2"]);
  });

  test("ambiguous ones name the cause", () => {
    expect(() => splitList("-0,5 0 0,5")).toThrow(/mixes separators/);
    expect(() => splitList("-1,,1")).toThrow(/empty item/);
  });
});

describe("JSON files", () => {
  const source = '// a comment\r\n{"a": [1, 0.1000000000000000055511, 0.50,], /* ρ */ "b": "ρ",}';
  const utf16 = Buffer.from(`\ufeff${source}`, "utf16le");
  test.each([
    ["UTF-8", Buffer.from(source)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${source}`)],
    ["UTF-16LE", utf16],
    ["UTF-16LE without a mark", utf16.subarray(2)],
    ["UTF-16BE", Buffer.from(utf16).swap16()],
  ])("%s keeps every digit", (_, bytes) => {
    expect(readJson(bytes)).toEqual({ a: [1, "0.1000000000000000055511", "0.50"], b: "ρ" });
  });

  test.each([
    ['{"a": 1,\n"a": 2}', /line 2: the key "a" is given twice/],
    ['{"a": [1/6]}', /line 1.*in quotes/],
    ["", /not valid JSON/],
    ["[".repeat(100_000), /nested past the limit/],
    [Buffer.from('\n{"a": "é"}', "latin1"), /line 2 is not UTF-8/],
    [" ".repeat(10_000_001), /limit of 10 MB/],
  ])("refuses case %#", (content, message) => {
    expect(() => readJson(content)).toThrow(message);
  });

  test("__proto__ is a key like any other", () => {
    expect(Object.keys(readJson('{"__proto__": {"a": 1}}'))).toEqual(["__proto__"]);
  });
});
