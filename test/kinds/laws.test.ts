import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, prove, readTable, verify } from "../../generator/index.js";
import { lawsFor } from "../../generator/kinds/fields.js";
import { pairLaws } from "../../generator/kinds/first/laws.js";
import { KINDS } from "../../generator/kinds/index.js";
import { verified } from "../../generator/verify/verified.js";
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

const NARROW = { central: 6, derivative: 2 };
const PRODUCT = { upwind: 4, derivative: 2 };
const DAMPED = { central: 6, dissipation: 4 };

/** The kind, a request, what to change in its closure, the fault, and the equations of the proof that must fail. */
const BREAKS = [
  [
    "first",
    { upwind: 3 },
    (c) => ({ interior: toStencil(c.interior, "0 1/9") }),
    "the interior stencil is not a first derivative",
    "inner",
  ],
  [
    "first",
    { central: 4, norm: "full" },
    (c) => ({ norm: toRow(c.norm, 1, "1/99") }),
    "the norm is not symmetric",
    "symH",
  ],
  [
    "first",
    { upwind: 1 },
    () => ({ norm: rows("-1"), plus: rows("1 -1") }),
    "the norm is not positive definite",
    "is not positive",
  ],
  ["first", { upwind: 3 }, (c) => ({ minus: toRow(c.minus, 1, "1/9 -2/9 1/9") }), "the SBP identity fails", "adj"],
  [
    "first",
    { upwind: 3 },
    (c) => ({ minus: toEnergy(c.minus, c, 1, "1"), plus: toEnergy(c.plus, c, -1, "1") }),
    "a boundary row does not annihilate constants",
    "ord0",
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ interior: toStencil(d.interior, "0 0 0 1") })),
    "the stencil of D₂ is not a second derivative",
    "inner",
  ],
  [
    "second",
    NARROW,
    inside("second", (d, c) => ({ rows: toEnergy(d.rows, c, -1, "0 1 -1") })),
    "a boundary row of D₂ does not annihilate linear functions",
    "ord1d",
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ boundaryDerivative: plus(d.boundaryDerivative, vector("1 -1")) })),
    "S is not a first derivative",
    "ord1S",
  ],
  [
    "second",
    NARROW,
    inside("second", (d) => ({ rows: toRow(d.rows, 2, "1 -5 10 -10 5 -1") })),
    "M = B·S − H·D₂ is not symmetric",
    "symM",
  ],
  [
    "second",
    NARROW,
    inside("second", (d, c) => ({ rows: toEnergy(d.rows, c, 1, "1 -5 10 -10 5 -1") })),
    "M = B·S − H·D₂ is not positive semidefinite",
  ],
  [
    "second",
    PRODUCT,
    inside("second", (d) => ({ rightRows: toRow(d.rightRows, 2, "1 -3 3 -1") })),
    "M = B·S − H·D₂ is not symmetric",
    "symM",
  ],
  [
    "second",
    PRODUCT,
    inside("second", (d, c) => ({ rightRows: toEnergy(d.rightRows, c, 9, "1 -3 3 -1") })),
    "M = B·S − H·D₂ is not positive semidefinite",
  ],
  [
    "second",
    PRODUCT,
    inside("second", (d) => ({ rightBoundaryDerivative: plus(d.rightBoundaryDerivative, vector("1 -1")) })),
    "S is not a first derivative",
    "ord1SR",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a) => ({ interior: toStencil(a.interior, "0 1 -2 1") })),
    "the stencil of A does not annihilate polynomials of degree 3",
    "inner2",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a, c) => ({ rows: toEnergy(a.rows, c, 1, "1 -1") })),
    "a boundary row of A does not annihilate polynomials of degree 1",
    "ord1e",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a) => ({ rows: toRow(a.rows, 3, "1 -2 1") })),
    "H·A is not symmetric",
    "symA",
  ],
  [
    "dissipation",
    DAMPED,
    inside("dissipation", (a, c) => ({ rows: toEnergy(a.rows, c, "-101/100", "1 -2 1") })),
    "H·A is not positive semidefinite",
  ],
];

describe.each(BREAKS.map(([kind, request, change, fault, group]) => ({ kind, request, change, fault, group })))(
  "$kind: $fault",
  ({ request, change, fault, group }) => {
    const good = derive(request);
    const broken = { ...good, ...change(good) };

    test("is refused by name", () => {
      expect(verify(good).faults).toEqual([]);
      const { faults } = verify(broken);
      expect(faults[0]).toContain(fault);
      expect(() => verified(broken)).toThrow(fault);
    });

    test("is faulty in the audit", () => {
      const [sound, faulty] = [good, broken].map((closure) => audit(readTable(formatClosure(closure, "json"))));
      expect([sound.ok, faulty.ok]).toEqual([true, false]);
      if (/definite/.test(fault)) expect(faulty.faults).toContain(fault);
    });

    test.runIf(group)("fails its proof", async () => {
      await prove(good);
      await expect(prove(broken)).rejects.toThrow(group);
    });
  },
);

test("no law is left out", () => {
  const laws = {
    first: () => pairLaws(),
    ...Object.fromEntries(Object.entries(KINDS).map(([key, kind]) => [key, (closure) => lawsFor(kind, closure[key])])),
  };
  for (const [kind, lawsOf] of Object.entries(laws)) {
    const breaks = BREAKS.filter(([own]) => own === kind);
    const required = lawsOf(derive(breaks[0][1])).filter(({ optional }) => !optional);
    expect(new Set(breaks.map(([, , , fault]) => fault))).toEqual(new Set(required.map(({ fault }) => fault)));
  }
});
