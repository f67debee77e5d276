import { scale } from "../exact/matrix.js";
import { ONE } from "../exact/rational.js";
import { type Banded, NO_STENCIL } from "../operator/banded.js";
import { type Edge, edgeFrom, type Monomial, scaledBy } from "../operator/conditions.js";
import type { Law } from "../operator/law.js";
import { reach, type Stencil } from "../operator/stencil.js";
import type { Field, Fields, Kind, PartSpec } from "./kind.js";

// A kind's fields, whatever their numbers are: exact ones, a table's entries, or symbols.

export interface FieldSpec {
  readonly key: string;
  readonly shape: "stencil" | "rows" | "row";
  readonly part: PartSpec;
  /** Whether it is of the right end, and so optional. */
  readonly right: boolean;
}

export function fieldSpecs({ parts }: Kind): FieldSpec[] {
  return Object.values(parts).flatMap((part): FieldSpec[] => {
    const shape = part.interior ? "rows" : "row";
    return [
      ...(part.interior ? [{ key: part.interior, shape: "stencil" as const, part, right: false }] : []),
      { key: part.left, shape, part, right: false },
      ...(part.right ? [{ key: part.right, shape, part, right: true } as const] : []),
    ];
  });
}

/** A stencil and a single row count as one row. */
export function rowsIn<C>(field: Field<C>, shape: FieldSpec["shape"]): readonly (readonly C[])[] {
  if ("offset" in field) return [field.coefficients];
  return (shape === "row" ? [field] : field) as readonly (readonly C[])[];
}

/** The fields with each row changed. */
export function mapFields<C, D>(kind: Kind, fields: Fields<C>, change: (row: readonly C[]) => readonly D[]): Fields<D> {
  const entries = fieldSpecs(kind).flatMap(({ key, shape }): [string, Field<D>][] => {
    const field = fields[key];
    if (!field) return [];
    const rows = rowsIn(field, shape).map((row) => change(row));
    return [
      [key, "offset" in field ? { offset: field.offset, coefficients: rows[0] } : shape === "row" ? rows[0] : rows],
    ];
  });
  return Object.fromEntries(entries);
}

export const hasRightEnd = (kind: Kind, fields: Fields<unknown>): boolean =>
  fieldSpecs(kind).some(({ key, right }) => right && fields[key]);

const stencilIn = <C>({ interior }: PartSpec, fields: Fields<C>): Stencil<C> =>
  interior ? (fields[interior] as Stencil<C>) : NO_STENCIL;

function rowsAtEnd<C>(part: PartSpec, fields: Fields<C>, right: boolean): readonly (readonly C[])[] {
  const field = (right && part.right && fields[part.right]) || fields[part.left];
  return rowsIn(field as Field<C>, part.interior ? "rows" : "row");
}

export const lawsFor = (kind: Kind, fields: Fields<unknown>): Law[] =>
  kind.laws(reach(stencilIn(Object.values(kind.parts)[0], fields)));

const eachPart = <T>({ parts }: Kind, make: (part: PartSpec) => T): Record<string, T> =>
  Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, make(part)]));

export const partsOf = (kind: Kind, fields: Fields): Record<string, Banded> =>
  eachPart(kind, (part) => ({
    left: rowsAtEnd(part, fields, false),
    interior: stencilIn(part, fields),
    right: scale(rowsAtEnd(part, fields, true), part.odd ? ONE.neg() : ONE),
  }));

/** The parts as each end sees them: the left one, and the right one if it has fields of its own. */
export function edgesOf<E>(kind: Kind, fields: Fields<E>): Record<string, Edge<E>>[] {
  return (hasRightEnd(kind, fields) ? [false, true] : [false]).map((right) =>
    eachPart(kind, (part): Edge<E> => {
      const [rows, stencil] = [rowsAtEnd(part, fields, right), stencilIn(part, fields)];
      const edge = edgeFrom(rows, stencil);
      const reversed = (i: number, j: number): Monomial<E>[] =>
        i < rows.length ? edge.at(i, j) : scaledBy(part.odd ? ONE.neg() : ONE, edge.at(i, 2 * i - j));
      return right ? { ...edge, at: reversed } : edge;
    }),
  );
}
