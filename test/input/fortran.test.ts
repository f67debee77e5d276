import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { chooser, compareReader, foundIn, rowsIn } from "../support/differential.js";
import { fortranProgram } from "../support/programs/fortran.js";
import { inFixedForm, inFreeForm } from "../support/programs/fortran-forms.js";

const CASES = readFileSync(new URL("../support/programs/fortran-cases.txt", import.meta.url), "utf8")
  .split("\n=== ")
  .slice(1)
  .map((text) => {
    const [title, ...lines] = text.trimEnd().split("\n");
    const [arrow, numbers] = lines.pop().split("> ");
    const rows = numbers.split("; ").map((row) => row.split(" ").map(Number));
    return {
      title,
      source: lines.join("\n"),
      rows,
      mayRefuse: arrow === "~~",
      fileName: /\.f(90)?$/.test(title) ? title : "a.f90",
    };
  });

const rows = (source, options) => rowsIn("fortran", source, options);
const found = (source, options) => foundIn("fortran", source, options);
const runsOf = (source, options) => readArrays(source, DIALECTS.fortran, options).runs;
/** The entries of D in each run that has them, by its choices. */
const byChoices = (source) =>
  Object.fromEntries(
    runsOf(source).flatMap(({ choices, arrays }) =>
      arrays
        .filter(({ name }) => name === "D")
        .map(({ entries }) => [choices.join(), entries.map((entry) => entry?.held)]),
    ),
  );

test.each(CASES)("as gfortran: $title", ({ source, rows: expected, mayRefuse, fileName }) => {
  const { read, wrong } = compareReader("fortran", [{ source, rows: expected }], { fileName });
  expect(wrong).toEqual([]);
  if (!mayRefuse) expect(read, String(rows(source, { fileName }))).toBe(1);
});

describe("source forms", () => {
  const FIXED = "C a table\n      REAL*8 D1(2)\n\tDO10D=1.5\n      D1(1) = 1 0\n      D1(2) = DO10D\n\t1 + 2\n";

  test.each(["\n", "\r\n", "\r"])("fixed form is told by its look, with the line end %j", (end) =>
    expect(rows(FIXED.replaceAll("\n", end), { name: "D1" })).toEqual([[10, 3.5]]),
  );

  test("a paste that is indented by five blanks is free form", () =>
    expect(
      rows("     op%edge(1:2,1) = (/ 1._rk, 2._rk /)\n     op%edge(1:2,2) = (/ 3._rk, 4._rk /)", { name: "op%edge" }),
    ).toEqual([
      [1, 3],
      [2, 4],
    ]));

  test("a line that is too long is cut in fixed form only, and either way that is said", () => {
    const source = `      REAL*8 D(1)\n${"      D(1) =".padEnd(69)}6/24\n`;
    expect(rows(source, { fileName: "a.f" })).toEqual([[3]]);
    expect(found(source, { fileName: "a.f" }).notes.join()).toMatch(/line 2: fixed form ends at column 72/);
    expect(rows(source)).toEqual([[0]]);
    expect(found(source).notes.join()).toMatch(/line 2: it is read as free form/);
  });

  test("a number has the line in which it stands", () =>
    expect(found("D = [1d0, &\n! no\n2d0]").entries.map(({ line }) => line)).toEqual([1, 3]));

  test("macros are text, and a check by a macro changes nothing", () => {
    const source =
      '#include "config.h"\n#define A 1d0 + 2\nsubroutine s(D)\nTYPE_OF_IT :: D(2)\nD = 2*A\nassert(D(1) > \\\n 0)\n#if 0\nD = 0\n#endif\nend';
    expect(rows(source)).toEqual([[4, 4]]);
  });
});

describe("precision", () => {
  test("a literal of single precision in a double array is placed", () =>
    expect(found("real(8) D(2)\nD(1) = 1d0/3\nD(2) = 1./3").singleAt).toBe(3));

  test("an array that is declared single says so", () => expect(found("real D(2)\nD = 1d0/3").isSingle).toBe(true));

  test("a kind from elsewhere is taken for double, unless its name speaks against that", () => {
    const source = "subroutine s(D)\nuse kinds\nreal(rk) D(1)\nD = 1._rk/3\nend";
    expect(rows(source)).toEqual([[1 / 3]]);
    expect(found(source).notes.join()).toMatch(/the kind rk .* double precision/);
    expect(rows(source, { lets: { rk: "4" } })).toEqual([[Math.fround(1 / 3)]]);
    expect(rows(source.replaceAll("rk", "sp"))).toMatch(/"sp" has no known value/);
  });

  test("an integer in a component of an unknown type may have become a real", () => {
    expect(rows("op%w = 5\nD(op%w/2) = 1d0")).toEqual([[undefined, 1]]);
    expect(rows("op%w = 5\nD(1) = op%w/2")).toMatch(/^line 2: .*is an integer/);
  });
});

