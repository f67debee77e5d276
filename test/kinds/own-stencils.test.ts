// A second derivative and a filter of the user's own. Their laws are checked here in floats, on the exported matrices.

import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, InputError, readTable, sparseMatrix, toDouble } from "../../generator/index.js";
import { minPoints } from "../../generator/kinds/closure.js";
import { secondLawsOf } from "../../generator/model/borrowing.js";
import { discretisationFor } from "../../generator/project/scheme.js";
import { judgedRows } from "../support/bare.js";
import { F, rows, text } from "../support/exact.js";
import { sbpgen, workspace } from "../support/workspace.js";

/** The whole list, from the middle coefficient and those to its right. */
const whole = (half) => [...half.split(" ").slice(1).reverse(), ...half.split(" ")].join();
const numbers = (list) => list.split(",").map((x) => F(x).valueOf());

const ORDER_4 = whole("-5/2 4/3 -1/12");
const ORDER_6 = whole("-49/18 3/2 -3/20 1/90");
/** The first derivative of order 4, applied twice. Its symbol vanishes at θ = π. */
const WIDE = whole("-65/72 1/9 4/9 -1/9 1/144");
const ZHANG_YAO = whole("-2.97399944 1.70507669 -0.25861812 0.04577745 -0.00523630");
const BOGEY_BAILLY_9 = whole("0.243527493120 -0.204788880640 0.120007591680 -0.045211119360 0.008228661760");
const BOGEY_BAILLY_11 = whole(
  "0.215044884112 -0.187772883589 0.123755948787 -0.059227575576 0.018721609157 -0.002999540835",
);
const BOGEY_BAILLY_13 = whole(
  "0.190899511506 -0.171503832236 0.123632891797 -0.069975429105 0.029662754736 -0.008520738659 0.001254597714",
);
const TAM = whole("0.3276986608 -0.235718815 0.0861506696 -0.0142811847");
/** Its symbol (1 − cos θ)·cos²θ/2 touches zero at θ = π/2. */
const TOUCHING = whole("1/4 -3/16 1/8 -1/16");
const FITTED_FIRST = { stencil: "0.0995,-0.6985,0,0.6985,-0.0995", offset: -2 };

function denseOf(closure, operator, points) {
  const { rowStart, columns, values } = sparseMatrix(closure, { points, operator, spacing: 1 });
  return Array.from({ length: points }, (_, i) => {
    const row = new Array(points).fill(0);
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[columns[k]] = values[k];
    return row;
  });
}

const times = (a, b) => a.map((row) => b[0].map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0)));
const less = (factor, a, b) => a.map((row, i) => row.map((x, j) => factor * x - b[i][j]));

/** Whether a matrix is symmetric, and has only positive pivots after a shift by round-off. */
function isSemidefinite(given) {
  const a = given.map((row, i) => row.with(i, row[i] + 1e-10));
  if (!a.every((row, i) => row.every((x, j) => Math.abs(x - a[j][i]) < 1e-11))) return false;
  for (let k = 0; k < a.length; k++) {
    if (a[k][k] <= 0) return false;
    for (let i = k + 1; i < a.length; i++) a[i] = a[i].map((x, j) => x - (a[i][k] / a[k][k]) * a[k][j]);
  }
  return true;
}

const gridSizes = (closure) => [0, 1, 2, 3, 30].map((more) => minPoints(closure) + more);

function peakOfSymbol(list) {
  const stencil = numbers(list);
  const at = (theta) => stencil.reduce((sum, c, k) => sum + c * Math.cos((k - (stencil.length - 1) / 2) * theta), 0);
  return Math.max(...Array.from({ length: 2001 }, (_, k) => Math.abs(at((Math.PI * k) / 2000))));
}

