// Gives a new object its value from its initialiser: an expression, a list in braces, the arguments of a constructor, or
// none. Constructors of the file are followed.

import { LIMITS } from "../../../limits.js";
import { addMember } from "../machine/memory.js";
import { openedFrom } from "../machine/open.js";
import { newScope } from "../machine/scopes.js";
import { assume, unknownBecause } from "../machine/state.js";
import { DOUBLE, NotUnderstood, type SourceValue, UNSET } from "../machine/values.js";
import { cValueAs, cValueOf } from "./access.js";
import { bindCThis, cArgumentsOf, callUnreadC, invokeCRoutine } from "./calls.js";
import { C_STREAM, type CContext, type CPlace, evaluateC, isCCallable, isCPointer } from "./context.js";
import { type CPlan, cConstructorsOf, cExtentsOf, cPlanOf, isCListed } from "./lists.js";
import { newCMatrix } from "./matrices.js";
import { blankCValue, cArrayOf, copiedCValue, cRecordOf, cRepeated, cSequenceOf, isCAggregate } from "./objects.js";
import { type CArgument, chosenCRoutine } from "./overloads.js";
import { cHeldAt, cTemporary } from "./places.js";
import { cSizeIn, staticCType } from "./resolve.js";
import type { CExpression, CList, CRoutine } from "./syntax.js";
import { type CType, cCellCount, cNumberType, cShapeOf, isSameCType } from "./types.js";
import { boundCValue } from "./variables.js";

type StructType = CType & { kind: "struct" };
type SequenceType = CType & { kind: "sequence" };

function blank(context: CContext, type: CType, isZero: boolean, name: string): SourceValue {
  return blankCValue(context.machine, type, isZero, name, (part) =>
    part.kind === "struct" ? structOf(context, part, [], { parts: new Map() }, isZero) : undefined,
  );
}

/** Sets the members of a new object in the order of their fields. `context` sees the object as `this`. */
export function initialiseCMembers(
  context: CContext,
  self: CPlace,
  routine: CRoutine | undefined,
  plan?: CPlan,
  isZero = false,
): void {
  const { machine, run } = context;
  const held = cHeldAt(context, self);
  const definition = self.type.kind === "struct" ? self.type.definition : undefined;
  const fields = definition && run.file.structSyntax.get(definition)?.fields;
  if (!definition || !fields || (held.is !== "record" && held.is !== "open")) return;
  // A default value does not see the parameters of the constructor.
  const classContext = { ...context, scope: newScope(machine, run.outside) };
  bindCThis(classContext, self);
  for (const [k, { name: field, initial }] of fields.entries()) {
    const name = field?.name ?? "";
    const type = definition.fields?.get(name) ?? { kind: "opaque" };
    const given = routine?.memberValues.find((each) => each.name.name === name)?.initial;
    const part = plan?.parts.get(k);
    const isLeftOpen = held.is === "open" && !given && !initial && type.kind !== "sequence";
    if (isLeftOpen) continue;
    const value = part
      ? plannedValue(context, type, part, name)
      : constructedCValue(given ? context : classContext, type, given ?? initial, name, isZero);
    const store = addMember(held.members, name, value);
    store.isConstant = isCAggregate(value);
    if (held.is === "open" && (given ?? initial)) store.writers = new Set([machine.statement]);
  }
}

