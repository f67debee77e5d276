// How a kind of square banded operators holds its numbers. Each operator, or *part*, lies in a few *fields*, which are
// the keys of the closure file: a stencil, the rows of the left end, and perhaps those of the right. The numbers C
// may be exact ones, a table's entries, or symbols.
// For example, the part D₂ lies in the fields "interior", "rows" and "rightRows".

import { scale } from "../exact/matrix.js";
import { ONE, type Rational } from "../exact/rational.js";
import { type Banded, NO_STENCIL } from "../operator/banded.js";
import { type Edge, edgeFrom } from "../operator/edge.js";
import type { Law } from "../operator/law.js";
import { type Monomial, scaledBy } from "../operator/monomial.js";
import type { Stencil } from "../operator/stencil.js";
import type { Rounded } from "../operator/symmetric-moments.js";

type Rows<C> = readonly (readonly C[])[];

/** A stencil, a list of rows, or one row. */
export type Field<C> = Stencil<C> | Rows<C> | readonly C[];

export type Fields<C = Rational> = Readonly<Record<string, Field<C> | undefined>>;

/** One operator of a kind: the fields that hold it, and what it is called. */
export interface PartSpec {
  /** The field of its stencil. A part without one is a single row, which gives a number at each end. */
  readonly interior?: string;
  /** The field of its first rows. */
  readonly left: string;
  /** An optional field, for what `left` would be if the grid were reversed. Without it the two ends are alike. */
  readonly right?: string;
  /** Whether it changes sign when the grid is reversed, as a first derivative does. */
  readonly odd?: boolean;
  /** Whether it is divided by the slope of the pair, as H is. Any other part is the same for every slope. */
  readonly scalesWithNorm?: boolean;
  /** It is divided by the spacing to this power. */
  readonly power: number;
  /** Its name in text, such as "D₂". */
  readonly symbol: string;
  /** Its name in LaTeX, such as "D_2". */
  readonly latex: string;
  /** The letter that names its entries, such as the d of d_1_2 in a proof. */
  readonly letter: string;
  /** What its kernel computes. */
  readonly summary: string;
  readonly matlab: { readonly name: string; readonly about: string };
}

export interface BandedSpec {
  /** The operators, by the names of their kernels. The first must have a stencil. */
  readonly parts: Readonly<Record<string, PartSpec>>;
  /** The kind's laws, given the first part's stencil. They ask only for the lowest acceptable orders. */
  laws(stencil: Stencil<Rounded>): Law[];
}

/** Describes one field: its key in the file, what it holds, and the part that it belongs to. */
export interface FieldSpec {
  readonly key: string;
  readonly shape: "stencil" | "rows" | "row";
  readonly part: PartSpec;
  /** Whether it is of the right end, and so optional. */
  readonly right: boolean;
}

const rowShapeOf = ({ interior }: PartSpec): "rows" | "row" => (interior ? "rows" : "row");

export function fieldSpecs({ parts }: BandedSpec): FieldSpec[] {
  const specs: FieldSpec[] = [];
  for (const part of Object.values(parts)) {
    if (part.interior) specs.push({ key: part.interior, shape: "stencil", part, right: false });
    specs.push({ key: part.left, shape: rowShapeOf(part), part, right: false });
    if (part.right) specs.push({ key: part.right, shape: rowShapeOf(part), part, right: true });
  }
  return specs;
}

/** The fields that are present, each with what is known of it. */
export function presentFields<C>(spec: BandedSpec, fields: Fields<C>): (FieldSpec & { field: Field<C> })[] {
  return fieldSpecs(spec)
    .filter(({ key }) => fields[key])
    .map((fieldSpec) => ({ ...fieldSpec, field: fields[fieldSpec.key] as Field<C> }));
}

/** Any field as a list of rows. A stencil and a single row each give a list of one. */
export function rowsIn<C>(field: Field<C>, shape: FieldSpec["shape"]): Rows<C> {
  if ("offset" in field) return [field.coefficients];
  return (shape === "row" ? [field] : field) as Rows<C>;
}

/** The fields with each row changed. */
export function mapFields<C, D>(
  spec: BandedSpec,
  fields: Fields<C>,
  change: (row: readonly C[]) => readonly D[],
): Fields<D> {
  const changed: Record<string, Field<D>> = {};
  for (const { key, shape, field } of presentFields(spec, fields)) {
    const rows = rowsIn(field, shape).map((row) => change(row));
    if ("offset" in field) changed[key] = { offset: field.offset, coefficients: rows[0] };
    else changed[key] = shape === "row" ? rows[0] : rows;
  }
  return changed;
}

/** The fields with each number changed in the parts that scale as H does. */
export function mapFieldsWithNorm<C>(spec: BandedSpec, fields: Fields<C>, change: (value: C) => C): Fields<C> {
  const parts = Object.fromEntries(Object.entries(spec.parts).filter(([, part]) => part.scalesWithNorm));
  return { ...fields, ...mapFields({ ...spec, parts }, fields, (row) => row.map(change)) };
}

export const hasRightEnd = (spec: BandedSpec, fields: Fields<unknown>): boolean =>
  presentFields(spec, fields).some(({ right }) => right);

const stencilIn = <C>({ interior }: PartSpec, fields: Fields<C>): Stencil<C> =>
  interior ? (fields[interior] as Stencil<C>) : NO_STENCIL;

/** The boundary rows of one end, counted from that end. The right end has the left's unless it has its own field. */
function rowsAtEnd<C>(part: PartSpec, fields: Fields<C>, isRight: boolean): Rows<C> {
  const key = isRight && part.right && fields[part.right] ? part.right : part.left;
  return rowsIn(fields[key] as Field<C>, rowShapeOf(part));
}

const reversalSign = ({ odd }: PartSpec): Rational => (odd ? ONE.neg() : ONE);

/** The laws of these fields. Entries that have no `numberIn` tell nothing of their stencil. */
export function lawsFor<E>(spec: BandedSpec, fields: Fields<E>, numberIn?: (entry: E) => Rounded): Law[] {
  const { offset, coefficients } = stencilIn(Object.values(spec.parts)[0], fields);
  return spec.laws(numberIn ? { offset, coefficients: coefficients.map(numberIn) } : NO_STENCIL);
}

/** A part with both its ends. The right rows are stored as on the reversed grid, so an odd part's change sign here. */
export const bandedPart = (part: PartSpec, fields: Fields): Banded => ({
  left: rowsAtEnd(part, fields, false),
  interior: stencilIn(part, fields),
  right: scale(rowsAtEnd(part, fields, true), reversalSign(part)),
});

/** A part as one end sees it. From the right end, the stencil is seen reversed. */
export function partEdge<E>(part: PartSpec, fields: Fields<E>, isRight: boolean): Edge<E> {
  const edge = edgeFrom(rowsAtEnd(part, fields, isRight), stencilIn(part, fields));
  // Column 2i − j is the mirror image of column j about the diagonal. The boundary rows are stored reversed already.
  const reversed = (i: number, j: number): Monomial<E>[] =>
    i < edge.rows ? edge.at(i, j) : scaledBy(reversalSign(part), edge.at(i, 2 * i - j));
  return isRight ? { ...edge, at: reversed } : edge;
}
