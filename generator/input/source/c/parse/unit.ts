// Parses a whole file of C or C++. Statements may stand outside any routine, as they do in a paste.

import type { PreprocessedText } from "../../preprocessor/preprocess.js";
import type { CDialect, CExpression, CList, CStatement, CTypeSyntax, CUnit } from "../syntax.js";
import { parseCTaggedType } from "./classes.js";
import { cDeclaredAs, cSurroundingsIn, parseCDeclaration, seesCDeclaration, withCTemplate } from "./declarations.js";
import { parseCList, parseCOperand } from "./expressions.js";
import { structuredCBlock } from "./labels.js";
import { type CParser, cAttempt, cNameAt, newCParser, withCSetting } from "./parser.js";
import { recoveringC } from "./recovery.js";
import { parseCParts, parseCRoutineBody, parseCStatement, withCJumpsChecked } from "./statements.js";
import { skipCAttributes } from "./types.js";

function braced(parser: CParser): CStatement[] {
  parser.cursor.expect("{");
  const statements = parseCParts(parser, topStatement).flatMap((part) => part.statements);
  parser.cursor.accept("}");
  return statements;
}

function namespace(parser: CParser): CStatement[] {
  const { cursor } = parser;
  let qualifier = "";
  while (cursor.peek().kind === "name") {
    qualifier += `${cursor.next().text}::`;
    cursor.accept("::");
  }
  return withCSetting(parser, { within: cSurroundingsIn(parser, qualifier) }, () => braced(parser));
}

/** Numbers in braces with no name, or rows in braces with commas between them. They are found under the name "table". */
function bareTable(parser: CParser): CStatement[] | undefined {
  const { cursor } = parser;
  const first = cursor.peek();
  const lists: CList[] = [];
  do lists.push(parseCList(parser));
  while (cursor.accept(",") && cursor.sees("{"));
  if (lists[0].items.length === 0 || !(cursor.accept(";") || cursor.peek().kind === "end")) return undefined;
  const initial: CList =
    lists.length === 1 ? lists[0] : { is: "list", items: lists.map((value) => ({ designators: [], value })) };
  const type: CTypeSyntax = { is: "named", name: cNameAt(parser, first, "") };
  const expression: CExpression = {
    is: "declare",
    ...cDeclaredAs(parser, cNameAt(parser, first, "table")),
    type,
    initial,
  };
  return [{ is: "do", expression, ...cursor.spanFrom(first) }];
}

function topStatement(parser: CParser): CStatement[] {
  const { cursor } = parser;
  skipCAttributes(parser);
  const header = cursor.sees("#") ? parser.gaps.get(cursor.peek().line)?.header : undefined;
  // Between declarations a header can only declare. Between the statements of a paste it may do anything.
  if (cursor.sees(";") || (header !== undefined && (!parser.isFragment || /^\w+$|\.h(pp|h|xx)?$/.test(header)))) {
    cursor.next();
    return [];
  }
  if (parser.dialect !== "c" && cursor.accept("namespace")) return namespace(parser);
  if (parser.dialect !== "c" && cursor.sees("template")) return withCTemplate(parser, () => topStatement(parser));
  if (cursor.sees("extern") && cursor.peek(1).kind === "text") {
    cursor.position += 2;
    return cursor.sees("{") ? braced(parser) : topStatement(parser);
  }
  if (seesCDeclaration(parser)) return parseCDeclaration(parser);
  const table = cursor.sees("{") ? cAttempt(parser, () => bareTable(parser)) : undefined;
  if (table) return table;
  const isDeclaration = cursor.sees("using", "static_assert", "_Static_assert");
  const statements = parseCStatement(parser);
  // A call alone may be a macro from elsewhere, which declares something.
  const isCall = statements.every((statement) => statement.is === "do" && statement.expression.is === "call");
  if (!isDeclaration && !isCall) parser.isFragment = true;
  return statements;
}

export function parseCUnit(source: PreprocessedText, dialect: CDialect): CUnit {
  const grammar = { operand: parseCOperand, routineBody: parseCRoutineBody, taggedType: parseCTaggedType };
  const parser = newCParser(source, dialect, grammar);
  const { cursor } = parser;
  const parts: CStatement[][] = [];
  while (cursor.peek().kind !== "end") {
    parts.push(recoveringC(parser, () => structuredCBlock(parser, parseCParts(parser, topStatement))));
    // A paste may hold the end of the block that it was taken from.
    cursor.accept("}");
  }
  const top = withCJumpsChecked(parser, parts.flat(), 0);
  return {
    dialect: parser.dialect,
    top,
    routines: parser.routines,
    isFragment: parser.isFragment,
    hasDestructors: parser.hasDestructors,
    assumptions: parser.assumptions,
    overloaded: new Set(
      cursor.tokens.filter((_, k) => cursor.tokens[k - 1]?.text === "operator").map(({ text }) => text),
    ),
  };
}
