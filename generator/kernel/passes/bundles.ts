// The loops of an implicit operator, out = H⁻¹·Q·u + β·out, over all lines of an array. The lines are taken in bundles
// that fit in the cache. Q's stencil writes a bundle into the scratch array `work` with its lines side by side, they are
// solved there as a vector (substitute.ts), and the result goes to `out`. So main memory is crossed once.
// Lines that do not lie side by side in u are first transposed into a second scratch array, `copy`.

import { tabulate } from "../../exact/matrix.js";
import type { Expression } from "../../expression/graph.js";
import type { ImplicitKernel } from "../ir.js";
import { type Integer, ix } from "../tree/integer.js";
import { type Loops, Outline } from "../tree/outline.js";
import { type Access, type Body, letBe, loopOver, type Routine, when } from "../tree/tree.js";
import { pruned } from "./prune.js";
import { boundaryRegion, interiorRegion, type Job, type Operand } from "./regions.js";
import { shareStart } from "./shares.js";
import { substitutions } from "./substitute.js";
import type { SweepOptions } from "./sweep.js";

// These numbers change only the speed.
/** The doubles of a cache line. A bundle has a multiple of this many lines, unless it is the last. */
const LANES = 8;
/** A bundle has about this many values, within the two bounds on its lines. */
const BUNDLE = 40960;
const FEWEST_LINES = 16;
const MOST_LINES = 256;
/** Lines that are transposed need two scratch arrays, and gain nothing from long rows. */
const MOST_TRANSPOSED_LINES = 64;
/** A shorter run of stores would fill too few of its cache lines to gain by passing the cache. */
const SHORTEST_BYPASSED = 64;
/** So many lines are transposed at once. */
const TRANSPOSED = 8;

/** The most lines in a bundle. */
const MOST_IN_BUNDLE = ix`max(${FEWEST_LINES}, min(${MOST_LINES}, ${BUNDLE / LANES} / n * ${LANES}))`;

/**
 * The length of `work` and of `copy` for one thread, in terms of the routine's integers. It is a whole number of cache
 * lines. A single line is solved in `out` itself, unless the old values are needed.
 */
export const BUNDLE_ROOM: Integer = ix`lines * width + adding == 1 ? 0 :
  (n * min(lines * width, ${MOST_IN_BUNDLE}) + ${2 * LANES - 1}) / ${2 * LANES} * ${2 * LANES}`;

/** Lines that lie side by side in an array, from `start` on, with `step` from one point to the next. */
function sideBySide(name: "u" | "out", array: string, start: Integer, step: Integer): Operand {
  return { name, array, layout: name, at: (point) => ix`${start} + ${point} * ${step}`, row: step, step };
}

/** out = Q·u·scale, on one line if `count` is undefined. */
function rightSides(kernel: ImplicitKernel, { strips }: SweepOptions, u: Operand, out: Operand, count?: Integer): Body {
  const job: Job = { kernel, strips, inputs: [u], out, n: "n", scale: (o) => o.scalar("scale") };
  const inner = ix`n - ${kernel.left.length + kernel.right.length}`;
  const extent = count === undefined ? { count: inner } : { count, rows: inner };
  return [
    ...boundaryRegion(job, "left", { count }),
    ...interiorRegion(job, kernel.left.length, extent),
    ...boundaryRegion(job, "right", { count }),
  ];
}

/** Stores a result in `out`, plus β times the old value if `adds`. */
function putResult(o: Outline, place: Access, value: Expression, adds: boolean): void {
  const { g } = o;
  if (adds) o.store(place, g.node("add", value, g.node("multiply", o.scalar("beta"), o.load(place))));
  else o.store(place, value, true);
}

/** With β = 0 the old values may be anything, so they are not read. */
function withAndWithoutAdding({ accumulates }: SweepOptions, results: (adds: boolean) => Body): Body {
  return accumulates ? when(ix`adding == 1`, results(true), results(false)) : results(false);
}

