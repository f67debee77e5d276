// The tokens of MATLAB and Octave. What a quote or a word means depends on the brackets that are open and on whether a
// statement starts there, so the rules share that state. The words of a command, as in `hold on`, are one text token.

import { patternRule, type SourceToken, scanTokens, type TokenRule } from "../machine/tokens.js";

export const MATLAB_BLOCK_WORDS: readonly string[] = "if for parfor while switch try unwind_protect spmd".split(" ");
export const MATLAB_END_WORDS: readonly string[] = [
  ..."end endif endfor endparfor endwhile endswitch end_try_catch end_unwind_protect endfunction".split(" "),
  ..."endclassdef endmethods endproperties endevents endenumeration endspmd".split(" "),
];
/** The words that end one part of a block and start the next. */
export const MATLAB_PART_WORDS: readonly string[] =
  "else elseif case otherwise catch unwind_protect_cleanup until".split(" ");
export const MATLAB_JUMP_WORDS: readonly string[] = ["break", "continue", "return"];
export const MATLAB_KEYWORDS: ReadonlySet<string> = new Set([
  ...MATLAB_BLOCK_WORDS,
  ...MATLAB_END_WORDS,
  ...MATLAB_PART_WORDS,
  ...MATLAB_JUMP_WORDS,
  ..."do function classdef global persistent".split(" "),
]);

