// Reads the interior stencil of a request, from its coefficients αᵥ or from the shifts ν that it may use.
// It gives an exact first derivative, or refuses with advice. Whatever it guesses or changes on the way, such as a
// missing offset or rounded decimals, it says in a warning. A fitted stencil may keep a slope near 1 (slope.ts).

import { InputError, type Warn, within } from "../errors.js";
import { toDouble } from "../exact/double.js";
import { tabulate } from "../exact/matrix.js";
import { type Rational, rational, ZERO } from "../exact/rational.js";
import { type NumberInput, readInteger, readNumber, splitList, type TypedNumber } from "../input/number.js";
import type { StencilInput } from "../input/option.js";
import { readRow } from "../input/row.js";
import { LIMITS } from "../limits.js";
import { exactStencil, largestMove } from "../operator/decimals.js";
import type { Sloped } from "../operator/slope.js";
import {
  mirror,
  moment,
  orderOf,
  reach,
  type Stencil,
  scaledStencil,
  slopeWeights,
  trimStencil,
} from "../operator/stencil.js";
import { dampingOf, dissipationBand, symbolSign } from "../operator/symbol.js";
import { growthText } from "./growth.js";
import { asStaggered, noDerivative } from "./lookalikes.js";
import { readingOf, type StencilReading, slopeWarnings } from "./slope.js";
import { cures } from "./suggestion.js";

function numbersIn(input: StencilInput["coefficients"]): TypedNumber[] {
  if (typeof input === "string") return readRow(input);
  return Array.isArray(input) ? input.map(readNumber) : [];
}

/** Reads the coefficients from a text or a list. Each keeps the precision with which the user typed it. */
export function readCoefficients(input: StencilInput["coefficients"]): TypedNumber[] {
  const numbers = numbersIn(input);
  if (numbers.length === 0) throw new InputError('needs coefficients, like "1/6,-1,1/2,1/3"');
  if (numbers.length > LIMITS.stencilWidth) {
    throw new InputError(
      `${numbers.length} coefficients are past the limit of ${LIMITS.stencilWidth} on a stencil's width`,
    );
  }
  return numbers;
}

/** Gives the consistent stencil that the numbers stand for at an offset, or else one of an order below 1. */
type StencilAt = (numbers: readonly TypedNumber[], offset: number) => Stencil;

/**
 * The stencil at the offset where it has order 2 or more, if there is one. That order needs Σ αᵥ·ν² = 0, and the sum
 * falls by 2 with each step to the left, so only one offset can give it.
 */
function atSecondOrderOffset(numbers: readonly TypedNumber[], stencilAt: StencilAt): Stencil | undefined {
  const secondMoment = moment({ offset: 0, coefficients: numbers.map(({ value }) => value) }, 2);
  // Adding 0 turns −0 into 0.
  const offset = Math.round(-toDouble(secondMoment) / 2) + 0;
  if (Math.abs(offset) > LIMITS.r) return undefined;
  const stencil = stencilAt(numbers, offset);
  return orderOf(stencil) >= 2 ? stencil : undefined;
}

function checkReach(stencil: Stencil): void {
  if (reach(trimStencil(stencil)) > LIMITS.r) throw new InputError(`it reaches past the limit of ${LIMITS.r} on r`);
}

/** A stencil of order 1 has that order at every offset, so only one of higher order tells where it stands. */
function atGuessedOffset(numbers: readonly TypedNumber[], stencilAt: StencilAt, warn: Warn): Stencil {
  const atZero = stencilAt(numbers, 0);
  const stencil = orderOf(atZero) >= 2 ? atZero : (atSecondOrderOffset(numbers, stencilAt) ?? atZero);
  const order = orderOf(stencil);
  if (order < 1) throw noDerivative(numbers, undefined);
  checkReach(stencil);
  if (order === 1) {
    const staggered = asStaggered(numbers);
    if (staggered) throw new InputError(staggered.text, staggered.cures);
    const centred = -Math.floor(numbers.length / 2);
    throw new InputError("needs an offset, the shift of its first coefficient", cures({ offset: centred }));
  }
  warn(`no offset was given; took ${stencil.offset}, where the stencil has order ${order}`);
  return stencil;
}

/** The offset is obeyed, with a warning if another would give a higher order. */
function atGivenOffset(numbers: readonly TypedNumber[], offset: number, stencilAt: StencilAt, warn: Warn): Stencil {
  const stencil = stencilAt(numbers, offset);
  const order = orderOf(stencil);
  const better = order >= 2 ? undefined : atSecondOrderOffset(numbers, stencilAt);
  const toBetter = better && cures({ offset: better.offset });
  if (order < 1 && better) throw new InputError("not a first derivative at this offset", toBetter);
  if (order < 1) throw noDerivative(numbers, offset);
  checkReach(stencil);
  const staggered = order === 1 ? asStaggered(numbers) : undefined;
  if (staggered) warn(`the stencil has only order 1 at offset ${offset}: ${staggered.text}`, staggered.cures);
  if (better)
    warn(
      `the stencil has order ${order} at offset ${offset}, and would have order ${orderOf(better)} at offset ${better.offset}`,
      toBetter,
    );
  return stencil;
}

const readOffset = (offset: StencilInput["offset"]): number =>
  within("offset", () => readInteger(offset, -LIMITS.r, LIMITS.r));

