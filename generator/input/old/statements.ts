import { tabulate } from "../../exact/matrix.js";
import type { SourceDialect } from "../source/dialects.js";
import { isAssigning } from "./blocks.js";
import { type Syntax, syntaxOf } from "./syntax.js";
import { depthChange, isSymbol, outerPlaces, splitTokens, type Token, unexpected } from "./tokens.js";

// What one statement does, in any of the languages.

export type Action =
  /** Without a value, an array starts as zeros. */
  | {
      readonly is: "declare";
      readonly name: Token;
      readonly whole: boolean;
      readonly bounds: readonly (Syntax | undefined)[];
    }
  /** The value is parsed when it is needed, so that its faults are charged to the target. */
  | {
      readonly is: "assign";
      readonly target: Syntax;
      readonly operator: Token;
      readonly value: readonly Token[];
      readonly data?: boolean;
    }
  | { readonly is: "forget"; readonly names: readonly Token[] }
  | { readonly is: "result"; readonly value: readonly Token[]; readonly returns: boolean }
  | { readonly is: "call"; readonly syntax: Syntax };

const HARMLESS =
  /^(print|write|format|use|using|import|from|export|implicit|public|private|save|global|contains|continue|break|stop|pass|raise|assert|typedef|include|clc|close|intrinsic|external|deallocate)$/;
const WHOLE_TYPE = /^(u?int(?!ent|rinsic)\w*|size_t|unsigned|[iu]size|[iu]32|[iu]64|\w+_int|petscint)$/i;
const FORTRAN_TYPE = /^(real|double|integer|logical|character|complex|dimension|allocate)$/;

const namesIn = (tokens: readonly Token[]): Token[] => tokens.filter(({ kind }) => kind === "name");
const assigning = (name: Token, value: readonly Token[]): Action => ({
  is: "assign",
  target: { is: "name", at: name },
  operator: { ...name, text: "=" },
  value,
});

function cutAtAssignment(tokens: readonly Token[]): [left: Token[], operator: Token | undefined, value: Token[]] {
  const [at = tokens.length] = outerPlaces(tokens, isAssigning);
  return [tokens.slice(0, at), tokens[at], tokens.slice(at + 1)];
}

const inside = (tokens: readonly Token[], from: number): Token[] =>
  tokens.slice(from + 1, from + outerPlaces(tokens.slice(from), (token) => depthChange(token) < 0)[0]);

/** The bounds that follow a name, as in d(0:3, 6) or d[4][6]. */
function boundsIn(tokens: readonly Token[], dialect: SourceDialect): (Syntax | undefined)[] {
  const [stray] = outerPlaces(tokens, (token) => depthChange(token) === 0);
  if (stray !== undefined) throw unexpected(tokens[stray]);
  return outerPlaces(tokens, (token) => depthChange(token) > 0)
    .flatMap((from) => splitTokens(inside(tokens, from), ","))
    .map((bound) =>
      bound.length === 0 || /^[:*]$/.test(bound.at(-1)?.text ?? "") ? undefined : syntaxOf(bound, dialect),
    );
}

function declarations(type: readonly Token[], list: readonly Token[], dialect: SourceDialect): Action[] {
  const shared = type.findIndex(({ text }, k) => text === "dimension" && isSymbol(type[k + 1], "("));
  const whole = type.some(({ text }) => WHOLE_TYPE.test(text)) && !isSymbol(type.at(-1), ">");
  return splitTokens(list, ",").flatMap((declarator) => {
    const [left, operator, given] = cutAtAssignment(declarator);
    // C++ may leave out the = before braces.
    const [brace = left.length] = outerPlaces(left, (token) => isSymbol(token, "{"));
    const [name, ...rest] = left.slice(0, brace).filter((token, k) => k > 1 || !isSymbol(token, "*", "&"));
    if (name?.kind !== "name") throw unexpected(name ?? operator ?? type[0]);
    const own = boundsIn(rest, dialect);
    const bounds =
      own.length > 0 || shared < 0
        ? own
        : boundsIn(type.slice(shared + 1, shared + 3 + inside(type, shared + 1).length), dialect);
    const value = operator ? given : left.slice(brace);
    return [{ is: "declare", name, whole, bounds }, ...(operator || value.length > 0 ? [assigning(name, value)] : [])];
  });
}

/** `data d / … /`, also for a part of d or for an implied loop like `(d(1, j), j = 1, 6)`. */
function dataStatements(tokens: readonly Token[], dialect: SourceDialect): Action[] {
  const parts = splitTokens(tokens, "/");
  if (parts.length % 2 === 0 || parts[parts.length - 1].length > 0) throw unexpected(tokens[tokens.length - 1]);
  return tabulate(parts.length >> 1, (k): Action => {
    let target = parts[2 * k].slice(Number(isSymbol(parts[2 * k][0], ",")));
    if (target.length === 0) throw unexpected(tokens[0]);
    const [entry, from, to, ...more] = isSymbol(target[0], "(") ? splitTokens(inside(target, 0), ",") : [];
    if (to && more.length === 0 && from.length > 2)
      target = entry.flatMap((token) =>
        token.text === from[0].text ? [...from.slice(2), { ...from[1], text: ":" }, ...to] : [token],
      );
    return {
      is: "assign",
      target: syntaxOf(target, dialect),
      operator: { ...target[0], text: "=" },
      value: parts[2 * k + 1],
      data: true,
    };
  });
}

