// u_t + a·u_x = 0 on [0, 1], with the inflow value imposed by a penalty (SAT). Any diagonal-norm scheme will do.

/** What this needs of a generated module. */
export interface Scheme {
  minus(u: Float64Array, out: Float64Array, dx: number): void;
  plus(u: Float64Array, out: Float64Array, dx: number): void;
  integrate(u: Float64Array, dx: number): number;
  grid(n: number, a: number, b: number): { x: Float64Array; dx: number };
  alloc(length: number): Float64Array;
  readonly boundaryWeight: number;
}

export interface Advection {
  readonly speed: number;
  readonly points: number;
  readonly until: number;
  /** |a|·dt/dx. Stability allows about 2.6/stiffness; much less keeps the error in time out of sight. */
  readonly courant: number;
  initial(x: number): number;
  inflow(t: number): number;
  /** Called after each step. */
  watch?(u: Float64Array, t: number): void;
}

/** ‖u‖² in the scheme's norm. With zero inflow the penalty keeps it from growing. */
export function energy(scheme: Scheme, u: Float64Array): number {
  return scheme.integrate(
    u.map((value) => value * value),
    scheme.grid(u.length, 0, 1).dx,
  );
}

/** The solution at time `until`, by the classical Runge–Kutta method. */
export function advect(
  scheme: Scheme,
  { speed, points, until, courant, initial, inflow, watch }: Advection,
): Float64Array {
  const { x, dx } = scheme.grid(points, 0, 1);
  const derivative = speed > 0 ? scheme.minus : scheme.plus;
  const upstream = speed > 0 ? 0 : points - 1;
  const penalty = Math.abs(speed) / (scheme.boundaryWeight * dx);
  const [u, stage, rate, next] = [0, 1, 2, 3].map(() => scheme.alloc(points));
  for (let j = 0; j < points; j++) u[j] = initial(x[j]);

  const steps = Math.ceil((until * Math.abs(speed)) / (courant * dx));
  const dt = until / steps;
  const nodes = [0, 1 / 2, 1 / 2, 1, 0];
  const weights = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
  for (let step = 0; step < steps; step++) {
    stage.set(u);
    next.set(u);
    for (let k = 0; k < 4; k++) {
      derivative(stage, rate, dx);
      for (let j = 0; j < points; j++) rate[j] *= -speed;
      rate[upstream] -= penalty * (stage[upstream] - inflow((step + nodes[k]) * dt));
      for (let j = 0; j < points; j++) {
        next[j] += weights[k] * dt * rate[j];
        stage[j] = u[j] + nodes[k + 1] * dt * rate[j];
      }
    }
    u.set(next);
    watch?.(u, (step + 1) * dt);
  }
  return u;
}
