// Describes a closure that the audit has found sound: its truncation errors, its stiffness, and its place in the family
// of all closures with its stencil, width and boundary order τ. It also warns of what is sound but seldom meant.

import type { Matrix, Vector } from "../../exact/matrix.js";
import { isZero, ONE, ZERO } from "../../exact/rational.js";
import { minPoints } from "../../kinds/closure.js";
import { consistentPair, isSingle, normKindOf } from "../../operator/pair.js";
import { dissipationBand, symbolRadius, symbolSign } from "../../operator/symbol.js";
import { taylorCoefficient } from "../../operator/truncation.js";
import { parameterName, parametersOf, solveFamily } from "../../search/family/family.js";
import type { VerifiedClosure } from "../../verify/verified.js";
import type { Properties } from "../verdict.js";

/** The family of a block norm with more rows takes far longer to solve for than the rest of the audit. */
const MOST_BLOCK_ROWS = 16;

/** A stiffness of more than this times the stencil's own is worth a warning. It is a matter of judgement. */
const MOST_STIFFNESS_RATIO = 4;

/** The values of the family's parameters that give this closure. */
function placeInFamily(closure: VerifiedClosure): Properties["freeParameters"] {
  const consistent = consistentPair(closure);
  const { interior: stencil, norm, grid } = consistent;
  const { boundaryOrder } = closure;
  const normKind = normKindOf(norm);
  if (normKind !== "diagonal" && norm.length > MOST_BLOCK_ROWS) return undefined;
  const family = solveFamily({ stencil, r: norm.length, boundaryOrder, normKind, grid });
  // The family of a central stencil has only closures with D₊ = D₋.
  if (!family || (family.central && !isSingle(closure))) return undefined;
  return Object.fromEntries(parametersOf(family, consistent).map((value, k) => [parameterName(k), value]));
}

/** For each row, the coefficient of h^τ·u⁽τ⁺¹⁾ in D·u − slope·u′. */
function leadingErrors(rows: Matrix, { boundaryOrder, grid, slope = ONE }: VerifiedClosure): Vector {
  const degree = boundaryOrder + 1;
  // For τ = 0 that is the term in u′, of which the true derivative has 1, times the slope.
  const trueCoefficient = degree === 1 ? slope : ZERO;
  return rows.map((row, i) => taylorCoefficient(row, i, degree, grid).sub(trueCoefficient));
}

export const propertiesOf = (closure: VerifiedClosure): Properties => ({
  minPoints: minPoints(closure),
  stiffness: closure.stiffness,
  waveError: closure.waveError,
  truncation: { minus: leadingErrors(closure.minus, closure), plus: leadingErrors(closure.plus, closure) },
  freeParameters: placeInFamily(closure),
});

/** Warns if a closure is much stiffer or less dissipative than its stencil allows. */
export function cautions(closure: VerifiedClosure): string[] {
  const { interior, stiffness, dissipative } = closure;
  const warnings: string[] = [];

  // The stencil's own stiffness is the largest modulus of its symbol.
  const stencilStiffness = symbolRadius(interior);
  if (stiffness > MOST_STIFFNESS_RATIO * stencilStiffness)
    warnings.push(
      `very stiff: ${stiffness.toPrecision(4)} against ${stencilStiffness.toPrecision(4)} for the stencil, which shortens an explicit time step as much`,
    );

  // The band of a central stencil is zero, and no dissipation is expected of it.
  const band = dissipationBand(interior);
  if (!dissipative && !band.every(isZero))
    warnings.push(`the pair is not dissipative${symbolSign(band) > 0 ? ", though its stencil allows that" : ""}`);
  return warnings;
}

/** Warns if the boundary order is below half the stencil's, which a diagonal norm allows. */
export function lowOrderCautions(interiorOrder: number, boundaryOrder: number): string[] {
  const usualOrder = Math.floor(interiorOrder / 2);
  if (boundaryOrder >= usualOrder) return [];
  return [`the boundary order is ${boundaryOrder}, and this stencil allows ${usualOrder}`];
}
