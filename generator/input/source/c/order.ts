// C does not say in which order operands and arguments are evaluated. They are taken in one order here, while the cells
// that each reads and writes are recorded. If another order could give another result, the statement is not understood.

import { spendWork } from "../machine/state.js";
import { type CellStore, NotUnderstood } from "../machine/values.js";
import type { CAccess, CContext } from "./context.js";
import type { CExpression } from "./syntax.js";

const effects = new WeakMap<CExpression, boolean>();

function partsOf(expression: CExpression): readonly CExpression[] | undefined {
  switch (expression.is) {
    case "name":
    case "number":
    case "character":
    case "text":
    case "sizeof":
    case "lambda":
      return [];
    case "unary":
    case "cast":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "subscript":
      return [expression.base, expression.index];
    case "member":
      return [expression.object];
    case "choice":
      return [expression.condition, expression.first, expression.second];
    case "list":
      return expression.items.map(({ value }) => value);
    case "arguments":
      return expression.operands;
    default:
      return undefined;
  }
}

/** Whether evaluating it may change anything. */
export function hasCEffects(expression: CExpression): boolean {
  const known = effects.get(expression) ?? partsOf(expression)?.some(hasCEffects) ?? true;
  effects.set(expression, known);
  return known;
}

function isOrderFelt(logs: readonly (readonly CAccess[])[]): boolean {
  const writers = new Map<CellStore, Map<number, number>>();
  for (const [part, log] of logs.entries()) {
    for (const { store, index, read } of log) {
      if (!read) writers.set(store, (writers.get(store) ?? new Map()).set(index, part));
    }
  }
  return logs.some((log, part) =>
    log.some(({ store, index, read }) => {
      const writer = writers.get(store)?.get(index);
      // A cell that has changed without a write was spoilt by a call, which might have come first.
      return writer === undefined ? read?.is !== "unknown" && store.cells[index]?.is === "unknown" : writer !== part;
    }),
  );
}

/** Does the evaluations of these expressions, which the language leaves unordered. */
export function unorderedC<T>(
  { machine, run }: CContext,
  expressions: readonly CExpression[],
  evaluate: (k: number) => T,
): T[] {
  if (expressions.length < 2 || !expressions.some(hasCEffects)) return expressions.map((_, k) => evaluate(k));
  const outer = run.accesses;
  const logs = expressions.map((): CAccess[] => []);
  try {
    const results = logs.map((log, k) => {
      run.accesses = log;
      return evaluate(k);
    });
    if (isOrderFelt(logs))
      throw new NotUnderstood("the result depends on the order of evaluation, which the language leaves open");
    return results;
  } finally {
    run.accesses = outer;
    const all = logs.flat();
    spendWork(machine, all.length);
    for (const access of all) outer?.push(access);
  }
}

/** Does an evaluation, and also gives the cells that it has read and written. */
export function watchedC<T>({ run }: CContext, evaluate: () => T): { result: T; accesses: readonly CAccess[] } {
  const outer = run.accesses;
  const accesses: CAccess[] = [];
  run.accesses = accesses;
  try {
    return { result: evaluate(), accesses };
  } finally {
    run.accesses = outer;
    for (const access of accesses) outer?.push(access);
  }
}
