import { z } from "zod";
import { exactFields } from "../audit/addition/repair.js";
import { type Entry, entriesOf } from "../audit/entry.js";
import { gridEntries, withSettledGrid } from "../audit/pair/grid.js";
import { withSolvedNorm } from "../audit/pair/norm.js";
import { valuesIn } from "../audit/required.js";
import { padded, paddedFields, pairOf, type Table } from "../audit/table.js";
import { InputError, within } from "../errors.js";
import { matrix, type Vector } from "../exact/matrix.js";
import { isZero } from "../exact/rational.js";
import { readJson } from "../input/json.js";
import { type List, readList, readRows, rowsShape, stencilShape } from "../input/lists.js";
import { readInteger, type TypedNumber } from "../input/number.js";
import { checkShape, listShape, numberShape } from "../input/shape.js";
import { additionsIn, type Closure } from "../kinds/closure.js";
import { fieldSpecs } from "../kinds/fields.js";
import { ALL_KINDS, type KindKey } from "../kinds/index.js";
import type { Fields, Kind } from "../kinds/kind.js";
import { mapVariable } from "../kinds/variable/operator.js";
import { LIMITS } from "../limits.js";
import { isCentral, rightReach, type Stencil, trimStencil } from "../operator/stencil.js";
import { entryMaker, isStaggeredJson, readStaggeredTable, readVariableTable } from "./kind-files.js";

const fileShape = z.looseObject({
  formatVersion: z.unknown().optional(),
  name: z.unknown().optional(),
  boundaryOrder: z.unknown().optional(),
  interior: stencilShape,
  norm: z
    .union([listShape, z.array(z.array(numberShape))], { error: "must be a list of weights, or a list of rows" })
    .optional(),
  minus: rowsShape,
  plus: rowsShape.optional(),
});

type File = z.infer<typeof fileShape>;
const valuesOf = (numbers: readonly TypedNumber[]): Vector => numbers.map(({ value }) => value);
function readInterior(
  field: string,
  given: z.infer<typeof stencilShape>,
): { offset: number; numbers: TypedNumber[]; stencil: Stencil } {
  const offset = within(`${field}.offset`, () => readInteger(given.offset, -LIMITS.r, LIMITS.r));
  const numbers = readList(`${field}.coefficients`, given.coefficients, LIMITS.stencilWidth);
  const stencil = trimStencil({ offset, coefficients: valuesOf(numbers) });
  if (stencil.coefficients.length === 0) throw new InputError(`${field}.coefficients: all are zero`);
  if (rightReach(stencil) > LIMITS.r) throw new InputError(`${field}: reaches past the limit of ${LIMITS.r} on r`);
  return { offset, numbers, stencil };
}

const NEWEST_VERSION = 2;

const FIELD_SHAPES = { stencil: stencilShape, rows: rowsShape, row: listShape };

/** A key that is newer than the file's version may have meant anything when the file was written. */
function isKnown(file: File, key: string, version: number, notes: string[]): boolean {
  const known = version <= Number(file.formatVersion ?? 1);
  if (!known)
    notes.push(`"${key}" is ignored in a file of version 1; write "formatVersion": ${version} to have it read`);
  return known;
}

function readAddition(file: File, key: KindKey, kind: Kind, notes: string[]): Fields<Entry> | undefined {
  const given = file[key];
  if (given === undefined || !isKnown(file, key, kind.formatVersion, notes)) return undefined;
  const specs = fieldSpecs(kind).filter(
    (spec) => !spec.right || (Object(given)[spec.key] !== undefined && isKnown(file, `${key}.${spec.key}`, 2, notes)),
  );
  const shape = z.object(Object.fromEntries(specs.map((spec) => [spec.key, FIELD_SHAPES[spec.shape]])));
  const checked = checkShape(z.object({ [key]: shape }), { [key]: given })[key];
  const typed = specs.map(({ key: name, shape: form }) => {
    const [table, value] = [`${key}.${name}` as const, checked[name]];
    if (form !== "stencil")
      return {
        name,
        form,
        table,
        rows: form === "row" ? [readList(table, value as List)] : readRows(table, value as List[]),
      };
    const { offset, numbers } = readInterior(table, value as z.infer<typeof stencilShape>);
    const [from, to] = [
      numbers.findIndex(({ value: x }) => !isZero(x)),
      numbers.findLastIndex(({ value: x }) => !isZero(x)),
    ];
    return { name, form, table, rows: [numbers], offset, from, to };
  });
  const entry = entryMaker(typed.flatMap(({ rows }) => rows));
  const fields = typed.map(({ name, form, table, rows, offset = 0, from = 0, to = 0 }) => {
    const entries = rows.map((row, i) => row.map((number, j) => entry(table, i, j, number)));
    if (form === "stencil") return [name, { offset: offset + from, coefficients: entries[0].slice(from, to + 1) }];
    return [name, form === "row" ? entries[0] : entries];
  });
  return Object.fromEntries(fields);
}

