import { describe, expect, test } from "vitest";
import { derive } from "../../generator/derive/derive.js";
import { checkOrders } from "../../generator/derive/promises.js";
import { additionsIn, setWith } from "../../generator/kinds/closure.js";
import { secondLaws } from "../../generator/kinds/second/laws.js";
import { assemble } from "../../generator/operator/banded.js";
import { edgeFrom } from "../../generator/operator/edge.js";
import { conditionsOf } from "../../generator/operator/lowering.js";
import { exactlyKnown } from "../../generator/operator/symmetric-moments.js";
import { checkConditions } from "../../generator/verify/check.js";
import { verified } from "../../generator/verify/verified.js";
import { verify } from "../../generator/verify/verify.js";
import { F, rows } from "../support/exact.js";
import { fourthOrderAt, THIRD_ORDER } from "../support/known.js";

/** Tests laws on operators that are given with both their ends. */
function checkLaws(set, laws) {
  const edges = Object.entries(set.parts).map(([name, { left, interior }]) => [name, edgeFrom(left, interior)]);
  return checkConditions(conditionsOf(laws, { grid: set.grid, edges: Object.fromEntries(edges) }), set);
}

test("the report's third-order closure is sound and dissipative on every grid", () => {
  expect(verify(THIRD_ORDER)).toEqual({
    faults: [],
    interiorOrder: 3,
    boundaryOrder: 1,
    dissipative: { holds: true, sizes: "every" },
  });
});

test("any one changed entry is a fault", () => {
  for (const table of ["norm", "minus", "plus"]) {
    for (const [i, row] of THIRD_ORDER[table].entries()) {
      for (const [j, entry] of row.entries()) {
        const changed = THIRD_ORDER[table].with(i, row.with(j, entry.add(1n, 10n ** 40n)));
        expect(verify({ ...THIRD_ORDER, [table]: changed }).faults, `${table} ${i} ${j}`).not.toEqual([]);
      }
    }
  }
});

test("the SBP identity alone is not enough", () => {
  const scaled = (table) => table.map((row, i) => row.map((x) => x.mul(THIRD_ORDER.norm[i][i])));
  const closure = {
    ...THIRD_ORDER,
    norm: rows("1 0", "0 1"),
    minus: scaled(THIRD_ORDER.minus),
    plus: scaled(THIRD_ORDER.plus),
  };
  expect(verify(closure).boundaryOrder).toBe(0);
});

test("a negative weight is a fault", () => {
  const closure = {
    interior: { offset: -1, coefficients: rows("-1 1")[0] },
    norm: rows("-1"),
    minus: [[]],
    plus: rows("1 -1"),
  };
  expect(verify(closure).faults).toEqual(["the norm is not positive definite"]);
});

test("the fourth-order family is dissipative exactly from p = 19/24", () => {
  expect(verify(fourthOrderAt(F("19/24"))).dissipative).toEqual({ holds: true, sizes: "every" });
  const below = verify(fourthOrderAt(F("19/24").sub(1n, 10n ** 30n)));
  expect([below.faults, below.boundaryOrder, below.dissipative.holds]).toEqual([[], 2, false]);
});

test("stiffness and wave error of Mattsson's 2017 operators of order 3 and 4", () => {
  const measures = ({ stiffness, waveError }) => [stiffness.toFixed(3), waveError.toExponential(3)];
  expect(measures(verified(THIRD_ORDER))).toEqual(["1.829", "2.012e-2"]);
  expect(measures(verified(fourthOrderAt(F("13/16"))))).toEqual(["2.667", "3.432e-3"]);
});

test("a singular norm is a fault, though every equation holds", () => {
  const closure = {
    interior: { offset: -1, coefficients: rows("-1 1")[0] },
    norm: rows("0 0", "0 3/2"),
    minus: rows("-1 1", "-2/3 2/3"),
    plus: rows("-1 1", "0 -2/3 2/3"),
  };
  expect(verify(closure).faults).toContain("the norm is not positive definite");
});

test("entries that should be opposite and are equal are a fault", () => {
  const central = { interior: { offset: -1, coefficients: rows("-1/2 0 1/2")[0] }, norm: rows("1/2 0", "0 1") };
  const first = rows("-1 1", "1/2 0 -1/2");
  expect(verify({ ...central, minus: first, plus: first }).faults[0]).toMatch(
    /identity fails: it gives 1 at \(0, 1\) and not 0/,
  );
});

test("a stencil that reaches past the boundary rows is a fault", () => {
  const closure = {
    ...THIRD_ORDER,
    norm: rows("5/12"),
    minus: THIRD_ORDER.minus.slice(0, 1),
    plus: THIRD_ORDER.plus.slice(0, 1),
  };
  expect(verify(closure).faults[0]).toBe("the stencil of D₋ reaches 2 points, past the 1 boundary rows");
});