function structOf(
  context: CContext,
  type: StructType,
  given: readonly CArgument[],
  plan: CPlan,
  isZero: boolean,
): SourceValue {
  const { machine, run } = context;
  const { key, fields, obstacle } = type.definition;
  if (obstacle || !fields)
    throw new NotUnderstood(`an object of this class is not followed, since ${obstacle ?? "it is declared elsewhere"}`);
  if (given.length === 1 && given[0].type && isSameCType(given[0].type, type))
    return cValueAs(context, cValueOf(context, given[0].result), type);
  const record = cRecordOf(machine, type, []);
  const self = cTemporary(context, record, type);
  const constructors = cConstructorsOf(context, key);
  if (!isCCallable(constructors)) {
    if (given.length > 0) throw new NotUnderstood("this struct has no constructor");
    initialiseCMembers(context, self, undefined, plan, isZero);
    return record;
  }
  const choice = chosenCRoutine(context, constructors.overloads, given, { parent: run.outside });
  const isPlain = choice?.routine.memberValues.every(({ name }) => fields.has(name.name));
  if (!choice?.routine.body || !isPlain) throw new NotUnderstood("this constructor is not read");
  invokeCRoutine(context, choice, given, self, (inner) => initialiseCMembers(inner, self, choice.routine));
  return record;
}

function leavesOf(context: CContext, type: CType, plan: CPlan | undefined, name: string): SourceValue[] {
  if (type.kind !== "array") return [plan ? plannedValue(context, type, plan, name) : blank(context, type, true, name)];
  if (!cShapeOf(type)) throw new NotUnderstood("the size of this array is not known");
  const text = plan?.value;
  if (text)
    return cRepeated(context.machine, cCellCount(type), () =>
      unknownBecause(context.machine, "the characters of a text are not read"),
    );
  cRepeated(context.machine, cCellCount(type), () => UNSET);
  return Array.from({ length: type.length ?? 0 }, (_, k) =>
    leavesOf(context, type.element, plan?.parts.get(k), name),
  ).flat();
}

function plannedValue(context: CContext, type: CType, plan: CPlan, name: string): SourceValue {
  const { machine } = context;
  if (type.kind === "array") {
    const length = type.length ?? [...plan.parts.keys()].reduce((most, k) => Math.max(most, k + 1), 0);
    return cArrayOf(machine, { ...type, length }, leavesOf(context, { ...type, length }, plan, name));
  }
  if (plan.value) return plan.value;
  if (type.kind === "struct") return structOf(context, type, [], plan, true);
  if (type.kind !== "sequence") return UNSET;
  return cSequenceOf(machine, type, leavesOf(context, { ...type, kind: "array" }, plan.parts.get(0), name));
}

/** The value of an argument as an element of a sequence. */
export function cElementFrom(
  context: CContext,
  element: CType,
  { result, list }: CArgument,
  name: string,
): SourceValue {
  return list ? constructedCValue(context, element, list, name) : boundCValue(context, element, result, name);
}

/** A vector from the arguments of its constructor: none, another vector, a size with or without a value, or a range. */
export function cVectorFrom(
  context: CContext,
  type: SequenceType,
  given: readonly CArgument[],
  name: string,
): SourceValue {
  const { machine } = context;
  const [first, second] = given;
  if (!first) return cSequenceOf(machine, type, []);
  if (given.length === 1 && (first.list || first.type?.kind === "sequence"))
    return cElementFrom(context, type, first, name);
  const count = cValueOf(context, first.result);
  if (given.length > 2 || isCPointer(count) || first.list)
    throw new NotUnderstood("this constructor of a vector is not read");
  const size = cSizeIn(context, count);
  const item = second && cElementFrom(context, type.element, second, name);
  if (size !== undefined && size <= LIMITS.sourceCells) {
    const items = cRepeated(machine, size, () =>
      item ? copiedCValue(machine, item, type.element) : blank(context, type.element, true, name),
    );
    return cSequenceOf(machine, type, items);
  }
  machine.hasHugeArray ||= size !== undefined;
  if (first.type?.kind !== "number") throw new NotUnderstood("this constructor of a vector is not read");
  return openedFrom(
    machine,
    name,
    count.is === "unknown" ? count : unknownBecause(machine, "the size of this vector is not known, or too large"),
  );
}

