// Implicit Euler and three-stage Radau IIA, as collocation methods whose last node is 1.

type Table = readonly (readonly number[])[];

export interface Method {
  readonly nodes: readonly number[];
  /** The Butcher matrix A, whose last row is b, and its inverse. */
  readonly butcher: Table;
  readonly inverse: Table;
  /** The real eigenvalue of A⁻¹. */
  readonly gamma: number;
  /** With increments Z, the local error is (γ/Δt − J)⁻¹·weight·(f(t, u) + Σ factors·Z/Δt), of this order in Δt. */
  readonly estimate: { readonly weight: number; readonly factors: readonly number[]; readonly order: number };
}

function inverted(a: Table): Table {
  const entry = (i: number, j: number): number => a[i % 3]![j % 3]!;
  const cofactor = (i: number, j: number): number =>
    entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1);
  const determinant = a.reduce((total, _, j) => total + entry(0, j) * cofactor(0, j), 0);
  return a.map((row, i) => row.map((_, j) => cofactor(j, i) / determinant));
}

export const EULER: Method = {
  nodes: [1],
  butcher: [[1]],
  inverse: [[1]],
  gamma: 1,
  estimate: { weight: 1 / 2, factors: [-1], order: 2 },
};

const w = Math.sqrt(6);
const butcher = [
  [(88 - 7 * w) / 360, (296 - 169 * w) / 1800, (-2 + 3 * w) / 225],
  [(296 + 169 * w) / 1800, (88 + 7 * w) / 360, (-2 - 3 * w) / 225],
  [(16 - w) / 36, (16 + w) / 36, 1 / 9],
];

export const RADAU: Method = {
  nodes: [(4 - w) / 10, (4 + w) / 10, 1],
  butcher,
  inverse: inverted(butcher),
  gamma: 3 + Math.cbrt(9) - Math.cbrt(3),
  // The factors give minus the slope of the collocation polynomial at the start of the step.
  estimate: { weight: 1, factors: [-(13 + 7 * w) / 3, (-13 + 7 * w) / 3, -1 / 3], order: 4 },
};

/** The other eigenvalues of Radau's A⁻¹ are α ± iβ. */
export const ALPHA: number = 3 + (Math.cbrt(3) - Math.cbrt(9)) / 2;
export const BETA: number = (Math.sqrt(3) * (Math.cbrt(3) + Math.cbrt(9))) / 2;

/** The eigenvector of A⁻¹ for λ is λ²·M′ + λ·M″ + M‴ at the nodes, which are the roots of M. */
function eigenvector(c: number, re: number, im: number): [number, number] {
  const [first, second] = [3 * c * c - 3.6 * c + 0.9, 6 * c - 3.6];
  return [(re * re - im * im) * first + re * second + 6, 2 * re * im * first + im * second];
}

/** In the basis T the stages fall apart into one real and one complex system. */
export const T: Table = RADAU.nodes.map((c) => {
  const [re, im] = eigenvector(c, ALPHA, BETA);
  return [eigenvector(c, RADAU.gamma, 0)[0], re, -im];
});
export const T_INVERSE: Table = inverted(T);
