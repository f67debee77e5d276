import { describe, expect, test } from "vitest";
import {
  audit,
  derive,
  formatClosure,
  prove,
  readClosure,
  readTable,
  sparseMatrix,
  stability,
  verify,
} from "../../generator/index.js";
import { F, text } from "../support/exact.js";

// Zhang and Yao's stencil of nine points, and two standard stencils times a factor.
const FITTED_LIST = "0.00839807,-0.06081891,0.24532989,-0.84149635,0,0.84149635,-0.24532989,0.06081891,-0.00839807";
const FITTED = { stencil: FITTED_LIST, offset: -4 };
const FITTED_SLOPE = F("0.99940204");
const UPWIND = { stencil: "[1/6,-1,1/2,1/3]/1.008", offset: -2 };
const CENTRAL = { stencil: "[1,-8,0,8,-1]/12.06", offset: -2 };

const POINTS = 41;

function denseMatrix(closure, operator, points = POINTS) {
  const { rowStart, columns, values } = sparseMatrix(closure, { operator, points });
  return Array.from({ length: points }, (_, i) => {
    const row = Array(points).fill(0);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[columns[k]] = values[k];
    return row;
  });
}
const times = (a, b) => a.map((row) => b[0].map((_, j) => row.reduce((total, x, k) => total + x * b[k][j], 0)));
const fileOf = (request) => JSON.parse(formatClosure(derive(request), "json"));
const verdictOn = (file) => audit(readTable(JSON.stringify(file)));

describe("reading", () => {
  test("a fitted stencil keeps its coefficients, with a warning that gives the slope", () => {
    const closure = derive(FITTED);
    expect(text(closure.interior.coefficients)).toEqual(text(FITTED_LIST.split(",").map(F)));
    expect(text(closure.slope)).toBe(text(FITTED_SLOPE));
    expect(closure.warnings[0]).toMatch(/slope 0\.999402.*does not go to zero/);
    expect(closure).toMatchObject({ interiorOrder: 2, boundaryOrder: 1 });
  });

  test("its offset is found, and a D₊ is mirrored", () => {
    expect(derive({ stencil: FITTED_LIST }).interior.offset).toBe(-4);
    const mirrored = derive({ stencil: "[-1/3,-1/2,1,-1/6]/1.008" });
    expect(text(mirrored.interior.coefficients)).toEqual(["125/756", "-125/126", "125/252", "125/378"]);
  });

  test("decimals that stand for a consistent stencil are moved to it", () => {
    const closure = derive({ stencil: "0.0833,-0.6667,0,0.6667,-0.0833", offset: -2 });
    expect(closure.slope).toBeUndefined();
    expect(text(closure.interior.coefficients)).toEqual(["1/12", "-2/3", "0", "2/3", "-1/12"]);
  });

  test("a slope further from 1 is refused", () => {
    expect(() => derive({ stencil: "-0.5051,0,0.5051", offset: -1 })).toThrow(/not a first derivative/);
  });
});

test.each([FITTED, { ...UPWIND, norm: "full" }, { ...UPWIND, r: 6 }, { ...CENTRAL, grid: "0,0.6,1.55" }])(
  "the matrices of %j sum by parts",
  (request) => {
    const closure = derive(request);
    const [norm, minus, plus] = ["norm", "minus", "plus"].map((name) => denseMatrix(closure, name));
    const left = times(norm, minus);
    const right = times(norm, plus);
    const boundary = (i, j) => (i === j ? Number(i === POINTS - 1) - Number(i === 0) : 0);
    const residuals = left.flatMap((row, i) => row.map((x, j) => Math.abs(x + right[j][i] - boundary(i, j))));
    expect(Math.max(...residuals)).toBeLessThan(1e-13);
    expect(norm[20][20]).toBeCloseTo(1 / closure.slope.valueOf(), 15);
  },
);

test("the measures are those of the real operator", () => {
  // From NumPy, with the dense matrices of the closure of one row.
  const closure = derive({ stencil: "-0.505,0,0.505", offset: -1 });
  const at24 = closure.waveErrors.find(({ pointsPerWavelength }) => pointsPerWavelength === 24);
  expect(at24.closure).toBeCloseTo(0.03087196, 6);
  // The stencil carries the wavenumber k as asin(k/1.01).
  const drift = Math.asin(Math.PI / 12 / 1.01) - Math.PI / 12;
  const squares = Array.from({ length: 81 }, (_, j) => (2 * Math.sin((drift * j) / 2)) ** 2);
  expect(at24.stencil).toBeCloseTo(Math.sqrt(squares.reduce((a, b) => a + b) / 81), 9);
  expect(closure.stiffness / derive({ central: 2 }).stiffness).toBeCloseTo(1.01, 12);
});

