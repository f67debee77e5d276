// Works out the types that Fortran code spells, with their kinds, and the values of its literal numbers.

import { literalNumber, wholeNumberIn } from "../machine/numbers.js";
import { settled, unknownOfOpen } from "../machine/open.js";
import { assume } from "../machine/state.js";
import {
  BOOLEAN,
  DOUBLE,
  type KnownNumber,
  NotUnderstood,
  type NumberType,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import { type FortranContext, findFortranName, isFortranDefinition } from "./frames.js";
import { type FortranExpression, type FortranLiteral, type FortranTypeSyntax, fortranName } from "./syntax.js";
import {
  FORTRAN_INTEGER,
  FORTRAN_INTEGER_KINDS,
  FORTRAN_KIND_ELSEWHERE,
  FORTRAN_REAL_KINDS,
  type FortranType,
} from "./types.js";

const SOUNDS_SINGLE = /^(sp|r4|r32|f32|sngl|single\w*|real_?4|float)$/;
const QUADRUPLE_KIND = 16;

export const fortranWhole = (context: FortranContext, expression: FortranExpression): number =>
  wholeNumberIn(context.machine, context.program.evaluate({ ...context, wantsInteger: true }, expression));

export function fortranTypeOfKind(
  { machine, program }: FortranContext,
  base: "integer" | "real",
  value: SourceValue,
): NumberType {
  const kind = settled(machine, value);
  if (kind.is === "number") {
    const type = (base === "real" ? FORTRAN_REAL_KINDS : FORTRAN_INTEGER_KINDS).get(kind.held);
    if (!type) throw new NotUnderstood(`there is no ${base} of kind ${kind.held}`);
    return program.isGuess && type === SINGLE ? DOUBLE : type;
  }
  if (base === "integer") return FORTRAN_INTEGER;
  if (kind.is === "open" && SOUNDS_SINGLE.test(kind.name.toLowerCase())) {
    const unknown = unknownOfOpen(kind);
    throw new NotUnderstood(`${unknown.reason}, and may be a kind of single precision`, unknown);
  }
  // A kind that the file itself fixes may be any, if the reader cannot work it out.
  if (kind.is === "unknown" && !kind.isInput && kind.reason !== FORTRAN_KIND_ELSEWHERE)
    throw new NotUnderstood(kind.reason, kind);
  const subject = kind.is === "open" ? `the kind ${kind.name} is declared elsewhere` : "a kind cannot be worked out";
  assume(machine, `${subject}, and is taken for double precision`);
  return DOUBLE;
}

export const fortranDefaultReal = ({ program }: FortranContext): NumberType => (program.isGuess ? DOUBLE : SINGLE);

function literalType(context: FortranContext, { digits, kind, line }: FortranLiteral): NumberType {
  const base = /^\d+$/.test(digits) ? "integer" : "real";
  if (kind !== undefined) {
    if (/[dq]/.test(digits)) throw new NotUnderstood("a number has two kinds", { line });
    const syntax: FortranExpression = /^\d+$/.test(kind) ? { is: "number", digits: kind, line } : fortranName(kind);
    return fortranTypeOfKind(context, base, context.program.evaluate(context, syntax));
  }
  if (base === "integer") return FORTRAN_INTEGER;
  if (digits.includes("q")) return FORTRAN_REAL_KINDS.get(QUADRUPLE_KIND) ?? DOUBLE;
  return digits.includes("d") ? DOUBLE : fortranDefaultReal(context);
}

/** Reading the digits is slow, and a loop does it at every step. */
const valuesOfLiterals = new WeakMap<FortranLiteral, KnownNumber>();

export function fortranLiteralValue(context: FortranContext, literal: FortranLiteral): SourceValue {
  const type = literalType(context, literal);
  const known = valuesOfLiterals.get(literal);
  if (known?.type === type) return known;
  const value = literalNumber(context.machine, literal.digits.replace(/[dq]/, "e"), type, literal.line);
  if (value.is === "number") valuesOfLiterals.set(literal, value);
  return value;
}

function textType(context: FortranContext, length?: FortranExpression): FortranType {
  if (!length) return { is: "text", length: 1 };
  if (length.is === "star" || length.is === "range") return { is: "text" };
  const value = settled(context.machine, context.program.evaluate(context, length));
  if (value.is === "number") return { is: "text", length: Math.max(0, value.held) };
  throw new NotUnderstood("the length of this text is not known");
}

/** It is undefined for a derived type that is not read, such as one from another file. */
export function fortranTypeOf(
  context: FortranContext,
  { base, kind, typeName = "" }: FortranTypeSyntax,
): FortranType | undefined {
  switch (base) {
    case "integer":
    case "real": {
      const usual = base === "real" ? fortranDefaultReal(context) : FORTRAN_INTEGER;
      return {
        is: "number",
        number: kind ? fortranTypeOfKind(context, base, context.program.evaluate(context, kind)) : usual,
      };
    }
    case "double":
      return { is: "number", number: DOUBLE };
    case "logical":
      return { is: "number", number: BOOLEAN };
    case "character":
      return textType(context, kind);
    case "derived": {
      const definition = findFortranName(context.scope, typeName)?.cells[0];
      if (!isFortranDefinition(definition) || definition.unit.kind !== "type") return undefined;
      if (definition.unit.attributes.has("unread")) throw new NotUnderstood(`the type ${typeName} is not read`);
      const { parent } = definition.unit;
      if (
        parent &&
        (parent === typeName || !fortranTypeOf({ ...context, scope: definition.scope }, { base, typeName: parent }))
      )
        return undefined;
      return { is: "derived", unit: definition.unit };
    }
    case "macro":
      assume(context.machine, `${typeName} is taken for a macro that names a type of full precision`);
      return undefined;
    case "complex":
      throw new NotUnderstood("complex numbers are not read");
    case "procedure":
      throw new NotUnderstood("a variable that stands for a routine is not read");
  }
}
