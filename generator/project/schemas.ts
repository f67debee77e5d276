// Makes the JSON Schemas of configs, problem files and equation files, with which an editor completes and checks them.
// They come from the same shapes that check those files when they are read.

import { z } from "zod";
import { equationShape } from "../model/shape.js";
import { problemShape } from "../solver/problem/shape.js";
import { configShape } from "./config.js";

/** A file may write a whole number or an offset as text. Its shape gives only the number that results, so the schema is widened here. */
function admitText({ jsonSchema }: { readonly jsonSchema: Record<string, unknown> }): void {
  if (!jsonSchema.mayBeText) return;
  delete jsonSchema.mayBeText;
  Object.assign(jsonSchema, { type: [jsonSchema.type, "string"], pattern: "[0-9]" });
}

/** The JSON Schemas that the package ships for editors, by the name of their format. */
export function jsonSchemas(): Record<string, unknown> {
  const schema = (name: string, shape: z.ZodType): unknown => ({
    title: `sbpgen ${name}`,
    allowComments: true,
    allowTrailingCommas: true,
    ...z.toJSONSchema(shape, { target: "draft-7", override: admitText }),
  });
  return {
    config: schema("config", configShape),
    problem: schema("problem", problemShape),
    equation: schema("equation", equationShape),
  };
}
