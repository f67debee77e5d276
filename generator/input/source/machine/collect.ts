// Turns the lives of a run into the arrays that the audit gets. An entry is given as the exact number that the code spells,
// unless the program holds something else by more than round-off. It is then given as it is held.

import { toDouble } from "../../../exact/double.js";
import { formatRational, ZERO } from "../../../exact/rational.js";
import type { Doubt, FoundArray, FoundEntry } from "../found.js";
import { blocksOfValue, type NamedBlock } from "./blocks.js";
import { isNothing, isSameSpacing, rationalOfDouble } from "./numbers.js";
import type { Life, Machine } from "./state.js";
import { isSingleType, type KnownNumber, type UnknownValue } from "./values.js";

/** Round-off in double precision stays below this share of an array's largest entry, in any sensible formula. */
const DOUBLE_ROUND_OFF = 1e-13;
/** The same in single precision. */
const SINGLE_ROUND_OFF = 2e-6;
const SINGLE_EPSILON = 2 ** -23;

const doubtOf = ({ line, column, reason, openName }: UnknownValue): Doubt => ({ line, column, reason, openName });

/** How far the program's float is from the number that the code spells. */
const gapOf = (x: KnownNumber): number => Math.abs(x.held - toDouble(x.value));

const isSpoilt = (x: KnownNumber, largest: number): boolean =>
  !isSingleType(x.type) && gapOf(x) > Math.max(x.slack, DOUBLE_ROUND_OFF * largest);

function entryOf(x: KnownNumber, largest: number): FoundEntry {
  const { value, held, decimal, line } = x;
  const spelled = decimal ? { value, decimal } : { value, slack: x.slack === 0 ? ZERO : rationalOfDouble(x.slack) };
  const asHeld = (slack: number): FoundEntry => ({
    value: rationalOfDouble(held),
    slack: rationalOfDouble(slack),
    held,
    spelled,
    line,
  });
  if (isSingleType(x.type) && gapOf(x) > 0)
    return asHeld(x.slack + Math.min(gapOf(x), SINGLE_ROUND_OFF * largest) + SINGLE_EPSILON * Math.abs(held));
  return isSpoilt(x, largest) ? asHeld(Number.EPSILON * Math.abs(held)) : { ...spelled, held, line };
}

/** The spacing that all entries hold, or the doubt if they hold an open one to different powers. */
function spacingOf(name: string, numbers: readonly KnownNumber[], line: number): Pick<FoundArray, "spacing" | "doubt"> {
  const used = numbers.filter((x) => !isNothing(x));
  const spacing = used[0]?.spacing;
  const odd = used.find((x) => !isSameSpacing(x.spacing, spacing));
  if (!odd) return { spacing: spacing && { power: spacing.power, factor: spacing.factor } };
  if (!used.some((x) => x.spacing?.isOpen)) return {};
  const reason = `this entry of ${name} holds the grid spacing to another power than the first`;
  return { doubt: { line: odd.line ?? line, reason } };
}

function foundArrayOf(machine: Machine, block: NamedBlock, life: Life, failure?: Doubt): FoundArray {
  const { name, shape, lower, cells, rest } = block;
  const writers = [...block.writers];
  const numbers = cells.filter((cell) => cell?.is === "number");
  const largest = numbers.reduce((most, { held }) => Math.max(most, Math.abs(held)), 0);
  const typing = writers.some((writer) => writer.numbers > 0)
    ? writers.filter((writer) => writer.numbers > 0)
    : writers;
  const line = typing.reduce((least, writer) => Math.min(least, writer.line), typing[0]?.line ?? numbers[0]?.line ?? 1);
  const lastLine = writers.reduce((most, writer) => Math.max(most, writer.lastLine), line);
  const { spacing, doubt: spacingDoubt } = spacingOf(name, numbers, line);
  const unknown = cells.find((cell) => cell?.is === "unknown") ?? rest;
  const spoilt = numbers.find((x) => isSpoilt(x, largest));
  const lines = new Set([...numbers.map((x) => x.line), ...writers.map((writer) => writer.line)]);
  const remarks = [...machine.remarks].flatMap(([at, texts]) => (lines.has(at) ? [...texts] : []));
  if (spoilt && spoilt.singleAt === undefined) {
    const meant = formatRational(spoilt.value);
    remarks.push(`line ${spoilt.line ?? line}: round-off turns ${meant} into ${spoilt.held}, which is what is judged`);
  }
  // After a failure of the whole run, later statements may have changed any entry.
  const entries = cells.map((cell) => {
    if (failure) return failure;
    if (cell?.is === "number") return entryOf(cell, largest);
    const doubt = cell ?? rest;
    return doubt && doubtOf(doubt);
  });
  const names = new Set(writers.flatMap((writer) => [...writer.names]));
  return {
    name,
    line,
    lastLine,
    shape,
    lower,
    entries,
    doubt: failure ?? (unknown && doubtOf(unknown)) ?? spacingDoubt,
    numbersTyped: writers.reduce((total, writer) => total + writer.numbers, 0),
    sources: [...names].filter((other) => other !== name),
    isSingle: numbers.some((x) => isSingleType(x.type)) || undefined,
    singleAt: spoilt?.singleAt,
    spacing,
    before: life.before,
    notes: [...machine.assumptions, ...remarks, ...life.notes],
  };
}

/** Something that no statement has set, such as an argument, is no find. */
const isFind = ({ writers, cells }: NamedBlock): boolean =>
  writers.size > 0 && cells.some((cell) => cell !== undefined);

export function arraysOfLives(machine: Machine, lives: readonly Life[], failure?: Doubt): FoundArray[] {
  return lives.flatMap((life) =>
    blocksOfValue(life.name, life.value, life.writers, machine.conventions)
      .filter(isFind)
      .map((block) => foundArrayOf(machine, block, life, failure)),
  );
}
