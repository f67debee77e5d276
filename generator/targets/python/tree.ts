import arrays from "../../../templates/kernel/arrays.py?raw";
import type { Expression } from "../../expression/graph.js";
import { ix } from "../../kernel/tree/integer.js";
import {
  type Access,
  hasRows,
  hasRun,
  type Routine,
  type Strip,
  shiftRange,
  stripsIn,
} from "../../kernel/tree/tree.js";
import { type Dialect, decimal } from "../infix.js";
import { indented, snakeCase, wrappedLine } from "../lines.js";
import { type GeneratedFile, sourceFile } from "../marker.js";
import { bodyLines, integerText, parameterNames, StripText, type TargetSyntax } from "../printer.js";

const INDENT = "    ";
/** NumPy makes a temporary array for each operation. In blocks of this many values they stay in the cache. */
export const NUMPY_BLOCK = 16000;
/** Up to this many weights, `numpy.correlate` sums from left to right. */
export const MOST_CORRELATED = 11;

const NUMPY: Readonly<Record<string, string>> = { pow: "power" };

export const PYTHON_DIALECT: Dialect = {
  number: decimal,
  call: (op, args) =>
    op === "select"
      ? `np.where(${args[0]} > 0, ${args[1]}, ${args[2]})`
      : `np.${NUMPY[op] ?? op.replace(/^a(?=sin|cos|tan)/, "arc")}(${args.join(", ")})`,
  comment: " #",
  continued: "",
  indent: INDENT,
};

export const pythonBlock = (head: string, body: readonly string[]): string[] => [
  ...wrappedLine(`${head}:`, { continued: "", indent: INDENT + INDENT }),
  ...indented(body.length > 0 ? body : ["pass"], INDENT),
];

export const pythonFunction = (head: string, body: readonly string[], doc?: string): string[] => [
  "",
  ...pythonBlock(`def ${head}`, [...(doc ? [`"""${doc}."""`] : []), ...body]),
];

const tested = (test: string): string => (test.length > 64 ? `(${test})` : test);

export const PYTHON: TargetSyntax = {
  dialect: () => PYTHON_DIALECT,
  spell: (name) => snakeCase(name).replace(/^from$/, "from_"),
  integers: {
    "&&": "and",
    "||": "or",
    "/": "//",
    "?": (test, a, b) => `(${a} if ${test} else ${b})`,
    min: (a, b) => `min(${a}, ${b})`,
    max: (a, b) => `max(${a}, ${b})`,
  },
  define: (name) => `${name} = `,
  end: "",
  element: (array, index) => `${array}[${index}]`,
  asReal: (integer) => integer,
  invoke: ({ name }, args) => `_${snakeCase(name)}(${args.join(", ")})`,
  branch: (test, body, otherwise) => [
    ...pythonBlock(`if ${tested(test)}`, body),
    ...(otherwise.length > 0 ? pythonBlock("else", otherwise) : []),
  ],
  loop: (name, from, to, next, _, body) => [
    `${name} = ${from}`,
    ...pythonBlock(`while ${name} < ${tested(to)}`, [...body, `${name} = ${next}`]),
  ],
};

/** The weights of a strip that is Σ cₖ·u[i + k] for consecutive k. */
function correlatedWeights({ strip, names }: StripText): string[] | undefined {
  const terms: Expression[] = [];
  let sum = strip.stores[0].value;
  for (; sum.op === "add"; sum = sum.args[0]) terms.unshift(sum.args[1]);
  terms.unshift(sum);
  const [first] = shiftRange(strip, 0);
  const fits = terms.every(({ op, args }, k) => {
    const access = strip.loads.get(args[1]);
    return (
      op === "multiply" && names.get(args[0])?.startsWith("c") && access?.stream === 0 && access.shift === first + k
    );
  });
  const few = terms.length > 1 && terms.length <= MOST_CORRELATED && strip.stores.length === 1 && hasRun(strip);
  return fits && few ? terms.map(({ args }) => names.get(args[0]) as string) : undefined;
}

/** Each stream is a window on its array, and each operation works on all points of the strip. */
function stripFunction(strip: Strip): string[] {
  const text = new StripText(strip, PYTHON);
  const [count, rows] = [hasRun(strip) ? "count" : 1, hasRows(strip) ? "rows" : 1];
  const windows = strip.streams.map(({ array, at, row }, k) => {
    const [first, last] = shiftRange(strip, k);
    const sizes = [ix`${at} + ${first}`, ix`${count} + ${last - first}`, row, rows].map((some) =>
      integerText(some, PYTHON),
    );
    const window = `_window(${PYTHON.spell(array)}, ${sizes.join(", ")})`;
    return `s${k} = ${hasRun(strip) || strip.stores.some(({ stream }) => stream === k) ? window : `_points(${window})`}`;
  });
  const read = ({ stream, shift }: Access): string => {
    const [first, last] = shiftRange(strip, stream);
    if (!hasRun(strip)) return `s${stream}[${shift - first}]`;
    return `s${stream}[${shift - first || ""}:${shift - last || ""}]`;
  };
  const point = text.point({
    read,
    write: (store) => [`${read(store)} = `, ""],
    counter: (name) => name,
    dialect: {
      ...PYTHON_DIALECT,
      call: (op, args, e) =>
        op === "select" && !text.straight.varies(e.args[0])
          ? `(${args[1]} if ${args[0]} > 0 else ${args[2]})`
          : PYTHON_DIALECT.call(op, args, e),
    },
  });
  const weights = correlatedWeights(text);
  return pythonFunction(PYTHON.invoke(strip, parameterNames(strip, PYTHON)), [
    ...text.hoisted(),
    ...windows,
    ...(strip.counts ? [`i, j = _counters(${count}, ${rows})`] : []),
    ...(weights
      ? PYTHON.branch(
          "s0.ndim == 1 and s0.dtype == np.float64 and isinstance(c0, float) and count > 0",
          [`${read(strip.stores[0])} = np.correlate(s0, [${weights.join(", ")}])`],
          point,
        )
      : point),
  ]);
}

export const pythonTree = (routines: readonly Routine[]): string[][] => [
  ...stripsIn(routines).map(stripFunction),
  ...routines.map((routine) =>
    pythonFunction(
      PYTHON.invoke(routine, parameterNames(routine, PYTHON)),
      bodyLines(routine.body, PYTHON),
      routine.summary,
    ),
  ),
];

/** NAME.py. `shared` is the code that all modules of its sort have. */
export const pythonFile = (
  name: string,
  heading: readonly string[],
  shared: string,
  groups: readonly (readonly string[])[],
): GeneratedFile => sourceFile(`${name}.py`, "#", heading, [[arrays], [shared], ...groups]);
