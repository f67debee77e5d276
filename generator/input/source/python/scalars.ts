// Operators on single numbers: Python's integers, floats and fractions, and the numbers of NumPy.

import { LIMITS } from "../../../limits.js";
import { powerOfNumber, remainderOfNumbers, wholeQuotient } from "../machine/functions.js";
import {
  bigintOf,
  comparedNumbers,
  convertedNumber,
  fittedInteger,
  type NumberComparison,
  negatedNumber,
  numberOperation,
} from "../machine/numbers.js";
import { truthValue } from "../machine/open.js";
import { type Machine, remark } from "../machine/state.js";
import { DOUBLE, type KnownNumber, type NumberType, RATIONAL, SINGLE, type SourceValue } from "../machine/values.js";
import { NP_BOOL, npRealType, npResultType, pyIsOwnType, pyOwnTypeOf, SYMPY_RATIONAL } from "./dtypes.js";
import { PY_INT, type PythonRun, pyNeeds, pyRefuse } from "./values.js";

const BITWISE: Readonly<Record<string, (m: bigint, n: bigint) => bigint>> = {
  "&": (m, n) => m & n,
  "|": (m, n) => m | n,
  "^": (m, n) => m ^ n,
  "<<": (m, n) => m << n,
  ">>": (m, n) => m >> n,
};

export const pyIsComparison = (operator: string): operator is NumberComparison =>
  ["==", "!=", "<", "<=", ">", ">="].includes(operator);

function bitwise(machine: Machine, operator: string, a: KnownNumber, b: KnownNumber, type: NumberType): SourceValue {
  const isShift = operator === "<<" || operator === ">>";
  if (isShift && (b.held < 0 || b.held > LIMITS.digits)) return pyRefuse("this shift is not read");
  const result = BITWISE[operator](bigintOf(a), bigintOf(b));
  if (type.kind === "boolean" && !isShift) return { ...truthValue(result !== 0n), type };
  return type.kind === "integer" ? fittedInteger(machine, result, type) : pyRefuse(`"${operator}" needs integers`);
}

/** Converts both numbers to the type, and works in that. */
export function pyInType(
  machine: Machine,
  operator: string,
  a: SourceValue,
  b: SourceValue,
  type: NumberType,
): SourceValue {
  if (a.is === "unknown") return a;
  if (b.is === "unknown") return b;
  if (a.is !== "number" || b.is !== "number") return pyNeeds("a number", a.is === "number" ? b : a);
  if (operator === "+" || operator === "-" || operator === "*" || operator === "/")
    return numberOperation(machine, operator, a, b, type);
  if (pyIsComparison(operator))
    return comparedNumbers(machine, operator, convertedNumber(machine, a, type), convertedNumber(machine, b, type));
  if (operator in BITWISE) return bitwise(machine, operator, a, b, type);
  if (type.kind === "boolean") return pyRefuse("arithmetic on truth values is not read");
  if (operator === "//") return wholeQuotient(machine, a, b, "down", type);
  if (operator === "%") return remainderOfNumbers(machine, a, b, "down", type);
  if (operator !== "**") return pyRefuse(`"${operator}" is not defined for numbers`);
  if (type.kind === "integer" && b.held < 0) return pyRefuse("NumPy has no negative powers of integers");
  return powerOfNumber(machine, a, b, type);
}

/** The type in which Python combines two of its own numbers. */
function ownType(operator: string, a: KnownNumber, b: KnownNumber): NumberType {
  const types = [a.type, b.type];
  if (types.includes(SINGLE)) return pyRefuse("a fraction is combined with a number of single precision");
  if (types.some(({ kind }) => kind === "real")) return DOUBLE;
  if (types.includes(SYMPY_RATIONAL)) return SYMPY_RATIONAL;
  if (operator === "**" && (b.value.d !== 1n || (b.held < 0 && b.type !== RATIONAL && a.type !== RATIONAL)))
    return DOUBLE;
  if (operator === "**" && b.type === RATIONAL) return pyRefuse("this power is not read");
  if (types.includes(RATIONAL)) return RATIONAL;
  if ("&|^".includes(operator) && types.every(({ kind }) => kind === "boolean")) return a.type;
  return operator === "/" ? DOUBLE : PY_INT;
}

export function pyOnNumbers(run: PythonRun, operator: string, a: KnownNumber, b: KnownNumber): SourceValue {
  const { machine } = run;
  if (operator === "/" && run.floorsQuotients && a.type.kind === "integer" && b.type.kind === "integer") {
    if (a.held % b.held !== 0) remark(machine, "Python 2 rounds the quotient of two integers down", a.line);
    return pyOnNumbers(run, "//", a, b);
  }
  const common = pyIsOwnType(a.type) && pyIsOwnType(b.type) ? "object" : npResultType([a, b]);
  if (common !== "object") {
    const result = pyInType(machine, operator, a, b, operator === "/" ? npRealType(common) : common);
    return result.is === "number" && pyIsComparison(operator) ? { ...result, type: NP_BOOL } : result;
  }
  const type = ownType(operator, a, b);
  // Python compares a float with a fraction exactly.
  const isExact = pyIsComparison(operator) && (a.type === RATIONAL || b.type === RATIONAL);
  const result = pyInType(machine, operator, a, b, isExact ? RATIONAL : type);
  return operator === "//" && type === RATIONAL ? convertedNumber(machine, result, PY_INT) : result;
}

export function pySignedNumber(machine: Machine, operator: string, x: SourceValue): SourceValue {
  if (x.is !== "number") return x.is === "unknown" ? x : pyNeeds("a number", x);
  if (x.type === NP_BOOL)
    return operator === "~" ? { ...truthValue(x.held === 0), type: NP_BOOL } : pyRefuse("a truth value has no sign");
  const type = x.type.kind === "boolean" ? PY_INT : x.type;
  if (operator === "+") return { ...x, type };
  if (operator === "-") return negatedNumber(machine, { ...x, type });
  return type.kind === "integer" ? fittedInteger(machine, ~bigintOf(x), type) : pyRefuse('"~" needs an integer');
}

/** A number of NumPy as one of Python, as `item` gives it. */
export const pyOwnNumber = (x: SourceValue): SourceValue =>
  x.is === "number" ? { ...x, type: pyOwnTypeOf(x.type) } : x;