test("a bound on the stiffness holds of the real operator", () => {
  const request = { stencil: "[1/6,-1,1/2,1/3]/0.991", offset: -2 };
  expect(() => derive({ ...request, maxStiffness: 1.505 })).toThrow(/the stencil itself has 1.514/);
  const steep = { stencil: "[1,-8,0,8,-1]/11.89", offset: -2 };
  expect(derive({ ...steep, tune: true, r: 5, maxStiffness: 1.6 }).stiffness).toBeLessThanOrEqual(1.6);
});

test("a free grid keeps the accuracy of a fitted stencil", { tags: "slow" }, () => {
  const { waveErrors } = derive({ ...FITTED, resolution: "5..12", grid: "free", maxStiffness: 5 });
  const inBand = waveErrors.filter(({ pointsPerWavelength }) => pointsPerWavelength <= 12);
  // The stencil alone has up to 4.0e-3 in this band, and the rescaled one has 3.8e-2.
  expect(Math.max(...inBand.map(({ closure }) => closure))).toBeLessThan(4e-3);
});

test("every format names the slope or the interior weight", () => {
  const closure = derive(UPWIND);
  expect(formatClosure(closure, "text")).toMatch(/up to the factor 0.99206\n.*125\/126.*\n.*weight 126\/125/);
  expect(formatClosure(closure, "latex").replace(/\s+/g, " ")).toMatch(/\\t?frac\{126\}\{125\}.*\\ldots/);
  expect(formatClosure(closure, "matlab")).toMatch(/up to the factor 0.99206[\s\S]*\[126\/125\];\nop.H/);
  expect(fileOf(UPWIND)).toMatchObject({ formatVersion: 3, slope: "125/126", norm: ["21/50", "273/250"] });
  expect(fileOf({ upwind: 3 })).not.toHaveProperty("slope");
});

test.each([
  { ...UPWIND, r: 3 },
  { ...CENTRAL, r: 5 },
])("the family of %j is proved", async (request) => {
  const proof = await prove(derive({ ...request, family: true }));
  expect(proof.covers).toBe("family");
  expect(proof.equations).toContainEqual(
    expect.objectContaining({ group: "normout", right: expect.not.stringMatching(/^1$/) }),
  );
});

test.each([{ r: 2 }, { boundaryOrder: 3 }])("a proof that no closure has %j names the slope", (limit) => {
  expect(() => derive({ ...CENTRAL, ...limit })).toThrow(
    expect.objectContaining({ certificate: expect.objectContaining({ slope: F("200/201") }) }),
  );
});

describe("the stability of an equation", () => {
  const judged = (equation) => stability(JSON.stringify({ axes: ["x"], scheme: CENTRAL, ...equation }), { cells: 20 });
  const SOUND = { rates: { p: "-D(u, x)", u: "-D(p, x)" }, initial: { p: "0", u: "0" } };

  test("is proved with derived penalties", async () => {
    expect((await judged({ ...SOUND, boundaries: { xmin: { u: "0" }, xmax: "open" } })).verdict).toBe("proved");
  });

  test("does not rest on D·x = 1", async () => {
    // This is u′ = (1 − slope)·u, which grows, although it is u′ = 0 for a consistent stencil.
    const { growth } = await judged({ rates: { u: "(1 - D(x, x))*u" }, energy: "u^2", initial: { u: "1" } });
    expect(growth).toBeGreaterThan(0);
  });
});

