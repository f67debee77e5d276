import { toDouble } from "../../generator/exact/double.js";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";

// Compares the reader of source code with a real compiler or interpreter, on programs that each build a matrix D.

/** How many programs a language gets. The seeds are 1, 2, …, so a larger count holds the smaller one. */
export const PROGRAMS = Number(process.env.SBPGEN_PROGRAMS ?? 150);

/** Seeded choices, by Marsaglia's xorshift. */
export function chooser(seed) {
  let state = (Math.imul(seed, 0x9e3779b1) ^ 0x5bd1e995) >>> 0 || 1;
  const fraction = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  return { between, chance: (share) => fraction() < share, pick: (items) => items[between(0, items.length - 1)] };
}

/** The last value of a variable, as the reader finds it in the last run that has one. */
export function foundIn(language, source, { name = "D", ...options } = {}) {
  const { runs } = readArrays(source, DIALECTS[language], options);
  const isIt = (array) => array.name.toLowerCase() === name.toLowerCase() && array.before === undefined;
  return runs.flatMap(({ arrays }) => arrays).findLast(isIt);
}

/** Its entries as the audit gets them, by rows; or the doubt, with its line. */
export function rowsIn(language, source, options) {
  const array = foundIn(language, source, options);
  if (!array) return "not found";
  if (array.doubt) return `line ${array.doubt.line}: ${array.doubt.reason}`;
  const width = array.shape.at(-1) ?? 1;
  const values = array.entries.map((entry) => entry && toDouble(entry.value));
  return Array.from({ length: values.length / width }, (_, i) => values.slice(i * width, (i + 1) * width));
}

/** Every entry that the reader claims to know must be right, also in an array whose other entries are in doubt. */
function agrees(array, rows) {
  const expected = rows.flat();
  const width = rows[0]?.length ?? 0;
  const isSameShape = array.shape.length === 2 && array.shape[0] === rows.length && array.shape[1] === width;
  if (!isSameShape) return array.doubt !== undefined;
  const largest = Math.max(...expected.filter(Number.isFinite).map(Math.abs));
  // Sums may be taken in another order, which shows in single precision.
  const tolerance = (array.isSingle ? 1e-6 : 1e-11) * largest;
  return array.entries.every((entry, k) => {
    if (entry === undefined || "reason" in entry) return array.doubt !== undefined;
    // A decimal stands for all that rounds to it, so the program may hold a coarser float within its slack.
    const slack = entry.decimal ? 10 ** entry.decimal.place : toDouble(entry.slack);
    const isHeld = Math.abs(entry.held - expected[k]) <= tolerance;
    return isHeld && Math.abs(toDouble(entry.value) - expected[k]) <= tolerance + slack;
  });
}

/**
 * `cases` has the `source` of each program, and the `rows` of D that the language gave. Each program is read, refused, or
 * among the `wrong` ones. A D that is not found at all is wrong, since a refusal must name a line.
 */
export function compareReader(language, cases, options) {
  const tally = { read: 0, refused: 0, wrong: [] };
  for (const { source, rows, ...own } of cases) {
    const array = foundIn(language, source, { ...options, ...own });
    if (!array || !agrees(array, rows))
      tally.wrong.push({ source, rows, found: rowsIn(language, source, { ...options, ...own }) });
    else if (array.doubt) tally.refused++;
    else tally.read++;
  }
  return tally;
}
