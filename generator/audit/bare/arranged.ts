// Tells whether two bare matrices are derivatives between two sets of points, such as a staggered pair, and which is
// which. Whole matrices show it by their shapes. Boundary rows show it by being more accurate on those points than on
// a single grid.

import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero, ONE, type Rational, simplestBetween, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { ALL_STANDALONES, type StandaloneKey } from "../../kinds/index.js";
import type { GridArrangement, StandaloneKind } from "../../kinds/kind.js";
import type { Entry } from "../entry.js";
import { type BareMatrix, entryRows, rowsAtAnEnd } from "./matrix.js";
import { atBothEnds, degreeOfRow, FIRST_DERIVATIVE, mayEqual, momentOf, type RowLaw } from "./moments.js";
import { impliedMoves } from "./moved-points.js";

/** A way to read the main matrix and its partner as the operators of a standalone kind. */
export interface Placement {
  readonly key: StandaloneKey;
  readonly kind: StandaloneKind;
  readonly arrangement: GridArrangement;
  /** Which of the arrangement's two operators the main matrix is. */
  readonly mainIndex: number;
  /** Whether the matrices have both ends of the grid. */
  readonly whole: boolean;
  /** Whether the rows only hint at it, as those of low order do. It then holds only if it makes them sound. */
  readonly isDoubtful?: boolean;
}

/** How the rows fare on the points of a placement. */
interface Score {
  /** How many rows there are, and how many have a higher or a lower order there than on a single grid. */
  readonly rows: number;
  readonly better: number;
  readonly worse: number;
  /** The sum of their orders. */
  readonly total: number;
}

/** So many rows of each matrix are asked. */
const VOTING_ROWS = 24;

/** The sheet as operator number `index` of the arrangement. */
export function arrangedMatrix(
  { arrangement, whole }: Placement,
  index: number,
  sheet: Sheet,
  unit: Rational,
): BareMatrix {
  const side = arrangement.operators[index].rows as Entry["table"];
  return { side, rows: entryRows(sheet, side, unit), columns: sheet.columns, unit, whole };
}

/** The law that operator number `index` is a first derivative, which reads the points of the other one. */
export function arrangedLaw({ arrangement }: Placement, index: number, bare: BareMatrix): RowLaw {
  const to = arrangement.operators[index];
  const from = arrangement.operators[1 - index];
  const atLeft: RowLaw["distance"] = (i, j) => ({ value: from.pointAt(j).sub(to.pointAt(i)), slack: ZERO });
  return { power: 1, distance: atBothEnds(atLeft, bare) };
}

function scoreOf(placement: Placement, sheets: readonly Sheet[], unit: Rational): Score {
  const score = { rows: 0, better: 0, worse: 0, total: 0 };
  for (const [k, sheet] of sheets.entries()) {
    const index = (placement.mainIndex + k) % 2;
    const bare = arrangedMatrix(placement, index, sheet, unit);
    // The scale is left open, so that a forgotten spacing does not hide what the rows are.
    const law = { ...arrangedLaw(placement, index, bare), weighted: placement.whole };
    for (const [i, row] of bare.rows.slice(0, Math.min(VOTING_ROWS, rowsAtAnEnd(bare))).entries()) {
      const order = degreeOfRow(row, i, row.size, law);
      const onOneGrid = degreeOfRow(row, i, row.size, FIRST_DERIVATIVE);
      if (order < 0) continue;
      score.rows++;
      score.total += order;
      if (order > onOneGrid) score.better++;
      if (order < onOneGrid) score.worse++;
    }
  }
  return score;
}

/** The placements, by the falling accuracy of the rows on their points. `extraRows` is the partner's less the main one's, if whole. */
function rankedPlacements(sheets: readonly Sheet[], unit: Rational, extraRows?: number): [Placement, Score][] {
  const whole = extraRows !== undefined;
  const placements = ALL_STANDALONES.flatMap(([key, kind]) =>
    kind.arrangements.flatMap((arrangement) =>
      [0, 1].map((mainIndex) => ({ key, kind, arrangement, mainIndex, whole })),
    ),
  );
  return placements
    .filter(({ arrangement, mainIndex }) => !whole || extraRows === (mainIndex === 0 ? 1 : -1) * arrangement.extraRows)
    .map((placement): [Placement, Score] => [placement, scoreOf(placement, sheets, unit)])
    .sort(([, a], [, b]) => b.total - a.total);
}

