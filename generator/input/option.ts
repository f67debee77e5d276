import type { NumberInput } from "./number.js";

// How an option of a request is declared: once, as data. The command line's flags, the config's keys and schema, and
// the TypeScript type of the request all follow from such declarations. This file has only types.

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
  /** A whole number, or one halfway between two. */
  readonly shift: number | string;
  readonly number: number | string;
  readonly choice: string;
  /** Two numbers, or text like "6..24". */
  readonly range: string | readonly (number | string)[];
  readonly list: string | readonly NumberInput[];
  readonly stencil: StencilInput | StencilInput["coefficients"];
  /** Numbers by name. */
  readonly assignments: Readonly<Record<string, NumberInput>>;
}

/** The declaration of one key of a request. */
export interface OptionSpec {
  readonly type: keyof OptionValues;
  /** Stands for the value in the help of the flag. */
  readonly value?: string;
  readonly help: string;
  /** The words that it takes: only these if it is a choice, and otherwise these too. */
  readonly words?: readonly string[];
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** What an option takes: one of its words if it is a choice, and otherwise the values of its type. */
type ValueOf<Spec extends OptionSpec> = Spec extends { type: "choice"; words: readonly (infer Word)[] }
  ? Word
  : OptionValues[Spec["type"]];

/** A request with these options, each of which may be left out. */
export type RequestOf<Specs extends OptionSpecs> = { readonly [Key in keyof Specs]?: ValueOf<Specs[Key]> };
