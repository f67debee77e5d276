// Reads a closure file, the JSON that `derive` writes and that users may type. It gives a table for the audit, in which
// each number knows its place and its rounding, or a closure with the numbers as they stand. The first derivatives and
// the norm are read here, and each other kind reads its own part through file-reader.ts.

import { z } from "zod";
import { type Entry, entriesOf } from "../audit/entry.js";
import { exactData } from "../audit/exact-form.js";
import { type TableAddition, withAdditions } from "../audit/other-kinds.js";
import { padded, paddedFields } from "../audit/padding.js";
import { gridEntries, withSettledGrid } from "../audit/pair/grid.js";
import { withSolvedNorm } from "../audit/pair/norm.js";
import { dividedBySlope, inUnitsOf, judgedSlope } from "../audit/pair/slope.js";
import { pairOf, type Rows, type Table } from "../audit/table.js";
import { InputError, quoted, within } from "../errors.js";
import { matrix } from "../exact/matrix.js";
import { ONE, type Rational } from "../exact/rational.js";
import { readJson } from "../input/json.js";
import { type List, readList, readRows, rowsShape, stencilShape } from "../input/lists.js";
import { readNumber, type TypedNumber } from "../input/number.js";
import { checkShape, listShape, numberShape } from "../input/shape.js";
import { type Closure, closureWithSlope, slopeMisfit } from "../kinds/closure.js";
import type { Fields } from "../kinds/fields.js";
import { ALL_ADDITIONS, ALL_STANDALONES, type StandaloneKey, standaloneKind } from "../kinds/index.js";
import type { FileReader, TypedRows } from "../kinds/reader.js";
import { LIMITS } from "../limits.js";
import { SLOPE_VERSION } from "../operator/slope.js";
import { isCentral } from "../operator/stencil.js";
import { entryMaker, fileReader, NEWEST_FILE_VERSION } from "./file-reader.js";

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

type ClosureFile = z.infer<typeof fileShape>;
type Content = Readonly<Record<string, unknown>>;

/** The first version of the file that has the key "grid". */
const GRID_VERSION = 2;

const nameIn = ({ name }: Content): string | undefined => (typeof name === "string" ? name : undefined);

/**
 * The standalone kind that the file's key "kind" names, such as "staggered". It is undefined for an ordinary closure.
 */
function standaloneIn(content: Content): StandaloneKey | undefined {
  const { kind: named, formatVersion = 1 } = content;
  const version = Number(formatVersion);
  const key = ALL_STANDALONES.map(([known]) => known).find((known) => known === named);
  const likely = ALL_STANDALONES.find(([, kind]) => kind.recognises(content));
  if (named === undefined && likely && !("minus" in content))
    throw new InputError(`kind: is missing; for a ${likely[1].noun}, write "kind": "${likely[0]}"`);
  // In version 1 the key "kind" may have meant anything, so a file with the rows of D₋ is a closure whatever it says.
  if (version === 1) {
    if (!key || "minus" in content) return undefined;
    const kind = standaloneKind(key);
    throw new InputError(`a ${kind.noun} needs "formatVersion": ${kind.formatVersion}`);
  }
  if (named !== undefined && !key && version <= NEWEST_FILE_VERSION) {
    const choices = ALL_STANDALONES.map(([known]) => `"${known}"`).join(" or ");
    throw new InputError(`kind: ${quoted(String(named))} is unknown; write ${choices}, or leave it out`);
  }
  return key;
}

/** Reads the file of a standalone kind. Its numbers go under its own key, and the table's D₋, D₊ and H stay empty. */
function standaloneTable(key: StandaloneKey, content: Content): Table {
  const notes: string[] = [];
  const { entries, stated = {} } = standaloneKind(key).read(fileReader(content, notes), key);
  const empty: Table = {
    name: nameIn(content),
    r: 0,
    stencil: [],
    norm: [],
    minus: [],
    plus: "same",
    weighted: false,
    notes,
  };
  return { ...empty, [key as string]: { entries, stated } };
}

interface TypedNorm {
  readonly isBlock: boolean;
  /** The rows of a block norm, or the weights of a diagonal one as a single row. */
  readonly rows: TypedRows;
}

