import { InputError, quoted } from "../errors.js";
import type { Rational } from "../exact/rational.js";
import { sheetOf } from "./cells.js";
import type { Sheet } from "./coordinates.js";
import { timesFactor } from "./coordinates.js";
import { numberIn } from "./number.js";
import { lineAt, placeIn } from "./text.js";

const DECORATION = /\\(left|right|[bB]igg?[lr]?)\s*(\\?[^\w\s])|\\(quad|qquad|displaystyle|cdot|[,;!: ])|[\s~&]/g;

const BEFORE_FACTOR = /=|\\\[|\$|\\begin\{(?:equation|align|gather|displaymath)\*?\}|\\label\{[^}]*\}|\n\s*\n/;
const LAST_FRACTION = /(-\s*)?\\[dt]?frac\{\d+\}\{[^{}]*\}\s*(\\left.\s*)?$/;

/** The number that a matrix is multiplied by, as in \frac{1}{12h}. The grid spacing in it is taken for 1. */
function factorAround(text: string, start: number, end: number): Rational {
  const after = /^\\end\{[^}]*\}/.exec(text.slice(end))?.[0].length ?? 0;
  if (/^[\^_/*+-]/.test(text.slice(end + after, end + after + 200).replace(DECORATION, "")))
    throw new InputError(`${placeIn(text, end + after)}: what follows the matrix changes it, and is not understood`);
  const lead = text.slice(Math.max(0, start - 200), start);
  const before = lead.split(BEFORE_FACTOR).at(-1) as string;
  // Of prose or a heading, only a fraction at its end is a factor.
  const isText =
    /\\(caption|centering|begin)/.test(before) || (!lead.includes("=") && /(?<![\\\p{L}])\p{L}{3}/u.test(before));
  const written = isText ? (LAST_FRACTION.exec(before)?.[0] ?? "") : before;
  const bare = written
    .replace(DECORATION, "")
    .replace(/(\d?)(?:h|\\Deltax|dx)(\^\{?-?\d\}?)?/g, (_, digit) => digit || "1");
  const factor = numberIn(bare.replace(/^-?$/, "$&1"));
  if (!factor)
    throw new InputError(
      `${placeIn(text, start - written.length)}: the factor ${quoted(written.trim())} before the matrix is not understood`,
    );
  return factor.value;
}

export function readLatex(source: string): Sheet {
  const text = source.replace(/(?<!\\)%.*/g, "");
  const starts = [...text.matchAll(/\\begin\{([a-zA-Z]?matrix|smallmatrix|array|tabular)\*?\}/g)];
  if (starts.length === 0) throw new InputError("holds no LaTeX matrix, array or tabular");
  if (starts.length > 1) throw new InputError(`holds ${starts.length} LaTeX matrices; put each in a file of its own`);
  let from = starts[0].index + starts[0][0].length;
  from += /^\s*(\[\w\])?/.exec(text.slice(from))?.[0].length ?? 0;
  if (/array|tabular/.test(starts[0][1])) {
    for (let depth = 0, open = true; open && from < text.length; open = depth > 0)
      depth += { "{": 1, "}": -1 }[text[from++]] ?? 0;
  }
  const to = text.indexOf("\\end", from);
  if (to < 0) throw new InputError("its LaTeX matrix has no \\end");
  let number = lineAt(text, from);
  const factor = factorAround(text, starts[0].index, to);
  const sheet = sheetOf(
    text
      .slice(from, to)
      .split(/\\\\|\\cr\b/)
      .map((row) => {
        const line = number + lineAt(row, row.length - row.trimStart().length) - 1;
        number += lineAt(row, row.length) - 1;
        const bare = row.replace(
          /^\s*\[[^\]]{0,20}\]|\\(hline|toprule|midrule|bottomrule|displaystyle|textstyle|phantom\{[^{}]{0,9}\}|[,;!: ])|[$~]/g,
          "",
        );
        return {
          number: line,
          cells: bare.split("&").map((cell) =>
            cell
              .trim()
              .replace(/\s*\\(?:times|cdot)\s*10\^\{?([+-]?\d+)\}?$/, "e$1")
              .replace(/^\{([^{}]*)\}$/, "$1"),
          ),
        };
      }),
  );
  return factor.equals(1) ? sheet : timesFactor(sheet, factor);
}
