import { letEscape, spoilEscaped } from "../machine/memory.js";
import type { VariableScope } from "../machine/scopes.js";
import { spendWork } from "../machine/state.js";
import type { SourceValue } from "../machine/values.js";
import { namesWrittenIn, withHostVariables } from "./effects.js";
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
import { isFortranIntrinsic } from "./intrinsics/table.js";
import { fortranTypeOf } from "./kinds.js";
import { fortranAlias } from "./places.js";
import { beforeExecution, fortranStaticsOf, spoilLateStatics } from "./statics.js";
import { fortranFlavourOf } from "./storage.js";
import { type FortranUnit, type FortranUse, fortranName, fortranNodesIn } from "./syntax.js";
import { declareFortranEntity, type FortranActuals, type FortranEntering } from "./variables.js";

/** Their names are on the lists of intrinsic functions and of kinds, or else change nothing. */
const STANDARD_MODULES = /^(iso_|ieee_|omp_lib$|mpi(_f08)?$)/;

export const fortranModuleKey = (name: string): string => `module ${name}`;

function useModule(
  { context: { machine, scope }, frame }: FortranEntering,
  { module, hasOnly, names }: FortranUse,
): void {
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
  if (unit.inner.length === 0 || unit.kind === "module") return;
  const { machine, scope } = context;
  const nodes = fortranNodesIn(unit.body);
  for (const node of nodes) if (node.is === "name" && !isFortranIntrinsic(node.name)) fortranVariable(context, node);
  // One that is passed or pointed to may be called by any code that is not read.
  const all = [...nodes, ...fortranNodesIn(unit.inner.map(({ body }) => body))];
  const called = new Set(
    all.map(
      (node) =>
        (node.is === "call" && node.routine) ||
        (node.is === "apply" && node.base) ||
        (node.is === "assign" && node.target),
    ),
  );
  const routines = new Set(unit.inner.filter(({ kind }) => kind !== "type").map(({ title }) => title.name));
  const passed = all.flatMap((node) =>
    node.is === "name" && routines.has(node.name) && !called.has(node) ? [node.name] : [],
  );
  letEscape(
    machine,
    withHostVariables(scope, passed).flatMap((name) => findFortranName(scope, name) ?? []),
  );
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
  const entering: FortranEntering = { context, frame, actuals, endings: [] };
  fortranFrames.set(scope, frame);
  spendWork(machine, unit.entities.size + unit.inner.length);
  for (const use of unit.uses) useModule(entering, use);
  define(context, unit);
  for (const [name, entity] of unit.entities) {
    const isRoutine =
      isFortranDefinition(scope.members.stores.get(name)?.cells[0]) || entity.attributes.has("intrinsic");
    if (!isRoutine) frame.pending.set(name, () => declareFortranEntity(entering, entity));
  }
  for (const [letter, type] of unit.implicit) frame.implicit.set(letter, fortranTypeOf(context, type));
  for (const name of unit.entities.keys()) findFortranName(scope, name);
  runData(context, unit);
  spoilLateStatics(machine);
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
