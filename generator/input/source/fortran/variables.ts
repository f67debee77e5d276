// Makes one declared variable of Fortran, with its first value. One whose declaration is not understood is unknown for good,
// and a write to it spoils all that it may share memory with.

import { quoted } from "../../../errors.js";
import { assignArray } from "../machine/arrays.js";
import { letEscape, newStore, unknownOfFailure } from "../machine/memory.js";
import { namesakeOf } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { factsOfStatement, spellingOfSyntax } from "../machine/statements.js";
import { type CellStore, NotUnderstood, type SourceValue } from "../machine/values.js";
import { bindFortranDummy } from "./dummies.js";
import { bindFortranName, type FortranContext, type FortranFrame, findFortranName, fortranSlots } from "./frames.js";
import { fortranOptionals } from "./intrinsics/table.js";
import { FORTRAN_NOTHING, type FortranPlace, fortranAlias, fortranMemoryOf } from "./places.js";
import { beforeExecution, fortranCommonStore, fortranStaticsOf } from "./statics.js";
import { type FortranLayout, fixFortranStore, fortranLayoutOf, newFortranValue } from "./storage.js";
import type { FortranEntity, FortranStatement } from "./syntax.js";

/** The actual arguments by the names of the dummies. The routine that is read has none. */
export type FortranActuals = ReadonlyMap<string, FortranPlace | undefined>;

export interface FortranEntering {
  readonly context: FortranContext;
  readonly frame: FortranFrame;
  readonly actuals?: FortranActuals;
  /** What must be done when the unit is left. */
  readonly endings: (() => void)[];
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

function install({ context: { scope } }: FortranEntering, { variable }: FortranEntity, store: CellStore): CellStore {
  store.spelling ??= variable.spelling;
  scope.members.stores.set(variable.name, store);
  return store;
}

function declareDummy(
  entering: FortranEntering,
  entity: FortranEntity,
  layout: FortranLayout,
  actual?: FortranPlace,
): void {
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
function takeNamesake({ context: { machine } }: FortranEntering, name: string, value: SourceValue): void {
  const known = machine.namesakes.get(name);
  if (value.is !== "array" || !value.type) return;
  const isAlike = known?.is === "array" && known.shape.join() === value.shape.join() && known.type === value.type;
  const table = isAlike ? namesakeOf(machine, name) : undefined;
  if (table?.is === "array") assignArray(machine, value, table);
  else value.store.cells.fill(unknownBecause(machine, `the argument ${quoted(name)} has no known value`));
  value.store.writers = undefined;
}

function declareOwn(entering: FortranEntering, entity: FortranEntity, layout: FortranLayout): CellStore {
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

function declareCommon(entering: FortranEntering, entity: FortranEntity, layout: FortranLayout): void {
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

function declareKnown(entering: FortranEntering, entity: FortranEntity): void {
  const { context, frame, actuals, endings } = entering;
  const { machine } = context;
  const { variable, attributes } = entity;
  const layout = fortranLayoutOf(context, entity);
  if (actuals?.has(variable.name)) declareDummy(entering, entity, layout, actuals.get(variable.name));
  else if (attributes.has("common")) declareCommon(entering, entity, layout);
  else if (!isStatic(frame, entity)) declareOwn(entering, entity, layout);
  else {
    const { stores, fresh } = fortranStaticsOf(machine);
    const store = stores.get(entity) ?? beforeExecution(machine, () => declareOwn(entering, entity, layout));
    if (!stores.has(entity) && frame.written.has(variable.name)) fresh.push(store);
    stores.set(entity, install(entering, entity, store));
    // A routine that is not read may call this one again.
    if (frame.written.has(variable.name)) endings.push(() => letEscape(machine, [store]));
  }
}

export function declareFortranEntity(entering: FortranEntering, entity: FortranEntity): void {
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