/** The stencil at the offset that is given, or else at the one that its order betrays. */
function placed(numbers: readonly TypedNumber[], { offset }: StencilInput, stencilAt: StencilAt, warn: Warn): Stencil {
  if (offset === undefined) return atGuessedOffset(numbers, stencilAt, warn);
  return atGivenOffset(numbers, readOffset(offset), stencilAt, warn);
}

/** The exact stencil of slope 1 that the input stands for. */
export function readStencil(input: StencilInput, warn: Warn): Stencil {
  const numbers = readCoefficients(input.coefficients);
  const stencil = placed(numbers, input, exactStencil, warn);
  if (numbers.some(({ value }, k) => !value.equals(stencil.coefficients[k]))) {
    warn(
      `the decimals were moved by at most ${largestMove(numbers, stencil).toExponential(1)} to an exact stencil of order ${orderOf(stencil)}; write fractions to prevent that`,
    );
  }
  return trimStencil(stencil);
}

const fittedReading = (numbers: readonly TypedNumber[], offset: number): StencilReading =>
  readingOf({ numbers, firstPoint: rational(offset) }, undefined);

/** The stencil divided by its slope, if that is kept. */
function dividedByKeptSlope(numbers: readonly TypedNumber[], offset: number): Stencil {
  const reading = fittedReading(numbers, offset);
  if (reading.outcome === "refused") return { offset, coefficients: numbers.map(({ value }) => value) };
  return scaledStencil({ offset, coefficients: reading.coefficients }, reading.slope.inverse());
}

/** A stencil as the product of a consistent one and its slope. */
export interface SlopedStencil extends Sloped {
  readonly stencil: Stencil;
}

/** As `readStencil`, but a stencil that stands for no consistent one is kept with its slope, if that is near 1. */
export function readSlopedStencil(input: StencilInput, warn: Warn): SlopedStencil {
  const numbers = readCoefficients(input.coefficients);
  const atOwnOffset = exactStencil(numbers, input.offset === undefined ? 0 : readOffset(input.offset));
  const isConsistent = orderOf(atOwnOffset) >= 1 || atSecondOrderOffset(numbers, exactStencil) !== undefined;
  if (isConsistent) return { stencil: readStencil(input, warn) };

  const stencil = placed(numbers, input, dividedByKeptSlope, warn);
  const reading = fittedReading(numbers, stencil.offset);
  if (reading.outcome === "refused") throw noDerivative(numbers, stencil.offset);
  if (reading.outcome !== "kept") {
    warn(`the decimals were moved by at most ${largestMove(numbers, stencil).toExponential(1)}, so that they sum to 0`);
    return { stencil: trimStencil(stencil) };
  }
  for (const warning of slopeWarnings(numbers, reading)) warn(warning);
  return { stencil: trimStencil(stencil), slope: reading.slope };
}

/** The stencil of D₋: the given one, or its mirror image if it is a D₊. */
export function asMinus(stencil: Stencil, warn: Warn): Stencil {
  // The damping is positive for a stencil that is biased to the left, as D₋ is, and 0 for a central one.
  const damping = dampingOf(stencil);
  if (damping === 0) return stencil;
  if (damping < 0) warn("the stencil is biased to the right, so it is D₊; its mirror image is used as D₋");
  const minus = damping < 0 ? mirror(stencil) : stencil;
  if (symbolSign(dissipationBand(stencil)) === 0)
    warn(
      `the real part of the stencil's symbol changes sign: the pair is SBP but not dissipative, and some waves grow, ${growthText(minus)}`,
    );
  return minus;
}

const ascending = (items: readonly NumberInput[]): Rational[] =>
  items.map((item) => readNumber(item).value).sort((a, b) => a.compare(b));

/** Ascending offsets must be different, and all whole numbers or, for a staggered stencil, all halfway between two. */
function checkOffsets(offsets: readonly Rational[]): void {
  const low = offsets[0] ?? ZERO;
  const high = offsets.at(-1) ?? ZERO;
  if (high.sub(low).gte(LIMITS.stencilWidth))
    throw new InputError(`they are past the limit of ${LIMITS.stencilWidth} on a stencil's width`);
  if (high.abs().gt(LIMITS.r)) throw new InputError(`they reach past the limit of ${LIMITS.r} on r`);
  const areOnOneGrid = low.d <= 2n && offsets.every((x) => x.sub(low).d === 1n);
  const areDifferent = offsets.every((x, k) => k === 0 || !x.equals(offsets[k - 1]));
  if (offsets.length < 2 || !areOnOneGrid || !areDifferent)
    throw new InputError("must be two or more different whole numbers, like -3..2 or -2,-1,1,2");
}

/** Reads a range like "-3..2", or a list, and gives the offsets in ascending order. */
export function readOffsets(given: string | readonly NumberInput[]): Rational[] {
  const ends = typeof given === "string" ? given.split(/\.{2,3}|…|:/) : [];
  if (ends.length === 2) {
    const [low, high] = ascending(ends);
    checkOffsets([low, high]);
    return tabulate(toDouble(high.sub(low)) + 1, (k) => low.add(k));
  }
  // A config may give a single number in place of a list.
  const offsets = ascending(typeof given === "string" ? splitList(given) : [given].flat());
  checkOffsets(offsets);
  return offsets;
}

/** The coefficients of highest order on these offsets, with zeros between them. */
export function weightsOn(offsets: readonly Rational[]): Rational[] {
  const weights = slopeWeights(offsets);
  const positions = offsets.map((x) => toDouble(x.sub(offsets[0])));
  return tabulate(positions[positions.length - 1] + 1, (k) => weights[positions.indexOf(k)] ?? ZERO);
}
