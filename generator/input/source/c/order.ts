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

/** Does an evaluation, during which the cells that are read and written are added to `log`. */
export function watchedC<T>({ run }: CContext, evaluate: (log: readonly CAccess[]) => T): T {
  const outer = run.accesses;
  run.accesses = outer ?? [];
  try {
    return evaluate(run.accesses);
  } finally {
    run.accesses = outer;
  }
}

/** Does the evaluations of these expressions, which the language leaves unordered. */
export function unorderedC<T>(context: CContext, expressions: readonly CExpression[], evaluate: (k: number) => T): T[] {
  if (expressions.length < 2 || !expressions.some(hasCEffects)) return expressions.map((_, k) => evaluate(k));
  const { machine, run } = context;
  const { writes } = run;
  const { lastUnknownAt } = machine;
  return watchedC(context, (log) => {
    const starts: number[] = [];
    const results = expressions.map((_, k) => {
      starts.push(log.length);
      return evaluate(k);
    });
    if (run.writes === writes && machine.lastUnknownAt === lastUnknownAt) return results;
    spendWork(machine, log.length - starts[0]);
    if (isOrderFelt(starts.map((start, k) => log.slice(start, starts[k + 1]))))
      throw new NotUnderstood("the result depends on the order of evaluation, which the language leaves open");
    return results;
  });
}
