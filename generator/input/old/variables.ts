import { InputError, quoted } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Language, SourceDialect } from "../source/dialects.js";
import { entryOf, type Folded, filled, integerIn, integersIn, isNought, listed, NOUGHT, sidesIn } from "./constants.js";
import { constantOf, placesIn, subscripted } from "./fold.js";
import { combined } from "./operators.js";
import { atToken, type Context, isSizeName, OLD_POINTS, spacingPower } from "./scope.js";
import type { Action } from "./statements.js";
import { placedIn, type Stored } from "./subscripts.js";
import { REAL_TYPE, type Syntax, syntaxOf } from "./syntax.js";
import { isSymbol, splitTokens, type Token, Unread, unexpected } from "./tokens.js";

// The variables of a source file, as its statements change them.

/** One life of a name, from the statement that gives it a fresh value. */
export interface Variable {
  readonly name: string;
  readonly line: number;
  readonly lastLine: number;
  readonly value?: Stored;
  /** Why its value is not known. */
  readonly spoilt?: Unread;
  /** Its declared type, in a language that has one. */
  readonly whole?: boolean;
  /** How many numbers stand in the values that it was given. */
  readonly numbers: number;
  readonly notes: readonly string[];
  /** The variables that were copied into its parts. */
  readonly parts: readonly string[];
  /** Another variable on the same memory. */
  readonly alias?: string;
}

/** What the whole file shares. */
export interface Reading {
  readonly dialect: SourceDialect;
  /** The names that are given an entry at index 0. */
  readonly fromZero: ReadonlySet<string>;
  /** The variables whose lives are over. */
  readonly finished: Set<Variable>;
  /** The statements that are not understood, with their lines. */
  readonly strays: { readonly line: number; readonly error: Unread }[];
  work: number;
}

export type Variables = Map<string, Variable>;

/** The result of some work, or the reason why it has none. */
export function attempt<T>(work: () => T): T | Unread {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unread) return error;
    throw error;
  }
}

/** Ends the reading of the whole file. */
export class OutOfReach extends Error {}

export function spend(reading: Reading, work: number): void {
  reading.work += work;
  if (reading.work > LIMITS.sourceWork) throw new OutOfReach("its loops and arrays are too large to work out");
}

export const freshVariable = (name: string, line: number): Variable => ({
  name,
  line,
  lastLine: line,
  numbers: 0,
  notes: [],
  parts: [],
});

export function scopeOf(variables: Variables, reading: Reading, notes: string[] = [], read: string[] = []): Context {
  const scope: Context = {
    dialect: reading.dialect,
    lookUp(name) {
      const variable = variables.get(name);
      if (!variable) return undefined;
      read.push(name);
      if (variable.spoilt) throw variable.spoilt;
      notes.push(...variable.notes.filter((note) => !notes.includes(note)));
      return variable.value;
    },
    note: (message) => void (notes.includes(message) || notes.push(message)),
    field({ text, line }, syntax) {
      const value = attempt(() => constantOf(syntax, scope));
      if (!(value instanceof Unread)) reading.finished.add({ ...freshVariable(text, line), value, notes: [...notes] });
    },
    spend: (work) => spend(reading, work),
  };
  return scope;
}

export function spoil(variables: Variables, { text, line }: Token, spoilt: Unread): void {
  const old = variables.get(text) ?? freshVariable(text, line);
  variables.set(text, { ...old, spoilt: old.spoilt ?? spoilt });
}

export function declare(
  { name, whole, bounds }: Action & { is: "declare" },
  variables: Variables,
  reading: Reading,
): void {
  const old = variables.get(name.text);
  if (old) reading.finished.add(old);
  const notes: string[] = [];
  const scope = scopeOf(variables, reading, notes);
  const { firstIndex } = reading.dialect;
  const ends = bounds.map((bound) =>
    (bound?.is === "range" ? bound.parts : [undefined, bound]).map(
      (part) => part && attempt(() => atToken(part.at, () => integerIn(constantOf(part, scope)))),
    ),
  );
  const lower = ends.map(([from]) => (typeof from === "number" ? from : firstIndex));
  const sizes = ends.map(([, to], axis) => (typeof to === "number" ? to - lower[axis] + firstIndex : 0));
  const array = bounds.length === 0 ? undefined : attempt(() => atToken(name, () => filled(sizes, () => NOUGHT)));
  const value = array instanceof Unread || !array ? undefined : { ...array, lower, open: sizes.includes(0) };
  variables.set(name.text, {
    ...freshVariable(name.text, name.line),
    whole,
    value,
    notes,
    spoilt: array instanceof Unread ? array : undefined,
  });
}

