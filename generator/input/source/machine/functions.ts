// Functions of single numbers that all languages have, built on the arithmetic of numbers.ts.

import { toDouble } from "../../../exact/double.js";
import { rational } from "../../../exact/rational.js";
import { LIMITS } from "../../../limits.js";
import {
  asNumber,
  comparedNumbers,
  convertedNumber,
  isNothing,
  negatedNumber,
  numberOperation,
  rationalOfDouble,
  roundedNumber,
} from "./numbers.js";
import { exactNumber } from "./open.js";
import { type Machine, unknownBecause } from "./state.js";
import {
  DOUBLE,
  type KnownNumber,
  type NumberOrUnknown,
  type NumberType,
  RATIONAL,
  type SourceValue,
} from "./values.js";

/** A library's functions are right to a few units in the last place. */
const FUNCTION_ERROR = 4 * Number.EPSILON;

/** A number that is only known as a double, such as π. */
export function inexactNumber(machine: Machine, x: number, type: NumberType, slack = 0): NumberOrUnknown {
  if (!Number.isFinite(x + slack)) return unknownBecause(machine, "the result is not a finite real number");
  const number = exactNumber(rationalOfDouble(x), DOUBLE, machine.statement.line);
  return convertedNumber(machine, { ...number, slack: slack + FUNCTION_ERROR * Math.abs(x) }, type);
}

/** A smooth function, such as `Math.exp`, in a real type. */
export function realFunction(
  machine: Machine,
  f: (x: number) => number,
  value: SourceValue,
  type: NumberType,
): NumberOrUnknown {
  const x = convertedNumber(machine, value, type);
  if (x.is === "unknown") return x;
  if (x.spacing?.isOpen) return unknownBecause(machine, "the result depends on the grid spacing, which is not known");
  const meant = toDouble(x.value);
  const spread = x.slack + FUNCTION_ERROR * Math.abs(meant);
  const slack = Math.max(Math.abs(f(meant + spread) - f(meant)), Math.abs(f(meant - spread) - f(meant)));
  const result = inexactNumber(machine, f(meant), DOUBLE, slack);
  if (result.is === "unknown") return result;
  return convertedNumber(machine, { ...result, held: f(x.held), singleAt: x.singleAt, line: x.line }, type);
}

/** It is exact for the square of a short fraction. */
export function squareRootOf(machine: Machine, value: SourceValue, type: NumberType): NumberOrUnknown {
  const root = realFunction(machine, Math.sqrt, value, type);
  const x = asNumber(machine, value);
  if (root.is === "unknown" || x.is === "unknown" || x.slack > 0) return root;
  const top = Math.sqrt(Number(x.value.n));
  const bottom = Math.sqrt(Number(x.value.d));
  if (!Number.isInteger(top) || !Number.isInteger(bottom)) return root;
  const exact = rational(top, bottom);
  return exact.mul(exact).equals(x.value) ? { ...root, value: exact, slack: 0 } : root;
}

const LOST_DIGITS = 1e-14;

/** A real of more than 64 bits is followed as a double, so a sum that cancels may have lost digits that the program keeps. */
export function extendedSum(
  machine: Machine,
  operator: "+" | "-",
  a: KnownNumber,
  b: KnownNumber,
  type: NumberType,
): NumberOrUnknown {
  const sum = numberOperation(machine, operator, a, b, type);
  const gapOf = ({ held, value }: KnownNumber): number => Math.abs(held - toDouble(value));
  if (sum.is === "unknown" || gapOf(sum) <= LOST_DIGITS * Math.abs(sum.held) + 2 * (gapOf(a) + gapOf(b))) return sum;
  return sum.singleAt === undefined ? unknownBecause(machine, "this sum depends on a precision beyond double") : sum;
}

