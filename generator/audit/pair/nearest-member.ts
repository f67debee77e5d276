// Finds the member of a family of exact closures that is nearest to a rounded table, whose norm is H̃ and whose rows are
// D̃. A member's norm H and its Q = H·D are linear in the family's parameters, but D is not. So the least squares are
// taken of H − H̃ and of H̃⁻¹(Q − H·D̃), which is linear and equals D − D̃ to first order. Where the table has a zero or a
// fraction, the difference is held at zero if the family allows that.

import { definiteness } from "../../exact/definite.js";
import { fromDouble, toDouble } from "../../exact/double.js";
import { combineForms, constantForm, evaluateForm, type FormMatrix, type LinearForm } from "../../exact/forms.js";
import { type AffineSpace, solve, solveAffine } from "../../exact/linear.js";
import { apply, identity, isDiagonal, matrix, tabulate, transpose, type Vector } from "../../exact/matrix.js";
import {
  absoluteValue,
  difference,
  isZero,
  largest,
  ONE,
  powerOfTen,
  type Rational,
  ZERO,
} from "../../exact/rational.js";
import { KINDS } from "../../kinds/index.js";
import { LIMITS } from "../../limits.js";
import { type Pair, type PairPart, pairFrom } from "../../operator/pair.js";
import { coefficientAt, reach } from "../../operator/stencil.js";
import { dissipationBand, symbolSign } from "../../operator/symbol.js";
import { cornersAt, type Family, parameterCount, parametersOf } from "../../search/family/family.js";
import { verify } from "../../verify/verify.js";
import { type Entry, printedSlack } from "../entry.js";
import { MOST_FITTED_PARAMETERS, nearEnough, nearestParameters, placesOf } from "../nearest.js";
import { rowsOf, type Table } from "../table.js";

/** The largest difference between the numbers of two closures of the same r. */
export function largestChange(a: Pair, b: Pair): Rational {
  const rowLengths = [...a.minus, ...a.plus, ...b.minus, ...b.plus].map((row) => row.length);
  const width = Math.min(2 * LIMITS.r, Math.max(...rowLengths));
  const s = Math.max(reach(a.interior), reach(b.interior));
  const numbersOf = ({ norm, minus, plus, interior }: Pair): Vector => [
    ...norm.flat(),
    ...[...minus, ...plus].flatMap((row) => tabulate(width, (j) => row[j] ?? ZERO)),
    ...tabulate(2 * s + 1, (k) => coefficientAt(interior, k - s)),
  ];
  const ofB = numbersOf(b);
  return largest(numbersOf(a).map((value, k) => absoluteValue(difference(value, ofB[k] ?? ZERO))));
}

/** How a member differs from the table, as linear forms in the parameters. */
interface Differences {
  /** Those whose squares are summed. */
  readonly minimised: readonly LinearForm[];
  /** Those that should vanish, since the table has an exact number there. */
  readonly held: readonly LinearForm[];
}

/** A member's H, and the r×r corner of its Q₋ = H·D₋. */
interface MemberForms {
  readonly norm: FormMatrix;
  readonly corner: FormMatrix;
}

/** A missing entry is an exact zero. */
const isExact = (entry: Entry | undefined): boolean => isZero(entry?.slack ?? ZERO);

/** The entries of H − H̃. Here and below, `given` holds the table's numbers H̃ and D̃ as a pair. */
function normDifferences(table: Table, given: Pair, family: Family, { norm }: MemberForms): Differences {
  const places = family.norms.entries;
  const forms = places.map(([i, j]) => combineForms([ONE, ONE], [norm[i][j], constantForm(given.norm[i][j].neg())]));
  const isHeld = places.map(([i, j]) => isExact(table.norm[i]?.[j]));
  return { minimised: forms, held: forms.filter((_, k) => isHeld[k]) };
}

/** Q − H·D̃ in the boundary rows of D₋ or D₊. */
function weightedResidual(given: Pair, side: PairPart, { r, stencil }: Family, member: MemberForms): FormMatrix {
  const qMinus = (i: number, j: number): LinearForm =>
    i < r && j < r ? member.corner[i][j] : constantForm(coefficientAt(stencil, j - i));
  // The SBP identity: Q₊ = −Q₋ᵀ − e₀e₀ᵀ.
  const qPlus = (i: number, j: number): LinearForm =>
    combineForms([ONE.neg(), ONE.neg()], [qMinus(j, i), constantForm(i === 0 && j === 0 ? ONE : ZERO)]);
  const q = side === "minus" ? qMinus : qPlus;
  return matrix(r, r + reach(stencil), (i, j) => {
    const negatedColumn = given[side].map((row) => (row[j] ?? ZERO).neg());
    return combineForms([ONE, ...negatedColumn], [q(i, j), ...member.norm[i]]);
  });
}

/**
 * The entries of Q − H·D̃ that must vanish because the table's entry of D is exact. A block norm gives none, since only
 * with a diagonal H does each entry of the residual belong to a single entry of D.
 */
function heldInRows(table: Table, given: Pair, side: PairPart, residual: FormMatrix): LinearForm[] {
  if (!isDiagonal(given.norm)) return [];
  // If the table gives Q, an exact entry says what D is only if it is zero.
  const isHeld = (entry: Entry | undefined): boolean =>
    isExact(entry) && (!table.weighted || isZero(entry?.value ?? ZERO));
  return rowsOf(table, side).flatMap((row, i) => residual[i].filter((_, j) => isHeld(row[j])));
}

