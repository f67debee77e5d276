import { InputError, quoted } from "../../errors.js";
import type { SourceDialect } from "../source/dialects.js";
import {
  asColumn,
  entryOf,
  entrywise,
  type Folded,
  filled,
  flipped,
  integerConstant,
  integerIn,
  integersIn,
  inverted,
  listed,
  lone,
  matrixProduct,
  NOUGHT,
  type Scalar,
  scalarInverse,
  scalarOf,
  scalarProduct,
  sidesIn,
} from "./constants.js";
import { REAL_TYPE } from "./syntax.js";

// The functions that tables are built with.

export interface Call {
  readonly items: readonly Folded[];
  readonly named: ReadonlyMap<string, Folded>;
  readonly dialect: SourceDialect;
}

type Builtin = (call: Call) => Folded;
const UNIT = scalarOf(1);

function shapeIn({ items, dialect }: Call, square = dialect.language === "matlab"): number[] {
  const shape = items.flatMap(integersIn);
  return square && shape.length === 1 ? [shape[0], shape[0]] : shape;
}

function reversed(a: Folded, rows: boolean, columns: boolean): Folded {
  const [m, n] = sidesIn(a);
  return filled(a.shape, (i, j) => entryOf(a, rows ? m - 1 - i : i, columns ? n - 1 - j : j));
}

function flip({ items: [a, given], named, dialect }: Call): Folded {
  const along = given ?? named.get("axis") ?? named.get("dims");
  if (a.shape.length < 2 || !along) return reversed(a, true, dialect.language !== "matlab" || sidesIn(a)[0] === 1);
  const axes = integersIn(along).map((axis) => (axis + 2 - dialect.firstIndex) % 2);
  return reversed(a, axes.includes(0), axes.includes(1));
}

const turned = (a: Folded, turns: number): Folded =>
  turns % 4 === 0 ? a : turned(reversed(flipped(a), true, false), (turns % 4) + 3);

function diagonal({ items: [a, given], named }: Call): Folded {
  const k = integerIn(given ?? named.get("k") ?? integerConstant(0));
  const [m, n] = sidesIn(a);
  if (Math.min(m, n) > 1) {
    const size = Math.min(m + Math.min(k, 0), n - Math.max(k, 0));
    return filled([size], (_, j) => entryOf(a, j - Math.min(k, 0), j + Math.max(k, 0)));
  }
  const size = a.cells.length + Math.abs(k);
  return filled([size, size], (i, j) => (j - i === k ? a.cells[Math.min(i, j)] : NOUGHT));
}

function banded(
  shape: number[],
  shifts: Folded,
  count: number,
  cell: (k: number, i: number, j: number) => Scalar | undefined,
): Folded {
  const offsets = integersIn(shifts);
  if (offsets.length !== count) throw new InputError(`${count} diagonals are put at ${offsets.length} offsets`);
  return filled(shape, (i, j) => (offsets.includes(j - i) && cell(offsets.indexOf(j - i), i, j)) || NOUGHT);
}

/** MATLAB has a diagonal in each column, and SciPy in each row. */
function spdiags({ items: [given, shifts, ...size], dialect }: Call): Folded {
  const bands = dialect.language === "matlab" ? flipped(asColumn(given)) : given;
  const [shape, [count, length]] = [size.flatMap(integersIn), sidesIn(bands)];
  if (shape.length !== 2 || shape[0] !== shape[1] || (length !== shape[0] && length !== 1))
    throw new InputError("spdiags is read only for the full diagonals of a square matrix");
  return banded(shape, shifts, count, (k, _, j) => entryOf(bands, k, j % length));
}

function diags(call: Call): Folded {
  const {
    items: [values, shifts, size],
    named,
  } = call;
  const offsets = shifts ?? named.get("offsets");
  if (!offsets) return diagonal(call);
  const shape = size ?? named.get("shape");
  if (!shape || values.shape.length !== 1) throw new InputError("diags is read only with one number for each diagonal");
  return banded(
    shape.cells.length === 1 ? [integerIn(shape), integerIn(shape)] : integersIn(shape),
    offsets,
    values.cells.length,
    (k) => values.cells[k],
  );
}

function reshape({ items: [a, ...size], named, dialect }: Call): Folded {
  const given = [...size, ...(named.has("shape") ? [named.get("shape") as Folded] : [])].flatMap(integersIn);
  const shape = given.map((n) => (n === -1 ? -a.cells.length / given.reduce((x, y) => x * y) : n));
  const [m, n] = sidesIn({ shape, cells: [] });
  if (m * n !== a.cells.length || !Number.isInteger(m) || !Number.isInteger(n))
    throw new InputError(`${a.cells.length} entries do not fill ${m}×${n}`);
  const byColumns = dialect.firstIndex === 1;
  const { cells } = byColumns ? flipped(a) : a;
  const order = named.get("order");
  return filled(shape, (i, j) => cells[byColumns && !(order && integersIn(order)[0] === 2) ? j * m + i : i * n + j]);
}

