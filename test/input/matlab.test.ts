import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError } from "../../generator/errors.js";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { chooser, compareReader, foundIn, rowsIn } from "../support/differential.js";
import { matlabProgram } from "../support/programs/matlab.js";
import { READ_SCRIPTS, REFUSED_SCRIPTS } from "../support/programs/matlab-cases.js";

const rowsOf = (source, options) => rowsIn("matlab", source, options);
const fileOf = (name) => readFileSync(new URL(`../audit/cases/${name}.m`, import.meta.url), "utf8");
const runsOf = (source, options) => readArrays(source, DIALECTS.matlab, options).runs;
const heldIn = (run, name) => run.arrays.findLast((array) => array.name === name)?.entries.map(({ held }) => held);
/** D as the first function of a file leaves it. */
const firstD = (source) => runsOf(source)[1].arrays.findLast(({ name }) => name === "D");
const valuesOf = (array) => array.doubt?.reason ?? array.entries.map(({ held }) => held);

test("small scripts give what Octave gives", () => {
  expect(READ_SCRIPTS.filter((each) => compareReader("matlab", [each]).read !== 1)).toEqual([]);
});

test("what is disputed or not read is in doubt, with its line", () => {
  expect(REFUSED_SCRIPTS.filter((each) => compareReader("matlab", [each]).refused !== 1)).toEqual([]);
  expect(REFUSED_SCRIPTS.filter(({ source }) => !/^line [1-9]/.test(rowsOf(source)))).toEqual([]);
});

describe("whole files", () => {
  // Strand (1994).
  const FIRST_ROW = [-24 / 17, 59 / 34, -4 / 17, -3 / 34];

  test.each([
    ["m1_diag_column_right", "D1", FIRST_ROW],
    ["m1_diag_column_wrong", "D1", [-24 / 17, 1 / 2, -4 / 43, -3 / 98]],
    ["m2_column", "D", [-1, 1, 0, 0]],
    ["cells", "D", FIRST_ROW],
    ["tiled", "D", FIRST_ROW],
    ["stripe", "G", FIRST_ROW],
    ["scalars", "W", [-1 / 2, 59 / 96, -1 / 12, -1 / 32]],
  ])("%s", (file, name, row) => expect(rowsOf(fileOf(file), { name })[0].slice(0, 4)).toEqual(row));

  test("an entry that eval gathers has the line in which it is typed", () =>
    expect(foundIn("matlab", fileOf("scalars"), { name: "W" }).entries[8].line).toBe(9));

  test("a root is followed", () =>
    expect(rowsOf(fileOf("root"), { name: "Q" })[0][1]).toBeCloseTo(81763 / 129600 + (Math.SQRT2 - 1) / 100, 14));

  test("rows that are written over the result of another routine are kept", () => {
    const { doubt, entries, shape } = foundIn("matlab", fileOf("external"));
    expect(doubt).toMatchObject({ line: 1, reason: expect.stringContaining("bandOf") });
    expect([entries[1].held, entries.at(-2).held, shape]).toEqual([59 / 43, -59 / 43, [61, 61]]);
  });
});

test.each([
  ["stripeMatrix([1 2], [0 1], 2, 3)", [1, 2, 0, 0, 1, 2]],
  ["stripeMatrixPeriodic([1 2], [-1 1], 3)", [0, 2, 1, 1, 0, 2, 2, 1, 0]],
  ["spdiag([1 2], 0)", [1, 0, 0, 2]],
])("%s is taken as in sbplib, with a note", (call, entries) => {
  const array = foundIn("matlab", `D = ${call};`);
  expect(valuesOf(array)).toEqual(entries);
  expect(array.notes.join()).toMatch(/taken for the routine of that name in sbplib/);
});

test.each(["[1, -8, 0, 8, -1]/4", "[1 -8 0 8 -1]'/4;", "diag(diag([1 -8 0 8 -1]/4))"])(
  "the bare list %s is a table",
  (list) => expect(rowsOf(list, { name: "table" }).flat()).toEqual([0.25, -2, 0, 2, -0.25]),
);

test.each(["\r\n", "\r"])("lines may end in %j", (end) =>
  expect(rowsOf(["%{", "D = 1;", "%}", "D = [1 ...", "2", "3 4]"].join(end)).flat()).toEqual([1, 2, 3, 4]),
);

test("each case of an open switch has a run", () => {
  const source = `function D = f(order, side)
    switch order
      case 2, D = [1 2];
      case {4, 6}, D = [3 order];
      otherwise, error(sprintf('no order %d', order));
    end
    if strcmp(side, 'right'), D = -D; end`;
  const found = runsOf(source)
    .slice(1)
    .map((run) => `${run.choices}: ${heldIn(run, "D")}`);
  expect(found).toEqual(
    expect.arrayContaining(["order = 2: 1,2", "order = 6: 3,6", 'order = 4,side = "right": -3,-4']),
  );
  expect(found).toHaveLength(6);
});

