// Joins numbers and arrays, as in [A B; C D], vcat and hcat. All entries are promoted to one type at once.

import { entryCountOf, shapeText } from "../machine/arrays.js";
import { checkCellCount } from "../machine/memory.js";
import { type Machine, spendWork } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { juliaArrayOfType, juliaTypeOf, knownJuliaEntries, promotedJuliaType } from "./elements.js";
import { isJuliaArray, juliaArrayIn, juliaEntriesOf } from "./storage.js";
import type { JuliaJoin } from "./syntax.js";
import type { JuliaType } from "./types.js";
import { juliaNeeds } from "./values.js";

interface Block {
  readonly shape: readonly number[];
  readonly entries: readonly SourceValue[];
}

function leavesOf(part: SourceValue | JuliaJoin<SourceValue>): SourceValue[] {
  return part.is === "join" ? part.parts.flatMap(leavesOf) : [part];
}

function blockOf(machine: Machine, part: SourceValue | JuliaJoin<SourceValue>): Block {
  if (part.is !== "join") {
    if (part.is === "number") return { shape: [], entries: [part] };
    if (!isJuliaArray(part)) throw juliaNeeds("a number or an array", part);
    const array = juliaArrayIn(machine, part);
    return { shape: array.shape, entries: juliaEntriesOf(machine, array) };
  }
  const { axis } = part;
  const blocks = part.parts.map((each) => blockOf(machine, each));
  const rank = blocks.reduce((most, { shape }) => Math.max(most, shape.length), axis + 1);
  const shapes = blocks.map(({ shape }) => Array.from({ length: rank }, (_, k) => shape[k] ?? 1));
  const odd = shapes.findIndex((shape) => shape.some((size, k) => k !== axis && size !== shapes[0][k]));
  if (odd >= 0) {
    const what = axis === 0 ? "row" : "part";
    throw new NotUnderstood(
      `${what} ${odd + 1} is ${shapeText(shapes[odd])}, and ${what} 1 is ${shapeText(shapes[0])}`,
    );
  }
  const shape = shapes[0].map((size, k) => (k === axis ? shapes.reduce((total, each) => total + each[axis], 0) : size));
  checkCellCount(machine, entryCountOf(shape));
  const slabs = entryCountOf(shape.slice(axis + 1));
  spendWork(machine, slabs * blocks.length);
  const entries: SourceValue[] = [];
  for (let slab = 0; slab < slabs; slab++) {
    for (const block of blocks) {
      const size = block.entries.length / slabs;
      for (let k = 0; k < size; k++) entries.push(block.entries[slab * size + k]);
    }
  }
  return { shape, entries };
}

export function concatenatedInJulia(machine: Machine, join: JuliaJoin<SourceValue>, type?: JuliaType): SourceValue {
  const leaves = knownJuliaEntries(machine, leavesOf(join));
  if (leaves.length === 0) throw new NotUnderstood("there is nothing to join");
  const arrays = leaves.filter(isJuliaArray).map((leaf) => juliaArrayIn(machine, leaf));
  const typeOf = (leaf: SourceValue): JuliaType | undefined =>
    isJuliaArray(leaf) ? juliaArrayIn(machine, leaf).element : juliaTypeOf(machine, leaf);
  const element = type ?? promotedJuliaType(leaves.map(typeOf));
  const { shape, entries } = blockOf(machine, join);
  const kind = arrays.every((array) => array.kind === "dense") ? "dense" : "other";
  return juliaArrayOfType(machine, { kind, shape, element }, entries);
}
