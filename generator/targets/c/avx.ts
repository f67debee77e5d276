import { tabulate } from "../../exact/matrix.js";
import type { Expression } from "../../expression/graph.js";
import { type Access, isRepeatable, nodesOf, type Store, type Strip } from "../../kernel/tree/tree.js";
import { type Dialect, shiftedBy } from "../infix.js";
import { block } from "../lines.js";
import { integerText, type StripText, type Traffic } from "../printer.js";
import { cDialect } from "./syntax.js";

// What compilers do not find: shared loads, prefetches, and stores that pass the cache.

/** How many values ahead a sliding loop asks for its input. */
const AHEAD = 384;
/** Up to this many operations a point, a turn does a whole cache line. */
const UNROLLED = 200;
const FUNCTIONS: Readonly<Record<string, string>> = { sqrt: "_mm256_sqrt_pd", abs: "sbp_abs", select: "sbp_select" };
const ARITHMETIC = ["variable", "add", "subtract", "multiply", "divide", "negate"];

export const hasVectorForm = ({ strip, straight }: StripText): boolean =>
  !strip.single && nodesOf(strip).every((e) => !straight.varies(e) || ARITHMETIC.includes(e.op) || e.op in FUNCTIONS);

const place = ({ stream, shift }: Access, by = 0): string => `s${stream}[${shiftedBy("i", shift + by)}]`;
const loaded = (access: Access, by = 0): string => `_mm256_loadu_pd(&${place(access, by)})`;

/** The four points from i + by on. */
function vectorAt({ straight }: StripText, by: number, changes: Partial<Traffic> = {}): Traffic {
  const dialect: Dialect = {
    ...cDialect(),
    call: (op, args, e) => {
      const vectors = args.map((text, k) => (straight.varies(e.args[k]) ? text : `_mm256_set1_pd(${text})`));
      return straight.varies(e.args[0]) || op !== "select"
        ? `${FUNCTIONS[op]}(${vectors.join(", ")})`
        : cDialect().call(op, [args[0], `(__m256d)(${vectors[1]})`, `(__m256d)(${vectors[2]})`], e);
    },
  };
  return {
    dialect,
    read: (access) => loaded(access, by),
    write: (store) => {
      const [open, close] = straight.varies(store.value) ? ["", ""] : ["_mm256_set1_pd(", ")"];
      return [`sbp_put(&${place(store, by)}, ${open}`, `${close}, ${store.bypasses ? "bypass" : 0})`];
    },
    counter: (name) =>
      name === "j"
        ? "_mm256_set1_pd((double)j)"
        : `(_mm256_setr_pd(${tabulate(4, (k) => by + k).join(", ")}) + (double)i)`,
    define: (name) => `const __m256d ${name} = `,
    suffix: by === 0 ? "" : `_${by < 0 ? "m" : "p"}${Math.abs(by)}`,
    ...changes,
  };
}

/**
 * Four vectors a turn, for a stencil along the run. Each value is loaded once, and handed on to the next turn if the
 * registers can hold it. A narrow stencil has arithmetic units to spare, and shuffles in place of every other load.
 */
function slidingTurns(text: StripText, bypasses: boolean): string[] {
  const [store] = text.strip.stores;
  const taps = [...text.strip.loads.values()];
  const inputs = [...new Set(taps.map(({ stream }) => stream))];
  const shifts = taps.map(({ shift }) => shift);
  const [first, last] = [Math.min(...shifts), Math.max(...shifts) + 12];
  const shuffles = taps.length <= 6 && inputs.length === 1;
  const local = (stem: string, k: number): string => `${stem}${k < 0 ? `m${-k}` : k}`;
  const nameOf = ({ stream, shift }: Access, by = 0): string => local(`s${stream}_`, shift + by);
  const isRead = (name: string): boolean => [0, 4, 8, 12].some((by) => taps.some((tap) => nameOf(tap, by) === name));
  const carried = shuffles || taps.length > 12 ? [] : taps.filter((tap) => isRead(nameOf(tap, 16)));
  const known = new Set(carried.map((tap) => nameOf(tap)));
  const lines = [0, 8].flatMap((by) =>
    text.strip.prefetches.map((k) => `__builtin_prefetch(&s${k}[${shiftedBy("i", by)}], 0, 2);`),
  );
  if (bypasses)
    lines.push(...inputs.flatMap((k) => [0, 8].map((by) => `__builtin_prefetch(&s${k}[i + ${AHEAD + by}]);`)));
  const read = (tap: Access, by: number): string => {
    const name = nameOf(tap, by);
    if (known.has(name)) return name;
    const between = shuffles && (tap.shift + by - first) % 2 === 1 && tap.shift + by < last;
    const value = between ? `_mm256_shuffle_pd(${read(tap, by - 1)}, ${read(tap, by + 1)}, 5)` : loaded(tap, by);
    known.add(name);
    lines.push(`const __m256d ${name} = ${value};`);
    return name;
  };
  // A store holds up later loads with the same low address bits. So stores come last where there are registers for
  // that, and a slow one waits until the stencil has moved past it.
  const stores = taps.length <= 8 ? [] : lines;
  const lag = bypasses ? 4 * Math.min(3, Math.ceil(Math.max(0, -first) / 4)) : 0;
  const waiting = tabulate(lag / 4, (k) => 4 * k - lag);
  const stored = (by: number): string =>
    `_mm256_${bypasses ? "stream" : "storeu"}_pd(&${place(store, by)}, ${local("d", by)});`;
  const result = (by: number, changes?: Partial<Traffic>): string[] =>
    text.point(vectorAt(text, by, { write: () => [`__m256d ${local("d", by)} = `, ""], ...changes }));
  for (const by of [0, 4, 8, 12]) {
    const sum = result(by, { read: (tap) => read(tap, by) });
    lines.push(...sum);
    stores.push(stored(by - lag));
  }
  return block(`if (i + ${lag + 16} <= count)`, [
    ...(lag > 0 ? [`i += ${lag};`] : []),
    ...waiting.flatMap((by) => result(by)),
    ...carried.map((tap) => `__m256d ${nameOf(tap)} = ${loaded(tap)};`),
    ...block("for (; i + 16 <= count; i += 16)", [
      ...lines,
      ...(stores === lines ? [] : stores),
      ...waiting.map((by) => `${local("d", by)} = ${local("d", by + 16)};`),
      ...[...carried].sort((a, b) => a.shift - b.shift).map((tap) => `${nameOf(tap)} = ${nameOf(tap, 16)};`),
    ]),
    ...waiting.map(stored),
  ]);
}

