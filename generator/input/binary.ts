import { InputError, quoted, within } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import type { Sheet } from "./coordinates.js";
import { readNumber, type TypedNumber } from "./number.js";
import { DIALECTS } from "./source/dialects.js";
import { checkFileSize } from "./text.js";

// Matrices in binary files.

const startsWith = (bytes: Uint8Array, magic: string): boolean =>
  [...magic].every((c, k) => bytes[k] === c.charCodeAt(0));

const MATLAB_CURE = `load it there, and write the matrix as text with: ${DIALECTS.matlab.dump}`;
const FOREIGN: readonly (readonly [magic: string, refusal: string])[] = [
  ["MATLAB 5.0 MAT", `is a MATLAB .mat file; ${MATLAB_CURE}`],
  ["MATLAB 7.3 MAT", `is a MATLAB .mat file; ${MATLAB_CURE}`],
  ["Octave-1-", `is a binary .mat file of Octave; ${MATLAB_CURE}`],
  ["\x1f\x8b", "is compressed with gzip; unpack it first"],
  ["\x89HDF", `is an HDF5 file; load it, and write the matrix as text, in Python with: ${DIALECTS.python.dump}`],
  ["PK\x03\x04", "is a zip archive, such as .npz or .xlsx; save the one matrix as .npy or as CSV"],
  ["\xd0\xcf\x11\xe0", "is an Excel workbook; save the sheet as CSV"],
  ["%PDF", "is a PDF; copy the table from it into a text file, or use its LaTeX source"],
];

const READERS: Readonly<Record<string, (view: DataView, at: number, little: boolean) => number | bigint>> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i8: (view, at, little) => view.getBigInt64(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
};

/** NumPy's format, by its documentation in numpy.lib.format. */
function readNpy(bytes: Uint8Array): Sheet {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 12) throw new InputError("is a .npy file that is cut short");
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(bytes.subarray(10, Math.min(start, 10_000)));
  const [, order, type = ""] = /'descr': *'([<>|=])(\w+)'/.exec(header) ?? [];
  const shape = /'shape': *\((\d+),(?: *(\d+),?)? *\)/.exec(header);
  if (!Object.hasOwn(READERS, type) || !shape)
    throw new InputError(
      `is a .npy file of ${quoted(header.trim())}; a list or a matrix of float64 or float32 is needed`,
    );
  const [height, columns, size] = [shape[2] ? Number(shape[1]) : 1, Number(shape[2] ?? shape[1]), Number(type[1])];
  if (height * columns === 0 || bytes.length !== start + height * columns * size)
    throw new InputError(`is a .npy file whose length does not fit its ${height}×${columns} entries`);
  const byColumns = /'fortran_order': *True/.test(header);
  const rows = tabulate(height, (i) => {
    const row = new Map<number, TypedNumber>();
    for (let j = 0; j < columns; j++) {
      const x = READERS[type](view, start + size * (byColumns ? j * height + i : i * columns + j), order !== ">");
      if (Number(x) === 0) continue;
      const typed = within(`row ${i}, column ${j}`, () => readNumber(x));
      row.set(j, type === "f4" ? { value: typed.value, slack: typed.value.abs().div(2 ** 22) } : typed);
    }
    return row;
  });
  return { rows, columns, notes: type === "f4" ? ["its numbers are in single precision, and are judged to that"] : [] };
}

const NPY = "\x93NUMPY";

export const isBinary = (content: Uint8Array | string): content is Uint8Array =>
  typeof content !== "string" && [NPY, ...FOREIGN.map(([magic]) => magic)].some((magic) => startsWith(content, magic));

/** Undefined for text. A binary format that is not read is refused by name. */
export function readBinary(content: Uint8Array | string): Sheet | undefined {
  if (!isBinary(content)) return undefined;
  checkFileSize(content.length);
  const foreign = FOREIGN.find(([magic]) => startsWith(content, magic));
  if (foreign) throw new InputError(foreign[1]);
  return readNpy(content);
}
