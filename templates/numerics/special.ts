// Functions of problem files that JavaScript lacks.

/** Below this the series is used, and above it the continued fraction. */
const SERIES_UP_TO = 2;

/** Abramowitz and Stegun, 7.1.6. All its terms have one sign. */
function erfBySeries(x: number): number {
  let [term, total] = [x, x];
  for (let k = 1; Math.abs(term) > 1e-17 * Math.abs(total); k++) {
    term *= (2 * x * x) / (2 * k + 1);
    total += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * total;
}

export function erfc(x: number): number {
  if (x < -SERIES_UP_TO) return 2 - erfc(-x);
  if (!(x > SERIES_UP_TO)) return 1 - erfBySeries(x);
  // Abramowitz and Stegun, 7.1.14.
  let fraction = x;
  for (let k = 12 + Math.ceil(240 / (x * x)); k > 0; k--) fraction = x + k / 2 / fraction;
  return Math.exp(-x * x) / Math.sqrt(Math.PI) / fraction;
}

export const erf = (x: number): number =>
  Math.abs(x) > SERIES_UP_TO ? Math.sign(x) * (1 - erfc(Math.abs(x))) : erfBySeries(x);

/** Measured values, with straight lines between them. Beyond its ends it keeps its last values. */
export class Lookup {
  readonly name: string;
  readonly points: readonly number[];
  /** A place well beyond the ends at which it has been read, or NaN. */
  beyond: number = Number.NaN;
  private readonly values: readonly number[];

  constructor(name: string, points: readonly number[], values: readonly number[]) {
    this.name = name;
    this.points = points;
    this.values = values;
  }

  /** The value for degree 0, and the slope for degree 1. */
  at(x: number, degree: number): number {
    const { points, values } = this;
    let low = 0;
    let high = points.length - 1;
    const outside = Math.max(points[low]! - x, x - points[high]!);
    if (outside > 1e-3 * (points[high]! - points[low]!)) this.beyond = x;
    if (outside > 0) return degree > 0 ? 0 : values[x < points[low]! ? low : high]!;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x < points[middle]!) high = middle;
      else low = middle;
    }
    const slope = (values[high]! - values[low]!) / (points[high]! - points[low]!);
    return degree > 0 ? slope : values[low]! + slope * (x - points[low]!);
  }
}
