import { toDouble } from "../exact/double.js";
import { isZero, largest, placesAbove, powerOfTen, type Rational, ZERO } from "../exact/rational.js";
import { entriesOf, mapEntries } from "./entry.js";

// Long decimals are often computed with less precision than they are printed with.

/** Noise up to this decimal place is put down to that. */
export const NOISY_PLACE = 12;

/** With each rounded entry good to so many places at most. */
export const blurred = <T>(data: T, places: number): T =>
  mapEntries(data, (entry) =>
    isZero(entry.slack) || entry.slack.gt(powerOfTen(-places)) ? entry : { ...entry, slack: powerOfTen(-places) },
  );

/** Whether some rounded entry claims more places than that. */
export const isSharp = (data: unknown): boolean =>
  entriesOf(data).some(({ slack }) => !isZero(slack) && slack.lt(powerOfTen(-NOISY_PLACE)));

export interface Noisy<T> {
  readonly table: T;
  readonly noise: Rational;
  /** Whether it is hardly more than the rounding. */
  readonly slight: boolean;
}

/** The least noise, up to that at `places`, with which the data pass a test that they fail as they are. */
export function withNoise<T>(
  passes: (data: T) => boolean,
  data: T,
  places: number = NOISY_PLACE,
): Noisy<T> | undefined {
  const printed = largest([ZERO, ...entriesOf(data).map(({ slack }) => slack)]);
  if (isZero(printed) || !passes(blurred(data, places))) return undefined;
  let [passing, failing] = [places, placesAbove(printed) + 5];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (passes(blurred(data, middle))) passing = middle;
    else failing = middle;
  }
  const noise = powerOfTen(-passing);
  return { table: blurred(data, passing), noise, slight: noise.lte(printed.mul(10)) };
}

export const noiseWarning = ({ noise }: Noisy<unknown>): string =>
  `the equations hold as if each decimal were good to ${toDouble(noise).toExponential()}, which is less than its digits suggest`;
