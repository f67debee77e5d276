// Literals: numbers, texts, lists, tuples and dictionaries, and the arguments of a call.

import { newList } from "../machine/memory.js";
import { fittedInteger, literalNumber } from "../machine/numbers.js";
import { type Machine, unknownBecause } from "../machine/state.js";
import { DOUBLE, type SourceValue } from "../machine/values.js";
import { pyIsDict, pyNewDict, pyPairsOf } from "./dictionaries.js";
import { pyHarmless } from "./effects.js";
import { pyItems } from "./iteration.js";
import { pyNumberOfText } from "./library/numbers.js";
import type { PythonExpression, PythonItem } from "./syntax/tree.js";
import {
  PY_INT,
  type PythonArguments,
  type PythonRun,
  pyIndex,
  pyNeeds,
  pyOperand,
  pyRefuse,
  pySpecial,
  pyText,
  pyTextIn,
} from "./values.js";

const LONGEST_TEXT = 10_000;

export function pyLiteralNumber(machine: Machine, digits: string, line: number): SourceValue {
  if (/^(\d+|0[xob].*)$/i.test(digits)) return fittedInteger(machine, BigInt(digits), PY_INT, line);
  if (/j$/i.test(digits)) return unknownBecause(machine, "complex numbers are not read", { line });
  return literalNumber(machine, digits, DOUBLE, line);
}

function itemValue(run: PythonRun, expression: PythonExpression, flavour: string): SourceValue {
  const { machine } = run;
  if (expression.is === "constant" && expression.word === "..." && flavour === "list")
    return unknownBecause(machine, 'entries are left out at "..."; write the whole array with numpy.savetxt');
  const number = expression.is === "text" ? pyNumberOfText(machine, expression.text, expression.line) : undefined;
  if (expression.is !== "text" || !number) return run.evaluate(run, expression);
  return pySpecial({ is: "special", flavour: "numeral", holds: [], text: expression.text, shown: () => number });
}

/** The values of some items, and a list or an unknown in place of each starred one. */
function evaluated(
  run: PythonRun,
  items: readonly PythonItem[],
  evaluate: (expression: PythonExpression) => SourceValue,
): SourceValue[] {
  return items.map(({ value, stars }) => {
    const own = evaluate(value);
    return stars === 1 ? pyHarmless(run, [own], "shares", () => newList(run.machine, "list", pyItems(run, own))) : own;
  });
}

export function pyDisplay(run: PythonRun, flavour: string, items: readonly PythonItem[]): SourceValue {
  const values = evaluated(run, items, (expression) => itemValue(run, expression, flavour));
  if (items.some(({ key, stars }) => key || stars > 1)) return pyRefuse("keys and plain items are mixed");
  const spread = (): SourceValue[] =>
    values.flatMap((value, k) => (items[k].stars > 0 ? pyItems(run, value) : [value]));
  return pyHarmless(run, values, "shares", () => newList(run.machine, flavour, spread(), flavour === "tuple"));
}

const pairsIn = (machine: Machine, value: SourceValue): SourceValue[][] =>
  pyIsDict(value) ? pyPairsOf(machine, value) : pyNeeds("a dictionary", value);

export function pyDictDisplay(run: PythonRun, items: readonly PythonItem[]): SourceValue {
  const { machine } = run;
  const parts = items.map(({ key, value }) => (key ? [key, value] : [value]).map((each) => run.evaluate(run, each)));
  const pairs = (): SourceValue[][] =>
    parts.flatMap((part) => (part.length === 2 ? [part] : pairsIn(machine, part[0])));
  return pyHarmless(run, parts.flat(), "shares", () => pyNewDict(machine, pairs()));
}

/** The values in a call, and a function that lays them out as arguments, which throws if a starred one is unknown. */
export function pyArgumentsOf(
  run: PythonRun,
  items: readonly PythonItem[],
): { values: SourceValue[]; spread: () => PythonArguments } {
  const values = evaluated(run, items, (expression) => run.evaluate(run, expression));
  function spread(): PythonArguments {
    const positional = values.flatMap((value, k) => {
      if (items[k].keyword || items[k].stars === 2) return [];
      return items[k].stars === 1 ? pyItems(run, value) : [value];
    });
    const pairs = items.flatMap(({ keyword, stars }, k): [string, SourceValue][] => {
      if (stars === 2) return pairsIn(run.machine, values[k]).map(([key, value]) => [pyTextIn(key), value]);
      return keyword ? [[keyword, values[k]]] : [];
    });
    const named = new Map(pairs);
    return named.size === pairs.length ? { positional, named } : pyRefuse("an argument is given twice");
  }
  return { values, spread };
}

/** A formatted text is worked out if it only joins texts and integers. */
export function pyFormatted(run: PythonRun, parts: readonly PythonExpression[], isPlain: boolean): SourceValue {
  const { machine } = run;
  const values = parts.map((part) => run.evaluate(run, part));
  return pyHarmless(run, values, "new", () => {
    if (!isPlain) return pyRefuse("this text is not worked out");
    const known = values.map((value) => (value.is === "open" ? value : pyOperand(machine, value)));
    const text = known
      .map((value) => (value.is === "number" ? String(pyIndex(machine, value)) : pyTextIn(value)))
      .join("");
    return text.length > LONGEST_TEXT ? pyRefuse("this text is too long") : pyText(text);
  });
}
