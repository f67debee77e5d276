import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { audit, InputError, readTable } from "../../generator/index.js";
import { readSheet } from "../../generator/input/sheet.js";
import { F, text } from "../support/exact.js";
import { ALL_STYLES, COMMENTS, EXTENSIONS, sourceLines } from "../support/sources.js";

const valuesOf = ({ rows, columns }) =>
  rows.map((row) => Array.from({ length: columns }, (_, j) => text(row.get(j)?.value ?? F(0))));
const read = (source, options) => valuesOf(readSheet(source, options));
const exactly = (table) =>
  table.map((row) => row.map((cell) => text(typeof cell === "string" ? F(cell) : F(cell[0]).div(cell[1]))));

// Strand (1994): the operator of order 4 inside and 2 at the boundary.
const STRAND = [
  [
    [-24, 17],
    [59, 34],
    [-4, 17],
    [-3, 34],
    [0, 1],
    [0, 1],
  ],
  [
    [-1, 2],
    [0, 1],
    [1, 2],
    [0, 1],
    [0, 1],
    [0, 1],
  ],
  [
    [4, 43],
    [-59, 86],
    [0, 1],
    [59, 86],
    [-4, 43],
    [0, 1],
  ],
  [
    [3, 98],
    [0, 1],
    [-59, 98],
    [0, 1],
    [32, 49],
    [-4, 49],
  ],
];

const nonzero = fc.oneof(
  fc.tuple(fc.integer({ min: -99, max: 99 }).filter(Boolean), fc.integer({ min: 1, max: 99 })),
  fc
    .integer({ min: -3e8, max: 3e8 })
    .filter(Boolean)
    .map((n) => (n / 1e8).toFixed(8)),
);
const tables = fc
  .tuple(fc.integer({ min: 2, max: 5 }), fc.integer({ min: 3, max: 7 }))
  .chain(([m, n]) =>
    fc.tuple(
      ...Array.from({ length: m }, () =>
        fc.tuple(nonzero, ...Array(n - 2).fill(fc.oneof(nonzero, fc.constant([0, 1]))), nonzero),
      ),
    ),
  );
const choices = fc.array(fc.nat(59), { minLength: 7, maxLength: 40 });

