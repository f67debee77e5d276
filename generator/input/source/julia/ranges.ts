// Julia's ranges. They are never stored, since a loop may run over a huge one. Julia gives the entries of a range of
// reals to twice the precision, so they are worked out exactly here.

import { toDouble } from "../../../exact/double.js";
import { type Rational, rational } from "../../../exact/rational.js";
import { asNumber } from "../machine/numbers.js";
import { exactNumber, settledAsSize } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import {
  DOUBLE,
  type KnownNumber,
  NotUnderstood,
  type NumberType,
  type SourceValue,
  type SpecialValue,
} from "../machine/values.js";
import { juliaSumType, promotedInJulia } from "./scalars.js";
import { JULIA_INT } from "./types.js";
import { juliaNeeds } from "./values.js";

export interface JuliaRange extends SpecialValue {
  readonly flavour: "range";
  readonly first: Rational;
  readonly step: Rational;
  readonly count: number;
  readonly type: NumberType;
}

export const isJuliaRange = (value: SourceValue): value is JuliaRange =>
  value.is === "special" && value.flavour === "range";

export function juliaRangeOf(first: Rational, step: Rational, count: number, type: NumberType): JuliaRange {
  if (!Number.isSafeInteger(count)) throw new NotUnderstood("this range is too long");
  return { is: "special", flavour: "range", holds: [], first, step, count: Math.max(count, 0), type };
}

export const juliaOneTo = (count: number): JuliaRange => juliaRangeOf(rational(1), rational(1), count, JULIA_INT);

export const juliaRangeEntry = ({ first, step, type }: JuliaRange, k: number): KnownNumber =>
  exactNumber(first.add(step.mul(k)), type);

/** The numbers that define a range, and their common type. */
export function juliaRangeParts(
  machine: Machine,
  values: readonly SourceValue[],
): { parts: KnownNumber[]; type: NumberType } {
  const parts = values.map((value) => {
    const x = asNumber(machine, value);
    if (x.is === "unknown") throw juliaNeeds("a number", x);
    if (x.spacing?.isOpen || x.slack > 0) throw new NotUnderstood("a range of numbers that are not exact is not read");
    return x;
  });
  const type = juliaSumType(parts.map((x) => x.type).reduce(promotedInJulia));
  const isDouble = type === DOUBLE && parts.every((x) => x.singleAt === undefined);
  if (type.kind === "real" && !isDouble) throw new NotUnderstood("a range of this type is not read");
  return { parts, type };
}

/** Julia finds the fraction that a real stands for only if it is this short. */
const LONGEST_PART = 1n << 12n;

/** a:b or a:step:b. */
export function juliaColonRange(machine: Machine, values: readonly SourceValue[]): JuliaRange {
  const ends = values.map((value, k) => (k === values.length - 1 ? settledAsSize(machine, value) : value));
  const { parts, type } = juliaRangeParts(machine, ends);
  const first = parts[0].value;
  const step = parts.length === 3 ? parts[1].value : rational(1);
  const isPlain = (x: KnownNumber): boolean =>
    x.held === toDouble(x.value) && x.value.d < LONGEST_PART && Math.abs(x.held) < LONGEST_PART;
  if (type.kind === "real" && !parts.every(isPlain))
    throw new NotUnderstood("the length of this range depends on round-off");
  if (step.n === 0n) throw new NotUnderstood("a range has the step 0");
  const steps = parts[parts.length - 1].value.sub(first).div(step);
  return juliaRangeOf(first, step, steps.s < 0n ? 0 : Number(steps.n / steps.d) + 1, type);
}
