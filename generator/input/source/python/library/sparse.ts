// scipy.sparse: its constructors, and the methods of its matrices. Where it depends on the format or the version whether
// two matrices share their entries, a change of one leaves the other unknown.

import { arrayEntries, arrayEntry, checkArraySize, permutedView } from "../../machine/arrays.js";
import { isNothing, numberOperation } from "../../machine/numbers.js";
import type { Machine } from "../../machine/state.js";
import { type ArrayValue, SINGLE, type SourceValue } from "../../machine/values.js";
import { npSelectionOfView, npWrite } from "../array-indexing.js";
import { npAsSparse, npInverse, npOnArrays } from "../array-operators.js";
import { NP_FLOAT64, type NumpyType, npCommonType, npTypeIn, npTypeOf } from "../dtypes.js";
import {
  type NumpyArray,
  npAsArray,
  npAsMatrix,
  npAtLeast,
  npCopy,
  npIntegersIn,
  npIsSparse,
  npNumberOf,
  npOfEntries,
  npPerhapsView,
  npShapeIn,
  npTabulated,
} from "../ndarray.js";
import {
  PY_NONE,
  PY_OMITTED,
  type PythonRun,
  pyFlag,
  pyIndexOr,
  pyIsAbsent,
  pyNeeds,
  pyRefuse,
  pyTextIn,
} from "../values.js";
import { npDiagonal, npEye, npKron } from "./creation.js";
import { type PythonRoutine, type PythonRoutines, pyChanging, pyMaking, pySharing } from "./routine.js";
import { npJoined, npPartsIn } from "./shapes.js";

const FORMATS = ["csr", "csc", "coo", "lil", "dok", "dia"];
const MATRIX = "sparse matrix";
const ARRAY = "sparse array";

const sparseIn = (value: SourceValue): NumpyArray =>
  value.is === "array" && npIsSparse(value) ? value : pyNeeds("a sparse matrix", value);
const denseOf = (machine: Machine, value: SourceValue): ArrayValue =>
  npAsArray(machine, value.is === "array" ? { ...value, flavour: "ndarray" } : value);

function formatIn(value: SourceValue, preset?: string): string | undefined {
  if (pyIsAbsent(value)) return preset;
  return FORMATS.includes(pyTextIn(value)) ? pyTextIn(value) : pyRefuse("this format is not read");
}

function sizesIn(machine: Machine, value: SourceValue): number[] {
  const shape = npShapeIn(machine, value);
  return shape.length === 2 ? shape : pyRefuse("a sparse matrix has two sizes");
}

/** A matrix in another format, or one that is built on its entries. Only lists and dictionaries are surely copied. */
function converted(machine: Machine, matrix: NumpyArray, flavour: string, format?: string): NumpyArray {
  const copy = npAsSparse(npCopy(machine, matrix), flavour, format);
  const isCopied = format !== matrix.format && [format, matrix.format].some((each) => each === "lil" || each === "dok");
  return isCopied ? copy : npPerhapsView(matrix, copy);
}

function inFormat(machine: Machine, matrix: NumpyArray, format?: string): NumpyArray {
  return format === undefined || format === matrix.format ? matrix : converted(machine, matrix, matrix.flavour, format);
}

export function npSparseTranspose(machine: Machine, matrix: NumpyArray): SourceValue {
  const swapped: Readonly<Record<string, string>> = { csr: "csc", csc: "csr" };
  const format = matrix.format && (swapped[matrix.format] ?? matrix.format);
  const copy = npAsSparse(npCopy(machine, permutedView(matrix)), matrix.flavour, format);
  return format === "lil" || format === "dok" ? copy : npPerhapsView(matrix, copy);
}

