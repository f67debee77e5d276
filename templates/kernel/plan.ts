// The plans of a compact scheme, and the kernels that take one. Each call is checked, and runs on the fastest path.
import { stepOf } from "./along.js";
import { checkArray, checkCall, type Kind } from "./arguments.js";
import { type Arena, allocate, arenaOf, type Divide, type Floats, free, hasRoom, PAGE } from "./memory.js";
import { boundTo, FEWEST_PER_THREAD, type Program } from "./simd.js";

/** The left side of a scheme, factored for lines of n points. Kernels only read it. */
export interface Plan {
  readonly n: number;
  readonly periodic: boolean;
}

/** A left side, for bounded or for periodic lines. */
export interface Factorable {
  readonly periodic: boolean;
  readonly minPoints: number;
  /** How many factors it has on n points. */
  readonly size: (n: number) => number;
  readonly factor: (plan: Float64Array, n: number) => void;
}

interface Factors {
  readonly leftSide: Factorable;
  readonly doubles: Float64Array;
  /** The same in single precision, once a kernel has asked for that. */
  floats?: Float32Array;
}

// The factors are kept apart from their plan, where no caller can change them.
const factorsByPlan = new WeakMap<Plan, Factors>();

export function planFor(leftSide: Factorable, n: number): Plan {
  const { periodic, minPoints } = leftSide;
  if (!Number.isSafeInteger(n) || n < minPoints)
    throw new RangeError(`a plan needs a whole number of at least ${minPoints} points, got ${n}`);
  const doubles = new Float64Array(leftSide.size(n));
  leftSide.factor(doubles, n);
  const plan = Object.freeze({ n, periodic });
  factorsByPlan.set(plan, { leftSide, doubles });
  return plan;
}

const makerOf = ({ periodic }: Factorable): string => (periodic ? "makePeriodicPlan" : "makePlan");

function factorsOf(plan: Plan, leftSide: Factorable, kind: Kind): Floats {
  const factors = factorsByPlan.get(plan);
  if (factors && plan.periodic !== leftSide.periodic)
    throw new RangeError(
      `the plan is ${plan.periodic ? "" : "not "}periodic; this kernel needs one from ${makerOf(leftSide)}`,
    );
  if (factors?.leftSide !== leftSide)
    throw new TypeError(`the first argument must be a plan from this module's ${makerOf(leftSide)}`);
  if (kind === Float64Array) return factors.doubles;
  factors.floats ??= Float32Array.from(factors.doubles);
  return factors.floats;
}

export interface ImplicitKernel<A> {
  /** Of the same routine in WebAssembly. */
  readonly name: string;
  readonly kind: Kind;
  readonly leftSide: Factorable;
  /** The length of each of the scratch arrays `work` and `copy`. */
  readonly room: (lines: number, n: number, width: number, adding: number) => number;
  /** The arrays are `lines` blocks of n points, each of `width` values side by side. */
  readonly plain: (
    plan: A,
    u: A,
    out: A,
    work: A,
    copy: A,
    lines: number,
    n: number,
    width: number,
    adding: number,
    share: number,
    shares: number,
    scale: number,
    beta: number,
  ) => void;
}

/** out = α·D·u + β·out, where D is divided by dx. Without a shape the arrays are one line. */
export type ImplicitSweep<A> = (
  plan: Plan,
  u: A,
  out: A,
  dx: number,
  alpha: number,
  beta: number,
  shape: readonly number[] | null,
  axis: number,
) => void;

/** With fewer values than this, or on a single line, SIMD saves less than it costs to copy the plan to where WebAssembly can read it. */
const FEWEST_COMPILED = 256;

export function planned<A extends Floats>(simd: Program, kernel: ImplicitKernel<A>): ImplicitSweep<A> {
  const { name, kind, leftSide, plain } = kernel;
  const size = kind.BYTES_PER_ELEMENT;
  /** The arrays that the running call has taken from its arena. */
  const borrowed: Floats[] = [];
  let room = 0;
  let scratch = new kind(0) as A;

  const borrow = (arena: Arena, length: number): Floats | undefined => {
    // `allocate` pads an array by less than a page.
    if (!hasRoom(arena, length * size + PAGE)) return undefined;
    const array = allocate<Floats>(kind, Math.max(1, length), () => arena);
    borrowed.push(array);
    return array;
  };

  // Each further thread needs scratch arrays of its own, and at least one line.
  const divide: Divide = ([plan = 0, u = 0, out = 0, work = 0, , ...rest], threads, arena) => {
    const [lines = 0, n = 0, width = 0, adding = 0, , , ...factors] = rest;
    const wanted = Math.min(threads, lines * width, Math.floor((lines * n * width) / FEWEST_PER_THREAD));
    const starts = [work];
    while (starts.length < wanted) {
      const more = borrow(arena, 2 * room);
      if (!more) break;
      starts.push(more.byteOffset);
    }
    const sizes = [lines, n, width, adding];
    return starts.map((at, share) => [plan, u, out, at, at + room * size, ...sizes, share, starts.length, ...factors]);
  };
  const inPlace = boundTo(simd, name, divide);

  /** Runs the call in WebAssembly, unless the arrays lie elsewhere or their arena is full. */
  const ranCompiled = (factors: Floats, u: A, out: A, numbers: readonly number[]): boolean => {
    const compiled = u.buffer === out.buffer ? inPlace(u.buffer) : undefined;
    if (!compiled) return false;
    const arena = arenaOf(u.buffer) as Arena;
    try {
      const table = borrow(arena, factors.length);
      const work = borrow(arena, 2 * room)?.byteOffset;
      if (!table || work === undefined) return false;
      table.set(factors);
      compiled(table.byteOffset, u.byteOffset, out.byteOffset, work, work + room * size, ...numbers);
      return true;
    } finally {
      for (const array of borrowed.splice(0)) free(array);
    }
  };

  return (plan, u, out, dx, alpha, beta, shape, axis) => {
    const factors = factorsOf(plan, leftSide, kind) as A;
    checkArray(u, 0, kind);
    const width = shape === null ? 1 : stepOf(u.length, shape, axis, 0);
    const n = shape === null ? u.length : shape[axis]!;
    checkCall(u, out, dx, 0, kind);
    if (!Number.isFinite(alpha) || !Number.isFinite(beta))
      throw new RangeError(`alpha and beta must be finite, got ${alpha} and ${beta}`);
    if (n !== plan.n)
      throw new RangeError(`the plan is for ${plan.n} points, and a line has ${n}; call ${makerOf(leftSide)}(${n})`);
    if (u.length === 0) return;
    const lines = u.length / (n * width);
    const scale = size === 4 ? Math.fround(alpha / dx) : alpha / dx;
    const weight = size === 4 ? Math.fround(beta) : beta;
    const adding = weight === 0 ? 0 : 1;
    room = kernel.room(lines, n, width, adding);
    const gains = u.length >= FEWEST_COMPILED && u.length > n;
    if (gains && ranCompiled(factors, u, out, [lines, n, width, adding, 0, 1, scale, weight])) return;
    if (scratch.length < 2 * room) scratch = new kind(2 * room) as A;
    const copy = room > 0 ? (scratch.subarray(room) as A) : scratch;
    plain(factors, u, out, scratch, copy, lines, n, width, adding, 0, 1, scale, weight);
  };
}
