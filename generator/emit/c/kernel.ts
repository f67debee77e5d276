import { formatRational } from "../../exact/rational.js";
import { hasSecondInput, indicesOf, type Kernel, tapsOf } from "../../kernel/ir.js";
import { ghostOf } from "../../kernel/variants.js";
import {
  block,
  decimal,
  literalSum,
  localName,
  mentionedIn,
  type Read,
  scaledTerms,
  shiftedBy,
  singleDecimal,
  snakeCase,
  steppedBy,
} from "../infix.js";

// The parts of a kernel, as `templates/sweep.c` calls them.

export const realOf = ({ single }: Kernel): string => (single ? "float" : "double");
export const kernelName = ({ name }: Kernel): string => `sbp_${snakeCase(name)}`;
const numberOf =
  ({ single }: Kernel) =>
  (x: number): string =>
    single ? `${singleDecimal(x)}f` : decimal(x);

/** A function on untyped arrays, which names what its body uses and discards the rest. */
function part(kernel: Kernel, head: string, more: readonly string[], body: readonly string[]): string[] {
  const real = realOf(kernel);
  const uses = mentionedIn(body);
  const locals = Object.entries({
    u: `const ${real} *restrict u = u_in;`,
    v: `const ${real} *restrict v = v_in;`,
    out: `${real} *restrict out = result;`,
    scale: `const ${real} scale = (${real})job->scale;`,
    beta: `const ${real} beta = (${real})job->beta;`,
  }).flatMap(([name, line]) => (uses(name) ? [line] : []));
  const unused = ["u_in", "v_in", "result", ...more, "job"].filter((name) => !mentionedIn([...locals, ...body])(name));
  return block(
    `${head}(const void *restrict u_in, const void *restrict v_in, void *restrict result,\n    ${more.map((name) => `ptrdiff_t ${name}, `).join("")}const sbp_job *job)`,
    [...unused.map((name) => `(void)${name};`), ...locals, ...body],
  );
}

function edge(kernel: Kernel, end: "left" | "right", accumulates: boolean): string[] {
  const rows = kernel[end];
  const real = realOf(kernel);
  const loads = tapsOf(rows).map(({ index, second }) => {
    const at = index < 0 ? `k + (job->n - ${-index}) * step` : steppedBy("k", index, "step");
    return `const ${real} ${localName(index, second)} = ${second ? "v" : "u"}[${at}];`;
  });
  const target = (i: number): string => `out[${steppedBy("k", i, "out_step")}]`;
  const sums = rows.flatMap((row, i) =>
    literalSum(accumulates ? `const ${real} d${i} = ` : `${target(i)} = `, row, localName, " * scale;", {
      number: numberOf(kernel),
    }),
  );
  const stores = accumulates
    ? [
        ...block(
          "if (beta == 0)",
          rows.map((_, i) => `${target(i)} = d${i};`),
        ),
        ...block(
          "else",
          rows.map((_, i) => `${target(i)} = d${i} + beta * ${target(i)};`),
        ),
      ]
    : [];
  const loop = [
    "SBP_INDEPENDENT",
    ...block("for (ptrdiff_t k = 0, width = job->width; k < width; k++)", [...loads, ...sums, ...stores]),
  ];
  return part(kernel, `static void ${kernelName(kernel)}_${end}`, ["step", "out_step"], rows.length > 0 ? loop : []);
}

const coefficients = (kernel: Kernel): string[] =>
  kernel.interior.map(
    ({ literal, coefficient }, k) =>
      `const ${realOf(kernel)} c${k} = ${numberOf(kernel)(literal)} * scale; // ${formatRational(coefficient)}`,
  );

const sumOf = ({ interior }: Kernel, read: Read): string => scaledTerms(interior, read).join(" + ");
const near: Read = (index, second) => `${second ? "v" : "u"}[${shiftedBy("i", index)}]`;
const far: Read = (index, second) => `${second ? "v" : "u"}[${steppedBy("i", index, "step")}]`;

