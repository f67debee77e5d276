// Builds strips by outlining, the reverse of inlining. A pass writes the loads, the arithmetic and the stores of a
// point in the terms of its routine. It gets back a call of a strip, whose parameters are whatever was taken from the
// routine. Strips that come out equal are shared, so that a generated file has each only once.

import { formatRational } from "../../exact/rational.js";
import { type Expression, Graph } from "../../expression/graph.js";
import { type Integer, namesIn } from "./integer.js";
import {
  type Access,
  nodesOf,
  type ScalarArgument,
  type Signature,
  type Store,
  type Stream,
  type Strip,
  type StripCall,
  stripVariables,
} from "./tree.js";

function nodeLabel(e: Expression): string {
  if (e.op === "number") return formatRational(e.value);
  return e.op === "variable" ? e.name : e.op;
}

/** A text that is equal for two strips only if they differ in nothing but `name` and `isInterior`. */
function stripKey(strip: Strip): string {
  const { name: _name, isInterior: _isInterior, loads: _loads, stores, ...signatureAndStreams } = strip;
  const nodes = nodesOf(strip).map((e) => [e.id, nodeLabel(e), e.args.map(({ id }) => id)]);
  const storedIds = stores.map((store) => ({ ...store, value: store.value.id }));
  return JSON.stringify([signatureAndStreams, nodes, storedIds]);
}

/** The strips of one generated file. */
export class Strips {
  private readonly byKey = new Map<string, Strip>();
  private readonly timesNamed = new Map<string, number>();

  /**
   * Gives an equal strip if one is known. Otherwise it records this one, and numbers its name if that name is taken.
   */
  shared(strip: Strip): Strip {
    const key = stripKey(strip);
    const known = this.byKey.get(key);
    if (known) return known;
    const number = (this.timesNamed.get(strip.name) ?? 0) + 1;
    const added = { ...strip, name: number > 1 ? `${strip.name}${number}` : strip.name };
    this.timesNamed.set(strip.name, number);
    this.byKey.set(key, added);
    return added;
  }
}

/** The loops of a strip, in the terms of its caller. A strip lacks the loops that are not given. */
export interface Loops {
  /** The points in a row. */
  readonly count?: Integer;
  readonly rows?: Integer;
  /** Not 0 if the stores that allow it should bypass the cache. */
  readonly bypass?: Integer;
  /** Whether the rows must be done in their order. */
  readonly inOrder?: boolean;
}

/** A strip that is being built, together with its call. */
export class Outline {
  /** The graph of the strip's arithmetic. */
  readonly g = new Graph();
  // These three map each parameter of the strip to what the caller passes for it.
  private readonly arrays = new Map<string, string>();
  private readonly integers = new Map<string, Integer>();
  private readonly scalars = new Map<string, ScalarArgument>();
  private readonly streams = new Map<string, Stream>();
  private readonly loads = new Map<Expression, Access>();
  private readonly stores: Store[] = [];
  private readonly prefetches: number[] = [];

  constructor(private readonly loops: Loops) {}

  /** Passes an integer of the caller, and gives its name within the strip. */
  integer(name: string, value: Integer): Integer {
    this.integers.set(name, value);
    return name;
  }

  /** Passes the step from row to row, which a strip of one row does not need. */
  rowStep(name: string, value: Integer): Integer {
    return this.loops.rows === undefined ? 0 : this.integer(name, value);
  }

  /** Passes a scalar of the caller, and gives its variable within the strip. */
  scalar(name: string, value: ScalarArgument = name): Expression {
    this.scalars.set(name, value);
    return this.g.variable(name);
  }

  /** Gives the number of a stream, which is added if it is new. */
  stream(stream: Stream, callersArray: string): number {
    const key = JSON.stringify(stream);
    this.arrays.set(stream.array, callersArray);
    this.streams.set(key, stream);
    return [...this.streams.keys()].indexOf(key);
  }

  /** The variable for a value in memory. Its name only makes equal loads one node; `loads` says what it reads. */
  load(access: Access): Expression {
    const variable = this.g.variable(`${access.stream} ${access.shift}`);
    this.loads.set(variable, access);
    return variable;
  }

  /**
   * Writes a value at each point. With `bypasses`, the write may go past the cache, if the caller's loops allow that.
   */
  store(access: Access, value: Expression, bypasses = false): void {
    this.stores.push({ ...access, value, bypasses: bypasses && this.loops.bypass !== undefined });
  }

  /** Asks for a stream to be fetched into the cache ahead of its use. The strip itself must not read that stream. */
  prefetch(stream: number): void {
    if (!this.prefetches.includes(stream)) this.prefetches.push(stream);
  }

  /** The parameters that control the loops, with their arguments. */
  private loopArguments(): [string, Integer][] {
    const { count, rows, bypass } = this.loops;
    const passed: [string, Integer][] = [];
    if (count !== undefined) passed.push(["count", count]);
    if (rows !== undefined) passed.push(["rows", rows]);
    if (bypass !== undefined && this.stores.some(({ bypasses }) => bypasses)) passed.push(["bypass", bypass]);
    return passed;
  }

  /** The arrays that are only read, and then those that are written. */
  private arrayParameters(streams: readonly Stream[]): Signature["arrays"] {
    const written = new Set(this.stores.map(({ stream }) => streams[stream].array));
    const arrays = [...this.arrays.keys()].map((name) => ({ name, written: written.has(name) }));
    return [...arrays.filter((array) => !array.written), ...arrays.filter((array) => array.written)];
  }

  /** Finishes the strip, and gives its call. Integers and scalars that it never reads are not passed. */
  call(
    strips: Strips,
    name: string,
    { single = false, isInterior = false }: Partial<Pick<Strip, "single" | "isInterior">> = {},
  ): StripCall {
    const { loads, stores, prefetches } = this;
    const streams = [...this.streams.values()];
    const namesRead = new Set([
      ...stripVariables({ stores }).map((variable) => variable.name),
      ...streams.flatMap(({ at, row }) => [...namesIn(at), ...namesIn(row)]),
    ]);
    const isRead = ([parameter]: [string, unknown]): boolean => namesRead.has(parameter);
    const arrays = this.arrayParameters(streams);
    const integers = [...[...this.integers].filter(isRead), ...this.loopArguments()];
    const scalars = [...this.scalars].filter(isRead);
    const strip = strips.shared({
      name,
      single,
      arrays,
      integers: integers.map(([parameter]) => parameter),
      scalars: scalars.map(([parameter]) => parameter),
      streams,
      loads,
      stores,
      prefetches,
      readsCounters: namesRead.has("i") || namesRead.has("j"),
      isInterior,
      inOrder: this.loops.inOrder,
    });
    return {
      op: "call",
      strip,
      arrays: arrays.map((array) => this.arrays.get(array.name) as string),
      integers: integers.map(([, argument]) => argument),
      scalars: scalars.map(([, argument]) => argument),
    };
  }
}
