import { quoted } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Language, SourceDialect } from "../source/dialects.js";
import { depthChange, isSymbol, outerPlaces, type Token, Unread } from "./tokens.js";

// From tokens to statements, and to the blocks that they form.

/** A statement, or the head of a block with its body. */
export interface Block {
  readonly head: readonly Token[];
  readonly body?: Block[];
}

const GOES_ON = ["+", "-", "*", "/", "//", "=", ",", "&&", "||"];
export const isAssigning = (token: Token): boolean => token.kind === "symbol" && /^\.?[-+*/]?=$/.test(token.text);

/** Whether a brace starts data and not a block. */
function opensData(before: readonly Token[], after: Token | undefined): boolean {
  if (/^(if|else|for|while|fn|impl|match|template)$/.test(before[0]?.text)) return false;
  if (before.length === 0) return after?.kind === "number" || isSymbol(after, "{", "-", "+");
  return (
    before[0].text === "return" || isSymbol(before.at(-1), "]", ",") || outerPlaces(before, isAssigning).length > 0
  );
}

/** The statements in a row. The brace that opens a block ends one, and the one that closes it stands alone. */
function statementsOf(tokens: readonly Token[], { language, blocks }: SourceDialect): Token[][] {
  const statements: Token[][] = [[]];
  const open: Token[] = [];
  const goesOn = (current: readonly Token[]): boolean =>
    blocks === "braces" ? !isSymbol(current[0], "#") : language === "julia" && isSymbol(current.at(-1), ...GOES_ON);
  for (const [k, token] of tokens.entries()) {
    const current = statements[statements.length - 1];
    const outside = open.length === 0;
    const isBrace = outside && blocks === "braces" && isSymbol(token, "{", "}");
    if (isBrace && token.text === "}") statements.push([token], []);
    else if (
      isBrace &&
      !opensData(
        current,
        tokens.slice(k + 1, k + 40).find(({ kind }) => kind !== "newline"),
      )
    ) {
      current.push(token);
      statements.push([]);
    } else if (outside && token.kind === "newline") {
      if (!goesOn(current)) statements.push([]);
    } else if (outside && (isSymbol(token, ";") || (language === "matlab" && isSymbol(token, ","))))
      statements.push([]);
    else {
      if (depthChange(token) > 0 && open.push(token) > LIMITS.expressionDepth)
        throw new Unread(token, `brackets nest past the limit of ${LIMITS.expressionDepth}`);
      if (depthChange(token) < 0 && !["()", "[]", "{}"].includes(`${open.pop()?.text}${token.text}`))
        throw new Unread(token, `${quoted(token.text)} closes no bracket of its kind`);
      current.push(token);
    }
  }
  if (open.length > 0) throw new Unread(open[open.length - 1], "this bracket is never closed");
  return statements.filter((statement) => statement.length > 0);
}

const words = (list: string): RegExp => new RegExp(`^(${list.replaceAll(" ", "|")})$`);
const OPENS = {
  matlab: words("if for parfor while switch try function classdef methods properties"),
  julia: words("if for while try function begin let module struct mutable macro quote abstract"),
  fortran: words("do select program module subroutine function interface block associate"),
};
const CONTINUES = words("else elseif elif case otherwise default catch except finally");
export const ROUTINE = words("function subroutine program module def class fn impl mod");

/** How a statement changes the nesting, where a keyword ends each block. */
function roleOf(head: readonly Token[], language: keyof typeof OPENS): "open" | "close" | undefined {
  const first = head[0].text;
  if (head[0].kind !== "name" || (head[1] && isAssigning(head[1]))) return undefined;
  if (/^end(if|do|for|while|switch|select|function|subroutine)?$/.test(first))
    return head[1]?.text === "type" ? undefined : "close";
  const last = head[head.length - 1].text;
  const outer = outerPlaces(head, ({ kind }) => kind === "name").map((k) => head[k].text);
  if (language === "fortran") {
    if (head[1]?.text === "procedure") return undefined;
    return last === "then" || OPENS.fortran.test(first) || outer.some((word) => /^(function|subroutine)$/.test(word))
      ? "open"
      : undefined;
  }
  const opens =
    language === "julia" ? outer.some((word) => word === "do" || OPENS.julia.test(word)) : OPENS.matlab.test(first);
  return opens && last !== "end" ? "open" : undefined;
}

