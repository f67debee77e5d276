import { definiteness } from "../../exact/definite.js";
import { fromDouble, toDouble } from "../../exact/double.js";
import { combineForms, constantForm, evaluateForm, type FormMatrix, type LinearForm } from "../../exact/forms.js";
import { nearestOnGrid, orthogonalise } from "../../exact/lattice.js";
import { solve, solveAffine } from "../../exact/linear.js";
import { apply, identity, isDiagonal, matrix, tabulate, transpose, type Vector } from "../../exact/matrix.js";
import {
  isZero,
  largest,
  ONE,
  placesAbove,
  powerOfTen,
  type Rational,
  simplestBetween,
  ZERO,
} from "../../exact/rational.js";
import { cornersAt, type Family, parameterCount, parametersOf, solveFamily } from "../../kinds/first/family.js";
import { cornerForms } from "../../kinds/first/general.js";
import { type Closure, closureFrom, isSingle, normKindOf } from "../../kinds/first/pair.js";
import { highestBoundaryOrder } from "../../kinds/first/refute.js";
import { LIMITS } from "../../limits.js";
import { coefficientAt, isCentral, orderOf, reach } from "../../operator/stencil.js";
import { dissipationBand, symbolSign } from "../../operator/symbol.js";
import { verify } from "../../verify/verify.js";
import {
  closureOf,
  entriesOf,
  exactStencilOf,
  mapEntries,
  normOf,
  type PairPart,
  rowsOf,
  type Table,
} from "../table.js";

/** Least squares in high precision takes minutes past this many parameters. They are then read off the table. */
const MOST_FITTED_PARAMETERS = 300;

const numbersOf = ({ norm, minus, plus }: Closure, width: number): Vector => [
  ...norm.flat(),
  ...[...minus, ...plus].flatMap((row) => tabulate(width, (j) => row[j] ?? ZERO)),
];

/** The largest difference between the numbers of two closures of the same r. */
export function largestChange(a: Closure, b: Closure): Rational {
  const width = 2 * LIMITS.r;
  const longest = Math.min(
    width,
    Math.max(...[a, b].flatMap(({ minus, plus }) => [...minus, ...plus].map((row) => row.length))),
  );
  const s = Math.max(reach(a.interior), reach(b.interior));
  const [first, second] = [a, b].map((closure) => [
    ...numbersOf(closure, longest),
    ...tabulate(2 * s + 1, (k) => coefficientAt(closure.interior, k - s)),
  ]);
  return largest(first.map((value, k) => value.sub(second[k] ?? ZERO).abs()));
}

/** How a member of the family differs from the table, to first order, and which differences the table fixes at 0. */
function differences(table: Table, given: Closure, family: Family): { forms: LinearForm[]; fixed: LinearForm[] } {
  const { r, stencil } = family;
  const { norm, corner } = cornerForms(family);
  const inverse = solve(given.norm, identity(r)).map((row) => row.map((x) => fromDouble(toDouble(x))));
  const width = r + reach(stencil);
  const q = (i: number, j: number): LinearForm =>
    i < r && j < r ? corner[i][j] : constantForm(coefficientAt(stencil, j - i));
  const weighted = {
    minus: q,
    plus: (i: number, j: number) =>
      combineForms([ONE.neg(), ONE.neg()], [q(j, i), constantForm(i + j === 0 ? ONE : ZERO)]),
  };
  const fixed: LinearForm[] = [];
  const rows = (side: PairPart): FormMatrix => {
    // Q − H·D is linear in the parameters, as D itself is not.
    const gaps = matrix(r, width, (i, j) =>
      combineForms([ONE, ...given[side].map((row) => (row[j] ?? ZERO).neg())], [weighted[side](i, j), ...norm[i]]),
    );
    rowsOf(table, side).forEach((row, i) => {
      if (isDiagonal(given.norm))
        fixed.push(
          ...gaps[i].filter(
            (_, j) => isZero(row[j]?.slack ?? ZERO) && (!table.weighted || isZero(row[j]?.value ?? ZERO)),
          ),
        );
    });
    return inverse.map((factors) => transpose(gaps).map((column) => combineForms(factors, column)));
  };
  const weights = family.norms.entries.map(([i, j]) =>
    combineForms([ONE, ONE], [norm[i][j], constantForm(given.norm[i][j].neg())]),
  );
  fixed.push(
    ...weights.filter((_, k) =>
      isZero(table.norm[family.norms.entries[k][0]][family.norms.entries[k][1]]?.slack ?? ZERO),
    ),
  );
  return { forms: [...weights, ...rows("minus").flat(), ...(family.central ? [] : rows("plus").flat())], fixed };
}