const stripName = ({ single }: ImplicitKernel, stem: string, adds = false): string =>
  `${stem}${adds ? "Adding" : ""}${single ? "F32" : ""}`;

/** Moves `work` to `out`, where it begins at `start` and has `width` from row to row. */
function resultRows(
  kernel: ImplicitKernel,
  { strips }: SweepOptions,
  start: Integer,
  loops: Loops,
  adds: boolean,
): Body {
  const o = new Outline(loops);
  const from = o.stream({ array: "work", at: 0, row: loops.rows === undefined ? 0 : "count" }, "work");
  const to = o.stream({ array: "out", at: o.integer("outAt", start), row: o.rowStep("outRow", "width") }, "out");
  putResult(o, { stream: to, shift: 0 }, o.load({ stream: from, shift: 0 }), adds);
  const stem = loops.rows === undefined ? "putLine" : "putRows";
  return [o.call(strips, stripName(kernel, stem, adds), { single: kernel.single, isInterior: true })];
}

function oneLine(kernel: ImplicitKernel, options: SweepOptions): Body {
  const solvedIn = (array: string): Body => [
    ...rightSides(kernel, options, sideBySide("u", "u", 0, 1), sideBySide("out", array, 0, 1)),
    ...substitutions({ system: kernel.leftSide, strips: options.strips, single: kernel.single, array }),
  ];
  return withAndWithoutAdding(options, (adds) =>
    adds ? [...solvedIn("work"), ...resultRows(kernel, options, 0, { count: "n" }, true)] : solvedIn("out"),
  );
}

/** The index in u and in `out` of the first point of a line. */
const lineStart = (line: Integer): Integer => ix`${line} / width * (n * width) + ${line} % width`;

/** How a strip moves one value between its place in the bundle and its place in the user's array. */
type Move = (o: Outline, inBundle: Access, inArray: Access) => void;

/** Transposes the `count` lines from `first` on, between the scratch array `bundle` and the user's `array`. */
function transposition(
  kernel: ImplicitKernel,
  { strips }: SweepOptions,
  names: { readonly bundle: string; readonly array: string; readonly stem: string; readonly adds?: boolean },
  move: Move,
): Body {
  const { bundle, array, stem, adds } = names;

  function linesAtOnce(lines: number, from: Integer, to: Integer): Body {
    const starts = tabulate(lines, (k) => `at${k}`);
    const o = new Outline({ rows: "n" });
    const lanes = o.stream({ array: bundle, at: o.integer("lane", "lane"), row: o.integer("lanes", "count") }, bundle);
    const step = o.integer("step", "width");
    for (const [k, start] of starts.entries()) {
      const line = o.stream({ array, at: o.integer(start, start), row: step }, array);
      move(o, { stream: lanes, shift: k }, { stream: line, shift: 0 });
    }
    const name = stripName(kernel, `${stem}${lines === 1 ? "Line" : "Lines"}`, adds);
    return loopOver("lane", from, to, ix`lane + ${lines}`, [
      letBe("line", ix`first + lane`),
      ...starts.map((start, k) => letBe(start, lineStart(ix`line + ${k}`))),
      o.call(strips, name, { single: kernel.single }),
    ]);
  }

  const whole = ix`count - count % ${TRANSPOSED}`;
  return [...linesAtOnce(TRANSPOSED, 0, whole), ...linesAtOnce(1, whole, "count")];
}

