// One pass of the search for a band, which is a range of wavelengths: some Levenberg–Marquardt steps from one design to
// a better one. This file turns the goal of the search into a problem for objective.ts, by choosing the waves that
// sample the band and the constraints that apply. It also lists the passes, which search.ts puts in order.
// A pass lowers a residual: the error of the computed wave (`solutionResidual`), or what the exact wave leaves over in
// the discrete equation (`truncationResidual`). A constraint is a matrix that must be positive definite, and is
// penalised once an eigenvalue falls below the pass's `margin`.

import type { Progress } from "../../../errors.js";
import { toDouble } from "../../../exact/double.js";
import { tabulate } from "../../../exact/matrix.js";
import { type DescentProblem, descend, type LocalModel, type StoppingRule } from "../../../float/marquardt.js";
import { geometricSteps, PORTABLE } from "../../../float/portable.js";
import { atSlope, type Design } from "../../../operator/measure/design.js";
import type { Wave } from "../../../operator/measure/waves.js";
import type { Sloped } from "../../../operator/slope.js";
import { isCentral, type Stencil } from "../../../operator/stencil.js";
import type { BandAim } from "../../../request/plan.js";
import type { Resolution } from "../../../request/resolution.js";
import { leastWeight } from "../../../search/family/weights.js";
import {
  cellConstraint,
  dissipationConstraint,
  type MatrixConstraint,
  stiffnessConstraint,
  weightConstraint,
} from "./constraints.js";
import type { Manifold } from "./manifold.js";
import { type BandProblem, bandObjective, scoreOf } from "./objective.js";
import { solutionResidual, truncationResidual } from "./residuals.js";
import { MEAN_SCORE, type Score, worstScore } from "./score.js";

/** What a search over a band is for. */
export interface BandGoal extends Sloped {
  readonly stencil: Stencil;
  readonly boundaryOrder: number;
  /** The band: the points per wavelength of its shortest and its longest wave. */
  readonly resolution: Resolution;
  readonly aim: BandAim;
  /** The share of its steps that a pass may take. By default it takes all. */
  readonly shareOfSteps?: number;
  /** The bound on the stiffness. */
  readonly cap: number;
  readonly progress: Progress;
}

interface Pass extends StoppingRule, Pick<BandProblem, "residualOf" | "margin"> {
  /** What the user is told while it runs. */
  readonly name: string;
  /** If the aim is the worst error, the power of the mean that stands for it. */
  readonly power: number;
}

/**
 * A pass takes at most `steps` steps, and stops once five of them together lower the logarithm of the error by less
 * than `gain`. Later passes have smaller margins, and so come nearer to the constraints. The numbers are empirical.
 */
export const BAND_PASSES = {
  truncation: {
    name: "fitting the rows",
    residualOf: truncationResidual,
    margin: 0.05,
    steps: 20,
    gain: 0.02,
    power: 2,
  },
  rough: { name: "a rough fit", residualOf: solutionResidual, margin: 0.05, steps: 15, gain: 0.02, power: 2 },
  trial: { name: "trying a start", residualOf: solutionResidual, margin: 0.02, steps: 25, gain: 0.01, power: 4 },
  main: {
    name: "following the best start",
    residualOf: solutionResidual,
    margin: 0.01,
    steps: 70,
    gain: 0.01,
    power: 8,
  },
  fine: { name: "refining", residualOf: solutionResidual, margin: 0.002, steps: 30, gain: 0.003, power: 16 },
  adjustment: {
    name: "making up for a change",
    residualOf: solutionResidual,
    margin: 0.002,
    steps: 8,
    gain: 0.01,
    power: 16,
  },
} as const satisfies Record<string, Pass>;

/**
 * The waves are solved on grids of these sizes in turn. Several sizes, odd and even, keep the boundary from merely
 * cancelling the phase error of one. None is a size on which errors are reported to the user.
 */
const GRID_POINTS = [64, 105, 73, 92];

/** The band is halved so many times on a logarithmic scale, which gives 17 wavelengths. */
const BAND_HALVINGS = 4;

/** For the worst error, the band is cut into so many parts. */
const WORST_ERROR_INTERVALS = 20;

/**
 * In units of the interior spacing: the narrowest cell, and the range of the bound on the widest. They are empirical.
 */
const CELL_WIDTH = { narrowest: 0.1, widestAtLeast: 1.1, widestAtMost: 2 };

/** Wide cells leave more points for the interior, but the shortest wave needs so many of them. */
const CELLS_PER_SHORTEST_WAVE = 3;

