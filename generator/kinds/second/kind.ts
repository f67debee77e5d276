// The second derivative D₂, as the registry has it: H·D₂ = −M + B·S on a closure's norm H, where B = diag(−1, 0, …, 0, 1),
// M is positive semidefinite and S gives du/dx at the ends. A central closure gets the narrow D₂, and an upwind pair D₊D₋.
// Narrow means no wider than the first derivative's stencil. A standard stencil has the highest order for its width.

import { InputError, within } from "../../errors.js";
import { readInteger } from "../../input/number.js";
import type { OptionSpecs, RequestOf } from "../../input/option.js";
import { type GridSizes, gridsText } from "../../operator/law.js";
import { isCentral, reach } from "../../operator/stencil.js";
import { isStandardCentral, type Plan } from "../../request/plan.js";
import { bandedKind } from "../banded.js";
import type { AdditionKind, AdditionPlan } from "../kind.js";
import { SECOND_LAWS } from "./laws.js";
import { narrowSecond } from "./narrow.js";
import type { SecondDerivative } from "./operator.js";
import { productSecond } from "./product.js";

export interface SecondFacts {
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  /** The order of S. */
  readonly boundaryDerivativeOrder: number;
  /** The grids on which M is known to be positive semidefinite. */
  readonly semidefiniteOn: GridSizes;
}

const OPTIONS = {
  derivative: {
    type: "integer",
    value: "n",
    help: "2 adds a second derivative: the narrow one to a central closure, and D₊D₋ to an upwind pair",
  },
} as const satisfies OptionSpecs;

/** Chooses between D₊D₋ and the narrow D₂. Gives undefined if the request asks for no second derivative. */
function plan({ derivative }: RequestOf<typeof OPTIONS>, asked: Plan): AdditionPlan<SecondDerivative> | undefined {
  const { stencil, boundaryOrder } = asked;
  if (within("derivative", () => readInteger(derivative ?? 1, 1, 2)) === 1) return undefined;
  if (!isCentral(stencil)) {
    if (asked.slope) throw new InputError("derivative: D₊D₋ would square the stencil's slope; it needs a slope of 1");
    if (boundaryOrder < 1) throw new InputError("derivative: D₊D₋ needs a pair of boundary order 1 or more");
    // The outer factor divides the inner one's boundary error by h, which costs an order.
    return { derive: productSecond, orders: { boundaryOrder: boundaryOrder - 1 } };
  }
  // The highest moment of the norm depends on the stencil's error, and the narrow D₂ fits only that of the standard one.
  if (!isStandardCentral(asked))
    throw new InputError(
      "derivative: 2 needs a standard central stencil with a diagonal norm and the default boundary order, or an upwind pair",
    );
  return {
    derive: (pair) => narrowSecond(pair, asked.resolution),
    orders: { boundaryOrder },
    // A rule of thumb: 20 seconds at the reach 10, and the eighth power of the reach.
    seconds: 20 * (reach(stencil) / 10) ** 8,
  };
}

export const SECOND: AdditionKind<SecondDerivative, SecondFacts, object, typeof OPTIONS> = bandedKind<
  SecondDerivative,
  SecondFacts,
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
  laws: () => SECOND_LAWS,
  title: "Second derivative, H·D₂ = −M + B·S",
  describe: ({ interiorOrder, boundaryOrder, boundaryDerivativeOrder, semidefiniteOn }) => [
    `Order        ${interiorOrder} inside, ${boundaryOrder} at the boundary, ${boundaryDerivativeOrder} for S`,
    `Verified     M is symmetric and positive semidefinite, ${gridsText(semidefiniteOn)}`,
  ],
});
