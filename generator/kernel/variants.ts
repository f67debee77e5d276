import { tabulate } from "../exact/matrix.js";
import { grouped, indicesOf, type Kernel, mapTaps, type Row } from "./ir.js";

export const EXTRAS = [
  "axis",
  "accumulate",
  "split",
  "dissipation",
  "periodic",
  "float32",
  "range",
  "threads",
] as const;
/** What a config can ask for beyond the plain kernels. They combine: "axis" with "split" gives `splitAlong` too. */
export type Extra = (typeof EXTRAS)[number];

/** A kernel under one of its names. A central operator has three. */
export interface Named {
  readonly name: string;
  readonly kernel: Kernel;
}

/** A function that users call. */
export interface EntryPoint extends Named {
  /** Its name without the layout, the accumulation and the precision, for languages that overload. */
  readonly stem: string;
  readonly summary: string;
  /** On a whole line, along an axis of an array, or on a range of the rows of a line. */
  readonly layout: "line" | "along" | "range";
  readonly accumulates: boolean;
}

/** D₋u + D₊v. The two stencils mirror each other, so their terms pair up. */
export function fused(minus: Kernel, plus: Kernel): Kernel {
  const both = (a: Row, b: Row): Row => [...a, ...mapTaps(b, (tap) => ({ ...tap, second: true }))];
  return {
    ...minus,
    name: "split",
    summary: "D₋u + D₊v, for the parts u and v of a flux that move to the right and to the left",
    left: minus.left.map((row, i) => both(row, plus.left[i])),
    interior: grouped(both(minus.interior, plus.interior)),
    right: minus.right.map((row, i) => both(row, plus.right[i])),
  };
}

function periodic(kernel: Kernel): Kernel {
  const indices = indicesOf([kernel.interior]);
  const [behind, ahead] = [Math.max(0, -indices[0]), Math.max(0, indices[indices.length - 1])];
  const rows = (count: number, direction: number): Row[] =>
    tabulate(count, (i) => mapTaps(kernel.interior, (tap) => ({ ...tap, index: i + direction * tap.index })));
  return {
    ...kernel,
    name: `${kernel.name}Periodic`,
    periodic: true,
    minPoints: 2 * Math.max(behind, ahead) + 1,
    left: rows(behind, 1),
    right: rows(ahead, -1),
  };
}

/** How far beyond a range of rows a kernel reads, if no cut divides its boundary rows. */
export function ghostOf({ left, interior, right, periodic: wraps }: Kernel): number {
  const beyond = (rows: readonly Row[]): number => (wraps ? 0 : Math.max(0, ...indicesOf(rows)) + 1 - rows.length);
  return Math.max(beyond(left), beyond(right), ...indicesOf([interior]).map(Math.abs));
}

/** What C and Fortran check a call against: the fewest points, the rows at each end, the ghost width, 1 if periodic, and the extra points of u and of out. */
export const sizesOf = (kernel: Kernel): number[] => [
  kernel.minPoints,
  kernel.left.length,
  kernel.right.length,
  ghostOf(kernel),
  kernel.periodic ? 1 : 0,
  kernel.extra?.u ?? 0,
  kernel.extra?.out ?? 0,
];

const SUFFIXES = { line: "", along: "Along", range: "Range" } as const;
const PLACES = { line: "", along: ", along one axis", range: ", on a range of rows" } as const;

/** Every combination of the extras, for each kernel. */
export function entryPointsOf(named: readonly Named[], extras: readonly Extra[]): EntryPoint[] {
  const both = (extra: Extra): boolean[] => (extras.includes(extra) ? [false, true] : [false]);
  const layouts = (["line", "along", "range"] as const).filter(
    (layout) => layout === "line" || extras.includes(layout === "along" ? "axis" : layout),
  );
  const known = new Map(named.map(({ kernel }) => [kernel.name, kernel]));
  const variant = (kernel: Kernel, wraps: boolean, single: boolean): Kernel => {
    const wrapped = wraps ? periodic(kernel) : kernel;
    const made = single ? { ...wrapped, name: `${wrapped.name}F32`, single } : wrapped;
    if (!known.has(made.name)) known.set(made.name, made);
    return known.get(made.name) as Kernel;
  };
  const forms = layouts.flatMap((layout) => both("accumulate").map((accumulates) => ({ layout, accumulates })));
  return both("float32").flatMap((single) =>
    both("periodic").flatMap((wraps) =>
      named
        .filter(({ kernel }) => !wraps || kernel.power > 0)
        .flatMap(({ name, kernel }) =>
          forms.map(({ layout, accumulates }): EntryPoint => {
            const stem = wraps ? `${name}Periodic` : name;
            const what = accumulates
              ? `α times \`${name}\`, plus β·out`
              : layout === "line" && !wraps && !single
                ? kernel.summary
                : `\`${name}\``;
            return {
              name: `${stem}${SUFFIXES[layout]}${accumulates ? "Add" : ""}${single ? "F32" : ""}`,
              stem,
              summary: `out = ${what}${PLACES[layout]}${wraps ? ", on a periodic grid" : ""}${single ? ", in single precision" : ""}`,
              kernel: variant(kernel, wraps, single),
              layout,
              accumulates,
            };
          }),
        ),
    ),
  );
}
