// Parses a file of Fortran into its program units. A statement that is not understood leaves unknown all that it names,
// for good if it may be a declaration. A routine whose constructs do not match is not read at all.

import { NotUnderstood } from "../../machine/values.js";
import {
  type FortranFile,
  type FortranStatement,
  type FortranUnit,
  fortranName,
  fortranNodesIn,
  fortranRootOf,
} from "../syntax.js";
import { fortranStep, parseFortranAssignment, seesFortranAssignment } from "./actions.js";
import { type FortranNesting, fortranCloserAt, parseFortranBody } from "./constructs.js";
import { FortranCursor } from "./cursor.js";
import { fortranEntityOf, parseFortranDeclaration } from "./declarations.js";
import type { FortranSource } from "./forms.js";
import { endsFortranUnit, fortranTypeStartedBy, fortranUnitStartedBy, startsWithKeyword } from "./headers.js";
import { withoutStrayJumps } from "./labels.js";
import { type FortranLine, type FortranReading, fortranLineAt, newFortranUnit, unreadFortran } from "./reading.js";

/** A module may hold routines, and those may hold routines that hold none. */
const DEEPEST_HOST = 2;
/** These files are known to hold declarations only. */
const LIBRARY_HEADERS = /mpif|fftw|omp_lib|petsc|netcdf/i;

const isBoundary = (line: FortranLine): boolean =>
  endsFortranUnit(line) || startsWithKeyword(line, "contains") || fortranUnitStartedBy(line) !== undefined;

/** Goes through the statements up to and with the one that has this keyword. */
function eachLineUntil(reading: FortranReading, keyword: string, take: (line: FortranLine) => void): void {
  for (let line = fortranLineAt(reading); line && !endsFortranUnit(line); line = fortranLineAt(reading)) {
    reading.next++;
    if (startsWithKeyword(line, keyword)) return;
    line.cursor.position = line.start;
    take(line);
  }
}

function parseTypeBody(reading: FortranReading, type: FortranUnit): FortranUnit {
  let hasBindings = false;
  eachLineUntil(reading, "end type", ({ cursor }) => {
    if (cursor.accept("contains")) hasBindings = true;
    else if (cursor.acceptKeyword("final") || cursor.tokens.some(({ text }) => text === "assignment"))
      reading.hasHooks = true;
    else if (hasBindings) {
      // Only a routine that gets the object as its first argument is followed.
      const words = cursor.tokens.map(({ text }) => text).join(" ");
      const [, list = ""] =
        /^procedure (?:(?:, (?:public|private|pass|non_overridable) )*: : )?(\w.*)$/.exec(words) ?? [];
      const listed = list === "" ? words.slice(words.lastIndexOf(":") + 2) : list;
      for (const [name, routine = name] of listed.split(" , ").map((item) => item.split(" => ")))
        type.bindings.set(name, list === "" ? "" : routine);
    } else {
      try {
        if (!parseFortranDeclaration(cursor, type, reading.namelists)) type.attributes.add("unread");
      } catch (error) {
        if (!(error instanceof NotUnderstood)) throw error;
        type.attributes.add("unread");
      }
    }
  });
  return type;
}

function parseInterface(reading: FortranReading, unit: FortranUnit, { cursor }: FortranLine): void {
  if (cursor.sees("assignment")) reading.hasHooks = true;
  const generic = cursor.peek().kind === "name" && cursor.peek(1).kind === "end" ? cursor.peek().text : undefined;
  const specifics = unit.generics.get(generic ?? "") ?? [];
  eachLineUntil(reading, "end interface", (line) => {
    const isList = startsWithKeyword(line, "module procedure", "procedure");
    if (isList) specifics.push(...line.cursor.tokens.slice(line.cursor.position).map(({ text }) => text));
    const routine = isList ? undefined : fortranUnitStartedBy(line);
    if (routine) unit.interfaces.set(routine.title.name, parseUnitBody(reading, routine));
  });
  if (!generic) return;
  unit.interfaces.set(generic, undefined);
  unit.generics.set(generic, specifics);
}

/** Whether every name that it does not declare is a variable of its own. */
const standsAlone = ({ kind, uses, attributes }: FortranUnit): boolean =>
  kind !== "fragment" &&
  kind !== "block" &&
  uses.length === 0 &&
  !attributes.has("include") &&
  !attributes.has("hosted");

/** A paste may leave out the declaration of an argument, or of a table that `data` fills. */
function markUndeclaredArrays(unit: FortranUnit): void {
  const filled = fortranNodesIn(unit.body).flatMap((node) => (node.is === "assign" ? [node.target] : []));
  for (const node of [...filled, ...fortranNodesIn(unit.data)]) {
    const root = node.is === "apply" || node.is === "member" ? fortranRootOf(node) : undefined;
    const entity = root && unit.entities.get(root.name);
    if (entity && !entity.type && !entity.axes) entity.attributes.add("undeclared");
  }
}

