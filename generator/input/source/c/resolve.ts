// Gives types as they are written their meaning, and finds the type of an expression without evaluating it, which
// `sizeof`, `auto` and the branch of ?: that is not taken all need.

import { asNumber } from "../machine/numbers.js";
import { givenValue, settledAsSize } from "../machine/open.js";
import { assume } from "../machine/state.js";
import { BOOLEAN, DOUBLE, NotUnderstood, type SourceValue } from "../machine/values.js";
import { cValueOf } from "./access.js";
import { cCharacter, cCommonType, cLiteral, cPromoted, isCComparison } from "./arithmetic.js";
import { type CContext, type CResult, evaluateC, isCCallable, isCObject, isCPointer } from "./context.js";
import { addCConstant, cDeclaredPlace, cDeclaredStore, cStoresNamed, cTypeNamed, newCTypeValue } from "./names.js";
import type { CCall, CExpression, CName, CTypeSyntax } from "./syntax.js";
import {
  C_INT,
  C_OPAQUE,
  C_SIZE,
  type CType,
  cConstType,
  cDecayedType,
  cInteger,
  cNumberKindOfName,
  cNumberType,
  cNumberTypeIn,
  cPointerType,
  cTypeOfKeywords,
} from "./types.js";

/** A size, or undefined if it is not known. An open name is taken for the number of points. */
export function cSizeIn({ machine }: CContext, value: SourceValue): number | undefined {
  // An order is no number of points, and a later switch on it gets a run for each case.
  const isOrder = value.is === "open" && /order/i.test(value.name);
  const size = asNumber(machine, isOrder ? value : settledAsSize(machine, value));
  if (size.is === "unknown") return undefined;
  if (size.value.d !== 1n || size.held < 0) throw new NotUnderstood("a size must be a whole number, and not negative");
  return size.held;
}

/** `typed` is the count of entries that the initialiser has along this axis, which stands in for a size from elsewhere. */
function lengthOf(context: CContext, length: CExpression | undefined, typed = 0): number | undefined {
  if (!length) return undefined;
  const { machine } = context;
  const value = cValueOf(context, evaluateC(context, length));
  const isOpen =
    value.is === "unknown"
      ? value.isInput
      : value.is === "open" && !givenValue(machine, value.name) && !machine.chosen.has(value.name);
  if (!isOpen || typed < 2) return cSizeIn(context, value);
  assume(machine, `a size in line ${machine.statement.line} is declared elsewhere, and is taken from the initialiser`);
  return typed;
}

function sequenceType(context: CContext, name: CName, extents: readonly number[]): CType | undefined {
  const [first, second] = name.templateArguments ?? [];
  if (!first || !["", "std::"].includes(name.qualifier) || !["vector", "array"].includes(name.name)) return undefined;
  let written: CTypeSyntax | undefined = "type" in first ? first.type : undefined;
  if ("value" in first && first.value.is === "name") written = { is: "named", name: first.value };
  const element = written ? resolvedCType(context, written, extents.slice(1)) : C_OPAQUE;
  // A vector of truth values hands out proxies in the place of references.
  if (element.kind === "array" || cNumberTypeIn(element) === BOOLEAN) return C_OPAQUE;
  if (name.name === "vector") return second ? C_OPAQUE : { kind: "sequence", element };
  const size = second && "type" in second && second.type.is === "named" ? second.type.name : undefined;
  const length = lengthOf(context, second && "value" in second ? second.value : size, extents[0]);
  return length === undefined ? C_OPAQUE : { kind: "sequence", element, length };
}

/** Types that round or wrap what is put in them, in ways that are not followed. */
const NARROW_NUMBER = /^(_*(half|b?f(loat|p)?16)(_t)?|u?int_(fast|least)(8|16)_t|u?(char|short)|[iu](nt|int)?(8|16))$/i;

const OUTPUT_STREAM = /^(ostream|ofstream|ostringstream)$/;

