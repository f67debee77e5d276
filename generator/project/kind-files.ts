import { z } from "zod";
import { type Entry, exactEntry } from "../audit/entry.js";
import type { Table } from "../audit/table.js";
import type { VariableTable } from "../audit/variable/judge.js";
import { InputError, quoted, within } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { formatRational, isZero, largest, powerOfTen, rational, ZERO } from "../exact/rational.js";
import { centreGridText } from "../formats/staggered.js";
import { type List, readList, readRows, rowsShape } from "../input/lists.js";
import { type NumberInput, readInteger, readNumber, splitList, type TypedNumber } from "../input/number.js";
import { uncertainties } from "../input/precision.js";
import { checkShape, integerShape, listShape, numberShape } from "../input/shape.js";
import { CENTRES, DIRECTIONS } from "../kinds/staggered/pair.js";
import { LIMITS } from "../limits.js";
import type { Orders } from "../operator/law.js";

// The parts of a closure file that hold D₂(b) or a staggered pair.

const STATED = { interiorOrder: integerShape.optional(), boundaryOrder: integerShape.optional() };

const variableShape = z.object({
  tolerance: numberShape.optional(),
  variable: z.object({
    ...STATED,
    boundaryDerivative: listShape,
    interior: z.object({ offset: integerShape, matrix: rowsShape }),
    boundary: z
      .array(rowsShape)
      .min(1, "needs at least one block")
      .max(LIMITS.r, `is past the limit of ${LIMITS.r} on r`),
  }),
});

const staggeredShape = z.object({
  ...STATED,
  name: z.unknown().optional(),
  tolerance: numberShape.optional(),
  centreGrid: listShape,
  interior: z.object({ offset: numberShape, coefficients: listShape }),
  nodeNorm: listShape,
  centreNorm: listShape,
  toNodes: rowsShape,
  toCentres: rowsShape,
  boundaryValue: listShape,
});

const statedIn = (file: { readonly [Key in keyof typeof STATED]?: number | string }): Partial<Orders> =>
  Object.fromEntries(
    (["interiorOrder", "boundaryOrder"] as const).map((key) => [
      key,
      file[key] === undefined ? undefined : within(key, () => readInteger(file[key], 0, LIMITS.stencilWidth)),
    ]),
  );

type Lists = readonly (readonly TypedNumber[])[];

/** The entries of some lists, each with the slack that the digits of them all give it. A decimal has at least `least`. */
export function entryMaker(lists: Lists, least = ZERO) {
  const all = lists.flat();
  const slack = new Map(
    uncertainties(all).map((value, k) => [all[k], isZero(value) ? value : largest([value, least])]),
  );
  return (table: Entry["table"], row: number, column: number, typed: TypedNumber | undefined): Entry => ({
    ...exactEntry(table, row, column, typed?.value ?? ZERO),
    slack: (typed && slack.get(typed)) ?? ZERO,
  });
}

/** Makes rows of entries, padded with zeros to a width. A decimal may be off by the file's `tolerance`, or else by its last digit. */
function rowMaker(lists: Lists, tolerance: number | string = 0) {
  const least = within("tolerance", () => readNumber(tolerance).value);
  if (least.lt(0) || least.gt(powerOfTen(-3))) throw new InputError("tolerance: must be from 0 to 0.001");
  const entry = entryMaker(lists, least);
  return (table: Entry["table"], rows: Lists, width = 0): Entry[][] =>
    rows.map((row, i) => tabulate(Math.max(width, row.length), (j) => entry(table, i, j, row[j])));
}

const LONG_FRACTION = new RegExp(`^(-?\\d{1,${LIMITS.blockDigits}})/([1-9]\\d{0,${LIMITS.blockDigits - 1}})$`);

function readBlock(field: string, rows: readonly List[]): TypedNumber[][] {
  const lengthy = (item: NumberInput): NumberInput => {
    const [, top, bottom] = (String(item).length > LIMITS.digits && LONG_FRACTION.exec(String(item))) || [];
    return top === undefined ? item : rational(BigInt(top), BigInt(bottom));
  };
  return rows.map((row, i) => {
    const items = typeof row === "string" ? within(`${field}[${i}]`, () => splitList(row)) : row;
    if (items.length > rows.length)
      throw new InputError(
        `${field}[${i}]: has ${items.length} entries, but the block is square and has ${rows.length} rows`,
      );
    return items.map((item, j) => within(`${field}[${i}][${j}]`, () => readNumber(lengthy(item))));
  });
}