test("an argument that sizes a matrix is the number of points, and --let sets it", () => {
  const source = "function D = f(coarse)\nfine = 2*coarse - 1;\nD = ones(coarse, fine);";
  expect(foundIn("matlab", source).shape).toEqual([61, 121]);
  expect(foundIn("matlab", source, { lets: { coarse: "3" } }).shape).toEqual([3, 5]);
});

test.each([
  "default_arg('L', 2);",
  "if nargin < 1, L = 2; end",
  "if ~exist('L', 'var') || isempty(L), L = 2; end",
  "arguments\nL (1,1) double {mustBePositive} = 2\nend",
])("a default applies: %j", (head) => {
  const source = `function D = f(L)\n${head}\nD = [1 2]*L;\nend`;
  expect([rowsOf(source), rowsOf(source, { lets: { L: "3" } })]).toEqual([[[2, 4]], [[3, 6]]]);
});

test("an argument that is converted is in doubt", () =>
  expect(
    valuesOf(firstD("function D = f()\nD = g([1 2]/3);\nend\nfunction x = g(x)\narguments\nx single\nend\nend")),
  ).toMatch(/declaration/));

test("a routine that is not read leaves its arguments alone, and a script leaves only a copy", () => {
  expect(rowsOf("D = [1 2]; D(1) = 3; E = other(D); other(D);")).toEqual([[3, 2]]);
  const [{ arrays }] = runsOf("D = [1 2];\nsetup\nE = [3 4];");
  expect(arrays.map((array) => [array.name, array.before, array.doubt?.line])).toEqual([
    ["D", 2, undefined],
    ["D", undefined, 2],
    ["E", undefined, undefined],
  ]);
});

test.each(["syms D", "fill('D', 3)", "load data.mat", "run('other.m')", "pack.script", "x = input('?');"])(
  "%s may change D",
  (statement) => expect(rowsOf(`D = [1 2];\n${statement}`)).toMatch(/^line 2/),
);

describe("nested functions", () => {
  const nested = (calls, inner = "D(1) = D(1) + k;") =>
    firstD(`function f()\nD = [1 2];\nfunction g(k)\n${inner}\nend\n${calls}\nend`);

  test.each([
    ["g(2); g(3);", [6, 2]],
    ["p = @g; p(4);", [5, 2]],
    ["p = @() g(5); E = D; p(); D = [D E];", [6, 2, 1, 2]],
    ["other(3);", [1, 2]],
  ])("share the variables around them: %s", (calls, entries) => expect(valuesOf(nested(calls))).toEqual(entries));

  test.each(["other(@g);", "other(@() g(1));", "keep(@g); D = [1 2]; other(3);", "g(1, 2);", "x = g(1) $;"])(
    "may be called by %s",
    (calls) => expect(nested(calls).doubt).toBeDefined(),
  );

  test("leave alone what they only read", () => expect(valuesOf(nested("other(@g);", "disp(D);"))).toEqual([1, 2]));

  test("are not nested if no function is closed", () =>
    expect(valuesOf(firstD("function f()\nD = [1 2]; g();\nfunction g()\nD = 5;"))).toEqual([1, 2]));
});

describe("classes", () => {
  const classOf = (head, body, more = "") => `classdef ${head}
    properties (Constant)
      W = [1 2]/4
    end
    properties
      D
      S single
    end
    methods
      function obj = Op()
        ${body}
      end
      function obj = doubled(obj)
        obj.D = 2*obj.D;
      end
      ${more}
    end
    methods (Static)
      function scaled = weights(k)
        scaled = k*Op.W;
      end
    end
  end`;
  const built = (source, name = "obj.D") =>
    valuesOf(
      runsOf(source)
        .find(({ routine }) => routine === "Op")
        .arrays.findLast((array) => array.name === name),
    );

  test.each([
    ["obj.D = Op.weights(8);", [2, 4]],
    ["obj.D = obj.W; obj = obj.doubled(); obj = doubled(obj);", [1, 2]],
    ["obj.D = [1 2]; copy = obj; copy.D(1) = 5; obj.doubled(); other(obj);", [1, 2]],
  ])("an object is a value: %s", (body, entries) => expect(built(classOf("Op", body))).toEqual(entries));

  test("an object with parents is built, and can be read", () =>
    expect(built(classOf("Op < base.Set", "obj.D = [1 2]; obj.D(1) = 3; other(obj.D);"))).toEqual([3, 2]));

  test.each([
    "copy = obj; copy.D(1) = 5;",
    "obj.doubled();",
    "other(obj);",
    "obj.inherited;",
    "obj.inherited(1);",
    "other({obj});",
  ])("it may be a handle: %s", (change) =>
    expect(built(classOf("Op < base.Set", `obj.D = [1 2]; ${change} X = obj.D;`), "X")).toEqual(expect.any(String)),
  );

  test.each([
    ["obj.S = [1 2]/3; X = obj.S;", ""],
    ["obj.D = [1 2]; X = obj.D;", "function obj = set.D(obj, D)\nobj.D = -D;\nend"],
  ])("a property that is converted is in doubt: %s", (body, more) =>
    expect(built(classOf("Op", body, more), "X")).toMatch(/property/),
  );

  test("the first values of properties are tables", () =>
    expect(rowsOf(classOf("Op", ""), { name: "W" })).toEqual([[0.25, 0.5]]));
});

