// Judges interpolation between a grid and one with half its spacing. The rows of R, from fine to coarse, and of P, from
// coarse to fine, must keep constants. The two must also be adjoint in the norms of their grids, Hf·P = 2·Rᵀ·Hc at unit
// spacing, which is what makes an interface stable. Where only R is given, its adjoint must keep constants too.

import { tabulate } from "../../exact/matrix.js";
import { type View, type ViewCell, viewOf, widthOfView } from "../../input/stored/view.js";
import type { TableCandidate, ViewedArray } from "./candidates.js";
import { looksCentral, trimmedRow } from "./layouts.js";
import { type OperatorRows, type PossibleNorm, possibleNorm } from "./norms.js";
import { judgedByLaws } from "./other-sorts.js";
import { isLocated, type Judged, type Outcome } from "./outcome.js";
import { interpolationStep } from "./recognise.js";
import { judgeRowLaws } from "./row-laws.js";
import { isAbout, type Rough, roughSum } from "./screen.js";
import { isNamedAs } from "./spelling.js";

const OPERATOR = "2:1 interpolation";
/** The relative error of a product of many ratios of doubles, with much to spare. */
const FLOAT_NOISE = 1e-11;
const FLOAT_WARNING = "the adjoint relation of the interpolation is tested in floating point";

const relativeError = ({ x, error }: Rough): number => error / Math.abs(x);

/** Whether some positive weights make the two adjoint. Each ratio R[i][j]/P[j][i] carries a weight on to the next. */
function areAdjoint(toCoarse: View, toFine: View): boolean {
  const coarse: Rough[] = [{ x: 1, error: 0 }];
  const fine: Rough[] = [];
  const carried = (weight: Rough, from: Rough, to: Rough): Rough => {
    const x = (weight.x * from.x) / to.x;
    return { x, error: Math.abs(x) * (relativeError(weight) + relativeError(from) + relativeError(to)) };
  };
  return toCoarse.every((row, i) => {
    const used = [...row.keys()].filter((j) => row[j].x !== 0 || toFine[j][i].x !== 0);
    const [link] = used.filter((j) => fine[j]).toSorted((a, b) => Math.abs(row[b].x) - Math.abs(row[a].x));
    if (link !== undefined) coarse[i] = carried(fine[link], toFine[link][i], row[link]);
    if (!coarse[i]) return false;
    return used.every((j) => {
      const implied = carried(coarse[i], row[j], toFine[j][i]);
      fine[j] ??= implied;
      return (
        implied.x > 0 && Math.abs(implied.x - fine[j].x) <= implied.error + fine[j].error + FLOAT_NOISE * fine[j].x
      );
    });
  });
}

/** Of boundary rows alone, only the part that both show can be compared. */
function arePartsAdjoint(toCoarse: View, toFine: View): boolean {
  return areAdjoint(
    viewOf(toCoarse.length, toFine.length, (i, j) => toCoarse[i][j]),
    viewOf(toFine.length, toCoarse.length, (j, i) => toFine[j][i]),
  );
}

/** Whether 2·Σᵢ Hc[i]·R[i][j] = Hf[j] in the first `count` columns. */
function adjointKeepsConstants(toCoarse: View, count: number, coarse: PossibleNorm, fine: PossibleNorm): boolean {
  const weightAt = ({ list, depth }: PossibleNorm, k: number): Rough => (k < depth && list?.[k]) || { x: 1, error: 0 };
  return tabulate(count, (j) => j).every((j) => {
    let residual = -weightAt(fine, j).x;
    let error = weightAt(fine, j).error + FLOAT_NOISE;
    for (const [i, row] of toCoarse.entries()) {
      const weight = weightAt(coarse, i);
      residual += 2 * weight.x * row[j].x;
      error += 2 * (weight.x * row[j].error + weight.error * Math.abs(row[j].x));
    }
    return Math.abs(residual) <= error;
  });
}

/** The list that is the stencil of R. */
function stencilAmong(arrays: readonly ViewedArray[]): ViewCell[] | undefined {
  const lists = arrays.flatMap(({ array, list }) => (list ? [{ name: array.name, cells: trimmedRow(list) }] : []));
  const central = lists.filter(({ cells }) => looksCentral(cells));
  const summing = central.find(({ cells }) => isAbout(roughSum(cells), 1));
  return (summing ?? central.find(({ name }) => isNamedAs("stencil", name)))?.cells;
}

/** The boundary rows of R, and so many rows of the stencil that the columns which they reach are complete. */
function continuedRows(view: View, stencil: readonly ViewCell[]): View {
  const reach = (stencil.length - 1) / 2;
  const height = Math.max(view.length, Math.ceil(widthOfView(view) / 2)) + stencil.length + 2;
  return viewOf(height, 2 * height + reach, (i, j) => (i < view.length ? view[i][j] : stencil[j - 2 * i + reach]));
}

