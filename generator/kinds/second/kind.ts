// The second derivative D₂, as the registry has it: H·D₂ = −M + B·S on a closure's norm H, where B = diag(−1, 0, …, 0, 1),
// M is positive semidefinite and S gives du/dx at the ends. A central closure gets the narrow D₂, and an upwind pair D₊D₋.
// A central closure may also get a stencil of the user's own.
// Narrow means no wider than the first derivative's stencil. A standard stencil has the highest order for its width.

import { InputError, type Warn, within } from "../../errors.js";
import { fromDouble, toDouble } from "../../exact/double.js";
import { formatRational } from "../../exact/rational.js";
import { readInteger } from "../../input/number.js";
import type { OptionSpecs, RequestOf } from "../../input/option.js";
import { type GridSizes, gridsText } from "../../operator/law.js";
import { SLOPE_VERSION, upToSlope } from "../../operator/slope.js";
import { isCentral, reach } from "../../operator/stencil.js";
import { exactlyKnown } from "../../operator/symmetric-moments.js";
import { isStandardCentral, type Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { bandedKind } from "../banded.js";
import type { AdditionKind, AdditionPlan } from "../kind.js";
import { fittedFactor, secondLaws } from "./laws.js";
import { narrowSecond, secondStencil } from "./narrow.js";
import type { SecondDerivative } from "./operator.js";
import { closeSecond } from "./own.js";
import { productSecond } from "./product.js";
import { orderOfSecond, readSecond } from "./stencil.js";

export interface SecondFacts {
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  /** The order of S. */
  readonly boundaryDerivativeOrder: number;
  /** The grids on which M is known to be positive semidefinite. */
  readonly semidefiniteOn: GridSizes;
}

export interface SecondMeasures {
  /** For a fitted stencil, what D₂ gives for u = x²/2 in place of 1. The orders are those of D₂ and S divided by it. */
  readonly factor?: number;
}

const OPTIONS = {
  derivative: {
    type: "integer",
    value: "n",
    help: "2 adds a second derivative: the narrow one to a central closure, and D₊D₋ to an upwind pair",
  },
  second: {
    type: "list",
    value: "list",
    help: "add your own symmetric stencil for d²/dx², like 1,-2,1, to a central closure",
  },
} as const satisfies OptionSpecs;

type SecondPlan = AdditionPlan<SecondDerivative, SecondFacts>;

/** Throws if M was tested on some grids only, which would be a bug. */
function requireProof({ semidefiniteOn }: SecondFacts): void {
  if (semidefiniteOn !== "every") throw new Error("the derived M is not proved semidefinite on every grid");
}

/** The standard second derivative of this reach, as the option takes it. */
const standardSecond = (s: number): string =>
  secondStencil(2 * s)
    .coefficients.map(formatRational)
    .join(",");

/** Plans the closure of the user's stencil. */
function planOwn(second: NonNullable<RequestOf<typeof OPTIONS>["second"]>, asked: Plan, warn: Warn): SecondPlan {
  if (!isCentral(asked.stencil))
    throw new InputError(
      "second: goes only with a central stencil; an upwind pair gets D₊D₋ from derivative 2",
      cures({ derivative: 2, second: undefined }),
    );
  const stencil = within("second", () => readSecond(second, warn));
  return {
    derive: (pair) => within("second", () => closeSecond(pair, stencil, asked, warn)),
    orders: { interiorOrder: orderOfSecond(stencil) },
    // A rule of thumb: 15 seconds for a corner of 20 rows, and their fourth power.
    seconds: 15 * (Math.max(reach(stencil), 2.5 * asked.boundaryOrder) / 20) ** 4,
    review: requireProof,
  };
}

/** Chooses among the user's stencil, D₊D₋ and the narrow D₂. Gives undefined if no second derivative is asked for. */
function plan({ derivative, second }: RequestOf<typeof OPTIONS>, asked: Plan, warn: Warn): SecondPlan | undefined {
  if (second !== undefined && derivative !== undefined)
    throw new InputError(
      "second: gives the second derivative in place of the standard one",
      cures({ derivative: undefined }),
    );
  if (second !== undefined) return planOwn(second, asked, warn);
  const { stencil, boundaryOrder } = asked;
  if (within("derivative", () => readInteger(derivative ?? 1, 1, 2)) === 1) return undefined;
  if (!isCentral(stencil)) {
    if (asked.slope)
      throw new InputError(
        "derivative: D₊D₋ would square the stencil's slope; it needs a slope of 1",
        cures({ derivative: undefined }),
      );
    if (boundaryOrder < 1)
      throw new InputError(
        "derivative: D₊D₋ needs a pair of boundary order 1 or more",
        cures({ boundaryOrder: undefined }, { upwind: 2 }, { derivative: undefined }),
      );
    // The outer factor divides the inner one's boundary error by h, which costs an order.
    return { derive: productSecond, orders: { boundaryOrder: boundaryOrder - 1 } };
  }
  // The highest moment of the norm depends on the stencil's error, and the narrow D₂ fits only that of the standard one.
  if (!isStandardCentral(asked))
    throw new InputError(
      "derivative: 2 needs a standard central stencil with a diagonal norm and the default boundary order, or an upwind pair; any other central closure takes a stencil of your own",
      cures(
        { norm: undefined, boundaryOrder: undefined },
        { second: standardSecond(reach(stencil)), derivative: undefined },
      ),
    );
  return {
    derive: (pair) => narrowSecond(pair, asked.resolution),
    orders: { boundaryOrder },
    // A rule of thumb: 20 seconds at the reach 10, and the eighth power of the reach.
    seconds: 20 * (reach(stencil) / 10) ** 8,
  };
}

function measures({ interior }: SecondDerivative): SecondMeasures {
  const factor = fittedFactor(exactlyKnown(interior));
  return factor ? { factor: toDouble(factor) } : {};
}

const upToFactor = ({ factor }: SecondMeasures): string => (factor ? upToSlope({ slope: fromDouble(factor) }) : "");

export const SECOND: AdditionKind<SecondDerivative, SecondFacts, SecondMeasures, typeof OPTIONS> = bandedKind<
  SecondDerivative,
  SecondFacts,
  SecondMeasures,
  typeof OPTIONS
>({
  noun: "second derivative",
  flag: "--derivative 2",
  formatVersion: 1,
  options: OPTIONS,
  parts: {
    second: {
      interior: "interior",
      left: "rows",
      right: "rightRows",
      power: 2,
      symbol: "D₂",
      latex: "D_2",
      letter: "d",
      summary: "D₂u, the second derivative",
      matlab: { name: "D2", about: "the second derivative" },
    },
    derivative: {
      left: "boundaryDerivative",
      right: "rightBoundaryDerivative",
      odd: true,
      scalesWithNorm: true,
      power: 1,
      symbol: "S",
      latex: "S_0",
      letter: "S",
      summary: "du/dx there, as it appears in H·D₂ = −M + B·S",
      matlab: { name: "S", about: "the rows that give du/dx at each end, as D2 has them" },
    },
  },
  plan,
  laws: secondLaws,
  measures,
  versionFor: (data) => (measures(data).factor ? SLOPE_VERSION : undefined),
  verdictName: (found) => `second derivative${upToFactor(found)}`,
  title: "Second derivative, H·D₂ = −M + B·S",
  describe: ({ interiorOrder, boundaryOrder, boundaryDerivativeOrder, semidefiniteOn, factor }) => [
    `Order        ${interiorOrder} inside, ${boundaryOrder} at the boundary, ${boundaryDerivativeOrder} for S${upToFactor({ factor })}`,
    `Verified     M is symmetric and positive semidefinite, ${gridsText(semidefiniteOn)}`,
  ],
});
