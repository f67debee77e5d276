// Macros: their definitions, and their expansion as text. Each token remembers the macros that it came from, which is how
// the C standard (6.10.3.4) keeps a macro from being expanded inside itself.

import { InputError, quoted } from "../../../errors.js";
import { LIMITS } from "../../../limits.js";
import { isSpacing, type MacroToken, macroTokensOf, spelledTokens, trimmedTokens, withoutSpacing } from "./tokens.js";

export interface MacroDefinition {
  readonly name: string;
  /** An object-like macro has none. If it is variadic, the last takes all remaining arguments. */
  readonly parameters?: readonly string[];
  readonly isVariadic?: boolean;
  readonly body: readonly MacroToken[];
}

export interface MacroTable {
  /** A name that was given to #undef is listed without a definition. */
  readonly definitions: Map<string, MacroDefinition | undefined>;
  readonly isTraditional: boolean;
  /** The characters that expansion has handled. */
  work: number;
}

type Tokens = readonly MacroToken[];

const MOST_WORK = 3_000_000;

/** The macro that the rest of a #define line gives; undefined if it is malformed. */
export function macroDefinitionOf(tokens: Tokens): MacroDefinition | undefined {
  const [first, ...rest] = trimmedTokens(tokens);
  if (first?.kind !== "name") return undefined;
  if (rest[0]?.text !== "(") return { name: first.text, body: trimmedTokens(rest) };
  const end = rest.findIndex(({ text }) => text === ")");
  if (end < 0) return undefined;
  const list = spelledTokens(withoutSpacing(rest.slice(1, end)));
  const isVariadic = list.endsWith("...");
  const parameters = list === "" ? [] : list.replace(/\.\.\.$/, "").split(",");
  if (isVariadic && parameters.at(-1) === "") parameters.splice(-1, 1, "__VA_ARGS__");
  return { name: first.text, parameters, isVariadic, body: trimmedTokens(rest.slice(end + 1)) };
}

function countWork(table: MacroTable, work: number, line: number): void {
  table.work += work;
  if (table.work <= MOST_WORK) return;
  throw new InputError(
    `line ${line}: the macros expand past the limit of ${MOST_WORK} characters; put the table in a file of its own`,
  );
}

/** Takes the arguments and the closing bracket of a call from the end of `waiting`, which starts with its "(". */
function takeArguments(macro: MacroDefinition, waiting: MacroToken[]): { all: Tokens[]; closing?: MacroToken } {
  const all: MacroToken[][] = [[]];
  let depth = 0;
  for (let token = waiting.pop(); token; token = waiting.pop()) {
    const symbol = token.kind === "symbol" ? token.text : "";
    const takesRest = macro.isVariadic && all.length === macro.parameters?.length;
    if (symbol === ")" && depth === 0) return { all, closing: token };
    if (symbol === "(") depth++;
    if (symbol === ")") depth--;
    if (symbol === "," && depth === 0 && !takesRest) all.push([]);
    else all[all.length - 1].push(token.kind === "newline" ? { ...token, kind: "blank", text: " " } : token);
  }
  return { all };
}

/** The traditional mode also replaces the parameters inside quotes. */
function traditionalBody(macro: MacroDefinition, given: ReadonlyMap<string, Tokens>, line: number): MacroToken[] {
  return macro.body.flatMap((token) => {
    if (token.kind !== "text") return given.get(token.text) ?? [{ ...token, line }];
    const text = token.text.replace(/[A-Za-z_]\w*/g, (name) =>
      spelledTokens(given.get(name) ?? [{ ...token, text: name }]),
    );
    return [{ ...token, text, line }];
  });
}

/** The tokens that ## makes of two. */
function pasted(left: MacroToken, right: MacroToken): MacroToken[] {
  if (left.kind === "gap" || right.kind === "gap") return [left, right];
  return withoutSpacing(macroTokensOf(left.text + right.text, false)).map((token) => ({ ...token, line: left.line }));
}

/** The body with each __VA_OPT__(…) kept or dropped. */
function withOptionsChosen(body: Tokens, keeps: () => boolean): MacroToken[] {
  const waiting = body.toReversed();
  const chosen: MacroToken[] = [];
  for (let token = waiting.pop(); token; token = waiting.pop()) {
    if (token.text !== "__VA_OPT__") {
      chosen.push(token);
      continue;
    }
    waiting.pop();
    const { all } = takeArguments({ name: "", parameters: [""], isVariadic: true, body: [] }, waiting);
    for (const kept of keeps() ? all[0] : [{ ...token, kind: "blank", text: "" } as const]) chosen.push(kept);
  }
  return chosen;
}

