import { lowerImplicit } from "../../generator/kernel/implicit.js";
import { printTarget } from "../../generator/targets/targets.js";
import { ALPHA, BETA, DX, nameOf } from "./cases.js";
import { F, noise } from "./exact.js";
import { number } from "./kinds.js";

// Calls of the kernels of a compact scheme, for the drivers. What they must give is worked out here with whole
// matrices, from the keys of a closure file.

const centred = (coefficients) => ({ offset: (1 - coefficients.length) / 2, coefficients });

/**
 * A file with the form of a compact scheme and no meaning, whose corners have r rows. Its matrices have no zero by
 * chance and no symmetry that they need not have, so a wrong index shows. `band` and `left` begin at the diagonal.
 */
export function madeUpScheme({ r, band, left }) {
  const mirrored = (half) => centred([...half.slice(1).toReversed(), ...half]);
  const skew = (half) => centred([...half.toReversed().map((c) => `-${c}`), "0", ...half]);
  const reach = band.length - 1;
  const table = (rows, columns, entry) =>
    Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
  const inCorner = (i, j) => (i === j ? `${9 + i}/11` : `${(i + j) % 3 ? 1 : -1}/${4 * r + i * j + i + j}`);
  return {
    implicit: mirrored(left),
    interior: skew(["7/9", "1/36"]),
    norm: {
      interior: mirrored(band),
      rows: table(r, r + reach, (i, j) => (j < r ? inCorner(i, j) : (band[j - i] ?? "0"))),
    },
    weighted: {
      interior: skew(["2/3", "1/7", "1/50"].slice(0, r)),
      rows: table(r, Math.min(2 * r, r + 3), (i, j) => `${((5 * i + 3 * j) % 7) - 3}/${5 + i + j}`),
    },
  };
}

/** Lowers such a scheme, which no verification would pass. */
export function madeUpLowered(name, file, extras) {
  const stencil = ({ offset, coefficients }) => ({ offset, coefficients: coefficients.map(F) });
  const banded = ({ rows, interior }, sign) => ({
    left: rows.map((row) => row.map(F)),
    interior: stencil(interior),
    right: rows.map((row) => row.map((c) => F(c).mul(sign))),
  });
  const periodic = { left: stencil(file.implicit), right: stencil(file.interior) };
  const leftSide = { matrix: banded(file.norm, 1), periodic };
  const derivative = { name: "central", summary: "Du", power: 1, operator: banded(file.weighted, -1) };
  const outline = { summary: "Made up", derivative, leftSide, minPoints: 2 * file.norm.rows.length, constants: [] };
  return lowerImplicit(name, outline, extras);
}

export async function madeUpFiles(name, file, targets, extras) {
  const scheme = madeUpLowered(name, file, extras);
  return (await Promise.all(targets.map((target) => printTarget(target, scheme)))).flat();
}

/** A matrix on n points. Without rows of its own, its stencil wraps round. The right end is `sign` times the left. */
function dense({ rows = [], interior: { offset, coefficients } }, sign, n) {
  const matrix = Array.from({ length: n }, () => new Float64Array(n));
  for (const [k, c] of coefficients.map(number).entries())
    for (let i = rows.length; i < n - rows.length; i++) matrix[i][(i + offset + k + n) % n] += c;
  for (const [i, row] of rows.entries()) {
    for (const [j, c] of row.map(number).entries()) {
      if (c === 0) continue;
      matrix[i][j] = c;
      matrix[n - 1 - i][n - 1 - j] = sign * c;
    }
  }
  return matrix;
}

/** A⁻¹B by Gauss–Jordan elimination. A is positive definite, so it needs no pivoting. */
function leftDivided(a, b) {
  const rows = a.map((row, i) => Float64Array.from([...row, ...b[i]]));
  for (const [k, pivotRow] of rows.entries()) {
    const pivot = pivotRow[k];
    for (let j = 0; j < pivotRow.length; j++) pivotRow[j] /= pivot;
    for (const row of rows) {
      const factor = row === pivotRow ? 0 : row[k];
      if (factor !== 0) for (let j = k; j < row.length; j++) row[j] -= factor * pivotRow[j];
    }
  }
  return rows.map((row) => row.subarray(a.length));
}

/** The whole matrix of an operator, with the spacing DX. */
function matrixOf(file, operator, periodic, n) {
  const identity = dense({ interior: centred(["1"]) }, 1, n);
  const h = periodic ? dense({ interior: file.implicit }, 1, n) : dense(file.norm, 1, n);
  const q = periodic ? dense({ interior: file.interior }, 1, n) : dense(file.weighted, -1, n);
  if (operator === "weighted") return q;
  if (operator === "applyNorm") return h.map((row) => row.map((c) => c * DX));
  return leftDivided(h, operator === "solveNorm" ? identity : q).map((row) => row.map((c) => c / DX));
}

const product = (sizes) => sizes.reduce((a, b) => a * b, 1);

