// The methods of std::vector and std::array. An iterator is a pointer.

import { quoted } from "../../../errors.js";
import { replaceItems } from "../machine/memory.js";
import { asNumber, isNothing } from "../machine/numbers.js";
import { exactNumber, truthValue } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import { type ListValue, NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { assignCPlace, cValueOf, putCValue } from "./access.js";
import { cElementFrom, cVectorFrom } from "./construct.js";
import { C_NOTHING, type CContext, type CPlace, type CResult } from "./context.js";
import { noteCMove } from "./heap.js";
import type { CArgument } from "./overloads.js";
import { C_OUTSIDE_ARRAY, cFirstElement, cHeldAt, cMovedPlace, cPointerTo } from "./places.js";
import { C_SIZE, type CType } from "./types.js";

export type CSequencePlace = CPlace & { readonly type: CType & { kind: "array" | "sequence" } };

export const isCSequencePlace = (result: CResult): result is CSequencePlace =>
  result.is === "place" && "element" in result.type;

export function cLengthOf(context: CContext, place: CSequencePlace): number | UnknownValue {
  if (place.type.length !== undefined) return place.type.length;
  const held = cHeldAt(context, place);
  if (held.is === "list") return held.store.lost ?? held.store.cells.length;
  return {
    ...unknownBecause(context.machine, `the size of ${quoted(place.name ?? "an array")} is not known`),
    isInput: held.is === "open",
  };
}

export function cIndexIn({ machine }: CContext, value: SourceValue): number | UnknownValue {
  const index = asNumber(machine, value);
  if (index.is === "unknown") return index;
  if (index.type.kind === "real") throw new NotUnderstood("a subscript must be an integer");
  // An unsigned offset that has wrapped around moves a pointer back.
  return index.held >= 2 ** 63 ? Number(BigInt.asIntN(64, index.value.n)) : index.held;
}

/** An element of an array or a sequence. Only its address may be taken if it lies just past the end. */
export function cElementAt(
  context: CContext,
  place: CSequencePlace,
  index: number | UnknownValue,
  mayBeEnd = false,
): CPlace {
  const { length, element } = place.type;
  const isOutside =
    typeof index === "number" && length !== undefined && (index < 0 || index >= length + Number(mayBeEnd));
  if (isOutside) throw new NotUnderstood(C_OUTSIDE_ARRAY);
  return cMovedPlace(cFirstElement(context, place, element), index);
}

/** The methods that arrays have too, as std::begin(a) and the like; undefined for any other. */
export function cRangeMethod(context: CContext, place: CSequencePlace, method: string): CResult | undefined {
  const length = cLengthOf(context, place);
  switch (method) {
    case "size":
      return typeof length === "number" ? exactNumber(length, C_SIZE) : length;
    case "empty":
      return typeof length === "number" ? truthValue(length === 0) : length;
    case "data":
    case "begin":
    case "cbegin":
      return cPointerTo(context, cElementAt(context, place, 0, true));
    case "end":
    case "cend":
      return cPointerTo(context, cElementAt(context, place, length, true));
    case "front":
      return cElementAt(context, place, 0);
    case "back":
      return cElementAt(context, place, typeof length === "number" ? length - 1 : length);
    default:
      return undefined;
  }
}

function setItems(context: CContext, list: ListValue, items: readonly SourceValue[]): CResult {
  replaceItems(context.machine, list, items);
  noteCMove(context, list.store);
  return C_NOTHING;
}

const isAllZero = (value: SourceValue): boolean =>
  value.is === "list" ? !value.store.lost && value.store.cells.every(isAllZero) : isNothing(value);

/** Whether a call only sizes a vector from elsewhere that has no entries yet, and pads it with zeros. */
export function onlySizesCVector(
  context: CContext,
  place: CPlace,
  method: string,
  given: readonly CArgument[],
): boolean {
  const isVector = place.type.kind === "sequence" || (place.type.kind === "foreign" && place.type.name === undefined);
  const held = isVector && ["resize", "reserve", "assign"].includes(method) ? cHeldAt(context, place) : undefined;
  const isPlain = given.every(({ list, type }) => !list && type?.kind !== "pointer" && type?.kind !== "array");
  if (held?.is !== "open" || held.members.stores.size > 0 || !isPlain) return false;
  return given.length === 1 || (given.length === 2 && isAllZero(cValueOf(context, given[1].result)));
}

/** Undefined if the method is not read. */
export function callCSequenceMethod(
  context: CContext,
  place: CSequencePlace,
  method: string,
  given: readonly CArgument[],
): CResult | undefined {
  const { type, name = "a vector" } = place;
  if (type.kind !== "sequence") return undefined;
  const [first] = given;
  const held = cHeldAt(context, place);
  if (!first)
    return method === "clear" && held.is === "list"
      ? setItems(context, held, [])
      : cRangeMethod(context, place, method);
  if (method === "at") {
    const entry = cElementAt(context, place, cIndexIn(context, cValueOf(context, first.result)));
    // It throws for an entry that is not there, even if that is never used.
    if (context.machine.tries > 0) cHeldAt(context, entry);
    return entry;
  }
  if (method === "fill" && type.length !== undefined) {
    const value = cElementFrom(context, type.element, first, name);
    for (let k = 0; k < type.length; k++) assignCPlace(context, cElementAt(context, place, k), value);
    return C_NOTHING;
  }
  if (type.length !== undefined) return undefined;
  const isEmpty = held.is === "list" && held.store.cells.length === 0 && !held.store.lost;
  if (method === "assign" || (method === "resize" && isEmpty)) {
    putCValue(context, place, cVectorFrom(context, type, given, name));
    return C_NOTHING;
  }
  if (held.is !== "list") return undefined;
  const { cells } = held.store;
  if (method === "reserve") return setItems(context, held, cells);
  if (method === "push_back" || (method === "emplace_back" && given.length === 1 && type.element.kind === "number"))
    return setItems(context, held, [...cells, cElementFrom(context, type.element, first, name)]);
  const fresh = method === "resize" ? cVectorFrom(context, type, given, name) : undefined;
  return fresh?.is === "list"
    ? setItems(
        context,
        held,
        fresh.store.cells.map((cell, k) => cells[k] ?? cell),
      )
    : undefined;
}
