// The intermediate representation of an operator: its boundary rows and its interior stencil, as sums of terms
// coefficient·(u[i] ± u[j] ± …). Each value that is read is a tap, as in a digital filter. The order of the terms and
// of the taps is the order of the floating-point operations, so it fixes the bits of every target's result.

import { InputError } from "../errors.js";
import { toDouble } from "../exact/double.js";
import type { Matrix, Vector } from "../exact/matrix.js";
import { isZero, type Rational, sign } from "../exact/rational.js";

/** The value at `index`, added or subtracted. */
export interface Tap {
  readonly index: number;
  readonly negative: boolean;
  /** Whether it is of the second input, v, and not of u. */
  readonly second?: boolean;
}

/** coefficient·(tap ± tap ± …), from left to right. The first tap is never negative. Without taps it is a constant. */
export interface Term {
  readonly coefficient: Rational;
  /** The double nearest to the coefficient. */
  readonly literal: number;
  readonly taps: readonly Tap[];
  /**
   * A further factor, which is a sum over the second input, such as b in D₂(b). The term is then
   * coefficient·(weight·taps).
   */
  readonly weight?: Row;
}

/** The sum of its terms, from left to right; zero if there is none. */
export type Row = readonly Term[];

/** The left side of an implicit operator: a symmetric positive definite matrix, whose right end mirrors its left. */
export interface BandedSystem {
  readonly name: string;
  /** Its top-left block, with at least as many rows as the band reaches. Outside the two corners it is its band. */
  readonly corner: Matrix;
  /** Its stencil from the diagonal on. */
  readonly band: Vector;
  /** Whether the band wraps round the ends. The corner is then only a part of the band. */
  readonly periodic: boolean;
  readonly minPoints: number;
}

/**
 * out = D·u/dx^power. With scale = 1/dx^power, a boundary row is (Σ literal·u)·scale, and an interior point is
 * Σ (literal·scale)·taps, which takes the scaling out of the loop. An accumulating call has α in its scale, and adds
 * β·out last, unless β is 0.
 */
export interface Kernel {
  readonly name: string;
  /** What it computes, for a comment. */
  readonly summary: string;
  /** A whole number: the order of a derivative, 0 for interpolation, and −1 for the norm. */
  readonly power: number;
  readonly minPoints: number;
  /** Whether it works in single precision throughout. */
  readonly single?: boolean;
  /** Whether a negative index of a boundary row wraps round to the other end. */
  readonly periodic?: boolean;
  /** How many more points than the grid has nodes the input and the output have. `minPoints` counts nodes. */
  readonly extra?: { readonly u: number; readonly out: number };
  /** left[i] gives point i; its indices count from the first point. */
  readonly left: readonly Row[];
  /** Its indices are shifts from the point itself. */
  readonly interior: Row;
  /** right[i] gives point n − 1 − i; its indices count back from the last point of the output. */
  readonly right: readonly Row[];
  /** If it has one, its rows give the right side of this system, and the solution takes their place before β·out is added. */
  readonly leftSide?: BandedSystem;
  /** What a periodic line has in place of those two. An implicit kernel without it has no periodic variant. */
  readonly periodicForm?: Pick<ImplicitKernel, "interior" | "leftSide">;
}

export interface ImplicitKernel extends Kernel {
  readonly leftSide: BandedSystem;
}

export const isImplicit = (kernel: Kernel): kernel is ImplicitKernel => kernel.leftSide !== undefined;

/** A number from the values at one end: (Σ literal·u)/dx^power, with indices that count from that end. */
export interface Functional {
  readonly name: string;
  readonly summary: string;
  readonly end: "left" | "right";
  readonly row: Row;
  /** A whole number. With 0 the function takes no dx. */
  readonly power: number;
  /** How many more values u has than the grid has nodes. */
  readonly extra: number;
}

