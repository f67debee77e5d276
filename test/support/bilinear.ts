// D₂(b) as other people store it, assembled here from the blocks of a closure file, and misprints to plant in it.
import { derive, formatClosure } from "../../generator/index.js";
import { F } from "./exact.js";

export const variableFile = (request) => JSON.parse(formatClosure(derive({ ...request, variable: true }), "json"));

/** The terms of D₂(b), of H·D₂(b) or of M(b) on n points, as a map from "i j k", counted from 0, to a fraction. */
export function termsOf({ variable, norm }, n, matrix = "D") {
  const terms = new Map();
  const add = (i, j, k, x) => terms.set(`${i} ${j} ${k}`, F(x).add(terms.get(`${i} ${j} ${k}`) ?? 0));
  const addAtBothEnds = (i, j, k, x) => {
    add(i, j, k, x);
    add(n - 1 - i, n - 1 - j, n - 1 - k, x);
  };
  const { boundary, interior, boundaryDerivative } = variable;
  for (const [k, block] of boundary.entries())
    for (const [i, row] of block.entries()) for (const [j, x] of row.entries()) addAtBothEnds(i, j, k, x);
  for (let k = boundary.length; k < n - boundary.length; k++)
    for (const [i, row] of interior.matrix.entries())
      for (const [j, x] of row.entries()) add(k + interior.offset + i, k + interior.offset + j, k, x);
  if (matrix !== "M") for (const [j, x] of boundaryDerivative.entries()) addAtBothEnds(0, j, 0, x);
  const weight = (i) => (matrix === "D" ? F(norm[Math.min(i, n - 1 - i)] ?? 1) : 1);
  const scaled = ([place, x]) => [place, matrix === "M" ? x : x.neg().div(weight(indicesOf(place)[0]))];
  return new Map([...terms].filter(([, x]) => !x.equals(0)).map(scaled));
}

export const indicesOf = (place) => place.split(" ").map(Number);

export const firstRows = (terms, count) => new Map([...terms].filter(([place]) => indicesOf(place)[0] < count));

/** Ways to write a number. */
export const WRITINGS = {
  fractions: (x) => x.toFraction(),
  decimals: (x) => x.valueOf().toFixed(12),
  doubles: (x) => x.valueOf().toPrecision(17),
};

/** Lines "i j k value", counted from 1, with the indices in the given order. */
export const linesOf = (terms, write = WRITINGS.fractions, order = [0, 1, 2]) =>
  [...terms].map(([place, x]) => `${order.map((axis) => indicesOf(place)[axis] + 1).join(" ")} ${write(x)}\n`).join("");

/** Numbers in [0, 1) from a seed. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** How much a misprint adds to x: it loses the sign or the whole number, or changes one of the first six places. */
export function misprintOf(x, random) {
  const choice = Math.floor(8 * random());
  if (choice < 2 && Math.abs(x.valueOf()) > 1e-6) return x.mul(-1 - choice);
  return F(1 + Math.floor(9 * random())).div(10 ** (1 + (choice % 6)));
}
