import { InputError, quoted } from "../errors.js";
import { isZero, powerOfTen, type Rational, rational } from "../exact/rational.js";
import { LIMITS } from "../limits.js";

/** A number as a caller may give it. A JavaScript number counts as the decimal that it prints as. */
export type NumberInput = string | number | bigint | Rational;

/** A number's exact value and, if it was written as a decimal, how precisely. */
export interface TypedNumber {
  readonly value: Rational;
  readonly decimal?: {
    /** Significant digits, trailing zeros included. */
    readonly digits: number;
    /** The last digit is worth 10^place. */
    readonly place: number;
  };
  /** How far it may be off, if it was worked out from rounded numbers or stored in binary. */
  readonly slack?: Rational;
  /** Where source code has it. */
  readonly line?: number;
}

/** It may end in a kind of Fortran. */
const DECIMAL = /^(\d*)(?:(\.)(\d*))?(?:[ed]([+-]?\d+))?(?:_(?:[a-z]\w*|4|8|16))?$/i;
const LATEX_FRACTION = /^\\[dt]?frac\s*(?:\{([^{}]*)\}|(\d))\s*(?:\{([^{}]*)\}|(\d))$/;

function unsignedDecimal(text: string): TypedNumber | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, whole, point, fraction = "", exponent] = match;
  const digits = whole + fraction;
  if (digits === "") return undefined;
  if (digits.length > LIMITS.digits || Math.abs(Number(exponent ?? 0)) > LIMITS.digits) {
    throw new InputError(`${quoted(text)} is past the limit of ${LIMITS.digits} digits in a number`);
  }
  const place = Number(exponent ?? 0) - fraction.length;
  const value = rational(BigInt(digits)).mul(powerOfTen(place));
  if ((point === undefined && exponent === undefined) || place >= 0) return { value };
  return { value, decimal: { digits: digits.replace(/^0+/, "").length, place } };
}

function signed(text: string, unsigned: (text: string) => TypedNumber | undefined): TypedNumber | undefined {
  const trimmed = text.trim();
  const number = unsigned(trimmed.replace(/^[+-]\s*/, ""));
  return number && trimmed.startsWith("-") ? { ...number, value: number.value.neg() } : number;
}

function unsignedNumber(text: string): TypedNumber | undefined {
  const bare = /^\((.*)\)$/.exec(text)?.[1] ?? text;
  const latex = LATEX_FRACTION.exec(bare);
  const parts = latex ? [latex[1] ?? latex[2], latex[3] ?? latex[4]] : bare.split(/\/\/?/);
  if (parts.length === 1) return bare === text ? unsignedDecimal(bare) : signed(bare, unsignedDecimal);
  const [top, bottom] = parts.map((part) => signed(part, unsignedDecimal));
  if (parts.length > 2 || !top || !bottom) return undefined;
  if (isZero(bottom.value)) throw new InputError(`${quoted(text)} has a zero denominator`);
  return { value: top.value.div(bottom.value) };
}

/** Typeset minus signs, slashes and spaces as their ASCII forms. */
export function plain(text: string): string {
  return text
    .replace(/[\u2010-\u2013\u2212]/g, "-")
    .replace(/[\u2044\u2215]/g, "/")
    .replace(/[$\u200b\ufeff]/g, "");
}

/** The number that a text stands for, or undefined if it is none. */
export function numberIn(text: string): TypedNumber | undefined {
  if (text.length > 3 * LIMITS.digits) {
    throw new InputError(`${quoted(text)} is past the limit of ${LIMITS.digits} digits in a number`);
  }
  return signed(plain(text), unsignedNumber);
}

export function readNumber(input: NumberInput): TypedNumber {
  if (typeof input === "object" && typeof input?.n === "bigint") return { value: rational(input.s * input.n, input.d) };
  const text = String(input);
  const number = numberIn(text);
  if (number) return number;
  const cure = /\d,\d/.test(text) ? "write the decimal comma as a point" : "write it like -1/6, 0.25 or 2.5e-1";
  throw new InputError(`${quoted(text)} is not a number; ${cure}`);
}

/** The text with single spaces, and with none inside a number like "- 1 / 6". Quotes go too. */
export function joinSpaced(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .replace(/["']/g, "")
    .replace(/ ?(\/+) ?/g, "$1")
    .replace(/([+{-]|frac|\}(?= \{)) /g, "$1")
    .replace(/ \}/g, "}")
    .trim();
}

/** The items of a list split by commas, semicolons or spaces, with or without brackets. */
export function splitList(text: string): string[] {
  const trimmed = plain(text).replace(/\s+/g, " ").trim();
  const inner = /^\[(.*)\]$|^\{(.*)\}$|^\(([^()]*)\)$/.exec(trimmed)?.slice(1).join("") ?? trimmed;
  const body = joinSpaced(inner).replace(/[,;]$/, "");
  const separator = [";", ","].find((mark) => body.includes(mark)) ?? " ";
  return body.split(separator).map((field) => {
    const item = field.trim();
    if (item === "") throw new InputError(`the list ${quoted(text)} has an empty item; write 0 for a zero`);
    // Only between semicolons is a comma certain to be a decimal comma.
    if (/^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(item)) return item.replace(",", ".");
    if (/[ ,]/.test(item)) {
      throw new InputError(
        `the list ${quoted(text)} mixes separators at ${quoted(item)}; use one kind, and semicolons with decimal commas`,
      );
    }
    return item;
  });
}

/** A whole number within bounds, from text or a number. */
export function readInteger(input: unknown, least: number, most: number): number {
  const value = numberIn(String(input))?.value;
  if (value?.d !== 1n) throw new InputError(`${quoted(String(input))} is not a whole number`);
  if (value.lt(least)) throw new InputError(`must be at least ${least}`);
  if (value.gt(most)) throw new InputError(`${quoted(String(input))} is past the limit of ${most}`);
  return Number(value.s * value.n);
}
