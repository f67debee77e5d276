import { tabulate } from "../../exact/matrix.js";
import { shiftRange } from "../../kernel/tree/tree.js";
import { block } from "../lines.js";
import type { StripText } from "../printer.js";

/** Advances i towards `count`. Each turn loads only the values that are new, and hands the rest on in locals. */
export function slidingLoop(text: StripText): string[] {
  const { loads, stores, single, counts, streams } = text.strip;
  const windows = [...streams.keys()]
    .map((stream) => ({ stream, shifts: shiftRange(text.strip, stream) }))
    .flatMap(({ stream, shifts: [first, last] }) => (last > first ? { stream, first, kept: last - first } : []));
  // A stencil that is mostly gaps would spend more on moving its window than it saves on loads.
  const sparse = windows.some(({ kept }) => kept >= 2 * loads.size);
  if (single || counts || stores.length > 1 || windows.length === 0 || sparse) return [];
  const unroll = loads.size <= 12 ? 8 : 4;
  const local = (stream: number, k: number): string => `s${stream}_${k}`;
  const loaded = (stream: number, shift: number): string => `${text.element({ stream, shift })}!`;
  const points = tabulate(unroll, (by) => [
    ...windows.map(
      ({ stream, first, kept }) => `const ${local(stream, kept + by)} = ${loaded(stream, first + kept + by)};`,
    ),
    ...text.point({
      read: ({ stream, shift }) => {
        const window = windows.find((some) => some.stream === stream);
        return window ? local(stream, shift - window.first + by) : loaded(stream, shift + by);
      },
      write: ({ stream, shift }) => [`${text.element({ stream, shift: shift + by })} = `, ""],
      suffix: `_${by}`,
    }),
  ]);
  return block(`if (count >= ${unroll})`, [
    ...windows.flatMap(({ stream, first, kept }) =>
      tabulate(kept, (k) => `let ${local(stream, k)} = ${loaded(stream, first + k)};`),
    ),
    ...block(`for (const last = count - ${unroll}; i <= last; i += ${unroll})`, [
      ...points.flat(),
      ...windows.flatMap(({ stream, kept }) =>
        tabulate(kept, (k) => `${local(stream, k)} = ${local(stream, k + unroll)};`),
      ),
    ]),
  ]);
}
