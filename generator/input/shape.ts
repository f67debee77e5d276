import { z } from "zod";
import { InputError, printable, quoted } from "../errors.js";
import { numberIn } from "./number.js";
import { suggestion } from "./suggest.js";

// Checks that the content of a JSON file has the right keys and types. A shape is a schema of the zod library, and
// those that several kinds of file share are here. `checkShape` gives the typed content, or one error that names the
// key and says in plain words what is wrong. An `error` function that returns undefined leaves the message to the next
// in line.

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
    .meta({ mayBeText: true }),
);

const NO_SHIFT = 'must be a whole number, or for a staggered stencil a half like "-7/2"';

/** The offset of a stencil: a whole number or a half, which may be written as -3.5, "-3.5" or "-7/2". */
export const shiftShape = z.preprocess(
  (input) => {
    const value = typeof input === "string" ? numberIn(input)?.value : undefined;
    return value && value.d <= 2n ? Number(value.s * value.n) / Number(value.d) : input;
  },
  z.number({ error: NO_SHIFT }).multipleOf(0.5, { error: NO_SHIFT }).meta({ mayBeText: true }),
);

export const expressionShape = z.union([z.string(), z.number()], {
  error: 'must be a number, or an expression like "sin(pi*x)"',
});

/** An expression for each name. */
export const byNameShape = z
  .record(z.string(), expressionShape, { error: 'must be like {"u": "sin(pi*x)"}' })
  .optional();

/** An object that refuses unknown keys and suggests the nearest known one. */
export function closedObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key ${quoted(issue.keys[0])}; ${suggestion(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });
}

/** Like schemes[0].order. */
function fieldName(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${printable(String(step))}`));
  return steps.join("").replace(/^\./, "");
}

/** Of a union's alternatives, the one that had the right type and failed further in says best what is wrong. */
function innermostCauses(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union") return [issue];
  const isFurtherIn = ({ path, code }: z.core.$ZodIssue): boolean => path.length > 0 || code === "unrecognized_keys";
  const causes = issue.errors.find((alternative) => alternative.some(isFurtherIn));
  if (!causes) return [issue];
  return causes.flatMap((cause) => innermostCauses({ ...cause, path: [...issue.path, ...cause.path] }));
}

/** A file without a version has version 1. */
function checkFormatVersion(content: unknown, newest: number): void {
  const written = (content as { formatVersion?: unknown } | null)?.formatVersion ?? 1;
  const version = Number(written);
  if (Number.isInteger(version) && version >= 1 && version <= newest) return;
  const cure = version > newest ? "it is newer than this release; upgrade sbpgen" : `write ${newest}`;
  throw new InputError(
    `formatVersion: cannot read version ${printable(JSON.stringify(written).slice(0, 20))}: ${cure}`,
  );
}

/** The message for a fault of which the shape itself says nothing; undefined keeps that of zod. */
function defaultMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "is missing";
  if (issue.code === "invalid_value" && typeof issue.input === "string")
    return `${quoted(issue.input)} is none of ${issue.values.join(", ")}`;
  return undefined;
}

/**
 * Checks a file's parsed content against its shape. A format past the `newest` is refused before its keys are judged.
 */
export function checkShape<T>(shape: z.ZodType<T>, content: unknown, newest = 1): T {
  checkFormatVersion(content, newest);
  const result = shape.safeParse(content, { error: defaultMessage });
  if (result.success) return result.data;
  // A misspelt key also makes the right one missing, and is the better thing to report.
  const issues = result.error.issues.flatMap(innermostCauses);
  const { path, message } = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const text = printable(message.replace(/^Invalid \w+: /, ""));
  throw new InputError(path.length > 0 ? `${fieldName(path)}: ${text}` : text);
}
