import type { Matrix, Vector } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";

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

/** Float measures carry only the digits that are the same on every machine. */
export const measure = (x: number): number => Number(x.toPrecision(5));
