// Julia's numbers: literals, promotion, conversion and the operators on single numbers.

import { toDouble } from "../../../exact/double.js";
import { LIMITS } from "../../../limits.js";
import { powerOfNumber, remainderOfNumbers, wholeQuotient } from "../machine/functions.js";
import {
  asNumber,
  bigintOf,
  comparedNumbers,
  convertedNumber,
  fittedInteger,
  literalNumber,
  type NumberComparison,
  negatedNumber,
  numberOperation,
  rationalOfDouble,
} from "../machine/numbers.js";
import { exactNumber } from "../machine/open.js";
import { type Machine, unknownBecause } from "../machine/state.js";
import {
  BOOLEAN,
  DOUBLE,
  type KnownNumber,
  NotUnderstood,
  type NumberOrUnknown,
  type NumberType,
  RATIONAL,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import type { JuliaNode } from "./syntax.js";
import {
  JULIA_BIG_FLOAT,
  JULIA_BIG_INT,
  JULIA_INT,
  JULIA_INT128,
  JULIA_IRRATIONAL,
  JULIA_RATIONALS,
  juliaTypeOfNumber,
} from "./types.js";

export const juliaInteger = (n: number): KnownNumber => exactNumber(n, JULIA_INT);

export function juliaLiteral(
  machine: Machine,
  { text, line, isBig }: JuliaNode<"number">,
  isGuess: boolean,
): NumberOrUnknown {
  const digits = text.replaceAll("_", "");
  const exponent = Number(/[eEf]([+-]?\d+)$/.exec(digits)?.[1] ?? 0);
  if (digits.length + Math.abs(exponent) > LIMITS.digits)
    throw new NotUnderstood("this number has too many digits", { line });
  if (/^\d+$/.test(digits)) {
    const n = BigInt(digits);
    const fitting = [JULIA_INT, JULIA_INT128].find(({ bits = 0 }) => BigInt.asIntN(bits, n) === n);
    return fittedInteger(machine, n, isBig ? JULIA_BIG_INT : (fitting ?? JULIA_BIG_INT), line);
  }
  const plain = digits.includes("f") && !isGuess ? SINGLE : DOUBLE;
  return literalNumber(machine, digits.replace("f", "e"), isBig ? JULIA_BIG_FLOAT : plain, line);
}

/** The type of an integer, or that of the parts of a fraction. */
function integerIn(type: NumberType): NumberType {
  if (type.kind !== "rational") return type;
  return [...JULIA_RATIONALS].find(([, fraction]) => fraction === type)?.[0] ?? JULIA_INT;
}

const widthOf = (type: NumberType): number => (type.kind === "integer" ? (type.bits ?? Infinity) : 1);
const isBig = (type: NumberType): boolean => type === JULIA_BIG_FLOAT || integerIn(type) === JULIA_BIG_INT;

export function promotedInJulia(a: NumberType, b: NumberType): NumberType {
  if (a === b) return a === JULIA_IRRATIONAL ? DOUBLE : a;
  if (a.kind === "real" || b.kind === "real") {
    if (isBig(a) || isBig(b)) return JULIA_BIG_FLOAT;
    return (a === SINGLE || b === SINGLE) && a !== DOUBLE && b !== DOUBLE ? SINGLE : DOUBLE;
  }
  const integer = widthOf(integerIn(a)) >= widthOf(integerIn(b)) ? integerIn(a) : integerIn(b);
  return a.kind === "rational" || b.kind === "rational" ? (JULIA_RATIONALS.get(integer) ?? RATIONAL) : integer;
}

/** What `float` makes of a type. */
export function juliaFloatType(type: NumberType): NumberType {
  if (type === SINGLE) return type;
  return isBig(type) ? JULIA_BIG_FLOAT : DOUBLE;
}

/** The type of a quotient. */
export const juliaFieldType = (type: NumberType): NumberType =>
  type.kind === "rational" ? type : juliaFloatType(type);

export const juliaSumType = (type: NumberType): NumberType => (type === BOOLEAN ? JULIA_INT : type);

/** Julia never cuts a number to fit a type: it stops with an InexactError. */
export function convertedInJulia(machine: Machine, value: SourceValue, type: NumberType): NumberOrUnknown {
  const x = asNumber(machine, value);
  if (x.is === "unknown" || x.type === type) return x;
  const isLost = x.spacing?.isOpen || x.type === JULIA_BIG_FLOAT || x.type === JULIA_IRRATIONAL;
  if (type.kind === "rational" && x.type.kind === "real" && isLost)
    throw new NotUnderstood("this real is not read as a fraction");
  const isWhole = type.kind === "integer" || type.kind === "boolean";
  const converted = isWhole && x.value.d !== 1n ? undefined : convertedNumber(machine, x, type);
  if (
    converted &&
    (!isWhole || converted.is === "unknown" || (converted.value.equals(x.value) && converted.held === x.held))
  )
    return converted;
  throw new NotUnderstood(`${x.held} does not fit the type ${juliaTypeOfNumber(type).name}, which is an InexactError`, {
    line: x.line ?? machine.statement.line,
  });
}

function power(machine: Machine, a: KnownNumber, b: KnownNumber): NumberOrUnknown {
  if (b.type.kind === "real" || b.type.kind === "rational") {
    const type = promotedInJulia(a.type, b.type);
    return powerOfNumber(machine, a, b, juliaFloatType(type));
  }
  const own = juliaSumType(promotedInJulia(a.type, a.type));
  const type = b.type === JULIA_BIG_INT && own.kind !== "real" ? promotedInJulia(own, b.type) : own;
  const isRefused = b.held < 0 && type.kind === "integer" && Math.abs(a.held) !== 1;
  if (isRefused) throw new NotUnderstood("an integer is raised to a negative power, which is a DomainError");
  const result = powerOfNumber(machine, a, b, type);
  return a.type === BOOLEAN ? convertedNumber(machine, result, BOOLEAN) : result;
}

function fraction(machine: Machine, a: KnownNumber, b: KnownNumber): NumberOrUnknown {
  const type = promotedInJulia(a.type, b.type);
  if (type.kind === "real") throw new NotUnderstood("// needs integers or fractions");
  return numberOperation(machine, "/", a, b, JULIA_RATIONALS.get(integerIn(type)) ?? RATIONAL);
}

type Operation = (machine: Machine, a: KnownNumber, b: KnownNumber) => NumberOrUnknown;

const commonType = (a: KnownNumber, b: KnownNumber): NumberType => juliaSumType(promotedInJulia(a.type, b.type));

const quotient: Operation = (machine, a, b) => numberOperation(machine, "/", a, b, juliaFieldType(commonType(a, b)));

function wholePart(rule: "down" | "towardZero"): Operation {
  return (machine, a, b) => {
    const type = commonType(a, b);
    const whole = wholeQuotient(machine, a, b, rule, type);
    return convertedNumber(machine, whole, integerIn(type));
  };
}

function bitwise(combine: (m: bigint, n: bigint) => bigint, isShift = false): Operation {
  return (machine, a, b) => {
    const type = isShift ? juliaSumType(a.type) : promotedInJulia(a.type, b.type);
    const isWhole = [a, b].every((x) => x.type.kind === "integer" || x.type.kind === "boolean");
    if (!isWhole || (isShift && Math.abs(b.held) > LIMITS.digits))
      throw new NotUnderstood("this operation on bits is not read");
    const n = combine(bigintOf(a), bigintOf(b));
    return type.kind === "integer" ? fittedInteger(machine, n, type) : exactNumber(Number(n), BOOLEAN);
  };
}

const both = bitwise((m, n) => m & n);
const remainder: Operation = (machine, a, b) => remainderOfNumbers(machine, a, b, "towardZero", commonType(a, b));

export const JULIA_OPERATIONS: Readonly<Record<string, Operation>> = {
  "+": (machine, a, b) => numberOperation(machine, "+", a, b, commonType(a, b)),
  "-": (machine, a, b) => numberOperation(machine, "-", a, b, commonType(a, b)),
  "*": (machine, a, b) =>
    a.type === BOOLEAN && b.type === BOOLEAN
      ? both(machine, a, b)
      : numberOperation(machine, "*", a, b, commonType(a, b)),
  "/": quotient,
  "\\": (machine, a, b) => quotient(machine, b, a),
  "//": fraction,
  "^": power,
  "÷": wholePart("towardZero"),
  div: wholePart("towardZero"),
  fld: wholePart("down"),
  cld: (machine, a, b) => negatedInJulia(machine, juliaOperation(machine, "fld", negatedInJulia(machine, a), b)),
  "%": remainder,
  rem: remainder,
  mod: (machine, a, b) => remainderOfNumbers(machine, a, b, "down", commonType(a, b)),
  mod1(machine, a, b) {
    const rest = juliaOperation(machine, "mod", a, b);
    return rest.is === "number" && rest.held === 0 ? convertedNumber(machine, b, rest.type) : rest;
  },
  "&": both,
  "|": bitwise((m, n) => m | n),
  "<<": bitwise((m, n) => m << n, true),
  ">>": bitwise((m, n) => m >> n, true),
};

export function juliaOperation(
  machine: Machine,
  operator: string,
  left: SourceValue,
  right: SourceValue,
): NumberOrUnknown {
  const a = asNumber(machine, left);
  const b = asNumber(machine, right);
  if (a.is === "unknown") return a;
  return b.is === "unknown" ? b : JULIA_OPERATIONS[operator](machine, a, b);
}

export function negatedInJulia(machine: Machine, value: SourceValue): NumberOrUnknown {
  const x = asNumber(machine, value);
  return x.is === "unknown" ? x : negatedNumber(machine, convertedNumber(machine, x, commonType(x, x)));
}

/** Julia compares numbers of two types exactly, so that 1//10 is not 0.1. */
export function comparedInJulia(
  machine: Machine,
  comparison: NumberComparison,
  a: SourceValue,
  b: SourceValue,
): NumberOrUnknown {
  if (a.is === "number" && b.is === "number" && a.held === b.held) {
    const areReals = [a, b].every(({ type }) => type === DOUBLE || type === SINGLE);
    const hasReal = a.type.kind === "real" || b.type.kind === "real";
    const isRounded = (x: KnownNumber): boolean =>
      toDouble(x.value) !== x.held || !rationalOfDouble(x.held).equals(x.value) || x.type === JULIA_IRRATIONAL;
    if (hasReal && !areReals && [a, b].some(isRounded))
      return unknownBecause(machine, "the outcome depends on round-off");
  }
  return comparedNumbers(machine, comparison, a, b);
}
