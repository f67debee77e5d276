import { describe, expect, test } from "vitest";
import { LIMITS } from "../../generator/limits.js";
import { auditFiles } from "../../generator/project/audit-files.js";
import { asDecimals, closureFile, judgedRows, timesRows, withEntry, writtenOut } from "../support/bare.js";

// Bare matrices whose norm is banded. Linear finite elements are such a scheme: H is their mass matrix, and inside they
// are Padé's scheme of order 4.

const elements = (n) => ({
  norm: writtenOut(
    {
      left: [["1/3", "1/6"]],
      right: [["1/3", "1/6"]],
      interior: { offset: -1, coefficients: ["1/6", "2/3", "1/6"] },
    },
    n,
  ),
  main: writtenOut(
    {
      left: [["-1/2", "1/2"]],
      right: [["1/2", "-1/2"]],
      interior: { offset: -1, coefficients: ["-1/2", "0", "1/2"] },
    },
    n,
  ),
});

/** H⁻¹·Q in floats, by elimination. */
function denseDerivative({ norm, main }) {
  const [h, d] = [norm, main].map((rows) => asDecimals(rows, 17).map((row) => row.map(Number)));
  for (const k of h.keys())
    for (const i of h.keys()) {
      const factor = i === k ? 0 : h[i][k] / h[k][k];
      for (const rows of [h, d]) rows[i] = rows[i].map((x, j) => x - factor * rows[k][j]);
    }
  return d.map((row, i) => row.map((x) => x / h[i][i]));
}

describe("the matrices of linear elements", () => {
  const { norm, main } = elements(21);
  const DEEP = LIMITS.blockR;
  const sound = { ok: true, interiorOrder: 4, boundaryOrder: 1, r: 1 };

  test("are sound as Q and H, with or without the flag and the boundary term", () => {
    expect(judgedRows({ main, norm }, { weighted: true })).toMatchObject({ ...sound, exact: true, mirrored: true });
    expect(judgedRows({ main, norm }).warnings.join()).toMatch(/taken for those of Q/);
    const antisymmetric = withEntry(withEntry(main, 0, 0, "0"), 20, 20, "0");
    expect(judgedRows({ main: antisymmetric, norm })).toMatchObject(sound);
  });

  test("are sound as their first rows", () => {
    const verdict = judgedRows({ main: main.slice(0, 5), norm: norm.slice(0, 5) }, { weighted: true });
    expect(verdict).toMatchObject(sound);
    expect(verdict.warnings.join()).toMatch(/only the rows of the left end/);
  });

  test.each([
    ["all its digits", (x) => x.toPrecision(15)],
    ["six places", (x) => x.toFixed(6)],
  ])("are sound as a dense D with %s, and faulty with a wrong entry", (_, printed) => {
    const derivative = denseDerivative(elements(41)).map((row) => row.map(printed));
    const judged = (rows) => judgedRows({ main: rows, norm: elements(41).norm });
    expect(judged(derivative)).toMatchObject({ ...sound, exact: false });
    expect(judged(withEntry(derivative, 1, 2, printed(Number(derivative[1][2]) + 0.001))).ok).toBe(false);
  });

  test("need the spacing if H includes it", () => {
    const scaled = timesRows(norm, "1/20");
    expect(() => judgedRows({ main, norm: scaled })).toThrow(/give --spacing 1\/20|give --spacing 0.05/);
    expect(judgedRows({ main, norm: scaled }, { spacing: "1/20" })).toMatchObject(sound);
  });

  test.each([
    [{ partner: main }, {}, /partner: does not go with a banded norm/],
    [{}, { grid: "0,1/2" }, /grid: does not go with these rows/],
    [{ main: denseDerivative(elements(15)).map((row) => row.map(String)) }, {}, /all of D and H on one grid/],
    [{ main: denseDerivative(elements(9)).map((row) => row.map(String)) }, { weighted: true }, /no interior row/],
    [{ main: main.slice(0, 4), norm: withEntry(norm, 6, 6, "1") }, { weighted: true }, /7 rows, so give Q and H/],
    [{ main: withEntry(elements(2 * DEEP + 9).main, DEEP, DEEP, "1") }, {}, /past the limit/],
    [
      {
        main: writtenOut({ left: [["1", "-2", "1"]], interior: { offset: -1, coefficients: ["1", "-2", "1"] } }, 6, 8),
      },
      {},
      /only first derivatives are judged/,
    ],
  ])("are refused with what does not fit them, case %#", (matrices, options, message) => {
    expect(() => judgedRows({ main, norm, ...matrices }, options)).toThrow(message);
  });
});

