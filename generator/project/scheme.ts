// Finds the operators that a user names as a "scheme", in a config, in an equation file or after --scheme. That may be a
// standard name like upwind5, which is derived; the path of a closure file, which is audited; or a scheme of the config.
// An equation file gets a verified closure. A problem file gets a discretisation, which may also be the compact scheme
// or come from a rows file, a D₋ without a norm.

import { audit } from "../audit/audit.js";
import { additionsOfTable } from "../audit/other-kinds.js";
import { suspectText } from "../audit/text.js";
import { repairIn, type Verdict } from "../audit/verdict.js";
import { type Derivation, derive, type ProgressOptions } from "../derive/derive.js";
import type { ClosureRequest } from "../derive/request.js";
import { standaloneAskedFor } from "../derive/standalone.js";
import { InputError, NoResultError, quoted, within } from "../errors.js";
import { standaloneKind } from "../kinds/index.js";
import type { StandaloneKind } from "../kinds/kind.js";
import { isStandalone, kindOfStandalone } from "../kinds/standalone.js";
import type { EquationSystem } from "../model/equation.js";
import { requestFor } from "../model/operators.js";
import type { Banded } from "../operator/banded.js";
import { isRowsFile, readRowsFile } from "../reports/layer/rows-file.js";
import {
  checkUsable,
  closureScheme,
  compactScheme,
  type Discretisation,
  rowsScheme,
  type Star,
  unusedSecondWarning,
} from "../solver/problem/discretisation.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";
import { readClosureTable } from "./closure-file.js";

export interface ReadOptions extends ProgressOptions {
  /** Gives the content of a file that is named. The library itself reads none. */
  readonly read?: (path: string) => Uint8Array | string;
  /** Called with what the user should know about a closure file. */
  readonly onWarning?: (message: string) => void;
}

/** Reads a file by the caller's means, and names it in any error. */
export function fromFile<T>(path: string, { read }: ReadOptions, use: (content: Uint8Array | string) => T): T {
  if (!read) throw new InputError(`${path}: pass a \`read\` function, so that the library can get at the file`);
  return within(path, () => use(read(path)));
}

/** An error message names at most this many of the entries that may be misprints. */
const SUSPECTS_NAMED = 2;

/** One line that says why a closure file failed its audit. */
function faultSummary({ faults, warnings, suspects }: Verdict): string {
  const reasons = [faults[0] ?? warnings.at(-1), ...suspects.slice(0, SUSPECTS_NAMED).map(suspectText)];
  return `${reasons.join("; ")}; "sbpgen audit" says more`;
}

/**
 * Reads and audits a closure file of any kind, and throws if it fails. If the file has rounded decimals, the result is
 * the exact closure that they stand for, and a warning says how far they were moved.
 */
export function anyClosureFromFile(path: string, options: ReadOptions): VerifiedClosure | VerifiedStandalone {
  const warn = (message: string): void => options.onWarning?.(`${path}: ${message}`);
  return fromFile(path, options, (content) => {
    if (isRowsFile(content))
      throw new InputError(
        'has "left" and "right" rows and no norm, which only the solvers of problem files and "sbpgen layers" take',
      );
    const table = readClosureTable(content);
    // A kind's own repair can be slow, so the audit does not always make it unasked.
    const hasOwnRepair = additionsOfTable(table).some(({ kind }) => kind.repair);
    const verdict = audit(table, { repair: hasOwnRepair });
    const repair = repairIn(verdict);
    if (!verdict.ok || !repair) throw new NoResultError(faultSummary(verdict));
    for (const warning of verdict.warnings) warn(warning);
    if (!verdict.exact)
      warn(`its decimals were moved by at most ${repair.largestChange.toExponential(1)} to an exact closure`);
    return repair.closure;
  });
}

function unusable({ noun, unusableBecause }: StandaloneKind): InputError {
  const need = unusableBecause ? `an explicit scheme, since ${unusableBecause}` : "a scheme on one grid";
  return new InputError(`scheme: a ${noun} gives kernels only; solvers and equation files need ${need}`);
}

/**
 * Returns the closure unchanged if it is collocated, which means that all its operators act on one grid. It throws an
 * InputError for a standalone kind, such as a staggered pair, which solvers and equation files cannot use.
 */
export function collocated<T extends VerifiedClosure>(closure: T | VerifiedStandalone): T {
  if (!isStandalone(closure)) return closure;
  throw unusable(kindOfStandalone(closure));
}

export const closureFromFile = (path: string, options: ReadOptions): VerifiedClosure =>
  collocated(anyClosureFromFile(path, options));

const ABSOLUTE_PATH = /^([/\\]|\w:)/;

/** Where to find the `file` that the file at `path` names. A relative one lies in the same folder. */
export const besidePath = (path: string, file: string): string =>
  ABSOLUTE_PATH.test(file) ? file : path.replace(/[^/\\]*$/, () => file);

/** Tells the path of a file from the name of a scheme, which never has a dot or a slash. */
const isPath = (scheme: string): boolean => /[./\\]/.test(scheme);

