// Names that the file leaves open. Each gets its value from the first of these that applies: `--let`; the choice of this
// run, if it is a switch; or one of the assumptions that the manual lists. Otherwise it is unknown as a number, but still
// keeps the members and entries that the code puts into it.

import { quoted } from "../../../errors.js";
import { toDouble } from "../../../exact/double.js";
import { formatRational, HALF, ONE, type Rational, rational, ZERO } from "../../../exact/rational.js";
import { numberIn } from "../../number.js";
import { addMember, newMembers, spoilCells } from "./memory.js";
import { assume, type Machine, mayFail, type SwitchChoice } from "./state.js";
import {
  BOOLEAN,
  type CellStore,
  DOUBLE,
  type KnownNumber,
  type NumberType,
  type OpenValue,
  type SourcePlace,
  type SourceValue,
  type UnknownValue,
} from "./values.js";

/** The number of points for code that leaves it open. It holds both ends of any published closure. */
export const TRIAL_POINTS = 61;

const NAMED_CONSTANTS: ReadonlyMap<string, Rational> = new Map([
  ["zero", ZERO],
  ["half", HALF],
  ["one", ONE],
  ["two", rational(2)],
]);

const lastPartOf = (name: string): string => name.slice(name.search(/[^.%>]*$/));

export const namesSize = (name: string): boolean =>
  /^([nm]_?([xyzijkp]|pts|points|nodes|grid)?|num_\w+)$/i.test(lastPartOf(name));

export const namesConstant = (name: string): boolean => NAMED_CONSTANTS.has(name.toLowerCase());

/** 1 for a name like h or dx, −1 for one like inv_h, and else 0. */
export function spacingPowerOf(name: string): number {
  const last = lastPartOf(name);
  if (/^(h[xyz]?|d[xyz]|delta_?[xyz]?|Δ[xyz])$/.test(last)) return 1;
  return /^(i_?(h|d[xyz]|delta)|inv_?(h|d[xyz])|(h|d[xyz])_?i(nv)?)$/.test(last) ? -1 : 0;
}

export function exactNumber(value: Rational | number, type: NumberType, line?: number): KnownNumber {
  const exact = typeof value === "number" ? rational(value) : value;
  const held = typeof value === "number" ? value : toDouble(value);
  return { is: "number", type, value: exact, held, slack: 0, line };
}

const TRUE = exactNumber(1, BOOLEAN);
const FALSE = exactNumber(0, BOOLEAN);
export const truthValue = (isTrue: boolean): KnownNumber => (isTrue ? TRUE : FALSE);

export function newOpen(machine: Machine, name: string, place: SourcePlace, type?: NumberType): OpenValue {
  return { is: "open", name, line: place.line, column: place.column, type, members: newMembers(machine) };
}

/** An unknown value as an array or a record that can take known entries. Its other entries stay unknown. */
export function openedFrom(machine: Machine, name: string, unknown: UnknownValue): OpenValue {
  const open = newOpen(machine, name, unknown);
  open.members.lost = unknown;
  return open;
}

