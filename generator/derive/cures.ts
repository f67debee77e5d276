// Makes sure of a cure before the user is told of it. An error or a warning comes with changes that may cure it
// (request/suggestion.ts). Each is made to the user's own request, which is then planned, and also derived if that is
// quick. If the changed request is refused for another reason, the cures of that are tried on top of it.
// The message ends with the first change that works. No clock is read, so it is the same on every run.

import { type Change, type Cures, isForUser, type Warn } from "../errors.js";
import { givenFlags, suggest } from "../request/suggestion.js";
import type { PlannedWork } from "./promises.js";
import type { ClosureRequest } from "./request.js";

/** A changed request is derived if its forecast is at most so many seconds. A longer one is only planned. */
const LONGEST_TRIAL_SECONDS = 1;

/** A cure may need so many further cures, for the refusals that it runs into. */
const MOST_FURTHER_CURES = 3;

/** An error or a warning. */
export interface Notice {
  readonly message: string;
  readonly cures?: Cures;
}

type Planner = (request: ClosureRequest, warn: Warn) => PlannedWork<object>;

/** What a request gives: the error that refuses it, or else its warnings. */
interface Outcome {
  readonly refusal?: Notice;
  readonly warnings: readonly string[];
}

interface Search {
  readonly plan: Planner;
  /** The user's request, as flags. */
  readonly asked: Change;
  /** Whether a request with these warnings counts as cured. */
  readonly accepts: (warnings: readonly string[]) => boolean;
}

/** The value of an option as the command line takes it. Undefined if it asks for nothing. */
function flagValue(key: string, value: unknown): Change[string] {
  if (value === undefined || value === false) return undefined;
  if (value === true || typeof value === "number") return value;
  if (Array.isArray(value)) return value.map((item) => flagValue("", item)).join(key === "resolution" ? ".." : ",");
  if (key !== "set" || typeof value !== "object" || value === null) return String(value);
  const assignments = Object.entries(value).map(([name, number]) => `${name}=${flagValue("", number)}`);
  return assignments.length > 0 ? assignments.join(",") : undefined;
}

/** A request as the command line would give it. A stencil with an offset of its own becomes two flags. */
function asFlags(request: ClosureRequest): Change {
  const { stencil } = request;
  const hasParts = typeof stencil === "object" && stencil !== null && "coefficients" in stencil;
  const flat = hasParts
    ? { ...request, stencil: stencil.coefficients, offset: stencil.offset ?? request.offset }
    : request;
  const flags = Object.entries(flat).map(([key, value]) => [key, flagValue(key, value)] as const);
  return Object.fromEntries(flags.filter(([, value]) => value !== undefined));
}

function asRequest({ set, ...flags }: Change): ClosureRequest {
  const request = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
  if (set === undefined) return request;
  const assignments = String(set).split(",");
  return { ...request, set: Object.fromEntries(assignments.map((assignment) => assignment.split("="))) };
}

/** The part of a change that makes a difference to the request. */
function effectiveChange(asked: Change, change: Change): Change {
  return Object.fromEntries(Object.entries(change).filter(([key, value]) => String(value) !== String(asked[key])));
}

function outcomeOf(plan: Planner, flags: Change): Outcome {
  const warnings: string[] = [];
  try {
    const work = plan(asRequest(flags), (message) => warnings.push(message));
    if (work.seconds <= LONGEST_TRIAL_SECONDS) work.run(() => {});
    return { warnings };
  } catch (error) {
    if (!isForUser(error)) throw error;
    return { refusal: error, warnings };
  }
}

/** The first of the changes that works on top of the `earlier` ones, together with those and with any that it needs. */
function firstCure(search: Search, earlier: Change, changes: readonly Change[], depth: number): Change | undefined {
  const before = { ...search.asked, ...earlier };
  for (const proposed of changes) {
    const step = effectiveChange(before, proposed);
    const change = effectiveChange(search.asked, { ...earlier, ...step });
    if (Object.keys(step).length === 0 || Object.keys(change).length === 0) continue;
    const { refusal, warnings } = outcomeOf(search.plan, { ...search.asked, ...change });
    if (!refusal && search.accepts(warnings)) return change;
    if (!refusal?.cures || depth === MOST_FURTHER_CURES) continue;
    const completed = firstCure(search, change, refusal.cures.changes, depth + 1);
    if (completed) return completed;
  }
  return undefined;
}

/** Undefined if the notice has no cure that works. */
function withCure(search: Search, { message, cures }: Notice): string | undefined {
  const change = cures && firstCure(search, {}, cures.changes, 0);
  if (!change) return undefined;
  if (cures.isStated && suggest(change) === suggest(cures.changes[0])) return message;
  if (cures.asCommand) return `${message}, run: sbpgen derive ${givenFlags({ ...search.asked, ...change })}`;
  return `${message}; ${givenFlags(change) === "" ? "" : "try "}${suggest(change)}`;
}

/** The message of an error, with a change after which the request has a result. */
export function curedRefusal(plan: Planner, request: ClosureRequest, refusal: Notice): string {
  if (!refusal.cures) return refusal.message;
  const search = { plan, asked: asFlags(request), accepts: () => true };
  return (
    withCure(search, refusal) ?? `${refusal.message}; no small change to the request was found that gives a result`
  );
}

/** Two warnings are about the same thing if they differ only in their numbers. */
const withoutNumbers = (message: string): string => message.replace(/[-+]?\d[\d./]*(e[-+]\d+)?/g, "");

/** The message of a warning, with a change after which it is not given. */
export function curedWarning(plan: Planner, request: ClosureRequest, warning: Notice): string {
  if (!warning.cures) return warning.message;
  const topic = withoutNumbers(warning.message);
  const accepts = (warnings: readonly string[]): boolean => !warnings.map(withoutNumbers).includes(topic);
  const search = { plan, asked: asFlags(request), accepts };
  return withCure(search, warning) ?? `${warning.message}; no small change to the request was found that avoids it`;
}
