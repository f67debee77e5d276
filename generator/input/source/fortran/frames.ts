// The variables of Fortran. A frame is one unit while it is worked through: it finds what a name stands for, and makes the
// variables that no statement declares.

import { addMember, letEscape, newStore } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { openVariable, type VariableScope } from "../machine/scopes.js";
import { type Machine, unknownBecause } from "../machine/state.js";
import { type CellStore, DOUBLE, SINGLE, type SourceValue, type SpecialValue } from "../machine/values.js";
import type {
  FortranExpression,
  FortranFile,
  FortranName,
  FortranNode,
  FortranStatement,
  FortranUnit,
} from "./syntax.js";
import {
  FORTRAN_INTEGER,
  FORTRAN_NAMED_KINDS,
  type FortranSlot,
  type FortranType,
  fortranNumberTypeOf,
} from "./types.js";

/** What all runs through a file share. */
export interface FortranProgram {
  readonly file: FortranFile;
  readonly isGuess: boolean;
  /** The routines outside any module. */
  readonly externals: ReadonlyMap<string, FortranUnit>;
  /** The components of each derived type that has been used, and the types by the flavours of their records. */
  readonly components: Map<FortranUnit, Map<string, FortranSlot>>;
  readonly types: Map<string, FortranDefinition>;
  readonly evaluate: (context: FortranContext, expression: FortranExpression) => SourceValue;
  readonly execute: (context: FortranContext, statements: readonly FortranStatement[]) => void;
}

export interface FortranContext {
  readonly machine: Machine;
  readonly scope: VariableScope;
  readonly program: FortranProgram;
  /** The statement or the condition at hand. */
  readonly whole?: FortranNode;
  /** Whether the language asks for an integer here, as in a subscript. */
  readonly wantsInteger?: boolean;
}

export interface FortranFrame {
  readonly unit: FortranUnit;
  readonly scope: VariableScope;
  /** The declared names whose variables are not made yet. Each is made when it is first needed. */
  readonly pending: Map<string, () => void>;
  readonly implicit: Map<string, FortranType | undefined>;
  /** The names that it takes from modules of other files, with their names there. */
  readonly foreign: Map<string, string>;
  /** Whether any name at all may come from another file. */
  isOpen: boolean;
  readonly written: ReadonlySet<string>;
}

/** A routine, a type or a module, with the scope that it is defined in. */
export interface FortranDefinition extends SpecialValue {
  readonly flavour: "definition";
  readonly unit: FortranUnit;
  readonly scope: VariableScope;
  /** Whether only its interface is known. */
  readonly isOutline?: boolean;
}

export const fortranDefinition = (unit: FortranUnit, scope: VariableScope): FortranDefinition => ({
  is: "special",
  flavour: "definition",
  holds: [],
  unit,
  scope,
});

export const isFortranDefinition = (value?: SourceValue): value is FortranDefinition =>
  value?.is === "special" && value.flavour === "definition";

export const fortranFrames = new WeakMap<VariableScope, FortranFrame>();
export const fortranSlots = new WeakMap<CellStore, FortranSlot>();

/** From the innermost outward. */
export function fortranFramesOf(scope: VariableScope): FortranFrame[] {
  const frames: FortranFrame[] = [];
  for (let each: VariableScope | undefined = scope; each; each = each.parent) {
    const frame = fortranFrames.get(each);
    if (frame) frames.push(frame);
  }
  return frames;
}

export const fortranFileScope = (scope: VariableScope): VariableScope =>
  scope.parent ? fortranFileScope(scope.parent) : scope;

/** Gives a name something that it stands for as long as its scope lasts. */
export function bindFortranName(machine: Machine, scope: VariableScope, name: string, value: SourceValue): CellStore {
  const store = newStore(machine, [value]);
  store.isConstant = true;
  scope.members.stores.set(name, store);
  return store;
}

/** What is declared under a name, or has been used under it. */
export function findFortranName(scope: VariableScope, name: string): CellStore | undefined {
  for (let each: VariableScope | undefined = scope; each; each = each.parent) {
    const frame = fortranFrames.get(each);
    const make = frame?.pending.get(name);
    frame?.pending.delete(name);
    make?.();
    const store = each.members.stores.get(name);
    if (store || frame?.foreign.has(name)) return store;
  }
  return undefined;
}

