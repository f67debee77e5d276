// Writes a whole family of closures in terms of its free parameters p1, p2, …, for `--family`, proofs and repairs. The
// norm H and the r×r corner C of Q = H·D₋ are affine in the parameters, so each entry is a linear form such as
// −31/24 + p1. If there is just one parameter, this also finds the interval in which H is positive definite, and the
// one in which the pair is dissipative.
// The first parameters are free entries of H, one for each vector of `norms.basis`. The others are the free entries
// (`blockEntries`) of C's trailing block, which is its last m = r − τ − 1 rows and columns. That block acts through m
// annihilators: vectors orthogonal to the τ + 1 monomials on which the rows must be exact. Annihilator a is 1 at place
// a of the last m points, and 0 at the others of them. The family's `solver` holds the monomials and the annihilators.

import { combineForms, constantForm, type FormMatrix, isConstant, type LinearForm } from "../../exact/forms.js";
import { solve } from "../../exact/linear.js";
import { identity, type Matrix, matrix, subtract, tabulate, transpose, type Vector } from "../../exact/matrix.js";
import { type Interval, semidefiniteInterval } from "../../exact/pencil.js";
import { isZero, ONE, type Rational, ZERO } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import type { Sloped } from "../../operator/slope.js";
import { coefficientAt, reach } from "../../operator/stencil.js";
import { dissipationBand, symbolOf, symbolOrder, symbolSign } from "../../operator/symbol.js";
import { cornersAt, type Family, parameterCount, parameterName } from "../../search/family/family.js";
import { semidefiniteFloor } from "../../search/floor.js";
import { familyTooLong } from "./effort.js";

/** Where the only parameter of a family may lie. */
export interface ParameterRange {
  /** H is positive definite strictly inside this. */
  readonly positive: Interval;
  /**
   * The pair is dissipative on every grid for a parameter in this closed interval. Missing if no such value is known.
   */
  readonly dissipative?: Interval;
  /** Whether it is proved that no value outside `dissipative` gives a dissipative pair. */
  readonly sharp: boolean;
}

/** Every solution of H·D₋ + (H·D₊)ᵀ = B that has the boundary order. Each entry is linear in the parameters. */
export interface GeneralSolution extends Sloped {
  readonly parameters: readonly string[];
  readonly norm: FormMatrix;
  /**
   * The first r rows of H·D₋ and H·D₊ if `weighted`, and otherwise those of D₋ and D₊.
   * They are weighted if H has parameters, since D is not linear in those.
   */
  readonly minus: FormMatrix;
  readonly plus: FormMatrix;
  readonly weighted: boolean;
  /** The r×r corner of Q = H·D₋. */
  readonly corner: FormMatrix;
  readonly range?: ParameterRange;
}

/** A linear form to which terms are still being added, in the order of the parameters. */
interface OpenForm {
  readonly constant: Rational;
  readonly terms: [index: number, coefficient: Rational][];
}

/** Whether an estimate of the number of terms in the general solution is within the limit. */
export function fitsTermLimit({ norms, solver, blockEntries, r }: Family): boolean {
  // A parameter of H may appear in each of the r² entries.
  const normTerms = norms.basis.length * r * r;
  // One of the block adds u·vᵀ to C. An annihilator is nonzero only at the first τ + 1 points and at one more, so that
  // product has at most (τ + 2)² entries.
  const blockTerms = blockEntries.length * (solver.polynomials.length + 1) ** 2;
  return normTerms + blockTerms <= LIMITS.familyTerms;
}

const openForms = (constants: Matrix): OpenForm[][] =>
  constants.map((row) => row.map((constant) => ({ constant, terms: [] })));

function addTerm(form: OpenForm, parameter: number, coefficient: Rational): void {
  if (!isZero(coefficient)) form.terms.push([parameter, coefficient]);
}

/** Adds the terms of a parameter, given the matrix in which that parameter is 1 and all others are 0. */
function addTermsFromValues(forms: readonly OpenForm[][], parameter: number, values: Matrix): void {
  for (const [i, row] of forms.entries()) {
    for (const [j, form] of row.entries()) addTerm(form, parameter, values[i][j].sub(form.constant));
  }
}

/**
 * Entry (a, b) of the trailing block multiplies u·vᵀ, where u and v are the annihilators a and b: that changes neither
 * C·p nor Cᵀ·p for a monomial p. If D₊ = D₋ the block is antisymmetric, so it multiplies u·vᵀ − v·uᵀ.
 */
function addBlockTerms(corner: readonly OpenForm[][], { norms, solver, blockEntries, central, r }: Family): void {
  for (const [k, [a, b]] of blockEntries.entries()) {
    const parameter = norms.basis.length + k;
    const u = solver.annihilators[a];
    const v = solver.annihilators[b];
    const support = tabulate(r, (i) => i).filter((i) => !isZero(u[i]) || !isZero(v[i]));
    for (const i of support) {
      for (const j of support) addTerm(corner[i][j], parameter, u[i].mul(v[j]).sub(central ? v[i].mul(u[j]) : ZERO));
    }
  }
}

