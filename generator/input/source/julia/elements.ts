// The types of Julia's values, and what happens to a value that is put into an array: the entries of a literal are
// promoted to one type, and a value that is stored is converted to the element type.

import { entryCountOf } from "../machine/arrays.js";
import { checkCellCount, itemsOfList, writeCell } from "../machine/memory.js";
import { isNothing } from "../machine/numbers.js";
import { settled } from "../machine/open.js";
import { assume, type Machine, spendWork } from "../machine/state.js";
import { DOUBLE, type Members, NotUnderstood, type SourceValue } from "../machine/values.js";
import { isJuliaRange, juliaRangeEntry } from "./ranges.js";
import { convertedInJulia, juliaFloatType, promotedInJulia } from "./scalars.js";
import {
  isJuliaArray,
  type JuliaArray,
  type JuliaArrayForm,
  juliaArrayIn,
  juliaEntriesOf,
  juliaEntryAt,
  newJuliaArray,
} from "./storage.js";
import {
  isJuliaSubtype,
  isJuliaType,
  isSameJuliaType,
  JULIA_ANY,
  JULIA_BIG_INT,
  JULIA_INT,
  JULIA_RATIONALS,
  JULIA_ROW,
  JULIA_SOME_ARRAY,
  type JuliaType,
  juliaTypeNamed,
  juliaTypeOfNumber,
} from "./types.js";
import { isJuliaSequence, juliaNeeds } from "./values.js";

/** The type of each struct and dictionary. */
export const juliaRecordTypes = new WeakMap<Members, JuliaType>();

const SPECIAL_TYPES: Readonly<Record<string, string>> = {
  builtin: "Function",
  function: "Function",
  scaling: "UniformScaling",
};
const ARRAY_TYPES: Readonly<Record<string, string>> = { dense: "Array", static: "SArray", diagonal: "Diagonal" };

export function juliaTypeOf(machine: Machine, value: SourceValue): JuliaType | undefined {
  if (value.is === "list" && value.store.lost) return undefined;
  if (isJuliaArray(value)) {
    const { kind, shape, element } = juliaArrayIn(machine, value);
    return juliaTypeNamed(
      ARRAY_TYPES[kind] ?? JULIA_SOME_ARRAY,
      [element, shape.length],
      kind === "static" ? { sizes: shape } : {},
    );
  }
  if (isJuliaType(value)) return juliaTypeNamed("Type", [value]);
  switch (value.is) {
    case "number":
      return juliaTypeOfNumber(value.type);
    case "text":
      return juliaTypeNamed("String");
    case "list":
      return juliaTypeNamed(value.flavour === "pair" ? "Pair" : "Tuple", [undefined]);
    case "array":
      return juliaTypeNamed(JULIA_ROW);
    case "record":
      return juliaRecordTypes.get(value.members);
    case "special":
      if (value.constant === "nothing") return juliaTypeNamed("Nothing");
      if (value.constant?.startsWith(":")) return juliaTypeNamed("Symbol");
      return value.flavour in SPECIAL_TYPES ? juliaTypeNamed(SPECIAL_TYPES[value.flavour], [undefined]) : undefined;
    default:
      return undefined;
  }
}

export function assumedJuliaType(machine: Machine, name: string): JuliaType {
  assume(machine, `${name} is left open, and is taken for Float64`);
  return { ...juliaTypeOfNumber(DOUBLE), isAssumed: true };
}

/** Whether an open name is spelt like the type of the reals. */
export const namesJuliaType = (value: SourceValue): boolean =>
  value.is === "open" && value.members.stores.size === 0 && /^(T[fF\d]?|FT|RT|Real\w*|\w*[tT]ype)$/.test(value.name);

/** A value that stands where a type must. */
export function juliaTypeIn(machine: Machine, value: SourceValue): JuliaType {
  if (value.is === "open") return assumedJuliaType(machine, `the type ${value.name}`);
  if (!isJuliaType(value)) throw juliaNeeds("a type", value);
  return value;
}

