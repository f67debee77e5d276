// Literals, conversions and operators on the numbers of C and C++. What the standard leaves undefined is unknown, and what
// it leaves to the compiler is as in GCC and Clang.

import { quoted } from "../../../errors.js";
import { rational } from "../../../exact/rational.js";
import { extendedSum } from "../machine/functions.js";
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
import { exactNumber, settled, truthValue } from "../machine/open.js";
import { type Machine, unknownBecause } from "../machine/state.js";
import {
  DOUBLE,
  type IntegerType,
  type KnownNumber,
  NotUnderstood,
  type NumberOrUnknown,
  type NumberType,
  RATIONAL,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import { cIntegerLiteral } from "../preprocessor/conditions.js";
import type { CContext } from "./context.js";
import { C_INT, C_LONG_DOUBLE, C_UNTYPED_WHOLE, cInteger } from "./types.js";

const COMPARISONS: readonly string[] = ["==", "!=", "<", "<=", ">", ">="];
const ESCAPES: Readonly<Record<string, number>> = { "\\0": 0, "\\t": 9, "\\n": 10, "\\r": 13, "\\'": 39, "\\\\": 92 };

export const isCComparison = (operator: string): operator is NumberComparison => COMPARISONS.includes(operator);

const wrapped = (n: bigint, { bits = 64, signed }: IntegerType): bigint =>
  signed ? BigInt.asIntN(bits, n) : BigInt.asUintN(bits, n);

/** A literal has the first type of this list that holds it. */
function integerLiteral(text: string, line: number): KnownNumber | undefined {
  const literal = cIntegerLiteral(text);
  if (!literal) return undefined;
  const { value, suffix, isDecimal } = literal;
  const type = [cInteger(32), cInteger(32, false), cInteger(64), cInteger(64, false)]
    .filter(({ bits }) => bits === 64 || !suffix.includes("l"))
    .filter(({ signed }) => (suffix.includes("u") ? !signed : signed || !isDecimal))
    .find((each) => wrapped(value, each) === value);
  return type && { is: "number", type, value: rational(value), held: Number(value), slack: 0, line };
}

export function cLiteral({ machine, run }: CContext, text: string, line: number, column?: number): NumberOrUnknown {
  const whole = integerLiteral(text, line);
  if (whole) return whole;
  const plain = text.replaceAll("'", "").toLowerCase();
  const types: Readonly<Record<string, NumberType>> = { f: run.file.isGuess ? DOUBLE : SINGLE, l: C_LONG_DOUBLE };
  const decimal = /^(\d*\.\d*(?:e[+-]?\d{1,3})?|\d+e[+-]?\d{1,3})([fl]?)$/.exec(plain);
  if (decimal) return literalNumber(machine, decimal[1], types[decimal[2]] ?? DOUBLE, line);
  if (run.file.isGuess && /^[1-9]\d*$/.test(plain)) return literalNumber(machine, plain, DOUBLE, line);
  const hex = /^0x([\da-f]{0,32})\.?([\da-f]{0,32})p([+-]?\d{1,3})([fl]?)$/.exec(plain);
  if (!hex) return unknownBecause(machine, `the number ${quoted(text)} is not understood`, { line, column });
  const digits = BigInt(`0x0${hex[1]}${hex[2]}`);
  const power = BigInt(Number(hex[3]) - 4 * hex[2].length);
  const value = power < 0n ? rational(digits, 1n << -power) : rational(digits << power);
  return convertedNumber(machine, exactNumber(value, RATIONAL, line), types[hex[4]] ?? DOUBLE);
}

export function cCharacter({ machine, run }: CContext, text: string, line: number): NumberOrUnknown {
  const inner = text.slice(1, -1);
  const code = /^'[ -[\]-~]'$/.test(text)
    ? inner.charCodeAt(0)
    : Object.entries(ESCAPES).find(([escaped]) => escaped === inner)?.[1];
  if (code === undefined) return unknownBecause(machine, "this character is not read");
  return exactNumber(code, run.file.dialect === "c" ? C_INT : cInteger(8), line);
}

export function cConverted(machine: Machine, value: SourceValue, type: NumberType): NumberOrUnknown {
  const x = asNumber(machine, value);
  if (x.is === "unknown" || x.type === type) return x;
  if (type.kind !== "integer") return convertedNumber(machine, x, type);
  if (x.type.kind !== "real") return fittedInteger(machine, wrapped(bigintOf(x), type), type, x.line);
  // A real outside the range has no defined value, even in an unsigned type.
  const cut = convertedNumber(machine, x, { ...type, overflow: "undefined" });
  return cut.is === "number" ? { ...cut, type } : cut;
}

export function cPromoted(type: NumberType): NumberType {
  return type.kind === "boolean" || (type.kind === "integer" && (type.bits ?? 0) < 32) ? C_INT : type;
}

/** The usual arithmetic conversions (C17 6.3.1.8). */
export function cCommonType(left: NumberType, right: NumberType): NumberType {
  const both = [cPromoted(left), cPromoted(right)];
  const order = [
    C_LONG_DOUBLE,
    DOUBLE,
    SINGLE,
    C_UNTYPED_WHOLE,
    cInteger(64, false),
    cInteger(64),
    cInteger(32, false),
  ];
  return order.find((type) => both.includes(type)) ?? C_INT;
}

function shifted(machine: Machine, operator: string, a: KnownNumber, b: KnownNumber): NumberOrUnknown {
  const type = cPromoted(a.type);
  if (type.kind !== "integer" || b.type.kind === "real") throw new NotUnderstood("only integers can be shifted");
  if (b.held < 0 || b.held >= (type.bits ?? 0) || (operator === "<<" && a.held < 0))
    return unknownBecause(machine, "this shift has no defined value");
  return fittedInteger(
    machine,
    operator === "<<" ? bigintOf(a) << bigintOf(b) : bigintOf(a) >> bigintOf(b),
    type,
    a.line,
  );
}

const ON_INTEGERS: Readonly<Record<string, (m: bigint, n: bigint) => bigint>> = {
  "%": (m, n) => m % n,
  "&": (m, n) => m & n,
  "|": (m, n) => m | n,
  "^": (m, n) => m ^ n,
};

export function cNumberOperation(
  { machine, run }: CContext,
  operator: string,
  left: SourceValue,
  right: SourceValue,
): NumberOrUnknown {
  const sides = [settled(machine, left), settled(machine, right)];
  if (isCComparison(operator) && sides.some(({ is }) => is === "open"))
    return comparedNumbers(machine, operator, sides[0], sides[1]);
  const x = asNumber(machine, sides[0]);
  const y = asNumber(machine, sides[1]);
  if (x.is === "unknown") return x;
  if (y.is === "unknown") return y;
  if (operator === "<<" || operator === ">>") return shifted(machine, operator, x, y);
  const type = cCommonType(x.type, y.type);
  const a = cConverted(machine, x, type);
  const b = cConverted(machine, y, type);
  if (a.is === "unknown") return a;
  if (b.is === "unknown") return b;
  const isRounded = ({ value, held }: KnownNumber): boolean => !rationalOfDouble(held).equals(value);
  if (
    isCComparison(operator) &&
    type === C_LONG_DOUBLE &&
    x.type !== y.type &&
    a.held === b.held &&
    [a, b].some(isRounded)
  )
    return unknownBecause(machine, "the outcome depends on the precision of long double");
  if (isCComparison(operator)) return comparedNumbers(machine, operator, a, b);
  if (operator === "/" && type.kind === "integer" && b.held !== 0 && bigintOf(a) % bigintOf(b) !== 0n) {
    if (run.file.isGuess) return numberOperation(machine, operator, a, b, DOUBLE);
    if (type === C_UNTYPED_WHOLE)
      return unknownBecause(machine, "this quotient depends on a type that is declared elsewhere");
  }
  if (type === C_LONG_DOUBLE && (operator === "+" || operator === "-"))
    return extendedSum(machine, operator, a, b, type);
  if (operator === "+" || operator === "-" || operator === "*" || operator === "/")
    return numberOperation(machine, operator, a, b, type);
  if (type.kind !== "integer") throw new NotUnderstood(`${quoted(operator)} needs integers`);
  if (operator === "%" && b.held === 0) return unknownBecause(machine, "this divides by zero");
  return fittedInteger(machine, ON_INTEGERS[operator](bigintOf(a), bigintOf(b)), type, a.line);
}

/** +x, -x or ~x. */
export function cSignOperation(machine: Machine, operator: string, value: SourceValue): NumberOrUnknown {
  const given = asNumber(machine, value);
  const x = given.is === "number" ? cConverted(machine, given, cPromoted(given.type)) : given;
  if (x.is === "unknown" || operator === "+") return x;
  if (operator === "-") return negatedNumber(machine, x);
  if (x.type.kind !== "integer") throw new NotUnderstood('"~" needs an integer');
  return fittedInteger(machine, ~bigintOf(x), x.type, x.line);
}

/** The result of a comparison or of !, && and ||, which is an int in C. */
export function cTruthValue({ run }: CContext, holds: boolean): KnownNumber {
  return run.file.dialect === "c" ? exactNumber(Number(holds), C_INT) : truthValue(holds);
}
