// A TOML file as a program that only gives values to names. A number may be quoted, as a fraction must be. Each table of
// an [[array]] is read like a routine, since its keys belong together.

import { type AST, ParseError, parseTOML } from "toml-eslint-parser";
import { InputError, printable, quoted } from "../../errors.js";
import { numberIn } from "../number.js";
import { arrayOfCells } from "./machine/arrays.js";
import { callRoutine } from "./machine/doubt.js";
import { newList, newRecord } from "./machine/memory.js";
import { literalNumber } from "./machine/numbers.js";
import type { ParsedProgram, ProgramEntry } from "./machine/program.js";
import { declareVariable, newScope, type VariableScope } from "./machine/scopes.js";
import { type Conventions, type Machine, remark, unknownBecause } from "./machine/state.js";
import { DOUBLE, RATIONAL, type SourceValue } from "./machine/values.js";

const CONVENTIONS: Conventions = { title: "TOML", firstIndex: 0, integer: RATIONAL, memberMark: "." };

/** A key with its whole path, and its value. */
interface Assignment {
  readonly name: string;
  readonly value: AST.TOMLContentNode;
}

const keyOf = ({ keys }: AST.TOMLKey): string =>
  keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value)).join(".");

function scalarOf(machine: Machine, node: AST.TOMLValue): SourceValue {
  const { line } = node.loc.start;
  if (node.kind === "integer") return literalNumber(machine, String(node.bigint), RATIONAL, line);
  let text = "";
  if (node.kind === "float") text = node.number;
  if (node.kind === "string") text = node.value;
  if (numberIn(text)) return literalNumber(machine, text, DOUBLE, line);
  return unknownBecause(machine, `${quoted(text || node.kind)} is not a number`, { line });
}

/** The list in a row like { taps = […], centre = 2 }, and the place in it of the row's own point. */
function partsOfRow(node: AST.TOMLContentNode): { taps: AST.TOMLArray; centre?: number; others: string[] } | undefined {
  if (node.type !== "TOMLInlineTable") return undefined;
  const lists = node.body.map(({ value }) => value).filter((value) => value.type === "TOMLArray");
  if (lists.length !== 1) return undefined;
  const centre = node.body.find(({ key }) => /^(c|centre|center)$/.test(keyOf(key)))?.value;
  const isCentre = centre?.type === "TOMLValue" && centre.kind === "integer";
  const others = node.body.filter(({ value }) => value !== lists[0] && !(isCentre && value === centre));
  return { taps: lists[0], centre: isCentre ? centre.value : undefined, others: others.map(({ key }) => keyOf(key)) };
}

/** A list of such rows. The first one starts at the boundary, and the centre of each further one lies one point on. */
function rowsOf(machine: Machine, { elements }: AST.TOMLArray): SourceValue | undefined {
  const rows = elements.map(partsOfRow).filter((row) => row !== undefined);
  if (rows.length === 0 || rows.length < elements.length) return undefined;
  const values = rows.map(({ taps, centre, others }, k) => {
    const { line } = taps.loc.start;
    if (others.length > 0) remark(machine, `the keys ${printable(others.join(", "))} of this row are not used`, line);
    const start = centre === undefined ? 0 : k + (rows[0].centre ?? centre) - centre;
    const entries = taps.elements.map((element) => contentOf(machine, element));
    if (start === 0) return newList(machine, "array", entries);
    if (start < 0 || taps.elements.some(({ type }) => type !== "TOMLValue"))
      return unknownBecause(machine, "the centre of this row does not fit those of the others", { line });
    return arrayOfCells(machine, { flavour: "row", shape: [entries.length], lower: [start] }, entries);
  });
  return newList(machine, "array", values);
}

function contentOf(machine: Machine, node: AST.TOMLContentNode): SourceValue {
  if (node.type === "TOMLValue") return scalarOf(machine, node);
  if (node.type === "TOMLInlineTable")
    return newRecord(
      machine,
      "table",
      node.body.map(({ key, value }) => [keyOf(key), contentOf(machine, value)]),
    );
  return (
    rowsOf(machine, node) ??
    newList(
      machine,
      "array",
      node.elements.map((element) => contentOf(machine, element)),
    )
  );
}

function numbersIn(node: AST.TOMLContentNode): number {
  if (node.type === "TOMLValue")
    return typeof node.value === "number" || numberIn(String(node.value).slice(0, 100)) ? 1 : 0;
  const parts = node.type === "TOMLArray" ? node.elements : node.body.map(({ value }) => value);
  return parts.reduce((total, part) => total + numbersIn(part), 0);
}

function assignAll(machine: Machine, scope: VariableScope, assignments: readonly Assignment[]): undefined {
  for (const { name, value } of assignments) {
    const { start, end } = value.loc;
    machine.statement = {
      line: start.line,
      lastLine: end.line,
      numbers: numbersIn(value),
      names: new Set(),
      jumps: false,
    };
    declareVariable(machine, scope, name, contentOf(machine, value));
  }
  return undefined;
}

function parsed(text: string): AST.TOMLProgram {
  try {
    return parseTOML(text.replace(/\r\n?/g, "\n"), { tomlVersion: "latest" });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new InputError(
      `line ${error.lineNumber}, column ${error.column + 1}: not valid TOML: ${printable(error.message)}`,
    );
  }
}

export function parseTomlProgram(text: string): ParsedProgram {
  const top: Assignment[] = [];
  const groups = new Map<string, { line: number; assignments: Assignment[] }>();
  for (const node of parsed(text).body[0].body) {
    if (node.type === "TOMLKeyValue") {
      top.push({ name: keyOf(node.key), value: node.value });
      continue;
    }
    // The path has a number after the name of each [[array]].
    const path = node.resolvedKey;
    const end = path.findLastIndex((step) => typeof step === "number") + 1;
    const name = path
      .slice(0, end)
      .map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`))
      .join("")
      .slice(1);
    if (end > 0 && !groups.has(name)) groups.set(name, { line: node.loc.start.line, assignments: [] });
    const assignments = groups.get(name)?.assignments ?? top;
    for (const { key, value } of node.body)
      assignments.push({ name: [...path.slice(end), keyOf(key)].join("."), value });
  }
  const routines = [...groups].map(
    ([name, { line, assignments }]): ProgramEntry => ({
      name,
      line,
      syntax: [],
      run(machine) {
        const scope = newScope(machine);
        return callRoutine(machine, scope, () => assignAll(machine, scope, assignments));
      },
    }),
  );
  return {
    conventions: CONVENTIONS,
    top: { line: 1, syntax: [], run: (machine, file) => assignAll(machine, file, top) },
    routines,
  };
}
