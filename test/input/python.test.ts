import { describe, expect, test } from "vitest";
import { DIALECTS, guessDialect } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { chooser, compareReader, foundIn, rowsIn } from "../support/differential.js";
import { pythonProgram } from "../support/programs/python.js";
import { PYTHON_GAPS, PYTHON_READ, rowsOfText, withPythonArrays } from "../support/python-cases.js";

const rows = (source, options?) => rowsIn("python", source, options);
const runsOf = (source, options?) => readArrays(source, DIALECTS.python, options).runs;
const compared = (code, text) => compareReader("python", [{ source: withPythonArrays(code), rows: rowsOfText(text) }]);

test.each(PYTHON_READ)("%j is read as Python reads it", (code, text) =>
  expect(compared(code, text)).toEqual({ read: 1, refused: 0, wrong: [] }),
);

test.each(PYTHON_GAPS)("%j gets no other numbers than in Python", (code, text) =>
  expect(compared(code, text).wrong).toEqual([]),
);

describe("pastes", () => {
  test.each([
    ["[[-1.   1.   0. ]\n [-0.5  0.   0.5]]", "-1,1,0;-0.5,0,0.5"],
    ["[[-1.e+00 -2.e+00  0.e+00]\n [ 5.e-01  0.e+00\n  -5.e-01]]", "-1,-2,0;0.5,0,-0.5"],
    ["array([[-1. ,  1. ],\n       [-0.5,  0.5]])", "-1,1;-0.5,0.5"],
    ['[["-1/2", "1/2"], ["0.25", 3]]', "-0.5,0.5;0.25,3"],
  ])("%j is a table without a name", (source, text) => {
    const dialect = source.includes(",") ? DIALECTS.python : guessDialect(source);
    const [{ name, entries }] = readArrays(source, dialect).runs[0].arrays;
    expect([name, entries.map((entry) => entry && "held" in entry && entry.held)]).toEqual([
      "table",
      rowsOfText(text).flat(),
    ]);
  });

  test.each([
    ["  D[0, :2] = [-1, 1]\r  D[1, 0] = -1/2\r\n  D[1, 1] = 1/2", "D", "-1,1;-0.5,0.5"],
    ["def fill(D):\n\tD[0, :] = [-1, 1]\n\tD[1, :2] = 2", "D", "-1,1;2,2"],
    ["def fill(D):\n\tD[0, :] = [-1, 1]\n\tD[1][0] = 2", "D", undefined],
    ['op = Operator(name="a", block=[[1, Fraction(1, 4)], ["1/2", 0]])', "op.block", "1,0.25;0.5,0"],
    ["ops = {4: {'left': [[1, 2], [3, 4]]}}", 'ops[4]["left"]', "1,2;3,4"],
    ["class A:\n  def __init__(self, n):\n    self.left = np.array([[1, 2], [3, 4]]) / 2", "self.left", "0.5,1;1.5,2"],
    ["class A(Base):\n  left = [[1, 2], [3, 4]]", "A.left", "1,2;3,4"],
    ["import sympy as s\nD = s.Matrix([[s.Rational(1, 4), s.S(1)/2]])", "D", "0.25,0.5"],
    ["D = [[1/2, 3/2.]]\nprint 'done'", "D", "0,1.5"],
    ["D = [[1, 2]]\nx = $\ny = (\ndef f(): pass", "D", "1,2"],
  ])("%j has %s", (source, name, text) =>
    expect(rows(source, { name })).toEqual(text ? rowsOfText(text) : expect.stringMatching(/^line 3/)),
  );
});

test("an array of JAX is never changed in place", () => {
  const source =
    "import jax.numpy as j\nD = j.ones((1, 2))\nE = D.at[0, 1].set(5).at[0].add(1)\nF = D\nF += 1\nforeign(D)";
  expect(["D", "E", "F"].map((name) => rows(source, { name })[0])).toEqual(["1,1", "2,6", "2,2"].flatMap(rowsOfText));
  expect(foundIn("python", source).notes.join()).toMatch(/jax_enable_x64/);
});