/** The bound on a cell's width: a third of the shortest wave, brought into the range above. */
export function widestCell([shortest]: Resolution): number {
  return Math.max(CELL_WIDTH.widestAtLeast, Math.min(CELL_WIDTH.widestAtMost, shortest / CELLS_PER_SHORTEST_WAVE));
}

/**
 * The wavelengths on which the error is sampled. The worst error tends to lie at the short end of the band, and it
 * swings with the wavenumber. So for that aim the wavenumbers are those of a quarter of a cosine, which crowd there.
 */
function sampledWavelengths({ resolution: [shortest, longest], aim }: BandGoal): number[] {
  // One wave twice as long keeps the error falling beyond the band, which is where a user who refines the grid ends up.
  // It would take over the worst error of a narrow band, so only the mean has it.
  if (aim === "mean") return [...geometricSteps(shortest, longest, BAND_HALVINGS), 2 * longest];
  return tabulate(WORST_ERROR_INTERVALS + 1, (k) => {
    const share = PORTABLE.cos((Math.PI * k) / (2 * WORST_ERROR_INTERVALS));
    return 1 / (share / shortest + (1 - share) / longest);
  });
}

function bandWaves(goal: BandGoal, r: number): Wave[] {
  // Every grid must hold both closures and a point between them.
  const extraPoints = Math.max(0, 2 * r + 1 - Math.min(...GRID_POINTS));
  return sampledWavelengths(goal).map((wavelength, k) => ({
    wavelength,
    points: GRID_POINTS[k % GRID_POINTS.length] + extraPoints,
  }));
}

const scoreOfPass = ({ aim }: BandGoal, pass: Pass): Score => (aim === "mean" ? MEAN_SCORE : worstScore(pass.power));

/** The logarithm of the error on the band, as the last pass of the search counts it but without penalties. */
export function bandLogError(goal: BandGoal, design: Design): number {
  const residuals = bandWaves(goal, design.norm.length).map((wave) =>
    solutionResidual(atSlope(design, goal.slope), wave),
  );
  return scoreOf(scoreOfPass(goal, BAND_PASSES.fine), residuals);
}

/** What defines the set of designs on which the search moves: their boundary order, and whether D₊ = D₋. */
export const manifoldOf = ({ stencil, boundaryOrder }: BandGoal): Manifold => ({
  boundaryOrder,
  central: isCentral(stencil),
});

/**
 * Whether the search can change H·(D₋ − D₊). For a central stencil that is zero. Otherwise exactness on τ + 1
 * polynomials fixes all of the corner but a block of size r − τ − 1, which must not be empty.
 */
export const hasFreeDissipation = ({ stencil, boundaryOrder }: BandGoal, r: number): boolean =>
  !isCentral(stencil) && r > boundaryOrder + 1;

function constraintsFor(goal: BandGoal, r: number, movingCells: number): MatrixConstraint[] {
  const constraints = [stiffnessConstraint(goal.cap)];
  if (movingCells > 0) constraints.push(cellConstraint(CELL_WIDTH.narrowest, widestCell(goal.resolution)));
  constraints.push(weightConstraint(toDouble(leastWeight())));
  if (hasFreeDissipation(goal, r)) constraints.push(dissipationConstraint(manifoldOf(goal), goal.stencil, r));
  return constraints;
}

/** What a pass minimises over the closures of r rows. */
export function objectiveOfPass(goal: BandGoal, r: number, pass: Pass, movingCells: number): DescentProblem<Design> {
  return bandObjective({
    manifold: manifoldOf(goal),
    waves: bandWaves(goal, r),
    score: scoreOfPass(goal, pass),
    residualOf: (design, wave) => pass.residualOf(atSlope(design, goal.slope), wave),
    constraints: constraintsFor(goal, r, movingCells),
    margin: pass.margin,
    movingCells,
  });
}

/** The design that a pass reaches from `start`. The last `movingCells` of the uneven cells may change their width. */
export function afterPass(goal: BandGoal, start: Design, pass: Pass, movingCells = 0): Design {
  const r = start.norm.length;
  const objective = objectiveOfPass(goal, r, pass, movingCells);
  const activity = movingCells > 0 ? "placing the points" : "tuning";
  let step = 0;
  const aroundWithProgress = (design: Design): LocalModel<Design> => {
    step += 1;
    goal.progress(`${activity} at r = ${r}: ${pass.name}, step ${step}`);
    return objective.around(design);
  };
  const steps = Math.ceil((goal.shareOfSteps ?? 1) * pass.steps);
  return descend({ value: objective.value, around: aroundWithProgress }, start, { steps, gain: pass.gain });
}
