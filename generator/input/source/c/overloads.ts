// Chooses among the routines of one name, and binds the parameters of a template. Where the choice would need the ranking
// of conversions in C++, none is made, and the call is not read.

import { exactNumber } from "../machine/open.js";
import { newScope, type VariableScope } from "../machine/scopes.js";
import { NotUnderstood } from "../machine/values.js";
import { cValueAs, cValueOf } from "./access.js";
import { type CContext, type CResult, evaluateC } from "./context.js";
import { addCConstant, newCTypeValue } from "./names.js";
import { resolvedCType } from "./resolve.js";
import type { CExpression, CList, CRoutine, CTemplateArgument, CTypeSyntax } from "./syntax.js";
import { C_INT, type CType, cDecayedType, isSameCType } from "./types.js";

/** An argument of a call. A list in braces is only evaluated once the type of its parameter is known. */
export interface CArgument {
  readonly result: CResult;
  readonly type?: CType;
  readonly list?: CList;
}

export interface CChoice {
  readonly routine: CRoutine;
  /** The scope of its body, with the parameters of its template. */
  readonly scope: VariableScope;
  readonly types: readonly CType[];
  /** The default argument of each parameter. */
  readonly defaults: readonly (CExpression | undefined)[];
}

/** Finds the parameters of a template in the type of an argument. */
function deduce(syntax: CTypeSyntax, type: CType, found: Map<string, CType | number>): void {
  const note = (name: string, meaning: CType | number | undefined): void => {
    if (meaning !== undefined && !found.has(name)) found.set(name, meaning);
  };
  if (syntax.is === "const") deduce(syntax.of, type, found);
  if (syntax.is === "pointer" && type.kind === "pointer") deduce(syntax.of, type.target, found);
  if (syntax.is === "array" && type.kind === "array") {
    if (syntax.length?.is === "name") note(syntax.length.name, type.length);
    deduce(syntax.of, type.element, found);
  }
  if (syntax.is !== "named") return;
  const [element, length] = syntax.name.templateArguments ?? [];
  if (!element && syntax.name.qualifier === "") note(syntax.name.name, { ...type, isConst: false });
  if (type.kind !== "sequence") return;
  if (element && "type" in element) deduce(element.type, type.element, found);
  if (length && "value" in length && length.value.is === "name") note(length.value.name, type.length);
}

function deducedFrom(routine: CRoutine, given: readonly CArgument[]): Map<string, CType | number> {
  const found = new Map<string, CType | number>();
  for (const [k, { type: syntax }] of routine.signature.parameters.entries()) {
    const type = given[k]?.type;
    if (!type) continue;
    if (syntax.is === "reference") deduce(syntax.of, type, found);
    else deduce(syntax.is === "array" ? { is: "pointer", of: syntax.of } : syntax, cDecayedType(type), found);
  }
  return found;
}

function bindTemplate(
  caller: CContext,
  inner: CContext,
  routine: CRoutine,
  given: readonly CArgument[],
  explicit: readonly CTemplateArgument[],
): void {
  const deduced = deducedFrom(routine, given);
  for (const [k, { name, type: syntax, fallback }] of routine.template.entries()) {
    const found = explicit[k] ? undefined : deduced.get(name);
    const written = explicit[k] ?? fallback;
    const where = explicit[k] ? caller : inner;
    if (syntax) {
      const type = resolvedCType(inner, syntax);
      const value = typeof found === "number" ? exactNumber(found, C_INT) : undefined;
      const stated = !value && written && "value" in written ? cValueOf(where, evaluateC(where, written.value)) : value;
      if (!stated) throw new NotUnderstood("an argument of this template is not known");
      addCConstant(inner, name, undefined, cValueAs(inner, stated, type), type);
      continue;
    }
    const stated = !found && written && "type" in written ? resolvedCType(where, written.type) : found;
    if (typeof stated !== "object") throw new NotUnderstood("a type of this template is not known");
    addCConstant(inner, name, undefined, newCTypeValue(inner, stated), { kind: "routine" });
  }
}

/** The types of the parameters. The sizes of arrays are left out, since they may depend on earlier parameters. */
function bareTypes(context: CContext, { signature }: CRoutine): CType[] {
  const bare = (syntax: CTypeSyntax): CTypeSyntax => {
    if (syntax.is === "array")
      return { is: "array", of: bare(syntax.of), length: syntax.length?.is === "number" ? syntax.length : undefined };
    return syntax.is === "pointer" || syntax.is === "reference" ? { ...syntax, of: bare(syntax.of) } : syntax;
  };
  return signature.parameters.map(({ type }) => resolvedCType(context, bare(type)));
}

const areSame = (a: readonly (CType | undefined)[], b: readonly CType[]): boolean =>
  a.every((type, k) => type !== undefined && k < b.length && isSameCType(cDecayedType(type), cDecayedType(b[k])));

/** A definition with the default arguments of its prototypes, which are then left out. */
function merged(choices: readonly CChoice[], isOverloaded: boolean): CChoice[] {
  const isTwin = (a: CChoice, b: CChoice): boolean =>
    !isOverloaded || (a.types.length === b.types.length && areSame(a.types, b.types));
  const definitions = choices.filter(({ routine }) => routine.body);
  const prototypes = choices.filter(({ routine }) => !routine.body);
  const completed = definitions.map((choice) => {
    const twins = prototypes.filter((other) => isTwin(choice, other));
    const defaults = choice.routine.signature.parameters.map(
      ({ initial }, k) =>
        initial ?? twins.map(({ routine }) => routine.signature.parameters[k]?.initial).find((each) => each),
    );
    return { ...choice, defaults };
  });
  const alone = prototypes.filter(
    (choice, k) => ![...definitions, ...prototypes.slice(0, k)].some((other) => isTwin(choice, other)),
  );
  return [...completed, ...alone];
}

/** The routine that a call means; undefined if that is not certain. `isExact` asks for arguments of just its types. */
export function chosenCRoutine(
  context: CContext,
  overloads: readonly CRoutine[],
  given: readonly CArgument[],
  { parent, explicit, isExact }: { parent: VariableScope; explicit?: readonly CTemplateArgument[]; isExact?: boolean },
): CChoice | undefined {
  const { machine, run } = context;
  const choices = overloads.map((routine): CChoice => {
    const inner = { ...context, scope: newScope(machine, parent), routine };
    if (routine.template.length > 0) bindTemplate(context, inner, routine, given, explicit ?? []);
    const types = overloads.length > 1 || isExact || !routine.body ? bareTypes(inner, routine) : [];
    return { routine, scope: inner.scope, types, defaults: routine.signature.parameters.map(({ initial }) => initial) };
  });
  const fitting = merged(choices, run.file.dialect !== "c").filter(({ routine, defaults }) => {
    const takesMore = routine.signature.isVariadic || (!routine.body && run.file.dialect === "c");
    return (given.length <= defaults.length || takesMore) && defaults.slice(given.length).every((each) => each);
  });
  // The ranking of templates and their specialisations is not followed.
  if (fitting.length > 1 && fitting.some(({ routine }) => routine.template.length > 0)) return undefined;
  const exact =
    fitting.length === 1 && !isExact
      ? fitting
      : fitting.filter(({ types }) =>
          areSame(
            given.map(({ type }) => type),
            types,
          ),
        );
  return exact.length === 1 ? exact[0] : undefined;
}