/** A head like `if (…)` or `case 4:` with a statement after it, as a block of that statement. */
function unbraced(head: readonly Token[], dialect: SourceDialect, body?: Block[]): Block {
  const first = head[0]?.text;
  const after = (mark: string): number => (outerPlaces(head, (token) => isSymbol(token, mark))[0] ?? head.length) + 1;
  let cut = head.length;
  if (dialect.blocks === "indent") cut = /^(if|elif|else|for|while|with|def)$/.test(first) ? after(":") : cut;
  else if (first === "else") cut = /^(c|rust)$/.test(dialect.language) && head[1]?.text !== "if" ? 1 : after(")");
  else if (/^(if|for|while|forall|where)$/.test(first) && isSymbol(head[1], "(")) cut = after(")");
  if (cut >= head.length || head[cut].text === "then" || dialect.language === "rust" || dialect.algebraic)
    return { head, body };
  return { head: head.slice(0, cut), body: [unbraced(head.slice(cut), dialect, body)] };
}

/** Without what only labels or annotates a statement. */
function unlabelled(head: Token[], language: Language): Token[] {
  if (language === "fortran" && head[0].kind === "number" && head[1]?.kind === "name" && head[0].column <= 5)
    return head.slice(1);
  const isMacro =
    language === "julia" && isSymbol(head[0], "@") && /^(inbounds|inline|simd|views)$/.test(head[1]?.text);
  return isMacro && head.length > 2 ? unlabelled(head.slice(2), language) : head;
}

export function blocksOf(tokens: readonly Token[], dialect: SourceDialect): Block[] {
  const root: Block[] = [];
  const stack: { head: readonly Token[]; body: Block[] }[] = [];
  const add = (block: Block): void => void (stack.at(-1)?.body ?? root).push(block);
  const enter = (head: readonly Token[]): void => {
    const body: Block[] = [];
    add(unbraced(head, dialect, body));
    if (stack.push({ head, body }) > LIMITS.expressionDepth)
      throw new Unread(head[0] ?? tokens[0], `blocks nest past the limit of ${LIMITS.expressionDepth}`);
  };
  const leaveCase = (): unknown => /^(case|otherwise|default)$/.test(stack.at(-1)?.head[0]?.text ?? "") && stack.pop();
  const leave = (): void => {
    leaveCase();
    stack.pop();
  };
  const statements = statementsOf(tokens, dialect);
  statements.forEach((whole, k) => {
    let head = unlabelled(whole, dialect.language);
    const directive = isSymbol(head[0], "#") ? head[1]?.text : undefined;
    if (directive !== undefined && /^(if|ifn?def|elif|else|endif)$/.test(directive)) {
      if (!directive.startsWith("if")) stack.pop();
      if (directive !== "endif") enter(head.slice(1));
    } else if (dialect.blocks === "indent") {
      const startsLine = statements[k - 1]?.at(-1)?.line !== head[0].line;
      while (startsLine && stack.length > 0 && stack[stack.length - 1].head[0].column >= head[0].column) stack.pop();
      if (isSymbol(head.at(-1), ":")) enter(head);
      else add(unbraced(head, dialect));
    } else if (dialect.blocks === "braces") {
      while (/^(case|default)$/.test(head[0]?.text) && head.some((token) => isSymbol(token, ":"))) {
        const cut = head.findIndex((token) => isSymbol(token, ":")) + 1;
        leaveCase();
        enter(head.slice(0, cut));
        head = head.slice(cut);
      }
      if (isSymbol(head[0], "}")) leave();
      else if (isSymbol(head.at(-1), "{")) enter(head.slice(0, -1));
      else if (head.length > 0) add(unbraced(head, dialect));
    } else if (head[0].kind === "name" && CONTINUES.test(head[0].text) && !(head[1] && isAssigning(head[1]))) {
      if (/^(case|otherwise)$/.test(head[0].text)) leaveCase();
      else stack.pop();
      enter(head);
    } else {
      const role = roleOf(head, dialect.language as keyof typeof OPENS);
      if (role === "open") enter(head);
      else if (role === "close") leave();
      else add(unbraced(head, dialect));
      // A numbered loop of Fortran ends with the statement of that number.
      while (whole !== head && stack.at(-1)?.head[1]?.text === whole[0].text) stack.pop();
    }
  });
  return root;
}
