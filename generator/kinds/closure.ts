// A closure is a pair of first derivatives with the operators of other kinds that were added to it. This file lists
// those additions, and finds a closure's operators by name.

import { InputError } from "../errors.js";
import type { Rational } from "../exact/rational.js";
import type { OperatorSet } from "../operator/law.js";
import { type Pair, pairSet, withSlope } from "../operator/pair.js";
import { PAIR_OPERATORS } from "../operator/pair-operators.js";
import type { KindExports, Offer } from "./exports.js";
import { type AdditionKey, ALL_ADDITIONS, type DataOf, KINDS } from "./index.js";
import type { AdditionKind, NormAndGrid } from "./kind.js";

export type { Offer };

type Additions = { readonly [Key in AdditionKey]?: DataOf<Key> };

/** A pair of first derivatives, and the operators of other kinds that were added to it. */
export interface Closure extends Pair, Additions {}

/** The numbers of one addition, which only its kind can read. */
export interface Addition {
  readonly key: AdditionKey;
  readonly kind: AdditionKind;
  readonly data: object;
}

/** The additions of a closure or of a table, in the order of the registry. */
export function additionsIn(holder: { readonly [Key in AdditionKey]?: object }): Addition[] {
  const additions: Addition[] = [];
  for (const [key, kind] of ALL_ADDITIONS) {
    const data = holder[key];
    if (data) additions.push({ key, kind, data });
  }
  return additions;
}

/** Why an addition cannot stand on a pair whose slope is not 1. */
export const slopeMisfit = ({ noun }: AdditionKind): string =>
  `a ${noun} needs a first derivative whose slope is 1, so that the norm is the identity inside`;

/** The closure of this slope, from the consistent one that closes its stencil divided by the slope. */
export function closureWithSlope(consistent: Closure, slope: Rational | undefined): Closure {
  if (!slope) return consistent;
  const additions = additionsIn(consistent).map(({ key, kind, data }) => {
    if (!kind.mapWithNorm) throw new InputError(`${key}: ${slopeMisfit(kind)}`);
    return [key, kind.mapWithNorm<Rational>(data, (value) => value.div(slope))];
  });
  return { ...withSlope(consistent, slope), ...Object.fromEntries(additions) };
}

/**
 * The linear operators of one addition, by the names that its laws use, for verification and the audit. A kind exports
 * `operators`, which have a stencil, and `ends`, which are one row at each end, like the boundary derivative S.
 */
export function addedParts({ kind, data }: Omit<Addition, "key">, pair: NormAndGrid): OperatorSet["parts"] {
  const { operators, ends } = kind.exports(data, pair);
  return Object.fromEntries([...operators, ...ends].map(({ name, operator }) => [name, operator]));
}

/** The set of operators on which an addition's laws are tested: the pair's and its own, by name, with their grid. */
export function setWith(pair: Pair, addition: Addition): OperatorSet {
  const { grid, parts } = pairSet(pair);
  return { grid, parts: { ...parts, ...addedParts(addition, pair) } };
}

/** All that each addition exports, kept apart by kind and with any bilinear operator. Kernels are made from this. */
export const addedExports = (closure: Closure): KindExports[] =>
  additionsIn(closure).map(({ kind, data }) => kind.exports(data, closure));

/**
 * The linear operators of all additions in one list, in which equation files look them up by name. D₂ and D₂(b) both
 * export their boundary derivative S as "derivative". Callers take the first, which is that of D₂ if there is one.
 */
export const addedOperators = (closure: Closure): Offer[] =>
  addedExports(closure).flatMap(({ operators, ends }) => [...operators, ...ends]);

/**
 * The fewest points that a closure fits on: 2r, unless a boundary row is longer than that, or an addition needs more.
 */
export function minPoints(closure: Closure): number {
  return Math.max(
    2 * closure.norm.length,
    ...[...closure.minus, ...closure.plus].map((row) => row.length),
    ...additionsIn(closure).map(({ kind, data }) => kind.minPoints(data, closure)),
  );
}

export type OperatorName = keyof typeof PAIR_OPERATORS | AdditionKey;

/** The names by which users can ask for an operator. "dissipation" is in both lists, and is kept once. */
export const OPERATORS = [
  ...new Set([...Object.keys(PAIR_OPERATORS), ...ALL_ADDITIONS.map(([key]) => key)]),
] as readonly OperatorName[];

/**
 * The message for an addition that the closure lacks, with the flag that derives it. `name` must be an addition's key.
 */
export function lackOf(name: OperatorName): string {
  const { noun, flag } = KINDS[name as AdditionKey];
  return `this closure has no ${noun}; derive it with ${flag}`;
}

/**
 * Finds an operator by name, or throws. An addition takes precedence over the pair's operator of the same name, as
 * artificial dissipation does over the pair's own. D₂(b) is given for b = 1.
 */
export function namedOperator(closure: Closure, name: OperatorName): Offer {
  const addition = additionsIn(closure).find(({ key }) => key === name);
  if (addition) {
    const { operators, bilinear } = addition.kind.exports(addition.data, closure);
    // A kind without a bilinear operator lists its main operator first, such as D₂ for the second derivative.
    return bilinear?.constantCase() ?? operators[0];
  }
  if (!(name in PAIR_OPERATORS)) throw new InputError(`operator: ${lackOf(name)}`);
  const { summary, power, of } = PAIR_OPERATORS[name as keyof typeof PAIR_OPERATORS];
  return { name, summary, power, operator: of(closure) };
}
