import { tabulate } from "../../exact/matrix.js";
import { hasSecondInput, indicesOf, type Kernel, tapsOf } from "../../kernel/ir.js";
import { block, inputsOf, localName, type Read, shiftedBy } from "../infix.js";
import { coefficients, far, near, part, sumOf } from "./parts.js";

/** How many values ahead a streaming loop asks for its input. */
const AHEAD = 384;

/**
 * Four vectors a turn. Each value is loaded once, and handed on to the next turn if the registers can hold it.
 * A narrow stencil has arithmetic units to spare, and shuffles in place of every other load.
 */
function turns(kernel: Kernel, streams: boolean): string[] {
  const store = streams ? "_mm256_stream_pd" : "_mm256_store_pd";
  const taps = tapsOf([kernel.interior]);
  const indices = indicesOf([kernel.interior]);
  const [first, last] = [indices[0], indices[indices.length - 1] + 12];
  const shuffles = taps.length <= 6 && !hasSecondInput(kernel);
  const loaded = (index: number, second?: boolean): string => `_mm256_loadu_pd(&${near(index, second)})`;
  const isRead = (index: number, second?: boolean): boolean =>
    [0, 4, 8, 12].some((j) => taps.some((tap) => tap.index + j === index && tap.second === second));
  const carried = shuffles || taps.length > 12 ? [] : taps.filter(({ index, second }) => isRead(index + 16, second));
  const known = new Set(carried.map(({ index, second }) => localName(index, second)));
  const lines = streams
    ? inputsOf(kernel).flatMap((input) => [0, 8].map((k) => `__builtin_prefetch(&${input}[i + ${AHEAD + k}]);`))
    : [];
  const read: Read = (index, second) => {
    const name = localName(index, second);
    if (known.has(name)) return name;
    const between = shuffles && (index - first) % 2 === 1 && index < last;
    const value = between ? `_mm256_shuffle_pd(${read(index - 1)}, ${read(index + 1)}, 5)` : loaded(index, second);
    known.add(name);
    lines.push(`const __m256d ${name} = ${value};`);
    return name;
  };
  // A store holds up later loads with the same low address bits. So stores come last where there are registers for
  // that, and a slow one waits until the stencil has moved past it.
  const stores = taps.length <= 8 ? [] : lines;
  const lag = streams ? 4 * Math.min(3, Math.ceil(Math.max(0, -first) / 4)) : 0;
  const waiting = tabulate(lag / 4, (k) => 4 * k - lag);
  const result = (j: number): string => (j < 0 ? `dm${-j}` : `d${j}`);
  const stored = (j: number): string => `${store}(&out[${shiftedBy("i", j)}], ${result(j)});`;
  for (const j of [0, 4, 8, 12]) {
    const sum = sumOf(kernel, (index, second) => read(index + j, second));
    lines.push(`const __m256d ${result(j)} = ${sum};`);
    stores.push(stored(j - lag));
  }
  return block(`if (step == 1 && i + ${lag + 16} <= count)`, [
    ...(lag > 0 ? [`i += ${lag};`] : []),
    ...waiting.map((j) => `__m256d ${result(j)} = ${sumOf(kernel, (index, second) => loaded(index + j, second))};`),
    ...carried.map(({ index, second }) => `__m256d ${localName(index, second)} = ${loaded(index, second)};`),
    ...block("for (; i + 16 <= count; i += 16)", [
      ...lines,
      ...(stores === lines ? [] : stores),
      ...waiting.map((j) => `${result(j)} = ${result(j + 16)};`),
      ...carried.map(({ index, second }) => `${localName(index, second)} = ${localName(index + 16, second)};`),
    ]),
    ...waiting.map(stored),
  ]);
}

/** What compilers do not find: shared loads, and stores that pass the cache. */
export function avx(kernel: Kernel, name: string): string[] {
  const vector = (store: string): string =>
    `${store}(&out[i], ${sumOf(kernel, (index, second) => `_mm256_loadu_pd(&${far(index, second)})`)});`;
  return part(
    kernel,
    `SBP_AVX static void ${name}`,
    ["count"],
    [
      "const ptrdiff_t step = job->u_step;",
      ...coefficients(kernel),
      "// The first and the last vector overlap their neighbours, and write the same values again.",
      "ptrdiff_t i = 0;",
      vector("_mm256_storeu_pd"),
      "i = sbp_head(out, sizeof *out, count) % 4;",
      ...block("if (job->stream && count >= SBP_STREAMED)", [
        ...turns(kernel, true),
        `for (; i + 4 <= count; i += 4) ${vector("_mm256_stream_pd")}`,
        "_mm_sfence();",
      ]),
      ...turns(kernel, false),
      ...block("for (; i < count; i += 4)", ["if (i > count - 4) i = count - 4;", vector("_mm256_storeu_pd")]),
    ],
  );
}
