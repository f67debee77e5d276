// Says what came of a request for a designed stencil: which stencil the result has, and its worst error in the band
// beside that of the other.

import type { DesignReport } from "../operator/measure/worst.js";

const DIGITS = 3;

/** The worst error of a design is warned of from this size on. */
const POOR_ERROR = 0.1;

/** The warning for a design of any kind that does not carry its band. Undefined if it does. */
export function unresolvedWarning(worstError: number): string | undefined {
  if (worstError <= POOR_ERROR) return undefined;
  return `design: the worst error in the band is ${worstError.toPrecision(2)}, so some of its waves are not resolved`;
}

/** Two lines for the summary of a closure. */
export function designLines({ resolution, stencil, designedError, standardError }: DesignReport): string[] {
  const band = `${resolution[0]} to ${resolution[1]} points per wavelength`;
  const errors = [
    ...(designedError === undefined ? [] : [`${designedError.toExponential(DIGITS - 1)} with the designed stencil`]),
    ...(standardError === undefined ? [] : [`${standardError.toExponential(DIGITS - 1)} with the standard stencil`]),
  ];
  return [
    `Design       for ${band}${stencil === "standard" ? ", which kept the standard stencil" : ""}`,
    `Worst error  ${errors.join(", and ")}`,
  ];
}

/** The same for a closure file. */
export function designJson({ resolution, stencil, designedError, standardError }: DesignReport): object {
  const rounded = (error?: number): number | undefined => error && Number(error.toPrecision(DIGITS));
  return { resolution, stencil, designedError: rounded(designedError), standardError: rounded(standardError) };
}
