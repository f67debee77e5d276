// The operators of Fortran, on single values and entry by entry on arrays.

import { LIMITS } from "../../../limits.js";
import { entrywiseArray, shapeText } from "../machine/arrays.js";
import { extendedSum, powerOfNumber } from "../machine/functions.js";
import {
  asNumber,
  comparedNumbers,
  convertedNumber,
  type NumberComparison,
  negatedNumber,
  numberOperation,
} from "../machine/numbers.js";
import { settled, switchTest, truthValue } from "../machine/open.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import {
  BOOLEAN,
  DOUBLE,
  type KnownNumber,
  NotUnderstood,
  type SourceValue,
  type UnknownValue,
} from "../machine/values.js";
import type { FortranContext } from "./frames.js";
import { hasFortranEntries, scaledShapeless } from "./shapeless.js";
import { FORTRAN_UNSURE_INTEGER, fortranCommonType, fortranKindOf } from "./types.js";

/** Arrays must have the same shape. An unknown operand is either of that shape too, or a single value. */
export function fortranElemental(
  machine: Machine,
  operands: readonly SourceValue[],
  combine: (entries: readonly SourceValue[]) => SourceValue,
): SourceValue {
  const shapes = operands.flatMap((operand) => (operand.is === "array" ? [shapeText(operand.shape)] : []));
  if (shapes.length === 0) return combine(operands);
  if (shapes.some((shape) => shape !== shapes[0]))
    throw new NotUnderstood(`the sizes ${shapes.join(" and ")} do not agree`);
  return entrywiseArray(machine, { flavour: "array", order: "columns", alignment: "first" }, operands, combine);
}

export function fortranTruthOf(machine: Machine, value: SourceValue): boolean | UnknownValue {
  const truth = switchTest(machine, value, truthValue(true)) ?? asNumber(machine, value);
  if (truth.is === "unknown") return truth;
  if (truth.type !== BOOLEAN) throw new NotUnderstood("a logical value is needed here");
  return truth.held !== 0;
}

const TRUTH_TABLES: ReadonlyMap<string, (a: boolean, b: boolean) => boolean> = new Map<
  string,
  (a: boolean, b: boolean) => boolean
>([
  [".and.", (a, b) => a && b],
  [".or.", (a, b) => a || b],
  [".eqv.", (a, b) => a === b],
  [".neqv.", (a, b) => a !== b],
]);

function logicalResult(machine: Machine, operator: string, left: SourceValue, right: SourceValue): SourceValue {
  const [a, b] = [left, right].map((side) => fortranTruthOf(machine, side));
  const decisive = { ".and.": false, ".or.": true }[operator];
  if (a === decisive || b === decisive) return truthValue(decisive === true);
  if (typeof a !== "boolean") return a;
  return typeof b === "boolean" ? truthValue(TRUTH_TABLES.get(operator)?.(a, b) === true) : b;
}

const COMPARISONS: readonly NumberComparison[] = ["==", "!=", "<", "<=", ">", ">="];

/** Blanks at the end of a text do not count. */
export const fortranTrimmed = (text: string): string =>
  text.slice(0, text.split("").findLastIndex((letter) => letter !== " ") + 1);

function compared(machine: Machine, comparison: NumberComparison, left: SourceValue, right: SourceValue): SourceValue {
  const [a, b] = [left, right].map((side): SourceValue => {
    const value = settled(machine, side);
    return value.is === "text" ? { is: "text", text: fortranTrimmed(value.text) } : value;
  });
  if (a.is === "text" && b.is === "text") {
    if (comparison !== "==" && comparison !== "!=") return unknownBecause(machine, "the order of texts is not read");
    return truthValue((a.text === b.text) === (comparison === "=="));
  }
  if (a.is === "unknown" || b.is === "unknown") return a.is === "unknown" ? a : b;
  if (a.is !== "number" || b.is !== "number") return comparedNumbers(machine, comparison, a, b);
  const type = fortranCommonType(a.type, b.type);
  return comparedNumbers(machine, comparison, convertedNumber(machine, a, type), convertedNumber(machine, b, type));
}

function joinedTexts(machine: Machine, left: SourceValue, right: SourceValue): SourceValue {
  const [a, b] = [left, right].map((side) => settled(machine, side));
  if (a.is === "record" || b.is === "record") throw new NotUnderstood("an operator that the code defines is not read");
  if (a.is !== "text" || b.is !== "text" || a.text.length + b.text.length > LIMITS.sourceCells)
    return unknownBecause(machine, "this text is not known");
  spendWork(machine, a.text.length + b.text.length);
  return { is: "text", text: a.text + b.text };
}

function arithmetic(
  { machine, program, wantsInteger }: FortranContext,
  operator: string,
  a: KnownNumber,
  b: KnownNumber,
): SourceValue {
  let type = fortranCommonType(a.type, b.type);
  const isCut = type.kind === "integer" && (operator === "/" ? a.held % b.held !== 0 : operator === "**" && b.held < 0);
  if (isCut && !wantsInteger && program.isGuess) type = DOUBLE;
  if (isCut && !wantsInteger && type === FORTRAN_UNSURE_INTEGER)
    return unknownBecause(machine, "it depends on whether a variable that is declared elsewhere is an integer");
  const isExtended = type.kind === "real" && fortranKindOf(type) > fortranKindOf(DOUBLE);
  if (isExtended && (operator === "+" || operator === "-")) return extendedSum(machine, operator, a, b, type);
  if (operator === "+" || operator === "-" || operator === "*" || operator === "/")
    return numberOperation(machine, operator, a, b, type);
  if (a.held < 0 && b.type.kind === "real") return unknownBecause(machine, "a negative number has a real exponent");
  return powerOfNumber(machine, a, b, type);
}

function singleResult(context: FortranContext, operator: string, left: SourceValue, right: SourceValue): SourceValue {
  const { machine } = context;
  const comparison = COMPARISONS.find((each) => each === operator);
  if (comparison) return compared(machine, comparison, left, right);
  if (TRUTH_TABLES.has(operator)) return logicalResult(machine, operator, left, right);
  if (operator === "//") return joinedTexts(machine, left, right);
  const a = asNumber(machine, left);
  const b = asNumber(machine, right);
  if (a.is === "unknown") return a;
  return b.is === "unknown" ? b : arithmetic(context, operator, a, b);
}

export function fortranOperation(
  context: FortranContext,
  operator: string,
  left: SourceValue,
  right: SourceValue,
): SourceValue {
  const { machine } = context;
  if (operator === "*" || operator === "/") {
    if (left.is === "open" && hasFortranEntries(left) && settled(machine, right).is === "number")
      return scaledShapeless(machine, left, (entry) => singleResult(context, operator, entry, right));
    if (operator === "*" && hasFortranEntries(right) && settled(machine, left).is === "number")
      return fortranOperation(context, operator, right, left);
  }
  return fortranElemental(machine, [left, right], ([a, b]) => singleResult(context, operator, a, b));
}

export function fortranUnaryOperation(machine: Machine, operator: string, operand: SourceValue): SourceValue {
  if (operator === "-" && operand.is === "open" && hasFortranEntries(operand))
    return scaledShapeless(machine, operand, (entry) => negatedNumber(machine, entry));
  return fortranElemental(machine, [operand], ([entry]) => {
    if (operator !== ".not.") return operator === "-" ? negatedNumber(machine, entry) : asNumber(machine, entry);
    const truth = fortranTruthOf(machine, entry);
    return typeof truth === "boolean" ? truthValue(!truth) : truth;
  });
}
