// A flat array that is filled through a macro like acof(i,j,k) is found under that name, in that shape and numbering. The
// flat addresses still decide what each entry holds, so a macro with a wrong stride shows in the numbers.

import { LIMITS } from "../../../limits.js";
import { denseStrides, entryCountOf, forEachIndex } from "../machine/arrays.js";
import { memoryReachedFrom } from "../machine/memory.js";
import { isNothing } from "../machine/numbers.js";
import { indicesOfKey } from "../machine/open.js";
import type { Life } from "../machine/state.js";
import { type CellStore, type SourceValue, UNSET } from "../machine/values.js";
import type { MacroDefinition } from "../preprocessor/macros.js";
import { macroTokensOf, withoutSpacing } from "../preprocessor/tokens.js";
import { type CContext, type CMacroUse, type CPlace, isCPointer } from "./context.js";

/** A macro whose body is one subscript also passes its name and its arguments to the parser, inside the brackets. */
export function withCSubscriptsKept(macro: MacroDefinition): MacroDefinition {
  const { name, parameters = [], body, isVariadic } = macro;
  const spelling = withoutSpacing(body)
    .map(({ text }) => text)
    .join(" ");
  if (parameters.length === 0 || isVariadic || !/^(\( )*\w+ ((\.|->) \w+ )*\[[^[\]#]*\]( \))*$/.test(spelling))
    return macro;
  const closing = body.findLastIndex(({ text }) => text === "]");
  const opening = body.findIndex(({ text }) => text === "[");
  const indices = parameters.filter((parameter) => body.slice(opening).some(({ text }) => text === parameter));
  if (indices.length < parameters.length) return macro;
  return { ...macro, body: body.toSpliced(closing, 0, ...macroTokensOf(` @ "${name}" (${indices.join(",")})`, false)) };
}

export function noteCMacroWrite(
  { run }: CContext,
  { region, offset }: CPlace,
  name: string,
  indices: readonly number[],
): void {
  if (!region || typeof offset !== "number" || region.inner?.length) return;
  const use = run.macroUses.get(region.memory) ?? { region, names: new Set(), writes: new Map() };
  run.macroUses.set(region.memory, use);
  use.names.add(name);
  use.writes.set(indices.join(), { indices, offset });
}

/** The address of any indices, if those that were written are evenly spaced along each axis. */
function addressing({ writes }: CMacroUse): ((indices: readonly number[]) => number) | undefined {
  const all = [...writes.values()];
  const [origin] = all;
  const strides = origin.indices.map((first, axis) => {
    if (all.every(({ indices }) => indices[axis] === first)) return 0;
    const steps = all.map(
      ({ indices, offset }) =>
        (writes.get(indices.with(axis, indices[axis] + 1).join())?.offset ?? Number.NaN) - offset,
    );
    return steps.find((step) => !Number.isNaN(step)) ?? Number.NaN;
  });
  const addressOf = (indices: readonly number[]): number =>
    indices.reduce((sum, index, axis) => sum + (index - origin.indices[axis]) * strides[axis], origin.offset);
  return all.every(({ indices, offset }) => indices.length === strides.length && addressOf(indices) === offset)
    ? addressOf
    : undefined;
}

/** The cells of an array that hold anything, by their addresses. */
function cellsOf({ region: { memory } }: CMacroUse): Map<number, SourceValue> {
  if (memory.is === "store") return new Map(memory.cells.entries());
  const entries = [...memory.members.stores].filter(([, store]) => store.writers);
  return new Map(entries.map(([key, { cells }]) => [indicesOfKey(key)?.[0] ?? Number.NaN, cells[0]]));
}

function viewOf(use: CMacroUse): Life | undefined {
  const { memory } = use.region;
  const addressOf = addressing(use);
  if (!addressOf || use.names.size > 1) return undefined;
  const all = [...use.writes.values()].map(({ indices }) => indices);
  const lower = all[0].map((_, axis) => all.reduce((least, indices) => Math.min(least, indices[axis]), 1));
  const shape = lower.map(
    (least, axis) => all.reduce((most, indices) => Math.max(most, indices[axis]), least) - least + 1,
  );
  if (entryCountOf(shape) > LIMITS.sourceCells) return undefined;
  const held = cellsOf(use);
  const missing = (memory.is === "open" && memory.members.lost) || UNSET;
  const others = new Map(held);
  const cells: SourceValue[] = [];
  forEachIndex(shape, "rows", (index) => {
    const address = addressOf(index.map((i, axis) => i + lower[axis]));
    cells.push(held.get(address) ?? missing);
    others.delete(address);
  });
  if ([...others.values()].some((cell) => cell !== UNSET && !isNothing(cell))) return undefined;
  const stores = memory.is === "store" ? [memory] : [...memory.members.stores.values()];
  const writers = stores.flatMap((store) => [...(store.writers ?? [])]);
  const store: CellStore = { is: "store", born: 0, cells };
  const value: SourceValue = {
    is: "array",
    flavour: "array",
    store,
    offset: 0,
    shape,
    strides: denseStrides(shape, "rows"),
    lower,
  };
  return { name: [...use.names][0], value, writers, notes: [] };
}

function memoryOf(value: SourceValue): object | undefined {
  const whole = isCPointer(value) ? value.place.region?.memory : value;
  if (whole?.is === "open") return whole.members;
  return whole?.is === "array" || whole?.is === "list" ? whole.store : whole;
}

/** Puts the views in the place of their flat arrays, when a run has ended. */
export function showCMacroViews({ machine, run }: CContext): void {
  if (run.macroUses.size === 0) return;
  const alive = new Set<object>(
    memoryReachedFrom(machine, [run.global.members, ...machine.lives.map(({ value }) => value)]),
  );
  for (const [memory, use] of run.macroUses) {
    const flat = memory.is === "open" ? memory.members : memory;
    const view = alive.has(flat) ? viewOf(use) : undefined;
    if (!view) continue;
    const others = machine.lives
      .splice(0)
      .filter(({ value, before }) => before !== undefined || memoryOf(value) !== flat);
    machine.lives.push(...others, view);
  }
}
