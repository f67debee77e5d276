// Works through statements. This is where the reader fails closed: an expression is either evaluated by its language, or it
// throws, and then all that it names becomes unknown.

import { doubtfully, giveUpStatement, jumpTarget, reachTarget } from "./doubt.js";
import { followLoop } from "./loops.js";
import { unknownOfFailure } from "./memory.js";
import { decline, truthValue } from "./open.js";
import { closeScope, newScope, type VariableScope } from "./scopes.js";
import { Jump, type Machine, spendWork, unknownBecause } from "./state.js";
import {
  type Branching,
  type EachLoop,
  type ExpressionMeaning,
  factsOfStatement,
  type SourceSpan,
  type SourceStatement,
  type StatementList,
  spellingOfSyntax,
  type TryBlock,
  type WhileLoop,
} from "./statements.js";
import { NotUnderstood, type SourceValue, type UnknownValue } from "./values.js";

/** Where statements are worked through. */
export interface Execution<E> {
  readonly machine: Machine;
  readonly scope: VariableScope;
  readonly meaning: ExpressionMeaning<E>;
}

type Outcome = SourceValue | undefined;

const STATEMENT_WORK = 10;
/** Branches with fewer numbers than this are not worth a run each. */
const FEWEST_BRANCH_NUMBERS = 3;

/** Gives the value of the last statement, for languages in which a block has one. */
export function executeStatements<E>(execution: Execution<E>, statements: StatementList<E>): Outcome {
  const { machine } = execution;
  const outer = machine.statement;
  if (machine.depth > 0) machine.calledBodies.add(statements);
  let outcome: Outcome;
  for (const statement of statements) {
    machine.statement = factsOfStatement(statement);
    spendWork(machine, STATEMENT_WORK);
    outcome = executeOne(execution, statement);
  }
  machine.statement = outer;
  return outcome;
}

/** Does something with an expression of the statement at hand, and gives up that statement if it fails. */
function guarded<E, T>({ machine, scope, meaning }: Execution<E>, expression: E, work: () => T): T | UnknownValue {
  const { statement } = machine;
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    machine.statement = statement;
    const cause = unknownOfFailure(machine, error);
    giveUpStatement(machine, scope, meaning.changeable(scope, [...statement.names], expression), cause);
    return cause;
  }
}

function evaluated<E>(execution: Execution<E>, expression: E): Outcome {
  const { machine, scope, meaning } = execution;
  return guarded(execution, expression, () => meaning.evaluate(machine, scope, expression));
}

function tested<E>(execution: Execution<E>, condition: E): boolean | UnknownValue {
  const { machine, scope, meaning } = execution;
  return guarded(execution, condition, () => meaning.test(machine, scope, condition));
}

function inOwnScope<E>(execution: Execution<E>, work: (inner: Execution<E>) => Outcome): Outcome {
  const scope = newScope(execution.machine, execution.scope, true);
  try {
    return work({ ...execution, scope });
  } finally {
    closeScope(execution.machine, scope);
  }
}

function executeOne<E>(execution: Execution<E>, statement: SourceStatement<E>): Outcome {
  const { machine, scope, meaning } = execution;
  switch (statement.is) {
    case "do":
      return evaluated(execution, statement.expression);
    case "jump":
      throw new Jump(statement.kind, statement.label, statement.value && evaluated(execution, statement.value));
    case "block": {
      const { body, hasScope, label } = statement;
      const run = (inner: Execution<E>): Outcome => executeStatements(inner, body);
      const work = (): Outcome => (hasScope ? inOwnScope(execution, run) : run(execution));
      if (label === undefined) return work();
      const end = jumpTarget(machine, (jump) => jump.kind === "break" && jump.label === label);
      return reachTarget(machine, end, work).value;
    }
    case "if":
      return executeBranches(execution, statement);
    case "while":
      return executeWhile(execution, statement);
    case "each":
      return executeEach(execution, statement);
    case "try":
      return executeTry(execution, statement);
    case "unread": {
      const cause = unknownBecause(machine, statement.reason);
      giveUpStatement(machine, scope, meaning.changeable(scope, statement.names), cause);
      return cause;
    }
  }
}

function endsProgram<E>(statements: StatementList<E>): boolean {
  const last = statements.at(-1);
  if (!last || statements.slice(0, -1).some((statement) => spellingOfSyntax(statement).jumps)) return false;
  if (last.is === "block") return endsProgram(last.body);
  return last.is === "jump" && (last.kind === "error" || last.kind === "stop");
}

/** The outcome of a condition that is not known, if each outcome gets a run of its own. */
function chosenOutcome<E>(machine: Machine, branching: Branching<E> & SourceSpan): boolean | undefined {
  // Only here is the condition met once, so that one choice decides it.
  if (machine.depth !== 0 || machine.loops > 0 || machine.uncertainties.length > 0) return undefined;
  const branches = [branching.body, branching.otherwise].map(spellingOfSyntax);
  if (!branches.some(({ numbers, jumps }) => jumps || numbers >= FEWEST_BRANCH_NUMBERS)) return undefined;
  const key = `${branching.line}:${branching.column}`;
  if (machine.chosen.has(key)) return true;
  const choice = { key, subject: `the condition in line ${branching.line}`, value: truthValue(true), spelling: "true" };
  return decline(machine, choice) ? false : undefined;
}

