// Enters a unit of Fortran: takes the names of the modules that it uses, and makes its variables with their first values.
// A variable whose declaration is not understood is unknown for good, and a write to it spoils all that it may share.

import { quoted } from "../../../errors.js";
import { assignArray } from "../machine/arrays.js";
import { letEscape, newStore, spoilEscaped, unknownOfFailure } from "../machine/memory.js";
import { namesakeOf, type VariableScope } from "../machine/scopes.js";
import { spendWork, unknownBecause } from "../machine/state.js";
import { factsOfStatement, spellingOfSyntax } from "../machine/statements.js";
import { type CellStore, NotUnderstood, type SourceValue } from "../machine/values.js";
import { bindFortranDummy } from "./dummies.js";
import { namesWrittenIn } from "./effects.js";
import {
  bindFortranName,
  type FortranContext,
  type FortranFrame,
  findFortranName,
  fortranDefinition,
  fortranFileScope,
  fortranFrames,
  fortranSlots,
  fortranVariable,
  isFortranDefinition,
} from "./frames.js";
import { fortranOptionals, isFortranIntrinsic } from "./intrinsics/table.js";
import { fortranTypeOf } from "./kinds.js";
import { FORTRAN_NOTHING, type FortranPlace, fortranAlias, fortranMemoryOf } from "./places.js";
import { beforeExecution, fortranCommonStore, fortranStaticsOf } from "./statics.js";
import { type FortranLayout, fixFortranStore, fortranFlavourOf, fortranLayoutOf, newFortranValue } from "./storage.js";
import {
  type FortranEntity,
  type FortranStatement,
  type FortranUnit,
  type FortranUse,
  fortranName,
  fortranNodesIn,
} from "./syntax.js";

/** Their names are on the lists of intrinsic functions and of kinds, or else change nothing. */
const STANDARD_MODULES = /^(iso_|ieee_|omp_lib$|mpi(_f08)?$)/;

/** The actual arguments by the names of the dummies. The routine that is read has none. */
export type FortranActuals = ReadonlyMap<string, FortranPlace | undefined>;

interface Entering {
  readonly context: FortranContext;
  readonly frame: FortranFrame;
  readonly actuals?: FortranActuals;
  /** What must be done when the unit is left. */
  readonly endings: (() => void)[];
}

export const fortranModuleKey = (name: string): string => `module ${name}`;

function useModule({ context: { machine, scope }, frame }: Entering, { module, hasOnly, names }: FortranUse): void {
  const definition = fortranFileScope(scope).members.stores.get(fortranModuleKey(module))?.cells[0];
  const source = isFortranDefinition(definition) ? fortranFrames.get(definition.scope) : undefined;
  frame.isOpen ||= !hasOnly && (source ? source.isOpen : !STANDARD_MODULES.test(module));
  const renamed = new Set(names.values());
  const attributes = source?.unit.attributes;
  const isPublic = (name: string): boolean =>
    attributes?.has(`public ${name}`) ||
    source?.unit.entities.get(name)?.attributes.has("public") ||
    !(
      attributes?.has("private") ||
      attributes?.has(`private ${name}`) ||
      source?.unit.entities.get(name)?.attributes.has("private")
    );
  const offered = hasOnly || !source ? [] : [...source.scope.members.stores.keys(), ...source.foreign.keys()];
  const others = offered.filter((name) => isPublic(name) && !renamed.has(name)).map((name) => [name, name]);
  for (const [local, name] of [...others, ...names]) {
    spendWork(machine, 1);
    const store = source?.scope.members.stores.get(name);
    const slot = store && fortranSlots.get(store);
    if (!store) frame.foreign.set(local, source?.foreign.get(name) ?? name);
    else if (!slot) scope.members.stores.set(local, store);
    else
      fortranSlots.set(
        bindFortranName(
          machine,
          scope,
          local,
          fortranAlias({ is: "cell", store, index: 0, slot, name: store.spelling ?? name, path: [store] }),
        ),
        {},
      );
  }
}

const statementsOfEntities = new WeakMap<FortranEntity, FortranStatement>();

/** The statement that gives a variable its first value, or that stands for its declaration. */
function statementOf(entity: FortranEntity): FortranStatement {
  const { variable: target, initial: value, attributes, span } = entity;
  const is = attributes.has("pointer") ? "point" : "assign";
  const statement = statementsOfEntities.get(entity) ?? {
    is: "do",
    expression: value ? { is, target, value } : target,
    ...span,
  };
  statementsOfEntities.set(entity, statement);
  return statement;
}

function install({ context: { scope } }: Entering, { variable }: FortranEntity, store: CellStore): CellStore {
  store.spelling ??= variable.spelling;
  scope.members.stores.set(variable.name, store);
  return store;
}

