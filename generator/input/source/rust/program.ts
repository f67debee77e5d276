// A Rust file as a program for the reader. Its top level works out the constants, and each function is read with open
// arguments.

import { executeStatements } from "../machine/execute.js";
import { letEscape } from "../machine/memory.js";
import { asNumber } from "../machine/numbers.js";
import { newOpen } from "../machine/open.js";
import type { ParsedProgram, ProgramEntry } from "../machine/program.js";
import { declareVariable, findVariable, type VariableScope } from "../machine/scopes.js";
import type { Conventions, Machine } from "../machine/state.js";
import type { ExpressionMeaning, LoopSteps } from "../machine/statements.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { RUST_INTEGER, rustNumberType } from "./arithmetic.js";
import { bindRustPattern, isFixedRustVariable } from "./bindings.js";
import { callRustFunction, type RustContext } from "./calls.js";
import { evaluateRust, testRust } from "./evaluate.js";
import { itemsOfRustRange, rustItemsOf } from "./iterators.js";
import { rustConstantStore } from "./names.js";
import { variablesOfRustPattern } from "./patterns.js";
import { isRustRange, rustReferenceTo, rustTemporary } from "./places.js";
import { rustPrecisions } from "./precision.js";
import { parseRustFile } from "./statements.js";
import type { RustBody, RustExpression, RustFunction, RustParameter } from "./syntax.js";

const CONVENTIONS: Conventions = {
  title: "Rust",
  firstIndex: 0,
  integer: RUST_INTEGER,
  memberMark: ".",
};

function loopItemsOf(machine: Machine, source: SourceValue): LoopSteps["items"] {
  if (source.is === "unknown" || source.is === "open") {
    const number = asNumber(machine, source);
    if (number.is === "unknown") return number;
  }
  if (!isRustRange(source)) return rustItemsOf(machine, source);
  const ends = [source.from, source.to].map((end) => end && asNumber(machine, end));
  return ends.find((end) => end?.is === "unknown") ?? itemsOfRustRange(machine, source);
}

function stepsOf(context: RustContext, header: RustExpression): LoopSteps {
  if (header.is !== "matches") throw new NotUnderstood("this loop is not read");
  const { machine } = context;
  const source = evaluateRust(context, header.value);
  return {
    items: loopItemsOf(machine, source),
    sources: [source],
    bind: (scope, item) => bindRustPattern(machine, scope, header, item),
    hasScope: true,
  };
}

/** Unread code may also bind a name anew. A parsed statement cannot change a variable without `mut`. */
function changeable(scope: VariableScope, names: readonly string[], expression?: RustExpression): readonly string[] {
  if (!expression) return names;
  const bound = expression.is === "matches" ? variablesOfRustPattern(expression.pattern).map(({ name }) => name) : [];
  return names.filter((name) => {
    const store = findVariable(scope, name);
    return bound.includes(name) || (store ? !isFixedRustVariable(store) : !/^(true|false)$/.test(name));
  });
}

function execute(context: RustContext, body: RustBody): SourceValue | undefined {
  const meaning: ExpressionMeaning<RustExpression> = {
    evaluate: (machine, scope, expression) => evaluateRust({ ...context, machine, scope }, expression),
    test: (machine, scope, condition) => testRust({ ...context, machine, scope }, condition),
    iterate: (machine, scope, header) => stepsOf({ ...context, machine, scope }, header),
    changeable(scope, names, expression) {
      const changed = changeable(scope, names, expression);
      // Unread code may keep a raw pointer to a variable, which outlasts any new value.
      if (context.items.words.has("unsafe"))
        letEscape(
          context.machine,
          changed.flatMap((name) => findVariable(scope, name) ?? []),
        );
      return changed;
    },
  };
  return executeStatements({ machine: context.machine, scope: context.scope, meaning }, body);
}

function openArgument(machine: Machine, { pattern, type }: RustParameter, { span }: RustFunction): SourceValue {
  const name = variablesOfRustPattern(pattern)[0]?.name ?? "_";
  const numberType = type?.words.length === 1 ? rustNumberType(type.words[0]) : undefined;
  const open = newOpen(machine, name, span, numberType);
  return type?.isReference ? rustReferenceTo(machine, rustTemporary(machine, open), true) : open;
}

export function parseRustProgram(text: string): ParsedProgram {
  const { items, body, block } = parseRustFile(text);
  const precisions = rustPrecisions(items, body);
  const contextIn = (machine: Machine, scope: VariableScope): RustContext => ({
    machine,
    scope,
    items,
    precisions,
    block,
    execute,
  });
  const routines = items.functions.map(
    (each): ProgramEntry => ({
      name: each.name,
      line: each.span.line,
      syntax: each.body,
      run: (machine, file) =>
        callRustFunction(
          contextIn(machine, file),
          each,
          each.parameters.map((parameter) => openArgument(machine, parameter, each)),
        ),
    }),
  );
  function run(machine: Machine, file: VariableScope): undefined {
    const context = contextIn(machine, file);
    for (const constant of items.constants) rustConstantStore(context, constant);
    const [only] = body;
    const isBareTable = body.length === 1 && only.is === "do" && /^(array|unary|call)$/.test(only.expression.is);
    const value = execute(context, body);
    if (isBareTable && value) declareVariable(machine, file, "table", value);
    return undefined;
  }
  return { conventions: CONVENTIONS, top: { line: 1, syntax: body, run }, routines };
}
