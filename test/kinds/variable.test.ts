import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  audit,
  derive,
  formatClosure,
  prove,
  readClosure,
  readTable,
  sparseMatrix,
  verify,
} from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { number, variableTerms, weightsOf } from "../support/kinds.js";
import { sbpgen, workspace } from "../support/workspace.js";

const fileOf = (request) => JSON.parse(formatClosure(derive({ ...request, variable: true }), "json"));
const FOURTH = fileOf({ central: 4 });
const judged = (file, options) => audit(readTable(JSON.stringify(file)), options);
const changed = (change, file = FOURTH) => {
  const copy = structuredClone(file);
  change(copy.variable, copy);
  return copy;
};
const plus = (row, j, x) =>
  row.splice(
    j,
    1,
    F(row[j] ?? 0)
      .add(x)
      .toFraction(),
  );
const addSquare = (block, vector, weight) => {
  for (const [i, x] of vector.entries()) for (const [j, y] of vector.entries()) plus(block[i], j, F(weight).mul(x * y));
};

test("the interior is that of Mattsson (2012), and order 2 is his whole operator", () => {
  expect(FOURTH.variable.interior.matrix.slice(0, 3)).toEqual([
    ["1/24", "-1/6", "1/8"],
    ["-1/6", "5/6", "-1/2", "-1/6"],
    ["1/8", "-1/2", "3/4", "-1/2", "1/8"],
  ]);
  const { boundary, boundaryDerivative, borrowing } = fileOf({ central: 2 }).variable;
  expect([boundary[0].slice(0, 2), boundaryDerivative, borrowing]).toEqual([
    [
      ["1/2", "-1/2"],
      ["-1/2", "1/2"],
    ],
    ["-3/2", "2", "-1/2"],
    "0.4",
  ]);
});

describe.each([{ central: 4 }, { central: 6 }, { central: 8 }, { central: 4, grid: "0,0.7,1.8" }])("%j", (request) => {
  const file = fileOf(request);
  const [n, p] = [41, request.central / 2];
  const [terms, w] = [variableTerms(file, n), weightsOf(file.norm, n)];
  const first = (file.grid ?? ["0"]).map(Number);
  const left = (j) => first[j] ?? first.at(-1) + j + 1 - first.length;
  const x = terms.map((_, j) => (j <= 20 ? left(j) - left(20) : left(20) - left(40 - j)) / 20);

  test("it is exact for (b·u′)′ up to the total degree p + 1", () => {
    for (let a = 0; a <= p; a++) {
      const c = p + 1 - a;
      const found = terms.map((row) =>
        row.reduce((sum, [j, entry, k]) => sum + 400 * entry * x[k] ** a * x[j] ** c, 0),
      );
      expect(found).toEqual(x.map((at) => expect.closeTo(c * p * at ** (p - 1), 8)));
    }
  });

  test("the borrowing constant holds, and the time step is the interior's", () => {
    const slope = file.variable.boundaryDerivative.map(number);
    const m = Matrix.zeros(n, n);
    for (const [i, row] of terms.entries()) for (const [j, entry] of row) m.set(i, j, m.get(i, j) - w[i] * entry);
    const ends = Matrix.zeros(2, n);
    for (const [j, s] of slope.entries()) {
      ends.set(0, j, s).set(1, n - 1 - j, s);
      m.set(0, j, m.get(0, j) - s).set(n - 1, n - 1 - j, m.get(n - 1, n - 1 - j) - s);
    }
    const spectrum = (a) => new EigenvalueDecomposition(a, { assumeSymmetric: true }).realEigenvalues;
    const least = (beta) => Math.min(...spectrum(Matrix.sub(m, ends.transpose().mmul(ends).mul(beta))));
    const beta = Number(file.variable.borrowing);
    expect(beta).toBeGreaterThan(0.1);
    expect(least(beta)).toBeGreaterThan(-1e-12);
    expect(least(1.05 * beta)).toBeLessThan(-1e-6);
    const scale = Matrix.diag(w.map((weight) => weight ** -0.5));
    // The symbols of the narrow stencils at π.
    if (!file.grid)
      expect(Math.max(...spectrum(scale.mmul(m).mmul(scale)))).toBeLessThan(
        1.1 * { 2: 16 / 3, 3: 272 / 45, 4: 2048 / 315 }[p],
      );
  });
});

test("on a uniform grid the first derivative stays as it is", () => {
  expect(FOURTH.minus).toEqual(text(derive({ central: 4 }).minus));
});

test.each([
  [(v) => plus(v.boundary[2][0], 1, 1), /M2 is not symmetric/],
  [(v) => plus(v.boundary[2][1], 1, 1), /row 1 of M2 does not sum to 0/],
  [(v) => addSquare(v.interior.matrix, [1, -3, 3, -1], 1), /mirror image/],
  [(v) => addSquare(v.interior.matrix, [0, 1, 0, -1], 1), /the interior of D₂\(b\) is not exact/],
  [(v) => addSquare(v.boundary[1], [1, -1], 1), /row 0 of D₂\(b\) is not exact/],
  [(v) => plus(v.boundaryDerivative, 0, 1), /S is not exact/],
  [(v) => addSquare(v.boundary[2], [1, -4, 6, -4, 1], -1), /M2 is not positive semidefinite/],
])("a broken law is refused: %#", (change, fault) => {
  const file = changed(change);
  expect(verify(readClosure(JSON.stringify(file))).faults.join()).toMatch(fault);
  expect(judged(file).ok).toBe(false);
});