/** What `convert` gives. A value of that type already is the same value, and no copy. */
export function convertedToJuliaType(machine: Machine, given: SourceValue, type: JuliaType | undefined): SourceValue {
  if (type?.number) return convertedInJulia(machine, given, type.number);
  if (type?.name === "Any" || given.is === "unknown") return given;
  if (!type) throw new NotUnderstood("the type that this is converted to is not known");
  const value = settled(machine, given);
  const fits = isJuliaSubtype(juliaTypeOf(machine, value), type);
  if (fits) return value;
  if (value.is === "number" && type.parameters.length === 0) {
    const integer = value.type.kind === "integer" ? value.type : JULIA_INT;
    if (type.name === "AbstractFloat") return convertedInJulia(machine, value, juliaFloatType(value.type));
    if (type.name === "Integer") return convertedInJulia(machine, value, JULIA_INT);
    if (type.name === "Rational")
      return convertedInJulia(machine, value, JULIA_RATIONALS.get(integer) ?? JULIA_BIG_INT);
  }
  if (type.name !== "Array" || !isJuliaArray(value)) throw juliaNeeds(`a value of the type ${type.name}`, value);
  const array = juliaArrayIn(machine, value);
  const element = isJuliaType(type.parameters[0]) ? type.parameters[0] : array.element;
  if (array.kind === "dense" && element?.number && element.number === array.element?.number) return value;
  // A slice of a view is a dense array, which would not be copied.
  const isCopied =
    fits === false || isJuliaRange(value) || value.is === "special" || element?.number !== array.element?.number;
  if (!isCopied) throw new NotUnderstood("it is not known whether this conversion makes a copy");
  return juliaArrayOfType(machine, { kind: "dense", shape: array.shape, element }, juliaEntriesOf(machine, array));
}

/** A new array, whose entries are converted. */
export function juliaArrayOfType(machine: Machine, form: JuliaArrayForm, entries: readonly SourceValue[]): SourceValue {
  const { element } = form;
  return newJuliaArray(
    machine,
    form,
    element ? entries.map((entry) => convertedToJuliaType(machine, entry, element)) : [...entries],
  );
}

/** The one type of these, if they have one. */
export function commonJuliaType(types: readonly (JuliaType | undefined)[]): JuliaType | undefined {
  return types.every((type) => isSameJuliaType(type, types[0]) || (type?.number && type.number === types[0]?.number))
    ? types[0]
    : undefined;
}

/** What `promote_type` gives. It throws where that may convert values in a way that is not followed. */
export function promotedJuliaType(types: readonly (JuliaType | undefined)[]): JuliaType | undefined {
  const numbers = types.flatMap((type) => type?.number ?? []);
  if (types.length === 0 || types.some((type) => type?.name === "Any")) return JULIA_ANY;
  if (numbers.length === types.length) {
    const promoted = juliaTypeOfNumber(numbers.reduce(promotedInJulia, numbers[0]));
    return types.some((type) => type?.isAssumed) ? { ...promoted, isAssumed: true } : promoted;
  }
  const common = commonJuliaType(types);
  if (common) return common;
  if (types.every((type) => type?.name === "Array" && type.parameters[1] === types[0]?.parameters[1])) {
    const inner = types.map((type) => (isJuliaType(type?.parameters[0]) ? type.parameters[0] : undefined));
    if (inner.every((type) => type?.number))
      return juliaTypeNamed("Array", [promotedJuliaType(inner), types[0]?.parameters[1]]);
  }
  const elements = types.map((type) => (isJuliaType(type?.parameters[0]) ? type.parameters[0] : undefined));
  const areAlike =
    types.every((type) => type?.name === "SArray" || type?.name === JULIA_SOME_ARRAY) &&
    commonJuliaType(elements)?.number;
  if (areAlike || types.every((type) => type && ["Tuple", "Function", "String", JULIA_ROW].includes(type.name)))
    return undefined;
  throw new NotUnderstood("the common type of these entries is not known");
}

