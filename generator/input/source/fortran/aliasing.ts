// The rules of Fortran against aliasing. Compilers rely on them, so what a program computes that breaks one is not known.

import { quoted } from "../../../errors.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { fortranPlaceOf } from "./designators.js";
import { namesWrittenIn } from "./effects.js";
import { type FortranContext, type FortranDefinition, findFortranName } from "./frames.js";
import { type FortranPlace, fortranCellsOf, fortranContentOf, fortranResolved, fortranViewOf } from "./places.js";
import {
  type FortranArgument,
  type FortranName,
  type FortranUnit,
  fortranName,
  fortranNodesIn,
  fortranRootOf,
} from "./syntax.js";
import type { FortranActuals } from "./variables.js";

function mayChange(unit: FortranUnit, name: string): boolean {
  const declared = unit.entities.get(name)?.attributes;
  return namesWrittenIn(unit).has(name) && !declared?.has("intent in") && !declared?.has("value");
}

function overlap({ machine }: FortranContext, a: FortranPlace, b: FortranPlace): boolean {
  if (a.path[0] !== b.path[0]) return false;
  const [own, others] = [a, b].map((place) => fortranCellsOf(machine, place)?.cells);
  const indices = new Set(own?.map(({ index }) => index));
  return others?.some(({ store, index }) => store === own?.[0]?.store && indices.has(index)) === true;
}

/** A routine must not change an array that it reaches under two names. */
export function checkFortranOverlap(
  context: FortranContext,
  { unit, scope }: FortranDefinition,
  actuals: FortranActuals,
): void {
  const passed = [...actuals].flatMap(([name, place]) => (place ? [{ name, place: fortranResolved(place) }] : []));
  const arrays = passed.filter(({ place }) => fortranViewOf(place));
  if (arrays.length === 0) return;
  const outside = [...spellingOfSyntax(unit.body).names]
    .filter((name) => !unit.entities.has(name) && findFortranName(scope, name))
    .map((name) => ({ name, place: fortranPlaceOf({ ...context, scope }, fortranName(name)) }));
  for (const { name, place } of arrays) {
    for (const other of [...arrays, ...outside]) {
      const isChanged = other.name !== name && (mayChange(unit, name) || mayChange(unit, other.name));
      if (isChanged && overlap(context, place, other.place))
        throw new NotUnderstood(`${quoted(name)} and ${quoted(other.name)} overlap`);
    }
  }
}

function contentsOf(context: FortranContext, variable: FortranName): SourceValue[] {
  const place = fortranPlaceOf(context, variable);
  const cells = fortranCellsOf(context.machine, place)?.cells ?? (place.is === "cell" ? [place] : []);
  return cells.map(fortranContentOf);
}

/** A function must not change what the rest of its statement reads. This gives the check to make after the call. */
export function watchFortranOperands(
  context: FortranContext,
  unit: FortranUnit,
  args: readonly FortranArgument[],
): () => void {
  const { scope, whole } = context;
  const passed = args
    .filter(({ keyword }, k) => mayChange(unit, keyword ?? unit.dummies[k]?.name))
    .map(({ value }) => fortranRootOf(value)?.name);
  const suspects = new Set([...passed, ...[...namesWrittenIn(unit)].filter((name) => !unit.entities.has(name))]);
  const isSuspect = whole && [...spellingOfSyntax(whole).names].some((name) => suspects.has(name));
  const inside = new Set(isSuspect ? fortranNodesIn(args) : []);
  const operands = (isSuspect ? fortranNodesIn(whole) : [])
    .filter((node) => node.is === "name")
    .filter((node) => suspects.has(node.name) && !inside.has(node) && findFortranName(scope, node.name));
  const before = operands.map((operand) => contentsOf(context, operand));
  return () => {
    const changed = operands.find((operand, k) =>
      contentsOf(context, operand).some((value, i) => value !== before[k][i]),
    );
    if (changed)
      throw new NotUnderstood(`a function changes ${quoted(changed.spelling)}, which its statement also uses`);
  };
}
