// Julia's operators and its functions of single numbers.

import { LIMITS } from "../../../../limits.js";
import { extremeNumber, magnitudeOfNumber, realFunction, squareRootOf } from "../../machine/functions.js";
import { letEscape } from "../../machine/memory.js";
import {
  asNumber,
  convertedNumber,
  fittedInteger,
  type NumberComparison,
  type RoundingRule,
  roundedNumber,
  truthOfNumber,
  wholeNumberIn,
} from "../../machine/numbers.js";
import { exactNumber, switchTest, truthValue } from "../../machine/open.js";
import { type Machine, spendWork } from "../../machine/state.js";
import { type KnownNumber, NotUnderstood, type NumberOrUnknown, type SourceValue } from "../../machine/values.js";
import { juliaAdjoint, juliaArithmetic, juliaInverse, juliaNegation } from "../algebra.js";
import { juliaTypeIn, listedInJulia } from "../elements.js";
import { juliaColonRange } from "../ranges.js";
import {
  comparedInJulia,
  convertedInJulia,
  JULIA_OPERATIONS,
  juliaFloatType,
  juliaInteger,
  juliaOperation,
  promotedInJulia,
} from "../scalars.js";
import { isJuliaArray, juliaArrayIn } from "../storage.js";
import { isJuliaType, isSameJuliaType, JULIA_BIG_INT, JULIA_INT } from "../types.js";
import { type JuliaBuiltin, type JuliaBuiltins, type JuliaCall, juliaBuiltin, juliaNeeds } from "../values.js";

const FRESH = { effect: "fresh" } as const;

export function knownJuliaNumber(machine: Machine, value: SourceValue): KnownNumber {
  const x = asNumber(machine, value);
  if (x.is === "unknown") throw juliaNeeds("a number", x);
  return x;
}

const ofNumber = (f: (machine: Machine, x: KnownNumber) => SourceValue): JuliaBuiltin =>
  juliaBuiltin(1, 1, ({ machine, values }) => f(machine, knownJuliaNumber(machine, values[0])));

function arithmetic(operator: string, least: number, most: number): JuliaBuiltin {
  function run({ machine, values }: JuliaCall): SourceValue {
    if (values.length === 1 && operator === "+" && isJuliaArray(values[0])) {
      letEscape(machine, values);
      throw new NotUnderstood("whether +A copies A depends on the version of Julia");
    }
    if (values.length === 1) return operator === "-" ? juliaNegation(machine, values[0]) : values[0];
    return values.reduce((a, b) => juliaArithmetic(machine, operator, a, b));
  }
  return juliaBuiltin(least, most, run, FRESH);
}

function not(machine: Machine, value: SourceValue): NumberOrUnknown {
  const holds = truthOfNumber(machine, value);
  return typeof holds === "boolean" ? truthValue(!holds) : holds;
}

const spellingOf = (value: SourceValue): string | undefined => {
  if (value.is === "text") return JSON.stringify(value.text);
  return value.is === "special" ? value.constant : undefined;
};

/** ==, or === if `isStrict`. An open name is a switch. */
export function equalInJulia(machine: Machine, a: SourceValue, b: SourceValue, isStrict = false): NumberOrUnknown {
  const tested = switchTest(machine, a, b);
  if (tested) return tested;
  for (const side of [a, b]) if (side.is === "unknown") return side;
  if (a.is === "number" && b.is === "number") {
    // The sign of a zero is not followed, and big numbers are only identical to themselves.
    const isVague = a.type === b.type && ((a.type.kind === "real" && a.held === 0) || a.type === JULIA_BIG_INT);
    if (isStrict && isVague) throw new NotUnderstood("=== is not read for these numbers");
    return isStrict && a.type !== b.type ? truthValue(false) : comparedInJulia(machine, "==", a, b);
  }
  if (spellingOf(a) !== undefined || spellingOf(b) !== undefined) return truthValue(spellingOf(a) === spellingOf(b));
  const isSameType = isJuliaType(a) && isJuliaType(b) ? isSameJuliaType(a, b) : undefined;
  if (isSameType !== undefined) return truthValue(isSameType);
  const areTuples = [a, b].every((side) => side.is === "list" && side.flavour === "tuple");
  if (isStrict || !(areTuples || (isJuliaArray(a) && isJuliaArray(b))))
    throw new NotUnderstood("these values are not compared");
  const [left, right] = [a, b].map((side) => listedInJulia(machine, side));
  const [leftShape, rightShape] = [a, b].map((side) => (areTuples ? "" : juliaArrayIn(machine, side).shape.join()));
  if (left.length !== right.length || leftShape !== rightShape) return truthValue(false);
  const outcomes = left.map((item, k) => equalInJulia(machine, item, right[k]));
  return outcomes.find((outcome) => outcome.is === "unknown" || outcome.held === 0) ?? truthValue(true);
}

function contains({ machine, values: [item, collection] }: JuliaCall): NumberOrUnknown {
  for (const other of listedInJulia(machine, collection)) {
    const isEqual = equalInJulia(machine, item, other);
    if (isEqual.is === "unknown" || isEqual.held !== 0) return isEqual;
  }
  return truthValue(false);
}

const test = (run: JuliaBuiltin["run"]): JuliaBuiltin => juliaBuiltin(2, 2, run, FRESH);
const ordering = (comparison: NumberComparison): JuliaBuiltin =>
  test(({ machine, values: [a, b] }) => comparedInJulia(machine, comparison, a, b));

function equality(isStrict: boolean, isNegated: boolean): JuliaBuiltin {
  return test(({ machine, values: [a, b] }) => {
    const isEqual = equalInJulia(machine, a, b, isStrict);
    return isNegated ? not(machine, isEqual) : isEqual;
  });
}