test("a statement that does not parse spoils only what it names", () => {
  const source = "A = [1 2];\nB = [3 4 $ 5];\nD = zeros(1, 2) + A;";
  expect([rowsOf(source), rowsOf(source, { name: "B" })]).toEqual([[[1, 2]], 'line 2: "$" is not understood here']);
});

test("a loop of unknown steps ends, although each step hands on something new", () =>
  expect(rowsOf("D = [1 2];\nfor k = 1:steps/2\nother(1);\nx = fresh;\nend")).toEqual([[1, 2]]));

test("a script that takes all the work of a run does not hinder a function", { tags: "slow" }, () =>
  expect(rowsOf("while true, end\nfunction D = f()\nD = [1 2];\nend")).toEqual([[1, 2]]),
);

test.each([
  ["D = zeros(1e6);", /past the limit/],
  ["D = [1 2]; D(1e9, 1e9) = 1;", /past the limit/],
  ["D = zeros(0, 3e4, 3e4); D = D(:, :);", /past the limit/],
  ["D = zeros([ones(1, 1e4) 2]);", /too many axes/],
  ["D = zeros(1, 1e5); D = diff(D, 9e4);", /too large/],
  ["D = {1}; for k = 1:8, D = repmat({D}, 1, 60); end", /past the limit/],
  ["D = 1:1e12;", /past the limit/],
  ["D = repmat([1 2], 1e5, 1e5);", /past the limit/],
  ["D = f(1);\nfunction y = f(x)\ny = [f(x) 1];\nend", /nest too deeply/],
  ["D = [1 2]; s = 'eval(s)'; eval(s)", /nests? too deeply/],
])("%j is refused at once", (source, reason) => expect(rowsOf(source)).toMatch(reason));

test("code that is never reached for too much work is reported", () =>
  expect(readArrays("\ndiff(zeros(1, 1e5), 9e4);\nD = [1 2];", DIALECTS.matlab).unread).toMatchObject([
    { line: 2, reason: expect.stringMatching(/too large/) },
  ]));

test("damaged text gives a reading or a clean error", () => {
  const { between, pick } = chooser(7);
  const junk = [
    ..."()[]{}:;,.'\"=-*/^\\&#%!@~<\n 0x",
    "",
    "end",
    "...",
    "function ",
    "classdef ",
    "if ",
    "else",
    "case ",
    "%{\n",
    "eval(",
  ];
  for (let seed = 1; seed <= Number(process.env.SBPGEN_FUZZ ?? 60); seed++) {
    let source = seed % 4 === 0 ? matlabProgram(seed) : pick([...READ_SCRIPTS, ...REFUSED_SCRIPTS]).source;
    for (let edits = between(1, 4); edits > 0; edits--) {
      const at = between(0, source.length);
      source = source.slice(0, at) + pick(junk) + source.slice(at + pick([0, 0, 1, 5]));
    }
    try {
      runsOf(source);
    } catch (error) {
      expect(error, `${source}\n${error.stack}`).toBeInstanceOf(InputError);
    }
  }
});

describe("a name gets no stand-in for what the file gives it", () => {
  test.each([
    "h = c*[1/2; 1]",
    "h = [c/2; c]",
    "w = [1; 2]/c; h = 2*w",
    "h = [1; 2]; h(c) = 5; h = 2*h",
    "h = other(c*[1; 2])",
  ])("%s is no spacing", (code) => expect(rowsOf(`${code};\nD = [1 2; 3 4]./h;`)).toMatch(/^line 1/));

  test("a difference of two entries of an unknown grid is a spacing", () =>
    expect(foundIn("matlab", "x = a + (0:9)*c; h = x(2) - x(1); D = [1 2]/h;").spacing.power).toBe(-1));

  test("a nested function sees the constants around it", () => {
    const nested = (code) => `function f()\n${code}\nfunction g()\nD = half*ones(1, m);\nend\nend`;
    expect(rowsOf(nested("half = 0.4; m = 2;"))).toEqual([[0.4, 0.4]]);
    expect(rowsOf(nested("half = 0.4; m = 2; m = 3;"))).toMatch(/"m" is set in another routine/);
  });
});

// biome-ignore format: one case to a line
test.each([
  ["D=[mean(A);mean(A,2)'];", [[4, 5, 6.333333333333333], [2, 5, 8.333333333333334]]],
  ["D=[setdiff([5 1 3 1 10],[3 4]) repelem([1 2],2)];", [[1, 5, 10, 1, 1, 2, 2]]],
  ["D=accumarray([1 1;2 3;1 1],[1 2 4]);", [[5, 0, 0], [0, 0, 2]]],
  ["D=full(gallery('tridiag',3,1,2,3));", [[2, 3, 0], [1, 2, 3], [0, 1, 2]]],
  ["D=zeros(1,2,'like',int8(1)); D(1)=2.6; D=double(D);", [[3, 0]]],
])("%s gives what Octave gives", (code, expected) =>
 expect(compareReader("matlab", [{ source: `A=[1 2 3;4 5 6;7 8 10];\n${code}`, rows: expected }]).read).toBe(1));
