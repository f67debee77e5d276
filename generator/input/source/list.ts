// Reads one expression for a list, such as [1, -8, 0, 8, -1]/12, as it was copied from code in any language. It is meant as
// on paper: 1/2 is a half, nothing is rounded to single precision, and the grid spacing is 1.

import { InputError, printable, quoted } from "../../errors.js";
import { ONE, ZERO } from "../../exact/rational.js";
import type { TypedNumber } from "../number.js";
import { DIALECTS, guessDialect, type SourceDialect } from "./dialects.js";
import { type Doubt, type FoundArray, isDoubt } from "./found.js";
import { readArrays } from "./read.js";

/** Without the marks that only one language has: the f of 1.f, the second slash of 1//12, and braces around it all. */
function inPlainNotation(text: string): string {
  return text
    .replace(/(?<=\b\d+\.?\d*)f\b/g, "")
    .replace(/(?<=\d\s*)\/\/(?=\s*-?\d)/g, "/")
    .replace(/^\{([^{}]*)\}/, "[$1]");
}

const isList = ({ shape }: FoundArray): boolean => shape.filter((size) => size > 1).length <= 1;

/** The list that the text gives in one language, or the doubt about it. */
function listIn(text: string, dialect: SourceDialect): FoundArray | Doubt | undefined {
  const { runs, unread } = readArrays(text, { ...dialect, isGuess: true });
  const arrays = runs.flatMap((run) => run.arrays).filter(({ shape, doubt }) => doubt || shape.length > 0);
  const doubt = arrays.find((array) => array.doubt)?.doubt ?? unread[0];
  return doubt ?? (arrays.length === 1 && isList(arrays[0]) ? arrays[0] : undefined);
}

/** So short a text says little of its language, so MATLAB, which is nearest to paper, is tried too. */
function likeliestList(text: string): FoundArray | Doubt | undefined {
  const guessed = listIn(text, guessDialect(text));
  if (guessed && "entries" in guessed) return guessed;
  const onPaper = listIn(text, DIALECTS.matlab);
  return onPaper && "entries" in onPaper ? onPaper : guessed;
}

export function readListExpression(text: string): TypedNumber[] {
  const list = likeliestList(inPlainNotation(text));
  if (!list) throw new InputError(`${quoted(text)} is not one list of numbers`);
  if ("reason" in list)
    throw new InputError(`line ${list.line}, column ${list.column ?? 1}: ${printable(list.reason)}`);
  const factor = list.spacing?.factor ?? ONE;
  return list.entries.map((entry) => {
    if (!entry || isDoubt(entry)) return { value: ZERO };
    const { value, decimal, slack } = entry.spelled ?? entry;
    return { value: value.div(factor), decimal, slack: slack?.div(factor) };
  });
}
