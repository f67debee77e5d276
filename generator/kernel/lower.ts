// Lowers a verified closure to a `Scheme`, which is all that the printer of a target needs: a kernel for each operator
// (ir.ts), the functions that users call, the constants of the module, and the points and weights of its grid.
// H is the norm, dx is the spacing, and e₀ is the first unit vector. standalone.ts does the same for a kind that stands alone.

import { solve } from "../exact/linear.js";
import { diagonalOf, type Matrix, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { isZero, ONE, type Rational, sum, ZERO } from "../exact/rational.js";
import {
  addedExports,
  additionsIn,
  lackOf,
  minPoints,
  namedOperator,
  type Offer,
  type OperatorName,
} from "../kinds/closure.js";
import type { EndOffer, ExportedConstant, KindExports } from "../kinds/exports.js";
import type { ReportedOrders } from "../kinds/kind.js";
import { type GridPoints, movedCells, UNIFORM } from "../operator/grid.js";
import { isSingle, normKindOf, type PairPart } from "../operator/pair.js";
import { interiorWeightOf, type Sloped, upToSlope } from "../operator/slope.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { bilinearKernel } from "./bilinear.js";
import { type Functional, groupedRow, type Kernel, literalOf, plainRow, type Row } from "./ir.js";
import type { SweepOptions } from "./passes/sweep.js";
import { Strips } from "./tree/outline.js";
import { type EntryPoint, type Extra, entryPointsOf, fused, ghostOf, type NamedKernel } from "./variants.js";

/** A number that a generated module exports. */
export type Constant = ExportedConstant;

/** A set of points, and the names of the functions that give them and their weights. */
export interface Lattice {
  readonly grid: { readonly name: string; readonly summary: string };
  readonly norm: { readonly name: string; readonly summary: string };
  /** The first points in units of dx. Point j beyond them is at j + shift. */
  readonly points: readonly number[];
  readonly shift: number;
  /** The diagonal of its norm at one end, over dx. */
  readonly weights: readonly number[];
  /** How many more points it has than there are nodes. */
  readonly extra: number;
}

/** The nodes of a grid, with the first weights of their norm. */
export const nodesOn = (grid: GridPoints, weights: Vector): Lattice => ({
  grid: {
    name: "grid",
    summary: "The points of this scheme on [a, b], and the interior spacing dx that its kernels take",
  },
  norm: { name: "weights", summary: "The diagonal of H" },
  points: grid.map(literalOf),
  shift: literalOf(grid[movedCells(grid)].sub(movedCells(grid))),
  weights: weights.map(literalOf),
  extra: 0,
});

/** Everything that a printer needs for one scheme. */
export interface Scheme {
  readonly name: string;
  readonly summary: string;
  /** The number of boundary rows of the norm. */
  readonly r: number;
  readonly minPoints: number;
  /** The variants of its kernels that the config asks for. */
  readonly extras: readonly Extra[];
  readonly constants: readonly Constant[];
  /** Each kernel that an entry calls, once. */
  readonly kernels: readonly Kernel[];
  /** The functions that users call. */
  readonly entries: readonly EntryPoint[];
  /** The rows that give one number at an end, such as the boundary derivative S. */
  readonly functionals: readonly Functional[];
  /** out = Hu. If it is among `kernels` too, it is the same object there, so that a printer writes it once. */
  readonly norm: Kernel;
  /** The weights of 1ᵀH at one end; the other mirrors them, and those between are `interiorWeight`. */
  readonly quadrature: Row;
  /** The weight of the norm on every lattice away from the ends, over dx. Missing if it is 1. */
  readonly interiorWeight?: number;
  /** The nodes, and then the centres of a staggered pair. */
  readonly lattices: readonly Lattice[];
  /** How many points beyond a range of rows its kernels read. */
  readonly ghost: number;
  readonly warnings: readonly string[];
}

/** H⁻¹v at unit spacing, for a vector that is zero away from the end. */
export function lifted(norm: Matrix, vector: Vector, interiorWeight: Rational = ONE): Vector {
  const column = norm.map((_, i) => [vector[i] ?? ZERO]);
  const corner = solve(norm, column).flat();
  return withoutTrailingZeros([...corner, ...vector.slice(norm.length).map((x) => x.div(interiorWeight))]);
}

/** What a penalty term H⁻¹e₀ needs. That is one weight, unless H couples the end point to others. */
export function penaltyConstants(norm: Matrix): Constant[] {
  const column = lifted(norm, [ONE]);
  if (column.length === 1) {
    const summary = "H's weight at either end, over dx. Penalty terms divide by it";
    return [{ name: "boundaryWeight", summary, value: norm[0][0] }];
  }
  // Dividing by one weight would here give a penalty that is not stable.
  const summary = "dx·H⁻¹e₀, which spreads a penalty term over the points from either end";
  return [{ name: "penaltyColumn", summary, value: column }];
}

/** The functionals of an offer's left and right rows. For "derivative" they are leftDerivative and rightDerivative. */
export function functionalsOf({ name, describe, operator, power, extra }: EndOffer): Functional[] {
  return (["left", "right"] as const).map((end) => ({
    name: end + name[0].toUpperCase() + name.slice(1),
    summary: describe(end),
    end,
    row: plainRow(operator[end][0]),
    power,
    extra: extra?.columns ?? 0,
  }));
}

export const orderConstants = ({ interiorOrder, boundaryOrder }: ReportedOrders): Constant[] => [
  { name: "interiorOrder", summary: "The order of the stencil", value: interiorOrder },
  { name: "boundaryOrder", summary: "The order of the boundary rows", value: boundaryOrder },
];

/** The constants of a scheme whose slope is not 1. */
export function slopeConstants({ slope }: Sloped): Constant[] {
  if (!slope) return [];
  return [
    {
      name: "slope",
      summary: "What the first derivative gives for u = x. The orders hold up to this factor",
      value: slope,
    },
    { name: "interiorWeight", summary: "H's weight away from the ends, over dx", value: slope.inverse() },
  ];
}

/** The kernel of a square operator, for grids of `fewest` points or more. */
export function squareKernel({ name, summary, power, operator }: Offer, fewest: number): Kernel {
  return {
    name: name === "norm" ? "applyNorm" : name,
    summary,
    power,
    minPoints: fewest,
    left: operator.left.map(plainRow),
    interior: groupedRow(operator.interior.coefficients, operator.interior.offset),
    right: operator.right.map(plainRow),
  };
}

/** The kernel of a square operator of this closure. */
export const kernelOf = (closure: VerifiedClosure, offer: Offer): Kernel => squareKernel(offer, minPoints(closure));

const operatorKernel = (closure: VerifiedClosure, name: OperatorName): Kernel =>
  kernelOf(closure, namedOperator(closure, name));

/** The kernels "minus", "plus" and "central". If D₊ = D₋, one kernel serves under all three names. */
function firstDerivatives(closure: VerifiedClosure): NamedKernel[] {
  const central = operatorKernel(closure, "central");
  const single = isSingle(closure);
  const oneSided = (name: PairPart): NamedKernel => ({
    name,
    kernel: single ? central : operatorKernel(closure, name),
  });
  return [oneSided("minus"), oneSided("plus"), { name: "central", kernel: central }];
}

/** Whether the dissipation operator is not zero. That of a central closure is zero, unless one was added. */
const hasDissipation = (closure: VerifiedClosure): boolean =>
  namedOperator(closure, "dissipation").operator.interior.coefficients.some((c) => !isZero(c));

/** The kernels beside the first derivatives, in the order of the module. */
function furtherKernels(
  closure: VerifiedClosure,
  exported: readonly KindExports[],
  normKernel: Kernel,
  extras: readonly Extra[],
): Kernel[] {
  const kernels = exported.flatMap(({ operators }) => operators).map((offer) => kernelOf(closure, offer));
  for (const { bilinear } of exported) if (bilinear) kernels.push(bilinearKernel(closure, bilinear));
  // The weights of a diagonal norm are all that a user needs of it.
  if (normKindOf(closure.norm) !== "diagonal") kernels.push(normKernel);
  const isDissipationListed = kernels.some(({ name }) => name === "dissipation");
  if (extras.includes("dissipation") && hasDissipation(closure) && !isDissipationListed)
    kernels.push(operatorKernel(closure, "dissipation"));
  if (extras.includes("split")) kernels.push(fused(operatorKernel(closure, "minus"), operatorKernel(closure, "plus")));
  return kernels;
}

/** D₂ and D₂(b) both offer a boundary derivative. Of two offers with one name, the first counts. */
function distinctEndOffers(exported: readonly KindExports[]): EndOffer[] {
  const offers = exported.flatMap(({ ends }) => ends);
  return offers.filter((offer) => offers.find(({ name }) => name === offer.name) === offer);
}

/** The smallest grid, and the smallest periodic one if some of these kernels are periodic. */
export function sizeConstants(fewest: number, kernels: readonly Kernel[]): Constant[] {
  const sizes: Constant[] = [{ name: "minPoints", summary: "The smallest grid", value: fewest }];
  const periodic = kernels.filter((kernel) => kernel.periodic);
  if (periodic.length > 0) {
    const value = Math.max(...periodic.map((kernel) => kernel.minPoints));
    sizes.push({ name: "minPeriodicPoints", summary: "The smallest periodic grid", value });
  }
  return sizes;
}

function closureConstants(closure: VerifiedClosure, kernels: readonly Kernel[]): Constant[] {
  const sizes = sizeConstants(minPoints(closure), kernels);
  const ofAdditions = additionsIn(closure).flatMap(({ kind, data }) => kind.constants?.(data) ?? []);
  return [
    ...sizes,
    ...orderConstants(closure),
    ...slopeConstants(closure),
    ...penaltyConstants(closure.norm),
    ...ofAdditions,
  ];
}

function summaryOf(closure: VerifiedClosure): string {
  const { interiorOrder, boundaryOrder, norm, grid } = closure;
  const gridNote = grid ? ", on the uneven points that `grid` gives" : "";
  return `Summation-by-parts operators of order ${interiorOrder}${upToSlope(closure)}, with ${norm.length} boundary rows of order ${boundaryOrder} and a ${normKindOf(norm)} norm${gridNote}`;
}

function warningsFor(closure: VerifiedClosure, extras: readonly Extra[]): string[] {
  if (!extras.includes("dissipation") || hasDissipation(closure)) return [];
  return [`a central stencil has no dissipation, so that kernel is left out: ${lackOf("dissipation")}`];
}

/** Makes the scheme of this name, with the variants of its kernels that `extras` asks for. */
export function lower(name: string, closure: VerifiedClosure, extras: readonly Extra[] = []): Scheme {
  const { norm, grid = UNIFORM } = closure;
  const exported = addedExports(closure);
  const normKernel = operatorKernel(closure, "norm");
  const further = furtherKernels(closure, exported, normKernel, extras).map((kernel) => ({
    name: kernel.name,
    kernel,
  }));
  const entries = entryPointsOf([...firstDerivatives(closure), ...further], extras);
  const kernels = [...new Set(entries.map(({ kernel }) => kernel))];
  return {
    name,
    summary: summaryOf(closure),
    r: norm.length,
    minPoints: minPoints(closure),
    extras,
    constants: closureConstants(closure, kernels),
    kernels,
    entries,
    functionals: distinctEndOffers(exported).flatMap(functionalsOf),
    norm: normKernel,
    quadrature: plainRow(norm.map(sum)),
    interiorWeight: closure.slope && literalOf(interiorWeightOf(closure)),
    lattices: [nodesOn(grid, diagonalOf(norm))],
    ghost: Math.max(...kernels.map(ghostOf)),
    warnings: warningsFor(closure, extras),
  };
}

/** The constants of a scheme, in a target that has kernels for a range of rows. */
export function withRangeConstants({ constants, extras, ghost, r, kernels }: Scheme): Constant[] {
  if (!extras.includes("range")) return [...constants];
  const closureRows = Math.max(r, ...kernels.map(({ left }) => left.length));
  return [
    ...constants,
    { name: "ghost", summary: "The ghost points that a range of rows needs on each side", value: ghost },
    { name: "closureRows", summary: "The rows at each end of the grid that no cut may divide", value: closureRows },
  ];
}

/** What the loops of a scheme's kernels must be able to do. The kernels of one module share their strips. */
export const sweepOptionsOf = ({ extras }: Scheme): SweepOptions => ({
  strips: new Strips(),
  accumulates: extras.includes("accumulate"),
  strided: extras.includes("axis") || extras.includes("range"),
});
