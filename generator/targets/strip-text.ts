// Prints the arithmetic of a strip in any language. It takes a strip and the syntax of a target, and gives three sorts
// of lines: the constants that go before the loops, the start of each stream in row j, and the statements of point i.
// The target writes the loops round them, and may print a point several times, or as a vector of points.

import type { Expression } from "../expression/graph.js";
import { type Straightened, straighten } from "../kernel/passes/hoist.js";
import { type Integer, ix } from "../kernel/tree/integer.js";
import { type Access, hasPointLoop, hasRows, type Store, type Strip } from "../kernel/tree/tree.js";
import { type Dialect, type Naming, type Surround, statementLines } from "./infix.js";
import { endedStatement, integerText, type TargetSyntax } from "./printer.js";

/** A strip that is ready to print. */
export interface StripText {
  readonly strip: Strip;
  readonly syntax: TargetSyntax;
  /** Its arithmetic as a list of statements. */
  readonly straight: Straightened;
  /** The local variable of each value that has one. */
  readonly locals: ReadonlyMap<Expression, string>;
}

/** How the statements of one point, or of one vector of points, are written. */
export interface PointStyle {
  /** Prints the value that an access loads. */
  readonly read: (access: Access) => string;
  /** Gives the text before and after the value that a store writes. */
  readonly write: (store: Store) => Surround;
  /** Prints the counter i or j as a real number. Without this, the syntax's `asReal` does so. */
  readonly counter?: (name: string) => string;
  /** Replaces the dialect of the syntax, for example to call functions on vectors. */
  readonly dialect?: Dialect;
  /** What stands before the value of a new local, in place of the syntax's own. */
  readonly define?: (name: string) => string;
  /**
   * Is appended to the names of this point's locals, to keep them apart when one turn of a loop does several points.
   */
  readonly suffix?: string;
}

/** A statement of a point: the definition of a local, or a store. */
export type PointStep = Expression | Store;

export const isStore = (step: PointStep): step is Store => !("op" in step);

export const assignedTo = (place: string): Surround => ({ before: `${place} = `, after: "" });

/**
 * Prepares a strip for printing. It puts the arithmetic into a list of statements, and names their locals: u0, u1, …
 * for the values loaded from u, w0, w1, … for others that vary from point to point, and c0, c1, … for constants.
 */
export function stripTextOf(strip: Strip, syntax: TargetSyntax): StripText {
  const straight = straighten(strip);

  function stemOf(e: Expression): string {
    const access = strip.loads.get(e);
    // The values of in0 are in0_0, in0_1, …, so that the two numbers stay apart.
    if (access) return syntax.spell(strip.streams[access.stream].array).replace(/\d$/, "$&_");
    return straight.varies(e) ? "w" : "c";
  }

  const defined = straight.steps.filter((step): step is Expression => !isStore(step));
  const locals = new Map<Expression, string>();
  const nextNumber = new Map<string, number>();
  for (const e of [...straight.hoisted, ...defined].sort((a, b) => a.id - b.id)) {
    const stem = stemOf(e);
    const number = nextNumber.get(stem) ?? 0;
    locals.set(e, `${stem}${number}`);
    nextNumber.set(stem, number + 1);
  }
  return { strip, syntax, straight, locals };
}

/**
 * Gives the text that stands for each operand of a statement: a local, a load, a scalar or a counter. `defined` is the
 * value that the statement defines. It has a local too, but must be written out here, or the result would be w0 = w0.
 */
function operandNaming(
  { strip, syntax, straight, locals }: StripText,
  style: PointStyle,
  defined?: Expression,
): Naming {
  return (e) => {
    const local = locals.get(e);
    if (local && e !== defined) return straight.varies(e) ? local + (style.suffix ?? "") : local;
    const access = strip.loads.get(e);
    if (access) return style.read(access);
    if (e.op !== "variable") return undefined;
    // A variable that is no load is a scalar, or else a counter.
    if (!straight.varies(e)) return syntax.spell(e.name);
    return style.counter?.(e.name) ?? syntax.asReal(e.name, strip.single);
  };
}

