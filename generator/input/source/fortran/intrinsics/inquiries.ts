// The intrinsic functions of Fortran that ask about an array, a kind or a text.

import { entryCountOf } from "../../machine/arrays.js";
import { rationalOfDouble, wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber, settled } from "../../machine/open.js";
import { unknownBecause } from "../../machine/state.js";
import { type ArrayValue, NotUnderstood, type NumberType, type SourceValue } from "../../machine/values.js";
import { fortranTrimmed } from "../operators.js";
import { FORTRAN_NOTHING, fortranArray } from "../places.js";
import { FORTRAN_KIND_ELSEWHERE, FORTRAN_UNSURE_INTEGER, fortranKindOf } from "../types.js";
import { fortranTypeOfEntries } from "./arrays.js";
import {
  type FortranIntrinsic,
  type FortranIntrinsics,
  fortranArrayIn,
  fortranAxisIn,
  fortranInteger,
} from "./signature.js";

/** Each kind of gfortran, with its decimal digits and the range of its exponent. */
const REALS = [
  { kind: 4, digits: 6, range: 37 },
  { kind: 8, digits: 15, range: 307 },
  { kind: 10, digits: 18, range: 4931 },
  { kind: 16, digits: 33, range: 4931 },
];
const INTEGERS = [
  { kind: 1, range: 2 },
  { kind: 2, range: 4 },
  { kind: 4, range: 9 },
  { kind: 8, range: 18 },
  { kind: 16, range: 38 },
];
const EPSILONS = new Map([
  [4, 2 ** -23],
  [8, 2 ** -52],
]);

/** An axis without entries runs from 1 to 0. */
const lowerBoundOf = ({ shape, lower }: ArrayValue, axis: number): number =>
  shape[axis] === 0 ? 1 : (lower?.[axis] ?? 1);

function perAxis(keywords: string, measure: (array: ArrayValue, axis: number) => number): FortranIntrinsic {
  return {
    keywords,
    apply(context, [source, dim]) {
      const array = fortranArrayIn(source);
      const all = array.shape.map((_, axis) => fortranInteger(measure(array, axis)));
      return dim ? all[fortranAxisIn(context, dim, all.length)] : fortranArray(context.machine, [all.length], all);
    },
  };
}

function typeOfValue(value: SourceValue): NumberType {
  const type = value.is === "array" ? fortranTypeOfEntries(value) : value.is === "number" && value.type;
  if (!type || type === FORTRAN_UNSURE_INTEGER) throw new NotUnderstood(FORTRAN_KIND_ELSEWHERE);
  return type;
}

function realKindOf(value: SourceValue): (typeof REALS)[number] {
  const type = typeOfValue(value);
  const real = REALS.find(({ kind }) => type.kind === "real" && kind === fortranKindOf(type));
  if (!real) throw new NotUnderstood("only the precision and the range of a real are read");
  return real;
}

/** An open text stays the switch that it is. */
function onText(change: (text: string) => string): FortranIntrinsic {
  return {
    keywords: "string",
    takesUnknown: true,
    apply({ machine }, [string]) {
      const value = settled(machine, string);
      if (value.is === "array") throw new NotUnderstood("an array of texts is not read here");
      return value.is === "text" ? { is: "text", text: change(value.text) } : value;
    },
  };
}

/** These change nothing, and their results are not worked out. */
const UNREAD = [
  ...[
    "achar",
    "adjustr",
    "aimag",
    "atan2",
    "btest",
    "char",
    "cmplx",
    "conjg",
    "datan2",
    "dcmplx",
    "digits",
    "erf",
    "erfc",
    "findloc",
    "gamma",
    "huge",
    "hypot",
  ],
  ...[
    "iachar",
    "iand",
    "ichar",
    "ieor",
    "index",
    "ior",
    "ishft",
    "isnan",
    "len",
    "len_trim",
    "maxloc",
    "minloc",
    "norm2",
    "repeat",
    "scan",
  ],
  ...["tiny", "transfer", "unpack", "verify", "command_argument_count", "associated", "new_line"],
];

function unreadFunction(name: string): FortranIntrinsic {
  return {
    keywords: "*",
    takesUnknown: true,
    apply: ({ machine }) => unknownBecause(machine, `the function ${name} is not read`),
  };
}

const extent = perAxis("source", ({ shape }, axis) => shape[axis]);

export const FORTRAN_INQUIRIES: FortranIntrinsics = {
  ...Object.fromEntries(UNREAD.map((name) => [name, unreadFunction(name)])),
  shape: extent,
  size: {
    keywords: "array dim?",
    apply: (context, [array, dim]) =>
      dim ? extent.apply(context, [array, dim]) : fortranInteger(entryCountOf(fortranArrayIn(array).shape)),
  },
  lbound: perAxis("array dim?", lowerBoundOf),
  ubound: perAxis("array dim?", (array, axis) => lowerBoundOf(array, axis) + array.shape[axis] - 1),
  kind: { keywords: "x", apply: (_, [x]) => fortranInteger(fortranKindOf(typeOfValue(x))) },
  precision: { keywords: "x", apply: (_, [x]) => fortranInteger(realKindOf(x).digits) },
  range: { keywords: "x", apply: (_, [x]) => fortranInteger(realKindOf(x).range) },
  epsilon: {
    keywords: "x",
    apply(_, [x]) {
      const type = typeOfValue(x);
      const epsilon = EPSILONS.get(fortranKindOf(type));
      if (!epsilon) throw new NotUnderstood("the precision of this kind is not read");
      return exactNumber(rationalOfDouble(epsilon), type);
    },
  },
  selected_real_kind: {
    keywords: "p? r?",
    apply({ machine }, args) {
      const [digits, range] = [args[0], args[1]].map((value) => (value ? wholeNumberIn(machine, value) : 0));
      return fortranInteger(REALS.find((real) => real.digits >= digits && real.range >= range)?.kind ?? -1);
    },
  },
  selected_int_kind: {
    keywords: "r",
    apply: ({ machine }, [range]) =>
      fortranInteger(INTEGERS.find((integer) => integer.range >= wholeNumberIn(machine, range))?.kind ?? -1),
  },
  trim: onText(fortranTrimmed),
  adjustl: onText((text) => text.replace(/^ +/, "").padEnd(text.length)),
  null: { keywords: "", apply: () => FORTRAN_NOTHING },
};
