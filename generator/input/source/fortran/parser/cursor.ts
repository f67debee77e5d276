// The tokens of one statement of Fortran, and a cursor over them. Fortran reserves no words, and in fixed form a keyword
// runs on into the next name. So a keyword is only split off where the parser asks for one.

import { patternRule, type SourceToken, scanTokens, TokenCursor, unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import { type FortranName, fortranName } from "../syntax.js";
import type { FortranStatementText } from "./forms.js";

const TYPE_WITH_SIZE = /^(\d+ )?[a-z]*(real|integer|logical|complex|character)\*\d+(?=[deq])/i;

const RULES = [
  patternRule("blank", /\s+/y),
  patternRule("name", /[a-z][\w$]*/iy),
  patternRule("number", /(\d+(\.(?![a-z]+\.)\d*)?|\.\d+)([deq][+-]?\d+)?(_\w+)?/iy),
  patternRule("text", /'[^']*(''[^']*)*'|"[^"]*(""[^"]*)*"/y),
  patternRule("symbol", /\.[a-z]+\.|\*\*|\/\/|=>|[=/<>]=|[-+*/()[\],:=<>%]/iy),
];

interface SpeltToken extends SourceToken {
  readonly spelling: string;
}

function tokensOf({ text, lines, columns }: FortranStatementText): SpeltToken[] {
  // The 8 of real*8 d1 is no part of a number 8d1.
  const cut = TYPE_WITH_SIZE.exec(text)?.[0].length ?? 0;
  return [text.slice(0, cut), text.slice(cut)].flatMap((part, k) =>
    scanTokens(part, RULES).map((token) => {
      const at = k * cut + token.column - 1;
      const folded = token.kind === "text" ? token.text : token.text.toLowerCase();
      return { ...token, text: folded, spelling: token.text, line: lines[at], column: columns[at] };
    }),
  );
}

export class FortranCursor extends TokenCursor {
  readonly isFixed: boolean;
  private readonly spelt: SpeltToken[];

  constructor(statement: FortranStatementText, isFixed: boolean) {
    const tokens = tokensOf(statement);
    super(tokens);
    this.spelt = tokens;
    this.isFixed = isFixed;
  }

  isAtEnd(): boolean {
    return this.peek().kind === "end";
  }

  expectEnd(): void {
    if (!this.isAtEnd()) throw unexpectedToken(this.peek());
  }

  /** Whether these tokens come next. */
  seesAll(...texts: readonly string[]): boolean {
    return texts.every((text, k) => this.peek(k).text === text);
  }

  acceptAll(...texts: readonly string[]): boolean {
    const isThere = this.seesAll(...texts);
    if (isThere) this.position += texts.length;
    return isThere;
  }

  variable(): FortranName {
    this.expectName();
    return fortranName(this.spelt[this.position - 1].spelling);
  }

  /** Splits a name after so many letters, and again after the digits that follow. */
  private split(length: number): void {
    const token = this.spelt[this.position];
    const rest = token.spelling.slice(length);
    const digits = /^\d*/.exec(rest)?.[0] ?? "";
    const parts = [token.spelling.slice(0, length), digits, rest.slice(digits.length)].filter((part) => part !== "");
    const tokens = parts.map((spelling): SpeltToken => {
      return { ...token, kind: spelling === digits ? "number" : "name", text: spelling.toLowerCase(), spelling };
    });
    this.spelt.splice(this.position, 1, ...tokens);
  }

  /** Takes a keyword such as "end do", whose blanks may be left out. */
  acceptKeyword(keyword: string): boolean {
    const start = this.position;
    let rest = keyword.replaceAll(" ", "");
    while (rest !== "" && this.peek().kind === "name") {
      const { text } = this.peek();
      if (this.isFixed && text.length > rest.length && text.startsWith(rest)) this.split(rest.length);
      if (!rest.startsWith(this.peek().text)) break;
      rest = rest.slice(this.next().text.length);
    }
    if (rest !== "") this.position = start;
    return rest === "";
  }

  /** Parses something that may not be there. Names that were split for it are then joined again. */
  attempt<T>(parse: () => T | undefined): T | undefined {
    const tokens = [...this.spelt];
    try {
      const parsed = parse();
      if (parsed !== undefined) return parsed;
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
    }
    this.spelt.length = 0;
    for (const token of tokens) this.spelt.push(token);
    return undefined;
  }

  /** Takes the first of these keywords that stands here. */
  keywordAmong<T extends string>(keywords: readonly T[]): T | undefined {
    return keywords.find((keyword) => this.acceptKeyword(keyword));
  }

  /** How far ahead the token after a bracket's partner is. */
  pastBrackets(ahead: number): number {
    let depth = 0;
    let place = ahead;
    do {
      const { text, kind } = this.peek(place);
      if (kind === "end") break;
      if (text === "(" || text === "[") depth++;
      if (text === ")" || text === "]") depth--;
      place++;
    } while (depth > 0);
    return place;
  }

  /** Whether these tokens stand side by side outside brackets, from here to the end of the list that the cursor is in. */
  holdsOutsideBrackets(...texts: readonly string[]): boolean {
    for (let ahead = 0; this.peek(ahead).kind !== "end"; ahead = this.pastBrackets(ahead)) {
      if (texts.every((text, k) => this.peek(ahead + k).text === text)) return true;
      if ([")", "]"].includes(this.peek(ahead).text)) return false;
    }
    return false;
  }

  /** Items with commas between them. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** The same in round brackets, where there may be none. */
  bracketedList<T>(item: () => T): T[] {
    this.expect("(");
    const items = this.sees(")") ? [] : this.list(item);
    this.expect(")");
    return items;
  }

  /** The label of a statement, without its leading zeros. */
  acceptLabel(): string | undefined {
    return /^\d+$/.test(this.peek().text) ? String(Number(this.next().text)) : undefined;
  }
}