/** The placement that boundary rows belong to, or may. Differences of two points also make the upwind pair of order 1. */
function placementOfRows(sheets: readonly Sheet[], unit: Rational): Placement | undefined {
  if (sheets.every(({ rows }) => rows.every((row) => row.size <= 2))) return undefined;
  const best = rankedPlacements(sheets, unit).at(0);
  if (!best) return undefined;
  const [placement, { rows, better, worse }] = best;
  const isPlain = better > 1 && 2 * better > rows && better > 2 * worse;
  return better > worse ? { ...placement, isDoubtful: !isPlain } : undefined;
}

/** The placement of whole matrices on the points that their rows imply, if those are uneven and suit it. */
function onImpliedPoints(placement: Placement, sheets: readonly Sheet[], unit: Rational): Placement | undefined {
  const { arrangement, mainIndex } = placement;
  // The points of one operator's rows are those that the other one reads.
  const [nodeMoves, otherMoves] = [1, 0].map((index) =>
    impliedMoves(arrangedMatrix(placement, index, sheets[(index + mainIndex) % 2], unit)),
  );
  if (!nodeMoves || !otherMoves) return undefined;
  // Far from the end both sets keep their places, so each is its last place less unit steps, plus the moves.
  const last = Math.max(nodeMoves.length, otherMoves.length) + 1;
  const [nodes, others] = [nodeMoves, otherMoves].map((moves, index) => {
    const lastPoint = arrangement.operators[index].pointAt(last).sub(nodeMoves[0]);
    return tabulate(last + 1, (j) => lastPoint.sub(last - j).add(moves[j] ?? ZERO));
  });
  // One stray point is more likely a slip in a row than a grid.
  const strays = [nodes, others].flatMap((points, index) =>
    points.filter((point, j) => !point.equals(arrangement.operators[index].pointAt(j))),
  );
  const implied = strays.length > 1 ? arrangement.onPoints(nodes, others) : undefined;
  return implied && { ...placement, arrangement: implied };
}

/** How the two matrices are the operators of a standalone kind. The result is undefined if they are not. */
export function placementOf(main: Sheet, partner: Sheet, unit: Rational): Placement | undefined {
  const areWhole =
    main.rows.length === partner.columns &&
    partner.rows.length === main.columns &&
    !main.continues &&
    !partner.continues;
  const ofShapes = areWhole ? rankedPlacements([main, partner], unit, main.columns - main.rows.length) : [];
  for (const [placement] of ofShapes) {
    const uneven = onImpliedPoints(placement, [main, partner], unit);
    if (uneven) return uneven;
  }
  return ofShapes.at(0)?.[0] ?? placementOfRows([main, partner], unit);
}

/** What most rows of the main matrix give for u = x in place of 1, if they agree on it. Otherwise the factor is 1. */
export function commonFactor(placement: Placement, main: Sheet, unit: Rational): Rational {
  const bare = arrangedMatrix(placement, placement.mainIndex, main, unit);
  const { distance } = arrangedLaw(placement, placement.mainIndex, bare);
  const slopes = bare.rows.slice(0, VOTING_ROWS).map((row, i) => momentOf(row, i, 1, distance));
  const { value, slack } = slopes[Math.floor(slopes.length / 2)];
  const factor = simplestBetween(value.sub(slack), value.add(slack));
  const agreeing = slopes.filter((slope) => mayEqual({ ...slope, slack: slope.slack.add(slack) }, factor));
  // A misprint in the stencil changes most rows alike, but not the first one.
  const isCommon = !isZero(factor) && 2 * agreeing.length > slopes.length && agreeing.includes(slopes[0]);
  return isCommon ? factor : ONE;
}

/** Refuses one operator of a standalone kind that comes without the other. */
export function refuseLoneOperator(main: Sheet, unit: Rational): void {
  const placement = placementOfRows([main], unit);
  if (!placement || placement.isDoubtful) return;
  const { kind, arrangement, mainIndex } = placement;
  const [own, other] = [mainIndex, 1 - mainIndex].map((index) => arrangement.operators[index].rows);
  throw new InputError(`these rows look like ${own} of a ${kind.noun}; give its ${other} as --partner`);
}