test("a derivation that misses its order is not shown", () => {
  checkOrders({ boundaryOrder: 2 }, { boundaryOrder: 2 });
  expect(() => checkOrders({ boundaryOrder: 1 }, { boundaryOrder: 2 })).toThrow(/lacks its boundaryOrder/);
});

describe("semidefinite on every grid", () => {
  /** Δ₂ᵀΔ₂, with 100·u₀² − b·(u₁ − u₀)² added at an end. On the parabola j·(N − j) that is about 4N − 2b·N². */
  function grounds(left, right = left, stencil = "1 -4 6 -4 1") {
    const end = (b) => [
      [F(101).sub(b), F(-2).add(b), F(1)],
      [F(-2).add(b), F(5).sub(b), F(-4), F(1)],
    ];
    const m = { left: end(F(left)), interior: { offset: -2, coefficients: rows(stencil)[0] }, right: end(F(right)) };
    return checkLaws({ grid: [F(0)], parts: { m } }, [
      { is: "semidefinite", name: "m", fault: "", of: [{ of: ["m"] }] },
    ]).grounds.m;
  }

  test("is said only with a proof", () => {
    expect(grounds(0)).toEqual({ holds: true, sizes: "every" });
    expect(grounds("1/1000")).toEqual({ holds: true, sizes: [4, 5, 7, 14] });
    expect(grounds(0, "1/1000").sizes).not.toBe("every");
  });

  test("is denied if a larger grid fails, or the symbol does", () => {
    expect(grounds("1/5")).toEqual({ holds: false, sizes: [14] });
    expect(grounds(0, 0, "1 -4 5999/1000 -4 1")).toEqual({ holds: false, sizes: "every" });
  });
});

test("laws that share a name report the lower order", () => {
  const part = (left) => ({
    left: rows(left),
    interior: { offset: -1, coefficients: rows("-1/2 0 1/2")[0] },
    right: [],
  });
  const set = { grid: [F(0)], parts: { low: part("-1 1"), high: part("-3/2 2 -1/2") } };
  const law = (name) => ({ is: "exact", name: "order", part: name, where: "ends", power: 1, order: 1 });
  for (const names of [
    ["low", "high"],
    ["high", "low"],
  ])
    expect(checkLaws(set, names.map(law)).orders).toEqual({ order: 1 });
});

test("neither a faulty pair nor a central one is called dissipative", () => {
  const raised = THIRD_ORDER.minus.with(0, rows("0 1")[0]);
  expect(verify({ ...THIRD_ORDER, minus: raised }).dissipative.holds).toBe(false);
  expect(verify(derive({ central: 4 })).dissipative.holds).toBe(false);
});

describe("a proof for every grid is not claimed", () => {
  const law = { is: "semidefinite", name: "m", fault: "", of: [{ of: ["m"] }] };

  test("from squares that differ from the matrix beyond its corner", () => {
    const end = rows("1000 -2 1", "-2 1000 -4 1");
    const parts = { m: { left: end, interior: { offset: -2, coefficients: rows("1 -4 6 -4 1")[0] }, right: end } };
    const sizes = (changes) =>
      checkLaws({ grid: rows("0 1/2 7/5")[0], parts }, [{ ...law, ...changes }]).grounds.m.sizes;
    // An optional law is tried only with the squares of divided differences.
    expect(sizes({ optional: true })).not.toBe("every");
    // The matrix is Δ₂ᵀΔ₂ plus diag(999, 995) in each corner, which windows do prove.
    expect(sizes({})).toBe("every");
  });

  test("from a factor whose ends would meet on the smallest grid", () => {
    const closure = derive({ upwind: 4, derivative: 2 });
    const set = setWith(closure, additionsIn(closure)[0]);
    const { left, interior, right } = set.parts.minus;
    const further = assemble(set.parts.minus, 40).slice(left.length, 9);
    const minus = { left: [...left, ...further.map((row) => row.slice(0, 12))], interior, right };
    // Windows would prove this M too, and are not tried for an optional law.
    const laws = secondLaws(exactlyKnown(closure.second.interior)).map((each) => ({ ...each, optional: true }));
    const sizes = (parts) => checkLaws({ ...set, parts }, laws).grounds.semidefinite.sizes;
    expect(sizes(set.parts)).toBe("every");
    expect(sizes({ ...set.parts, minus })).not.toBe("every");
  });
});

test.each([
  ["only between interior rows", "1 -1", "-1 2 -3"],
  ["only far along a boundary row", "1 -1 0 0 0 5", "-1 2 -1"],
])("a matrix that is asymmetric %s is refused", (_, row, stencil) => {
  const m = { left: rows(row), interior: { offset: -1, coefficients: rows(stencil)[0] }, right: rows(row) };
  const law = { is: "symmetric", name: "m", fault: "not symmetric", of: [{ of: ["m"] }] };
  expect(checkLaws({ grid: [F(0)], parts: { m } }, [law]).faults).toEqual(["not symmetric"]);
});
