// Arithmetic on single numbers, in a type that the language names. Integers and rationals are exact. A real is followed
// both exactly and as a float of its type. Wherever the two would lead to different decisions, as in ⌊49·(1/49)⌋, the
// result is unknown, since compilers differ in just such cases.

import { quoted } from "../../../errors.js";
import { toDouble } from "../../../exact/double.js";
import { isZero, ONE, type Rational, rational } from "../../../exact/rational.js";
import { LIMITS } from "../../../limits.js";
import { numberIn } from "../../number.js";
import { PLAINLY_ROUNDED, uncertainties } from "../../precision.js";
import { exactNumber, settled, switchTest, truthValue, unknownOfOpen } from "./open.js";
import { type Machine, remark, spendWork, unknownBecause } from "./state.js";
import {
  type IntegerType,
  isSingleType,
  type KnownNumber,
  NotUnderstood,
  type NumberOrUnknown,
  type NumberType,
  type SourceValue,
  type SpacingFactor,
  type UnknownValue,
} from "./values.js";

export type BasicOperation = "+" | "-" | "*" | "/";
export type NumberComparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** The work of one exact operation on short fractions, in the units of `spendWork`. */
const OPERATION_WORK = 6;
const LONGEST = 10n ** BigInt(LIMITS.digits);
const SHORT = 1n << 64n;
const ROUNDING_DEPENDS = "the outcome depends on round-off";

/** A finite double as a fraction, exactly. */
export function rationalOfDouble(x: number): Rational {
  let numerator = x;
  let denominator = 1n;
  while (!Number.isInteger(numerator)) {
    numerator *= 2;
    denominator *= 2n;
  }
  return rational(BigInt(numerator), denominator);
}

/** A decimal literal like 1.5e-3, without any suffix. One of four digits or more may have been rounded. */
export function literalNumber(machine: Machine, digits: string, type: NumberType, line: number): NumberOrUnknown {
  const typed = numberIn(digits);
  if (!typed) throw new NotUnderstood(`${quoted(digits)} is not a number`, { line });
  const decimal = typed.value.d === 1n ? undefined : typed.decimal;
  const slack = decimal && decimal.digits >= PLAINLY_ROUNDED ? toDouble(uncertainties([typed])[0]) : 0;
  const exact: KnownNumber = { ...exactNumber(typed.value, { kind: "rational" }, line), decimal, slack };
  return convertedNumber(machine, exact, type);
}

/** The number that a value is, or why that is not known. It throws for a value that is no number. */
export function asNumber(machine: Machine, value: SourceValue): NumberOrUnknown {
  const known = settled(machine, value);
  if (known.is === "number" || known.is === "unknown") return known;
  if (known.is === "open") return unknownOfOpen(known);
  throw new NotUnderstood("one number is needed here");
}

/** A subscript, a size or a count. It throws unless that is known and whole. */
export function wholeNumberIn(machine: Machine, value: SourceValue): number {
  const number = asNumber(machine, value);
  if (number.is === "unknown") throw new NotUnderstood(number.reason, number);
  const isWhole = number.value.d === 1n && number.held === toDouble(number.value) && !number.spacing?.isOpen;
  if (!isWhole) throw new NotUnderstood("a whole number is needed here");
  return number.held;
}

export const bigintOf = ({ value }: KnownNumber): bigint => value.s * value.n;

/** An integer, brought into the range of its type as the language does. */
export function fittedInteger(machine: Machine, n: bigint, type: IntegerType, line?: number): NumberOrUnknown {
  const { bits, signed, overflow } = type;
  let fitted = n;
  if (bits === undefined) {
    if (n > LONGEST || -n > LONGEST) return tooLong(machine);
  } else {
    fitted = signed ? BigInt.asIntN(bits, n) : BigInt.asUintN(bits, n);
    if (fitted !== n && overflow === "undefined") return unknownBecause(machine, "an integer overflows its type");
    if (fitted !== n && overflow === "saturate") {
      const largest = (1n << BigInt(signed ? bits - 1 : bits)) - 1n;
      const least = signed ? -largest - 1n : 0n;
      fitted = n > largest ? largest : least;
    }
  }
  return { is: "number", type, value: rational(fitted), held: Number(fitted), slack: 0, line };
}

const tooLong = (machine: Machine): UnknownValue =>
  unknownBecause(machine, `a result is past the limit of ${LIMITS.digits} digits in a number`);

export type RoundingRule = "towardZero" | "down" | "up" | "halfAway" | "halfEven";

function roundedBy(rule: RoundingRule, { s, n, d }: Rational): bigint {
  const below = n / d;
  const twiceRest = 2n * (n - below * d);
  if (twiceRest === 0n || rule === "towardZero") return s * below;
  const goesOut = {
    down: s < 0n,
    up: s > 0n,
    halfAway: twiceRest >= d,
    halfEven: twiceRest > d || (twiceRest === d && below % 2n === 1n),
  }[rule];
  return s * (goesOut ? below + 1n : below);
}

