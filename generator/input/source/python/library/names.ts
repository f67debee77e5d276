// What the names of Python and its libraries stand for. A routine is either worked out, or known to change nothing, or
// else it may change all that it is given.

import { quoted } from "../../../../errors.js";
import { newOpen, truthValue } from "../../machine/open.js";
import { assume, type Machine, mayFail } from "../../machine/state.js";
import type { SourceValue } from "../../machine/values.js";
import { PY_INERT, PY_NONE, pyLibrary, pyText } from "../values.js";
import { PY_BUILTIN_ROUTINES } from "./builtins.js";
import { NP_CALCULATION_ROUTINES } from "./calculation.js";
import { NP_CREATION_ROUTINES } from "./creation.js";
import { NP_FORMULA_ROUTINES } from "./formulas.js";
import { NP_METHODS } from "./methods.js";
import { PY_NUMBER_ROUTINES, pyPi } from "./numbers.js";
import type { PythonRoutine } from "./routine.js";
import { NP_SHAPE_ROUTINES } from "./shapes.js";
import { NP_SPARSE_ROUTINES } from "./sparse.js";

const words = (text: string): string[] => text.trim().split(/\s+/);

export const PY_ROUTINES: ReadonlyMap<string, PythonRoutine> = new Map(
  [
    PY_BUILTIN_ROUTINES,
    PY_NUMBER_ROUTINES,
    NP_CREATION_ROUTINES,
    NP_SHAPE_ROUTINES,
    NP_CALCULATION_ROUTINES,
    NP_SPARSE_ROUTINES,
    NP_FORMULA_ROUTINES,
    NP_METHODS,
  ].flatMap((table) => Object.entries(table)),
);

const LIBRARIES = words(
  "numpy scipy jax sympy numba math fractions copy dataclasses enum functools itertools collections typing types abc sys",
);
/** They draw, report and tell the time. */
const INERT_LIBRARIES = words("matplotlib logging warnings time os pathlib pprint __future__");
const SURE_MODULES = words("numpy numpy.linalg scipy scipy.sparse scipy.linalg math fractions copy sys");
/** Through these, code can reach any variable. */
const REFLECTIVE = /^(__main__|builtins|inspect|gc|ctypes|importlib|sys\.(modules|_getframe))(\.|$)/;

