// The numbers of a closed compact (Padé) scheme. Inside, the derivative v of u solves P·v = q·u, for a symmetric stencil
// P, the left side, and an antisymmetric stencil q, the right side. With its boundary rows it solves H·v = Q·u, where
// the norm H and Q = H·D are both banded. Their stencils are P and q times one further stencil, which cancels.

import { scale } from "../../exact/matrix.js";
import { ONE, type Rational } from "../../exact/rational.js";
import { type Banded, smallestGrid } from "../../operator/banded.js";
import type { Stencil } from "../../operator/stencil.js";

/** The interior scheme. Both sides may have been multiplied by any positive number. */
export interface CompactStencils<C = Rational> {
  /** P, the left side. */
  readonly implicit: Stencil<C>;
  /** q, the right side. */
  readonly interior: Stencil<C>;
  /** What the scheme gives for u = x, if that is not 1. */
  readonly slope?: Rational;
}

/** A banded matrix at the left end of the grid: its first rows, each from column 0, and then its stencil. */
export interface CompactMatrix<C = Rational> {
  readonly interior: Stencil<C>;
  readonly rows: readonly (readonly C[])[];
}

/** The scheme with its closure, at unit spacing. At the right end H is mirrored, and Q is mirrored and negated. */
export interface Compact<C = Rational> extends CompactStencils<C> {
  /** H. */
  readonly norm: CompactMatrix<C>;
  /** Q = H·D. */
  readonly weighted: CompactMatrix<C>;
}

export interface CompactMeasures {
  readonly stiffness: number;
  readonly waveError: number;
  /** The largest eigenvalue of H over its least, which bounds the round-off of a solve. */
  readonly condition: number;
}

export const compactNorm = ({ norm }: Compact): Banded => ({
  left: norm.rows,
  interior: norm.interior,
  right: norm.rows,
});

export const compactWeighted = ({ weighted }: Compact): Banded => ({
  left: weighted.rows,
  interior: weighted.interior,
  right: scale(weighted.rows, ONE.neg()),
});

export const compactMinPoints = (scheme: Compact): number =>
  smallestGrid([compactNorm(scheme), compactWeighted(scheme)]);

/** A copy with `change` applied to each stencil and each row. */
export function mapCompact<C, D>(data: object, change: (row: readonly C[]) => readonly D[]): Compact<D> {
  const { implicit, interior, slope, norm, weighted } = data as Compact<C>;
  const stencil = ({ offset, coefficients }: Stencil<C>): Stencil<D> => ({
    offset,
    coefficients: change(coefficients),
  });
  const banded = (given: CompactMatrix<C>): CompactMatrix<D> => ({
    interior: stencil(given.interior),
    rows: given.rows.map((row) => change(row)),
  });
  return {
    implicit: stencil(implicit),
    interior: stencil(interior),
    ...(slope && { slope }),
    norm: banded(norm),
    weighted: banded(weighted),
  };
}
