// Hands views to the exact audit, and finds again the cells that its suspects speak of. Equal tables are audited once.

import { InputError } from "../../errors.js";
import type { Sheet } from "../../input/coordinates.js";
import { sheetOfView, type View, type ViewCell, widthOfView } from "../../input/stored/view.js";
import { type AuditOptions, audit } from "../audit.js";
import { type BareOptions, tableOfSheets } from "../bare/sheets.js";
import type { Suspect } from "../diagnose.js";
import type { Table } from "../table.js";
import type { Verdict } from "../verdict.js";
import type { SuspectCell } from "./places.js";
import { fingerprintOf } from "./screen.js";

/** A matrix of the source file, or one that the user gives in another file. */
export type ViewOrSheet = View | Sheet;

export interface ExactRequest {
  readonly main: View;
  readonly partner?: ViewOrSheet;
  readonly norm?: ViewOrSheet;
  readonly options: BareOptions;
  /** Whether the matrices are only the first rows, even if they are square. */
  readonly continues?: boolean;
}

export interface AuditedViews {
  readonly table: Table;
  readonly verdict: Verdict;
  readonly suspects: readonly SuspectCell[];
}

/** Gives the verdict, or the reason why the audit refuses the matrices. */
export type ExactAudit = (request: ExactRequest) => AuditedViews | InputError;

export interface ExactOptions extends AuditOptions {
  readonly boundaryOrder?: number;
}

const isView = (matrix: ViewOrSheet | undefined): matrix is View => Array.isArray(matrix);

/**
 * The audit moves entries about, and keeps only their lines. So each cell gets a serial number for its line, which
 * leads back to it. The numbers are negative, to differ from the lines of a sheet from another file.
 */
function numberedSheet(view: View, first: number): Sheet {
  const width = widthOfView(view);
  const numbered = view.map((row, i) =>
    row.map((cell, j) =>
      cell.x === 0 ? cell : { ...cell, number: { ...cell.number, line: -(first + i * width + j + 1) } },
    ),
  );
  return sheetOfView(numbered);
}

/** The cell of a suspect that is a zero, and so has no serial number. */
function cellOfZero({ table, row, column }: Suspect, { main, partner, norm }: ExactRequest): ViewCell | undefined {
  if (table === "norm") return isView(norm) ? (norm[row]?.[column] ?? norm.flat()[row]) : undefined;
  if (table.endsWith("interior") || table === "grid" || table.endsWith("Derivative")) return undefined;
  const views = table === "plus" || table === "toCentres" ? [partner, main] : [main, partner];
  const cells = views.filter(isView).map((view) => view[row]?.[column]);
  return cells.find((cell) => cell?.x === 0);
}

function suspectCells({ suspects }: Verdict, request: ExactRequest): SuspectCell[] {
  const cells = [request.main, request.partner, request.norm].filter(isView).flat(2);
  return suspects.map(({ line, ...suspect }) => {
    if (line !== undefined && line > 0) return { suspect: { ...suspect, line } };
    if (line !== undefined) return { suspect, cell: cells[-line - 1] };
    return { suspect, cell: suspect.found === "0" ? cellOfZero(suspect, request) : undefined };
  });
}

function auditOnce(request: ExactRequest, options: ExactOptions): Omit<AuditedViews, "suspects"> | InputError {
  let count = 0;
  const sheetOf = (matrix: ViewOrSheet, continues?: boolean): Sheet => {
    if (!isView(matrix)) return matrix;
    const sheet = numberedSheet(matrix, count);
    count += matrix.length * widthOfView(matrix);
    return { ...sheet, continues };
  };
  const main = sheetOf(request.main, request.continues);
  const partner = request.partner && sheetOf(request.partner, request.continues);
  const norm = request.norm && sheetOf(request.norm);
  try {
    const table = { ...tableOfSheets({ main, partner, norm }, request.options), boundaryOrder: options.boundaryOrder };
    return { table, verdict: audit(table, options) };
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** An audit that remembers its verdicts. Its requests may differ only in their views, and in whether those are weighted. */
export function rememberingAudit(options: ExactOptions): ExactAudit {
  const known = new Map<string, ReturnType<typeof auditOnce>>();
  const keyOf = (matrix: ViewOrSheet | undefined): string =>
    isView(matrix) ? `${widthOfView(matrix)} ${fingerprintOf(matrix)}` : typeof matrix;
  return (request) => {
    const { main, partner, norm, continues } = request;
    const key = JSON.stringify([[main, partner, norm].map(keyOf), request.options.weighted, continues]);
    const result = known.get(key) ?? auditOnce(request, options);
    known.set(key, result);
    return result instanceof InputError ? result : { ...result, suspects: suspectCells(result.verdict, request) };
  };
}
