import { join } from "node:path";
import { CholeskyDecomposition, inverse, Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { verdictText } from "../../generator/audit/text.js";
import { solve as solveExactly } from "../../generator/exact/linear.js";
import { derivationPanels } from "../../generator/formats/plot.js";
import {
  audit,
  derive,
  formatClosure,
  InputError,
  prove,
  readTable,
  sparseMatrix,
  toDouble,
} from "../../generator/index.js";
import { compactNorm, compactWeighted } from "../../generator/kinds/compact/operator.js";
import { assemble } from "../../generator/operator/banded.js";
import { F, vector } from "../support/exact.js";
import { ROOT, sbpgen, workspace } from "../support/workspace.js";

const PADE = { implicit: "1/4,1,1/4", stencil: "-3/4,0,3/4", offset: -1 };
const LELE = { implicit: "1/3,1,1/3", stencil: "-1/36,-7/9,0,7/9,1/36", offset: -2 };
const SPECTRAL = {
  implicit: "0.0896406,0.5771439,1,0.5771439,0.0896406",
  stencil: "-0.006250408,-0.2483875,-0.6512583,0,0.6512583,0.2483875,0.006250408",
};
const KIM = {
  implicit: "0.09549533555017055,0.5862704032801503,1,0.5862704032801503,0.09549533555017055",
  stencil:
    "-0.007140953479797375,-0.2586011023495066,-0.6431406736919156,0,0.6431406736919156,0.2586011023495066,0.007140953479797375",
};

const known = new Map();
function closed(request) {
  const key = JSON.stringify(request);
  if (!known.has(key)) known.set(key, derive(request));
  return known.get(key);
}

function matrixOf(closure, operator, points, spacing = undefined) {
  const { rowStart, columns, values } = sparseMatrix(closure, { operator, points, spacing });
  const a = Matrix.zeros(points, points);
  for (let i = 0; i < points; i++) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) a.set(i, columns[k], values[k]);
  return a;
}

/** The stiffness and the mean error at 6 to 24 points per wavelength, from the whole matrices on 81 points. */
function figuresOf(closure) {
  const n = 81;
  const h = matrixOf(closure, "norm", n);
  const k = matrixOf(closure, "weighted", n);
  k.set(0, 0, k.get(0, 0) + 1);
  const lower = inverse(new CholeskyDecomposition(h).lowerTriangularMatrix);
  const stiffness = new SingularValueDecomposition(lower.mmul(k).mmul(lower.transpose())).norm2;
  const logarithms = [6, 8, 10, 12, 16, 24].map((points) => {
    const kappa = (2 * Math.PI) / points;
    const system = Matrix.zeros(2 * n, 2 * n)
      .setSubMatrix(k, 0, 0)
      .setSubMatrix(k, n, n);
    system.setSubMatrix(Matrix.mul(h, kappa), 0, n).setSubMatrix(Matrix.mul(h, -kappa), n, 0);
    const u = solve(system, Matrix.eye(2 * n, 1)).getColumn(0);
    const errors = u.map((x, j) => x - (j < n ? Math.cos(kappa * j) : Math.sin(kappa * (j - n))));
    return Math.log(Math.hypot(...errors) / Math.sqrt(n));
  });
  return { stiffness, mean: Math.exp(logarithms.reduce((a, b) => a + b) / logarithms.length) };
}

function expectLeleFigures(request) {
  const closure = closed({ ...LELE, ...request });
  const { stiffness, mean } = figuresOf(closure);
  expect(stiffness).toBeLessThanOrEqual(4.1);
  expect(mean).toBeLessThanOrEqual(1.5e-3);
  expect(closure.stiffness).toBeCloseTo(stiffness, 4);
  expect(closure).toMatchObject({ interiorOrder: 6, boundaryOrder: 5, warnings: [] });
}

describe("Lele's scheme of order 6", () => {
  test("has a small error at a low stiffness", () => expectLeleFigures({}));

  test.each([{ resolution: "6..24" }, { maxStiffness: 4.1 }])(
    "has them with %j too",
    { tags: ["slow"] },
    expectLeleFigures,
  );

  test("has the known norm inside", () => {
    expect(closed(LELE).norm.interior.coefficients).toEqual(vector("0.008 -0.048 0.12 0.84 0.12 -0.048 0.008"));
  });

  test("says in every format that the proof needs constant coefficients", () => {
    for (const format of ["text", "latex", "matlab"])
      expect(formatClosure(closed(LELE), format).replace(/\s+/g, " ")).toContain(
        "does not carry over to variable coeff",
      );
  });
});