/** Entries whose types decide that of their array must all be known. */
export function knownJuliaEntries(machine: Machine, entries: readonly SourceValue[]): SourceValue[] {
  const known = entries.map((entry) => settled(machine, entry));
  const unknown = known.find(({ is }) => is === "unknown" || is === "open");
  if (unknown) throw juliaNeeds("a value", unknown);
  return known;
}

/** The array of a literal like [1, 2.5]. */
export function promotedJuliaArray(
  machine: Machine,
  form: JuliaArrayForm,
  entries: readonly SourceValue[],
): SourceValue {
  if (form.element) return juliaArrayOfType(machine, form, entries);
  const known = knownJuliaEntries(machine, entries);
  const types = known.map((entry) => juliaTypeOf(machine, entry));
  return juliaArrayOfType(machine, { ...form, element: promotedJuliaType(types) }, known);
}

/** The array of a comprehension, of `map` or of a broadcast, which converts nothing. */
export function collectedJuliaArray(
  machine: Machine,
  form: JuliaArrayForm,
  entries: readonly SourceValue[],
): SourceValue {
  const known = knownJuliaEntries(machine, entries);
  const types = known.map((entry) => juliaTypeOf(machine, entry));
  return newJuliaArray(machine, { ...form, element: commonJuliaType(types) }, known);
}

export function setJuliaEntry(machine: Machine, array: JuliaArray, position: number, value: SourceValue): void {
  const entry = convertedToJuliaType(machine, value, array.element);
  const cell = array.cellAt(position);
  if (cell) writeCell(machine, cell.store, cell.index, entry);
  else if (!isNothing(entry)) throw new NotUnderstood("this entry of a structured matrix can only be zero");
}

/** Sets all entries, by columns. */
export function setJuliaEntries(machine: Machine, array: JuliaArray, entry: (position: number) => SourceValue): void {
  if (array.kind === "symmetric") throw new NotUnderstood("a symmetric matrix is changed as a whole");
  const count = entryCountOf(array.shape);
  for (let position = 0; position < count; position++) setJuliaEntry(machine, array, position, entry(position));
}

/** The items that a loop over a value gets. An array is read as the loop goes, so the loop sees its own changes. */
export function* juliaItemsOf(machine: Machine, value: SourceValue): Generator<SourceValue> {
  if (isJuliaRange(value)) {
    for (let k = 0; k < value.count; k++) {
      spendWork(machine, 1);
      yield juliaRangeEntry(value, k);
    }
  } else if (isJuliaSequence(value)) yield* value.items();
  else if (isJuliaArray(value)) {
    for (let k = 0; k < entryCountOf(juliaArrayIn(machine, value).shape); k++) {
      spendWork(machine, 1);
      yield juliaEntryAt(machine, juliaArrayIn(machine, value), k);
    }
  } else if (value.is === "list") yield* itemsOfList(machine, value);
  else if (value.is === "record" && value.flavour === "named")
    yield* [...value.members.stores.values()].map(({ cells }) => cells[0]);
  else if (value.is === "number") yield value;
  else throw juliaNeeds("something to loop over", value);
}

export function listedInJulia(machine: Machine, value: SourceValue): SourceValue[] {
  if (isJuliaArray(value)) return juliaEntriesOf(machine, juliaArrayIn(machine, value));
  const items: SourceValue[] = [];
  for (const item of juliaItemsOf(machine, settled(machine, value))) {
    items.push(item);
    checkCellCount(machine, items.length);
  }
  return items;
}

/** The shape that `collect` gives so many items of a value. */
export function juliaShapeOfItems(machine: Machine, value: SourceValue, count: number): readonly number[] {
  if (isJuliaArray(value)) return juliaArrayIn(machine, value).shape;
  if (value.is === "number") throw new NotUnderstood("an array without dimensions is not read");
  return (isJuliaSequence(value) && value.shape) || [count];
}