function declareDummy(entering: Entering, entity: FortranEntity, layout: FortranLayout, actual?: FortranPlace): void {
  const { context, endings } = entering;
  const { machine, scope } = context;
  const { name } = entity.variable;
  if (!actual) {
    fortranSlots.set(bindFortranName(machine, scope, name, FORTRAN_NOTHING), { ...layout.slot, isPointer: false });
    return;
  }
  const { place, finish } = bindFortranDummy(context, actual, layout, entity);
  if (finish) endings.push(finish);
  fortranSlots.set(bindFortranName(machine, scope, name, fortranAlias(place)), {});
  if (entity.attributes.has("target")) letEscape(machine, fortranMemoryOf(place));
}

/** An argument that is only read may be a table that an earlier routine fills. */
function takeNamesake({ context: { machine } }: Entering, name: string, value: SourceValue): void {
  const known = machine.namesakes.get(name);
  if (value.is !== "array" || !value.type) return;
const isAlike = known?.is === "array" && known.shape.join() === value.shape.join() && known.type === value.type;
const table = isAlike ? namesakeOf(machine, name) : undefined;
if (table?.is === "array") assignArray(machine, value, table);
else value.store.cells.fill(unknownBecause(machine, `the argument ${quoted(name)} has no known value`));
  value.store.writers = undefined;
}

function declareOwn(entering: Entering, entity: FortranEntity, layout: FortranLayout): CellStore {
  const { context, frame } = entering;
  const { machine, program } = context;
  const { variable, attributes, initial, axes = [] } = entity;
  const { kind, dummies } = frame.unit;
  const isDummy = dummies.some(({ name }) => name === variable.name);
  const isPlain = layout.slot.type?.is !== "derived" && !layout.slot.isAllocatable && !layout.slot.isPointer;
  const isInput = isDummy
    ? isPlain || !attributes.has("intent out")
    : isPlain && (kind === "module" || kind === "fragment") && !initial;
  // An array constant may take its size from its value.
  const takesSize = initial && axes.some(({ to }) => to?.is === "star");
  const slot = takesSize ? { ...layout.slot, isAllocatable: true } : layout.slot;
  const store = newStore(machine, [
    newFortranValue(context, { ...layout, slot }, variable.spelling, isInput ? "input" : "new"),
  ]);
  fixFortranStore(store, slot);
  fortranSlots.set(install(entering, entity, store), slot);
  if (isDummy && attributes.has("optional")) fortranOptionals.add(store);
  if (isDummy && !frame.written.has(variable.name)) takeNamesake(entering, variable.name, store.cells[0]);
  if (initial) program.execute(context, [statementOf(entity)]);
  const [value] = store.cells;
  if (takesSize && value.is === "array") store.cells[0] = { ...value, lower: layout.lower.map((bound) => bound ?? 1) };
  if (attributes.has("parameter")) store.isConstant = true;
  if (attributes.has("parameter") && value.is === "array") value.store.isConstant = true;
  if (attributes.has("target")) letEscape(machine, [store]);
  return store;
}

function isStatic({ unit }: FortranFrame, { variable, attributes, initial, axes = [] }: FortranEntity): boolean {
  if (
    unit.kind === "module" ||
    unit.result?.name === variable.name ||
    unit.dummies.some(({ name }) => name === variable.name)
  )
    return false;
  if (initial || attributes.has("save") || attributes.has("data")) return true;
  const sizedBy = spellingOfSyntax(axes).names;
  return unit.attributes.has("save") && !unit.dummies.some(({ name }) => sizedBy.has(name));
}

function declareCommon(entering: Entering, entity: FortranEntity, layout: FortranLayout): void {
  const { context, frame } = entering;
  const { name } = entity.variable;
  for (const [block, names] of frame.unit.commons) {
    const position = names.indexOf(name);
    if (position < 0) continue;
    const before = position === 0 ? undefined : findFortranName(context.scope, names[position - 1]);
    if (before && fortranSlots.get(before)?.isOpaque)
      throw new NotUnderstood("what stands before it in its common block is not followed");
    const store = beforeExecution(context.machine, () => fortranCommonStore(context, block, position, layout, name));
    fortranSlots.set(install(entering, entity, store), layout.slot);
  }
}

function declareKnown(entering: Entering, entity: FortranEntity): void {
  const { context, frame, actuals, endings } = entering;
  const { machine } = context;
  const { variable, attributes } = entity;
  const layout = fortranLayoutOf(context, entity);
  if (actuals?.has(variable.name)) declareDummy(entering, entity, layout, actuals.get(variable.name));
  else if (attributes.has("common")) declareCommon(entering, entity, layout);
  else if (!isStatic(frame, entity)) declareOwn(entering, entity, layout);
  else {
    const { stores } = fortranStaticsOf(machine);
    const store = stores.get(entity) ?? beforeExecution(machine, () => declareOwn(entering, entity, layout));
    stores.set(entity, install(entering, entity, store));
    // A routine that is not read may call this one again.
    if (frame.written.has(variable.name)) endings.push(() => letEscape(machine, [store]));
  }
}