function fortranStatements(head: readonly Token[], dialect: SourceDialect): Action[] | undefined {
  const first = head[0].text;
  const [colons] = outerPlaces(head, (token) => isSymbol(token, "::"));
  if (colons === 0) throw unexpected(head[0]);
  if (colons !== undefined) return declarations(head.slice(0, colons), head.slice(colons + 1), dialect);
  if (outerPlaces(head, isAssigning).length > 0) return undefined;
  if (first === "data" && head.length > 1) return dataStatements(head.slice(1), dialect);
  if (first === "call" && head.length > 1) return [{ is: "call", syntax: syntaxOf(head.slice(1), dialect) }];
  if (first === "parameter" && isSymbol(head[1], "("))
    return splitTokens(inside(head, 1), ",").flatMap((some) => (some.length > 0 ? plainStatements(some, dialect) : []));
  if (first === "allocate" && isSymbol(head[1], "(")) return declarations([head[0]], inside(head, 1), dialect);
  if (!FORTRAN_TYPE.test(first)) return undefined;
  const start = outerPlaces(head, ({ kind, text }) => kind === "name" && text !== "precision")[1] ?? head.length;
  return declarations(head.slice(0, start), head.slice(start), dialect);
}

/** In C a declaration starts with two or more names, with perhaps a template, * or & between them. */
function cStatements(head: readonly Token[], dialect: SourceDialect): Action[] | undefined {
  let [k, angles] = [0, 0];
  for (; k < head.length && (angles > 0 || head[k].kind === "name" || isSymbol(head[k], "::", "*", "&", "<")); k++)
    angles += Number(isSymbol(head[k], "<")) - Number(isSymbol(head[k], ">"));
  if (k < 2 || head[k - 1].kind !== "name" || isSymbol(head[k - 2], "::") || head[0].kind !== "name") return undefined;
  return declarations(head.slice(0, k - 1), head.slice(k - 1), dialect);
}

function plainStatements(head: readonly Token[], dialect: SourceDialect): Action[] {
  const [whole, operator, value] = cutAtAssignment(head);
  if (!operator) {
    const last = head[head.length - 1];
    if (isSymbol(last, "++", "--") || isSymbol(head[0], "++", "--")) return [{ is: "forget", names: namesIn(head) }];
    const syntax = syntaxOf(head, dialect);
    if (syntax.is === "string") return [];
    return [
      syntax.is === "apply" && syntax.at.text === "("
        ? { is: "call", syntax }
        : { is: "result", value: head, returns: false },
    ];
  }
  const start = whole.findIndex(({ text }) => !/^(pub|const|static|let|mut|local|global)$/.test(text));
  const [typed = whole.length] = outerPlaces(whole, (token) => isSymbol(token, ":", "::"));
  const left = whole.slice(Math.max(0, start), start > 0 || dialect.blocks !== "braces" ? typed : undefined);
  if (left.length === 0) throw unexpected(operator);
  const target = syntaxOf(left, dialect);
  if (target.is !== "list") return [{ is: "assign", target, operator, value }];
  const [targets, values] = [splitTokens(left, ","), splitTokens(value, ",")];
  const reread = namesIn(value).some(({ text }) => left.some((token) => token.text === text));
  if (targets.length !== values.length || targets.length === 1 || reread)
    return [{ is: "forget", names: namesIn(left) }];
  return targets.map((some, k) => ({ is: "assign", target: syntaxOf(some, dialect), operator, value: values[k] }));
}

/** Throws an Unread if it is of no known form. */
export function statementsIn(head: readonly Token[], dialect: SourceDialect): Action[] {
  const [first, second, third] = head;
  if (isSymbol(first, "#")) {
    if (isSymbol(second, "[")) {
      const rest = head.slice(inside(head, 1).length + 3);
      return rest.length > 0 ? statementsIn(rest, dialect) : [];
    }
    return second?.text === "define" && head.length > 3 && head[3].spaced ? [assigning(third, head.slice(3))] : [];
  }
  if (first.kind === "name" && outerPlaces(head, isAssigning).length === 0 && HARMLESS.test(first.text)) return [];
  if (first.text === "return") return [{ is: "result", value: head.slice(1), returns: true }];
  const special = { fortran: fortranStatements, c: cStatements }[dialect.language as string];
  return special?.(head, dialect) ?? plainStatements(head, dialect);
}
