// An equation file as a Simulation. Its rates are compiled once, and each grid gets a Runge–Kutta stepper.

import { withDerivedPenalties } from "../../boundaries/derive.js";
import type { Constants, EquationSystem } from "../../model/equation.js";
import { factorOfSecond } from "../../model/operators.js";
import { checkStability, holdsOnEveryGrid, type Stability } from "../../stability/check.js";
import { stabilityWarnings } from "../../stability/report/warnings.js";
import type { VerifiedClosure } from "../../verify/verified.js";
import type { Monitor } from "../monitor.js";
import type { RunSettings, Simulation } from "../simulation.js";
import { watchBlowUp } from "./blow-up.js";
import { watchEnergyRate } from "./energy-watch.js";
import { meshBytes } from "./mesh.js";
import { modelOf, shapeFor } from "./model.js";
import { RungeKuttaStepper } from "./stepper.js";

/** No run is made on fewer cells along an axis. */
const FEWEST_CELLS = 2;

const pointCount = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

/** An estimate dE/dt ≤ C·E lets E grow by exp(C·T) up to the final time T. A C·T below this counts as no growth. */
const NO_GROWTH = 1e-3;

/**
 * Whether the `energy` that the file gives may grow in a stable run. It may if the estimate is about another energy, if
 * it is "blind", which means that it misses some field, or if the estimate itself allows growth.
 */
function mayGivenEnergyGrow({ energy, finding, growth = 0 }: Stability, until: number): boolean {
  return energy?.isGiven === false || finding?.kind === "blind" || growth * until > NO_GROWTH;
}

/** Derives the file's penalties and compiles it. The simulation warns when it starts a grid on which it is not stable. */
export async function equationSimulation(
  file: EquationSystem,
  closure: VerifiedClosure,
  constants: Constants,
  { until, options }: RunSettings,
  monitor: Monitor,
): Promise<Simulation<RungeKuttaStepper>> {
  const equation = withDerivedPenalties(file, closure, constants, until);
  const model = await modelOf(equation, closure, constants);
  for (const text of equation.warnings) monitor.warn({ kind: "file", text });

  // A penalty can be too weak for fine grids only, so a verdict without a proof is renewed for each finer one.
  let stability: Stability | undefined;
  const stabilityOn = (shape: readonly number[]): Stability => {
    const isSettled = stability && (holdsOnEveryGrid(stability) || stability.verdict === "grows");
    if (stability && (isSettled || pointCount(shape) <= pointCount(stability.trial.shape))) return stability;
    const told = stability ? stabilityWarnings(stability) : [];
    stability = checkStability({ equation, closure, constants, shape }, { until });
    for (const text of stabilityWarnings(stability))
      if (!told.includes(text)) monitor.warn({ kind: "energyTest", text });
    return stability;
  };

  // A periodic axis has a point for each cell, and any other has one more.
  const fewestCells = model.fewest.map((points, axis) => (equation.periodic[axis] ? points : points - 1));
  return {
    axes: equation.axes,
    fields: equation.fields,
    until,
    hasExact: equation.exact !== undefined,
    order: model.order,
    slope: closure.slope ?? factorOfSecond(equation, closure),
    fewestCells: fewestCells.map((cells) => Math.max(FEWEST_CELLS, cells)),
    needsTimeError: true,
    shows: { errorOverTime: false, errorByField: true, exactCurve: false },
    bytes: (cells) => meshBytes(shapeFor(model, cells), model.room.arrays, model.room.scratch),
    start: (cells, { muFactor = 1, timeError }) => {
      const stepper = new RungeKuttaStepper(model, cells, until, {
        mu: options.mu === undefined ? undefined : options.mu * muFactor,
        tol: options.tol ?? timeError,
        maxStep: options.maxStep,
        isForStudy: timeError !== undefined,
        mayEnergyGrow: () => mayGivenEnergyGrow(stabilityOn(shapeFor(model, cells)), until),
      });
      // This call is made for the warnings that it gives.
      stabilityOn(shapeFor(model, cells));
      return stepper;
    },
    growthChecks: (stepper, cells) => {
      const shape = shapeFor(model, cells);
      const judged = stabilityOn(shape);
      const blowUp = watchBlowUp(stepper, equation, judged.growth ?? 0);
      // Under a proof only the steps can fail, and the energy's rate does not show that.
      if (holdsOnEveryGrid(judged)) return [blowUp];
      const energyRate = watchEnergyRate(stepper, model, { equation, closure, constants, shape }, judged);
      return energyRate ? [energyRate, blowUp] : [blowUp];
    },
  };
}