function readTypedNorm(norm: ClosureFile["norm"] = []): TypedNorm {
  if (typeof norm === "string" || !norm.some(Array.isArray))
    return { isBlock: false, rows: [readList("norm", norm as List, LIMITS.r)] };
  if (norm.length > LIMITS.r) throw new InputError(`norm: is past the limit of ${LIMITS.r} on r`);
  return { isBlock: true, rows: (norm as List[]).map((row, i) => readList(`norm[${i}]`, row, norm.length)) };
}

interface PairEntries extends Pick<Table, "r" | "stencil" | "norm" | "minus" | "plus"> {
  /** The shift of the stencil's first coefficient. */
  readonly offset: number;
}

/** The first derivatives and the norm, as they are written. Their numbers are taken to have been rounded alike. */
function readPairEntries(file: ClosureFile, reader: FileReader<Entry>): PairEntries {
  const { offset, numbers: stencil } = reader.stencil("interior", file.interior);
  const norm = readTypedNorm(file.norm);
  const minus = readRows("minus", file.minus);
  const plus = file.plus && readRows("plus", file.plus);

  const entry = entryMaker([stencil, ...norm.rows, ...minus, ...(plus ?? [])]);
  const rowsOfEntries = (table: Entry["table"], rows: TypedRows): Rows =>
    rows.map((row, i) => row.map((typed, j) => entry(table, i, j, typed)));
  const normEntry = (i: number, j: number): Entry | undefined => {
    if (norm.isBlock) return entry("norm", i, j, norm.rows[i][j]);
    return i === j ? entry("norm", i, i, norm.rows[0][i]) : undefined;
  };
  const normSize = norm.isBlock ? norm.rows.length : norm.rows[0].length;
  return {
    offset,
    r: Math.max(normSize, minus.length, plus?.length ?? 0),
    stencil: rowsOfEntries("interior", [stencil])[0],
    norm: matrix(normSize, normSize, normEntry),
    minus: rowsOfEntries("minus", minus),
    plus: plus ? rowsOfEntries("plus", plus) : "same",
  };
}

function readAdditions(reader: FileReader<Entry>): TableAddition[] {
  const additions: TableAddition[] = [];
  for (const [key, kind] of ALL_ADDITIONS) {
    if (reader.content[key] === undefined || !reader.knows(key, kind.formatVersion)) continue;
    const { entries, stated } = kind.read(reader, key);
    additions.push({ key, kind, data: entries, stated });
  }
  return additions;
}

function readGridEntries({ grid }: ClosureFile, reader: FileReader<Entry>): Entry[] | undefined {
  if (grid === undefined || !reader.knows("grid", GRID_VERSION)) return undefined;
  return gridEntries(checkShape(z.object({ grid: listShape }), { grid }).grid);
}

/** The number of boundary rows of the widest addition. */
function rowCountOf(additions: readonly TableAddition[]): number {
  const entries = entriesOf(additions.map(({ data }) => data));
  return entries.reduce((count, { row }) => Math.max(count, row + 1), 0);
}

function paddedAddition(addition: TableAddition, r: number): TableAddition {
  const { key, kind, data } = addition;
  return kind.banded ? { ...addition, data: paddedFields(key, kind.banded, data as Fields<Entry>, r) } : addition;
}

/** The slope that the file states. `notes` gets a line if its version is too old for one. */
function statedSlope(file: ClosureFile, notes: string[]): TypedNumber | undefined {
  if (file.slope === undefined || !fileReader(file, notes).knows("slope", SLOPE_VERSION)) return undefined;
  const { slope: written } = checkShape(z.object({ slope: numberShape }), { slope: file.slope });
  const slope = within("slope", () => readNumber(written));
  if (slope.value.lte(0)) throw new InputError("slope: must be near 1, since it is what the stencil gives for u = x");
  return slope;
}

