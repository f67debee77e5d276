import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, prove, readTable, verify } from "../../generator/index.js";
import { additionsIn } from "../../generator/kinds/closure.js";
import { ALL_STANDALONES, KINDS } from "../../generator/kinds/index.js";
import { verified, verifiedStandalone } from "../../generator/verify/verified.js";
import { checkAddition, checkPair, checkStandalone, exactSetting } from "../../generator/verify/verify.js";
import { F, rows, vector } from "../support/exact.js";

// Each law of each kind is broken in turn. Verification, the audit and the proof must all refuse the result.

const plus = (row, change) =>
  Array.from({ length: Math.max(row.length, change.length) }, (_, j) =>
    F(0)
      .add(row[j] ?? 0)
      .add(change[j] ?? 0),
  );
const toRow = (table, i, change) => table.with(i, plus(table[i], vector(change)));
const toStencil = (stencil, change) => ({ ...stencil, coefficients: plus(stencil.coefficients, vector(change)) });
/** H⁻¹·factor·δδᵀ, added to some rows. */
const toEnergy = (table, { norm }, factor, delta) =>
  table.map((row, i) =>
    plus(
      row,
      vector(delta).map((x) =>
        x
          .mul(vector(delta)[i] ?? 0)
          .mul(factor)
          .div(norm[i]?.[i] ?? 1),
      ),
    ),
  );
const inside = (key, change) => (closure) => ({ [key]: { ...closure[key], ...change(closure[key], closure) } });

/** A block plus weight·vvᵀ. */
const toBlock = (block, weight, text) => {
  const v = vector(text);
  return block.map((row, i) =>
    plus(
      row,
      v.map((x) => x.mul(v[i] ?? 0).mul(weight)),
    ),
  );
};
const inBlock = (k, change) =>
  inside("variable", ({ boundary }) => ({ boundary: boundary.with(k, change(boundary[k])) }));
const inInterior = (change) =>
  inside("variable", ({ interior }) => ({ interior: { ...interior, matrix: change(interior.matrix) } }));
const times = (row, factor) => row.map((x) => x.mul(factor));
/** Doubles a weight and halves its row, which keeps H·D. */
const reweighted = (norm, operator, i) => (pair) => ({
  [norm]: pair[norm].with(i, pair[norm][i].mul(2)),
  [operator]: pair[operator].with(i, times(pair[operator][i], "1/2")),
});

const stencilTimes = (stencil, factor) => ({ ...stencil, coefficients: times(stencil.coefficients, factor) });
const firstRows = (matrix, count) => ({ ...matrix, rows: matrix.rows.slice(0, count) });

const VARIABLE = { central: 4, variable: true };
const STAGGERED = { staggered: 4 };
const YEE = { staggered: 2 };
const FITTED = { stencil: "-0.505,0,0.505", offset: -1 };
const PADE = { implicit: "1,4,1", stencil: "-3,0,3", r: 4 };
const EXPLICIT = { implicit: "1", offsets: "-2..2", r: 4 };
const NARROW = { central: 6, derivative: 2 };
const PRODUCT = { upwind: 4, derivative: 2 };
const DAMPED = { central: 6, dissipation: 4 };

/**
 * The kind, a request, what to change in its closure, the name of the law, its fault, and the equations of the proof
 * that must fail. A law that is `implied` by earlier ones cannot fail alone, and a file can be too broken to be read.
 */
