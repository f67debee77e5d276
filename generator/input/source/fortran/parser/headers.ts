// Parses the first and the last statement of a program unit, and the first of a derived type.

import { type FortranTypeSyntax, type FortranUnit, fortranName } from "../syntax.js";
import { seesFortranAssignment } from "./actions.js";
import type { FortranCursor } from "./cursor.js";
import { fortranEntityOf } from "./declarations.js";
import { parseFortranArguments, parseFortranType } from "./expressions.js";
import { type FortranLine, newFortranUnit } from "./reading.js";

const PREFIXES = ["pure", "impure", "elemental", "recursive", "non_recursive", "module"];
const ENDS = ["subroutine", "function", "module", "submodule", "program", "procedure", "block data"].map(
  (kind) => `end ${kind}`,
);

/** Whether a statement starts with one of these keywords. The cursor is then left after it. */
export function startsWithKeyword({ cursor, start }: FortranLine, ...keywords: readonly string[]): boolean {
  cursor.position = start;
  if (seesFortranAssignment(cursor) || (cursor.peek(1).text === ":" && cursor.peek(2).text !== ":")) return false;
  return cursor.keywordAmong(keywords) !== undefined;
}

export const endsFortranUnit = (line: FortranLine): boolean =>
  startsWithKeyword(line, ...ENDS) || (line.cursor.sees("end") && line.cursor.peek(1).kind === "end");

function routineKindAt(cursor: FortranCursor): "subroutine" | "function" | undefined {
  const kinds = ["subroutine", "function"] as const;
  // A macro such as PURE_SUBROUTINE stands for the keyword.
  const byMacro = kinds.find((kind) => cursor.peek().text.endsWith(`_${kind}`) && cursor.peek(1).kind === "name");
  if (byMacro) cursor.next();
  return byMacro ?? cursor.keywordAmong(kinds);
}

function parseRoutineHeader({ cursor, span }: FortranLine): FortranUnit | undefined {
  const attributes = new Set<string>();
  let type: FortranTypeSyntax | undefined;
  for (let prefix = cursor.keywordAmong(PREFIXES); ; prefix = cursor.keywordAmong(PREFIXES)) {
    if (prefix) attributes.add(prefix);
    else if (type) break;
    else type = parseFortranType(cursor);
    if (!prefix && !type) break;
  }
  const kind = routineKindAt(cursor);
  if (!kind || cursor.peek().kind !== "name" || (kind === "function" && cursor.peek(1).text !== "(")) return undefined;
  const title = cursor.variable();
  const dummies = cursor.sees("(")
    ? cursor.bracketedList(() => (cursor.accept("*") ? fortranName("*") : cursor.variable()))
    : [];
  let result = kind === "function" ? title : undefined;
  while (!cursor.isAtEnd()) {
    if (cursor.expect("result", "bind").text === "result") [result] = cursor.bracketedList(() => cursor.variable());
    else parseFortranArguments(cursor);
  }
  const unit = { ...newFortranUnit(kind, title, span.line), attributes, dummies, result };
  for (const dummy of dummies) fortranEntityOf(unit, dummy, span);
  if (result) fortranEntityOf(unit, result, span).type = type;
  return unit;
}

function parseOtherHeader(line: FortranLine): FortranUnit | undefined {
  const { cursor, span } = line;
  if (startsWithKeyword(line, "block data")) return newFortranUnit("block data", fortranName("block data"), span.line);
  if (startsWithKeyword(line, "program")) return newFortranUnit("program", cursor.variable(), span.line);
  if (startsWithKeyword(line, "module procedure")) {
    // Its arguments are declared elsewhere.
    return { ...newFortranUnit("subroutine", cursor.variable(), span.line), attributes: new Set(["include"]) };
  }
  if (startsWithKeyword(line, "module")) return newFortranUnit("module", cursor.variable(), span.line);
  if (!startsWithKeyword(line, "submodule")) return undefined;
  parseFortranArguments(cursor);
  return { ...newFortranUnit("module", cursor.variable(), span.line), attributes: new Set(["include"]) };
}

/** The unit that starts with this statement, if one does. */
export function fortranUnitStartedBy(line: FortranLine): FortranUnit | undefined {
  line.cursor.position = line.start;
  if (seesFortranAssignment(line.cursor)) return undefined;
  return line.cursor.attempt(() => parseRoutineHeader(line) ?? parseOtherHeader(line));
}

/** The derived type that starts with this statement, if one does. */
export function fortranTypeStartedBy(line: FortranLine): FortranUnit | undefined {
  const { cursor, span } = line;
  if (!startsWithKeyword(line, "type") || cursor.sees("(", "*") || cursor.seesAll("is", "(")) return undefined;
  let parent: string | undefined;
  while (cursor.accept(",")) {
    if (cursor.expectName().text === "extends") parent = cursor.peek(1).text;
    if (cursor.sees("(")) cursor.position += cursor.pastBrackets(0);
  }
  cursor.acceptAll(":", ":");
  const unit = { ...newFortranUnit("type", cursor.variable(), span.line), parent };
  if (!cursor.isAtEnd()) unit.attributes.add("unread");
  return unit;
}
