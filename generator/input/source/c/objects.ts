// Makes the values that new objects hold: blank ones, zeros and copies. An array is one flat store, a struct is a record,
// and a sequence is a list.

import { LIMITS } from "../../../limits.js";
import { denseStrides } from "../machine/arrays.js";
import { addMember, checkCellCount, newList, newRecord, newStore, unknownFrom } from "../machine/memory.js";
import { exactNumber, newOpen } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { type CellStore, NotUnderstood, type SourceValue, UNSET } from "../machine/values.js";
import { C_NULL, type CObject } from "./context.js";
import { type CType, cCellCount, cLeafOf, cNumberTypeIn, cShapeOf } from "./types.js";

/** Whether a cell holds a whole object that is only ever changed part by part. Such a cell is never spoilt itself. */
export const isCAggregate = ({ is }: SourceValue): boolean => is === "array" || is === "list" || is === "record";

/** An array from its leaves. */
export function cArrayOf(machine: Machine, type: CType, leaves: SourceValue[]): SourceValue {
  const shape = cShapeOf(type) ?? [leaves.length];
  const store = newStore(machine, leaves);
  return { is: "array", flavour: "array", store, offset: 0, shape, strides: denseStrides(shape, "rows") };
}

export function cSequenceOf(machine: Machine, type: CType, items: SourceValue[]): CObject {
  return { ...newList(machine, "sequence", items), cType: type };
}

export function cRecordOf(machine: Machine, type: CType, fields: Iterable<[string, SourceValue]>): CObject {
  const record = newRecord(machine, "struct");
  for (const [name, value] of fields) addMember(record.members, name, value).isConstant = isCAggregate(value);
  return { ...record, cType: type };
}

export function cRepeated(machine: Machine, count: number, make: () => SourceValue): SourceValue[] {
  checkCellCount(machine, count);
  return Array.from({ length: count }, make);
}

/** An array that is too large to hold, or whose size is not known, only keeps the entries that are put into it. */
export function cHeldType(machine: Machine, type: CType): CType {
  if (type.kind !== "array" || cCellCount(type) <= LIMITS.sourceCells) return type;
  machine.hasHugeArray = true;
  return { ...type, length: undefined };
}

/** An object without an initialiser. `made` gives those parts that have constructors or default values. */
export function blankCValue(
  machine: Machine,
  type: CType,
  isZero: boolean,
  name: string,
  made: (type: CType) => SourceValue | undefined,
): SourceValue {
  const part = (inner: CType): SourceValue => blankCValue(machine, inner, isZero, name, made);
  const open = (leaf: CType): SourceValue => newOpen(machine, name, machine.statement, cNumberTypeIn(leaf));
  switch (type.kind) {
    case "number":
      return isZero ? exactNumber(0, type.number) : UNSET;
    case "pointer":
      return isZero ? C_NULL : UNSET;
    case "array": {
      const leaf = cLeafOf(type.element);
      if (!cShapeOf(type)) return open(leaf);
      const same = leaf.kind === "number" ? part(leaf) : undefined;
      return cArrayOf(
        machine,
        type,
        cRepeated(machine, cCellCount(type), () => same ?? (leaf.kind === "foreign" ? UNSET : part(leaf))),
      );
    }
    case "sequence":
      return cSequenceOf(
        machine,
        type,
        cRepeated(machine, type.length ?? 0, () => part(type.element)),
      );
    case "struct": {
      const { fields, obstacle } = type.definition;
      if (obstacle) throw new NotUnderstood(`an object of this class is not followed, since ${obstacle}`);
      if (!fields) return open(type);
      return (
        made(type) ??
        cRecordOf(
          machine,
          type,
          [...fields].map(([field, inner]) => [field, part(inner)]),
        )
      );
    }
    case "foreign":
      return open(type);
    default:
      throw new NotUnderstood("an object of this type is not followed");
  }
}

/** A copy of an object. Pointers in it lead where they did. */
export function copiedCValue(machine: Machine, value: SourceValue, type: CType): SourceValue {
  if (value.is === "open")
    return value.type && type.kind === "number"
      ? value
      : unknownFrom(machine, [value], "a copy of an object that is not known");
  if (value.is === "record" && type.kind === "struct") {
    const fields = [...(type.definition.fields ?? [])];
    return cRecordOf(
      machine,
      type,
      fields.map(([name, field]) => [
        name,
        copiedCValue(machine, value.members.stores.get(name)?.cells[0] ?? UNSET, field),
      ]),
    );
  }
  if ((value.is !== "array" && value.is !== "list") || !("element" in type)) return value;
  const store = newStore(
    machine,
    value.store.cells.map((cell) => copiedCValue(machine, cell, cLeafOf(type.element))),
  );
  store.lost = value.store.lost;
  store.writers = value.store.writers && new Set(value.store.writers);
  return { ...value, store };
}

/** Marks all parts of a constant object, so that nothing spoils them. What its pointers lead to may still change. */
export function freezeCStore(store: CellStore): void {
  store.isConstant = true;
  for (const cell of store.cells) {
    if (cell.is === "array" || cell.is === "list") freezeCStore(cell.store);
    if (cell.is === "record") for (const member of cell.members.stores.values()) freezeCStore(member);
  }
}
