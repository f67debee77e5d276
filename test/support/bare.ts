import { tableOfSheets } from "../../generator/audit/bare/sheets.js";
import { audit, derive, formatClosure, toDouble } from "../../generator/index.js";
import { readSheet } from "../../generator/input/sheet.js";
import { F, text } from "./exact.js";

export const closureFile = (request) => JSON.parse(formatClosure(derive(request), "json"));

/** Rows of numbers as text, from lines like "1 -2 1". */
export const typedRows = (...lines) => lines.map((line) => line.trim().split(/\s+/));

/** The verdict on matrices, each given as rows of text. A norm may be a flat list. */
export function judgedRows(matrices, options = {}, auditOptions = { brief: true }) {
  const sheetOf = (rows) => {
    const width = Math.max(...rows.map((row) => [row].flat().length));
    const lines = rows.map((row) => Array.from({ length: width }, (_, j) => [row].flat()[j] ?? "0").join());
    return readSheet(lines.join("\n"));
  };
  const given = Object.entries(matrices).filter(([, rows]) => rows);
  return audit(
    tableOfSheets(Object.fromEntries(given.map(([key, rows]) => [key, sheetOf(rows)])), options),
    auditOptions,
  );
}

export const withEntry = (rows, i, j, value) => rows.with(i, rows[i].with(j, value));

export const timesRows = (rows, factor) => rows.map((row) => row.map((x) => text(F(x).mul(F(factor)))));

export const asDecimals = (rows, digits = 15) =>
  rows.map((row) => row.map((x) => (F(x).n === 0n ? "0" : toDouble(F(x)).toPrecision(digits))));

/** A matrix of this size: the rows `left`, then a stencil, and then any rows `right`, which count from the right end. */
export function writtenOut({ left, right = [], interior: { offset, coefficients } }, height, width = height) {
  const entry = (i, j) => {
    if (i < left.length) return left[i][j];
    return height - 1 - i < right.length ? right[height - 1 - i][width - 1 - j] : coefficients[j - i - offset];
  };
  return Array.from({ length: height }, (_, i) => Array.from({ length: width }, (_, j) => entry(i, j) ?? "0"));
}
