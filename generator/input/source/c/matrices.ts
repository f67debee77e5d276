// Matrices with round subscripts, as in D(0, 1) = 0.5. Those of Eigen and Armadillo have their shape, and can be set to
// zero, scaled, and filled with <<. Any other name from elsewhere just keeps the entries that are put into it.

import { arrayOfCells, cellIndexOf, entryCountOf } from "../machine/arrays.js";
import { writeCell } from "../machine/memory.js";
import { entryOfOpen, exactNumber } from "../machine/open.js";
import { assume } from "../machine/state.js";
import { type ArrayValue, DOUBLE, NotUnderstood, type SourceValue, UNSET } from "../machine/values.js";
import { assignCPlace, cValueOf } from "./access.js";
import { cNumberOperation } from "./arithmetic.js";
import { C_NOTHING, type CContext, type CPlace, type CResult, evaluateC } from "./context.js";
import { cRepeated } from "./objects.js";
import { hasCEffects } from "./order.js";
import { cCellOf, cHeldAt, cPlaceOfStore, cVaguePlace } from "./places.js";
import { cSizeIn } from "./resolve.js";
import type { CExpression } from "./syntax.js";
import { C_UNDECLARED, type CType, cNumberType } from "./types.js";

const RANKS: ReadonlyMap<string, number> = new Map(
  Object.entries({ MatrixXd: 2, VectorXd: 1, RowVectorXd: 1, mat: 2, vec: 1, rowvec: 1 }),
);
const ENTRY = cNumberType(DOUBLE);

const rankOf = (type: CType): number | undefined => (type.kind === "foreign" ? RANKS.get(type.name ?? "") : undefined);

function matrixOf(
  context: CContext,
  type: CType,
  sizes: readonly CExpression[],
  isZero: boolean,
): ArrayValue | undefined {
  const { machine } = context;
  if (sizes.length !== rankOf(type) || sizes.some((size) => size.is === "list" || hasCEffects(size))) return undefined;
  const values = sizes.map((size) => cValueOf(context, evaluateC(context, size)));
  const shape = values.map((size) => (size.is === "number" || size.is === "open" ? cSizeIn(context, size) : undefined));
  if (!shape.every((size) => size !== undefined)) return undefined;
  assume(machine, `the type ${type.kind === "foreign" && type.name} is taken for that of Eigen or Armadillo`);
  const entry = isZero ? exactNumber(0, DOUBLE) : UNSET;
  return arrayOfCells(
    machine,
    { flavour: "matrix", shape },
    cRepeated(machine, entryCountOf(shape), () => entry),
  );
}

/** A matrix from its sizes, from Zero(…) or from zeros(…); undefined for any other type or initialiser. */
export function newCMatrix(context: CContext, type: CType, initial?: CExpression): SourceValue | undefined {
  if (type.kind === "foreign" && type.sizes) return initial ? undefined : matrixOf(context, type, type.sizes, false);
  if (!initial) return undefined;
  if (initial.is === "call") {
    const isZero =
      initial.callee.is === "name" && /^(.*Xd::Zero|arma::zeros)$/.test(initial.callee.qualifier + initial.callee.name);
    return isZero ? matrixOf(context, type, initial.operands, true) : undefined;
  }
  if (initial.is !== "arguments") return undefined;
  const last = initial.operands.at(-1);
  const isZero = last?.is === "name" && /fill::zeros$/.test(last.qualifier + last.name);
  return matrixOf(context, type, isZero ? initial.operands.slice(0, -1) : initial.operands, isZero);
}

export function cMatrixAt(context: CContext, result: CResult): ArrayValue | undefined {
  const held = result.is === "place" && result.type.kind === "foreign" ? cHeldAt(context, result) : undefined;
  return held?.is === "array" && held.flavour === "matrix" ? held : undefined;
}

const entryAt = ({ store }: ArrayValue, offset: number, name?: string): CPlace => ({
  is: "place",
  type: ENTRY,
  region: { memory: store, leaf: ENTRY },
  offset,
  name,
});

