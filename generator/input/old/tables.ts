import { InputError, quoted } from "../../errors.js";
import type { TypedNumber } from "../number.js";
import { DIALECTS, guessDialect } from "../source/dialects.js";
import { isNought, sidesIn } from "./constants.js";
import { variablesOf } from "./walk.js";

/** The numbers of one expression for a list, such as [1, -8, 0, 8, -1]/12. */
export function readListExpression(text: string): TypedNumber[] {
  const dialect = {
    ...(/\d\.?f\b|^\s*\{/.test(text) ? { ...DIALECTS.c, spaced: true } : guessDialect(text)),
    truncates: false,
  };
  const { finished, strays } = variablesOf(text, dialect);
  const lists = [...finished].filter(({ value, spoilt }) => spoilt || value?.shape.length);
  const failure = strays[0]?.error ?? lists.find(({ spoilt }) => spoilt)?.spoilt;
  if (failure) throw failure;
  const list = lists.length === 1 ? lists[0].value : undefined;
  const used = list?.cells.filter((cell) => !isNought(cell)) ?? [];
  if (!list || Math.min(...sidesIn(list)) !== 1 || used.some(({ power }) => power !== used[0].power))
    throw new InputError(`${quoted(text)} is not one list of numbers`);
  return list.cells.map(({ value, decimal, slack }) => ({ value, decimal, slack: decimal ? undefined : slack }));
}