test("a semidefinite operator that is not compatible says so", () => {
  // Order 6 has one norm, and a family of first derivatives on it.
  const { minus, plus } = JSON.parse(formatClosure(derive({ central: 6, set: { p1: "3/5" } }), "json"));
  const file = { ...fileOf({ central: 6 }), minus, plus };
  expect(verify(readClosure(JSON.stringify(file))).variable).toMatchObject({ faults: [], compatible: false });
});

test("an order that the file states must hold", () => {
  expect(judged(changed((v) => Object.assign(v, { boundaryOrder: 3 }))).faults).toEqual([
    expect.stringMatching(/boundaryOrder 2, and not the 3/),
  ]);
});

test.each([
  [[[3, 1, 2]]],
  [[[0, 2, 2]]],
  [
    [
      [2, 1, 3],
      [2, 3, 1],
    ],
  ],
])("misprints at %j are located and repaired", (places) => {
  const verdict = judged(changed((v) => places.map(([k, i, j]) => plus(v.boundary[k][i], j, "1/100"))));
  expect(verdict.suspects.map(({ table, row, column, expected }) => [table, row, column, expected]).sort()).toEqual(
    places.map(([k, i, j]) => [`variable.boundary[${k}]`, i, j, FOURTH.variable.boundary[k][i][j]]),
  );
  expect(JSON.parse(formatClosure(verdict.repair.closure, "json")).variable).toEqual(FOURTH.variable);
});

test("a table of decimals is sound, and gets an exact form within its precision", () => {
  const round = (block) => block.map((row) => row.map((entry) => number(entry).toFixed(13)));
  const { ok, exact, repair } = judged(changed((v) => Object.assign(v, { boundary: v.boundary.map(round) })));
  expect([ok, exact, repair.closure.variable.boundaryOrder, repair.closure.variable.compatible]).toEqual([
    true,
    false,
    2,
    true,
  ]);
  expect(repair.largestChange).toBeLessThan(1e-10);
});

test.each([
  [(v) => v.boundary[0][0].push(..."0000000"), /boundary\[0\]\[0\].*square/],
  [(v) => Object.assign(v.interior, { offset: -1 }), /centred/],
  [(v) => v.boundary.splice(1), /needs 2 blocks/],
  [(_, file) => Object.assign(file, { tolerance: "1" }), /tolerance/],
])("a malformed table is refused: %#", (change, message) => {
  expect(() => judged(changed(change))).toThrow(message);
});

test.each([
  [{ upwind: 3 }, /Dp\(b\*Dm/],
  [{ central: 4, norm: "full" }, /diagonal norm/],
  [{ central: 18 }, /limit of 16/],
  [{ central: 4, variable: "yes" }, /true or false/],
])("%j is refused", (request, message) => {
  expect(() => derive({ variable: true, ...request })).toThrow(message);
});

test("it is proved, and its matrix says that it is for b = 1", async () => {
  const closure = derive({ central: 2, variable: true });
  expect((await prove(closure)).equations.map(({ group }) => group)).toEqual(
    expect.arrayContaining(["symM", "sumM", "ord2M", "inner3M", "ord2Sb"]),
  );
  const { values, warnings } = sparseMatrix(closure, { points: 6, operator: "variable" });
  expect([...values.slice(0, 6), warnings]).toEqual([1, -2, 1, 1, -2, 1, [expect.stringContaining("b = 1")]]);
});

// Svärd and Nordström (2006): two orders above the boundary rows, with Dirichlet penalties that borrow.
test.each([
  [2, 2, "40,80"],
  [4, 4, "40,80"],
  [6, 5, "80,160"],
  [8, 6, "40,80"],
])("the wave equation at order %i converges at order %i", { tags: "slow" }, (central, order, cells) => {
  const file = {
    axes: ["x"],
    scheme: { central },
    coefficients: { b: "2 + sin(3*x)/2" },
    let: { f: "D2(b, u, x) - LiftS(b*u, xmin) - Lift(2*b*u/(borrowing*dx), xmin) - Lift(b*S(u, x), xmax)" },
    rates: { u: "v", v: "f" },
    energy: "v^2 - u*f",
    manufactured: { u: "sin(9*x + 1)*cos(2*t)", v: "-2*sin(9*x + 1)*sin(2*t)" },
  };
  const { stdout, stderr } = sbpgen(
    `converge e.json --until 1 --cells ${cells} --format json`.split(" "),
    workspace({ "e.json": file }),
  );
  expect(stderr).not.toMatch(/warning|error/);
  expect(JSON.parse(stdout).rows.at(-1).fields.u.order).toBeGreaterThan(order - 0.3);
});
