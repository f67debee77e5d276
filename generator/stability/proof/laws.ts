// What a proof may use of a closure. Each fact was verified exactly when the closure was made, or is computed exactly
// here, and holds on every grid. With h the spacing, H the norm and w₀ its boundary weight, they are:
//
//   (a, D b) = −(D a, b) + a·b at the last face − a·b at the first
//   D₋ = D + A/2 and D₊ = D − A/2, where (a, A b) is symmetric and semidefinite, and so is (a, Diss b)
//   (a, D₂(b, c)) = −M_b(a, c) + a·b·S c at the last face − a·b·S c at the first
//
// `model/borrowing.ts` has what is known of M_b.

import { toDouble } from "../../exact/double.js";
import { isDiagonal, type Vector } from "../../exact/matrix.js";
import { ONE, type Rational, rational, sum } from "../../exact/rational.js";
import { lifted } from "../../kernel/lower.js";
import { minPoints, namedOperator } from "../../kinds/closure.js";
import { type SecondLaws, secondLawsOf } from "../../model/borrowing.js";
import type { Banded } from "../../operator/banded.js";
import { movedCells, pointAt, UNIFORM } from "../../operator/grid.js";
import { isSingle } from "../../operator/pair.js";
import type { VerifiedClosure } from "../../verify/verified.js";

/** The operators whose entries a variable coefficient is moved across. "Upwinding" is A. */
export type Commuted = "D" | "Upwinding" | "Diss";

export interface OperatorLaws {
  readonly hasDiagonalNorm: boolean;
  /** w₀ = h⁻¹/(H⁻¹)₀₀. */
  readonly boundaryWeight: Rational;
  /** D, D₋ and D₊ are exact for polynomials up to this degree. With a slope that holds only of constants. */
  readonly exactDegree: number;
  /** Whether D₋ = D₊. */
  readonly isCentral: boolean;
  /** Without a dissipation of its own, Diss is A. */
  readonly hasOwnDissipation: boolean;
  readonly isSemidefinite: Readonly<Record<"Upwinding" | "Diss", boolean>>;
  readonly second?: SecondLaws;
  /** The length of the smallest grid, in spacings. */
  readonly fewestSpacings: number;
  /** K = max over m of Σₙ |Xₘₙ|·|xₘ − xₙ|, for which |Σ Hₘ·Xₘₙ·(xₘ − xₙ)·aₘ·bₙ| ≤ K·‖a‖·‖b‖ by Schur's test. */
  readonly commutatorConstant: (operator: Commuted) => number;
}

function commutatorConstantOf({ left, interior, right }: Banded, { grid = UNIFORM }: VerifiedClosure): number {
  const ofBoundaryRow = (row: Vector, m: number): Rational =>
    sum(row.map((entry, n) => entry.mul(pointAt(grid, n).sub(pointAt(grid, m))).abs()));
  const ofStencil = sum(interior.coefficients.map((entry, k) => entry.mul(rational(k + interior.offset)).abs()));
  return Math.max(...[ofStencil, ...left.map(ofBoundaryRow), ...right.map(ofBoundaryRow)].map(toDouble));
}

/** The closure must be the one that the equation's operators use. */
export function operatorLawsOf(closure: VerifiedClosure): OperatorLaws {
  const { norm, dissipation, grid = UNIFORM } = closure;
  const moved = movedCells(grid);
  const operatorFor = (name: Commuted): Banded => {
    if (name === "D") return namedOperator(closure, "central").operator;
    return namedOperator(name === "Diss" ? closure : { ...closure, dissipation: undefined }, "dissipation").operator;
  };
  return {
    hasDiagonalNorm: isDiagonal(norm),
    boundaryWeight: lifted(norm, [ONE])[0].inverse(),
    exactDegree: closure.slope ? 0 : Math.min(closure.boundaryOrder, closure.interiorOrder),
    isCentral: isSingle(closure),
    hasOwnDissipation: dissipation !== undefined,
    isSemidefinite: {
      Upwinding: closure.dissipative && closure.dissipativeOn === "every",
      Diss: dissipation?.semidefiniteOn === "every",
    },
    second: secondLawsOf(closure),
    fewestSpacings: minPoints(closure) - 1 + 2 * toDouble(pointAt(grid, moved).sub(moved)),
    commutatorConstant: (name) => commutatorConstantOf(operatorFor(name), closure),
  };
}
