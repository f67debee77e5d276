// Parses the statements that declare something, and enters what they say in the unit that they stand in.

import { unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import {
  type FortranData,
  type FortranEntity,
  type FortranExpression,
  type FortranName,
  type FortranRange,
  type FortranTypeSyntax,
  type FortranUnit,
  fortranName,
  fortranRootOf,
} from "../syntax.js";
import type { FortranCursor } from "./cursor.js";
import {
  parseFortranArguments,
  parseFortranExpression,
  parseFortranItem,
  parseFortranPrimary,
  parseFortranSize,
  parseFortranType,
} from "./expressions.js";

const ATTRIBUTES = [
  ...["allocatable", "asynchronous", "bind", "contiguous", "dimension", "external", "intent", "intrinsic", "nopass"],
  ...["optional", "parameter", "pointer", "private", "protected", "public", "save", "target", "value", "volatile"],
];

export function fortranEntityOf(unit: FortranUnit, variable: FortranName, span: FortranEntity["span"]): FortranEntity {
  const entity = unit.entities.get(variable.name) ?? { variable, span, attributes: new Set() };
  unit.entities.set(variable.name, entity);
  return entity;
}

function parseAxes(cursor: FortranCursor): FortranRange[] {
  return parseFortranArguments(cursor).map(({ value }) => (value.is === "range" ? value : { is: "range", to: value }));
}

interface Attributes {
  readonly words: string[];
  axes?: FortranRange[];
}

function addAttribute(cursor: FortranCursor, attributes: Attributes, word: string): void {
  if (word === "intent") {
    cursor.expect("(");
    attributes.words.push(`intent ${cursor.keywordAmong(["in out", "in", "out"])}`);
    cursor.expect(")");
    return;
  }
  if (word === "dimension" && cursor.sees("(")) attributes.axes = parseAxes(cursor);
  if (word === "bind") parseFortranArguments(cursor);
  attributes.words.push(word);
}

function parseDataValues(cursor: FortranCursor): FortranData["values"] {
  function constant(): FortranExpression {
    const operator = cursor.accept("+", "-")?.text;
    const operand = parseFortranPrimary(cursor);
    return operator ? { is: "unary", operator, operand } : operand;
  }
  cursor.expect("/");
  const values = cursor.list(() => {
    const first = constant();
    return cursor.accept("*") ? { repeat: first, value: constant() } : { value: first };
  });
  cursor.expect("/");
  return values;
}

/** Parses the values of these targets. Whatever has a first value is saved between calls. */
function addData(cursor: FortranCursor, unit: FortranUnit, targets: readonly FortranExpression[]): void {
  const start = cursor.peek();
  const expression: FortranData = { is: "data", targets, values: parseDataValues(cursor) };
  const span = cursor.spanFrom(start);
  const pending = [...targets];
  for (const target of pending) {
    const root = fortranRootOf(target);
    if (target.is === "implied") pending.push(...target.items);
    else if (root) fortranEntityOf(unit, root, span).attributes.add("data");
    else throw unexpectedToken(start);
  }
  unit.data.push({ is: "do", expression, ...span });
}

function parseData(cursor: FortranCursor, unit: FortranUnit): void {
  do {
    const targets = cursor.list(() => (cursor.sees("(") ? parseFortranItem(cursor) : parseFortranPrimary(cursor)));
    addData(cursor, unit, targets);
    cursor.accept(",");
  } while (!cursor.isAtEnd());
}

function parseEntity(
  cursor: FortranCursor,
  unit: FortranUnit,
  shared: Attributes,
  type?: FortranTypeSyntax,
): FortranEntity {
  const start = cursor.peek();
  const entity = fortranEntityOf(unit, cursor.variable(), cursor.spanFrom(start));
  if (type && entity.type) throw new NotUnderstood("a name is declared twice", start);
  entity.axes = cursor.sees("(") ? parseAxes(cursor) : (shared.axes ?? entity.axes);
  if (type) entity.type = cursor.accept("*") ? { ...type, kind: parseFortranSize(cursor) } : type;
  for (const word of shared.words) entity.attributes.add(word);
  if (cursor.accept("=", "=>")) {
    entity.initial = parseFortranExpression(cursor);
    entity.span = cursor.spanFrom(start);
  } else if (type && cursor.sees("/")) addData(cursor, unit, [entity.variable]);
  return entity;
}

function parseTyped(cursor: FortranCursor, unit: FortranUnit, type: FortranTypeSyntax): void {
  const attributes: Attributes = { words: [] };
  const hasColons = cursor.holdsOutsideBrackets(":", ":");
  while (cursor.accept(",") && hasColons) addAttribute(cursor, attributes, cursor.expect(...ATTRIBUTES).text);
  cursor.acceptAll(":", ":");
  unit.attributes.add("declares");
  cursor.list(() => parseEntity(cursor, unit, attributes, type));
}

function parseAttributeStatement(cursor: FortranCursor, unit: FortranUnit, word: string): void {
  const attributes: Attributes = { words: [] };
  addAttribute(cursor, attributes, word);
  cursor.acceptAll(":", ":");
  if (word === "dimension") unit.attributes.add("declares");
  if (word === "parameter") cursor.bracketedList(() => parseEntity(cursor, unit, attributes));
  else if (cursor.isAtEnd()) unit.attributes.add(word);
  else {
    cursor.list(() => {
      // A common block is saved anyway, and an operator is no variable.
      if (cursor.sees("/")) cursor.position += 3;
      else if (cursor.sees("operator", "assignment") && cursor.peek(1).text === "(")
        cursor.position += cursor.pastBrackets(1);
      else if (word === "public" || word === "private") unit.attributes.add(`${word} ${cursor.variable().name}`);
      else parseEntity(cursor, unit, attributes);
    });
  }
}

function parseImplicit(cursor: FortranCursor, unit: FortranUnit): void {
  if (cursor.acceptKeyword("none")) {
    const options = cursor.sees("(") ? cursor.bracketedList(() => cursor.next().text) : [];
    if (options.join() !== "external") unit.attributes.add("implicit none");
    return;
  }
  unit.attributes.add("declares");
  cursor.list(() => {
    const type = parseFortranType(cursor, true);
    if (!type) throw unexpectedToken(cursor.peek());
    cursor.bracketedList(() => {
      const first = cursor.expectName().text;
      const last = cursor.accept("-") ? cursor.expectName().text : first;
      for (const letter of "abcdefghijklmnopqrstuvwxyz")
        if (first <= letter && letter <= last) unit.implicit.set(letter, type);
    });
  });
}

function parseUse(cursor: FortranCursor, unit: FortranUnit): void {
  if (cursor.accept(",")) cursor.expect("intrinsic", "non_intrinsic");
  cursor.acceptAll(":", ":");
  const module = cursor.expectName().text;
  const hasOnly = cursor.acceptAll(",", "only", ":");
  const names = new Map<string, string>();
  cursor.accept(",");
  while (!cursor.isAtEnd()) {
    const local = cursor.expectName().text;
    if (cursor.sees("(")) cursor.position += cursor.pastBrackets(0);
    else names.set(local, cursor.accept("=>") ? cursor.expectName().text : local);
    cursor.accept(",");
  }
  unit.uses.push({ module, hasOnly, names });
}

/** The lists of `common` and `namelist`, each after its name between slashes. */
function parseGroups(cursor: FortranCursor, groups: Map<string, string[]>, member: () => FortranName): void {
  let group = "";
  while (!cursor.isAtEnd()) {
    if (cursor.accept("//") || cursor.acceptAll("/", "/")) group = "";
    else if (cursor.accept("/")) {
      group = cursor.expectName().text;
      cursor.expect("/");
    }
    const names = groups.get(group) ?? [];
    names.push(member().name);
    groups.set(group, names);
    cursor.accept(",");
  }
}

function parseEquivalence(cursor: FortranCursor, unit: FortranUnit): void {
  const start = cursor.peek();
  for (const { value } of cursor.list(() => parseFortranArguments(cursor)).flat()) {
    const root = fortranRootOf(value);
    if (!root) throw unexpectedToken(start);
    const entity = fortranEntityOf(unit, root, cursor.spanFrom(start));
    entity.unread = "variables that share memory by equivalence are not read";
    entity.span = cursor.spanFrom(start);
  }
}

/** Each is one more than the one before, unless it is given a value. */
function parseEnumerators(cursor: FortranCursor, unit: FortranUnit): void {
  cursor.acceptAll(":", ":");
  cursor.list(() => {
    const { line } = cursor.peek();
    const before = unit.bindings.get("enumerator");
    const entity = parseEntity(cursor, unit, { words: ["parameter"] }, { base: "integer" });
    const right: FortranExpression = { is: "number", digits: before ? "1" : "0", line };
    entity.initial ??= before ? { is: "binary", operator: "+", left: fortranName(before), right } : right;
    unit.bindings.set("enumerator", entity.variable.name);
  });
}

const KEYWORDS = [
  "data",
  "implicit",
  "use",
  "common",
  "namelist",
  "equivalence",
  "enumerator",
  "enum",
  "end enum",
] as const;
const WITHOUT_EFFECT = ["import", "sequence", "format", "entry"];

/** False if the statement is no declaration. */
export function parseFortranDeclaration(
  cursor: FortranCursor,
  unit: FortranUnit,
  namelists: Map<string, string[]>,
): boolean {
  const type = parseFortranType(cursor);
  const word = type ? undefined : cursor.keywordAmong([...KEYWORDS, ...ATTRIBUTES, ...WITHOUT_EFFECT]);
  if (type) parseTyped(cursor, unit, type);
  else if (word === "data") parseData(cursor, unit);
  else if (word === "implicit") parseImplicit(cursor, unit);
  else if (word === "use") parseUse(cursor, unit);
  else if (word === "common")
    parseGroups(cursor, unit.commons, () => parseEntity(cursor, unit, { words: [word] }).variable);
  else if (word === "namelist") parseGroups(cursor, namelists, () => cursor.variable());
  else if (word === "equivalence") parseEquivalence(cursor, unit);
  else if (word === "enumerator") parseEnumerators(cursor, unit);
  else if (word && ATTRIBUTES.includes(word)) parseAttributeStatement(cursor, unit, word);
  else if (word) {
    unit.bindings.delete("enumerator");
    return true;
  } else if (
    cursor.peek().kind === "name" &&
    [",", ":"].includes(cursor.peek(1).text) &&
    cursor.holdsOutsideBrackets(":", ":")
  )
    parseTyped(cursor, unit, { base: "macro", typeName: cursor.variable().spelling });
  else return false;
  cursor.expectEnd();
  return true;
}