describe("additions", () => {
  const request = { ...CENTRAL, derivative: 2, dissipation: 4 };

  test("keep their stencils, and S is divided by the slope as H is", async () => {
    const closure = derive(request);
    expect(text(closure.second.interior.coefficients)).toEqual(["-1/12", "4/3", "-5/2", "4/3", "-1/12"]);
    expect(text(closure.dissipation.interior.coefficients)).toEqual(["1", "-4", "6", "-4", "1"]);
    const onLine = closure.second.boundaryDerivative.reduce((total, x, j) => total.add(x.mul(j)), F(0));
    expect(text(onLine)).toBe("201/200");
    const file = formatClosure(closure, "json");
    expect(verify(readClosure(file)).faults).toEqual([]);
    expect(formatClosure(audit(readTable(file)).repair.closure, "matlab")).toBe(formatClosure(closure, "matlab"));
    await prove(closure);
  });

  test("D₂(b) and D₊D₋ are refused", () => {
    expect(() => derive({ ...CENTRAL, variable: true })).toThrow(/variable: .*slope/);
    expect(() => derive({ ...UPWIND, derivative: 2 })).toThrow(/derivative: .*slope/);
    const { variable } = derive({ central: 2, variable: true });
    const fitted = derive({ stencil: "-0.505,0,0.505", offset: -1 });
    expect(verify({ ...fitted, variable }).faults[0]).toMatch(/slope is 1/);
    const file = {
      ...JSON.parse(formatClosure(fitted, "json")),
      variable: fileOf({ central: 2, variable: true }).variable,
    };
    expect(() => verdictOn(file)).toThrow(/variable: .*slope/);
  });
});

describe.each([FITTED, { ...UPWIND, r: 4 }, { ...CENTRAL, grid: "0,0.6,1.55" }])("the audit of %j", (request) => {
  const file = fileOf(request);

  test("finds it sound, and names the slope", () => {
    const verdict = verdictOn(file);
    expect(verdict).toMatchObject({ ok: true, exact: true, slope: file.slope, boundaryOrder: file.boundaryOrder });
    expect(verdict.warnings.join()).toMatch(/has the slope/);
    const { interior, norm, minus, plus, slope, stiffness } = file;
    expect(JSON.parse(formatClosure(verdict.repair.closure, "json"))).toMatchObject({
      interior,
      norm,
      minus,
      plus,
      slope,
      stiffness,
    });
  });

  test.each(["1", "1.0001", "6/5"])("finds the wrong slope %s", (slope) => {
    const verdict = verdictOn({ ...file, slope });
    expect(verdict.ok).toBe(false);
    expect(verdict.faults[0]).toContain(`should be ${file.slope}`);
    expect(verify(readClosure(JSON.stringify({ ...file, slope }))).faults).not.toEqual([]);
  });

  test("finds it faulty without its slope, or in a version that has none", () => {
    expect(verdictOn({ ...file, slope: undefined }).ok).toBe(false);
    const old = verdictOn({ ...file, formatVersion: 2 });
    expect(old.ok).toBe(false);
    expect(old.warnings.join()).toMatch(/"slope" is ignored/);
  });

  test("names a misprint as the file has it", () => {
    const inRow = verdictOn({ ...file, minus: file.minus.with(1, file.minus[1].with(0, "-1/3")) });
    expect(inRow.suspects).toEqual([{ table: "minus", row: 1, column: 0, found: "-1/3", expected: file.minus[1][0] }]);
    const inNorm = verdictOn({ ...file, norm: file.norm.with(1, "7/8") });
    expect(inNorm.suspects).toMatchObject([{ table: "norm", found: "7/8", expected: file.norm[1] }]);
    const { offset, coefficients } = file.interior;
    const inStencil = verdictOn({ ...file, interior: { offset, coefficients: coefficients.with(0, "1/100") } });
    expect(inStencil.suspects).toMatchObject([{ table: "interior", found: "1/100", expected: coefficients[0] }]);
  });

  test.each([true, false])("repairs it when it is rounded, with the slope exact: %s", (isSlopeExact) => {
    const round = (x) => (Array.isArray(x) ? x.map(round) : F(x).valueOf().toFixed(10));
    const rounded = {
      ...file,
      slope: isSlopeExact ? file.slope : round(file.slope),
      interior: { ...file.interior, coefficients: round(file.interior.coefficients) },
      norm: round(file.norm),
      minus: round(file.minus),
      plus: round(file.plus),
    };
    const { ok, exact, repair } = verdictOn(rounded);
    expect({ ok, exact }).toEqual({ ok: true, exact: false });
    expect(repair.largestChange).toBeLessThan(1e-8);
    expect(repair.closure.boundaryOrder).toBe(file.boundaryOrder);
    expect(repair.closure.slope.valueOf()).toBeCloseTo(F(file.slope).valueOf(), 9);
    if (request === FITTED) expect(text(repair.closure.interior.coefficients)).toEqual(file.interior.coefficients);
  });
});

test.each(["0", "-1", "one", null])("the slope %j in a file is refused", (slope) => {
  expect(() => verdictOn({ ...fileOf(UPWIND), slope })).toThrow(/slope/);
});
