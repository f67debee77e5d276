// What a kind gives to its users: operators that become kernels and matrices, rows that give a number at each end, and
// constants. All are exact and at unit spacing. kernel/ and formats/ print them without knowing the kind.

import type { Vector } from "../exact/matrix.js";
import type { Rational } from "../exact/rational.js";
import type { Banded } from "../operator/banded.js";
import type { BilinearTerm } from "../operator/edge.js";
import type { Sloped } from "../operator/slope.js";
import type { Stencil } from "../operator/stencil.js";

/** The left side of an implicit operator, whose result v solves matrix·v = operator·u. */
export interface LeftSide {
  /** Symmetric and positive definite on every grid that it fits. Its right end mirrors its left. */
  readonly matrix: Banded;
  /** The same interior scheme in its shortest form, for a periodic line: left·v = right·u, with a symmetric left. */
  readonly periodic: { readonly left: Stencil; readonly right: Stencil };
}

/** An operator that users can have as a matrix or a kernel. */
export interface Offer {
  readonly name: string;
  /** What it computes, for a comment. */
  readonly summary: string;
  /** It is divided by the spacing to this power. */
  readonly power: number;
  readonly operator: Banded;
  /** If it has one, `operator` is only the right side of a banded system. */
  readonly leftSide?: LeftSide;
  /** For a rectangular operator, how many more rows and columns it has than the grid has nodes. */
  readonly extra?: { readonly rows: number; readonly columns: number };
  /** What a user of its matrix should know. */
  readonly warning?: string;
}

/** An operator with one row at each end and no stencil, such as the boundary derivative S. */
export interface EndOffer extends Offer {
  /** What the row at this end computes. */
  describe(end: "left" | "right"): string;
}

export const endOffer = (offer: Offer, symbol: string): EndOffer => ({
  ...offer,
  describe: (end) => `(${symbol}u) at the ${end} end: ${offer.summary}`,
});

/** An operator D(b) that is linear in a coefficient b too, gives zero on a constant u, and is alike at both ends. */
export interface BilinearOffer extends Pick<Offer, "name" | "summary" | "power"> {
  /** How many rows at each end differ from the interior's. */
  boundaryRows(): number;
  /** Row i of −H·D(b), boundary term included, as a sum of terms entry·b[by]·u[column]. */
  termsIn(i: number): BilinearTerm<Rational>[];
  /** D(1), which stands in for it as a matrix. */
  constantCase(): Offer;
}

/** All the operators of one kind: the linear ones, those that are one row at each end, and a bilinear one. */
export interface KindExports {
  readonly operators: readonly Offer[];
  readonly ends: readonly EndOffer[];
  readonly bilinear?: BilinearOffer;
}

/** A number that a generated module exports. */
export interface ExportedConstant {
  readonly name: string;
  readonly summary: string;
  readonly value: number | Rational | Vector;
}

/** A set of points other than the nodes, and the names of the functions that give them and their weights. */
export interface ExportedPoints {
  readonly grid: { readonly name: string; readonly summary: string };
  readonly norm: { readonly name: string; readonly summary: string };
  /** The first points in units of dx. Point j beyond them is at j + shift. */
  readonly points: Vector;
  readonly shift: Rational;
  /** The diagonal of its norm at one end, over dx. */
  readonly weights: Vector;
  /** How many more points it has than there are nodes. */
  readonly extra: number;
}

/** What a generated module has beside its operators, for a kind that stands alone. */
export interface ModuleOutline extends Sloped {
  readonly summary: string;
  /** The first nodes, if they are uneven. */
  readonly grid?: Vector;
  /** The first weights of the norm on the nodes. */
  readonly nodeWeights: Vector;
  readonly otherPoints: readonly ExportedPoints[];
  /** The constants that count points, which the module lists first. */
  readonly sizes: readonly ExportedConstant[];
  /** The kind's other constants. */
  readonly constants: readonly ExportedConstant[];
  /** The optional kernels, such as "periodic", that the kind does not have. */
  readonly lacks: readonly string[];
}
