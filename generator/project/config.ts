import { z } from "zod";
import { type ClosureRequest, REQUEST_OPTIONS } from "../derive/request.js";
import { InputError, within } from "../errors.js";
import { FORMATS, type Format } from "../formats/format.js";
import { readJson } from "../input/json.js";
import type { OptionSpec } from "../input/option.js";
import { checkShape, closedObject, integerShape, listShape, numberShape } from "../input/shape.js";
import { EXTRAS, type Extra } from "../kernel/variants.js";
import { STARS } from "../solver/problem/discretisation.js";
import { TARGETS, type Target } from "../targets/targets.js";
import { checkDistinct, checkName } from "./names.js";
import type { SchemeChoice } from "./scheme.js";

/** One scheme of a config: a request for `derive`, or a closure file. */
export interface SchemeConfig extends ClosureRequest {
  /** Names the generated files. */
  readonly name: string;
  /** The path of a closure file to use in place of a derivation. */
  readonly closure?: string;
  /** Also writes the closure as NAME.txt or NAME.tex. */
  readonly format?: Format;
  /** Also writes the proof, as NAME.proof.txt. */
  readonly prove?: boolean;
  /** The further kernels to emit, in place of the config's. */
  readonly kernels?: readonly Extra[];
}

/** One solver of a config. Its `scheme` may also be the name of one of the config's schemes. */
export interface ProblemConfig extends SchemeChoice {
  /** The path of the problem file. */
  readonly file: string;
  /** Names the generated file, in place of the problem's own name. */
  readonly name?: string;
}

/** The content of sbpgen.config.json. */
export interface Config {
  /** The output folder; "generated" by default. */
  readonly out?: string;
  /** ["ts"] by default. Solvers are always TypeScript. */
  readonly targets?: readonly Target[];
  /** The further kernels to emit for every scheme; none by default. */
  readonly kernels?: readonly Extra[];
  readonly schemes?: readonly SchemeConfig[];
  readonly problems?: readonly (string | ProblemConfig)[];
}

const closedStencil = closedObject({
  offset: integerShape.optional().describe("The shift of the first coefficient"),
  coefficients: listShape.describe("At unit spacing, from left to right"),
});

const kernelsShape = z.array(z.enum(EXTRAS)).optional().describe("The further kernels to emit");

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

const schemeShape = closedObject({
  name: z.string().describe("Names the generated files"),
  ...Object.fromEntries(
    Object.entries(REQUEST_OPTIONS).map(([key, option]) => [key, shapeOf(option).optional().describe(option.help)]),
  ),
  closure: z.string().min(1).optional().describe("A closure file to use in place of a derivation"),
  prove: z.boolean().optional().describe("Also writes NAME.proof.txt"),
  format: z.enum(FORMATS).optional().describe("Also writes NAME.txt or NAME.tex"),
  kernels: kernelsShape,
});

const solverShape = closedObject({
  file: z.string().min(1).describe("The problem file"),
  name: z.string().optional().describe("Names the generated file"),
  scheme: z.string().optional().describe("compact, upwindQ, the name of a scheme above, or a closure file"),
  star: z.enum(STARS).optional().describe("D* of the compact scheme"),
});

export const configShape = closedObject({
  $schema: z.string().optional(),
  formatVersion: integerShape.optional(),
  out: z.string().min(1, "must name a folder").optional().describe("The output folder, relative to this file"),
  targets: z
    .array(z.enum(TARGETS))
    .min(1, "needs at least one target")
    .optional()
    .describe("The languages to generate"),
  kernels: kernelsShape,
  schemes: z.array(schemeShape).optional(),
  problems: z
    .array(
      z.union([z.string().min(1), solverShape], {
        error: 'must be a path, or like {"file": "burgers.json", "scheme": "upwind5"}',
      }),
    )
    .optional(),
});

/** Checks everything that can be checked without deriving. */
export function checkConfig(content: unknown): Config {
  const config: Config = checkShape(configShape, content);
  const schemes = config.schemes ?? [];
  if (schemes.length === 0 && !config.problems?.length)
    throw new InputError('schemes: nothing to generate; add one like {"name": "upwind3", "upwind": 3}');
  schemes.forEach(({ name, closure, format: _, kernels: __, ...request }, k) => {
    within(`schemes[${k}].name`, () => checkName(name));
    const [extra] = Object.keys(request);
    if (closure !== undefined && extra !== undefined) {
      throw new InputError(`schemes[${k}].${extra}: a closure file is used as it is; remove "${extra}" or "closure"`);
    }
  });
  checkDistinct(schemes.map(({ name }, k) => ({ field: `schemes[${k}].name`, name })));
  return config;
}

/** Reads the bytes or text of a config file. */
export const readConfig = (content: Uint8Array | string): Config => checkConfig(readJson(content));
