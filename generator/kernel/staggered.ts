import { diagonalMatrix } from "../exact/matrix.js";
import { centreAt, extraCentres, staggeredMinPoints, staggeredOperator } from "../kinds/staggered/pair.js";
import { type Banded, bandedNorm } from "../operator/banded.js";
import { UNIFORM } from "../operator/grid.js";
import type { VerifiedStaggered } from "../verify/staggered.js";
import { groupedRow, type Kernel, literalOf, mapTaps, plainRow } from "./ir.js";
import { lifted, nodesOn, penaltyConstants, type Scheme } from "./lower.js";
import { type Extra, entryPointsOf } from "./variants.js";

/** The extras that mean nothing for two grids, or that are not built for them. */
const LEFT_OUT: readonly Extra[] = ["split", "dissipation", "periodic", "range"];

export function lowerStaggered(name: string, pair: VerifiedStaggered, asked: readonly Extra[] = []): Scheme {
  const { interiorOrder, boundaryOrder, nodeNorm, centreNorm, boundaryValue } = pair;
  const [more, minPoints] = [extraCentres(pair), staggeredMinPoints(pair)];
  const centres = `n ${more > 0 ? "+" : "−"} 1 centres`;
  const kernelFrom = (
    kernel: string,
    summary: string,
    power: Kernel["power"],
    { left, interior, right }: Banded,
    extra = { u: 0, out: 0 },
  ): Kernel => ({
    name: kernel,
    summary,
    power,
    minPoints,
    extra,
    left: left.map(plainRow),
    interior: groupedRow(interior.coefficients, interior.offset),
    right: right.map((row) => mapTaps(plainRow(row), (tap) => ({ ...tap, index: tap.index - extra.u + extra.out }))),
  });
  const extras = asked.filter((extra) => !LEFT_OUT.includes(extra));
  const entries = entryPointsOf(
    [
      kernelFrom("toNodes", `du/dx at the n nodes, from u at the ${centres}`, 1, staggeredOperator(pair, "toNodes"), {
        u: more,
        out: 0,
      }),
      kernelFrom(
        "toCentres",
        `du/dx at the ${centres}, from u at the n nodes`,
        1,
        staggeredOperator(pair, "toCentres"),
        { u: 0, out: more },
      ),
    ].map((kernel) => ({ name: kernel.name, kernel })),
    extras,
  );
  return {
    name,
    summary: `A staggered summation-by-parts pair of order ${interiorOrder}, with boundary rows of order ${boundaryOrder}. Sizes and shapes count the n nodes, and there are ${centres}`,
    r: nodeNorm.length,
    minPoints,
    extras,
    constants: [
      { name: "minPoints", summary: "The fewest nodes", value: minPoints },
      { name: "extraCentres", summary: "How many more centres than nodes there are", value: more },
      { name: "interiorOrder", summary: "The order of the stencil", value: interiorOrder },
      { name: "boundaryOrder", summary: "The order of the boundary rows", value: boundaryOrder },
      ...penaltyConstants(diagonalMatrix(nodeNorm)),
      {
        name: "centrePenalty",
        summary: "dx·H_c⁻¹P₀ᵀ, which spreads a penalty term over the centres from either end",
        value: lifted(diagonalMatrix(centreNorm), boundaryValue),
      },
    ],
    kernels: [...new Set(entries.map(({ kernel }) => kernel))],
    entries,
    functionals: (["left", "right"] as const).map((end) => ({
      name: `${end}Value`,
      summary: `The value at the ${end} end, from u at the ${centres}`,
      end,
      row: plainRow(boundaryValue),
      power: 0,
      extra: more,
    })),
    norm: kernelFrom("applyNorm", "Hu", -1, bandedNorm(diagonalMatrix(nodeNorm))),
    quadrature: plainRow(nodeNorm),
    lattices: [
      nodesOn(UNIFORM, nodeNorm),
      {
        grid: { name: "centres", summary: `The ${centres} of n nodes on [a, b], and the spacing dx` },
        norm: { name: "centreWeights", summary: `The diagonal of the norm of the ${centres}` },
        points: [centreAt(pair, 0)],
        shift: -more / 2,
        weights: centreNorm.map(literalOf),
        extra: more,
      },
    ],
    ghost: 0,
    warnings: asked
      .filter((extra) => LEFT_OUT.includes(extra))
      .map((extra) => `a staggered pair has no "${extra}" kernels, so they are left out`),
  };
}
