// Comprehensions and the headers of loops. Each step has variables of its own.

import { checkArraySize, forEachIndex } from "../machine/arrays.js";
import { checkCellCount, orUnknown, withRank } from "../machine/memory.js";
import { truthOfNumber } from "../machine/numbers.js";
import { settled, unknownOfOpen } from "../machine/open.js";
import { spendWork } from "../machine/state.js";
import type { LoopSteps } from "../machine/statements.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { bindInJulia } from "./assignment.js";
import { enterJuliaScope, evaluatedInJulia, innerJuliaContext, type JuliaContext } from "./context.js";
import { juliaTypeFrom } from "./dispatch.js";
import { collectedJuliaArray, juliaArrayOfType, juliaItemsOf, juliaShapeOfItems, listedInJulia } from "./elements.js";
import { isJuliaRange } from "./ranges.js";
import type { JuliaNode } from "./syntax.js";
import { isJuliaSequence, juliaNeeds, juliaSequenceOf } from "./values.js";

const STEP_WORK = 10;

export function juliaLoopSteps(context: JuliaContext, { clause, bodyOf }: JuliaNode<"header">): LoopSteps {
  const { machine } = context;
  const source = settled(machine, evaluatedInJulia(context, clause.source));
  const known = source.is === "open" ? unknownOfOpen(source) : source;
  return {
    items: known.is === "unknown" ? known : juliaItemsOf(machine, source),
    sources: [source],
    hasScope: true,
    bind(scope, item) {
      bindInJulia({ ...context, scope }, clause.target, item);
      enterJuliaScope({ ...context, scope }, bodyOf(), true);
    },
  };
}

/** Adds the values of this level and those inside it to `results`, and gives the shape of its own steps. */
function walk(
  context: JuliaContext,
  syntax: JuliaNode<"comprehension">,
  depth: number,
  results: SourceValue[],
): number[] {
  const { machine } = context;
  const { clauses, filter } = syntax.levels[depth];
  const sources = clauses.map(({ source }) => evaluatedInJulia(context, source));
  const lists = sources.map((source) => listedInJulia(machine, source));
  const counts = lists.map(({ length }) => length);
  // The steps are listed beforehand, which is right only as long as the code leaves its sources alone.
  const isUnchanged = (): boolean =>
    sources.every(
      (source, k) =>
        isJuliaRange(source) ||
        isJuliaSequence(source) ||
        listedInJulia(machine, source).every((item, i) => item === lists[k][i] || item.is === "unknown"),
    );
  checkArraySize(machine, counts);
  forEachIndex(counts, "columns", (index) => {
    spendWork(machine, STEP_WORK);
    const inner = innerJuliaContext(context);
    for (const [k, { target }] of clauses.entries()) bindInJulia(inner, target, lists[k][index[k]]);
    enterJuliaScope(inner, syntax.value);
    const passes = !filter || truthOfNumber(machine, evaluatedInJulia(inner, filter));
    if (typeof passes !== "boolean") throw juliaNeeds("a condition", passes);
    if (passes && depth + 1 < syntax.levels.length) walk(inner, syntax, depth + 1, results);
    else if (passes) results.push(evaluatedInJulia(inner, syntax.value));
    checkCellCount(machine, results.length);
  });
  if (!isUnchanged()) throw new NotUnderstood("a comprehension changes what it runs over");
  return sources.flatMap((source, k) => juliaShapeOfItems(machine, source, counts[k]));
}

/** A generator is worked out at once, so it must be used at once. */
export function juliaComprehension(context: JuliaContext, syntax: JuliaNode<"comprehension">): SourceValue {
  const { machine } = context;
  const results: SourceValue[] = [];
  machine.loops++;
  let steps: number[];
  try {
    steps = walk(context, syntax, 0, results);
  } finally {
    machine.loops--;
  }
  const isFlat = syntax.levels.length > 1 || syntax.levels[0].filter !== undefined;
  const form = { kind: "dense", shape: isFlat ? [results.length] : steps } as const;
  if (syntax.isLazy) return juliaSequenceOf(results, () => results, form.shape);
  if (syntax.type) return juliaArrayOfType(machine, { ...form, element: juliaTypeFrom(context, syntax.type) }, results);
  return withRank(
    orUnknown(machine, results, () => collectedJuliaArray(machine, form, results)),
    1,
  );
}
