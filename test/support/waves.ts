import { denseOperator, F } from "./exact.js";

// The measures of a closure, from their definitions and from no code of the product.

const number = (x) => Number((x.s * x.n * 10n ** 40n) / x.d) / 1e40;

export function pointsOf({ grid = [F(0)] }, n) {
  const at = (j) => (j < grid.length ? number(grid[j]) : number(grid.at(-1)) + j + 1 - grid.length);
  const length = 2 * at(grid.length - 1) + n + 1 - 2 * grid.length;
  return Array.from({ length: n }, (_, j) => (2 * j < n ? at(j) : length - at(n - 1 - j)));
}

const weightsOf = ({ norm }, n) =>
  Array.from({ length: n }, (_, j) => Math.min(j, n - 1 - j)).map((j) => (norm[j] ? number(norm[j][j]) : 1));

function penalised(closure, n) {
  const w = weightsOf(closure, n);
  return denseOperator(closure, "minus", n).map((row, i) => row.map((c, j) => w[i] * c + Number(i + j === 0)));
}

/** Gauss with row pivots, on rows that end in their right-hand side. */
function solved(rows) {
  for (let k = 0; k < rows.length; k++) {
    const p = rows.reduce((best, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[best][k]) ? i : best), k);
    [rows[k], rows[p]] = [rows[p], rows[k]];
    for (const row of rows.slice(k + 1).filter((other) => other[k] !== 0)) {
      const factor = row[k] / rows[k][k];
      for (let j = k; j <= rows.length; j++) row[j] -= factor * rows[k][j];
    }
  }
  const u = [];
  for (let k = rows.length - 1; k >= 0; k--)
    u[k] =
      rows[k].reduce((rest, c, j) => (j > k && j < rows.length ? rest - c * u[j] : rest), rows[k].at(-1)) / rows[k][k];
  return u;
}

/** The RMS error of a wave that enters on the left, with so many mean spacings to a wavelength. */
export function errorOf(closure, resolution, n = 81) {
  const [x, w] = [pointsOf(closure, n), weightsOf(closure, n)];
  const wavenumber = (2 * Math.PI * (n - 1)) / (resolution * x[n - 1]);
  const turn = (i, j) => (i === j ? wavenumber * w[i] : 0);
  const u = solved(
    penalised(closure, n).flatMap((row, i) => [
      [...row.flatMap((c, j) => [c, turn(i, j)]), Number(i === 0)],
      [...row.flatMap((c, j) => [-turn(i, j), c]), 0],
    ]),
  );
  const misses = x.flatMap((at, j) => [u[2 * j] - Math.cos(wavenumber * at), u[2 * j + 1] - Math.sin(wavenumber * at)]);
  return Math.hypot(...misses) / Math.sqrt(n);
}

export const meanError = (closure, n = 81, resolutions = [6, 8, 10, 12, 16, 24]) =>
  resolutions.reduce((product, resolution) => product * errorOf(closure, resolution, n), 1) ** (1 / resolutions.length);

/** By power iteration, so from below. */
export function stiffnessOf(closure, n = 81) {
  const w = weightsOf(closure, n);
  const a = penalised(closure, n).map((row, i) => row.map((c, j) => c / Math.sqrt(w[i] * w[j])));
  const times = (matrix, v) => matrix.map((row) => row.reduce((sum, c, j) => sum + c * v[j], 0));
  const transposed = a.map((row, i) => row.map((_, j) => a[j][i]));
  let v = w.map((_, j) => Math.sin(j * j + 1));
  for (let k = 0; k < 1000; k++) {
    const size = Math.hypot(...v);
    v = times(transposed, times(a, v)).map((x) => x / size);
  }
  return (Math.sqrt(Math.hypot(...v)) * pointsOf(closure, n)[n - 1]) / (n - 1);
}
