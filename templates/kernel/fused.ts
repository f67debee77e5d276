// Checks a call of an equation's routine, and runs it on the fastest path.
import { checkArray, checkSpacing } from "./arguments.js";
import { type Arena, allocate, arenaOf, type Divide, hasRoom } from "./memory.js";
import { boundTo, FEWEST_PER_THREAD, type PathOf, type Program, pathFinder } from "./simd.js";

export type Fields = readonly Float64Array[];

export interface Loops {
  /** Of the routine in WebAssembly. */
  readonly name: string;
  readonly inputs: number;
  readonly outputs: number;
  readonly stages: boolean;
  /** For each axis. */
  readonly minPoints: readonly number[];
  /** The sizes of the temporaries. */
  readonly scratch: readonly number[];
  readonly defaults: readonly number[];
  readonly plain: (...args: never[]) => void;
}

/** `next` and the factors [a, b, dt] are for a stage. */
export type Run = (
  inputs: Fields,
  out: Fields,
  next: Fields | undefined,
  shape: readonly number[],
  dx: readonly number[],
  t: number,
  parameters: ArrayLike<number> | undefined,
  factors?: readonly number[],
) => void;

function checkList(name: string, list: unknown, count: number, what: string): void {
  const length = (list as { length?: unknown } | undefined)?.length;
  if (length !== count) throw new RangeError(`${name} must be a list of ${count} ${what}`);
}

function checkArrays(inputs: Fields, written: Fields, points: number): void {
  const all = [...inputs, ...written];
  for (const array of all) {
    checkArray(array, 0);
    if (array.length !== points)
      throw new RangeError(`the shape has ${points} points, and an array has ${array.length}`);
  }
  written.forEach(({ buffer, byteOffset }, k) => {
    const before = all.slice(0, inputs.length + k);
    if (before.some((other) => other.buffer === buffer && Math.abs(other.byteOffset - byteOffset) < 8 * points))
      throw new RangeError("an output overlaps another array");
  });
}

export function fusedLoops(simd: Program, loops: Loops): { run: Run; pathOf: PathOf } {
  const { name, inputs: inputCount, outputs, stages, minPoints, scratch, defaults } = loops;
  const arrayCount = inputCount + (stages ? 2 : 1) * outputs;
  const room = scratch.reduce((a, b) => a + b, 8);
  const starts = scratch.map((_, k) => scratch.slice(0, k).reduce((a, b) => a + b, 0));
  const rooms = new WeakMap<Arena, Float64Array[]>();
  let ordinary: Float64Array[] | undefined;

  /** The temporaries of as many threads as the arena has room for. They stay there for later calls. */
  const roomsIn = (within: Arena, threads: number): Float64Array[] => {
    const found = rooms.get(within) ?? [];
    while (found.length < threads && hasRoom(within, 8 * room + 8192))
      found.push(allocate<Float64Array>(Float64Array, room, () => within));
    rooms.set(within, found);
    return found.slice(0, threads);
  };

  const divide: Divide = (args, threads, arena) => {
    const first = arrayCount + scratch.length;
    const points = args.slice(first, first + minPoints.length).reduce((a, b) => a * b, 1);
    const shares = roomsIn(arena, Math.max(1, Math.min(threads, Math.floor(points / FEWEST_PER_THREAD))));
    return shares.map(({ byteOffset }, share) => {
      const own = [...args];
      own.splice(arrayCount, scratch.length, ...starts.map((start) => byteOffset + 8 * start));
      own.splice(first + minPoints.length + 2, 2, share, shares.length);
      return own;
    });
  };
  const inPlace = boundTo(simd, name, divide);

  const pathOf: PathOf = (...arrays) => {
    const path = pathFinder(simd)(...arrays);
    return path !== "ordinary" && roomsIn(arenaOf(arrays[0]!.buffer) as Arena, 1).length > 0 ? path : "ordinary";
  };

  const run: Run = (inputs, out, next, shape, dx, t, parameters = defaults, [a = 0, b = 0, dt = 0] = []) => {
    checkList("inputs", inputs, inputCount, "arrays: the fields, and then the coefficients");
    for (const written of next ? [out, next] : [out]) checkList("each output", written, outputs, "arrays");
    checkList("shape", shape, minPoints.length, "sizes");
    checkList("dx", dx, minPoints.length, "spacings");
    checkList("parameters", parameters, defaults.length, "numbers");
    minPoints.forEach((fewest, axis) => {
      if (!Number.isInteger(shape[axis]) || shape[axis]! < fewest)
        throw new RangeError(`needs at least ${fewest} points along axis ${axis}, got ${shape[axis]}`);
      checkSpacing(dx[axis]!);
    });
    const scalars = [...dx, t, a, b, dt, ...Array.from(parameters)];
    if (!scalars.every(Number.isFinite)) throw new RangeError("t, the parameters and a stage's factors must be finite");
    checkArrays(
      inputs,
      [...out, ...(next ?? [])],
      shape.reduce((product, n) => product * n, 1),
    );
    const arrays = [...inputs, ...out, ...(stages ? (next ?? out) : [])];
    const numbers = [...shape, next ? 1 : 0, a === 0 ? 0 : 1, 0, 1, ...scalars];
    const { buffer } = out[0]!;
    const compiled = pathOf(...arrays) === "ordinary" ? undefined : inPlace(buffer);
    if (!compiled) {
      ordinary ??= scratch.map((size) => new Float64Array(size));
      return loops.plain(...([...arrays, ...ordinary, ...numbers] as never[]));
    }
    const { byteOffset } = roomsIn(arenaOf(buffer) as Arena, 1)[0]!;
    compiled(...arrays.map((array) => array.byteOffset), ...starts.map((start) => byteOffset + 8 * start), ...numbers);
  };
  return { run, pathOf };
}