test("drawing, printing and applying a table leave it known", () => {
  const uses = `import matplotlib.pyplot as plt
fig, ax = plt.subplots()
ax.plot(D[0], label=f"{D[0, 0]:.2f}")
print(np.linalg.eigvals(D), "%d" % 3)
v = D @ u
v[0] = 0
solve(v)`;
  expect(rows(`D = np.array([[1., 2], [3, 4]])\n${uses}`)).toEqual(rowsOfText("1,2;3,4"));
});

test.each([
  ["foreign(D[0])", /^line 2: "foreign" may change it/],
  ["D[k, 0] = 1", /^line 2: "k" has no known value/],
  ["D[0, 0] = 1 1", /^line 2: "1" is not understood/],
  ["try:\n  import numba\n  D[0] = 0\nexcept ImportError:\n  pass", /^line 3: .*"numba" is there/],
  ["try:\n  np.missing\n  D[0] = 0\nexcept Exception:\n  pass", /^line 3: .*"numpy.missing" is there/],
  ["import numpy as np; np.eye = np.ones\nD = np.eye(2)", /^line 2: a library is changed/],
  ["import numpy as np; setattr(np, 'eye', np.ones)\nD = np.eye(2)", /^line 2: a library is changed/],
  ["from elsewhere import *", /^line 2: the import of everything/],
  ["D = np.zeros((10**5, 10**5))", /^line 2: .*past the limit/],
  ["D = [0] * 10**9", /^line 2: .*past the limit/],
  ["def f(k): return f(k + 1)\nD = f(0)", /^line 2: the calls nest too deeply/],
  [`D = ${"[".repeat(5000)}`, /^line 2: the code nests too deeply/],
  ["D = np.array([[1., ..., 2]])", /^line 2: entries are left out/],
])("%j is refused", (code, reason) => expect(rows(`D = np.array([[1., 2], [3, 4]])\n${code}`)).toMatch(reason));

test("a loop without end is refused", { tags: "slow" }, () =>
  expect(rows("D = [[1, 2]]\nwhile True: pass")).toMatch(/too large to work out/),
);

test.each([
  ["def f(order):\n  if order == 2: D = [[1, 2]]\n  elif order == 4: D = [[3, 4]]"],
  ["def f(order=2):\n  if order == 2: D = [[1, 2]]\n  elif order == 4: D = [[3, 4]]"],
  ["def f(order):\n  match order:\n    case 2: D = [[1, 2]]\n    case 4: D = [[3, 4]]"],
  ["def f(order):\n  D = {2: [[1, 2]], 4: [[3, 4]]}[order]"],
])("each order of %j has a run", (source) => {
  const firstEntries = runsOf(source)
    .filter(({ choices }) => choices.length > 0)
    .map(({ choices, arrays }) => [choices.join(), arrays.find(({ name }) => name === "D")?.entries[0]]);
  expect(Object.fromEntries(firstEntries)).toMatchObject({ "order = 2": { held: 1 }, "order = 4": { held: 3 } });
});

test("an entry has the line in which it is typed", () =>
  expect(foundIn("python", "D = -np.array([[1, 2],\n  [3, 4]]).T / 12").entries.map(({ line }) => line)).toEqual([
    1, 2, 1, 2,
  ]));

test("damaged code is read without an error", { tags: "slow" }, () => {
  const junk = [..."()[]{}:;,.'\"=-*/\\#@\n\t 0x", "lambda ", " for ", " if ", "yield ", "f'{", "**", "class ", "del "];
  for (let seed = 1; seed <= Number(process.env.SBPGEN_FUZZ ?? 25); seed++) {
    const { between, pick } = chooser(seed);
    let source = pythonProgram(seed);
    for (let k = 0; k < 6; k++) {
      const at = between(0, source.length);
      source = source.slice(0, at) + pick(junk) + source.slice(at + pick([0, 1, 5]));
    }
    expect(() => runsOf(source), source).not.toThrow();
  }
});

test("registering a case of a function changes nothing", () => {
  const source = `from functools import singledispatch
D = [[1, 2]]
@singledispatch
def apply(op): return D
@apply.register(int)
def other(op): return D`;
  expect(rows(source)).toEqual([[1, 2]]);
  expect(rows(`${source}\napply(1)[0][0] = 3`)).toMatch(/^line 7/);
});