const BREAKS = [
  [
    "first",
    { upwind: 3 },
    (c) => ({ interior: toStencil(c.interior, "0 1/9") }),
    "interiorOrder",
    "the interior stencil is not a first derivative",
    "inner",
  ],
  [
    "first",
    { central: 4, norm: "full" },
    (c) => ({ norm: toRow(c.norm, 1, "1/99") }),
    "symmetricNorm",
    "the norm is not symmetric",
    "symH",
  ],
  [
    "first",
    { upwind: 1 },
    () => ({ norm: rows("-1"), plus: rows("1 -1") }),
    "positiveNorm",
    "the norm is not positive definite",
    "is not positive",
  ],
  [
    "first",
    { upwind: 3 },
    (c) => ({ minus: toRow(c.minus, 1, "1/9 -2/9 1/9") }),
    "identity",
    "the SBP identity fails",
    "adj",
  ],
  [
    "first",
    { upwind: 3 },
    (c) => ({ minus: toEnergy(c.minus, c, 1, "1"), plus: toEnergy(c.plus, c, -1, "1") }),
    "boundaryOrder",
    "a boundary row does not annihilate constants",
    "ord0",
  ],
  [
    "first",
    FITTED,
    () => ({ slope: F("201/200") }),
    "interiorOrder",
    "the interior stencil is not a first derivative of the slope 1.005",
    "inner",
  ],
  [
    "first",
    FITTED,
    // The norm of the consistent pair sums by parts only with the consistent derivative.
    () => ({ norm: rows("1/2") }),
    "identity",
    "the SBP identity fails",
    "bdterm",
  ],
  [
    "first",
    FITTED,
    () => ({
      slope: F(2),
      interior: { offset: -1, coefficients: vector("-1 0 1") },
      norm: rows("1/4"),
      minus: rows("-2 2"),
      plus: rows("-2 2"),
    }),
    "slope",
    "the slope 2 is more than 1% from 1",
    undefined,
    { unreadable: true },
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ interior: toStencil(d.interior, "0 0 0 1") })),
    "interiorOrder",
    "the stencil of D₂ is not a second derivative",
    "inner",
  ],
  [
    "second",
    NARROW,
    inside("second", (d, c) => ({ rows: toEnergy(d.rows, c, -1, "0 1 -1") })),
    "boundaryOrder",
    "a boundary row of D₂ does not annihilate linear functions",
    "ord1d",
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ boundaryDerivative: plus(d.boundaryDerivative, vector("1 -1")) })),
    "boundaryDerivativeOrder",
    "S is not a first derivative",
    "ord1S",
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ rows: toRow(d.rows, 2, "1 -5 10 -10 5 -1") })),
    "symmetric",
    "M = B·S − H·D₂ is not symmetric",
    "symM",
  ],
  [
    "second",
    NARROW,
    inside("second", (d, c) => ({ rows: toEnergy(d.rows, c, 1, "1 -5 10 -10 5 -1") })),
    "semidefinite",
    "M = B·S − H·D₂ is not positive semidefinite",
  ],
  [
    "second",
    PRODUCT,
    inside("second", (d) => ({ rightRows: toRow(d.rightRows, 2, "1 -3 3 -1") })),
    "symmetric",
    "M = B·S − H·D₂ is not symmetric",
    "symM",
  ],
  [
    "second",
    PRODUCT,
    inside("second", (d, c) => ({ rightRows: toEnergy(d.rightRows, c, 9, "1 -3 3 -1") })),
    "semidefinite",
    "M = B·S − H·D₂ is not positive semidefinite",
  ],
  [
    "second",
    PRODUCT,
    inside("second", (d) => ({ rightBoundaryDerivative: plus(d.rightBoundaryDerivative, vector("1 -1")) })),
    "boundaryDerivativeOrder",
    "S is not a first derivative",
    "ord1SR",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a) => ({ interior: toStencil(a.interior, "1 -2 1") })),
    "interiorOrder",
    "the stencil of A does not annihilate polynomials of degree 3",
    "inner2",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a, c) => ({ rows: toEnergy(a.rows, c, 1, "1 -1") })),
    "boundaryOrder",
    "a boundary row of A does not annihilate polynomials of degree 1",
    "ord1e",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a) => ({ rows: toRow(a.rows, 3, "1 -2 1") })),
    "symmetric",
    "H·A is not symmetric",
    "symA",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a, c) => ({ rows: toEnergy(a.rows, c, "-101/100", "1 -2 1") })),
    "semidefinite",
    "H·A is not positive semidefinite",
  ],
  [
    "first",
    { upwind: 3 },
    () => ({ grid: vector("1") }),
    "grid",
    "the grid does not rise from 0",
    undefined,
    { unreadable: true },
  ],
  [
    "first",
    { upwind: 3 },
    (c) => ({ norm: rows("5/12"), minus: c.minus.slice(0, 1), plus: c.plus.slice(0, 1) }),
    "reach",
    "the stencil of D₋ reaches 2 points",
  ],
  [
    "first",
    { upwind: 3 },
    () => ({ grid: vector("0 1/2") }),
    "reach",
    "the stencil of D₋ reaches into the uneven cells",
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ rows: d.rows.slice(0, 2) })),
    "reach",
    "the stencil of D₂ reaches 3 points",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a) => ({ rows: a.rows.slice(0, 1) })),
    "reach",
    "the stencil of A reaches 2 points",
  ],
  [
    "variable",
    VARIABLE,
    (c) => ({ ...derive({ central: 4, norm: "full" }), variable: c.variable }),
    "diagonalNorm",
    "D₂(b) needs a diagonal norm",
  ],
  ["variable", VARIABLE, inBlock(2, (m) => toRow(m, 0, "-1 1")), "symmetric", "M2 is not symmetric at (0, 1)", "symM"],
  [
    "variable",
    VARIABLE,
    inInterior((m) => toRow(m, 0, "-1 1")),
    "symmetric",
    "the interior M is not symmetric",
    "symM",
  ],
  ["variable", VARIABLE, inBlock(2, (m) => toBlock(m, 1, "0 1")), "constants", "row 1 of M2 does not sum to 0", "sumM"],
  [
    "variable",
    VARIABLE,
    inInterior((m) => toBlock(m, 1, "0 0 1")),
    "constants",
    "row 2 of the interior M does not sum to 0",
    "sumM",
  ],
  [
    "variable",
    VARIABLE,
    inInterior((m) => toBlock(m, 1, "1 -3 3 -1")),
    "mirror",
    "the interior M is not its own mirror image",
    "mirrorM",
  ],
  [
    "variable",
    VARIABLE,
    inInterior((m) => toBlock(m, 1, "0 1 0 -1")),
    "interiorOrder",
    "the interior of D₂(b) is not exact",
    "inner2M",
  ],
  [
    "variable",
    VARIABLE,
    inBlock(1, (m) => toBlock(m, 1, "1 -1")),
    "boundaryOrder",
    "row 0 of D₂(b) is not exact",
    "ord1M",
  ],
  [
    "variable",
    VARIABLE,
    inside("variable", (v) => ({ boundaryDerivative: plus(v.boundaryDerivative, vector("1")) })),
    "boundaryDerivativeOrder",
    "S is not exact for constants",
    "ord0Sb",
  ],
  [
    "variable",
    VARIABLE,
    inBlock(2, (m) => toBlock(m, -1, "1 -4 6 -4 1")),
    "semidefinite",
    "M2 is not positive semidefinite",
  ],
  [
    "variable",
    VARIABLE,
    inInterior((m) => toBlock(m, -1, "1 -4 6 -4 1")),
    "semidefinite",
    "is not positive semidefinite",
  ],
  ["staggered", STAGGERED, (p) => ({ toNodes: p.toNodes.slice(0, 1) }), "reach", "toNodes needs 2 boundary rows"],
  ["staggered", STAGGERED, (p) => ({ toCentres: p.toCentres.slice(0, 1) }), "reach", "toCentres needs 2 boundary rows"],
  [
    "staggered",
    STAGGERED,
    (p) => ({ toCentres: toRow(p.toCentres, 1, "0 1 -3 3 -1") }),
    "identity",
    "the SBP identity fails at node 1 and centre 1",
    "adj",
  ],
  [
    "staggered",
    STAGGERED,
    (p) => ({
      stencil: times(p.stencil, 2),
      toNodes: p.toNodes.map((row) => times(row, 2)),
      toCentres: p.toCentres.map((row) => times(row, 2)),
      boundaryValue: times(p.boundaryValue, 2),
    }),
    "interiorOrder",
    "the stencil is not exact for linear functions",
    "inner1",
  ],
  [
    "staggered",
    STAGGERED,
    reweighted("nodeNorm", "toNodes", 1),
    "boundaryOrder",
    "row 1 of toNodes is not exact for linear functions",
    "ord1",
  ],
  [
    "staggered",
    STAGGERED,
    reweighted("centreNorm", "toCentres", 1),
    "boundaryOrder",
    "row 1 of toCentres is not exact for linear functions",
    "ord1",
  ],
  [
    "staggered",
    STAGGERED,
    (p) => ({ boundaryValue: times(p.boundaryValue, 2) }),
    "boundaryValueOrder",
    "the boundary value is not exact for constants",
    "bdterm",
    { implied: true },
  ],
  [
    "staggered",
    YEE,
    () => ({
      nodeNorm: vector("-1/4 9/4 1/2"),
      centreNorm: vector("1/2 1/2"),
      toNodes: rows("-2 2", "-10/9 2/3 4/9", "2 -2 -2 2"),
      toCentres: rows("-3 5 -2", "1 -3 2"),
      boundaryValue: vector("1"),
    }),
    "nodeNorm",
    "a weight of the norms is not positive",
    "wn_1 = -1/4 is not positive",
  ],
  [
    "staggered",
    YEE,
    () => ({
      nodeNorm: vector("1 1/2"),
      centreNorm: vector("-1 2"),
      toNodes: rows("-2 2", "2 -4 2"),
      toCentres: rows("-1 1", "-1 1"),
      boundaryValue: vector("1"),
    }),
    "centreNorm",
    "a weight of the norms is not positive",
    "wc_1 = -1 is not positive",
  ],
  ["compact", PADE, (c) => ({ norm: firstRows(c.norm, 3) }), "rows", "H has 3 boundary rows and Q has 4"],
  [
    "compact",
    PADE,
    (c) => ({ norm: firstRows(c.norm, 1), weighted: firstRows(c.weighted, 1) }),
    "rows",
    "the stencil of H reaches 2 points, past the 1 boundary rows",
  ],
  [
    "compact",
    EXPLICIT,
    (c) => ({ norm: firstRows(c.norm, 1), weighted: firstRows(c.weighted, 1) }),
    "reach",
    "the stencil of Q reaches 2 points, past the 1 boundary rows",
    undefined,
    { implied: true },
  ],
  [
    "compact",
    PADE,
    (c) => ({ implicit: toStencil(c.implicit, "1/9") }),
    "symmetricLeftSide",
    "the left side is not symmetric",
    "symP",
  ],
  [
    "compact",
    PADE,
    inside("norm", (h) => ({ rows: toRow(h.rows, 1, "1/99 -3/99 3/99 -1/99") })),
    "symmetricNorm",
    "the norm is not symmetric",
    "symH",
  ],
  [
    "compact",
    PADE,
    inside("weighted", (q) => ({ rows: toRow(q.rows, 1, "1 -4 6 -4 1") })),
    "identity",
    "the SBP identity fails",
    "adj",
  ],
  [
    "compact",
    PADE,
    (c) => ({ implicit: toStencil(c.implicit, "-1 2 -1") }),
    "scheme",
    "the stencils of H and Q are not the stated scheme times one stencil",
    "scheme",
  ],
  [
    "compact",
    PADE,
    (c) => ({
      implicit: stencilTimes(c.implicit, 2),
      norm: { interior: stencilTimes(c.norm.interior, 2), rows: c.norm.rows.map((row) => times(row, 2)) },
    }),
    "interiorOrder",
    "the stencil of Q is not exact for linear functions",
    "inner1",
  ],
  [
    "compact",
    PADE,
    inside("norm", (h) => ({ rows: toRow(h.rows, 0, "1/9") })),
    "boundaryOrder",
    "row 0 of Q is not exact for linear functions",
    "ord1",
  ],
  [
    "compact",
    PADE,
    (c) => ({ implicit: stencilTimes(c.implicit, -1), interior: stencilTimes(c.interior, -1) }),
    "positiveLeftSide",
    "the left side is not positive definite",
    "the left side is not positive",
  ],
  [
    "compact",
    PADE,
    inside("norm", (h) => ({ rows: toBlock(h.rows, -1, "1 -3 3 -1") })),
    "positiveNorm",
    "the norm is not positive definite",
    "the norm is not positive",
  ],
].map(([kind, request, change, law, fault, group, notes]) => ({ kind, request, change, law, fault, group, ...notes }));