/** The routines that change nothing and are not worked out, by the most arguments after which one may be `out`. */
const HARMLESS_NUMPY: readonly (readonly [number, string])[] = [
  [1, "tan arctan sinh cosh log2 log10 sign floor ceil absolute square isnan isfinite real imag conj sort unique"],
  [2, "maximum minimum mod round around mean std prod any all amax amin argmax argmin cumsum inner vdot ndim isscalar"],
  [9, "allclose isclose array_equal diff gradient tensordot einsum meshgrid interp polyfit polyval count_nonzero"],
  [9, "savetxt save savez set_printoptions printoptions errstate array2string finfo moveaxis rollaxis swapaxes"],
];
const HARMLESS = new Map<string, number>([
  ...HARMLESS_NUMPY.flatMap(([most, names]) => words(names).map((name) => [`numpy.${name}`, most] as const)),
  ...words("mean std prod any all argmax argmin cumsum round").map((name) => [`ndarray#${name}`, 2] as const),
  // A further argument of these may allow them to overwrite the first.
  ...words("eig eigh eigvals eigvalsh det norm svd svdvals expm null_space").map(
    (name) => [`scipy.linalg.${name}`, 1] as const,
  ),
  ...words("sum max min mean").map((name) => [`sparse#${name}`, 2] as const),
  ...words("sorted set type hasattr complex").map((name) => [`builtins.${name}`, 2] as const),
]);
const HARMLESS_FAMILIES = /^(math\.|str#|numpy\.(linalg|testing)\.|scipy\.sparse\.linalg\.)/;
/** Their results hold nothing of their arguments. */
const REPORTING =
  /^(math\.|str#|numpy\.(linalg|testing)\.|numpy\.(?!real|imag|einsum|diff|meshgrid|\w+ax[ei]s)|scipy\.|\w+#)/;

/** These may give their argument back, or a view of it, unlike the rest of their families. */
const VIEWING = /[.#](a?round|diagonal|matrix_transpose|aslinearoperator|LinearOperator)$/;

const BUILTINS =
  words(`print repr format open input object staticmethod classmethod property exec eval globals locals vars
  Exception ValueError TypeError RuntimeError NotImplementedError KeyError IndexError ImportError ZeroDivisionError
  next iter filter delattr __import__`);

/** What a paste means by a name that it does not import. */
const USUAL_NAMES: ReadonlyMap<string, string> = new Map([
  ...Object.entries({ np: "numpy", jnp: "jax.numpy", sp: "scipy.sparse", sparse: "scipy.sparse", plt: "matplotlib" }),
  ...Object.entries({ Fraction: "fractions.Fraction", Rational: "sympy.Rational", dataclass: "dataclasses.dataclass" }),
  ...words("numpy scipy sympy math fractions").map((name) => [name, name] as const),
  ...words("array matrix zeros ones eye diag float32 float64").map((name) => [name, `numpy.${name}`] as const),
]);

export const pyIsReflective = (path: string): boolean => REFLECTIVE.test(path);
/** Whether a name is sure to be there, on any machine that runs the file. */
export const pyIsSurelyThere = (path: string): boolean =>
  PY_ROUTINES.has(path) || SURE_MODULES.includes(path) || /^builtins\.\w+$|^numpy\.(pi|newaxis)$/.test(path);

/** Whether a routine that is not worked out changes nothing, and whether its result may share memory with its arguments. */
export function pyHarmlessEffect(path: string, count: number): "new" | "shares" | undefined {
  if (!HARMLESS_FAMILIES.test(path) && count > (HARMLESS.get(path) ?? -1)) return undefined;
  return REPORTING.test(path) && !VIEWING.test(path) ? "new" : "shares";
}

/** The value of a module, or of something in it. What comes from a module that is not known is open. */
export function pyImported(machine: Machine, path: string): SourceValue {
  const parts = path.split(".");
  if (!pyIsSurelyThere(path))
    mayFail(machine, {
      is: "unknown",
      line: machine.statement.line,
      reason: `it depends on whether ${quoted(path)} is there`,
    });
  if (INERT_LIBRARIES.includes(parts[0]) || /^sys\.std(out|err)$|^jax\.config$/.test(path)) return PY_INERT;
  if (parts[0] !== "builtins" && !LIBRARIES.includes(parts[0]))
    return newOpen(machine, parts[parts.length - 1], machine.statement);
  if (/^(math|(jax\.)?numpy)\.pi$/.test(path)) return pyPi(machine);
  if (/^(jax\.)?numpy\.newaxis$/.test(path)) return PY_NONE;
  return path === "typing.TYPE_CHECKING" ? truthValue(false) : pyLibrary(path);
}

/** The names that `from module import *` gives, as far as they are known here. */
export function pyNamesOfModule(path: string): string[] {
  const module = path.replace(/^jax\./, "");
  const known = [...PY_ROUTINES.keys(), ...HARMLESS.keys(), "numpy.pi", "math.pi", "numpy.newaxis"];
  const names = known
    .filter((each) => each.startsWith(`${module}.`))
    .map((each) => each.slice(module.length + 1).split(".")[0]);
  // Only NumPy 2 hides these built-in functions.
  return names.filter((name) => !["max", "min", "abs", "round"].includes(name));
}

export const pyIsPredefined = (name: string): boolean =>
  name === "__name__" ||
  BUILTINS.includes(name) ||
  PY_ROUTINES.has(`builtins.${name}`) ||
  HARMLESS.has(`builtins.${name}`) ||
  USUAL_NAMES.has(name);

/** The value of a name that the file does not define; undefined if it has no usual meaning. */
export function pyPredefined(machine: Machine, name: string): SourceValue | undefined {
  if (!pyIsPredefined(name)) return undefined;
  if (name === "__name__") return pyText("__main__");
  const path = USUAL_NAMES.get(name);
  if (path && !/^(math|fractions|dataclasses)/.test(path))
    assume(machine, `${name} is not imported, and is taken for ${path}`);
  return pyImported(machine, path ?? `builtins.${name}`);
}
