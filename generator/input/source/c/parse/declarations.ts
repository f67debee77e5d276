// Parses declarations of variables, routines and aliases. Routines go to the parser's list, and all else becomes statements.

import { unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import type {
  CDeclared,
  CExpression,
  CName,
  CRoutine,
  CSignature,
  CStatement,
  CSurroundings,
  CTemplateParameter,
  CTypeSyntax,
  CVariable,
} from "../syntax.js";
import { parseCDirectInitial, parseCOperand } from "./expressions.js";
import { type CParser, cAttempt, cItemsUntil, cNameAt, cSortOfName, noteCName, withCSetting } from "./parser.js";
import {
  type CSpecifiers,
  isCKeyword,
  parseCDeclarator,
  parseCName,
  parseCSpecifiers,
  parseCTypeName,
  seesCType,
} from "./types.js";

/** What is gathered while the members of a class are parsed. */
export interface CClassBody {
  readonly name: CName;
  readonly fields: CVariable[];
  obstacle?: string;
}

/** The prefix that a declared name adds. All instances of a template share one, which no name in the code can spell. */
export const cPrefixOf = ({ template }: CParser, qualifier: string): string =>
  template.length > 0 ? qualifier.replace(/<.*>/, "<>") : qualifier;

export function cDeclaredAs(parser: CParser, name: CName): CDeclared {
  const key = parser.within.prefixes[0] + cPrefixOf(parser, name.qualifier) + name.name;
  return { name, key: parser.isLocal ? undefined : key, template: parser.template };
}

/** The surroundings inside a class or a namespace. A base class comes before what encloses the class. */
export function cSurroundingsIn({ within, bases }: CParser, qualifier: string): CSurroundings {
  let { prefixes } = within;
  let prefix = prefixes[0];
  for (const part of qualifier.split("::").filter((each) => each !== "")) {
    prefix += `${part}::`;
    prefixes = [prefix, ...(bases.get(prefix) ?? []), ...prefixes];
  }
  return { ...within, prefixes };
}

/** Whether a declaration comes next. A type from elsewhere is told by the name that follows it. */
export function seesCDeclaration(parser: CParser): boolean {
  const { cursor } = parser;
  const { kind, text } = cursor.peek();
  if (kind !== "name" && text !== "::") return false;
  if (isCKeyword(parser, text)) return seesCType(parser);
  if (cSortOfName(parser, text) === "value" && cursor.peek(1).text !== "::") return false;
  const start = cursor.position;
  const isKnown = cSortOfName(parser, text) === "type";
  const name = cAttempt(parser, () => parseCName(parser, true));
  const isBracketed = cursor.sees("(") && ["*", "&"].includes(cursor.peek(1).text) && cursor.peek(3).text === ")";
  const isPointer = isBracketed && ["[", "("].includes(cursor.peek(4).text);
  const isConstructor =
    name !== undefined &&
    name.qualifier !== "" &&
    !parser.isLocal &&
    cursor.sees("(") &&
    (name.name.startsWith("~") ||
      name.name.startsWith("operator") ||
      name.qualifier.replace(/<.*>/, "").endsWith(`${name.name}::`));
  // `T (x);` declares x.
  const isWrapped =
    isKnown &&
    name?.qualifier === "" &&
    cursor.sees("(") &&
    cursor.peek(2).text === ")" &&
    cursor.peek(1).kind === "name";
  while (cursor.sees("*", "&", "&&")) cursor.next();
  const isNamed = cursor.peek().kind === "name";
  cursor.position = start;
  return name !== undefined && (isNamed || isPointer || isConstructor || isWrapped);
}

function memberValue(parser: CParser): CRoutine["memberValues"][number] {
  const name = parseCName(parser, true);
  const initial = parseCDirectInitial(parser);
  if (!initial) throw unexpectedToken(parser.cursor.peek());
  return { name, initial };
}

/** The rest of a routine after its signature. It gives whether there was a body. */
function routineAfter(
  parser: CParser,
  name: CName,
  signature: CSignature,
  { words }: CSpecifiers,
  owner?: CClassBody,
): boolean {
  const { cursor, template } = parser;
  const qualifier = cPrefixOf(parser, name.qualifier);
  const isFriend = words.includes("friend");
  const prefix = isFriend ? "" : parser.within.prefixes[0];
  if (parser.isLocal && owner) throw new NotUnderstood("the methods of a local class are not read", name);
  if (cursor.accept("=")) {
    cursor.expect("default", "delete", "0");
    if (cursor.peek(-1).text === "delete" || !owner || signature.parameters.length > 0) return false;
    if (name.name !== owner.name.name) return false;
  }
  const isDefault = cursor.peek(-1).text === "default";
  const hasBody = cursor.sees("{", ":");
  const start = cursor.position;
  if (hasBody && parser.isLocal) throw new NotUnderstood("a routine inside a routine is not read", name);
  const memberValues: CRoutine["memberValues"][number][] = [];
  const body = withCSetting(parser, { within: cSurroundingsIn(parser, qualifier) }, () => {
    if (cursor.accept(":")) {
      do memberValues.push(memberValue(parser));
      while (cursor.accept(","));
    }
    return hasBody ? parser.grammar.routineBody(parser, { signature }) : undefined;
  });
  const outer =
    qualifier === ""
      ? undefined
      : { ...name, name: qualifier.slice(0, -2), qualifier: "", templateArguments: undefined };
  parser.routines.push({
    name: name.name,
    key: prefix + qualifier + name.name,
    line: name.line,
    signature,
    template,
    owner: isFriend || words.includes("static") ? undefined : (owner?.name ?? outer),
    isVirtual: words.includes("virtual"),
    hasStatics: cursor.tokens
      .slice(start, cursor.position)
      .some(({ text }) => text === "static" || text.endsWith("hread_local")),
    memberValues,
    body: isDefault ? [] : body,
  });
  return hasBody;
}

/** What keeps the objects of a class from being followed, if a member does. */
function obstacleIn(
  { name, type }: CVariable,
  { words }: CSpecifiers,
  owner: CClassBody,
  isDefault: boolean,
): string | undefined {
  if (words.includes("virtual")) return "it has a virtual method";
  if (words.includes("mutable")) return "it has a mutable member";
  if (type.is !== "function" || isDefault) return undefined;
  if (name?.name.startsWith("~")) return "it has a destructor";
  if (name?.name === "operator=" || name?.name === "operator&") return `it has an ${name.name} of its own`;
  const first = type.parameters[0]?.type;
  const referred = first?.is === "reference" ? first.of : undefined;
  const bare = referred?.is === "const" ? referred.of : referred;
  const copies = name?.name === owner.name.name && bare?.is === "named" && bare.name.name === name.name;
  return copies ? "it has a copy constructor" : undefined;
}

/** A declaration up to its semicolon, or to the end of a routine's body. */
export function parseCDeclaration(parser: CParser, owner?: CClassBody): CStatement[] {
  const { cursor } = parser;
  let first = cursor.peek();
  const specifiers = parseCSpecifiers(parser, !parser.isLocal || owner !== undefined);
  const { storage, words } = specifiers;
  const statements = parser.definitions.splice(0);
  if (statements.length > 0) first = cursor.peek();
  const isNameless =
    specifiers.type.is === "named" && /^struct in line/.test(specifiers.type.name.name) && cursor.sees(";");
  if (isNameless) throw new NotUnderstood("a struct or a union without a name is not read", first);
  while (!cursor.accept(";") && cursor.peek().kind !== "end") {
    const declared = parseCDeclarator(parser, specifiers.type);
    const { name } = declared;
    if (!name) throw unexpectedToken(cursor.peek());
    if (owner) owner.obstacle ??= obstacleIn(declared, specifiers, owner, cursor.peek(1).text === "default");
    const isTemplate = parser.template.length > 0 && (declared.type.is === "function" || !owner);
    const isOwnName = cSortOfName(parser, name.name) === "type" || name.qualifier.endsWith(`${name.name}::`);
    const isConstructor = isOwnName && declared.type.is === "function";
    if (storage === "typedef") noteCName(parser, name.name, "type");
    else if (!isConstructor) noteCName(parser, name.name, isTemplate ? "template" : "value");
    if (declared.type.is === "function" && storage !== "typedef") {
      if (routineAfter(parser, name, declared.type, specifiers, owner)) break;
    } else {
      const within = cSurroundingsIn(parser, cPrefixOf(parser, name.qualifier));
      const initial = withCSetting(parser, { within }, () =>
        cursor.accept("=") ? parseCOperand(parser) : parseCDirectInitial(parser),
      );
      const type: CTypeSyntax = words.includes("constexpr") ? { is: "const", of: declared.type } : declared.type;
      const isMere = owner !== undefined && storage === "static" && !initial && !words.includes("inline");
      const expression: CExpression = {
        is: "declare",
        ...cDeclaredAs(parser, name),
        type,
        initial,
        storage: isMere ? "extern" : storage,
      };
      if (owner && !storage) owner.fields.push({ name, type, initial });
      else statements.push({ is: "do", expression, ...cursor.spanFrom(first) });
    }
    if (!cursor.sees(";") && cursor.peek().kind !== "end") cursor.expect(",");
    first = cursor.peek();
  }
  return statements;
}

/** What follows the word `using`. */
export function parseCUsing(parser: CParser): CStatement[] {
  const { cursor, within } = parser;
  const first = cursor.next();
  const isDirective = cursor.accept("namespace") !== undefined;
  const name = parseCName(parser, true);
  const declared = cDeclaredAs(parser, cNameAt(parser, first, name.name));
  let expression: CExpression | undefined;
  if (isDirective) parser.within = { ...within, usings: [...within.usings, `${name.qualifier}${name.name}::`] };
  else if (cursor.accept("=")) {
    expression = { is: "declare", ...declared, type: parseCTypeName(parser), storage: "typedef" };
    noteCName(parser, name.name, "type");
  } else if (name.qualifier !== "std::") expression = { is: "using", ...declared, target: name };
  cursor.expect(";");
  return expression ? [...parser.definitions.splice(0), { is: "do", expression, ...cursor.spanFrom(first) }] : [];
}

function templateParameter(parser: CParser): CTemplateParameter {
  const { cursor } = parser;
  if (cursor.accept("typename", "class")) {
    const name = cursor.expectName().text;
    noteCName(parser, name, "type");
    return { name, fallback: cursor.accept("=") ? { type: parseCTypeName(parser) } : undefined };
  }
  const { type } = parseCSpecifiers(parser);
  const name = cursor.expectName().text;
  noteCName(parser, name, "value");
  return { name, type, fallback: cursor.accept("=") ? { value: parseCOperand(parser) } : undefined };
}

/** Parses a declaration after `template <…>`. */
export function withCTemplate(parser: CParser, parse: () => CStatement[]): CStatement[] {
  const { cursor } = parser;
  cursor.expect("template");
  if (!cursor.sees("<")) {
    // An explicit instantiation defines nothing new.
    while (!cursor.accept(";")) cursor.next();
    return [];
  }
  cursor.next();
  const own = cItemsUntil(parser, ">", () => templateParameter(parser));
  return withCSetting(parser, { template: [...parser.template, ...own] }, parse);
}
