// Loops. One whose steps are known is followed step by step. Any other is worked through doubtfully, again and again until
// nothing more becomes unknown. That also cuts short a long loop that only computes unknowns, such as the one that applies
// an operator to a field.

import { doubtfully, jumpTarget, postponedFor, reachTarget } from "./doubt.js";
import { letEscape } from "./memory.js";
import { type Jump, type Machine, spendWork, TooMuchWork, unknownBecause } from "./state.js";
import type { SourceValue, UnknownValue } from "./values.js";

/** So much work on unknowns, without a number for any array, shows that a loop builds no table. */
const IDLE_WORK = 20_000;
const STEP_WORK = 10;
/** No table needs so many steps of one loop, which then most likely never ends. */
const MOST_LOOP_STEPS = 50_000;

export interface LoopPlan {
  readonly label?: string;
  /** Whether there is another step, which it prepares. */
  readonly next: () => boolean | UnknownValue;
  /** Prepares a step of which nothing is known, and says whether there can be one. */
  readonly nextDoubtful: (cause: UnknownValue) => boolean;
  readonly body: () => SourceValue | undefined;
  readonly afterBody?: () => void;
  /** It is run if the loop ends without `break`. */
  readonly finish?: () => SourceValue | undefined;
  readonly sources?: readonly SourceValue[];
}

/** Follows a loop, and gives the value of its `break`. */
export function followLoop(machine: Machine, plan: LoopPlan): SourceValue | undefined {
  const isOwn = (jump: Jump): boolean => jump.label === undefined || jump.label === plan.label;
  const exit = jumpTarget(machine, (jump) => jump.kind === "break" && isOwn(jump));
  const startedAt = machine.work;

  function oneStep(): void {
    spendWork(machine, STEP_WORK);
    reachTarget(
      machine,
      jumpTarget(machine, (jump) => jump.kind === "continue" && isOwn(jump)),
      plan.body,
    );
    plan.afterBody?.();
  }

  /** Gives the reason why the remaining steps are not known; undefined if there are none. */
  function knownSteps(): UnknownValue | undefined {
    for (let steps = 0; ; steps++) {
      if (steps > MOST_LOOP_STEPS) throw new TooMuchWork(statement);
      const postponed = postponedFor(machine, exit) ?? postponedFor(machine, { ...exit, takes: () => true });
      if (postponed) return postponed.cause;
      const idleSince = Math.max(startedAt, machine.lastEntryAt);
      if (machine.work - idleSince > IDLE_WORK && machine.lastUnknownAt > idleSince)
        return unknownBecause(machine, "this long loop works on values that are not known");
      const goesOn = plan.next();
      if (goesOn !== true) return goesOn === false ? undefined : goesOn;
      oneStep();
    }
  }

  function doubtfulSteps(cause: UnknownValue): void {
    letEscape(machine, plan.sources ?? []);
    let oldestLoss = machine.oldestLoss;
    // What a step makes can only reach the next one through an unknown, so its loss changes nothing there.
    const since = machine.clock;
    do {
      machine.oldestLoss = Number.POSITIVE_INFINITY;
      doubtfully(machine, cause, () => {
        if (plan.nextDoubtful(cause)) oneStep();
        return undefined;
      });
      oldestLoss = Math.min(oldestLoss, machine.oldestLoss);
    } while (machine.oldestLoss <= since);
    machine.oldestLoss = oldestLoss;
  }

  const { statement } = machine;
  return reachTarget(machine, exit, () => {
    machine.loops++;
    try {
      const doubt = knownSteps();
      machine.statement = statement;
      if (doubt) doubtfulSteps({ ...doubt, ...placeOf(statement), reason: stepsReason(doubt), isInput: false });
    } finally {
      machine.loops--;
    }
    plan.finish?.();
    return undefined;
  }).value;
}

const placeOf = ({ line, column }: Machine["statement"]): Pick<UnknownValue, "line" | "column"> => ({ line, column });

const STEPS_UNKNOWN = "the steps of this loop cannot be followed";
const stepsReason = ({ reason }: UnknownValue): string =>
  reason.startsWith(STEPS_UNKNOWN) ? reason : `${STEPS_UNKNOWN}: ${reason}`;
