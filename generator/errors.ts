// The two errors that are meant for the user, and the wording of messages. An error gathers its place as it travels
// outward, as in "rod.json: left: …". Anything else that is thrown is a bug in sbpgen.

/** A change to a request, by its keys. A key whose value is undefined is left out, and `true` is a flag. */
export type Change = Readonly<Record<string, string | number | true | undefined>>;

/** The changes that may cure what a message is about, the best first. The user is told the first that does. */
export interface Cures {
  readonly changes: readonly Change[];
  /** Whether to show the whole command, and not only the flags that change. */
  readonly asCommand?: boolean;
  /** Whether the message states the first change itself, as in "needs r ≥ 8", so that it is not repeated. */
  readonly isStated?: boolean;
  /** Whether a changed request is sure to be better if it is not refused at once, so that it need not be derived. */
  readonly isSure?: boolean;
}

class UserError extends Error {
  /** @internal */
  readonly cures?: Cures;

  constructor(message?: string, options?: { readonly cause?: unknown } | Cures) {
    super(message, options && "cause" in options ? options : undefined);
    if (options && "changes" in options) this.cures = options;
  }
}

/** The request or a file is wrong. The command line exits with 2. */
export class InputError extends UserError {
  override readonly name: string = "InputError";
}

/** The request is sound and its answer is no. The command line exits with 1. */
export class NoResultError extends UserError {
  override readonly name: string = "NoResultError";
}

export const isForUser = (error: unknown): error is InputError | NoResultError =>
  error instanceof InputError || error instanceof NoResultError;

/** Puts `place` (a file, a field) in front of a message that is meant for the user. */
function placed(place: string, error: unknown): unknown {
  if (isForUser(error)) error.message = `${place}: ${error.message}`;
  return error;
}

/** Runs `work`, and names `place` in its errors. */
export function within<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw placed(place, error);
  }
}

/** The same for work that is under way. */
export function withinAsync<T>(place: string, work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => Promise.reject(placed(place, error)));
}

/** Control, format and private-use characters, and the separators of lines and paragraphs. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Co}\p{Zl}\p{Zp}]/gu;
const LONGEST_QUOTATION = 60;
const ELLIPSIS = "...";

/** Text from a user, with escapes for the characters that would steer a terminal or break a line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** Text from a user, quoted and cut to a length that suits a message. */
export function quoted(text: string): string {
  const shown = text.length > LONGEST_QUOTATION ? text.slice(0, LONGEST_QUOTATION - ELLIPSIS.length) + ELLIPSIS : text;
  return `"${printable(shown)}"`;
}

/** Takes a line that the user should see, and the changes to the request that may do away with it. */
export type Warn = (message: string, cures?: Cures) => void;

/** Takes a line that says what long work is doing, or at its start a `forecast` of how long it will take. */
export type Progress = (message: string, forecast?: boolean) => void;

/** The result of the work, or undefined if it throws an error of the class `refusal`. */
export function unlessRefused<T>(
  work: () => T,
  refusal: typeof InputError | typeof NoResultError = InputError,
): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof refusal) return undefined;
    throw error;
  }
}

/** What to tell the user of anything that was thrown. */
export const messageOf = (error: unknown): string =>
  isForUser(error) ? error.message : `sbpgen failed, which is a bug worth reporting: ${String(error)}`;
