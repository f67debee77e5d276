// Rust's numbers. The two sides of an operator have one type. An integer that overflows is unknown, since that panics in
// one build and wraps in another.

import { quoted } from "../../../errors.js";
import { remainderOfNumbers } from "../machine/functions.js";
import {
  asNumber,
  bigintOf,
  comparedNumbers,
  convertedNumber,
  fittedInteger,
  literalNumber,
  type NumberComparison,
  numberOperation,
  roundedNumber,
} from "../machine/numbers.js";
import { settled, switchTest, truthValue } from "../machine/open.js";
import { assume, type Machine, unknownBecause } from "../machine/state.js";
import {
  DOUBLE,
  type IntegerType,
  isSingleType,
  NotUnderstood,
  type NumberType,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import { dereferencedRustValue } from "./places.js";
import type { RustPrecision } from "./precision.js";
import type { RustNumber } from "./syntax.js";

/** The type of an integer literal, until it meets a declared one. */
export const RUST_INTEGER: IntegerType = { kind: "integer", bits: 64, signed: true, overflow: "undefined" };
const TAKEN_FOR_DOUBLE = "a real type that is declared elsewhere is taken for f64";

const TYPES = new Map<string, NumberType>([
  ["f32", SINGLE],
  ["f64", DOUBLE],
]);
for (const width of ["8", "16", "32", "64", "128", "size"]) {
  for (const sign of ["i", "u"])
    TYPES.set(sign + width, {
      kind: "integer",
      bits: Number(width) || 64,
      signed: sign === "i",
      overflow: "undefined",
    });
}

export const rustNumberType = (name: string): NumberType | undefined => TYPES.get(name);

export function rustLiteral(machine: Machine, literal: RustNumber, precision?: RustPrecision): SourceValue {
  const { digits, suffix, isReal, line } = literal;
  const type = rustNumberType(suffix ?? "");
  if (type || !isReal) return literalNumber(machine, digits, type ?? RUST_INTEGER, line);
  if (precision === "unclear")
    return unknownBecause(machine, "it is not clear whether this is an f32 or an f64", literal);
  if (precision === "assumed") assume(machine, TAKEN_FOR_DOUBLE);
  return literalNumber(machine, digits, precision === "single" ? SINGLE : DOUBLE, line);
}

/** `as` wraps an integer, and brings a real to the nearest end of the range. */
export function rustCast(machine: Machine, value: SourceValue, words: ReadonlySet<string>): SourceValue {
  const [name] = words;
  const isForeignReal = /float|real|scalar/i.test(name);
  const type = rustNumberType(name) ?? (isForeignReal ? DOUBLE : undefined);
  if (!type || words.size > 1) throw new NotUnderstood(`the type ${quoted(name ?? "")} is not known`);
  if (isForeignReal) assume(machine, TAKEN_FOR_DOUBLE);
  const x = asNumber(machine, value);
  if (x.is === "unknown" || type.kind !== "integer") return convertedNumber(machine, x, type);
  const fitted =
    x.type.kind === "real"
      ? roundedNumber(machine, x, "towardZero", { ...type, overflow: "saturate" })
      : fittedInteger(machine, bigintOf(x), { ...type, overflow: "wrap" }, x.line);
  return fitted.is === "number" ? { ...fitted, type } : fitted;
}

function sharedType(a: NumberType, b: NumberType): NumberType {
  if (a.kind !== b.kind) {
    // An open size or spacing has no type of its own.
    return a.kind === "real" ? a : b;
  }
  return a === RUST_INTEGER || isSingleType(b) ? b : a;
}

function equality(machine: Machine, a: SourceValue, b: SourceValue): SourceValue | undefined {
  const tested = switchTest(machine, a, b);
  if (tested) return tested;
  if (a.is === "text" && b.is === "text") return truthValue(a.text === b.text);
  const areVariants = a.is === "special" && b.is === "special" && a.constant !== undefined && b.constant !== undefined;
  return areVariants ? truthValue(a.constant === b.constant) : undefined;
}

export function rustOperation(machine: Machine, operator: string, left: SourceValue, right: SourceValue): SourceValue {
  const a = settled(machine, dereferencedRustValue(machine, left));
  const b = settled(machine, dereferencedRustValue(machine, right));
  const isEqual = operator === "==" || operator === "!=" ? equality(machine, a, b) : undefined;
  if (isEqual) return isEqual.is === "number" && operator === "!=" ? truthValue(isEqual.held === 0) : isEqual;
  if (/^([=!<>]=|[<>])$/.test(operator)) return comparedNumbers(machine, operator as NumberComparison, a, b);
  const x = asNumber(machine, a);
  const y = asNumber(machine, b);
  if (x.is === "unknown") return x;
  if (y.is === "unknown") return y;
  const type = sharedType(x.type, y.type);
  if (operator === "%") return remainderOfNumbers(machine, x, y, "towardZero", type);
  if (operator === "+" || operator === "-" || operator === "*" || operator === "/")
    return numberOperation(machine, operator, x, y, type);
  return unknownBecause(machine, `the operator ${operator} is not read`);
}
