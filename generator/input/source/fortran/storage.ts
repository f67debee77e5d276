// Makes the memory of a declared variable of Fortran: a number, an array with its bounds, or a record with its components.

import { arrayOfCells, checkArraySize, entryCountOf } from "../machine/arrays.js";
import { addMember, newMembers, unknownOfFailure } from "../machine/memory.js";
import { newOpen, settled, settledAsSize } from "../machine/open.js";
import { spendWork } from "../machine/state.js";
import {
  type ArrayValue,
  type CellStore,
  NotUnderstood,
  type RecordValue,
  type SourceValue,
  UNSET,
} from "../machine/values.js";
import { assignFortranPlace } from "./assignment.js";
import {
  type FortranContext,
  type FortranDefinition,
  findFortranName,
  fortranImplicitType,
  isFortranDefinition,
} from "./frames.js";
import { fortranTypeOf } from "./kinds.js";
import { FORTRAN_NOTHING } from "./places.js";
import type { FortranEntity, FortranExpression, FortranRange, FortranUnit } from "./syntax.js";
import { type FortranSlot, type FortranType, fortranNumberTypeOf } from "./types.js";

/** An array of three dimensions with more entries is likely a field on a grid. Only the entries that are set are kept. */
const LARGEST_BLOCK = 20_000;

export interface FortranBounds {
  readonly lower: readonly (number | undefined)[];
  readonly sizes: readonly (number | undefined)[];
}

export interface FortranLayout extends FortranBounds {
  readonly slot: FortranSlot;
}

function boundOf(
  context: FortranContext,
  expression: FortranExpression | undefined,
  isUpper: boolean,
): number | undefined {
  const { machine, program } = context;
  if (!expression || expression.is === "star") return undefined;
  const value = program.evaluate({ ...context, wantsInteger: true }, expression);
  const isSize =
    isUpper && value.is === "open" && !program.file.switches.has(value.name.replace(/.*%/, "").toLowerCase());
  const bound = isSize ? settledAsSize(machine, value) : settled(machine, value);
  if (bound.is !== "number" && bound.is !== "open" && bound.is !== "unknown")
    throw new NotUnderstood("a bound is no number");
  return bound.is === "number" ? bound.held : undefined;
}

export function fortranBoundsOf(context: FortranContext, axes: readonly FortranRange[]): FortranBounds {
  const lower = axes.map(({ from }) => (from ? boundOf(context, from, false) : 1));
  const sizes = axes.map(({ to }, axis) => {
    const first = lower[axis];
    const last = first === undefined ? undefined : boundOf(context, to, first === 0 || first === 1);
    return first === undefined || last === undefined ? undefined : Math.max(0, last - first + 1);
  });
  return { lower, sizes };
}

export function fortranLayoutOf(
  context: FortranContext,
  { variable, type: syntax, axes = [], attributes, unread }: FortranEntity,
): FortranLayout {
  if (unread) throw new NotUnderstood(unread);
  if (attributes.has("volatile")) throw new NotUnderstood("a volatile variable may change at any time");
  if (attributes.has("undeclared")) return { lower: [], sizes: [], slot: {} };
  const type = syntax ? fortranTypeOf(context, syntax) : fortranImplicitType(context, variable.name);
  const isAllocatable = attributes.has("allocatable");
  const isPointer = attributes.has("pointer");
  const bounds =
    isAllocatable || isPointer
      ? { lower: axes.map(() => undefined), sizes: axes.map(() => undefined) }
      : fortranBoundsOf(context, axes);
  // Only a paste, or a routine that includes another file, can leave out that a name is an array.
  const lower = syntax || axes.length > 0 || type ? bounds.lower : undefined;
  return { ...bounds, slot: { type, lower, isAllocatable, isPointer } };
}

/** Who may have given it a value before the code at hand: nobody, or the caller of the routine that is read. */
export type FortranOrigin = "new" | "input";

export const fortranFlavourOf = ({ title, line }: FortranUnit): string => `${title.name} of line ${line}`;

