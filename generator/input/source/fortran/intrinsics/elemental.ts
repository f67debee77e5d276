// The intrinsic functions of Fortran that work entry by entry.

import {
  extremeNumber,
  magnitudeOfNumber,
  realFunction,
  remainderOfNumbers,
  squareRootOf,
} from "../../machine/functions.js";
import {
  asNumber,
  comparedNumbers,
  convertedNumber,
  negatedNumber,
  numberOperation,
  type RoundingRule,
  roundedNumber,
} from "../../machine/numbers.js";
import { exactNumber } from "../../machine/open.js";
import { unknownBecause } from "../../machine/state.js";
import { DOUBLE, type KnownNumber, NotUnderstood, type NumberType, type SourceValue } from "../../machine/values.js";
import type { FortranContext } from "../frames.js";
import { fortranDefaultReal, fortranTypeOfKind } from "../kinds.js";
import { fortranElemental, fortranTruthOf } from "../operators.js";
import { FORTRAN_INTEGER, FORTRAN_UNSURE_INTEGER, fortranCommonType } from "../types.js";
import type { FortranIntrinsic, FortranIntrinsics } from "./signature.js";

/** `numbers` are known, and have been converted to their common `type`. */
type OnNumbers = (context: FortranContext, numbers: readonly KnownNumber[], type: NumberType) => SourceValue;

function onNumbers(context: FortranContext, args: readonly SourceValue[], work: OnNumbers): SourceValue {
  const { machine } = context;
  return fortranElemental(machine, args.filter(Boolean), (entries) => {
    const given = entries.map((entry) => asNumber(machine, entry));
    const type = given.reduce<NumberType | undefined>(
      (common, x) => (x.is === "number" ? fortranCommonType(common ?? x.type, x.type) : common),
      undefined,
    );
    const numbers = given.map((x) => convertedNumber(machine, x, type ?? DOUBLE));
    return (
      numbers.find((x) => x.is === "unknown") ??
      work(
        context,
        numbers.filter((x) => x.is === "number"),
        type ?? DOUBLE,
      )
    );
  });
}

const numeric = (keywords: string, work: OnNumbers): FortranIntrinsic => ({
  keywords,
  takesUnknown: true,
  apply: (context, args) => onNumbers(context, args, work),
});

function realTypeOf(type: NumberType): NumberType {
  if (type === FORTRAN_UNSURE_INTEGER) return DOUBLE;
  if (type.kind !== "real") throw new NotUnderstood("a real number is needed here");
  return type;
}

const smooth = (f: (x: number) => number): FortranIntrinsic =>
  numeric("x", ({ machine }, [x], type) => realFunction(machine, f, x, realTypeOf(type)));

/** A conversion, whose result has the type `usual` unless a kind is given. */
function conversion(base: "integer" | "real", rule?: RoundingRule, usual?: NumberType): FortranIntrinsic {
  return {
    keywords: "a kind?",
    takesUnknown: true,
    apply(context, [a, kind]) {
      const chosen = kind ? fortranTypeOfKind(context, base, kind) : usual;
      return onNumbers(context, [a], ({ machine }, [x], type) =>
        rule
          ? roundedNumber(machine, x, rule, chosen ?? realTypeOf(type))
          : convertedNumber(machine, x, chosen ?? fortranDefaultReal(context)),
      );
    },
  };
}

const MANY = "a1 a2 a3? a4? a5? a6? a7? a8?";
const extreme = (which: "min" | "max"): FortranIntrinsic =>
  numeric(MANY, ({ machine }, numbers) => extremeNumber(machine, which, numbers));

const SMOOTH = {
  exp: Math.exp,
  log: Math.log,
  log10: Math.log10,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
};

const GENERIC: FortranIntrinsics = {
  ...Object.fromEntries(Object.entries(SMOOTH).map(([name, f]) => [name, smooth(f)])),
  sqrt: numeric("x", ({ machine }, [x], type) => squareRootOf(machine, x, realTypeOf(type))),
  abs: numeric("a", ({ machine }, [x]) => magnitudeOfNumber(machine, x)),
  mod: numeric("a p", ({ machine }, [a, p], type) => remainderOfNumbers(machine, a, p, "towardZero", type)),
  modulo: numeric("a p", ({ machine }, [a, p], type) => remainderOfNumbers(machine, a, p, "down", type)),
  min: extreme("min"),
  max: extreme("max"),
  dim: numeric("x y", ({ machine }, [x, y], type) =>
    extremeNumber(machine, "max", [numberOperation(machine, "-", x, y, type), exactNumber(0, type)]),
  ),
  sign: numeric("a b", ({ machine }, [a, b], type) => {
    if (type.kind === "real" && b.held === 0) return unknownBecause(machine, "the sign of a real zero is not followed");
    const isNegative = comparedNumbers(machine, "<", b, exactNumber(0, type));
    const size = magnitudeOfNumber(machine, a);
    if (isNegative.is === "unknown") return isNegative;
    return isNegative.held ? negatedNumber(machine, size) : size;
  }),
  real: conversion("real"),
  dble: conversion("real", undefined, DOUBLE),
  int: conversion("integer", "towardZero", FORTRAN_INTEGER),
  nint: conversion("integer", "halfAway", FORTRAN_INTEGER),
  floor: conversion("integer", "down", FORTRAN_INTEGER),
  ceiling: conversion("integer", "up", FORTRAN_INTEGER),
  aint: conversion("real", "towardZero"),
  anint: conversion("real", "halfAway"),
  merge: {
    keywords: "tsource fsource mask",
    takesUnknown: true,
    apply: ({ machine }, args) =>
      fortranElemental(machine, args, ([first, second, mask]) => {
        const isFirst = fortranTruthOf(machine, mask);
        if (typeof isFirst !== "boolean") return isFirst;
        return isFirst ? first : second;
      }),
  },
};

/** The names that FORTRAN 77 has for them. */
const SPECIFIC: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    [...Object.keys(SMOOTH), "sqrt", "abs", "mod", "sign", "dim"].map((name) => [`d${name}`, name]),
  ),
  ...{
    alog: "log",
    alog10: "log10",
    iabs: "abs",
    amod: "mod",
    isign: "sign",
    idim: "dim",
    dint: "aint",
    dnint: "anint",
  },
  ...{ min0: "min", amin1: "min", dmin1: "min", max0: "max", amax1: "max", dmax1: "max" },
  ...{ float: "real", sngl: "real", dfloat: "dble", ifix: "int", idint: "int", idnint: "nint" },
};

export const FORTRAN_ELEMENTALS: FortranIntrinsics = {
  ...GENERIC,
  ...Object.fromEntries(Object.entries(SPECIFIC).map(([name, generic]) => [name, GENERIC[generic]])),
};
