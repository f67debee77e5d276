// D₂(b), the narrow second derivative (b·u′)′ with a variable coefficient, as the registry has it (operator.ts). It is
// added to a standard central closure of order 2p, and has the order p at the boundary.
// At the left end H·D₂(b) = −Σ bₖ·Mₖ − b₀·e₀·S₀, with a semidefinite block Mₖ for each point, and a row S₀ for u′(0).
// It is compatible with the first derivative D if Σ bₖ·Mₖ − Dᵀ·H·diag(b)·D is semidefinite for every b ≥ 0.

import { InputError, type Warn } from "../../errors.js";
import { floatVector } from "../../exact/double.js";
import { diagonalOf } from "../../exact/matrix.js";
import { formatDecimal } from "../../exact/rational.js";
import type { OptionSpecs, RequestOf } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import { type Conditions, withOrders } from "../../operator/conditions.js";
import { diagonalEntries } from "../../operator/edge.js";
import { UNIFORM } from "../../operator/grid.js";
import type { Pair } from "../../operator/pair.js";
import { reach } from "../../operator/stencil.js";
import { type Namer, namedRow, namedRows } from "../../operator/symbolic.js";
import { isStandardCentral, type Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { listingLatex, listingParagraphs } from "../../text/listing.js";
import type { AdditionKind, AdditionPlan } from "../kind.js";
import { borrowingOf } from "./borrowing.js";
import { variableSecond } from "./derive.js";
import { variableConstants, variableExports } from "./exports.js";
import { readVariable, variableJson } from "./file.js";
import { variableConditions } from "./laws.js";
import { interiorRadius, spectralRadius } from "./measure.js";
import { VARIABLE_REPAIR } from "./nearest.js";
import { withCompatibleNorm } from "./norm.js";
import {
  floatVariable,
  mapVariable,
  type VariableFacts,
  type VariableMeasures,
  type VariableSecond,
  variableMinPoints,
} from "./operator.js";
import { variableListing, variableMatlab } from "./print.js";

const OPTIONS = {
  variable: { type: "flag", help: "add the narrow second derivative D₂(b) for (b·u′)′ to a standard central closure" },
} as const satisfies OptionSpecs;

type Found = VariableFacts & VariableMeasures;

/** On a uniform grid, a spectral radius of more than this times the interior's is worth a warning. */
const MOST_RADIUS_RATIO = 1.1;

/** Throws if the result is not compatible, which would be a bug. Warns if its spectral radius is large. */
function review({ compatible, radiusRatio }: Found, { grid }: Pair, warn: Warn): void {
  if (!compatible) throw new Error("the derived D₂(b) is not compatible");
  if (!grid && radiusRatio > MOST_RADIUS_RATIO)
    warn(
      `D₂(b) has ${radiusRatio.toFixed(2)} times the interior's spectral radius, because its first derivative is stiff`,
    );
}

/** Checks that the closure can have a D₂(b). Gives undefined if the request asks for none. */
function plan(
  { variable = false }: RequestOf<typeof OPTIONS>,
  asked: Plan,
): AdditionPlan<VariableSecond, Found> | undefined {
  if (typeof variable !== "boolean") throw new InputError("variable: must be true or false");
  if (!variable) return undefined;
  const { stencil, grid, resolution, set } = asked;
  const p = reach(stencil);
  if (!isStandardCentral(asked))
    throw new InputError(
      "variable: needs a standard central stencil with a diagonal norm and the default boundary order; with an upwind pair, write Dp(b*Dm(u, x), x)",
      cures({ norm: undefined, boundaryOrder: undefined }, { variable: undefined }),
    );
  if (2 * p > LIMITS.variableOrder)
    throw new InputError(
      `variable: order ${2 * p} is past the limit of ${LIMITS.variableOrder}`,
      cures({ central: LIMITS.variableOrder }, { variable: undefined }),
    );
  // Accuracy fixes 2p weights, and norm.ts needs a free one to move. On an uneven grid, a plan with 2p + 1 boundary
  // rows provides it. The plan's `s` is the fewest boundary rows that its search starts from.
  const needsSpareRow = grid && asked.r === "default" && asked.s <= 2 * p;
  return {
    pairPlan: needsSpareRow ? { ...asked, s: 2 * p + 1, spareRow: true } : undefined,
    adapt(pair, progress) {
      progress("tuning D₂(b)");
      // Parameters that the user has set by name must not be moved.
      return set.size > 0 ? pair : withCompatibleNorm(pair);
    },
    derive: (pair) => variableSecond(pair, resolution),
    orders: { interiorOrder: 2 * p, boundaryOrder: p, boundaryDerivativeOrder: p + 1 },
    // A rule of thumb: 20 seconds at order 16, and the fourth power of the order.
    seconds: 20 * (p / 8) ** 4,
    review,
  };
}

/** The conditions with a name in place of each entry, for a proof. */
function symbolic(variable: VariableSecond & VariableFacts, { norm, grid }: Pair, named: Namer): Conditions<string> {
  const names = {
    boundaryDerivative: namedRow("Sb", variable.boundaryDerivative, named),
    boundary: variable.boundary.map((block, k) => namedRows(`M_${k + 1}`, block, named)),
    interior: { ...variable.interior, matrix: namedRows("Mk", variable.interior.matrix, named) },
  };
  const weights = diagonalEntries(namedRow("w", diagonalOf(norm), named));
  return withOrders(variableConditions(names, { grid: grid ?? UNIFORM, norm: weights, isDiagonal: true }), variable);
}

/** The borrowing constant and the spectral radius, for grids of `fewest` points or more. */
function measures(variable: VariableSecond, { norm }: Pair, fewest: number): VariableMeasures {
  const floats = floatVariable(variable);
  // Each end borrows from its own half of the smallest grid.
  const borrowingPoints = Math.floor(fewest / 2);
  return {
    borrowing: borrowingOf(variable, borrowingPoints),
    borrowingPoints,
    radiusRatio: spectralRadius(floats, floatVector(diagonalOf(norm))) / interiorRadius(floats),
  };
}

export const VARIABLE: AdditionKind<VariableSecond, VariableFacts, VariableMeasures, typeof OPTIONS> = {
  noun: "D₂(b)",
  flag: "--variable, on a standard central stencil",
  options: OPTIONS,
  plan,
  map: mapVariable,

  conditions: variableConditions,
  symbolic,
  proofNotes: {
    names: ["M_k = h·Mₖ, Mk is that of the interior, and Sb = h·S₀ of D₂(b)."],
    conclusions: ["Each Mₖ is positive semidefinite by exact elimination, so M(b) is for every b ≥ 0 and every N."],
  },
  measures,
  verdictName: ({ compatible, borrowing }) =>
    `${compatible ? "" : "incompatible "}D₂(b), with borrowing ${formatDecimal(borrowing, 12)}`,
  repair: VARIABLE_REPAIR,

  formatVersion: 2,
  read: readVariable,
  lists: () => ["variable.boundaryDerivative"],
  json: variableJson,
  paragraphs: (variable, digits) => listingParagraphs(variableListing(variable), digits),
  latex: (variable, digits) => listingLatex(variableListing(variable), digits),
  matlab: variableMatlab,

  minPoints: (variable, { norm }) => variableMinPoints(variable, diagonalOf(norm)),
  exports: variableExports,
  constants: variableConstants,
};
