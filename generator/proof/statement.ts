import { constantForm, formatForm, isZeroForm, type LinearForm } from "../exact/forms.js";
import { tabulate } from "../exact/matrix.js";
import { formatRational, rational, ZERO } from "../exact/rational.js";
import type { GeneralSolution } from "../kinds/first/general.js";
import { normHasEntry, normKindOf, type SecondDerivative } from "../kinds/first/pair.js";
import { coefficientAt, mirror, reach, type Stencil } from "../operator/stencil.js";
import type { VerifiedClosure } from "../verify/verified.js";

// The equations of 95-07, section 5, as text, under the report's names and with its indices from 1.

export interface ProofEquation {
  /** The report's name for the set that it belongs to. */
  readonly group: string;
  readonly left: string;
  readonly right: string;
}

/** Equations, and the values that are claimed to solve them. */
export interface Claims {
  readonly values: ReadonlyMap<string, LinearForm>;
  readonly equations: readonly ProofEquation[];
}

export type Solution = Pick<GeneralSolution, "norm" | "minus" | "plus" | "weighted">;

const from1 = (count: number): number[] => tabulate(count, (k) => k + 1);
const power = (base: number, exponent: number): bigint => (exponent < 0 ? 0n : BigInt(base) ** BigInt(exponent));

/** Σ factor(l)·name(l) over l = 1 … count. */
function series(count: number, factor: (l: number) => bigint, name: (l: number) => string): string {
  const terms = from1(count).flatMap((l) => (factor(l) === 0n ? [] : [[l, rational(factor(l))] as const]));
  return formatForm({ constant: ZERO, terms }, name);
}

function secondStatement(
  { interior, rows, boundaryDerivative }: SecondDerivative,
  { norm, boundaryOrder }: VerifiedClosure,
): Claims {
  const r = norm.length;
  const size = Math.max(r + reach(interior), boundaryDerivative.length);
  const values = new Map<string, LinearForm>();
  const named = (name: string, value = ZERO): string => {
    values.set(name, constantForm(value));
    return name;
  };
  const d = (i: number, j: number): string =>
    named(`d_${i}_${j}`, i <= r ? rows[i - 1][j - 1] : coefficientAt(interior, j - i));
  const flux = (j: number): string => named(`S_${j}`, boundaryDerivative[j - 1]);
  const minusM = (i: number, j: number): string =>
    i > r ? d(i, j) : `${named(`w_${i}`, norm[i - 1][i - 1])}*${d(i, j)}${i === 1 ? ` + ${flux(j)}` : ""}`;
  const accuracy = tabulate(boundaryOrder + 2, (k) => [
    { group: `ord${k}S`, left: series(size, (l) => power(l - 1, k), flux), right: k === 1 ? "1" : "0" },
    ...from1(r).map((i) => ({
      group: `ord${k}d`,
      left: series(
        size,
        (l) => power(l - i, k),
        (l) => d(i, l),
      ),
      right: k === 2 ? "2" : "0",
    })),
  ]);
  const symmetry = from1(r).flatMap((i) =>
    from1(size - i).map((k) => ({ group: "symM", left: minusM(i, i + k), right: minusM(i + k, i) })),
  );
  return { values, equations: [...symmetry, ...accuracy.flat()] };
}

/** a and b are h·D₋ and h·D₊. If the solution is weighted, A = H·a and B = H·b take their place (Theorem 3.1). */
export function stateEquations(closure: VerifiedClosure, solution: Solution): Claims {
  const { weighted } = solution;
  const r = closure.norm.length;
  const size = r + reach(closure.interior);
  const kind = normKindOf(solution.norm.map((row) => row.map((form) => rational(isZeroForm(form) ? 0 : 1))));
  const values = new Map<string, LinearForm>();
  const named = (name: string, form: LinearForm = constantForm(ZERO)): string => {
    values.set(name, form);
    return name;
  };
  const h = (i: number, j: number): string =>
    named(
      kind === "diagonal" || i > r ? `lambda_${i}` : `h_${i}_${j}`,
      i > r ? constantForm(rational(1)) : solution.norm[i - 1][j - 1],
    );
  const inNorm = (i: number, k: number): boolean =>
    i === k || (Math.max(i, k) <= r && normHasEntry(kind, i - 1, k - 1));

  const operator = (letter: string, rows: Solution["minus"], stencil: Stencil) => {
    const entry = (i: number, j: number): string =>
      named(
        `${weighted ? letter.toUpperCase() : letter}_${i}_${j}`,
        i <= r ? rows[i - 1][j - 1] : constantForm(coefficientAt(stencil, j - i)),
      );
    const timesNorm = (i: number, j: number): string =>
      weighted
        ? entry(i, j)
        : from1(size)
            .filter((k) => inNorm(i, k))
            .map((k) => `${h(i, k)}*${entry(k, j)}`)
            .join(" + ");
    const slope = (i: number, k: number): string =>
      weighted
        ? series(
            r,
            (l) => (inNorm(i, l) ? BigInt(k) * power(l - i, k - 1) : 0n),
            (l) => h(i, l),
          )
        : k === 1
          ? "1"
          : "0";
    const interfaces = from1(size)
      .slice(r)
      .flatMap((i) =>
        from1(r).map((j) => ({
          group: `int${letter}`,
          left: entry(i, j),
          right: formatRational(coefficientAt(stencil, j - i)),
        })),
      );
    const accuracy = tabulate(closure.boundaryOrder + 1, (k) =>
      from1(r).map((i) => ({
        group: `ord${k}${letter}`,
        left: series(
          size,
          (l) => power(l - i, k),
          (l) => entry(i, l),
        ),
        right: slope(i, k),
      })),
    );
    return { timesNorm, interfaces, accuracy: accuracy.flat() };
  };
  const a = operator("a", solution.minus, closure.interior);
  const b = operator("b", solution.plus, mirror(closure.interior));
  const structure = from1(size).flatMap((i) =>
    from1(i <= r ? size : r).map((j) => ({
      group: i + j === 2 ? "bdterm" : "adj",
      left: `${a.timesNorm(i, j)} + ${b.timesNorm(j, i)}`,
      right: i + j === 2 ? "-1" : "0",
    })),
  );
  const outside = from1(size)
    .slice(r)
    .map((i) => ({ group: "normout", left: h(i, i), right: "1" }));
  const second = closure.second && secondStatement(closure.second, closure);
  return {
    equations: [
      ...outside,
      ...a.interfaces,
      ...b.interfaces,
      ...structure,
      ...a.accuracy,
      ...b.accuracy,
      ...(second?.equations ?? []),
    ],
    values: new Map([...values, ...(second?.values ?? [])]),
  };
}
