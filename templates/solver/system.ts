// The problem after discretisation in space.
import type { Band } from "../numerics/band.js";
import { Boundary } from "./boundary.js";
import { brief, type Equations, type Given, type Grid } from "./equations.js";
import { bandOf, createGrid } from "./grid.js";
import { breachIn, coarsenessIn } from "./hypotheses.js";

export interface SystemOptions<Parameter extends string = string> {
  /** The grid has one point more. */
  readonly cells: number;
  /** Values in place of the problem file's. */
  readonly parameters?: { readonly [name in Parameter]?: number };
  /** Adds a forcing of the caller's own to `rate`, which is laid out like u. */
  readonly source?: (t: number, rate: Float64Array) => void;
}

/** The ordinary differential equations u_t = f(t, u). Unknown c of point j is at u[j·n + c], of n unknowns. */
export class System {
  readonly unknowns: readonly string[];
  readonly x: Float64Array;
  readonly dx: number;
  /** The values of the parameters, in the order of the module's `parameters`. */
  readonly parameters: Float64Array;
  /** Where `jacobian` puts its entries: (i, j) is at band.start[i] + j, for band.first[i] ≤ j ≤ band.last[i]. */
  readonly band: Band;
  /** The initial data, with the boundary data imposed. */
  readonly initial: Float64Array;
  /** Where the initial and the boundary data disagree, and where the grid was first too coarse to be stable. */
  readonly warnings: string[];
  /** @internal */
  readonly ends: readonly Boundary[];
  private readonly equations: Equations;
  private readonly grid: Grid;
  private readonly source: SystemOptions["source"];
  private readonly viscosity: Float64Array;
  private readonly column: Float64Array;
  private readonly imposed: Float64Array;
  private coarse = false;
  private spare: Float64Array | undefined;

  constructor(equations: Equations, { cells, parameters = {}, source, ...others }: SystemOptions) {
    const [unknown] = Object.keys(others);
    if (unknown !== undefined) throw new RangeError(`there is no option ${JSON.stringify(unknown)}`);
    this.equations = equations;
    this.unknowns = equations.unknowns;
    this.source = source;
    this.grid = createGrid(equations, cells, parameters);
    this.x = this.grid.x;
    this.dx = this.grid.dx;
    this.parameters = this.grid.parameters;
    this.band = bandOf(equations, this.grid);
    this.viscosity = new Float64Array(equations.parabolic ** 2);
    this.column = new Float64Array(this.unknowns.length);
    this.imposed = new Float64Array(this.unknowns.length);
    this.ends = [new Boundary(equations, this.grid, "left"), new Boundary(equations, this.grid, "right")];
    this.initial = this.sample(equations.initial, 0);
    this.warnings = this.reconcile(this.initial);
    this.checkGrid(0, this.initial);
  }

  private sample(given: Given, t: number): Float64Array {
    const u = new Float64Array(this.band.size);
    for (let j = 0; j < this.x.length; j++) given(this.grid.parameters, t, this.x[j]!, u, j * this.unknowns.length);
    return u;
  }

  private reconcile(u: Float64Array): string[] {
    const n = this.unknowns.length;
    const sizes = this.unknowns.map((_, c) =>
      u.reduce((most, value, i) => (i % n === c ? Math.max(most, Math.abs(value)) : most), 0),
    );
    const breach = this.breach(0, u);
    if (breach) throw breach;
    return this.ends.flatMap((end) => {
      const before = u.slice(end.at, end.at + n);
      end.read(0);
      u.set(end.values.subarray(0, this.equations.parabolic), end.at);
      end.start(0, u);
      // Π moves with the state that it changes.
      for (let pass = 0; pass < 20 && end.update(0, u); pass++) end.blend(u, end.values);
      return this.unknowns.flatMap((name, c) => {
        const [initial, imposed] = [before[c]!, u[end.at + c]!];
        if (Math.abs(initial - imposed) <= 1e-9 * Math.max(...sizes)) return [];
        return [
          `the data disagree at the corner x = ${brief(end.x)}: ${name} starts at ${brief(initial)}, and the boundary makes it ${brief(imposed)}; expect a lower order`,
        ];
      });
    });
  }

