// Calls the intrinsic functions of Fortran, none of which changes anything.

import { quoted } from "../../../../errors.js";
import { orUnknown } from "../../machine/memory.js";
import { exactNumber, newOpen, settled, truthValue, unknownOfOpen } from "../../machine/open.js";
import { unknownBecause } from "../../machine/state.js";
import { BOOLEAN, NotUnderstood, type SourceValue } from "../../machine/values.js";
import { fortranPlaceOf } from "../designators.js";
import type { FortranContext } from "../frames.js";
import { FORTRAN_NOTHING, fortranContentOf } from "../places.js";
import type { FortranArgument, FortranExpression } from "../syntax.js";
import { fortranNumberTypeOf } from "../types.js";
import { FORTRAN_ARRAY_FUNCTIONS } from "./arrays.js";
import { FORTRAN_ELEMENTALS } from "./elemental.js";
import { FORTRAN_INQUIRIES } from "./inquiries.js";

const INTRINSICS = new Map(Object.entries({ ...FORTRAN_ELEMENTALS, ...FORTRAN_ARRAY_FUNCTIONS, ...FORTRAN_INQUIRIES }));
/** These ask whether a variable has memory. */
const OF_MEMORY = ["allocated", "associated", "present"];

export const isFortranIntrinsic = (name: string): boolean => INTRINSICS.has(name) || OF_MEMORY.includes(name);

/** The arguments in the order of these keywords. */
export function inKeywordOrder(
  routine: string,
  keywords: readonly string[],
  args: readonly FortranArgument[],
): (FortranExpression | undefined)[] {
  const ordered = keywords.map((): FortranExpression | undefined => undefined);
  for (const [position, { keyword, value }] of args.entries()) {
    const place = keyword ? keywords.indexOf(keyword) : position;
    if (place < 0 || place >= keywords.length || ordered[place])
      throw new NotUnderstood(`argument ${position + 1} of ${quoted(routine)} is not understood`);
    ordered[place] = value;
  }
  return ordered;
}

/** The optional arguments of the routine that is read. Whether each is there is a switch. */
export const fortranOptionals = new WeakSet<object>();

function hasMemory(context: FortranContext, name: string, variable: FortranExpression): SourceValue {
  const { machine } = context;
  const place = fortranPlaceOf(context, variable, { keepsPointer: true });
  if (name === "present" && place.path.some((store) => fortranOptionals.has(store)))
    return newOpen(machine, `present(${place.name})`, machine.statement, BOOLEAN);
  if (place.is === "vague") return place.cause;
  if (place.is !== "cell") return truthValue(true);
  const content = fortranContentOf(place);
  if (name === "present") return truthValue(content !== FORTRAN_NOTHING || !place.store.isConstant);
  if (content.is === "unknown" || content.is === "open")
    return unknownBecause(machine, `it is not known whether ${quoted(place.name)} has memory`);
  return truthValue(content !== FORTRAN_NOTHING);
}

function argumentOf(context: FortranContext, routine: string, expression: FortranExpression): SourceValue {
  if (expression.is === "name" && (routine === "kind" || routine === "epsilon")) {
    const type = fortranNumberTypeOf(fortranPlaceOf(context, expression).slot.type);
    if (type) return exactNumber(0, type);
  }
  // A real may stand inside a subscript, as in nint(x/2).
  return context.program.evaluate({ ...context, wantsInteger: false }, expression);
}

export function callFortranIntrinsic(
  context: FortranContext,
  name: string,
  args: readonly FortranArgument[],
): SourceValue {
  const { machine } = context;
  if (OF_MEMORY.includes(name) && args.length === 1) return hasMemory(context, name, args[0].value);
  const intrinsic = INTRINSICS.get(name);
  if (!intrinsic) throw new NotUnderstood(`${quoted(name)} takes one argument`);
  const keywords = intrinsic.keywords.split(" ").filter(Boolean);
  const ordered =
    keywords[0] === "*"
      ? args.map(({ value }) => value)
      : inKeywordOrder(
          name,
          keywords.map((keyword) => keyword.replace("?", "")),
          args,
        );
  if (keywords.some((keyword, k) => keyword !== "*" && !keyword.endsWith("?") && !ordered[k]))
    throw new NotUnderstood(`an argument of ${quoted(name)} is missing`);
  const values: SourceValue[] = [];
  for (const [k, expression] of ordered.entries())
    if (expression) values[k] = settled(machine, argumentOf(context, name, expression));
  const missing = intrinsic.takesUnknown
    ? undefined
    : values.find((value) => value?.is === "unknown" || value?.is === "open");
  if (missing) return missing.is === "open" ? unknownOfOpen(missing) : missing;
  return orUnknown(machine, [], () => intrinsic.apply(context, values));
}
