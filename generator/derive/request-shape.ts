// The shapes that the keys of a request must have in a config or an equation file, built from the options of the kinds.
// A shape is a zod schema. It checks only the type of a value, and the kind checks its meaning later.

import { z } from "zod";
import { InputError } from "../errors.js";
import type { OptionSpec } from "../input/option.js";
import { closedObject, integerShape, listShape, numberShape, shiftShape } from "../input/shape.js";
import { type ClosureRequest, REQUEST_OPTIONS } from "./request.js";

const closedStencil = closedObject({
  offset: shiftShape.optional().describe("The shift of the first coefficient"),
  coefficients: listShape.describe("At unit spacing, from left to right"),
});

/** Accepts a value of this shape, or one of the `words` in its place. `what` describes the shape in a message. */
function orWords(shape: z.ZodType, what: string, words: readonly string[]): z.ZodType {
  if (words.length === 0) return shape;
  const error = `must be ${what} or ${words.map((word) => `"${word}"`).join(" or ")}`;
  return z.union([z.enum(words), shape], { error });
}

function shapeOf({ type, words = [] }: OptionSpec): z.ZodType {
  switch (type) {
    case "flag":
      return z.boolean();
    case "integer":
      return orWords(integerShape, "a whole number", words);
    case "shift":
      return shiftShape;
    case "number":
      return orWords(numberShape, "a number", words);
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

/** A closure file and a request exclude each other. `field` is the place of the choice in its file. */
export function checkChoice(field: string, { closure, ...request }: ClosureChoice): void {
  const [extra] = Object.keys(request);
  if (closure !== undefined && extra !== undefined)
    throw new InputError(`${field}.${extra}: a closure file is used as it is; remove "${extra}" or "closure"`);
}