/** The list of a `data` statement, where 3*0.0 is three zeros. */
function dataValues(tokens: readonly Token[], scope: Context): Folded {
  const items = splitTokens(tokens, ",").flatMap((item) => {
    if (item.length === 0) throw unexpected(tokens[0]);
    const [count, rest] = isSymbol(item[1], "*") && item[2] ? [item.slice(0, 1), item.slice(2)] : [undefined, item];
    const { cells } = constantOf(syntaxOf(rest, scope.dialect), scope);
    return count ? filled([integerIn(constantOf(syntaxOf(count, scope.dialect), scope))], () => cells[0]).cells : cells;
  });
  return listed(items);
}

/** A value for the whole of an array whose shape is declared. */
function fitted(array: Stored, value: Folded, language: Language): Stored {
  const [m, n] = sidesIn(array);
  if (language === "fortran" && value.shape.length === 0)
    return { ...array, cells: array.cells.map(() => value.cells[0]) };
  if (value.shape.length === 0) throw new InputError("an array is given one number");
  if (value.shape.length === array.shape.length) {
    if (array.open) return { ...value, lower: array.lower };
    const [p, q] = sidesIn(value);
    if (p > m || q > n || (language === "fortran" && p * q !== m * n))
      throw new InputError(`${p}×${q} values are put in ${m}×${n} places`);
    return { ...array, ...filled(array.shape, (i, j) => (i < p && j < q ? entryOf(value, i, j) : NOUGHT)) };
  }
  const rows = m || Math.ceil(value.cells.length / n);
  if (
    value.shape.length !== 1 ||
    n === 0 ||
    value.cells.length > rows * n ||
    (language === "fortran" && value.cells.length !== rows * n)
  )
    throw new InputError(`${value.cells.length} values are put in ${m}×${n} places`);
  return {
    lower: array.lower,
    ...filled([rows, n], (i, j) => value.cells[language === "fortran" ? j * rows + i : i * n + j] ?? NOUGHT),
  };
}

function typed(value: Folded, name: string, whole: boolean | undefined, language: Language): Folded {
  const isWhole =
    whole ?? (language === "fortran" ? /^[i-n]/.test(name) && value.cells.every((cell) => cell.whole) : undefined);
  if (isWhole) integersIn(value);
  return isWhole === undefined ? value : { ...value, cells: value.cells.map((cell) => ({ ...cell, whole: isWhole })) };
}

/** Whether a bracket starts a list, and not a subscript or a group. */
const hasList = (tokens: readonly Token[]): boolean =>
  tokens.some((token, k) =>
    isSymbol(token, "(")
      ? isSymbol(tokens[k + 1], "/")
      : isSymbol(token, "[", "{") &&
        !isSymbol(tokens[k - 1], ")", "]") &&
        (tokens[k - 1]?.kind !== "name" || REAL_TYPE.test(tokens[k - 1].text) || token.spaced),
  );

/** The variable whose memory an expression may share: itself, a slice, its transpose or another shape of it. */
function viewedIn(syntax: Syntax): string | undefined {
  if (syntax.is === "unary" && syntax.at.text === "'") return viewedIn(syntax.of);
  if (syntax.is === "member" && syntax.at.text === "T") return viewedIn(syntax.of);
  if (syntax.is === "apply" && /^(reshape|transpose|asarray|vec|flip(lr|ud)?|rot90)$/.test(syntax.of.at.text)) {
    const isMethod = syntax.of.is === "member" && !/^(np|numpy)$/.test(syntax.of.of.at.text);
    const viewed = isMethod ? (syntax.of as Syntax & { is: "member" }).of : syntax.items[0];
    return viewed && viewedIn(viewed);
  }
  return subscripted(syntax)?.name;
}

