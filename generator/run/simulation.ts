// What the runner needs of a file. A problem file (implicit/) and an equation file (explicit/) each become a
// Simulation, which starts a Stepper on any grid. The studies and the checks know only these two interfaces.

import type { Fields } from "../../templates/kernel/fused.js";
import type { SolverOptions } from "../../templates/solver/solver.js";
import type { Rational } from "../exact/rational.js";
import type { SolutionGrid } from "./solution.js";
import type { RunWarning } from "./warnings.js";

/** The number of cells along each axis. */
export type Cells = readonly number[];

/** What the user has chosen for every run of a file. */
export interface RunSettings {
  /** The final time. */
  readonly until: number;
  readonly options: Omit<SolverOptions, "cells">;
}

/** What a study asks of the steps of one run. */
export interface StepRequest {
  /** Multiplies the ratio Δt/Δx, if the user has fixed it. */
  readonly muFactor?: number;
  /** The error that all steps together may add, as a fraction of the amplitude, if the user has set no tolerance. */
  readonly timeError?: number;
}

/** A solution on one grid, which starts at t = 0. */
export interface Stepper {
  readonly grid: SolutionGrid;
  readonly t: number;
  readonly steps: number;
  /** Whether the energy of a stable run cannot rise above its first value. */
  readonly hasEnergyBound: boolean;
  /** Steps up to the time `to`. Throws an InputError or a NoResultError if it cannot. */
  advance(to: number, afterStep: () => void): void;
  /** A copy of the solution. */
  fields(): Fields;
  /** The known solution at time t, if the file has one. */
  exact(): Fields | undefined;
  /** The energy of the solution at time t. */
  energy(): number;
  /** How much each field has varied so far. A field that may hold nothing but errors takes its span from the others. */
  spans(): number[];
  /** The size of the solution's change since t = 0, as a root mean square, if the steps judge their errors by that. */
  amplitude?(): number;
  /** Examines the file's data on this grid, before the first step. */
  checkData(): RunWarning[];
  /** All that the steps themselves have noticed so far. */
  warnings(): readonly RunWarning[];
}

/** Looks at a run every few steps, and gives a warning if it shows an instability. */
export type GrowthCheck = () => RunWarning | undefined;

/** A file that is ready to run on any grid. */
export interface Simulation<S extends Stepper = Stepper> {
  readonly axes: readonly string[];
  readonly fields: readonly string[];
  readonly until: number;
  readonly hasExact: boolean;
  /** The order at which the error in space is expected to fall. */
  readonly order: number;
  /** The slope of the first derivative, if it is not 1. The runs then converge to the solution of another equation. */
  readonly slope?: Rational;
  readonly fewestCells: Cells;
  /** Whether the steps need a `timeError`. Steps that are tied to Δx get more accurate with the grid by themselves. */
  readonly needsTimeError: boolean;
  /** The parts of the output that only one kind of file has. */
  readonly shows: {
    /** Whether `converge` shows the largest error after any step. */
    readonly errorOverTime: boolean;
    /** Whether `converge` shows the order of each field. */
    readonly errorByField: boolean;
    /** Whether the plot of `solve` shows the known solution. */
    readonly exactCurve: boolean;
  };
  /** About how much memory a run takes. */
  bytes(cells: Cells): number;
  /** Makes a stepper at t = 0 on this grid. */
  start(cells: Cells, request: StepRequest): S;
  /** The checks of its own that this kind of file has for a stepper at t = 0. */
  growthChecks?(stepper: S, cells: Cells): GrowthCheck[];
}
