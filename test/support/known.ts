import { rows } from "./exact.js";

const diagonal = (weights) => rows(...weights.map((w, i) => weights.map((_, j) => (i === j ? w : "0")).join(" ")));

/** Report 95-07, section 6. */
export const THIRD_ORDER = {
  interior: { offset: -2, coefficients: rows("1/6 -1 1/2 1/3")[0] },
  norm: diagonal(["5/12", "13/12"]),
  minus: rows("-1 1", "-9/13 5/13 4/13"),
  plus: rows("-7/5 9/5 -2/5", "-5/13 -5/13 12/13 -2/13"),
};

/** The corner of Q in the fourth-order family that report 95-07 announces, as constant + slope·p. */
export const FOURTH_ORDER = {
  weights: ["49/144", "61/48", "41/48", "149/144"],
  constant: rows(
    "-31/24 871/288 -181/72 25/32",
    "497/288 -85/12 247/32 -85/36",
    "-161/72 201/32 -161/24 767/288",
    "77/96 -77/36 313/288 0",
  ),
  slope: rows("1 -3 3 -1", "-3 9 -9 3", "3 -9 9 -3", "-1 3 -3 1"),
};

export function fourthOrderAt(p) {
  const [alpha] = rows("-1/12 1/2 -3/2 5/6 1/4");
  const norm = diagonal(FOURTH_ORDER.weights);
  const zero = norm[0][1];
  const q = (i, j) =>
    i < 4 && j < 4 ? FOURTH_ORDER.constant[i][j].add(FOURTH_ORDER.slope[i][j].mul(p)) : (alpha[j - i + 3] ?? zero);
  const table = (entry) => norm.map((row, i) => [0, 1, 2, 3, 4, 5, 6].map((j) => entry(i, j).div(row[i])));
  return {
    interior: { offset: -3, coefficients: alpha },
    norm,
    minus: table(q),
    plus: table((i, j) =>
      q(j, i)
        .add(i + j === 0 ? 1 : 0)
        .neg(),
    ),
  };
}
