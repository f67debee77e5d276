// Parses Rust's paths, patterns and parameters.

import { type TokenCursor, unexpectedToken } from "../machine/tokens.js";
import type { RustExpression, RustName, RustParameter, RustPattern, RustType } from "./syntax.js";
import { parseRustGenerics, parseRustType, rustNumberOf, skipRustAttributes } from "./tokens.js";

/** Items between commas, up to and with the closing bracket. */
export function parseRustList<T>(cursor: TokenCursor, closer: string, item: () => T): T[] {
  const items: T[] = [];
  while (!cursor.accept(closer)) {
    items.push(cursor.nested(item));
    if (!cursor.sees(closer)) cursor.expect(",");
  }
  return items;
}

/** A name with its path. `generics` gets the types that stand in it. */
export function parseRustPath(cursor: TokenCursor, generics: RustType[] = []): RustName {
  const { line, column } = cursor.peek();
  const segments = [cursor.expectName().text];
  while (cursor.accept("::")) {
    const type = parseRustGenerics(cursor);
    if (type) generics.push(type);
    else segments.push(cursor.expectName().text);
  }
  const qualifiers = segments.length > 1 ? segments.slice(0, -1) : undefined;
  return { is: "name", name: segments[segments.length - 1], qualifiers, line, column };
}

function literalPattern(cursor: TokenCursor): RustExpression {
  if (cursor.accept("-")) return { is: "unary", operator: "-", operand: cursor.nested(() => literalPattern(cursor)) };
  const token = cursor.next();
  if (token.kind === "number") return rustNumberOf(token);
  if (token.kind !== "text" || !/^"[^\\]*"$/.test(token.text)) throw unexpectedToken(token);
  return { is: "text", text: token.text.slice(1, -1) };
}

export function parseRustPattern(cursor: TokenCursor): RustPattern {
  if (cursor.accept("_")) return { is: "any" };
  if (cursor.accept("&")) {
    if (cursor.peek().kind === "name" && cursor.peek().text.startsWith("'")) cursor.next();
    cursor.accept("mut");
    return { is: "dereferenced", inner: cursor.nested(() => parseRustPattern(cursor)) };
  }
  const opener = cursor.accept("(", "[");
  if (opener) {
    const parts = parseRustList(cursor, opener.text === "(" ? ")" : "]", () => parseRustChoices(cursor));
    const isGroup = opener.text === "(" && parts.length === 1 && cursor.peek(-2).text !== ",";
    return isGroup ? parts[0] : { is: "parts", parts };
  }
  if (cursor.peek().kind !== "name") {
    const value = literalPattern(cursor);
    if (!cursor.accept("..=")) return { is: "constant", value };
    return { is: "constant", value: { is: "range", from: value, to: literalPattern(cursor), isClosed: true } };
  }
  if (cursor.sees("ref")) throw unexpectedToken(cursor.peek());
  const isMutable = cursor.accept("mut") !== undefined;
  const variable = parseRustPath(cursor);
  if (cursor.sees("(", "@")) throw unexpectedToken(cursor.peek());
  const isConstant = variable.qualifiers !== undefined || /^(true|false|None)$/.test(variable.name);
  return isConstant ? { is: "constant", value: variable } : { is: "binding", variable, isMutable };
}

/** Patterns between bars. */
export function parseRustChoices(cursor: TokenCursor): RustPattern {
  const parts = [parseRustPattern(cursor)];
  while (cursor.accept("|")) parts.push(parseRustPattern(cursor));
  return parts.length === 1 ? parts[0] : { is: "either", parts };
}

export function parseRustParameters(cursor: TokenCursor, closer: string): RustParameter[] {
  return parseRustList(cursor, closer, () => {
    skipRustAttributes(cursor);
    const pattern = parseRustPattern(cursor);
    if (cursor.accept(":")) return { pattern, type: parseRustType(cursor, [",", closer]) };
    const isSelf = pattern.is === "dereferenced" && closer === ")";
    return isSelf ? { pattern: pattern.inner, type: { words: [], isReference: true } } : { pattern };
  });
}

export function variablesOfRustPattern(pattern: RustPattern): RustName[] {
  if (pattern.is === "binding") return [pattern.variable];
  if (pattern.is === "dereferenced") return variablesOfRustPattern(pattern.inner);
  return "parts" in pattern ? pattern.parts.flatMap(variablesOfRustPattern) : [];
}