function size({ items: [a, axis], dialect }: Call): Folded {
  if (axis) return integerConstant(a.shape[integerIn(axis) - 1] ?? 1);
  return dialect.algebraic ? listed(a.shape.map((n) => scalarOf(n, true))) : integerConstant(a.cells.length);
}

function converted({ items }: Call): Folded {
  if (items.length > 1) throw new InputError("only one value is understood here");
  return { ...items[0], cells: items[0].cells.map((cell) => ({ ...cell, whole: false })) };
}

const zeros: Builtin = (call) => filled(shapeIn(call), () => NOUGHT);

/** The names, the keywords that they take after a colon, and the function. */
const TABLE: readonly (readonly [string, Builtin])[] = [
  ["zeros spzeros", zeros],
  ["ones", (call) => filled(shapeIn(call), () => UNIT)],
  [
    "eye speye identity:k",
    (call) =>
      filled(shapeIn(call, true), (i, j) =>
        j - i === integerIn(call.named.get("k") ?? integerConstant(0)) ? UNIT : NOUGHT,
      ),
  ],
  ["sparse", (call) => (call.items.length === 2 ? zeros(call) : converted(call))],
  [
    "lil_matrix lil_array csr_matrix csc_matrix dok_matrix",
    (call) => (call.items[0].cells.length === 2 ? zeros(call) : converted(call)),
  ],
  [
    "array asarray matrix Matrix Array SMatrix MMatrix arr1 arr2 new from vec full collect copy toarray todense tolil tocsr tocsc astype big convert parse sym mpf",
    converted,
  ],
  ["SVector MVector", ({ items }) => listed(items.flatMap(({ cells }) => cells))],
  [
    "Fraction Rational",
    ({ items: [a, b = lone(UNIT)] }) => entrywise(a, b, (x, y) => scalarProduct(x, scalarInverse(y))),
  ],
  ["diag diagm Diagonal:k", diagonal],
  ["spdiags", spdiags],
  ["diags diags_array stripeMatrix:offsets shape", diags],
  ["transpose permutedims T", (call) => flipped(converted(call))],
  ["fliplr flip_lr", ({ items: [a] }) => reversed(a, false, true)],
  ["flipud flip_ud", ({ items: [a] }) => reversed(a, true, false)],
  ["flip reverse:axis dims", flip],
  ["rot180", ({ items: [a] }) => turned(a, 2)],
  ["rot90:k", ({ items: [a, k], named }) => turned(a, integerIn(k ?? named.get("k") ?? integerConstant(1)))],
  ["reshape:shape order", reshape],
  ["inv", ({ items: [a] }) => inverted(a)],
  ["matmul dot", ({ items: [a, b] }) => matrixProduct(a, b)],
  ["outer", ({ items: [a, b] }) => matrixProduct(asColumn(a), b)],
  ["size", size],
  ["shape", ({ items: [a] }) => listed(a.shape.map((n) => scalarOf(n, true)))],
  ["len", ({ items: [a] }) => integerConstant(a.shape[0] ?? 1)],
  ["numel", ({ items: [a] }) => integerConstant(a.cells.length)],
  [
    "length",
    ({ items: [a], dialect }) =>
      integerConstant(dialect.language === "matlab" ? Math.max(...sidesIn(a)) : a.cells.length),
  ],
  [
    "range arange",
    ({ items }) => {
      const [from, to, step = 1] = [...(items.length === 1 ? [0] : []), ...items.map(integerIn)];
      return steps(from, to - Math.sign(step), step);
    },
  ],
];

/** The whole numbers from one to another, both included. */
export function steps(from: number, to: number, step: number): Folded {
  if (step === 0) throw new InputError("a step is zero");
  return filled([Math.max(0, Math.floor((to - from) / step) + 1)], (_, k) => scalarOf(from + k * step, true));
}

const BUILTINS = new Map(
  TABLE.flatMap(([entry, builtin]) => {
    const [names, keywords = ""] = entry.split(":");
    return names.split(" ").map((name) => [name, { builtin, keywords: keywords.split(" ") }] as const);
  }),
);

export const isBuiltin = (name: string): boolean => BUILTINS.has(name) || REAL_TYPE.test(name);

export function called(name: string, call: Call): Folded {
  const { builtin, keywords } = BUILTINS.get(name) ?? { builtin: converted, keywords: [] };
  const odd = [...call.named.keys()].find((key) => !keywords.includes(key));
  if (odd) throw new InputError(`the argument ${quoted(odd)} is not understood`);
  const needed = /^(spdiags|matmul|dot|outer)$/.test(name) ? 2 : 1;
  if (call.items.length < needed) throw new InputError(`${quoted(name)} has too few arguments`);
  return builtin(call);
}