/** Parameters for the nearest member, ever more finely rounded. Zeros and fractions of the table stay if they can. */
function* fitted(table: Table, given: Closure, family: Family, finest: number): Generator<Vector> {
  const count = parameterCount(family);
  if (count === 0 || count > MOST_FITTED_PARAMETERS) return yield parametersOf(family, given);
  const { forms, fixed } = differences(table, given, family);
  const rowOf = ({ terms }: LinearForm): Vector => {
    const row = tabulate(count, () => ZERO);
    for (const [index, c] of terms) row[index] = c;
    return row;
  };
  const space = (fixed.length > 0
    ? solveAffine(
        fixed.map(rowOf),
        fixed.map(({ constant }) => constant.neg()),
      )
    : undefined) ?? { origin: tabulate(count, () => ZERO), basis: identity(count) };
  const pointAt = (free: Vector): Vector => apply(transpose([space.origin, ...space.basis]), [ONE, ...free]);
  // Common denominators of rounded directions stay short, and their rounding only changes the metric.
  const fine = powerOfTen(finest + 40);
  const short = (x: Rational): Rational => x.mul(fine).round().div(fine);
  const basis = space.basis.map((direction) =>
    forms.map((form) => short(evaluateForm({ ...form, constant: ZERO }, direction))),
  );
  const target = forms.map((form) => short(evaluateForm(form, space.origin)).neg());
  const orthogonal = orthogonalise(basis);
  const onGrid = (digits: number): Vector =>
    basis.length > 0 ? nearestOnGrid(basis, orthogonal, target, 10n ** BigInt(digits)) : [];
  const best = onGrid(finest + 15);
  for (const doubt of [2, 1, 0, -1].map((k) => powerOfTen(k - finest)))
    yield pointAt(best.map((p) => simplestBetween(p.sub(doubt), p.add(doubt))));
  for (const more of [0, 2, 4, 8]) yield pointAt(onGrid(finest + more));
  yield pointAt(best);
}

function memberAt(family: Family, parameters: Vector): Closure | undefined {
  const { norm, corner } = cornersAt(family, parameters);
  return definiteness(norm) === "positive" ? closureFrom(family.stencil, norm, corner) : undefined;
}

/** Rounding can push a pair that is only just dissipative over the edge. A change as small can bring it back. */
function dissipative(family: Family, closure: Closure, slack: Rational): Closure {
  if (isZero(slack) || symbolSign(dissipationBand(family.stencil)) <= 0 || verify(closure).dissipative.holds)
    return closure;
  const parameters = parametersOf(family, closure);
  const first = family.norms.basis.length;
  for (let k = -6; k <= 1; k++) {
    const nudged = memberAt(
      family,
      parameters.map((p, index) =>
        index >= first && family.blockEntries[index - first][0] === family.blockEntries[index - first][1]
          ? p.add(slack.mul(powerOfTen(k)))
          : p,
      ),
    );
    if (!nudged || largestChange(nudged, closure).gt(slack.mul(100))) break;
    if (verify(nudged).dissipative.holds) return nudged;
  }
  return closure;
}

function nearestMember(table: Table, given: Closure, family: Family): Closure | undefined {
  const slack = largest(entriesOf(table).map((entry) => (entry.inferred ? ZERO : entry.slack)));
  const finest = isZero(slack) ? 6 : placesAbove(slack);
  const members = [...fitted(table, given, family, finest)].flatMap((parameters) => memberAt(family, parameters) ?? []);
  if (members.length === 0) return undefined;
  const changes = members.map((member) => largestChange(member, given));
  const enough = largest([slack, changes[changes.length - 1].mul(11, 10)]);
  return dissipative(family, members[changes.findIndex((change) => change.lte(enough))], slack);
}

/**
 * The nearest closure that meets the equations exactly, with the short fractions that the decimals came from if there
 * are any. The norm must be positive. Undefined if the stencil has no such closure of this width.
 */
export function repaired(table: Table, boundaryOrder: number): Closure | undefined {
  const simplest = mapEntries(table, (entry) => ({
    ...entry,
    value: simplestBetween(entry.value.sub(entry.slack), entry.value.add(entry.slack)),
  }));
  if (definiteness(normOf(simplest)) === "positive") {
    const closure = closureOf(simplest);
    const { faults, boundaryOrder: reached } = verify(closure);
    if (faults.length === 0 && reached >= boundaryOrder) return closure;
  }
  const stencil = exactStencilOf(table);
  const given = closureOf(table);
  const normKind = normKindOf(given.norm);
  if (orderOf(stencil) < 1 || (normKind !== "diagonal" && table.r > LIMITS.blockR)) return undefined;
  for (
    let order = Math.min(boundaryOrder, highestBoundaryOrder(stencil, normKind));
    order >= Math.min(1, boundaryOrder);
    order--
  ) {
    const family = solveFamily(
      { stencil, r: table.r, boundaryOrder: order, normKind },
      isCentral(stencil) && (table.plus === "same" || isSingle({ ...given, interior: stencil })),
    );
    if (family) return nearestMember(table, given, family);
  }
  return undefined;
}
