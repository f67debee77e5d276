// The laws of a closed compact scheme, whose derivative is D = H⁻¹·Q. It sums by parts if Q + Qᵀ = B, for a symmetric
// positive definite H. Its rows are exact on xᵏ if Q·xᵏ = k·H·xᵏ⁻¹. Inside it is the stated scheme P·v = q·u if
// H·q = Q·P there, since neither H nor P has a zero in its symbol.
// In the code, H is "norm", Q is "weighted", P is "implicit" and q is "interior". The right end mirrors the left.

import type { Conditions, LayoutCondition, OrderCondition } from "../../operator/conditions.js";
import { BOUNDARY_EDGE, edgeFrom, type GridEnd } from "../../operator/edge.js";
import { exactnessCondition } from "../../operator/exactness.js";
import { UNIFORM } from "../../operator/grid.js";
import type { Exactness, Law, Orders } from "../../operator/law.js";
import { conditionsOf } from "../../operator/lowering.js";
import { reach } from "../../operator/stencil.js";
import type { ReportedOrders } from "../kind.js";
import type { Compact } from "./operator.js";

const ALGEBRAIC_LAWS: readonly Law[] = [
  {
    is: "symmetric",
    name: "symmetricLeftSide",
    fault: "the left side is not symmetric",
    of: [{ of: ["implicit"] }],
    group: "symP",
  },
  { is: "symmetric", name: "symmetricNorm", fault: "the norm is not symmetric", of: [{ of: ["norm"] }], group: "symH" },
  {
    is: "equal",
    name: "identity",
    fault: "the SBP identity fails",
    group: (i, j) => (i + j === 0 ? "bdterm" : "adj"),
    repeats: true,
    left: [{ of: ["weighted"] }, { of: ["weighted"], transposed: true }],
    right: [{ of: ["boundary"] }],
  },
  {
    is: "equal",
    name: "scheme",
    fault: "the stencils of H and Q are not the stated scheme times one stencil",
    where: "inside",
    group: () => "scheme",
    place: (i, j) => `the shift ${j - i} of H·q = Q·P`,
    left: [{ of: ["norm", "interior"] }],
    right: [{ of: ["weighted", "implicit"] }],
  },
];

const POSITIVITY_LAWS: readonly Law[] = [
  {
    is: "positive",
    name: "positiveLeftSide",
    fault: "the left side is not positive definite",
    part: "implicit",
    banded: "P",
  },
  { is: "positive", name: "positiveNorm", fault: "the norm is not positive definite", part: "norm", banded: "H" },
];

/** The laws about P, which can fail although H and Q sum by parts. */
export const LEFT_SIDE_LAWS = ["symmetricLeftSide", "scheme", "positiveLeftSide"];

function accuracyLaws({ norm, weighted, slope }: Compact<unknown>): Exactness[] {
  const longestRow = Math.max(0, ...[...norm.rows, ...weighted.rows].map((row) => row.length));
  const stencilWidth = 2 * Math.max(reach(norm.interior), reach(weighted.interior)) + 1;
  // On n points, only zero rows of H and Q are exact up to the degree 2n − 1, as Hermite's interpolation shows.
  const highest = 2 * Math.max(longestRow, stencilWidth);
  const law = { is: "exact", part: "weighted", symbol: "Q", letter: "", power: 1, slope, order: 1, highest } as const;
  return [
    { ...law, name: "interiorOrder", where: "inside" },
    { ...law, name: "boundaryOrder", where: "ends" },
  ];
}

/**
 * The order of the scheme itself, with P in the place of the norm. In exact numbers it is that of the stencils of H and Q.
 * But those are wider, so when they are rounded they seem to meet conditions of a higher order than they do.
 */
function schemeAccuracy<E>({ implicit, interior, slope }: Compact<E>): OrderCondition<E> {
  const edges = { norm: edgeFrom([], implicit), interior: { ...edgeFrom([], interior), weighted: true } };
  const law: Exactness = {
    is: "exact",
    name: "interiorOrder",
    where: "inside",
    part: "interior",
    symbol: "q",
    rowName: "the stated scheme",
    group: "stated",
    letter: "",
    power: 1,
    slope,
    order: 1,
    // Each coefficient to the right of the middle, on either side of the scheme, can raise the order by 2.
    highest: 2 * (reach(implicit) + reach(interior)),
  };
  return exactnessCondition(law, { grid: UNIFORM, edges });
}

/** Rows that sum by parts are one order less accurate than the scheme at best, although rounded ones may seem better. */
export function compactOrders({ interiorOrder, boundaryOrder }: Orders): ReportedOrders {
  const highest = interiorOrder > 1 ? interiorOrder - 1 : interiorOrder;
  return { interiorOrder, boundaryOrder: Math.min(boundaryOrder, highest) };
}

function leftEnd<E>({ implicit, interior, norm, weighted }: Compact<E>): GridEnd<E> {
  return {
    grid: UNIFORM,
    edges: {
      boundary: BOUNDARY_EDGE,
      implicit: edgeFrom([], implicit),
      interior: edgeFrom([], interior),
      norm: edgeFrom(norm.rows, norm.interior),
      weighted: { ...edgeFrom(weighted.rows, weighted.interior), weighted: true },
    },
  };
}

/** One interior row stands for all, so both stencils must begin in the same row, and that of H must fit there. */
function rowsFault({ norm, weighted }: Compact<unknown>): string | undefined {
  const r = norm.rows.length;
  if (weighted.rows.length !== r)
    return `H has ${r} boundary rows and Q has ${weighted.rows.length}; give both as many`;
  const s = reach(norm.interior);
  return s > r ? `the stencil of H reaches ${s} points, past the ${r} boundary rows` : undefined;
}

/** All the conditions on a closed compact scheme. */
export function compactConditions<E>(data: object): Conditions<E> {
  const scheme = data as Compact<E>;
  const layout: LayoutCondition = { is: "layout", name: "rows", fault: rowsFault(scheme) };
  const end = leftEnd(scheme);
  return [
    layout,
    ...conditionsOf([...ALGEBRAIC_LAWS, ...accuracyLaws(scheme)], end),
    schemeAccuracy(scheme),
    ...conditionsOf(POSITIVITY_LAWS, end),
  ];
}