/** Prints one statement of a point. */
export function stepLines(text: StripText, step: PointStep, style: PointStyle): string[] {
  const { strip, syntax, locals } = text;
  const dialect = style.dialect ?? syntax.dialect(strip.single);
  if (isStore(step)) {
    const { before, after } = style.write(step);
    return statementLines({ before, after: after + syntax.end }, step.value, dialect, operandNaming(text, style));
  }
  const name = `${locals.get(step)}${style.suffix ?? ""}`;
  const before = style.define?.(name) ?? syntax.define(name, strip.single ? "single" : "double");
  return statementLines({ before, after: syntax.end }, step, dialect, operandNaming(text, style, step));
}

/** Defines the values that are the same at every point. */
export function hoistedLines(text: StripText): string[] {
  return text.straight.hoisted.flatMap((e) => stepLines(text, e, indexedStyle(text)));
}

/** All statements of one point. */
export function pointLines(text: StripText, style: PointStyle = indexedStyle(text)): string[] {
  return text.straight.steps.flatMap((step) => stepLines(text, step, style));
}

/** The index at which a stream starts in row j. */
export function streamStart(strip: Strip, stream: number): Integer {
  const { at, row } = strip.streams[stream];
  if (!hasRows(strip)) return at;
  // A recurrence that runs backwards reads better as a difference.
  if (typeof row === "number" && row < 0) return ix`${at} - j * ${-row}`;
  if (typeof row === "object" && row.op === "-" && row.args[0] === 0) return ix`${at} - j * ${row.args[1]}`;
  return ix`${at} + j * ${row}`;
}

/** A start that takes arithmetic is kept in a local: s0 for stream 0, and so on. */
const hasComputedStart = (strip: Strip, stream: number): boolean => typeof streamStart(strip, stream) === "object";

/** The streams that are read or written, and whose start is kept in a local. */
export function streamsWithLocalStart(strip: Strip): number[] {
  const accessed = new Set([...strip.loads.values(), ...strip.stores].map(({ stream }) => stream));
  return [...strip.streams.keys()].filter((stream) => accessed.has(stream) && hasComputedStart(strip, stream));
}

/**
 * Defines the locals s0, s1, … that hold the starts of the streams. These lines go at the top of the loop over rows.
 */
export function rowStartLines({ strip, syntax }: StripText): string[] {
  return streamsWithLocalStart(strip).flatMap((stream) =>
    endedStatement(syntax.define(`s${stream}`, "integer") + integerText(streamStart(strip, stream), syntax), syntax),
  );
}

/** An access at point i, as an element of its array. */
export function elementText({ strip, syntax }: StripText, { stream, shift }: Access): string {
  const start = hasComputedStart(strip, stream) ? `s${stream}` : streamStart(strip, stream);
  const moves = hasPointLoop(strip) && !strip.streams[stream].uniform;
  const index = ix`${start} + ${moves ? "i" : 0} + ${shift}`;
  return syntax.element(syntax.spell(strip.streams[stream].array), integerText(index, syntax));
}

/** The plain style: one point at a time, by indexing the arrays. */
export function indexedStyle(text: StripText): PointStyle {
  return { read: (access) => elementText(text, access), write: (store) => assignedTo(elementText(text, store)) };
}

/** A test of whether the rows follow each other without gaps, and so make one long run. Undefined if they never can. */
export function gaplessTest(strip: Strip): Integer | undefined {
  // Joining the rows would change i and j, or the order of a recurrence.
  if (!hasPointLoop(strip) || !hasRows(strip) || strip.readsCounters || strip.inOrder) return undefined;
  let test: Integer = 1;
  for (const rowStep of new Set(strip.streams.map(({ row }) => row))) test = ix`${test} && ${rowStep} == count`;
  return test;
}
