// Makes sure of a cure before the user is told of it. An error or a warning comes with changes that may cure it
// (request/suggestion.ts). Each is made to the user's own request, which is then planned, and also derived if that is
// quick. If the changed request is refused for another reason, the cures of that are tried on top of it.
// The message ends with the first change that works. No clock is read, so it is the same on every run.

import { type Change, type Cures, isForUser, type Warn } from "../errors.js";
import { givenFlags, type PlannedChange, suggest } from "../request/suggestion.js";
import type { PlannedWork } from "./promises.js";
import type { ClosureRequest } from "./request.js";

/** A changed request is derived if its forecast is at most so many seconds. A longer one is only planned. */
const LONGEST_TRIAL_SECONDS = 1;

/** No forecast is as short as this. */
const PLAN_ONLY = -1;

/** So many changed requests are tried for one message. */
const MOST_TRIALS = 16;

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
  /** Whether it was derived, and not only planned. */
  readonly isDerived: boolean;
  /** Its forecast. */
  readonly seconds: number;
}

interface Cure {
  readonly change: Change;
  /** Whether it is known to work, and not only to be a valid request. */
  readonly isChecked: boolean;
}

interface Search {
  readonly plan: Planner;
  /** The user's request, as flags. */
  readonly asked: Change;
  /** Whether a request with these warnings counts as cured. */
  readonly accepts: (warnings: readonly string[]) => boolean;
  /** Whether a change that is refused gets the cures of that refusal on top. */
  readonly mayCombine: boolean;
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

/** A trial shows no progress and gives no advice. */
const ignore = (): undefined => undefined;

/** The request is derived if its forecast is at most `longestSeconds`. */
function outcomeOf(plan: Planner, flags: Change, longestSeconds: number): Outcome {
  const warnings: string[] = [];
  try {
    const work = plan(asRequest(flags), (message) => warnings.push(message));
    const isDerived = work.seconds <= longestSeconds;
    if (isDerived) work.run(ignore, ignore);
    return { warnings, isDerived, seconds: work.seconds };
  } catch (error) {
    if (!isForUser(error)) throw error;
    return { refusal: error, warnings, isDerived: false, seconds: 0 };
  }
}

/** The part of a change that matters, with the forecast of the changed request. Undefined if that is refused at once. */
export function plannedChange(plan: Planner, request: ClosureRequest, proposed: Change): PlannedChange | undefined {
  const asked = asFlags(request);
  const change = effectiveChange(asked, proposed);
  if (Object.keys(change).length === 0) return undefined;
  const { refusal, seconds } = outcomeOf(plan, { ...asked, ...change }, PLAN_ONLY);
  return refusal ? undefined : { change, seconds };
}

/** The search is breadth first, so that a change which is enough by itself comes before one that needs others. */
function firstCure({ plan, asked, accepts, mayCombine }: Search, { changes, isSure }: Cures): Cure | undefined {
  const waiting = [...changes];
  // The empty change stands for the user's own request, which is known to fail.
  const tried = new Set([suggest({})]);
  for (const proposed of waiting) {
    const change = effectiveChange(asked, proposed);
    if (tried.has(suggest(change))) continue;
    if (tried.size > MOST_TRIALS) break;
    tried.add(suggest(change));
    const outcome = outcomeOf(plan, { ...asked, ...change }, isSure ? PLAN_ONLY : LONGEST_TRIAL_SECONDS);
    const { refusal, warnings, isDerived } = outcome;
    if (!refusal && accepts(warnings)) return { change, isChecked: isDerived || isSure === true };
    if (mayCombine && refusal?.cures) waiting.push(...refusal.cures.changes.map((next) => ({ ...change, ...next })));
  }
  return undefined;
}

/** The end of a message that has no command in it. `failure` says what no change was found to do. */
function cureText(search: Search, cures: Cures, failure: string): string {
  const cure = firstCure(search, cures);
  if (!cure) return `; no small change to the request was found that ${failure}`;
  const flags = suggest(cure.change);
  if (cures.isStated && flags === suggest(cures.changes[0])) return "";
  const verb = givenFlags(cure.change) === "" ? "" : "try ";
  return `; ${verb}${flags}${cure.isChecked ? "" : " (not tried here)"}`;
}

/** The end of a message with a whole command. That keeps the user's other flags if it can. */
function commandText(search: Search, cures: Cures): string {
  // These empty entries put the flags of the cure before the others.
  const leading = Object.fromEntries(Object.keys(cures.changes[0]).map((key) => [key, undefined]));
  for (const asked of [search.asked, {}]) {
    const cure = firstCure({ ...search, asked }, cures);
    if (cure) return `, run: sbpgen derive ${givenFlags({ ...leading, ...asked, ...cure.change })}`;
  }
  return ", no command was found that gives a result";
}

/** The message of an error, with a change after which the request has a result. */
export function curedRefusal(plan: Planner, request: ClosureRequest, { message, cures }: Notice): string {
  if (!cures) return message;
  const search = { plan, asked: asFlags(request), accepts: () => true, mayCombine: true };
  return message + (cures.asCommand ? commandText(search, cures) : cureText(search, cures, "gives a result"));
}

/** Two warnings are about the same thing if they differ only in their numbers. */
const withoutNumbers = (message: string): string => message.replace(/[-+]?\d[\d./]*(e[-+]\d+)?/g, "");

/** The message of a warning, with a change after which it is not given. */
export function curedWarning(plan: Planner, request: ClosureRequest, { message, cures }: Notice): string {
  if (!cures) return message;
  const topic = withoutNumbers(message);
  const accepts = (warnings: readonly string[]): boolean => !warnings.map(withoutNumbers).includes(topic);
  // The request has a result already, and further cures might take away what the user asked for.
  const search = { plan, asked: asFlags(request), accepts, mayCombine: false };
  return message + (cures.asCommand ? commandText(search, cures) : cureText(search, cures, "avoids it"));
}
