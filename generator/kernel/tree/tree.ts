// The loop tree, which the passes build and every target prints. A routine does only index arithmetic: it has integers,
// branches and loops, and calls strips. A strip does only floating-point arithmetic, the same at each point i of each
// row j of a rectangle. The order of its operations is fixed, which is why all targets give the same bits.

import { type Expression, subexpressions } from "../../expression/graph.js";
import { type Integer, namesIn } from "./integer.js";

/** The parameters of a routine or a strip. Arguments come in this order: arrays, integers, scalars. */
export interface Signature {
  readonly name: string;
  /** Whether its arrays and scalars are of single precision. */
  readonly single: boolean;
  readonly arrays: readonly { readonly name: string; readonly written: boolean }[];
  readonly integers: readonly string[];
  readonly scalars: readonly string[];
}

/** A place in an array that moves with the point. At point i of row j it is array[at + j·row + i]. */
export interface Stream {
  readonly array: string;
  /** The index of point 0 of row 0. */
  readonly at: Integer;
  /** The stride: how far the index moves from one row to the next. */
  readonly row: Integer;
  /** Whether all points of a row read the same place, array[at + j·row], such as a factor of a recurrence. */
  readonly uniform?: boolean;
}

/** The array element `shift` places after a stream's current point. `stream` is an index into the strip's streams. */
export interface Access {
  readonly stream: number;
  readonly shift: number;
}

export interface Store extends Access {
  readonly value: Expression;
  /** Whether it may bypass the cache, which it then does if the strip's integer `bypass` is not 0. */
  readonly bypasses: boolean;
}

/**
 * Does its stores at each of `count` points side by side, in each of `rows` rows. A strip that lacks one of those two
 * integers lacks that loop. No point depends on another, so a target may take them in any order, or several at once.
 * The variables of a stored value are loads, scalars, and the counters "i" and "j".
 */
export interface Strip extends Signature {
  readonly streams: readonly Stream[];
  /** The variables that stand for values in memory. */
  readonly loads: ReadonlyMap<Expression, Access>;
  readonly stores: readonly Store[];
  /** Streams that will soon be read. */
  readonly prefetches: readonly number[];
  /** Whether a stored value depends on i or j. */
  readonly readsCounters: boolean;
  /** Whether it applies the interior stencil of an operator, which is where a kernel spends its time. */
  readonly isInterior: boolean;
  /**
   * Whether it is part of a recurrence, in which a row may read what earlier rows wrote. Its rows must then be done in
   * their order, and only the points within a row are independent. No other strip has uniform streams.
   */
  readonly inOrder?: boolean;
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

/** for (name = from; name < to; name = next) body. `next` may use the names that the body defines. */
export interface Loop {
  readonly op: "loop";
  readonly name: string;
  readonly from: Integer;
  readonly to: Integer;
  readonly next: Integer;
  readonly body: Body;
}

export type Instruction =
  | StripCall
  | Loop
  | { readonly op: "let"; readonly name: string; readonly value: Integer }
  | { readonly op: "if"; readonly test: Integer; readonly body: Body; readonly otherwise: Body };

export type Body = readonly Instruction[];

export interface Routine extends Signature {
  /** What it does, for a comment. */
  readonly summary: string;
  readonly body: Body;
}

export const letBe = (name: string, value: Integer): Instruction => ({ op: "let", name, value });

/** A branch, unless its test is a constant or it has nothing to do. */
export function when(test: Integer, body: Body, otherwise: Body = []): Body {
  if (typeof test === "number") return test ? body : otherwise;
  return body.length + otherwise.length > 0 ? [{ op: "if", test, body, otherwise }] : [];
}

/** A loop, unless it has nothing to do. */
export function loopOver(name: string, from: Integer, to: Integer, next: Integer, body: Body): Body {
  return body.length > 0 ? [{ op: "loop", name, from, to, next, body }] : [];
}

function nestedIn(instruction: Instruction): Body {
  if (instruction.op === "if") return [...instruction.body, ...instruction.otherwise];
  return instruction.op === "loop" ? instruction.body : [];
}

/** Every instruction, each before those within it. */
export function instructionsIn(body: Body): Instruction[] {
  return body.flatMap((instruction) => [instruction, ...instructionsIn(nestedIn(instruction))]);
}

/** The strips that these routines call, each once. */
export function stripsIn(routines: readonly Pick<Routine, "body">[]): Strip[] {
  const instructions = routines.flatMap(({ body }) => instructionsIn(body));
  const calls = instructions.filter((instruction) => instruction.op === "call");
  return [...new Set(calls.map(({ strip }) => strip))];
}

/** The integers that a routine defines, each once. */
export function localsOf({ body }: Routine): string[] {
  const definitions = instructionsIn(body).filter((inner) => inner.op === "let" || inner.op === "loop");
  return [...new Set(definitions.map(({ name }) => name))];
}

/** The name or the index expression that a scalar argument takes its value from. */
export const scalarSource = (scalar: ScalarArgument): Integer => (typeof scalar === "string" ? scalar : scalar.integer);

/** The names that an instruction reads, without those of its body. */
export function namesReadBy(instruction: Instruction): string[] {
  switch (instruction.op) {
    case "let":
      return namesIn(instruction.value);
    case "if":
      return namesIn(instruction.test);
    case "loop":
      return [instruction.from, instruction.to, instruction.next].flatMap(namesIn);
    case "call": {
      const numbers = [...instruction.integers, ...instruction.scalars.map(scalarSource)];
      return [...instruction.arrays, ...numbers.flatMap(namesIn)];
    }
  }
}

/** Every node of a strip's arithmetic, each after its arguments. */
export function nodesOf({ stores }: Pick<Strip, "stores">): Expression[] {
  return subexpressions(stores.map(({ value }) => value));
}

/** The loads, scalars and counters that a strip's arithmetic reads. */
export function stripVariables(strip: Pick<Strip, "stores">): (Expression & { readonly op: "variable" })[] {
  return nodesOf(strip).filter((e) => e.op === "variable");
}

/** Whether a strip has the loop over i, a run of points that lie side by side in memory. */
export const hasPointLoop = ({ integers }: Strip): boolean => integers.includes("count");

/** Whether a strip has the loop over j. */
export const hasRows = ({ integers }: Strip): boolean => integers.includes("rows");

export const writesStream = ({ stores }: Strip, stream: number): boolean =>
  stores.some((store) => store.stream === stream);

/**
 * Whether doing a point twice is harmless, which it is if no stream is both read and written. A target may then let the
 * last SIMD vector of a row overlap the one before it.
 */
export function isRepeatable(strip: Strip): boolean {
  return [...strip.loads.values()].every(({ stream }) => !writesStream(strip, stream));
}

/** The least and the greatest shift at which a stream is read or written. */
export function shiftRange({ loads, stores }: Strip, stream: number): [number, number] {
  const accesses = [...loads.values(), ...stores].filter((access) => access.stream === stream);
  const shifts = accesses.map(({ shift }) => shift);
  return [Math.min(...shifts), Math.max(...shifts)];
}
