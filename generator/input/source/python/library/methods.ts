// The attributes and methods of arrays, and JAX's `array.at[index].set(value)`.

import { entryCountOf, permutedView } from "../../machine/arrays.js";
import { loadCell, newList } from "../../machine/memory.js";
import type { Machine } from "../../machine/state.js";
import type { ArrayValue, SourceValue } from "../../machine/values.js";
import { npAssign, npItem, npSelected, npSelection } from "../array-indexing.js";
import { npEntrywise, npInverse, npLike } from "../array-operators.js";
import { npTypeIn, npTypeOf, npTypeValue } from "../dtypes.js";
import { pyItems } from "../iteration.js";
import {
  npAsArray,
  npAsJax,
  npAsMatrix,
  npCopy,
  npEntry,
  npFlattened,
  npInOrder,
  npIsSparse,
  npReshaped,
  npShapeIn,
} from "../ndarray.js";
import { pyOwnNumber } from "../scalars.js";
import {
  PY_OMITTED,
  type PythonRun,
  pyInteger,
  pyNeeds,
  pyRefuse,
  pySpecial,
  pySpecialOf,
  pyTuple,
} from "../values.js";
import { NP_CALCULATION_ROUTINES } from "./calculation.js";
import { NP_CREATION_ROUTINES } from "./creation.js";
import { type PythonRoutine, type PythonRoutines, pyMaking, pySharing } from "./routine.js";
import { NP_SHAPE_ROUTINES, npIsByColumns } from "./shapes.js";
import { npSparseTranspose } from "./sparse.js";

/** Methods that do what the function of the same name does. */
const SAME_AS_FUNCTIONS = ["dot", "sum", "max", "min", "trace", "ravel", "squeeze", "diagonal", "repeat", "nonzero"];
const FUNCTIONS = { ...NP_CREATION_ROUTINES, ...NP_SHAPE_ROUTINES, ...NP_CALCULATION_ROUTINES };

const arrayIn = (value: SourceValue): ArrayValue => (value.is === "array" ? value : pyNeeds("an array", value));
const keepingMatrix = (model: SourceValue, result: ArrayValue): ArrayValue =>
  arrayIn(model).flavour === "matrix" ? npAsMatrix(result) : result;

/** An attribute that is no method; undefined if there is none of this name. */
export function npAttribute(machine: Machine, array: ArrayValue, name: string): SourceValue | undefined {
  const isSparse = npIsSparse(array);
  if (name === "shape") return pyTuple(machine, array.shape.map(pyInteger));
  if (name === "ndim") return pyInteger(array.shape.length);
  if (name === "dtype") return npTypeValue(npTypeOf(array));
  if (name === "T") return isSparse ? npSparseTranspose(machine, array) : permutedView(array);
  if (isSparse) return undefined;
  if (name === "size") return pyInteger(entryCountOf(array.shape));
  if (array.flavour === "jax")
    return name === "at" ? pySpecial({ is: "special", flavour: "at", holds: [array], array }) : undefined;
  if (array.flavour === "ndarray")
    return name === "flat" ? pySpecial({ is: "special", flavour: "flat", holds: [array], array }) : undefined;
  if (name === "A") return npAsArray(machine, array);
  return name === "I" ? npAsMatrix(npInverse(machine, array)) : undefined;
}

function asLists(machine: Machine, value: SourceValue): SourceValue {
  if (value.is !== "array") return pyOwnNumber(value);
  if (value.shape.length === 0) return pyOwnNumber(npEntry(machine, value, []));
  const rows = Array.from({ length: value.shape[0] }, (_, k) => asLists(machine, npItem(machine, value, pyInteger(k))));
  return newList(machine, "list", rows);
}

/** Sizes or axes, which a method takes one by one or as a tuple. */
function oneOrSeveral(run: PythonRun, given: SourceValue): SourceValue {
  const items = pyItems(run, given);
  return items.length > 1 ? given : (items[0] ?? PY_OMITTED);
}

/** A copy of an array of JAX in which some entries are set, or combined with a value by an operator. */
function changeAt(operator?: string): PythonRoutine {
  return pyMaking("self values", (run, [self, value]) => {
    const { machine } = run;
    const at = pySpecialOf(self);
    if (at?.flavour !== "at" || !at.index) return pyRefuse("a subscript is needed here");
    const copy = npCopy(machine, at.array);
    const selection = npSelection(machine, copy, at.index);
    if (new Set(selection.places).size < selection.places.length) return pyRefuse("an entry is picked more than once");
    if (operator && copy.type?.kind !== "real") return pyRefuse("this is only read for an array of floats");
    npAssign(
      machine,
      copy,
      selection,
      operator ? npEntrywise(run, operator, npSelected(machine, copy, selection), value) : value,
    );
    return npAsJax(machine, copy, true);
  });
}

const astype = pyMaking("self dtype", ({ machine }, [self, dtype]) => {
  const type = npTypeIn(machine, dtype) ?? pyRefuse("a type is needed here");
  if (npIsSparse(self) && type !== npTypeOf(arrayIn(self)) && (type === "object" || type.kind !== "real"))
    return pyRefuse("a sparse matrix is only converted to floats");
  return npLike(machine, arrayIn(self), npCopy(machine, arrayIn(self), type));
});

export const NP_METHODS: PythonRoutines = {
  ...Object.fromEntries(SAME_AS_FUNCTIONS.map((name) => [`ndarray#${name}`, FUNCTIONS[`numpy.${name}`]])),
  "ndarray#copy": pyMaking("self", ({ machine }, [self]) =>
    keepingMatrix(self, npInOrder(npCopy(machine, arrayIn(self)))),
  ),
  "ndarray#astype": astype,
  "sparse#astype": astype,
  "ndarray#tolist": pyMaking("self", ({ machine }, [self]) => asLists(machine, npAsArray(machine, self))),
  "ndarray#item": pyMaking("self", ({ machine }, [self]) => {
    const { shape, store, offset } = arrayIn(self);
    return entryCountOf(shape) === 1
      ? pyOwnNumber(loadCell(machine, store, offset))
      : pyRefuse("one number is needed here");
  }),
  "ndarray#flatten": pyMaking("self order?", ({ machine }, [self, order]) =>
    keepingMatrix(self, npFlattened(machine, npIsByColumns(order) ? permutedView(arrayIn(self)) : arrayIn(self))),
  ),
  "ndarray#transpose": pySharing("self *axes", (run, [self, axes]) =>
    FUNCTIONS["numpy.transpose"].compute(run, [self, oneOrSeveral(run, axes)]),
  ),
  "ndarray#reshape": pySharing("self *shape order=", (run, [self, sizes, order]) => {
    const shape = npShapeIn(run.machine, oneOrSeveral(run, sizes));
    return keepingMatrix(self, npReshaped(run.machine, npAsArray(run.machine, self), shape, npIsByColumns(order)));
  }),
  "at#set": changeAt(),
  "at#add": changeAt("+"),
  "at#multiply": changeAt("*"),
  "at#divide": changeAt("/"),
};
