import { type Dense, dense, largestEntry } from "./dense.js";

function rotate(p: Float64Array, q: Float64Array, cos: number, sin: number): void {
  for (let k = 0; k < p.length; k++) {
    const x = p[k];
    p[k] = cos * x - sin * q[k];
    q[k] = sin * x + cos * q[k];
  }
}

/** The eigenvalues of a symmetric matrix, and its eigenvectors as rows, by Jacobi's rotations. */
export function symmetricEigen(given: Dense): { values: Float64Array; vectors: Dense } {
  const n = given.length;
  const a = dense(n, n, (i, j) => given[i][j]);
  const vectors = dense(n, n, (i, j) => Number(i === j));
  const negligible = 1e-11 * largestEntry(a);
  for (let sweep = 0, turned = true; turned && sweep < 30; sweep++) {
    turned = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const [off, first, second] = [a[p][q], a[p][p], a[q][q]];
        if (!(Math.abs(off) > negligible)) continue;
        turned = true;
        const ratio = (second - first) / (2 * off);
        const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const cos = 1 / Math.sqrt(tan * tan + 1);
        rotate(a[p], a[q], cos, tan * cos);
        rotate(vectors[p], vectors[q], cos, tan * cos);
        a[p][p] = first - tan * off;
        a[q][q] = second + tan * off;
        a[p][q] = a[q][p] = 0;
        for (let k = 0; k < n; k++) {
          a[k][p] = a[p][k];
          a[k][q] = a[q][k];
        }
      }
    }
  }
  return { values: Float64Array.from(a, (row, i) => row[i]), vectors };
}
