import type { Derivation } from "../derive/derive.js";
import { diagonalOf, isDiagonal, withoutTrailingZeros } from "../exact/matrix.js";
import { formatDecimal, formatRational, isZero, ZERO } from "../exact/rational.js";
import { additionsIn, type Closure } from "../kinds/closure.js";
import { hasRightEnd, mapFields } from "../kinds/fields.js";
import { mapVariable } from "../kinds/variable/operator.js";
import { pointsText } from "../operator/grid.js";
import { matrixText, measure, vectorText } from "../text/json.js";
import { isStaggered, type VerifiedStaggered } from "../verify/staggered.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { familyJson } from "./family.js";
import { staggeredJson } from "./staggered.js";
import { errorsJson, errorsOf } from "./wave-errors.js";

/** The oldest version of the file that holds all of this closure. */
const versionFor = (closure: Closure): number =>
  Math.max(
    closure.grid || closure.variable ? 2 : 1,
    ...additionsIn(closure).map(({ kind, fields }) => (hasRightEnd(kind, fields) ? 2 : kind.formatVersion)),
  );

/** The content of a closure file. `heading` comes first, after the format's version. */
export function closureJson(
  closure: VerifiedClosure | Derivation | VerifiedStaggered,
  heading: Readonly<Record<string, unknown>> = {},
): Record<string, unknown> {
  if (isStaggered(closure)) return staggeredJson(closure, heading);
  const { interior, norm, dissipative, variable } = closure;
  const additions = additionsIn(closure);
  const family = "family" in closure ? closure.family : undefined;
  const chosen = "freeParameters" in closure ? Object.entries(closure.freeParameters) : undefined;
  return {
    formatVersion: versionFor(closure),
    ...heading,
    grid: closure.grid && pointsText(closure.grid),
    interior: { offset: interior.offset, coefficients: vectorText(interior.coefficients) },
    norm: isDiagonal(norm) ? vectorText(diagonalOf(norm)) : matrixText(norm),
    minus: matrixText(closure.minus),
    plus: matrixText(closure.plus),
    ...Object.fromEntries(
      additions.map(({ key, kind, fields }) => [key, { ...fields, ...mapFields(kind, fields, vectorText) }]),
    ),
    variable: variable && {
      ...variable,
      ...mapVariable(variable, (row) => vectorText(row.some((x) => !isZero(x)) ? withoutTrailingZeros(row) : [ZERO])),
      borrowing: formatDecimal(variable.borrowing, 20),
      radiusRatio: measure(variable.radiusRatio),
    },
    interiorOrder: closure.interiorOrder,
    boundaryOrder: closure.boundaryOrder,
    dissipative,
    dissipativeOn: dissipative ? closure.dissipativeOn : undefined,
    stiffness: measure(closure.stiffness),
    waveError: measure(closure.waveError),
    waveErrors: errorsJson(errorsOf(closure)),
    freeParameters: chosen && Object.fromEntries(chosen.map(([name, value]) => [name, formatRational(value)])),
    parameters: family?.parameters,
    family: family && familyJson(family),
  };
}
