// The reader of C and C++: from text to the top level and the routines that the machine works through. Each routine is also
// read on its own, with open arguments, and a method with an open object.

import type { ParsingOptions } from "../found.js";
import { callRoutine } from "../machine/doubt.js";
import { letEscape, memoryReachedFrom, writeCell } from "../machine/memory.js";
import { newOpen } from "../machine/open.js";
import type { ParsedProgram, ProgramEntry } from "../machine/program.js";
import { closeScope, namesakeOf, newScope, type VariableScope } from "../machine/scopes.js";
import { assume, type Machine } from "../machine/state.js";

import type { SourceValue } from "../machine/values.js";
import { type PreprocessedText, preprocessed } from "../preprocessor/preprocess.js";
import { bindCThis, cParameterType } from "./calls.js";
import { cEntriesOf } from "./coefficients.js";
import { constructedCValue, initialiseCMembers } from "./construct.js";
import { type CContext, type CFile, type CPlace, cTypeOfStore, isCPointer } from "./context.js";
import { bindOpenCTemplate } from "./declare.js";
import { evaluateCExpression } from "./expressions.js";
import { executeCStatements } from "./meaning.js";
import { addCConstant, cTypeNamed, newCCallable } from "./names.js";
import { parseCUnit } from "./parse/unit.js";
import { cPointerTo, cTemporary } from "./places.js";
import type { CDialect, CRoutine, CStatement, CVariable } from "./syntax.js";
import { C_INT, C_OPAQUE, C_UNDECLARED, type CType, cLeafOf, cNumberTypeIn, cShapeOf } from "./types.js";
import { fillCVariable, hasCAuto, newCVariable } from "./variables.js";
import { showCMacroViews, withCSubscriptsKept } from "./views.js";

function dialectOf(fileName = ""): CDialect {
  if (fileName.endsWith(".c")) return "c";
  return /\.(C|H)$/.test(fileName) || /\.(cc|cpp|cxx|c\+\+|hh|hpp|hxx|h\+\+|ipp|tpp|cu|cuh)$/i.test(fileName)
    ? "c++"
    : "either";
}

function startRun(
  file: CFile,
  source: PreprocessedText,
  machine: Machine,
  global: VariableScope,
  outside: VariableScope,
): CContext {
  for (const assumption of [...source.assumptions, ...file.assumptions]) assume(machine, assumption);
  return {
    machine,
    scope: outside,
    run: {
      file,
      global,
      outside,
      moves: new Map(),
      swapped: new Set(),
      macroUses: new Map(),
      destroying: new WeakSet(),
      writes: 0,
    },
  };
}

function readTop(context: CContext, source: PreprocessedText): undefined {
  const { machine, run } = context;
  const overloads = new Map<string, CRoutine[]>();
  for (const routine of run.file.routines) overloads.set(routine.key, [...(overloads.get(routine.key) ?? []), routine]);
  for (const [key, all] of overloads)
    addCConstant(context, all[0].name, key, newCCallable(context, all), { kind: "routine" });
  for (const doubt of source.leftOut) machine.unread.set({ ...machine.statement, line: doubt.line }, doubt);
  executeCStatements(context, run.file.top);
  showCMacroViews(context);
  return undefined;
}

/** Other files, and the routines that run earlier, may change the variables of the file. */
function openGlobals(context: CContext, routine: CRoutine): void {
  const { machine, run } = context;
  const own = run.global.members.stores.get(routine.key);
  const reached = new Set(memoryReachedFrom(machine, own ? [own] : []));
  for (const [name, store] of run.global.members.stores) {
    const type = cTypeOfStore(context, store);
    const isBlank = !store.writers && !store.isConstant && (type.kind === "number" || type.kind === "pointer");
    if (isBlank && routine.key !== "main" && reached.has(store)) {
      writeCell(
        machine,
        store,
        0,
        newOpen(machine, name, routine, cNumberTypeIn(type.kind === "pointer" ? cLeafOf(type.target) : type)),
      );
      store.writers = undefined;
    }
    if (run.file.exported.has(store) && reached.has(store)) letEscape(machine, [store]);
  }
}

function declareOpenParameter(context: CContext, { name: written, type: syntax, initial }: CVariable): void {
  if (!written) return;
  const { machine } = context;
  const { name } = written;
  const store = newCVariable(context, name, undefined, C_OPAQUE);
  const declared = cParameterType(context, syntax);
  // Nothing else leads to what a reference refers to, so it serves as a variable.
  const type = declared.kind === "reference" ? declared.target : declared;
  if (hasCAuto(type)) return;
  const inner = type.kind === "pointer" ? type.target : type;
  const open = newOpen(machine, name, written, cNumberTypeIn(cLeafOf(inner)));
  const isDefault = initial !== undefined && type.kind === "number" && !(name in machine.lets);
  const value = isDefault ? constructedCValue(context, type, initial, name) : open;
  const table = type.kind === "pointer" && inner.isConst ? namesakeOf(machine, name) : undefined;
  const isFitting =
    table?.is === "array" && table.shape.slice(1).join() === cShapeOf(inner)?.join() && inner.kind !== "pointer";
  const pointer =
    isFitting &&
    cPointerTo(context, { is: "place", type: inner, region: { memory: table.store, leaf: cLeafOf(inner) }, offset: 0 });
  fillCVariable(context, name, store, type, pointer || value, false);
}

