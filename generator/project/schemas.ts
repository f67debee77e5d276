import { z } from "zod";
import { problemShape } from "../solver/problem/file.js";
import { configShape } from "./config.js";

/** The JSON Schemas that the package ships for editors, by the name of their format. */
export function jsonSchemas(): Record<string, unknown> {
  const schema = (name: string, shape: z.ZodType): unknown => ({
    title: `sbpgen ${name}`,
    allowComments: true,
    allowTrailingCommas: true,
    ...z.toJSONSchema(shape, { target: "draft-7" }),
  });
  return { config: schema("config", configShape), problem: schema("problem", problemShape) };
}
