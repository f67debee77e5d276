// Takes the verified operators of a kind that stands alone, such as a staggered pair, and gives the scheme that the
// printers take. Its operators may be rectangular, so a kernel says how many points its input and output have.

import { diagonalMatrix } from "../exact/matrix.js";
import type { ExportedPoints, Offer } from "../kinds/exports.js";
import { standaloneKind } from "../kinds/index.js";
import { bandedNorm } from "../operator/banded.js";
import { UNIFORM } from "../operator/grid.js";
import { interiorWeightOf } from "../operator/slope.js";
import type { VerifiedStandalone } from "../verify/verified.js";
import { lowerImplicit } from "./implicit.js";
import { groupedRow, type Kernel, literalOf, mapTaps, plainRow } from "./ir.js";
import {
  functionalsOf,
  type Lattice,
  nodesOn,
  orderConstants,
  penaltyConstants,
  type Scheme,
  slopeConstants,
} from "./lower.js";
import { type Extra, entryPointsOf } from "./variants.js";

function rectangularKernel(offer: Offer, minPoints: number): Kernel {
  const { name, summary, power, operator, extra = { rows: 0, columns: 0 } } = offer;
  // At the right end, the operator counts its columns back from the last point of the input, but a kernel counts back
  // from the last point of the output. The two counts differ by the difference of the lengths.
  const shift = extra.rows - extra.columns;
  return {
    name,
    summary,
    power,
    minPoints,
    extra: { u: extra.columns, out: extra.rows },
    left: operator.left.map(plainRow),
    interior: groupedRow(operator.interior.coefficients, operator.interior.offset),
    right: operator.right.map((row) => mapTaps(plainRow(row), (tap) => ({ ...tap, index: tap.index + shift }))),
  };
}

/** The same points and weights, in doubles. */
const latticeOf = (set: ExportedPoints): Lattice => ({
  ...set,
  points: set.points.map(literalOf),
  shift: literalOf(set.shift),
  weights: set.weights.map(literalOf),
});

/** Of the extras that are `asked` for, those that the kind lacks are left out, with a warning. */
export function lowerStandalone(name: string, verified: VerifiedStandalone, asked: readonly Extra[] = []): Scheme {
  const kind = standaloneKind(verified.kind);
  const { operators, ends } = kind.exports(verified);
  const { summary, nodeWeights, otherPoints, sizes, constants, lacks, grid = UNIFORM, slope } = kind.module(verified);
  const minPoints = kind.minPoints(verified);
  const derivative = operators.find(({ leftSide }) => leftSide);
  const weight = interiorWeightOf({ slope });
  const extras = asked.filter((extra) => !lacks.includes(extra));
  const warnings = asked
    .filter((extra) => lacks.includes(extra))
    .map((extra) => `a ${kind.noun} has no "${extra}" kernels, so they are left out`);
  if (derivative?.leftSide) {
    // A banded norm has no single weight inside.
    const slopeAlone = slopeConstants({ slope }).filter((constant) => constant.name === "slope");
    const all = [...orderConstants(verified), ...slopeAlone, ...constants];
    const implicit = { summary, derivative, leftSide: derivative.leftSide, minPoints, constants: all };
    return { ...lowerImplicit(name, implicit, extras), warnings };
  }
  const norm = diagonalMatrix(nodeWeights);
  const entries = entryPointsOf(
    operators.map((offer) => ({ name: offer.name, kernel: rectangularKernel(offer, minPoints) })),
    extras,
  );
  return {
    name,
    summary,
    r: nodeWeights.length,
    minPoints,
    extras,
    constants: [
      ...sizes,
      ...orderConstants(verified),
      ...slopeConstants({ slope }),
      ...penaltyConstants(norm),
      ...constants,
    ],
    kernels: [...new Set(entries.map(({ kernel }) => kernel))],
    entries,
    functionals: ends.flatMap(functionalsOf),
    norm: rectangularKernel(
      { name: "applyNorm", summary: "Hu", power: -1, operator: bandedNorm(norm, weight) },
      minPoints,
    ),
    quadrature: plainRow(nodeWeights),
    interiorWeight: slope && literalOf(weight),
    lattices: [nodesOn(grid, nodeWeights), ...otherPoints.map(latticeOf)],
    // Ghost points serve only the kernels for a range of rows, which the staggered kind lacks.
    ghost: 0,
    warnings,
  };
}
