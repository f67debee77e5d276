// What the executable statements of Fortran do, and how its loops count.

import { spoilEscaped, writeCell } from "../machine/memory.js";
import { asNumber, wholeNumberIn } from "../machine/numbers.js";
import { exactNumber } from "../machine/open.js";
import { assume, Jump, spendWork, unknownBecause } from "../machine/state.js";
import { type LoopSteps, spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { assignFortranPlace, fortranCopyOf } from "./assignment.js";
import { callFortranRoutine } from "./calls.js";
import { fortranPlaceOf } from "./designators.js";
import { callsFortranRoutine } from "./effects.js";
import { evaluateFortran, forEachFortranItem, fortranStepsOf } from "./expressions.js";
import {
  bindFortranName,
  type FortranContext,
  findFortranName,
  fortranFramesOf,
  fortranSlots,
  isFortranDefinition,
} from "./frames.js";
import { fortranWhole } from "./kinds.js";
import { fortranTruthOf } from "./operators.js";
import { type FortranPlace, fortranCellsOf, fortranContentOf, spoilFortranPlace } from "./places.js";
import { associateFortranNames, moveFortranAllocation, pointFortranPointer, runFortranAllocation } from "./pointers.js";
import { fortranStepCount } from "./sections.js";
import {
  type FortranArgument,
  type FortranAssignment,
  type FortranCounter,
  type FortranData,
  type FortranExpression,
  type FortranForall,
  type FortranIndexSpace,
  type FortranNode,
  type FortranTransfer,
  fortranName,
  fortranNodesIn,
  fortranRootOf,
} from "./syntax.js";
import { FORTRAN_INTEGER, fortranNumberTypeOf } from "./types.js";
import { enterFortranUnit } from "./units.js";

/** Works out both sides of an assignment, and gives the step that makes it. */
function preparedAssignment(
  context: FortranContext,
  { target, value, mask }: FortranAssignment,
  isDelayed = false,
): () => void {
  const { machine } = context;
  const result = evaluateFortran(context, value);
  const kept = isDelayed ? fortranCopyOf(machine, result) : result;
  const chosen = mask && evaluateFortran(context, mask);
  const place = fortranPlaceOf(context, target, {
    writes: true,
    shape: result.is === "array" ? result.shape : undefined,
  });
  const continues = target.is !== "name" || spellingOfSyntax(value).names.has(target.name);
  return () => assignFortranPlace(context, place, kept, { mask: chosen, continues });
}

/** The scopes of the steps that the mask lets through. The first index runs fastest. */
function stepsOfSpace(context: FortranContext, { counters, mask }: FortranIndexSpace): FortranContext[] {
  const steps = counters.reduceRight(
    (outer, counter) => outer.flatMap((each) => [...fortranStepsOf(each, counter, context)]),
    [context],
  );
  return steps.filter((step) => {
    const isChosen = !mask || fortranTruthOf(context.machine, evaluateFortran(step, mask));
    if (typeof isChosen !== "boolean") throw new NotUnderstood(isChosen.reason, isChosen);
    return isChosen;
  });
}

/** Each assignment works out all its values before it sets any. */
function runForall(outer: readonly FortranContext[], { space, body }: FortranForall): void {
  const steps = outer.flatMap((context) => stepsOfSpace(context, space));
  for (const statement of body) {
    if (statement.is === "forall") runForall(steps, statement);
    else for (const assign of steps.map((step) => preparedAssignment(step, statement, true))) assign();
  }
}

function runData(context: FortranContext, { targets, values }: FortranData): void {
  const { machine } = context;
  const places: FortranPlace[] = [];
  forEachFortranItem(context, targets, (inner, target) => {
    const place = fortranPlaceOf(inner, target, { writes: true });
    if (place.is === "vague") throw new NotUnderstood(place.cause.reason, place.cause);
    const slot = { type: place.slot.type, lower: [] };
    const entries = fortranCellsOf(machine, place)?.cells.map(
      (cell): FortranPlace => ({ ...place, ...cell, is: "cell", slot, path: [] }),
    );
    for (const entry of entries ?? [place]) places.push(entry);
  });
  const counts = values.map(({ repeat }) => (repeat ? fortranWhole(context, repeat) : 1));
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total !== places.length || counts.some((count) => count < 0))
    throw new NotUnderstood(`${total} values are put in ${places.length} places`);
  const constants = values.flatMap(({ value }, k) =>
    new Array<SourceValue>(counts[k]).fill(evaluateFortran(context, value)),
  );
  for (const [k, place] of places.entries()) {
    if (place.is === "cell" && fortranContentOf(place).is === "number")
      throw new NotUnderstood("an entry is given its first value twice");
    assignFortranPlace(context, place, constants[k]);
  }
}

/** Gives a variable a value from outside the program. */
function setFromOutside(context: FortranContext, designator: FortranExpression, reason: string): void {
  const place = fortranPlaceOf(context, designator, { writes: true });
  const isPlain = designator.is === "name" && !place.slot.lower?.length;
  const cause: UnknownValue = {
    ...unknownBecause(context.machine, reason),
    isInput: true,
    openName: isPlain ? designator.spelling : undefined,
  };
  if (place.is === "cell" && place.slot.type?.is !== "number") spoilFortranPlace(context.machine, place, cause);
  else assignFortranPlace(context, place, cause);
}

/** The controls that a statement other than `inquire` sets. */
const SET_CONTROLS = ["iostat", "iomsg", "newunit", "size"];

