import { F } from "./exact.js";

/** D₋ or D₊ on n points as fractions, from a closure file's content and the conventions. */
export function wholeMatrix({ interior, minus, plus = minus }, side, n) {
  const [own, other] = side === "minus" ? [minus, plus] : [plus, minus];
  const stencil = (shift) =>
    side === "minus"
      ? F(interior.coefficients[shift - interior.offset] ?? 0)
      : F(interior.coefficients[-shift - interior.offset] ?? 0).neg();
  return Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) =>
      i < own.length
        ? F(own[i][j] ?? 0)
        : n - 1 - i < other.length
          ? F(other[n - 1 - i][n - 1 - j] ?? 0).neg()
          : stencil(j - i),
    ),
  );
}

const fraction = (x) => x.toFraction();
const latex = (x) => (x.n === 0n ? "" : x.d === 1n ? fraction(x) : `${x.s < 0 ? "-" : ""}\\frac{${x.n}}{${x.d}}`);
const lines = (rows, cell, separator) => rows.map((row) => row.map(cell).join(separator));
const filled = (rows) =>
  rows.flatMap((row, i) => row.flatMap((x, j) => (x.n === 0n ? [] : [`${i + 1} ${j + 1} ${x.valueOf()}`])));

const fixed = (x) => x.valueOf().toFixed(8).padStart(12);
const chunks = (items, size) => items.flatMap((_, k) => (k % size === 0 ? [items.slice(k, k + size)] : []));

/** By numpy.lib.format, version 1. */
export function npy(rows, { type = "<f8", byColumns = false } = {}) {
  const shape = `(${rows.length}, ${rows[0].length})`;
  const header = `{'descr': '${type}', 'fortran_order': ${byColumns ? "True" : "False"}, 'shape': ${shape}, }`.padEnd(
    117,
  );
  const values = (byColumns ? rows[0].map((_, j) => rows.map((row) => row[j])) : rows).flat().map(Number);
  const data = Buffer.from((type.endsWith("8") ? Float64Array : Float32Array).from(values).buffer);
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"),
    type[0] === ">" ? data.swap64() : data,
  ]);
}

/** A matrix as people save it. */
export const WRITERS = {
  ".npy": npy,
  ".npy by columns, big-endian": (rows) => npy(rows, { type: ">f8", byColumns: true }),
  ".npy in single precision": (rows) => npy(rows, { type: "<f4" }),
  "csv beside an empty column": (rows) =>
    lines(rows, fraction, ",")
      .map((line) => `,${line.replace(",", ",,")}`)
      .join("\n"),
  triplets: (rows) => `row,col,value\n${filled(rows).join("\n").replaceAll(" ", ",")}`,
  "a sparse printout": (rows) =>
    `D =\n\n${filled(rows)
      .join("\n")
      .replace(/^(\d+) (\d+)/gm, "  ($1, $2) ->")}`,
  "NumPy's wrapped print": (rows) =>
    `[${rows
      .map(
        (row) =>
          `[${chunks(row.map(fixed), 5)
            .map((some) => some.join(""))
            .join("\n  ")}]`,
      )
      .join("\n ")}]`,
  "Octave's pages": (rows) =>
    `D =\n\n${chunks([...rows[0].keys()], 4)
      .map((js) => {
        const title =
          js.length === 1 ? ` ${js[0] + 1}` : `s ${js[0] + 1} ${js.length === 2 ? "and" : "through"} ${js.at(-1) + 1}`;
        return ` Column${title}:\n\n${rows.map((row) => js.map((j) => fixed(row[j])).join("")).join("\n")}\n`;
      })
      .join("\n")}`,
  "MATLAB's common factor": (rows) =>
    `D =\n\n   1.0e+01 *\n\n${lines(rows, (x) => (x.valueOf() / 10).toFixed(10), "  ").join("\n")}`,
  "LaTeX with a divisor": (rows) =>
    `D = -\\frac{1}{2h}\\begin{bmatrix}${lines(rows, (x) => latex(x.mul(-2)), " & ").join(" \\\\\n")}\\end{bmatrix}`,
  csv: (rows) => lines(rows, fraction, ",").join("\n"),
  "csv with empty zeros, a title and CRLF": (rows) =>
    `\ufeffTable 2: boundary rows\r\n${lines(rows, (x) => (x.n === 0n ? "" : fraction(x)), ",").join("\r\n")}\r\n`,
  "csv from pandas": (rows) =>
    [`,${rows[0].map((_, j) => j)}`, ...lines(rows, (x) => x.valueOf(), ",").map((line, i) => `${i},${line}`)].join(
      "\n",
    ),
  "semicolons with decimal commas": (rows) =>
    lines(rows, (x) => x.valueOf().toFixed(10).replace(".", ","), ";").join("\n"),
  "quoted decimal commas": (rows) =>
    lines(rows, (x) => `"${x.valueOf().toFixed(12).replace(".", ",")}"`, ",").join("\n"),
  "tabs in UTF-16": (rows) => Buffer.from(`\ufeff${lines(rows, fraction, "\t").join("\r\n")}`, "utf16le"),
  "spaces and typeset signs": (rows) =>
    lines(rows, (x) => fraction(x).replace("-", "−").replace("/", " / "), "   ").join("\n"),
  "numpy.savetxt": (rows) => `# D\n${lines(rows, (x) => x.valueOf().toExponential(18), " ").join("\n")}`,
  Fortran: (rows) => lines(rows, (x) => x.valueOf().toExponential(8).replace("e", "D"), " ").join("\n"),
  MATLAB: (rows) => `D1 = [${lines(rows, fraction, " ").join(";\n  ")}];`,
  Julia: (rows) => `[${lines(rows, (x) => fraction(x).replace("/", "//"), " ").join("; ")}]`,
  JSON: (rows) => JSON.stringify(rows.map((row) => row.map(fraction))),
  Markdown: (rows) =>
    [
      `| ${rows[0].map((_, j) => `u${j}`).join(" | ")} |`,
      `|${"---|".repeat(rows[0].length)}`,
      ...lines(rows, fraction, " | ").map((line) => `| ${line} |`),
    ].join("\n"),
  LaTeX: (rows) =>
    `% from the paper\n\\[ D = \\frac{1}{h}\\left(\\begin{array}{*{9}{c}}\n${lines(rows, latex, " & ").join(" \\\\[2pt]\n")}\n\\end{array}\\right) \\]`,
  "Matrix Market": (rows) =>
    `%%MatrixMarket matrix coordinate real general\n% D\n${rows.length} ${rows[0].length} ${filled(rows).length}\n${filled(rows).join("\n")}\n`,
  "Matrix Market array": (rows) =>
    `%%MatrixMarket matrix array real general\n${rows.length} ${rows[0].length}\n${rows[0].flatMap((_, j) => rows.map((row) => row[j].valueOf())).join("\n")}`,
};
