// The C preprocessor, from text to text. Every line of the result stands where it stood in the file. Other files are not
// read: an #include leaves a gap, and a macro that the file does not define is taken as undefined, which is reported.

import { InputError, quoted } from "../../../errors.js";
import type { Doubt } from "../found.js";
import { outcomeOfCondition } from "./conditions.js";
import { laidOutTokens } from "./layout.js";
import { expandedTokens, type MacroDefinition, type MacroTable, macroDefinitionOf } from "./macros.js";
import { type MacroToken, macroTokensOf, spelledTokens, trimmedTokens, withoutSpacing } from "./tokens.js";

export interface PreprocessorOptions {
  /** A name among these that a conditional mentions is defined as by the compiler's flag -D. */
  readonly lets?: Readonly<Record<string, string>>;
  /** The mode of Fortran compilers: # only in the first column, no // comments, and no operators # and ##. */
  readonly isTraditional?: boolean;
  /** What follows #define for each macro of the compiler's own. */
  readonly predefined?: readonly string[];
  /** It may put another definition in the place of each that the file makes. */
  readonly redefine?: (macro: MacroDefinition) => MacroDefinition;
}

export interface PreprocessedText {
  /** It has a # wherever text is missing, which no parser may pass over unless `gaps` says that it is a header. */
  readonly text: string;
  /** Why text is missing in a line. */
  readonly gaps: ReadonlyMap<number, { readonly reason: string; readonly header?: string }>;
  /** Give each of them to `assume`. */
  readonly assumptions: readonly string[];
  /** The branches with many numbers that are left out only because of an assumption. */
  readonly leftOut: readonly Doubt[];
}

/** An #if whose #endif has not come. */
interface Conditional {
  /** The line of the branch at hand. */
  line: number;
  isActive: boolean;
  /** Whether no later branch can be taken. */
  isSpent: boolean;
  assumed: readonly string[];
  numbers: number;
}

interface Preprocessing {
  readonly options: PreprocessorOptions;
  readonly table: MacroTable;
  readonly conditionals: Conditional[];
  readonly pushed: Map<string, (MacroDefinition | undefined)[]>;
  readonly headers: Map<number, string>;
  readonly assumptions: Set<string>;
  readonly leftOut: Doubt[];
}

interface Directive {
  readonly word: string;
  readonly rest: readonly MacroToken[];
  readonly line: number;
}

const OPENING = /^if(n?def)?$/;
const BRANCHING = /^(if|elif)(n?def)?$|^else$/;
const HARMLESS = /^(\d*|line|warning|ident|sccs)$/;
const FEWEST_TABLE_NUMBERS = 6;

function linesOf(tokens: readonly MacroToken[]): MacroToken[][] {
  const lines: MacroToken[][] = [[]];
  for (const token of tokens) {
    lines[lines.length - 1].push(token);
    if (token.kind === "newline") lines.push([]);
  }
  return lines;
}

function directiveOf(tokens: readonly MacroToken[], isTraditional: boolean): Directive | undefined {
  const mark = isTraditional ? tokens[0] : tokens.find(({ kind }) => kind !== "blank");
  if (mark?.text !== "#") return undefined;
  const [word, ...rest] = trimmedTokens(tokens.slice(tokens.indexOf(mark) + 1));
  return { word: word?.text ?? "", rest, line: mark.line };
}

function defineFromText({ definitions, isTraditional }: MacroTable, text: string): void {
  const macro = macroDefinitionOf(macroTokensOf(text, isTraditional));
  if (macro) definitions.set(macro.name, macro);
}

/** Defines the names of --let that decide a conditional, directly or through other macros. */
function defineLets({ options, table, assumptions }: Preprocessing, directives: readonly Directive[]): void {
  const namesIn = ({ rest }: Directive): string[] => withoutSpacing(rest).map(({ text }) => text);
  const bodies = new Map<string, Set<string>>();
  for (const [name, ...body] of directives.filter(({ word }) => word === "define").map(namesIn)) {
    const names = bodies.get(name) ?? new Set();
    for (const other of body) names.add(other);
    bodies.set(name, names);
  }
  const deciding = new Set(directives.filter(({ word }) => BRANCHING.test(word)).flatMap(namesIn));
  for (const name of deciding) for (const other of bodies.get(name) ?? []) deciding.add(other);
  for (const [name, value] of Object.entries(options.lets ?? {})) {
    if (!deciding.has(name)) continue;
    defineFromText(table, `${name} ${value}`);
    assumptions.add(`${name} is set to ${value}, as --let asks`);
  }
}

/** Whether the directive after an #ifndef defines its name, and gives it no value that could matter. */
function isIncludeGuard(name: string, next: Directive | undefined): boolean {
  const [defined, value] = withoutSpacing(next?.word === "define" ? next.rest : []);
  return defined?.text === name && (value === undefined || (value.text === "1" && /_H(PP|H)?_*$|INCLUDED/i.test(name)));
}