/** Collects the differences of the norm and of the rows, as the header describes them. */
function differencesFrom(table: Table, given: Pair, family: Family): Differences {
  const member = KINDS.first.cornerForms(family);
  const ofNorm = normDifferences(table, given, family, member);
  const minimised = [...ofNorm.minimised];
  const held = [...ofNorm.held];
  // H̃⁻¹ only weights the squares, so it is rounded to doubles, which are shorter fractions.
  const inverse = solve(given.norm, identity(family.r)).map((row) => row.map((x) => fromDouble(toDouble(x))));
  const sides: PairPart[] = family.central ? ["minus"] : ["minus", "plus"];
  for (const side of sides) {
    const residual = weightedResidual(given, side, family, member);
    const columns = transpose(residual);
    for (const row of inverse) minimised.push(...columns.map((column) => combineForms(row, column)));
    held.push(...heldInRows(table, given, side, residual));
  }
  return { minimised, held };
}

/**
 * The affine space of the `count` parameters in which the held forms vanish. If they cannot all vanish, it is the whole
 * space.
 */
function allowedParameters(held: readonly LinearForm[], count: number): Pick<AffineSpace, "origin" | "basis"> {
  const coefficients = held.map(({ terms }) => {
    const row = tabulate(count, () => ZERO);
    for (const [index, coefficient] of terms) row[index] = coefficient;
    return row;
  });
  const rightSide = held.map(({ constant }) => constant.neg());
  const solutions = held.length > 0 ? solveAffine(coefficients, rightSide) : undefined;
  return solutions ?? { origin: tabulate(count, () => ZERO), basis: identity(count) };
}

/**
 * Candidates for the parameters of the nearest member, the shortest numbers first. The table is good to `places`
 * decimal places.
 */
function candidateParameters(table: Table, given: Pair, family: Family, places: number): Vector[] {
  const count = parameterCount(family);
  if (count === 0 || count > MOST_FITTED_PARAMETERS) return [parametersOf(family, given)];
  const { minimised, held } = differencesFrom(table, given, family);
  const { origin, basis } = allowedParameters(held, count);
  // The parameters are origin + Σ cₖ·basis[k]. The least squares are solved for the coordinates cₖ.
  const directions = basis.map((vector) => minimised.map((form) => evaluateForm({ ...form, constant: ZERO }, vector)));
  const target = minimised.map((form) => evaluateForm(form, origin).neg());
  const span = transpose([origin, ...basis]);
  return nearestParameters(directions, target, places).map((coordinates) => apply(span, [ONE, ...coordinates]));
}

/** The family's closure with these parameters, or undefined if its norm is not positive definite. */
export function memberAt(family: Family, parameters: Vector): Pair | undefined {
  const { norm, corner } = cornersAt(family, parameters);
  return definiteness(norm) === "positive" ? pairFrom(family.stencil, norm, corner, family.grid) : undefined;
}

// These two are generous choices, and follow from no bound.
/** The steps that are tried to restore dissipation, as powers of ten times the table's slack. */
const STEP_EXPONENTS = [-6, -5, -4, -3, -2, -1, 0, 1];
/** Such a step may move no coefficient by more than this times the slack. */
const MOST_CHANGE_RATIO = 100;

/**
 * Rounding can make a barely dissipative pair lose that property. Since H(D₋ − D₊) = Q₋ + Q₋ᵀ + e₀e₀ᵀ, a step about as
 * small as the rounding, added to the diagonal of the free block of Q₋, can restore it. If no step does, the closure is
 * returned unchanged.
 */
function withDissipationRestored(family: Family, closure: Pair, slack: Rational): Pair {
  const stencilDissipates = symbolSign(dissipationBand(family.stencil)) > 0;
  if (isZero(slack) || !stencilDissipates || verify(closure).dissipative.holds) return closure;
  const parameters = parametersOf(family, closure);
  // The parameters of the norm come before those of the block.
  const isOnDiagonal = [...family.norms.basis.map(() => false), ...family.blockEntries.map(([i, j]) => i === j)];
  for (const exponent of STEP_EXPONENTS) {
    const step = slack.mul(powerOfTen(exponent));
    const stepped = parameters.map((value, k) => (isOnDiagonal[k] ? value.add(step) : value));
    const member = memberAt(family, stepped);
    if (!member || largestChange(member, closure).gt(slack.mul(MOST_CHANGE_RATIO))) break;
    if (verify(member).dissipative.holds) return member;
  }
  return closure;
}

/**
 * Returns the member with the shortest parameters among those that are near enough to the table. `given` is the table's
 * pair, widened to the family's r. The result is undefined if no candidate has a positive definite norm.
 */
export function nearestMember(table: Table, given: Pair, family: Family): Pair | undefined {
  const slack = printedSlack(table);
  const members = candidateParameters(table, given, family, placesOf(slack))
    .map((parameters) => memberAt(family, parameters))
    .filter((member) => member !== undefined);
  if (members.length === 0) return undefined;
  const [simplest] = nearEnough(members, (member) => largestChange(member, given), slack);
  return withDissipationRestored(family, simplest, slack);
}
