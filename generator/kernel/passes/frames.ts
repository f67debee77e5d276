import type { Formula } from "../formula.js";
import { type Integer, ix } from "../tree/integer.js";
import { type Body, letBe } from "../tree/tree.js";
import type { Operand } from "./regions.js";
import type { Tier } from "./tiers.js";

// Where each tier is computed, and where its values are kept. A grid is seen as planes of rows of points, and cut
// into tiles. A tile is done in blocks of a few planes and rows, and for each block a tier computes only what is new.

/** One thing for the planes, the rows and the points. A formula with fewer axes lacks the first ones. */
export type Triple<T> = readonly [T, T, T];
export const PLANES = 0;
export const ROWS = 1;
export const POINTS = 2;

/** from ≤ index < to. Along a periodic axis it may leave the grid. */
export type Span = readonly [Integer, Integer];

export interface Blocking {
  /** The most rows and points of a tile, and the planes and rows of a block. */
  readonly tile: readonly [number, number];
  readonly block: readonly [number, number];
}

export interface Geometry extends Blocking {
  readonly formula: Formula;
  /** The axis of the planes, the rows and the points. */
  readonly axes: Triple<number | undefined>;
}

export interface Frame {
  readonly tier: Tier;
  readonly frames: readonly Frame[];
  /** Of the planes, rows and points: the one along which the tier above reads this one. */
  readonly along?: number;
  /** What the tier covers in a tile, and in the current block. */
  readonly whole: Triple<Span>;
  readonly block: Triple<Span>;
  /** The most that a block can hold. */
  readonly most: Triple<number>;
  /** The definitions of `whole` and of `block`, and whether the block has anything to do. */
  readonly perTile: Body;
  readonly perBlock: Body;
  readonly wanted: Integer;
  /** The room that each value takes, and the planes of its ring if it has one. */
  readonly room: number;
  readonly ring?: number;
}

export const triple = <T>(value: (level: number) => T): Triple<T> => [value(PLANES), value(ROWS), value(POINTS)];
export const lengthOf = ([from, to]: Span): Integer => ix`${to} - ${from}`;

export const zoneOf = ({ axes }: Geometry, { zones }: Tier, level: number): number => zones[axes[level] ?? -1] ?? 0;
export const wrapsAt = ({ axes, formula }: Geometry, level: number): boolean =>
  formula.periodic[axes[level] ?? -1] ?? false;
export const pointsAt = ({ axes }: Geometry, level: number): Integer =>
  axes[level] === undefined ? 1 : `n${axes[level]}`;

/** Moves the end of a span up, and its start down, out of the boundary rows. */
export const roundedUp = (to: Integer, n: Integer, zone: number): Integer =>
  zone === 0 ? to : ix`${n} - ${zone} < ${to} ? ${n} : max(${to}, ${zone})`;
const roundedDown = (from: Integer, n: Integer, zone: number): Integer =>
  zone === 0 ? from : ix`${from} < ${zone} ? 0 : min(${from}, ${n} - ${zone})`;

/** An odd number of cache lines, so that neighbours fall on different sets of the cache. */
export const withSlack = (values: number): number => 16 * Math.ceil(values / 16) + 8 * 9;

/** Whether a tier's rows outlast the block that computed them. */
const keepsRows = ({ along, tier }: Pick<Frame, "along" | "tier">): boolean =>
  tier.reading === "all" && along !== POINTS;