/** Whole cache lines. The two halves of each are stored one after the other. */
function lineTurns(text: StripText): string[] {
  if (nodesOf(text.strip).length > UNROLLED && text.strip.prefetches.length === 0) return [];
  const halves = [vectorAt(text, 0), vectorAt(text, 4)];
  const lines = text.strip.prefetches.map((stream) => `__builtin_prefetch(&s${stream}[i], 0, 2);`);
  let group: (Expression | Store)[] = [];
  for (const step of text.straight.steps) {
    group.push(step);
    if ("op" in step) continue;
    lines.push(...halves.flatMap((half) => group.flatMap((some) => text.step(some, half))));
    group = [];
  }
  return block("for (; i + 8 <= count; i += 8)", lines);
}

function isSliding({ stores, loads, counts, prefetches }: Strip): boolean {
  const streams = new Set([...loads.values()].map(({ stream }) => stream));
  return (
    stores.length === 1 && loads.size > streams.size && !counts && (prefetches.length === 0 || !stores[0].bypasses)
  );
}

/** One row of a strip, of four points at least. */
export function avxRow(text: StripText): string[] {
  const { strip, syntax } = text;
  const pointers = strip.streams.map(({ array }, k) => {
    const written = strip.stores.some(({ stream }) => stream === k);
    return `${written ? "" : "const "}double *const s${k} = &${syntax.spell(array)}[${integerText(text.startOf(k), syntax)}];`;
  });
  const aligned = strip.stores.find(({ bypasses }) => bypasses) ?? strip.stores[0];
  const head = `sbp_head(&s${aligned.stream}[${aligned.shift}], 8, 32, count)`;
  const sliding = isSliding(strip);
  if (!isRepeatable(strip) || (aligned.bypasses && !sliding)) {
    const write: Traffic["write"] = (store) => [
      `sbp_put_one(&${place(store)}, `,
      `, ${store.bypasses ? "bypass" : 0})`,
    ];
    const turns = lineTurns(text);
    // Stores that pass the cache are slow unless they fill a line at a time.
    const whole = block(`if ((uintptr_t)&${place(aligned)} % 64 < 32)`, [...turns, "if (i + 4 > count) break;"]);
    const vectors = [
      ...block("for (; i + 4 <= count; i += 4)", [
        ...(turns.length > 0 ? whole : []),
        ...text.point(vectorAt(text, 0)),
      ]),
      "if (i == count) break;",
    ];
    return [
      ...pointers,
      ...block(`for (ptrdiff_t i = 0, head = ${head}; i < count; i++)`, [
        ...block("if (i == head)", vectors),
        ...text.point({ read: (access) => place(access), write }),
      ]),
    ];
  }
  const turns = !sliding
    ? lineTurns(text)
    : aligned.bypasses
      ? syntax.branch("bypass", slidingTurns(text, true), slidingTurns(text, false))
      : slidingTurns(text, false);
  return [
    ...pointers,
    "// The first and the last vector overlap their neighbours, and write the same values again.",
    ...block(`for (ptrdiff_t i = 0, head = ${head}; i < count; i = i < head ? head : i + 4)`, [
      ...(turns.length > 0 ? block("if (i == head)", [...turns, "if (i == count) break;"]) : []),
      "const int last = i >= count - 4;",
      "if (last) i = count - 4;",
      ...text.point(vectorAt(text, 0)),
      "if (last) break;",
    ]),
  ];
}
