// What the convergence theorems assume of the coefficients, tested at each point of a state.
import { isPositiveStable } from "../numerics/small.js";
import { brief, type Equations, type Grid, SolverError } from "./equations.js";

export const SPECTRUM_FAULTS = {
  complex: "A₂₂ has complex eigenvalues, so the problem is not hyperbolic",
  defective: "A₂₂ lacks a full set of eigenvectors, so the problem is only weakly hyperbolic",
  "not finite": "A₂₂ is not finite",
} as const;

/** Whether B + Bᵀ is positive definite. It overwrites B. */
function isPositive(b: Float64Array, m: number): boolean {
  for (let i = 0; i < m; i++) for (let j = 0; j <= i; j++) b[i * m + j]! += b[j * m + i]!;
  for (let k = 0; k < m; k++) {
    if (!(b[k * m + k]! > 0)) return false;
    for (let i = k + 1; i < m; i++) {
      const factor = b[i * m + k]! / b[k * m + k]!;
      for (let j = k + 1; j <= i; j++) b[i * m + j]! -= factor * b[j * m + k]!;
    }
  }
  return true;
}

/** G may vanish, as in a porous medium, and a scheme then undershoots a little. This share of its largest value is allowed. */
const UNDERSHOOT = 0.05;

/** The first place at which diffusion would run backwards. It may vanish at the two ends, and in conservation form anywhere. */
function notParabolicAt(
  { unknowns, parabolic: m, viscosity, weak }: Equations,
  { x, parameters }: Grid,
  t: number,
  u: Float64Array,
  room: Float64Array,
): number | undefined {
  const read = (j: number): Float64Array => {
    viscosity(parameters, t, x[j]!, u, j * unknowns.length, room);
    return room;
  };
  let largest: number[] | undefined;
  let passed: number[] = [];
  for (let j = 0; j < x.length && m > 0; j++) {
    viscosity(parameters, t, x[j]!, u, j * unknowns.length, room);
    if (m === 1 ? room[0]! > 0 : isPositive(room, m)) continue;
    if (read(j).every((value, k) => value === passed[k])) continue;
    if (isPositiveStable(room, m)) {
      passed = Array.from(room);
      continue;
    }
    const share = weak?.diffusion ? UNDERSHOOT : j === 0 || j === x.length - 1 ? 1e-12 : 0;
    largest ??= Array.from({ length: m }, (_, c) => x.reduce((most, _, l) => Math.max(most, read(l)[c * m + c]!), 0));
    const lifted = Array.from(read(j), (value, k) =>
      k % (m + 1) === 0 ? value + share * largest![k / (m + 1)]! : value,
    );
    if (!isPositiveStable(lifted, m) && !(weak?.diffusion && lifted.every((value) => value === 0))) return x[j];
  }
  return undefined;
}

/** The first breach in the state u, if there is one. `room` holds B₁₁. */
export function breachIn(
  equations: Equations,
  grid: Grid,
  t: number,
  u: Float64Array,
  room: Float64Array,
): SolverError | undefined {
  const { unknowns, parabolic: m, speeds } = equations;
  const { x, parameters, characteristics } = grid;
  const n = unknowns.length;
  for (let i = 0; i < u.length; i++) {
    if (!Number.isFinite(u[i])) return new SolverError(t, x[Math.floor(i / n)]!, `${unknowns[i % n]} is not finite`);
  }
  const backward = notParabolicAt(equations, grid, t, u, room);
  if (backward !== undefined)
    return new SolverError(
      t,
      backward,
      `${equations.weak?.diffusion ? "B₁₁ + G" : "B₁₁"} has an eigenvalue whose real part is not positive, so the problem is not parabolic`,
    );
  for (let j = 0; j < x.length && n - m > 1; j++) {
    speeds(parameters, t, x[j]!, u, j * n, characteristics.matrix);
    const spectrum = characteristics.decompose();
    if (spectrum !== "real") return new SolverError(t, x[j]!, SPECTRUM_FAULTS[spectrum]);
  }
  return undefined;
}

/** The theorems hold for fine enough grids. Says where this one is too coarse for the state u, if it is. */
export function coarsenessIn(
  equations: Equations,
  grid: Grid,
  t: number,
  u: Float64Array,
  room: Float64Array,
): string | undefined {
  const { x, dx, parameters } = grid;
  const n = equations.unknowns.length;
  if (equations.parabolic === 0 || equations.parabolic === n) return undefined;
  for (let j = 0; j < x.length; j++) {
    equations.resolution(parameters, t, x[j]!, u, j * n, room);
    const excess = room[0]! * dx;
    if (excess > 1)
      return `at t = ${brief(t)}, x = ${brief(x[j]!)}: the viscosity is too small for this scheme on this grid, and the solution may grow without bound; use ${Math.ceil(excess * (x.length - 1))} cells or more, or upwind4 and up`;
  }
  return undefined;
}
