// Runs the interior of a kernel with WebAssembly SIMD wherever that is the fastest way.
import { type Arena, arenaOf, type Compiled, createArena, type Divide, type Floats, webAssembly } from "./memory.js";

/** Sets `count` values from out[outAt] on, for the points from u[uAt] on. */
export type Interior = (
  u: Float64Array,
  out: Float64Array,
  uAt: number,
  outAt: number,
  count: number,
  scale: number,
) => void;

/** A module of WebAssembly. */
export interface Program {
  /** Whether it can run on an arena. */
  runs(arena: Arena): boolean;
  find(name: string, arena: Arena, divide: Divide): Compiled | undefined;
}

/** The import of "memory" with a maximum. Shared memory differs in the last bit but one. */
const IMPORT = "066d656d6f7279020";

/** Compiles on first use. Where WebAssembly is missing, forbidden or without SIMD, it finds no function. */
export function program(hex: string): Program {
  const modules: object[] = [];
  const instances = new WeakMap<Arena, Record<string, unknown>>();
  let failed = false;
  const runs = (arena: Arena): boolean => {
    if (!webAssembly || failed) return false;
    const kind = arena.spread ? 1 : 0;
    try {
      if (!modules[kind]) {
        const bytes = hex.replace(`${IMPORT}1`, `${IMPORT}${1 + 2 * kind}`).match(/../g) ?? [];
        modules[kind] = new webAssembly.Module(Uint8Array.from(bytes, (byte) => Number.parseInt(byte, 16)));
      }
      if (!instances.has(arena))
        instances.set(
          arena,
          new webAssembly.Instance(modules[kind]!, { arena: { memory: arena.memory }, Math }).exports,
        );
    } catch {
      failed = true;
    }
    return !failed;
  };
  const find: Program["find"] = (name, arena, divide) => {
    if (!runs(arena)) return undefined;
    const own = instances.get(arena)?.[name] as Compiled;
    return arena.spread?.(modules[1]!, name, own, divide) ?? own;
  };
  return { runs, find };
}

/** Gives the compiled function that works in place on a buffer, if that is an arena's. */
export function boundTo(
  simd: Program,
  name: string,
  divide: Divide,
): (buffer: ArrayBufferLike) => Compiled | undefined {
  const known = new WeakMap<ArrayBufferLike, Compiled>();
  const bind = (buffer: ArrayBufferLike): Compiled | undefined => {
    const arena = arenaOf(buffer);
    const compiled = arena && simd.find(name, arena, divide);
    if (compiled) known.set(buffer, compiled);
    return compiled;
  };
  return (buffer) => known.get(buffer) ?? bind(buffer);
}

export type PathOf = (...arrays: Floats[]) => "simd" | "threads" | "ordinary";

export const pathFinder =
  (simd: Program): PathOf =>
  (...arrays) => {
    const arena = arrays[0] && arenaOf(arrays[0].buffer);
    if (!arena || arrays.some(({ buffer }) => buffer !== arena.memory.buffer) || !simd.runs(arena)) return "ordinary";
    return arena.spread ? "threads" : "simd";
  };

/** With fewer points than this to do, a thread costs more than it saves. */
export const FEWEST_PER_THREAD = 16384;

/** Where share k of so many begins, on a multiple of a cache line's values. */
const cut = (count: number, k: number, shares: number): number =>
  k === shares ? count : 16 * Math.floor((count * k) / shares / 16);

const divide: Divide = ([u = 0, out = 0, uAt = 0, outAt = 0, count = 0, scale = 0], threads) => {
  const shares = Math.max(1, Math.min(threads, Math.floor(count / FEWEST_PER_THREAD)));
  const jobs: number[][] = [];
  for (let k = 0; k < shares; k++) {
    const from = cut(count, k, shares);
    jobs.push([u, out, uAt + from, outAt + from, cut(count, k + 1, shares) - from, scale]);
  }
  return jobs;
};

// Ordinary arrays are copied through a tile that stays in the cache. Below FEWEST_COPIED points the copies cost
// more than SIMD saves, and above MOST_COPIED they cost a second trip to main memory.
const TILE = 4096;
const FEWEST_COPIED = 384;
const MOST_COPIED = 128 * TILE;
const FEWEST_IN_PLACE = 32;
/** The room beside a tile for the widest stencil's reach. */
const MARGIN = 256;

interface Tiles {
  readonly arena: Arena;
  readonly input: Float64Array;
  readonly output: Float64Array;
}

let tiles: Tiles | null | undefined;

function createTiles(): Tiles | null {
  const arena = createArena(2);
  if (!arena) return null;
  const input = new Float64Array(arena.memory.buffer, 0, TILE + MARGIN);
  return { arena, input, output: new Float64Array(arena.memory.buffer, input.byteLength, TILE) };
}

/** The interior that reads u[i + first] … u[i + last], on the fastest path for its arrays. All paths give the same bits. */
export function fastest(plain: Interior, simd: Program, name: string, first: number, last: number): Interior {
  const inPlace = boundTo(simd, name, divide);
  let onTiles: Compiled | undefined;

  const copying: Interior = (u, out, uAt, outAt, count, scale) => {
    if (tiles === undefined) tiles = createTiles();
    if (tiles) onTiles ??= simd.find(name, tiles.arena, divide);
    if (!tiles || !onTiles) return plain(u, out, uAt, outAt, count, scale);
    const { input, output } = tiles;
    for (let i = 0; i < count; i += TILE) {
      const some = Math.min(TILE, count - i);
      const whole = u.length <= TILE;
      input.set(whole ? u : u.subarray(uAt + i + first, uAt + i + some + last));
      onTiles(0, 8 * (TILE + MARGIN), whole ? uAt : -first, 0, some, scale);
      out.set(some === TILE ? output : output.subarray(0, some), outAt + i);
    }
  };

  return (u, out, uAt, outAt, count, scale) => {
    if (count >= FEWEST_IN_PLACE) {
      const { buffer } = u;
      const compiled = buffer === out.buffer ? inPlace(buffer) : undefined;
      if (compiled) return compiled(u.byteOffset, out.byteOffset, uAt, outAt, count, scale);
    }
    (count >= FEWEST_COPIED && count <= MOST_COPIED ? copying : plain)(u, out, uAt, outAt, count, scale);
  };
}
