// One step of a path on a value: A(i, j), c{k} or s.field. A step may give a list of values, as c{:} does.

import { quoted } from "../../../errors.js";
import { checkArraySize, forEachIndex } from "../machine/arrays.js";
import { memberOfOpen, settled, unknownOfOpen } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { DOUBLE, NotUnderstood, type OpenValue, type SourceValue } from "../machine/values.js";
import { isMatlabColon, matlabIndexed, matlabSelection } from "./indexing.js";
import type { MatlabAccess } from "./storing.js";
import {
  arrayLike,
  asMatlabArray,
  failureFor,
  isCellArray,
  knownMatlabValue,
  matlabForm,
  unwrapped,
} from "./values.js";

/** The entries that the code has put into an array of unknown shape. One subscript does not tell a row from a column. */
function entriesOfOpen(machine: Machine, open: OpenValue, subscripts: readonly SourceValue[]): SourceValue {
  const unknown = failureFor(open.members.lost ?? { ...unknownOfOpen(open), openName: undefined });
  if (open.members.stores.size === 0 || subscripts.some(isMatlabColon)) throw unknown;
  const selections = subscripts.map((subscript) => matlabSelection(machine, subscript, 0));
  const shape = selections.map(({ places }) => places.length);
  if (shape.includes(0) || shape.length === 0 || (shape.length === 1 && shape[0] > 1)) throw unknown;
  checkArraySize(machine, shape);
  const cells: SourceValue[] = [];
  forEachIndex(shape, "columns", (index) => {
    const key = `[${index.map((i, axis) => selections[axis].places[i] + 1).join(",")}]`;
    const cell = open.members.stores.get(key)?.cells[0];
    if (cell?.is !== "number") throw unknown;
    cells.push(cell);
  });
  return unwrapped(arrayLike(machine, matlabForm(DOUBLE), shape, cells));
}

function fieldsOf(machine: Machine, value: SourceValue, field: string, guarded?: ReadonlySet<string>): SourceValue[] {
  if (value.is === "unknown") throw failureFor(value);
  if (value.is === "array" && value.flavour === "structs")
    return value.store.cells.flatMap((each) => fieldsOf(machine, each, field));
  const isObject = value.is === "open" || (value.is === "record" && value.flavour === "object");
  if (isObject && guarded?.has(field))
    throw new NotUnderstood(`the property ${quoted(field)} passes through a conversion or a method`);
  if (value.is === "open") return [memberOfOpen(machine, value, field).cells[0]];
  const found = value.is === "record" ? value.members.stores.get(field)?.cells[0] : undefined;
  if (!found) throw new NotUnderstood(`the field ${quoted(field)} is not known`);
  return [found];
}

/** The results are not frozen yet. */
export function readMatlabPart(
  machine: Machine,
  value: SourceValue,
  access: MatlabAccess,
  guarded?: ReadonlySet<string>,
): SourceValue[] {
  if (access.is === ".") return fieldsOf(machine, value, access.field, guarded);
  const { subscripts } = access;
  const base = settled(machine, value);
  if (base.is === "open" && access.is === "()") return [entriesOfOpen(machine, base, subscripts)];
  if (access.is === "{}" && !isCellArray(knownMatlabValue(machine, base)))
    throw new NotUnderstood("braces need a cell array");
  const part = matlabIndexed(machine, asMatlabArray(machine, base), subscripts);
  return access.is === "{}" ? part.store.cells : [unwrapped(part)];
}
