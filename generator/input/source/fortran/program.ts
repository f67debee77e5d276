// Fortran for the reader of source code. It takes a text, and gives the places where reading starts: the top level, which
// holds the modules, and each main program and routine.

import { InputError } from "../../../errors.js";
import type { ParsingOptions } from "../found.js";
import { executeStatements } from "../machine/execute.js";
import { letEscape } from "../machine/memory.js";
import type { ParsedProgram, ProgramEntry } from "../machine/program.js";
import { closeScope, newScope, type VariableScope } from "../machine/scopes.js";
import { assume, type Conventions, type Machine, remark } from "../machine/state.js";
import { type ExpressionMeaning, spellingOfSyntax } from "../machine/statements.js";
import { fortranLoopSteps, performFortran } from "./actions.js";
import { runFortranRoutine } from "./calls.js";
import { changeableInFortran } from "./effects.js";
import { evaluateFortran } from "./expressions.js";
import {
  bindFortranName,
  type FortranContext,
  type FortranProgram,
  fortranDefinition,
  isFortranDefinition,
} from "./frames.js";
import { fortranTruthOf } from "./operators.js";
import { fortranWithoutDirectives } from "./parser/directives.js";
import { fortranSourceOf } from "./parser/forms.js";
import { parseFortranFile } from "./parser/units.js";
import { FORTRAN_NOTHING } from "./places.js";
import {
  type FortranFile,
  type FortranNode,
  type FortranStatement,
  type FortranUnit,
  fortranNodesIn,
} from "./syntax.js";
import { FORTRAN_INTEGER } from "./types.js";
import { enterFortranUnit, fortranModuleKey } from "./units.js";

const CONVENTIONS: Conventions = {
  title: "Fortran",
  firstIndex: 1,
  integer: FORTRAN_INTEGER,
  memberMark: "%",
  ignoresCase: true,
};

const isRoutine = ({ kind }: FortranUnit): boolean => kind === "subroutine" || kind === "function";

function programOf(file: FortranFile, isGuess: boolean): FortranProgram {
  const meaning: ExpressionMeaning<FortranNode> = {
    evaluate: (machine, scope, node) => performFortran({ machine, scope, program, whole: node }, node),
    test: (machine, scope, node) =>
      fortranTruthOf(machine, performFortran({ machine, scope, program, whole: node }, node) ?? FORTRAN_NOTHING),
    iterate: (machine, scope, header) => fortranLoopSteps({ machine, scope, program }, header),
    changeable: changeableInFortran,
  };
  const program: FortranProgram = {
    file,
    isGuess,
    externals: new Map(file.units.filter(isRoutine).map((unit) => [unit.title.name, unit])),
    components: new Map(),
    types: new Map(),
    evaluate: evaluateFortran,
    execute: ({ machine, scope }, statements) => executeStatements({ machine, scope, meaning }, statements),
  };
  return program;
}

/** The variables of a module are those of the top level. Any routine that is not read may use that module. */
function loadModule(outer: FortranContext, unit: FortranUnit): void {
  const { machine, scope: file, program } = outer;
  const context = { ...outer, scope: newScope(machine, file) };
  enterFortranUnit(context, unit);
  program.execute(context, unit.body);
  const key = fortranModuleKey(unit.title.name);
  bindFortranName(machine, file, key, fortranDefinition(unit, context.scope));
  for (const name of unit.entities.keys()) {
    const store = context.scope.members.stores.get(name);
    if (!store) continue;
    file.members.stores.set(`${key} ${name}`, store);
    letEscape(machine, [store]);
  }
}

/** The scope that a routine stands in. A routine inside another sees the variables of that one without their values. */
function hostScopeOf(context: FortranContext, hosts: readonly FortranUnit[]): VariableScope {
  let { scope } = context;
  for (const host of hosts) {
    const module = context.scope.members.stores.get(fortranModuleKey(host.title.name))?.cells[0];
    if (host.kind === "module" && isFortranDefinition(module)) scope = module.scope;
    else {
      scope = newScope(context.machine, scope);
      enterFortranUnit({ ...context, scope }, host);
    }
  }
  return scope;
}

/** The literal numbers that may be entries of a table, as opposed to subscripts, bounds and counts. */
function coefficientsIn(node: FortranNode | FortranStatement): readonly object[] {
  if (node.is === "number") return /[.deq]/.test(node.digits) && /^[0.]*[1-9]/.test(node.digits) ? [node] : [];
  const isListed = node.is === "constructor" || node.is === "data";
  const isEntry = node.is === "assign" && node.target.is === "apply" && spellingOfSyntax(node.value).names.size === 0;
  if (node.is === "unread") return [node];
  if (!isListed && !isEntry) return [];
  return fortranNodesIn(isEntry ? node.value : node).filter(
    (part) => part.is === "number" && /[1-9]/.test(part.digits),
  );
}

/** Its names and its coefficients. A routine that has few coefficients is not worth a run for each switch. */
function syntaxOf({ body, data, entities }: FortranUnit): object {
  const nodes = fortranNodesIn([body, data, [...entities.values()].map(({ initial }) => initial)]);
  return nodes.flatMap((node) => (node.is === "name" ? [node] : coefficientsIn(node)));
}

function entriesOf(program: FortranProgram, unit: FortranUnit, hosts: readonly FortranUnit[]): ProgramEntry[] {
  const inner = unit.inner.filter(isRoutine).flatMap((routine) => entriesOf(program, routine, [...hosts, unit]));
  if (unit.kind === "module") return inner;
  function run(machine: Machine, file: VariableScope): undefined {
    const context = { machine, scope: file, program };
    runFortranRoutine(context, fortranDefinition(unit, hostScopeOf(context, hosts)));
    return undefined;
  }
  return [{ name: unit.title.spelling || undefined, line: unit.line, syntax: syntaxOf(unit), run }, ...inner];
}

function parsedProgramOf(text: string, options: ParsingOptions): ParsedProgram {
  const plain = fortranWithoutDirectives(text, options);
  const source = fortranSourceOf(plain.text, options.fileName);
  const file = parseFortranFile(source);
  const program = programOf(file, options.isGuess === true);
  const modules = file.units.filter(({ kind }) => kind === "module");
  const entries = file.units.flatMap((unit) => entriesOf(program, unit, []));
  // A paste is the top level itself, unless it could change what a module holds.
  const paste = modules.length === 0 && file.units[0]?.kind === "fragment" ? file.units[0] : undefined;
  function run(machine: Machine, scope: VariableScope): undefined {
    for (const assumption of plain.assumptions) assume(machine, assumption);
    for (const [line, text] of source.remarks) remark(machine, text, line);
    for (const doubt of plain.leftOut) machine.unread.set({ ...machine.statement }, doubt);
    for (const module of modules) loadModule({ machine, scope, program }, module);
    if (!paste) return undefined;
    const context = { machine, scope: newScope(machine, scope), program };
    try {
      enterFortranUnit(context, paste);
      program.execute(context, paste.body);
    } finally {
      closeScope(machine, context.scope);
    }
    return undefined;
  }
  const top = { line: 1, syntax: (paste ? [paste] : modules).map(syntaxOf), run };
  return { conventions: CONVENTIONS, top, routines: paste ? entries.slice(1) : entries };
}

export function parseFortranProgram(text: string, options: ParsingOptions): ParsedProgram {
  try {
    return parsedProgramOf(text, options);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("this Fortran code nests too deeply to be read; give only the routine that holds the table");
  }
}