/** A type from elsewhere is taken to hold a literal array as it is. */
function foreignOf(
  context: CContext,
  type: CType & { kind: "foreign" },
  initial: CExpression,
  name: string,
): SourceValue {
  const matrix = newCMatrix(context, type, initial);
  if (matrix) return matrix;
  const operands = initial.is === "arguments" ? initial.operands : [initial];
  const extents = operands.length === 1 ? cExtentsOf(operands) : [];
  const [only] = operands;
  if (only?.is === "list" && extents.length > 0 && extents.some((extent) => extent > 1)) {
    // A std::array or a std::vector without arguments takes the type of its items.
    const isDeduced = type.name === "array" || type.name === "vector";
    const entry = isDeduced ? staticCType(context, only.items[0].value) : cNumberType(DOUBLE);
    if (entry?.kind !== "number") throw new NotUnderstood("the type of these items is not known");
    if (type.name && !isDeduced)
      assume(
        context.machine,
        `the type ${type.name} is declared elsewhere, and is taken to hold the numbers of ${name} unchanged`,
      );
    const array = extents.reduceRight((element: CType, length): CType => ({ kind: "array", element, length }), entry);
    return constructedCValue(context, array, only, name);
  }
  const given = cArgumentsOf(context, operands);
  const isCopy = given.length === 1 && initial.is !== "arguments" && !given[0].list;
  if (isCopy && ["number", "routine"].includes(given[0].type?.kind ?? ""))
    return boundCValue(context, type, given[0].result, name);
  return callUnreadC(context, type.name ?? name, given);
}

function fromList(context: CContext, type: CType, list: CList, name: string): SourceValue {
  const values = list.items.map(({ value }) => value);
  const [only] = values;
  if (isCListed(context, type)) {
    // In C++, braces around an object of the same class copy it.
    const isCopy =
      type.kind !== "array" && values.length === 1 && only.is === "name" && list.items[0].designators.length === 0;
    const result = isCopy ? evaluateC(context, only) : undefined;
    if (result?.is === "place" && isSameCType(result.type, type)) return boundCValue(context, type, result, name);
    return plannedValue(context, type, cPlanOf(context, type, list, name), name);
  }
  if (list.items.some(({ designators }) => designators.length > 0))
    throw new NotUnderstood("a designator names no part of this object");
  if (type.kind === "sequence")
    return cSequenceOf(
      context.machine,
      type,
      values.map((value) => constructedCValue(context, type.element, value, name)),
    );
  return constructedCValue(context, type, { is: "arguments", operands: values }, name);
}

export function constructedCValue(
  context: CContext,
  type: CType,
  initial: CExpression | undefined,
  name: string,
  isZero = false,
): SourceValue {
  if (type.kind === "stream") {
    if (initial) cArgumentsOf(context, initial.is === "arguments" ? initial.operands : [initial]);
    return C_STREAM;
  }
  if (!initial) return newCMatrix(context, type) ?? blank(context, type, isZero, name);
  if (type.kind === "foreign") return foreignOf(context, type, initial, name);
  if (type.kind === "opaque") throw new NotUnderstood(`the type of ${name} is not understood`);
  if (initial.is === "list") return fromList(context, type, initial, name);
  if (initial.is === "text" && type.kind === "array")
    return unknownBecause(context.machine, "the characters of a text are not read");
  if (initial.is !== "arguments") {
    const result = evaluateC(context, initial);
    if (type.kind === "array") throw new NotUnderstood("an array needs braces around its values");
    return boundCValue(context, type, result, name);
  }
  const { operands } = initial;
  if (operands.length === 0) return blank(context, type, true, name);
  if (type.kind === "struct")
    return structOf(context, type, cArgumentsOf(context, operands), { parts: new Map() }, false);
  if (type.kind === "sequence" && type.length === undefined)
    return cVectorFrom(context, type, cArgumentsOf(context, operands), name);
  if (operands.length > 1) throw new NotUnderstood("the initialiser has more values than there are places");
  return constructedCValue(context, type, operands[0], name);
}