/** The rows of a block norm, or the weights as one row. */
function readNorm(norm: File["norm"] = []): { block: boolean; rows: TypedNumber[][] } {
  if (typeof norm === "string" || !norm.some(Array.isArray))
    return { block: false, rows: [readList("norm", norm as List, LIMITS.r)] };
  if (norm.length > LIMITS.r) throw new InputError(`norm: is past the limit of ${LIMITS.r} on r`);
  return { block: true, rows: (norm as List[]).map((row, i) => readList(`norm[${i}]`, row, norm.length)) };
}

function tableOf(file: File): Table {
  const { offset, numbers } = readInterior("interior", file.interior);
  const norm = readNorm(file.norm);
  const [minus, plus] = [readRows("minus", file.minus), file.plus && readRows("plus", file.plus)];
  const entry = entryMaker([numbers, ...norm.rows, ...minus, ...(plus ?? [])]);
  const notes: string[] = [];
  const additions = ALL_KINDS.flatMap(([key, kind]) => {
    const fields = readAddition(file, key, kind, notes);
    return fields ? [{ key, kind, fields }] : [];
  });
  const variable =
    file.variable !== undefined && isKnown(file, "variable", 2, notes) ? readVariableTable(file) : undefined;
  const hasGrid = file.grid !== undefined && isKnown(file, "grid", 2, notes);
  const grid = hasGrid ? gridEntries(checkShape(z.object({ grid: listShape }), { grid: file.grid }).grid) : undefined;
  // Version 1 has one r for all its operators.
  const shared =
    Number(file.formatVersion ?? 1) === 1
      ? entriesOf(additions.map(({ fields }) => fields)).map(({ row }) => row + 1)
      : [];
  const entries = (table: Entry["table"], rows: readonly TypedNumber[][]): Entry[][] =>
    rows.map((row, i) => row.map((typed, j) => entry(table, i, j, typed)));
  const size = norm.block ? norm.rows.length : norm.rows[0].length;
  const table = padded(
    {
      name: typeof file.name === "string" ? file.name : undefined,
      r: Math.max(size, minus.length, plus?.length ?? 0, ...new Set(shared)),
      stencil: entries("interior", [numbers])[0],
      norm: matrix(size, size, (i, j) =>
        norm.block ? entry("norm", i, j, norm.rows[i][j]) : i === j ? entry("norm", i, i, norm.rows[0][i]) : undefined,
      ),
      minus: entries("minus", minus),
      plus: plus ? entries("plus", plus) : "same",
      grid,
      ...(variable && { variable }),
      weighted: false,
      // The file's own claim can only allow rows that are no derivatives, as `derive` makes them on request.
      boundaryOrder: file.boundaryOrder === 0 ? 0 : undefined,
      notes,
    },
    offset,
  );
  if (additions.length === 0) return table;
  return {
    ...table,
    additions: Object.fromEntries(
      additions.map(({ key, kind, fields }) => [key, paddedFields(key, kind, fields, table.r)]),
    ),
  };
}

/** The table in a closure file, for the audit. It may lack a norm, and be wrong in any way. */
export function readClosureTable(content: Uint8Array | string): Table {
  const json = readJson(content);
  if (isStaggeredJson(json)) return readStaggeredTable(json, NEWEST_VERSION);
  const file = checkShape(fileShape, json, NEWEST_VERSION);
  // D₂(b) has a precision of its own, and takes no part in settling the grid and the norm.
  const { variable, ...pair } = tableOf(file);
  const table = withSettledGrid(pair);
  return { ...(file.norm === undefined ? withSolvedNorm(table) : table), ...(variable && { variable }) };
}

/** The closure in a closure file, as it is written and not yet verified. */
export function readClosure(content: Uint8Array | string): Closure {
  const json = readJson(content);
  if (isStaggeredJson(json))
    throw new InputError("this is a staggered pair; audit(readTable(content)).staggered has it");
  const file = checkShape(fileShape, json, NEWEST_VERSION);
  if (file.norm === undefined) throw new InputError("norm: is missing");
  const table = tableOf(file);
  const additions = additionsIn<Entry>(table.additions ?? {}).map(({ key, kind, fields }) => [
    key,
    exactFields(kind, fields),
  ]);
  const closure: Closure = {
    ...pairOf(table),
    ...Object.fromEntries(additions),
    ...(table.variable && { variable: mapVariable(table.variable.entries, valuesIn) }),
  };
  if (!file.plus && !isCentral(closure.interior))
    throw new InputError("plus: is missing; only a central operator may leave it out");
  return closure;
}
