// The closure file of a staggered pair: writes a verified pair, and reads a file that may be rounded or wrong.
// The pair differentiates from the centres of the cells to the nodes (`toNodes`) and back (`toCentres`). `centreGrid`
// lists the first centres: ["0", "1/2"] if the ends of the grid count as centres, and ["1/2"] if not. `boundaryValue` is
// the row that gives the value at x = 0 from the centres. If points are moved, `grid` lists the first nodes, and
// `centreGrid` goes on until the centres are evenly spaced.

import { InputError, within } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { formatRational, rational, sum } from "../../exact/rational.js";
import { readNumber, type TypedNumber } from "../../input/number.js";
import { uncertainties } from "../../input/precision.js";
import { LIMITS } from "../../limits.js";
import { UNIFORM } from "../../operator/grid.js";
import { isKeptSlope, SLOPE_VERSION, type Sloped } from "../../operator/slope.js";
import { errorsJson } from "../../text/error-table.js";
import { measure, vectorText } from "../../text/json.js";
import {
  type FileReader,
  type FileShape,
  type KindTable,
  STATED_ORDERS,
  statedOrders,
  type TypedRows,
  type WrittenList,
  type WrittenNumber,
  type WrittenOrders,
  type WrittenStencil,
} from "../reader.js";
import { staggeredDesign, staggeredStiffness } from "./measure.js";
import { centreGridOf, mapStaggered, type Staggered, type StaggeredPoints } from "./pair.js";
import { checkedPoints } from "./points.js";
import { gridText, type PrintedStaggered, waveErrorsIn } from "./print.js";

/** The first version of the file that has a staggered pair, and the first in which it may have moved points or a slope. */
export const STAGGERED_VERSION = 2;
const UNEVEN_OR_SLOPED_VERSION = SLOPE_VERSION;

export const staggeredVersion = ({ grid, slope }: Staggered): number =>
  grid || slope ? UNEVEN_OR_SLOPED_VERSION : STAGGERED_VERSION;

/**
 * The content of the file. `frequencyRatio` is the pair's highest frequency over that of its stencil alone. It,
 * `stiffness` and `waveErrors` only inform the user, and are not read back. `measure` rounds a float for printing.
 */
export function staggeredJson(pair: PrintedStaggered): object {
  const { stencil, nodeNorm, centreNorm, toNodes, toCentres, boundaryValue } = mapStaggered(pair, vectorText);
  return {
    ...(pair.slope && { slope: formatRational(pair.slope) }),
    ...(pair.grid && { grid: gridText(pair, pair.grid) }),
    centreGrid: gridText(pair, centreGridOf(pair)),
    interior: { offset: (1 - stencil.length) / 2, coefficients: stencil },
    nodeNorm,
    centreNorm,
    toNodes,
    toCentres,
    boundaryValue,
    interiorOrder: pair.interiorOrder,
    boundaryOrder: pair.boundaryOrder,
    frequencyRatio: measure(pair.frequencyRatio),
    ...(pair.grid && { stiffness: measure(staggeredStiffness(staggeredDesign(pair))) }),
    waveErrors: errorsJson(waveErrorsIn(pair)),
  };
}

const SHAPE: FileShape = {
  ...STATED_ORDERS,
  tolerance: "number?",
  centreGrid: "list",
  interior: { offset: "number", coefficients: "list" },
  nodeNorm: "list",
  centreNorm: "list",
  toNodes: "rows",
  toCentres: "rows",
  boundaryValue: "list",
};

interface StaggeredFile extends WrittenOrders {
  readonly tolerance?: WrittenNumber;
  readonly centreGrid: WrittenList;
  readonly interior: WrittenStencil;
  readonly nodeNorm: WrittenList;
  readonly centreNorm: WrittenList;
  readonly toNodes: WrittenList[];
  readonly toCentres: WrittenList[];
  readonly boundaryValue: WrittenList;
}

const hasNewKey = (reader: FileReader<unknown>, key: string): boolean =>
  reader.content[key] !== undefined && reader.knows(key, UNEVEN_OR_SLOPED_VERSION);