describe("the Padé scheme of order 4", () => {
  test("converges at the order 3 at the boundary, and is the user's scheme far from it", () => {
    const derivativeOn = (n) => {
      const x = Array.from({ length: n + 1 }, (_, j) => j / n);
      const u = x.map((y) => Math.sin(3 * y + 1));
      const v = matrixOf(closed(PADE), "minus", n + 1, `1/${n}`)
        .mmul(Matrix.columnVector(u))
        .getColumn(0);
      return { u, v, error: Math.max(...v.map((slope, j) => Math.abs(slope - 3 * Math.cos(3 * x[j] + 1)))) };
    };
    const { u, v, error } = derivativeOn(80);
    expect(Math.log2(derivativeOn(40).error / error)).toBeGreaterThan(2.8);
    expect(v[39] + 4 * v[40] + v[41]).toBeCloseTo(3 * 80 * (u[41] - u[39]), 11);
  });

  test("has a dense matrix of the doubles nearest to H⁻¹·Q", () => {
    const closure = closed(PADE);
    const exact = solveExactly(assemble(compactNorm(closure), 25), assemble(compactWeighted(closure), 25));
    const expected = exact.map((row) => row.map((x) => toDouble(x.mul(7))));
    expect(expected[12][12]).toBe(0);
    for (const operator of ["minus", "plus", "central"])
      expect(matrixOf(closure, operator, 25, "1/7").to2DArray()).toEqual(expected);
  });

  test.each([
    [{ points: 501 }, "past the limit of 500"],
    [{ points: 12, spacing: "1e-400" }, "too large for double"],
    [{ points: 12, spacing: "1e400" }, "too small for double"],
    [{ points: 12, operator: "second" }, "a compact scheme has minus, plus, central, norm, weighted"],
  ])("has no matrix for %j", (options, message) => {
    expect(() => sparseMatrix(closed(PADE), options)).toThrow(message);
  });

  test.each([
    { implicit: "1,4,1", stencil: "-3,0,3" },
    { implicit: [-1, -4, -1], stencil: { offset: -2, coefficients: [0, 3, 0, -3] } },
    { implicit: "0,0.25,1,0.25,0", offsets: "-1..1" },
  ])("has the same closure as %j", (request) => {
    const { norm, weighted } = closed(PADE);
    expect(derive(request)).toMatchObject({ norm, weighted, warnings: [] });
  });

  test("is read back from its file", () => {
    const { compact } = audit(readTable(formatClosure(closed(PADE), "json")), { repair: true });
    expect(formatClosure(compact.closure, "json")).toBe(formatClosure(closed(PADE), "json"));
  });

  test("has no eigenvalue in the right half-plane in its plot", async () => {
    const [, spectrum] = await derivationPanels(closed(PADE));
    expect(Math.max(...spectrum.series[0].x)).toBeLessThan(1e-9);
  });

  test("obeys r, the boundary order, the bound on the stiffness and the band", () => {
    expect(derive({ ...PADE, r: "min" }).norm.rows).toHaveLength(4);
    expect(derive({ ...PADE, r: 5, boundaryOrder: 1 })).toMatchObject({ boundaryOrder: 1 });
    expect(figuresOf(derive({ ...PADE, maxStiffness: 2.5 })).stiffness).toBeLessThanOrEqual(2.5);
    const errorAt5 = ({ waveErrors }) => waveErrors.find((at) => at.pointsPerWavelength === 5).closure;
    expect(errorAt5(derive({ ...PADE, resolution: "5..6" }))).toBeLessThan(errorAt5(closed(PADE)) / 1.5);
  });

  test("spends further rows on a smaller error if it is tuned", { tags: ["slow"] }, () => {
    const tuned = derive({ ...PADE, tune: true });
    expect(tuned.norm.rows).toHaveLength(10);
    expect(tuned.stiffness).toBeLessThanOrEqual(closed(PADE).stiffness);
    expect(figuresOf(tuned).mean).toBeLessThan(figuresOf(closed(PADE)).mean);
  });
});

