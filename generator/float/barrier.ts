import {
  addScaled,
  cholesky,
  combine,
  type Dense,
  dense,
  flatView,
  inner,
  product,
  shifted,
  solveFactored,
  solveLower,
  transposed,
  zeros,
} from "./dense.js";

/** The nonzero entries of a square matrix: values[k] stands at place[k] = row·size + column. */
interface Sparse {
  readonly place: Int32Array;
  readonly values: Float64Array;
}

/** The linear matrix inequality constant + Σ zₖ·slopes[k] ≻ 0. */
export interface Inequality {
  readonly constant: Dense;
  readonly slopes: readonly Sparse[];
  /** The factor on its barrier, −log det. */
  readonly weight: number;
}

/** A Newton step is cheap if most slopes have few entries. Their sizes must be near 1: the rest counts as noise. */
export function inequality(constant: Dense, slopes: readonly Dense[], weight = 1): Inequality {
  const sparse = (slope: Dense): Sparse => {
    const [place, values]: number[][] = [[], []];
    slope.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) {
        if (Math.abs(row[j]) <= 1e-14) continue;
        place.push(i * row.length + j);
        values.push(row[j]);
      }
    });
    return { place: Int32Array.from(place), values: Float64Array.from(values) };
  };
  return { constant, slopes: slopes.map(sparse), weight };
}

/** A gradient and a positive semidefinite curvature, of which only the lower triangle is used. */
export interface Model {
  readonly gradient: Float64Array;
  readonly curvature: Float64Array[];
}

export interface Objective {
  value(z: Float64Array): number;
  addTo(model: Model, z: Float64Array): void;
}

export function linearObjective(costs: Float64Array): Objective {
  return { value: (z) => inner(costs, z), addTo: (model) => addScaled(model.gradient, 1, costs) };
}

function factorAt({ constant, slopes }: Inequality, z: Float64Array): Dense | undefined {
  const a = combine(constant, [], []);
  const flat = flatView(a);
  slopes.forEach(({ place, values }, k) => {
    for (let e = 0; e < place.length; e++) flat[place[e]] += z[k] * values[e];
  });
  return cholesky(a);
}

function contract({ place, values }: Sparse, flat: Float64Array): number {
  let total = 0;
  for (let e = 0; e < place.length; e++) total += values[e] * flat[place[e]];
  return total;
}

/** Infinity outside the feasible set. */
function merit(objective: Objective, inequalities: readonly Inequality[], z: Float64Array): number {
  let barrier = 0;
  for (const constraint of inequalities) {
    const lower = factorAt(constraint, z);
    if (!lower) return Number.POSITIVE_INFINITY;
    for (let i = 0; i < lower.length; i++) barrier -= 2 * constraint.weight * Math.log(lower[i][i]);
  }
  return barrier + objective.value(z);
}

/** With W the inverse of the matrix, its barrier has the gradient −tr(W·Aₖ) and the Hessian tr(W·Aⱼ·W·Aₖ). */
function addBarrier({ gradient, curvature }: Model, constraint: Inequality, z: Float64Array): void {
  const { slopes, weight } = constraint;
  const size = constraint.constant.length;
  const half = solveLower(
    factorAt(constraint, z) as Dense,
    dense(size, size, (i, j) => Number(i === j)),
  );
  const inverse = product(transposed(half), half);
  const [right, both] = [zeros(size, size), zeros(size, size)];
  const [flatInverse, flatRight, flatBoth] = [inverse, right, both].map(flatView);
  slopes.forEach((slope, j) => {
    if (slope.place.length === 0) return;
    gradient[j] -= weight * contract(slope, flatInverse);
    flatRight.fill(0);
    flatBoth.fill(0);
    const rows = new Set<number>();
    slope.place.forEach((place, e) => {
      const row = Math.floor(place / size);
      rows.add(row);
      addScaled(right[row], slope.values[e], inverse[place % size]);
    });
    for (const row of rows) for (let i = 0; i < size; i++) addScaled(both[i], inverse[i][row], right[row]);
    for (let k = 0; k <= j; k++) curvature[j][k] += weight * contract(slopes[k], flatBoth);
  });
}

function newtonStep({ gradient, curvature }: Model): Float64Array | undefined {
  const scale = Math.max(...curvature.map((row, i) => row[i]));
  for (let ridge = 1e-15; ridge < 1; ridge *= 100) {
    const lower = cholesky(shifted(curvature, ridge * scale));
    if (lower) return solveFactored(lower, gradient);
  }
  return undefined;
}

/**
 * Damped Newton steps on objective + barriers, until a step would gain less than `tolerance`.
 * The result is strictly feasible if `start` is; otherwise it is `start`.
 */
export function minimise(
  objective: Objective,
  inequalities: readonly Inequality[],
  start: Float64Array,
  { tolerance, steps }: { readonly tolerance: number; readonly steps: number },
): Float64Array {
  let z = start;
  let current = merit(objective, inequalities, z);
  for (let count = 0; count < steps && z.length > 0 && Number.isFinite(current); count++) {
    const model = { gradient: new Float64Array(z.length), curvature: zeros(z.length, z.length) };
    objective.addTo(model, z);
    for (const constraint of inequalities) addBarrier(model, constraint, z);
    const step = newtonStep(model);
    const gain = step ? inner(step, model.gradient) : 0;
    if (!step || !(gain > tolerance)) break;
    for (let length = 1; ; length /= 2) {
      if (length < 1e-12) return z;
      const trial = z.map((x, k) => x - length * step[k]);
      const value = merit(objective, inequalities, trial);
      if (value <= current - 0.1 * length * gain) {
        [z, current] = [trial, value];
        break;
      }
    }
  }
  return z;
}
