// Everything that a run can warn of, as data. The checks make these values, `topicOf` says which of them are about
// the same trouble, and `warningText` alone puts them into words.

/** Coordinates by the name of their axis. */
export interface NamedPoint {
  readonly axes: readonly string[];
  readonly coordinates: readonly number[];
}

/** Where the known solution of a problem file fails, at a time t and a place x. */
interface AtSample {
  readonly t: number;
  readonly x: number;
}

export type RunWarning =
  // These come in words, from the reader of a file, the test of its energy and the generated solver.
  | { readonly kind: "file" | "energyTest"; readonly text: string }
  | { readonly kind: "solver"; readonly topic: string; readonly text: string }
  // The data.
  | { readonly kind: "narrowFeature"; readonly near: NamedPoint }
  | ({ readonly kind: "exactFailsEquation"; readonly field: string; readonly residual: number } & AtSample)
  | ({ readonly kind: "exactFailsCondition"; readonly side: string; readonly residual: number } & AtSample)
  | ({
      readonly kind: "exactFailsData";
      /** The key of the problem file that gives the other value. */
      readonly key: string;
      readonly field: string;
      readonly given: number;
      readonly exact: number;
    } & AtSample)
  | { readonly kind: "exactNotPeriodic"; readonly field: string }
  // The steps.
  | { readonly kind: "unstableStep"; readonly mu: number; readonly safeMu: number; readonly shape: readonly number[] }
  | { readonly kind: "energyGrew" }
  | { readonly kind: "energyNegative"; readonly t: number }
  | { readonly kind: "energyRate"; readonly t: number; readonly rate: number }
  | { readonly kind: "blowUp"; readonly t: number; readonly field: string; readonly near: NamedPoint }
  // The solution at one time. An `error` is relative.
  | { readonly kind: "rough"; readonly t: number; readonly field: string; readonly axis: string }
  | { readonly kind: "departure"; readonly t: number; readonly error: number }
  | {
      readonly kind: "halfGridDiffers";
      readonly t: number;
      readonly field: string;
      readonly error: number;
      readonly near: NamedPoint;
      readonly advisedCells: readonly number[];
    }
  | { readonly kind: "halfGridFails" }
  // A study of several grids.
  | { readonly kind: "errorGrows"; readonly cells: number }
  | { readonly kind: "slopeLimits"; readonly slope: string }
  | { readonly kind: "poorOrder"; readonly cells: number; readonly order: number }
  | { readonly kind: "pilotNotSmooth" }
  | { readonly kind: "layersDiffer" };

/** The topic of every sign that a run is unstable. */
export const INSTABILITY_TOPIC = "instability";

/**
 * Of several warnings with one topic, only the first is told, however many grids and output times there are.
 * One without a topic is always told. The generated solver has topics of its own, and shares "grid" and "narrow".
 */
export function topicOf(warning: RunWarning): string | undefined {
  switch (warning.kind) {
    case "file":
    case "energyTest":
      return undefined;
    case "solver":
      return warning.topic;
    case "rough":
      return "grid";
    case "narrowFeature":
      return "narrow";
    case "halfGridDiffers":
    case "halfGridFails":
      return "halfGrid";
    case "energyGrew":
    case "energyNegative":
    case "energyRate":
    case "blowUp":
      return INSTABILITY_TOPIC;
    case "unstableStep":
      return `unstableStep ${warning.shape}`;
    default:
      return warning.kind;
  }
}

/** The topics that say that the grid is too coarse. */
export const COARSE_GRID_TOPICS: readonly string[] = ["grid", "narrow", "viscosity", "halfGrid"];

/** A change to adaptive steps is only a note, since it is the cure and not the trouble. */
export const severityOf = (warning: RunWarning): "note" | "warning" =>
  topicOf(warning) === "steps" ? "note" : "warning";

/** A solution that is this many times as large as the known one has grown, and is not merely inaccurate. */
const UNSTABLE_ERROR = 3;

