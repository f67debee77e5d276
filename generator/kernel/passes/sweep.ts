import { inputsOf, type Kernel, surplusOf } from "../ir.js";
import { type Integer, ix } from "../tree/integer.js";
import type { Loops, Strips } from "../tree/outline.js";
import { type Body, letBe, loopOver, type Routine, when } from "../tree/tree.js";
import { pruned } from "./prune.js";
import { boundaryRegion, interiorRegion, type Job, type Operand } from "./regions.js";
import { shareStart } from "./shares.js";

// The loops of the formula out = D·u + β·out, which needs no temporary.

export interface SweepOptions {
  readonly strips: Strips;
  readonly accumulates: boolean;
  /** Whether the points of a line may lie apart. */
  readonly strided: boolean;
  /** Whether the arrays are always whole, and without gaps. */
  readonly whole?: boolean;
  /** The most values that one call of a strip should take, for a target whose every operation makes a temporary. */
  readonly most?: number;
  /** Whether the target can prefetch, and store past the cache. */
  readonly hints?: boolean;
}

/** Lines that lie side by side are taken this many at a time, so that the stencil's rows stay in the cache. */
const WIDEST = 2048;
/** Short lines are taken together up to this many values. */
const GROUP = 2048;
/** A shorter run would share cache lines with its boundary rows, and must not pass the cache. */
const BYPASSED = 4096;
const AHEAD = 128;

type Layout = (side: "u" | "out") => Pick<Operand, "at" | "row" | "step">;

function jobOf(kernel: Kernel, { strips }: SweepOptions, layout: Layout): Job {
  const operand = (name: string, side: "u" | "out"): Operand => ({ name, array: name, layout: side, ...layout(side) });
  return {
    kernel,
    strips,
    inputs: inputsOf(kernel).map((name) => operand(name, "u")),
    out: operand("out", "out"),
    n: "n",
    scale: (o) => o.scalar("scale"),
  };
}

const plusOld: NonNullable<Job["finish"]> = (o, value, old) =>
  o.g.node("add", value, o.g.node("multiply", o.scalar("beta"), old()));

/** With β = 0 the old values may be anything. Boundary rows are long, so they decide that for themselves. */
const edgeOf = (job: Job, { accumulates }: SweepOptions, end: "left" | "right", extent: Loops): Body =>
  boundaryRegion(
    accumulates
      ? {
          ...job,
          finish: (o, value, old) =>
            o.g.node("select", o.scalar("adds", { integer: "adding" }), plusOld(o, value, old), value),
        }
      : job,
    end,
    extent,
  );

const eitherWay = (job: Job, { accumulates }: SweepOptions, interior: (job: Job) => Body): Body =>
  accumulates ? when(ix`adding == 1`, interior({ ...job, finish: plusOld }), interior(job)) : interior(job);

function routineOf(kernel: Kernel, suffix: string, summary: string, integers: string, body: Body): Routine {
  return pruned({
    name: kernel.name + suffix,
    summary,
    single: kernel.single ?? false,
    arrays: ["u", "v", "out"].map((name) => ({ name, written: name === "out" })),
    integers: integers.split(" "),
    scalars: ["scale", "beta"],
    body,
  });
}

/** `rows` is 1 where a sweep is printed too, so that the two share their strips. */
export function lineRoutine(kernel: Kernel, options: SweepOptions, rows?: 1): Routine {
  const job = jobOf(kernel, options, () => ({ at: (point) => point, row: 0, step: 1 }));
  const count = ix`n - ${kernel.left.length + kernel.right.length}`;
  const bypass = options.hints ? 0 : undefined;
  return routineOf(kernel, "Line", "One whole line", "n adding", [
    ...edgeOf(job, options, "left", { rows }),
    ...eitherWay(job, options, (some) => interiorRegion(some, kernel.left.length, { count, rows, bypass })),
    ...edgeOf(job, options, "right", { rows }),
  ]);
}

/** The boundary rows of one whole line, for a target that has a faster way to the interior. */
export function endsRoutine(kernel: Kernel, options: SweepOptions): Routine {
  const job = jobOf(kernel, options, () => ({ at: (point) => point, row: 0, step: 1 }));
  const ends = (["left", "right"] as const).flatMap((end) => edgeOf(job, options, end, { rows: 1 }));
  return routineOf(kernel, "Ends", "The boundary rows of one whole line", "n adding", ends);
}

const indexIn = (side: string, point: Integer, step: Integer): Integer =>
  ix`${`${side}Start`} + (${point} - first) * ${step}`;

function between(job: Job, options: SweepOptions, extent: Loops, interior: Body): Body {
  return [
    ...when(ix`start == 0`, edgeOf(job, options, "left", extent)),
    ...interior,
    ...when(ix`end == n`, edgeOf(job, options, "right", extent)),
  ];
}

