import type { Signature } from "../../kernel/tree/tree.js";
import { BRACED_LINES, bracedSyntax, ternary } from "../braces.js";
import { type Dialect, decimal, singleDecimal } from "../infix.js";
import { indented, snakeCase, wrappedLine } from "../lines.js";
import type { TargetSyntax } from "../printer.js";

export const realOf = ({ single }: { readonly single?: boolean }): string => (single ? "float" : "double");

export const cDialect = (single = false): Dialect => ({
  ...BRACED_LINES,
  number: (x) => (single ? `${singleDecimal(x)}f` : decimal(x)),
  call: (op, args) =>
    op === "select" ? ternary(`${args[0]} > 0`, args[1], args[2]) : `${op === "abs" ? "fabs" : op}(${args.join(", ")})`,
});

/** What a file calls a thing of its own. The module's name keeps the files of one translation unit apart. */
export const privateName = (module: string, name: string): string => `sbp_${snakeCase(name)}_of_${module}`;

export const cSyntax = (module: string): TargetSyntax => ({
  ...bracedSyntax("ptrdiff_t"),
  dialect: cDialect,
  spell: snakeCase,
  integers: { "?": ternary, min: (a, b) => `sbp_min(${a}, ${b})`, max: (a, b) => `sbp_max(${a}, ${b})` },
  define: (name, type) => `const ${{ integer: "ptrdiff_t", double: "double", single: "float" }[type]} ${name} = `,
  element: (array, index) => `${array}[${index}]`,
  asReal: (integer, single) => `(${realOf({ single })})${/^\w+$/.test(integer) ? integer : `(${integer})`}`,
  invoke: ({ name }, args) => `${privateName(module, name)}(${args.join(", ")})`,
});

export const cFunction = (head: string, body: readonly string[]): string[] => [
  ...wrappedLine(`${head} {`, { continued: "", indent: "    " }),
  ...indented(body),
  "}",
];

/** The head of a function of the loop tree, after its storage class. */
export function cHead(signature: Signature, { invoke }: TargetSyntax): string {
  const real = realOf(signature);
  return `void ${invoke(signature, [
    ...signature.arrays.map(
      ({ name, written }) => `${written ? "" : "const "}${real} *SBP_RESTRICT ${snakeCase(name)}`,
    ),
    ...signature.integers.map((name) => `ptrdiff_t ${snakeCase(name)}`),
    ...signature.scalars.map((name) => `${real} ${snakeCase(name)}`),
  ])}`;
}
