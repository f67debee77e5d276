// What the parsers of all languages share: tokens, a cursor over them, and the parsing of binary operators by precedence.

import { quoted } from "../../../errors.js";
import { LIMITS } from "../../../limits.js";
import type { SourceSpan, UnreadCode } from "./statements.js";
import { NotUnderstood } from "./values.js";

export interface SourceToken {
  /** A character that no rule of the language takes is "stray". */
  readonly kind: "name" | "number" | "text" | "symbol" | "newline" | "stray" | "end";
  readonly text: string;
  readonly line: number;
  readonly column: number;
  /** Whether a blank or a comment stands before it. */
  readonly spaced: boolean;
}

/** Says what stands at a place of the text, and how long it is; undefined if the rule does not apply there. */
export type TokenRule = (
  text: string,
  at: number,
  previous: SourceToken | undefined,
) => { readonly kind: SourceToken["kind"] | "blank"; readonly length: number } | undefined;

/** A rule from a sticky regular expression. */
export function patternRule(kind: SourceToken["kind"] | "blank", pattern: RegExp): TokenRule {
  return (text, at) => {
    pattern.lastIndex = at;
    return pattern.test(text) ? { kind, length: pattern.lastIndex - at } : undefined;
  };
}

/** A rule for comments that may hold comments. One that is never closed is left to the other rules. */
export function nestedCommentRule(opening: string, closing: string): TokenRule {
  return (text, at) => {
    if (!text.startsWith(opening, at)) return undefined;
    let depth = 0;
    for (let place = at; place < text.length; place++) {
      const mark = [opening, closing].find((each) => text.startsWith(each, place));
      if (!mark) continue;
      depth += mark === opening ? 1 : -1;
      place += mark.length - 1;
      if (depth === 0) return { kind: "blank", length: place + 1 - at };
    }
    return { kind: "stray", length: text.length - at };
  };
}

/** The tokens of a text, by the first rule that applies at each place. */
export function scanTokens(text: string, rules: readonly TokenRule[]): SourceToken[] {
  const tokens: SourceToken[] = [];
  let line = 1;
  let lineStart = 0;
  let spaced = false;
  for (let at = 0; at < text.length; ) {
    let match: ReturnType<TokenRule>;
    for (const rule of rules) {
      match = rule(text, at, tokens.at(-1));
      if (match?.length) break;
    }
    const { kind, length } = match?.length ? match : ({ kind: "stray", length: 1 } as const);
    if (kind !== "blank")
      tokens.push({ kind, text: text.slice(at, at + length), line, column: at - lineStart + 1, spaced });
    spaced = kind === "blank";
    for (const end = at + length; at < end; at++) {
      if (text[at] !== "\n") continue;
      line++;
      lineStart = at + 1;
    }
  }
  return tokens;
}

export function unexpectedToken(token: SourceToken): NotUnderstood {
  const isEnd = token.kind === "end" || token.kind === "newline";
  return new NotUnderstood(
    isEnd ? "the statement ends too soon" : `${quoted(token.text)} is not understood here`,
    token,
  );
}

export class TokenCursor {
  readonly tokens: readonly SourceToken[];
  position = 0;
  private depth = 0;
  private readonly end: SourceToken;

  constructor(tokens: readonly SourceToken[]) {
    this.tokens = tokens;
    const { line = 1, column = 1 } = tokens.at(-1) ?? {};
    this.end = { kind: "end", text: "", line, column, spaced: true };
  }

  peek(ahead = 0): SourceToken {
    return this.tokens[this.position + ahead] ?? this.end;
  }

  next(): SourceToken {
    const token = this.peek();
    if (token.kind === "end") throw unexpectedToken(token);
    this.position++;
    return token;
  }

  /** Whether the next token is one of these symbols or words. */
  sees(...texts: readonly string[]): boolean {
    const { kind, text } = this.peek();
    return kind !== "text" && texts.includes(text);
  }

  accept(...texts: readonly string[]): SourceToken | undefined {
    return this.sees(...texts) ? this.next() : undefined;
  }

  expect(...texts: readonly string[]): SourceToken {
    if (!this.sees(...texts)) throw unexpectedToken(this.peek());
    return this.next();
  }

  expectName(): SourceToken {
    if (this.peek().kind !== "name") throw unexpectedToken(this.peek());
    return this.next();
  }

  /** Parses something that may hold more of its own sort, within the limit of depth. */
  nested<T>(parse: () => T): T {
    if (this.depth >= LIMITS.expressionDepth) throw new NotUnderstood("the code nests too deeply", this.peek());
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  /** From a token to the last one that was taken. */
  spanFrom({ line, column }: SourceToken): SourceSpan {
    return { line, column, lastLine: Math.max(line, this.tokens[this.position - 1]?.line ?? line) };
  }
}

export interface OperatorLevel {
  /** A higher one binds more tightly. */
  readonly precedence: number;
  readonly groupsRight?: boolean;
}

export interface BinaryGrammar<E> {
  /** The level of the next token, if that is a binary operator here. */
  readonly levelOf: (token: SourceToken) => OperatorLevel | undefined;
  readonly operand: () => E;
  readonly combine: (operator: SourceToken, left: E, right: E) => E;
}

/** An expression of operators whose precedence is at least `least`. */
export function parseBinary<E>(cursor: TokenCursor, grammar: BinaryGrammar<E>, least = 0): E {
  let left = grammar.operand();
  for (;;) {
    const level = grammar.levelOf(cursor.peek());
    if (!level || level.precedence < least) return left;
    const operator = cursor.next();
    const right = cursor.nested(() => parseBinary(cursor, grammar, level.precedence + (level.groupsRight ? 0 : 1)));
    left = grammar.combine(operator, left, right);
  }
}

/** The statement for tokens that could not be parsed. `jumpWords` are those by which it may leave its place. */
export function unreadTokens(
  tokens: readonly SourceToken[],
  { reason, place }: NotUnderstood,
  jumpWords: readonly string[],
): UnreadCode & SourceSpan {
  const names = tokens.filter(({ kind }) => kind === "name").map(({ text }) => text);
  const { line = 1, column } = place ?? tokens[0] ?? {};
  return {
    is: "unread",
    line,
    column,
    lastLine: tokens.at(-1)?.line ?? line,
    reason,
    names: [...new Set(names)],
    numbers: tokens.filter(({ kind }) => kind === "number").length,
    mayJump: names.some((name) => jumpWords.includes(name)),
  };
}
