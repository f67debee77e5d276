// Finds which method of the file a call means. The reader knows no static types, so it goes by the struct or the enum that
// a value was made as, and gives up wherever the compiler would choose by more than that.

import type { SourceValue, SpecialValue } from "../machine/values.js";
import type { RustFunction, RustItems } from "./syntax.js";

/** A variant without fields, or a struct without any. */
export interface RustVariant extends SpecialValue {
  readonly typeName?: string;
}

function typeNameOf(value: SourceValue): string | undefined {
  if (value.is === "record") return value.flavour;
  return value.is === "special" ? (value as RustVariant).typeName : undefined;
}

const methodsCalled = ({ functions }: RustItems, method: string): RustFunction[] =>
  functions.filter(({ name, block }) => name === method && block.kind === "impl");

/** Whether a trait of the file may give this method to a type of the standard library. */
export const mayHideRustMethod = (items: RustItems, method: string): boolean =>
  methodsCalled(items, method).some(({ block }) => !items.ownTypes.has(block.owner ?? ""));

export function ownRustMethod(items: RustItems, receiver: SourceValue, method: string): RustFunction | undefined {
  const type = typeNameOf(receiver) ?? "";
  if (items.ownTypes.get(type) !== 1) return undefined;
  const all = methodsCalled(items, method);
  const [own, ...others] = all.filter(({ block }) => block.owner === type);
  if (!own || others.length > 0) return undefined;
  const hasRival = all.some(
    ({ block }) => !items.ownTypes.has(block.owner ?? "") && !(block.isTrait && block.owner === own.block.traitName),
  );
  const pattern = own.parameters[0]?.pattern;
  return !hasRival && pattern?.is === "binding" && pattern.variable.name === "self" ? own : undefined;
}