describe("what the file leaves open", () => {
  test("each case of a switch has a run", () => {
    const source = `subroutine s(D, order, name)
real(8) D(order/2); character(*) name
select case (order)
case (2); D = 0.5d0
case (4); D = [1d0, 3d0]/4
end select
if (trim(name) == 'twice') D = 2d0*D
end`;
    expect(byChoices(source)).toMatchObject({
      "order = 2": [0.5],
      "order = 4": [0.25, 0.75],
      'order = 4,name = "twice"': [0.5, 1.5],
    });
  });

  test("a condition that only one run meets is not combined with the other runs", () => {
    const source =
      "subroutine s(D, k)\nreal(8) D(2)\nif (k == 1) then\nD = [1d0, 2d0]\nelse if (k == 2) then\nD = [3d0, 4d0]\nelse if (j == 5) then\nD = 5d0\nend if\nend";
    expect(Object.keys(byChoices(source))).toEqual(["k = 1", "k = 2", "j = 5"]);
  });

  test("an optional argument is a switch", () =>
    expect(
      byChoices(
        "subroutine s(D, f)\nreal(8) D(2)\nlogical, optional :: f\nD = [1d0, 2d0]\nif (present(f)) D = [3d0, 4d0]\nend",
      ),
    ).toEqual({ "": [1, 2], "present(f) = true": [3, 4] }));

  test("an array of assumed shape keeps its entries, and their spacing", () => {
    const D = found(
      "subroutine s(D, h)\nreal(8) D(:,:), h\nD = 0\nD(1,:) = [-1, 1]\nD(2,2) = D(2,1) + 3\nD = D/h\nend",
    );
    expect(D.entries.map(({ held }) => held)).toEqual([-1, 1, 0, 3]);
    expect(D.spacing.power).toBe(-1);
  });

  test("an argument that is only read is the table of an earlier routine", () => {
    const source = "subroutine a(T)\nreal*8 T(2)\nT = [1, 2]\nend\nsubroutine b(T, D)\nreal*8 T(2), D(2)\nD = 2*T\nend";
    expect(rows(source)).toEqual([[2, 4]]);
    expect(rows(source.replace("b(T, D)\nreal*8 T(2)", "b(T, D)\nreal*4 T(2)"))).toMatch(/"t" has no known value/);
  });

  test("a record from elsewhere is filled after a routine that is not read has seen it", () => {
    const source =
      "subroutine s(op)\nuse types\nclass(t) :: op\ncall op%clear()\nallocate(op%e(-1:1), source=0d0)\nop%e(1:) = 0.5d0\nend";
    expect(found(source, { name: "op%e" })).toMatchObject({
      lower: [-1],
      doubt: undefined,
      entries: [{ held: 0 }, { held: 0 }, { held: 0.5 }],
    });
  });

  test("an array of a module is filled where another routine allocates it", () => {
    const module = (bounds) =>
      `module m\nreal(8), allocatable :: D(:,:)\ncontains\nsubroutine a\nallocate(D(${bounds}))\nend subroutine\nsubroutine b\nD = 0\nD(1,:) = [1, 2]\nend subroutine\nend`;
    expect(rows(module("1,2"))).toEqual([[1, 2]]);
    expect(rows(module("1,0:1"))).toMatch(/^line 9: the bounds of "D" are not known/);
  });

  test.each([
    "data (D(1,j), j = 1, 2) /0d0, 1d0/",
    "subroutine s(D)\nD(1,1) = 0\nD(1,2) = 1d0\nend",
    "D(:,:) = 0\nD(1,1) = D(1,2)\ndo col = 2, 2\nD(1,col) = 3/col\nend do",
    "subroutine s(D)\nreal(8) D(1,2)\ndo x = 1, 2\nD(1,nint(x)) = 2 - 2/x\nend do\nend",
  ])("names that are not declared: %j", (source) => expect(rows(source)).toEqual([[0, 1]]));

  test("an array whose lower bound is open takes no values", () =>
    expect(rows("subroutine s(D, first)\ninteger first\nreal(8) D(first:)\nD = [1, 2]\nend")).toMatch(
      /^line 4: the lower bounds/,
    ));

  test("a list without a name is a table", () => expect(rows("(/ 1d0, 2d0 /)", { name: "table" })).toEqual([[1, 2]]));
});