/** A matrix from (values, (rows, columns)). The values for one place are summed. */
function fromTriplets(
  machine: Machine,
  [data, places]: readonly SourceValue[],
  shape: SourceValue,
  wanted?: NumpyType,
): ArrayValue {
  const values = npAsArray(machine, data, wanted);
  const indices = npPartsIn(machine, places).map((part) => npIntegersIn(machine, npAsArray(machine, part)));
  const { type } = values;
  const isFit = indices.length === 2 && indices.every(({ length }) => `${length}` === values.shape.join());
  if (!isFit || !type) return pyRefuse("the values and their places do not agree");
  const sizes = pyIsAbsent(shape)
    ? indices.map((each) => each.reduce((most, i) => Math.max(most, i + 1), 0))
    : sizesIn(machine, shape);
  if (indices.some((each, axis) => each.some((i) => i < 0 || i >= sizes[axis])))
    return pyRefuse("a subscript lies outside the array");
  checkArraySize(machine, sizes);
  const entries = new Array<SourceValue>(sizes[0] * sizes[1]).fill(npNumberOf(0, type));
  for (const [k, value] of arrayEntries(machine, values, "rows").entries()) {
    const place = indices[0][k] * sizes[1] + indices[1][k];
    entries[place] = numberOperation(machine, "+", value, entries[place], type);
  }
  return npOfEntries(machine, sizes, type, entries);
}

/** Column j of `data` holds entries of column j of the matrix. */
function fromColumns(machine: Machine, data: SourceValue, offsets: SourceValue, shape: readonly number[]): ArrayValue {
  const rows = npAtLeast(npAsArray(machine, data), 2);
  const diagonals = npIntegersIn(machine, offsets);
  if (rows.shape.length !== 2 || rows.shape[0] !== diagonals.length || new Set(diagonals).size !== diagonals.length)
    return pyRefuse("the diagonals and their offsets do not agree");
  const zero = npNumberOf(0, npTypeOf(rows));
  return npTabulated(machine, shape, npTypeOf(rows), ([i, j]) => {
    const k = diagonals.indexOf(j - i);
    return k < 0 || j >= rows.shape[1] ? zero : arrayEntry(machine, rows, [k, j]);
  });
}

/** SciPy may keep the very array that it is given. */
const onData = (data: SourceValue, matrix: NumpyArray): SourceValue =>
  data.is === "array" ? npPerhapsView(data, matrix) : matrix;

function constructorOf(format: string, flavour: string): PythonRoutine {
  return pySharing("arg1 shape? dtype?", ({ machine }, [source, shape, dtype]) => {
    const type = npTypeIn(machine, dtype);
    const made = (array: ArrayValue): NumpyArray => npAsSparse(npCopy(machine, array, type), flavour, format);
    if (source.is !== "list" || source.flavour !== "tuple") {
      const dense = denseOf(machine, source);
      if (!pyIsAbsent(shape) && sizesIn(machine, shape).join() !== dense.shape.join())
        return pyRefuse("the shape does not fit the entries");
      if (npIsSparse(source)) return onData(source, made(dense));
      return made(flavour === MATRIX ? npAtLeast(dense, 2) : dense);
    }
    const parts = npPartsIn(machine, source);
    if (parts.every(({ is }) => is !== "list" && is !== "array")) {
      const zero = npNumberOf(0, type ?? NP_FLOAT64);
      return made(npTabulated(machine, sizesIn(machine, source), type ?? NP_FLOAT64, () => zero));
    }
    if (parts.length !== 2 || format === "lil" || format === "dok")
      return pyRefuse("this way of giving the entries is not read");
    const matrix =
      format === "dia"
        ? fromColumns(machine, parts[0], parts[1], sizesIn(machine, shape))
        : fromTriplets(machine, parts, shape, type);
    return onData(parts[0], made(matrix));
  });
}