/** The whole number that a value rounds to, in the given type. */
export function roundedNumber(
  machine: Machine,
  value: SourceValue,
  rule: RoundingRule,
  type: NumberType,
): NumberOrUnknown {
  const x = asNumber(machine, value);
  if (x.is === "unknown") return x;
  if (x.spacing?.isOpen) return unknownBecause(machine, "the result depends on the grid spacing, which is not known");
  const whole = roundedBy(rule, x.value);
  if (x.type.kind === "real" && roundedBy(rule, rationalOfDouble(x.held)) !== whole)
    return unknownBecause(machine, ROUNDING_DEPENDS);
  if (type.kind === "integer") return fittedInteger(machine, whole, type, x.line);
  return convertedNumber(machine, exactNumber(rational(whole), { kind: "rational" }, x.line), type);
}

/** Rounds the float of a real to its type. */
function finishedReal(machine: Machine, x: KnownNumber): NumberOrUnknown {
  const held = isSingleType(x.type) ? Math.fround(x.held) : x.held;
  if (!Number.isFinite(held)) return unknownBecause(machine, "a number overflows its type");
  return held === x.held ? x : { ...x, held, singleAt: x.singleAt ?? x.line ?? machine.statement.line };
}

/** A number in another type. A real is cut toward zero if that is an integer. */
export function convertedNumber(machine: Machine, value: SourceValue, type: NumberType): NumberOrUnknown {
  const x = asNumber(machine, value);
  if (x.is === "unknown" || x.type === type) return x;
  if (type.kind === "real") return finishedReal(machine, { ...x, type });
  if (type.kind === "boolean") return comparedNumbers(machine, "!=", x, exactNumber(0, x.type));
  if (type.kind === "integer") {
    const cut = roundedNumber(machine, x, "towardZero", type);
    if (cut.is === "number" && x.value.d !== 1n) remark(machine, "a fraction is cut to an integer", x.line);
    return cut;
  }
  return x.type.kind === "real" ? exactNumber(rationalOfDouble(x.held), type, x.line) : { ...x, type };
}

export function negatedNumber(machine: Machine, value: SourceValue): NumberOrUnknown {
  const x = asNumber(machine, value);
  if (x.is === "unknown") return x;
  if (x.type.kind === "integer") return fittedInteger(machine, -bigintOf(x), x.type, x.line);
  if (x.type.kind === "boolean") throw new NotUnderstood("a truth value is negated");
  return isNothing(x) ? x : { ...x, value: x.value.neg(), held: -x.held };
}

/** Whether it is exactly zero, in every respect. */
export const isNothing = (x: SourceValue): boolean =>
  x.is === "number" && x.held === 0 && x.slack === 0 && isZero(x.value);

const isUnit = (x: KnownNumber): boolean =>
  x.slack === 0 && Math.abs(x.held) === 1 && x.value.n === 1n && x.value.d === 1n;

function integerResult(
  machine: Machine,
  operation: BasicOperation,
  a: KnownNumber,
  b: KnownNumber,
  type: IntegerType,
): NumberOrUnknown {
  const m = bigintOf(a);
  const n = bigintOf(b);
  const line = a.line ?? b.line;
  if (operation === "+") return fittedInteger(machine, m + n, type, line);
  if (operation === "-") return fittedInteger(machine, m - n, type, line);
  if (operation === "*") return fittedInteger(machine, m * n, type, line);
  if (m % n !== 0n && a.line !== undefined && a.line === b.line)
    remark(machine, `${m}/${n} is ${m / n} in ${machine.conventions.title}`, a.line);
  return fittedInteger(machine, m / n, type, line);
}

function spacingOfProduct(a?: SpacingFactor, b?: SpacingFactor): SpacingFactor | undefined {
  if (!a || !b) return a ?? b;
  const product = { power: a.power + b.power, factor: a.factor.mul(b.factor), isOpen: a.isOpen || b.isOpen };
  return product.power === 0 ? undefined : product;
}

export const isSameSpacing = (a?: SpacingFactor, b?: SpacingFactor): boolean =>
  a === b || (a !== undefined && a.power === b?.power && a.isOpen === b.isOpen && a.factor.equals(b.factor));

function realSum(machine: Machine, a: KnownNumber, b: KnownNumber): NumberOrUnknown {
  if (isNothing(b)) return a;
  if (isNothing(a)) return b;
  const isAlike = isSameSpacing(a.spacing, b.spacing);
  if (!isAlike && (a.spacing?.isOpen || b.spacing?.isOpen))
    return unknownBecause(machine, "these terms hold the grid spacing to different powers");
  return computedReal(machine, a, b, {
    value: a.value.add(b.value),
    held: a.held + b.held,
    slack: a.slack + b.slack,
    spacing: isAlike ? a.spacing : undefined,
  });
}