/** Lines whose points are neighbours. */
function alongRuns(kernel: Kernel, options: SweepOptions): Body {
  const { most, hints } = options;
  const job = jobOf(kernel, options, (side) => ({
    at: (point) => indexIn(side, point, 1),
    row: `${side}Line`,
    step: 1,
  }));
  const bypass = hints ? ix`large == 1 && ${BYPASSED} <= to - from ? 1 : 0` : undefined;
  const run = (point: Integer, count: Integer): Body =>
    eitherWay(job, options, (some) => interiorRegion(some, point, { count, rows: "group", bypass }));
  const interior = most
    ? loopOver("point", "from", "to", ix`point + ${most}`, run("point", ix`min(${most}, to - point)`))
    : run("from", ix`to - from`);
  return between(job, options, { rows: "group" }, interior);
}

/** Lines that lie side by side, and are done together as a vector. */
function acrossRuns(kernel: Kernel, options: SweepOptions): Body {
  const { most, hints } = options;
  const jobBy = (row: string): Job =>
    jobOf(kernel, options, (side) => ({
      at: (point) => ix`${indexIn(side, point, `${side}Step`)} + column`,
      row: side + row,
      step: `${side}Step`,
    }));
  const bypass = hints ? ix`large == 1 && ${BYPASSED} <= (to - from) * columns ? 1 : 0` : undefined;
  const rows = (job: Job, point: Integer, count: Integer, lines: Integer): Body =>
    eitherWay(job, options, (some) =>
      interiorRegion(some, point, { count, rows: lines, bypass }, { ahead: hints ? AHEAD : 0 }),
    );
  const height = most ? ix`max(1, ${most} / columns)` : ix`to - from`;
  const interior = when(
    ix`1 < group`,
    rows(jobBy("Line"), "from", ix`(to - from) * width`, "group"),
    loopOver(
      "point",
      "from",
      "to",
      ix`point + ${height}`,
      rows(jobBy("Step"), "point", "columns", ix`min(${height}, to - point)`),
    ),
  );
  const widest = most ?? WIDEST;
  return loopOver("column", 0, "width", ix`column + columns`, [
    letBe("columns", ix`width - column < ${2 * widest} ? width - column : ${widest}`),
    ...between(jobBy("Line"), options, { count: "columns", rows: "group" }, interior),
  ]);
}

/**
 * The rows first … first + count − 1 of sheets × lines lines of n points. A point is `width` values side by side, and
 * row `first` of the first line is at uAt and outAt. `large` is 1 if the output does not fit in the cache.
 */
export function sweepRoutine(kernel: Kernel, options: SweepOptions): Routine {
  const { strided, whole, most = GROUP } = options;
  const [left, right] = [kernel.left.length, kernel.right.length];
  const dense = strided && !whole ? ix`uStep == width && outStep == width` : 1;
  const span = ix`n * width`;
  const layout = {
    uAt: 0,
    outAt: 0,
    sheets: 1,
    uSheet: 0,
    outSheet: 0,
    uLine: ix`(n + ${surplusOf(kernel)}) * width`,
    outLine: span,
    first: 0,
    count: "n",
    uStep: "width",
    outStep: "width",
    large: 0,
  };
  const body = [
    ...(whole ? Object.entries(layout).map(([name, value]) => letBe(name, value)) : []),
    letBe("total", ix`sheets * lines`),
    // Threads take whole lines if there are enough, and otherwise a part of each line's interior.
    letBe("parts", ix`8 * shares <= total || total % shares == 0 ? 1 : shares`),
    letBe("part", ix`share % parts`),
    letBe("lowest", ix`max(first, ${left})`),
    letBe("inner", ix`max(0, min(first + count, n - ${right}) - lowest)`),
    letBe("from", ix`lowest + ${shareStart("inner", "part", "parts")}`),
    letBe("to", ix`lowest + ${shareStart("inner", ix`part + 1`, "parts")}`),
    letBe("start", ix`part == 0 ? first : from`),
    letBe("end", ix`part + 1 == parts ? first + count : ${-1}`),
    letBe("last", ix`parts == 1 ? ${shareStart("total", ix`share + 1`, "shares")} : total`),
    letBe("tallest", ix`${dense} ? max(1, ${most} / (count * ${strided ? "width" : 1})) : 1`),
    ...loopOver("line", ix`parts == 1 ? ${shareStart("total", "share", "shares")} : 0`, "last", ix`line + group`, [
      letBe("group", ix`min(tallest, min(last - line, lines - line % lines))`),
      ...["u", "out"].map((side) =>
        letBe(`${side}Start`, ix`${`${side}At`} + line / lines * ${`${side}Sheet`} + line % lines * ${`${side}Line`}`),
      ),
      ...when(
        strided ? ix`width == 1 && ${dense}` : 1,
        alongRuns(kernel, options),
        strided ? acrossRuns(kernel, options) : [],
      ),
    ]),
  ];
  return routineOf(
    kernel,
    "Sweep",
    "One thread's share of a range of rows, in many lines",
    ["lines n width adding share shares", ...(whole ? [] : Object.keys(layout))].join(" "),
    body,
  );
}
