// A pulse of sound between two walls, p_t + v_x = 0 and v_t + p_x = 0, in the variables a = p + v and b = p − v.

/** Taylor's method of this order keeps the error in time below that in space, even at its largest step. */
const STAGES = 12;

const shape = (x) => Math.exp(-(((x - 0.5) / 0.06) ** 2));

/** Sets da and db to minus the rates. */
const WALLS = {
  /** The penalty on v = 0 keeps the energy, so the spectral radius is about the stiffness. */
  conserving(scheme, weights, dx) {
    const last = weights.length - 1;
    const [p, v] = [0, 1].map(() => new Float64Array(weights.length));
    return (a, b, da, db) => {
      for (let j = 0; j <= last; j++) [p[j], v[j]] = [(a[j] + b[j]) / 2, (a[j] - b[j]) / 2];
      scheme.plus(v, da, dx);
      scheme.minus(p, db, dx);
      da[0] += v[0] / weights[0];
      da[last] -= v[last] / weights[last];
      for (let j = 0; j <= last; j++) [da[j], db[j]] = [da[j] + db[j], da[j] - db[j]];
    };
  },
  /** Each wave is taken from its upwind side, and the penalty is on the one that enters. */
  characteristic: (scheme, weights, dx) => (a, b, da, db) => {
    const last = weights.length - 1;
    scheme.minus(a, da, dx);
    scheme.plus(b, db, dx);
    da[0] += (a[0] - b[0]) / weights[0];
    db[last] -= (b[last] - a[last]) / weights[last];
    for (let j = 0; j <= last; j++) db[j] = -db[j];
  },
};

function stepperFor(scheme, points, walls) {
  const { x, dx } = scheme.grid(points, 0, 1);
  const weights = scheme.weights(points, dx);
  const rates = WALLS[walls](scheme, weights, dx);
  const [a, b, da, db] = [0, 1, 2, 3].map(() => new Float64Array(points));
  const step = (right, left, dt) => {
    a.set(right);
    b.set(left);
    for (let k = 1; k <= STAGES; k++) {
      rates(a, b, da, db);
      for (let j = 0; j < points; j++) {
        a[j] = (-dt / k) * da[j];
        b[j] = (-dt / k) * db[j];
        right[j] += a[j];
        left[j] += b[j];
      }
    }
  };
  const size = (right, left) => Math.sqrt(weights.reduce((sum, w, j) => sum + w * (right[j] ** 2 + left[j] ** 2), 0));
  return { x, step, size };
}

/** By bisection: rough data must not gain energy in 300 steps. */
function largestStep({ x, step, size }) {
  let [stable, unstable] = [0, 5 / x.length];
  while (unstable - stable > 0.005 * unstable) {
    const dt = (stable + unstable) / 2;
    const [right, left] = [x.map((_, j) => Math.sin(j * j)), x.map((_, j) => Math.cos(j * j))];
    const before = size(right, left);
    for (let k = 0; k < 300; k++) step(right, left, dt);
    if (size(right, left) <= (1 + 1e-9) * before) stable = dt;
    else unstable = dt;
  }
  return stable;
}

/** The relative error after a round trip at the largest stable step, and its cost in multiplications by coefficients. */
export function bounce(scheme, points, walls = "conserving") {
  const stepper = stepperFor(scheme, points, walls);
  const { x, step, size } = stepper;
  const steps = Math.ceil(2 / largestStep(stepper));
  const [right, left] = [x.map(shape), new Float64Array(points)];
  const whole = size(right, left);
  for (let k = 0; k < steps; k++) step(right, left, 2 / steps);
  let entries = 0;
  for (let j = 0; j < points; j++) {
    const column = new Float64Array(points);
    scheme.minus(new Float64Array(points).fill(1, j, j + 1), column, 1);
    entries += column.filter((c) => c !== 0).length;
  }
  const error =
    size(
      right.map((value, j) => value - shape(x[j])),
      left,
    ) / whole;
  return { error, work: 2 * STAGES * steps * entries, courant: (2 / steps) * (points - 1) };
}

/** The error for so much work, between those of the grids on either side. */
export function errorForWork(runs, work) {
  const k = runs.findIndex((run) => run.work >= work);
  if (k < 1) return Number.NaN;
  const [low, high] = [runs[k - 1], runs[k]];
  return low.error * (high.error / low.error) ** (Math.log(work / low.work) / Math.log(high.work / low.work));
}

export const bounces = (scheme, most, walls) =>
  [33, 41, 51, 64, 81, 101, 128, 161, 201, 256, 321, 400, 512, 640]
    .filter((n) => n >= scheme.minPoints && n <= most)
    .map((n) => bounce(scheme, n, walls));
