import { describe, expect, test } from "vitest";
import { derive, sparseMatrix } from "../../generator/index.js";
import { judgedRows, withEntry } from "../support/bare.js";

// Bare matrices whose stencil is fitted to a band of waves, and has a slope that is near 1.

const POINTS = 25;
const SPACING = "1/24";

/** The rows of a matrix as text, with so many digits, after a multiplication by `factor`. */
function rowsOf(closure, operator, { digits = 17, factor = 1 } = {}) {
  const { rowStart, columns, values } = sparseMatrix(closure, { operator, points: POINTS, spacing: SPACING });
  return Array.from({ length: rowStart.length - 1 }, (_, i) => {
    const row = [];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) row[columns[k]] = (factor * values[k]).toPrecision(digits);
    return Array.from(row, (entry) => entry ?? "0");
  });
}

const causeOf = (matrices, spacing = SPACING) => judgedRows(matrices, { spacing }).faults[0];
const namesSlope = (digits) => new RegExp(`^the rows have the slope ${digits},.*1/slope.*the key "slope"`);

describe("a central stencil with the slope 0.99940204", () => {
  const closure = derive({
    stencil: "0.00839807,-0.06081891,0.24532989,-0.84149635,0,0.84149635,-0.24532989,0.06081891,-0.00839807",
  });
  const main = rowsOf(closure, "minus");

  test("is faulty for its slope alone, and the other cure is a spacing of h over the slope", () => {
    const { ok, faults } = judgedRows({ main }, { spacing: SPACING });
    expect(ok).toBe(false);
    expect(faults).toEqual([expect.stringMatching(namesSlope("0.999402")), expect.stringMatching(/table is sound/)]);
    expect(faults[0]).toMatch(/--spacing 0\.04169159/);
  });

  test("is recognised from rounded decimals, and from its first rows", () => {
    expect(causeOf({ main: rowsOf(closure, "minus", { digits: 8 }) })).toMatch(namesSlope("0.999402"));
    expect(causeOf({ main: main.slice(0, 8) })).toMatch(namesSlope("0.999402"));
  });

  test.each([1, 0.99940204])("is recognised beside its norm times %s", (factor) => {
    expect(causeOf({ main, norm: rowsOf(closure, "norm", { factor }) })).toMatch(namesSlope("0.999402"));
  });

  test("is not said to be sound with a misprint", () => {
    const { faults } = judgedRows({ main: withEntry(main, 1, 2, "7.5") }, { spacing: SPACING });
    expect(faults.join()).not.toMatch(/is sound/);
  });
});

test("a staggered pair with the slope 0.9983 is recognised, with and without its norms", () => {
  const pair = derive({ stencil: "0.0574,-1.1705,1.1705,-0.0574", offset: "-3/2", r: 3 });
  const derivatives = { main: rowsOf(pair, "toNodes"), partner: rowsOf(pair, "toCentres") };
  const norms = { norm: rowsOf(pair, "nodeNorm"), partnerNorm: rowsOf(pair, "centreNorm") };
  expect(causeOf(derivatives)).toMatch(namesSlope("0.99830*"));
  expect(causeOf({ ...derivatives, ...norms })).toMatch(namesSlope("0.99830*"));
});

test("a standard stencil with a spacing that is 0.5% off is not taken for a fitted one", () => {
  const closure = derive({ central: 4 });
  const { ok, faults } = judgedRows({ main: rowsOf(closure, "minus") }, { spacing: "201/4800" });
  expect(ok).toBe(false);
  expect(faults.join()).not.toMatch(/slope/);
});

test("a fitted stencil with a factor that is 5% off is not taken for one with a slope", () => {
  const closure = derive({ stencil: "1/10,-7/10,0,7/10,-1/10" });
  expect(causeOf({ main: rowsOf(closure, "minus", { factor: 1.05 }) })).not.toMatch(/slope/);
});