/** a·b, or a/b. For |δa| ≤ sₐ and |δb| ≤ s_b, the slack bounds the change of the result. */
function realProduct(machine: Machine, a: KnownNumber, b: KnownNumber, divides: boolean): NumberOrUnknown {
  if (isNothing(a)) return a;
  if (isNothing(b)) return b;
  const inverse = divides && b.spacing && { ...b.spacing, power: -b.spacing.power, factor: ONE.div(b.spacing.factor) };
  const spacing = spacingOfProduct(a.spacing, inverse || b.spacing);
  // A sign or an open spacing leaves the digits as they were printed.
  if (isUnit(b) || (isUnit(a) && !divides)) {
    const unit = isUnit(b) ? b : a;
    const other = isUnit(b) ? a : b;
    return { ...other, value: unit.held < 0 ? other.value.neg() : other.value, held: unit.held * other.held, spacing };
  }
  const x = Math.abs(a.held);
  const y = Math.abs(b.held);
  if (!divides) {
    const slack = a.slack * (y + b.slack) + b.slack * x;
    return computedReal(machine, a, b, { value: a.value.mul(b.value), held: a.held * b.held, slack, spacing });
  }
  const slack = (a.slack * y + b.slack * x) / (y * (y - b.slack));
  return computedReal(machine, a, b, { value: a.value.div(b.value), held: a.held / b.held, slack, spacing });
}

function computedReal(
  machine: Machine,
  a: KnownNumber,
  b: KnownNumber,
  { value, held, slack, spacing }: Pick<KnownNumber, "value" | "held" | "slack" | "spacing">,
): NumberOrUnknown {
  spendWork(machine, OPERATION_WORK);
  if (value.n > SHORT || value.d > SHORT) {
    if (value.n > LONGEST || value.d > LONGEST) return tooLong(machine);
    spendWork(machine, value.n.toString(16).length + value.d.toString(16).length);
  }
  const { type } = a;
  return finishedReal(machine, {
    is: "number",
    type,
    value,
    held: type.kind === "real" ? held : toDouble(value),
    slack,
    spacing,
    line: a.line ?? b.line,
    singleAt: a.singleAt ?? b.singleAt,
  });
}

/** Converts both operands to `type`, and works in that. A quotient of integers is cut toward zero. */
export function numberOperation(
  machine: Machine,
  operation: BasicOperation,
  left: SourceValue,
  right: SourceValue,
  type: NumberType,
): NumberOrUnknown {
  const a = convertedNumber(machine, left, type);
  const b = convertedNumber(machine, right, type);
  if (a.is === "unknown") return a;
  if (b.is === "unknown") return b;
  if (type.kind === "boolean") throw new NotUnderstood("arithmetic on truth values is not read");
  if (operation === "/" && (isZero(b.value) || Math.abs(b.held) <= b.slack))
    return unknownBecause(machine, "this divides by zero");
  if (type.kind === "integer") return integerResult(machine, operation, a, b, type);
  if (operation === "*" || operation === "/") return realProduct(machine, a, b, operation === "/");
  const term = operation === "+" ? b : negatedNumber(machine, b);
  return term.is === "unknown" ? term : realSum(machine, a, term);
}

const HOLDS: Readonly<Record<NumberComparison, (sign: number) => boolean>> = {
  "==": (sign) => sign === 0,
  "!=": (sign) => sign !== 0,
  "<": (sign) => sign < 0,
  "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0,
  ">=": (sign) => sign >= 0,
};

/** Compares the values as they are, so convert them first if the language does. An open name becomes a switch. */
export function comparedNumbers(
  machine: Machine,
  comparison: NumberComparison,
  left: SourceValue,
  right: SourceValue,
): NumberOrUnknown {
  const tested = comparison === "==" || comparison === "!=" ? switchTest(machine, left, right) : undefined;
  if (tested) return tested.is === "unknown" ? tested : truthValue(comparison === "!=");
  const a = asNumber(machine, left);
  const b = asNumber(machine, right);
  if (a.is === "unknown") return a;
  if (b.is === "unknown") return b;
  if ((a.spacing?.isOpen || b.spacing?.isOpen) && !isNothing(a) && !isNothing(b))
    return unknownBecause(machine, "the outcome depends on the grid spacing, which is not known");
  const holds = HOLDS[comparison](a.value.compare(b.value));
  const hasReal = a.type.kind === "real" || b.type.kind === "real";
  if (hasReal && HOLDS[comparison](Math.sign(a.held - b.held)) !== holds)
    return unknownBecause(machine, ROUNDING_DEPENDS);
  return truthValue(holds);
}

/** Whether a number is not zero. An open name is a switch, which is false in this run and true in another. */
export function truthOfNumber(machine: Machine, value: SourceValue): boolean | UnknownValue {
  const isSet = switchTest(machine, value, truthValue(true)) ?? convertedNumber(machine, value, truthValue(true).type);
  return isSet.is === "unknown" ? isSet : isSet.held !== 0;
}
