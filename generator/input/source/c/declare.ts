// Declarations of variables, structs and enumerations. A variable exists before its initialiser is evaluated, and is opaque
// if that fails, so that no later use of its name reaches an outer variable.

import { letEscape } from "../machine/memory.js";
import { exactNumber, newOpen } from "../machine/open.js";
import { endLife, newScope } from "../machine/scopes.js";
import { assume, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { type CellStore, DOUBLE, NotUnderstood, type SourceValue } from "../machine/values.js";
import { cValueAs, cValueOf } from "./access.js";
import { cNumberOperation } from "./arithmetic.js";
import { constructedCValue } from "./construct.js";
import { type CContext, cTypeOfStore, evaluateC, isCTypeValue } from "./context.js";
import { cExtentsOf } from "./lists.js";
import {
  addCConstant,
  addCStore,
  cDeclaredStore,
  cOutsideStore,
  cStaticsOf,
  cTypeNamed,
  newCTypeValue,
} from "./names.js";
import { cHeldType } from "./objects.js";
import { cTypeOfResult, resolvedCType } from "./resolve.js";
import type { CDeclaration, CDeclared, CEnum, CExpression, CStruct, CTemplateParameter } from "./syntax.js";
import {
  C_INT,
  C_OPAQUE,
  type CStructDefinition,
  type CType,
  cInteger,
  cLeafOf,
  cNumberType,
  cNumberTypeIn,
} from "./types.js";
import { boundCValue, deducedCType, fillCVariable, hasCAuto, newCVariable } from "./variables.js";

const ROUTINE: CType = { kind: "routine" };

/** A template that is read on its own has double for each type, and an open name for each value. */
export function bindOpenCTemplate(context: CContext, template: readonly CTemplateParameter[]): void {
  const { machine } = context;
  for (const { name, type: syntax } of template) {
    if (syntax) {
      const type = resolvedCType(context, syntax);
      addCConstant(context, name, undefined, newOpen(machine, name, machine.statement, cNumberTypeIn(type)), type);
      continue;
    }
    assume(machine, `the type ${name} of a template is taken for double`);
    addCConstant(context, name, undefined, newCTypeValue(context, cNumberType(DOUBLE)), ROUTINE);
  }
}

function inTemplate(context: CContext, { template, key }: CDeclared): CContext {
  if (template.length === 0 || key === undefined) return context;
  const inner = { ...context, scope: newScope(context.machine, context.scope, true) };
  bindOpenCTemplate(inner, template);
  return inner;
}

function declareType(context: CContext, { name, key }: CDeclared, spelling: string, type: CType): void {
  const ownKey = key?.slice(0, key.length - name.name.length).concat(spelling);
  addCConstant(context, spelling.replace(/<.*/, ""), ownKey, newCTypeValue(context, type), ROUTINE);
}

export function declareCStruct(outer: CContext, struct: CStruct): void {
  const context = inTemplate(outer, struct);
  const { run, scope } = outer;
  const { name, key, fields, bases, obstacle } = struct;
  const earlier = (key === undefined ? scope : run.global).members.stores.get(`struct ${name.name}`)?.cells[0];
  const announced =
    isCTypeValue(earlier) &&
    earlier.type.kind === "struct" &&
    !earlier.type.definition.fields &&
    (key ?? name.name) === name.name
      ? earlier.type.definition
      : undefined;
  const definition: CStructDefinition = announced ?? { key: key ?? `${name.name} in line ${name.line}` };
  const type: CType = { kind: "struct", definition };
  run.file.structSyntax.set(definition, struct);
  declareType(context, struct, `struct ${name.name}`, type);
  if (run.file.dialect !== "c") declareType(context, struct, name.name, type);
  definition.obstacle = "its fields are not understood";
  const all = new Map<string, CType>();
  for (const base of bases) {
    const inherited = cTypeNamed(context, base);
    if (inherited?.kind === "struct")
      for (const [field, each] of inherited.definition.fields ?? []) all.set(field, each);
  }
  let found = obstacle;
  for (const field of fields) {
    const fieldType = cHeldType(
      context.machine,
      resolvedCType(context, field.type, cExtentsOf(field.initial ? [field.initial] : [])),
    );
    const leaf = cLeafOf(fieldType);
    if (leaf.kind === "struct" && leaf.definition.obstacle)
      found ??= `its member ${field.name?.name} is of a class that is not followed`;
    if (all.has(field.name?.name ?? "")) found = "it is a union, or hides a member of its base";
    all.set(field.name?.name ?? "", fieldType);
  }
  definition.fields = all;
  definition.isPacked = run.file.setsAlignment;
  definition.obstacle = found;
}

export function declareCEnum(context: CContext, enumeration: CEnum): void {
  const { machine, run } = context;
  const { name, key, isScoped, members } = enumeration;
  const prefix = key?.slice(0, key.length - name.name.length);
  const stated = enumeration.type && resolvedCType(context, enumeration.type);
  const isOverloaded = run.file.routines.some(
    (routine) => routine.name === "operator" && spellingOfSyntax(routine.signature).names.has(name.name),
  );
  const memberType = isOverloaded ? C_OPAQUE : (stated ?? cNumberType(C_INT));
  // Its members see each other, even if they have a scope of their own.
  const inner = { ...context, scope: newScope(machine, context.scope, true) };
  let next: SourceValue = exactNumber(0, C_INT);
  let hasNegative = false;
  for (const {
    name: { name: member },
    value: written,
  } of members) {
    const given: SourceValue = written ? cValueOf(inner, evaluateC(inner, written)) : next;
    const converted = cValueAs(context, given, memberType);
    const fits = given.is !== "number" || converted.is !== "number" || given.held === converted.held;
    const value: SourceValue = fits ? converted : unknownBecause(machine, "this constant does not fit in an int");
    hasNegative ||= value.is !== "number" || value.held < 0;
    addCConstant(inner, member, undefined, value, memberType);
    if (!isScoped) addCConstant(context, member, prefix?.concat(member), value, memberType);
    if (key !== undefined) addCConstant(context, member, `${key}::${member}`, value, memberType);
    next = cNumberOperation(context, "+", value, exactNumber(1, C_INT));
  }
  // In C, GCC gives a variable of an enumeration without negative members an unsigned type.
  const type = run.file.dialect === "c" && !stated ? cNumberType(cInteger(32, hasNegative)) : memberType;
  declareType(context, enumeration, `enum ${name.name}`, type);
  if (run.file.dialect !== "c") declareType(context, enumeration, name.name, type);
}

function initialise(
  context: CContext,
  declaration: CDeclaration,
  store: CellStore,
  declared: CType,
  isZero: boolean,
): void {
  const { machine } = context;
  const {
    name: { name },
    initial,
  } = declaration;
  if (declaration.storage === "extern" && !initial) {
    fillCVariable(
      context,
      name,
      store,
      declared,
      newOpen(machine, name, machine.statement, cNumberTypeIn(cLeafOf(declared))),
      false,
    );
    return;
  }
  if (hasCAuto(declared)) {
    const expression: CExpression | undefined = initial?.is === "arguments" ? initial.operands[0] : initial;
    if (!expression || expression.is === "list") throw new NotUnderstood("the type that auto stands for is not known");
    const result = evaluateC(context, expression);
    const type = deducedCType(declared, cTypeOfResult(context, result, expression));
    fillCVariable(context, name, store, type, boundCValue(context, type, result, name), true);
    return;
  }
  context.run.file.variableTypes.set(store, declared);
  const value = constructedCValue(context, declared, initial, name, isZero);
  let type = declared;
  if (value.is === "array" && value.flavour === "array") {
    const element =
      declared.kind === "array"
        ? declared.element
        : value.shape
            .slice(1)
            .reduceRight(
              (of: CType, length): CType => ({ kind: "array", element: of, length }),
              cNumberType(value.store.cells.find((cell) => cell.is === "number")?.type ?? DOUBLE),
            );
    type = { kind: "array", element, length: value.shape[0], isConst: declared.isConst };
  }
  // An object from elsewhere that was handed other memory may be a view of it.
  if (declared.kind === "foreign" && value.is === "unknown") type = C_OPAQUE;
  fillCVariable(context, name, store, type, value, initial !== undefined);
}

function define(context: CContext, declaration: CDeclaration, isZero: boolean): CellStore {
  const { machine, run, scope } = context;
  const { name, key, initial } = declaration;
  let store: CellStore | undefined;
  try {
    const declared = cHeldType(machine, resolvedCType(context, declaration.type, cExtentsOf(initial ? [initial] : [])));
    store = newCVariable(context, name.name, key, C_OPAQUE);
    initialise(context, declaration, store, declared, isZero);
    return store;
  } catch (error) {
    store ??= newCVariable(context, name.name, key, C_OPAQUE);
    run.file.variableTypes.set(store, C_OPAQUE);
    run.destroying.add(scope);
    throw error;
  }
}

/** A static variable is initialised once, and lives on between the calls of its routine. */
function declareStatic(context: CContext, declaration: CDeclaration): void {
  const { machine, run, routine } = context;
  const { name } = declaration;
  const isPlainConstant =
    declaration.initial &&
    spellingOfSyntax(declaration.initial).names.size === 0 &&
    resolvedCType(context, declaration.type).isConst;
  if (!routine || isPlainConstant) {
    define(context, declaration, true);
    return;
  }
  const statics = cStaticsOf(context, routine);
  const key = `${name.line}:${name.column}`;
  const known = statics.stores.get(key);
  const isDoubtful = statics.lost !== undefined || machine.uncertainties.length > 0 || routine.template.length > 0;
  if (known && (routine.template.length === 0 || cTypeOfStore(context, known).kind === "opaque")) {
    addCStore(context, name.name, undefined, known);
    return;
  }
  machine.changesTopLevel = true;
  try {
    const store = define(context, declaration, true);
    const namesVariable = [...spellingOfSyntax([declaration.initial]).names].some((each) => {
      const cell = cDeclaredStore(context, { ...name, name: each });
      return !cell?.isConstant || (cell.born > machine.start && !isCTypeValue(cell.cells[0]));
    });
    const isCertain = routine.template.length > 0 && machine.depth === 0 && !known;
    if (isDoubtful && !isCertain && (namesVariable || !cTypeOfStore(context, store).isConst)) {
      store.isConstant = false;
      run.file.variableTypes.set(store, C_OPAQUE);
      throw new NotUnderstood("it is not known when this static variable was first set");
    }
  } finally {
    const store = context.scope.members.stores.get(name.name);
    if (store) statics.stores.set(key, store);
  }
}

export function declareC(outer: CContext, declaration: CDeclaration): void {
  const context = inTemplate(outer, declaration);
  const { machine, run, scope } = outer;
  const { name, key, storage, initial, isSkipped } = declaration;
  const earlier = (key === undefined ? scope : run.global).members.stores.get(key ?? name.name);
  if (
    earlier &&
    (isSkipped ||
      (key !== undefined &&
        !initial &&
        storage !== "typedef" &&
        !run.file.isFragment &&
        (storage === "extern" || earlier.cells[0].is !== "open") &&
        !isCTypeValue(earlier.cells[0])))
  )
    return;
  if (storage === "typedef") {
    declareType(context, declaration, name.name, C_OPAQUE);
    declareType(
      context,
      declaration,
      name.name,
      declaration.template.length > 0 && key === name.name ? C_OPAQUE : resolvedCType(context, declaration.type),
    );
    return;
  }
  if (key === undefined && storage === "extern") {
    addCStore(
      context,
      name.name,
      undefined,
      run.global.members.stores.get(name.name) ?? cOutsideStore(context, name.name, name),
    );
    return;
  }
  if (earlier) endLife(machine, key ?? name.name, earlier);
  if (key === undefined && storage === "static") {
    declareStatic(context, declaration);
    return;
  }
  const isGlobal = key !== undefined && !run.file.isFragment;
  const store = define(context, declaration, isGlobal || storage === "static");
  if (isGlobal && storage !== "static") run.file.exported.add(store);
  if (
    !earlier ||
    !isGlobal ||
    !run.file.used.has(earlier) ||
    earlier.writers ||
    (store.isConstant && cTypeOfStore(context, store).isConst)
  )
    return;
  letEscape(machine, [earlier]);
  run.file.variableTypes.set(store, C_OPAQUE);
  throw new NotUnderstood("this variable is used before its definition");
}
