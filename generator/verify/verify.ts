// Tests the laws of a closure, kind by kind, in exact arithmetic: those of its pair of first derivatives, and those of
// each operator that is added to it. It reports what it finds and throws nothing; verified.ts refuses.

import { isDiagonal } from "../exact/matrix.js";
import type { Rational } from "../exact/rational.js";
import { type Addition, additionsIn, type Closure, setWith, slopeMisfit } from "../kinds/closure.js";
import { type AdditionKey, type BandedKey, type FactsOf, KINDS } from "../kinds/index.js";
import type { NormSetting, StandaloneKind } from "../kinds/kind.js";
import { layoutFaults } from "../operator/conditions.js";
import { UNIFORM } from "../operator/grid.js";
import { type Pair, pairSet, sparseNorm } from "../operator/pair.js";
import { exactly } from "../operator/symmetric-moments.js";
import { checkConditions, type Findings } from "./check.js";
import type { Grounds } from "./semidefinite.js";

/**
 * What exact tests say of an added operator: its faults and its facts. A fact like `semidefiniteOn`, which lists grids,
 * is renamed `semidefinite` here, and becomes `Grounds`, which also say whether the law holds.
 */
type AdditionVerification<Facts> = { readonly faults: readonly string[] } & {
  readonly [Name in keyof Facts as Name extends `${infer Stem}On` ? Stem : Name]: Name extends `${string}On`
    ? Grounds
    : Facts[Name];
};

type OrderName = `${string}Order`;

/** An addition that is not banded may not fit the pair at all, as D₂(b) does not fit a block norm. It has no orders then. */
type WithOptionalOrders<Facts> = Omit<Facts, OrderName> & Partial<Pick<Facts, keyof Facts & OrderName>>;

type AdditionVerifications = {
  readonly [Key in AdditionKey]?: AdditionVerification<
    Key extends BandedKey ? FactsOf<Key> : WithOptionalOrders<FactsOf<Key>>
  >;
};

/** What exact tests of the laws say of a closure. The faults of its additions are among `faults` too. */
export interface Verification extends AdditionVerifications {
  /** One line for each law that fails. The closure is sound if there is none. */
  readonly faults: readonly string[];
  readonly interiorOrder: number;
  /** The lowest order of a boundary row; −1 if one does not even annihilate constants. */
  readonly boundaryOrder: number;
  /** Whether H(D₋ − D₊) is positive semidefinite and not zero, and on which grids that is known. */
  readonly dissipative: Grounds;
}

/** The norm and the grid of an exact pair, in the form in which the laws of an addition take them. */
export const exactSetting = (pair: Pair): NormSetting<Rational> => ({
  grid: pair.grid ?? UNIFORM,
  norm: sparseNorm(pair.norm),
  isDiagonal: isDiagonal(pair.norm),
  slope: pair.slope,
  pair,
  numberIn: exactly,
});

/** Tests the laws of the first derivatives and their norm. */
export const checkPair = (pair: Pair): Findings => checkConditions(KINDS.first.conditions(pair), pairSet(pair));

/** The same without the laws that are only reported, such as dissipation, which take the longest to decide. */
export function checkRequiredLaws(pair: Pair): Findings {
  const required = KINDS.first.conditions(pair).filter((law) => !(law.is === "semidefinite" && law.optional));
  return checkConditions(required, pairSet(pair));
}

/** Tests the laws of one addition, on the pair's norm and grid. */
export function checkAddition(pair: Pair, addition: Addition): Findings {
  const { kind, data } = addition;
  const conditions = [...kind.conditions(data, exactSetting(pair))];
  if (pair.slope && !kind.mapWithNorm) conditions.unshift({ is: "layout", name: "slope", fault: slopeMisfit(kind) });
  // If an addition does not fit the pair, as D₂(b) does not fit a block norm, its equations and orders mean nothing and
  // are skipped. Its inequalities are kept, so that they are reported as unproved.
  const isMisfit = !kind.banded && layoutFaults(conditions).length > 0;
  const tested = isMisfit ? conditions.filter(({ is }) => is !== "equations" && is !== "order") : conditions;
  return checkConditions(tested, setWith(pair, addition));
}

/** Tests the laws of a standalone kind. Its semidefinite laws may name any of the operators that it exports. */
export function checkStandalone(kind: StandaloneKind, data: object): Findings {
  const parts = Object.fromEntries(kind.exports(data).operators.map(({ name, operator }) => [name, operator]));
  return checkConditions(kind.conditions<Rational>(data), { grid: UNIFORM, parts });
}

/** The findings as one flat object, with a property for each law. Callers cast it, as those names come from the laws. */
const reportOf = ({ faults, orders, grounds, sufficient }: Findings): object => ({
  faults,
  ...orders,
  ...grounds,
  ...sufficient,
});

/** Tests the SBP identity, the orders, H > 0, dissipativity and the laws of each addition, in exact arithmetic. */
export function verify(closure: Closure): Verification {
  const pair = checkPair(closure);
  const added = additionsIn(closure).map((addition) => ({ key: addition.key, ...checkAddition(closure, addition) }));
  return {
    ...(reportOf(pair) as Verification),
    ...Object.fromEntries(added.map((findings) => [findings.key, reportOf(findings)])),
    faults: [...new Set([pair, ...added].flatMap(({ faults }) => faults))],
  };
}
