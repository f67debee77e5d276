import type { Difference, Grid } from "./equations.js";
import { rowOf } from "./grid.js";

/** A difference on a grid. The interior points share one row. */
export class Rows {
  readonly first: Int32Array;
  readonly weights: Float64Array[];

  constructor(difference: Difference, { x, dx }: Grid) {
    const inner = Float64Array.from(difference.interior, (w) => w / dx);
    const isInner = (j: number): boolean => j >= difference.left.length && j < x.length - difference.right.length;
    this.first = new Int32Array(x.length).map((_, j) =>
      isInner(j) ? j + difference.offset : rowOf(difference, x.length, j).first,
    );
    this.weights = Array.from(x, (_, j) =>
      isInner(j) ? inner : rowOf(difference, x.length, j).weights.map((w) => w / dx),
    );
  }

  /** out += factor·D·values, for the first `count` of n unknowns. */
  addTo(out: Float64Array, factor: number, values: Float64Array, n: number, count: number): void {
    for (let j = 0; j < this.first.length; j++) {
      const weights = this.weights[j]!;
      for (let c = 0; c < count; c++) {
        let total = 0;
        for (let l = 0, i = this.first[j]! * n + c; l < weights.length; l++, i += n) total += weights[l]! * values[i]!;
        out[j * n + c]! += factor * total;
      }
    }
  }
}
