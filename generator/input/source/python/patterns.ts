// The patterns of `match`: constants, alternatives, names that capture, and sequences of these.

import { truthValue } from "../machine/open.js";
import type { SourceValue } from "../machine/values.js";
import { pySetVariable } from "./assignment.js";
import { pyAreEqual, pyAreSame } from "./conditions.js";
import { pyHarmless } from "./effects.js";
import { pyItems } from "./iteration.js";
import type { PythonCase, PythonExpression } from "./syntax/tree.js";
import { type PythonRun, pyNeeds, pyOperand, pyRefuse } from "./values.js";

type Captures = Map<string, SourceValue>;

function matches(run: PythonRun, pattern: PythonExpression, given: SourceValue, captures: Captures): boolean {
  const subject = pyOperand(run.machine, given);
  switch (pattern.is) {
    case "name":
      if (pattern.name !== "_") captures.set(pattern.name, given);
      return true;
    case "constant":
      return pyAreSame(run, subject, run.evaluate(run, pattern));
    case "number":
    case "text":
    case "unary":
    case "attribute":
      return pyAreEqual(run, subject, run.evaluate(run, pattern));
    case "binary":
      if (pattern.operator !== "|") break;
      return matches(run, pattern.left, subject, captures) || matches(run, pattern.right, subject, captures);
    case "list":
    case "tuple": {
      if (pattern.items.some(({ stars }) => stars > 0)) break;
      if (subject.is === "number" || subject.is === "text") return false;
      const items = subject.is === "list" ? pyItems(run, subject) : pyNeeds("a list or a tuple", subject);
      return (
        items.length === pattern.items.length &&
        items.every((item, k) => matches(run, pattern.items[k].value, item, captures))
      );
    }
  }
  return pyRefuse("this pattern is not read");
}

/** Whether a case applies. If that is not known, neither are the names that it may capture. */
export function pyMatchCase(run: PythonRun, { subject, pattern, binds }: PythonCase): SourceValue {
  const value = run.evaluate(run, subject);
  const captures: Captures = new Map();
  const outcome = pyHarmless(run, [value], "shares", () => truthValue(matches(run, pattern, value, captures)));
  if (outcome.is === "number" && outcome.held === 0) return outcome;
  for (const name of binds) pySetVariable(run, name, (outcome.is === "number" && captures.get(name)) || outcome);
  return outcome;
}
