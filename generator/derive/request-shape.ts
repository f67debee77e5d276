import { z } from "zod";
import { InputError } from "../errors.js";
import type { OptionSpec } from "../input/option.js";
import { closedObject, integerShape, listShape, numberShape } from "../input/shape.js";
import { type ClosureRequest, REQUEST_OPTIONS } from "./request.js";

const closedStencil = closedObject({
  offset: integerShape.optional().describe("The shift of the first coefficient"),
  coefficients: listShape.describe("At unit spacing, from left to right"),
});

function shapeOf({ type, words = [] }: OptionSpec): z.ZodType {
  const orWords = (shape: z.ZodType, what: string): z.ZodType =>
    words.length === 0
      ? shape
      : z.union([z.enum(words), shape], {
          error: `must be ${what} or ${words.map((word) => `"${word}"`).join(" or ")}`,
        });
  switch (type) {
    case "flag":
      return z.boolean();
    case "integer":
      return orWords(integerShape, "a whole number");
    case "number":
      return orWords(numberShape, "a number");
    case "choice":
      return z.enum(words);
    case "range":
      return z.union([z.array(numberShape).length(2, "must be like [6, 24]"), z.string()], {
        error: "must be like [6, 24]",
      });
    case "list":
      return listShape;
    case "stencil":
      return z.union([closedStencil, listShape], { error: 'must be like {"offset": -1, "coefficients": ["-1", "1"]}' });
    case "assignments":
      return z.record(z.string(), numberShape, { error: 'must be like {"p1": "13/16"}' });
  }
}

/** @internal The keys that choose a closure in a file: those of a request, or the path of a closure file. */
export const CLOSURE_KEYS = {
  ...Object.fromEntries(
    Object.entries(REQUEST_OPTIONS).map(([key, option]) => [key, shapeOf(option).optional().describe(option.help)]),
  ),
  closure: z.string().min(1).optional().describe("A closure file to use in place of a derivation"),
};

export interface ClosureChoice extends ClosureRequest {
  /** The path of a closure file to use in place of a derivation. */
  readonly closure?: string;
}

export function checkChoice(field: string, { closure, ...request }: ClosureChoice): void {
  const [extra] = Object.keys(request);
  if (closure !== undefined && extra !== undefined)
    throw new InputError(`${field}.${extra}: a closure file is used as it is; remove "${extra}" or "closure"`);
}