/** The entries that an addition has on the consistent pair. */
function consistentAddition(addition: TableAddition, slope: Rational): TableAddition {
  const { key, kind, data } = addition;
  if (!kind.mapWithNorm) throw new InputError(`${key}: ${slopeMisfit(kind)}`);
  return { ...addition, data: kind.mapWithNorm<Entry>(data, (entry) => inUnitsOf(entry, slope.inverse())) };
}

interface Parts {
  readonly pairTable: Table;
  readonly additions: TableAddition[];
}

/**
 * The table of the first derivatives, and the additions apart from it. Both are padded with their zeros. With a
 * `slope`, they are those of the consistent closure.
 */
function readParts(file: ClosureFile, slope: Rational | undefined): Parts {
  const notes: string[] = [];
  const reader = fileReader(file, notes);
  const written = readPairEntries(file, reader);
  const { offset, ...pair } = slope ? dividedBySlope(written, slope) : written;
  const additions = readAdditions(reader).map((addition) => (slope ? consistentAddition(addition, slope) : addition));
  const grid = readGridEntries(file, reader);
  // Version 1 has one r for all its operators.
  const r = Number(file.formatVersion ?? 1) === 1 ? Math.max(pair.r, rowCountOf(additions)) : pair.r;
  // The file's "boundaryOrder" is not trusted as a requirement. Only the value 0 is heeded: it permits boundary rows
  // that do not approximate a derivative, which `derive` makes if it is asked to.
  const boundaryOrder = file.boundaryOrder === 0 ? 0 : undefined;
  const pairTable = padded({ name: nameIn(file), ...pair, r, grid, weighted: false, boundaryOrder, notes }, offset);
  return { pairTable, additions: additions.map((addition) => paddedAddition(addition, pairTable.r)) };
}

/** The parts as the audit judges them, with the slope that they really have. */
function partsToJudge(file: ClosureFile): Parts {
  const versionNotes: string[] = [];
  const stated = statedSlope(file, versionNotes);
  const judged = stated ? judgedSlope(stated, (slope) => readParts(file, slope).pairTable) : { notes: versionNotes };
  const { pairTable, additions } = readParts(file, judged.slope);
  return { pairTable: { ...pairTable, ...judged, notes: [...judged.notes, ...pairTable.notes] }, additions };
}

/** The table in a closure file, for the audit. It may lack a norm, and be wrong in any way. */
export function readClosureTable(content: Uint8Array | string): Table {
  const json = readJson(content);
  const standalone = standaloneIn(Object(json));
  if (standalone) return standaloneTable(standalone, Object(json));
  const file = checkShape(fileShape, json, NEWEST_FILE_VERSION);
  const { pairTable, additions } = partsToJudge(file);
  // If the file's grid is rounded, or its norm is missing, the exact one is found from the operators. An addition whose
  // kind has its own repair was rounded separately, so it is left out of that, and put back afterwards.
  const roundedAlike = additions.filter(({ kind }) => !kind.repair);
  const roundedApart = additions.filter(({ kind }) => kind.repair);
  const onGrid = withSettledGrid(withAdditions(pairTable, roundedAlike));
  const settled = file.norm === undefined ? withSolvedNorm(onGrid) : onGrid;
  return withAdditions(settled, roundedApart);
}

/** The closure in a closure file, as it is written and not yet verified. */
export function readClosure(content: Uint8Array | string): Closure {
  const json = readJson(content);
  const standalone = standaloneIn(Object(json));
  if (standalone)
    throw new InputError(
      `this is a ${standaloneKind(standalone).noun}; audit(readTable(content)).${standalone} has it`,
    );
  const file = checkShape(fileShape, json, NEWEST_FILE_VERSION);
  if (file.norm === undefined) throw new InputError("norm: is missing");
  const stated = statedSlope(file, [])?.value;
  const slope = stated?.equals(ONE) ? undefined : stated;
  const { pairTable, additions } = readParts(file, slope);
  const pair = pairOf(pairTable);
  if (!file.plus && !isCentral(pair.interior))
    throw new InputError("plus: is missing; only a central operator may leave it out");
  const exactAdditions = additions.map(({ key, kind, data }) => [key, exactData(kind, data)]);
  return closureWithSlope({ ...pair, ...Object.fromEntries(exactAdditions) }, slope);
}
