// Subscripts in Fortran. It takes the place of an array, and gives that of an entry or of a section.

import { quoted } from "../../../errors.js";
import {
  type AxisRange,
  arrayEntries,
  cellIndexOf,
  checkArraySize,
  forEachIndex,
  slicedView,
} from "../machine/arrays.js";
import { checkCellCount } from "../machine/memory.js";
import { asNumber, wholeNumberIn } from "../machine/numbers.js";
import { spendWork, unknownBecause } from "../machine/state.js";
import {
  type ArrayValue,
  NotUnderstood,
  type OpenValue,
  type SourceValue,
  type UnknownValue,
} from "../machine/values.js";
import type { FortranContext } from "./frames.js";
import {
  type FortranCell,
  type FortranPlace,
  type FortranVaguePlace,
  fortranContentOf,
  fortranMemoryOf,
  fortranViewOf,
  mayStartElsewhere,
} from "./places.js";
import { shapelessEntry, startAxisAtOne } from "./shapeless.js";
import type { FortranArgument, FortranExpression } from "./syntax.js";

export interface FortranAccess {
  readonly writes?: boolean;
  /** The shape of what is written, which tells the size of a section of an array without one. */
  readonly shape?: readonly number[];
  readonly keepsPointer?: boolean;
}

/** In the code's own numbering. */
type FortranSubscript =
  number | readonly number[] | { readonly from?: number; readonly to?: number; readonly step: number };

const isVector = (subscript: FortranSubscript | AxisRange): subscript is readonly number[] => Array.isArray(subscript);

export function fortranSubscriptsOf(
  context: FortranContext,
  args: readonly FortranArgument[],
): FortranSubscript[] | UnknownValue {
  const { machine, program } = context;
  const inner = { ...context, wantsInteger: true };
  let cause: UnknownValue | undefined;
  function whole(value: SourceValue): number {
    const number = asNumber(machine, value);
    if (number.is === "number") return wholeNumberIn(machine, number);
    cause ??= number;
    return 1;
  }
  const bound = (part?: FortranExpression): number | undefined => part && whole(program.evaluate(inner, part));
  const subscripts = args.map(({ keyword, value }): FortranSubscript => {
    if (keyword) throw new NotUnderstood("a subscript has a keyword");
    if (value.is === "range") return { from: bound(value.from), to: bound(value.to), step: bound(value.step) ?? 1 };
    const index = program.evaluate(inner, value);
    if (index.is !== "array") return whole(index);
    if (index.shape.length > 1) throw new NotUnderstood("a subscript is a matrix");
    return arrayEntries(machine, index, "columns").map(whole);
  });
  return cause ?? subscripts;
}

export function fortranStepCount(from: number, to: number, step: number): number {
  if (step === 0) throw new NotUnderstood("a step is zero");
  return Math.max(0, Math.floor((to - from + step) / step));
}

export function somewhereInPlace(place: FortranPlace, cause: UnknownValue): FortranVaguePlace {
  const { slot, name, path } = place;
  const content = place.is === "cell" ? fortranContentOf(place) : undefined;
  const memory = content?.is === "open" ? content.members : (fortranViewOf(place)?.store ?? fortranMemoryOf(place)[0]);
  return {
    is: "vague",
    cause,
    memory,
    isShared: slot.type?.is !== "number" && slot.lower?.length !== 0 && content?.is === "unknown",
    slot,
    name,
    path,
  };
}

/** The section that has these subscripts along each axis. An axis with a single number is dropped. */
function sectionOf(
  context: FortranContext,
  base: FortranPlace,
  picks: readonly (number | readonly number[] | AxisRange)[],
  cellAt: (index: number[]) => FortranCell,
): FortranPlace {
  const sizes = picks.map((pick) => {
    if (typeof pick === "number") return 1;
    return isVector(pick) ? pick.length : pick.count;
  });
  checkArraySize(context.machine, sizes);
  const cells: FortranCell[] = [];
  forEachIndex(sizes, "columns", (index) => {
    spendWork(context.machine, picks.length);
    const own = picks.map((pick, axis) => {
      if (typeof pick === "number") return pick;
      return isVector(pick) ? pick[index[axis]] : pick.start + pick.step * index[axis];
    });
    cells.push(cellAt(own));
  });
  const shape = sizes.filter((_, axis) => typeof picks[axis] !== "number");
  const slot = { type: base.slot.type, lower: shape.map(() => 1) };
  const parts = { slot, name: base.name, path: base.path };
  return shape.length === 0
    ? { is: "cell", ...cells[0], ...parts, within: fortranViewOf(base) }
    : { is: "cells", shape, cells, ...parts };
}

export function partOfFortranArray(
  context: FortranContext,
  base: FortranPlace,
  array: ArrayValue,
  subscripts: readonly FortranSubscript[],
): FortranPlace {
  if (subscripts.length !== array.shape.length)
    throw new NotUnderstood("the number of subscripts does not fit the array");
  const picks = subscripts.map((subscript, axis) => {
    const lower = array.lower?.[axis] ?? 1;
    if (typeof subscript === "number") return subscript - lower;
    if (isVector(subscript)) return subscript.map((index) => index - lower);
    const { from = lower, to = lower + array.shape[axis] - 1, step } = subscript;
    return { start: from - lower, step, count: fortranStepCount(from, to, step) };
  });
  const even = picks.filter((pick): pick is number | AxisRange => typeof pick === "number" || !isVector(pick));
  if (even.length < picks.length || even.every((pick) => typeof pick === "number"))
    return sectionOf(context, base, picks, (index) => ({ store: array.store, index: cellIndexOf(array, index) }));
  const view = slicedView(array, even);
  return {
    is: "view",
    array: view,
    slot: { type: base.slot.type, lower: view.shape.map(() => 1) },
    name: base.name,
    path: base.path,
  };
}

export function partOfShapeless(
  context: FortranContext,
  base: FortranPlace,
  open: OpenValue,
  subscripts: readonly FortranSubscript[],
  { shape }: FortranAccess,
): FortranPlace {
  const { machine } = context;
  const { lower } = base.slot;
  if (lower && lower.length !== subscripts.length)
    throw new NotUnderstood("the number of subscripts does not fit the array");
  const picks: (number | readonly number[] | AxisRange)[] = [];
  for (const [axis, subscript] of subscripts.entries()) {
    if (typeof subscript === "number" || isVector(subscript)) {
      picks.push(subscript);
      continue;
    }
    const { from = lower?.[axis], to, step } = subscript;
    const given = shape?.[picks.filter((pick) => typeof pick !== "number").length];
    const count = to === undefined ? given : fortranStepCount(from ?? 1, to, step);
    if (
      count === undefined ||
      (from === undefined && ((lower && !base.slot.isAllocatable) || mayStartElsewhere(context, base)))
    )
      return somewhereInPlace(base, unknownBecause(machine, `the bounds of ${quoted(base.name)} are not known`));
    checkCellCount(machine, count);
    if (from === undefined) startAxisAtOne(machine, open, axis);
    picks.push({ start: from ?? 1, step, count });
  }
  return sectionOf(context, base, picks, (index) => ({ store: shapelessEntry(machine, open, index), index: 0 }));
}
