import type { NumberInput } from "./number.js";

/** A stencil as a user gives it. */
export interface StencilInput {
  /** The shift of the first coefficient. If it is left out, the one that gives order 2 or more is taken. */
  readonly offset?: number | string;
  /** A list, or text like "1/6, -1, 1/2, 1/3". */
  readonly coefficients: string | readonly NumberInput[];
}

/** What each type of option takes from a program. Numbers may come as text. */
interface OptionValues {
  readonly flag: boolean;
  readonly integer: number | string;
  readonly number: number | string;
  readonly choice: string;
  /** Two numbers, or text like "6..24". */
  readonly range: string | readonly (number | string)[];
  readonly list: string | readonly NumberInput[];
  readonly stencil: StencilInput | StencilInput["coefficients"];
  readonly assignments: Readonly<Record<string, NumberInput>>;
}

/** The one declaration of a key of a request. Its flag, its place in a config and its schema follow from this. */
export interface OptionSpec {
  readonly type: keyof OptionValues;
  /** Stands for the value in the help of the flag. */
  readonly value?: string;
  readonly help: string;
  /** The words that it takes: only these if it is a choice, and otherwise these too. */
  readonly words?: readonly string[];
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

export type RequestOf<Specs extends OptionSpecs> = {
  readonly [Key in keyof Specs]?: Specs[Key] extends { type: "choice"; words: readonly (infer Word)[] }
    ? Word
    : OptionValues[Specs[Key]["type"]];
};
