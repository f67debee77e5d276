// Where a table keeps the operators that are not its first derivatives. Programs read and build tables, so this layout
// is public. An addition of square banded operators has its fields under `additions`, as in `table.additions.second`.
// Every other kind has its entries, and the orders that its file states, under its own key, as in `table.variable`.

import type { Rational } from "../exact/rational.js";
import type { Addition } from "../kinds/closure.js";
import type { Fields } from "../kinds/fields.js";
import {
  type AdditionKey,
  ALL_ADDITIONS,
  ALL_STANDALONES,
  type BandedKey,
  type DataOf,
  type StandaloneKey,
} from "../kinds/index.js";
import type { Orders } from "../operator/law.js";
import type { Entry } from "./entry.js";

/** The shape of a kind's data, with an entry in the place of each exact number. */
type WithEntries<Data> = Data extends Rational ? Entry : { readonly [Key in keyof Data]: WithEntries<Data[Key]> };

/** The entries of one kind, with what the file claims of them. */
interface StatedTable<Entries = object> {
  readonly entries: Entries;
  /** The orders that the file claims for them. */
  readonly stated: Partial<Orders>;
}

type StatedTables = {
  readonly [Key in Exclude<AdditionKey, BandedKey> | StandaloneKey]?: StatedTable<WithEntries<DataOf<Key>>>;
};

/** A table with a kind that stands alone, such as `staggered`, has no other operators. */
export interface OtherKinds extends StatedTables {
  /** The additions of square banded operators, by their keys. */
  readonly additions?: { readonly [Key in BandedKey]?: Fields<Entry> };
}

/** `OtherKinds` with looser types, for code that passes a kind's entries on without knowing their shape. */
type AnyKinds = { readonly [Key in AdditionKey | StandaloneKey]?: StatedTable } & {
  readonly additions?: { readonly [Key in AdditionKey]?: object };
};

/** An addition whose data are entries. */
export interface TableAddition extends Addition {
  readonly stated?: Partial<Orders>;
}

/** The entries of a kind that stands alone. */
export interface StandaloneTable extends StatedTable {
  readonly key: StandaloneKey;
}

/** The additions of a table, in the order of the registry. */
export function additionsOfTable(table: AnyKinds): TableAddition[] {
  const additions: TableAddition[] = [];
  for (const [key, kind] of ALL_ADDITIONS) {
    const data = kind.banded ? table.additions?.[key] : table[key]?.entries;
    if (data) additions.push({ key, kind, data, stated: table[key]?.stated });
  }
  return additions;
}

/** The table's standalone kind with its entries, if it has one. */
export function standaloneOfTable(table: AnyKinds): StandaloneTable | undefined {
  for (const [key] of ALL_STANDALONES) {
    const found = table[key];
    if (found) return { key, ...found };
  }
  return undefined;
}

/** The member of a table that holds these entries of a standalone kind, of which no order is stated. */
export const standaloneEntries = (key: StandaloneKey, entries: object): OtherKinds =>
  ({ [key]: { entries, stated: {} } }) as OtherKinds;

/** Copies the table with these additions, each in the place that the header describes. */
export function withAdditions<T extends OtherKinds>(table: T, additions: readonly TableAddition[]): T {
  let result = table;
  for (const { key, kind, data, stated = {} } of additions) {
    if (kind.banded) result = { ...result, additions: { ...result.additions, [key]: data } };
    else result = { ...result, [key]: { stated, entries: data } };
  }
  return result;
}

/** Copies the table without any addition. */
export function withoutAdditions<T extends OtherKinds>(table: T): T {
  const emptied = ALL_ADDITIONS.map(([key]) => [key, undefined]);
  return { ...table, additions: undefined, ...Object.fromEntries(emptied) };
}