describe.each(ALL_STYLES)("%s, as %s", (language, style) => {
  const fileName = `table.${EXTENSIONS[language]}`;

  test("random tables are read back equal, with and without the file's name", () => {
    const same = fc.property(tables, choices, (table, random) => {
      const source = sourceLines(language, style, table, random).join("\n");
      for (const options of [{ fileName }, {}]) expect(read(source, options), source).toEqual(exactly(table));
    });
    fc.assert(same, { seed: 13, numRuns: 25 });
  });

  test("stray text gives an error or another value", () => {
    const lines = sourceLines(language, style, STRAND);
    expect(audit(readTable(lines.join("\n"), { fileName })).ok).toBe(true);
    const stray = fc.constantFrom(
      "x",
      " foo ",
      "?",
      "7",
      " * 2",
      " + 5 ",
      "$x",
      ")",
      "[",
      "\u00bd",
      ' "a" ',
      " 3 ",
      "k",
      "@",
      "=",
      "\nfoo\n",
    );
    // The lines that declare a literal hold names and types, which are free.
    const [from, to] = /^\s*\w+[([]+\d/.test(lines[0]) ? [0, lines.length - 1] : [1, lines.length - 2];
    const noticed = fc.property(fc.integer({ min: from, max: to }), fc.nat(), stray, (k, place, put) => {
      const at = place % lines[k].length;
      const [before, after] = [lines[k].slice(0, at), lines[k].slice(at)];
      // Digits and letters may go on with the name of a kind, 0 times 2 is 0, and MATLAB ignores what follows its dots.
      fc.pre(
        !(/^\w+$/.test(put) && /_\w*$/.test(before) && language === "fortran") &&
          !before.includes("...") &&
          !(put === " * 2" && /(^|[^\d.])0[\w.]*,? *$/.test(before)),
      );
      // A line before the table is no part of it, and a number before a statement of Fortran is its label.
      fc.pre((k + at > 0 || put !== "\nfoo\n") && !(language === "fortran" && /^ *\d *$/.test(before + put)));
      // In Julia, a string before a statement is its documentation.
      fc.pre(!(language === "julia" && at === 0 && put === ' "a" '));
      const source = lines.with(k, before + put + after).join("\n");
      let found;
      try {
        found = read(source, { fileName });
      } catch (error) {
        expect(error, source).toBeInstanceOf(InputError);
        expect(error.message, source).toMatch(/line \d+, column \d+|several tables/);
        return;
      }
      expect(found, source).not.toEqual(exactly(STRAND));
    });
    fc.assert(noticed, { seed: 14, numRuns: 120 });
  });

  test("a row that is commented out is not read", () => {
    const lines = sourceLines(language, style, STRAND);
    const source = lines.with(2, `${COMMENTS[language]} ${lines[2]}`).join("\n");
    let found;
    try {
      found = read(source, { fileName });
    } catch (error) {
      found = error.message;
    }
    expect(found).not.toEqual(exactly(STRAND));
  });
});

test.each([
  ["matlab", "D = [1 -2, 3; 1 - 2 (4) -1^2]", "1,-2,3;-1,4,-1"],
  ["matlab", "x = 0.25; D = [8*(2*x-1)/3 2^-1; -x 1]';", "-4/3,-1/4;1/2,1"],
  ["matlab", "%{\nD = [9 9; 9 9]\n%}\nD = rot90([1 2; 3 4]); D(end, 1) = 7;", "2,4;7,3"],
  ["matlab", "D = spdiags([[1;2;3] [4;5;6]], [-1 1], 3, 3);", "0,5,0;1,0,6;0,2,0"],
  ["matlab", "D = diag([2 4]) \\ [1 2; 3 4];", "1/2,1;3/4,1"],
  ["matlab", "D = zeros(2, 3); for i = 1:2, if i == 1, D(i, :) = 5; else, D(i, 2:3) = [i 3]; end, end", "5,5,5;0,2,3"],
  ["fortran", "real d(0:1, 0:1)\ndata d / 1.0, 2*3.0, -4.d0 /", "1,3;3,-4"],
  [
    "fortran",
    "c     old\n      real*8 d(2,2)\n      data (d(1,j), j=1,2) / 1.,\n     &  2. /\n      do 10 j = 1, 2\n   10 d(2,j) = -j",
    "1,2;-1,-2",
  ],
  ["fortran", "d = reshape((/ 1., 2., 3., 4. /), (/ 2, 2 /), order = (/ 2, 1 /))", "1,2;3,4"],
  ["fortran", "real :: a\na = 1\nd(1,1) = 7/2; d(1,2) = a/2; d(2,1) = real(7, wp)/2; d(2,2) = -2**2", "3,1/2;7/2,-4"],
  [
    "c",
    "#define A 3.0\n#if 0\nd[0][0] = 9;\n#endif\ndouble d[2][3] = {{(double)1/2, 1/2}, /* {9, 9}, */ {A}};",
    "1/2,0,0;3,0,0",
  ],
  [
    "c",
    "void f(double d[2][2]) { for (int i = 0; i < 2; i++) for (int j = 0; j <= 1; ++j) d[i][j] = i - 2*j; d[1][1] *= 3; }",
    "0,-2;1,-3",
  ],
  ["c", "d[1][1] = 1; d[1][2] = 2; d[2][1] = 3; d[2][2] = 4;", "1,2;3,4"],
  ["julia", "#= D = [9 9; 9 9] =#\nx = 2\nD = @SMatrix [T(1//2) 1/3x; -3 1_000]", "1/2,1/6;-3,1000"],
  [
    "julia",
    "rows = (DerivativeCoefficientRow{T,1,2}(SVector(T(-1), T(1))),\n DerivativeCoefficientRow{T,2,2}(SVector(T(1//2), T(3))))",
    "-1,1,0;0,1/2,3",
  ],
  [
    "python",
    'def f(n):\n    """D = [[9]]"""\n    D = np.zeros((2, 3))\n    D[0, :2] = 1, 7 // 2\n    D[-1] = -D[0, ::-1]\n    return D',
    "1,3,0;0,-3,-1",
  ],
  ["matlab", "b = zeros(2, 3); D = [numel(b) length(b); 1 2];", "6,3;1,2"],
  ["julia", "b = zeros(2, 3); D = [length(b) 1; 1 2]", "6,1;1,2"],
  ["python", "D = np.ones((2, 3))\nfor i in range(3):\n    if 0 < i < 2:\n        D[0, i] = 5", "1,5,1;1,1,1"],
  ["fortran", "real, intent(out) :: d(2, 2)\nd = 1./2", "1/2,1/2;1/2,1/2"],
  ["python", 'op = Operator(name="a", block=[[1, Fraction(1, 3)], ["1/2"]])', "1,1/3;1/2,0"],
  [
    "rust",
    "fn f() { let mut d = [[0.0; 2]; 2]; for i in 0..2 { d[i][0] = i as f64 / 4.0; d[i][1] = 1_0.5; } }",
    "0,21/2;1/4,21/2",
  ],
  ["matlab", "D = [1 2 3; 4 5 sqrt(36/25)];", "1,2,3;4,5,6/5"],
  ["matlab", "D = inv([1 2; 3 4]) + [1 2; 3 4];", "-1,3;9/2,7/2"],
  ["matlab", "D = [1 2 3; 4 5 6];\nfor i = 1:2\n D(i, 1) = 2; break\nend", "2,2,3;4,5,6"],
  ["matlab", "D = [1 2 3; 4 5 6];\ntry\n x = 1;\ncatch\n D(1, 1) = 2;\nend", "1,2,3;4,5,6"],
  ["python", "D = np.array([[1, 2, 3], [4, 5, 6]])\nrow = D[0]\nrow[1] = 7", "1,7,3;4,5,6"],
  ["python", "D = np.array([[1, 2, 3], [4, 5, 6.5]], dtype=int)", "1,2,3;4,5,6"],
  ["python", "D = np.array([[1, 2, 3], [4, 5, 6]])\nD[0, 1] = 0.5", "1,0,3;4,5,6"],
  ["python", "D = [[1, 2, 3], [0] * 2 + [6]]", "1,2,3;0,0,6"],
  ["c", "double d[2][3] = {{1, 2, 3}, {4, 5, 017}};", "1,2,3;4,5,15"],
])("%s means what it says: %j", (language, source, rows) =>
  expect(read(source, { language })).toEqual(rows.split(";").map((row) => row.split(","))),
);

test.each([
  ["matlab", "D = [1 2 3; 4 5 6];\nD(1, k) = 3;", /line 2, column 6: "k" has no known value/],
  ["matlab", "D = [1 2 3; 4 5];\nD(1, 1) = 3; D(1, 2) = 2;", /row 2 has 2 entries/],
  ["matlab", "D = [1 2 3; 4 5 6/h];", /grid spacing to another power/],
  ["matlab", "D = [1 2 3; 4 5 1 + h];", /different powers/],
  ["matlab", "D = [1 2 3; 4 5 6/0];", /divides by zero/],
  ["matlab", "D = [1 2 3; 4 5 6];\nwhile go\n D(1, 1) = 2;\nend", /several tables.*not readable, go = true/],
  ["matlab", "D = [1 2 3; 4 5 6];\nif a\n D(1, 1) = 2;\nend", /several tables.*D \(2×3\), D \(2×3, a = true\)/],
  ["matlab", "D = [1 2 3; 4 5 6] + zeros(600, 600);", /past the limit of 250000/],
  ["matlab", `D = ${"(".repeat(300)}`, /line 1, column \d+: /],
  ["matlab", `D = [1 2 3; 4 5 ${"-(".repeat(300)}6${")".repeat(300)}];`, /nests too deeply/],
  ["matlab", "D = [1 2 3; 4 5 ((9^999)^999)];", /overflows its type/],
  ["python", "D = [[1, 2, 3], [4, 5, (9**999)**999]]", /past the limit of 2000 digits/],
  ["python", "D = np.array([[1, 2, 3], [4, 5, 6]])\nD.fill(0)", /no table of constants/],
  ["python", "D = np.array([[1, 2, 3], [4, 5, 6]])\nD.resize((3, 2))", /line 2/],
  ["matlab", "c = 0;\nif a\n c = 2;\nend\nD = [1 2 3; 4 5 c];", /several tables.*a = true/],
  ["c", "double w[4] = {17./48, 59./48, 43./48, 49./48};\ndu[0] = u[1] - u[0];", /no table of constants.*unit vector/],
  ["c", "double d[2][2] = {{1, 2, 3}, {4, 5, 6}};", /more values than there are places/],
  ["c", "double d[2][3] = {{1, 2, 3}, {4, 5, 6}};\nd[2][0] = 1;", /outside the array/],
  ["c", "du[0] = -1.5*u[0] + 2.0*u[1] - 0.5*u[2];", /--driver c.*printf/],
  ["fortran", "du(1) = (-1.5d0*u(1) + 2.d0*u(2) - 0.5d0*u(3))/h", /--driver fortran.*write\(\*/],
  ["rust", "const D: [[f64; 2]; 2] = [[1.0, 2.0], [3.0, 4.0);", /column 48: "\)" is not understood.*println/],
])("%s is refused: %j", (language, source, message) => expect(() => read(source, { language })).toThrow(message));

test("endless work is refused", { tags: "slow" }, () =>
  expect(() => read("D = zeros(400, 400); for i = 1:400, D = D + 1; end", { language: "matlab" })).toThrow(
    /too large to work out/,
  ),
);

test("what a table rests on is told", () => {
  const notes = (source, language) => readSheet(source, { language }).notes.join("\n");
  expect(notes("d(1,1) = 1/2; d(1,2) = 1.d0; d(2,1) = 2.d0", "fortran")).toMatch(/line 1: 1\/2 is 0 in Fortran/);
  expect(notes("D = [1 2; 3 4];\nD = 0;", "matlab")).toMatch(/another value in line 2/);
  expect(notes("D = [1 2; 3 m]/h;", "matlab")).toMatch(/at unit spacing[\s\S]*m is taken for the number of points/);
});

test("a table that is handed to a routine from elsewhere is only read as it was before, on request", () => {
  const source = "double d[2][2] = {1, 2, 3, 4};\nscale(d);";
  expect(() => read(source, { language: "c" })).toThrow(/line 2.*"scale" may change it.*--table d:2/);
  expect(String(read(source, { language: "c", table: "d:2" }))).toBe("1,2,3,4");
});

test("what a routine from elsewhere gives is not known", () =>
  expect(() => read("D = [1 2 3; 4 5 6];\n[D, e] = f(D);", { language: "matlab", table: "D" })).toThrow(/line 2.*"f"/));

test.each([
  ["D.T", "1,2,3,7,5,6"],
  ["D.reshape((3, 2))", "1,7,3,4,5,6"],
  ["np.transpose(D)", "1,2,3,7,5,6"],
])("a change to the view %s is not overlooked", (view, entries) => {
  const source = `D = np.array([[1., 2, 3], [4, 5, 6]])\nE = ${view}\nE[0, 1] = 7`;
  expect(String(read(source, { language: "python", table: "D" }))).toBe(entries);
});

test.each(["inv(H)*Q", "H\\Q", "c*Q", "Q/c"])("an entry of %s has the line in which Q is typed", (product) => {
  const source = `H = diag([2 3]);\nc = 1/12;\nQ = [-1 5\n 7 1];\nD = ${product};`;
  const { rows } = readSheet(source, { language: "matlab", table: "D" });
  expect(rows.flatMap((row) => [...row.values()].map(({ line }) => line))).toEqual([3, 3, 4, 4]);
});

test.each([
  ["\\[ -", "-1"],
  ["$2", "2"],
  ["\\begin{equation}\\label{d} \\frac{1}{2} \\cdot", "1/2"],
  ["The operator of order 2 is", "1"],
  ["The operator is \\frac{1}{12}", "1/12"],
  ["\\begin{split} -\\frac{1}{2}", "-1/2"],
])("in LaTeX, a matrix after %j has the factor %s", (lead, factor) =>
  expect(read(`${lead} \\begin{pmatrix} 1 & 2 \\\\ 3 & 4 \\end{pmatrix}`)[0][0]).toBe(factor),
);

test("damaged code gives a table or a clean error", () => {
  const samples = ALL_STYLES.map(([language, style]) => [language, sourceLines(language, style, STRAND).join("\n")]);
  const junk = fc.constantFrom(
    ..."()[]{}:;,.'\"=-*/^\\&#%!@<>|\n 0x",
    "",
    "end",
    "for i = 1:3",
    "if ",
    "else",
    "::",
    "..",
    "data ",
    "return ",
    "zeros(",
    "reshape(",
    "diag",
    "do ",
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 0, 1, 4, 25), junk), { minLength: 1, maxLength: 5 });
  const clean = fc.property(
    fc.constantFrom(...samples),
    fc.constantFrom(undefined, ...Object.keys(COMMENTS)),
    edits,
    ([own, sample], other, changes) => {
      const damaged = changes.reduce(
        (now, [at, cut, put]) => now.slice(0, at % (now.length + 1)) + put + now.slice((at % (now.length + 1)) + cut),
        sample,
      );
      for (const language of [own, other]) {
        try {
          readSheet(damaged, { language });
        } catch (error) {
          expect(error, `${language}\n${damaged}\n${error.stack}`).toBeInstanceOf(InputError);
        }
      }
    },
  );
  fc.assert(clean, { seed: 15, numRuns: Number(process.env.SBPGEN_FUZZ ?? 600) });
}, 900_000);
