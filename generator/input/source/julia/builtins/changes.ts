// Julia's functions that change an array. By custom their names end in !.

import { entryCountOf } from "../../machine/arrays.js";
import { itemsOfList, loadCell, replaceItems, writeCell } from "../../machine/memory.js";
import { isNothing } from "../../machine/numbers.js";
import type { Machine } from "../../machine/state.js";
import { NotUnderstood, type SourceValue } from "../../machine/values.js";
import { juliaArithmetic } from "../algebra.js";
import { convertedToJuliaType, listedInJulia, setJuliaEntries, setJuliaEntry } from "../elements.js";
import { setIndexedInJulia } from "../indexing.js";
import { hasJuliaViews, type JuliaArray, juliaArrayIn, juliaEntriesOf, tabulatedInJulia } from "../storage.js";
import { type JuliaBuiltin, type JuliaBuiltins, type JuliaCall, juliaBuiltin, juliaNeeds } from "../values.js";
import { reversedInJulia } from "./arrays.js";

const CHANGES = { effect: "changes" } as const;

/** Gives an array the entries of another of the same size. */
function overwritten(machine: Machine, target: SourceValue, source: SourceValue): SourceValue {
  const [to, from] = [target, source].map((value) => juliaArrayIn(machine, value));
  if (entryCountOf(to.shape) !== entryCountOf(from.shape)) throw new NotUnderstood("these arrays differ in size");
  const entries = juliaEntriesOf(machine, from);
  setJuliaEntries(machine, to, (position) => entries[position]);
  return target;
}

function storesOf(machine: Machine, array: JuliaArray): Set<unknown> {
  return new Set(tabulatedInJulia(machine, array.shape, (position) => array.cellAt(position)?.store ?? []).flat());
}

/** Julia's result is not defined if these functions write to what they read. */
function checkApart(machine: Machine, target: SourceValue, sources: readonly SourceValue[]): void {
  const written = storesOf(machine, juliaArrayIn(machine, target));
  const read = sources
    .filter(({ is }) => is !== "number")
    .flatMap((source) => [...storesOf(machine, juliaArrayIn(machine, source))]);
  if (read.some((store) => written.has(store))) throw new NotUnderstood("the result shares memory with an argument");
}

/** Zeros in an array that the file leaves open are the entries that it never sets. */
export function clearedInJulia(machine: Machine, target: SourceValue, value: SourceValue): boolean {
  if (target.is !== "open" || target.members.lost || !isNothing(value)) return false;
  for (const store of target.members.stores.values()) writeCell(machine, store, 0, value);
  return true;
}

function fill({ machine, values: [target, value] }: JuliaCall): SourceValue {
  if (!clearedInJulia(machine, target, value)) setJuliaEntries(machine, juliaArrayIn(machine, target), () => value);
  return target;
}

function copyInto({ machine, values: [target, source] }: JuliaCall): SourceValue {
  const array = juliaArrayIn(machine, target);
  const entries = listedInJulia(machine, source);
  if (array.kind !== "dense") return overwritten(machine, target, source);
  if (entries.length > entryCountOf(array.shape)) throw new NotUnderstood("a subscript lies outside the array");
  for (const [position, entry] of entries.entries()) setJuliaEntry(machine, array, position, entry);
  return target;
}

/** A function that gives a vector other items. `change` gets the old ones, and the arguments in the element type. */
function resizing(
  least: number,
  most: number,
  change: (old: SourceValue[], added: SourceValue[]) => SourceValue[],
  areLists = false,
): JuliaBuiltin {
  function run({ machine, values: [vector, ...rest] }: JuliaCall): SourceValue {
    if (vector.is !== "list" || vector.flavour !== "vector") throw juliaNeeds("a vector", vector);
    if (hasJuliaViews(vector.store)) throw new NotUnderstood("a vector that has views changes its length");
    const { element } = juliaArrayIn(machine, vector);
    const added = areLists ? rest.flatMap((list) => listedInJulia(machine, list)) : rest;
    replaceItems(
      machine,
      vector,
      change(
        itemsOfList(machine, vector),
        added.map((item) => convertedToJuliaType(machine, item, element)),
      ),
    );
    return vector;
  }
  return juliaBuiltin(least, most, run, CHANGES);
}

const shortening = resizing(1, 1, (old) => old.slice(0, -1));

/** lmul!, rmul! and their like put a product or quotient in the place of one argument. */
function inPlace(operator: string, place: 0 | 1): JuliaBuiltin {
  function run({ machine, values }: JuliaCall): SourceValue {
    checkApart(machine, values[place], [values[1 - place]]);
    return overwritten(machine, values[place], juliaArithmetic(machine, operator, values[0], values[1]));
  }
  return juliaBuiltin(2, 2, run, CHANGES);
}

export const JULIA_CHANGING_BUILTINS: JuliaBuiltins = {
  "fill!": juliaBuiltin(2, 2, fill, CHANGES),
  "copyto!": juliaBuiltin(2, 2, copyInto, CHANGES),
  "copy!": juliaBuiltin(2, 2, ({ machine, values: [target, source] }) => overwritten(machine, target, source), CHANGES),
  "reverse!": juliaBuiltin(1, 1, (call) => overwritten(call.machine, call.values[0], reversedInJulia(call)), {
    ...CHANGES,
    keywords: ["dims"],
  }),
  "setindex!": juliaBuiltin(
    3,
    Infinity,
    ({ machine, values: [target, value, ...subscripts] }) => {
      setIndexedInJulia(machine, target, subscripts, value);
      return target;
    },
    CHANGES,
  ),
  "push!": resizing(2, Infinity, (old, added) => [...old, ...added]),
  "pushfirst!": resizing(2, Infinity, (old, added) => [...added, ...old]),
  "append!": resizing(2, 2, (old, added) => [...old, ...added], true),
  "pop!": juliaBuiltin(
    1,
    1,
    (call) => {
      const [vector] = call.values;
      if (vector.is !== "list") throw juliaNeeds("a vector", vector);
      const last = loadCell(call.machine, vector.store, vector.store.cells.length - 1);
      shortening.run(call);
      return last;
    },
    CHANGES,
  ),
  "lmul!": inPlace("*", 1),
  "rmul!": inPlace("*", 0),
  "ldiv!": inPlace("\\", 1),
  "rdiv!": inPlace("/", 0),
  "mul!": juliaBuiltin(
    3,
    3,
    ({ machine, values: [target, a, b] }) => {
      checkApart(machine, target, [a, b]);
      return overwritten(machine, target, juliaArithmetic(machine, "*", a, b));
    },
    CHANGES,
  ),
  "sizehint!": juliaBuiltin(2, 2, ({ values }) => values[0], CHANGES),
  "dropzeros!": juliaBuiltin(1, 1, ({ values }) => values[0], CHANGES),
};
