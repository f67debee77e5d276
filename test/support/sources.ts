// A table as programmers write it. A cell is [numerator, denominator] or the text of a decimal, and `gap` gives spacing.

const real = (suffix) => (cell, gap) =>
  typeof cell === "string"
    ? cell
    : cell[1] === 1
      ? `${cell[0]}${suffix}`
      : [cell[0] + suffix, cell[1] + suffix].join(gap.slash);
const isZero = (cell) => cell[0] === 0;

const NUMBERS = {
  matlab: real(""),
  fortran: (cell, gap) => (typeof cell === "string" ? `${cell}d0` : real(gap.pick([".d0", ".0_wp", "._8"]))(cell, gap)),
  c: (cell, gap) => real(gap.pick([".0", ".", ".0L"]))(cell, gap),
  julia: (cell, gap) => real("")(cell, { slash: gap.slash.replace("/", "//") }),
  python: (cell, gap) => real(gap.pick(["", "."]))(cell, gap),
  rust: (cell, gap) => real(gap.pick([".0", ".0_f64"]))(cell, gap),
};
export const COMMENTS = { matlab: "%", fortran: "!", c: "//", julia: "#", python: "#", rust: "//" };
export const EXTENSIONS = { matlab: "m", fortran: "f90", c: "c", julia: "jl", python: "py", rust: "rs" };

/** Each style gives lines of code from the rows as text; a zero is "" where it may be left out. */
const entries = (line) => (rows) =>
  rows.flatMap((row, i) => row.flatMap((x, j) => (x.zero ? [] : [line(i, j, x.text)])));
const texts = (row) => row.map(({ text }) => text);
const byRows = (line) => (rows) => rows.map((row, i) => line(i, texts(row), row.length));
const literal = (open, row, close) => (rows) => [
  open(rows.length, rows[0].length),
  ...rows.map((some, i) => row(texts(some), i === rows.length - 1)),
  close(rows.length, rows[0].length),
];

export const STYLES = {
  matlab: {
    entries: entries((i, j, x) => `D(${i + 1},${j + 1}) = ${x};`),
    slices: byRows((i, row, n) => `D(${i + 1}, 1:${n}) = [${row.join(" ")}];`),
    literal: literal(
      () => "D = [",
      (row) => `  ${row.join("  ")}`,
      () => "];",
    ),
    continued: literal(
      () => "D = [ ...",
      (row) => `  ${row.join(", ")}; ...`,
      () => "] / h;",
    ),
  },
  fortran: {
    entries: entries((i, j, x) => `  D(${i + 1}, ${j + 1}) = ${x}`),
    slices: byRows((i, row) => `  d(${i + 1},:) = (/ ${row.join(", ")} /)`),
    reshape: literal(
      (m, n) => `real(wp), parameter :: d(${m},${n}) = transpose(reshape([ &`,
      (row, last) => `  ${row.join(", ")}${last ? "" : ","} &`,
      (m, n) => `  ], [${n}, ${m}]))`,
    ),
  },
  c: {
    entries: entries((i, j, x) => `d[${i}][${j}] = ${x};`),
    literal: literal(
      (m, n) => `static const double d[${m}][${n}] = {`,
      (row) => `  {${row.join(", ")}},`,
      () => "};",
    ),
    flat: literal(
      (_, n) => `double d[][${n}] = {`,
      (row) => `  ${row.join(", ")},`,
      () => "};",
    ),
  },
  julia: {
    entries: entries((i, j, x) => `D[${i + 1}, ${j + 1}] = ${x}`),
    slices: byRows((i, row, n) => `D[${i + 1}, 1:${n}] .= [${row.join(", ")}]`),
    literal: literal(
      () => "const D = Float64[",
      (row) => `  ${row.join(" ")};`,
      () => "]",
    ),
  },
  python: {
    entries: entries((i, j, x) => `D[${i}, ${j}] = ${x}`),
    slices: byRows((i, row, n) => `D[${i}, :${n}] = np.array([${row.join(", ")}])`),
    literal: literal(
      () => "D = np.array([",
      (row) => `    [${row.join(", ")}],`,
      () => "], dtype=np.float64)",
    ),
  },
  rust: {
    entries: entries((i, j, x) => `d[[${i}, ${j}]] = ${x};`),
    literal: literal(
      (m, n) => `const D: [[f64; ${n}]; ${m}] = [`,
      (row) => `    [${row.join(", ")}],`,
      () => "];",
    ),
    slices: literal(
      () => "pub const D: &'static [&'static [Float]] = &[",
      (row) => `    &[${row.join(", ")}],`,
      () => "];",
    ),
  },
};

export const ALL_STYLES = Object.entries(STYLES).flatMap(([language, styles]) =>
  Object.keys(styles).map((style) => [language, style]),
);

/** `random` is a list of whole numbers that choose the spacing and the comments. */
export function sourceLines(language, style, table, random = []) {
  let next = 0;
  const pick = (options) => options[(random[next++ % random.length] ?? 0) % options.length];
  const cell = (some) => ({ zero: isZero(some), text: NUMBERS[language](some, { slash: pick(["/", " / "]), pick }) });
  const remark = () => `${COMMENTS[language]} ${pick(["row", "d(1,1) = 9; D[0, 0] = 9", "it's [not] 1/2 {", '"'])}`;
  return STYLES[language]
    [style](table.map((row) => row.map(cell)))
    .flatMap((line) => pick([[line], [line], [`${line}  ${remark()}`], [remark(), line], [`${line}\t`]]));
}
