// The closure file of a compact scheme: writes a verified one, and reads a file that may be rounded or wrong. `implicit`
// and `interior` are the two sides of the scheme. `norm` is H and `weighted` is Q = H·D, each as a stencil and first rows.

import { InputError, within } from "../../errors.js";
import { formatRational, ONE, type Rational } from "../../exact/rational.js";
import { readNumber, type TypedNumber } from "../../input/number.js";
import { LIMITS } from "../../limits.js";
import { isKeptSlope } from "../../operator/slope.js";
import { rightReach, type Stencil } from "../../operator/stencil.js";
import { errorsJson } from "../../text/error-table.js";
import { measure, vectorText } from "../../text/json.js";
import {
  type FileReader,
  type FileShape,
  type KindTable,
  STATED_ORDERS,
  statedOrders,
  type WrittenList,
  type WrittenNumber,
  type WrittenOrders,
  type WrittenStencil,
} from "../reader.js";
import { type Compact, type CompactMatrix, mapCompact } from "./operator.js";
import { type PrintedCompact, printedErrors } from "./print.js";

/** The content of the file. The measures only inform the user, and are not read back. */
export function compactJson(scheme: PrintedCompact): object {
  return {
    ...mapCompact(scheme, vectorText),
    slope: scheme.slope && formatRational(scheme.slope),
    interiorOrder: scheme.interiorOrder,
    boundaryOrder: scheme.boundaryOrder,
    stiffness: measure(scheme.stiffness),
    condition: measure(scheme.condition),
    waveError: measure(scheme.waveError),
    waveErrors: errorsJson(printedErrors(scheme)),
  };
}

const STENCIL: FileShape = { offset: "integer", coefficients: "list" };
const MATRIX: FileShape = { interior: STENCIL, rows: "rows" };
const SHAPE: FileShape = {
  ...STATED_ORDERS,
  tolerance: "number?",
  slope: "number?",
  implicit: STENCIL,
  interior: STENCIL,
  norm: MATRIX,
  weighted: MATRIX,
};

interface WrittenMatrix {
  readonly interior: WrittenStencil;
  readonly rows: WrittenList[];
}

interface CompactFile extends WrittenOrders {
  readonly tolerance?: WrittenNumber;
  readonly slope?: WrittenNumber;
  readonly implicit: WrittenStencil;
  readonly interior: WrittenStencil;
  readonly norm: WrittenMatrix;
  readonly weighted: WrittenMatrix;
}

function readSlope(written: WrittenNumber | undefined): Rational | undefined {
  const slope = written === undefined ? ONE : within("slope", () => readNumber(written).value);
  if (!isKeptSlope(slope)) throw new InputError("slope: must be within 1% of 1");
  return slope.equals(ONE) ? undefined : slope;
}

function typedScheme(reader: FileReader<unknown>, file: CompactFile): Compact<TypedNumber> {
  const stencil = (field: string, written: WrittenStencil): Stencil<TypedNumber> => {
    const { offset, numbers } = reader.stencil(field, written);
    return { offset, coefficients: numbers };
  };
  const banded = (key: "norm" | "weighted"): CompactMatrix<TypedNumber> => {
    if (file[key].rows.length > LIMITS.blockR)
      throw new InputError(`${key}.rows: are past the limit of ${LIMITS.blockR} on r for a norm that is not diagonal`);
    return {
      interior: stencil(`${key}.interior`, file[key].interior),
      rows: reader.rows(`${key}.rows`, file[key].rows),
    };
  };
  return {
    implicit: stencil("implicit", file.implicit),
    interior: stencil("interior", file.interior),
    norm: banded("norm"),
    weighted: banded("weighted"),
  };
}

/** Reads the scheme's numbers as entries for the audit, with the orders that the file claims. */
export function readCompact<E>(reader: FileReader<E>): KindTable {
  const file = reader.checked<CompactFile>(SHAPE);
  const typed = typedScheme(reader, file);
  const stencils = [typed.implicit, typed.interior, typed.norm.interior, typed.weighted.interior];
  const all = [...stencils.map(({ coefficients }) => coefficients), ...typed.norm.rows, ...typed.weighted.rows];
  const rowsOf = reader.entriesAmong(all, file.tolerance);
  const stencil = (table: string, { offset, coefficients }: Stencil<TypedNumber>): Stencil<E> => ({
    offset,
    coefficients: rowsOf(table, [coefficients])[0],
  });
  // Rows are padded with zeros as far as the stencil reaches, so that the audit can suspect an entry that is left out.
  const banded = (key: "norm" | "weighted"): CompactMatrix<E> => {
    const { interior, rows } = typed[key];
    const width = Math.max(rows.length + rightReach(interior), ...rows.map((row) => row.length));
    return { interior: stencil(`${key}.interior`, interior), rows: rowsOf(`${key}.rows`, rows, width) };
  };
  const entries: Compact<E> = {
    implicit: stencil("implicit.coefficients", typed.implicit),
    interior: stencil("interior", typed.interior),
    slope: readSlope(file.slope),
    norm: banded("norm"),
    weighted: banded("weighted"),
  };
  return { entries, stated: statedOrders(file) };
}
