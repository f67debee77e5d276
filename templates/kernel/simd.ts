// Runs the interior of a kernel with WebAssembly SIMD wherever that is the fastest way.
import { type Arena, arenaOf, type Compiled, createArena, type Divide, webAssembly } from "./memory.js";

/** Sets out[i] for from ≤ i < to. */
export type Interior = (u: Float64Array, out: Float64Array, from: number, to: number, scale: number) => void;

/** Finds a compiled function of a module by name, bound to an arena. */
export type Program = (name: string, arena: Arena, divide: Divide) => Compiled | undefined;

/** The import of "memory" with a maximum. Shared memory differs in the last bit but one. */
const IMPORT = "066d656d6f7279020";

/** Compiles on first use. Where WebAssembly is missing, forbidden or without SIMD, it finds no function. */
export function program(hex: string): Program {
  const modules: object[] = [];
  const instances = new WeakMap<Arena, Record<string, unknown>>();
  let failed = false;
  return (name, arena, divide) => {
    if (!webAssembly || failed) return undefined;
    const kind = arena.spread ? 1 : 0;
    try {
      if (!modules[kind]) {
        const bytes = hex.replace(`${IMPORT}1`, `${IMPORT}${1 + 2 * kind}`).match(/../g) ?? [];
        modules[kind] = new webAssembly.Module(Uint8Array.from(bytes, (byte) => Number.parseInt(byte, 16)));
      }
      if (!instances.has(arena))
        instances.set(arena, new webAssembly.Instance(modules[kind]!, { arena: { memory: arena.memory } }).exports);
    } catch {
      failed = true;
      return undefined;
    }
    const own = instances.get(arena)?.[name] as Compiled;
    return arena.spread?.(modules[kind]!, name, own, divide) ?? own;
  };
}

/** With fewer points than this to do, a thread costs more than it saves. */
export const FEWEST_PER_THREAD = 16384;

/** Where share k of so many begins, on a multiple of a cache line's values. */
export const cut = (count: number, k: number, shares: number): number =>
  k === shares ? count : 16 * Math.floor((count * k) / shares / 16);

/** An interior takes the byte addresses of the first value that it reads and the first that it writes. */
const divide: Divide = ([u = 0, out = 0, count = 0, scale = 0], threads) => {
  const shares = Math.max(1, Math.min(threads, Math.floor(count / FEWEST_PER_THREAD)));
  const jobs: number[][] = [];
  for (let k = 0; k < shares; k++) {
    const from = cut(count, k, shares);
    jobs.push([u + 8 * from, out + 8 * from, cut(count, k + 1, shares) - from, scale]);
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
export function fastest(plain: Interior, find: Program, name: string, first: number, last: number): Interior {
  const inPlace = new WeakMap<ArrayBufferLike, Compiled>();
  let onTiles: Compiled | undefined;

  const bind = (buffer: ArrayBufferLike): Compiled | undefined => {
    const arena = arenaOf(buffer);
    const compiled = arena && find(name, arena, divide);
    if (compiled) inPlace.set(buffer, compiled);
    return compiled;
  };

  const copying: Interior = (u, out, from, to, scale) => {
    if (tiles === undefined) tiles = createTiles();
    if (tiles) onTiles ??= find(name, tiles.arena, divide);
    if (!tiles || !onTiles) return plain(u, out, from, to, scale);
    const { input, output } = tiles;
    for (let i = from; i < to; i += TILE) {
      const count = Math.min(TILE, to - i);
      const whole = u.length <= TILE;
      input.set(whole ? u : u.subarray(i + first, i + count + last));
      onTiles(whole ? 8 * (i + first) : 0, 8 * (TILE + MARGIN), count, scale);
      out.set(count === TILE ? output : output.subarray(0, count), i);
    }
  };

  return (u, out, from, to, scale) => {
    const count = to - from;
    if (count >= FEWEST_IN_PLACE) {
      const { buffer } = u;
      const compiled = buffer === out.buffer ? (inPlace.get(buffer) ?? bind(buffer)) : undefined;
      if (compiled) return compiled(u.byteOffset + 8 * (from + first), out.byteOffset + 8 * from, count, scale);
    }
    (count >= FEWEST_COPIED && count <= MOST_COPIED ? copying : plain)(u, out, from, to, scale);
  };
}
