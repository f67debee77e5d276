import { InputError } from "../../errors.js";
import { matrix } from "../../exact/matrix.js";
import { isZero, ONE, ZERO } from "../../exact/rational.js";
import { type Entry, entriesOf, unknownEntry } from "../entry.js";
import { type Equation, holds } from "../equations.js";
import { type Fit, fit, fitUnlessContradictory, withFitted } from "../fit.js";
import { mayHoldNoise, NOISY_PLACE, withWiderSlack } from "../noise.js";
import { reachOf, type Table } from "../table.js";
import { interiorOrderOf, pairEquations } from "./equations.js";

// Finds the norm H of a table that comes without one. Given the rows of D₋ and D₊, the SBP identity
// H·D₊ + (H·D₋)ᵀ = diag(−1, 0, …, 0, 1) and the order conditions are linear in the r×r corner of H, so it follows by
// least squares. A diagonal corner is tried first, and then a full symmetric block.

/** A block norm has too many unknowns to solve for beyond this r. */
export const WIDEST_BLOCK = 12;
/** At most this many equations are left out of the fit, on the assumption that wrong entries have spoilt them. */
const MOST_OUTLIERS = 2;

export type NormShape = "diagonal" | "block";

/** A table whose norm is a first guess, the entries of that norm, and the boundary order that the rows must have. */
interface NormProblem {
  readonly guess: Table;
  readonly unknowns: readonly Entry[];
  readonly order: number;
}

interface SolvedNorm {
  readonly table: Table;
  /** Whether it meets the equations of the norm, apart from the outliers. */
  readonly fits: boolean;
}

/** A norm of unknowns, with the first guess H = I, from which a fit takes its tolerances. (i, j) and (j, i) are one. */
export function unknownNorm(r: number, shape: NormShape): Table["norm"] {
  const upper = matrix(r, r, (i, j): Entry | undefined => {
    const isUnknown = shape === "block" ? i <= j : i === j;
    return isUnknown ? unknownEntry("norm", i, j, i === j ? ONE : ZERO) : undefined;
  });
  return upper.map((row, i) => row.map((entry, j) => entry ?? upper[j][i]));
}

function normProblem(table: Table, shape: NormShape, order: number): NormProblem {
  const norm = unknownNorm(table.r, shape);
  return { guess: { ...table, norm }, unknowns: entriesOf(norm), order };
}

/** The equations in which the norm takes part. It is the first factor of their terms. */
const normEquations = (table: Table, order: number): Equation[] =>
  pairEquations(table, order).filter(({ terms }) => terms.some(({ entries }) => entries[0]?.table === "norm"));

/** The table with the fitted norm; undefined if the fit leaves any of it open. */
const withFittedNorm = ({ guess, unknowns }: NormProblem, fitted: Fit): Table | undefined =>
  withFitted(guess, unknowns, fitted);

/**
 * Fits the norm, leaving out the worst equation again and again until the others hold. If they still fail after
 * `mostOutliers` are left out, it returns the fit to all equations, with `fits` false.
 */
function fitWithoutOutliers(problem: NormProblem, mostOutliers: number): SolvedNorm | undefined {
  const equations = normEquations(problem.guess, problem.order);
  let kept = [...equations.keys()];
  let fitToAll: Table | undefined;
  for (let outliers = 0; outliers <= mostOutliers; outliers++) {
    const keptEquations = kept.map((e) => equations[e]);
    const fitted = (mostOutliers > 0 ? fit : fitUnlessContradictory)(keptEquations, problem.unknowns);
    const table = fitted && withFittedNorm(problem, fitted);
    if (!fitted || !table) break;
    const solvedEquations = normEquations(table, problem.order);
    if (kept.every((e) => holds(solvedEquations[e]))) return { table, fits: true };
    fitToAll ??= table;
    if (outliers === mostOutliers) break;
    const gains = fitted.strain();
    kept = kept.toSpliced(gains.indexOf(Math.max(...gains)), 1);
  }
  return fitToAll && { table: fitToAll, fits: false };
}

