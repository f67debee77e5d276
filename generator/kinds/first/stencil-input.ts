import { InputError, type Warn, within } from "../../errors.js";
import { briefly, toDouble } from "../../exact/double.js";
import { isZero, sign } from "../../exact/rational.js";
import { readInteger, readNumber, splitList, type TypedNumber } from "../../input/number.js";
import type { StencilInput } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import { exactStencil, largestMove } from "../../operator/decimals.js";
import {
  leftReach,
  mirror,
  moment,
  orderOf,
  reach,
  rightReach,
  type Stencil,
  trimStencil,
} from "../../operator/stencil.js";
import { dissipationBand, symbolOf, symbolSign } from "../../operator/symbol.js";

function whyNoDerivative(stencil: Stencil): string {
  const [total, slope] = [moment(stencil, 0), moment(stencil, 1)];
  if (!isZero(total)) return `the coefficients sum to ${briefly(total)} and not 0; check them for a slip`;
  if (isZero(slope)) return "it gives 0 for u = x; give a stencil for d/dx";
  const cure = slope.equals(-1)
    ? "list the coefficients from left to right, or negate them"
    : slope.sub(1).abs().mul(20).lt(1)
      ? "check the coefficients for a slip"
      : `divide it by ${briefly(slope)}`;
  return `it gives ${briefly(slope)} and not 1 for u = x; ${cure}`;
}

/** Σαᵥν² falls by 2 with each step to the left, so only one offset can give order 2 or more. */
function bestPlaced(numbers: readonly TypedNumber[]): Stencil | undefined {
  const offset =
    Math.round(-toDouble(moment({ offset: 0, coefficients: numbers.map(({ value }) => value) }, 2)) / 2) + 0;
  if (!(Math.abs(offset) <= LIMITS.r)) return undefined;
  const stencil = exactStencil(numbers, offset);
  return orderOf(stencil) >= 2 ? stencil : undefined;
}

function readCoefficients(input: StencilInput["coefficients"]): TypedNumber[] {
  const items = typeof input === "string" ? splitList(input) : input;
  if (!Array.isArray(items) || items.length === 0) throw new InputError('needs coefficients, like "1/6,-1,1/2,1/3"');
  if (items.length > LIMITS.stencilWidth) {
    throw new InputError(
      `${items.length} coefficients are past the limit of ${LIMITS.stencilWidth} on a stencil's width`,
    );
  }
  return items.map(readNumber);
}

/** The exact stencil that the input stands for. */
export function readStencil(input: StencilInput, warn: Warn): Stencil {
  const numbers = readCoefficients(input.coefficients);
  const offset =
    input.offset === undefined ? undefined : within("offset", () => readInteger(input.offset, -LIMITS.r, LIMITS.r));
  const given = exactStencil(numbers, offset ?? 0);
  const better = orderOf(given) >= 2 ? undefined : bestPlaced(numbers);
  const stencil = offset === undefined ? (better ?? given) : given;
  const order = orderOf(stencil);
  if (order < 1) {
    throw new InputError(
      better
        ? `not a first derivative at this offset; try offset ${better.offset}`
        : `not a first derivative: ${whyNoDerivative(stencil)}`,
    );
  }
  if (reach(trimStencil(stencil)) > LIMITS.r) throw new InputError(`it reaches past the limit of ${LIMITS.r} on r`);
  if (offset === undefined && order < 2)
    throw new InputError("needs an offset, the shift of its first coefficient, like -1");
  if (offset === undefined) warn(`no offset was given; took ${stencil.offset}, where the stencil has order ${order}`);
  else if (better)
    warn(
      `the stencil has order ${order} at offset ${offset}, and would have order ${orderOf(better)} at offset ${better.offset}`,
    );
  if (numbers.some(({ value }, k) => !value.equals(stencil.coefficients[k]))) {
    warn(
      `the decimals were moved by at most ${largestMove(numbers, stencil).toExponential(1)} to an exact stencil of order ${order}; write fractions to prevent that`,
    );
  }
  return trimStencil(stencil);
}

/** The stencil of D₋: the given one, or its mirror image if it is a D₊. */
export function asMinus(stencil: Stencil, warn: Warn): Stencil {
  const band = dissipationBand(stencil);
  const longWaves = symbolOf(band).find((c) => !isZero(c));
  if (!longWaves) return stencil;
  const damping = symbolSign(band);
  const bias = damping || Math.sign(leftReach(stencil) - rightReach(stencil)) || sign(longWaves);
  if (bias < 0) warn("the stencil is biased to the right, so it is D₊; its mirror image is used as D₋");
  if (damping === 0)
    warn(
      "the real part of the stencil's symbol changes sign: the pair is SBP but not dissipative, and some waves grow",
    );
  return bias < 0 ? mirror(stencil) : stencil;
}