test.each([
  ["3/8,1,3/8", "-3..3", 8, "25/32 1/20 -1/480"],
  ["1/36,4/9,1,4/9,1/36", "-2..2", 8, "20/27 25/216"],
  ["1/20,1/2,1,1/2,1/20", "-3..3", 10, "17/24 101/600 1/600"],
])("the left side %s on %s gives Lele's scheme of order %i", { tags: ["slow"] }, (implicit, offsets, order, right) => {
  const closure = derive({ implicit, offsets });
  expect(closure.interior.coefficients.slice(1 - closure.interior.offset)).toEqual(vector(right));
  expect(closure).toMatchObject({ interiorOrder: order, boundaryOrder: order - 1 });
  expect(closure.condition).toBeLessThan(50);
  expect(figuresOf(closure).mean).toBeLessThan(2e-4);
});

test.each([SPECTRAL, KIM])(
  "the optimised scheme with $implicit keeps its order and its accuracy",
  { tags: ["slow"] },
  (request) => {
    const closure = derive(request);
    expect(closure).toMatchObject({ interiorOrder: 4, boundaryOrder: 3 });
    expect(closure.warnings).toEqual([
      expect.stringMatching(/moved by at most \d\.\de-(8|1\d) to an exact scheme of order 4/),
    ]);
    // With the shortest multiplier, the error of amplitude alone would be 4e-3.
    expect(figuresOf(closure).mean).toBeLessThan(1e-3);
    expect(formatClosure(derive(request), "json")).toBe(formatClosure(closure, "json"));
  },
);

const QUICK = { boundaryOrder: 1, r: "min" };

test("rounded fractions are recovered on both sides", () => {
  const closure = derive({
    implicit: "0.33333,1.0,0.33333",
    stencil: "-0.027778,-0.77778,0,0.77778,0.027778",
    ...QUICK,
  });
  expect(closure.implicit.coefficients).toEqual(vector("1/3 1 1/3"));
  expect(closure.interior.coefficients).toEqual(vector("-1/36 -7/9 0 7/9 1/36"));
});

test.each([
  ["0.3333333,1,0.3333333", "1/3 1 1/3", "-1/36 -7/9 0 7/9 1/36"],
  ["0.027778,0.44444,1,0.44444,0.027778", "1/36 4/9 1 4/9 1/36", "-25/216 -20/27 0 20/27 25/216"],
  // Lele's family of order 4 has a = 2·(α + 2)/3 and b = (4α − 1)/3, and this α is near no member of order 6.
  ["0.3500,1,0.3500", "7/20 1 7/20", "-1/30 -47/60 0 47/60 1/30"],
])("the left side %s is recovered if offsets give the right one", (implicit, left, right) => {
  const closure = derive({ implicit, offsets: "-2..2", ...QUICK });
  expect(closure.implicit.coefficients).toEqual(vector(left));
  expect(closure.interior.coefficients).toEqual(vector(right));
});

test("the stiffness is not below that of the interior, even if a short grid hides its peak", () => {
  const alpha = 0.4995;
  // The wavenumber (1 + 2α)·sin θ/(1 + 2α·cos θ) is largest where cos θ = −2α.
  const peak = (1 + 2 * alpha) / Math.sqrt(1 - 4 * alpha ** 2);
  const { stiffness } = derive({ implicit: "999/2000,1,999/2000", offsets: "-1..1", ...QUICK });
  expect(stiffness / peak).toBeCloseTo(1, 2);
});

test("a slope near 1 is kept, with a warning, and its file records it", () => {
  const closure = derive({ implicit: "1/4,1,1/4", stencil: "-753/1000,0,753/1000", r: 4 });
  expect(closure).toMatchObject({ slope: F("251/250"), interiorOrder: 4, boundaryOrder: 3 });
  expect(closure.warnings[0]).toContain("the slope 1.004");
  const x = Matrix.columnVector(Array.from({ length: 12 }, (_, j) => j));
  for (const slope of matrixOf(closure, "minus", 12).mmul(x).getColumn(0)) expect(slope).toBeCloseTo(1.004, 12);
  const file = JSON.parse(formatClosure(closure, "json"));
  expect(audit(readTable(JSON.stringify(file))).ok).toBe(true);
  expect(audit(readTable(JSON.stringify({ ...file, slope: undefined }))).ok).toBe(false);
  expect(() => readTable(JSON.stringify({ ...file, slope: 2 }))).toThrow("within 1%");
});

