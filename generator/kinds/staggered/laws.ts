// O'Reilly, Lundquist, Dunham and Nordström (2017). That the weights are positive is no equation, and is tested apart.

import { matrix } from "../../exact/matrix.js";
import { ONE, raised, rational, ZERO } from "../../exact/rational.js";
import { constantTerm, entryTerm, type Monomial, scaledBy } from "../../operator/conditions.js";
import { polynomialsText, type Requirement, type Requirements } from "../../operator/requirements.js";
import { centreAt, DIRECTIONS, type Direction, endCount, type Staggered, staggeredEntry } from "./pair.js";

export function staggeredLaws<E>(pair: Staggered<E>): Requirements<E> {
  const { stencil, nodeNorm, centreNorm, toNodes, toCentres, boundaryValue } = pair;
  const s = stencil.length / 2;
  const longest = (rows: readonly (readonly E[])[]): number => Math.max(rows.length, ...rows.map((row) => row.length));
  const size =
    Math.max(nodeNorm.length, centreNorm.length, longest(toNodes), longest(toCentres), boundaryValue.length) + s + 1;
  const weighted = (weights: readonly E[], direction: Direction, i: number, j: number): Monomial<E>[] =>
    entryTerm(staggeredEntry(pair, direction, i, j)).map(({ factor, entries }) => ({
      factor,
      entries: i < weights.length ? [weights[i], ...entries] : entries,
    }));
  const identity = matrix(size, size, (i, j) => ({
    law: "identity",
    group: i === 0 ? "bdterm" : "adj",
    fault: () => `the SBP identity fails at node ${i} and centre ${j}`,
    left: [...weighted(nodeNorm, "toNodes", i, j), ...weighted(centreNorm, "toCentres", j, i)],
    right: i === 0 ? entryTerm(boundaryValue[j], ONE.neg()) : [],
  }))
    .flat()
    .filter(({ left, right }) => left.length + right.length > 0);
  const exactness = (
    law: string,
    name: string,
    row: readonly E[],
    distance: (j: number) => number,
    degree: number,
    power: number,
  ): Requirement<E> => ({
    law,
    group: `${law === "interiorOrder" ? "inner" : power === 0 ? "value" : "ord"}${degree}`,
    fault: () => `${name} is not exact for ${polynomialsText(degree)}`,
    left: row.flatMap((entry, j) => scaledBy(raised(rational(2 * distance(j), 2), degree), entryTerm(entry))),
    right: constantTerm(degree === power ? ONE : ZERO),
  });
  const rowsAt = (degree: number): Requirement<E>[] => [
    ...toNodes.map((row, i) =>
      exactness("boundaryOrder", `row ${i} of toNodes`, row, (j) => centreAt(pair, j) - i, degree, 1),
    ),
    ...toCentres.map((row, j) =>
      exactness("boundaryOrder", `row ${j} of toCentres`, row, (i) => i - centreAt(pair, j), degree, 1),
    ),
  ];
  const most = Math.max(2 * s, longest(toNodes));
  return {
    structure: identity,
    ladders: {
      interiorOrder: {
        power: 1,
        least: 1,
        most: 2 * s,
        at: (degree) => [exactness("interiorOrder", "the stencil", stencil, (k) => k - s + 0.5, degree, 1)],
      },
      boundaryOrder: { power: 1, least: 1, most, at: rowsAt },
      boundaryValueOrder: {
        power: 0,
        least: 1,
        most: most + 1,
        at: (degree) => [
          exactness("boundaryValueOrder", "the boundary value", boundaryValue, (j) => centreAt(pair, j), degree, 0),
        ],
      },
    },
  };
}

/** Says so if the stencil would reach off the grid, or read the end as if it were a midpoint. */
export function staggeredReachFault(pair: Staggered<unknown>): string | undefined {
  const s = pair.stencil.length / 2;
  const fewest = { toNodes: s, toCentres: s - 1 + endCount(pair) };
  const short = DIRECTIONS.find((direction) => pair[direction].length < fewest[direction]);
  return short && `${short} needs ${fewest[short]} boundary rows for a stencil of ${2 * s} points`;
}