function diags(flavour: string): PythonRoutine {
  return pyMaking("diagonals offsets? shape? format? dtype?", ({ machine }, [given, offsets, shape, format, dtype]) => {
    const isOne = offsets === PY_OMITTED || offsets.is === "number";
    const places = offsets === PY_OMITTED ? [0] : npIntegersIn(machine, offsets);
    const array = given.is === "array" ? npAsArray(machine, given) : undefined;
    const rowsOf = (whole: ArrayValue): SourceValue[] =>
      Array.from({ length: whole.shape[0] }, (_, k) => ({
        ...whole,
        offset: whole.offset + k * whole.strides[0],
        shape: whole.shape.slice(1),
        strides: whole.strides.slice(1),
      }));
    const several = (): SourceValue[] => (array ? rowsOf(array) : npPartsIn(machine, given));
    const diagonals = (isOne ? [given] : several()).map((part) => npAtLeast(npAsArray(machine, part), 1));
    if (
      diagonals.length !== places.length ||
      places.length === 0 ||
      new Set(places).size !== places.length ||
      diagonals.some((each) => each.shape.length > 1)
    )
      return pyRefuse("the diagonals and their offsets do not agree");
    const size = diagonals[0].shape[0] + Math.abs(places[0]);
    const [rows, columns] = pyIsAbsent(shape) ? [size, size] : sizesIn(machine, shape);
    for (const [k, place] of places.entries()) {
      const length = Math.min(rows + place, columns - place, rows, columns);
      const own = diagonals[k].shape[0];
      if (length < 0 || (own < length && own !== 1)) pyRefuse(`the diagonal ${place} does not fit the matrix`);
    }
    const type = npTypeIn(machine, dtype) ?? (diagonals.every((each) => each.type === SINGLE) ? SINGLE : NP_FLOAT64);
    if (pyIsAbsent(dtype) && diagonals.some((each) => !each.type))
      return pyRefuse("a sparse matrix holds no fractions");
    const zero = npNumberOf(0, type);
    const matrix = npTabulated(machine, [rows, columns], type, ([i, j]) => {
      const diagonal = diagonals[places.indexOf(j - i)];
      return diagonal ? arrayEntry(machine, diagonal, [diagonal.shape[0] === 1 ? 0 : Math.min(i, j)]) : zero;
    });
    return npAsSparse(matrix, flavour, formatIn(format, "dia"));
  });
}

/** A matrix from rows of blocks, among which None stands for zeros. */
function fromBlocks(machine: Machine, rows: readonly SourceValue[][], format: SourceValue): SourceValue {
  const given = rows.flat().filter((block) => block !== PY_NONE);
  if (
    given.some((block) => block.is === "array" && block.flavour === ARRAY) ||
    !given.some(npIsSparse) ||
    rows.some(({ length }) => length !== rows[0].length)
  )
    return pyRefuse("these blocks are not read");
  const blocks = rows.map((row) =>
    row.map((block) => (block === PY_NONE ? undefined : npAtLeast(denseOf(machine, block), 2))),
  );
  const type = npCommonType(blocks.flat().flatMap((block) => (block ? [npTypeOf(block)] : [])));
  const zero = npNumberOf(0, type);
  const sizeOf = (line: readonly (ArrayValue | undefined)[], axis: number): number =>
    line.find(Boolean)?.shape[axis] ?? pyRefuse("the size of a block is not known");
  const joined = blocks.map((row) => {
    const full = row.map(
      (block, j) =>
        block ??
        npTabulated(
          machine,
          [
            sizeOf(row, 0),
            sizeOf(
              blocks.map((each) => each[j]),
              1,
            ),
          ],
          type,
          () => zero,
        ),
    );
    return npJoined(machine, full, 1);
  });
  return npAsSparse(npJoined(machine, joined, 0), MATRIX, formatIn(format));
}

function setDiagonal({ machine }: PythonRun, [self, given, k]: readonly SourceValue[]): SourceValue {
  const matrix = sparseIn(self);
  const source = npAsArray(machine, given, npTypeOf(matrix));
  const { places } = npSelectionOfView(npDiagonal(matrix, pyIndexOr(machine, k, 0)));
  if (source.shape.length > 1 || places.length === 0 || matrix.format === "dia")
    return pyRefuse("setting this diagonal is not read");
  const values = arrayEntries(machine, source, "rows");
  const set = source.shape.length === 0 ? places : places.slice(0, values.length);
  npWrite(
    machine,
    matrix,
    set,
    set.map((_, i) => values[i % values.length]),
  );
  return PY_NONE;
}

const eye = (flavour: string): PythonRoutine =>
  pyMaking("m n? k? dtype? format?", ({ machine }, [m, n, k, dtype, format]) =>
    npAsSparse(npEye(machine, m, n, k, dtype), flavour, formatIn(format, "dia")),
  );

const matrixIn = (value: SourceValue): SourceValue =>
  value.is === "array" && value.flavour === ARRAY ? pyRefuse("this is not read for a sparse array") : value;