/** The value that `--let` gives this name: a number, true or false, or else a text. */
export function givenValue(machine: Machine, name: string, type?: NumberType): SourceValue | undefined {
  const { ignoresCase, integer } = machine.conventions;
  const folded = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
  const text = Object.entries(machine.lets).find(([key]) => folded(key) === folded(name))?.[1];
  if (text === undefined) return undefined;
  assume(machine, `${name} is set to ${text}, as --let asks`);
  if (/^\.?(true|false)\.?$/i.test(text)) return truthValue(/true/i.test(text));
  const number = numberIn(text);
  if (!number) return { is: "text", text: text.replace(/^(["'])(.*)\1$/, "$2") };
  const isWhole = /^[+-]?\d+$/.test(text);
  if (isWhole) return exactNumber(number.value, type ?? integer);
  return exactNumber(number.value, DOUBLE);
}

function assumedValue(machine: Machine, { name, type }: OpenValue): KnownNumber | undefined {
  const last = machine.conventions.ignoresCase ? name.toLowerCase() : name;
  const power = spacingPowerOf(last);
  if (power !== 0 && type?.kind !== "integer")
    return { ...exactNumber(1, type ?? DOUBLE), spacing: { power, factor: ONE, isOpen: true } };
  if (namesSize(name) || machine.sizes.has(name)) {
    assume(machine, `${name} is taken for the number of points, and set to ${TRIAL_POINTS}`);
    return exactNumber(TRIAL_POINTS, type ?? machine.conventions.integer);
  }
  const constant = NAMED_CONSTANTS.get(name.toLowerCase());
  if (!constant || type?.kind === "integer") return undefined;
  assume(machine, `${name} is declared elsewhere, and is taken for ${formatRational(constant)} in double precision`);
  return exactNumber(constant, DOUBLE);
}

/** The value that an open name stands for, if there is one. Any other value is given back as it is. */
export function settled(machine: Machine, value: SourceValue): SourceValue {
  if (value.is !== "open" || value.members.stores.size > 0) return value;
  const { name, type, members } = value;
  const given = givenValue(machine, name, type) ?? machine.chosen.get(name)?.value;
  if (given?.is === "number" && type) return { ...given, type: given.value.d === 1n ? type : given.type };
  // A routine that was handed a number cannot have changed the caller's copy of it, so `lost` does not matter here.
  const standIn = given ?? assumedValue(machine, value);
  if (standIn) return standIn;
  mayFail(machine, members.lost ?? unknownOfOpen(value));
  return value;
}

export function unknownOfOpen({ name, line, column, members }: OpenValue): UnknownValue {
  const reason = `${quoted(name)} has no known value`;
  const isPlain = members.stores.size === 0 && !name.includes("[");
  return { is: "unknown", line, column, reason, openName: isPlain ? name : undefined, isInput: true };
}

/** An open name that gives the size of an array is taken for the number of points, whatever it is called. */
export function settledAsSize(machine: Machine, value: SourceValue): SourceValue {
  const known = settled(machine, value);
  if (known.is !== "open" || known.members.stores.size > 0) return known;
  if (machine.declined.some(({ key }) => key === known.name)) return known;
  machine.sizes.add(known.name);
  return settled(machine, known);
}

function storeOfOpen(machine: Machine, open: OpenValue, key: string, name: string): CellStore {
  const { members } = open;
  const existing = members.stores.get(key);
  if (existing) return existing;
  if (members.lost) return addMember(members, key);
  const part = newOpen(machine, name, machine.statement, key.startsWith("[") ? open.type : undefined);
  // It was there all along, so a write to it is as doubtful as one to its owner.
  return addMember(members, key, { ...part, members: { ...part.members, born: members.born } });
}

export const memberOfOpen = (machine: Machine, open: OpenValue, member: string): CellStore =>
  storeOfOpen(machine, open, member, `${open.name}${machine.conventions.memberMark}${member}`);

/** The code's own indices of an entry, from its key; undefined for the key of a member. */
export const indicesOfKey = (key: string): number[] | undefined =>
  key.startsWith("[") ? key.slice(1, -1).split(",").map(Number) : undefined;

/** The store of one entry, by the code's own indices. */
export function entryOfOpen(machine: Machine, open: OpenValue, indices: readonly number[]): CellStore {
  const key = `[${indices.join(",")}]`;
  const [firstKey] = open.members.stores.keys();
  const rank = firstKey === undefined ? undefined : indicesOfKey(firstKey)?.length;
  if (rank !== undefined && rank !== indices.length) {
    // A(7) and A(1,2) may be the same entry.
    const reason = `${quoted(open.name)} has no known shape, and is used with different numbers of subscripts`;
    spoilCells(machine, open.members, { is: "unknown", line: machine.statement.line, reason });
  }
  return storeOfOpen(machine, open, key, `${open.name}${key}`);
}

/**
 * Turns down a choice for this run, and asks for another run that makes it. False if there is no room for that run, and
 * the outcome must be left unknown.
 */
export function decline(machine: Machine, choice: SwitchChoice): boolean {
  if (machine.declined.some(({ key, spelling }) => key === choice.key && spelling === choice.spelling)) return true;
  if (machine.declined.length >= machine.room) return false;
  machine.declined.push(choice);
  return true;
}

function spellingOf(value: SourceValue): string | undefined {
  if (value.is === "text") return quoted(value.text);
  if (value.is === "special") return value.constant;
  if (value.is !== "number" || value.value.d !== 1n) return undefined;
  return value.type.kind === "boolean" ? String(value.held !== 0) : formatRational(value.value);
}

/**
 * Whether an open name is equal to a constant. Such a name is a switch: it is not equal in this run, and it is in
 * another. Undefined if neither side is open once it is settled, so that the language must compare them itself.
 */
export function switchTest(machine: Machine, a: SourceValue, b: SourceValue): KnownNumber | UnknownValue | undefined {
  const sides = [settled(machine, a), settled(machine, b)];
  const open = sides.find((side) => side.is === "open");
  if (!open) return undefined;
  const value = sides[0] === open ? sides[1] : sides[0];
  const spelling = spellingOf(value);
  const isSwitch = spelling !== undefined && open.members.stores.size === 0 && !open.name.includes("[");
  if (isSwitch && decline(machine, { key: open.name, subject: open.name, value, spelling })) return FALSE;
  return unknownOfOpen(open);
}
