// Artificial dissipation, as the registry has it: an operator A whose energy uᵀHAu is never negative, so that
// subtracting it from a rate damps. It is A = H⁻¹ΔₛᵀΔₛ/h, where Δₛ takes differences of order s, or has the
// stencil of a filter of the user's own.

import { InputError, type Warn, within } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { equalVectors } from "../../exact/matrix.js";
import { rational } from "../../exact/rational.js";
import { readInteger } from "../../input/number.js";
import type { OptionSpecs, RequestOf } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import { type GridSizes, gridsText, type Orders } from "../../operator/law.js";
import { consistentPair, type Pair } from "../../operator/pair.js";
import { isCentral, reach } from "../../operator/stencil.js";
import { powerBand, symbolOrder } from "../../operator/symbol.js";
import { exactlyKnown } from "../../operator/symmetric-moments.js";
import type { Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { bandedKind } from "../banded.js";
import type { AdditionKind, AdditionPlan } from "../kind.js";
import { closeFilter, type Dissipation, deriveDissipation } from "./derive.js";
import { readFilter } from "./filter.js";
import { dissipationLaws, halfOrderOf } from "./laws.js";
import { ceilingOf, LARGEST_DAMPING, staysBelow } from "./spectrum.js";

export interface DissipationFacts {
  /** On a smooth u, A·u = O(h^interiorOrder) in the interior, and O(h^boundaryOrder) in the boundary rows. */
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  /** The grids on which H·A is known to be positive semidefinite. */
  readonly semidefiniteOn: GridSizes;
}

export interface DissipationMeasures {
  /** For a filter, the peak of its symbol, if h·A is proved to have no larger eigenvalue on any grid. */
  readonly spectralBound?: number;
}

/** The first version of the closure file in which the order of A may be less than its reach allows. */
const FILTER_VERSION = 3;

const OPTIONS = {
  dissipation: {
    type: "integer",
    value: "2s",
    help: "add artificial dissipation A = H⁻¹ΔₛᵀΔₛ/h, a difference of this even order, to a central closure",
  },
  filter: {
    type: "list",
    value: "list",
    help: "add your own symmetric stencil of h·A, like -1/4,1/2,-1/4, to a central closure as its dissipation",
  },
} as const satisfies OptionSpecs;

/** Checks the order 2s of the standard dissipation, and gives s. */
function readReach(dissipation: number | string): number {
  const order = within("dissipation", () => readInteger(dissipation, 2, LIMITS.stencilWidth - 1));
  if (order % 2 === 1) throw new InputError("dissipation: the order must be even", cures({ dissipation: order + 1 }));
  return order / 2;
}

function requireCentral(option: string, { stencil }: Plan): void {
  if (!isCentral(stencil))
    throw new InputError(
      `${option}: goes only with a central stencil; an upwind pair has its own, D₋ − D₊`,
      cures({ [option]: undefined }),
    );
}

/**
 * The orders for a symbol of the size θ²ᵏ. Δₖu is of size hᵏ. Inside, Δₖᵀ gains k more powers, and at the boundary none.
 * Dividing by h takes one off. No semidefinite H·A with that symbol has a higher boundary order.
 */
const ordersFor = (k: number): Orders => ({ interiorOrder: 2 * k - 1, boundaryOrder: k - 1 });

/** Gives undefined if neither the standard dissipation nor a filter is asked for. */
function plan(
  { dissipation, filter }: RequestOf<typeof OPTIONS>,
  asked: Plan,
  warn: Warn,
): AdditionPlan<Dissipation> | undefined {
  if (filter !== undefined && dissipation !== undefined)
    throw new InputError(
      "filter: gives the dissipation in place of the standard one",
      cures({ dissipation: undefined }),
    );
  if (filter !== undefined) {
    requireCentral("filter", asked);
    const band = within("filter", () => readFilter(filter, warn));
    return { derive: (pair) => within("filter", () => closeFilter(pair, band)), orders: ordersFor(symbolOrder(band)) };
  }
  if (dissipation === undefined) return undefined;
  const s = readReach(dissipation);
  requireCentral("dissipation", asked);
  return { derive: (pair) => deriveDissipation(pair, s), orders: ordersFor(s) };
}

/** The standard dissipation is scaled by its user, so only a filter's spectrum is judged. */
function measures({ interior, rows }: Dissipation, pair: Pair): DissipationMeasures {
  const band = interior.coefficients.slice(reach(interior));
  const standard = powerBand(reach(interior)).map((c) => rational(c));
  const ceiling = equalVectors(band, standard) ? undefined : ceilingOf(band);
  const isBounded = ceiling && staysBelow(ceiling, consistentPair(pair).norm, rows);
  return isBounded ? { spectralBound: toDouble(ceiling.bound) } : {};
}

function spectrumLine(bound: number): string {
  const line = `Spectrum     h·A has no eigenvalue above its symbol's peak of ${Number(bound.toPrecision(6))}, proved for every N`;
  return bound <= toDouble(LARGEST_DAMPING) ? `${line}; so u − h·A·u has no more energy than u` : line;
}

export const DISSIPATION: AdditionKind<Dissipation, DissipationFacts, DissipationMeasures, typeof OPTIONS> = bandedKind<
  Dissipation,
  DissipationFacts,
  DissipationMeasures,
  typeof OPTIONS
>({
  noun: "dissipation operator",
  flag: '--dissipation 2s, like "dissipation": 4 in a config',
  formatVersion: 2,
  options: OPTIONS,
  parts: {
    dissipation: {
      interior: "interior",
      left: "rows",
      power: 1,
      symbol: "A",
      latex: "A",
      letter: "e",
      summary: "Au, the artificial dissipation, which damps when it is subtracted",
      matlab: { name: "A", about: "the artificial dissipation" },
    },
  },
  plan,
  laws: (stencil) => dissipationLaws(halfOrderOf(stencil)),
  measures,
  versionFor: ({ interior }) => (halfOrderOf(exactlyKnown(interior)) < reach(interior) ? FILTER_VERSION : undefined),
  title: "Artificial dissipation A",
  describe: ({ interiorOrder, boundaryOrder, semidefiniteOn, spectralBound }) => [
    `Order        ${interiorOrder} inside, ${boundaryOrder} at the boundary`,
    `Verified     H·A is symmetric and positive semidefinite, ${gridsText(semidefiniteOn)}`,
    ...(spectralBound === undefined ? [] : [spectrumLine(spectralBound)]),
  ],
});
