import { LIMITS } from "../../limits.js";
import type { SourceDialect } from "../source/dialects.js";
import { isSymbol, type Token, Unread, unexpected } from "./tokens.js";

/** An expression of any of the languages. `at` is its operator, name or opening bracket. */
export type Syntax = { readonly at: Token } & (
  | { readonly is: "number" | "string" | "name" }
  | { readonly is: "unary" | "member"; readonly of: Syntax }
  /** A keyword argument, or a field of a record. */
  | { readonly is: "named"; readonly of: Syntax }
  | { readonly is: "binary"; readonly left: Syntax; readonly right: Syntax }
  /** A call or a subscript. */
  | { readonly is: "apply"; readonly of: Syntax; readonly items: readonly Syntax[] }
  | { readonly is: "list"; readonly rows: readonly (readonly Syntax[])[]; readonly commas: boolean }
  | { readonly is: "range"; readonly parts: readonly (Syntax | undefined)[] }
);

const STRENGTHS: Readonly<Record<string, number>> = Object.fromEntries(
  ["|| or", "&& and", "== != < <= > >=", ": .. ..=", "+ - .+ .-", "* / \\ .* ./ % @", "//"].flatMap((level, k) =>
    level.split(" ").map((operator) => [operator, k + 1]),
  ),
);
const [RANGE, PRODUCT, TIGHTEST] = [4, 6, 8];
const CLOSING: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
export const REAL_TYPE = /^(long|double|float|\w*real\w*|\w*scalar|(big)?float\d*|f32|f64|dble|sngl|T|FT|\w*type)$/i;

