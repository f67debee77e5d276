// Parses the constructs of Julia that start with a keyword or with @. Each of them is an expression.

import { quoted } from "../../../errors.js";
import { type SourceToken, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { juliaBindingsIn, juliaTargetNames } from "./bindings.js";
import { parseJuliaArguments, parseJuliaClauses, parseJuliaSquare } from "./brackets.js";
import { expandedJuliaMacro } from "./macros.js";
import { JULIA_LIBRARIES } from "./operands.js";
import { inJuliaMode, type JuliaParser, juliaRefusalOf, juliaStatementsOf, skipJuliaLines } from "./parser.js";
import { juliaMethodOf, juliaParameterOf } from "./signatures.js";
import { type JuliaStatement, type JuliaSyntax, juliaNameIn } from "./syntax.js";

const NOTHING: JuliaSyntax = { is: "builtin", text: "nothing" };

const endsHere = ({ cursor }: JuliaParser): boolean =>
  ["newline", "end"].includes(cursor.peek().kind) || cursor.sees(";", ")", "]", "}", ",", "end", "else", "elseif");

/** A paste may lack its last `end`. */
function parseEnd({ cursor }: JuliaParser): void {
  if (cursor.peek().kind !== "end") cursor.expect("end");
}

function parseToEnd(parser: JuliaParser): JuliaStatement[] {
  const body = parser.block();
  parseEnd(parser);
  return body;
}

function parseIf(parser: JuliaParser, start: SourceToken): JuliaStatement {
  const { cursor } = parser;
  const condition = parser.expression();
  const body = parser.block();
  const next = cursor.accept("elseif");
  const chained = next && [cursor.nested(() => parseIf(parser, next))];
  if (!chained) cursor.accept("else");
  return { is: "if", condition, body, otherwise: chained ?? parseToEnd(parser), ...cursor.spanFrom(start) };
}

function parseLoopBody(parser: JuliaParser, label: string): JuliaStatement[] {
  const outer = parser.loop;
  parser.loop = label;
  const body = parseToEnd(parser);
  parser.loop = outer;
  return body;
}

function scoped(
  parser: JuliaParser,
  body: JuliaStatement[],
  start: SourceToken,
  bindings: JuliaSyntax[] = [],
): JuliaStatement[] {
  return [{ is: "do", expression: { is: "scope", isSoft: true, bindings, body }, ...parser.cursor.spanFrom(start) }];
}

/** `for i in a, j in b` is two loops, but `break` leaves both. */
function parseFor(parser: JuliaParser, start: SourceToken): JuliaStatement {
  const label = `${start.line}:${start.column}`;
  const clauses = parseJuliaClauses(parser);
  let body = parseLoopBody(parser, label);
  const { assigned } = juliaBindingsIn(body, true);
  const counters = clauses.slice(0, -1).flatMap(({ target }) => juliaTargetNames(target));
  if (counters.some((name) => assigned.has(name)))
    throw new NotUnderstood("a loop that changes one of its outer counters is not read", start);
  for (const [k, clause] of [...clauses.entries()].reverse()) {
    const inner = body;
    const header: JuliaSyntax = { is: "header", clause, bodyOf: () => inner };
    body = [{ is: "each", header, body: inner, label: k === 0 ? label : undefined, ...parser.cursor.spanFrom(start) }];
  }
  return body[0];
}

/** The reader does not know every error that Julia raises, so it is never sure that the body of a `try` is finished. */
function parseTry(parser: JuliaParser, start: SourceToken): JuliaStatement {
  const { cursor } = parser;
  const body = scoped(parser, parser.block(), start);
  const handlers: JuliaStatement[][] = [];
  if (cursor.accept("catch")) {
    const caught = endsHere(parser) ? [] : [parser.expression()];
    handlers.push(scoped(parser, parser.block(), start, caught));
    body.unshift({ is: "do", expression: { is: "opaque", items: [] }, ...cursor.spanFrom(start) });
  }
  const cleanup = cursor.accept("finally") ? scoped(parser, parser.block(), start) : [];
  parseEnd(parser);
  return { is: "try", body, handlers, catchesAll: true, cleanup, ...cursor.spanFrom(start) };
}

function parseLet(parser: JuliaParser): JuliaSyntax {
  const bindings: JuliaSyntax[] = [];
  while (!endsHere(parser)) {
    bindings.push(parser.expression());
    if (!parser.cursor.accept(",")) break;
    skipJuliaLines(parser);
  }
  return { is: "scope", bindings, body: parseToEnd(parser) };
}

function parseFunction(parser: JuliaParser, start: SourceToken): JuliaSyntax {
  const isAnonymous = parser.cursor.sees("(");
  const head = parser.expression();
  parser.routines++;
  const body = parseToEnd(parser);
  parser.routines--;
  // `function f end` has no method.
  return head.is === "name" && !isAnonymous ? NOTHING : juliaMethodOf(head, body, start);
}

function parseStruct(parser: JuliaParser, start: SourceToken): JuliaSyntax {
  const whole = parser.expression();
  const [head, parent] = whole.is === "call" && juliaNameIn(whole.callee) === "<:" ? whole.items : [whole];
  const title = juliaNameIn(head.is === "curly" ? head.base : head);
  const parts = parseToEnd(parser).map((statement) => (statement.is === "do" ? statement.expression : NOTHING));
  if (title === undefined) throw new NotUnderstood("this form of type is not read", start);
  const fields = parts.filter(({ is }) => is !== "function" && is !== "text" && is !== "opaque");
  return {
    is: "struct",
    title,
    isMutable: start.text === "mutable",
    variables: head.is === "curly" ? head.items : [],
    parent,
    fields: fields.map((field) => juliaParameterOf(field, start)),
    constructors: parts.filter((part) => part.is === "function"),
  };
}

function parseImport(parser: JuliaParser, { text: keyword }: SourceToken): JuliaSyntax {
  const { cursor } = parser;
  const words: string[] = [];
  while (cursor.peek().kind !== "newline" && cursor.peek().kind !== "end" && !cursor.sees(";", "end")) {
    words.push(cursor.next().text);
    if (words.at(-1) === ",") skipJuliaLines(parser);
  }
  if (keyword === "export") return NOTHING;
  const names = words.map((word) => word.replace(/^\./, ""));
  if (keyword === "import") for (const name of names) parser.imported.add(name);
  const isStandard = JULIA_LIBRARIES.includes(words[0]);
  return { is: "import", hidden: names.filter((_, k) => (isStandard ? words[k - 1] === "as" : k > 0)) };
}

function parseMacro(parser: JuliaParser, start: SourceToken): JuliaSyntax {
  const { cursor } = parser;
  const from = cursor.position - 1;
  let name = cursor.next().text;
  while (!cursor.peek().spaced && cursor.accept(".")) name = cursor.expectName().text;
  const items: JuliaSyntax[] = [];
  const isInBrackets = parser.mode.skipsLines || (parser.mode.isSpaced && !parser.mode.hasCommas);
  if (!cursor.peek().spaced && cursor.accept("(")) {
    for (const item of parseJuliaArguments(parser, ")")) {
      const target: JuliaSyntax | undefined =
        item.is === "keyword" ? { is: "name", name: item.key, line: start.line } : undefined;
      items.push(
        target && item.is === "keyword" ? { is: "assignment", target, value: item.value, isDotted: false } : item,
      );
    }
  } else if (!cursor.peek().spaced && cursor.accept("[")) items.push(parseJuliaSquare(parser));
  else {
    inJuliaMode(parser, { isSpaced: true, hasCommas: !isInBrackets, isSubscript: parser.mode.isSubscript }, () => {
      while (!endsHere(parser) && !(isInBrackets && items.length > 0 && cursor.sees("for")))
        items.push(parser.expression(!isInBrackets));
    });
  }
  const expanded = expandedJuliaMacro(parser, name, items, cursor.spanFrom(start));
  return (
    expanded ?? juliaRefusalOf(parser, from, new NotUnderstood(`the macro ${quoted(`@${name}`)} is not read`, start))
  );
}

function parseBlockConstruct(parser: JuliaParser, start: SourceToken): JuliaSyntax {
  const { cursor } = parser;
  switch (start.text) {
    case "begin":
      return juliaStatementsOf(...parseToEnd(parser));
    case "if":
      return juliaStatementsOf(parseIf(parser, start));
    case "for":
      return juliaStatementsOf(parseFor(parser, start));
    case "while": {
      const label = `${start.line}:${start.column}`;
      const condition = parser.expression();
      const body = scoped(parser, parseLoopBody(parser, label), start);
      return juliaStatementsOf({ is: "while", condition, body, label, ...cursor.spanFrom(start) });
    }
    case "try":
      return juliaStatementsOf(parseTry(parser, start));
    case "let":
      return parseLet(parser);
    case "function":
      return parseFunction(parser, start);
    case "mutable":
    case "abstract":
      cursor.next();
      return parseStruct(parser, start);
    case "struct":
      return parseStruct(parser, start);
    case "macro":
      // Its code has no effect until it is used, and each use is refused.
      parser.ownMacros.add(cursor.peek().text);
      parseToEnd(parser);
      return NOTHING;
    case "using":
    case "import":
    case "export":
      return parseImport(parser, start);
    default:
      throw unexpectedToken(start);
  }
}

export function parseJuliaConstruct(parser: JuliaParser): JuliaSyntax {
  const { cursor, mode } = parser;
  const start = cursor.next();
  const hasCommas = !mode.skipsLines;
  switch (start.text) {
    case "@":
      return parseMacro(parser, start);
    case "const":
      return parser.expression(hasCommas);
    case "global":
    case "local":
      return { is: "declaration", isGlobal: start.text === "global", value: parser.expression(hasCommas) };
    case "return": {
      if (parser.routines === 0 && parser.isNested) throw unexpectedToken(start);
      const value = endsHere(parser) ? NOTHING : parser.expression(hasCommas);
      return juliaStatementsOf({ is: "jump", kind: "return", value, ...cursor.spanFrom(start) });
    }
    case "break":
    case "continue": {
      if (!parser.loop) throw unexpectedToken(start);
      const label = start.text === "break" ? parser.loop : undefined;
      return juliaStatementsOf({ is: "jump", kind: start.text, label, ...cursor.spanFrom(start) });
    }
    default:
      return inJuliaMode(parser, {}, () => parseBlockConstruct(parser, start));
  }
}
