// The value of an expression. Every sort of node is either evaluated as Python does, or refused.

import { quoted } from "../../../errors.js";
import { doubtfully } from "../machine/doubt.js";
import { letEscape, newStore, spoilCells, spoilEscaped, writeCell } from "../machine/memory.js";
import { truthValue } from "../machine/open.js";
import { endLife, scopeChain } from "../machine/scopes.js";
import { Jump, spendWork, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { type SourceValue, UNSET, type UnknownValue } from "../machine/values.js";
import { pyAssign, pyDelete, pySetVariable, pyUpdate, pyVariable } from "./assignment.js";
import { pyAttribute } from "./attributes.js";
import { pyCall, pyForeignObject } from "./calls.js";
import { pyComprehension } from "./comprehensions.js";
import { pyCompared, pyTruth } from "./conditions.js";
import { pyDefine } from "./definitions.js";
import { pyArgumentsOf, pyDictDisplay, pyDisplay, pyFormatted, pyLiteralNumber } from "./displays.js";
import { pyExposeVariables, pyFailedChange, pyUnreadCall } from "./effects.js";
import { pyItem } from "./items.js";
import { pyImported, pyIsReflective, pyNamesOfModule } from "./library/names.js";
import { pyBinary, pyUnary } from "./operators.js";
import { pyMatchCase } from "./patterns.js";
import { type PythonCall, type PythonExpression, pyNodesIn } from "./syntax/tree.js";
import {
  PY_ELLIPSIS,
  PY_INERT,
  PY_NONE,
  type PythonArguments,
  type PythonRun,
  pyPathOf,
  pyRefuse,
  pySlice,
  pyText,
} from "./values.js";

const CONSTANTS: Readonly<Record<string, SourceValue>> = {
  None: PY_NONE,
  True: truthValue(true),
  False: truthValue(false),
  "...": PY_ELLIPSIS,
};

/** Evaluates what may or may not be evaluated. The result may be any of these values. */
function eitherOf(
  run: PythonRun,
  cause: UnknownValue,
  known: readonly SourceValue[],
  expressions: readonly PythonExpression[],
): SourceValue {
  letEscape(run.machine, known);
  for (const expression of expressions) doubtfully(run.machine, cause, () => pyEvaluate(run, expression));
  return { ...cause, isInput: false };
}

function comparisonChain(
  run: PythonRun,
  operators: readonly string[],
  operands: readonly PythonExpression[],
): SourceValue {
  let left = pyEvaluate(run, operands[0]);
  for (let k = 0; ; k++) {
    const right = pyEvaluate(run, operands[k + 1]);
    const outcome = pyCompared(run, operators[k], left, right);
    const holds = k + 1 < operators.length && pyTruth(run, outcome);
    if (holds === false) return outcome;
    if (holds !== true) return eitherOf(run, holds, [], operands.slice(k + 2));
    left = right;
  }
}

function spellingOf(callee: PythonExpression): string | undefined {
  if (callee.is === "name") return callee.name;
  return callee.is === "attribute" ? callee.member : undefined;
}

function call(run: PythonRun, { callee, items }: PythonCall): SourceValue {
  const owner = callee.is === "attribute" ? pyEvaluate(run, callee.owner) : undefined;
  const routine = owner && callee.is === "attribute" ? pyAttribute(run, owner, callee.member) : pyEvaluate(run, callee);
  const { values, spread } = pyArgumentsOf(run, items);
  const spelling = spellingOf(callee);
  let given: PythonArguments;
  try {
    given = spread();
  } catch (error) {
    const isPrinting = routine === PY_INERT || pyPathOf(routine) === "builtins.print";
    return isPrinting ? PY_INERT : pyFailedChange(run, [routine, ...values], error);
  }
  if (routine.is !== "open") return pyCall(run, routine, given, spelling);
  const isLiteral = items.length === 1 && items[0].value.is === "list";
  const isType =
    /^[A-Z][a-z]/.test(spelling ?? "") && items.length > 0 && (isLiteral || items.every(({ keyword }) => keyword));
  if (isType && spelling) return pyForeignObject(run, spelling, given);
  // A method may change its owner.
  if (owner) letEscape(run.machine, [owner]);
  return pyCall(run, routine, given, spelling);
}

function importAll(run: PythonRun, path: string): void {
  const { machine, scope } = run;
  const cause = unknownBecause(machine, `the import of everything from ${quoted(path)} may give it another value`);
  for (const store of scopeChain(scope).slice(-1)[0].members.stores.values()) {
    const [value] = store.cells;
    if (value !== PY_INERT && value.is !== "open" && !pyPathOf(value)) spoilCells(machine, store, cause);
  }
  for (const name of pyNamesOfModule(path)) pySetVariable(run, name, pyImported(machine, `${path}.${name}`));
}

function imported(run: PythonRun, path: string, importsAll = false): SourceValue {
  if (pyIsReflective(path)) return pyExposeVariables(run, `${quoted(path)} may reach any variable, and is not read`);
  if (importsAll) importAll(run, path);
  return pyImported(run.machine, path);
}

/** A literal that stands on its own is found under the name "table". */
function bareTable(run: PythonRun, expression: PythonExpression): SourceValue {
  const { machine } = run;
  const value = pyEvaluate(run, expression);
  const isLiteral = expression.is !== "call" || /^(array|matrix)$/.test(spellingOf(expression.callee) ?? "");
  if (!isLiteral || machine.loops > 0 || (expression.is === "subscript" && spellingOfSyntax(expression).names.size > 0))
    return value;
  const store = newStore(machine, [UNSET]);
  writeCell(machine, store, 0, value);
  endLife(machine, "table", store);
  return value;
}

/** Outside a `try`, a check that fails only ends the program, and its tables are still worth judging. */
function check(run: PythonRun, condition: PythonExpression): void {
  const mayAct = pyNodesIn(condition).some(({ is }) => is === "call" || is === "assign");
  if (run.machine.tries === 0 && !mayAct) return;
  const holds = pyTruth(run, pyEvaluate(run, condition));
  if (holds === false && run.machine.tries > 0) throw new Jump("error");
}

function operand(run: PythonRun, expression: PythonExpression): SourceValue {
  if (expression.is !== "subscript" || run.hasHiddenCalls) return pyEvaluate(run, expression);
  return pyItem(run, pyEvaluate(run, expression.owner), pyEvaluate(run, expression.index), true);
}

function valueOfNode(run: PythonRun, node: PythonExpression): SourceValue {
  const { machine } = run;
  switch (node.is) {
    case "name":
      return pyVariable(run, node.name);
    case "number":
      return pyLiteralNumber(machine, node.digits, node.line);
    case "text":
      return pyText(node.text);
    case "constant":
      return CONSTANTS[node.word];
    case "format":
      return pyFormatted(run, node.parts, node.isPlain);
    case "list":
    case "tuple":
    case "set":
      return pyDisplay(run, node.is, node.items);
    case "dict":
      return pyDictDisplay(run, node.items);
    case "comprehension":
      return pyComprehension(run, node);
    case "unary": {
      if (node.operator !== "not") return pyUnary(run, node.operator, operand(run, node.operand));
      const truth = pyTruth(run, pyEvaluate(run, node.operand));
      return typeof truth === "boolean" ? truthValue(!truth) : truth;
    }
    case "binary":
      return pyBinary(run, node.operator, operand(run, node.left), operand(run, node.right));
    case "logical": {
      const left = pyEvaluate(run, node.left);
      const truth = pyTruth(run, left);
      if (typeof truth !== "boolean") return eitherOf(run, truth, [left], [node.right]);
      return truth === (node.operator === "or") ? left : pyEvaluate(run, node.right);
    }
    case "compare":
      return comparisonChain(run, node.operators, node.operands);
    case "choice": {
      const truth = pyTruth(run, pyEvaluate(run, node.condition));
      if (typeof truth !== "boolean") return eitherOf(run, truth, [], [node.chosen, node.other]);
      return pyEvaluate(run, truth ? node.chosen : node.other);
    }
    case "attribute":
      return pyAttribute(run, pyEvaluate(run, node.owner), node.member);
    case "subscript":
      return pyItem(run, pyEvaluate(run, node.owner), pyEvaluate(run, node.index));
    case "slice":
      return pySlice(node.bounds.map((bound) => pyEvaluate(run, bound)));
    case "call":
      return call(run, node);
    case "function":
    case "class":
      return pyDefine(run, node);
    case "assign": {
      const value = pyEvaluate(run, node.value);
      for (const target of node.targets) pyAssign(run, target, value, node.value);
      return value;
    }
    case "update":
      pyUpdate(run, node);
      return PY_NONE;
    case "delete":
      pyDelete(run, node.target);
      return PY_NONE;
    case "module":
      return imported(run, node.path, node.importsAll);
    case "case":
      return pyMatchCase(run, node);
    case "bare":
      return bareTable(run, node.value);
    case "assert":
      check(run, node.value);
      return PY_NONE;
    case "enter": {
      const context = pyEvaluate(run, node.value);
      return context === PY_INERT ? context : pyUnreadCall(run, "with", [context]);
    }
    case "leave":
      return pyUnreadCall(run, "with", []);
    case "outer":
    case "field":
      return PY_NONE;
    case "yield":
      return pyUnreadCall(run, "yield", [pyEvaluate(run, node.value)]);
    case "loop":
    case "unread":
      return pyRefuse("this is not understood");
  }
}

export function pyEvaluate(run: PythonRun, expression: PythonExpression): SourceValue {
  spendWork(run.machine, 1);
  const value = valueOfNode(run, expression);
  if (run.hasHiddenCalls && value.is === "unknown") spoilEscaped(run.machine, value);
  return value;
}