function executeBranches<E>(execution: Execution<E>, branching: Branching<E> & SourceSpan): Outcome {
  const { machine } = execution;
  const { body, otherwise, line, column } = branching;
  const holds = tested(execution, branching.condition);
  if (typeof holds === "boolean") return executeStatements(execution, holds ? body : otherwise);
  // A program that goes on has passed its own checks.
  if (machine.tries === 0 && endsProgram(body)) return executeStatements(execution, otherwise);
  if (machine.tries === 0 && endsProgram(otherwise)) return executeStatements(execution, body);
  // A condition that only the reader cannot work out has one outcome, so a run for the other would find numbers that the
  // program never holds.
  const chosen = holds.isInput ? chosenOutcome(machine, branching) : undefined;
  if (chosen !== undefined) return executeStatements(execution, chosen ? body : otherwise);
  const reason = "it depends on which branch is taken here";
  const cause: UnknownValue = { is: "unknown", line, column, reason, openName: holds.openName };
  for (const branch of [body, otherwise]) doubtfully(machine, cause, () => executeStatements(execution, branch));
  return cause;
}

function executeWhile<E>(execution: Execution<E>, loop: WhileLoop<E>): Outcome {
  const { machine } = execution;
  const { condition, body, step, otherwise, label } = loop;
  const { statement } = machine;
  let skipsTest = loop.testsLast === true;
  function next(): boolean | UnknownValue {
    machine.statement = statement;
    const isTested = condition !== undefined && !skipsTest;
    skipsTest = false;
    return isTested ? tested(execution, condition) : true;
  }
  return followLoop(machine, {
    label,
    next,
    nextDoubtful: () => next() !== false,
    body: () => executeStatements(execution, body),
    afterBody: step && (() => executeStatements(execution, step)),
    finish: otherwise && (() => executeStatements(execution, otherwise)),
  });
}

function executeEach<E>(execution: Execution<E>, loop: EachLoop<E>): Outcome {
  const { machine, scope, meaning } = execution;
  const { header, body, otherwise = [], label } = loop;
  const { statement } = machine;
  const steps = guarded(execution, header, () => meaning.iterate(machine, scope, header));
  if ("is" in steps) {
    // The loop's own variables are unknown by now, like all else in its header.
    const plan = { label, next: () => steps, nextDoubtful: () => true };
    const finish = (): Outcome => executeStatements(execution, otherwise);
    return followLoop(machine, { ...plan, body: () => executeStatements(execution, body), finish });
  }
  const { items, sources, bind, hasScope } = steps;
  const iterator = "is" in items ? undefined : items[Symbol.iterator]();
  let item: SourceValue;
  let isCounted = true;
  function bodyIn(inner: Execution<E>): Outcome {
    machine.statement = statement;
    guarded(inner, header, () => bind(inner.scope, item));
    return executeStatements(inner, body);
  }
  return followLoop(machine, {
    label,
    sources,
    next() {
      if ("is" in items || !iterator) return "is" in items && items;
      const result = guarded(execution, header, () => iterator.next());
      if ("is" in result) return result;
      if (!result.done) item = result.value;
      return !result.done;
    },
    nextDoubtful(cause) {
      item = cause;
      isCounted = false;
      return true;
    },
    body: () => (hasScope ? inOwnScope(execution, bodyIn) : bodyIn(execution)),
    finish() {
      if (isCounted) steps.finish?.();
      return executeStatements(execution, otherwise);
    },
  });
}

function executeTry<E>(execution: Execution<E>, { body, handlers, catchesAll, cleanup }: TryBlock<E>): Outcome {
  const { machine } = execution;
  function bodyAndHandlers(): Outcome {
    if (handlers.length === 0) return executeStatements(execution, body);
    const handler = jumpTarget(machine, ({ kind }) => kind === "error");
    const { value, hasJumped, doubt } = reachTarget(machine, handler, () => {
      machine.tries++;
      try {
        return executeStatements(execution, body);
      } finally {
        machine.tries--;
      }
    });
    if (!hasJumped && !doubt) return value;
    if (!doubt && catchesAll) return executeStatements(execution, handlers[0]);
    const cause = doubt ?? unknownBecause(machine, "it depends on which handler takes the error");
    for (const each of handlers) doubtfully(machine, cause, () => executeStatements(execution, each));
    return cause;
  }
  let outcome: Outcome;
  try {
    outcome = bodyAndHandlers();
  } catch (error) {
    if (error instanceof Jump) executeStatements(execution, cleanup);
    throw error;
  }
  executeStatements(execution, cleanup);
  return outcome;
}