/** The double that stands for an exact coefficient in generated code. */
export function literalOf(value: Rational): number {
  const literal = toDouble(value);
  if (!Number.isFinite(literal)) throw new InputError("a coefficient is too large for double precision");
  return literal;
}

/** Σ coefficients[k]·u[k], with one term for each coefficient that is not zero. */
export function plainRow(coefficients: Vector): Row {
  const terms: Term[] = [];
  for (const [index, coefficient] of coefficients.entries()) {
    if (isZero(coefficient)) continue;
    terms.push({ coefficient, literal: literalOf(coefficient), taps: [{ index, negative: false }] });
  }
  return terms;
}

/** Joins the terms of equal magnitude, c·u − c·w = c·(u − w), which halves the multiplications of a central stencil. */
export function withEqualTermsJoined(row: Row): Row {
  const groups: (Term & { taps: Tap[] })[] = [];
  for (const { coefficient, literal, taps } of row) {
    const group = groups.find((term) => term.coefficient.abs().equals(coefficient.abs()));
    if (!group) {
      groups.push({ coefficient, literal, taps: [...taps] });
      continue;
    }
    const hasOtherSign = sign(group.coefficient) !== sign(coefficient);
    for (const tap of taps) group.taps.push({ ...tap, negative: hasOtherSign ? !tap.negative : tap.negative });
  }
  return groups;
}

/** Changes every tap of a row, those of its weights too. */
export function mapTaps(row: Row, change: (tap: Tap) => Tap): Row {
  return row.map((term) => {
    const changed = { ...term, taps: term.taps.map(change) };
    return term.weight ? { ...changed, weight: mapTaps(term.weight, change) } : changed;
  });
}

/** The stencil Σ coefficients[k]·u[offset + k], with its terms of equal magnitude joined. */
export function groupedRow(coefficients: Vector, offset: number): Row {
  return withEqualTermsJoined(mapTaps(plainRow(coefficients), (tap) => ({ ...tap, index: tap.index + offset })));
}

function everyTap(rows: readonly Row[]): Tap[] {
  return rows.flat().flatMap(({ taps, weight = [] }) => [...taps, ...everyTap([weight])]);
}

/** The values that the rows read, each once: those of u in ascending order, and then those of v. */
export function tapsOf(rows: readonly Row[]): Tap[] {
  const taps = everyTap(rows);
  const ofU = taps.filter(({ second }) => !second);
  const ofV = taps.filter(({ second }) => second);
  return [...distinctAscending(ofU), ...distinctAscending(ofV)];
}

function distinctAscending(taps: readonly Tap[]): Tap[] {
  const byIndex = new Map(taps.map((tap) => [tap.index, tap]));
  return [...byIndex.values()].sort((a, b) => a.index - b.index);
}

/** The indices that the rows read, each once and in ascending order. */
export function indicesOf(rows: readonly Row[]): number[] {
  return distinctAscending(everyTap(rows)).map(({ index }) => index);
}

export function hasSecondInput({ left, interior, right }: Kernel): boolean {
  return everyTap([...left, interior, ...right]).some(({ second }) => second);
}

/** The names of a kernel's inputs in the loop tree. */
export const inputsOf = (kernel: Kernel): string[] => (hasSecondInput(kernel) ? ["u", "v"] : ["u"]);

/** The names that users know the inputs by. A second input that weights the first is the coefficient b. */
export function publicInputsOf(kernel: Kernel): string[] {
  if (!hasSecondInput(kernel)) return ["u"];
  return ["u", kernel.interior[0]?.weight ? "b" : "v"];
}

/** How many more points the input has than the output. */
export const surplusOf = ({ extra }: Kernel): number => (extra ? extra.u - extra.out : 0);

/** The cost of a row without weights, in words. */
export function operationCount(row: Row): string {
  const counted = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;
  const additions = row.flatMap(({ taps }) => taps).length - 1;
  return `${counted(row.length, "multiplication")} and ${counted(additions, "addition")}`;
}