/** The lines first … first + count − 1. They lie side by side in the arrays if `across` is 1. */
function oneBundle(kernel: ImplicitKernel, options: SweepOptions): Body {
  const { strips, hints } = options;
  const work = sideBySide("out", "work", 0, "count");
  const gather = transposition(kernel, options, { bundle: "copy", array: "u", stem: "gather" }, (o, to, from) =>
    o.store(to, o.load(from)),
  );
  const scatter = (adds: boolean): Body =>
    transposition(kernel, options, { bundle: "work", array: "out", stem: "scatter", adds }, (o, from, to) =>
      putResult(o, to, o.load(from), adds),
    );
  const rows = { count: "count", rows: "n", bypass: hints ? "bypass" : undefined };
  const hasLongRuns = ix`count == width || ${SHORTEST_BYPASSED} <= count`;
  const overwrites = options.accumulates ? ix`adding == 0` : 1;
  // Memory would be idle during the solve, so that fetches the next bundle of u, and then this bundle of `out`.
  const soon = {
    forward: { array: "u", at: lineStart("following"), row: "stride" },
    backward: { array: "out", at: "start", row: ix`bypass == 1 ? 0 : stride` },
  };
  return [
    letBe("following", ix`min(first + count, lines * width - count)`),
    letBe("stride", ix`across == 1 ? width : count`),
    letBe("bypass", ix`large == 1 && across == 1 && ${overwrites} && ${hasLongRuns} ? 1 : 0`),
    letBe("start", lineStart("first")),
    ...when(ix`across == 1`, rightSides(kernel, options, sideBySide("u", "u", "start", "width"), work, "count"), [
      ...gather,
      ...rightSides(kernel, options, sideBySide("u", "copy", 0, "count"), work, "count"),
    ]),
    ...substitutions({
      system: kernel.leftSide,
      strips,
      single: kernel.single,
      array: "work",
      count: "count",
      soon: hints ? soon : undefined,
    }),
    ...withAndWithoutAdding(options, (adds) =>
      when(ix`across == 1`, resultRows(kernel, options, "start", rows, adds), scatter(adds)),
    ),
  ];
}

/** Cuts the lines into bundles of nearly equal size, and does one thread's share of them. */
function manyLines(kernel: ImplicitKernel, options: SweepOptions): Body {
  return [
    letBe("across", ix`${LANES} <= width ? 1 : 0`),
    // A bundle stays within a group of lines: those that lie side by side, or else all.
    letBe("group", ix`across == 1 ? width : lines * width`),
    letBe("most", ix`min(${MOST_IN_BUNDLE}, across == 1 ? ${MOST_LINES} : ${MOST_TRANSPOSED_LINES})`),
    letBe("cuts", ix`(group + most - 1) / most`),
    letBe("lanes", ix`(group + ${LANES} * cuts - 1) / (${LANES} * cuts) * ${LANES}`),
    letBe("bundles", ix`lines * width / group * cuts`),
    letBe("last", shareStart("bundles", ix`share + 1`, "shares")),
    ...loopOver("bundle", shareStart("bundles", "share", "shares"), "last", ix`bundle + 1`, [
      letBe("skipped", ix`bundle % cuts * lanes`),
      letBe("first", ix`bundle / cuts * group + skipped`),
      letBe("count", ix`min(lanes, group - skipped)`),
      ...oneBundle(kernel, options),
    ]),
  ];
}

/**
 * One thread's share of `lines` blocks of n points, each point being `width` values side by side. There must be at least
 * one value, and a single line must have a single share. `large` is 1 if the output does not fit in the cache.
 */
export function bundlesRoutine(kernel: ImplicitKernel, options: SweepOptions): Routine {
  const isOneLine = options.strided ? ix`lines * width == 1` : 1;
  return pruned({
    name: `${kernel.name}Bundles`,
    summary: "Applies the stencil and solves with the left side, for one thread's share of the lines",
    single: kernel.single ?? false,
    arrays: ["plan", "u", "out", "work", "copy"].map((name) => ({ name, written: name !== "plan" && name !== "u" })),
    integers: ["lines", "n", "width", "adding", "share", "shares", ...(options.hints ? ["large"] : [])],
    scalars: ["scale", "beta"],
    body: when(isOneLine, oneLine(kernel, options), options.strided ? manyLines(kernel, options) : []),
  });
}