  private checkLength(name: string, array: Float64Array, length: number): void {
    if (array.length !== length) throw new RangeError(`${name} has ${array.length} entries and needs ${length}`);
  }

  /** @internal The first hypothesis that the state breaches away from the boundary conditions. */
  breach(t: number, u: Float64Array): Error | undefined {
    return breachIn(this.equations, this.grid, t, u, this.viscosity);
  }

  /** @internal Warns, once, of a grid that is too coarse for this state. */
  checkGrid(t: number, u: Float64Array): void {
    const warning = this.coarse ? undefined : coarsenessIn(this.equations, this.grid, t, u, this.viscosity);
    if (warning === undefined) return;
    this.coarse = true;
    this.warnings.push(warning);
  }

  /** @internal Lets the coupling terms choose their upwind sides anew. */
  release(): void {
    this.grid.held.fill(Number.NaN);
  }

  /** @internal u_t by the interior equations, at the ends too. */
  freeRate(t: number, u: Float64Array, out: Float64Array): void {
    this.equations.rate(this.grid, t, u, out);
    this.source?.(t, out);
  }

  /** @internal */
  freeJacobian(t: number, u: Float64Array, entries: Float64Array): void {
    entries.fill(0);
    this.equations.jacobian(this.grid, t, u, entries, this.band.start);
  }

  /** @internal Replaces the rows A of an end point by (I − Π)·A + weight·Π. */
  constrainRows(end: Boundary, entries: Float64Array, weight: number): void {
    const { band, column, imposed } = this;
    const { at } = end;
    const n = column.length;
    for (let j = band.first[at + n - 1]!; j <= band.last[at]!; j++) {
      for (let c = 0; c < n; c++) {
        column[c] = entries[band.start[at + c]! + j]!;
        imposed[c] = j === at + c ? weight : 0;
      }
      end.blend(column, imposed, 0);
      for (let c = 0; c < n; c++) entries[band.start[at + c]! + j] = column[c]!;
    }
  }

  /** out = f(t, u). What the boundary imposes moves at the rate of its data, as in report 96-05, eq. (13). */
  rate(t: number, u: Float64Array, out: Float64Array): void {
    this.checkLength("u", u, this.band.size);
    this.checkLength("out", out, this.band.size);
    if (u === out) throw new RangeError("u and out must be different arrays");
    this.release();
    this.freeRate(t, u, out);
    for (const end of this.ends) {
      end.plan(t);
      end.read(t);
      end.update(t, u);
      end.blend(out, end.rates);
    }
  }

  /** ∂f/∂u, into an array of band.length entries. */
  jacobian(t: number, u: Float64Array, entries: Float64Array): void {
    this.checkLength("u", u, this.band.size);
    this.checkLength("entries", entries, this.band.length);
    this.spare ??= new Float64Array(u.length);
    this.release();
    this.freeRate(t, u, this.spare);
    this.freeJacobian(t, u, entries);
    for (const end of this.ends) {
      end.plan(t);
      end.read(t);
      end.update(t, u);
      this.constrainRows(end, entries, 0);
      for (let c = 0; c < this.column.length; c++) this.column[c] = end.rates[c]! - this.spare[end.at + c]!;
      end.addVariation(t, u, this.column, entries, this.band.start);
    }
  }

  /** ‖u‖ in the norm in which the scheme is stable. */
  energy(u: Float64Array): number {
    const { parabolic, weights } = this.equations;
    const n = this.unknowns.length;
    const last = this.x.length - 1;
    let total = 0;
    for (let c = 0; c < n; c++) {
      const ends = weights[c < parabolic ? 0 : 1];
      for (let j = 0; j <= last; j++) {
        const inside = Math.min(j, last - j);
        total += (inside < ends.length ? ends[inside]! : 1) * u[j * n + c]! ** 2;
      }
    }
    return Math.sqrt(this.dx * total);
  }

  /** The known solution, if the problem has one. */
  exact(t: number): Float64Array | undefined {
    return this.equations.exact && this.sample(this.equations.exact, t);
  }
}
