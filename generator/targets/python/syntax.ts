// How Python, with NumPy as np, writes the loop tree: its numbers, names, statements and functions.

import type { Expression } from "../../expression/graph.js";
import { type Dialect, decimal } from "../infix.js";
import { indented, onlyIf, snakeCase, wrappedLine } from "../lines.js";
import { bracketedIfLong, type TargetSyntax } from "../printer.js";

const INDENT = "    ";

/** The functions that NumPy names otherwise than JavaScript does. */
const NUMPY_NAMES: Readonly<Record<string, string>> = {
  pow: "power",
  asin: "arcsin",
  acos: "arccos",
  atan: "arctan",
  atan2: "arctan2",
  asinh: "arcsinh",
  acosh: "arccosh",
  atanh: "arctanh",
};

function numpyCall(op: Expression["op"], args: readonly string[]): string {
  if (op === "select") return `np.where(${args[0]} > 0, ${args[1]}, ${args[2]})`;
  return `np.${NUMPY_NAMES[op] ?? op}(${args.join(", ")})`;
}

export const PYTHON_DIALECT: Dialect = {
  number: decimal,
  call: numpyCall,
  // A comment after code stands two spaces from it.
  comment: " #",
  continued: "",
  indent: INDENT,
};

/** The name of a function that is not for users. */
export const underscored = (name: string): string => `_${snakeCase(name)}`;

/** The name of the tuple that describes a kernel. */
export const tupleName = ({ name }: { readonly name: string }): string => underscored(name).toUpperCase();

export function pythonBlock(head: string, body: readonly string[]): string[] {
  return [
    ...wrappedLine(`${head}:`, { continued: "", indent: INDENT + INDENT }),
    ...indented(body.length > 0 ? body : ["pass"], INDENT),
  ];
}

/** A function. It begins with an empty line, so that two stand between functions. */
export function pythonFunction(head: string, body: readonly string[], doc?: string): string[] {
  return ["", ...pythonBlock(`def ${head}`, [...onlyIf(doc !== undefined, `"""${doc}."""`), ...body])];
}

/** Defines a list, with one item to a line. */
export function pythonList(name: string, items: readonly string[]): string[] {
  const lines = items.map((item) => `${item},`);
  return [`${name} = [`, ...indented(lines, INDENT), "]"];
}

export const PYTHON: TargetSyntax = {
  dialect: () => PYTHON_DIALECT,
  // The tree has a variable `from`, which is a keyword here.
  spell: (name) => (name === "from" ? "from_" : snakeCase(name)),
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
  invoke: ({ name }, args) => `${underscored(name)}(${args.join(", ")})`,
  branch: (test, body, otherwise) => [
    ...pythonBlock(`if ${bracketedIfLong(test)}`, body),
    ...onlyIf(otherwise.length > 0, ...pythonBlock("else", otherwise)),
  ],
  loop: ({ name, from, to, next, body }) => [
    `${name} = ${from}`,
    ...pythonBlock(`while ${name} < ${bracketedIfLong(to)}`, [...body, `${name} = ${next}`]),
  ],
};
