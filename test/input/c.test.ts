import { expect, test } from "vitest";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { chooser, compareReader, foundIn, rowsIn } from "../support/differential.js";
import { cProgram } from "../support/programs/c.js";

// The expected numbers are those that gcc and g++ print. test/tools/reader-c.test.ts compares far more with them.

const D = "double D[2][2] = {{1, 2}, {3, 4}};\n";
const flat = (source, options) => {
  const rows = rowsIn("c", source, options);
  return typeof rows === "string" ? rows : rows.flat();
};

test.each([
  ["double D[2][2] = {{(long)2.5, (long)1/2}, {010L, 0x1p-1}};", [2, 0, 8, 0.5]],
  ["size_t k = 2; double D[2][2] = {{~0, -1u}, {1'000, -k/2.0}};", [-1, 4294967295, 1000, 2 ** 63]],
  ["double D[2][2] = {{1.f/3.f, 2}};", [0.3333333432674408, 2, 0, 0]],
  ["double D[2][3] = {[1] = {1, 2}, [0][2] = 5};", [0, 0, 5, 1, 2, 0]],
  ["double D[2][3] = {{[1] = 1, 2}, {3, 4}};", [0, 1, 2, 3, 4, 0]],
  ["#define A 1.0+2.0\n#define W 1/2\ndouble D[] = {A*3, 3.0*W};", [7, 1.5]],
  ["#define ORDER 4\n#ifndef ORDER\n#define ORDER 2\n#endif\ndouble D[] = {ORDER, 2};", [4, 2]],
  ["short a = 1; const long long b = 2; auto c = 1; {double a = 2;} double D[] = {a/b, double(c/2), a};", [0, 0, 1]],
  [`${D}// c \\\nD[0][0] = 9;`, [1, 2, 3, 4]],
  [`${D}double a; a = 1, D[0][0] = D[1][1] = 9;`, [9, 2, 3, 9]],
  [`${D}int k = 1; for (int i = 0; i < 2; i++) if (i == k) D[i][0] = 9; else D[i][1] = 7;`, [1, 7, 9, 4]],
  [`${D}for (int i = 0; i < 2 && 1; i++) { D[i][0] = 0; i += 1; }`, [0, 2, 3, 4]],
  [`${D}double *p = &D[0][0]; p[3] = 9; *D[1] = 8; double &x = D[0][0]; x = 7;`, [7, 2, 8, 9]],
  [`${D}for (auto &r : D) for (auto &x : r) x /= 2;`, [0.5, 1, 1.5, 2]],
  [
    `${D}switch (1) { case 0: D[0][0] = 0; case 1: D[0][1] = 0; default: D[1][0] = 0; break; case 2: D[1][1] = 0; }`,
    [1, 0, 0, 4],
  ],
  [`${D}int i = 0; again: D[0][0]++; if (++i < 3) goto again; goto end; D[1][1] = 0; end: ;`, [4, 2, 3, 4]],
  ["std::array<std::array<double, 2>, 2> D{{{1, 2}, {3, 4}}};", [1, 2, 3, 4]],
  [
    "double **f() { double **D = new double*[2]; for (int r = 0; r < 2; r++) D[r] = new double[2]{1, 2}; return D; }",
    [1, 2, 1, 2],
  ],
  ["template <class T> void f(T D[2][2]) { D[0][0] = T(1)/2; D[0][1] = D[1][0] = D[1][1] = 1/2; }", [0.5, 0, 0, 0]],
  ["Op::Op() { D = new double[2]; D[0] = 0.5; this->D[1] = 2; }", [0.5, 2]],
  ["Eigen::MatrixXd D(2, 2); D << 1, 2, 3, 4; D(1, 0) = 5; D /= 2;", [0.5, 1, 2.5, 2]],
  ["const double D[ROWS][COLUMNS] = {{1, 2}, {3}}", [1, 2, 3, 0]],
  ["Eigen::Matrix<double, 1, 2> D; D << 1, 2;", [1, 2]],
  ["std::array k{1, 2}; double D[] = {1. * (k[0]/2), 2};", [0, 2]],
  ["EXPORT void f(std::vector<double> &D) { D.resize(2); D[0] = 1; D[1] = 2; }", [1, 2]],
  [`${D}std::ofstream out("d"); out << D[0][0] << std::endl; out.close();`, [1, 2, 3, 4]],
  ["void f(double *D, double h) { D[0] = h/2; D[1] = h; }", [0.5, 1]],
  [`${D}#define AT(i, j) p[2*i + j]\ndouble *p = D[0]; AT(0, 0) = AT(0, 1) = AT(1, 0) = AT(1, 1) = 5;`, [5, 5, 5, 5]],
  ["D(0, 0) = 1./2; D(0, 1) = 2;", [0.5, 2]],
  ["a = 1;\ndouble D[2] = {a/2, 1};", /^line 2: this quotient depends on a type/],
  [`${D}int i = 0;\nD[i][i++] = 9;`, /^line 3: .*order of evaluation/],
  [`${D}D[0][2] = 9;`, /^line 2: a subscript lies outside/],
  [`${D}int k = 2147483647;\nD[0][0] = k + 1;`, /^line 3: an integer overflows/],
  [`${D}((char *)D)[7] = 0;`, /^line 2: memory is used as another type/],
  [`${D}double *p = ({ D[0]; });\nmemset(D, 0, sizeof D);\n*p = 9;`, /^line \d: /],
  [`${D}scale(D);`, /^line 2: "scale" may change it/],
  [
    `${D}double x = 0; for (int i = 0; i < 10; i++) x += 0.1;\nif (x == 1) D[0][0] = 9;`,
    /^line 3: it depends on which branch/,
  ],
  ['double D[2][2] = {\n#include "rows.inc"\n};', /^line 2: the included file "rows.inc"/],
  [`void f() {\n${D}#include "more.inc"\n}`, /^line 3: the included file "more.inc"/],
  [`${D}for (;;) ;`, /too large to work out/],
])("%j", (source, expected) => {
  if (expected instanceof RegExp) expect(flat(source)).toMatch(expected);
  else expect(flat(source)).toEqual(expected);
});