/** The points are taken to be exact as they are written. */
function readPoints(reader: FileReader<unknown>, centreGrid: WrittenList): StaggeredPoints {
  const exactList = (key: string, list: WrittenList): Vector =>
    reader.list(key, list, LIMITS.r).map(({ value }) => value);
  const nodes = hasNewKey(reader, "grid")
    ? exactList("grid", reader.checked<{ grid: WrittenList }>({ grid: "list" }).grid)
    : UNIFORM;
  const points = checkedPoints(nodes, exactList("centreGrid", centreGrid));
  if (points.grid && Number(reader.content.formatVersion) < UNEVEN_OR_SLOPED_VERSION)
    throw new InputError(
      `centreGrid: must be ["0", "1/2"] with the ends, or ["1/2"] without; other points need "formatVersion": ${UNEVEN_OR_SLOPED_VERSION}`,
    );
  return points;
}

/** The slope that the file states, or the stencil's own if the stated one can be a rounding of that. */
function readSlope(reader: FileReader<unknown>, stencil: readonly TypedNumber[]): Sloped {
  if (!hasNewKey(reader, "slope")) return {};
  const written = reader.checked<{ slope: WrittenNumber }>({ slope: "number" }).slope;
  const stated = within("slope", () => readNumber(written));
  const own = sum(stencil.map(({ value }, k) => value.mul(rational(2 * k + 1 - stencil.length, 2))));
  const [rounding] = uncertainties([stated]);
  const slope = own.sub(stated.value).abs().lte(rounding) ? own : stated.value;
  if (!isKeptSlope(slope))
    throw new InputError(
      `slope: must be within 1% of 1; it is what the stencil gives for u = x, which is ${briefly(own)}`,
    );
  return slope.equals(1) ? {} : { slope };
}

/** Reads all 2s coefficients of the stencil, which must lie at the half-integer shifts from ½ − s to s − ½. */
function readStaggeredStencil(reader: FileReader<unknown>, { offset, coefficients }: WrittenStencil): TypedNumber[] {
  const stencil = reader.list("interior.coefficients", coefficients, LIMITS.stencilWidth);
  const centredOffset = rational(1 - stencil.length, 2);
  if (stencil.length % 2 === 1 || !within("interior.offset", () => readNumber(offset)).value.equals(centredOffset))
    throw new InputError(
      "interior: a staggered stencil has 2s coefficients from the offset ½ − s, like four from -1.5",
    );
  return stencil;
}

/**
 * The width to which the boundary rows of one derivative are padded with zeros. Summation by parts ties its entry (i,
 * j) to the entry (j, i) of the other derivative, so it gets a column for each boundary row of that one. The audit can
 * then suspect an entry that the file has wrongly left out.
 */
const paddedWidth = (own: TypedRows, others: TypedRows): number =>
  Math.max(others.length, ...own.map((row) => row.length));

/** Reads the pair's numbers as entries for the audit, with the orders that the file claims. */
export function readStaggered<E>(reader: FileReader<E>): KindTable {
  const file = reader.checked<StaggeredFile>(SHAPE);
  const points = readPoints(reader, file.centreGrid);
  const stencil = readStaggeredStencil(reader, file.interior);
  const nodeNorm = reader.list("nodeNorm", file.nodeNorm, LIMITS.r);
  const centreNorm = reader.list("centreNorm", file.centreNorm, LIMITS.r);
  const boundaryValue = reader.list("boundaryValue", file.boundaryValue, LIMITS.r);
  const toNodes = reader.rows("toNodes", file.toNodes);
  const toCentres = reader.rows("toCentres", file.toCentres);
  const all = [stencil, nodeNorm, centreNorm, boundaryValue, ...toNodes, ...toCentres];
  // The precision is judged from all the numbers together. `rowsOf` then gives each number its place and its slack.
  const rowsOf = reader.entriesAmong(all, file.tolerance);
  const entries: Staggered<E> = {
    ...points,
    ...readSlope(reader, stencil),
    stencil: rowsOf("interior", [stencil])[0],
    nodeNorm: rowsOf("nodeNorm", [nodeNorm])[0],
    centreNorm: rowsOf("centreNorm", [centreNorm])[0],
    toNodes: rowsOf("toNodes", toNodes, paddedWidth(toNodes, toCentres)),
    toCentres: rowsOf("toCentres", toCentres, paddedWidth(toCentres, toNodes)),
    boundaryValue: rowsOf("boundaryValue", [boundaryValue])[0],
  };
  return { entries, stated: statedOrders(file) };
}
