import { equalVectors, type Matrix, tabulate, transpose } from "../exact/matrix.js";
import { type Rational, ZERO } from "../exact/rational.js";
import { assemble, type Closure, minPoints, type SecondDerivative, secondOperator } from "../kinds/first/pair.js";
import { coefficientAt, reach } from "../operator/stencil.js";
import { exactDegree, roomyGrid, type Semidefiniteness, semidefiniteness, weighted } from "./definitions.js";

/** What exact tests say of a second derivative. */
export interface SecondVerification {
  readonly faults: readonly string[];
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  /** The order of S. */
  readonly boundaryDerivativeOrder: number;
  /** Of M. */
  readonly semidefinite: Semidefiniteness;
}

/** M = B·S − H·D₂. */
function energyMatrix(norm: Matrix, second: SecondDerivative, points: number): Matrix {
  const last = points - 1;
  const flux = (j: number): Rational => second.boundaryDerivative[j] ?? ZERO;
  return weighted(norm, assemble(secondOperator(second), points)).map((row, i) =>
    row.map((x, j) => x.add(i === 0 ? flux(j) : i === last ? flux(last - j) : ZERO).neg()),
  );
}

export function verifySecond(closure: Closure, second: SecondDerivative): SecondVerification {
  const { interior, rows, boundaryDerivative } = second;
  const r = closure.norm.length;
  const s = reach(interior);
  const interiorOrder = exactDegree(interior.coefficients, -interior.offset, 2) - 1;
  const boundaryOrder = Math.min(...rows.map((row, i) => exactDegree(row, i, 2))) - 1;
  const boundaryDerivativeOrder = exactDegree(boundaryDerivative, 0);
  const onGrid = (size: number): Matrix => energyMatrix(closure.norm, second, Math.max(size, minPoints(closure)));
  const points = roomyGrid(r, s, [...rows, boundaryDerivative]);
  const m = onGrid(points);
  const faults = [
    interiorOrder < 1 ? "the stencil of D₂ is not a second derivative" : undefined,
    r < s ? `the stencil of D₂ reaches ${s} points, past the ${r} boundary rows` : undefined,
    boundaryOrder < 0 ? "a boundary row of D₂ does not annihilate linear functions" : undefined,
    boundaryDerivativeOrder < 1 ? "S is not a first derivative" : undefined,
    transpose(m).every((column, i) => equalVectors(column, m[i])) ? undefined : "M = B·S − H·D₂ is not symmetric",
  ].filter((fault) => fault !== undefined);
  const band = tabulate(s + 1, (d) => coefficientAt(interior, d).neg());
  const semidefinite: Semidefiniteness =
    faults.length > 0 ? { holds: false, sizes: [points] } : semidefiniteness(band, r, points, onGrid);
  if (faults.length === 0 && !semidefinite.holds) faults.push("M = B·S − H·D₂ is not positive semidefinite");
  return { faults, interiorOrder, boundaryOrder, boundaryDerivativeOrder, semidefinite };
}
