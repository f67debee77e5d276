import { formatRational } from "../../exact/rational.js";
import type { Kernel } from "../../kernel/ir.js";
import {
  block,
  decimal,
  inputName,
  mentionedIn,
  type Read,
  scaledTerms,
  shiftedBy,
  singleDecimal,
  steppedBy,
} from "../infix.js";

// The form in which `templates/kernel/sweep.c` calls the parts of a kernel.

export const realOf = ({ single }: Kernel): string => (single ? "float" : "double");
export const numberOf =
  ({ single }: Kernel) =>
  (x: number): string =>
    single ? `${singleDecimal(x)}f` : decimal(x);

/** A function on untyped arrays, which names what its body uses and discards the rest. */
export function part(kernel: Kernel, head: string, more: readonly string[], body: readonly string[]): string[] {
  const real = realOf(kernel);
  const uses = mentionedIn(body);
  const locals = Object.entries({
    u: `const ${real} *restrict u = u_in;`,
    v: `const ${real} *restrict v = v_in;`,
    out: `${real} *restrict out = result;`,
    scale: `const ${real} scale = (${real})job->scale;`,
    beta: `const ${real} beta = (${real})job->beta;`,
  }).flatMap(([name, line]) => (uses(name) ? [line] : []));
  const unused = ["u_in", "v_in", "result", ...more, "job"].filter((name) => !mentionedIn([...locals, ...body])(name));
  return block(
    `${head}(const void *restrict u_in, const void *restrict v_in, void *restrict result,\n    ${more.map((name) => `ptrdiff_t ${name}, `).join("")}const sbp_job *job)`,
    [...unused.map((name) => `(void)${name};`), ...locals, ...body],
  );
}

export const coefficients = (kernel: Kernel): string[] =>
  kernel.interior.map(
    ({ literal, coefficient }, k) =>
      `const ${realOf(kernel)} c${k} = ${numberOf(kernel)(literal)} * scale; // ${formatRational(coefficient)}`,
  );

export const sumOf = ({ interior }: Kernel, read: Read): string => scaledTerms(interior, read).join(" + ");
export const near: Read = (index, second) => `${inputName(second)}[${shiftedBy("i", index)}]`;
export const far: Read = (index, second) => `${inputName(second)}[${steppedBy("i", index, "step")}]`;
