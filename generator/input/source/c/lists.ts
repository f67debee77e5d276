// Lays the items of an initialiser in braces over an array or a struct (C17 6.7.9). A designator moves to a part, and an
// item that is no list goes down into the first part of an aggregate, whose own braces may be left out.

import { checkCellCount } from "../machine/memory.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { spendWork } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { cValueOf } from "./access.js";
import { type CContext, type CResult, evaluateC } from "./context.js";
import { hasCEffects } from "./order.js";
import { cTypeOfResult } from "./resolve.js";
import type { CExpression, CList } from "./syntax.js";
import { type CType, isSameCType } from "./types.js";
import { boundCValue } from "./variables.js";

/** What an initialiser gives an object: a value as a whole, or something for some of its parts. */
export interface CPlan {
  readonly value?: SourceValue;
  readonly parts: Map<number, CPlan>;
}

/** An aggregate that is being filled, and the part that comes next. */
interface Filling {
  readonly type: CType;
  readonly plan: CPlan;
  index: number;
}

export const cConstructorsOf = ({ run }: CContext, key: string): SourceValue | undefined =>
  run.global.members.stores.get(`${key}::${key.split("::").at(-1)}`)?.cells[0];

/** Whether braces give it its parts one by one. */
export function isCListed(context: CContext, type: CType): boolean {
  if (type.kind === "sequence") return type.length !== undefined;
  if (type.kind !== "struct") return type.kind === "array";
  const { fields, obstacle, key } = type.definition;
  return fields !== undefined && !obstacle && !cConstructorsOf(context, key);
}

/** A std::array is a struct with one member, which is an array. */
function partType(type: CType, index: number): CType | undefined {
  if (type.kind === "sequence") return index === 0 ? { ...type, kind: "array" } : undefined;
  if (type.kind === "array") return index < (type.length ?? Number.POSITIVE_INFINITY) ? type.element : undefined;
  return type.kind === "struct" ? [...(type.definition.fields?.values() ?? [])][index] : undefined;
}

function designatedIndex(context: CContext, { type }: Filling, designator: CExpression | string): number {
  const names = type.kind === "struct" ? [...(type.definition.fields?.keys() ?? [])] : [];
  const isFitting = (typeof designator === "string") === (type.kind === "struct") && type.kind !== "sequence";
  const index =
    typeof designator === "string"
      ? names.indexOf(designator)
      : wholeNumberIn(context.machine, cValueOf(context, evaluateC(context, designator)));
  if (!isFitting || index < 0) throw new NotUnderstood("a designator names no part of this object");
  return index;
}

function nextType({ type, index }: Filling): CType {
  const part = partType(type, index);
  if (!part) throw new NotUnderstood("the initialiser has more values than there are places");
  return part;
}

/** Goes down into the next part. */
function entered(context: CContext, filling: Filling): Filling {
  const type = nextType(filling);
  const plan: CPlan = filling.plan.parts.get(filling.index) ?? { parts: new Map() };
  if (plan.value || !isCListed(context, type))
    throw new NotUnderstood("a part of this object is initialised twice, or has no parts");
  filling.plan.parts.set(filling.index, plan);
  return { type, plan, index: 0 };
}

function takesWhole(context: CContext, type: CType, result: CResult, given: CType | undefined): boolean {
  if (!isCListed(context, type)) return true;
  if (type.kind === "array") return result.is === "text" && type.element.kind === "number";
  if (!given || given.kind === "opaque" || given.kind === "foreign") {
    if (result.is === "special" || result.is === "text") return false;
    throw new NotUnderstood("it is not known how much of the object this item fills");
  }
  return isSameCType(type, given);
}

export function cPlanOf(context: CContext, type: CType, list: CList, name: string): CPlan {
  const { machine, run } = context;
  const root: Filling = { type, plan: { parts: new Map() }, index: 0 };
  let path = [root];
  const top = (): Filling => path[path.length - 1];
  for (const { designators, value } of list.items) {
    spendWork(machine, 1);
    if (designators.length > 0) path = [root];
    for (const [k, designator] of designators.entries()) {
      if (k > 0) path.push(entered(context, top()));
      top().index = designatedIndex(context, top(), designator);
    }
    while (designators.length === 0 && path.length > 1 && !partType(top().type, top().index)) {
      path.pop();
      top().index++;
    }
    let plan: CPlan;
    if (value.is === "list") {
      const part = nextType(top());
      plan = isCListed(context, part)
        ? cPlanOf(context, part, value, name)
        : { value: run.file.construct(context, part, value, name), parts: new Map() };
    } else {
      const result = evaluateC(context, value);
      const given = cTypeOfResult(context, result, value);
      while (!takesWhole(context, nextType(top()), result, given)) path.push(entered(context, top()));
      plan = { value: boundCValue(context, nextType(top()), result, name), parts: new Map() };
    }
    checkCellCount(machine, top().index);
    if (top().plan.parts.has(top().index) && hasCEffects(list))
      throw new NotUnderstood("a part of this object is initialised twice");
    top().plan.parts.set(top().index, plan);
    top().index++;
  }
  return root.plan;
}

/** The most items that nested braces hold at each depth, as long as all items there are braces without designators. */
export function cExtentsOf(lists: readonly CExpression[]): number[] {
  const items = lists.flatMap((list) => (list.is === "list" ? list.items : []));
  if (
    lists.length === 0 ||
    lists.some(({ is }) => is !== "list") ||
    items.some(({ designators }) => designators.length > 0)
  )
    return [];
  const longest = lists.reduce((most, list) => Math.max(most, list.is === "list" ? list.items.length : 0), 0);
  return [longest, ...cExtentsOf(items.map(({ value }) => value))];
}
