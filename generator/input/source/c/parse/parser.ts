// The state of the parser of C and C++. The grammar needs to know which names are types, so they are listed as they are
// declared. The parts of the grammar hold each other, and reach those of later files through `CGrammar`.

import { type SourceToken, TokenCursor, unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import type { PreprocessedText } from "../../preprocessor/preprocess.js";
import { macroTokensOf } from "../../preprocessor/tokens.js";
import type {
  CDialect,
  CExpression,
  CName,
  CRoutine,
  CStatement,
  CStatements,
  CSurroundings,
  CTemplateParameter,
  CTypeSyntax,
} from "../syntax.js";

export interface CGrammar {
  /** An expression without a comma at its top. */
  readonly operand: (parser: CParser) => CExpression;
  readonly routineBody: (parser: CParser, routine: Pick<CRoutine, "signature">) => CStatements;
  /** A type that starts with struct, class, union or enum. */
  readonly taggedType: (parser: CParser) => CTypeSyntax;
}

/** A `goto`, or the jump of a switch to a case. It gets its meaning once its label is found. */
export interface CGoto {
  readonly target: string;
  readonly statement: CStatement & { kind: "break" | "continue"; label: string };
  readonly position: number;
  isPlaced: boolean;
}

/** The routine whose body is being parsed. */
export interface CRoutineState {
  readonly result: CTypeSyntax;
  readonly gotos: CGoto[];
  breakLabel?: string;
  continueLabel?: string;
  /** The cases of the innermost switch. `default` has no value. */
  cases?: { readonly label: string; readonly value?: CExpression; readonly token: SourceToken }[];
  /** Set if a label may be hidden in code that is not read. */
  hasLostLabel?: boolean;
}

export interface CParser {
  readonly cursor: TokenCursor;
  readonly grammar: CGrammar;
  readonly dialect: CDialect;
  readonly gaps: PreprocessedText["gaps"];
  /** What the names of each open block are. Those of all classes and namespaces are in the first. */
  readonly names: Map<string, "type" | "value" | "template">[];
  readonly routines: CRoutine[];
  /** Definitions of types that were met inside the declaration at hand, and go before it. */
  readonly definitions: CStatement[];
  /** The base classes of each class, by their prefixes. */
  readonly bases: Map<string, readonly string[]>;
  readonly hasDestructors: boolean;
  readonly assumptions: Set<string>;
  within: CSurroundings;
  template: readonly CTemplateParameter[];
  routine: CRoutineState;
  isLocal: boolean;
  isInTemplateArguments: boolean;
  isFragment: boolean;
  /** How many more tokens may be read in vain. It bounds the time that nested ambiguities take. */
  patience: number;
}

const SPELT_OPERATORS = new Map(
  Object.entries({ and: "&&", or: "||", not: "!", xor: "^", bitand: "&", bitor: "|", compl: "~", not_eq: "!=" }),
);

/** The tokens of preprocessed text. A >> is two tokens, since it may close two lists of template arguments. */
export function cTokensOf(text: string): SourceToken[] {
  const tokens: SourceToken[] = [];
  let column = 1;
  let spaced = true;
  for (const { kind, text: spelling, line } of macroTokensOf(text, false)) {
    const operator = SPELT_OPERATORS.get(spelling);
    if (operator) tokens.push({ kind: "symbol", text: operator, line, column, spaced });
    else if (spelling === ">>") {
      tokens.push({ kind: "symbol", text: ">", line, column, spaced });
      tokens.push({ kind: "symbol", text: ">", line, column: column + 1, spaced: false });
    } else if (kind !== "blank" && kind !== "newline" && kind !== "gap")
      tokens.push({ kind, text: spelling, line, column, spaced });
    spaced = kind === "blank" || kind === "newline";
    column = kind === "newline" ? 1 : column + spelling.length;
  }
  return tokens;
}

const PATIENCE_PER_TOKEN = 20;

export function newCParser(source: PreprocessedText, dialect: CDialect, grammar: CGrammar): CParser {
  const tokens = cTokensOf(source.text);
  const isCpp = tokens.some(({ text }) => text === "::" || text === "template" || text === "namespace");
  return {
    cursor: new TokenCursor(tokens),
    grammar,
    dialect: dialect === "either" && isCpp ? "c++" : dialect,
    gaps: source.gaps,
    names: [new Map()],
    routines: [],
    definitions: [],
    bases: new Map(),
    assumptions: new Set(),
    hasDestructors: tokens.some(({ text }, k) => text === "~" && tokens[k + 2]?.text === "("),
    within: { prefixes: [""], usings: [] },
    template: [],
    routine: { result: { is: "auto" }, gotos: [] },
    isLocal: false,
    isInTemplateArguments: false,
    isFragment: false,
    patience: PATIENCE_PER_TOKEN * tokens.length + 1000,
  };
}

export function cSortOfName({ names }: CParser, name: string): "type" | "value" | "template" | undefined {
  return names.findLast((block) => block.has(name))?.get(name);
}

export function noteCName({ names }: CParser, name: string, sort: "type" | "value" | "template"): void {
  names[names.length - 1].set(name, sort);
}

export function cNameAt({ within }: CParser, { line, column }: SourceToken, name: string): CName {
  return { is: "name", name, qualifier: "", within, line, column };
}

type Setting = Partial<Pick<CParser, "within" | "template" | "routine" | "isLocal" | "isInTemplateArguments">>;

/** Parses with other settings, which are put back afterwards. */
export function withCSetting<T>(parser: CParser, setting: Setting, parse: () => T): T {
  const before = Object.fromEntries(Object.keys(setting).map((key) => [key, parser[key as keyof Setting]]));
  Object.assign(parser, setting);
  try {
    return parser.cursor.nested(parse);
  } finally {
    Object.assign(parser, before);
  }
}

/** Parses in a block of its own, whose names and `using` directives end with it. */
export function inCBlock<T>(parser: CParser, parse: () => T): T {
  parser.names.push(new Map());
  try {
    return withCSetting(parser, { isLocal: true, within: parser.within }, parse);
  } finally {
    parser.names.pop();
  }
}

/** Tries one reading of the next tokens. If it fails or gives nothing, none of them is taken. */
export function cAttempt<T>(parser: CParser, parse: () => T | undefined): T | undefined {
  const { cursor } = parser;
  const start = cursor.position;
  if (parser.patience < 0) throw new NotUnderstood("the code has too many ambiguous brackets", cursor.peek());
  try {
    const result = parse();
    if (result !== undefined) return result;
  } catch (error) {
    if (!(error instanceof NotUnderstood) || parser.patience < 0) throw error;
  }
  parser.patience -= cursor.position - start + 1;
  cursor.position = start;
  return undefined;
}

/** Takes a bracket and all up to its partner. */
export function skipCBrackets({ cursor }: CParser): SourceToken[] {
  const start = cursor.position;
  let depth = 0;
  do {
    if (cursor.sees("(", "[", "{")) depth++;
    if (cursor.sees(")", "]", "}")) depth--;
    if (cursor.sees("#")) throw unexpectedToken(cursor.peek());
    cursor.next();
  } while (depth > 0);
  return cursor.tokens.slice(start, cursor.position);
}

/** Items with commas between them, up to a closing bracket, which is taken too. */
export function cItemsUntil<T>(parser: CParser, closing: string, item: () => T): T[] {
  const { cursor } = parser;
  return withCSetting(parser, { isInTemplateArguments: closing === ">" }, () => {
    const items: T[] = [];
    while (!cursor.accept(closing)) {
      items.push(item());
      if (!cursor.sees(closing)) cursor.expect(",");
    }
    return items;
  });
}
