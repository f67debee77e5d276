// Solves L·D·Lᵀ·x = b in place, with the factors of a plan (factor.ts). It gives the strips of a forward substitution,
// L·y = b, and of a backward one, Lᵀ·x = D⁻¹·y. Each has the two corners unrolled, and a recurrence over the points
// between. Many lines that lie side by side are solved as a vector, by the same operations as a single one.

import { tabulate } from "../../exact/matrix.js";
import type { Expression } from "../../expression/graph.js";
import type { BandedSystem } from "../ir.js";
import { type Integer, ix } from "../tree/integer.js";
import { Outline, type Strips } from "../tree/outline.js";
import type { Access, Body, Routine, Stream, StripCall } from "../tree/tree.js";
import { factorAt, fullRowAt, leftStretch, type PlanLayout, planLayout, rightStretch, type Stretch } from "./factor.js";

/** The right sides of a system, which its solutions replace. */
export interface RightSides {
  readonly system: BandedSystem;
  readonly strips: Strips;
  readonly single?: boolean;
  /** The caller's array. Point p of line k is at p·count + k. */
  readonly array: string;
  /** How many lines there are. Without it there is one, and the strips have no loop across lines. */
  readonly count?: Integer;
  /** Memory to fetch into the cache meanwhile, in n rows of `count` values, during either substitution. */
  readonly soon?: { readonly forward: Stream; readonly backward: Stream };
}

/** A strip that is being built. It remembers what it has stored, so that a later row of a corner need not load that. */
interface Substitution {
  readonly o: Outline;
  readonly layout: PlanLayout;
  readonly stretch: Stretch;
  readonly isAcross: boolean;
  readonly array: string;
  readonly stored: Map<number, Expression>;
}

/** The place of the point `by` points after `point`. `name` is the strip's integer for where that begins. */
function placeOf(s: Substitution, name: string, { point, direction }: Stretch, by: number): Access {
  const { o, isAcross, array } = s;
  const step = isAcross ? "count" : 1;
  const first = point === 0 ? 0 : o.integer(name, point);
  const row = direction < 0 ? ix`0 - ${step}` : ix`${direction} * ${step}`;
  const at = isAcross ? ix`(${first} + ${by}) * count` : first;
  return { stream: o.stream({ array: "x", at, row }, array), shift: isAcross ? 0 : by };
}

const pointAt = (s: Substitution, by: number): Access => placeOf(s, "point", s.stretch, by);
const fullPointAt = (s: Substitution, k: number): Access => placeOf(s, "far", rightStretch(s.layout), k);
const valueAt = (s: Substitution, by: number): Expression => s.stored.get(by) ?? s.o.load(pointAt(s, by));
const factor = ({ o, layout, stretch }: Substitution, row: number, column: number): Expression =>
  o.load(factorAt(o, layout, stretch, row, column));
const fullRowFactor = ({ o, layout, stretch }: Substitution, k: number, column: number): Expression =>
  o.load(fullRowAt(o, layout, stretch, k, column));

function storeAt(s: Substitution, by: number, value: Expression): void {
  s.o.store(pointAt(s, by), value);
  s.stored.set(by, value);
}

function lessProduct({ o: { g } }: Substitution, value: Expression, a: Expression, b: Expression): Expression {
  return g.node("subtract", value, g.node("multiply", a, b));
}

const rowsIn = ({ layout, stretch }: Substitution): number => (stretch.end ? layout.corner : 1);
/** The full rows are the right corner itself, so only the points before it have terms with them. */
const fullRowsFor = ({ layout, stretch }: Substitution): number => (stretch.end === "right" ? 0 : layout.full);

/** y[i] = b[i] − Σ L[i][j]·y[j]. The nearest point comes last, since it is the last to be known. */
function forward(s: Substitution): void {
  const { o, layout, stretch } = s;
  for (let row = 0; row < rowsIn(s); row++) {
    const first = stretch.end === "left" ? 0 : Math.min(0, row - layout.reach);
    let value = valueAt(s, row);
    for (let column = first; column < row; column++)
      value = lessProduct(s, value, factor(s, row, column), valueAt(s, column));
    if (first < row) storeAt(s, row, value);
  }
  // Each full row gathers its long sum as the points pass.
  for (const k of tabulate(fullRowsFor(s), (k) => k)) {
    let value = o.load(fullPointAt(s, k));
    for (let column = 0; column < rowsIn(s); column++)
      value = lessProduct(s, value, fullRowFactor(s, k, column), valueAt(s, column));
    o.store(fullPointAt(s, k), value);
  }
}

/** x[j] = y[j]/D[j] − Σ L[i][j]·x[i]. */
function backward(s: Substitution): void {
  const { o, layout, stretch } = s;
  const lastRow = rowsIn(s) - 1;
  for (let column = lastRow; column >= 0; column--) {
    const last = stretch.end === "right" ? lastRow : Math.max(lastRow, column + layout.reach);
    let value = o.g.node("multiply", factor(s, column, column), valueAt(s, column));
    for (let k = 0; k < fullRowsFor(s); k++)
      value = lessProduct(s, value, fullRowFactor(s, k, column), o.load(fullPointAt(s, k)));
    for (let row = last; row > column; row--) value = lessProduct(s, value, factor(s, row, column), valueAt(s, row));
    storeAt(s, column, value);
  }
}

const STRETCH_NAMES = { left: "Left", right: "Right", inner: "Inner" } as const;

function substitutionOver(sides: RightSides, pass: "forward" | "backward", stretch: Stretch): StripCall {
  const { system, strips, single, array, count, soon } = sides;
  const layout = planLayout(system);
  const rows = stretch.end ? undefined : ix`n - ${2 * layout.corner}`;
  const o = new Outline({ count, rows, inOrder: true });
  const isAcross = count !== undefined;
  const substitute = pass === "forward" ? forward : backward;
  substitute({ o, layout, stretch, isAcross, array, stored: new Map() });
  if (soon && !stretch.end) {
    const { array: fetched, at, row } = soon[pass];
    o.prefetch(o.stream({ array: "soon", at: o.integer("soonAt", at), row: o.integer("soonRow", row) }, fetched));
  }
  const name = [
    system.name,
    pass === "forward" ? "Forward" : "Backward",
    STRETCH_NAMES[stretch.end ?? "inner"],
    isAcross ? "Across" : "",
    single ? "F32" : "",
  ].join("");
  return o.call(strips, name, { single, isInterior: !stretch.end });
}

/** Replaces the right sides by the solutions. The routine must have the array `plan` and the integer n. */
export function substitutions(sides: RightSides): Body {
  const layout = planLayout(sides.system);
  const right = rightStretch(layout);
  const upwards: Stretch = { point: layout.corner, direction: 1 };
  const downwards: Stretch = { point: ix`${right.point} - 1`, direction: -1 };
  const calls = [
    ...[leftStretch, upwards, right].map((stretch) => substitutionOver(sides, "forward", stretch)),
    ...[right, downwards, leftStretch].map((stretch) => substitutionOver(sides, "backward", stretch)),
  ];
  // The first point has nothing to subtract.
  return calls.filter(({ strip }) => strip.stores.length > 0);
}

/** The solution of one line x, for a target that arranges the right sides itself. */
export const substitutionRoutine = (system: BandedSystem, strips: Strips): Routine => ({
  name: `${system.name}Solve`,
  summary: `Solves the system of a ${system.name} line in place`,
  single: false,
  arrays: [
    { name: "plan", written: false },
    { name: "x", written: true },
  ],
  integers: ["n"],
  scalars: [],
  body: substitutions({ system, strips, array: "x" }),
});