describe("code that is not read", () => {
  const START = "real(8) D(2)\nD = 1\n";

  test.each([
    ["call other(D(2))", /^line 3: "other" may change it/],
    ["x = other(D)", /^line 3: "other" may change it/],
    ["CHANGE(D)", /^line 3: /],
    ["D(1) = 2 @ 3", /^line 3: "@" is not understood/],
    ["D(1) = 2\n + 3", /^line 4: /],
    ["D(3) = 2", /^line 3: a subscript lies outside/],
    ["D = [1, 2, 3]", /^line 3: 3 values are put in 2 places/],
    ["include 'more.inc'\nD(1) = 2", /^line 3: the file that is included/],
    ["if (.true. @) then\nx = 1\nend if", /^line 3: /],
    ["do i = 1, 2\nend if", /^line 4: "end do" is missing/],
    ["goto 10\nif (.true.) then\n10 x = 1\nend if", /^line 3: this jump to 10/],
    ["common /c/ D\ncall other", /^line 4: "other" may change it/],
    ["data D /1, 2, 3/\nD(1) = D(2)\nvolatile D", /volatile/],
    ["do\nD(1) = 2\nend do", /too large/],
    ["10 goto 10", /too large/],
    ["D = sum([(1d0, i = 1, 2000000000)])", /^line 3: .*past the limit/],
  ])("%j", (code, doubt) => expect(rows(START + code)).toMatch(doubt));

  test("what a routine cannot reach stays known", () => {
    expect(rows(`${START}call other(2*D, x)\nprint *, D\nwrite (6, '(2f8.3)') (D(i), i = 1, 2)`)).toEqual([[1, 1]]);
    const outline = "interface\nsubroutine other(A)\nreal(8), intent(in) :: A(2)\nend subroutine\nend interface\n";
    expect(rows(`${outline}${START}call other(D)`)).toEqual([[1, 1]]);
  });

  test("a variable of a module from elsewhere may be changed by any routine", () => {
    expect(rows("subroutine s\nuse m\nD(1) = 1d0\ncall other\nend")).toMatch(/^line 4: /);
    expect(
      rows("subroutine a\nuse m\nx = 2d0\nend\nsubroutine s\nuse m\nreal(8) D(1)\nx = 1d0\ncall a\nD = x\nend"),
    ).toMatch(/another file/);
  });

  test("a function or an argument of another type is not converted", () => {
    expect(rows("real(8) function f()\nf = 1\nend\nsubroutine s(D)\nreal(8) D(1)\nD = f()\nend")).toMatch(
      /^line 6: "f" has another type/,
    );
    expect(
      rows("subroutine a(x, y)\nreal(8) x, y\ny = x\nend\nsubroutine s(D)\nreal(8) D(1)\ncall a(1., D(1))\nend"),
    ).toMatch(/another type/);
  });

  test("a huge array is refused", () => expect(rows("real(8) D(100000,100000)\nD = 1")).toMatch(/^line [12]: /));

  test("code that nests without end is refused", () =>
    expect(() => runsOf(`a${"%b".repeat(30_000)} = 1`)).toThrow(/this Fortran code nests too deeply/));

  test("damaged text is read to its end", () => {
    const { between, pick } = chooser(22);
    for (let seed = 1; seed <= 20; seed++) {
      let text = pick([inFreeForm, inFixedForm])(fortranProgram(seed), seed);
      for (let k = 0; k < 4; k++) {
        const at = between(0, text.length);
        text =
          text.slice(0, at) +
          pick(["", "(", "\n", "'", "&", "\nend\n", "%", "é", "="]) +
          text.slice(at + between(0, 9));
      }
      expect(runsOf(text).length).toBeGreaterThan(0);
    }
  });
});

describe("a kind that the file works out", () => {
  const tenthIn = (kind) =>
    String(rowsIn("fortran", `integer, parameter :: wp = ${kind}\nreal(8) :: d(1,2)\nd = 0.1_wp\nend`));

  test("follows from the precision and the range of another", () => {
    expect(tenthIn("selected_real_kind(precision(1.0), range(1.0))")).toBe("0.10000000149011612,0.10000000149011612");
    expect(tenthIn("selected_real_kind(2*precision(1.0))")).toBe("0.1,0.1");
  });

  test("is not taken for double precision if it is not read", () => {
    expect(tenthIn("real_kinds(1)")).toMatch(/^line 1: /);
  });
});

test("a sum that only quadruple precision keeps is in doubt", () => {
  const source = "real(8) :: d(1,2)\nd = ((1 + 1q-20) - 1)*1d20\nend";
  expect(rowsIn("fortran", source)).toMatch(/^line 2: .*beyond double/);
});
