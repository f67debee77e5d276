import { noise } from "./exact.js";

// D₂(b) and staggered pairs in floats, from the conventions of their files and from no code of the product.

export const number = (text) => {
  const [n, d = 1n] = text.split("/").map(BigInt);
  return Number((n * 10n ** 40n) / d) / 1e40;
};
const zeros = (m, n) => Array.from({ length: m }, () => new Array(n).fill(0));
export const weightsOf = (first, n) =>
  Array.from({ length: n }, (_, i) => number(first[Math.min(i, n - 1 - i)] ?? "1"));

/** For each row of D₂(b) on n points, its terms c·bₖ·uⱼ as [j, c, k]. */
export function variableTerms({ norm, variable: { boundary, interior, boundaryDerivative } }, n, periodic = false) {
  const rows = Array.from({ length: n }, () => []);
  const w = weightsOf(periodic ? [] : norm, n);
  const [first, inner] = [boundary, [interior.matrix]].map((blocks) =>
    blocks.map((block) => block.map((row) => row.map(number))),
  );
  for (let k = 0; k < n; k++) {
    const own = periodic ? undefined : first[Math.min(k, n - 1 - k)];
    const at = (i) => (!own ? (k + interior.offset + i + n) % n : k < first.length ? i : n - 1 - i);
    for (const [i, row] of (own ?? inner[0]).entries())
      for (const [j, x] of row.entries()) rows[at(i)].push([at(j), -x / w[at(i)], k]);
  }
  for (const [j, x] of (periodic ? [] : boundaryDerivative).entries()) {
    rows[0].push([j, -number(x) / w[0], 0]);
    rows[n - 1].push([n - 1 - j, -number(x) / w[0], n - 1]);
  }
  return rows;
}

export const centreCount = (file, nodes) => nodes + (file.centreGrid[0] === "0" ? 1 : -1);

/** toNodes or toCentres on so many nodes. */
export function staggeredMatrix(file, direction, nodes) {
  const centres = centreCount(file, nodes);
  const [m, n] = direction === "toNodes" ? [nodes, centres] : [centres, nodes];
  const stencil = file.interior.coefficients.map(number);
  const shift = (n - m + 1 - stencil.length) / 2;
  const d = zeros(m, n);
  const rows = file[direction];
  for (let i = rows.length; i < m - rows.length; i++) for (const [k, c] of stencil.entries()) d[i][i + shift + k] = c;
  for (const [i, row] of rows.entries())
    for (const [j, text] of row.entries()) [d[i][j], d[m - 1 - i][n - 1 - j]] = [number(text), 0 - number(text)];
  return d;
}

/** Calls in the form of cases.ts, whose `shape` counts the nodes. */
export function staggeredCases(file, least, { DX, ALPHA, BETA }) {
  const size = (shape) => shape.reduce((a, b) => a * b, 1);
  const layouts = [
    [0, least],
    [0, least + 1],
    [0, 61],
    [0, least, 3, 7],
    [1, 2, 45, 5],
    [2, 3, 2, 45],
    [0, 47, 2500],
  ];
  return ["toNodes", "toCentres"].flatMap((operator) =>
    layouts.flatMap(([axis, ...shape]) =>
      [0, 1, 2, 3].map((flags) => {
        const [add, single] = [(flags & 1) > 0, flags > 1];
        const d = staggeredMatrix(file, operator, shape[axis]);
        const [inShape, outShape] = [d[0].length, d.length].map((n) => shape.with(axis, n));
        const [u, old] = [inShape, outShape].map((some, k) => noise(size(some), 77 + k).map(Math.fround));
        const step = size(shape.slice(axis + 1));
        const termsAt = (at) => {
          const [line, i] = [Math.floor(at / step / d.length), Math.floor(at / step) % d.length];
          const terms = d[i].map(
            (c, j) => (((add ? ALPHA : 1) * c) / DX) * u[(line * d[0].length + j) * step + (at % step)],
          );
          return [...terms, add ? BETA * old[at] : 0];
        };
        const [wanted, sizes] = [(x) => x, Math.abs].map((f) =>
          old.map((_, at) => termsAt(at).reduce((a, b) => a + f(b), 0)),
        );
        return {
          operator,
          add,
          single,
          shape,
          axis,
          inShape,
          outShape,
          u,
          v: u,
          out: add ? old : old.map(() => Number.NaN),
          wanted,
          sizes,
        };
      }),
    ),
  );
}
