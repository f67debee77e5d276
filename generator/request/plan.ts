// A request for a pair D₋, D₊ after it has been checked, with exact numbers and with its defaults filled in.
// The derivation of every kind starts from it. kinds/first/ makes it from the options of options.ts.

import type { Rational } from "../exact/rational.js";
import type { GridPoints } from "../operator/grid.js";
import type { NormKind } from "../operator/pair.js";
import type { Sloped } from "../operator/slope.js";
import { isCentral, orderOf, reach, type Stencil } from "../operator/stencil.js";
import type { Resolution } from "./resolution.js";

/** Which of the errors in a band of wavelengths a search lowers: their geometric mean, or the largest. */
export type BandAim = "mean" | "worst";

export interface Plan extends Sloped {
  /** The interior stencil of D₋, divided by its slope. The searches close this one, and measure it times the slope. */
  readonly stencil: Stencil;
  /** The fewest boundary rows that the stencil, the grid and the request allow. */
  readonly s: number;
  /** The number of boundary rows. "min" asks for the fewest possible, and "default" for the fewest that are not stiff. */
  readonly r: number | "min" | "default";
  /** The degree of the polynomials on which the boundary rows are exact. */
  readonly boundaryOrder: number;
  /** The shape of the corner of the norm H, such as "diagonal". */
  readonly normKind: NormKind;
  /** The values that the user gave to free parameters, by name. */
  readonly set: ReadonlyMap<string, Rational>;
  /** The uneven points, if they are given. */
  readonly grid?: GridPoints;
  /** Whether the search may place the first points. */
  readonly freeGrid: boolean;
  /** The points per wavelength to tune for. */
  readonly resolution?: Resolution;
  /** What the tuning for those waves lowers. By default it is the mean. */
  readonly aim?: BandAim;
  /** Whether to minimise the wave error. */
  readonly tune: boolean;
  /** A bound that the stiffness must keep. */
  readonly maxStiffness?: number;
  /** Whether the general solution is wanted too, in its free parameters. */
  readonly family: boolean;
  /** Whether `s` was raised by one row for the sake of an addition, although the pair itself does not need that row. */
  readonly spareRow?: boolean;
}

/** Whether the plan has the central stencil of order 2p and reach p, a diagonal norm, and a boundary order ≥ p. */
export const isStandardCentral = ({ stencil, normKind, boundaryOrder }: Plan): boolean =>
  isCentral(stencil) &&
  orderOf(stencil) === 2 * reach(stencil) &&
  normKind === "diagonal" &&
  boundaryOrder >= reach(stencil);