/** H and C as linear forms in the parameters. Throws if they would be too long. */
export function cornerForms(family: Family): { norm: FormMatrix; corner: FormMatrix } {
  const count = parameterCount(family);
  if (!fitsTermLimit(family)) throw familyTooLong(String(count));
  const allZero = tabulate(count, () => ZERO);
  const atZero = cornersAt(family, allZero);
  const norm = openForms(atZero.norm);
  const corner = openForms(atZero.corner);
  // Both matrices are affine, so the factor on a parameter of H is their value at 1 less their value at 0.
  for (let parameter = 0; parameter < family.norms.basis.length; parameter++) {
    const atOne = cornersAt(family, allZero.with(parameter, ONE));
    addTermsFromValues(norm, parameter, atOne.norm);
    addTermsFromValues(corner, parameter, atOne.corner);
  }
  addBlockTerms(corner, family);
  return { norm, corner };
}

const constantsOf = (forms: FormMatrix): Matrix => forms.map((row) => row.map(({ constant }) => constant));

/** The factors on the parameter, in a family that has only one. */
const slopesOf = (forms: FormMatrix): Matrix => forms.map((row) => row.map(({ terms }) => terms[0]?.[1] ?? ZERO));

/** An entry of e₀e₀ᵀ. */
const boundaryEntry = (i: number, j: number): LinearForm => constantForm(i === 0 && j === 0 ? ONE : ZERO);

/** The ranges of a family's only parameter, around a value `inside` at which H is positive definite. */
function parameterRange(family: Family, norm: FormMatrix, corner: FormMatrix, inside: Rational): ParameterRange {
  const { stencil, r, boundaryOrder, grid } = family;
  // This is the interval of p with H₀ + p·H₁ ⪰ 0. It holds `inside`, so it exists.
  const positive = semidefiniteInterval(constantsOf(norm), slopesOf(norm), inside) as Interval;
  // In the interior H·(D₋ − D₊) has this band, whose symbol is what it multiplies the wave e^(ijθ) by.
  const band = dissipationBand(stencil);
  // If that symbol is negative for some θ, or zero for all, the stencil does not damp. No parameter can mend that, so
  // the answer "never dissipative" is sharp.
  if (symbolSign(band) <= 0) return { positive, sharp: true };

  // The corner of H·(D₋ − D₊) is C + Cᵀ + e₀e₀ᵀ. The floor F is a corner with which the whole matrix is a sum of
  // squares, so the pair is dissipative on every grid if C + Cᵀ + e₀e₀ᵀ − F ⪰ 0.
  const dissipation = matrix(r, r, (i, j) =>
    combineForms([ONE, ONE, ONE], [corner[i][j], corner[j][i], boundaryEntry(i, j)]),
  );
  const aboveFloor = subtract(constantsOf(dissipation), semidefiniteFloor(band, r, grid));
  const dissipative = semidefiniteInterval(aboveFloor, slopesOf(dissipation), inside);
  // That is also necessary if the symbol is c·(2 − 2cos θ)^(τ+1), for then the squares are those of the differences of
  // order τ + 1 outside the corner. Any vector on the corner can be continued by a polynomial of degree τ, on which
  // they all vanish. So its whole dissipation is that of C + Cᵀ + e₀e₀ᵀ − F.
  const isSinglePower = symbolOf(band).filter((c) => !isZero(c)).length === 1;
  return { positive, dissipative, sharp: isSinglePower && symbolOrder(band) === boundaryOrder + 1 };
}

/** The first r rows of H·D₋ = Q and of H·D₊ = −Qᵀ − e₀e₀ᵀ. Outside its corner Q is the stencil. */
function weightedRows({ stencil, r }: Family, corner: FormMatrix): { minus: FormMatrix; plus: FormMatrix } {
  const columns = r + reach(stencil);
  const q = (i: number, j: number): LinearForm =>
    i < r && j < r ? corner[i][j] : constantForm(coefficientAt(stencil, j - i));
  return {
    minus: matrix(r, columns, q),
    plus: matrix(r, columns, (i, j) => combineForms([ONE.neg(), ONE.neg()], [q(j, i), boundaryEntry(i, j)])),
  };
}

/** The product of a matrix of numbers and a matrix of forms. */
function multiplyForms(numbers: Matrix, forms: FormMatrix): FormMatrix {
  const columns = transpose(forms);
  return numbers.map((row) => columns.map((column) => combineForms(row, column)));
}

/**
 * `chosen` are the parameters of a member that has a positive norm, and is dissipative if any is. A `slope` divides
 * H and multiplies D₋ and D₊. It changes neither Q nor the parameters.
 */
export function generalSolution(family: Family, chosen: Vector, slope?: Rational): GeneralSolution {
  const { norm: consistentNorm, corner } = cornerForms(family);
  const norm = slope
    ? consistentNorm.map((row) => row.map((form) => combineForms([slope.inverse()], [form])))
    : consistentNorm;
  const { minus, plus } = weightedRows(family, corner);
  const weighted = !norm.flat().every(isConstant);
  // H is divided out only if it has no parameters.
  const leftFactor = weighted ? identity(family.r) : solve(constantsOf(norm), identity(family.r));
  return {
    parameters: chosen.map((_, k) => parameterName(k)),
    norm,
    minus: multiplyForms(leftFactor, minus),
    plus: multiplyForms(leftFactor, plus),
    weighted,
    corner,
    ...(slope && { slope }),
    range: chosen.length === 1 ? parameterRange(family, norm, corner, chosen[0]) : undefined,
  };
}
