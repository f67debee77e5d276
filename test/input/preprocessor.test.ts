import { expect, test } from "vitest";
import { preprocessed } from "../../generator/input/source/preprocessor/preprocess.js";

const squeezed = (text, options) => preprocessed(text, options).text.replace(/\s+/g, "");

// The right sides are what `gcc -E` prints.
test.each([
  ["#define W 17.0/48.0\n-0.5/W", "-0.5/17.0/48.0"],
  ["#define F(a,b) a*b\nF(1+2,(3,4)) F", "1+2*(3,4)F"],
  ["#define A A+B\n#define B A\nA", "A+A"],
  ["#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2*9*g"],
  ["#define J(a,b) a##b\n#define N 3\n#define K(a,b) J(a,b)\nJ(N,f) K(N,.f) J(,1) J(,)", "Nf3.f1"],
  ["#define S(a) #a\nS(x)", '"x"'],
  ["#define V(a,...) f(a,##__VA_ARGS__)\nV(1) V(1,2,3)", "f(1)f(1,2,3)"],
  ["#define V(a,...) a __VA_OPT__(,) __VA_ARGS__\nV(1);V(1,2)", "1;1,2"],
  ["#define X 1\nX\n#undef X\nX", "1X"],
  ['#define X 1\n#pragma push_macro("X")\n#undef X\nX\n#pragma pop_macro("X")\nX', "X1"],
  ["a // c \\\nb\nc /* \n#define c d\n */ c", "acc"],
  ["#define X 0\n#ifdef X\na\n#endif\n#if X\nb\n#elif defined(X) && 010 == 8\nc\n#else\nd\n#endif", "ac"],
  ["#if -1 < 0u\na\n#elif 0 && 1/0\nb\n#elif (1 ? 2 : 3) << 1 == 4\nc\n#endif", "c"],
  ["#if 0\n#if 1\na\n#else\nb\n#endif\n#else\nc\n#endif", "c"],
])("%j is expanded as text", (text, expanded) => {
  expect(squeezed(text)).toBe(expanded);
});

test("every token stays in its line, and apart from its neighbours", () => {
  const { text } = preprocessed("#define M(a) \\\r\n -a\r\n-M(\r\n1) x /*\r*/ y \\\n z");
  expect(text.split("\n").map((line) => line.trim().replace(/ +/g, " "))).toEqual(["", "", "- -", "1 x", "y", "z", ""]);
});

test("a macro from outside is a named assumption, unless it guards the file or --let gives it", () => {
  const text = "#ifndef T_H\n#define T_H\n#if ORDER == 4\n1,2,3,4,5,6\n#endif\n#endif\nint n;";
  const { assumptions, leftOut } = preprocessed(text);
  expect(assumptions).toEqual(["the macro ORDER is not defined in the file, and is taken as undefined"]);
  expect(leftOut).toMatchObject([{ line: 3, openName: "ORDER" }]);
  expect(squeezed(text, { lets: { ORDER: "4", n: "9" } })).toBe("1,2,3,4,5,6intn;");
});

test("text that is not known leaves a gap", () => {
  const { text, gaps } = preprocessed('{\n#include "rows.inc"\n}\n#define F(a) a\nF(1,2)\n#embed "x"');
  expect(text.replace(/\s/g, "")).toBe("{#}##");
  expect([...gaps].map(([line, { header }]) => [line, header])).toEqual([
    [2, "rows.inc"],
    [5, undefined],
    [6, undefined],
  ]);
});

test("the traditional mode keeps columns and //, and joins at a comment", () => {
  const text = "#define P(a) a/**/_8\n#if defined(P) && 1 >= 1\n      x = P(1.) // 'P(2)' \\\n+ 1\n     # y\n#endif";
  expect(preprocessed(text, { isTraditional: true }).text).toBe("\n\n      x = 1._8 // 'P(2)' + 1\n\n     # y\n");
});

test("bad conditionals and endless expansions are refused", () => {
  const doubling = Array.from({ length: 60 }, (_, k) => `#define A${k} A${k + 1} A${k + 1}\n`).join("");
  expect(() => preprocessed(`${doubling}A0`)).toThrow(/line 61: the macros expand past/);
  expect(() => preprocessed("#if 1/0\n#endif")).toThrow(/line 1: .*divides by zero/);
  expect(() => preprocessed("\n#else")).toThrow(/line 2: this #else has no #if/);
});
