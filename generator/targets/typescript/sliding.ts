import { tabulate } from "../../exact/matrix.js";
import { type Row, tapsOf } from "../../kernel/ir.js";
import { block, type Read, shiftedBy } from "../infix.js";

/** The statement that sets out[at]. */
export type Point = (at: string, read: Read) => string;

/** Advances i towards `to`. Each turn loads only the values that are new, and hands the rest on in locals. */
export function slidingLoop(row: Row, point: Point): string[] {
  const taps = tapsOf([row]);
  const windows = [false, true].flatMap((second) => {
    const indices = taps.filter((tap) => !tap.second !== second).map(({ index }) => index);
    const [array, name] = second ? ["v", "z"] : ["u", "w"];
    return indices.length > 0
      ? [{ array, name, first: indices[0], kept: indices[indices.length - 1] - indices[0] }]
      : [];
  });
  // A stencil that is mostly gaps would spend more on moving its window than it saves on loads.
  if (windows.some(({ kept }) => kept >= 2 * taps.length)) return [];
  const unroll = taps.length <= 12 ? 8 : 4;
  const points = tabulate(unroll, (j) => [
    ...windows.map(
      ({ array, name, first, kept }) => `const ${name}${kept + j} = ${array}[${shiftedBy("i", first + kept + j)}]!;`,
    ),
    point(shiftedBy("i", j), (index, second) => {
      const { name, first } = windows[second ? 1 : 0];
      return `${name}${index - first + j}`;
    }),
  ]);
  return block(`if (to - from >= ${unroll})`, [
    ...windows.flatMap(({ array, name, first, kept }) =>
      tabulate(kept, (k) => `let ${name}${k} = ${array}[${shiftedBy("i", first + k)}]!;`),
    ),
    ...block(`for (const last = to - ${unroll}; i <= last; i += ${unroll})`, [
      ...points.flat(),
      ...windows.flatMap(({ name, kept }) => tabulate(kept, (k) => `${name}${k} = ${name}${k + unroll};`)),
    ]),
  ]);
}
