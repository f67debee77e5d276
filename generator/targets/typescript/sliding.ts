// The plain TypeScript loop for a stencil along the run of a strip, out[i] = Σ cₖ·u[i + k]. It keeps a window of u in
// locals, so that each value is loaded, and its index checked, only once. A turn does several points, and then moves
// the window on. The thresholds here are choices of speed alone, and change no bit of the result.

import { tabulate } from "../../exact/matrix.js";
import { type Access, type Strip, shiftRange } from "../../kernel/tree/tree.js";
import { block } from "../lines.js";
import { assignedTo, elementText, pointLines, type StripText } from "../strip-text.js";

/**
 * How many points one turn of the loop does. A strip with more than MOST_LOADS_FOR_LONG_TURN loads takes SHORT_TURN.
 */
const LONG_TURN = 8;
const SHORT_TURN = 4;
const MOST_LOADS_FOR_LONG_TURN = 12;

/**
 * The values of a stream that one point reads, at the shifts from `first` to `first + kept`. The point before it has
 * already loaded `kept` of them, so only the last is new.
 */
interface Window {
  readonly stream: number;
  readonly first: number;
  readonly kept: number;
}

function windowsOf(strip: Strip): Window[] {
  const windows = strip.streams.map((_, stream) => {
    const [first, last] = shiftRange(strip, stream);
    return { stream, first, kept: last - first };
  });
  return windows.filter(({ kept }) => kept > 0);
}

function isWorthSliding({ loads, stores, single, readsCounters, inOrder }: Strip, windows: readonly Window[]): boolean {
  if (single || readsCounters || inOrder || stores.length > 1 || windows.length === 0) return false;
  // A stencil that is mostly gaps would spend more on moving its window than it saves on loads.
  return windows.every(({ kept }) => kept < 2 * loads.size);
}

/** The local for value k of a window, counted from its first. */
const windowLocal = ({ stream }: Window, k: number): string => `s${stream}_${k}`;

/**
 * The loop that does as many whole turns as fit between i = 0 and `count`. The caller's plain loop does the points that
 * remain. There are no lines for a strip that would gain nothing.
 */
export function slidingLoop(text: StripText): string[] {
  const { strip } = text;
  const windows = windowsOf(strip);
  if (!isWorthSliding(strip, windows)) return [];
  const turn = strip.loads.size <= MOST_LOADS_FOR_LONG_TURN ? LONG_TURN : SHORT_TURN;
  const element = (stream: number, shift: number): string => elementText(text, { stream, shift });
  const definition = (window: Window, k: number): string =>
    `${windowLocal(window, k)} = ${element(window.stream, window.first + k)}!;`;

  /** Point i + offset, which loads one new value into each window. */
  function pointAt(offset: number): string[] {
    function read({ stream, shift }: Access): string {
      const window = windows.find((candidate) => candidate.stream === stream);
      return window ? windowLocal(window, shift + offset - window.first) : `${element(stream, shift + offset)}!`;
    }
    return [
      ...windows.map((window) => `const ${definition(window, window.kept + offset)}`),
      ...pointLines(text, {
        read,
        write: ({ stream, shift }) => assignedTo(element(stream, shift + offset)),
        suffix: `_${offset}`,
      }),
    ];
  }

  const fill = windows.flatMap((window) => tabulate(window.kept, (k) => `let ${definition(window, k)}`));
  const moveOn = windows.flatMap((window) =>
    tabulate(window.kept, (k) => `${windowLocal(window, k)} = ${windowLocal(window, k + turn)};`),
  );
  return block(`if (count >= ${turn})`, [
    ...fill,
    ...block(`for (const last = count - ${turn}; i <= last; i += ${turn})`, [
      ...tabulate(turn, pointAt).flat(),
      ...moveOn,
    ]),
  ]);
}
