import { InputError } from "../../errors.js";
import { formatDecimal } from "../../exact/rational.js";
import type { OptionSpecs, RequestOf } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import type { Orders } from "../../operator/law.js";
import { isCentral, orderOf, reach } from "../../operator/stencil.js";
import type { Listing } from "../../text/listing.js";
import type { Pair } from "../first/pair.js";
import type { Plan } from "../first/plan.js";
import { variableSecond } from "./derive.js";
import type { VariableFacts, VariableSecond } from "./operator.js";
import { withRoom } from "./room.js";

export const VARIABLE_OPTIONS = {
  variable: { type: "flag", help: "add the narrow second derivative D₂(b) for (b·u′)′ to a standard central closure" },
} as const satisfies OptionSpecs;

/** A checked request for D₂(b). */
export interface VariablePlan {
  /** The plan for the pair, which needs a free weight on an uneven grid. */
  readonly plan: Plan;
  adapt(pair: Pair): Pair;
  derive(pair: Pair): VariableSecond;
  readonly orders: Orders;
  readonly seconds: number;
}

export function variablePlan(
  { variable = false }: RequestOf<typeof VARIABLE_OPTIONS>,
  plan: Plan,
): VariablePlan | undefined {
  if (typeof variable !== "boolean") throw new InputError("variable: must be true or false");
  if (!variable) return undefined;
  const { stencil, normKind, boundaryOrder, grid, resolution, set } = plan;
  const p = reach(stencil);
  if (!isCentral(stencil) || orderOf(stencil) !== 2 * p || normKind !== "diagonal" || boundaryOrder < p)
    throw new InputError(
      "variable: needs a standard central stencil with a diagonal norm and the default boundary order; with an upwind pair, write Dp(b*Dm(u, x), x)",
    );
  if (2 * p > LIMITS.variableOrder)
    throw new InputError(`variable: order ${2 * p} is past the limit of ${LIMITS.variableOrder}`);
  return {
    plan: grid && plan.r === "default" ? { ...plan, s: Math.max(plan.s, 2 * p + 1) } : plan,
    adapt: (pair) => (set.size > 0 ? pair : withRoom(pair)),
    derive: (pair) => variableSecond(pair, resolution),
    orders: { interiorOrder: 2 * p, boundaryOrder: p, boundaryDerivativeOrder: p + 1 },
    seconds: 20 * (p / 8) ** 4,
  };
}

export function variableListing(variable: VariableSecond & VariableFacts): Listing {
  const {
    interiorOrder,
    boundaryOrder,
    boundaryDerivativeOrder,
    compatible,
    borrowing,
    borrowingPoints,
    radiusRatio,
    interior,
  } = variable;
  return {
    lines: [
      "Second derivative with a variable coefficient, H·D₂(b) = −Σ bₖ·Mₖ − b₀·e₀·S₀ + b_N·e_N·S_N",
      `Order        ${interiorOrder} inside, ${boundaryOrder} at the boundary, ${boundaryDerivativeOrder} for S`,
      `Verified     each Mₖ is symmetric and positive semidefinite${compatible ? ", and compatible with D" : "; not all are compatible with D"}`,
      `Radius       ${radiusRatio.toFixed(3)} times the interior's, for b = 1`,
      `Borrowing    ${formatDecimal(borrowing, 12)}, times the least b on the first ${borrowingPoints} points`,
    ],
    latex: `The second derivative with a variable coefficient, $HD_2(b) = -\\sum_k b_kM_k - b_0e_0S_0 + b_Ne_NS_N$, has order ${interiorOrder} inside and ${boundaryOrder} at the boundary, and the borrowing constant ${formatDecimal(borrowing, 12)}. Each further $M_k$ begins at index $k - ${-interior.offset}$.`,
    tables: [
      { title: "h·S₀", latex: "hS_0", row: variable.boundaryDerivative },
      ...variable.boundary.map((rows, k) => ({ title: `h·M${k}`, latex: `hM_{${k}}`, letter: `m^{(${k})}`, rows })),
      {
        title: `h·Mₖ for every further k, from index k − ${-interior.offset}`,
        latex: "hM_k",
        letter: "m^{(k)}",
        rows: interior.matrix,
      },
    ],
  };
}
