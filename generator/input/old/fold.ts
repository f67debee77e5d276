import { InputError, quoted } from "../../errors.js";
import { isZero, ZERO } from "../../exact/rational.js";
import { numberIn } from "../number.js";
import { PLAINLY_ROUNDED, uncertainties } from "../precision.js";
import {
  asColumn,
  beside,
  type Folded,
  filled,
  flipped,
  integerConstant,
  integerIn,
  integersIn,
  listed,
  lone,
  NOUGHT,
  opposite,
  scalarOf,
  sidesIn,
  stacked,
} from "./constants.js";
import { called, isBuiltin, steps } from "./functions.js";
import { combined, truth } from "./operators.js";
import { atToken, type Context, standIn } from "./scope.js";
import { type Places, picked, type Stored } from "./subscripts.js";
import { pathOf, REAL_TYPE, type Syntax } from "./syntax.js";
import { type Token, Unread, unexpected } from "./tokens.js";

// Works out a constant expression. Nothing of the user's is run: what is not known here is an Unread.

function literal({ text, line, kind }: Token): Folded {
  const typed = numberIn(text);
  if (!typed) throw new InputError(`the text ${quoted(text)} is not a number`);
  const { value, decimal } = typed;
  if (value.d === 1n || !decimal) return lone({ ...scalarOf(value, kind === "number" && /^\d+$/.test(text)), line });
  return lone({
    value,
    decimal,
    slack: decimal.digits < PLAINLY_ROUNDED ? ZERO : uncertainties([typed])[0],
    power: 0,
    line,
  });
}

function listOf({ rows, commas, at }: Syntax & { is: "list" }, scope: Context): Folded {
  const { language, algebraic } = scope.dialect;
  const named = rows.flat().filter((item) => item.is === "named");
  for (const item of named) scope.field(item.at, item.of);
  const parts = rows.map((row) => row.map((item) => constantOf(item, scope)));
  if (algebraic && at.text === "[" && !(language === "julia" && commas)) {
    const upright = (part: Folded): Folded =>
      language === "julia"
        ? asColumn(part)
        : part.shape.length === 1
          ? { ...part, shape: [1, part.cells.length] }
          : part;
    return stacked(parts.map((row) => beside(row.map(upright))));
  }
  // Rust's [x; n] repeats x.
  if (language === "rust" && parts.length === 2 && parts.flat().length === 2) {
    const [[item], [count]] = parts;
    return filled([integerIn(count), ...item.shape], (_, j) => item.cells[j % item.cells.length]);
  }
  if (parts.length > 1) throw unexpected(rows[1][0].at);
  const items = parts[0] ?? [];
  if (language === "fortran" || items.every(({ shape }) => shape.length === 0))
    return listed(items.flatMap(({ cells }) => cells));
  // C++ doubles the outer braces of an array.
  if (items.length === 1 && items[0].shape.length === 2) return items[0];
  if (items.some(({ shape }) => shape.length !== 1)) throw new InputError("this list is not one of numbers or of rows");
  return stacked(items, true);
}

/** The places that the subscripts of an array pick. */
export function placesIn(array: Stored, items: readonly Syntax[], scope: Context): Places[] {
  const { language, firstIndex, algebraic } = scope.dialect;
  return items.map((item, axis): Places => {
    const lower = array.lower?.[axis] ?? firstIndex;
    const size = array.open ? undefined : items.length === 1 && algebraic ? array.cells.length : array.shape[axis];
    const inner = { ...scope, end: size };
    const known = (): number => {
      if (size === undefined) throw new Unread(item.at, "the size of the array is not known");
      return size;
    };
    const from0 = (index: number): number => (language === "python" && index < 0 ? known() + index : index - lower);
    if (item.is !== "range" || (algebraic && item.parts[0])) {
      const value = constantOf(item, inner);
      if (value.shape.length > 0 && language === "python") throw unexpected(item.at);
      return value.shape.length === 0 ? from0(integerIn(value)) : integersIn(value).map(from0);
    }
    const [first, last, step = 1] = item.parts.map((part) => part && integerIn(constantOf(part, inner)));
    if (first === undefined && last === undefined && step === 1) return "all";
    const past = firstIndex === 0 && item.at.text !== "..=" ? Math.sign(step) : 0;
    const from = first === undefined ? (step > 0 ? 0 : known() - 1) : from0(first);
    const to = last === undefined ? (step > 0 ? known() - 1 : 0) : from0(last) - past;
    return integersIn(steps(from, language === "python" && size !== undefined ? Math.min(to, size - 1) : to, step));
  });
}

/** A name with its subscripts, as in d(i, j) or d[i][j]. */
export function subscripted(syntax: Syntax): { name: string; items: readonly Syntax[] } | undefined {
  const name = pathOf(syntax);
  if (name) return { name, items: [] };
  const base = syntax.is === "apply" && syntax.at.text !== "{" ? subscripted(syntax.of) : undefined;
  if (syntax.is !== "apply" || !base || base.items.length > 1 || base.items[0]?.is === "range") return undefined;
  // Rust's arrays take [[i, j]].
  const [only] = syntax.items;
  return {
    ...base,
    items: [
      ...base.items,
      ...(syntax.items.length === 1 && only.is === "list" && only.commas ? only.rows.flat() : syntax.items),
    ],
  };
}

