// The study behind `converge`: runs a simulation to its final time on finer and finer grids, and gives the L² error
// on each with the order at which it falls. The error is measured against the known solution, or else against the
// solution on the next grid.

import type { Fields } from "../../templates/kernel/fused.js";
import { InputError, NoResultError } from "../errors.js";
import { slopeInDigits } from "../operator/slope.js";
import { troubleWithOrders } from "./checks/order.js";
import { resampleField } from "./interpolate.js";
import type { Monitor } from "./monitor.js";
import { type Convergence, type ConvergenceRow, ordersOfErrors, ordersOfGaps } from "./orders.js";
import { admittedCells, startRun } from "./runner.js";
import type { Cells, Simulation, Stepper } from "./simulation.js";
import { l2Distance, l2Norm } from "./solution.js";

/** The time steps may add this fraction of the error in space that is expected on a grid. */
const TIME_SHARE = 0.02;
/** The error of the time steps may never exceed this fraction of the solution's motion (see `Norms`). */
const LARGEST_TIME_ERROR = 1e-3;
/** Without a known solution the error in space cannot be foreseen, so the time steps get this tight tolerance. */
const BLIND_TIME_ERROR = 1e-8;
/** The ratio of two axes' cells may differ by this fraction from one grid to another, so that they can be rounded. */
const ASPECT_TOLERANCE = 0.1;

/** A prediction of the computed solution at the final time, on any grid. */
export type PilotFunction = (cells: Cells) => Fields;

/** Two norms of a solution. */
interface Norms {
  /** The larger of ‖u‖ at t = 0 and at the final time. An error far below it may be mere rounding. */
  readonly size: number;
  /** The norm of the part of u that changes, without a constant background. The time steps judge their errors by it. */
  readonly motion: number;
}

interface Study {
  readonly convergence: Convergence;
  readonly norms: Norms;
}

/** Refuses grids from which no order follows. Each has one number for all axes, or one for each. */
export function checkRefinement(grids: readonly Cells[], hasExact: boolean): void {
  if (grids.some((grid, k) => k > 0 && grid[0] <= grids[k - 1][0]))
    throw new InputError("cells: must increase, like 20,40,80");
  if (!hasExact && grids.length < 2)
    throw new InputError("cells: without a known solution, give at least two grids to compare");
  const aspect = (grid: Cells, axis: number): number => (grid[axis] ?? grid[0]) / grid[0];
  const axes = Math.max(...grids.map((grid) => grid.length));
  for (let axis = 1; axis < axes; axis++) {
    if (grids.some((grid) => Math.abs(aspect(grid, axis) / aspect(grids[0], axis) - 1) > ASPECT_TOLERANCE))
      throw new InputError("--cells: an order needs every axis refined alike, as in 20x40,40x80");
  }
}

/** Runs one grid to the final time. `timeError` is the relative error that all the time steps together may add. */
function runToEnd(
  simulation: Simulation,
  cells: Cells,
  monitor: Monitor,
  timeError: number | undefined,
  afterStep?: (stepper: Stepper) => void,
): { stepper: Stepper; norms: Norms } {
  const { stepper, advance } = startRun(simulation, cells, monitor, { timeError });
  const firstNorm = l2Norm(stepper.grid, stepper.fields());
  advance(simulation.until, () => afterStep?.(stepper));
  const size = Math.max(firstNorm, l2Norm(stepper.grid, stepper.fields()));
  const motion = stepper.amplitude ? stepper.amplitude() * Math.sqrt(stepper.grid.integrate(() => 1)) : size;
  return { stepper, norms: { size, motion } };
}

/** The study without a known solution. Each solution is compared with the next finer one, interpolated to its grid. */
function againstNextGrid(simulation: Simulation, grids: readonly Cells[], monitor: Monitor): Study {
  const coarsest = runToEnd(simulation, grids[0], monitor, BLIND_TIME_ERROR);
  const gaps: number[] = [];
  let coarse = coarsest.stepper;
  for (const cells of grids.slice(1)) {
    const fine = runToEnd(simulation, cells, monitor, BLIND_TIME_ERROR).stepper;
    const { grid } = coarse;
    const restricted = fine.fields().map((values) => resampleField(values, fine.grid.x, grid.x));
    gaps.push(l2Distance(grid, coarse.fields(), restricted));
    coarse = fine;
  }
  const counts = grids.map(([first]) => first);
  return { convergence: { against: "next", rows: ordersOfGaps(counts, gaps) }, norms: coarsest.norms };
}

