// Writes one row of a strip as an AVX2 loop, with what compilers do not find: shared loads, prefetches, and stores that
// bypass the cache. A row has three parts: a head up to the first point whose store is aligned, long turns of several
// vectors, and a tail. In the generated code 4 is the doubles of a vector, 32 its bytes, and 64 those of a cache line.

import { isRepeatable, nodesOf, type Store, writesStream } from "../../kernel/tree/tree.js";
import { block, onlyIf } from "../lines.js";
import { integerText } from "../printer.js";
import {
  assignedTo,
  isStore,
  type PointStep,
  type PointStyle,
  pointLines,
  type StripText,
  stepLines,
  streamStart,
} from "../strip-text.js";
import { isSliding, slidingTurns } from "./sliding.js";
import { AVX_LANES, bypassArgument, CACHE_LINE, pointedElement, uniformElement, vectorStyle } from "./vectors.js";

/** A strip with more nodes than this is not unrolled to a whole cache line, unless it prefetches. */
const MOST_NODES_UNROLLED = 200;

/**
 * The loop that does as many whole cache lines as fit between i and `count`. A line is two vectors, and both are stored
 * to one array before the next array is begun. There is no such loop for a very long strip.
 */
function cacheLineTurns(text: StripText): string[] {
  const { strip, straight } = text;
  if (nodesOf(strip).length > MOST_NODES_UNROLLED && strip.prefetches.length === 0) return [];
  const halves = [vectorStyle(text, 0), vectorStyle(text, AVX_LANES)];
  const lines = strip.prefetches.map((stream) => `__builtin_prefetch(&s${stream}[i], 0, 2);`);
  let stepsUpToStore: PointStep[] = [];
  for (const step of straight.steps) {
    stepsUpToStore.push(step);
    if (!isStore(step)) continue;
    for (const half of halves) lines.push(...stepsUpToStore.flatMap((pending) => stepLines(text, pending, half)));
    stepsUpToStore = [];
  }
  return block(`for (; i + ${CACHE_LINE} <= count; i += ${CACHE_LINE})`, lines);
}

/** The number of points before the first at which this store is aligned. */
const headLength = ({ stream, shift }: Store): string => `sbp_head(&s${stream}[${shift}], 8, 32, count)`;

/** How to print a single point, through the pointers of the streams. */
const ONE_POINT: PointStyle = {
  read: (access) => pointedElement(access),
  write: (store) => ({ before: `sbp_put_one(&${pointedElement(store)}, `, after: `, ${bypassArgument(store)})` }),
};

/** A row whose head and tail are done point by point, so that no point is done twice. */
function rowWithSinglePoints(text: StripText, aligned: Store): string[] {
  const turns = cacheLineTurns(text);
  // Stores that bypass the cache are slow unless they fill a line at a time.
  const atStartOfLine = `(uintptr_t)&${pointedElement(aligned)} % 64 < 32`;
  const vectors = block("for (; i + 4 <= count; i += 4)", [
    ...onlyIf(turns.length > 0, ...block(`if (${atStartOfLine})`, [...turns, "if (i + 4 > count) break;"])),
    ...pointLines(text, vectorStyle(text, 0)),
  ]);
  return block(`for (ptrdiff_t i = 0, head = ${headLength(aligned)}; i < count; i++)`, [
    ...block("if (i == head)", [...vectors, "if (i == count) break;"]),
    ...pointLines(text, ONE_POINT),
  ]);
}

/** The main loop of a row. A stencil that may bypass the cache gets two, and the flag `bypass` chooses at run time. */
function longTurns(text: StripText, aligned: Store): string[] {
  if (!isSliding(text.strip)) return cacheLineTurns(text);
  if (!aligned.bypasses) return slidingTurns(text, false);
  return text.syntax.branch("bypass", slidingTurns(text, true), slidingTurns(text, false));
}

/** A row whose head and tail are whole vectors too. They overlap the main loop, so some points are done twice. */
function rowWithOverlaps(text: StripText, aligned: Store): string[] {
  const turns = longTurns(text, aligned);
  return [
    "// The first and the last vector overlap their neighbours, and write the same values again.",
    ...block(`for (ptrdiff_t i = 0, head = ${headLength(aligned)}; i < count; i = i < head ? head : i + 4)`, [
      ...onlyIf(turns.length > 0, ...block("if (i == head)", [...turns, "if (i == count) break;"])),
      "const int last = i >= count - 4;",
      "if (last) i = count - 4;",
      ...pointLines(text, vectorStyle(text, 0)),
      "if (last) break;",
    ]),
  ];
}

/** A row of a recurrence. Its rows are short and begin on cache lines, so it has no head. */
function rowInOrder(text: StripText): string[] {
  const { streams } = text.strip;
  const onePoint: PointStyle = {
    read: (access) => (streams[access.stream].uniform ? uniformElement(access) : pointedElement(access)),
    write: (store) => assignedTo(pointedElement(store)),
  };
  return [
    "ptrdiff_t i = 0;",
    ...(text.strip.isInterior ? cacheLineTurns(text) : []),
    ...block("for (; i + 4 <= count; i += 4)", pointLines(text, vectorStyle(text, 0))),
    // At most three points remain, so a compiler that vectorised this loop would only waste time.
    ...block("for (; i < count; i++)", ["SBP_SCALAR;", ...pointLines(text, onePoint)]),
  ];
}

/** The code for one row of a strip. It assumes that the row has at least four points, which is one vector. */
export function avxRow(text: StripText): string[] {
  const { strip, syntax } = text;
  const pointers = strip.streams.map(({ array }, stream) => {
    const type = writesStream(strip, stream) ? "double" : "const double";
    return `${type} *const s${stream} = &${syntax.spell(array)}[${integerText(streamStart(strip, stream), syntax)}];`;
  });
  if (strip.inOrder) return [...pointers, ...rowInOrder(text)];
  // Only one store can be aligned, and it matters most to one that bypasses the cache.
  const aligned = strip.stores.find(({ bypasses }) => bypasses) ?? strip.stores[0];
  const mayOverlap = isRepeatable(strip) && (isSliding(strip) || !aligned.bypasses);
  return [...pointers, ...(mayOverlap ? rowWithOverlaps(text, aligned) : rowWithSinglePoints(text, aligned))];
}