function frameBelow(
  geometry: Geometry,
  above: Pick<Frame, "whole" | "block" | "most" | "tier">,
  mostWhole: Triple<number>,
  tier: Tier,
): Frame {
  const along = geometry.axes.indexOf(tier.axis);
  const { id, reach, reading } = tier;
  const [n, zone, wraps] = [pointsAt(geometry, along), zoneOf(geometry, tier, along), wrapsAt(geometry, along)];
  const upTo = (to: Integer): Integer =>
    wraps ? ix`${to} + ${reach}` : roundedUp(ix`min(${to} + ${reach}, ${n})`, n, zone);
  const downTo = (from: Integer): Integer =>
    wraps ? ix`${from} - ${reach}` : roundedDown(ix`max(${from} - ${reach}, 0)`, n, zone);
  const covered: Span = reading === "all" ? above.whole[along] : reading === "left" ? [0, 1] : [ix`${n} - 1`, n];
  const [from, to] = above.block[along];
  const gradual = keepsRows({ along, tier });
  const whole = triple((level): Span => (level === along ? [`low${id}`, `high${id}`] : above.whole[level]));
  const block = triple(
    (level): Span => (level !== along ? above.block[level] : gradual ? [`from${id}`, `to${id}`] : whole[level]),
  );
  const rounding = 2 * Math.max(0, zone - 1);
  const widened = (size: number): number => (reading === "all" ? size + 2 * reach : 1) + rounding;
  // A block of the root is the boundary rows of one end, or has none of them.
  const window =
    above.tier.id === 0 && gradual
      ? Math.max(zoneOf(geometry, above.tier, along) + reach, geometry.block[along] + 2 * reach) + rounding
      : widened(above.most[along]);
  const most = triple((level) => (level === along ? window : above.most[level]));
  const widest = triple((level) => (level === along ? widened(mostWhole[level]) : mostWhole[level]));
  return {
    tier,
    along,
    whole,
    block,
    most,
    perTile: [letBe(`low${id}`, downTo(covered[0])), letBe(`high${id}`, upTo(covered[1]))],
    perBlock: gradual
      ? [
          letBe(`from${id}`, ix`${from} == ${covered[0]} ? ${whole[along][0]} : ${upTo(from)}`),
          letBe(`to${id}`, upTo(to)),
        ]
      : [],
    wanted: gradual
      ? ix`${block[along][0]} < ${block[along][1]}`
      : reading === "all"
        ? 1
        : reading === "left"
          ? ix`${from} == 0`
          : ix`${to} == ${n}`,
    room: withSlack(most[PLANES] * (gradual ? widest : most)[ROWS] * most[POINTS]),
    ring: gradual && along === PLANES ? window : undefined,
    frames: tier.tiers.map((inner) => frameBelow(geometry, { whole, block, most, tier }, widest, inner)),
  };
}

/** The root's tile is low … high along each axis, and its block is from … to. */
export function framesOf(geometry: Geometry, tier: Tier): Frame {
  const span =
    (from: string, to: string) =>
    (level: number): Span =>
      geometry.axes[level] === undefined ? [0, 1] : [from + LEVEL_NAMES[level], to + LEVEL_NAMES[level]];
  const whole = triple(span("low", "high"));
  const block = triple((level) => (level === POINTS ? whole[level] : span("from", "to")(level)));
  const sized = (size: (level: number, zone: number) => number): Triple<number> =>
    triple((level) => (geometry.axes[level] === undefined ? 1 : size(level, zoneOf(geometry, tier, level))));
  const widest = sized((level, zone) => (level === PLANES ? Number.NaN : geometry.tile[level - 1] + zone));
  const most = sized((level, zone) => (level === POINTS ? widest[level] : Math.max(geometry.block[level], zone)));
  const frames = tier.tiers.map((inner) => frameBelow(geometry, { whole, block, most, tier }, widest, inner));
  return { tier, whole, block, most, perTile: [], perBlock: [], wanted: 1, room: 0, frames };
}

export const LEVEL_NAMES: Triple<string> = ["Plane", "Row", "Point"];

export const everyFrame = (frame: Frame): Frame[] => [frame, ...frame.frames.flatMap(everyFrame)];

/** An array of the routine, laid out on the grid. */
export interface Storage {
  readonly array: string;
  readonly layout: string;
  readonly offset?: number;
  readonly index: (at: Triple<Integer>) => Integer;
  /** A ring has no step from plane to plane. */
  readonly steps: Triple<Integer | undefined>;
}

export function storageIn(
  array: string,
  layout: string,
  origin: Triple<Integer>,
  steps: Triple<Integer>,
  start: Integer = 0,
): Storage {
  const index = (at: Triple<Integer>): Integer =>
    at.reduce((sum: Integer, place, level) => ix`${sum} + (${place} - ${origin[level]}) * ${steps[level]}`, start);
  return { array, layout, index, steps };
}

/** Where value k of a tier is kept. */
export function valueStorage(frame: Frame, k: number): Storage {
  const { tier, whole, block, ring, room } = frame;
  const [rows, pitch] = [(keepsRows(frame) ? whole : block)[ROWS], lengthOf(whole[POINTS])];
  const origin: Triple<Integer> = [ring ? 0 : block[PLANES][0], rows[0], whole[POINTS][0]];
  const name = `values${tier.id}`;
  const flat = { ...storageIn(name, name, origin, [ix`${lengthOf(rows)} * ${pitch}`, pitch, 1]), offset: k * room };
  if (!ring) return flat;
  const index: Storage["index"] = ([plane, row, point]) =>
    flat.index([ix`(${plane} - ${whole[PLANES][0]}) % ${ring}`, row, point]);
  return { ...flat, index, steps: [undefined, pitch, 1] };
}

/** The storage as an operator along one level sees it, from the given place on. */
export function operandOf(storage: Storage, name: string, place: Triple<Integer>, level: number): Operand {
  const { array, layout, offset, index, steps } = storage;
  const at = (point: Integer): Integer => index(triple((other) => (other === level ? point : place[other])));
  return { name, array, layout, offset, at, row: steps[ROWS] as Integer, step: steps[level] };
}