function enterBranch(
  state: Preprocessing,
  conditional: Conditional,
  { word, rest, line }: Directive,
  next?: Directive,
): void {
  conditional.line = line;
  conditional.numbers = 0;
  conditional.isActive = !conditional.isSpent;
  if (conditional.isSpent || word === "else") {
    conditional.isSpent = true;
    return;
  }
  const test = word.endsWith("ndef") ? "!defined " : "defined ";
  const name = withoutSpacing(rest)[0]?.text ?? "";
  const condition = word.endsWith("def") ? macroTokensOf(test + name, false) : rest;
  const outcome = outcomeOfCondition(state.table, condition, line);
  const assumed = outcome.assumed.filter(
    (each) => !(outcome.holds && OPENING.test(word) && isIncludeGuard(each, next)),
  );
  for (const each of assumed)
    state.assumptions.add(`the macro ${each} is not defined in the file, and is taken as undefined`);
  conditional.assumed = [...new Set([...conditional.assumed, ...assumed])];
  conditional.isActive = outcome.holds;
  conditional.isSpent = outcome.holds;
}

function leaveBranch({ leftOut, conditionals }: Preprocessing, { line, assumed, numbers }: Conditional): void {
  const [openName] = assumed;
  const outer = conditionals.at(-1);
  if (outer && !outer.isActive) outer.numbers += numbers;
  if (openName === undefined || numbers < FEWEST_TABLE_NUMBERS) return;
  leftOut.push({
    line,
    reason: `this branch is left out, since the macro ${quoted(openName)} is not defined`,
    openName,
  });
}

function followConditional(state: Preprocessing, directive: Directive, next?: Directive): void {
  const { conditionals } = state;
  const { word, line } = directive;
  const isSpent = conditionals.at(-1)?.isActive === false;
  const conditional = OPENING.test(word)
    ? { line, isActive: false, isSpent, assumed: [], numbers: 0 }
    : conditionals.pop();
  if (conditional) leaveBranch(state, conditional);
  if (word === "endif") return;
  if (!conditional) throw new InputError(`line ${line}: this #${word} has no #if; give the whole conditional`);
  conditionals.push(conditional);
  enterBranch(state, conditional, directive, next);
}

function followPragma({ table, pushed }: Preprocessing, { rest }: Directive): void {
  const [, action, name] = /^(push|pop)_macro\("(\w+)"\)/.exec(spelledTokens(withoutSpacing(rest))) ?? [];
  if (!action) return;
  const stack = pushed.get(name) ?? [];
  pushed.set(name, stack);
  if (action === "push") stack.push(table.definitions.get(name));
  else if (stack.length > 0) table.definitions.set(name, stack.pop());
}

/** Gives the reason if the directive leaves a gap. */
function followDirective(state: Preprocessing, directive: Directive): string | undefined {
  const { table, options } = state;
  const { word, rest, line } = directive;
  const macro = word === "define" || word === "undef" ? macroDefinitionOf(rest) : undefined;
  if (macro) table.definitions.set(macro.name, word === "undef" ? undefined : (options.redefine?.(macro) ?? macro));
  else if (word === "pragma" && /"-?f?single-precision-constant/.test(spelledTokens(rest)))
    throw new InputError(`line ${line}: this #pragma makes constants single precision, which is not read; take it out`);
  else if (word === "pragma") followPragma(state, directive);
  else if (word === "error") state.assumptions.add(`the #error in line ${line} is passed over`);
  else if (word === "include") {
    const header = spelledTokens(rest)
      .trim()
      .replace(/^["<]|[">]$/g, "");
    state.headers.set(line, header);
    return `the included file ${quoted(header)} is not read`;
  } else if (!HARMLESS.test(word)) return `the directive ${quoted(`#${word}`)} is not understood`;
  return undefined;
}

export function preprocessed(text: string, options: PreprocessorOptions = {}): PreprocessedText {
  const { isTraditional = false, predefined = [] } = options;
  const table: MacroTable = { definitions: new Map(), isTraditional, work: 0 };
  const state: Preprocessing = {
    options,
    table,
    conditionals: [],
    pushed: new Map(),
    headers: new Map(),
    assumptions: new Set(),
    leftOut: [],
  };
  const lines = linesOf(macroTokensOf(text, isTraditional));
  const directives = lines.map((tokens) => directiveOf(tokens, isTraditional));
  const upcoming = directives.filter((directive) => directive !== undefined).reverse();
  for (const definition of predefined) defineFromText(table, definition);
  defineLets(state, upcoming);
  const parts: MacroToken[][] = [];
  const code: MacroToken[][] = [];
  for (const [k, tokens] of lines.entries()) {
    const directive = directives[k];
    const conditional = state.conditionals.at(-1);
    const isActive = conditional?.isActive !== false;
    if (conditional && !isActive) conditional.numbers += tokens.filter(({ kind }) => kind === "number").length;
    if (!directive) {
      if (isActive) code.push(tokens);
      continue;
    }
    upcoming.pop();
    // The arguments of a macro may go on past a conditional.
    if (BRANCHING.test(directive.word) || directive.word === "endif")
      followConditional(state, directive, upcoming.at(-1));
    else if (isActive) {
      parts.push(expandedTokens(table, code.splice(0).flat()));
      const { line } = directive;
      const reason = followDirective(state, directive);
      if (reason)
        parts.push([
          { kind: "gap", text: reason, line },
          { kind: "newline", text: "\n", line },
        ]);
    }
  }
  parts.push(expandedTokens(table, code.flat()));
  const tokens = parts.flat();
  const gaps = new Map(
    tokens
      .filter(({ kind }) => kind === "gap")
      .map(({ line, text: reason }) => [line, { reason, header: state.headers.get(line) }]),
  );
  return {
    text: laidOutTokens(tokens, isTraditional),
    gaps,
    assumptions: [...state.assumptions],
    leftOut: state.leftOut,
  };
}