export function fortranParentOf({ unit, scope }: FortranDefinition): FortranDefinition | undefined {
  const parent = unit.parent === undefined ? undefined : findFortranName(scope, unit.parent)?.cells[0];
  return isFortranDefinition(parent) ? parent : undefined;
}

/** An array or a record keeps its memory, so the variable that holds it never changes. */
export function fixFortranStore(store: CellStore, { isAllocatable, isPointer }: FortranSlot): void {
  store.isConstant = !isAllocatable && !isPointer && ["array", "record"].includes(store.cells[0].is);
}

function addComponents(
  outer: FortranContext,
  definition: FortranDefinition,
  record: RecordValue,
  slots: Map<string, FortranSlot>,
  name: string,
  origin: FortranOrigin,
): void {
  const context = { ...outer, scope: definition.scope };
  const { machine, program } = context;
  const parent = fortranParentOf(definition);
  if (parent) addComponents(outer, parent, record, slots, name, origin);
  for (const [key, entity] of definition.unit.entities) {
    spendWork(machine, 1);
    const store = addMember(record.members, key);
    store.spelling = entity.variable.spelling;
    try {
      const layout = fortranLayoutOf(context, entity);
      const { slot } = layout;
      slots.set(key, slot);
      store.cells[0] = newFortranValue(context, layout, `${name}%${key}`, origin);
      fixFortranStore(store, slot);
      if (entity.initial && origin === "new" && !slot.isPointer)
        assignFortranPlace(
          context,
          { is: "cell", store, index: 0, slot, name: key, path: [] },
          program.evaluate(context, entity.initial),
        );
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      slots.set(key, { isOpaque: true, lower: entity.axes?.map(() => undefined) });
      store.cells[0] = unknownOfFailure(machine, new NotUnderstood(error.reason, entity.span));
      store.isConstant = false;
    }
  }
}

export function newFortranScalar(
  context: FortranContext,
  type: FortranType | undefined,
  name: string,
  origin: FortranOrigin,
): SourceValue {
  const { machine, program } = context;
  if (type?.is !== "derived")
    return type && origin === "new" ? UNSET : newOpen(machine, name, machine.statement, fortranNumberTypeOf(type));
  const flavour = fortranFlavourOf(type.unit);
  const definition = program.types.get(flavour);
  if (!definition) throw new NotUnderstood("this type is not read");
  const record: RecordValue = { is: "record", flavour, members: newMembers(machine) };
  const slots = program.components.get(type.unit) ?? new Map<string, FortranSlot>();
  program.components.set(type.unit, slots);
  addComponents(context, definition, record, slots, name, origin);
  return record;
}

/** An array whose entries are not set. It is open if its bounds are not known. */
export function newFortranArray(
  context: FortranContext,
  { lower, sizes, slot }: FortranLayout,
  name: string,
  origin: FortranOrigin,
): SourceValue {
  const { machine } = context;
  const type = fortranNumberTypeOf(slot.type);
  const shape = sizes.filter((size) => size !== undefined);
  const count = entryCountOf(shape);
  const isField = count > LARGEST_BLOCK && shape.length > 2;
  if (shape.length < sizes.length || isField) return newOpen(machine, name, machine.statement, type);
  checkArraySize(machine, shape);
  const isRecord = slot.type?.is === "derived";
  const cells = Array.from({ length: count }, (_, k) =>
    isRecord ? newFortranScalar(context, slot.type, `${name}[${k + 1}]`, origin) : UNSET,
  );
  const array: ArrayValue = arrayOfCells(machine, { flavour: "array", order: "columns", shape, type }, cells);
  return { ...array, lower: lower.map((bound) => bound ?? 1) };
}

export function newFortranValue(
  context: FortranContext,
  layout: FortranLayout,
  name: string,
  origin: FortranOrigin,
): SourceValue {
  const { machine } = context;
  const { slot, sizes } = layout;
  if (slot.isAllocatable || slot.isPointer)
    return origin === "new"
      ? FORTRAN_NOTHING
      : newOpen(machine, name, machine.statement, fortranNumberTypeOf(slot.type));
  return sizes.length === 0
    ? newFortranScalar(context, slot.type, name, origin)
    : newFortranArray(context, layout, name, origin);
}
