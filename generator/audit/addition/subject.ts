import { briefly } from "../../exact/double.js";
import { factorial, isZero, ONE, rational } from "../../exact/rational.js";
import { edgesOf, fieldSpecs, lawsFor } from "../../kinds/fields.js";
import type { Field, Fields, Kind } from "../../kinds/kind.js";
import { BOUNDARY_EDGE, normEdge, rowsUnder } from "../../operator/conditions.js";
import { type Exactness, isExactness, type Law } from "../../operator/law.js";
import { type Entry, mapEntries, scaledEntry } from "../entry.js";
import { type Equation, equationsOf, factorIn, rowEquation, rowOrdersUnder, type TableEnd } from "../equations.js";
import type { Slip, Subject } from "../subject.js";
import { pointsOf, type Table } from "../table.js";

/** The entries of an added operator, and of the norm that it goes with. */
export interface AddedTable {
  readonly norm: Table["norm"];
  readonly grid?: Table["grid"];
  readonly fields: Fields<Entry>;
}

const endsOf = (kind: Kind, { norm, grid, fields }: AddedTable): TableEnd[] =>
  edgesOf(kind, fields).map((edges) => ({
    ...pointsOf({ grid }),
    edges: { norm: normEdge(norm), boundary: BOUNDARY_EDGE, ...edges },
  }));

export const addedEquations = (kind: Kind, table: AddedTable, laws: readonly Law[]): Equation[] =>
  endsOf(kind, table).flatMap((end, right) =>
    equationsOf(laws, end).map((equation) =>
      right ? { ...equation, fault: () => `${equation.fault()}, at the right end` } : equation,
    ),
  );

/** The order of each row, for each law of exactness. */
export function addedRowOrders(kind: Kind, table: AddedTable): Record<string, number[]> {
  const ends = endsOf(kind, table);
  const laws = lawsFor(kind, table.fields).filter(isExactness);
  const s = ends[0].edges[laws[0].part].reach;
  const ordersUnder = (law: Exactness): number[] => {
    const likely = Math.max(law.order, law.where === "inside" ? 2 * s : s);
    return ends.flatMap((end) => rowOrdersUnder(law, end, likely, law.vanishes ? likely : 2 * s + 1));
  };
  return Object.fromEntries(laws.map((law) => [law.name, ordersUnder(law)]));
}

/** A stencil that does not give its derivative with the factor 1 has lost a power of the spacing, or a sign. */
function* wrongScale(kind: Kind, table: AddedTable): Generator<Slip<AddedTable>> {
  const [end] = endsOf(kind, table);
  for (const law of lawsFor(kind, table.fields).filter(isExactness)) {
    if (law.vanishes) continue;
    const equation = rowEquation(law, end, rowsUnder(law, end).at(-1) as number, law.power);
    const wanted = rational(factorial(law.power));
    const factor = factorIn(equation).sub(ONE).add(wanted).div(wanted);
    if (isZero(factor) || factor.equals(1)) continue;
    const keys = fieldSpecs(kind).flatMap(({ key, shape, part }) =>
      part === kind.parts[law.part] && (law.where === "inside" || shape !== "stencil") ? [key] : [],
    );
    const scaledField = (key: string): [string, Field<Entry> | undefined] => [
      key,
      mapEntries(table.fields[key], (entry) => scaledEntry(entry, factor.inverse())),
    ];
    yield {
      cause: `${factor.equals(-1) ? "a sign is wrong throughout" : "a power of h is forgotten"}: ${law.symbol} is ${briefly(factor)} times too large`,
      mended: { ...table, fields: { ...table.fields, ...Object.fromEntries(keys.map(scaledField)) } },
    };
  }
}

/** With a `settled` norm, one that first derivatives have borne out, only the kind's own entries can be wrong. */
export const subjectFor = (kind: Kind, settled: boolean): Subject<AddedTable> => ({
  equations: (table) => addedEquations(kind, table, lawsFor(kind, table.fields)),
  orders: (table) =>
    Object.fromEntries(Object.entries(addedRowOrders(kind, table)).map(([name, rows]) => [name, Math.min(...rows)])),
  slips: (table) => wrongScale(kind, table),
  isTrusted: ({ table }) => settled && table === "norm",
});