const NAME = /[A-Za-z_]\w*/y;
const NUMBER = /(?:\d+(?:\.(?![*/\\^']|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?\w*/y;
const SYMBOL = /\.?\*\*|\.?[*/\\^]=|[-+|&<>=~!]=|\.[*/\\^']|&&|\|\||[-+*/\\^<>=~!&|:,;()[\]{}@.']/y;
const SINGLE_QUOTED = /'(?:[^'\n]|'')*'/y;
const DOUBLE_QUOTED = /"(?:[^"\\\n]|\\.|"")*"/y;
/** MATLAB has no escapes, so a text may end in a backslash. */
const PLAIN_DOUBLE_QUOTED = /"[^"\n]*"/y;
const BLOCK_COMMENT_LINE = /[ \t]*[%#]([{}])[ \t]*(?:\n|$)|[^\n]*\n?/y;
const COMMENT_LINE = /[ \t]*[%#][^\n]*\n/y;
const CONTINUATION = /\.\.\.[^\n]*\n?/y;
/** What follows a name and a blank in an expression or an assignment, and so not in a command. */
const NO_COMMAND = /[=(,;%#\n]|\.\.\.|[-+*/\\^<>=~!&|:.]{1,3}\s|\.?[-+*/\\^|&]=/y;
const COMMAND_WORDS = /(?:[^,;%#\n'"([{]|'[^'\n]*'|"[^"\n]*"|[([{][^()[\]{};\n]*[)\]}])+/y;
const DECLARATIONS = /(?:properties|arguments)[ \t]*(?:\([^\n]*\)[ \t]*)?[;,]?[ \t]*(?:[%#\n]|$)/y;

function lengthAt(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex - at : 0;
}

/** A comment from a line %{ to its line %}, which may hold others. One that is never closed takes the rest. */
function blockCommentLength(text: string, start: number): number {
  let depth = 0;
  let at = start;
  do {
    BLOCK_COMMENT_LINE.lastIndex = at;
    const [line, mark] = BLOCK_COMMENT_LINE.exec(text) ?? [""];
    if (mark !== "{" && depth === 0) return 0;
    if (mark) depth += mark === "{" ? 1 : -1;
    at += line.length;
  } while (depth > 0 && at < text.length);
  return at - start;
}

interface ScanState {
  /** The open brackets. "@" stands for the parenthesis around the parameters of an anonymous function. */
  readonly brackets: string[];
  endsValue: boolean;
  startsStatement: boolean;
  /** Whether the last token is a name that starts a statement. */
  mayBeCommand: boolean;
  inDeclarations: boolean;
}

type Match = ReturnType<TokenRule>;

const inMatrix = ({ brackets }: ScanState): boolean => brackets.at(-1) === "[" || brackets.at(-1) === "{";
const isBlank = (character: string | undefined): boolean => character !== undefined && /\s/.test(character);

/**
 * Three dots, with the lines of comment after them. Between two items of a matrix, Octave passes over such lines and
 * MATLAB starts a new row. They also differ on whether the sign in `[a -...` starts an item. Both cases are stray.
 */
function continuationAt(state: ScanState, text: string, at: number, previous?: SourceToken): Match {
  const dots = lengthAt(CONTINUATION, text, at);
  if (dots === 0) return undefined;
  let length = dots;
  for (;;) {
    const comment = blockCommentLength(text, at + length) || lengthAt(COMMENT_LINE, text, at + length);
    if (comment === 0) break;
    length += comment;
  }
  const endsRow = ["[", "{", ";", "\n"].includes(previous?.text ?? "") || lengthAt(/\s*[\]};]/y, text, at + length) > 0;
  const isLooseSign = /^[\w.)\]'][ \t]+[-+]$/.test(text.slice(Math.max(0, at - 40), at).match(/\S\s+\S$/)?.[0] ?? "");
  const isDisputed = inMatrix(state) && ((length > dots && !endsRow) || isLooseSign);
  return { kind: isDisputed ? "stray" : "blank", length };
}

function tokenAt(state: ScanState, text: string, at: number): Match {
  const isSpaced = isBlank(text[at - 1]);
  if (state.mayBeCommand && isSpaced && lengthAt(NO_COMMAND, text, at) === 0) {
    const length = lengthAt(COMMAND_WORDS, text, at);
    if (length > 0) return { kind: "text", length };
  }
  if (text[at] === "\n") return { kind: state.brackets.at(-1) === "(" ? "blank" : "newline", length: 1 };
  if (text[at] === '"')
    return { kind: "text", length: lengthAt(DOUBLE_QUOTED, text, at) || lengthAt(PLAIN_DOUBLE_QUOTED, text, at) };
  const transposes = state.endsValue && !(isSpaced && inMatrix(state));
  if (text[at] === "'" && !transposes) return { kind: "text", length: lengthAt(SINGLE_QUOTED, text, at) };
  const number = lengthAt(NUMBER, text, at);
  if (number > 0) return { kind: "number", length: number };
  const name = lengthAt(NAME, text, at);
  return name > 0 ? { kind: "name", length: name } : { kind: "symbol", length: lengthAt(SYMBOL, text, at) };
}

function advance(state: ScanState, kind: SourceToken["kind"], word: string, previous?: SourceToken): void {
  const { brackets } = state;
  const isSubscriptEnd = word === "end" && brackets.length > 0;
  const isKeyword = kind === "name" && MATLAB_KEYWORDS.has(word) && previous?.text !== "." && !isSubscriptEnd;
  // No keyword stands in brackets, so these were never closed.
  if (isKeyword) brackets.length = 0;
  if (isKeyword && MATLAB_END_WORDS.includes(word)) state.inDeclarations = false;
  if (kind === "symbol" && "([{".includes(word)) brackets.push(word === "(" && previous?.text === "@" ? "@" : word);
  const closed = kind === "symbol" && ")]}".includes(word) ? brackets.pop() : undefined;
  const isOperand = kind === "number" || kind === "text" || (kind === "name" && !isKeyword);
  state.mayBeCommand = state.startsStatement && kind === "name" && !isKeyword && !state.inDeclarations;
  state.endsValue = isOperand || word === "'" || word === ".'" || (closed !== undefined && closed !== "@");
  state.startsStatement = brackets.length === 0 && ["\n", ";", ",", "else", "try", "otherwise", "do"].includes(word);
}

export function matlabTokens(source: string): SourceToken[] {
  const state: ScanState = {
    brackets: [],
    endsValue: false,
    startsStatement: true,
    mayBeCommand: false,
    inDeclarations: false,
  };
  const blockComment: TokenRule = (text, at) =>
    at === 0 || text[at - 1] === "\n" ? { kind: "blank", length: blockCommentLength(text, at) } : undefined;
  const token: TokenRule = (text, at, previous) => {
    const found = tokenAt(state, text, at);
    const match = found?.length ? found : ({ kind: "stray", length: 1 } as const);
    if (state.startsStatement && lengthAt(DECLARATIONS, text, at) > 0) state.inDeclarations = true;
    if (match.kind !== "blank") advance(state, match.kind, text.slice(at, at + match.length), previous);
    return match;
  };
  return scanTokens(source.replace(/\r\n?/g, "\n"), [
    blockComment,
    patternRule("blank", /[^\S\n]+/y),
    // Octave starts a block comment at a %{ that follows code, and MATLAB does not.
    patternRule("stray", /[%#]\{[ \t]*(?=\n)/y),
    patternRule("blank", /[%#][^\n]*/y),
    (text, at, previous) => continuationAt(state, text, at, previous),
    token,
  ]);
}