/** The errors of one run against the known solution. */
interface GridErrors {
  /** The L² error at the final time. */
  readonly final: number;
  /** The final error divided by the solution's motion, or 0 if both are zero. */
  readonly relative: number;
  readonly byField: readonly number[];
  /** The largest after any step, if the simulation shows it. */
  readonly largest: number;
  /** The L² distance from the pilot function at the final time. */
  readonly againstPilot?: number;
  readonly norms: Norms;
}

function errorsOnGrid(
  simulation: Simulation,
  cells: Cells,
  monitor: Monitor,
  timeError?: number,
  pilot?: PilotFunction,
): GridErrors {
  let largest = 0;
  const trackLargest = (stepper: Stepper): void => {
    largest = Math.max(largest, l2Distance(stepper.grid, stepper.fields(), stepper.exact() as Fields));
  };
  const afterStep = simulation.shows.errorOverTime ? trackLargest : undefined;
  const { stepper, norms } = runToEnd(simulation, cells, monitor, timeError, afterStep);
  const { grid } = stepper;
  const fields = stepper.fields();
  const exact = stepper.exact() as Fields;
  const final = l2Distance(grid, fields, exact);
  if (!Number.isFinite(final)) throw new NoResultError("the known solution is not finite at the final time");
  const againstPilot = pilot && l2Distance(grid, fields, pilot(cells));
  if (pilot && !Number.isFinite(againstPilot))
    throw new NoResultError("the pilot function is not finite; it needs a smooth solution");
  return {
    final,
    relative: final / norms.motion || 0,
    byField: fields.map((values, k) => l2Distance(grid, [values], [exact[k]])),
    largest: Math.max(largest, final),
    againstPilot,
    norms,
  };
}

/** The table of these errors, with the further columns that the simulation shows. */
function tableOfErrors(simulation: Simulation, grids: readonly Cells[], errors: readonly GridErrors[]): Convergence {
  const { fields, shows } = simulation;
  const counts = grids.map(([first]) => first);
  const column = (errorOf: (ofGrid: GridErrors) => number): ConvergenceRow[] =>
    ordersOfErrors(counts, errors.map(errorOf));

  let rows = column(({ final }) => final);
  if (errors[0].againstPilot !== undefined) {
    const pilot = column(({ againstPilot = 0 }) => againstPilot);
    rows = rows.map((row, k) => ({ ...row, pilotError: pilot[k].error, pilotOrder: pilot[k].order }));
  }
  if (shows.errorByField && fields.length > 1) {
    const columns = fields.map((_, field) => column(({ byField }) => byField[field]));
    rows = rows.map((row, k) => {
      const entries = columns.map((own, field) => [fields[field], { error: own[k].error, order: own[k].order }]);
      return { ...row, fields: Object.fromEntries(entries) };
    });
  }
  if (!shows.errorOverTime) return { against: "exact", rows };
  return { against: "exact", rows, overTime: column(({ largest }) => largest) };
}

/** The study with a known solution. The time steps on each grid may add only a small share of the expected error. */
function againstExact(simulation: Simulation, grids: readonly Cells[], monitor: Monitor, pilot?: PilotFunction): Study {
  // The relative error that is expected on the next grid. A first run with the usual steps gives it for the coarsest.
  let expected = simulation.needsTimeError ? errorsOnGrid(simulation, grids[0], monitor).relative : 0;
  const errors: GridErrors[] = [];
  for (const [k, cells] of grids.entries()) {
    if (k > 0) expected = errors[k - 1].relative * (grids[k - 1][0] / cells[0]) ** simulation.order;
    const timeError = Math.min(LARGEST_TIME_ERROR, TIME_SHARE * expected);
    errors.push(errorsOnGrid(simulation, cells, monitor, timeError, pilot));
  }
  return { convergence: tableOfErrors(simulation, grids, errors), norms: errors[0].norms };
}

/** Runs the study, and warns if the errors do not fall. The caller must have passed the grids to `checkRefinement`. */
export function convergeOnGrids(
  simulation: Simulation,
  givenGrids: readonly Cells[],
  monitor: Monitor,
  pilot?: PilotFunction,
): Convergence {
  const grids = givenGrids.map((cells) => admittedCells(simulation, cells, monitor));
  const { convergence, norms } = simulation.hasExact
    ? againstExact(simulation, grids, monitor, pilot)
    : againstNextGrid(simulation, grids, monitor);
  const trouble = troubleWithOrders(convergence.rows, norms.size, norms.motion);
  // A slope keeps the runs from the known solution, but not from each other.
  const slope = simulation.hasExact ? simulation.slope : undefined;
  monitor.warn(trouble && slope ? { kind: "slopeLimits", slope: slopeInDigits(slope) } : trouble);
  return convergence;
}
