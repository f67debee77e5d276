// Parses Julia's operators, from assignment down to powers. A number before a name is a factor that binds more tightly
// than division, so that 1/2x is 1/(2x).

import { parseBinary, type SourceToken, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseJuliaArguments } from "./brackets.js";
import { LONGEST_JULIA_CHAIN, parseJuliaOperand } from "./operands.js";
import {
  acceptJulia,
  inJuliaMode,
  type JuliaParser,
  juliaStatementOf,
  juliaStatementsOf,
  nextJuliaToken,
  skipJuliaLines,
} from "./parser.js";
import { isJuliaSignature, juliaMethodOf } from "./signatures.js";
import { type JuliaStatement, type JuliaSyntax, juliaCallOf, juliaNameIn } from "./syntax.js";
import { JULIA_KEYWORDS } from "./tokens.js";

/** From the loosest to the tightest. */
const LEVELS = [
  "||",
  "&&",
  "== != === !== < <= > >= ≤ ≥ ≠ ≈ ≡ ∈ ∉ in isa <: >:",
  "|>",
  ":",
  "+ - |",
  "* / \\ % ÷ & ⋅ × ⊗ ∘",
  "//",
  "<< >> >>>",
];
const PRECEDENCE = new Map(LEVELS.flatMap((level, k) => level.split(" ").map((operator) => [operator, k] as const)));
const COMPARISON = PRECEDENCE.get("==");
const UNARY = ["+", "-", "!", "√"];

const undotted = ({ text }: SourceToken): string =>
  text.length > 1 && text !== "..." ? text.replace(/^\./, "") : text;
const isDottedToken = (token: SourceToken): boolean => undotted(token) !== token.text;

function parseDeclared(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const start = nextJuliaToken(parser);
  let value = cursor.sees("::") ? undefined : parseJuliaOperand(parser);
  if (!value || cursor.sees("::")) {
    cursor.next();
    value = { is: "typed", value, type: parseJuliaOperand(parser) };
  }
  if (!acceptJulia(parser, "->")) return value;
  return juliaMethodOf(value, parseBody(parser, false), start);
}

/** The right side of a definition of one line. */
function parseBody(parser: JuliaParser, hasCommas: boolean): JuliaStatement[] {
  skipJuliaLines(parser);
  const start = parser.cursor.peek();
  parser.routines++;
  const body = parser.expression(hasCommas);
  parser.routines--;
  return [juliaStatementOf(parser, body, parser.cursor.spanFrom(start))];
}

function parsePower(parser: JuliaParser): JuliaSyntax {
  const base = parseDeclared(parser);
  const token = acceptJulia(parser, "^", ".^");
  if (!token) return base;
  skipJuliaLines(parser);
  const exponent = parser.cursor.nested(() => parseFactors(parser));
  const isDotted = isDottedToken(token);
  const isNegative = exponent.is === "call" && juliaNameIn(exponent.callee) === "-" && exponent.items.length === 1;
  const size = isNegative ? exponent.items[0] : undefined;
  if (size?.is !== "number" || !/^[1-9]\d*$/.test(size.text)) return juliaCallOf("^", [base, exponent], isDotted);
  // A negative literal exponent inverts the base first, which makes an integer a real.
  return juliaCallOf(
    "^",
    [{ is: "call", callee: { is: "builtin", text: "inv" }, items: [base], isDotted }, size],
    isDotted,
  );
}

function parseUnary(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const token = nextJuliaToken(parser);
  if (cursor.accept("<:")) return { is: "below", value: parseJuliaOperand(parser) };
  const isUnary =
    token.kind === "symbol" && UNARY.includes(undotted(token)) && ![",", ")", "]"].includes(cursor.peek(1).text);
  if (!isUnary) return parsePower(parser);
  cursor.next();
  const operand = cursor.nested(() => parseUnary(parser));
  // -(a, b) is a call with two arguments.
  const isCall = operand.is === "tuple" && !parser.grouped.has(operand);
  return juliaCallOf(undotted(token), isCall ? operand.items : [operand], isDottedToken(token));
}

function parseFactors(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const factors = [parseUnary(parser)];
  for (;;) {
    const { kind, text, spaced } = cursor.peek();
    const isWord =
      kind === "name" &&
      !PRECEDENCE.has(text) &&
      (!JULIA_KEYWORDS.has(text) || (text === "end" && parser.mode.isSubscript));
    const followsValue = cursor.peek(-1).kind !== "newline";
    if (spaced || !followsValue || !(isWord || cursor.sees("(", "√"))) break;
    factors.push(parseUnary(parser));
  }
  return factors.length === 1 ? factors[0] : juliaCallOf("*", factors);
}

function parseWhere(parser: JuliaParser): JuliaSyntax {
  skipJuliaLines(parser);
  let value = parseFactors(parser);
  while (acceptJulia(parser, "where")) {
    skipJuliaLines(parser);
    if (parser.cursor.accept("{")) {
      value = { is: "where", value, items: parseJuliaArguments(parser, "}") };
      continue;
    }
    const name = parseJuliaOperand(parser);
    const variable = parser.cursor.accept("<:") ? juliaCallOf("<:", [name, parseJuliaOperand(parser)]) : name;
    value = { is: "where", value, items: [variable] };
  }
  return value;
}