describe("a closure of Padé's scheme", () => {
  const file = closureFile({ implicit: "1/4,1,1/4", stencil: "-3/4,0,3/4", offset: -1, r: "min" });
  const n = 31;
  const whole = ({ rows, interior }, sign) => writtenOut({ left: rows, right: timesRows(rows, sign), interior }, n);
  const matrices = { main: whole(file.weighted, "-1"), norm: whole(file.norm, "1") };

  test.each([
    ["main", 1, 2],
    ["main", n - 1, n - 3],
    ["main", 12, 13],
    ["norm", 2, 2],
    ["norm", 0, 1],
    ["norm", n - 2, n - 2],
  ])("has its misprint in %s[%i][%i] named", (key, i, j) => {
    const { ok, suspects } = judgedRows({ ...matrices, [key]: withEntry(matrices[key], i, j, "5/7") });
    expect(ok).toBe(false);
    expect(suspects).toMatchObject([{ row: i, column: j, found: "5/7", expected: matrices[key][i][j] }]);
  });

  test("is made exact again from decimals", () => {
    const rounded = { main: asDecimals(matrices.main, 10), norm: asDecimals(matrices.norm, 10) };
    const verdict = judgedRows(rounded, { weighted: true }, { repair: true });
    expect(verdict).toMatchObject({ ok: true, exact: false, interiorOrder: 4, boundaryOrder: file.boundaryOrder });
    expect(verdict.compact.largestChange).toBeLessThan(1e-7);
  });
});

describe("source code with a banded norm", () => {
  const CODE = `m = 21; h = 1/(m-1);
H = 2/3*eye(m) + 1/6*(diag(ones(m-1,1),1) + diag(ones(m-1,1),-1));
H(1,1) = 1/3; H(m,m) = 1/3;
H = h*H;
Q = 1/2*(diag(ones(m-1,1),1) - diag(ones(m-1,1),-1));
Q(1,1) = -1/2; Q(m,m) = 1/2;
D = H\\Q;
`;
  const auditOf = (content) => auditFiles([{ name: "d.m", content }]);

  test("is judged with that norm", () => {
    const { ok, tables } = auditOf(CODE);
    expect(ok).toBe(true);
    expect(tables[0]).toMatchObject({
      name: "Q",
      uses: ["H"],
      operator: expect.stringMatching(/compact scheme, order 4/),
    });
  });

  test("has its D judged too, and a second derivative declined", () => {
    const second = `M = 2*eye(m) - diag(ones(m-1,1),1) - diag(ones(m-1,1),-1); M(1,1) = 1; M(m,m) = 1;
S = zeros(m); S(1,1:3) = [3/2 -2 1/2]; S(m,m-2:m) = [1/2 -2 3/2];
D2 = H\\((S - M)/h);
`;
    const { ok, tables, unjudged } = auditOf(CODE + second);
    expect(ok).toBe(true);
    expect(tables.find(({ name }) => name === "D").operator).toMatch(/compact scheme, order 4 inside, 1/);
    expect(unjudged.find(({ name }) => name === "D2").reason).toMatch(/only first derivatives/);
  });

  test("leaves an M with a misprinted stencil to be judged as one", () => {
    const code = `m = 11; M = 2.5*eye(m) - diag(ones(m-1,1),1) - diag(ones(m-1,1),-1); M(1,1) = 1; M(m,m) = 1;`;
    const { tables, unjudged } = auditFiles([{ name: "d.m", content: `${CODE}${code}` }]);
    expect([...tables, ...unjudged].map(({ name }) => name)).toContain("M");
  });

  test.each([
    ["2/3*eye", "3/4*eye"],
    ["1/6*(", "1/5*("],
    ["H(1,1) = 1/3", "H(1,1) = 1/2"],
    ["H(m,m) = 1/3", "H(m,m) = 1/2"],
  ])("is faulty if %s is typed as %s", (right, wrong) => {
    expect(auditOf(CODE.replace(right, wrong)).tables[0]).toMatchObject({ name: "Q", ok: false });
  });
});