/** Adds the arrays of a call, and what out must become. Every line has the same values if `alike`. */
export function implicitCall(file, call, matrices = new Map()) {
  const { operator, periodic, add, shape, axis, alike } = call;
  const [n, step, total] = [shape[axis], product(shape.slice(axis + 1)), product(shape)];
  const values = (seed) => {
    const all = noise(total, seed).map(Math.fround);
    return alike ? all.map((_, k) => all[Math.floor(k / step) % n]) : all;
  };
  const [u, old] = [values(1001), values(3003)];
  const key = `${operator} ${periodic} ${n}`;
  if (!matrices.has(key)) matrices.set(key, matrixOf(file, operator, periodic, n));
  const matrix = matrices.get(key);
  const wanted = old.map((value, k) => {
    const i = Math.floor(k / step) % n;
    const row = matrix[i];
    let sum = 0;
    for (let j = 0; j < n; j++) sum += row[j] * u[k + (j - i) * step];
    return add ? ALPHA * sum + BETA * value : sum;
  });
  // A solve spreads its round-off over the line, so the size of the terms is that of the largest row.
  const largest = Math.max(...matrix.map((row) => row.reduce((sum, c) => sum + Math.abs(c), 0)));
  const sizes = wanted.map(() => Math.abs(ALPHA) * largest + BETA);
  const out = add ? old : old.map(() => Number.NaN);
  const takesPlan = operator !== "weighted" && operator !== "applyNorm";
  return { ...call, u, v: u, out, wanted, sizes, inShape: shape, outShape: shape, takesPlan };
}

/** The smallest grid, and arrays with every sort of bundle: few lines or many, side by side or not, whole or cut. */
function layoutsFrom(least) {
  const odd = (least | 1) + 14;
  return [
    ...[least, least + 1, odd].map((n) => [0, n]),
    [0, least, 3, 7],
    [1, 4, odd, 5],
    [2, 3, 7, odd],
    [1, 3, least + 2],
    [1, 2, least + 1, 263],
    [1, 267, least],
    [1, 1, odd, 1],
  ].map(([axis, ...shape]) => ({ shape, axis }));
}

/** Every kernel that the extras give. The sizes are those of the generated module. */
export function implicitCases(file, { minPoints, minPeriodicPoints }, extras) {
  const eitherWay = (extra) => (extras.includes(extra) ? [false, true] : [false]);
  const matrices = new Map();
  const calls = [];
  for (const periodic of eitherWay("periodic")) {
    const layouts = layoutsFrom(periodic ? minPeriodicPoints : minPoints).filter(
      ({ shape }) => shape.length === 1 || extras.includes("axis"),
    );
    for (const add of eitherWay("accumulate")) {
      for (const single of eitherWay("float32")) {
        const flags = { periodic, add, single };
        for (const layout of layouts) calls.push({ operator: "central", ...flags, ...layout });
        for (const operator of periodic ? ["minus", "plus"] : ["minus", "plus", "solveNorm", "applyNorm", "weighted"])
          for (const layout of layouts.filter((_, k) => k === 0 || k === 4))
            calls.push({ operator, ...flags, ...layout });
      }
    }
  }
  return calls.map((call) => implicitCall(file, call, matrices));
}

/** The derivative of one line, and of arrays that repeat it along each axis. The last three are shared among threads. */
export function repeatedLineCases(file, periodic, n = 41) {
  const layouts = [
    [0, n],
    [1, 2, n],
    [0, n, 29, 31],
    [1, 293, n, 3],
    [2, 29, 31, n],
  ];
  const matrices = new Map();
  return layouts.map(([axis, ...shape]) =>
    implicitCall(file, { operator: "central", periodic, shape, axis, alike: true }, matrices),
  );
}

/** Those of these calls in which some line differs in a bit from the single line of the first. */
export function unlikeTheLine(cases, results) {
  const differs = ({ shape, axis }, k) => {
    const step = product(shape.slice(axis + 1));
    return results[k].some((value, i) => value !== results[0][Math.floor(i / step) % shape[axis]]);
  };
  return cases.filter(differs).map((call) => `${nameOf(call)} on ${call.shape}`);
}

/** Padé's scheme of order 4, Lele's of order 6, and the pentadiagonal one of order 8. */
export const COMPACT_SCHEMES = [
  { name: "pade", implicit: "1/4,1,1/4", stencil: "-3/4,0,3/4" },
  { name: "lele", implicit: "1/3,1,1/3", stencil: "-1/36,-7/9,0,7/9,1/36" },
  { name: "penta", implicit: "1/36,4/9,1,4/9,1/36", stencil: "-25/216,-20/27,0,20/27,25/216" },
];

/** Made-up schemes whose corners are wider than their band, as wide, and of one row. */
export const MADE_UP = {
  wide: { r: 5, band: ["4/5", "1/8", "-1/20"], left: ["1", "1/2", "1/20"] },
  narrow: { r: 2, band: ["1", "1/4", "1/9"], left: ["1", "1/3"] },
  least: { r: 1, band: ["1", "1/4"], left: ["1", "1/3"] },
};
