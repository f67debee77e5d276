// The laws of D₂(b), which approximates (b·u′)′, after Mattsson (2012), section 3. At the left end it is defined by
//     H·D₂(b) = −M(b) − b₀·e₀·S,   M(b) = Σ bₖ·Mₖ,
// where bₖ is the coefficient at point k, Mₖ is a small block around that point, and the row S gives du/dx at the end.
// The first few points have `boundary` blocks of their own, and all the others share one `interior` block.
//
// Each block is symmetric and positive semidefinite, so M(b) is semidefinite for every b ≥ 0 on every grid. The rows of
// each block sum to 0, so a constant u gives zero. The rows of D₂(b) are exact for polynomials b and u of low degree.

import { tabulate } from "../../exact/matrix.js";
import { NO_STENCIL } from "../../operator/banded.js";
import {
  type BlocksCondition,
  byDegree,
  type Conditions,
  type EquationSite,
  type EquationsCondition,
  type LawEquation,
  type OrderCondition,
} from "../../operator/conditions.js";
import { diagonalEntries, edgeFrom, type GridEnd, normEdge } from "../../operator/edge.js";
import { exactnessCondition } from "../../operator/exactness.js";
import { movedCells } from "../../operator/grid.js";
import type { Exactness } from "../../operator/law.js";
import { entryTerm } from "../../operator/monomial.js";
import { isSingle, type Pair } from "../../operator/pair.js";
import type { NormSetting } from "../kind.js";
import { type MatrixBlock, mapVariable, type VariableSecond, variableDepth, weightedRow } from "./operator.js";
import { distinctBlocks, remainderOf } from "./remainder.js";

/** The point k of a boundary block Mₖ, or the block that all other points share. */
type BlockKey = number | "interior";

/** What messages call a block. */
const blockName = (key: BlockKey): string => (key === "interior" ? "the interior M" : `M${key}`);

/** A condition whose equations `list` gives directly in the entries of a block. `group` labels them in a proof. */
function blockLaw<E>(
  name: string,
  group: string,
  list: () => Omit<LawEquation<E>, "law" | "group">[],
): EquationsCondition<E> {
  return { is: "equations", name, equations: () => list().map((equation) => ({ ...equation, law: name, group })) };
}

/** The block equals its transpose. */
const symmetry = <E>(block: MatrixBlock<E>, key: BlockKey): EquationsCondition<E> =>
  blockLaw("symmetric", "symM", () =>
    block.flatMap((_, j) =>
      tabulate(j, (i) => ({
        fault: () => `${blockName(key)} is not symmetric at (${i}, ${j})`,
        left: entryTerm(block[i][j]),
        right: entryTerm(block[j][i]),
        site: { block: key, rows: [i, j] },
      })),
    ),
  );

/** Each row of the block sums to 0. An empty side of an equation is zero. */
const zeroRowSums = <E>(block: MatrixBlock<E>, key: BlockKey): EquationsCondition<E> =>
  blockLaw("constants", "sumM", () =>
    block.map((row, i) => ({
      fault: () => `row ${i} of ${blockName(key)} does not sum to 0`,
      left: row.flatMap((entry) => entryTerm(entry)),
      right: [],
      site: { block: key, rows: [i] },
    })),
  );

/**
 * The interior block is unchanged if its rows and columns are both reversed. Only then is the right end the mirror image
 * of the left one. The entries with i + j < last are compared, and symmetry covers those on the antidiagonal.
 */
function mirrorSymmetry<E>(block: MatrixBlock<E>): EquationsCondition<E> {
  const last = block.length - 1;
  return blockLaw("mirror", "mirrorM", () =>
    block.flatMap((_, i) =>
      tabulate(last - i, (j) => ({
        fault: () => `the interior M is not its own mirror image at (${i}, ${j})`,
        left: entryTerm(block[i][j]),
        right: entryTerm(block[last - i][last - j]),
        site: { block: "interior", rows: [] },
      })),
    ),
  );
}

/** The condition with a site on each equation of its row i. */
function withSites<E>(condition: OrderCondition<E>, siteOf: (i: number) => EquationSite): OrderCondition<E> {
  const rows = condition.rows.map((row, i) => {
    const site = siteOf(i);
    return (degree: number) => row(degree).map((equation) => ({ ...equation, site }));
  });
  return { ...condition, rows };
}

