import { minPoints, normKindOf, type Operator, operatorOf } from "../closure/closure.js";
import { coefficientAt, reach } from "../closure/stencil.js";
import { equalVectors, type Matrix, tabulate } from "../exact/matrix.js";
import { HALF, type Rational, sum, ZERO } from "../exact/rational.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { groupedRow, type Kernel, plainRow, type Row } from "./ir.js";

/** A number that a generated module exports. */
export interface Constant {
  readonly name: string;
  readonly summary: string;
  readonly value: number | Rational;
}

/** Everything that a printer needs for one scheme. */
export interface Scheme {
  readonly name: string;
  readonly summary: string;
  readonly minPoints: number;
  readonly constants: readonly Constant[];
  readonly kernels: readonly Kernel[];
  /** Further names for kernels, where two operators are the same. */
  readonly aliases: readonly { readonly name: string; readonly summary: string; readonly kernel: string }[];
  /** The weights of 1ᵀH at one end; the other mirrors them, and those between are 1. */
  readonly quadrature: Row;
}

function average(a: Operator, b: Operator): Operator {
  const rows = (first: Matrix, second: Matrix): Matrix =>
    first.map((row, i) =>
      tabulate(Math.max(row.length, second[i].length), (j) => (row[j] ?? ZERO).add(second[i][j] ?? ZERO).mul(HALF)),
    );
  const s = reach(a.interior);
  const coefficients = tabulate(2 * s + 1, (k) =>
    coefficientAt(a.interior, k - s)
      .add(coefficientAt(b.interior, k - s))
      .mul(HALF),
  );
  return { left: rows(a.left, b.left), interior: { offset: -s, coefficients }, right: rows(a.right, b.right) };
}

function kernelOf(name: string, summary: string, { left, interior, right }: Operator): Kernel {
  return {
    name,
    summary,
    left: left.map(plainRow),
    interior: groupedRow(interior.coefficients, interior.offset),
    right: right.map(plainRow),
  };
}

function sameOperator(a: Operator, b: Operator): boolean {
  return (
    a.interior.offset === b.interior.offset &&
    equalVectors(a.interior.coefficients, b.interior.coefficients) &&
    a.left.every((row, i) => equalVectors(row, b.left[i]))
  );
}

export function lower(name: string, closure: VerifiedClosure): Scheme {
  const { interiorOrder, boundaryOrder, norm } = closure;
  const [minus, plus] = [operatorOf(closure, "minus"), operatorOf(closure, "plus")];
  const pair = [
    { name: "minus", summary: "out = D₋u, the derivative for waves that move to the right", operator: minus },
    { name: "plus", summary: "out = D₊u, the derivative for waves that move to the left", operator: plus },
    {
      name: "central",
      summary: "out = (D₋ + D₊)u/2, the derivative without dissipation",
      operator: average(minus, plus),
    },
  ];
  const distinct = sameOperator(minus, plus) ? pair.slice(2) : pair;
  return {
    name,
    summary: `Summation-by-parts operators of order ${interiorOrder}, with ${norm.length} boundary rows of order ${boundaryOrder} and a ${normKindOf(norm)} norm`,
    minPoints: minPoints(closure),
    constants: [
      { name: "minPoints", summary: "The smallest grid", value: minPoints(closure) },
      { name: "interiorOrder", summary: "The order of the stencil", value: interiorOrder },
      { name: "boundaryOrder", summary: "The order of the boundary rows", value: boundaryOrder },
      {
        name: "boundaryWeight",
        summary: "H's weight at either end, over dx. Penalty terms divide by it",
        value: norm[0][0],
      },
    ],
    kernels: distinct.map((entry) => kernelOf(entry.name, entry.summary, entry.operator)),
    aliases: pair
      .filter((entry) => !distinct.includes(entry))
      .map((entry) => ({ name: entry.name, summary: "The same as `central`, since D₋ = D₊", kernel: "central" })),
    quadrature: plainRow(norm.map(sum)),
  };
}
