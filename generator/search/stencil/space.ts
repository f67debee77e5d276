// All stencils of one order on given offsets, as an origin and directions in exact numbers, and their symbols in floats.
// A stencil is here a vector with one coefficient αᵥ for each offset ν, and its symbol is Σ αᵥ·e^(iνθ).
// The directions are divided differences on more and more of the offsets, as in Newton's form of a polynomial. The
// higher ones hardly change a long wave, so their factors need few digits.

import { toDouble } from "../../exact/double.js";
import type { Matrix, Vector } from "../../exact/matrix.js";
import { isZero, overCommonDenominator, primitive, rational, sum, ZERO } from "../../exact/rational.js";
import { PORTABLE } from "../../float/portable.js";
import type { Complex } from "../../float/roots.js";
import { slopeWeights } from "../../operator/stencil.js";
import { areSymmetricOffsets, orderStepOn } from "../../request/design.js";
import { dividedDifferenceWeights } from "../annihilators.js";

/** The stencils origin + Σ pₖ·directions[k]. On symmetric offsets they are all antisymmetric. */
export interface StencilSpace {
  readonly offsets: Vector;
  readonly order: number;
  readonly origin: Vector;
  readonly directions: Matrix;
}

export function stencilSpace(offsets: Vector, order: number): StencilSpace {
  const isSymmetric = areSymmetricOffsets(offsets);
  const step = orderStepOn(offsets);
  const used = isSymmetric ? offsets.filter((x) => !isZero(x)) : offsets;
  const nearestFirst = used.toSorted((a, b) => a.abs().compare(b.abs()));
  const onOffsets = (weights: Vector): Vector => offsets.map((x) => weights[nearestFirst.indexOf(x)] ?? ZERO);
  const fewest = isSymmetric ? order : order + 1;
  const directions: Vector[] = [];
  for (let count = fewest + step; count <= used.length; count += step) {
    const difference = overCommonDenominator(dividedDifferenceWeights(nearestFirst.slice(0, count)));
    directions.push(onOffsets(primitive(difference.integers).map((n) => rational(n))));
  }
  return { offsets, order, origin: onOffsets(slopeWeights(nearestFirst.slice(0, fewest))), directions };
}

export const stencilInSpace = ({ origin, directions }: StencilSpace, parameters: Vector): Vector =>
  origin.map((x, j) => x.add(sum(directions.map((direction, k) => direction[j].mul(parameters[k])))));

/** The symbol of a stencil on these offsets, as a function of θ. */
export function symbolOnOffsets(offsets: Vector, stencil: Vector): (angle: number) => Complex {
  const shifts = offsets.map(toDouble);
  const coefficients = stencil.map(toDouble);
  return (angle) => {
    let re = 0;
    let im = 0;
    for (const [j, coefficient] of coefficients.entries()) {
      re += coefficient * PORTABLE.cos(shifts[j] * angle);
      im += coefficient * PORTABLE.sin(shifts[j] * angle);
    }
    return { re, im };
  };
}

/** The coefficients from the first offset to the last, with zeros in the gaps between the offsets. */
export function withGapsFilled(offsets: Vector, stencil: Vector): Vector {
  const positions = offsets.map((x) => toDouble(x.sub(offsets[0])));
  return Array.from({ length: positions[positions.length - 1] + 1 }, (_, k) => stencil[positions.indexOf(k)] ?? ZERO);
}
