// Broadcasting, as in A .* v and A .= B. Julia evaluates all operands first, and then makes one pass over their entries.

import { broadcastShape, shapeText, withLineOf } from "../machine/arrays.js";
import { itemsOfList, letEscape } from "../machine/memory.js";
import { exactNumber, settled, unknownOfOpen } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { collectedJuliaArray, setJuliaEntries } from "./elements.js";
import { isJuliaRange, juliaRangeEntry, juliaRangeOf } from "./ranges.js";
import {
  isJuliaArray,
  type JuliaArray,
  juliaArrayIn,
  juliaEntriesOf,
  juliaKindFrom,
  newJuliaArray,
  tabulatedInJulia,
} from "./storage.js";
import { isJuliaType, JULIA_INT, juliaTypeOfNumber } from "./types.js";
import { isJuliaBuiltin, isJuliaSequence, type JuliaCall, juliaNeeds, juliaTuple } from "./values.js";

interface Operand {
  readonly shape: readonly number[];
  readonly entries: readonly SourceValue[];
}

function operandOf(machine: Machine, value: SourceValue): Operand {
  if (isJuliaArray(value)) {
    const array = juliaArrayIn(machine, value);
    return { shape: array.shape, entries: juliaEntriesOf(machine, array) };
  }
  if (value.is === "list" && value.flavour === "tuple")
    return { shape: [value.store.cells.length], entries: itemsOfList(machine, value) };
  if (value.is === "list" && value.flavour === "reference") return { shape: [], entries: itemsOfList(machine, value) };
  const isScalar = value.is === "number" || value.is === "text" || (value.is === "special" && !isJuliaSequence(value));
  if (!isScalar) throw juliaNeeds("a number or an array", value);
  return { shape: [], entries: [value] };
}

/** The entry of an operand that stands at a position of the whole result. */
function entryAt({ shape, entries }: Operand, whole: readonly number[], position: number): SourceValue {
  let rest = position;
  let own = 0;
  let stride = 1;
  for (const [axis, size] of shape.entries()) {
    if (size > 1) own += (rest % whole[axis]) * stride;
    rest = Math.floor(rest / (whole[axis] ?? 1));
    stride *= size;
  }
  return entries[own];
}

/** A range that is shifted by an integer is a range again, and so can serve in a view. */
function shiftedRange({ values, apply }: JuliaCall, callee: SourceValue): SourceValue | undefined {
  const range = values.find(isJuliaRange);
  const isShift = isJuliaBuiltin(callee) && ["+", "-"].includes(callee.name) && range?.type.kind === "integer";
  if (!isShift || !values.every((value) => value === range || (value.is === "number" && value.type === range.type)))
    return undefined;
  const [first, second] = [0, 1].map((k) =>
    apply(
      callee,
      values.map((value) => (value === range ? juliaRangeEntry(range, k) : value)),
    ),
  );
  if (
    first.is !== "number" ||
    second.is !== "number" ||
    first.value.equals(second.value) ||
    range.type.bits !== JULIA_INT.bits
  )
    return undefined;
  return juliaRangeOf(first.value, second.value.sub(first.value), range.count, range.type);
}

/** Applies a function entry by entry. */
export function broadcastInJulia(call: JuliaCall, callee: SourceValue): SourceValue {
  const { machine, apply } = call;
  const values = call.values.map((value) => settled(machine, value));
  const range = shiftedRange({ ...call, values }, callee);
  if (range) return range;
  const operands = values.map((value) => operandOf(machine, value));
  const shape = broadcastShape(
    operands.map((operand) => operand.shape),
    "first",
  );
  const counts = operands.map(({ entries }) => entries.length);
  const largest = counts.indexOf(Math.max(...counts));
  const results = tabulatedInJulia(machine, shape, (position) => {
    const entries = operands.map((operand) => entryAt(operand, shape, position));
    const result = apply(callee, entries);
    return entries.length > 1 ? withLineOf(entries[largest], result) : result;
  });
  const arrays = values.filter(isJuliaArray).map((value) => juliaArrayIn(machine, value));
  if (arrays.length === 0) return shape.length === 0 ? results[0] : juliaTuple(machine, results);
  const form = { kind: juliaKindFrom(arrays), shape };
  const isPlain = results.length > 0 && results.every(({ is }) => is !== "unknown");
  if (isPlain || !(isJuliaBuiltin(callee) || isJuliaType(callee))) return collectedJuliaArray(machine, form, results);
  // The type of a built-in's result follows from those of its arguments, so it is known even where a value is not.
  const samples = values.map((value) => {
    const type = isJuliaArray(value) ? juliaArrayIn(machine, value).element?.number : undefined;
    return type ? exactNumber(1, type) : value;
  });
  const sample = samples.every(({ is }) => is === "number") ? apply(callee, samples) : undefined;
  const isTyped =
    sample?.is === "number" && results.every((result) => result.is !== "number" || result.type === sample.type);
  return isTyped
    ? newJuliaArray(machine, { ...form, element: juliaTypeOfNumber(sample.type) }, results)
    : collectedJuliaArray(machine, form, results);
}

/** `target .= source`. The source is read first, so the two may overlap. */
export function broadcastIntoJulia(machine: Machine, target: JuliaArray, value: SourceValue): void {
  const source = settled(machine, value);
  if (source.is === "unknown" || source.is === "open") {
    letEscape(machine, [source]);
    setJuliaEntries(machine, target, () => (source.is === "open" ? unknownOfOpen(source) : source));
    return;
  }
  const operand = operandOf(machine, source);
  if (operand.shape.some((size, axis) => size !== 1 && size !== target.shape[axis]))
    throw new NotUnderstood(`${shapeText(operand.shape)} values are put in ${shapeText(target.shape)} places`);
  setJuliaEntries(machine, target, (position) => entryAt(operand, target.shape, position));
}
