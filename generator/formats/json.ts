import type { Derivation } from "../derive/derive.js";
import { diagonalOf, isDiagonal } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";
import { FORMAT_VERSION } from "../limits.js";
import type { Stencil } from "../operator/stencil.js";
import { matrixText, measure, vectorText } from "../text/json.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { familyJson } from "./family.js";

const stencilJson = ({ offset, coefficients }: Stencil): unknown => ({
  offset,
  coefficients: vectorText(coefficients),
});

/** The content of a closure file. `heading` comes first, after the format's version. */
export function closureJson(
  closure: VerifiedClosure | Derivation,
  heading: Readonly<Record<string, unknown>> = {},
): Record<string, unknown> {
  const { interior, norm, dissipative, second } = closure;
  const family = "family" in closure ? closure.family : undefined;
  const chosen = "freeParameters" in closure ? Object.entries(closure.freeParameters) : undefined;
  return {
    formatVersion: FORMAT_VERSION,
    ...heading,
    interior: stencilJson(interior),
    norm: isDiagonal(norm) ? vectorText(diagonalOf(norm)) : matrixText(norm),
    minus: matrixText(closure.minus),
    plus: matrixText(closure.plus),
    second: second && {
      ...second,
      interior: stencilJson(second.interior),
      rows: matrixText(second.rows),
      boundaryDerivative: vectorText(second.boundaryDerivative),
    },
    interiorOrder: closure.interiorOrder,
    boundaryOrder: closure.boundaryOrder,
    dissipative,
    dissipativeOn: dissipative ? closure.dissipativeOn : undefined,
    stiffness: measure(closure.stiffness),
    waveError: measure(closure.waveError),
    freeParameters: chosen && Object.fromEntries(chosen.map(([name, value]) => [name, formatRational(value)])),
    parameters: family?.parameters,
    family: family && familyJson(family),
  };
}