/** The members of the object are the names from outside, since a class from a header may have any. */
function openThis(context: CContext, routine: CRoutine): CPlace | undefined {
  const { machine, run } = context;
  if (!routine.owner) return undefined;
  const prefix = routine.key.slice(0, -`::${routine.name}`.length);
  const declared = cTypeNamed(context, { ...routine.owner, name: prefix, qualifier: "::" });
  const type: CType = declared?.kind === "struct" ? declared : C_UNDECLARED;
  const self = cTemporary(context, { ...newOpen(machine, "this", routine), members: run.outside.members }, type);
  bindCThis(context, self);
  return self;
}

/** What a constructor gives the members of a class from a header is read as assignments. */
function memberAssignments({ memberValues }: CRoutine, self: CPlace): CStatement[] {
  const fields = self.type.kind === "struct" ? self.type.definition.fields : undefined;
  return memberValues
    .filter(({ name }) => !fields?.has(name.name))
    .map(({ name, initial }): CStatement => {
      const object = {
        is: "unary",
        operator: "*",
        operand: { ...name, name: "this", qualifier: "", templateArguments: undefined },
      } as const;
      const operands = initial.is === "arguments" ? initial.operands : [initial];
      const right =
        operands.length === 1
          ? operands[0]
          : ({ is: "call", callee: { ...name, name: `the constructor of ${name.name}` }, operands } as const);
      const expression = {
        is: "assign",
        operator: "",
        left: { is: "member", object, member: name.name },
        right,
      } as const;
      return { is: "do", expression, line: name.line, column: name.column, lastLine: name.line };
    });
}

function readRoutine(start: CContext, routine: CRoutine): SourceValue | undefined {
  const { machine, run } = start;
  const context = { ...start, scope: newScope(machine, run.outside), routine };
  machine.statement = { ...machine.statement, line: routine.line, lastLine: routine.line };
  openGlobals(context, routine);
  try {
    const value = callRoutine(machine, context.scope, () => {
      bindOpenCTemplate(context, routine.template);
      const self = openThis(context, routine);
      for (const parameter of routine.signature.parameters) declareOpenParameter(context, parameter);
      if (self && /(^|::)(\w+)(<.*>)?::\2$/.test(routine.key)) initialiseCMembers(context, self, routine);
      executeCStatements(context, [...(self ? memberAssignments(routine, self) : []), ...(routine.body ?? [])]);
      return undefined;
    });
    const memory = isCPointer(value) ? value.place.region?.memory : undefined;
    const isFound = machine.lives.some(
      (life) => memory && isCPointer(life.value) && life.value.place.region?.memory === memory,
    );
    return isFound || value?.is === "number" || value?.is === "unknown" ? undefined : value;
  } finally {
    machine.depth = 0;
    closeScope(machine, run.outside);
    showCMacroViews(context);
  }
}

export function parseCProgram(text: string, { lets, fileName, isGuess = false }: ParsingOptions): ParsedProgram {
  const dialect = dialectOf(fileName);
  const predefined = ["__STDC__ 1", ...(dialect === "c++" ? ["__cplusplus 201703L"] : [])];
  const source = preprocessed(text, { lets, predefined, redefine: withCSubscriptsKept });
  const file: CFile = {
    ...parseCUnit(source, dialect),
    isGuess,
    isTypeGeneric: [...source.gaps.values()].some(({ header }) => header === "tgmath.h"),
    setsAlignment: /\b(pack|alignas|_Alignas|aligned|__aligned__)[ \t]*\(/.test(text),
    setsRounding: /\bfeset(round|env)\b/.test(source.text),
    declarations: 0,
    variableTypes: new WeakMap(),
    structSyntax: new WeakMap(),
    keysOfName: new Map(),
    used: new WeakSet(),
    exported: new WeakSet(),
    statics: new WeakMap(),
    evaluate: evaluateCExpression,
    execute: executeCStatements,
    construct: constructedCValue,
  };
  const routines = cEntriesOf(file).map(
    ({ routine, hasChoices }): ProgramEntry => ({
      name: routine.name,
      line: routine.line,
      // The machine only gives further runs to syntax with numbers in it.
      syntax: hasChoices ? routine : [],
      run: (machine, global) =>
        readRoutine(startRun(file, source, machine, global, newScope(machine, global)), routine),
    }),
  );
  return {
    conventions: { title: "C", firstIndex: 0, integer: C_INT, memberMark: "." },
    top: {
      line: 1,
      syntax: file.top,
      run: (machine, global) => readTop(startRun(file, source, machine, global, global), source),
    },
    routines,
  };
}