test("a list without a name is a table", () => {
  expect(rowsIn("c", "{1, 2},\n{3, 4},", { name: "table" })).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

test("each case of a constructor's switch is a run of its own", () => {
  const source = `Op::Op(int order) { width = order; w = new double[width];
    switch (width) { case 1: w[0] = 0.5; break; case 2: w[0] = 0.25; w[1] = 1.5; break; } }`;
  const { runs } = readArrays(source, DIALECTS.c, { fileName: "op.cpp" });
  const found = runs.flatMap(({ choices, arrays }) =>
    arrays
      .filter(({ name, doubt }) => name === "w" && !doubt)
      .map(({ entries }) => [...choices, ...entries.map(({ held }) => held)]),
  );
  expect(found).toEqual([
    ["order = 1", 0.5],
    ["order = 2", 0.25, 1.5],
  ]);
});

test("an array that is filled through a macro has its shape, and the flat addresses decide its numbers", () => {
  const source = (stride) =>
    `void f(double *a) {\n#define D(i,j) a[i-1+${stride}*(j-1)]\nD(1,1) = 1; D(1,2) = 2; D(2,1) = 3; D(2,2) = 4; }`;
  expect(foundIn("c", source(2))).toMatchObject({ shape: [2, 2], lower: [1, 1] });
  expect(flat(source(2))).toEqual([1, 2, 3, 4]);
  expect(flat(source(1))).toEqual([1, 3, 3, 4]);
});

test("numbers that are written through an unknown are reported", () => {
  const found = foundIn("c", "auto D = make();\nD[0] = 1./2; D[1] = 3./2;");
  expect(found).toMatchObject({ numbersTyped: 6, doubt: { line: 2 } });
});

test("a misprinted number is refused at its column", () => {
  expect(foundIn("c", "double D[] = {1, 2x4.0};").doubt).toMatchObject({ line: 1, column: 18 });
});

test("assumptions are named", () => {
  const { notes } = foundIn("c", "#ifdef FAST\n#endif\nfloat_sw4 D[2] = {1, 2};");
  expect(notes.join()).toMatch(/macro FAST .*float_sw4 is declared elsewhere, and is taken for double/);
});

test("damaged text gives a reading or an InputError", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const { between, pick } = chooser(seed);
    const { before, body } = cProgram(seed);
    let source = `${before}int main() {\n${body}\n}`;
    for (let k = 0; k < 3; k++) {
      const at = between(0, source.length);
      source =
        source.slice(0, at) + pick([..."(){}[]<>;,*&#:=\"'", "", "else", "::"]) + source.slice(at + between(0, 4));
    }
    try {
      expect(readArrays(source, DIALECTS.c).runs.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error.constructor.name, `${error.stack}\n${source}`).toBe("InputError");
    }
  }
});

