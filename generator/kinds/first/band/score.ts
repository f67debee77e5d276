// Makes one number of the errors ε on the waves of a band, for a search to lower. It is the logarithm of their
// geometric mean, or of a power mean that stands for the largest of them. A score takes the squares ε².

import { logarithm, wholePower } from "../../../float/portable.js";

export interface Score {
  value(squares: readonly number[]): number;
  /** For each wave, the derivative of the value by its ε², times the number of waves. */
  slopes(squares: readonly number[]): number[];
  /** The p of the mean (Σ εᵖ/n)^(1/p). The geometric mean is its limit at 0. */
  readonly power: number;
}

const meanOf = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

// A plain geometric mean would give up the shortest waves altogether. So an error above LARGE_ERROR counts EMPHASIS
// more times: the cost is log ε + EMPHASIS·log √(1 + (ε/LARGE_ERROR)²).
const LARGE_ERROR = 0.1;
const EMPHASIS = 2;

/** The cost of a wave, as a function of ε². */
const cost = (square: number): number =>
  (logarithm(square) + EMPHASIS * logarithm(1 + square / (LARGE_ERROR * LARGE_ERROR))) / 2;

/** The derivative of the cost with respect to ε². */
const costSlope = (square: number): number => (1 / square + EMPHASIS / (LARGE_ERROR * LARGE_ERROR + square)) / 2;

/** The mean cost. While the errors are small, it is the logarithm of their geometric mean. */
export const MEAN_SCORE: Score = {
  value: (squares) => meanOf(squares.map(cost)),
  slopes: (squares) => squares.map(costSlope),
  power: 0,
};

/** The logarithm of the power mean, which nears the largest error as the power rises. The power must be even. */
export function worstScore(power: number): Score {
  // The powers are of ε over the largest ε, so that they cannot all underflow.
  const relativePowers = (squares: readonly number[]): number[] => {
    const largest = Math.max(...squares);
    return squares.map((square) => wholePower(square / largest, power / 2));
  };
  return {
    value: (squares) => logarithm(Math.max(...squares)) / 2 + logarithm(meanOf(relativePowers(squares))) / power,
    slopes(squares) {
      const powers = relativePowers(squares);
      const mean = meanOf(powers);
      return squares.map((square, k) => powers[k] / (2 * mean * square));
    },
    power,
  };
}