export function readVariableTable(json: unknown): VariableTable {
  const { variable, tolerance } = checkShape(variableShape, {
    tolerance: Object(json).tolerance,
    variable: Object(json).variable,
  });
  const slope = readList("variable.boundaryDerivative", variable.boundaryDerivative);
  const inner = readBlock("variable.interior.matrix", variable.interior.matrix);
  const blocks = variable.boundary.map((rows, k) => readBlock(`variable.boundary[${k}]`, rows));
  const offset = within("variable.interior.offset", () => readInteger(variable.interior.offset, -LIMITS.r, LIMITS.r));
  if (inner.length !== 1 - 2 * offset)
    throw new InputError(
      `variable.interior: the matrix must be centred on its point, with 2s + 1 rows from the offset −s`,
    );
  if (blocks.length < -offset)
    throw new InputError(
      `variable.boundary: needs ${-offset} blocks or more, or the interior's would reach off the grid`,
    );
  const rowsOf = rowMaker([slope, ...inner, ...blocks.flat()], tolerance);
  return {
    stated: within("variable", () => statedIn(variable)),
    entries: {
      boundaryDerivative: rowsOf("variable.boundaryDerivative", [slope])[0],
      interior: { offset, matrix: rowsOf("variable.interior.matrix", inner, inner.length) },
      boundary: blocks.map((block, k) => rowsOf(`variable.boundary[${k}]`, block, block.length)),
    },
  };
}

export function isStaggeredJson(json: unknown): boolean {
  const { kind, formatVersion = 1 } = Object(json);
  if (Number(formatVersion) === 1) {
    if (kind === "staggered" && !("minus" in Object(json)))
      throw new InputError('a staggered pair needs "formatVersion": 2');
    return false;
  }
  if (kind !== undefined && kind !== "staggered" && Number(formatVersion) === 2)
    throw new InputError(`kind: ${quoted(String(kind))} is unknown; write "staggered", or leave it out`);
  return kind === "staggered";
}

export function readStaggeredTable(json: unknown, newest: number): Table {
  const file = checkShape(staggeredShape, json, newest);
  const points = readList("centreGrid", file.centreGrid).map(({ value }) => value);
  const centres = CENTRES.find(
    (some) => points.map(formatRational).join() === centreGridText({ centres: some }).join(),
  );
  if (!centres) throw new InputError('centreGrid: must be ["0", "1/2"] with the ends, or ["1/2"] without');
  const stencil = readList("interior.coefficients", file.interior.coefficients, LIMITS.stencilWidth);
  if (
    stencil.length % 2 === 1 ||
    !within("interior.offset", () => readNumber(file.interior.offset)).value.equals(rational(1 - stencil.length, 2))
  )
    throw new InputError(
      "interior: a staggered stencil has 2s coefficients from the offset ½ − s, like four from -1.5",
    );
  const [nodeNorm, centreNorm, boundaryValue] = (["nodeNorm", "centreNorm", "boundaryValue"] as const).map((key) =>
    readList(key, file[key], LIMITS.r),
  );
  const [toNodes, toCentres] = DIRECTIONS.map((key) => readRows(key, file[key]));
  const rowsOf = rowMaker([stencil, nodeNorm, centreNorm, boundaryValue, ...toNodes, ...toCentres], file.tolerance);
  // An entry that is left out can be the wrong one.
  const widthFor = (own: Lists, others: Lists): number => Math.max(others.length, ...own.map((row) => row.length));
  const entries = {
    centres,
    stencil: rowsOf("interior", [stencil])[0],
    nodeNorm: rowsOf("nodeNorm", [nodeNorm])[0],
    centreNorm: rowsOf("centreNorm", [centreNorm])[0],
    toNodes: rowsOf("toNodes", toNodes, widthFor(toNodes, toCentres)),
    toCentres: rowsOf("toCentres", toCentres, widthFor(toCentres, toNodes)),
    boundaryValue: rowsOf("boundaryValue", [boundaryValue])[0],
  };
  const name = typeof file.name === "string" ? file.name : undefined;
  return {
    name,
    r: 0,
    stencil: [],
    norm: [],
    minus: [],
    plus: "same",
    weighted: false,
    notes: [],
    staggered: { entries, stated: statedIn(file) },
  };
}
