// Arrays inside WebAssembly memory, where SIMD kernels work on them in place.
// A memory that grows detaches its arrays, so none ever grows: a full arena is followed by a new one.

interface Memory {
  readonly buffer: ArrayBuffer;
}

/** The part of the WebAssembly API that is used here, so that the code compiles with any `lib` setting. */
interface WebAssemblyApi {
  Memory: new (limits: { initial: number; maximum: number; shared?: boolean }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
}

export const webAssembly = (globalThis as unknown as { WebAssembly?: WebAssemblyApi }).WebAssembly;

export type Floats = Float64Array | Float32Array;

/** A function in WebAssembly. Its arrays are byte addresses. */
export type Compiled = (...args: number[]) => void;

/** Shares a call among at most so many threads, as the arguments for each. */
export type Divide = (args: number[], threads: number, arena: Arena) => number[][];

export interface Arena {
  readonly memory: Memory;
  /** Of memory that threads share: makes a function of a module run on all of them. */
  readonly spread: ((module: object, name: string, own: Compiled, divide: Divide) => Compiled) | undefined;
  /** The free byte ranges, in order. */
  readonly gaps: { from: number; to: number }[];
  /** The size in bytes of each array in use. */
  readonly sizes: WeakMap<Floats, number>;
  /** Nothing from here on has been handed out, so it is zero and takes no physical memory. */
  untouched: number;
}

export const PAGE = 65536;
export const MOST_PAGES = 65535;
const USUAL_PAGES = 1024;
const GIGABYTE = 16384;
const CACHE_LINE = 64;

// Only the newest arena is held. An older one goes to the garbage collector with the last of its arrays.
const arenas = new WeakMap<ArrayBufferLike, Arena>();
let newest: Arena | undefined;
let resting: { deref(): Arena | undefined } | undefined;
const Weak = (globalThis as unknown as { WeakRef?: new (arena: Arena) => { deref(): Arena | undefined } }).WeakRef;

export const arenaOf = (buffer: ArrayBufferLike): Arena | undefined => arenas.get(buffer);

/** Undefined if there is no WebAssembly, or no room. */
export function createArena(pages: number, spread?: Arena["spread"]): Arena | undefined {
  if (!webAssembly || pages > MOST_PAGES) return undefined;
  try {
    const memory = new webAssembly.Memory({ initial: pages, maximum: pages, shared: spread !== undefined });
    const arena: Arena = { memory, spread, gaps: [{ from: 0, to: pages * PAGE }], sizes: new WeakMap(), untouched: 0 };
    arenas.set(memory.buffer, arena);
    return arena;
  } catch {
    return undefined;
  }
}

export const hasRoom = ({ gaps }: Arena, bytes: number): boolean => gaps.some(({ from, to }) => to - from >= bytes);

/** Once the running code is done, the newest arena too may go with the last of its arrays. */
function hold(arena: Arena): Arena {
  if (!newest && Weak)
    void Promise.resolve().then(() => {
      resting = newest && new Weak(newest);
      newest = undefined;
    });
  newest = arena;
  return arena;
}

/** An arena with room for `count` arrays of so many bytes. */
function arenaWithRoom(bytes: number, count = 1): Arena | undefined {
  const last = newest ?? resting?.deref();
  if (last && hasRoom(last, count * bytes)) return hold(last);
  const pagesFor = (arrays: number): number => Math.ceil((arrays * bytes) / PAGE);
  // A kernel needs all of its arrays in one arena, so there is room for many more of this size.
  const roomy = Math.max(USUAL_PAGES, pagesFor(count + 31), Math.min(GIGABYTE, pagesFor(count + 127)));
  const arena =
    createArena(Math.max(pagesFor(count), Math.min(MOST_PAGES, roomy))) ??
    createArena(Math.max(16, pagesFor(count + 1)));
  return arena && hold(arena);
}

/**
 * A load waits for an earlier store whose address has the same last 12 bits, which can double a kernel's time.
 * Padding keeps large arrays out of step with their neighbours.
 */
const staggered = (bytes: number): number =>
  bytes < PAGE ? bytes : bytes + ((4096 + 25 * CACHE_LINE - (bytes % 4096)) % 4096);

interface Kind<A> {
  new (length: number): A;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array in the arena that `find` gives for its bytes, or an ordinary one. */
export function allocate<A extends Floats>(
  kind: Kind<A>,
  length: number,
  find: (bytes: number) => Arena | undefined,
): A {
  if (!Number.isSafeInteger(length) || length < 0) throw new RangeError(`length must be a whole number, got ${length}`);
  const bytes = staggered(Math.ceil((kind.BYTES_PER_ELEMENT * length) / CACHE_LINE) * CACHE_LINE);
  const arena = bytes > 0 ? find(bytes) : undefined;
  if (!arena) return new kind(length);
  const index = arena.gaps.findIndex(({ from, to }) => to - from >= bytes);
  const gap = arena.gaps[index]!;
  const array = new kind(arena.memory.buffer, gap.from, length);
  array.fill(0, 0, Math.max(0, arena.untouched - gap.from) / kind.BYTES_PER_ELEMENT);
  gap.from += bytes;
  arena.untouched = Math.max(arena.untouched, gap.from);
  if (gap.from === gap.to) arena.gaps.splice(index, 1);
  arena.sizes.set(array, bytes);
  return array;
}

/** A zeroed array that the SIMD kernels read and write in place; an ordinary one where that is impossible. */
export const alloc = (length: number): Float64Array => allocate<Float64Array>(Float64Array, length, arenaWithRoom);

/** So many arrays of one length, all in one arena if 4 GB can hold them. */
export function allocMany(count: number, length: number): Float64Array[] {
  if (!Number.isSafeInteger(count) || count < 0) throw new RangeError(`count must be a whole number, got ${count}`);
  return Array.from({ length: count }, (_, k) =>
    allocate<Float64Array>(Float64Array, length, (bytes) => arenaWithRoom(bytes, count - k)),
  );
}

/** `alloc` in single precision. */
export const allocF32 = (length: number): Float32Array => allocate<Float32Array>(Float32Array, length, arenaWithRoom);

/** Gives an array's memory back for `alloc` to use again. Neither the array nor a view of it may be used afterwards. */
export function free(array: Floats): void {
  const arena = arenas.get(array.buffer);
  if (!arena) return;
  const bytes = arena.sizes.get(array);
  if (bytes === undefined)
    throw new RangeError("this array was freed before, or is a view and not what alloc returned");
  arena.sizes.delete(array);
  const { gaps } = arena;
  const freed = { from: array.byteOffset, to: array.byteOffset + bytes };
  let index = gaps.findIndex(({ from }) => from >= freed.to);
  if (index < 0) index = gaps.length;
  if (gaps[index]?.from === freed.to) freed.to = gaps.splice(index, 1)[0]!.to;
  if (gaps[index - 1]?.to === freed.from) freed.from = gaps.splice(--index, 1)[0]!.from;
  gaps.splice(index, 0, freed);
  const empty = freed.to - freed.from === arena.memory.buffer.byteLength;
  if (empty && arena === newest && freed.to > USUAL_PAGES * PAGE) newest = undefined;
}
