import { formatRational } from "../../exact/rational.js";
import { type Arithmetic, hasSecondInput, type Kernel, type Row, spelt, tapsOf } from "../../kernel/ir.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { block, inputName, literalSum, localName, type Read, scaledTerms, steppedBy } from "../infix.js";
import { type Point, slidingLoop } from "./sliding.js";
import { declareConstant, declareFunction, declareUsing, type Statement } from "./source.js";

// The kernels that `templates/kernel/sweep.ts` runs: along an axis, accumulating, with two inputs, periodic, or in Float32.

const arrayOf = ({ single }: Kernel): string => (single ? "Float32Array" : "Float64Array");
const SYMBOLS = { add: "+", sub: "-", mul: "*" } as const;

/** Rounding after each operation gives the bits of single-precision SIMD. */
const rounded: Arithmetic["apply"] = (operation, a, b) => `Math.fround(${a} ${SYMBOLS[operation]} ${b})`;
const singleSum = (row: Row, read: Read, factor: Arithmetic["factor"]): string =>
  row.length === 0 ? "0" : spelt(row, { read: ({ index, second }) => read(index, second), factor, apply: rounded });

const plusOld = ({ single }: Kernel, at: string): string =>
  ` + ${single ? rounded("mul", "beta", `out[${at}]!`) : `beta * out[${at}]!`}`;

function edge(kernel: Kernel, end: "left" | "right", accumulates: boolean): Statement {
  const rows = kernel[end];
  const array = arrayOf(kernel);
  const loads = tapsOf(rows).map(
    ({ index, second }) =>
      `const ${localName(index, second)} = ${inputName(second)}[${steppedBy(index < 0 ? "k + span" : "k", index, "step")}]!;`,
  );
  const sums = rows.flatMap((row, i) => {
    const at = steppedBy("k", i, "step");
    const target = accumulates ? `const d${i} = ` : `out[${at}] = `;
    return [
      ...(kernel.single
        ? [
            `${target}${rounded(
              "mul",
              singleSum(row, localName, ({ literal }) => `${Math.fround(literal)}`),
              "scale",
            )};`,
          ]
        : literalSum(target, row, localName, " * scale;")),
      ...(accumulates ? [`out[${at}] = beta === 0 ? d${i} : d${i}${plusOld(kernel, at)};`] : []),
    ];
  });
  return declareUsing(
    { name: `${kernel.name}${end === "left" ? "First" : "Last"}Rows` },
    {
      u: array,
      v: array,
      out: array,
      from: "number",
      to: "number",
      step: "number",
      span: "number",
      scale: "number",
      beta: "number",
    },
    "void",
    rows.length > 0 ? block("for (let k = from; k < to; k++)", [...loads, ...sums]) : [],
  );
}

function interior(kernel: Kernel, accumulates: boolean): Statement {
  const { name, interior: row, single } = kernel;
  const array = arrayOf(kernel);
  const sum = (read: Read): string =>
    single ? singleSum(row, read, (_, k) => `c${k}`) : scaledTerms(row, read).join(" + ");
  const loops = (adding: boolean): string[] => {
    const point: Point = (at, read) => `out[${at}] = ${sum(read)}${adding ? plusOld(kernel, at) : ""};`;
    const sliding = single ? [] : slidingLoop(row, point);
    return [
      ...(sliding.length > 0 ? block("if (step === 1)", sliding) : []),
      ...block("for (; i < to; i++)", [
        point("i", (index, second) => `${inputName(second)}[${steppedBy("i", index, "step")}]!`),
      ]),
    ];
  };
  return declareUsing(
    { name: `${name}InnerRows` },
    { u: array, v: array, out: array, from: "number", to: "number", step: "number", scale: "number", beta: "number" },
    "void",
    [
      ...row.map(
        ({ literal, coefficient }, k) =>
          `const c${k} = ${single ? rounded("mul", `${Math.fround(literal)}`, "scale") : `${literal} * scale`}; // ${formatRational(coefficient)}`,
      ),
      "let i = from;",
      ...(accumulates ? block("if (beta !== 0)", loops(true)) : []),
      ...loops(false),
    ],
  );
}

export function sweepStatements(kernel: Kernel, accumulates: boolean): Statement[] {
  const { name, power, minPoints, left, right } = kernel;
  const parts = [
    `name: "${name}Sweep", kind: ${arrayOf(kernel)}, power: ${power}, minPoints: ${minPoints}, rows: [${left.length}, ${right.length}],`,
    `left: ${name}FirstRows, interior: ${name}InnerRows, right: ${name}LastRows,`,
  ];
  return [
    edge(kernel, "left", accumulates),
    interior(kernel, accumulates),
    edge(kernel, "right", accumulates),
    declareConstant(
      { name: `${name}Sweep` },
      undefined,
      `${block(`sweep<${arrayOf(kernel)}>(simd,`, parts).join("\n")})`,
    ),
  ];
}

export function sweepEntry({ name, summary, kernel, layout, accumulates }: EntryPoint): Statement {
  const array = arrayOf(kernel);
  const two = hasSecondInput(kernel);
  const parameters = {
    u: array,
    ...(two && { v: array }),
    out: array,
    dx: "number",
    ...(layout === "along" && { shape: "readonly number[]", axis: "number" }),
    ...(accumulates && { alpha: "number", beta: "number" }),
  };
  const doc = `${summary}.${layout === "along" ? " The last axis is the contiguous one." : ""}`;
  return declareFunction({ name, doc, exported: true }, parameters, "void", [
    `${kernel.name}Sweep(u, ${two ? "v" : "u"}, out, dx, ${accumulates ? "alpha, beta" : "1, 0"}, ${layout === "along" ? "shape, axis" : "null, 0"});`,
  ]);
}
