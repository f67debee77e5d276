import { average, minPoints, normKindOf, type Operator, operatorOf, secondOperator } from "../closure/closure.js";
import { solve } from "../exact/linear.js";
import { equalVectors, identity, type Matrix, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { ONE, type Rational, sum } from "../exact/rational.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { type Functional, groupedRow, type Kernel, plainRow, type Row } from "./ir.js";

/** A number that a generated module exports. */
export interface Constant {
  readonly name: string;
  readonly summary: string;
  readonly value: number | Rational | Vector;
}

/** Everything that a printer needs for one scheme. */
export interface Scheme {
  readonly name: string;
  readonly summary: string;
  readonly r: number;
  readonly constants: readonly Constant[];
  readonly kernels: readonly Kernel[];
  readonly functionals: readonly Functional[];
  /** Further names for kernels, where two operators are the same. */
  readonly aliases: readonly { readonly name: string; readonly summary: string; readonly kernel: string }[];
  /** The weights of 1ᵀH at one end; the other mirrors them, and those between are 1. */
  readonly quadrature: Row;
}

function kernelOf(
  name: string,
  summary: string,
  { left, interior, right }: Operator,
  power: Kernel["power"] = 1,
): Kernel {
  return {
    name,
    summary,
    power,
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

/** Where H is not diagonal at the end, dividing by one weight would give a penalty that is not stable. */
function penaltyConstants(norm: Matrix): Constant[] {
  const column = withoutTrailingZeros(
    solve(
      norm,
      identity(norm.length).map((row) => [row[0]]),
    ).flat(),
  );
  return column.length === 1
    ? [
        {
          name: "boundaryWeight",
          summary: "H's weight at either end, over dx. Penalty terms divide by it",
          value: norm[0][0],
        },
      ]
    : [
        {
          name: "penaltyColumn",
          summary: "dx·H⁻¹e₀, which spreads a penalty term over the points from either end",
          value: column,
        },
      ];
}

function furtherKernels({ norm, second }: VerifiedClosure): Kernel[] {
  const normOperator = { left: norm, interior: { offset: 0, coefficients: [ONE] }, right: norm };
  return [
    ...(second ? [kernelOf("second", "out = D₂u, the narrow second derivative", secondOperator(second), 2)] : []),
    ...(normKindOf(norm) === "diagonal"
      ? []
      : [kernelOf("applyNorm", "out = Hu, so that the energy is the sum of u·out", normOperator, -1)]),
  ];
}

function functionalsOf({ second }: VerifiedClosure): Functional[] {
  if (!second) return [];
  return (["left", "right"] as const).map((end) => ({
    name: `${end}Derivative`,
    summary: `(Su) at the ${end} end: du/dx there, as it appears in H·D₂ = −M + B·S`,
    end,
    row: plainRow(second.boundaryDerivative.map((x) => (end === "left" ? x : x.neg()))),
  }));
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
    r: norm.length,
    constants: [
      { name: "minPoints", summary: "The smallest grid", value: minPoints(closure) },
      { name: "interiorOrder", summary: "The order of the stencil", value: interiorOrder },
      { name: "boundaryOrder", summary: "The order of the boundary rows", value: boundaryOrder },
      ...penaltyConstants(norm),
    ],
    kernels: [
      ...distinct.map((entry) => kernelOf(entry.name, entry.summary, entry.operator)),
      ...furtherKernels(closure),
    ],
    functionals: functionalsOf(closure),
    aliases: pair
      .filter((entry) => !distinct.includes(entry))
      .map((entry) => ({ name: entry.name, summary: "The same as `central`, since D₋ = D₊", kernel: "central" })),
    quadrature: plainRow(norm.map(sum)),
  };
}