describe("a second derivative", () => {
  test("of order 4 is the operator of Mattsson and Nordström (2004)", () => {
    const { second, warnings } = derive({ central: 4, second: ORDER_4 });
    const known = rows("2 -5 4 -1", "1 -2 1", "-4/43 59/43 -110/43 59/43 -4/43", "-1/49 0 59/49 -118/49 64/49 -4/49");
    expect(text(second.rows)).toEqual(text(known));
    expect(warnings).toEqual([]);
  });

  test.each([
    [{ central: 6 }, ORDER_6, 3, 1.06],
    [{ central: 4 }, ORDER_6, 1, 1.06],
    [{ central: 4 }, "1,-2,1", 0, 1.06],
    [{ central: 2 }, ORDER_6, 0, 1.06],
    [{ central: 4 }, WIDE, 1, 2.5],
    [{ central: 6 }, ZHANG_YAO, 0, 1.06],
    [{ central: 4, norm: "full" }, ORDER_4, 1, 1.4],
    [{ central: 4, grid: "0,0.6,1.55" }, ORDER_4, 2, 1 / 0.6 ** 2],
    [FITTED_FIRST, ZHANG_YAO, 0, 1.06],
    // A factor of 0.999, and a negative power in the symbol.
    [{ central: 2 }, whole("-1.6983 0.7992 0.04995"), 0, 1.3],
  ])("on %j with %s keeps its laws", (request, list, boundaryOrder, radiusRatio) => {
    const closure = derive({ ...request, second: list });
    expect(closure.second).toMatchObject({ boundaryOrder, semidefiniteOn: "every" });
    expect(text(closure.second.interior.coefficients)).toEqual(text(list.split(",").map(F)));
    const beta = toDouble(secondLawsOf(closure).borrowing());
    expect(beta).toBeGreaterThan(0.02);
    for (const n of gridSizes(closure)) {
      const norm = denseOf(closure, "norm", n);
      const left = norm.map((_, j) => closure.second.boundaryDerivative[j]?.valueOf() ?? 0);
      const right = left.toReversed();
      const minusBS = norm.map((row, i) => (i === 0 ? left : row.map((_, j) => (i === n - 1 ? right[j] : 0))));
      const energy = less(-1, minusBS, times(norm, denseOf(closure, "second", n)));
      const borrowed = norm.map((row, i) => row.map((_, j) => beta * (left[i] * left[j] + right[i] * right[j])));
      expect(isSemidefinite(less(1, energy, borrowed))).toBe(true);
      if (n > 30) expect(isSemidefinite(less(radiusRatio * peakOfSymbol(list), norm, energy))).toBe(true);
    }
  });

  test("says when its boundary order is lowered, or its spectral radius is large", () => {
    expect(derive({ central: 4, second: WIDE }).warnings).toEqual([
      expect.stringContaining("lowered from 2 to 1"),
      expect.stringMatching(/has 2\.\d times the spectral radius/),
    ]);
  });

  test("in rounded decimals is moved to the exact stencil", () => {
    const { second, warnings } = derive({ central: 6, second: whole("-2.722222 1.5 -0.15 0.011111") });
    expect(text(second.interior.coefficients).join()).toBe(ORDER_6);
    expect(warnings).toEqual([expect.stringMatching(/moved by at most 2\.2e-7 to an exact stencil of order 6/)]);
  });

  // Σ c·ν²/2 = 1.70507669 − 4·0.25861812 + 9·0.04577745 − 16·0.0052363.
  test("that is fitted keeps its factor, and says so wherever it is read", () => {
    const closure = derive({ central: 4, second: ZHANG_YAO });
    expect(closure.second.factor).toBeCloseTo(0.99882046, 12);
    const file = formatClosure(closure, "json");
    expect(JSON.parse(file).formatVersion).toBe(3);
    expect(formatClosure(closure, "text")).toContain("for S, up to the factor 0.99882");
    const bare = judgedRows({ main: denseOf(closure, "second", 20).map((row) => row.map(String)) });
    for (const { ok = true, warnings } of [closure, audit(readTable(file)), bare]) {
      expect(ok).toBe(true);
      expect(warnings).toContainEqual(expect.stringContaining("0.99882 times the derivative"));
    }
  });

  test("with boundary rows that lack the factor is faulty", () => {
    const file = JSON.parse(formatClosure(derive({ central: 4, second: ZHANG_YAO }), "json"));
    file.second.boundaryDerivative = ["-11/6", "3", "-3/2", "1/3"];
    expect(audit(readTable(JSON.stringify(file))).ok).toBe(false);
  });
});