/** A bare `save` also holds for the variables that are not declared. */
function declareAssigned(unit: FortranUnit): void {
  for (const statement of fortranNodesIn(unit.body)) {
    if (statement.is !== "do" || statement.expression.is !== "assign") continue;
    const { expression, line, lastLine } = statement;
    if (expression.target.is === "name") fortranEntityOf(unit, expression.target, { line, lastLine });
  }
}

/** f(x) = … defines a function if it comes before any executable statement, and if f cannot be an array. */
function takesStatementFunction(unit: FortranUnit, { cursor, span }: FortranLine): boolean {
  const known = unit.entities.get(cursor.peek().text);
  const mayBeFunction = known
    ? !known.axes && known.type?.base !== "character" && known.type !== undefined
    : standsAlone(unit);
  if (!mayBeFunction || cursor.peek(1).text !== "(" || cursor.holdsOutsideBrackets("=>")) return false;
  const { target, value } = parseFortranAssignment(cursor);
  if (target.is !== "apply" || target.base.is !== "name" || !cursor.isAtEnd()) return false;
  const dummies = target.args.map((argument) => argument.value).filter((dummy) => dummy.is === "name");
  if (dummies.length < target.args.length) return false;
  const result = target.base;
  const inner = { ...newFortranUnit("function", result, span.line), dummies, result };
  for (const variable of [result, ...dummies])
    fortranEntityOf(inner, variable, span).type = unit.entities.get(variable.name)?.type;
  inner.body = [fortranStep({ is: "assign", target: result, value }, span)];
  unit.entities.delete(result.name);
  unit.inner.push(inner);
  return true;
}

/** Another file may declare anything, and may fill any array. Among the executable statements it may do anything. */
function inclusionOf(unit: FortranUnit, { cursor, span }: FortranLine, isFirst: boolean): FortranStatement[] {
  unit.attributes.add("include");
  const arrays = [...unit.entities].filter(([, { axes }]) => axes).map(([name]) => name);
  if (isFirst && (arrays.length === 0 || LIBRARY_HEADERS.test(cursor.peek().text))) return [];
  return [
    {
      is: "unread",
      reason: "the file that is included here is not read",
      names: arrays,
      numbers: 0,
      mayJump: !isFirst,
      ...span,
    },
  ];
}

function unreadDeclaration(unit: FortranUnit, line: FortranLine, error: NotUnderstood): FortranStatement {
  const unread = unreadFortran([line], error);
  const [keyword] = unread.names;
  const { line: at, column, lastLine } = unread;
  for (const name of unread.names.slice(1)) {
    const isConstant =
      unit.entities.get(name)?.attributes.has("parameter") && unit.entities.get(name)?.span.line !== line.span.line;
    if (isConstant) continue;
    const entity = fortranEntityOf(unit, fortranName(name), line.span);
    entity.unread = error.reason;
    entity.span = { line: at, column, lastLine };
  }
  return { ...unread, mayJump: keyword === "implicit" || keyword === "use" };
}

/** What must be executed for a declaration; undefined if the statement is none. */
function takeDeclaration(
  reading: FortranReading,
  unit: FortranUnit,
  line: FortranLine,
  isFirst: boolean,
): FortranStatement[] | undefined {
  const { cursor } = line;
  try {
    if (seesFortranAssignment(cursor)) return isFirst && takesStatementFunction(unit, line) ? [] : undefined;
    if (cursor.peek(1).text === ":" && cursor.peek(2).text !== ":") return undefined;
    if (startsWithKeyword(line, "include")) return inclusionOf(unit, line, isFirst);
    if (startsWithKeyword(line, "byte", "record", "structure", "automatic", "static", "codimension"))
      throw new NotUnderstood("this sort of declaration is not read", line.span);
    const type = fortranTypeStartedBy(line);
    if (type) unit.inner.push(parseTypeBody(reading, type));
    else if (startsWithKeyword(line, "interface", "abstract interface")) parseInterface(reading, unit, line);
    else if (!parseFortranDeclaration(cursor, unit, reading.namelists)) return undefined;
    return [];
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    return [unreadDeclaration(unit, line, error)];
  }
}

function takeDeclarations(reading: FortranReading, unit: FortranUnit, isFirst: boolean): FortranStatement[] {
  const statements: FortranStatement[] = [];
  for (let line = fortranLineAt(reading); line && !isBoundary(line); line = fortranLineAt(reading)) {
    line.cursor.position = line.start;
    reading.next++;
    const taken = takeDeclaration(reading, unit, line, isFirst);
    if (!taken) {
      reading.next--;
      break;
    }
    statements.push(...taken);
  }
  return statements;
}

