import { block, indented } from "./lines.js";
import type { TargetSyntax } from "./printer.js";

/** The statements that C and TypeScript have in common. `counter` declares the variable of a loop. */
export const bracedSyntax = (counter: string): Pick<TargetSyntax, "end" | "branch" | "loop"> => ({
  end: ";",
  branch: (test, body, otherwise) => [
    `if (${test}) {`,
    ...indented(body),
    ...(otherwise.length > 0 ? ["} else {", ...indented(otherwise)] : []),
    "}",
  ],
  loop: (name, from, to, next, late, body) =>
    block(`for (${counter} ${name} = ${from}; ${name} < ${to};${late ? "" : ` ${name} = ${next}`})`, [
      ...body,
      ...(late ? [`${name} = ${next};`] : []),
    ]),
});

export const BRACED_LINES = { comment: "//", continued: "", indent: "  " } as const;
export const ternary = (test: string, a: string, b: string): string => `(${test} ? ${a} : ${b})`;
