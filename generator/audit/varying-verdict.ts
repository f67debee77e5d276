// Gives the verdict on the matrix of (b·u′)′ for one coefficient b, which is not known. It judges what holds for every
// b > 0: the rows sum to zero, and H·D₂ = −M + B·b·S with a symmetric and semidefinite M and with b·S·x > 0, where S is
// the boundary derivative. That is what an energy estimate needs. Accuracy cannot be judged without b.

import { isSemidefinite } from "../exact/definite.js";
import { toDouble } from "../exact/double.js";
import { matrix } from "../exact/matrix.js";
import { ONE, type Rational, sum, ZERO } from "../exact/rational.js";
import { cholesky, largestEntry, shifted, toDense } from "../float/dense.js";
import { pointAt } from "../operator/grid.js";
import type { Monomial } from "../operator/monomial.js";
import { judgeEquations } from "./addition/judge.js";
import type { Entry } from "./entry.js";
import { type Equation, mirrorEquations, toleranceOf, unnamedEquation } from "./equations.js";
import type { AuditRules } from "./rules.js";
import { hasPositiveNorm, pointsOf, quadratureEquation, type Rows, type Table } from "./table.js";
import type { Verdict } from "./verdict.js";

type VaryingTable = Pick<Table, "norm" | "grid" | "mirrored"> & { readonly rows: Rows };

/** Exact elimination takes too long on a larger matrix, which is then tested in doubles. */
const MOST_EXACT_POINTS = 64;
/** The relative error that is allowed for Cholesky's method in doubles. */
const FLOAT_ERROR = 1e-12;

const UNCHECKED =
  "its accuracy, which needs the coefficient b; of the first and last row, only the sum and the sign of b·S·x are tested";

/** The term Hᵢ·D[i][j] of an entry. */
function weightedTerm({ norm, rows }: VaryingTable, entry: Entry, factor: Rational = ONE): Monomial<Entry> {
  const depth = Math.min(entry.row, rows.length - 1 - entry.row);
  const weight = norm[depth]?.[depth];
  return { factor, entries: weight ? [weight, entry] : [entry] };
}

const termValue = ({ entries }: Monomial<Entry>): Rational =>
  entries.reduce((total, { value }) => total.mul(value), ONE);

/** Each row sums to zero, and H·D₂ is symmetric outside its first and last row, to which S adds. */
function varyingEquations(table: VaryingTable): Equation[] {
  const { rows } = table;
  const last = rows.length - 1;
  const sums = rows.map((row, i) => ({
    law: "rowSums",
    fault: () => `row ${i} of D₂ is not exact for constants`,
    terms: row.map((entry) => ({ factor: ONE, entries: [entry] })),
  }));
  const upper = rows.flat().filter(({ row, column }) => row > 0 && column > row && column < last);
  const symmetry = upper.map((entry) => {
    const image = rows[entry.column].find(({ column }) => column === entry.row) as Entry;
    return {
      law: "symmetric",
      fault: () => `M = B·b·S − H·D₂ is not symmetric at (${entry.row}, ${entry.column})`,
      terms: [weightedTerm(table, entry), weightedTerm(table, image, ONE.neg())],
    };
  });
  return [...sums, ...symmetry, quadratureEquation(table), ...mirrorEquations(table.mirrored)];
}

const VARYING_RULES: AuditRules<VaryingTable> = {
  equations: varyingEquations,
  // A row that is exact for constants has the order −1 as a second derivative.
  orders: () => ({ rowSums: -1 }),
  slips: () => [],
};

/** M is −H·D₂ in the inner rows. Its first and last row follow from symmetry, and from M·1 = 0. */
function energyMatrix(table: VaryingTable): Rational[][] {
  const size = table.rows.length;
  const m = matrix(size, size, () => ZERO);
  for (const entry of table.rows.slice(1, -1).flat()) {
    m[entry.row][entry.column] = termValue(weightedTerm(table, entry)).neg();
    m[entry.column][entry.row] = m[entry.row][entry.column];
  }
  for (const end of [0, size - 1]) m[end][end] = sum(m[end]).neg();
  return m;
}

/** Whether M is semidefinite, exactly or to within what rounding explains. */
function hasSemidefiniteEnergy(table: VaryingTable, m: Rational[][], exact: boolean): boolean {
  if (exact && m.length <= MOST_EXACT_POINTS) return isSemidefinite(m);
  // An eigenvalue moves by at most the errors of one row together. Those of two rows may be mixed in a row of M.
  const rowErrors = table.rows.map((row) =>
    toleranceOf(unnamedEquation(row.map((entry) => weightedTerm(table, entry)))),
  );
  const floats = toDense(m);
  const allowed = 4 * Math.max(...rowErrors.map(toDouble)) + FLOAT_ERROR * largestEntry(floats);
  return cholesky(shifted(floats, allowed)) !== undefined;
}

/** b·S·x at one end, which is b there. The end row of H·D₂ + M is ∓b·S. */
function coefficientAtEnd(table: VaryingTable, m: Rational[][], end: number): Rational {
  const { grid } = pointsOf(table);
  const distance = (j: number): Rational => pointAt(grid, Math.abs(j - end));
  const ofRow = table.rows[end].map((entry) => termValue(weightedTerm(table, entry)).mul(distance(entry.column)));
  return sum([...ofRow, ...m[end].map((value, j) => value.mul(distance(j)))]).neg();
}

function inequalityFaults(table: VaryingTable, exact: boolean): string[] {
  const m = energyMatrix(table);
  if (!hasSemidefiniteEnergy(table, m, exact)) return ["M = B·b·S − H·D₂ is not positive semidefinite"];
  const isPositive = [0, m.length - 1].every((end) => coefficientAtEnd(table, m, end).gt(0));
  return isPositive ? [] : ["an end row gives no boundary derivative: b·S·x is not positive there"];
}

/** Judges the rows of a table whose coefficient varies. */
export function auditVarying(given: Table, rows: Rows): Verdict {
  const { norm, grid, mirrored } = given;
  const { table, exact, violations, suspects, warnings, ...judgement } = judgeEquations(VARYING_RULES, {
    norm,
    grid,
    mirrored,
    rows,
  });
  const positive = hasPositiveNorm(table);
  const faults = [...judgement.faults, ...(positive ? [] : ["the norm is not positive definite"])];
  if (faults.length === 0) faults.push(...inequalityFaults(table, exact));
  return {
    name: given.name,
    kind: "second",
    ok: faults.length === 0,
    exact: exact && rows.length <= MOST_EXACT_POINTS,
    r: given.r,
    norm: "diagonal",
    identity: !violations.some(({ law }) => law === "symmetric"),
    positive,
    interiorOrder: -1,
    boundaryOrder: -1,
    rowOrders: { minus: [], plus: [] },
    dissipative: false,
    faults,
    suspects,
    unchecked: UNCHECKED,
    warnings: [
      ...given.notes,
      `these rows are a second derivative whose coefficient varies; not checked: ${UNCHECKED}`,
      ...warnings,
    ],
  };
}