function declare(entering: Entering, entity: FortranEntity): void {
  const { context, actuals } = entering;
  const { machine } = context;
  const { statement } = machine;
  machine.statement = factsOfStatement(statementOf(entity));
  try {
    declareKnown(entering, entity);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    const actual = actuals?.get(entity.variable.name);
    if (actual) letEscape(machine, fortranMemoryOf(actual));
    const store = install(entering, entity, newStore(machine, [unknownOfFailure(machine, error)]));
    if (entity.initial) store.writers = new Set([machine.statement]);
    fortranSlots.set(store, { isOpaque: true, lower: entity.axes?.map(() => undefined) });
  }
  machine.statement = statement;
}

const holdsCommonData = (unit: FortranUnit): boolean =>
  unit.kind !== "module" &&
  [...unit.entities.values()].some(({ attributes }) => attributes.has("common") && attributes.has("data"));

/** `data` acts once, before the program starts. For a common block it may stand in any unit. */
function runData(context: FortranContext, unit: FortranUnit): void {
  const { machine, program, scope } = context;
  const { started } = fortranStaticsOf(machine);
  if (started.has(unit)) return;
  started.add(unit);
  beforeExecution(machine, () => {
    program.execute(context, unit.data);
    for (const other of unit.commons.size > 0 ? program.file.units.filter(holdsCommonData) : []) {
      const members = { is: "members", born: machine.clock, stores: new Map() } as const;
      if (!started.has(other))
        enterFortranUnit({ ...context, scope: { members, parent: fortranFileScope(scope) } }, other);
    }
  });
}

function define({ machine, scope, program }: FortranContext, unit: FortranUnit): void {
  for (const [name, outline] of unit.interfaces) {
    const described = outline ?? {
      ...unit,
      kind: "subroutine" as const,
      title: fortranName(name),
      dummies: [],
      body: [],
      attributes: new Set(["generic"]),
    };
    bindFortranName(machine, scope, name, { ...fortranDefinition(described, scope), isOutline: true } as SourceValue);
  }
  for (const inner of unit.inner) {
    const definition = fortranDefinition(inner, scope);
    if (inner.kind === "type") program.types.set(fortranFlavourOf(inner), definition);
    // A generic name may also be that of one of its routines, or of a type.
    if (inner.kind === "type" || !unit.interfaces.has(inner.title.name))
      bindFortranName(machine, scope, inner.title.name, definition);
  }
}

/** The routines inside a unit share the variables that it uses without declaring them. */
function shareUndeclared(context: FortranContext, unit: FortranUnit): void {
  if (unit.inner.length === 0) return;
  for (const node of fortranNodesIn(unit.body))
    if (node.is === "name" && !isFortranIntrinsic(node.name)) fortranVariable(context, node);
}

/** Fills the scope of `context`, and gives what must be done when the unit is left. */
export function enterFortranUnit(context: FortranContext, unit: FortranUnit, actuals?: FortranActuals): () => void {
  const { machine, program } = context;
  const scope: VariableScope = context.scope;
  const isOpen = unit.attributes.has("include");
  const frame: FortranFrame = {
    unit,
    scope,
    pending: new Map(),
    implicit: new Map(),
    foreign: new Map(),
    isOpen,
    written: namesWrittenIn(unit),
  };
  const entering: Entering = { context, frame, actuals, endings: [] };
  fortranFrames.set(scope, frame);
  spendWork(machine, unit.entities.size + unit.inner.length);
  for (const use of unit.uses) useModule(entering, use);
  define(context, unit);
  for (const [name, entity] of unit.entities) {
    const isRoutine =
      isFortranDefinition(scope.members.stores.get(name)?.cells[0]) || entity.attributes.has("intrinsic");
    if (!isRoutine) frame.pending.set(name, () => declare(entering, entity));
  }
  for (const [letter, type] of unit.implicit) frame.implicit.set(letter, fortranTypeOf(context, type));
  for (const name of unit.entities.keys()) findFortranName(scope, name);
  runData(context, unit);
  shareUndeclared(context, unit);
  return () => {
    for (const ending of entering.endings) ending();
    if (program.file.hasHooks && [...unit.entities.values()].some(({ type }) => type?.base === "derived"))
      spoilEscaped(machine, {
        is: "unknown",
        line: unit.line,
        reason: "a final routine may change it, and those are not read",
      });
  };
}