/** How the operators of a kind are tested, and the gate that must refuse them. */
function verifierOf(key) {
  const kind = KINDS[key];
  if (ALL_STANDALONES.some(([own]) => own === key))
    return {
      conditions: (data) => kind.conditions(data),
      findings: (data) => checkStandalone(kind, data),
      faults: (data) => checkStandalone(kind, data).faults,
      gate: (data) => verifiedStandalone(key, data),
    };
  const ofClosure = { faults: (closure) => verify(closure).faults, gate: verified };
  if (key === "first") return { ...ofClosure, conditions: kind.conditions, findings: checkPair };
  return {
    ...ofClosure,
    conditions: (closure) => kind.conditions(closure[key], exactSetting(closure)),
    findings: (closure) =>
      checkAddition(
        closure,
        additionsIn(closure).find((addition) => addition.key === key),
      ),
  };
}

const derived = new Map();
function soundOperators(request) {
  const key = JSON.stringify(request);
  if (!derived.has(key)) derived.set(key, derive(request));
  return derived.get(key);
}
const verdictOn = (operators) => audit(readTable(formatClosure(operators, "json")));

const REQUESTS = [...new Set(BREAKS.map(({ request }) => JSON.stringify(request)))].map((text) => JSON.parse(text));

test.each(REQUESTS)("%j passes the audit and its proof as it is derived", async (request) => {
  expect(verdictOn(soundOperators(request)).ok).toBe(true);
  await prove(soundOperators(request));
});

