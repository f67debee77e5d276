// The form of an intrinsic function of Fortran: the keywords of its arguments, and what it gives for their values.

import { wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber } from "../../machine/open.js";
import { type ArrayValue, type KnownNumber, NotUnderstood, type SourceValue } from "../../machine/values.js";
import type { FortranContext } from "../frames.js";
import { FORTRAN_INTEGER } from "../types.js";

export interface FortranIntrinsic {
  /** As in "array dim? mask?". An argument that is not listed is not understood. */
  readonly keywords: string;
  /** Whether it can do something with an argument that is not known. Otherwise its result is then unknown. */
  readonly takesUnknown?: boolean;
  /** An argument that is left out is undefined, whatever the type says. */
  readonly apply: (context: FortranContext, args: readonly SourceValue[]) => SourceValue;
}

export type FortranIntrinsics = Readonly<Record<string, FortranIntrinsic>>;

export const fortranInteger = (n: number): KnownNumber => exactNumber(n, FORTRAN_INTEGER);

export function fortranArrayIn(value: SourceValue): ArrayValue {
  if (value.is !== "array") throw new NotUnderstood("an array is needed here");
  return value;
}

/** The argument `dim`, counted from 0. */
export function fortranAxisIn({ machine }: FortranContext, dim: SourceValue, rank: number): number {
  const axis = wholeNumberIn(machine, dim) - 1;
  if (axis < 0 || axis >= rank) throw new NotUnderstood("the array has no such dimension");
  return axis;
}
