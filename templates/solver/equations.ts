// What a generated solver tells the run time about its problem. Unknown c of point j is at u[j·n + c].
import type { Lookup } from "../numerics/special.js";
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
  readonly penalties?: Conditions;
}

/** The conditions r(u, u_x) = 0 of one end that are imposed weakly. */
export interface Conditions {
  /** The parabolic unknowns that have no value of their own here. */
  readonly free: readonly number[];
  /** For each condition on those, whether it has a derivative. There are fewer where the diffusion vanishes. */
  readonly sloped: readonly boolean[];
  /** The number of conditions on the waves, which follow; undefined if the waves' data are imposed strongly. */
  readonly waves?: number;
  /** From u and then u_x, it gives for each condition r and its derivatives by both. */
  readonly evaluate: Pointwise;
}

/** The terms in conservation form, −F_x + (G·u_x)_x, and the differences that the penalties go with. */
export interface WeakForm {
  /** D₋ and D₊ for F, and the same for G. */
  readonly transporting: readonly [Difference, Difference];
  readonly diffusing: readonly [Difference, Difference];
  /** A + ∂F/∂u. */
  readonly transport: Pointwise;
  /** The values, and then their derivatives by each unknown in turn. */
  readonly flux?: readonly [Pointwise, Pointwise];
  readonly diffusion?: readonly [Pointwise, Pointwise];
  /** Whether G depends on x and also on t or an unknown, so that a jump in it can change. */
  readonly drifts?: boolean;
}

/** Some parts of the coefficients and the data that depend on t and x alone. */
export interface Features {
  readonly count: number;
  readonly values: Given;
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
  /** A₂₂ by rows, its derivatives by each unknown in turn, and B₁₁. They include ∂F/∂u and G. */
  readonly speeds: Pointwise;
  readonly speedSlopes: Pointwise;
  readonly viscosity: Pointwise;
  /** The cells per unit length below which the viscosity may not hold the terms that couple the two parts. */
  readonly resolution: Pointwise;
  readonly initial: Given;
  readonly exact?: Given;
  readonly left: BoundaryData;
  readonly right: BoundaryData;
  readonly periodic?: boolean;
  readonly weak?: WeakForm;
  /** Whether a speed that depends on the unknowns stands outside conservation form. */
  readonly steepens: boolean;
  /** What could have a pulse in time or in space, and what changes its sign where one is. */
  readonly inTime: Features;
  readonly inSpace: Features;
  readonly switches: Features;
  readonly tables?: readonly Lookup[];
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
