// Parses what stands in Julia's brackets: arguments, tuples, vectors, matrices and comprehensions.

import { unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import {
  acceptJulia,
  inJuliaMode,
  type JuliaParser,
  juliaStatementOf,
  juliaStatementsOf,
  nextJuliaToken,
  skipJuliaLines,
} from "./parser.js";
import { type JuliaClause, type JuliaJoin, type JuliaLevel, type JuliaSyntax, juliaNameIn } from "./syntax.js";

/** Clauses like `i = 1:n, x in v`. */
export function parseJuliaClauses(parser: JuliaParser): JuliaClause[] {
  const clauses: JuliaClause[] = [];
  do {
    skipJuliaLines(parser);
    const start = parser.cursor.peek();
    const clause = parser.expression();
    if (clause.is === "assignment" && !clause.operator && !clause.isDotted)
      clauses.push({ target: clause.target, source: clause.value });
    else if (
      clause.is === "call" &&
      ["in", "∈"].includes(juliaNameIn(clause.callee) ?? "") &&
      clause.items.length === 2
    )
      clauses.push({ target: clause.items[0], source: clause.items[1] });
    else throw new NotUnderstood("this form of loop is not read", start);
  } while (acceptJulia(parser, ","));
  return clauses;
}

function parseLevels(parser: JuliaParser): JuliaLevel[] {
  const levels: JuliaLevel[] = [];
  while (acceptJulia(parser, "for")) {
    const clauses = parseJuliaClauses(parser);
    levels.push({ clauses, filter: acceptJulia(parser, "if") && parser.expression() });
  }
  return levels;
}

function parseItem(parser: JuliaParser): JuliaSyntax {
  const value = parser.expression();
  if (nextJuliaToken(parser).text !== "for") return value;
  return { is: "comprehension", value, levels: parseLevels(parser), isLazy: true };
}

/** `a = 1` names an argument, unless it has brackets of its own. */
function asArgument(parser: JuliaParser, item: JuliaSyntax, followsSemicolon: boolean): JuliaSyntax {
  const isNamed = item.is === "assignment" && !item.operator && !item.isDotted && !parser.grouped.has(item);
  if (isNamed && item.target.is === "name")
    return { is: "keyword", key: item.target.name, value: item.value, followsSemicolon };
  if (!followsSemicolon) return item;
  // The key is empty for forms that only a definition has, such as `a::Int = 1`.
  return { is: "keyword", key: item.is === "name" ? item.name : "", value: item, followsSemicolon };
}

interface ItemList {
  readonly items: JuliaSyntax[];
  /** The number of items before the first semicolon, if there is one. */
  readonly semicolon?: number;
  readonly hasComma: boolean;
}

function parseItems(parser: JuliaParser, closing: string): ItemList {
  return inJuliaMode(parser, { skipsLines: true, isSubscript: parser.mode.isSubscript }, () => {
    const items: JuliaSyntax[] = [];
    let semicolon: number | undefined;
    let hasComma = false;
    while (!acceptJulia(parser, closing)) {
      if (acceptJulia(parser, ";")) {
        semicolon ??= items.length;
        continue;
      }
      items.push(parseItem(parser));
      if (acceptJulia(parser, ",")) hasComma = true;
      else if (!parser.cursor.sees(closing, ";")) throw unexpectedToken(parser.cursor.peek());
    }
    return { items, semicolon, hasComma };
  });
}

const argumentsOf = (parser: JuliaParser, { items, semicolon = items.length }: ItemList): JuliaSyntax[] =>
  items.map((item, k) => asArgument(parser, item, k >= semicolon));

/** It starts after the opening bracket, like the functions below. */
export const parseJuliaArguments = (parser: JuliaParser, closing: string): JuliaSyntax[] =>
  argumentsOf(parser, parseItems(parser, closing));

export function parseJuliaParentheses(parser: JuliaParser): JuliaSyntax {
  const start = nextJuliaToken(parser);
  const list = parseItems(parser, ")");
  const { items, semicolon, hasComma } = list;
  if (hasComma || items.length === 0 || semicolon === 0 || items[0].is === "splat")
    return { is: "tuple", items: argumentsOf(parser, list) };
  const span = parser.cursor.spanFrom(start);
  const statementAt = (item: JuliaSyntax, k: number): ReturnType<typeof juliaStatementOf> =>
    juliaStatementOf(parser, item, { ...span, column: start.column + k / items.length });
  const inner = semicolon === undefined ? items[0] : juliaStatementsOf(...items.map(statementAt));
  parser.grouped.add(inner);
  return inner;
}

/** A blank binds most tightly, then one semicolon or a line end, then two semicolons, and so on. */
const BLANK = 0;

/** Reads what separates two entries, and gives its strength. */
function parseSeparator(parser: JuliaParser): number {
  const { cursor } = parser;
  const endsLine = cursor.peek().kind === "newline";
  skipJuliaLines(parser);
  let semicolons = 0;
  while (cursor.sees(";") && (semicolons === 0 || !cursor.peek().spaced)) {
    cursor.next();
    semicolons++;
  }
  skipJuliaLines(parser);
  if (semicolons > 0 || cursor.sees("]")) return semicolons;
  if (!endsLine && !cursor.peek().spaced) throw unexpectedToken(cursor.peek());
  return endsLine ? 1 : BLANK;
}

interface Entry {
  readonly value: JuliaSyntax;
  /** The strength of the separator after it. */
  readonly strength: number;
}

function joinOf(entries: readonly Entry[], [strength, ...weaker]: readonly number[]): JuliaJoin<JuliaSyntax> {
  const groups: Entry[][] = [[]];
  for (const [k, entry] of entries.entries()) {
    groups[groups.length - 1].push(entry);
    if (entry.strength === strength && k < entries.length - 1) groups.push([]);
  }
  const parts = groups.map((group) => (group.length === 1 ? group[0].value : joinOf(group, weaker)));
  return { is: "join", axis: strength === BLANK ? 1 : strength - 1, parts };
}

const MOST_SEMICOLONS = 3;

function parseJoin(parser: JuliaParser, first: JuliaSyntax): JuliaJoin<JuliaSyntax> {
  const { cursor } = parser;
  const entries: Entry[] = [{ value: first, strength: parseSeparator(parser) }];
  while (!cursor.accept("]")) entries.push({ value: parser.expression(), strength: parseSeparator(parser) });
  const used = entries.filter(({ strength }, k) => k < entries.length - 1 || strength !== BLANK);
  const strengths = [...new Set(used.map(({ strength }) => strength))].sort((a, b) => b - a);
  if (strengths[0] > MOST_SEMICOLONS || (strengths.includes(BLANK) && strengths.includes(2)))
    throw new NotUnderstood("these semicolons are not read", cursor.peek(-1));
  return joinOf(entries, strengths);
}

/** An array, or with `base` a subscript or an array of that type. */
export function parseJuliaSquare(parser: JuliaParser, base?: JuliaSyntax): JuliaSyntax {
  const { cursor } = parser;
  const isSubscript = base !== undefined || parser.mode.isSubscript;
  const listOf = (items: JuliaSyntax[]): JuliaSyntax => (base ? { is: "index", base, items } : { is: "vector", items });
  return inJuliaMode(parser, { isSpaced: true, isSubscript }, () => {
    skipJuliaLines(parser);
    if (cursor.accept("]")) return listOf([]);
    const first = parser.expression();
    const after = cursor.position;
    skipJuliaLines(parser);
    if (cursor.accept("]")) return listOf([first]);
    if (cursor.accept(",")) return listOf([first, ...parseJuliaArguments(parser, "]")]);
    if (cursor.sees("for")) {
      const levels = inJuliaMode(parser, { skipsLines: true, isSubscript }, () => parseLevels(parser));
      cursor.expect("]");
      return { is: "comprehension", type: base, value: first, levels, isLazy: false };
    }
    cursor.position = after;
    return { is: "concatenation", type: base, join: parseJoin(parser, first) };
  });
}