describe("a filter", () => {
  test("of fourth differences is the standard dissipation, with a warning on its step", () => {
    const { dissipation, warnings } = derive({ central: 4, filter: "1,-4,6,-4,1" });
    expect(text(dissipation.rows[1])).toEqual(["-96/59", "240/59", "-192/59", "48/59"]);
    expect(warnings).toEqual([expect.stringMatching(/is 16 at the wavenumber θ = 3\.142.*would amplify/)]);
  });

  test("that sums to 1 is I − h·A", () => {
    const { dissipation, warnings } = derive({ central: 2, filter: [0.25, 0.5, 0.25] });
    expect(text([dissipation.interior.coefficients, ...dissipation.rows])).toEqual(
      text(rows("-1/4 1/2 -1/4", "1/2 -1/2")),
    );
    expect(warnings).toEqual([expect.stringContaining("read as I − h·A")]);
  });

  test.each([
    [{ central: 4 }, BOGEY_BAILLY_9, 2, 0],
    [{ central: 8 }, BOGEY_BAILLY_11, 1, 0],
    [{ central: 6 }, BOGEY_BAILLY_13, 2, 1e-12],
    [{ central: 4, norm: "full" }, TAM, 1, 1e-9],
    [{ central: 4, grid: "0,0.3,1.1" }, BOGEY_BAILLY_9, 2, 0],
    [{ central: 8 }, "-1/4,1/2,-1/4", 1, 0],
    [{ central: 4 }, TOUCHING, 1, 0],
    [{ central: 4 }, "-1/5,0,2/5,0,-1/5", 1, 0],
    // The same stencil as TOUCHING, times 16/7, and rounded so that its symbol is −2·10⁻⁵ at θ = π/2.
    [{ central: 2 }, whole("0.57143 -0.42857 0.28572 -0.14286"), 1, 5e-5],
    [FITTED_FIRST, BOGEY_BAILLY_9, 2, 0],
  ])("on %j with %s damps, and no more than its stencil", (request, list, k, move) => {
    const closure = derive({ ...request, filter: list });
    const { interior, spectralBound } = closure.dissipation;
    expect(closure.dissipation).toMatchObject({
      interiorOrder: 2 * k - 1,
      boundaryOrder: k - 1,
      semidefiniteOn: "every",
    });
    for (const [j, c] of numbers(list).entries())
      expect(Math.abs(toDouble(interior.coefficients[j]) - c)).toBeLessThanOrEqual(move + 1e-16);
    expect(spectralBound).toBeCloseTo(peakOfSymbol(list), 3);
    for (const n of gridSizes(closure)) {
      const norm = denseOf(closure, "norm", n);
      const energy = times(norm, denseOf(closure, "dissipation", n));
      expect(energy[0][0]).toBeGreaterThan(0);
      expect(isSemidefinite(energy)).toBe(true);
      expect(isSemidefinite(less(spectralBound, norm, energy))).toBe(true);
    }
  });

  test("that amplifies only by its rounding is moved", () => {
    const { dissipation } = derive({ central: 2, filter: whole("0 0.33334 0 0.16667") });
    expect(dissipation.spectralBound).toBe(2);
  });

  test("whose boundary rows are too strong is given no bound", () => {
    const file = JSON.parse(formatClosure(derive({ central: 2, filter: "-1/4,1/2,-1/4" }), "json"));
    file.dissipation.rows = [
      ["1", "-1"],
      ["-1/2", "3/4", "-1/4"],
    ];
    const { closure } = audit(readTable(JSON.stringify(file))).repair;
    expect(closure.dissipation.spectralBound).toBeUndefined();
  });

  test.each([BOGEY_BAILLY_11, TAM, "-1/5,0,2/5,0,-1/5"])("%s is recognised in a bare matrix", (list) => {
    const matrix = denseOf(derive({ central: 4, filter: list }), "dissipation", 24);
    expect(judgedRows({ main: matrix.map((row) => row.map(String)) })).toMatchObject({ ok: true, kind: "dissipation" });
  });
});