/** The type that a name has by its first letter; undefined under `implicit none`. */
export function fortranImplicitType({ scope, program }: FortranContext, name: string): FortranType | undefined {
  const frames = fortranFramesOf(scope);
  const letter = name[0];
  for (const { implicit, unit } of frames) {
    if (implicit.has(letter)) return implicit.get(letter);
    if (unit.attributes.has("implicit none") || unit.attributes.has("include")) return undefined;
  }
  if (letter >= "i" && letter <= "n") return { is: "number", number: FORTRAN_INTEGER };
  return { is: "number", number: program.isGuess ? DOUBLE : SINGLE };
}

/** Whether it is a paste that leaves out all its declarations. */
const isBare = ({ unit }: FortranFrame): boolean => unit.kind === "fragment" && !unit.attributes.has("declares");

export const mayComeFromElsewhere = (scope: VariableScope, name: string): boolean =>
  fortranFramesOf(scope).some(({ isOpen, foreign }) => isOpen || foreign.has(name));

function undeclaredSlot(context: FortranContext, name: string): FortranSlot {
  const frames = fortranFramesOf(context.scope);
  if (frames.some(({ foreign }) => foreign.has(name))) return {};
  const implicit = fortranImplicitType(context, name);
  if (frames.some((frame) => isBare(frame) && frame.unit.counted.some(({ variable }) => variable === name))) return {};
  // It may be a variable of this routine, or else be declared in the other file.
  if (frames.some((frame) => frame.isOpen || isBare(frame)))
    return fortranNumberTypeOf(implicit) === SINGLE && frames.every(isBare)
      ? { implicit: { is: "number", number: DOUBLE } }
      : {};
  return { implicit };
}

const foreignStores = new WeakMap<Machine, Map<string, CellStore[]>>();

/** The variables that routines of this run have under a name from elsewhere. They may all be one and the same. */
export function fortranForeignStores(machine: Machine, name: string): CellStore[] {
  const byName = foreignStores.get(machine) ?? new Map<string, CellStore[]>();
  foreignStores.set(machine, byName);
  const stores = byName.get(name) ?? [];
  byName.set(name, stores);
  return stores;
}

/** The variable of a name, which is made if no statement declares it. */
export function fortranVariable(context: FortranContext, { name, spelling }: FortranName): CellStore {
  const { machine, scope } = context;
  const found = findFortranName(scope, name);
  if (found) {
    if (!fortranSlots.has(found)) fortranSlots.set(found, undeclaredSlot(context, name));
    return found;
  }
  const frames = fortranFramesOf(scope);
  const owner = frames.find(({ unit }) => unit.kind !== "block") ?? frames[0];
  const original = frames.find(({ foreign }) => foreign.has(name))?.foreign.get(name) ?? name;
  const kind = FORTRAN_NAMED_KINDS.get(original);
  const slot = undeclaredSlot(context, name);
  const isWhole = fortranNumberTypeOf(slot.implicit) === FORTRAN_INTEGER;
  const store = kind
    ? addMember(owner.scope.members, name, exactNumber(kind, FORTRAN_INTEGER))
    : openVariable(machine, owner.scope, name, machine.statement, isWhole ? FORTRAN_INTEGER : undefined);
  store.spelling = spelling;
  fortranSlots.set(store, slot);
  if (owner.unit.attributes.has("save") && machine.depth > 0 && owner.written.has(name))
    store.cells[0] = unknownBecause(machine, `${spelling} is saved without being declared, and that is not followed`);
  if (kind || !mayComeFromElsewhere(scope, name)) return store;
  const others = fortranForeignStores(machine, original);
  if (others.some(({ writers }) => writers))
    store.cells[0] = unknownBecause(
      machine,
      `${spelling} may be a variable of another file, which another routine has set`,
    );
  others.push(store);
  if (owner.written.has(name) && !owner.unit.counted.some(({ variable }) => variable === name))
    letEscape(machine, [store]);
  return store;
}

/** Whether it counts a loop that is under way, so that nothing may change it. */
export function isFortranCounter({ machine, scope }: Pick<FortranContext, "machine" | "scope">, name: string): boolean {
  const { line } = machine.statement;
  return fortranFramesOf(scope).some(({ unit }) =>
    unit.counted.some((loop) => loop.variable === name && loop.line < line && line < loop.lastLine),
  );
}
