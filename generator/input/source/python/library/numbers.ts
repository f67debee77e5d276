// Functions of single numbers: those that are built in, and those of math, fractions and sympy.

import {
  extremeNumber,
  inexactNumber,
  magnitudeOfNumber,
  realFunction,
  squareRootOf,
} from "../../machine/functions.js";
import {
  convertedNumber,
  literalNumber,
  negatedNumber,
  numberOperation,
  type RoundingRule,
  roundedNumber,
} from "../../machine/numbers.js";
import type { Machine } from "../../machine/state.js";
import { DOUBLE, type KnownNumber, type NumberType, RATIONAL, type SourceValue } from "../../machine/values.js";
import { SYMPY_RATIONAL } from "../dtypes.js";
import { pyItems } from "../iteration.js";
import { pyBinary } from "../operators.js";
import {
  PY_INT,
  PY_OMITTED,
  type PythonRun,
  pyIndex,
  pyInteger,
  pyNeeds,
  pyRefuse,
  pyScalar,
  pyTuple,
} from "../values.js";
import { type PythonRoutine, type PythonRoutines, pyMaking, pySharing } from "./routine.js";

export const PY_SMOOTH_FUNCTIONS = { exp: Math.exp, log: Math.log, sin: Math.sin, cos: Math.cos, tanh: Math.tanh };
const DECIMAL = /^(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i;
const LARGEST_FACTORIAL = 500;

export function pyNumberIn(machine: Machine, value: SourceValue): KnownNumber {
  const number = pyScalar(machine, value);
  return number.is === "number" ? number : pyNeeds("a number", number);
}

/** The number that a text like "-3/4" or "0.5" spells; undefined if it spells none. */
export function pyNumberOfText(machine: Machine, text: string, line = machine.statement.line): SourceValue | undefined {
  const [, sign, top = "", bottom] = /^([+-]?)([^/]{1,400})(?:\/(\d{1,400}))?$/.exec(text.trim()) ?? [];
  if (!(bottom === undefined ? DECIMAL : /^\d+$/).test(top)) return undefined;
  const numerator = literalNumber(machine, top, RATIONAL, line);
  const size = numberOperation(
    machine,
    "/",
    numerator,
    literalNumber(machine, bottom ?? "1", RATIONAL, line),
    RATIONAL,
  );
  return sign === "-" ? negatedNumber(machine, size) : size;
}

function conversion(type: NumberType, texts: RegExp): PythonRoutine {
  return pyMaking("x", ({ machine }, [x]) => {
    const number = x.is === "text" && texts.test(x.text) ? pyNumberOfText(machine, x.text) : undefined;
    return type.kind === "integer"
      ? roundedNumber(machine, number ?? pyNumberIn(machine, x), "towardZero", type)
      : convertedNumber(machine, number ?? pyNumberIn(machine, x), type);
  });
}

function fraction(type: NumberType): PythonRoutine {
  return pyMaking("numerator denominator?", ({ machine }, [top, bottom]) => {
    const spelt = top.is === "text" && bottom === PY_OMITTED ? pyNumberOfText(machine, top.text) : undefined;
    if (spelt) return convertedNumber(machine, spelt, type);
    const numerator = pyNumberIn(machine, top);
    if (bottom === PY_OMITTED) return convertedNumber(machine, numerator, type);
    const denominator = pyNumberIn(machine, bottom);
    if ([numerator, denominator].some((x) => x.type.kind === "real"))
      return pyRefuse("a fraction of floats is not read");
    return numberOperation(machine, "/", numerator, denominator, type);
  });
}

const rounding = (rule: RoundingRule): PythonRoutine =>
  pyMaking("x", ({ machine }, [x]) => {
    const number = pyNumberIn(machine, x);
    return number.type === SYMPY_RATIONAL || x.is === "array"
      ? pyRefuse("rounding this sort of number is not read")
      : roundedNumber(machine, number, rule, PY_INT);
  });

function extreme(which: "min" | "max"): PythonRoutine {
  return pySharing("*values", (run, [values]) => {
    const given = pyItems(run, values);
    const items = given.length === 1 ? pyItems(run, given[0]) : given;
    if (items.some(({ is }) => is === "array")) return pyRefuse(`${which} is only read for numbers`);
    return extremeNumber(
      run.machine,
      which,
      items.map((item) => pyNumberIn(run.machine, item)),
    );
  });
}

function factorial(run: PythonRun, n: number): SourceValue {
  if (n < 0 || n > LARGEST_FACTORIAL) return pyRefuse("this factorial is not read");
  let product: SourceValue = pyInteger(1);
  for (let k = 2; k <= n; k++) product = pyBinary(run, "*", product, pyInteger(k));
  return product;
}

export const pyMagnitude = (machine: Machine, x: SourceValue): SourceValue =>
  x.is === "number" && x.type.kind === "boolean"
    ? pyRefuse("a truth value has no sign")
    : magnitudeOfNumber(machine, x);

export const pyPi = (machine: Machine): SourceValue => inexactNumber(machine, Math.PI, DOUBLE);

const sympified = pyMaking("a", (run, [a]) =>
  a.is === "text" || pyNumberIn(run.machine, a).type.kind === "integer"
    ? fraction(SYMPY_RATIONAL).compute(run, [
        a.is === "text" && /[.e]/i.test(a.text) ? pyRefuse("a float of sympy is not read") : a,
        PY_OMITTED,
      ])
    : pyRefuse("only an integer is read as a number of sympy"),
);

export const PY_NUMBER_ROUTINES: PythonRoutines = {
  "builtins.int": conversion(PY_INT, /^\s*[+-]?\d+\s*$/),
  "builtins.float": conversion(DOUBLE, /^[^/]*$/),
  "builtins.round": rounding("halfEven"),
  "builtins.min": extreme("min"),
  "builtins.max": extreme("max"),
  "builtins.pow": pyMaking("base exp", (run, [base, exponent]) => pyBinary(run, "**", base, exponent)),
  "builtins.divmod": pyMaking("a b", (run, [a, b]) =>
    pyTuple(run.machine, [pyBinary(run, "//", a, b), pyBinary(run, "%", a, b)]),
  ),
  "math.floor": rounding("down"),
  "math.ceil": rounding("up"),
  "math.sqrt": pyMaking("x", ({ machine }, [x]) => squareRootOf(machine, pyNumberIn(machine, x), DOUBLE)),
  "math.fabs": pyMaking("x", ({ machine }, [x]) =>
    magnitudeOfNumber(machine, convertedNumber(machine, pyNumberIn(machine, x), DOUBLE)),
  ),
  "math.factorial": pyMaking("n", (run, [n]) => factorial(run, pyIndex(run.machine, n))),
  "math.comb": pyMaking("n k", (run, values) => {
    const [n, k] = values.map((value) => pyIndex(run.machine, value));
    if (k > n && n >= 0) return pyInteger(0);
    return pyBinary(run, "//", factorial(run, n), pyBinary(run, "*", factorial(run, k), factorial(run, n - k)));
  }),
  ...Object.fromEntries(
    Object.entries(PY_SMOOTH_FUNCTIONS).map(([name, f]) => [
      `math.${name}`,
      pyMaking("x", ({ machine }, [x]) => realFunction(machine, f, pyNumberIn(machine, x), DOUBLE)),
    ]),
  ),
  "fractions.Fraction": fraction(RATIONAL),
  "sympy.Rational": fraction(SYMPY_RATIONAL),
  "sympy.Integer": sympified,
  "sympy.S": sympified,
};
