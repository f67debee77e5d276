// Parses structs, classes, unions and enumerations. A definition goes before the declaration that it stands in, and
// leaves its name there. Static members become variables outside the class.

import type { SourceToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import type { CEnum, CExpression, CName, CStatement, CTypeSyntax } from "../syntax.js";
import {
  type CClassBody,
  cDeclaredAs,
  cSurroundingsIn,
  parseCDeclaration,
  parseCUsing,
  withCTemplate,
} from "./declarations.js";
import { parseCOperand } from "./expressions.js";
import { type CParser, cItemsUntil, cNameAt, noteCName, skipCBrackets, withCSetting } from "./parser.js";
import { recoveringC } from "./recovery.js";
import { parseCName, parseCSpecifiers, skipCAttributes } from "./types.js";

const ACCESS = ["public", "private", "protected"];

function enumeration(parser: CParser, name: CName, isScoped: boolean): CEnum {
  const { cursor } = parser;
  const type = cursor.accept(":") ? parseCSpecifiers(parser).type : undefined;
  cursor.expect("{");
  const members = cItemsUntil(parser, "}", () => {
    const token = cursor.expectName();
    if (!isScoped) noteCName(parser, token.text, "value");
    return { name: cNameAt(parser, token, token.text), value: cursor.accept("=") ? parseCOperand(parser) : undefined };
  });
  return { is: "enum", ...cDeclaredAs(parser, name), isScoped, type, members };
}

function member(parser: CParser, owner: CClassBody): CStatement[] {
  const { cursor } = parser;
  if (cursor.accept(";")) return [];
  if (cursor.accept(...ACCESS)) {
    cursor.expect(":");
    return [];
  }
  if (cursor.accept("static_assert", "_Static_assert")) {
    skipCBrackets(parser);
    return [];
  }
  if (cursor.sees("template")) return withCTemplate(parser, () => member(parser, owner));
  return cursor.sees("using") ? parseCUsing(parser) : parseCDeclaration(parser, owner);
}

function baseClasses(parser: CParser): CName[] {
  const { cursor } = parser;
  const bases: CName[] = [];
  if (!cursor.accept(":")) return bases;
  do {
    while (cursor.sees("virtual", ...ACCESS)) cursor.next();
    bases.push(parseCName(parser, true));
  } while (cursor.accept(","));
  return bases;
}

/** The statements that define a class: first what its members declare, and then the class itself. */
function classDefinition(parser: CParser, name: CName, keyword: SourceToken): CStatement[] {
  const { cursor } = parser;
  const bases = baseClasses(parser);
  const own = `${name.name}::`;
  const inherited = bases.flatMap((base) =>
    parser.within.prefixes.map((prefix) => `${prefix}${base.qualifier}${base.name}::`),
  );
  parser.bases.set(parser.within.prefixes[0] + own, [
    ...new Set(inherited.flatMap((base) => [base, ...(parser.bases.get(base) ?? [])])),
  ]);
  const owner: CClassBody = { name, fields: [] };
  if (keyword.text === "union") owner.obstacle = "it is a union";
  if (bases.length > 0) owner.obstacle = "it has a base class";
  if (name.name.includes("<")) owner.obstacle = "it is a template";
  const statements: CStatement[] = [];
  // C has no scope for a struct, so what is defined inside one is seen outside it.
  const within = parser.dialect === "c" || parser.isLocal ? parser.within : cSurroundingsIn(parser, own);
  cursor.expect("{");
  withCSetting(parser, { within }, () => {
    while (!cursor.accept("}")) {
      if (cursor.peek().kind === "end") cursor.next();
      for (const statement of recoveringC(parser, () => member(parser, owner))) {
        const isUnread = statement.is === "do" && statement.expression.is === "unread";
        if (isUnread) owner.obstacle ??= `its member in line ${statement.line} is not understood`;
        if (parser.isLocal && statement.is === "do" && statement.expression.is === "declare")
          throw new NotUnderstood("a name that a local class declares is not read", statement);
        statements.push(statement);
      }
    }
  });
  const expression: CExpression = {
    is: "struct",
    ...cDeclaredAs(parser, name),
    fields: owner.fields,
    bases,
    obstacle: owner.obstacle,
  };
  return [...statements, { is: "do", expression, ...cursor.spanFrom(keyword) }];
}

/** The name of a class with the arguments of its specialisation, as in Table<4>. */
function taggedName(parser: CParser, keyword: SourceToken): CName {
  const { cursor } = parser;
  if (cursor.peek().kind !== "name")
    return cNameAt(parser, keyword, `in line ${keyword.line}, column ${keyword.column}`);
  const start = cursor.position;
  const name = parseCName(parser, true);
  if (parser.dialect !== "c") parser.names[parser.isLocal ? parser.names.length - 1 : 0].set(name.name, "type");
  cursor.accept("final");
  if (!cursor.sees("{", ":")) return name;
  const spelling = cursor.tokens
    .slice(start, cursor.position)
    .filter(({ text }) => text !== "final")
    .map(({ text }) => text)
    .join("");
  if (name.templateArguments) return { ...name, name: spelling, templateArguments: undefined };
  const isTemplate = parser.template.length > 0 && !parser.isLocal;
  return isTemplate ? { ...name, name: `${name.name}<>` } : name;
}

export function parseCTaggedType(parser: CParser): CTypeSyntax {
  const { cursor } = parser;
  const keyword = cursor.next();
  const isEnum = keyword.text === "enum";
  const isScoped = isEnum && cursor.accept("class", "struct") !== undefined;
  skipCAttributes(parser);
  const name = taggedName(parser, keyword);
  if (cursor.sees("{", ":")) {
    const earlier = parser.definitions.splice(0);
    const own: CStatement[] = isEnum
      ? [{ is: "do", expression: enumeration(parser, name, isScoped), ...cursor.spanFrom(keyword) }]
      : classDefinition(parser, name, keyword);
    for (const statement of [...earlier, ...own]) parser.definitions.push(statement);
  }
  return { is: "named", name: { ...name, name: `${isEnum ? "enum" : "struct"} ${name.name}` } };
}