test("numbers that are put into an unknown array still count as typed", () =>
  expect(foundIn("python", "D = np.zeros_like(u)\nD[0][:] = 7, 8, 9").numbersTyped).toBe(4));

describe("a name gets no stand-in for what the file gives it", () => {
  test.each([
    "h = c * np.array([.5, 1])",
    "h = np.array([c / 2, c])",
    "h = (c * np.eye(2))[0]",
    "h = float(Decimal('0.5'))",
  ])("%s is no spacing", (code) => expect(rows(`${code}\nD = np.ones((2, 2)) / h`)).toMatch(/^line 1/));

  test("a difference of two entries of an unknown grid is a spacing", () =>
    expect(foundIn("python", "x = a + np.arange(9) * c\nh = x[1] - x[0]\nD = np.eye(2) / h").spacing.power).toBe(-1));

  test.each([
    "def f():\n half, m = .4, 2\n def g():\n  D = half * np.ones((1, m))",
    "def f():\n global half\n half = .4\ndef g():\n D = half * np.ones((1, 2))",
    "class K:\n def __init__(self): self.m = 2\n def g(self):\n  D = .4 * np.ones((1, self.m))",
  ])("%j sees the value", (source) => expect(rows(source)).toEqual([[0.4, 0.4]]));

  test("a size with two values is not known", () =>
    expect(rows("def f():\n m = 2\n m += 1\n def g():\n  D = np.eye(m)")).toMatch(/"m" is set in another routine/));
});

test.each([
  "D.round()[0, 0] = 9",
  "np.around(D)[0, 0] = 9",
  "scipy.sparse.linalg.aslinearoperator(D).A[0, 0] = 9",
  "import logging; g = logging.getLogger(); g.t = D; g.t[0, 0] = 9",
  "plt.rcParams['t'] = D; plt.rcParams['t'][0, 0] = 9",
  "ValueError(D).args[0][0, 0] = 9",
  "open('table', 'rb').readinto(D)",
])("%j may change the array", (code) => expect(rows(`D = np.array([[1, 2], [3, 4]])\n${code}`)).toMatch(/^line 2/));

// biome-ignore format: one case to a line
test.each([
  ["D=np.diff(A)+np.diff(A,axis=0).T*A.mean()", [[16.333333333333332, 16.333333333333332], [16.333333333333332, 16.333333333333332], [16.333333333333332, 22.444444444444443]]],
  ["D=np.vander([1,2,3],2)+np.vander([1.,2,3],2,True)*np.reciprocal([2.,4])", [[1.5, 1.25], [2.5, 1.5], [3.5, 1.75]]],
  ["import scipy.linalg as L; D=L.block_diag(L.circulant([1.,2,3]),[4.,5])", [[1, 3, 2, 0, 0], [2, 1, 3, 0, 0], [3, 2, 1, 0, 0], [0, 0, 0, 4, 5]]],
  ["D=np.c_[[1,2,3],A]; np.expand_dims(D,0)[0,0,0]=9", [[9, 1, 2, 3], [2, 4, 5, 6], [3, 7, 8, 10]]],
  ["D=np.zeros((2,2),order='F'); D[np.diag_indices_from(D)]=1,2", [[1, 0], [0, 2]]],
  ["from itertools import product; D=[list(p) for p in product([1,2],[3],repeat=2)]", [[1, 3, 1, 3], [1, 3, 2, 3], [2, 3, 1, 3], [2, 3, 2, 3]]],
])("%s gives what Python gives", (code, expected) =>
 expect(compareReader("python", [{ source: `A=np.array([[1.,2,3],[4,5,6],[7,8,10]])\n${code}`, rows: expected }]).read).toBe(1));

test.each(["D = np.eye(2)\nnp.diff(D, 0)[0, 0] = 9", "D = np.zeros((2, 2), order='F')\nD.ravel()[1] = 9"])(
  "%j is in doubt, since it may write through a view",
  (source) => expect(rows(source)).toMatch(/^line 2/),
);