/** Whether it is an entry of the SBP identity inside the r×r corner, where every term has a weight or is constant. */
const isInCorner = ({ law, terms }: Equation): boolean =>
  law === "identity" && terms.every(({ entries }) => entries.length === 0 || entries[0].table === "norm");

/** The table with the norm that meets the equations inside the corner, if there is just one. */
function fitToCorner(problem: NormProblem): Table | undefined {
  const cornerEquations = (table: Table): Equation[] => normEquations(table, problem.order).filter(isInCorner);
  const table = withFittedNorm(problem, fit(cornerEquations(problem.guess), problem.unknowns));
  return table && cornerEquations(table).every(holds) ? table : undefined;
}

/** The best diagonal norm, or undefined if the equations do not determine one. */
function diagonalNorm(table: Table, order: number): SolvedNorm | undefined {
  const problem = normProblem(table, "diagonal", order);
  const solved = fitWithoutOutliers(problem, MOST_OUTLIERS);
  if (!solved || solved.fits) return solved;
  // A wrong stencil spoils many equations, but none of those inside the corner.
  return { table: fitToCorner(problem) ?? solved.table, fits: false };
}

/** The table with a block norm that meets all its equations, if there is one. */
function blockNorm(table: Table, order: number): Table | undefined {
  if (table.r > WIDEST_BLOCK) return undefined;
  // Rows of Q = H·D say something about H only through their order conditions. So these are taken up to the order that
  // a block norm allows, which is one below the stencil's.
  const blockOrder = table.weighted ? Math.max(order, interiorOrderOf(table) - 1) : order;
  const solved = fitWithoutOutliers(normProblem(table, "block", blockOrder), 0);
  return solved?.fits ? solved.table : undefined;
}

/**
 * Whether several rows go further beyond the corner than the stencil reaches. Out there H·D is the stencil, so only the
 * inverse of a block does that.
 */
function hasTailsOfBlock(table: Table): boolean {
  const isPastStencil = (i: number, j: number): boolean => j >= table.r && j - i > reachOf(table);
  const longRows = table.minus.filter((row, i) => row.some(({ value }, j) => !isZero(value) && isPastStencil(i, j)));
  return longRows.length > 1;
}

/** A diagonal norm if one fits, or else a block that fits, or else the best diagonal one. */
function likeliestNorm(table: Table): Table | undefined {
  // If D₊ is implied, the SBP identity holds for any H, and only the order conditions of D₊ determine the norm. They
  // are then taken up to half the stencil's order, which is what a diagonal norm allows.
  const order = table.plus === "implied" ? Math.max(1, Math.floor(interiorOrderOf(table) / 2)) : 1;
  const expectsBlock = hasTailsOfBlock(table);
  const block = expectsBlock ? blockNorm(table, order) : undefined;
  if (block) return block;
  const diagonal = diagonalNorm(table, order);
  if (expectsBlock) return diagonal?.table;
  if (diagonal?.fits) return diagonal.table;
  // A block has unknowns enough to absorb noise in the last digits, so a diagonal norm that fails only by that is kept.
  if (diagonal && mayHoldNoise(table) && diagonalNorm(withWiderSlack(table, NOISY_PLACE), order)?.fits)
    return diagonal.table;
  return blockNorm(table, order) ?? diagonal?.table;
}

/** The table with the norm that its rows imply. */
export function withSolvedNorm(table: Table): Table {
  const solved = likeliestNorm(table);
  if (!solved) throw new InputError("the rows do not determine a norm; give one");
  // Zeros are made exact, so that a restricted norm, whose row 0 is zero off the diagonal, is recognised as one.
  const norm = solved.norm.map((row) =>
    row.map((entry) => (entry && isZero(entry.value) ? { ...entry, slack: ZERO } : entry)),
  );
  return { ...solved, norm, notes: [...table.notes, "no norm was given; solved for one"] };
}
