// The laws that hold of a matrix whatever its boundary terms are: its rows are exact on the first few powers of x, and
// it may be symmetric or antisymmetric. They need no norm and no stencil, so they find misprints in tables that the
// exact audit does not know, such as the M of a second derivative, a fourth derivative or an interpolation.

import { tabulate } from "../../exact/matrix.js";
import { factorial, formatRational, ONE, raised, rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { firstColumn, lastColumn, sheetOfView, turnedView, type View } from "../../input/stored/view.js";
import { constantTerm, entryTerm } from "../../operator/monomial.js";
import { judgeEquations } from "../addition/judge.js";
import { hasLongFractions, ROUNDED_FRACTIONS_NOTE, withRoundedFractions } from "../bare/long-fractions.js";
import { entryRows } from "../bare/matrix.js";
import { type Entry, exactEntry } from "../entry.js";
import type { Equation } from "../equations.js";
import { meets } from "../rules.js";
import type { Rows } from "../table.js";
import type { SuspectCell } from "./places.js";
import type { Nature } from "./recognise.js";
import { fingerprintOf, isAbout, roughMoment } from "./screen.js";

export interface RowLaws {
  /** What each row sums to. */
  readonly rowSum: 0 | 1;
  /** Row i belongs to the point of column i·step. */
  readonly step: number;
  /** 1 for a symmetric matrix, and −1 for an antisymmetric one. */
  readonly symmetry?: 1 | -1;
}

export interface LawsJudgement {
  readonly exact: boolean;
  readonly faults: readonly string[];
  readonly suspects: readonly SuspectCell[];
  readonly warnings: readonly string[];
  /** The highest power of x on which all rows were tested. */
  readonly degree: number;
}

/** Higher moments cannot be told from zero by the generous tests in floats. */
const HIGHEST_DEGREE = 3;
/** A number that so many rows have on one diagonal, and from one line of the code, is of the stencil. */
const FEWEST_COPIES = 5;

/** The moments that all rows without a misprint share, from degree 0 on. That of degree k is 0 or k!. */
function sharedMoments(view: View, rows: readonly number[], { rowSum, step }: RowLaws): number[] {
  const gives = (i: number, degree: number, wanted: number): boolean =>
    isAbout(roughMoment(view[i], i * step, degree), wanted);
  const good = rows.filter((i) => gives(i, 0, rowSum));
  const moments: number[] = [rowSum];
  for (let degree = 1; degree <= HIGHEST_DEGREE; degree++) {
    const shared = [0, Number(factorial(degree))].find((wanted) => good.every((i) => gives(i, degree, wanted)));
    if (shared === undefined || good.length === 0) break;
    moments.push(shared);
  }
  return moments;
}

/** The rows to test. If the right end is the left one turned, it has the same misprints, and is left out. */
function testedRowCount(view: View, { isWhole, hasInterior, depth }: Nature): number {
  const sizes = (rows: View): string => fingerprintOf(rows).replaceAll(":-", ":");
  if (!isWhole || sizes(view) !== sizes(turnedView(view))) return view.length;
  const half = Math.ceil(view.length / 2);
  return hasInterior ? Math.min(half, Math.max(depth, ...view.slice(0, depth).map(lastColumn)) + 2) : half;
}

/** The entries of the first rows, with their zeros. The many copies of a number of the stencil are one entry. */
function entriesOfRows(sheet: Sheet, count: number, { step }: RowLaws): Rows {
  const nonzero = entryRows(sheet, "minus", ONE);
  const keyOf = ({ row, column, value, line }: Entry): string =>
    `${column - row * step} ${line} ${formatRational(value)}`;
  const copies = new Map<string, Entry[]>();
  for (const entry of nonzero.flatMap((row) => [...row.values()]))
    copies.set(keyOf(entry), [...(copies.get(keyOf(entry)) ?? []), entry]);
  return tabulate(count, (i) =>
    tabulate(sheet.columns, (j): Entry => {
      const own = nonzero[i].get(j);
      if (!own) return exactEntry("minus", i, j, ZERO);
      const equals = copies.get(keyOf(own)) as Entry[];
      return equals.length >= FEWEST_COPIES ? equals[0] : own;
    }),
  );
}

/** The terms of Σⱼ row[j]·(j − point)ᵏ. The point is a whole number or half of one. */
function momentTerms(
  row: readonly Entry[],
  columns: readonly number[],
  point: number,
  degree: number,
): Equation["terms"] {
  return columns.flatMap((j) => entryTerm(row[j], raised(rational(2 * (j - point), 2), degree)));
}

/** Tests the laws exactly, or to the precision of the entries, and locates one or two misprints. */
export function judgeRowLaws(view: View, nature: Nature, laws: RowLaws): LawsJudgement {
  const count = testedRowCount(view, nature);
  const rows = tabulate(count, (i) => i).filter((i) => lastColumn(view[i]) >= 0);
  const moments = sharedMoments(view, rows, laws);
  // An entry that was left out is sought up to one column beyond the others of its row.
  const firsts = view.map(firstColumn);
  const lasts = view.map(lastColumn);
  const isNear = (i: number, j: number): boolean => j >= firsts[i] - 1 && j <= lasts[i] + 1;
  const columnsOf = (i: number): number[] => [...view[i].keys()].filter((j) => isNear(i, j));

  const accuracy = (table: Rows, i: number): Equation[] =>
    moments.map((wanted, degree) => ({
      law: `degree ${degree}`,
      fault: () => `row ${i} is not exact for ${degree === 0 ? "constants" : `polynomials of degree ${degree}`}`,
      terms: [...momentTerms(table[i], columnsOf(i), i * laws.step, degree), ...constantTerm(rational(-wanted))],
    }));
  const symmetry = (table: Rows, i: number): Equation[] =>
    rows
      .filter((j) => laws.symmetry && j > i && (isNear(i, j) || isNear(j, i)) && table[i][j] !== table[j][i])
      .map((j) => ({
        law: "symmetry",
        fault: () => `it is not ${laws.symmetry === 1 ? "symmetric" : "antisymmetric"} at (${i}, ${j})`,
        terms: [...entryTerm(table[i][j]), ...entryTerm(table[j][i], rational(-(laws.symmetry ?? 1)))],
      }));
  const rules = {
    equations: (table: Rows): Equation[] => rows.flatMap((i) => [...accuracy(table, i), ...symmetry(table, i)]),
    orders: () => ({ degree: moments.length }),
    slips: () => [],
  };
  const sheet = sheetOfView(view);
  const asTyped = entriesOfRows(sheet, count, laws);
  const isRounded = hasLongFractions(sheet) && !meets(rules, asTyped);
  const entries = isRounded ? entriesOfRows(withRoundedFractions(sheet), count, laws) : asTyped;
  const { exact, faults, suspects, warnings } = judgeEquations(rules, entries);
  return {
    exact,
    faults,
    warnings: isRounded ? [...warnings, ROUNDED_FRACTIONS_NOTE] : warnings,
    degree: moments.length - 1,
    suspects: suspects.map(({ line: _, ...suspect }) => ({ suspect, cell: view[suspect.row][suspect.column] })),
  };
}