describe.each(BREAKS)("$kind: $fault", ({ kind, request, change, law, fault, group, implied, unreadable }) => {
  const good = soundOperators(request);
  const broken = { ...good, ...change(good) };
  const { findings, faults, gate } = verifierOf(kind);

  test("is refused by name", () => {
    expect(faults(good)).toEqual([]);
    expect(findings(broken).breaches).toContainEqual({ law, fault: expect.stringContaining(fault) });
    if (!implied) expect(faults(broken)[0]).toContain(fault);
    expect(() => gate(broken)).toThrow(implied ? faults(broken)[0] : fault);
  });

  test.skipIf(unreadable)("is faulty in the audit", () => {
    const verdict = verdictOn(broken);
    expect(verdict.ok).toBe(false);
    // The audit names an inequality in the words of verification.
    if (/positive/.test(fault)) expect(verdict.faults).toContain(faults(broken)[0]);
  });

  test.runIf(unreadable)("is not read from a file", () => {
    expect(() => verdictOn(broken)).toThrow(law);
  });

  test.runIf(group)("fails its proof", async () => {
    await expect(prove(broken)).rejects.toThrow(group);
  });
});

test.each(Object.keys(KINDS))("no law of the kind %s is left out", (kind) => {
  const breaks = BREAKS.filter((row) => row.kind === kind);
  expect(breaks).not.toEqual([]);
  const conditions = breaks.flatMap(({ request }) => verifierOf(kind).conditions(soundOperators(request)));
  const required = conditions.filter(({ optional }) => !optional).map(({ name }) => name);
  expect(new Set(breaks.map(({ law }) => law))).toEqual(new Set(required));
});