/** Returns whether the value is known. `doubt` says why it cannot be, as in a loop of unknown length. */
export function assign(
  statement: Action & { is: "assign" },
  variables: Variables,
  reading: Reading,
  doubt?: Unread,
): boolean {
  const { target, operator, value: tokens, data } = statement;
  const { dialect } = reading;
  const { language, algebraic = false } = dialect;
  const place = subscripted(target);
  if (!place) throw unexpected(target.at);
  const { name, items } = place;
  const old = variables.get(name);
  const [notes, read]: string[][] = [[], []];
  const scope = scopeOf(variables, reading, notes, read);
  const changes = operator.text.replace(/^\.|=$/g, "");
  const isDeclared = old?.whole !== undefined || language === "fortran" || operator.text === ".=";
  let alias: string | undefined;
  const result = attempt(() =>
    atToken(operator, (): Stored => {
      if (tokens.length === 0) throw new InputError("a value is missing");
      const syntax = data ? undefined : syntaxOf(tokens, dialect);
      const given = syntax ? constantOf(syntax, scope) : dataValues(tokens, scope);
      const whole = changes
        ? combined(constantOf(target, scope), { ...operator, text: operator.text.slice(0, -1) }, given, scope)
        : given;
      const value = typed(whole, name, old?.whole, language);
      if (items.length === 0 && syntax && value.shape.length > 0 && /python|julia|^c$/.test(language))
        alias = viewedIn(syntax);
      if (items.length === 0)
        return isDeclared && old?.value?.shape.length
          ? fitted(old.value, value, operator.text === ".=" ? "fortran" : language)
          : value;
      const lower = items.map(() => (reading.fromZero.has(name) ? 0 : dialect.firstIndex));
      const array = old?.value?.shape.length ? old.value : { shape: items.map(() => 0), cells: [], open: true, lower };
      if (language === "python" && array.integral && value.cells.some((cell) => cell.value.d !== 1n))
        throw new InputError(`${quoted(name)} is an array of integers, so NumPy drops the fraction of this value`);
      spend(reading, array.cells.length >> 5);
      return placedIn(array, placesIn(array, items, scope), value, algebraic, language === "matlab");
    }),
  );
  const goesOn =
    old !== undefined &&
    (items.length > 0 || changes !== "" || read.includes(name) || (isDeclared && old.numbers === 0));
  if (old && !goesOn)
    reading.finished.add({ ...old, notes: [...old.notes, `${name} gets another value in line ${operator.line}`] });
  const base = goesOn ? old : { ...freshVariable(name, target.at.line), whole: old?.whole };
  const failure = doubt ?? (result instanceof Unread ? result : undefined);
  const known = result instanceof Unread ? undefined : result;
  // The spacing, and a size that is unknown or large, only say how the table is laid on a grid.
  const size = known?.shape.length === 0 ? known.cells[0].value : undefined;
  const isGrid = !known || (size && (spacingPower(name) ? size.gt(0) : size.gt(2 * OLD_POINTS)));
  if (items.length === 0 && isGrid && tokens.length < 20 && (spacingPower(name) || isSizeName(name)))
    return variables.delete(name) || true;
  const isCounted = !failure || (items.length === 0 && (data || hasList(tokens)));
  const numbers = isCounted ? tokens.filter(({ kind }) => kind === "number").length : 0;
  variables.set(name, {
    ...base,
    line: base.numbers === 0 && items.length > 0 ? target.at.line : base.line,
    lastLine: Math.max(base.lastLine, tokens.at(-1)?.line ?? 0),
    value: known ?? base.value,
    spoilt: (items.length > 0 ? base.spoilt : undefined) ?? failure,
    numbers: base.numbers + (known?.cells.every(isNought) ? 0 : numbers),
    notes: [...new Set([...base.notes, ...notes])],
    parts: items.length > 0 ? [...new Set([...base.parts, ...read])] : base.parts,
    alias: alias ?? base.alias,
  });
  if (items.length > 0 || changes)
    for (const other of variables.values())
      if (other.name !== name && (other.alias === name || other.name === base.alias))
        spoil(
          variables,
          { ...operator, text: other.name },
          new Unread(operator, `${quoted(name)} may share its entries with ${quoted(other.name)}`),
        );
  return failure === undefined;
}