function loops(kernel: Kernel, name: string, accumulates: boolean): string[] {
  const loop = (condition: string, read: Read, more = ""): string[] =>
    block(condition, [`for (; i < end; i++) out[i] = ${sumOf(kernel, read)}${more};`]);
  return part(
    kernel,
    `SBP_CLONES static void ${name}`,
    ["count"],
    [
      "const ptrdiff_t step = job->u_step;",
      ...coefficients(kernel),
      "// The first turn reaches a cache line, so that the second has aligned stores.",
      ...block("for (ptrdiff_t i = 0, end = sbp_head(out, sizeof *out, count); i < count; end = count)", [
        ...(accumulates ? loop("if (beta != 0)", far, " + beta * out[i]") : []),
        ...loop(`${accumulates ? "else " : ""}if (step == 1)`, near),
        ...loop("else", far),
      ]),
    ],
  );
}

/** How many values ahead a streaming loop asks for its input. */
const AHEAD = 384;

/**
 * Four vectors a turn. Each value is loaded once, and handed on to the next turn if the registers can hold it.
 * A narrow stencil has arithmetic units to spare, and shuffles in place of every other load.
 */
function turns(kernel: Kernel, store: string): string[] {
  const taps = tapsOf([kernel.interior]);
  const indices = indicesOf([kernel.interior]);
  const [first, last] = [indices[0], indices[indices.length - 1] + 12];
  const shuffles = taps.length <= 6 && !hasSecondInput(kernel);
  const loaded = (index: number, second?: boolean): string => `_mm256_loadu_pd(&${near(index, second)})`;
  const isRead = (index: number, second?: boolean): boolean =>
    [0, 4, 8, 12].some((j) => taps.some((tap) => tap.index + j === index && tap.second === second));
  const carried = shuffles || taps.length > 12 ? [] : taps.filter(({ index, second }) => isRead(index + 16, second));
  const known = new Set(carried.map(({ index, second }) => localName(index, second)));
  const lines = store.includes("stream")
    ? (hasSecondInput(kernel) ? ["u", "v"] : ["u"]).flatMap((input) =>
        [0, 8].map((k) => `__builtin_prefetch(&${input}[i + ${AHEAD + k}]);`),
      )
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
  // A store holds up later loads with the same low address bits, so stores come last where there are registers for that.
  const stores = taps.length <= 8 ? [] : lines;
  for (const j of [0, 4, 8, 12]) {
    lines.push(`const __m256d d${j} = ${sumOf(kernel, (index, second) => read(index + j, second))};`);
    stores.push(`${store}(&out[${shiftedBy("i", j)}], d${j});`);
  }
  return block("if (step == 1 && i + 16 <= count)", [
    ...carried.map(({ index, second }) => `__m256d ${localName(index, second)} = ${loaded(index, second)};`),
    ...block("for (; i + 16 <= count; i += 16)", [
      ...lines,
      ...(stores === lines ? [] : stores),
      ...carried.map(({ index, second }) => `${localName(index, second)} = ${localName(index + 16, second)};`),
    ]),
  ]);
}

/** What compilers do not find: shared loads, and stores that pass the cache. */
function avx(kernel: Kernel, name: string): string[] {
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
        ...turns(kernel, "_mm256_stream_pd"),
        `for (; i + 4 <= count; i += 4) ${vector("_mm256_stream_pd")}`,
        "_mm_sfence();",
      ]),
      ...turns(kernel, "_mm256_store_pd"),
      ...block("for (; i < count; i += 4)", ["if (i > count - 4) i = count - 4;", vector("_mm256_storeu_pd")]),
    ],
  );
}

export function printKernel(kernel: Kernel, accumulates: boolean): string[][] {
  const name = kernelName(kernel);
  const { single, minPoints, left, right, periodic } = kernel;
  const fields = [
    `${name}_left`,
    `${name}_right`,
    `${name}_interior`,
    `sizeof(${realOf(kernel)})`,
    minPoints,
    left.length,
    right.length,
    ghostOf(kernel),
    periodic ? 1 : 0,
  ];
  const interior = single
    ? [loops(kernel, `${name}_interior`, accumulates)]
    : [
        loops(kernel, `${name}_loops`, accumulates),
        ["#ifdef SBP_AVX", ...avx(kernel, `${name}_avx`), "#endif"],
        block(
          `static void ${name}_interior(const void *u, const void *v, void *out, ptrdiff_t count, const sbp_job *job)`,
          [`SBP_CHOOSE(${name}_avx, ${name}_loops, out, count, job)(u, v, out, count, job);`],
        ),
      ];
  return [
    edge(kernel, "left", accumulates),
    ...interior,
    edge(kernel, "right", accumulates),
    [`static const sbp_kernel ${name} = {`, `  ${fields.join(", ")}`, "};"],
  ];
}
