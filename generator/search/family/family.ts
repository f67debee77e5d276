// The family of a stencil: all its closures with r rows and boundary order τ, in exact numbers. This file solves for
// it, and converts between its parameters and its members.
// A closure is a norm H and the r×r corner C of Q = H·D₋. The accuracy conditions say that D₋ and D₊ are exact on the
// monomials pₗ of degree l ≤ τ. They can be met only for an affine space of norms (norms.ts). For each such norm they
// fix C once its trailing block is chosen, which is its last m = r − τ − 1 rows and columns.

import { InputError, NoResultError, quoted } from "../../errors.js";
import { definiteness } from "../../exact/definite.js";
import { add, type Matrix, matrix, multiply, scale, subtract, type Vector } from "../../exact/matrix.js";
import { ONE, type Rational, ZERO } from "../../exact/rational.js";
import { type Pair, pairFrom } from "../../operator/pair.js";
import { isCentral } from "../../operator/stencil.js";
import { cures } from "../../request/suggestion.js";
import { type CornerSolver, cornerSolver, solveCorner } from "../corner.js";
import { type AccuracyEquations, accuracyEquations, type ClosureSetting } from "./equations.js";
import { type Entries, type Norms, normAt, solveNorms } from "./norms.js";

/**
 * Every solution of the SBP identity and the accuracy conditions. Its parameters are entries of the closure itself:
 * first the free entries of H, and then those of the trailing block of C, row by row.
 */
export interface Family extends ClosureSetting {
  readonly equations: AccuracyEquations;
  /** The norms, origin + Σ parameter·basis[k]. */
  readonly norms: Norms;
  /** Solves for C. It holds the τ + 1 monomials, and m annihilators, which are vectors orthogonal to them. */
  readonly solver: CornerSolver;
  /** Whether D₊ = D₋. The trailing block is then antisymmetric, and only its upper triangle is free. */
  readonly central: boolean;
  /** The free positions within the trailing block. */
  readonly blockEntries: Entries;
}

function freeBlockEntries(size: number, central: boolean): Entries {
  const entries: [number, number][] = [];
  for (let a = 0; a < size; a++) {
    for (let b = central ? a + 1 : 0; b < size; b++) entries.push([a, b]);
  }
  return entries;
}

/** Undefined if the linear equations have no solution. */
export function solveFamily(
  setting: ClosureSetting,
  central: boolean = isCentral(setting.stencil),
): Family | undefined {
  const equations = accuracyEquations(setting);
  const norms = solveNorms(setting, equations);
  if (!norms) return undefined;
  const solver = cornerSolver(equations.values);
  const blockEntries = freeBlockEntries(solver.annihilators.length, central);
  return { ...setting, equations, norms, solver, central, blockEntries };
}

export const parameterCount = (family: Family): number => family.norms.basis.length + family.blockEntries.length;

/** Users count the parameters from p1. */
export const parameterName = (index: number): string => `p${index + 1}`;

/**
 * The corner with this trailing block that meets the accuracy conditions, for a norm of the family. They read
 *   C·pₗ = H·pₗ′ − forward[l]   and   Cᵀ·pₗ = −H·pₗ′ − backward[l],
 * where `forward` and `backward` hold the known terms, from the stencil beyond the corner and from the boundary.
 */
export function cornerFor({ equations, solver }: Family, norm: Matrix, block: Matrix): Matrix {
  const weightedSlopes = multiply(equations.slopes, norm);
  const imagesUnderCorner = subtract(weightedSlopes, equations.forward);
  const imagesUnderTranspose = scale(add(weightedSlopes, equations.backward), ONE.neg());
  return solveCorner(solver, imagesUnderCorner, imagesUnderTranspose, block);
}

/** The trailing block of C that has these values at its free positions. */
function blockAt({ solver, blockEntries, central }: Family, values: Vector): Matrix {
  const size = solver.annihilators.length;
  const block = matrix(size, size, () => ZERO);
  for (const [k, [a, b]] of blockEntries.entries()) {
    block[a][b] = values[k];
    if (central) block[b][a] = values[k].neg();
  }
  return block;
}

/** H and C at the given parameters. */
export function cornersAt(family: Family, parameters: Vector): { norm: Matrix; corner: Matrix } {
  const normParameters = family.norms.basis.length;
  const norm = normAt(family.norms, parameters.slice(0, normParameters));
  const block = blockAt(family, parameters.slice(normParameters));
  return { norm, corner: cornerFor(family, norm, block) };
}

/** The parameters at which a closure would lie in the family. It does if `cornersAt` gives its corners back. */
export function parametersOf({ norms, blockEntries, solver, r }: Family, closure: Pair): Vector {
  const normParameters = norms.free.map((k) => {
    const [i, j] = norms.entries[k];
    return closure.norm[i][j];
  });
  // The trailing block of H·D₋ is the last rows of H times the last columns of D₋'s corner.
  const blockStart = solver.polynomials.length;
  const lastColumns = matrix(r, r - blockStart, (i, b) => closure.minus[i][blockStart + b] ?? ZERO);
  const block = multiply(closure.norm.slice(blockStart), lastColumns);
  return [...normParameters, ...blockEntries.map(([a, b]) => block[a][b])];
}

function describeParameters(names: readonly string[]): string {
  if (names.length === 0) return "no free parameter";
  if (names.length === 1) return "only p1";
  return `p1 to ${names.at(-1)}`;
}

/** The member that `--set` asks for: it has the named values, and the other parameters of `closure`. */
export function memberWithValues(family: Family, closure: Pair, values: ReadonlyMap<string, Rational>): Pair {
  const defaults = parametersOf(family, closure);
  const names = defaults.map((_, k) => parameterName(k));
  const unknown = [...values.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `set: there is no ${quoted(unknown)}; the family at r = ${family.r} has ${describeParameters(names)}`,
      cures({ set: undefined }),
    );
  }
  const parameters = names.map((name, k) => values.get(name) ?? defaults[k]);
  const { norm, corner } = cornersAt(family, parameters);
  if (definiteness(norm) !== "positive")
    throw new NoResultError(
      "set: the norm is not positive definite at these values; the family shows H",
      cures({ set: undefined }),
    );
  return pairFrom(family.stencil, norm, corner, family.grid);
}
