// Mattsson (2012), section 3. That each Mₖ is semidefinite is no equation, and is tested apart.

import { type Matrix, tabulate } from "../../exact/matrix.js";
import { isZero, ONE, raised, rational, ZERO } from "../../exact/rational.js";
import { constantTerm, entryTerm, scaledBy } from "../../operator/conditions.js";
import { type GridPoints, movedCells, pointAt, UNIFORM } from "../../operator/grid.js";
import { polynomialsText, type Requirement, type Requirements } from "../../operator/requirements.js";
import { entriesInRow, type MatrixBlock, type VariableSecond, variableDepth } from "./operator.js";

function blockLaws<E>(block: MatrixBlock<E>, name: string): Requirement<E>[] {
  const sums = block.map((row, i) => ({
    law: "constants",
    group: "sumM",
    fault: () => `row ${i} of ${name} does not sum to 0`,
    left: row.flatMap((entry) => entryTerm(entry)),
    right: [],
  }));
  const symmetry = block.flatMap((_, j) =>
    tabulate(j, (i) => ({
      law: "symmetric",
      group: "symM",
      fault: () => `${name} is not symmetric at (${i}, ${j})`,
      left: entryTerm(block[i][j]),
      right: entryTerm(block[j][i]),
    })),
  );
  return [...symmetry, ...sums];
}

/** The right end is the mirror image of the left one only if the interior is its own. */
const mirrorLaws = <E>(block: MatrixBlock<E>): Requirement<E>[] =>
  block.flatMap((_, i) =>
    tabulate(block.length - 1 - i, (j) => ({
      law: "mirror",
      group: "mirrorM",
      fault: () => `the interior M is not its own mirror image at (${i}, ${j})`,
      left: entryTerm(block[i][j]),
      right: entryTerm(block[block.length - 1 - i][block.length - 1 - j]),
    })),
  );

/** `weights` are the first ones of H. */
export function variableLaws<E>(
  variable: VariableSecond<E>,
  weights: readonly E[],
  grid: GridPoints = UNIFORM,
): Requirements<E> {
  const { boundary, boundaryDerivative, interior } = variable;
  const s = -interior.offset;
  const rows = Math.max(variableDepth(variable), weights.length, movedCells(grid) + s);
  const powersFrom = (i: number, degree: number): Matrix =>
    tabulate(degree + 1, (l) =>
      tabulate(rows + 4 * s + 1 + boundaryDerivative.length, (j) => raised(pointAt(grid, j).sub(pointAt(grid, i)), l)),
    );
  /** Row i of −H·D₂(b)·u, for b = (x − xᵢ)ᵃ and u = (x − xᵢ)^(degree − a). Constant u are among the row sums. */
  function* rowLaws(law: string, i: number, degree: number): Generator<Requirement<E>> {
    const powers = powersFrom(i, degree);
    const entries = [
      ...entriesInRow(variable, i),
      ...(i === 0 ? boundaryDerivative.map((entry, j) => ({ k: 0, j, entry })) : []),
    ];
    for (let a = 0; a < degree; a++) {
      const exact = rational(degree === 2 ? a - 2 : 0);
      yield {
        law,
        group: `${law === "interiorOrder" ? "inner" : "ord"}${degree}M`,
        fault: () =>
          `${law === "interiorOrder" ? "the interior" : `row ${i}`} of D₂(b) is not exact for b of degree ${a} and u of degree ${degree - a}`,
        left: entries.flatMap(({ k, j, entry }) =>
          isZero(powers[a][k]) || i === j
            ? []
            : entryTerm(entry, a === 0 ? powers[degree][j] : powers[a][k].mul(powers[degree - a][j])),
        ),
        right: scaledBy(exact, i < weights.length ? entryTerm(weights[i]) : constantTerm(ONE)),
        distances: degree,
      };
    }
  }
  const slopeLaw = (degree: number): Requirement<E> => {
    const powers = powersFrom(0, degree)[degree];
    return {
      law: "boundaryDerivativeOrder",
      group: `ord${degree}Sb`,
      fault: () => `S is not exact for ${polynomialsText(degree)}`,
      left: boundaryDerivative.flatMap((entry, j) => scaledBy(powers[j], entryTerm(entry))),
      right: constantTerm(degree === 1 ? ONE : ZERO),
      distances: degree,
    };
  };
  return {
    structure: [
      ...boundary.flatMap((block, k) => blockLaws(block, `M${k}`)),
      ...blockLaws(interior.matrix, "the interior M"),
      ...mirrorLaws(interior.matrix),
    ],
    ladders: {
      interiorOrder: { power: 2, least: 2, most: 2 * s, at: (degree) => rowLaws("interiorOrder", rows + s, degree) },
      boundaryOrder: {
        power: 2,
        least: 0,
        most: 2 * s,
        *at(degree) {
          for (let i = 0; i < rows; i++) yield* rowLaws("boundaryOrder", i, degree);
        },
      },
      boundaryDerivativeOrder: {
        power: 1,
        least: 1,
        most: boundaryDerivative.length - 1,
        at: (degree) => [slopeLaw(degree)],
      },
    },
  };
}
