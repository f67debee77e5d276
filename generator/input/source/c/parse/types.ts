// Parses names and types: the specifiers of a declaration, and its declarators, which C writes from the inside out.

import { quoted } from "../../../../errors.js";
import { unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import type { CDeclaration, CName, CSignature, CTemplateArgument, CTypeSyntax, CVariable } from "../syntax.js";
import { C_TYPE_WORDS, cNumberKindOfName } from "../types.js";
import { type CParser, cAttempt, cItemsUntil, cNameAt, cSortOfName, skipCBrackets } from "./parser.js";

const wordsOf = (text: string): ReadonlySet<string> => new Set(text.split(" "));

const CONSTANT = wordsOf("const constexpr __const");
const TAGS = wordsOf("struct class union enum");
const TYPEOF = wordsOf("decltype typeof __typeof__ __typeof");
/** Specifiers that change no value. */
const PASSED_OVER = wordsOf(
  "volatile register inline __inline __inline__ restrict __restrict __restrict__ explicit typename constinit consteval " +
    "_Noreturn __extension__ __host__ __device__ __global__ __constant__ __forceinline__ thread_local _Thread_local",
);
const NOTED = wordsOf("static extern typedef virtual friend mutable");
const ATTRIBUTES = wordsOf("__attribute__ __declspec alignas _Alignas");
const HARMLESS_ATTRIBUTE =
  /^(__)?(aligned|align|unused|maybe_unused|used|nodiscard|noreturn|fallthrough|likely|unlikely|deprecated|always_inline|noinline|const|pure|hot|cold|visibility|nonnull|format|printf|dllexport|dllimport|gnu)(__)?$/;
const STATEMENT_WORDS = wordsOf(
  "if else for while do switch case default break continue return goto sizeof asm __asm__ __asm _Generic _Complex _Atomic",
);
const CPP_WORDS = wordsOf("new delete throw try catch template namespace using operator public private protected");
const TYPE_TEMPLATES = wordsOf("vector array initializer_list valarray");

export function isCKeyword({ dialect }: Pick<CParser, "dialect">, word: string): boolean {
  if (CPP_WORDS.has(word) || word === "class") return dialect !== "c";
  return STATEMENT_WORDS.has(word) || isSpecifier(word);
}

const isSpecifier = (word: string): boolean =>
  word === "auto" ||
  [C_TYPE_WORDS, CONSTANT, TAGS, TYPEOF, PASSED_OVER, NOTED, ATTRIBUTES].some((set) => set.has(word));

/** Passes over attributes that are known to change nothing. */
export function skipCAttributes(parser: CParser): void {
  const { cursor } = parser;
  while (ATTRIBUTES.has(cursor.peek().text) || (cursor.sees("[") && cursor.peek(1).text === "[")) {
    const isAlignment = !cursor.sees("[") && /lignas$/.test(cursor.next().text);
    const odd = skipCBrackets(parser).find(({ kind, text }) => kind === "name" && !HARMLESS_ATTRIBUTE.test(text));
    if (odd && !isAlignment) throw new NotUnderstood(`the attribute ${quoted(odd.text)} is not read`, odd);
  }
}

function templateArgument(parser: CParser): CTemplateArgument {
  const type = cAttempt(parser, () => {
    const written = seesCType(parser) || parser.cursor.peek(1).text === "::" ? parseCTypeName(parser) : undefined;
    return parser.cursor.sees(",", ">") ? written : undefined;
  });
  return type ? { type } : { value: parser.grammar.operand(parser) };
}

function templateArgumentsOf(parser: CParser, name: string, isType: boolean): CTemplateArgument[] | undefined {
  const { cursor } = parser;
  const sort = cSortOfName(parser, name);
  if (!cursor.sees("<") || parser.dialect === "c" || (sort === "value" && !isType)) return undefined;
  return cAttempt(parser, () => {
    cursor.next();
    const all = cItemsUntil(parser, ">", () => templateArgument(parser));
    const isTemplate = isType || sort !== undefined || TYPE_TEMPLATES.has(name);
    return isTemplate || cursor.sees("(", "::", "{") ? all : undefined;
  });
}

/** The last part of a name, which may also be that of an operator or a destructor. */
function unqualifiedName(parser: CParser): string {
  const { cursor } = parser;
  if (cursor.accept("~")) return `~${cursor.expectName().text}`;
  if (parser.dialect !== "c" && cursor.accept("operator")) {
    const start = cursor.position;
    do cursor.next();
    while (!cursor.sees("("));
    const { text } = cursor.tokens[start];
    return text === "=" || (text === "&" && cursor.peek(1).text === ")") ? `operator${text}` : "operator";
  }
  if (isCKeyword(parser, cursor.peek().text)) throw unexpectedToken(cursor.peek());
  return cursor.expectName().text;
}

/** A name like x, std::vector<double> or Table<4>::rows. */
export function parseCName(parser: CParser, isType = false): CName {
  const { cursor } = parser;
  const first = cursor.peek();
  let qualifier = cursor.accept("::") ? "::" : "";
  for (;;) {
    const start = cursor.position;
    const name = unqualifiedName(parser);
    const templateArguments = templateArgumentsOf(parser, name, isType);
    if (!cursor.accept("::")) return { ...cNameAt(parser, first, name), qualifier, templateArguments };
    for (const { text } of cursor.tokens.slice(start, cursor.position)) qualifier += text;
  }
}

/** Whether a name is that of a type, as far as the file and the usual names of number types show. */
export function namesCType(parser: CParser, { name, qualifier }: Pick<CName, "name" | "qualifier">): boolean {
  const sort = qualifier === "std::" ? undefined : cSortOfName(parser, name);
  return sort ? sort === "type" : TYPE_TEMPLATES.has(name) || cNumberKindOfName(name) !== undefined;
}

/** Whether the next tokens are certain to start a type. */
export function seesCType(parser: CParser): boolean {
  const { cursor } = parser;
  const { kind, text } = cursor.peek();
  if (kind === "name" && isSpecifier(text)) return isCKeyword(parser, text);
  let last = 0;
  while (cursor.peek(last + 1).text === "::") last += 2;
  const qualifier = last > 0 ? `${text}::` : "";
  return cursor.peek(last).kind === "name" && namesCType(parser, { name: cursor.peek(last).text, qualifier });
}

export interface CSpecifiers {
  readonly type: CTypeSyntax;
  readonly storage?: CDeclaration["storage"];
  readonly words: readonly string[];
}

/** Whether a constructor, a destructor or a conversion follows, which has no type before its name. */
function seesConstructor(parser: CParser): boolean {
  const { cursor } = parser;
  const start = cursor.position;
  const name = cAttempt(parser, () => parseCName(parser, true));
  const isCalled = cursor.sees("(");
  cursor.position = start;
  if (!name || !isCalled) return false;
  const owner = (name.qualifier || parser.within.prefixes[0])
    .replace(/(<.*>)?::$/, "")
    .split("::")
    .at(-1);
  return name.name === owner || name.name.startsWith("operator") || name.name.startsWith("~");
}

/** Whether a macro from elsewhere, such as EXPORT, stands before the type of a declaration outside routines. */
function seesDecoration(parser: CParser): boolean {
  const { cursor } = parser;
  const { text } = cursor.peek();
  if (
    parser.isLocal ||
    !/^[A-Z][A-Z\d_]+$/.test(text) ||
    cSortOfName(parser, text) ||
    namesCType(parser, { name: text, qualifier: "" })
  )
    return false;
  const next = cursor.peek(1);
  const isTypeNext = C_TYPE_WORDS.has(next.text) || ["static", "inline"].includes(next.text);
  return (
    isTypeNext ||
    (next.kind === "name" &&
      !isSpecifier(next.text) &&
      cursor.peek(2).kind === "name" &&
      !isSpecifier(cursor.peek(2).text))
  );
}

export function parseCSpecifiers(parser: CParser, mayBeConstructor = false): CSpecifiers {
  const { cursor } = parser;
  const words: string[] = [];
  let type: CTypeSyntax | undefined;
  for (;;) {
    skipCAttributes(parser);
    const { kind, text } = cursor.peek();
    const hasType = type !== undefined || words.some((word) => C_TYPE_WORDS.has(word));
    if (kind === "name" && TAGS.has(text) && isCKeyword(parser, text)) type = parser.grammar.taggedType(parser);
    else if (TYPEOF.has(text)) {
      cursor.next();
      cursor.expect("(");
      if (cursor.sees("(", "auto")) throw unexpectedToken(cursor.peek());
      type = { is: "typeof", expression: parser.grammar.operand(parser) };
      cursor.expect(")");
    } else if (kind === "name" && isSpecifier(text) && isCKeyword(parser, text)) words.push(cursor.next().text);
    else if (hasType || words.includes("auto")) break;
    else if (seesDecoration(parser))
      parser.assumptions.add(
        `the macro ${cursor.next().text} is not defined in the file, and is taken to change no type`,
      );
    else if (mayBeConstructor && seesConstructor(parser)) type = { is: "keywords", words: ["void"] };
    else type = { is: "named", name: parseCName(parser, true) };
  }
  const typeWords = words.filter((word) => C_TYPE_WORDS.has(word));
  if (type && typeWords.length > 0) {
    // A macro from elsewhere may stand before the type, and may mean anything.
    throw new NotUnderstood("a word before the type is not understood", cursor.peek());
  }
  type ??= typeWords.length > 0 ? { is: "keywords", words: typeWords } : { is: "auto" };
  if (words.some((word) => CONSTANT.has(word) && word !== "constexpr")) type = { is: "const", of: type };
  if (words.some((word) => word.endsWith("hread_local"))) words.push("static");
  const storage = (["typedef", "extern", "static"] as const).find((word) => words.includes(word));
  return { type, storage, words };
}

function parameter(parser: CParser): CVariable {
  const { type: base } = parseCSpecifiers(parser);
  const { name, type } = parseCDeclarator(parser, base);
  return { name, type, initial: parser.cursor.accept("=") ? parser.grammar.operand(parser) : undefined };
}

/** The parameters after an opening bracket, and what may follow them. */
export function parseCSignature(parser: CParser, result: CTypeSyntax): CSignature {
  const { cursor } = parser;
  if (cursor.sees("void") && cursor.peek(1).text === ")") cursor.next();
  const listed = cItemsUntil(parser, ")", () => (cursor.accept("...") ? undefined : parameter(parser)));
  const parameters = listed.filter((each) => each !== undefined);
  while (cursor.sees("const", "noexcept", "override", "final", "throw")) {
    cursor.next();
    if (cursor.sees("(")) skipCBrackets(parser);
  }
  const of = cursor.accept("->") ? parseCTypeName(parser) : result;
  return { is: "function", of, parameters, isVariadic: parameters.length < listed.length };
}

/** Whether the bracket after a declared name holds parameters, and not the arguments of a constructor. */
function seesParameters(parser: CParser): boolean {
  const { cursor } = parser;
  const start = cursor.position;
  cursor.next();
  const isDoubtful = cursor.peek().kind === "name" && cSortOfName(parser, cursor.peek().text) === undefined;
  const isCertain = cursor.sees(")", "...") || seesCType(parser);
  const signature =
    isCertain || isDoubtful ? cAttempt(parser, () => parseCSignature(parser, { is: "auto" })) : undefined;
  const isDefined = cursor.sees("{", ":");
  cursor.position = start;
  if (!signature) return false;
  return (
    isCertain ||
    isDefined ||
    (!parser.isLocal && signature.parameters.some(({ name, type }) => name || type.is !== "named"))
  );
}

type Wrapping = (type: CTypeSyntax) => CTypeSyntax;

function declaratorParts(parser: CParser): { name?: CName; wrap: Wrapping } {
  const { cursor } = parser;
  const wrappings: Wrapping[] = [];
  while (cursor.sees("*", "&", "&&") || CONSTANT.has(cursor.peek().text) || PASSED_OVER.has(cursor.peek().text)) {
    const { text } = cursor.next();
    if (CONSTANT.has(text)) wrappings.push((of) => ({ is: "const", of }));
    else if (!PASSED_OVER.has(text)) wrappings.push((of) => ({ is: text === "*" ? "pointer" : "reference", of }));
  }
  skipCAttributes(parser);
  let inner: ReturnType<typeof declaratorParts> = { wrap: (type) => type };
  if (cursor.sees("(") && ["*", "&"].includes(cursor.peek(1).text)) {
    cursor.next();
    inner = cursor.nested(() => declaratorParts(parser));
    cursor.expect(")");
  } else if (cursor.peek().kind === "name" || cursor.sees("~", "::")) inner.name = parseCName(parser, true);
  const suffixes: Wrapping[] = [];
  for (;;) {
    skipCAttributes(parser);
    if (cursor.accept("[")) {
      while (cursor.sees("static", "const", "restrict", "__restrict", "__restrict__")) cursor.next();
      const [length, excess] = cItemsUntil(parser, "]", () => parser.grammar.operand(parser));
      if (excess) throw new NotUnderstood("an array has several sizes in one bracket", cursor.peek());
      suffixes.unshift((of) => ({ is: "array", of, length }));
    } else if (cursor.sees("(") && seesParameters(parser)) {
      cursor.next();
      const signature = parseCSignature(parser, { is: "auto" });
      suffixes.unshift((of) => (signature.of.is === "auto" ? { ...signature, of } : signature));
    } else break;
  }
  const all = [...wrappings, ...suffixes, inner.wrap];
  return { name: inner.name, wrap: (base) => all.reduce((type, wrap) => wrap(type), base) };
}

export function parseCDeclarator(parser: CParser, base: CTypeSyntax): CVariable {
  const { name, wrap } = declaratorParts(parser);
  return { name, type: wrap(base) };
}

/** A type on its own, as in a cast. */
export function parseCTypeName(parser: CParser): CTypeSyntax {
  const { name, type } = parser.cursor.nested(() => parseCDeclarator(parser, parseCSpecifiers(parser).type));
  if (name) throw new NotUnderstood(`${quoted(name.name)} is not understood here`, name);
  return type;
}
