import { formatRational } from "../../exact/rational.js";
import { type Kernel, tapsOf } from "../../kernel/ir.js";
import {
  type Dialect,
  decimal,
  indented,
  inputName,
  inputsOf,
  literalSum,
  localName,
  privateName,
  scaledTerms,
  singleDecimal,
  steppedBy,
} from "../infix.js";

export const kindOf = ({ single }: Kernel): string => (single ? "sp" : "dp");

export const dialectOf = (single?: boolean): Dialect & { number(x: number): string } => ({
  number: (x) => (single ? `${singleDecimal(x)}_sp` : `${decimal(x)}_dp`),
  comment: "!",
  continued: " &",
});

export const construct = (head: string, body: readonly string[], end: string = head.split(/[ (]/)[0]): string[] => [
  head,
  ...indented(body),
  `end ${end}`,
];

/** A statement whose items take as many lines as they need. */
export function wrapped(before: string, items: readonly string[], separator: string, after = ""): string[] {
  const lines = [before];
  for (const [k, item] of items.entries()) {
    const piece = item + (k < items.length - 1 ? separator : after);
    if (lines[lines.length - 1].length + piece.length > 108) lines.push(`${lines.pop()}&`, `  ${piece}`);
    else lines[lines.length - 1] += piece;
  }
  return lines;
}

const store = (target: string, accumulates: boolean): string[] =>
  accumulates ? [`if (adding) d = d + beta * ${target}`, `${target} = d`] : [];

function edge(kernel: Kernel, end: "left" | "right", accumulates: boolean): string[] {
  const rows = kernel[end];
  if (rows.length === 0) return [];
  const direction = end === "left" ? 1 : -1;
  const loads = tapsOf(rows).map(({ index, second }) => {
    const at =
      index < 0
        ? `a + k ${direction > 0 ? "+" : "-"} (g%n - ${-index}) * us`
        : steppedBy("a + k", direction * index, "us");
    return `${localName(index, second)} = ${inputName(second)}(${at})`;
  });
  const sums = rows.flatMap((row, i) => {
    const target = `out(${steppedBy("b + k", direction * i, "os")})`;
    return [
      ...literalSum(`${accumulates ? "d" : target} = `, row, localName, " * scale", dialectOf(kernel.single)),
      ...store(target, accumulates),
    ];
  });
  return construct(`if (t%${end}) then`, [
    ...(end === "left" ? ["a = t%u", "b = t%out"] : ["a = t%u + (g%count - 1) * us", "b = t%out + (g%count - 1) * os"]),
    "!GCC$ ivdep",
    ...construct("do k = 0, g%width - 1", [...loads, ...sums]),
  ]);
}

function interior({ interior: row }: Kernel, accumulates: boolean): string[] {
  const terms = scaledTerms(row, (index, second) => `${inputName(second)}(${steppedBy("a + k", index, "us")})`).flatMap(
    (term) => term.split(/ (?=[+-] [uv]\()/).map((piece, k) => (k === 0 ? `+ ${piece}` : piece)),
  );
  const loop = (more: readonly string[]): string[] =>
    construct(
      "do k = 0, t%run * g%width - 1",
      wrapped("out(b + k) = ", [terms[0].slice(2), ...terms.slice(1), ...more], " "),
    );
  return construct("do i = t%from, t%to - 1, t%run", [
    "a = t%u + i * us",
    "b = t%out + i * os",
    ...(accumulates
      ? ["if (adding) then", ...indented(loop(["+ beta * out(b + k)"])), "else", ...indented(loop([])), "end if"]
      : loop([])),
  ]);
}

/** The kernel on one task of `templates/kernel/sweep.f90`, and on all of them. */
export function printFortranKernel(kernel: Kernel, accumulates: boolean): string[][] {
  const [name, real, inputs] = [privateName(kernel), `real(${kindOf(kernel)})`, inputsOf(kernel)];
  const factors = accumulates ? "scale, beta" : "scale";
  const passed = `${inputs.join(", ")}, out, ${factors}`;
  const dummies = [
    "type(sbp_plan), intent(in) :: g",
    `${real}, intent(in) :: ${inputs.map((input) => `${input}(0:g%u_size - 1)`).join(", ")}, ${factors}`,
    `${real}, intent(inout) :: out(0:g%out_size - 1)`,
  ];
  const locals = [
    ...kernel.interior.map((_, k) => `c${k}`),
    ...tapsOf([...kernel.left, ...kernel.right]).map(({ index, second }) => localName(index, second)),
    ...(accumulates ? ["d"] : []),
  ];
  return [
    construct(
      `pure subroutine ${name}_task(g, t, ${passed})`,
      [
        ...dummies,
        "type(sbp_task), intent(in) :: t",
        ...wrapped(`${real} :: `, locals, ", "),
        "integer(ip) :: a, b, i, k, us, os",
        ...(accumulates ? ["logical :: adding", "adding = .not. abs(beta) <= 0"] : []),
        "us = g%u_step",
        "os = g%out_step",
        ...kernel.interior.map(
          ({ literal, coefficient }, k) =>
            `c${k} = ${dialectOf(kernel.single).number(literal)} * scale ! ${formatRational(coefficient)}`,
        ),
        ...edge(kernel, "left", accumulates),
        ...interior(kernel, accumulates),
        ...edge(kernel, "right", accumulates),
      ],
      "subroutine",
    ),
    construct(`subroutine ${name}(g, ${passed})`, [
      ...dummies,
      "integer(ip) :: task",
      "!$omp parallel do schedule(static) if (g%out_size >= 32768)",
      ...construct("do task = 0, g%tasks - 1", [`call ${name}_task(g, sbp_task_of(g, task), ${passed})`]),
    ]),
  ];
}
