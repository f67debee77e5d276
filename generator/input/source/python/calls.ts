// Calls any value: a function or a class of the file, a routine of a library, or something that is not read.

import { quoted } from "../../../errors.js";
import { memberStore, newRecord, writeCell } from "../machine/memory.js";
import { callUnread } from "../machine/scopes.js";
import { assume, mayFail, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { pyExposeVariables, pyFailedChange, pyHarmless, pyUnreadCall } from "./effects.js";
import { pyBindArguments, pyCallFunction } from "./functions.js";
import { PY_ROUTINES, pyHarmlessEffect } from "./library/names.js";
import type { PythonRoutine } from "./library/routine.js";
import { npAsJax, npCheckJaxTypes } from "./ndarray.js";
import { pyClassMember, pyNewObject } from "./objects.js";
import {
  PY_INERT,
  PY_NONE,
  PY_OMITTED,
  type PythonArguments,
  type PythonRun,
  pyAllOf,
  pyClassOf,
  pyDoubtOf,
  pyIsActive,
  pyMethod,
  pyOperand,
  pySpecial,
  pySpecialOf,
  pyTuple,
} from "./values.js";

const REFLECTIVE = /^builtins\.(exec|eval|globals|locals|vars|__import__)$/;
const PRINTING = /^builtins\.(print|repr|format|open|\w+Error)$/;
const READING = /^(numpy\.(load|loadtxt|genfromtxt|fromfile|random\.(rand|randn|random|seed))|builtins\.input)$/;
const WRITING_OPTION = /^(out$|overwrite|inplace)/;

/** The results of routines from other files. */
const foreignResults = new WeakSet<SourceValue>();

export const pyIsForeignResult = (value: SourceValue): boolean => foreignResults.has(value);

const mayRunCode = (given: PythonArguments): boolean => pyAllOf(given).some((value) => pyIsActive(value));

/** A routine that is not worked out, or that is given an argument that is not understood. */
function unworked(
  run: PythonRun,
  path: string,
  given: PythonArguments,
  sharing: "new" | "shares" | undefined,
  reason: string,
): SourceValue {
  const values = pyAllOf(given);
  if (!sharing || [...given.named.keys()].some((name) => WRITING_OPTION.test(name)))
    return pyUnreadCall(run, path.replace(/^builtins\.|^\w+#/, ""), values);
  return pyHarmless(run, values, sharing, () => {
    const doubt = values.map(pyDoubtOf).find(Boolean);
    throw new NotUnderstood(doubt?.reason ?? reason, doubt);
  });
}

function workedOut(run: PythonRun, path: string, routine: PythonRoutine, given: PythonArguments): SourceValue {
  const { machine } = run;
  const { effect, parameters, optional, compute } = routine;
  let values: SourceValue[];
  try {
    const bound = pyBindArguments(machine, parameters, given, (name) => (optional.has(name) ? PY_OMITTED : undefined));
    values = [...bound.values()].map((value) => pyOperand(machine, value));
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    // A further argument without a name may be the array for the result.
    const mayWrite =
      effect === "changes" ||
      (given.positional.length > parameters.filter(({ kind }) => kind === "either").length &&
        !pyHarmlessEffect(path, given.positional.length));
    return unworked(run, path, given, mayWrite && !path.startsWith("builtins.") ? undefined : "shares", error.reason);
  }
  if (effect !== "changes") return pyHarmless(run, pyAllOf(given), effect, () => compute(run, values));
  try {
    return compute(run, values);
  } catch (error) {
    return pyFailedChange(run, pyAllOf(given), error);
  }
}

/** JAX has the functions of NumPy, but gives arrays of its own. */
function callInJax(run: PythonRun, path: string, given: PythonArguments): SourceValue {
  const { machine } = run;
  const isChanging = PY_ROUTINES.get(path)?.effect === "changes";
  if (isChanging) return unworked(run, path, given, "new", "an array of JAX cannot be changed");
  const result = callLibrary(run, path.replace(/\.empty(_like)?$/, ".zeros$1"), given);
  return pyHarmless(run, [], "new", () => {
    if (!/\.(as)?array$|#astype$/.test(path)) npCheckJaxTypes(pyAllOf(given));
    if (/#(item|tolist)$|\.(size|shape)$/.test(path)) return result;
    return result.is === "list"
      ? pyTuple(
          machine,
          result.store.cells.map((cell) => npAsJax(machine, cell)),
        )
      : npAsJax(machine, result, PY_ROUTINES.get(path)?.effect === "new");
  });
}

function callLibrary(run: PythonRun, path: string, given: PythonArguments): SourceValue {
  if (path.startsWith("jax.numpy.")) return callInJax(run, path.slice("jax.".length), given);
  const routine = PY_ROUTINES.get(path);
  if (routine) return workedOut(run, path, routine, given);
  const name = quoted(path.replace(/^builtins\.|^\w+#/, ""));
  if (REFLECTIVE.test(path)) return pyExposeVariables(run, `${name} may reach any variable, and is not read`);
  if (/^builtins\.\w*(Error|Exception)$/.test(path) && pyAllOf(given).every(({ is }) => is === "text")) return PY_INERT;
  // An exception keeps its arguments, which can be changed through it.
  if (/^builtins\.\w+Error$/.test(path) && pyAllOf(given).some(({ is }) => ["array", "list", "record"].includes(is)))
    return unworked(run, path, given, "shares", `the result of ${name} is not worked out`);
  if (PRINTING.test(path) && !mayRunCode(given)) return path.endsWith("print") ? PY_NONE : inertResult(run);
  const reason = `the result of ${name} is not worked out`;
  if (READING.test(path) && !mayRunCode(given)) return { ...unknownBecause(run.machine, reason), isInput: true };
  return unworked(run, path, given, pyHarmlessEffect(path, given.positional.length), reason);
}

function inertResult({ machine }: PythonRun): SourceValue {
  mayFail(machine, unknownBecause(machine, "it depends on whether this call fails"));
  return PY_INERT;
}

/** A type from elsewhere that is handed only named arguments, or one array, is taken to hold them as they are. */
export function pyForeignObject(
  { machine }: PythonRun,
  name: string,
  { positional, named }: PythonArguments,
): SourceValue {
  assume(machine, `${name} is defined elsewhere, and is taken to hold its arguments unchanged`);
  const [table] = positional;
  if (table) return pySpecial({ is: "special", flavour: "opaque", holds: [table], shown: () => table });
  const object = newRecord(machine, "namespace");
  for (const [member, value] of named) writeCell(machine, memberStore(object.members, member), 0, value);
  return object;
}

export function pyCall(
  run: PythonRun,
  callee: SourceValue,
  given: PythonArguments,
  spelling = "a function",
): SourceValue {
  const { machine, scope } = run;
  const special = pySpecialOf(callee);
  if (special?.flavour === "library") return callLibrary(run, special.path, given);
  if (special?.flavour === "inert" && !mayRunCode(given)) return inertResult(run);
  if (special?.flavour === "method") {
    const { routine, owner } = special;
    const whole = { ...given, positional: [owner, ...given.positional] };
    const method = pySpecialOf(routine);
    const isJax = owner.is === "array" && owner.flavour === "jax" && method?.flavour === "library";
    return isJax ? callInJax(run, method.path, whole) : pyCall(run, routine, whole, spelling);
  }
  const values = [callee, ...pyAllOf(given)];
  try {
    if (special?.flavour === "function") return pyCallFunction(run, special, given);
    if (special?.flavour === "class") return pyNewObject(run, special, given);
    const own = pyClassMember(machine, pyClassOf(callee), "__call__");
    if (own) return pyCall(run, pyMethod(own, callee), given, spelling);
  } catch (error) {
    return pyFailedChange(run, values, error);
  }
  if (callee.is !== "open") {
    const result = pyUnreadCall(run, spelling, values);
    return callee.is === "unknown" ? callee : result;
  }
  const result = callUnread(machine, scope, spelling, { changeable: pyAllOf(given) });
  foreignResults.add(result);
  return result;
}
