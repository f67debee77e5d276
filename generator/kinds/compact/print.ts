// Prints a verified compact scheme: as tables with a summary, for text and LaTeX, and as the fields of a MATLAB struct.
// P and q are the two sides of the interior scheme, H is the norm, and Q = H·D. D itself is dense, and is not printed.

import { UNIFORM } from "../../operator/grid.js";
import { type ErrorAt, errorPoints } from "../../operator/measure/dispersion.js";
import { slopeConsequence, slopeInDigits } from "../../operator/slope.js";
import type { Stencil } from "../../operator/stencil.js";
import { errorTable } from "../../text/error-table.js";
import type { Listed, Listing } from "../../text/listing.js";
import { type MatlabField, operatorField, pointsField, UNIT_VECTORS } from "../../text/matlab.js";
import type { ReportedOrders } from "../kind.js";
import { compactErrors } from "./measure.js";
import { type Compact, type CompactMeasures, compactMinPoints, compactNorm, compactWeighted } from "./operator.js";
import { interiorStiffness } from "./stencils.js";

export interface PrintedCompact extends Compact, ReportedOrders, CompactMeasures {
  /** A scheme that was just derived has these, at the resolutions of its request. One from a file does not. */
  readonly waveErrors?: readonly ErrorAt[];
}

export const CONSTANT_COEFFICIENTS_ONLY =
  "H is not diagonal, so the proof of stability does not carry over to variable coefficients";

export const printedErrors = (scheme: PrintedCompact): readonly ErrorAt[] => scheme.waveErrors ?? compactErrors(scheme);

/** The lines about the measures, which the verdict of an audit has too. */
export const measureLines = ({ stiffness, condition }: CompactMeasures): string[] => [
  `Stiffness    ${stiffness.toFixed(3)}`,
  `Condition    ${condition.toFixed(1)}, the largest eigenvalue of H over its least`,
  `Caution      ${CONSTANT_COEFFICIENTS_ONLY}`,
];

const listedStencil = (title: string, latex: string, { offset, coefficients }: Stencil): Listed => ({
  title: `${title}, from offset ${offset}`,
  latex,
  row: coefficients,
});

/** What the text and LaTeX forms show: a summary in each form, and the tables of coefficients that they share. */
export function compactListing(scheme: PrintedCompact): Listing {
  const { interiorOrder, boundaryOrder, norm, weighted, slope } = scheme;
  const r = norm.rows.length;
  const [stiffness, ...otherMeasures] = measureLines(scheme);
  const slopeNote = slope && `The slope is ${slopeInDigits(slope)}: ${slopeConsequence(slope)}. `;
  return {
    lines: [
      "Compact scheme P·v = q·u/h, closed as H·v = Q·u, with Q + Qᵀ = diag(−1, 0, …, 0, 1)",
      `Order        ${interiorOrder} inside, ${boundaryOrder} at the boundary`,
      ...(slope ? [`Slope        ${slopeInDigits(slope)}: ${slopeConsequence(slope)}`] : []),
      `Closure      r = ${r}, banded norm, ${compactMinPoints(scheme)} points or more`,
      "Verified     SBP identity, orders, the interior scheme, and H > 0 for every N, in exact arithmetic",
      `${stiffness}; the interior scheme alone has ${interiorStiffness(scheme).toFixed(3)}`,
      ...otherMeasures,
      "",
      `Error of a wave that crosses ${errorPoints(r)} points`,
      ...errorTable(printedErrors(scheme), "with this closure"),
    ],
    latex: `Compact scheme $Pv = qu/h$ of order ${interiorOrder}, closed with boundary rows of order ${boundaryOrder} as $Hv = Qu$, with $Q + Q^T = \\mathrm{diag}(-1, 0, \\ldots, 0, 1)$. ${slopeNote ?? ""}The rows of $H$ and $Q$ go on with their stencils, which are centred. At the right end $H$ is mirrored, and $Q$ is mirrored and negated. ${CONSTANT_COEFFICIENTS_ONLY.replace("H", "$H$")}.`,
    tables: [
      listedStencil("P, the left side", "P", scheme.implicit),
      listedStencil("q, the right side", "q", scheme.interior),
      listedStencil("H/h, stencil", "H_{\\mathrm{inside}}/h", norm.interior),
      { title: "H/h, first rows; the right end mirrors them", latex: "H/h", letter: "h", rows: norm.rows },
      listedStencil("Q, stencil", "Q_{\\mathrm{inside}}", weighted.interior),
      { title: "Q, first rows; the right end mirrors and negates them", latex: "Q", letter: "q", rows: weighted.rows },
    ],
  };
}

/** The fields of the MATLAB struct. D is dense, so it is a function and not a matrix. */
export const compactMatlab = (scheme: Compact): MatlabField[] => [
  pointsField("x", "the points, from 0", UNIFORM),
  operatorField("H", `the norm. ${CONSTANT_COEFFICIENTS_ONLY}`, compactNorm(scheme), -1),
  UNIT_VECTORS,
  operatorField("Q", "H times the first derivative, which is the dense matrix H \\ Q", compactWeighted(scheme), 0),
  {
    name: "derivative",
    about: "a function that differentiates the columns of its argument, with H factored once",
    lines: ["R = chol(op.H);", "L = R';", "Q = op.Q;", "op.derivative = @(u) R \\ (L \\ (Q * u));"],
  },
];