/** Eigen's Matrix<double, 4, 6>. */
function fixedMatrixType(
  context: CContext,
  { name, qualifier, within, templateArguments = [] }: CName,
): CType | undefined {
  const [scalar, ...sizes] = templateArguments;
  if (name !== "Matrix" || sizes.length !== 2 || !(qualifier === "Eigen::" || within.usings.includes("Eigen::")))
    return undefined;
  if (!("type" in scalar) || cNumberTypeIn(resolvedCType(context, scalar.type)) !== DOUBLE) return C_OPAQUE;
  const written = sizes.flatMap((size) => ("value" in size && size.value.is === "number" ? [size.value] : []));
  return written.length === 2 ? { kind: "foreign", name: "MatrixXd", sizes: written } : undefined;
}

function namedType(context: CContext, name: CName, extents: readonly number[]): CType {
  const { machine, run } = context;
  const tag = /^(struct|enum) (.*)/.exec(name.name);
  const declared = cTypeNamed(context, name);
  if (declared) return name.templateArguments ? C_OPAQUE : declared;
  const isOwn = name.qualifier !== "std::" && cStoresNamed(run, name.name).length > 0;
  if (isOwn || NARROW_NUMBER.test(name.name)) return C_OPAQUE;
  if (tag?.[1] === "struct") {
    const type: CType = { kind: "struct", definition: { key: tag[2] } };
    addCConstant(context, name.name, undefined, newCTypeValue(context, type), { kind: "routine" });
    return type;
  }
  if (OUTPUT_STREAM.test(name.name)) return { kind: "stream" };
  const sequence = sequenceType(context, name, extents) ?? fixedMatrixType(context, name);
  if (sequence) return sequence;
  const kind = name.templateArguments ? undefined : cNumberKindOfName(name.name);
  if (kind?.isAssumed)
    assume(
      machine,
      `the type ${name.name} is declared elsewhere, and is taken for ${kind.number === DOUBLE ? "double" : "int"}`,
    );
  if (kind) return cNumberType(kind.number);
  // A template from elsewhere may construct the classes of this file, or hold numbers of any precision.
  const isPlain = (name.templateArguments ?? []).every(
    (each) => "value" in each || each.type.is !== "keywords" || each.type.words.includes("double"),
  );
  return isPlain || name.name === "function" ? { kind: "foreign", name: name.name } : C_OPAQUE;
}

/** `extents` are the sizes that an initialiser shows. */
export function resolvedCType(context: CContext, syntax: CTypeSyntax, extents: readonly number[] = []): CType {
  switch (syntax.is) {
    case "keywords": {
      const isSingle = syntax.words.includes("float");
      return isSingle && context.run.file.isGuess ? cNumberType(DOUBLE) : cTypeOfKeywords(syntax.words);
    }
    case "named":
      return namedType(context, syntax.name, extents);
    case "auto":
      return context.run.file.dialect === "c" ? C_OPAQUE : { kind: "auto" };
    case "typeof":
      return staticCType(context, syntax.expression) ?? C_OPAQUE;
    case "const":
      return cConstType(resolvedCType(context, syntax.of, extents));
    case "pointer":
      return cPointerType(resolvedCType(context, syntax.of));
    case "reference": {
      const target = resolvedCType(context, syntax.of);
      return target.kind === "reference" ? target : { kind: "reference", target };
    }
    case "array": {
      const length = lengthOf(context, syntax.length, extents[0]);
      const element = resolvedCType(context, syntax.of, extents.slice(1));
      return { kind: "array", element, length, isConst: element.isConst };
    }
    case "function":
      return { kind: "routine" };
  }
}

/** The type of what an expression has given. */
export function cTypeOfResult(context: CContext, result: CResult, expression?: CExpression): CType | undefined {
  if (result.is === "place") return result.type;
  if (result.is === "number" || (result.is === "open" && result.type)) return result.type && cNumberType(result.type);
  if (isCPointer(result)) return cPointerType(result.place.type);
  if (isCCallable(result)) return { kind: "routine" };
  if (result.is === "text") return cPointerType(cNumberType(cInteger(8)));
  return isCObject(result) ? result.cType : expression && staticCType(context, expression);
}

