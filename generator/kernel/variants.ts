// The variants of a kernel that a config can ask for: periodic, in single precision, along an axis, on a range of rows,
// and accumulating. It takes a scheme's kernels and the config's extras, and gives the functions that users call, one
// for each combination. It also says how far a kernel reads beyond the points that it writes.

import { tabulate } from "../exact/matrix.js";
import { indicesOf, type Kernel, mapTaps, type Row, withEqualTermsJoined } from "./ir.js";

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

/** A kernel under one of its names. A central operator has three: minus, plus and central. */
export interface NamedKernel {
  readonly name: string;
  readonly kernel: Kernel;
}

/** A function that users call. */
export interface EntryPoint extends NamedKernel {
  /** Its name without the layout, the accumulation and the precision, for languages that overload. */
  readonly stem: string;
  readonly summary: string;
  /** On a whole line, along an axis of an array, or on a range of the rows of a line. */
  readonly layout: "line" | "along" | "range";
  /** Whether it computes out = α·Du + β·out. */
  readonly accumulates: boolean;
}

/** D₋u + D₊v as one kernel. The two stencils have coefficients of equal size, so their terms share multiplications. */
export function fused(minus: Kernel, plus: Kernel): Kernel {
  const rowSum = (ofU: Row, ofV: Row): Row => [...ofU, ...mapTaps(ofV, (tap) => ({ ...tap, second: true }))];
  return {
    ...minus,
    name: "split",
    summary: "D₋u + D₊v, for the parts u and v of a flux that move to the right and to the left",
    left: minus.left.map((row, i) => rowSum(row, plus.left[i])),
    interior: withEqualTermsJoined(rowSum(minus.interior, plus.interior)),
    right: minus.right.map((row, i) => rowSum(row, plus.right[i])),
  };
}

/** The interior stencil at every point. The points at which it would leave the grid become rows that wrap round. */
function periodicKernel(bounded: Kernel): Kernel {
  const kernel = { ...bounded, ...bounded.periodicForm };
  const shifts = indicesOf([kernel.interior]);
  const behind = Math.max(0, -shifts[0]);
  const ahead = Math.max(0, shifts[shifts.length - 1]);
  // The indices of the right end count backwards.
  const stencilAt = (point: number, direction: 1 | -1): Row =>
    mapTaps(kernel.interior, (tap) => ({ ...tap, index: point + direction * tap.index }));
  return {
    ...kernel,
    name: `${kernel.name}Periodic`,
    periodic: true,
    minPoints: kernel.leftSide?.minPoints ?? 2 * Math.max(behind, ahead) + 1,
    left: tabulate(behind, (point) => stencilAt(point, 1)),
    right: tabulate(ahead, (point) => stencilAt(point, -1)),
  };
}

/** How many points the boundary rows of one end read beyond those that they write. */
function closureOverhang(rows: readonly Row[]): number {
  const pointsRead = Math.max(0, ...indicesOf(rows)) + 1;
  return pointsRead - rows.length;
}

/** The ghost points that a range of rows needs on each side, if no cut divides the boundary rows. */
export function ghostOf({ left, interior, right, periodic }: Kernel): number {
  const stencilReach = Math.max(0, ...indicesOf([interior]).map(Math.abs));
  if (periodic) return stencilReach;
  return Math.max(stencilReach, closureOverhang(left), closureOverhang(right));
}

/** What C and Fortran check a call against, in the order of `sbp_kernel` in templates/kernel/calls.c. */
export function checkedSizes(kernel: Kernel): number[] {
  return [
    kernel.minPoints,
    kernel.left.length,
    kernel.right.length,
    ghostOf(kernel),
    kernel.periodic ? 1 : 0,
    kernel.extra?.u ?? 0,
    kernel.extra?.out ?? 0,
  ];
}

/** One combination of the extras. */
interface Variant extends Pick<EntryPoint, "layout" | "accumulates"> {
  readonly periodic: boolean;
  readonly single: boolean;
}

const LAYOUT_WORDS = {
  line: { suffix: "", phrase: "" },
  along: { suffix: "Along", phrase: ", along one axis" },
  range: { suffix: "Range", phrase: ", on a range of rows" },
} as const;

function variantKernel(plain: Kernel, { periodic, single }: Variant): Kernel {
  const kernel = periodic ? periodicKernel(plain) : plain;
  return single ? { ...kernel, name: `${kernel.name}F32`, single } : kernel;
}

/** The plainest variant says what the operator is, and the others refer to it. */
function variantSummary({ name, kernel }: NamedKernel, { layout, accumulates, periodic, single }: Variant): string {
  const isPlain = layout === "line" && !accumulates && !periodic && !single;
  if (isPlain) return `out = ${kernel.summary}`;
  return [
    accumulates ? `out = α times \`${name}\`, plus β·out` : `out = \`${name}\``,
    LAYOUT_WORDS[layout].phrase,
    periodic ? ", on a periodic grid" : "",
    single ? ", in single precision" : "",
  ].join("");
}

/** Every combination of the extras, for each kernel. Entry points that run the same kernel share one object for it. */
export function entryPointsOf(operators: readonly NamedKernel[], extras: readonly Extra[]): EntryPoint[] {
  const kernelsByName = new Map(operators.map(({ kernel }) => [kernel.name, kernel]));

  function entryPoint(operator: NamedKernel, variant: Variant): EntryPoint {
    const { layout, accumulates, periodic, single } = variant;
    const made = variantKernel(operator.kernel, variant);
    const kernel = kernelsByName.get(made.name) ?? made;
    kernelsByName.set(kernel.name, kernel);
    const stem = periodic ? `${operator.name}Periodic` : operator.name;
    const name = `${stem}${LAYOUT_WORDS[layout].suffix}${accumulates ? "Add" : ""}${single ? "F32" : ""}`;
    return { name, stem, summary: variantSummary(operator, variant), kernel, layout, accumulates };
  }

  const withoutAndWith = (extra: Extra): boolean[] => (extras.includes(extra) ? [false, true] : [false]);
  const layouts: EntryPoint["layout"][] = ["line"];
  if (extras.includes("axis")) layouts.push("along");
  if (extras.includes("range")) layouts.push("range");
  // Only a derivative has a periodic variant. The norm of a periodic grid is dx times the identity.
  const derivatives = operators.filter(({ kernel }) => kernel.power > 0 && (!kernel.leftSide || kernel.periodicForm));

  const entries: EntryPoint[] = [];
  for (const single of withoutAndWith("float32")) {
    for (const periodic of withoutAndWith("periodic")) {
      for (const operator of periodic ? derivatives : operators) {
        for (const layout of layouts) {
          for (const accumulates of withoutAndWith("accumulate")) {
            entries.push(entryPoint(operator, { layout, accumulates, periodic, single }));
          }
        }
      }
    }
  }
  return entries;
}
