// Lowers implicit operators, such as the derivative of a compact scheme, whose result v solves H·v = Q·u. Their kernel
// is that of Q with a left side. It takes the offers of a kind, and gives the scheme that the printers take.

import { tabulate } from "../exact/matrix.js";
import { ONE, sum, ZERO } from "../exact/rational.js";
import type { LeftSide, Offer } from "../kinds/exports.js";
import type { Banded } from "../operator/banded.js";
import { UNIFORM } from "../operator/grid.js";
import { coefficientAt, reach, type Stencil } from "../operator/stencil.js";
import {
  type BandedSystem,
  groupedRow,
  type ImplicitKernel,
  isImplicit,
  type Kernel,
  literalOf,
  plainRow,
} from "./ir.js";
import { type Constant, nodesOn, type Scheme, sizeConstants, squareKernel } from "./lower.js";
import { type EntryPoint, type Extra, entryPointsOf, type NamedKernel } from "./variants.js";

/** The system of a symmetric matrix with these first rows. Its corner is widened to the reach of the stencil. */
function systemOf(
  { left, interior }: Pick<Banded, "left" | "interior">,
  periodic: boolean,
  least: number,
): BandedSystem {
  const size = Math.max(1, left.length, reach(interior));
  const entry = (i: number, j: number) => (i < left.length ? (left[i][j] ?? ZERO) : coefficientAt(interior, j - i));
  return {
    name: periodic ? "periodic" : "bounded",
    corner: tabulate(size, (i) => tabulate(size, (j) => entry(i, j))),
    band: tabulate(reach(interior) + 1, (shift) => coefficientAt(interior, shift)),
    periodic,
    // On a periodic line, one more point keeps the entries that wrap round apart from the band.
    minPoints: Math.max(least, 2 * size + (periodic ? 1 : 0)),
  };
}

function periodicFormOf(left: Stencil, right: Stencil): Kernel["periodicForm"] {
  return {
    interior: groupedRow(right.coefficients, right.offset),
    leftSide: systemOf({ left: [], interior: left }, true, 2 * reach(right) + 1),
  };
}

/** The derivative has the three names of an explicit central one. */
function derivativeKernels(offer: Offer, { periodic }: LeftSide, norm: BandedSystem): NamedKernel[] {
  const summary = "Du = H⁻¹Qu, the first derivative, for waves that move either way";
  const kernel = {
    ...squareKernel({ ...offer, name: "central", summary }, norm.minPoints),
    leftSide: norm,
    periodicForm: periodicFormOf(periodic.left, periodic.right),
  };
  return ["minus", "plus", "central"].map((name) => ({ name, kernel }));
}

function inverseNormKernel(norm: BandedSystem): Kernel {
  return {
    name: "solveNorm",
    summary: "H⁻¹u. With u = e₀ it is the column that spreads a penalty term over the line",
    power: 1,
    minPoints: norm.minPoints,
    left: [],
    interior: plainRow([ONE]),
    right: [],
    leftSide: norm,
  };
}

/** What a kind says of its implicit derivative, whose left side is the norm H. */
export interface ImplicitOutline {
  readonly summary: string;
  readonly derivative: Offer;
  readonly leftSide: LeftSide;
  readonly minPoints: number;
  readonly constants: readonly Constant[];
}

/** The scheme of an implicit derivative. It can have no kernels for a range of rows, since a point needs its whole line. */
export function lowerImplicit(name: string, outline: ImplicitOutline, extras: readonly Extra[]): Scheme {
  const { summary, derivative, leftSide, constants } = outline;
  const system = systemOf(leftSide.matrix, false, outline.minPoints);
  const { minPoints } = system;
  const norm = squareKernel({ name: "norm", summary: "Hu", power: -1, operator: leftSide.matrix }, minPoints);
  const weighted = squareKernel(
    {
      name: "weighted",
      summary: "Qu, where Q = H·D is banded although D is not",
      power: 0,
      operator: derivative.operator,
    },
    minPoints,
  );
  const others = [inverseNormKernel(system), norm, weighted].map((kernel) => ({ name: kernel.name, kernel }));
  const entries = entryPointsOf([...derivativeKernels(derivative, leftSide, system), ...others], extras);
  const kernels = [...new Set(entries.map(({ kernel }) => kernel))];
  const inside = sum(leftSide.matrix.interior.coefficients);
  const weights = leftSide.matrix.left.map(sum);
  const weightsSummary =
    "The weights H·1 of the quadrature. H is not diagonal, so a penalty term must not divide by them";
  return {
    name,
    summary,
    r: weights.length,
    minPoints,
    extras,
    constants: [...sizeConstants(minPoints, kernels), ...constants],
    kernels,
    entries,
    functionals: [],
    norm,
    quadrature: plainRow(weights),
    interiorWeight: inside.equals(ONE) ? undefined : literalOf(inside),
    lattices: [{ ...nodesOn(UNIFORM, weights), norm: { name: "weights", summary: weightsSummary } }],
    // Ghost points serve only the kernels for a range of rows.
    ghost: 0,
    warnings: [],
  };
}

/** The scheme without its implicit operators. */
export const explicitPart = (scheme: Scheme): Scheme => ({
  ...scheme,
  kernels: scheme.kernels.filter((kernel) => !isImplicit(kernel)),
  entries: scheme.entries.filter(({ kernel }) => !isImplicit(kernel)),
});

export interface ImplicitEntry extends EntryPoint {
  readonly kernel: ImplicitKernel;
}

/** The implicit operators of a scheme, and their left sides. All three lists are empty for an explicit scheme. */
export interface ImplicitPart {
  readonly entries: readonly ImplicitEntry[];
  readonly kernels: readonly ImplicitKernel[];
  readonly systems: readonly BandedSystem[];
}

export function implicitPart(scheme: Scheme): ImplicitPart {
  const kernels = scheme.kernels.filter(isImplicit);
  return {
    entries: scheme.entries.filter((entry): entry is ImplicitEntry => isImplicit(entry.kernel)),
    kernels,
    systems: [...new Set(kernels.map(({ leftSide }) => leftSide))],
  };
}

/** The function by which users make a plan, which holds the factors of a left side for one length. */
export function planMaker({ periodic }: BandedSystem): { readonly name: string; readonly summary: string } {
  return {
    name: periodic ? "makePeriodicPlan" : "makePlan",
    summary: `Makes a plan for ${periodic ? "periodic " : ""}lines of n points. Kernels only read it, so threads may share it`,
  };
}