/** The request that a name like central4, upwind5tuned or upwind5free stands for. */
function standardRequest(scheme: string): ClosureRequest | undefined {
  const match = /^(upwind|central)(\d+)(tuned|free)?$/.exec(scheme);
  if (!match) return undefined;
  const [, stencil, order, variant] = match;
  return { [stencil]: order, tune: variant === "tuned", grid: variant === "free" ? "free" : "uniform" };
}

/** Passes each warning of a derivation to `onWarning`, with `place` before it, and returns the derivation unchanged. */
export function reported(derived: Derivation, place: string, { onWarning }: ReadOptions): Derivation {
  for (const warning of derived.warnings) onWarning?.(`${place}: ${warning}`);
  return derived;
}

/** Derives the closure of a standard name such as upwind5. `scheme` is that name, and only labels the warnings. */
function deriveStandard(scheme: string, request: ClosureRequest, options: ReadOptions): VerifiedClosure {
  const derived = within("scheme", () => derive(request, options));
  return reported(derived, scheme, options);
}

/** The closure that a standard name or a path stands for, in the scheme of a problem. */
function closureNamed(scheme: string, options: ReadOptions): VerifiedClosure {
  const request = standardRequest(scheme);
  if (request) return deriveStandard(scheme, request, options);
  if (isPath(scheme)) return closureFromFile(scheme, options);
  throw new InputError(
    `scheme: ${quoted(scheme)} is none of compact, upwindQ (like upwind5), centralQ and the path of a closure file`,
  );
}

/**
 * The closure of the equation file at `path`. `chosen` takes the place of the file's own scheme, and `inConfig` finds a
 * config's scheme by its name. A closure that is derived here gets the additions that the equation's operators need.
 */
export function closureFor(
  equation: EquationSystem,
  path: string,
  chosen: string | undefined,
  inConfig: (name: string) => VerifiedClosure | undefined,
  options: ReadOptions,
): VerifiedClosure {
  const scheme = chosen ?? equation.scheme;
  if (scheme === undefined) throw new InputError('scheme: is missing; give one like {"central": 4}');
  // Only a path that the equation file itself gives is relative to it.
  const fromPath = (file: string): VerifiedClosure =>
    closureFromFile(chosen === undefined ? besidePath(path, file) : file, options);

  if (typeof scheme !== "string") {
    if (scheme.closure !== undefined) return fromPath(scheme.closure);
    const standalone = within("scheme", () => standaloneAskedFor(scheme));
    if (standalone) throw unusable(standaloneKind(standalone));
    const derived = within("scheme", () => derive(requestFor(equation, scheme), options));
    return reported(derived, `${path}: scheme`, options);
  }

  const configured = inConfig(scheme);
  if (configured) return configured;
  if (isPath(scheme)) return fromPath(scheme);
  const request = standardRequest(scheme);
  if (request) return deriveStandard(scheme, requestFor(equation, request), options);
  throw new InputError(
    `scheme: ${quoted(scheme)} is not in the config, and is none of centralQ, upwindQ (like upwind5) and the path of a closure file`,
  );
}

/** How to discretise a problem in space. */
export interface SchemeChoice {
  /** "compact", "upwindQ" or the path of a closure file; "upwind3" by default. */
  readonly scheme?: string;
  /** D_* of the compact scheme; "central" by default. */
  readonly star?: Star;
}

const DEFAULT_SCHEME = "upwind3";

/** The operator in a rows file, if the scheme is the path of one. */
function rowsNamed(scheme: string, options: ReadOptions): Banded | undefined {
  if (!isPath(scheme)) return undefined;
  const warn = (message: string): void => options.onWarning?.(`${scheme}: ${message}`);
  return fromFile(scheme, options, (content) => (isRowsFile(content) ? readRowsFile(content, warn) : undefined));
}

/** The discretisation for a solver. `closure` is the one that the scheme stands for, if a config has that name. */
export function discretisationFor(
  { scheme = DEFAULT_SCHEME, star }: SchemeChoice,
  options: ReadOptions,
  closure?: VerifiedClosure,
): Discretisation {
  if (scheme === "compact" && !closure) return compactScheme(star);
  if (star !== undefined) throw new InputError("star: goes only with the compact scheme");
  const rows = closure ? undefined : rowsNamed(scheme, options);
  if (rows) {
    options.onWarning?.(`${scheme}: these rows have no norm, so nothing proves that the scheme is stable`);
    return rowsScheme(rows);
  }
  const chosen = closure ?? closureNamed(scheme, options);
  within(`scheme ${quoted(scheme)}`, () => checkUsable(chosen));
  const unused = unusedSecondWarning(chosen);
  if (unused) options.onWarning?.(`${scheme}: ${unused}`);
  return closureScheme(chosen);
}

/**
 * The discretisation for the study of boundary layers. With `forSolver` false, it also accepts a closure that no solver
 * could run. Unlike `discretisationFor`, it does not warn that a rows file has no norm.
 */
export function anyDiscretisation(choice: SchemeChoice, options: ReadOptions, forSolver: boolean): Discretisation {
  const { scheme = DEFAULT_SCHEME, star } = choice;
  if (scheme === "compact" || star !== undefined) return discretisationFor(choice, options);
  const rows = rowsNamed(scheme, options);
  if (rows) return rowsScheme(rows);
  return forSolver ? discretisationFor(choice, options) : closureScheme(closureNamed(scheme, options));
}