function elementType(type: CType | undefined): CType | undefined {
  if (type && "element" in type) return type.element;
  return type?.kind === "pointer" ? type.target : undefined;
}

function commonType(left?: CType, right?: CType): CType | undefined {
  const a = left && cNumberTypeIn(left);
  const b = right && cNumberTypeIn(right);
  return a && b && cNumberType(cCommonType(a, b));
}

function truthType({ run }: CContext): CType {
  return cNumberType(run.file.dialect === "c" ? C_INT : BOOLEAN);
}

function binaryType(context: CContext, operator: string, left?: CType, right?: CType): CType | undefined {
  if (operator === ",") return right && cDecayedType(right);
  if (![left, right].every((side) => side && ["number", "pointer", "array"].includes(side.kind))) return undefined;
  if (isCComparison(operator) || operator === "&&" || operator === "||") return truthType(context);
  if (operator === "<<" || operator === ">>") return commonType(left, left);
  const pointers = [left, right].filter((side) => side?.kind !== "number");
  if (pointers.length === 2) return cNumberType(cInteger(64));
  return pointers[0] ? cDecayedType(pointers[0]) : commonType(left, right);
}

function callType(context: CContext, { callee, operands }: CCall): CType | undefined {
  if (callee.is === "member")
    return callee.member === "size" && staticCType(context, callee.object)?.kind === "sequence"
      ? cNumberType(C_SIZE)
      : undefined;
  if (callee.is !== "name") return undefined;
  const held = cDeclaredStore(context, callee)?.cells[0];
  if (!held) {
    const areDoubles = operands.every((operand) => cNumberTypeIn(staticCType(context, operand) ?? C_OPAQUE) === DOUBLE);
    return areDoubles && ["sqrt", "pow", "fabs"].includes(callee.name) ? cNumberType(DOUBLE) : undefined;
  }
  const results = isCCallable(held) ? held.overloads.map(({ signature }) => signature.of) : [];
  const spellings = new Set(results.map((result) => (result.is === "keywords" ? result.words.join() : undefined)));
  return spellings.size === 1 && results[0].is === "keywords" ? resolvedCType(context, results[0]) : undefined;
}

/** Undefined if the type is not certain. */
export function staticCType(context: CContext, expression: CExpression): CType | undefined {
  const typeOf = (part: CExpression): CType | undefined => staticCType(context, part);
  const referred = (type?: CType): CType | undefined => (type?.kind === "reference" ? type.target : type);
  switch (expression.is) {
    case "name":
      return cDeclaredPlace(context, expression)?.type;
    case "number":
      return cTypeOfResult(context, cLiteral(context, expression.text, expression.line));
    case "character":
      return cTypeOfResult(context, cCharacter(context, expression.text, expression.line));
    case "subscript":
      return elementType(typeOf(expression.base));
    case "member": {
      const object = typeOf(expression.object);
      return object?.kind === "struct" ? referred(object.definition.fields?.get(expression.member)) : undefined;
    }
    case "unary": {
      const operand = typeOf(expression.operand);
      if (expression.operator === "*") return elementType(operand);
      if (expression.operator === "&") return operand && cPointerType(operand);
      if (operand?.kind !== "number") return undefined;
      return expression.operator === "!" ? truthType(context) : cNumberType(cPromoted(operand.number));
    }
    case "step":
      return typeOf(expression.operand);
    case "assign":
      return typeOf(expression.left);
    case "binary":
      return binaryType(context, expression.operator, typeOf(expression.left), typeOf(expression.right));
    case "choice": {
      const first = typeOf(expression.first);
      const second = typeOf(expression.second);
      const isSame =
        context.run.file.dialect !== "c" &&
        first?.kind === "number" &&
        second?.kind === "number" &&
        first.number === second.number;
      return isSame ? first : commonType(first, second);
    }
    case "cast":
      return expression.type.is === "array" ? undefined : referred(resolvedCType(context, expression.type));
    case "sizeof":
      return cNumberType(C_SIZE);
    case "call":
      return callType(context, expression);
    default:
      return undefined;
  }
}
