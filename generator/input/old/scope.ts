import { InputError } from "../../errors.js";
import { ONE } from "../../exact/rational.js";
import type { SourceDialect } from "../source/dialects.js";
import { type Folded, integerConstant, lone, scalarOf } from "./constants.js";
import type { Stored } from "./subscripts.js";
import type { Syntax } from "./syntax.js";
import { type Token, Unread } from "./tokens.js";

/** What an expression can know of the code around it. */
export interface Context {
  readonly dialect: SourceDialect;
  /** Throws the reason if the name has no known value, and is undefined if it was never given one. */
  lookUp(name: string): Stored | undefined;
  /** Takes what the user must be told about a table that has this expression in it. */
  note(message: string): void;
  /** Takes a value that is named inside a call or a record. */
  field(name: Token, value: Syntax): void;
  /** Counts work, and throws once there is too much. */
  spend(work: number): void;
  /** What `end` means in a subscript. */
  readonly end?: number;
}

/** The number of points for code that leaves it open. */
export const OLD_POINTS = 61;
export const isSizeName = (name: string): boolean =>
  /^(\w+\.)?([nm]_?([xyzijkp]|pts|points|nodes|grid)?|num_\w+)$/i.test(name);
export const spacingPower = (name: string): number | undefined =>
  /^(\w+\.)?(h[xyz]?|d[xyz]|delta_?[xyz]?|Δ[xyz])$/.test(name)
    ? 1
    : /^(i_?(h|d[xyz]|delta)|inv_?(h|d[xyz])|(h|d[xyz])_?i(nv)?)$/.test(name)
      ? -1
      : undefined;

/** What a name stands for if the code gives it no number: the size of the grid, or its spacing. */
export function standIn(name: string, scope: Context): Folded | undefined {
  const power = spacingPower(name);
  if (power !== undefined) return lone({ ...scalarOf(ONE), power });
  if (!isSizeName(name)) return undefined;
  scope.note(`${name} is taken for the number of points, and set to ${OLD_POINTS}`);
  return integerConstant(OLD_POINTS);
}

/** Gives an error of arithmetic its place. */
export function atToken<T>(at: Token, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError && !(error instanceof Unread) ? new Unread(at, error.message) : error;
  }
}
