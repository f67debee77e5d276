import { expect, test } from "vitest";
import { verified } from "../../generator/verify/verified.js";
import { verify } from "../../generator/verify/verify.js";
import { F, rows } from "../support/exact.js";
import { fourthOrderAt, THIRD_ORDER } from "../support/known.js";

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