/** The file of a closure, with each of its fractions as a decimal. */
const roundedFile = (closure, print = (x) => x.toPrecision(11)) =>
  JSON.stringify(JSON.parse(formatClosure(closure, "json")), (key, value) =>
    key !== "slope" && /^-?\d+\/\d+$/.test(value) ? print(toDouble(F(value))) : value,
  );

test.each([
  { ...SPECTRAL, r: 5 },
  { implicit: "0.35,1,0.35", stencil: "-0.033,-0.787,0,0.787,0.033" },
])("a rounded file of the scheme with $implicit is made exact again", (request) => {
  const closure = derive(request);
  const verdict = audit(readTable(roundedFile(closure)), { repair: true });
  expect(verdict).toMatchObject({ ok: true, exact: false, boundaryOrder: closure.boundaryOrder });
  expect(verdict.compact.largestChange).toBeLessThan(1e-7);
});

test("so is one that gives the stencils of H and Q as its two sides", () => {
  const closure = derive({ ...SPECTRAL, r: 5 });
  const unfactored = { ...closure, implicit: closure.norm.interior, interior: closure.weighted.interior };
  const { compact } = audit(readTable(roundedFile(unfactored)), { repair: true });
  expect(compact.closure).toMatchObject({ interiorOrder: 4, boundaryOrder: 3 });
  expect(compact.largestChange).toBeLessThan(1e-7);
});

test("few decimal places do not raise the orders of a file", () => {
  const verdict = audit(readTable(roundedFile(closed(SPECTRAL), (x) => x.toFixed(4))));
  expect(verdict).toMatchObject({ ok: true, interiorOrder: 4, boundaryOrder: 3 });
  expect(verdict.compact.largestChange).toBeLessThan(1e-3);
});

test("a file that is too coarse to be made exact says so, and gives no code", () => {
  const folder = workspace({
    "coarse.json": roundedFile(closed(SPECTRAL), (x) => x.toPrecision(2)),
    "sbpgen.config.json": { schemes: [{ name: "coarse", closure: "coarse.json" }] },
  });
  const stderr = expect.stringContaining("no exact compact scheme was found near this table");
  expect(sbpgen(["audit", "coarse.json"], folder)).toMatchObject({ status: 0, stderr });
  expect(sbpgen(["gen"], folder)).toMatchObject({ status: 1, stderr });
});

describe("the file of linear finite elements", () => {
  const centred = (coefficients) => ({ offset: -1, coefficients });
  const ELEMENTS = {
    formatVersion: 3,
    kind: "compact",
    implicit: centred("1,4,1"),
    interior: centred("-3,0,3"),
    norm: { interior: centred("1/6,2/3,1/6"), rows: [["1/3", "1/6"]] },
    weighted: { interior: centred("-1/2,0,1/2"), rows: [["-1/2", "1/2"]] },
  };
  const verdictWith = (change) => audit(readTable(JSON.stringify({ ...ELEMENTS, ...change })));

  test("is sound, with a banded norm", () => {
    expect(verdictWith({})).toMatchObject({ ok: true, norm: "full", interiorOrder: 4, boundaryOrder: 1 });
    expect(verdictText(verdictWith({}))).toContain("Norm         banded, r = 1, positive definite");
  });

  test.each([
    { implicit: centred("1,5,1") },
    { implicit: centred("2,4,1") },
    { implicit: centred("-1,-4,-1"), interior: centred("3,0,-3") },
  ])("still sums by parts in a positive norm if its scheme has %j", (change) => {
    expect(verdictWith(change)).toMatchObject({ ok: false, identity: true, positive: true });
  });

  test("does not with a misprint in Q", () => {
    const weighted = { ...ELEMENTS.weighted, rows: [["-1/2", "1/3"]] };
    expect(verdictWith({ weighted })).toMatchObject({ ok: false, identity: false });
  });

  test("has a proof that states the mirror symmetry of its window, on which the right end relies", async () => {
    const { equations } = await prove(verdictWith({}).compact.closure);
    expect(equations).toContainEqual(expect.objectContaining({ left: "wH_1_1", right: "wH_2_2" }));
  });

  test("needs its kind", () => {
    expect(() => verdictWith({ kind: undefined })).toThrow('for a compact scheme, write "kind": "compact"');
  });
});

test("a left side of 1 gives an explicit stencil with a block norm", () => {
  expect(derive({ implicit: 1, offsets: "-2..2", r: 4 }).norm.interior).toEqual({
    offset: 0,
    coefficients: vector("1"),
  });
});