function judgeRows({ view, nature }: TableCandidate, rows: View = view): Judged {
  const laws = judgeRowLaws(rows, nature, { rowSum: 1, step: interpolationStep(view) as number });
  return judgedByLaws(laws.faults.length > 0 ? OPERATOR : `${OPERATOR}, exact to degree ${laws.degree} or more`, laws);
}

/**
 * The judgement with its misprint named, if just one row does not keep constants, and just one change to that row mends
 * it and makes the whole adjoint. The rows alone cannot show the place if they are exact on nothing but constants.
 */
function locatedByAdjoint(judged: Judged, view: View, isAdjoint: (mended: View) => boolean): Judged {
  const sums = view.map((cells) => ({
    excess: cells.reduce((total, { x }) => total + x, -1),
    error: cells.reduce((total, { error }) => total + error, FLOAT_NOISE),
  }));
  const [row, ...otherRows] = [...sums.keys()].filter((i) => Math.abs(sums[i].excess) > sums[i].error);
  if (row === undefined || otherRows.length > 0) return judged;
  const { excess, error } = sums[row];
  const cells = view[row];
  const mendedAt = (j: number): View => view.with(row, cells.with(j, { ...cells[j], x: cells[j].x - excess, error }));
  const [column, ...otherColumns] = [...cells.keys()].filter((j) => cells[j].x !== 0 && isAdjoint(mendedAt(j)));
  if (column === undefined || otherColumns.length > 0) return judged;
  const cell = cells[column];
  const places = Math.max(1, Math.floor(-Math.log10(error)));
  const numbers = { found: cell.x.toFixed(places), expected: (cell.x - excess).toFixed(places) };
  return withFloatWarning({
    ...judged,
    faults: ["one entry is wrong", ...judged.faults.slice(-1)],
    suspects: [{ suspect: { table: "minus", row, column, ...numbers }, cell }],
  });
}

const withFloatWarning = (judged: Judged): Judged => ({ ...judged, warnings: [...judged.warnings, FLOAT_WARNING] });

function judgeAlone(main: TableCandidate, arrays: readonly ViewedArray[]): Outcome {
  const { view, nature } = main;
  const isToCoarse = interpolationStep(view) === 2;
  const stencil = isToCoarse && !nature.isWhole ? stencilAmong(arrays) : undefined;
  const rows = stencil ? continuedRows(view, stencil) : view;
  const judged = { ...judgeRows(main, rows), companions: stencil?.[0].array ? [stencil[0].array] : [] };
  if (isLocated(judged)) return judged;

  const count = stencil ? widthOfView(view) + 2 : Math.floor(widthOfView(view) / 2);
  const norms =
    isToCoarse && (stencil || nature.isWhole)
      ? arrays.flatMap((other) => (other.list && possibleNorm(other)) ?? [])
      : [];
  if (!judged.ok) {
    const fitsNorms = (mended: View): boolean =>
      norms.some((coarse) => norms.some((fine) => adjointKeepsConstants(mended, count, coarse, fine)));
    const located = locatedByAdjoint(judged, rows, fitsNorms);
    return isLocated(located) ? located : { reason: `it looks like an interpolation, but ${judged.faults.at(-1)}` };
  }
  for (const coarse of norms) {
    const fine = norms.findLast((other) => adjointKeepsConstants(rows, count, coarse, other));
    if (fine)
      return withFloatWarning({
        ...judged,
        companions: [...judged.companions, coarse.array, fine.array],
        weights: coarse.list?.slice(0, coarse.depth),
      });
  }
  return { reason: "it is an interpolation that keeps constants, but neither its adjoint nor both norms were found" };
}

export function judgeInterpolation({ main, partner }: OperatorRows, arrays: readonly ViewedArray[]): Outcome {
  if (!partner) return judgeAlone(main, arrays);
  const [toCoarse, toFine] = interpolationStep(main.view) === 2 ? [main, partner] : [partner, main];
  const both = [judgeRows(toCoarse), judgeRows(toFine)];
  const [ofCoarse, ofFine] = both;
  const located = both.find(isLocated);
  if (located) return located;
  if (!ofCoarse.ok) return locatedByAdjoint(ofCoarse, toCoarse.view, (mended) => arePartsAdjoint(mended, toFine.view));
  if (!ofFine.ok) return locatedByAdjoint(ofFine, toFine.view, (mended) => arePartsAdjoint(toCoarse.view, mended));
  if (!arePartsAdjoint(toCoarse.view, toFine.view))
    return {
      reason: `it and ${partner.array.name} are interpolations that keep constants, but no diagonal norms make them adjoint`,
    };
  return withFloatWarning({
    ...both[0],
    warnings: [
      ...both.flatMap(({ warnings }) => warnings),
      ...(main.nature.isWhole ? [] : ["only the boundary rows are judged"]),
    ],
    operator: `adjoint pair for ${OPERATOR}`,
    exact: both.every(({ exact }) => exact),
  });
}
