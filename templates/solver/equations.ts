// What a generated solver tells the run time about its problem. Unknown c of point j is at u[j·n + c].
import type { Characteristics } from "./characteristics.js";

/** A difference operator at unit spacing. right[i][j] stands i rows and j columns from the last. */
export interface Difference {
  readonly left: readonly (readonly number[])[];
  readonly offset: number;
  readonly interior: readonly number[];
  readonly right: readonly (readonly number[])[];
}

/** A derivative that the equations read: a product of differences, of one unknown. */
export interface Slope {
  readonly factors: readonly Difference[];
  readonly order: number;
  readonly unknown: number;
  /** The equations that depend on it. */
  readonly equations: readonly number[];
}

/** The weights that give a slope at one point, from the point `first` on. */
export interface SlopeRow {
  readonly first: number;
  readonly weights: Float64Array;
}

export interface Grid {
  readonly x: Float64Array;
  readonly dx: number;
  readonly parameters: Float64Array;
  /** The row of each slope, at each point whose rows are not the stencils. */
  readonly edges: readonly (readonly SlopeRow[])[];
  /**
   * The upwind sides that the coupling terms first met in this step, or NaN. They keep them to its end, since a jump
   * in the equations can leave a step without a solution.
   */
  readonly held: Float64Array;
  /** Room to work in. */
  readonly characteristics: Characteristics;
}

/** Writes to `out` what depends on the state at one point, which starts at u[k]. */
export type Pointwise = (p: Float64Array, t: number, x: number, u: Float64Array, k: number, out: Float64Array) => void;
/** Writes one value for each unknown, from out[k] on. */
export type Given = (p: Float64Array, t: number, x: number, out: Float64Array, k: number) => void;

export interface BoundaryData {
  /** The hyperbolic unknowns that the problem names at this end, counted among those. */
  readonly named: readonly number[];
  /** Whether there are values for all of them. */
  readonly complete: boolean;
  readonly values: Given;
  readonly rates: Given;
}

export interface Equations {
  /** The parabolic ones come first. */
  readonly unknowns: readonly string[];
  readonly parabolic: number;
  readonly parameters: readonly string[];
  readonly minCells: number;
  readonly time: "euler" | "radau";
  /** The number of points at each end whose rows are not the stencils. */
  readonly edge: number;
  /** The number of values that a point has in `Grid.held`. */
  readonly held: number;
  readonly slopes: readonly Slope[];
  /** The first points in units of the interior spacing, if they are uneven. */
  readonly grid?: readonly number[];
  /** The first weights of the energy norm, for parabolic and for hyperbolic unknowns. */
  readonly weights: readonly [readonly number[], readonly number[]];
  /** Gives their defaults to the parameters that are NaN, and returns the domain. */
  settle(p: Float64Array): [number, number];
  /** u_t by the interior equations, at every point. */
  rate(grid: Grid, t: number, u: Float64Array, out: Float64Array): void;
  /** Its Jacobian, into entries that are zero. Row i starts at start[i]. */
  jacobian(grid: Grid, t: number, u: Float64Array, entries: Float64Array, start: Int32Array): void;
  /** A₂₂ by rows, its derivatives by each unknown in turn, and B₁₁. */
  readonly speeds: Pointwise;
  readonly speedSlopes: Pointwise;
  readonly viscosity: Pointwise;
  /** The cells per unit length below which the viscosity may not hold the terms that couple the two parts. */
  readonly resolution: Pointwise;
  readonly initial: Given;
  readonly exact?: Given;
  readonly left: BoundaryData;
  readonly right: BoundaryData;
}

/** A hypothesis of the method is breached, or a step cannot be taken. */
export class SolverError extends Error {
  override readonly name: string = "SolverError";
  /** Whether the problem is wrongly posed from the start. */
  readonly illPosed: boolean;

  constructor(t: number, x: number, cause: string, illPosed = false) {
    super(`at t = ${brief(t)}, x = ${brief(x)}: ${cause}`);
    this.illPosed = illPosed;
  }
}

export const brief = (value: number): number => Number(value.toPrecision(6));
