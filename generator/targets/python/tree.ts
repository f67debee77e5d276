// Prints the loop tree as Python functions. A routine keeps its loops, but a strip has none: each of its streams
// becomes a NumPy view s0, s1, … of an array, a shift becomes a slice of that view, and each operation does all points
// at once.

import type { Expression } from "../../expression/graph.js";
import { type Integer, ix } from "../../kernel/tree/integer.js";
import {
  type Access,
  hasPointLoop,
  hasRows,
  type Routine,
  type Signature,
  type Strip,
  shiftRange,
  stripsIn,
  writesStream,
} from "../../kernel/tree/tree.js";
import { onlyIf } from "../lines.js";
import { bodyLines, integerText, parameterNames } from "../printer.js";
import {
  assignedTo,
  hoistedLines,
  indexedStyle,
  type PointStyle,
  pointLines,
  rowStartLines,
  type StripText,
  stripTextOf,
} from "../strip-text.js";
import { PYTHON, PYTHON_DIALECT, pythonBlock, pythonFunction } from "./syntax.js";

/** NumPy makes a temporary array for each operation. In blocks of this many values they stay in the cache. */
export const NUMPY_BLOCK = 16000;
/** Up to this many weights, `numpy.correlate` sums from left to right, and so gives the bits of the other targets. */
export const MOST_CORRELATED = 11;

const pointsInRow = (strip: Strip): Integer => (hasPointLoop(strip) ? "count" : 1);
const rowCount = (strip: Strip): Integer => (hasRows(strip) ? "rows" : 1);

/** Defines a stream's view, which covers all of its shifts at all points. */
function viewLine(strip: Strip, stream: number): string {
  const { array, at, row } = strip.streams[stream];
  const [first, last] = shiftRange(strip, stream);
  const start = ix`${at} + ${first}`;
  const length = ix`${pointsInRow(strip)} + ${last - first}`;
  const sizes = [start, length, row, rowCount(strip)].map((size) => integerText(size, PYTHON));
  const view = `_window(${PYTHON.spell(array)}, ${sizes.join(", ")})`;
  // Values that are only read, and one by one, are faster as Python's own numbers.
  const isReadSingly = !hasPointLoop(strip) && !writesStream(strip, stream);
  return `s${stream} = ${isReadSingly ? `_points(${view})` : view}`;
}

/** The part of a stream's view that an access covers. */
function sliceText(strip: Strip, { stream, shift }: Access): string {
  const [first, last] = shiftRange(strip, stream);
  if (!hasPointLoop(strip)) return `s${stream}[${shift - first}]`;
  const start = shift === first ? "" : shift - first;
  // The end of the slice is negative, so that Python counts it from the end of the view.
  const end = shift === last ? "" : shift - last;
  return `s${stream}[${start}:${end}]`;
}

/** How to print all points of a strip at once, with a slice for each load and store. */
function sliceStyle({ strip, straight }: StripText): PointStyle {
  function call(op: Expression["op"], args: readonly string[], e: Expression): string {
    // With one test for all points, only the chosen array needs to be computed.
    if (op === "select" && !straight.varies(e.args[0])) return `(${args[1]} if ${args[0]} > 0 else ${args[2]})`;
    return PYTHON_DIALECT.call(op, args, e);
  }
  return {
    read: (access) => sliceText(strip, access),
    write: (store) => assignedTo(sliceText(strip, store)),
    counter: (name) => name,
    dialect: { ...PYTHON_DIALECT, call },
  };
}

/** The terms of ((t₀ + t₁) + t₂) + … */
function addends(sum: Expression): Expression[] {
  return sum.op === "add" ? [...addends(sum.args[0]), sum.args[1]] : [sum];
}

/** The locals of the constants cₖ, if the strip is the correlation Σ cₖ·u[i + k] over consecutive k. */
function correlationWeights({ strip, straight, locals }: StripText): string[] | undefined {
  if (strip.stores.length !== 1 || !hasPointLoop(strip)) return undefined;
  const terms = addends(strip.stores[0].value);
  if (terms.length < 2 || terms.length > MOST_CORRELATED) return undefined;
  const [first] = shiftRange(strip, 0);
  const isTerm = ({ op, args: [weight, value] }: Expression, k: number): boolean => {
    if (op !== "multiply" || !straight.hoisted.includes(weight)) return false;
    const access = strip.loads.get(value);
    return access?.stream === 0 && access.shift === first + k;
  };
  return terms.every(isTerm) ? terms.map(({ args }) => locals.get(args[0]) as string) : undefined;
}

/** A strip's statements. For one row of doubles, a correlation takes only one call of NumPy. */
function arithmeticLines(text: StripText): string[] {
  const bySlices = pointLines(text, sliceStyle(text));
  const weights = correlationWeights(text);
  if (!weights) return bySlices;
  return PYTHON.branch(
    "s0.ndim == 1 and s0.dtype == np.float64 and isinstance(c0, float) and count > 0",
    [`${sliceText(text.strip, text.strip.stores[0])} = np.correlate(s0, [${weights.join(", ")}])`],
    bySlices,
  );
}

const headOf = (signature: Signature): string => PYTHON.invoke(signature, parameterNames(signature, PYTHON));

/** On plain numbers, Python's own forms are much faster than NumPy's. */
function numberCall(op: Expression["op"], args: readonly string[], e: Expression): string {
  if (op === "select") return `(${args[1]} if ${args[0]} > 0 else ${args[2]})`;
  return op === "abs" ? `abs(${args[0]})` : PYTHON_DIALECT.call(op, args, e);
}

/** A recurrence keeps its loop over rows, and indexes lists. It has no loop over points, but an item may be an array. */
function recurrenceLines(text: StripText): string[] {
  const style = { ...indexedStyle(text), dialect: { ...PYTHON_DIALECT, call: numberCall } };
  const row = [...rowStartLines(text), ...pointLines(text, style)];
  return [...hoistedLines(text), ...(hasRows(text.strip) ? pythonBlock("for j in range(rows)", row) : row)];
}

function stripFunction(strip: Strip): string[] {
  const text = stripTextOf(strip, PYTHON);
  if (strip.inOrder) return pythonFunction(headOf(strip), recurrenceLines(text));
  return pythonFunction(headOf(strip), [
    ...hoistedLines(text),
    ...strip.streams.map((_, stream) => viewLine(strip, stream)),
    ...onlyIf(strip.readsCounters, `i, j = _counters(${pointsInRow(strip)}, ${rowCount(strip)})`),
    ...arithmeticLines(text),
  ]);
}

/** The functions of these routines, after those of the strips that they call. */
export function pythonTree(routines: readonly Routine[]): string[][] {
  return [
    ...stripsIn(routines).map(stripFunction),
    ...routines.map((routine) => pythonFunction(headOf(routine), bodyLines(routine.body, PYTHON), routine.summary)),
  ];
}