const percent = (part: number): string => `${Math.round(100 * part)}%`;
const sampleText = ({ t, x }: AtSample): string => `t = ${t.toPrecision(3)}, x = ${x.toPrecision(3)}`;
const pointText = ({ axes, coordinates }: NamedPoint): string =>
  axes.map((name, axis) => `${name} = ${Number(coordinates[axis].toPrecision(4))}`).join(", ");

function departureText(error: number): string {
  if (error > UNSTABLE_ERROR)
    return `the error is ${error.toPrecision(2)} times the known solution; the run is probably unstable, so check the penalties and the step`;
  return `the result is ${percent(error)} away from the known solution; use more cells, or check that it solves these equations stably`;
}

export function warningText(warning: RunWarning): string {
  switch (warning.kind) {
    case "file":
    case "energyTest":
    case "solver":
      return warning.text;
    case "narrowFeature":
      return `near ${pointText(warning.near)}, the initial data or a coefficient has a feature that is narrower than a cell, so the solution may be far off; use many more cells`;
    case "exactFailsEquation":
      return `exact: does not solve the equation of ${warning.field}, by ${warning.residual.toPrecision(2)} at ${sampleText(warning)}; correct it, or call it "manufactured" to force it`;
    case "exactFailsCondition":
      return `exact: does not meet a condition in ${warning.side}, by ${warning.residual.toPrecision(2)} at ${sampleText(warning)}`;
    case "exactFailsData":
      return `exact: disagrees with the data, so errors against it mislead: at ${sampleText(warning)}, ${warning.key} has ${warning.field} = ${warning.given.toPrecision(4)} and exact has ${warning.exact.toPrecision(4)}`;
    case "exactNotPeriodic":
      return `exact: ${warning.field} differs at the two ends, but the problem is periodic`;
    case "unstableStep":
      return `steps of ${warning.mu}·Δx may be unstable on ${warning.shape.join("×")} points; use --mu ${warning.safeMu.toPrecision(2)} or less, or leave it out. "sbpgen stability" prints the largest stable step`;
    case "energyGrew":
      return "energy: has grown although there are no data, so the run is unstable; check the penalties and the step";
    case "energyNegative":
      return `energy: is negative at t = ${warning.t.toPrecision(3)}, so it does not bound the solution; a penalty is too weak, or wrong`;
    case "energyRate":
      return `energy: at t = ${warning.t.toPrecision(3)} it grows by itself like exp(${warning.rate.toPrecision(2)}·t), which the data do not explain, so the run is unstable; check the conditions and the penalties at that time`;
    case "blowUp":
      return `by t = ${warning.t.toPrecision(3)}, ${warning.field} is blowing up near ${pointText(warning.near)}, so the run is unstable; check the conditions, the penalties and the step`;
    case "rough":
      return `at t = ${warning.t}, ${warning.field} is not resolved along ${warning.axis}, so it may be far from the true solution; use more cells`;
    case "departure":
      return `at t = ${warning.t}, ${departureText(warning.error)}`;
    case "halfGridDiffers":
      return `at t = ${warning.t}: the grid is too coarse for ${warning.field}. A run on half as many cells puts its error at about ${percent(warning.error)}, mostly near ${pointText(warning.near)}; use ${warning.advisedCells.join("x")} cells, or a scheme of higher order`;
    case "halfGridFails":
      return "the same run fails on half as many cells, so this grid may be too coarse as well; compare with a finer one";
    case "errorGrows":
      return `the error grows at ${warning.cells} cells; the discretisation is unstable, or the coarser grids are too coarse`;
    case "slopeLimits":
      return `the error stops falling, as it must with a stencil of the slope ${warning.slope}, and that may hide other faults; to test the discretisation itself, take a stencil of slope 1, or leave out the known solution`;
    case "poorOrder":
      return `the error hardly falls, with order ${warning.order.toFixed(2)} at ${warning.cells} cells; these grids are too coarse, the solution is not smooth, or the error is that of the time steps`;
    case "pilotNotSmooth":
      return "the solution is not flat at the corners of t = 0, so the error terms are not smooth; expect a lower order against the pilot function";
    case "layersDiffer":
      return "the layers differ by more than a quarter; the prediction needs a solution that is smooth and well resolved at the boundary";
  }
}
