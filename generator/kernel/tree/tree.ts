import type { Expression } from "../../expression/graph.js";
import { subexpressions } from "../../expression/graph.js";
import { type Integer, namesIn } from "./integer.js";

// The loop tree that every target prints. A routine does only index arithmetic, and calls strips. A strip does only
// floating-point arithmetic, in a fixed order, which is why all targets and paths give the same bits.

/** Arguments come in this order: arrays, integers, scalars. */
export interface Signature {
  readonly name: string;
  /** Whether its arrays and scalars are of single precision. */
  readonly single: boolean;
  readonly arrays: readonly { readonly name: string; readonly written: boolean }[];
  readonly integers: readonly string[];
  readonly scalars: readonly string[];
}

/** At point i of row j it stands at array[at + j·row + i]. */
export interface Stream {
  readonly array: string;
  readonly at: Integer;
  readonly row: Integer;
}

export interface Access {
  readonly stream: number;
  readonly shift: number;
}

export interface Store extends Access {
  readonly value: Expression;
  /** Whether it may pass the cache, which it does if the strip's integer `bypass` is not 0. */
  readonly bypasses: boolean;
}

/**
 * The stores, for each of `count` points side by side in each of `rows` rows. A strip that lacks one of those two
 * integers lacks that loop. No point depends on another, so a target may take them in any order, or several at once.
 * The variables of a value are loads, scalars, and the counters "i" and "j".
 */
export interface Strip extends Signature {
  readonly streams: readonly Stream[];
  readonly loads: ReadonlyMap<Expression, Access>;
  readonly stores: readonly Store[];
  /** Streams that will soon be read. */
  readonly prefetches: readonly number[];
  /** Whether a value depends on a counter. */
  readonly counts: boolean;
}

/** A scalar of the routine, or one of its integers as a real number. */
export type ScalarArgument = string | { readonly integer: Integer };

export interface StripCall {
  readonly op: "call";
  readonly strip: Strip;
  readonly arrays: readonly string[];
  readonly integers: readonly Integer[];
  readonly scalars: readonly ScalarArgument[];
}

export type Instruction =
  | StripCall
  | { readonly op: "let"; readonly name: string; readonly value: Integer }
  | { readonly op: "if"; readonly test: Integer; readonly body: Body; readonly otherwise: Body }
  /** Each turn starts where the last one ended. `next` may use the names that the body defines. */
  | {
      readonly op: "loop";
      readonly name: string;
      readonly from: Integer;
      readonly to: Integer;
      readonly next: Integer;
      readonly body: Body;
    };

export type Body = readonly Instruction[];

export interface Routine extends Signature {
  readonly summary: string;
  readonly body: Body;
}

export const letBe = (name: string, value: Integer): Instruction => ({ op: "let", name, value });

export function when(test: Integer, body: Body, otherwise: Body = []): Body {
  if (typeof test === "number") return test ? body : otherwise;
  return body.length + otherwise.length > 0 ? [{ op: "if", test, body, otherwise }] : [];
}

export const loopOver = (name: string, from: Integer, to: Integer, next: Integer, body: Body): Body =>
  body.length > 0 ? [{ op: "loop", name, from, to, next, body }] : [];

/** Every instruction, outer ones first. */
export const instructionsIn = (body: Body): Instruction[] =>
  body.flatMap((some) => [
    some,
    ...instructionsIn(some.op === "if" ? [...some.body, ...some.otherwise] : some.op === "loop" ? some.body : []),
  ]);

export const stripsIn = (routines: readonly Pick<Routine, "body">[]): Strip[] => [
  ...new Set(
    routines.flatMap(({ body }) => instructionsIn(body)).flatMap((some) => (some.op === "call" ? some.strip : [])),
  ),
];

/** The integers that a routine defines. */
export const localsOf = ({ body }: Routine): string[] => [
  ...new Set(instructionsIn(body).flatMap((some) => ("name" in some ? some.name : []))),
];

/** The names that an instruction reads, without those of its body. */
export function namesReadBy(some: Instruction): string[] {
  if (some.op === "let") return namesIn(some.value);
  if (some.op === "if") return namesIn(some.test);
  if (some.op === "loop") return [some.from, some.to, some.next].flatMap(namesIn);
  const scalars = some.scalars.map((scalar) => (typeof scalar === "string" ? scalar : scalar.integer));
  return [...some.arrays, ...[...some.integers, ...scalars].flatMap(namesIn)];
}

export const nodesOf = ({ stores }: Pick<Strip, "stores">): Expression[] =>
  subexpressions(stores.map(({ value }) => value));

export const hasRun = ({ integers }: Strip): boolean => integers.includes("count");
export const hasRows = ({ integers }: Strip): boolean => integers.includes("rows");

/** Whether a point may be done twice, as where the last vector of a run overlaps the one before it. */
export const isRepeatable = ({ loads, stores }: Strip): boolean =>
  [...loads.values()].every((load) => stores.every(({ stream }) => stream !== load.stream));

/** The least and the greatest shift at which a stream is read or written. */
export function shiftRange({ loads, stores }: Strip, stream: number): [number, number] {
  const shifts = [...loads.values(), ...stores].flatMap((access) => (access.stream === stream ? access.shift : []));
  return [Math.min(...shifts), Math.max(...shifts)];
}