test.each([
  // The symbol −y + y²/2 is 4 at y = 4.
  [{ second: "1/2,-1,1,-1,1/2" }, /^second: its symbol is 4 at the wavenumber θ = 3\.142 \(2 points/],
  [{ second: "1,-2.1,1" }, /sum to -1\/10/],
  [{ second: "1.02,-2.04,1.02" }, /more than 1% off/],
  [{ second: "1,-4,6,-4,1" }, /gives 0 for u = x²/],
  [{ second: "-2,1,1" }, /not symmetric/],
  [{ second: "1,-1" }, /no middle one/],
  [{ second: "0,1,0" }, /no neighbouring point/],
  [{ second: "" }, /needs coefficients/],
  [{ second: whole(`-2 1 ${"0 ".repeat(23)}1e-9`) }, /past the limit/],
  [{ second: "1,-2,1", derivative: 2 }, /in place of the standard one/],
  [{ second: "1,-2,1", central: undefined, upwind: 3 }, /only with a central stencil/],
  // The symbol y·(y − 2)² − y/100 is least near y = 2.
  [{ filter: whole("199/50 -299/100 2 -1") }, /^filter: it amplifies the wavenumber θ = 1\.57\d.*is -0\.02 there/],
  [{ filter: "1,-2,1" }, /θ = 3\.142.*change every sign/],
  [{ filter: "-1/4,3/2,-1/4" }, /θ = 3\.142.*multiplies that wave by 1 \+ 1;/],
  [{ filter: "3/4,-1/2,3/4" }, /θ = 3\.142.*multiplies that wave by -\(1 \+ 1\)/],
  [{ filter: "1,2,1" }, /sum to 4/],
  [{ filter: "-1,2,-1", dissipation: 2 }, /in place of the standard one/],
  [{ filter: "-1,2,-1", central: undefined, upwind: 3 }, /only with a central stencil/],
])("%j is refused", (request, message) => {
  expect(() => derive({ central: 2, ...request })).toThrow(InputError);
  expect(() => derive({ central: 2, ...request })).toThrow(message);
});

describe("an equation file", () => {
  const run = (command, equation, ...flags) =>
    sbpgen([command, "e.json", ...flags], workspace({ "e.json": JSON.stringify({ axes: ["x"], ...equation }) }));

  // On 8 cells the wave has θ = π/2, where the two symbols are −2 and 1/2. So it decays at the rate 2·64/100 + 8/2.
  test("uses both stencils", () => {
    const equation = {
      periodic: ["x"],
      scheme: { central: 6, second: "1,-2,1", filter: "-1/4,1/2,-1/4" },
      rates: { u: "D2(u, x)/100 - Diss(u, x)" },
      initial: { u: "cos(4*pi*x)" },
    };
    const { stdout } = run("solve", equation, "--cells", "8", "--until", "0.1");
    expect(Number(stdout.split("\n")[1].split(",").at(-1))).toBeCloseTo(Math.exp(-0.528), 4);
  });

  const wave = {
    rates: { u: "v", v: "D2(u, x)" },
    boundaries: { xmin: { u: "0" }, xmax: { u: "0" } },
    initial: { u: "0", v: "0" },
  };

  test("proves a held string, with a symbol that has negative powers", () => {
    const { stdout } = run(
      "stability",
      { ...wave, scheme: { central: 4, second: WIDE } },
      "--format",
      "json",
      "--cells",
      "20",
    );
    expect(JSON.parse(stdout).verdict).toBe("proved");
  });

  // At θ = π/2 the three-point stencil has 2, and the square of the first derivative of order 6 has (22/15)² = 2.15.
  test("does not take a narrow stencil for compatible", { tags: "slow" }, () => {
    const equation = {
      axes: ["x", "y"],
      periodic: ["x", "y"],
      scheme: { central: 6, second: "1,-2,1" },
      rates: { u: "D2(u, x) + D2(u, y) + 1.98*D(D(u, x), y)" },
      initial: { u: "0" },
    };
    expect(JSON.parse(run("stability", equation, "--format", "json").stdout).verdict).toBe("grows");
  });

  test("never puts D₂(b) in the place of the user's stencil", () => {
    const equation = { ...wave, rates: { u: "v", v: "D2(u, x) + D2(1 + x, u, x)" } };
    const refusal = { status: 2, stderr: expect.stringContaining("cannot use a stencil of your own") };
    expect(run("stability", { ...equation, scheme: { central: 2, second: ORDER_4 } })).toMatchObject(refusal);
    const folder = workspace({
      "c.json": formatClosure(derive({ central: 2, second: ORDER_4, variable: true }), "json"),
      "e.json": JSON.stringify({ axes: ["x"], ...equation, scheme: "c.json" }),
    });
    expect(sbpgen(["stability", "e.json"], folder)).toMatchObject(refusal);
  });
});

test("a problem file warns that it does not use the user's second derivative, and only then", () => {
  const warningsWith = (request) => {
    const warnings = [];
    discretisationFor({ scheme: "mine" }, { onWarning: (text) => warnings.push(text) }, derive(request));
    return warnings;
  };
  expect(warningsWith({ central: 4, second: "1,-2,1" })).toEqual([
    expect.stringMatching(/second derivative is not used/),
  ]);
  expect(warningsWith({ central: 4, derivative: 2 })).toEqual([]);
  expect(warningsWith({ upwind: 3, derivative: 2 })).toEqual([]);
});