function runTransfer(context: FortranContext, { verb, controls, items }: FortranTransfer): void {
  const { machine, scope, program } = context;
  const reason = `it is set by ${verb}, when the program runs`;
  const isInput = verb === "read";
  const loops = fortranNodesIn(items).filter((item) => item.is === "implied");
  if (isInput) forEachFortranItem(context, items, (inner, item) => setFromOutside(inner, item, reason));
  else if (callsFortranRoutine(scope, items)) forEachFortranItem(context, items, evaluateFortran);
  for (const { counter } of loops) setFromOutside(context, counter.variable, reason);
  for (const [k, { keyword = k === 0 ? "unit" : "fmt", value }] of controls.entries()) {
    const root = fortranRootOf(value);
    const group = isInput && root ? program.file.namelists.get(root.name) : undefined;
    for (const name of group ?? []) setFromOutside(context, fortranName(name), reason);
    if (group && !fortranFramesOf(scope).some(({ unit }) => group.every((name) => unit.entities.has(name))))
      spoilEscaped(machine, unknownBecause(machine, reason));
    if (callsFortranRoutine(scope, value)) evaluateFortran(context, value);
    const isText =
      root && verb === "write" && keyword === "unit" && fortranPlaceOf(context, root).slot.type?.is !== "number";
    const isSet = SET_CONTROLS.includes(keyword) || (verb === "inquire" && keyword !== "unit" && keyword !== "file");
    if (root && (isSet || (isText && !/_unit$/.test(root.name)))) setFromOutside(context, value, reason);
  }
}

/** The intrinsic subroutines that change nothing but their arguments. */
const SETTERS = ["cpu_time", "system_clock", "date_and_time", "random_number", "get_command_argument", "getarg"];

function runCall(context: FortranContext, routine: FortranExpression, args: readonly FortranArgument[]): void {
  const { scope, program } = context;
  const name = routine.is === "name" ? routine.name : "";
  const isOwn =
    isFortranDefinition(findFortranName(scope, name)?.cells[0]) ||
    program.externals.has(name) ||
    fortranFramesOf(scope).some(({ foreign }) => foreign.has(name));
  if (isOwn) callFortranRoutine(context, routine, args);
  else if (name === "exit" || name === "abort") throw new Jump("stop");
  else if (name === "move_alloc") moveFortranAllocation(context, args);
  else if (SETTERS.includes(name)) {
    for (const { value } of args)
      if (fortranRootOf(value)) setFromOutside(context, value, `it is set by ${name}, when the program runs`);
  } else if (name !== "flush") callFortranRoutine(context, routine, args);
}

export function performFortran(context: FortranContext, node: FortranNode): SourceValue | undefined {
  switch (node.is) {
    case "assign":
      preparedAssignment(context, node)();
      break;
    case "point":
      pointFortranPointer(context, node.target, node.value);
      break;
    case "call":
      runCall(context, node.routine, node.args);
      break;
    case "forall":
      runForall([context], node);
      break;
    case "data":
      runData(context, node);
      break;
    case "transfer":
      runTransfer(context, node);
      break;
    case "allocate":
    case "deallocate":
    case "nullify":
      runFortranAllocation(context, node);
      break;
    case "associate":
      associateFortranNames(context, node.args);
      break;
    case "enter":
      // A block has no arguments to copy back, so it can be left at once.
      enterFortranUnit(context, node.unit())();
      break;
    case "assume":
      assume(context.machine, node.assumption);
      break;
    case "count":
    case "indices":
      throw new NotUnderstood("a loop has no value");
    default:
      return evaluateFortran(context, node);
  }
  return undefined;
}

/** The number of steps is fixed at the start, and the counter ends one step past the last. */
function countedSteps(context: FortranContext, { variable, from, to, step }: FortranCounter): LoopSteps {
  const { machine } = context;
  const place = fortranPlaceOf(context, variable, { writes: true });
  const type = fortranNumberTypeOf(place.slot.type ?? place.slot.implicit) ?? FORTRAN_INTEGER;
  const bounds = [from, to, step].map((part) =>
    part ? asNumber(machine, evaluateFortran({ ...context, wantsInteger: true }, part)) : exactNumber(1, type),
  );

  const bind = (_: unknown, item: SourceValue): void =>
    place.is === "cell" ? writeCell(machine, place.store, place.index, item) : assignFortranPlace(context, place, item);
  const unknown = bounds.find((bound) => bound.is === "unknown");
  if (unknown) return { items: unknown, sources: [], bind, hasScope: false };
  const [first, last, stride] = bounds.map((bound) => wholeNumberIn(machine, bound));
  const count = fortranStepCount(first, last, stride);
  function* items(): Generator<SourceValue> {
    for (let k = 0; k < count; k++) yield exactNumber(first + k * stride, type);
  }
  return {
    items: items(),
    sources: [],
    bind,
    hasScope: false,
    finish: () => bind(undefined, exactNumber(first + count * stride, type)),
  };
}

function concurrentSteps(context: FortranContext, space: FortranIndexSpace): LoopSteps {
  const { machine } = context;
  const steps = stepsOfSpace(context, space);
  return {
    items: steps.map((_, k) => exactNumber(k, FORTRAN_INTEGER)),
    sources: [],
    hasScope: true,
    bind(scope, item) {
      for (const { variable } of space.counters) {
        spendWork(machine, 1);
        const known = item.is === "number" ? findFortranName(steps[item.held].scope, variable.name) : undefined;
        fortranSlots.set(bindFortranName(machine, scope, variable.name, known?.cells[0] ?? item), { lower: [] });
      }
    },
  };
}

export function fortranLoopSteps(context: FortranContext, header: FortranNode): LoopSteps {
  if (header.is === "count") return countedSteps(context, header.counter);
  if (header.is === "indices") return concurrentSteps(context, header);
  throw new NotUnderstood("this loop is not understood");
}