/** The entry D(i, j); undefined if D is neither a matrix, nor a name from elsewhere that is written or has been. */
export function cRoundEntry(
  context: CContext,
  object: CPlace,
  operands: readonly CExpression[],
  isWritten: boolean,
): CPlace | undefined {
  const { machine } = context;
  const held = object.type.kind === "foreign" ? cHeldAt(context, object) : undefined;
  const isOpen =
    held?.is === "open" &&
    [...held.members.stores.keys()].every((key) => key.startsWith("[")) &&
    (isWritten || held.members.stores.size > 0);
  const matrix = cMatrixAt(context, object);
  if (!(isOpen || matrix) || operands.length === 0 || operands.some(hasCEffects)) return undefined;
  const values = operands.map((operand) => cValueOf(context, evaluateC(context, operand)));
  const numbers = values.map((value) =>
    value.is === "number" || value.is === "open"
      ? cNumberOperation(context, "+", value, exactNumber(0, DOUBLE))
      : value,
  );
  const unknown = numbers.find((index) => index.is === "unknown");
  if (unknown) return cVaguePlace(object, C_UNDECLARED, unknown);
  const indices = numbers.map((index) => (index.is === "number" ? index.held : Number.NaN));
  if (!indices.every(Number.isInteger)) throw new NotUnderstood("a subscript must be an integer");
  if (matrix) return entryAt(matrix, cellIndexOf(matrix, indices), object.name);
  if (held?.is !== "open") return undefined;
  assume(machine, `${object.name} is declared elsewhere, and is taken for an array with round subscripts`);
  return {
    ...cPlaceOfStore(context, entryOfOpen(machine, held, indices), C_UNDECLARED, object.name),
    isVariable: false,
  };
}

/** Undefined for any method but those that set the sizes or clear it. */
export function callCMatrixMethod(
  context: CContext,
  object: CPlace,
  method: string,
  operands: readonly CExpression[],
): CResult | undefined {
  const matrix = cMatrixAt(context, object);
  const clears = method === "setZero" || method === "zeros";
  if (matrix && clears && operands.length === 0) {
    for (const k of matrix.store.cells.keys()) assignCPlace(context, entryAt(matrix, k), exactNumber(0, DOUBLE));
    return C_NOTHING;
  }
  const held = rankOf(object.type) === undefined ? undefined : cHeldAt(context, object);
  const cell = held?.is === "open" && held.members.stores.size === 0 ? cCellOf(context, object) : undefined;
  if (cell && clears && operands.length === 0) return C_NOTHING;
  const fresh = cell && (clears || method === "resize") ? matrixOf(context, object.type, operands, clears) : undefined;
  if (cell && fresh) writeCell(context.machine, cell.store, cell.index, fresh);
  return fresh && C_NOTHING;
}

export function scaleCMatrix(context: CContext, matrix: ArrayValue, operator: string, factor: SourceValue): void {
  if (!"*/".includes(operator) || operator === "") throw new NotUnderstood("this operation on a matrix is not read");
  for (const k of matrix.store.cells.keys()) {
    const place = entryAt(matrix, k);
    assignCPlace(context, place, cNumberOperation(context, operator, cValueOf(context, place), factor));
  }
}

/** Does Eigen's `D << a, b, …`, which fills D row by row. False if the expression is something else. */
export function fillCMatrix(context: CContext, expression: CExpression): boolean {
  const items: CExpression[] = [];
  let head = expression;
  for (; head.is === "binary" && head.operator === ","; head = head.left) items.push(head.right);
  if (head.is !== "binary" || head.operator !== "<<" || head.left.is !== "name") return false;
  const matrix = cMatrixAt(context, evaluateC(context, head.left));
  if (!matrix) return false;
  const all = [head.right, ...items.reverse()];
  if (all.length !== matrix.store.cells.length)
    throw new NotUnderstood(`${all.length} values are put in ${matrix.store.cells.length} places`);
  for (const [k, item] of all.entries())
    assignCPlace(context, entryAt(matrix, k), cValueOf(context, evaluateC(context, item)));
  return true;
}
