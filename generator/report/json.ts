import type { Stencil } from "../closure/stencil.js";
import type { Derivation } from "../derive/derive.js";
import { diagonalOf, isDiagonal, type Matrix, type Vector } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";
import { FORMAT_VERSION } from "../limits.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { familyJson } from "./family.js";

/** JSON with each innermost list on one line, so that a table's rows read as rows. */
export function printJson(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const lines = (open: string, items: readonly string[], close: string): string =>
    items.length === 0 ? open + close : `${open}\n${items.map((item) => inner + item).join(",\n")}\n${indent}${close}`;
  if (!Array.isArray(value)) {
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return lines(
      "{",
      entries.map(([key, item]) => `${JSON.stringify(key)}: ${printJson(item, inner)}`),
      "}",
    );
  }
  const items = value.map((item) => printJson(item, inner));
  return value.some((item) => typeof item === "object" && item !== null)
    ? lines("[", items, "]")
    : `[${items.join(", ")}]`;
}

export const vectorText = (vector: Vector): string[] => vector.map(formatRational);
export const matrixText = (rows: Matrix): string[][] => rows.map(vectorText);

const stencilJson = ({ offset, coefficients }: Stencil): unknown => ({
  offset,
  coefficients: vectorText(coefficients),
});

/** Float measures carry only the digits that are the same on every machine. */
export const measure = (x: number): number => Number(x.toPrecision(5));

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