export const NP_SPARSE_ROUTINES: PythonRoutines = {
  ...Object.fromEntries(
    FORMATS.flatMap((format) => [
      [`scipy.sparse.${format}_matrix`, constructorOf(format, MATRIX)],
      [`scipy.sparse.${format}_array`, constructorOf(format, ARRAY)],
      [
        `sparse#to${format}`,
        pySharing("self copy?", ({ machine }, [self, copy]) => {
          const matrix = sparseIn(self);
          return pyFlag(copy, false)
            ? npAsSparse(npCopy(machine, matrix), matrix.flavour, format)
            : inFormat(machine, matrix, format);
        }),
      ],
    ]),
  ),
  "scipy.sparse.diags": diags(MATRIX),
  "scipy.sparse.diags_array": diags(ARRAY),
  "scipy.sparse.eye": eye(MATRIX),
  "scipy.sparse.eye_array": eye(ARRAY),
  "scipy.sparse.identity": pyMaking("n dtype? format?", (run, [n, dtype, format]) =>
    eye(MATRIX).compute(run, [n, n, PY_OMITTED, dtype, format]),
  ),
  "scipy.sparse.spdiags": pySharing("data diags m n format?", ({ machine }, [data, offsets, m, n, format]) => {
    const shape = [m, n].flatMap((size) => npShapeIn(machine, size));
    return onData(data, npAsSparse(fromColumns(machine, data, offsets, shape), MATRIX, formatIn(format, "dia")));
  }),
  "scipy.sparse.kron": pyMaking("A B format?", (run, [a, b, format]) => {
    const [left, right] = [a, b].map((factor) => npAtLeast(denseOf(run.machine, matrixIn(factor)), 2));
    const product = npKron(run, left, right);
    // SciPy may give a product that has no entries the type float64.
    if (product.type !== NP_FLOAT64 && product.store.cells.every(isNothing))
      return pyRefuse("the type of this product is not known");
    return npAsSparse(product, MATRIX, formatIn(format));
  }),
  "scipy.sparse.vstack": pyMaking("blocks format?", ({ machine }, [blocks, format]) =>
    fromBlocks(
      machine,
      npPartsIn(machine, blocks).map((block) => [block]),
      format,
    ),
  ),
  "scipy.sparse.hstack": pyMaking("blocks format?", ({ machine }, [blocks, format]) =>
    fromBlocks(machine, [npPartsIn(machine, blocks)], format),
  ),
  "scipy.sparse.bmat": pyMaking("blocks format?", ({ machine }, [blocks, format]) =>
    fromBlocks(
      machine,
      npPartsIn(machine, blocks).map((row) => npPartsIn(machine, row)),
      format,
    ),
  ),
  "scipy.sparse.linalg.inv": pyMaking("A", ({ machine }, [a]) =>
    npAsSparse(npInverse(machine, sparseIn(a)), sparseIn(a).flavour),
  ),
  "sparse#asformat": pySharing("self format", ({ machine }, [self, format]) =>
    inFormat(machine, sparseIn(self), formatIn(format)),
  ),
  "sparse#toarray": pyMaking("self", ({ machine }, [self]) =>
    npOfEntries(machine, sparseIn(self).shape, npTypeOf(sparseIn(self)), arrayEntries(machine, sparseIn(self), "rows")),
  ),
  "sparse#todense": pyMaking("self", (run, [self]) => {
    const dense = npAsArray(run.machine, NP_SPARSE_ROUTINES["sparse#toarray"].compute(run, [self]));
    return sparseIn(self).flavour === MATRIX ? npAsMatrix(dense) : dense;
  }),
  "sparse#copy": pyMaking("self", ({ machine }, [self]) =>
    npAsSparse(npCopy(machine, sparseIn(self)), sparseIn(self).flavour, sparseIn(self).format),
  ),
  "sparse#transpose": pySharing("self", ({ machine }, [self]) => npSparseTranspose(machine, sparseIn(self))),
  "sparse#diagonal": pyMaking("self k?", ({ machine }, [self, k]) =>
    onData(self, npCopy(machine, npDiagonal(sparseIn(self), pyIndexOr(machine, k, 0)))),
  ),
  "sparse#dot": pyMaking("self other", (run, [self, other]) =>
    npOnArrays(run, other.is === "number" ? "*" : "@", self, other),
  ),
  "sparse#setdiag": pyChanging("self values k?", setDiagonal),
  "sparse#eliminate_zeros": pyMaking("self", () => PY_NONE),
  "sparse#sum_duplicates": pyMaking("self", () => PY_NONE),
};
