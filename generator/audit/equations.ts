import { tabulate } from "../exact/matrix.js";
import { isZero, ONE, type Rational, rational, sum, ZERO } from "../exact/rational.js";
import { cellAt, type Entry, type PairPart, reachOf, type Table, widthOf } from "./table.js";

// The definitions, as polynomials in a table's entries. Each can then be held to the precision of those entries,
// and solved for the ones under suspicion.

/** factor times at most two entries. */
export interface Monomial {
  readonly factor: Rational;
  readonly entries: readonly Entry[];
}

/** Its terms sum to zero. */
export interface Equation {
  readonly kind: "stencil" | "row" | "identity" | "symmetry" | "mirror";
  /** Says that it fails. */
  readonly fault: () => string;
  readonly terms: readonly Monomial[];
}

const constant = (factor: Rational): Monomial => ({ factor, entries: [] });
const times = (factor: Rational | bigint, terms: readonly Monomial[]): Monomial[] =>
  terms.map((term) => ({ ...term, factor: term.factor.mul(factor) }));
const power = (base: number, exponent: number): bigint => (exponent < 0 ? 0n : BigInt(base) ** BigInt(exponent));
const single = (entry: Entry | undefined, factor: Rational = ONE): Monomial[] =>
  entry ? [{ factor, entries: [entry] }] : [];

export const productOf = (entries: readonly Entry[]): Rational =>
  entries.reduce((total, { value }) => total.mul(value), ONE);
export const residualOf = ({ terms }: Equation): Rational =>
  sum(
    terms.map(({ factor, entries }) =>
      entries.some(({ value }) => isZero(value)) ? ZERO : productOf(entries).mul(factor),
    ),
  );

/** The largest residual that rounding can explain. */
export function toleranceOf({ terms }: Equation): Rational {
  return sum(
    terms.map(({ factor, entries }) => {
      if (entries.every(({ slack }) => isZero(slack))) return ZERO;
      return entries
        .reduce((total, { value, slack }) => total.mul(value.abs().add(slack)), ONE)
        .sub(productOf(entries).abs())
        .mul(factor.abs());
    }),
  );
}

export const holds = (equation: Equation): boolean => residualOf(equation).abs().lte(toleranceOf(equation));

function given(table: Table, side: PairPart, i: number, j: number): Monomial[] {
  const cell = cellAt(table, side, i, j);
  return single(cell?.entry, cell?.sign);
}

/** (H·D)[i][j]. */
function weighted(table: Table, side: PairPart, i: number, j: number): Monomial[] {
  if (side === "plus" && table.plus === "implied")
    return times(-1n, [...weighted(table, "minus", j, i), ...(i + j === 0 ? [constant(ONE)] : [])]);
  if (table.weighted || i >= table.r) return given(table, side, i, j);
  return table.norm[i].flatMap((weight, k) =>
    weight ? given(table, side, k, j).map(({ factor, entries }) => ({ factor, entries: [weight, ...entries] })) : [],
  );
}

export const NAMES: Readonly<Record<PairPart, string>> = { minus: "D₋", plus: "D₊" };
export const sidesOf = (table: Table): PairPart[] => (table.plus === "same" ? ["minus"] : ["minus", "plus"]);
const polynomial = (degree: number): string =>
  degree === 0 ? "constants" : degree === 1 ? "linear functions" : `polynomials of degree ${degree}`;

/** 95-07, eq. (5). */
export function stencilEquation(table: Table, degree: number): Equation {
  const terms = table.stencil.flatMap((entry, k) => single(entry, rational(power(k - reachOf(table), degree))));
  return {
    kind: "stencil",
    fault: () => `the stencil is not exact for ${polynomial(degree)}`,
    terms: [...terms, constant(rational(degree === 1 ? -1 : 0))],
  };
}

/** 95-07, eq. (6), for (x − xᵢ)^degree. */
export function rowEquation(table: Table, side: PairPart, i: number, degree: number): Equation {
  const inNorm = table.weighted || (side === "plus" && table.plus === "implied");
  const terms = tabulate(widthOf(table), (j) =>
    times(power(j - i, degree), inNorm ? weighted(table, side, i, j) : given(table, side, i, j)),
  );
  const slope = inNorm
    ? table.norm[i].flatMap((weight, k) => single(weight, rational(BigInt(degree) * power(k - i, degree - 1))))
    : [constant(rational(degree === 1 ? 1 : 0))];
  const name = table.plus === "same" ? "D" : NAMES[side];
  return {
    kind: "row",
    fault: () => `row ${i} of ${name} is not exact for ${polynomial(degree)}`,
    terms: [...terms.flat(), ...times(-1n, slope)].filter(({ factor }) => !isZero(factor)),
  };
}

/** 95-07, eq. (3). Outside these rows and columns it holds by itself. */
function identityEquations(table: Table): Equation[] {
  if (table.plus === "implied") return [];
  const width = widthOf(table);
  return tabulate(width, (i) =>
    tabulate(i < table.r ? width : table.r, (j): Equation[] =>
      table.plus === "same" && j < i
        ? []
        : [
            {
              kind: "identity",
              fault: () => `the SBP identity fails at (${i}, ${j})`,
              terms: [
                ...weighted(table, "minus", i, j),
                ...weighted(table, "plus", j, i),
                constant(rational(i + j === 0 ? 1 : 0)),
              ],
            },
          ],
    ),
  ).flat(2);
}

function equalities(table: Table): Equation[] {
  const equal = (
    kind: Equation["kind"],
    fault: string,
    a: Entry | undefined,
    b: Entry | undefined,
    factor = ONE.neg(),
  ): Equation => ({ kind, fault: () => fault, terms: [...single(a), ...single(b, factor)] });
  const { norm, stencil, mirrored = [] } = table;
  return [
    ...norm.flatMap((row, i) =>
      row
        .slice(0, i)
        .flatMap((entry, j) =>
          entry ? [equal("symmetry", `the norm is not symmetric at (${i}, ${j})`, entry, norm[j][i])] : [],
        ),
    ),
    ...(table.plus === "same"
      ? stencil
          .slice(reachOf(table))
          .map((entry, d) =>
            equal(
              "stencil",
              "the stencil is not antisymmetric, and there is no D₊",
              entry,
              stencil[reachOf(table) - d],
              ONE,
            ),
          )
      : []),
    ...mirrored.map(([a, b]) =>
      equal(
        "mirror",
        `the right boundary does not mirror the left one, at (${b.row}, ${b.column}) of ${b.table}`,
        a,
        b,
      ),
    ),
  ];
}

/** What a table must meet if its rows have this order. */
export function equationsOf(table: Table, boundaryOrder: number): Equation[] {
  const rows = sidesOf(table).flatMap((side) =>
    tabulate(table.r, (i) => tabulate(boundaryOrder + 1, (degree) => rowEquation(table, side, i, degree))),
  );
  return [
    stencilEquation(table, 0),
    stencilEquation(table, 1),
    ...equalities(table),
    ...identityEquations(table),
    ...rows.flat(),
  ];
}
