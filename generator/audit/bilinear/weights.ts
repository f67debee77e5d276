// Finds the norm H that the rows of a D₂(b) imply. Since H·D₂(b) is symmetric but for its boundary term, each two terms
// give a ratio of weights: wᵢ·aᵢⱼₖ = wⱼ·aⱼᵢₖ. A misprint spoils only one of these ratios, and the others outvote it.

import { toDouble } from "../../exact/double.js";
import { HALF, ONE, type Rational, sum, ZERO } from "../../exact/rational.js";
import { pointAt } from "../../operator/grid.js";
import { agree, type Entry, exactEntry, tidied } from "../entry.js";
import { pointsOf } from "../table.js";
import { type StoredNumber, termFinder } from "./array.js";
import type { ArrayEnd } from "./ends.js";

/** Only so many of the most precise values for a weight take part in the vote. */
const MOST_VOTES = 9;

const weightEntry = (i: number, value: Rational, slack: Rational): Entry =>
  tidied({ ...exactEntry("norm", i, i, value), slack });

const isKnownSign = ({ value, slack }: StoredNumber): boolean => value.abs().gt(slack);

/** The weight a·b/c of row i, with the most that the three slacks can move it. The sign of c must be known. */
function weightFrom(i: number, a: StoredNumber, b: StoredNumber, c: StoredNumber): Entry {
  const value = a.value.mul(b.value).div(c.value);
  const upper = a.value.abs().add(a.slack).mul(b.value.abs().add(b.slack)).div(c.value.abs().sub(c.slack));
  return weightEntry(i, value, upper.sub(value.abs()));
}

/** The value that agrees with most others. Of several such, it is the first. */
function elected(votes: readonly Entry[]): Entry | undefined {
  const support = votes.map((vote) => votes.filter((other) => agree(vote, other)).length);
  return votes[support.indexOf(Math.max(...support))];
}

/** The sum of the first `count` weights. H integrates a constant exactly, so it is x_count − 1/2. */
function sumOfWeights(count: number, grid: readonly Entry[] | undefined): StoredNumber {
  const points = pointsOf({ grid });
  return { value: pointAt(points.grid, count).sub(HALF), slack: points.gridSlack };
}

const totalOf = (weights: readonly Entry[]): StoredNumber => ({
  value: sum(weights.map(({ value }) => value)),
  slack: sum(weights.map(({ slack }) => slack)),
});

/** The weight of each boundary row. One that no ratio gives is 1, and its row then fails the laws. */
export function impliedWeights({ terms, rows, hasInterior }: ArrayEnd, grid: readonly Entry[] | undefined): Entry[] {
  const termAt = termFinder(terms);
  const wanted = sumOfWeights(rows, grid);
  const weights: Entry[] = [];
  const unit = weightEntry(rows, ONE, ZERO);
  for (let i = rows - 1; i >= 0; i--) {
    const votes: Entry[] = [];
    // The terms of b₀ in row 0 include the boundary derivative, and are not symmetric.
    const own = terms.filter((term) => term.i === i && term.j > i && (i > 0 || term.k > 0) && isKnownSign(term));
    for (const term of own) {
      const shift = Math.max(0, term.j - rows);
      const transposed = termAt(term.j - shift, i - shift, term.k - shift);
      if (transposed) votes.push(weightFrom(i, weights[term.j] ?? unit, transposed, term));
    }
    votes.sort((a, b) => toDouble(a.slack) - toDouble(b.slack));
    if (i === 0 && hasInterior) {
      // At order 2 the first row has a single ratio, so the sum of the weights gets a vote, which wins a tie.
      const others = totalOf(weights.slice(1));
      votes.unshift(weightEntry(0, wanted.value.sub(others.value), wanted.slack.add(others.slack)));
    }
    weights[i] = elected(votes.slice(0, MOST_VOTES).filter(({ value }) => value.gt(0))) ?? weightEntry(i, ONE, ZERO);
  }
  const found = totalOf(weights);
  if (hasInterior || !isKnownSign(found)) return weights;
  // Without an interior row the last weight was only taken for 1, and their sum gives the scale.
  return weights.map((weight, i) => weightFrom(i, weight, wanted, found));
}