test.each([
  ["a.c", "", 'int n = atoi("3"); D[0][0] = n;', [3, 2, 3, 4]],
  ["a.c", "", 'int n = strlen("abc"); D[0][0] = n;', [3, 2, 3, 4]],
  ["a.c", "", 'double h = atof("0.5"); D[0][0] = h;', [0.5, 2, 3, 4]],
  ["a.c", "", "int n = INT8_MAX; D[0][0] = n;", [127, 2, 3, 4]],
  ["a.c", "", "D[0][0] = (0.1L == 0.1); D[0][1] = sizeof(long double); D[1][0] = sizeof(1.0L);", [0, 16, 16, 4]],
  ["a.c", "", "_Float16 x = 0.1; D[0][0] = x;", [0.0999755859375, 2, 3, 4]],
  ["a.c", "#include <fenv.h>", "fesetround(FE_UPWARD); volatile double x = 2.5; D[0][0] = rint(x);", [3, 2, 3, 4]],
  ["a.c", "", "int_fast8_t x = 300; D[0][0] = x; int_fast16_t y = 70000; D[0][1] = y;", [44, 70000, 3, 4]],
  [
    "a.cpp",
    "",
    "std::vector<double> a{1, 2}, b{5, 6}; double *p = a.data(); std::swap(a, b); p[0] = 9; D[0][0] = a[0]; D[0][1] = b[0];",
    [5, 9, 3, 4],
  ],
  ["a.cpp", "", "std::vector<double> a(1); try { a.at(3); D[0][1] = 6; } catch (...) { D[1][0] = 7; }", [1, 2, 7, 4]],
  ["a.cpp", "", "int n = std::max({1, 2}); D[0][0] = n;", [2, 2, 3, 4]],
  ["a.cpp", "", "double h = std::numeric_limits<double>::epsilon(); D[0][0] = 1 / h;", [4503599627370496, 2, 3, 4]],
  ["a.cpp", "", "std::vector<double> v{1, 2}; int n = std::distance(v.begin(), v.end()); D[0][0] = n;", [2, 2, 3, 4]],
  ["a.cpp", "", "std::vector<double> v{1, 2}; int n = std::ssize(v); D[0][0] = n;", [2, 2, 3, 4]],
])("what is not followed leaves a doubt, and no wrong entry: %s %s %s", (fileName, head, code, entries) => {
  const source = `${head}\nint main() {\n${D}${code}\n}`;
  const rows = [entries.slice(0, 2), entries.slice(2)];
  expect(compareReader("c", [{ source, rows, fileName }])).toEqual({ read: 0, refused: 1, wrong: [] });
});

test("a pragma that makes constants single precision is refused", () => {
  expect(() => flat(`#pragma GCC optimize("single-precision-constant")\n${D}`)).toThrow(/line 1: this #pragma/);
});
