// The functions and constants of <math.h> that are read. In C they work in double unless their name ends in f, and in C++
// those of std take the type of their arguments.

import {
  extremeNumber,
  inexactNumber,
  magnitudeOfNumber,
  powerOfNumber,
  realFunction,
  remainderOfNumbers,
  squareRootOf,
} from "../machine/functions.js";
import { asNumber, type RoundingRule, roundedNumber } from "../machine/numbers.js";
import { type Machine, unknownBecause } from "../machine/state.js";
import {
  DOUBLE,
  type KnownNumber,
  type NumberOrUnknown,
  type NumberType,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import { cConverted, cPromoted } from "./arithmetic.js";
import type { CContext } from "./context.js";
import type { CName } from "./syntax.js";
import { C_INT, C_LONG_DOUBLE, cInteger } from "./types.js";

interface RealFunction {
  readonly arity: number;
  readonly apply: (machine: Machine, numbers: readonly SourceValue[], type: NumberType) => NumberOrUnknown;
}

const smooth = (f: (x: number) => number): RealFunction => ({
  arity: 1,
  apply: (machine, [x], type) => realFunction(machine, f, x, type),
});
const rounding = (rule: RoundingRule): RealFunction => ({
  arity: 1,
  apply: (machine, [x], type) => roundedNumber(machine, x, rule, type),
});

const REAL_FUNCTIONS: ReadonlyMap<string, RealFunction> = new Map(
  Object.entries<RealFunction>({
    sqrt: { arity: 1, apply: (machine, [x], type) => squareRootOf(machine, x, type) },
    fabs: { arity: 1, apply: (machine, [x]) => magnitudeOfNumber(machine, x) },
    pow: { arity: 2, apply: (machine, [x, y], type) => powerOfNumber(machine, x, y, type) },
    fmod: { arity: 2, apply: (machine, [x, y], type) => remainderOfNumbers(machine, x, y, "towardZero", type) },
    fmin: { arity: 2, apply: (machine, numbers) => extremeNumber(machine, "min", numbers) },
    fmax: { arity: 2, apply: (machine, numbers) => extremeNumber(machine, "max", numbers) },
    floor: rounding("down"),
    ceil: rounding("up"),
    trunc: rounding("towardZero"),
    round: rounding("halfAway"),
    rint: rounding("halfEven"),
    ...Object.fromEntries(
      (
        [
          "exp",
          "log",
          "log2",
          "log10",
          "cbrt",
          "sin",
          "cos",
          "tan",
          "asin",
          "acos",
          "atan",
          "sinh",
          "cosh",
          "tanh",
        ] as const
      ).map((name) => [name, smooth(Math[name])]),
    ),
  }),
);

const CONSTANTS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    M_PI: Math.PI,
    M_PI_2: Math.PI / 2,
    M_PI_4: Math.PI / 4,
    M_E: Math.E,
    M_SQRT2: Math.SQRT2,
    M_SQRT1_2: Math.SQRT1_2,
  }),
);

export function cMathConstant(machine: Machine, name: string): SourceValue | undefined {
  const constant = CONSTANTS.get(name);
  return constant === undefined ? undefined : inexactNumber(machine, constant, DOUBLE);
}

const realFunctionOf = (name: string): RealFunction | undefined =>
  REAL_FUNCTIONS.get(name) ?? REAL_FUNCTIONS.get(name.replace(/[fl]$/, ""));

export const isCMathName = (name: string): boolean => realFunctionOf(name) !== undefined || /^l{0,2}abs$/.test(name);

const DEPENDS_ON_HEADERS = "which function this is depends on the language and the headers";

/** Whether the overloads of C++ are in view; undefined if that depends on the headers. */
function isOverloaded({ run }: CContext, { qualifier, within }: CName): boolean | undefined {
  if (run.file.dialect === "c") return false;
  return qualifier === "std::" || within.usings.includes("std::") ? true : undefined;
}

function absolute(context: CContext, name: CName, x: KnownNumber): NumberOrUnknown {
  const { machine } = context;
  const overloads = name.name === "abs" && isOverloaded(context, name);
  const type = name.name === "abs" ? C_INT : cInteger(64);
  if (overloads === undefined && cPromoted(x.type) !== type) return unknownBecause(machine, DEPENDS_ON_HEADERS);
  return magnitudeOfNumber(machine, cConverted(machine, x, overloads ? cPromoted(x.type) : type));
}

export function callCMath(context: CContext, name: CName, values: readonly SourceValue[]): NumberOrUnknown | undefined {
  const { machine, run } = context;
  const given = values.map((value) => asNumber(machine, value));
  const numbers = given.filter((x) => x.is === "number");
  const f = realFunctionOf(name.name);
  if (values.length !== (f?.arity ?? 1)) return undefined;
  if (numbers.length < given.length) return given.find((x) => x.is === "unknown");
  if (!f) return absolute(context, name, numbers[0]);
  const suffix = REAL_FUNCTIONS.has(name.name) ? "" : name.name.slice(-1);
  const areSingle = suffix === "" && numbers.every((x) => x.type === SINGLE);
  // In C, <tgmath.h> would make it single too.
  const overloads = run.file.isTypeGeneric ? undefined : isOverloaded(context, name);
  if (areSingle && overloads === undefined) return unknownBecause(machine, DEPENDS_ON_HEADERS);
  const isSingle = !run.file.isGuess && (suffix === "f" || (areSingle && overloads));
  const wide = suffix === "l" ? C_LONG_DOUBLE : DOUBLE;
  const type = isSingle ? SINGLE : wide;
  return f.apply(
    machine,
    numbers.map((x) => cConverted(machine, x, type)),
    type,
  );
}
