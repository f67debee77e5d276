// Prints a verified staggered pair: as tables with a summary, for text and LaTeX, and as the fields of a MATLAB struct.
// Dₙ differentiates from the centres of the cells to the nodes, and D_c back. Hₙ and H_c are the norms of those grids,
// and the rows P₀ and P_N give the values at the ends from the centres. With "ends", the two ends count as centres too.

import { diagonalMatrix } from "../../exact/matrix.js";
import { formatRational, rational } from "../../exact/rational.js";
import { bandedNorm } from "../../operator/banded.js";
import { firstPoints, type GridPoints, pointsText } from "../../operator/grid.js";
import type { ErrorAt } from "../../operator/measure/dispersion.js";
import { interiorWeightOf, slopeInDigits, upToSlope } from "../../operator/slope.js";
import { errorTable } from "../../text/error-table.js";
import { vectorText } from "../../text/json.js";
import { latexList, latexNumber } from "../../text/latex.js";
import { folded } from "../../text/layout.js";
import type { Listing } from "../../text/listing.js";
import { endsField, type MatlabField, operatorField, pointsField, UNIT_VECTORS } from "../../text/matlab.js";
import type { ReportedOrders } from "../kind.js";
import { CELLS_CROSSED, staggeredDesign, staggeredErrors, staggeredStiffness } from "./measure.js";
import {
  boundaryValueOperator,
  centreGridOf,
  nodeGridOf,
  type Staggered,
  type StaggeredMeasures,
  staggeredMinPoints,
  staggeredOperator,
} from "./pair.js";

export interface PrintedStaggered extends Staggered, ReportedOrders, StaggeredMeasures {
  /** A pair that was just derived has these, at the resolutions of its request. One from a file does not. */
  readonly waveErrors?: readonly ErrorAt[];
  readonly advice?: string;
}

export const waveErrorsIn = (pair: PrintedStaggered): readonly ErrorAt[] => pair.waveErrors ?? staggeredErrors(pair);

/** The listed points and `further` ones after them, which show the unit steps. Moved points are decimals. */
export function gridText(pair: Staggered, grid: GridPoints, further = 0): string[] {
  const points = firstPoints(grid, grid.length + further);
  return pair.grid ? pointsText(points) : vectorText(points);
}

function slopeLines({ slope }: Staggered): string[] {
  if (!slope) return [];
  return [
    `Slope        Dₙ and D_c give ${formatRational(slope)} ≈ ${slopeInDigits(slope)} and not 1 for u = x`,
    `             Hₙ and H_c go on with the weight ${formatRational(slope.inverse())} ≈ ${slopeInDigits(slope.inverse())}`,
  ];
}

/** On moved points the highest frequency is a choice, so it is also given as the user would bound it. */
function stiffnessLines(pair: Staggered): string[] {
  if (!pair.grid) return [];
  return [`Stiffness    ${staggeredStiffness(staggeredDesign(pair)).toFixed(3)}, which is that frequency times h`];
}

/** What the text and LaTeX forms show: a summary in each form, and the tables of coefficients that they share. */
export function staggeredListing(pair: PrintedStaggered): Listing {
  const { stencil, interiorOrder, boundaryOrder, frequencyRatio } = pair;
  const offset = rational(1 - stencil.length, 2);
  const nodes = gridText(pair, nodeGridOf(pair), 2).join(", ");
  const centres = gridText(pair, centreGridOf(pair), 1).join(", ");
  const weightsGoOn = pair.slope ? `$${latexNumber(interiorWeightOf(pair))}$` : "ones";
  return {
    lines: [
      "Staggered pair, Hₙ·Dₙ + (H_c·D_c)ᵀ = e_N·P_N − e₀·P₀",
      `Stencil      ${vectorText(stencil).join(", ")} at offset ${formatRational(offset)}`,
      `Order        ${interiorOrder} inside, ${boundaryOrder} at the boundary${upToSlope(pair)}`,
      ...slopeLines(pair),
      `Closure      r = ${pair.toNodes.length}, ${staggeredMinPoints(pair)} nodes or more`,
      `Grid         nodes ${nodes}, …, and centres ${centres}, …, times h`,
      "Verified     SBP identity, orders and both norms > 0, in exact arithmetic",
      `Frequency    ${frequencyRatio.toFixed(3)} times the stencil's highest, with no flux through the ends`,
      ...stiffnessLines(pair),
      "",
      `Error of a wave that crosses ${CELLS_CROSSED} cells, to first order`,
      ...errorTable(waveErrorsIn(pair), "added by this closure"),
      ...(pair.advice ? folded(`Here ${pair.advice}.`) : []),
    ],
    latex: `Staggered summation-by-parts pair of order ${interiorOrder} inside and ${boundaryOrder} at the boundary${upToSlope(pair)}, with $H_nD_n + (H_cD_c)^T = e_NP_N - e_0P_0$, for the stencil $(${latexList(stencil.map(latexNumber))})$ from offset $${latexNumber(offset)}$. The nodes are $x/h = ${nodes}, \\ldots$ and the centres $${centres}, \\ldots$. The weights go on with ${weightsGoOn}, and the rows with the stencil.`,
    tables: [
      { title: "Hₙ, the weights of the nodes", latex: "\\mathrm{diag}\\,H_n/h", row: pair.nodeNorm },
      { title: "H_c, the weights of the centres", latex: "\\mathrm{diag}\\,H_c/h", row: pair.centreNorm },
      { title: "h·Dₙ, from the centres to the nodes, first rows", latex: "hD_n", letter: "d^n", rows: pair.toNodes },
      { title: "h·D_c, from the nodes to the centres, first rows", latex: "hD_c", letter: "d^c", rows: pair.toCentres },
      { title: "P₀, from the centres to x = 0", latex: "P_0", row: pair.boundaryValue },
    ],
  };
}

/** The fields of the MATLAB struct. Sizes are MATLAB expressions in m, the number of nodes. */
export function staggeredMatlab(pair: Staggered): MatlabField[] {
  const centres = pair.centres === "ends" ? "m + 1" : "m - 1";
  const nodeNorm = bandedNorm(diagonalMatrix(pair.nodeNorm), interiorWeightOf(pair));
  const centreNorm = bandedNorm(diagonalMatrix(pair.centreNorm), interiorWeightOf(pair));
  const toNodes = staggeredOperator(pair, "toNodes");
  const toCentres = staggeredOperator(pair, "toCentres");
  return [
    pointsField("x", "the m nodes, from 0", nodeGridOf(pair)),
    pointsField("xc", `the ${centres} centres`, centreGridOf(pair), centres),
    operatorField("Hn", "the norm of the nodes", nodeNorm, -1),
    operatorField("Hc", "the norm of the centres", centreNorm, -1, `${centres}, ${centres}`),
    operatorField("Dn", "the derivative from the centres to the nodes", toNodes, 1, `m, ${centres}`),
    operatorField("Dc", "the derivative from the nodes to the centres", toCentres, 1, `${centres}, m`),
    UNIT_VECTORS,
    endsField(
      "P",
      "the rows that give the value at each end from the centres",
      boundaryValueOperator(pair),
      0,
      centres,
    ),
  ];
}