function precedenceHere(parser: JuliaParser): number | undefined {
  const token = nextJuliaToken(parser);
  const operator = undotted(token);
  if (token.kind === "text" || (operator === ":" && parser.mode.endsAtColon && token.spaced)) return undefined;
  const after = parser.cursor.peek(1);
  const startsItem = parser.mode.isSpaced && token.spaced && !after.spaced && after.kind !== "newline";
  return startsItem && ["+", "-", ":", "&"].includes(operator) ? undefined : PRECEDENCE.get(operator);
}

function combined(
  parser: JuliaParser,
  open: ReadonlySet<JuliaSyntax>,
  token: SourceToken,
  left: JuliaSyntax,
  right: JuliaSyntax,
): JuliaSyntax {
  const operator = undotted(token);
  const isDotted = isDottedToken(token);
  if (operator === "&&" || operator === "||") {
    if (isDotted) throw unexpectedToken(token);
    return { is: "logical", isAnd: operator === "&&", left, right };
  }
  const continues = open.has(left) && !parser.grouped.has(left);
  const previous = continues && left.is === "call" ? juliaNameIn(left.callee) : undefined;
  if (PRECEDENCE.get(operator) === COMPARISON && continues) {
    const isChain = left.is === "chain" || PRECEDENCE.get(previous ?? "") === COMPARISON;
    if (isChain && (isDotted || (left.is === "call" && left.isDotted))) throw unexpectedToken(token);
    if (left.is === "chain")
      return { is: "chain", items: [...left.items, right], operators: [...left.operators, operator] };
    if (isChain && left.is === "call")
      return { is: "chain", items: [...left.items, right], operators: [previous ?? "", operator] };
  }
  if (left.is === "call" && previous === operator && !isDotted && !left.isDotted) {
    const isOneCall =
      operator === ":" ? left.items.length === 2 : ["+", "*"].includes(operator) && left.items.length < LONGEST_CALL;
    if (isOneCall) return juliaCallOf(operator, [...left.items, right]);
  }
  return juliaCallOf(operator, [left, right], isDotted);
}

/** a + b + c is one call. A longer sum is cut into calls of this length, which keeps parsing linear. */
const LONGEST_CALL = 64;

function parseOperations(parser: JuliaParser): JuliaSyntax {
  const open = new Set<JuliaSyntax>();
  if (nextJuliaToken(parser).kind === "newline") throw unexpectedToken(parser.cursor.peek());
  return parseBinary<JuliaSyntax>(parser.cursor, {
    operand: () => parseWhere(parser),
    levelOf() {
      const precedence = precedenceHere(parser);
      return precedence === undefined ? undefined : { precedence, groupsRight: parser.cursor.sees("&&", "||") };
    },
    combine(token, left, right) {
      const result = combined(parser, open, token, left, right);
      open.add(result);
      if (open.size > LONGEST_JULIA_CHAIN) throw new NotUnderstood("this expression is too long", token);
      return result;
    },
  });
}

function parseChoice(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const condition = parseOperations(parser);
  const mark = acceptJulia(parser, "?");
  if (!mark) return condition;
  function branch(endsAtColon?: boolean): JuliaStatement[] {
    skipJuliaLines(parser);
    const start = cursor.peek();
    const value = inJuliaMode(parser, { ...parser.mode, endsAtColon }, () => parser.expression());
    return [juliaStatementOf(parser, value, cursor.spanFrom(start))];
  }
  const body = branch(true);
  skipJuliaLines(parser);
  cursor.expect(":");
  const otherwise = branch(parser.mode.endsAtColon);
  return juliaStatementsOf({ is: "if", condition, body, otherwise, ...cursor.spanFrom(mark) });
}

function parsePair(parser: JuliaParser): JuliaSyntax {
  const left = parseChoice(parser);
  const token = acceptJulia(parser, "=>", ".=>");
  if (!token) return acceptJulia(parser, "...") ? { is: "splat", value: left } : left;
  skipJuliaLines(parser);
  return juliaCallOf("=>", [left, parser.cursor.nested(() => parsePair(parser))], isDottedToken(token));
}

function parseCommas(parser: JuliaParser): JuliaSyntax {
  const first = parsePair(parser);
  if (!parser.cursor.sees(",")) return first;
  const items = [first];
  while (parser.cursor.accept(",") && !parser.cursor.sees("=")) {
    skipJuliaLines(parser);
    if (parser.cursor.peek().kind !== "end") items.push(parsePair(parser));
  }
  return { is: "tuple", items };
}

export function parseJuliaExpression(parser: JuliaParser, hasCommas = false): JuliaSyntax {
  const { cursor } = parser;
  const start = nextJuliaToken(parser);
  const target = cursor.nested(() => (hasCommas ? parseCommas(parser) : parsePair(parser)));
  const token = nextJuliaToken(parser);
  const [, operator] = /^(|\/\/|>>>?|<<|[-+*/\\^%÷&|])=$/.exec(undotted(token)) ?? [];
  if (token.kind !== "symbol" || operator === undefined) return target;
  cursor.next();
  if (token.text === "=" && isJuliaSignature(target))
    return juliaMethodOf(
      target,
      cursor.nested(() => parseBody(parser, hasCommas)),
      start,
    );
  skipJuliaLines(parser);
  const value = cursor.nested(() => parseJuliaExpression(parser, hasCommas));
  return { is: "assignment", target, value, operator: operator || undefined, isDotted: isDottedToken(token) };
}
