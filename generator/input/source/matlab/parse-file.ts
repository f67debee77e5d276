// Parses a file of MATLAB or Octave: its script, its functions with those nested in them, and its class.

import { type SourceStatement, spellingOfSyntax } from "../machine/statements.js";
import { type SourceToken, TokenCursor, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import {
  type MatlabParser,
  matlabBlockChange,
  matlabKeywordsIn,
  parsedOrUnread,
  parseMatlabStatement,
  skipMatlabStatement,
} from "./parse-blocks.js";
import { parseDottedName, parseMatlabExpression, parseMatlabName, parseMatlabParameters } from "./parse-expression.js";
import { seesMatlabStatementEnd, skipMatlabSeparators } from "./parse-simple.js";
import {
  MATLAB_VARIABLE_SETTERS,
  type MatlabAction,
  type MatlabClass,
  type MatlabExpression,
  type MatlabFile,
  type MatlabName,
  type MatlabProperty,
  type MatlabRoutine,
  type MatlabStatements,
} from "./syntax.js";
import { MATLAB_END_WORDS } from "./tokens.js";

interface FileParser extends MatlabParser {
  /** Whether functions end with `end`. Only then is a function that starts inside another nested in it. */
  readonly closesFunctions: boolean;
}

type Signature = Pick<MatlabRoutine, "name" | "parameters" | "outputs" | "flaw">;

function parseSignature(cursor: TokenCursor): Signature {
  const outputs: string[] = [];
  if (cursor.accept("[")) {
    while (!cursor.accept("]")) if (!cursor.accept(",")) outputs.push(parseMatlabName(cursor).name);
  } else if (cursor.peek(1).text === "=") outputs.push(parseMatlabName(cursor).name);
  if (outputs.length > 0 || cursor.sees("=")) cursor.expect("=");
  const name = parseDottedName(cursor);
  return { name, outputs, parameters: cursor.sees("(") ? parseMatlabParameters(cursor) : [] };
}

/** The name of a function whose first line does not parse still hides a built-in one. */
function signatureOrFlaw({ cursor }: FileParser): Signature {
  const start = cursor.position;
  try {
    return parseSignature(cursor);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    cursor.position = start;
    const words: string[] = [];
    while (cursor.peek().kind !== "end" && !cursor.sees("\n")) words.push(cursor.next().text);
    const nameAt = words.includes("(") ? words.indexOf("(") - 1 : words.length - 1;
    const parameters = words.slice(nameAt + 1).filter((word) => /^[A-Za-z]/.test(word));
    return { name: words[nameAt] ?? "function", parameters, outputs: [], flaw: error.reason };
  }
}

/** A line of a block of properties or arguments. It is plain unless a size or a class in it may convert the value. */
function parseDeclared(cursor: TokenCursor): { variable: MatlabName; isPlain: boolean; value?: MatlabExpression } {
  const variable = parseMatlabName(cursor);
  let demands = "";
  while (cursor.peek().kind !== "end" && !cursor.sees("=", "\n", ";")) demands += cursor.next().text;
  const isPlain = /^(\((1,1|:,:)\))?(double)?(\{[^{}]*\})?$/.test(demands);
  return { variable, isPlain, value: cursor.accept("=") && parseMatlabExpression(cursor) };
}

function untilEnd({ cursor }: FileParser, parseItem: () => void): void {
  for (skipMatlabSeparators(cursor); cursor.peek().kind !== "end"; skipMatlabSeparators(cursor)) {
    if (cursor.accept(...MATLAB_END_WORDS)) return;
    parseItem();
  }
}

/** The words in parentheses after `methods`, `properties` or `arguments`. */
function parseAttributes(cursor: TokenCursor): string {
  const words: string[] = [];
  if (cursor.accept("(")) while (cursor.peek().kind !== "end" && !cursor.accept(")")) words.push(cursor.next().text);
  return words.join(" ");
}

const startsSection = ({ text }: SourceToken, next: SourceToken, word: string): boolean =>
  text === word && ["\n", "(", ";", ","].includes(next.text);

function parseArgumentsBlock(parser: FileParser): MatlabStatements {
  const { cursor } = parser;
  const statements: SourceStatement<MatlabAction>[] = [];
  cursor.next();
  const isOrdinary = ["", "Input"].includes(parseAttributes(cursor));
  function parseLine(): MatlabStatements {
    const start = cursor.peek();
    const { variable, isPlain, value } = parseDeclared(cursor);
    const span = cursor.spanFrom(start);
    const reason = "this declaration of an argument is not read";
    if (!isOrdinary) return [{ is: "unread", reason, names: [variable.name], numbers: 0, mayJump: true, ...span }];
    if (!isPlain) return [{ is: "do", expression: { is: "forget", variable, reason }, ...span }];
    return value ? [{ is: "do", expression: { is: "default", variable, value }, ...span }] : [];
  }
  untilEnd(parser, () => statements.push(...parsedOrUnread(parser, parseLine)));
  return statements;
}

function parseRoutine(parser: FileParser): MatlabRoutine {
  const { cursor } = parser;
  const { line } = cursor.expect("function");
  const signature = signatureOrFlaw(parser);
  const body: SourceStatement<MatlabAction>[] = [];
  const nested: MatlabRoutine[] = [];
  for (skipMatlabSeparators(cursor); cursor.peek().kind !== "end"; skipMatlabSeparators(cursor)) {
    if (cursor.accept("end", "endfunction") || (cursor.sees("function") && !parser.closesFunctions)) break;
    if (cursor.sees("function")) nested.push(cursor.nested(() => parseRoutine(parser)));
    else if (startsSection(cursor.peek(), cursor.peek(1), "arguments")) body.push(...parseArgumentsBlock(parser));
    else body.push(...parseMatlabStatement(parser));
  }
  return { ...signature, line, body, nested };
}

function parseClass(parser: FileParser): MatlabClass {
  const { cursor } = parser;
  const properties: MatlabProperty[] = [];
  const guarded = new Set<string>();
  const methods: MatlabRoutine[] = [];
  const staticMethods: MatlabRoutine[] = [];
  cursor.expect("classdef");
  parseAttributes(cursor);
  const name = parseDottedName(cursor);
  const hasParents = cursor.sees("<");
  while (!seesMatlabStatementEnd(cursor)) cursor.next();

  function parseProperty(attributes: string): void {
    const start = cursor.peek();
    const variable: MatlabName = { is: "name", name: start.text, line: start.line };
    const initial = parsedOrUnread(parser, () => {
      const { isPlain, value } = parseDeclared(cursor);
      if (!isPlain || attributes.includes("Dependent")) guarded.add(variable.name);
      const span = cursor.spanFrom(start);
      if (!isPlain)
        return [
          { is: "do", expression: { is: "forget", variable, reason: "this property may be converted" }, ...span },
        ];
      return value
        ? [{ is: "do", expression: { is: "assign", targets: [{ variable, steps: [] }], value }, ...span }]
        : [];
    });
    properties.push({ variable, initial });
  }

  function parseMethod(attributes: string): void {
    if (!cursor.sees("function")) return void skipMatlabStatement(parser);
    const method = parseRoutine(parser);
    if (/^[gs]et\./.test(method.name)) guarded.add(method.name.slice("get.".length));
    (/\bStatic\b(?! = false)/.test(attributes) ? staticMethods : methods).push(method);
  }

  untilEnd(parser, () => {
    const section = cursor.next();
    const attributes = parseAttributes(cursor);
    if (section.text === "properties") untilEnd(parser, () => parseProperty(attributes));
    else if (section.text === "methods") untilEnd(parser, () => parseMethod(attributes));
    else if (["events", "enumeration"].includes(section.text)) untilEnd(parser, () => skipMatlabStatement(parser));
    else throw unexpectedToken(section);
  });
  return { name, hasParents, properties, guarded, methods, staticMethods };
}

function newParser(tokens: readonly SourceToken[]): FileParser {
  const keywords = matlabKeywordsIn(tokens);
  const isOwnError = ({ text }: SourceToken, k: number): boolean => {
    if (text !== "error") return false;
    const isStatement = k === 0 || ["\n", ";", ",", ")", "else", "otherwise", "try"].includes(tokens[k - 1].text);
    return !isStatement || tokens[k + 1]?.text === "=";
  };
  const blocks = [...keywords].reduce((total, word) => total + matlabBlockChange(word), 0);
  const sections = tokens.filter((token, k) => tokens[k + 1] && startsSection(token, tokens[k + 1], "arguments"));
  const closesFunctions = blocks + sections.length < 0;
  return { cursor: new TokenCursor(tokens), keywords, hidesError: tokens.some(isOwnError), closesFunctions };
}

function reachesVariables(tokens: readonly SourceToken[]): boolean {
  return tokens.some(({ kind, text }, k) => {
    if (kind === "text") return MATLAB_VARIABLE_SETTERS.has(text.slice(1, -1));
    if (["evalin", "assignin", "str2func"].includes(text)) return true;
    return tokens[k - 1]?.text === "@" && MATLAB_VARIABLE_SETTERS.has(text);
  });
}

/** Octave defines the function of a script when it gets there, and MATLAB at the start. */
function withOrderFlaw(
  routine: MatlabRoutine,
  before: MatlabStatements,
  isBuiltIn: (name: string) => boolean,
): MatlabRoutine {
  const isDisputed = isBuiltIn(routine.name) && before.some((each) => spellingOfSyntax(each).names.has(routine.name));
  return isDisputed
    ? { ...routine, flaw: "it has the name of a built-in function, and is defined after its use" }
    : routine;
}

export function parseMatlabFile(tokens: readonly SourceToken[], isBuiltIn: (name: string) => boolean): MatlabFile {
  const parser = newParser(tokens);
  const { cursor } = parser;
  const script: SourceStatement<MatlabAction>[] = [];
  const routines: MatlabRoutine[] = [];
  let classdef: MatlabClass | undefined;
  function parseDefinition(): MatlabStatements {
    if (cursor.sees("classdef")) classdef = parseClass(parser);
    else routines.push(withOrderFlaw(parseRoutine(parser), script, isBuiltIn));
    return [];
  }
  for (skipMatlabSeparators(cursor); cursor.peek().kind !== "end"; skipMatlabSeparators(cursor)) {
    const isDefinition = cursor.sees("function", "classdef");
    script.push(...(isDefinition ? parsedOrUnread(parser, parseDefinition) : parseMatlabStatement(parser)));
  }
  return { script, routines, classdef, reachesVariables: reachesVariables(tokens) };
}