/** By repeated squaring. */
function wholePower(machine: Machine, base: KnownNumber, exponent: number, type: NumberType): NumberOrUnknown {
  let result: NumberOrUnknown = exactNumber(1, type, base.line);
  let square: NumberOrUnknown = base;
  for (let rest = exponent; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = numberOperation(machine, "*", result, square, type);
    if (rest > 1) square = numberOperation(machine, "*", square, square, type);
  }
  return result;
}

/** A power in the given type. For integers, a negative exponent gives the quotient 1/baseⁿ cut toward zero. */
export function powerOfNumber(
  machine: Machine,
  baseValue: SourceValue,
  exponentValue: SourceValue,
  type: NumberType,
): NumberOrUnknown {
  const base = convertedNumber(machine, baseValue, type);
  const exponent = asNumber(machine, exponentValue);
  if (base.is === "unknown") return base;
  if (exponent.is === "unknown") return exponent;
  if (exponent.slack > 0 || exponent.spacing?.isOpen || exponent.held !== toDouble(exponent.value))
    return unknownBecause(machine, "a power with a rounded exponent is not read");
  if (exponent.value.d !== 1n) {
    if (type.kind !== "real") return unknownBecause(machine, "a power of this type needs a whole exponent");
    if (exponent.held === 0.5) return squareRootOf(machine, base, type);
    return realFunction(machine, (x) => x ** exponent.held, base, type);
  }
  if (Math.abs(exponent.held) > LIMITS.digits) return unknownBecause(machine, "this exponent is too large");
  const power = wholePower(machine, base, Math.abs(exponent.held), type);
  return exponent.held < 0 ? numberOperation(machine, "/", exactNumber(1, type), power, type) : power;
}

/** The quotient as a whole number, rounded down as by Python's //, or toward zero. */
export function wholeQuotient(
  machine: Machine,
  a: SourceValue,
  b: SourceValue,
  rule: "down" | "towardZero",
  type: NumberType,
): NumberOrUnknown {
  const dividend = convertedNumber(machine, a, type);
  const divisor = convertedNumber(machine, b, type);
  const whole = roundedNumber(machine, numberOperation(machine, "/", dividend, divisor, RATIONAL), rule, type);
  if (type.kind !== "real" || whole.is === "unknown") return whole;
  // The line above divides the floats without rounding. The exact values and the rounded quotient must agree with it.
  const meant = roundedNumber(machine, numberOperation(machine, "/", dividend, divisor, type), rule, type);
  if (meant.is === "unknown" || meant.held === whole.held) return meant;
  return unknownBecause(machine, "the outcome depends on round-off");
}

/** a − b·q for the quotient q above. Rounding down gives it the sign of b, and toward zero that of a. */
export function remainderOfNumbers(
  machine: Machine,
  a: SourceValue,
  b: SourceValue,
  rule: "down" | "towardZero",
  type: NumberType,
): NumberOrUnknown {
  const multiple = numberOperation(machine, "*", b, wholeQuotient(machine, a, b, rule, type), type);
  return numberOperation(machine, "-", a, multiple, type);
}

export function magnitudeOfNumber(machine: Machine, value: SourceValue): NumberOrUnknown {
  const x = asNumber(machine, value);
  if (x.is === "unknown" || isNothing(x)) return x;
  const isNegative = comparedNumbers(machine, "<", x, exactNumber(0, x.type));
  if (isNegative.is === "unknown") return isNegative;
  return isNegative.held ? negatedNumber(machine, x) : x;
}

/** The least or the largest of some numbers, in its own type. */
export function extremeNumber(machine: Machine, which: "min" | "max", values: readonly SourceValue[]): NumberOrUnknown {
  if (values.length === 0) return unknownBecause(machine, `${which} is given no numbers`);
  let best = asNumber(machine, values[0]);
  for (const value of values.slice(1)) {
    const isBetter = comparedNumbers(machine, which === "min" ? "<" : ">", value, best);
    if (isBetter.is === "unknown") return isBetter;
    if (isBetter.held) best = asNumber(machine, value);
  }
  return best;
}