const isType = (item: Syntax, scope: Context): boolean => {
  const name =
    item.is === "named"
      ? /^(dtype|kind|format)$/.test(item.at.text) && !/int/.test(item.of.at.text)
        ? "real"
        : ""
      : (pathOf(item) ?? "");
  return /^(wp|dp|\w*_kind|prec)$/.test(name) || (REAL_TYPE.test(name.replace(/.*\./, "")) && !scope.lookUp(name));
};

function applied(syntax: Syntax & { is: "apply" }, scope: Context): Folded {
  const { dialect } = scope;
  const { at, items } = syntax;
  const [of, parameters] =
    syntax.of.is === "apply" && syntax.of.at.text === "{" ? [syntax.of.of, syntax.of.items] : [syntax.of, []];
  const path = pathOf(of);
  const variable = path === undefined ? undefined : scope.lookUp(path);
  if (at.text === "[" || variable || (of.is !== "name" && of.is !== "member")) {
    const array = variable ?? constantOf(of, scope);
    return picked(array, placesIn(array, items, scope), dialect.algebraic === true, dialect.language === "matlab");
  }
  const name = of.at.text;
  // A row of SummationByPartsOperators.jl, whose type names its first column.
  if (name === "DerivativeCoefficientRow" && parameters.length === 3 && items.length === 1) {
    const [start, { cells }] = [integerIn(constantOf(parameters[1], scope)), constantOf(items[0], scope)];
    return filled([start - 1 + cells.length], (_, j) => cells[j - start + 1] ?? NOUGHT);
  }
  if (!isBuiltin(name) || at.text === "{") {
    for (const item of items) if (item.is === "named") scope.field(item.at, item.of);
    throw new Unread(of.at, `${quoted(path ?? name)} is no constant, and no function that is understood`);
  }
  const owner =
    of.is === "member" && (pathOf(of.of) === undefined || scope.lookUp(pathOf(of.of) as string)) ? [of.of] : [];
  const given = [...owner, ...items].filter((item, k) => !isType(item, scope) && !(name === "real" && k === 1));
  const values = given.flatMap((item) => (item.is === "named" ? [] : [constantOf(item, scope)]));
  const result = called(name, {
    dialect,
    items: values,
    named: new Map(given.flatMap((item) => (item.is === "named" ? [[item.at.text, constantOf(item.of, scope)]] : []))),
  });
  const isUntyped = /^(as)?array$/.test(name) && items.length === 1 && items[0].is === "list";
  return isUntyped && values[values.length - 1].cells.every(({ whole }) => whole)
    ? { ...result, integral: true }
    : result;
}

function worked(syntax: Syntax, scope: Context): Folded {
  const { at } = syntax;
  const path = pathOf(syntax);
  if (path === "end" && scope.end !== undefined) return integerConstant(scope.end);
  const known = path === undefined ? undefined : (scope.lookUp(path) ?? standIn(path, scope));
  if (known) return { shape: known.shape, cells: known.cells };
  switch (syntax.is) {
    case "number":
    case "string":
      return literal(at);
    case "unary": {
      const a = constantOf(syntax.of, scope);
      if (at.text === "'")
        return flipped(scope.dialect.language === "julia" ? asColumn(a) : { ...a, shape: sidesIn(a) });
      return at.text === "+"
        ? a
        : { ...a, cells: a.cells.map((x) => (at.text === "-" ? opposite(x) : truth(isZero(x.value)))) };
    }
    case "binary":
      // Python repeats and joins its plain lists.
      if (scope.dialect.language === "python" && syntax.left.is === "list" && /^[+*]$/.test(at.text))
        throw unexpected(at);
      return combined(constantOf(syntax.left, scope), at, constantOf(syntax.right, scope), scope);
    case "list":
      return listOf(syntax, scope);
    case "apply":
      return applied(syntax, scope);
    case "range": {
      const parts = syntax.parts.map((part) => integerIn(part ? constantOf(part, scope) : listed([])));
      return steps(parts[0], parts[parts.length - 1] - Number(at.text === ".."), parts.length === 3 ? parts[1] : 1);
    }
    case "member":
      if (/^(T|shape|size)$/.test(at.text))
        return called(at.text, { items: [constantOf(syntax.of, scope)], named: new Map(), dialect: scope.dialect });
  }
  if (/^(true|false)$/i.test(at.text)) return lone(truth(/^t/i.test(at.text)));
  throw new Unread(at, `${quoted(path ?? at.text)} has no known value`);
}

export function constantOf(syntax: Syntax, scope: Context): Folded {
  const value = atToken(syntax.at, () => worked(syntax, scope));
  // Exact arithmetic on an entry takes far longer than copying it.
  scope.spend(pathOf(syntax) ? 1 : value.cells.length * (syntax.is === "binary" ? 10 : 1));
  return value;
}
