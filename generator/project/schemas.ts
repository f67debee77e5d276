import { z } from "zod";
import { configShape } from "./config.js";

/** The JSON Schemas that the package ships for editors, by the name of their format. */
export function jsonSchemas(): Record<string, unknown> {
  return {
    config: {
      title: "sbpgen config",
      allowComments: true,
      allowTrailingCommas: true,
      ...z.toJSONSchema(configShape, { target: "draft-7" }),
    },
  };
}
