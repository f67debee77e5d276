// Says what came of a request for a designed stencil: which stencil the result has, and its worst error in the band
// beside that of the other.

import type { DesignReport } from "../operator/measure/worst.js";

const DIGITS = 3;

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
