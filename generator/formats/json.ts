// Gives the content of a closure file, which project/closure-file.ts reads back. It has the exact coefficients of the
// pair as text like "-1/6", each addition under the key of its kind, and then the orders and measures that were found.
// A key whose value is undefined is not printed.

import type { Derivation } from "../derive/derive.js";
import { diagonalOf, isDiagonal } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";
import { additionsIn, type Closure } from "../kinds/closure.js";
import { isStandalone, kindOfStandalone } from "../kinds/standalone.js";
import { pointsText } from "../operator/grid.js";
import { SLOPE_VERSION } from "../operator/slope.js";
import { designJson } from "../text/design.js";
import { errorsJson } from "../text/error-table.js";
import { matrixText, measure, vectorText } from "../text/json.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";
import { chosenParameters, familyIn, familyJson } from "./family.js";
import { errorsOf } from "./wave-errors.js";

/** The first version of the file that can hold an uneven grid. */
const GRID_VERSION = 2;

/** The oldest version of the file that holds all of this closure. */
function versionFor(closure: Closure): number {
  const ofAdditions = additionsIn(closure).map(({ kind, data }) => kind.versionFor?.(data) ?? kind.formatVersion);
  return Math.max(closure.grid ? GRID_VERSION : 1, closure.slope ? SLOPE_VERSION : 1, ...ofAdditions);
}

/** The content of a closure file. `heading` comes first, after the format's version. */
export function closureJson(
  closure: VerifiedClosure | Derivation | VerifiedStandalone,
  heading: Readonly<Record<string, unknown>> = {},
): Record<string, unknown> {
  if (isStandalone(closure)) {
    const kind = kindOfStandalone(closure);
    const formatVersion = kind.versionFor?.(closure) ?? kind.formatVersion;
    return { formatVersion, ...heading, kind: closure.kind, ...kind.json(closure) };
  }
  const { interior, norm, dissipative } = closure;
  const additions = additionsIn(closure);
  const family = familyIn(closure);
  const chosen = chosenParameters(closure);
  return {
    formatVersion: versionFor(closure),
    ...heading,
    slope: closure.slope && formatRational(closure.slope),
    grid: closure.grid && pointsText(closure.grid),
    interior: { offset: interior.offset, coefficients: vectorText(interior.coefficients) },
    norm: isDiagonal(norm) ? vectorText(diagonalOf(norm)) : matrixText(norm),
    minus: matrixText(closure.minus),
    plus: matrixText(closure.plus),
    ...Object.fromEntries(additions.map(({ key, kind, data }) => [key, kind.json(data)])),
    interiorOrder: closure.interiorOrder,
    boundaryOrder: closure.boundaryOrder,
    dissipative,
    dissipativeOn: dissipative ? closure.dissipativeOn : undefined,
    stiffness: measure(closure.stiffness),
    waveError: measure(closure.waveError),
    waveErrors: errorsJson(errorsOf(closure)),
    design: "design" in closure && closure.design ? designJson(closure.design) : undefined,
    freeParameters: chosen && Object.fromEntries(chosen.map(([name, value]) => [name, formatRational(value)])),
    parameters: family?.parameters,
    family: family && familyJson(family),
  };
}
