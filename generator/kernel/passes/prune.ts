import { namesIn } from "../tree/integer.js";
import { type Body, type Instruction, loopOver, namesReadBy, type Routine, when } from "../tree/tree.js";

/** Without the definitions that nothing reads. `live` holds the names that are read later, and gains those of the body. */
function liveIn(body: Body, live: Set<string>): Body {
  const kept: Instruction[] = [];
  const inner = (nested: Body, after: readonly string[]): Body => {
    const read = new Set(after);
    const result = liveIn(nested, read);
    if (result.length > 0) for (const name of read) live.add(name);
    return result;
  };
  for (const some of [...body].reverse()) {
    if (some.op === "let" && !live.delete(some.name)) continue;
    const [rest] =
      some.op === "if"
        ? when(some.test, inner(some.body, []), inner(some.otherwise, []))
        : some.op === "loop"
          ? loopOver(some.name, some.from, some.to, some.next, inner(some.body, namesIn(some.next)))
          : [some];
    if (!rest) continue;
    kept.unshift(rest);
    for (const name of rest.op === "loop" ? [rest.from, rest.to].flatMap(namesIn) : namesReadBy(rest)) live.add(name);
    if (rest.op === "loop") live.delete(rest.name);
  }
  return kept;
}

/** Drops the definitions that nothing reads, of which compilers would warn. */
export const pruned = (routine: Routine): Routine => ({ ...routine, body: liveIn(routine.body, new Set()) });

/** The same for parameters, where the caller is generated too. */
export function withoutIdleParameters(routine: Routine): Routine {
  const live = new Set<string>();
  liveIn(routine.body, live);
  return {
    ...routine,
    arrays: routine.arrays.filter(({ name }) => live.has(name)),
    integers: routine.integers.filter((name) => live.has(name)),
    scalars: routine.scalars.filter((name) => live.has(name)),
  };
}
