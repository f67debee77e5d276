import { formatRational } from "../../exact/rational.js";
import { type Expression, Graph } from "../../expression/graph.js";
import { type Integer, namesIn } from "./integer.js";
import type { Access, ScalarArgument, Store, Stream, Strip, StripCall } from "./tree.js";
import { nodesOf } from "./tree.js";

/** The strips of one generated file. Equal ones are printed once. */
export class Strips {
  private readonly known = new Map<string, Strip>();
  private readonly uses = new Map<string, number>();

  shared(strip: Strip): Strip {
    const { name, loads, stores, ...rest } = strip;
    const nodes = nodesOf(strip).map((e) => [
      e.id,
      e.op === "number" ? formatRational(e.value) : e.op === "variable" ? e.name : e.op,
      e.args.map(({ id }) => id),
    ]);
    const key = JSON.stringify([rest, nodes, stores.map((store) => ({ ...store, value: store.value.id }))]);
    if (!this.known.has(key)) {
      const count = (this.uses.get(name) ?? 0) + 1;
      this.uses.set(name, count);
      this.known.set(key, { ...strip, name: count > 1 ? `${name}${count}` : name });
    }
    return this.known.get(key) as Strip;
  }
}

/** The loops of a strip, in the terms of its caller. */
export interface Loops {
  readonly count?: Integer;
  readonly rows?: Integer;
  readonly bypass?: Integer;
}

/** Builds a strip and its call together: whatever is taken from the caller becomes a parameter. */
export class Outline {
  readonly g = new Graph();
  private readonly arrays = new Map<string, string>();
  private readonly integers = new Map<string, Integer>();
  private readonly scalars = new Map<string, ScalarArgument>();
  private readonly streams = new Map<string, Stream>();
  private readonly loads = new Map<Expression, Access>();
  private readonly stores: Store[] = [];
  private readonly prefetches: number[] = [];

  constructor(private readonly extent: Loops) {}

  integer(name: string, value: Integer): Integer {
    this.integers.set(name, value);
    return name;
  }

  /** The step from row to row, which a strip of one row does not need. */
  rowStep(name: string, value: Integer): Integer {
    return this.extent.rows === undefined ? 0 : this.integer(name, value);
  }

  scalar(name: string, value: ScalarArgument = name): Expression {
    this.scalars.set(name, value);
    return this.g.variable(name);
  }

  /** `given` is the caller's name for the array. */
  stream(stream: Stream, given: string): number {
    const key = JSON.stringify(stream);
    this.arrays.set(stream.array, given);
    this.streams.set(key, stream);
    return [...this.streams.keys()].indexOf(key);
  }

  load(access: Access): Expression {
    const leaf = this.g.variable(`${access.stream} ${access.shift}`);
    this.loads.set(leaf, access);
    return leaf;
  }

  store(access: Access, value: Expression, bypasses = false): void {
    this.stores.push({ ...access, value, bypasses: bypasses && this.extent.bypass !== undefined });
  }

  /** The stream must be one that is not read. */
  prefetch(stream: number): void {
    if (!this.prefetches.includes(stream)) this.prefetches.push(stream);
  }

  call(strips: Strips, name: string, single = false): StripCall {
    const { loads, stores, prefetches } = this;
    const streams = [...this.streams.values()];
    const variables = nodesOf({ stores }).flatMap((e) => (e.op === "variable" ? e.name : []));
    const used = new Set([...variables, ...streams.flatMap(({ at, row }) => [at, row].flatMap(namesIn))]);
    const loops = (["count", "rows", "bypass"] as const).flatMap((loop) => {
      const value = this.extent[loop];
      const idle = value === undefined || (loop === "bypass" && !stores.some(({ bypasses }) => bypasses));
      return idle ? [] : [[loop, value] as const];
    });
    const integers = [...[...this.integers].filter(([key]) => used.has(key)), ...loops];
    const scalars = [...this.scalars].filter(([key]) => used.has(key));
    const arrays = [...this.arrays.keys()]
      .map((array) => ({ name: array, written: stores.some(({ stream }) => streams[stream].array === array) }))
      .sort((a, b) => Number(a.written) - Number(b.written));
    return {
      op: "call",
      strip: strips.shared({
        name,
        single,
        arrays,
        integers: integers.map(([key]) => key),
        scalars: scalars.map(([key]) => key),
        streams,
        loads,
        stores,
        prefetches,
        counts: used.has("i") || used.has("j"),
      }),
      arrays: arrays.map((array) => this.arrays.get(array.name) as string),
      integers: integers.map(([, value]) => value),
      scalars: scalars.map(([, value]) => value),
    };
  }
}