function parseExecutable(reading: FortranReading, unit: FortranUnit): FortranStatement[] {
  const declarations: FortranNesting["declarations"] = (owner, isFirst) => takeDeclarations(reading, owner, isFirst);
  const nesting = { reading, routine: unit, unit, exits: new Map(), declarations, isBoundary };
  const start = reading.next;
  try {
    const body = parseFortranBody(nesting);
    for (let line = fortranLineAt(reading); line && !isBoundary(line); line = fortranLineAt(reading)) {
      // A paste may start inside a branch, and end with the end of that.
      const isLoose = unit.kind === "fragment" && /^end (if|select)/.test(fortranCloserAt(line) ?? "");
      const unread = fortranNodesIn(body).find((node) => node.is === "unread");
      if (unread) throw new NotUnderstood(unread.reason, unread);
      if (!isLoose) throw new NotUnderstood("this statement belongs to no construct", line.span);
      reading.next++;
      for (const statement of parseFortranBody(nesting)) body.push(statement);
    }
    return withoutStrayJumps(body);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    while (reading.next < reading.lines.length && !isBoundary(reading.lines[reading.next])) reading.next++;
    return [{ ...unreadFortran(reading.lines.slice(start, reading.next), error), mayJump: true }];
  }
}

/** All that follows the header of a unit. A missing `end` is taken to stand before the next header. */
function parseUnitBody(reading: FortranReading, unit: FortranUnit): FortranUnit {
  reading.depth++;
  unit.body = [...takeDeclarations(reading, unit, true), ...parseExecutable(reading, unit)];
  markUndeclaredArrays(unit);
  if (unit.attributes.has("save") && standsAlone(unit)) declareAssigned(unit);
  let isHost = unit.kind === "fragment";
  for (let line = fortranLineAt(reading); line; line = fortranLineAt(reading)) {
    const inner = fortranUnitStartedBy(line);
    const isInner =
      isHost && reading.depth <= DEEPEST_HOST && (inner?.kind === "function" || inner?.kind === "subroutine");
    if (inner && !isInner) break;
    reading.next++;
    if (inner) unit.inner.push(parseUnitBody(reading, { ...inner, attributes: inner.attributes.add("hosted") }));
    else if (endsFortranUnit(line)) break;
    else if (startsWithKeyword(line, "contains")) isHost = true;
    else {
      // These are the statements of a routine whose header is not understood.
      reading.next--;
      unit.inner.push(parseHeadless(reading, line));
    }
  }
  reading.depth--;
  return unit;
}

function parseHeadless(reading: FortranReading, { span }: FortranLine): FortranUnit {
  const unit = newFortranUnit("subroutine", fortranName(`the routine in line ${span.line}`), span.line);
  unit.attributes.add("include");
  return parseUnitBody(reading, unit);
}

function switchesIn({ cursor: { tokens } }: FortranLine): string[] {
  const isSelect = tokens.some(({ text }) => text.startsWith("select"));
  const compares = (k: number): boolean =>
    ["==", "/=", ".eq.", ".ne."].includes(tokens[k + 1]?.text) && tokens[k + 2]?.kind === "number";
  return tokens.filter(({ kind }, k) => kind === "name" && (isSelect || compares(k))).map(({ text }) => text);
}

function allocatedWithBoundsIn({ cursor: { tokens } }: FortranLine): string[] {
  const hasBound = (): boolean =>
    tokens.some(({ text }, k) => text === ":" && !/^[(,]1$/.test(`${tokens[k - 2]?.text}${tokens[k - 1]?.text}`));
  return tokens.some(({ text }) => text === "allocate") && hasBound() ? tokens.map(({ text }) => text) : [];
}

export function parseFortranFile({ statements, isFixed }: FortranSource): FortranFile {
  const lines = statements.map((statement): FortranLine => {
    const cursor = new FortranCursor(statement, isFixed);
    const { line, column } = cursor.peek();
    const label = cursor.peek(1).kind === "name" ? cursor.acceptLabel() : undefined;
    return {
      cursor,
      label,
      start: cursor.position,
      span: { line, column, lastLine: cursor.tokens.at(-1)?.line ?? line },
    };
  });
  const reading: FortranReading = { lines, next: 0, depth: 0, namelists: new Map(), hasHooks: false };
  const units: FortranUnit[] = [];
  for (let line = fortranLineAt(reading); line; line = fortranLineAt(reading)) {
    // Before a unit, another file can only hold macros and other units.
    const following = lines.slice(reading.next).findIndex((each) => !startsWithKeyword(each, "include"));
    if (following > 0 && fortranUnitStartedBy(lines[reading.next + following])) {
      reading.next += following;
      continue;
    }
    const unit = fortranUnitStartedBy(line);
    if (unit) reading.next++;
    units.push(parseUnitBody(reading, unit ?? newFortranUnit("fragment", fortranName(""), line.span.line)));
  }
  return {
    units,
    switches: new Set(lines.flatMap(switchesIn)),
    allocatedWithBounds: new Set(lines.flatMap(allocatedWithBoundsIn)),
    namelists: reading.namelists,
    hasHooks: reading.hasHooks,
  };
}