test("a left side whose reciprocal series is not positive is closed too", () => {
  // The series of 1/P begins 1 − 2·y, and the first tuned norm is indefinite on 13 points.
  expect(derive({ implicit: "-0.4,1,-0.4", offsets: "-2..2" })).toMatchObject({ boundaryOrder: 3 });
});

test.each([
  // 1 + 2·cos θ vanishes at θ = 2π/3, and 1 + cos θ at θ = π.
  [{ implicit: "1,1,1" }, /implicit: the left side is indefinite.*θ = 2\.(09|10) \(3\.00 points per wavelength\)/],
  [{ implicit: "1/2,1,1/2" }, /singular.*θ = 3\.14 \(2\.00 points per wavelength\)/],
  [{ implicit: "1/2,0,1,0,1/2" }, /singular.*θ = 1\.57/],
  [{ implicit: "1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1" }, /past the limit of 8 points/],
  [{ implicit: "-1,2,-1" }, /singular.*θ = 0/],
  [{ implicit: "1/2,1" }, /must be symmetric.*no upwind/],
  [{ implicit: [] }, /implicit: needs coefficients/],
  [{ stencil: "-3/2,0,3/2" }, /gives 2 in place of 1 for u = x/],
  [{ stencil: "3/4,0,-3/4" }, /gives -1 in place of 1 for u = x; the coefficients go from left to right/],
  [{ stencil: undefined, offset: undefined, offsets: "-2..3" }, /offsets: must be symmetric about 0/],
  [{ stencil: "-1,1/2,1/2" }, /must be antisymmetric.*no upwind/],
  [{ stencil: "1,-2,1" }, /only first derivatives/],
  [{ stencil: "0,0,0" }, /all its coefficients are zero/],
  [{ offset: 0 }, /only about its middle, at the offset -1/],
  [{ offset: "1/3" }, /must be a whole number/],
  [{ implicit: "1/22,1,1/22", stencil: "-12/11,12/11", offset: "-1/2" }, /staggered compact/],
  [{ stencil: undefined, offset: undefined, offsets: "-3/2..3/2" }, /staggered compact/],
  [{ stencil: undefined, offset: undefined }, /needs its right side/],
  [{ offsets: "-1..1" }, /needs its right side/],
  [{ stencil: undefined, offsets: "-1..1" }, /offset: goes only with a stencil/],
  [{ maxStiffness: -1 }, /must be a positive number/],
  [{ r: 17 }, /r: .*16/],
  ...[
    { central: 4 },
    { staggered: 4 },
    { norm: "diagonal" },
    { grid: "free" },
    { derivative: 2 },
    { variable: true },
    { family: true },
    { s: 3 },
    { set: { p1: 1 } },
  ].map((key) => [key, new RegExp(`^${Object.keys(key)}: does not go with a compact scheme`)]),
])("%j is refused", (change, message) => {
  const request = { ...PADE, ...QUICK, ...change };
  expect(() => derive(request)).toThrow(InputError);
  expect(() => derive(request)).toThrow(message);
});

test.each([{ upwind: 3 }, { central: 4, norm: "full" }, { stencil: "-0.502,0,0.502", offset: -1 }])(
  "the operator weighted of %j is H·D₋",
  (request) => {
    const closure = derive(request);
    const product = matrixOf(closure, "norm", 14, "1/3").mmul(matrixOf(closure, "minus", 14, "1/3"));
    expect(product.sub(matrixOf(closure, "weighted", 14, "1/3")).norm()).toBeLessThan(1e-13);
  },
);

test("equation files, problem files and layers refuse a compact scheme, with the reason", () => {
  const equation = { axes: ["x"], scheme: PADE, rates: { u: "-D(u, x)" }, boundaries: { xmin: { u: "0" } } };
  const folder = workspace({ "advection.json": equation, "pade.json": formatClosure(closed(PADE), "json") });
  const commands = [
    ["stability", "advection.json"],
    ["solve", join(ROOT, "test/frozen/problem-1.json"), "--scheme", "pade.json", "--until", "1"],
    ["layers", "--scheme", "pade.json"],
  ];
  for (const command of commands)
    expect(sbpgen(command, folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/a compact scheme gives kernels only.*cannot solve its banded system/),
    });
});
