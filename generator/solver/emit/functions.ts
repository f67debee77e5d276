import type { Expression } from "../../expression/graph.js";
import { shiftedBy } from "../../targets/infix.js";
import { declareUsing, type Statement } from "../../targets/typescript/source.js";
import { stateSource } from "./residual.js";
import { straightline } from "./straightline.js";

export const ARRAY = "Float64Array";
const PLACE = { p: ARRAY, t: "number", x: "number" };

function assignments(values: readonly Expression[], target: (k: number) => string): string[] {
  const code = straightline(values, stateSource);
  for (const [k, e] of values.entries()) code.body.push(`${target(k)} = ${code.value(e)};`);
  return code.body;
}

export const pointwiseFunction = (name: string, doc: string, values: readonly Expression[]): Statement =>
  declareUsing(
    { name, doc },
    { ...PLACE, u: ARRAY, k: "number", out: ARRAY },
    "void",
    assignments(values, (k) => `out[${k}]`),
  );

export const givenFunction = (name: string, doc: string, values: readonly Expression[]): Statement =>
  declareUsing(
    { name, doc },
    { ...PLACE, out: ARRAY, k: "number" },
    "void",
    assignments(values, (c) => `out[${shiftedBy("k", c)}]`),
  );