class Parser {
  private at = 0;
  private depth = 0;
  /** Whether a space ends an item here. */
  private spaced = false;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly dialect: SourceDialect,
  ) {}

  private peek(): Token | undefined {
    while (this.tokens[this.at]?.kind === "newline" && !(this.spaced && this.dialect.algebraic)) this.at++;
    return this.tokens[this.at];
  }

  private take(): Token {
    const token = this.peek();
    if (!token) throw new Unread(this.tokens[this.tokens.length - 1], "the statement ends too early");
    this.at++;
    return token;
  }

  private accept(...texts: string[]): Token | undefined {
    return isSymbol(this.peek(), ...texts) ? this.take() : undefined;
  }

  private closes(): boolean {
    const token = this.peek();
    if (isSymbol(token, "/") && isSymbol(this.tokens[this.at + 1], ")")) return true;
    return !token || token.kind === "newline" || isSymbol(token, ")", "]", "}", ",", ";");
  }

  /** The whole of the tokens. Several items with commas are a list. */
  all(): Syntax {
    const items = [this.expression()];
    let commas = false;
    while (this.accept(",")) {
      commas = true;
      if (this.peek()) items.push(this.expression());
    }
    if (this.peek()) throw unexpected(this.take());
    return commas ? { is: "list", at: this.tokens[0], rows: [items], commas } : items[0];
  }

  private strength(): number {
    const token = this.peek();
    if (!token || token.kind === "string" || this.closes() || !Object.hasOwn(STRENGTHS, token.text)) return 0;
    // In [1 -2] the sign starts an item, and in [1 - 2] it does not.
    if (this.spaced && token.spaced && isSymbol(token, "+", "-") && !this.tokens[this.at + 1]?.spaced) return 0;
    return token.text === "//" && this.dialect.language !== "julia" ? PRODUCT : STRENGTHS[token.text];
  }

  private expression(least = 1): Syntax {
    if (++this.depth > LIMITS.expressionDepth) throw new Unread(this.take(), "the expression nests too deeply");
    let left = least <= RANGE && this.strength() === RANGE ? undefined : this.unary();
    let compared: Syntax | undefined;
    for (let strength = this.strength(), count = 0; strength >= least; strength = this.strength()) {
      const at = this.take();
      if (++count > LIMITS.expressionDepth) throw new Unread(at, "the expression has too many terms");
      if (strength === RANGE) {
        const part = (): Syntax | undefined =>
          this.closes() || this.strength() === RANGE ? undefined : this.expression(RANGE + 1);
        left = { is: "range", at, parts: [left, part(), ...(this.accept(":") ? [part()] : [])] };
      } else {
        const right = this.expression(strength + 1);
        const chains = strength === STRENGTHS["<"] && /python|julia/.test(this.dialect.language);
        // There a < b < c means a < b and b < c.
        left =
          chains && compared
            ? {
                is: "binary",
                at: { ...at, text: "and" },
                left: left as Syntax,
                right: { is: "binary", at, left: compared, right },
              }
            : { is: "binary", at, left: left as Syntax, right };
        compared = chains ? right : undefined;
      }
    }
    this.depth--;
    return left as Syntax;
  }

  private unary(): Syntax {
    const { language, algebraic } = this.dialect;
    const sign = this.accept("+", "-", "!", "~") ?? (this.peek()?.text === "not" ? this.take() : undefined);
    if (sign) return { is: "unary", at: sign, of: this.expression(sign.text === "not" ? RANGE - 1 : TIGHTEST) };
    if (language === "rust" && this.accept("&")) return this.expression(TIGHTEST);
    if (language === "julia" && this.accept("@")) return this.call(this.take(), this.expression(TIGHTEST));
    const base = this.postfix(this.primary());
    const power = algebraic ? this.accept("^", ".^") : this.dialect.blocks === "braces" ? undefined : this.accept("**");
    if (power)
      return {
        is: "binary",
        at: { ...power, text: power.text === "^" ? "^" : ".^" },
        left: base,
        right: this.expression(TIGHTEST),
      };
    const next = this.peek();
    if (language === "rust" && next?.text === "as") return this.call(this.take() && this.take(), base);
    // Julia's 12h is a product that binds more tightly than a quotient.
    if (
      language === "julia" &&
      base.is === "number" &&
      next &&
      !next.spaced &&
      (next.kind === "name" || isSymbol(next, "("))
    )
      return { is: "binary", at: { ...next, text: "*" }, left: base, right: this.expression(TIGHTEST) };
    return base;
  }

  private call(name: Token, item: Syntax): Syntax {
    return { is: "apply", at: { ...name, text: "(" }, of: { is: "name", at: name }, items: [item] };
  }

  private primary(): Syntax {
    const at = this.take();
    const { language } = this.dialect;
    if (at.kind === "number" || at.kind === "string") return { is: at.kind, at };
    if (at.kind === "name") {
      const next = this.tokens[this.at];
      if (next?.kind === "string" && !next.spaced) return this.call(at, { is: "string", at: this.take() });
      if (language === "rust" || language === "julia")
        if (!next?.spaced && this.accept("!") && language === "rust") return this.call(at, this.primary());
      if (at.text === "static_cast" && this.accept("<")) {
        const type = this.take();
        return this.accept(">") ? this.call(type, this.primary()) : { is: "name", at };
      }
      return { is: "name", at };
    }
    if (!isSymbol(at, "(", "[", "{")) throw unexpected(at);
    const type = this.tokens[this.at];
    if (language === "c" && at.text === "(" && REAL_TYPE.test(type.text) && isSymbol(this.tokens[this.at + 1], ")")) {
      this.at += 2;
      return this.call(type, this.expression(TIGHTEST));
    }
    const slashed = language === "fortran" && at.text === "(" && this.accept("/") !== undefined;
    const list = this.bracketed(at, true, slashed);
    const grouped = at.text === "(" && !slashed && !list.commas && list.rows.length === 1 && list.rows[0].length === 1;
    return grouped ? { is: "unary", at: { ...at, text: "+" }, of: list.rows[0][0] } : list;
  }

  private item(): Syntax {
    const [key, mark] = [this.peek() as Token, this.tokens[this.at + 1]];
    const isKey = key.kind === "string" || (key.kind === "name" && this.dialect.language === "rust");
    if (!((key.kind === "name" && isSymbol(mark, "=")) || (isKey && isSymbol(mark, ":", "=>"))))
      return this.expression();
    this.at += 2;
    return { is: "named", at: key, of: this.expression() };
  }

  private bracketed(at: Token, literal: boolean, slashed = false): Syntax & { is: "list" } {
    const outside = this.spaced;
    const spaced = this.dialect.spaced === true && at.text !== "(";
    this.spaced = spaced && (literal || this.dialect.language === "julia");
    const rows: Syntax[][] = [[]];
    let [commas, separated] = [false, true];
    for (;;) {
      const token = this.peek();
      if (!token) throw new Unread(at, "this bracket is never closed");
      if (slashed ? isSymbol(token, "/") && isSymbol(this.tokens[this.at + 1], ")") : isSymbol(token, CLOSING[at.text]))
        break;
      if (token.kind === "newline" || isSymbol(token, ";")) {
        this.take();
        // In Julia a line that ends in a comma goes on.
        if (!(commas && this.dialect.language === "julia")) rows.push([]);
        separated = true;
      } else if (isSymbol(token, ",") && !separated) [commas, separated] = [Boolean(this.take()), true];
      else if (separated || (this.spaced && token.spaced)) {
        rows[rows.length - 1].push(this.item());
        separated = false;
      } else throw unexpected(token);
    }
    this.at += slashed ? 2 : 1;
    this.spaced = outside;
    return { is: "list", at, rows: rows.filter((row) => row.length > 0), commas };
  }

  private postfix(start: Syntax): Syntax {
    let of = start;
    for (let count = 0; of.is !== "number" || isSymbol(this.peek(), "."); count++) {
      const at = this.peek();
      if (!at || (this.spaced && at.spaced)) break;
      if (count > LIMITS.expressionDepth) throw unexpected(at);
      if (this.dialect.algebraic && this.accept("'")) of = { is: "unary", at, of };
      else if (
        this.accept(
          ".",
          ...(this.dialect.blocks === "braces" ? ["::"] : this.dialect.language === "fortran" ? ["%"] : []),
        )
      ) {
        // Julia's f.(x) is f of each entry.
        if (!isSymbol(this.peek(), "(")) of = { is: "member", at: this.take(), of };
      } else if (this.accept("(", "[", ...(of.is === "list" ? [] : ["{"]))) {
        const list = this.bracketed(at, false);
        const isTyped =
          at.text === "[" &&
          this.dialect.language === "julia" &&
          REAL_TYPE.test(of.is === "apply" ? "real" : of.at.text) &&
          (of.is === "name" || of.at.text === "{");
        of = isTyped ? list : { is: "apply", at, of, items: list.rows.flat() };
        if (!isTyped && at.text === "[" && !list.commas && list.rows.flat().length > 1)
          throw unexpected(list.rows.flat()[1].at);
      } else break;
    }
    return of;
  }
}

/** Throws an Unread at the first token that is not part of the expression. */
export const syntaxOf = (tokens: readonly Token[], dialect: SourceDialect): Syntax => new Parser(tokens, dialect).all();

/** The name that an expression is, such as `D` or `self.D`. */
export function pathOf(syntax: Syntax): string | undefined {
  if (syntax.is === "name") return syntax.at.text;
  const owner = syntax.is === "member" ? pathOf(syntax.of) : undefined;
  return owner && `${owner}.${syntax.at.text}`;
}
