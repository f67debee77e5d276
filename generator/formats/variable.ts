import { formatDecimal } from "../exact/rational.js";
import type { VariableFacts, VariableSecond } from "../kinds/variable/operator.js";
import type { Listing } from "../text/listing.js";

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
