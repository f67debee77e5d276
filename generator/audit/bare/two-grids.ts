// Takes two bare matrices that differentiate between two sets of points, such as a staggered pair, and gives the table
// of their standalone kind. What they do not show is solved for from the kind's equations: the two norms unless they
// are given, the stencil unless interior rows are, and the row that gives the value at the boundary. Misprints are
// mended for that purpose, but they stay in the table for the audit to name.

import { InputError, unlessRefused } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { isDiagonal, matrix, tabulate } from "../../exact/matrix.js";
import { ONE, type Rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import { type Entry, entriesOf, exactEntry, unknownEntry } from "../entry.js";
import { type Equation, holds } from "../equations.js";
import { withUnknownsSolved } from "../fit.js";
import { NOISY_PLACE, withWiderSlack } from "../noise.js";
import { standaloneEntries } from "../other-kinds.js";
import { type MirroredData, mirroredRules } from "../standalone.js";
import { normOf, quadratureEquation, type Rows, type Table } from "../table.js";
import { arrangedLaw, arrangedMatrix, commonFactor, type Placement } from "./arranged.js";
import { repeatedRow } from "./interior.js";
import { type BareMatrix, boundaryRowCount, endRows, matchingEntries, rowOverhang, rowsAtAnEnd } from "./matrix.js";
import { mendedReading } from "./misprints.js";
import { readNorm } from "./weights.js";

/** The sheets of the two operators and of their norms, in the order of the arrangement. */
interface TwoGrids {
  readonly placement: Placement;
  readonly sheets: readonly Sheet[];
  readonly norms: readonly (Sheet | undefined)[];
  readonly spacing: Rational;
}

/** What the boundary rows do not show. Each entry is read from elsewhere, or inferred. */
interface Surroundings {
  readonly stencil: readonly Entry[];
  /** The first weights of each operator's points. */
  readonly weights: readonly (readonly Entry[])[];
  readonly hiddenRow: readonly Entry[];
}

const matricesIn = ({ placement, sheets, spacing }: TwoGrids): BareMatrix[] =>
  sheets.map((sheet, index) => arrangedMatrix(placement, index, sheet, spacing.inverse()));

/** The least even width of a stencil that holds these shifts of operator number `index`. */
function widthFor({ arrangement }: Placement, index: number, shifts: readonly number[]): number {
  for (let width = 2; width <= LIMITS.stencilWidth; width += 2) {
    const offset = arrangement.operators[index].stencilOffset(width);
    if (shifts.every((shift) => shift >= offset && shift < offset + width)) return width;
  }
  throw new InputError(`its interior rows are past the limit of ${LIMITS.stencilWidth} on a stencil's width`);
}

/** The stencil, if either matrix has interior rows that repeat it. */
function repeatedStencil(placement: Placement, matrices: readonly BareMatrix[]): Entry[] | undefined {
  for (const [index, bare] of matrices.entries()) {
    const pattern = repeatedRow(bare);
    if (!pattern) continue;
    const width = widthFor(placement, index, [...pattern.keys()]);
    const offset = placement.arrangement.operators[index].stencilOffset(width);
    return tabulate(width, (k) => ({
      ...(pattern.get(offset + k) ?? exactEntry("interior", 0, k, ZERO)),
      table: "interior",
      row: 0,
      column: k,
    }));
  }
  return undefined;
}

/** A stencil of unknowns, which reaches as far as the last boundary rows do. */
function unknownStencil(placement: Placement, matrices: readonly BareMatrix[]): Entry[] {
  const widths = matrices.map((bare, index) =>
    widthFor(placement, index, [rowOverhang(bare.rows, rowsAtAnEnd(bare) - 1)]),
  );
  return tabulate(Math.min(...widths), (k) => unknownEntry("interior", 0, k));
}

/** The number of boundary rows of each operator: those that are not the stencil, or for which it would leave the grid. */
function rowCounts({ arrangement }: Placement, matrices: readonly BareMatrix[], stencil: readonly Entry[]): number[] {
  return matrices.map((bare, index) => {
    const offset = arrangement.operators[index].stencilOffset(stencil.length);
    const pattern = new Map(stencil.map((entry, k) => [offset + k, entry]));
    const fewest = Math.max(stencil.length / 2, 1 - offset);
    return Math.min(rowsAtAnEnd(bare), Math.max(fewest, boundaryRowCount(bare, pattern)));
  });
}

/** The given weights of operator number `index`, with their images at the right end. */
function givenWeights(given: TwoGrids, index: number): { weights: Entry[]; mirrored: [Entry, Entry][] } | undefined {
  const { placement, sheets, norms, spacing } = given;
  const sheet = norms[index];
  if (!sheet) return undefined;
  const read = readNorm(sheet, placement.whole ? sheets[index].rows.length : undefined, spacing);
  if (!isDiagonal(normOf(read))) throw new InputError(`norm: those of a ${placement.kind.noun} must be diagonal`);
  const table = placement.arrangement.operators[index].norm as Entry["table"];
  const labelled = (entry: Entry): Entry => ({ ...entry, table, row: 0 });
  const weights = entriesOf(read.norm).map(labelled);
  return { weights, mirrored: read.mirrored.map(([, image], k) => [weights[k], labelled(image)]) };
}

/** Puts the boundary rows and their surroundings together. Weights that are given replace those of the surroundings. */
function dataOf(given: TwoGrids, { stencil, weights, hiddenRow }: Surroundings): MirroredData {
  const { arrangement, whole } = given.placement;
  const matrices = matricesIn(given);
  const counts = rowCounts(given.placement, matrices, stencil);
  const data: Record<string, unknown> = { ...arrangement.layout, stencil, [arrangement.hiddenRow]: hiddenRow };
  const mirrored: [Entry, Entry][] = [];
  for (const [index, { rows, norm }] of arrangement.operators.entries()) {
    // An entry that is wrongly left out can be suspected wherever the other operator has a boundary row.
    const rowsAt = (isRight: boolean): Rows => endRows(matrices[index], counts[index], isRight, counts[1 - index]);
    const left = rowsAt(false);
    const own = givenWeights(given, index);
    data[rows] = left;
    data[norm] = own?.weights ?? weights[index];
    mirrored.push(...(whole ? matchingEntries([left, rowsAt(true)]) : []), ...(own?.mirrored ?? []));
  }
  return { data, mirrored };
}

const equationsFor = ({ kind }: Placement, data: MirroredData): Equation[] => mirroredRules(kind).equations(data);

/** Solves for the surroundings of the rows. */
function solvedSurroundings(given: TwoGrids): Surroundings {
  const { placement } = given;
  const { operators, hiddenRow } = placement.arrangement;
  const matrices = matricesIn(given);
  const stencil = repeatedStencil(placement, matrices) ?? unknownStencil(placement, matrices);
  const counts = rowCounts(placement, matrices, stencil);
  const unknownWeights = (index: number): Entry[] =>
    tabulate(counts[index], (i) => unknownEntry(operators[index].norm as Entry["table"], 0, i, ONE));
  const hiddenWidth = Math.max(counts[1], rowOverhang(matrices[0].rows, 0) + 1);
  const guess: Surroundings = {
    stencil,
    weights: operators.map((_, index) => (given.norms[index] ? [] : unknownWeights(index))),
    hiddenRow: tabulate(hiddenWidth, (j) => unknownEntry(hiddenRow as Entry["table"], 0, j)),
  };
  // The hidden row can make up for any first weight of the grid's own points, so the quadrature must settle that one.
  const [weights] = guess.weights;
  const norm = matrix(weights.length, weights.length, (i, j) => (i === j ? weights[i] : undefined));
  const grid = tabulate(weights.length + 1, (i) => exactEntry("grid", 0, i, operators[0].pointAt(i)));
  const equations = [...equationsFor(placement, dataOf(given, guess)), quadratureEquation({ norm, grid })];
  const unknowns = entriesOf(guess).filter(({ inferred }) => inferred);
  const solved = withUnknownsSolved(guess, equations, unknowns);
  if (!solved) throw new InputError(`these rows of a ${placement.kind.noun} do not determine its norms; give them`);
  return solved;
}

function soundSurroundings(given: TwoGrids): Surroundings | undefined {
  return unlessRefused(() => {
    const solved = solvedSurroundings(given);
    const equations = equationsFor(given.placement, withWiderSlack(dataOf(given, solved), NOISY_PLACE));
    return equations.every(holds) ? solved : undefined;
  });
}

/** Surroundings that are sound once the misprints that single rows reveal are mended. */
function surroundingsWithoutMisprints(given: TwoGrids): Surroundings | undefined {
  const suspects = matricesIn(given).map((bare, index) => ({
    sheet: given.sheets[index],
    bare,
    law: arrangedLaw(given.placement, index, bare),
  }));
  return mendedReading(suspects, (sheets) => soundSurroundings({ ...given, sheets })) ?? soundSurroundings(given);
}

const countFailures = (given: TwoGrids, surroundings: Surroundings): number =>
  equationsFor(given.placement, dataOf(given, surroundings)).filter((equation) => !holds(equation)).length;

/** The surroundings, and the order of the norms that suits them. A norm may be named with either operator. */
function likeliestReading(given: TwoGrids): [TwoGrids, Surroundings] | undefined {
  const hasNorm = given.norms.some((norm) => norm !== undefined);
  const exchanged = { ...given, norms: given.norms.toReversed() };
  // The rows are asked first, since a given norm may hold the misprint.
  const ofRows = surroundingsWithoutMisprints({ ...given, norms: [] });
  if (ofRows)
    return [hasNorm && countFailures(exchanged, ofRows) < countFailures(given, ofRows) ? exchanged : given, ofRows];
  for (const candidate of hasNorm ? [given, exchanged] : []) {
    const withNorms = surroundingsWithoutMisprints(candidate);
    if (withNorms) return [candidate, withNorms];
  }
  return given.placement.isDoubtful ? undefined : [given, solvedSurroundings(given)];
}

function scaleSlip(factor: Rational, spacing: Rational): string {
  const excess = `the rows are ${briefly(factor)} times too large`;
  if (factor.lt(0)) return `a sign is wrong throughout: ${excess}`;
  return `a factor h or 1/h is forgotten: ${excess}; for a matrix on a grid, give --spacing ${briefly(spacing)}`;
}

/**
 * Makes the table of a standalone kind. `sheets` and `norms` each have the main one first, and then its partner's. The
 * result is undefined if a doubtful placement is not borne out.
 */
export function standaloneFrom(
  placement: Placement,
  sheets: readonly Sheet[],
  norms: readonly (Sheet | undefined)[],
  statedSpacing: Rational,
): Table | undefined {
  const { key, kind, arrangement, mainIndex, whole } = placement;
  const factor = commonFactor(placement, sheets[0], statedSpacing.inverse());
  const spacing = statedSpacing.div(factor);
  const inOrder = <T>(two: readonly T[]): T[] => (mainIndex === 0 ? [...two] : two.toReversed());
  const reading = likeliestReading({
    placement,
    sheets: inOrder(sheets),
    norms: inOrder(norms),
    spacing,
  });
  if (!reading) return undefined;
  const [given, surroundings] = reading;
  const stencil = repeatedStencil(placement, matricesIn(given)) ?? surroundings.stencil;
  const { data, mirrored = [] } = dataOf(given, { ...surroundings, stencil });
  const [mainPart, partnerPart] = inOrder(arrangement.operators).map(({ rows }) => rows);
  const solved = [
    ...arrangement.operators.filter((_, k) => !given.norms[k]).map(({ norm }) => norm),
    arrangement.hiddenRow,
  ];
  return {
    r: kind.outline(data).r,
    stencil: [],
    norm: [],
    minus: [],
    plus: "same",
    weighted: false,
    mirrored: whole || mirrored.length > 0 ? mirrored : undefined,
    slips: factor.equals(1) ? [] : [scaleSlip(factor, spacing)],
    mainPart: mainPart as Entry["table"],
    ...standaloneEntries(key, data),
    notes: [
      ...new Set([...sheets, ...norms].flatMap((sheet) => sheet?.notes ?? [])),
      `the matrix is taken for ${mainPart} of a ${kind.noun}, and its partner for ${partnerPart}; ${arrangement.description}`,
      `solved for ${solved.join(", ")}`,
      ...(whole ? [] : ["only the rows of the left end are given and judged"]),
    ],
  };
}
