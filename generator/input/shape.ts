import { z } from "zod";
import { InputError, printable, quoted } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { numberIn } from "./number.js";
import { suggestion } from "./suggest.js";

export const numberShape = z.union([z.string(), z.number()], { error: 'must be a number, or text like "-1/6"' });

export const listShape = z.union([z.array(numberShape), z.string()], {
  error: (issue) => (issue.input === undefined ? undefined : 'must be a list like ["1/2", "-1"]'),
});

/** Also takes 2.0 and "2". */
export const integerShape = z.preprocess(
  (input) => {
    const value = typeof input === "string" ? numberIn(input)?.value : undefined;
    return value?.d === 1n ? Number(value.s * value.n) : input;
  },
  z
    .int({ error: (issue) => (issue.input === undefined ? undefined : "must be a whole number") })
    .meta({ wholeNumber: true }),
);

/** An object that refuses unknown keys and suggests the nearest known one. */
export function closedObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key ${quoted(issue.keys[0])}; ${suggestion(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });
}

function fieldName(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${printable(String(step))}`));
  return steps.join("").replace(/^\./, "");
}

/** Of the alternatives that failed, the one that had the right type says best what is wrong. */
function causes(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const inside =
    issue.code === "invalid_union" &&
    issue.errors.find((found) => found.some(({ path, code }) => path.length > 0 || code === "unrecognized_keys"));
  return inside ? inside.flatMap((cause) => causes({ ...cause, path: [...issue.path, ...cause.path] })) : [issue];
}

/** Checks a file's parsed content against its shape. A newer format is refused before its keys are judged. */
export function checkShape<T>(shape: z.ZodType<T>, content: unknown, newest = 1): T {
  const version = (content as { formatVersion?: unknown } | null)?.formatVersion ?? 1;
  if (!tabulate(newest, (k) => k + 1).includes(Number(version))) {
    const cure = Number(version) > newest ? "it is newer than this release; upgrade sbpgen" : `write ${newest}`;
    throw new InputError(
      `formatVersion: cannot read version ${printable(JSON.stringify(version).slice(0, 20))}: ${cure}`,
    );
  }
  const result = shape.safeParse(content, {
    error: (issue) =>
      issue.input === undefined
        ? "is missing"
        : issue.code === "invalid_value" && typeof issue.input === "string"
          ? `${quoted(issue.input)} is none of ${issue.values.join(", ")}`
          : undefined,
  });
  if (result.success) return result.data;
  // A misspelt key also makes the right one missing, and is the better thing to report.
  const issues = result.error.issues.flatMap(causes);
  const { path, message } = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const text = printable(message.replace(/^Invalid \w+: /, ""));
  throw new InputError(path.length > 0 ? `${fieldName(path)}: ${text}` : text);
}

export const expressionShape = z.union([z.string(), z.number()], {
  error: 'must be a number, or an expression like "sin(pi*x)"',
});

export const byNameShape = z
  .record(z.string(), expressionShape, { error: 'must be like {"u": "sin(pi*x)"}' })
  .optional();