function rounding(rule: RoundingRule): JuliaBuiltin {
  return juliaBuiltin(1, 2, ({ machine, values }) => {
    const x = knownJuliaNumber(machine, values[values.length - 1]);
    const type = values.length === 2 ? juliaTypeIn(machine, values[0]).number : promotedInJulia(x.type, x.type);
    if (!type) throw new NotUnderstood("this rounding is not read");
    return convertedInJulia(machine, roundedNumber(machine, x, rule, JULIA_BIG_INT), type);
  });
}

export function extremeInJulia(machine: Machine, which: "min" | "max", values: readonly SourceValue[]): SourceValue {
  const numbers = values.map((value) => knownJuliaNumber(machine, value));
  if (numbers.length === 0) throw new NotUnderstood(`${which} is given no numbers`);
  const type = numbers.map((x) => x.type).reduce(promotedInJulia);
  return extremeNumber(
    machine,
    which,
    numbers.map((x) => convertedNumber(machine, x, type)),
  );
}

/** The product of so many factors, each of which is divided by its count if `divides`. */
function fallingProduct(machine: Machine, top: KnownNumber, count: number, divides: boolean): SourceValue {
  if (top.type.kind !== "integer" || top.held < 0 || count > LIMITS.digits)
    throw new NotUnderstood("a small whole number is needed here");
  let result = count < 0 ? 0n : 1n;
  for (let k = 0; k < count; k++) {
    spendWork(machine, k);
    result = (result * (top.value.n - BigInt(k))) / (divides ? BigInt(k + 1) : 1n);
  }
  const whole = fittedInteger(machine, result, JULIA_BIG_INT);
  return convertedInJulia(machine, whole, promotedInJulia(top.type, JULIA_INT));
}

const parity = (rest: number): JuliaBuiltin =>
  ofNumber((machine, x) =>
    comparedInJulia(machine, "==", juliaOperation(machine, "mod", x, juliaInteger(2)), juliaInteger(rest)),
  );

function sign(machine: Machine, x: KnownNumber): SourceValue {
  const [above, below] = ([">", "<"] as const).map((comparison) =>
    comparedInJulia(machine, comparison, x, juliaInteger(0)),
  );
  return convertedNumber(machine, juliaOperation(machine, "-", above, below), promotedInJulia(x.type, x.type));
}

const SMOOTH = {
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  tanh: Math.tanh,
  cbrt: Math.cbrt,
};
const root = ofNumber((machine, x) => squareRootOf(machine, x, juliaFloatType(x.type)));
const adjoint = juliaBuiltin(1, 1, ({ machine, values }) => juliaAdjoint(machine, values[0]));
const isAbsent = test((call) => not(call.machine, contains(call)));

export const JULIA_NUMBER_BUILTINS: JuliaBuiltins = {
  ...Object.fromEntries(
    Object.keys(JULIA_OPERATIONS).map((name) => [
      name,
      test(({ machine, values: [a, b] }) => juliaOperation(machine, name, a, b)),
    ]),
  ),
  ...Object.fromEntries(["/", "\\", "//", "^"].map((operator) => [operator, arithmetic(operator, 2, 2)])),
  ...Object.fromEntries(
    Object.entries(SMOOTH).map(([name, f]) => [
      name,
      ofNumber((machine, x) => realFunction(machine, f, x, juliaFloatType(x.type))),
    ]),
  ),
  "+": arithmetic("+", 1, Infinity),
  "*": arithmetic("*", 1, Infinity),
  "-": arithmetic("-", 1, 2),
  "'": adjoint,
  adjoint,
  transpose: adjoint,
  ":": juliaBuiltin(2, 3, ({ machine, values }) => juliaColonRange(machine, values), FRESH),
  "!": juliaBuiltin(1, 1, ({ machine, values }) => not(machine, values[0])),
  "==": equality(false, false),
  "!=": equality(false, true),
  "≠": equality(false, true),
  "===": equality(true, false),
  "≡": equality(true, false),
  "!==": equality(true, true),
  "<": ordering("<"),
  "<=": ordering("<="),
  "≤": ordering("<="),
  ">": ordering(">"),
  ">=": ordering(">="),
  "≥": ordering(">="),
  in: test(contains),
  "∈": test(contains),
  "∉": isAbsent,
  sqrt: root,
  "√": root,
  inv: juliaBuiltin(1, 1, ({ machine, values }) => juliaInverse(machine, values[0]), FRESH),
  abs: ofNumber((machine, x) =>
    magnitudeOfNumber(machine, convertedNumber(machine, x, promotedInJulia(x.type, x.type))),
  ),
  abs2: ofNumber((machine, x) => juliaOperation(machine, "*", x, x)),
  sign: ofNumber(sign),
  round: rounding("halfEven"),
  floor: rounding("down"),
  ceil: rounding("up"),
  trunc: rounding("towardZero"),
  min: juliaBuiltin(1, Infinity, ({ machine, values }) => extremeInJulia(machine, "min", values)),
  max: juliaBuiltin(1, Infinity, ({ machine, values }) => extremeInJulia(machine, "max", values)),
  iseven: parity(0),
  isodd: parity(1),
  iszero: ofNumber((machine, x) => comparedInJulia(machine, "==", x, exactNumber(0, x.type))),
  factorial: ofNumber((machine, x) => fallingProduct(machine, x, x.held, false)),
  binomial: test(({ machine, values: [n, k] }) =>
    fallingProduct(machine, knownJuliaNumber(machine, n), wholeNumberIn(machine, k), true),
  ),
  ifelse: juliaBuiltin(3, 3, ({ machine, values: [condition, a, b] }) => {
    const holds = truthOfNumber(machine, condition);
    if (typeof holds !== "boolean") throw juliaNeeds("a condition", holds);
    return holds ? a : b;
  }),
};
