import { tabulate } from "../../exact/matrix.js";
import { type Dialect, decimal, singleDecimal } from "../infix.js";
import { indented, snakeCase, wrappedLine } from "../lines.js";
import type { TargetSyntax } from "../printer.js";

export const kindOf = ({ single }: { readonly single?: boolean }): string => (single ? "sp" : "dp");

/** Fortran lacks these, so they come from the C library. */
export const BORROWED = ["expm1", "log1p", "log2", "cbrt"];

export const fortranDialect = (single = false): Dialect => ({
  number: (x) => (single ? `${singleDecimal(x)}_sp` : `${decimal(x)}_dp`),
  call: (op, [a, b, c]) =>
    op === "select"
      ? `merge(${b}, ${c}, ${a} > 0)`
      : op === "pow"
        ? `((${a})**(${b}))`
        : `${BORROWED.includes(op) ? "sbp_" : ""}${op}(${b === undefined ? a : `${a}, ${b}`})`,
  comment: "!",
  continued: " &",
  indent: "  ",
});

/** A statement over as many lines as it needs. */
export const continuedLine = (line: string): string[] => wrappedLine(line, fortranDialect());

export const construct = (head: string, body: readonly string[], end: string = head.split(/[ (]/)[0]): string[] => [
  ...continuedLine(head),
  ...indented(body),
  `end ${end}`,
];

/** Declarations of these names, if there are any. */
export const declaration = (type: string, names: readonly string[]): string[] =>
  tabulate(Math.ceil(names.length / 200), (k) => names.slice(200 * k, 200 * k + 200)).flatMap((some) =>
    continuedLine(`${type} :: ${some.join(", ")}`),
  );

export const FORTRAN: TargetSyntax = {
  dialect: fortranDialect,
  spell: snakeCase,
  integers: {
    "&&": ".and.",
    "||": ".or.",
    "%": (a, b) => `mod(${a}, ${b})`,
    "?": (test, a, b) => `merge(${a}, ${b}, ${test})`,
    min: (a, b) => `min(${a}, ${b})`,
    max: (a, b) => `max(${a}, ${b})`,
  },
  passed: (value) => `${value}_ip`,
  define: (name) => `${name} = `,
  end: "",
  element: (array, index) => `${array}(${index})`,
  asReal: (integer, single) => `real(${integer}, ${kindOf({ single })})`,
  invoke: ({ name }, args) => `call sbp_${snakeCase(name)}(${args.join(", ")})`,
  branch: (test, body, otherwise) => [
    ...continuedLine(`if (${test}) then`),
    ...indented(body),
    ...(otherwise.length > 0 ? ["else", ...indented(otherwise)] : []),
    "end if",
  ],
  loop: (name, from, to, next, _, body) => [
    ...continuedLine(`${name} = ${from}`),
    ...construct(`do while (${name} < ${to})`, [...body, ...continuedLine(`${name} = ${next}`)]),
  ],
};