function standardBody(
  table: MacroTable,
  macro: MacroDefinition,
  given: ReadonlyMap<string, Tokens>,
  line: number,
  depth: number,
): MacroToken[] {
  const restName = macro.isVariadic ? macro.parameters?.at(-1) : undefined;
  const hasRest = (): boolean =>
    withoutSpacing(expandedTokens(table, given.get(restName ?? "") ?? [], depth + 1)).length > 0;
  const body = withOptionsChosen(withoutSpacing(macro.body), hasRest);
  const nothing: MacroToken = { kind: "blank", text: "", line };
  const result: MacroToken[] = [];
  let joins = false;
  for (let k = 0; k < body.length; k++) {
    const { text } = body[k];
    if (text === "##") {
      joins = true;
      continue;
    }
    let part: Tokens = trimmedTokens(given.get(text) ?? [{ ...body[k], line }]);
    if (text === "#" && given.has(body[k + 1]?.text)) {
      k++;
      const spelling = spelledTokens(trimmedTokens(given.get(body[k].text) ?? []));
      part = [{ kind: "text", text: JSON.stringify(spelling), line }];
    } else if (given.has(text) && !joins && body[k + 1]?.text !== "##") part = expandedTokens(table, part, depth + 1);
    const left = joins ? result.pop() : undefined;
    // GNU C drops the comma of ", ## __VA_ARGS__" if no arguments follow.
    if (left?.text === "," && text === restName) part = part.length > 0 ? [left, ...part] : [];
    else if (left) part = [...pasted(left, part[0] ?? nothing), ...part.slice(1)];
    countWork(table, part.length, line);
    for (const token of part.length > 0 ? part : [nothing]) result.push(token);
    joins = false;
  }
  return result;
}

/** What a macro's name stands for, with its arguments taken from `waiting`; undefined if it is not called. */
function replacement(
  table: MacroTable,
  macro: MacroDefinition,
  name: MacroToken,
  waiting: MacroToken[],
  depth: number,
): MacroToken[] | undefined {
  const { line } = name;
  const given = new Map<string, Tokens>();
  let inherited = [...(name.hidden ?? [])];
  if (macro.parameters) {
    const opening = waiting.findLastIndex((token) => !isSpacing(token));
    if (waiting[opening]?.text !== "(") return undefined;
    waiting.length = opening;
    const { all, closing } = takeArguments(macro, waiting);
    countWork(table, all.flat().length, line);
    if (macro.parameters.length === 0 && trimmedTokens(all[0]).length === 0) all.shift();
    if (macro.isVariadic && all.length === macro.parameters.length - 1) all.push([]);
    if (!closing || all.length !== macro.parameters.length)
      return [{ kind: "gap", text: `the arguments do not fit the macro ${quoted(macro.name)}`, line }];
    for (const [k, parameter] of macro.parameters.entries()) given.set(parameter, all[k]);
    inherited = inherited.filter((other) => closing.hidden?.has(other));
  }
  const body = table.isTraditional
    ? traditionalBody(macro, given, line)
    : standardBody(table, macro, given, line, depth);
  const hidden = new Set([...inherited, macro.name]);
  countWork(table, hidden.size + macro.body.length, line);
  return body.map((token) => {
    countWork(table, token.text.length + (token.hidden?.size ?? 0), line);
    return { ...token, hidden: token.hidden ? new Set([...token.hidden, ...hidden]) : hidden };
  });
}

/** The tokens with every macro replaced, again and again. */
export function expandedTokens(table: MacroTable, tokens: Tokens, depth = 0): MacroToken[] {
  if (depth > LIMITS.expressionDepth)
    return [{ kind: "gap", text: "the macros nest too deeply", line: tokens[0]?.line ?? 1 }];
  const waiting = tokens.toReversed();
  const done: MacroToken[] = [];
  for (let token = waiting.pop(); token; token = waiting.pop()) {
    const macro = token.kind === "name" && !token.hidden?.has(token.text) && table.definitions.get(token.text);
    const replaced = macro ? replacement(table, macro, token, waiting, depth) : undefined;
    if (!replaced) done.push(token);
    else for (const each of replaced.toReversed()) waiting.push(each);
  }
  return done;
}
