import { type Kernel, tapsOf } from "../../kernel/ir.js";
import { ghostOf } from "../../kernel/variants.js";
import { block, inputName, literalSum, localName, privateName, type Read, steppedBy } from "../infix.js";
import { avx } from "./avx.js";
import { coefficients, far, near, numberOf, part, realOf, sumOf } from "./parts.js";

function edge(kernel: Kernel, end: "left" | "right", accumulates: boolean): string[] {
  const rows = kernel[end];
  const real = realOf(kernel);
  const loads = tapsOf(rows).map(({ index, second }) => {
    const at = index < 0 ? `k + (job->n - ${-index}) * step` : steppedBy("k", index, "step");
    return `const ${real} ${localName(index, second)} = ${inputName(second)}[${at}];`;
  });
  const target = (i: number): string => `out[${steppedBy("k", i, "out_step")}]`;
  const sums = rows.flatMap((row, i) =>
    literalSum(accumulates ? `const ${real} d${i} = ` : `${target(i)} = `, row, localName, " * scale;", {
      number: numberOf(kernel),
    }),
  );
  const stores = accumulates
    ? [
        ...block(
          "if (beta == 0)",
          rows.map((_, i) => `${target(i)} = d${i};`),
        ),
        ...block(
          "else",
          rows.map((_, i) => `${target(i)} = d${i} + beta * ${target(i)};`),
        ),
      ]
    : [];
  const loop = [
    "SBP_INDEPENDENT",
    ...block("for (ptrdiff_t k = 0, width = job->width; k < width; k++)", [...loads, ...sums, ...stores]),
  ];
  return part(kernel, `static void ${privateName(kernel)}_${end}`, ["step", "out_step"], rows.length > 0 ? loop : []);
}

function loops(kernel: Kernel, name: string, accumulates: boolean): string[] {
  const loop = (condition: string, read: Read, more = ""): string[] =>
    block(condition, [`for (; i < end; i++) out[i] = ${sumOf(kernel, read)}${more};`]);
  return part(
    kernel,
    `SBP_CLONES static void ${name}`,
    ["count"],
    [
      "const ptrdiff_t step = job->u_step;",
      ...coefficients(kernel),
      "// The first turn reaches a cache line, so that the second has aligned stores.",
      ...block("for (ptrdiff_t i = 0, end = sbp_head(out, sizeof *out, count); i < count; end = count)", [
        ...(accumulates ? loop("if (beta != 0)", far, " + beta * out[i]") : []),
        ...loop(`${accumulates ? "else " : ""}if (step == 1)`, near),
        ...loop("else", far),
      ]),
    ],
  );
}

export function printCKernel(kernel: Kernel, accumulates: boolean): string[][] {
  const name = privateName(kernel);
  const { single, minPoints, left, right, periodic } = kernel;
  const fields = [
    `${name}_left`,
    `${name}_right`,
    `${name}_interior`,
    `sizeof(${realOf(kernel)})`,
    minPoints,
    left.length,
    right.length,
    ghostOf(kernel),
    periodic ? 1 : 0,
  ];
  const interior = single
    ? [loops(kernel, `${name}_interior`, accumulates)]
    : [
        loops(kernel, `${name}_loops`, accumulates),
        ["#ifdef SBP_AVX", ...avx(kernel, `${name}_avx`), "#endif"],
        block(
          `static void ${name}_interior(const void *u, const void *v, void *out, ptrdiff_t count, const sbp_job *job)`,
          [`SBP_CHOOSE(${name}_avx, ${name}_loops, out, count, job)(u, v, out, count, job);`],
        ),
      ];
  return [
    edge(kernel, "left", accumulates),
    ...interior,
    edge(kernel, "right", accumulates),
    [`static const sbp_kernel ${name} = {`, `  ${fields.join(", ")}`, "};"],
  ];
}
