// Code that may or may not be run, and code that fails. The first is worked through with an uncertainty in force, so that
// memory.ts makes unknown whatever it writes. A jump in it leaves an uncertainty behind, until its target is reached.

import { LIMITS } from "../../../limits.js";
import { addMember, letEscape, spoilEscaped, spoilReached } from "./memory.js";
import { closeScope, findVariable, routineScopeOf, scopeChain, type VariableScope } from "./scopes.js";
import { Jump, type Machine, spendWork, type Uncertainty } from "./state.js";
import { type CellStore, NotUnderstood, type SourceValue, type UnknownValue } from "./values.js";

const CALL_WORK = 20;

const endsProgram = ({ kind }: Jump): boolean => kind === "stop" || kind === "error";

/** Goes on as if a jump may or may not have been taken. If it ends the program, what follows is only run without it. */
export function postponeJump(machine: Machine, jump: Jump, cause: UnknownValue): void {
  if (jump.kind === "stop" || (endsProgram(jump) && machine.tries === 0)) return;
  if (jump.value) letEscape(machine, [jump.value]);
  machine.uncertainties.push({ since: machine.clock, cause, jump });
}

/** Works through code that may or may not be run, such as a branch, or the right side of && after an unknown. */
export function doubtfully(machine: Machine, cause: UnknownValue, work: () => SourceValue | undefined): void {
  const uncertainty: Uncertainty = { since: machine.clock, cause };
  machine.uncertainties.push(uncertainty);
  try {
    const value = work();
    if (value) letEscape(machine, [value]);
  } catch (error) {
    if (!(error instanceof Jump)) throw error;
    postponeJump(machine, error, cause);
  } finally {
    machine.uncertainties = machine.uncertainties.filter((other) => other !== uncertainty);
  }
}

/** The postponed jumps to one target. Those that were there when it was entered are not meant for it. */
export interface JumpTarget {
  readonly earlier: readonly Uncertainty[];
  readonly takes: (jump: Jump) => boolean;
}

export const jumpTarget = (machine: Machine, takes: JumpTarget["takes"]): JumpTarget => ({
  earlier: [...machine.uncertainties],
  takes,
});

/** The first postponed jump to this target. */
export function postponedFor(machine: Machine, { earlier, takes }: JumpTarget): Uncertainty | undefined {
  return machine.uncertainties.find((each) => each.jump && takes(each.jump) && !earlier.includes(each));
}

/** Works until a target is reached, and ends the uncertainty of the jumps to it. */
export function reachTarget(machine: Machine, target: JumpTarget, work: () => SourceValue | undefined): Arrival {
  let value: SourceValue | undefined;
  let jump: Jump | undefined;
  let doubt: UnknownValue | undefined;
  try {
    value = work();
  } catch (error) {
    if (!(error instanceof Jump)) throw error;
    jump = error;
  } finally {
    doubt = postponedFor(machine, target)?.cause;
    if (doubt) {
      const isOver = (each: Uncertainty): boolean => !!each.jump && target.takes(each.jump);
      machine.uncertainties = machine.uncertainties.filter((each) => target.earlier.includes(each) || !isOver(each));
    }
  }
  if (jump && target.takes(jump)) value = jump.value;
  else if (jump && !doubt) throw jump;
  // An earlier jump may have led here, and then this one was never made.
  else if (jump && doubt) postponeJump(machine, jump, doubt);
  if (doubt && value) letEscape(machine, [value]);
  return { value: doubt ?? value, hasJumped: jump !== undefined, doubt };
}

export interface Arrival {
  readonly value?: SourceValue;
  readonly hasJumped: boolean;
  /** Set if it is not known which way the target was reached. */
  readonly doubt?: UnknownValue;
}

/** Works through the body of a routine, whose arguments are in `scope`. It gives what is returned, or else the last value. */
export function callRoutine(
  machine: Machine,
  scope: VariableScope,
  body: () => SourceValue | undefined,
): SourceValue | undefined {
  if (machine.depth >= LIMITS.sourceCalls) throw new NotUnderstood("the calls nest too deeply");
  spendWork(machine, CALL_WORK);
  const { statement } = machine;
  machine.depth++;
  try {
    return reachTarget(
      machine,
      jumpTarget(machine, ({ kind }) => kind === "return"),
      body,
    ).value;
  } finally {
    closeScope(machine, scope);
    machine.depth--;
    machine.statement = statement;
  }
}

/** These names, and those in the routines that they call, at any remove. */
function withCallees(machine: Machine, names: readonly string[]): Set<string> {
  const all = new Set(names);
  for (const name of all) for (const other of machine.routineNames.get(name) ?? []) all.add(other);
  return all;
}

/** Makes unknown all that the failed statement at hand may have touched, through these names or by a jump. */
export function giveUpStatement(
  machine: Machine,
  scope: VariableScope,
  names: readonly string[],
  cause: UnknownValue,
): void {
  const { statement } = machine;
  const chain = scopeChain(scope);
  const stores: CellStore[] = [];
  for (const name of names) {
    if (machine.routineNames.has(name) && !findVariable(scope, name)) continue;
    const store = findVariable(scope, name) ?? addMember(routineScopeOf(scope).members, name);
    store.writers = new Set([...(store.writers ?? []), statement]);
    stores.push(store);
  }
  // A routine that it calls sees the variables outside this routine.
  const outside = routineScopeOf(scope).parent ?? routineScopeOf(scope);
  if (names.some((name) => machine.routineNames.has(name))) {
    for (const name of withCallees(machine, names)) {
      const store = findVariable(outside, name);
      if (store && store.cells[0].is !== "special") stores.push(store);
    }
  }
  spoilReached(machine, statement.jumps ? chain.map(({ members }) => members) : stores, cause);
  spoilEscaped(machine, cause);
  if (statement.jumps) postponeJump(machine, new Jump("return"), cause);
  machine.unread.set(statement, cause);
}