/** The conditions on the orders of the interior of D₂(b), of its boundary rows, and of S. */
function accuracy<E>(variable: VariableSecond<E>, { grid, norm }: NormSetting<E>): Conditions<E> {
  // The interior block reaches s points to each side of its own.
  const s = -variable.interior.offset;
  // A row is a boundary row if it is touched by a boundary block, has a weight of its own, or reads an uneven cell.
  const rows = Math.max(variableDepth(variable), norm.length, movedCells(grid) + s);
  const end: GridEnd<E> = {
    grid,
    edges: {
      norm: normEdge(diagonalEntries(norm.map((row, i) => row[i]))),
      slope: edgeFrom<E>([variable.boundaryDerivative], NO_STENCIL),
    },
    // "negated" is −H·D₂(b) = M(b) + b₀·e₀·S, whose row i `weightedRow` gives. The interior is tested s rows further
    // in, where a row reads no point of the boundary rows.
    bilinear: { negated: { rows, interiorRow: rows + s, termsIn: (i) => weightedRow(variable, i) } },
  };
  const rowLaw: Exactness = {
    is: "exact",
    name: "boundaryOrder",
    part: "negated",
    symbol: "D₂(b)",
    letter: "M",
    where: "ends",
    power: 2,
    // The rows are those of −D₂(b), and (xᵃ·(xᶜ)′)′ = c·(a + c − 1)·xᵃ⁺ᶜ⁻².
    bilinear: (a, c) => -c * (a + c - 1),
    order: 0,
    // The search for the order that really holds goes no higher than this.
    highest: 2 * s,
  };
  const interiorLaw: Exactness = {
    ...rowLaw,
    name: "interiorOrder",
    rowName: "the interior of D₂(b)",
    where: "inside",
    order: 2,
  };
  const slopeLaw: Exactness = {
    is: "exact",
    name: "boundaryDerivativeOrder",
    part: "slope",
    symbol: "S",
    rowName: "S",
    letter: "Sb",
    where: "ends",
    power: 1,
    order: 1,
    highest: variable.boundaryDerivative.length - 1,
  };
  // `byDegree` lists the equations of all rows for one degree before those of the next degree.
  return [
    withSites(exactnessCondition(interiorLaw, end), () => ({ rows: [] })),
    withSites(exactnessCondition(rowLaw, end), (i) => ({ rows: [i] })),
    withSites(exactnessCondition(slopeLaw, end), () => ({ block: "slope", rows: [0] })),
  ].map((condition) => byDegree(condition));
}

/**
 * Each Mₖ is semidefinite. A stronger property is tried first, and reported: D₂(b) is *compatible* with a central first
 * derivative D if each remainder Mₖ − wₖ·dₖᵀdₖ is semidefinite, where dₖ is row k of D and wₖ is weight k of H.
 */
function semidefiniteBlocks<E>(variable: VariableSecond<E>, pair: Pair | undefined): BlocksCondition<E> {
  return {
    is: "semidefinite blocks",
    name: "semidefinite",
    blocks: [...variable.boundary, variable.interior.matrix].map((matrix, k) => ({
      matrix,
      fault: `M${k} is not positive semidefinite`,
    })),
    sufficient: {
      name: "compatible",
      matrices(numberIn) {
        if (!pair || !isSingle(pair)) return undefined;
        // `numberIn` gives the number that an entry stands for. `distinctBlocks` lists the k whose remainders can differ.
        const exact = mapVariable(variable, (row) => row.map(numberIn));
        return distinctBlocks(exact, pair.norm.length).map((k) => remainderOf(exact, pair, k));
      },
    },
  };
}

/** All the conditions on D₂(b). `setting` has the norm, the grid and the first derivatives that it is added to. */
export function variableConditions<E>(variable: VariableSecond<E>, setting: NormSetting<E>): Conditions<E> {
  const { boundary, interior } = variable;
  return [
    { is: "layout", name: "diagonalNorm", fault: setting.isDiagonal ? undefined : "D₂(b) needs a diagonal norm" },
    ...boundary.flatMap((block, k) => [symmetry(block, k), zeroRowSums(block, k)]),
    symmetry(interior.matrix, "interior"),
    zeroRowSums(interior.matrix, "interior"),
    mirrorSymmetry(interior.matrix),
    ...accuracy(variable, setting),
    semidefiniteBlocks(variable, setting.pair),
  ];
}
