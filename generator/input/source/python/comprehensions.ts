// Comprehensions and generator expressions. A generator is worked out as a whole when its items are first asked for.

import { doubtfully } from "../machine/doubt.js";
import { followLoop } from "../machine/loops.js";
import { addMember, checkCellCount, letEscape, newList } from "../machine/memory.js";
import { newScope } from "../machine/scopes.js";
import type { SourceValue, UnknownValue } from "../machine/values.js";
import { pyAssign } from "./assignment.js";
import { pyTruth } from "./conditions.js";
import { pyClosureScope } from "./definitions.js";
import { pyNewDict } from "./dictionaries.js";
import { pyFailedChange, pyHarmless } from "./effects.js";
import { pyReachOf } from "./functions.js";
import { pyIterator, pySomeSteps } from "./iteration.js";
import { type PythonComprehension, pyTargetNames } from "./syntax/tree.js";
import { type PythonRun, pyDoubtOf, pyNeeds, pyOperand, pyRefuse, pySpecial, pyTuple } from "./values.js";

/** The items of a comprehension, as a list. Those of a dictionary are pairs. */
function gathered(outer: PythonRun, { clauses, item }: PythonComprehension, first: SourceValue): SourceValue {
  const { machine } = outer;
  const scope = newScope(machine, pyClosureScope(outer.scope), true);
  const run = { ...outer, scope };
  for (const name of clauses.flatMap(({ target }) => pyTargetNames(target))) addMember(scope.members, name);
  const items: SourceValue[] = [];
  let doubt: UnknownValue | undefined;

  function addItem(): void {
    if (item.stars > 0) pyRefuse("a comprehension takes no starred item");
    const key = item.key && run.evaluate(run, item.key);
    const value = run.evaluate(run, item.value);
    items.push(key ? pyTuple(machine, [key, value]) : value);
    checkCellCount(machine, items.length);
  }

  function filter(level: number, position: number): undefined {
    const condition = clauses[level].conditions[position];
    const holds = condition ? pyTruth(run, run.evaluate(run, condition)) : undefined;
    if (holds === true) filter(level, position + 1);
    else if (holds) {
      doubt ??= holds;
      doubtfully(machine, holds, () => filter(level, position + 1));
    } else if (holds === undefined && level + 1 < clauses.length)
      loop(level + 1, run.evaluate(run, clauses[level + 1].source));
    else if (holds === undefined) addItem();
  }

  function loop(level: number, source: SourceValue): void {
    const unknown = pyDoubtOf(pyOperand(machine, source));
    const iterator = unknown ? undefined : pySomeSteps(run, source)[Symbol.iterator]();
    followLoop(machine, {
      sources: [source],
      next() {
        const result = iterator?.next();
        if (result && !result.done) pyAssign(run, clauses[level].target, result.value);
        return unknown ?? !result?.done;
      },
      nextDoubtful(cause) {
        doubt ??= unknown ?? cause;
        pyAssign(run, clauses[level].target, cause);
        return true;
      },
      body: () => filter(level, 0),
    });
  }

  loop(0, first);
  if (!doubt) return newList(machine, "list", items);
  letEscape(machine, items);
  return doubt;
}

export function pyComprehension(run: PythonRun, node: PythonComprehension): SourceValue {
  const { machine, scope } = run;
  const first = run.evaluate(run, node.clauses[0].source);
  const reach = pySpecial({ is: "special", flavour: "opaque", holds: [first, pyReachOf(machine, scope, node)] });
  function listIn(later: PythonRun): SourceValue {
    try {
      return gathered({ ...later, scope }, node, first);
    } catch (error) {
      return pyFailedChange(later, [reach], error);
    }
  }
  if (node.kind === "generator") {
    function open(later: PythonRun): SourceValue[] {
      const list = listIn(later);
      return list.is === "list" ? list.store.cells : pyNeeds("a list", list);
    }
    return pyIterator(machine, [reach], open, true);
  }
  const list = listIn(run);
  if (list.is !== "list" || node.kind === "list") return list;
  if (node.kind === "set") return { ...list, flavour: "set" };
  const pairs = list.store.cells.map((pair) => (pair.is === "list" ? pair.store.cells : []));
  return pyHarmless(run, [list], "shares", () => pyNewDict(machine, pairs));
}
