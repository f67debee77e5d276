// Connects the operators of an equation file with a closure, so that the file can be lowered to loops. It says what the
// file needs of its scheme (`requestFor`) and which second derivative it then uses (`closureAsUsed`). It gives the
// kernel, with the closure's rows, of each operator:
//
//   D, Dm, Dp    the first derivatives (D₋ + D₊)/2, D₋ and D₊        Diss    the dissipation
//   D2           the second derivative, D₂ or D₂(b)                  S       its one-sided d/dx at the two faces
//   Lift, LiftS  H⁻¹e and H⁻¹Sᵀ times values at a face               Least   the least value on the first few points
//
// Two more kernels serve the lowering: one that joins two operators, and one for the coordinates of an uneven grid.

import type { ClosureRequest } from "../derive/request.js";
import { InputError } from "../errors.js";
import { fromDouble } from "../exact/double.js";
import { diagonalOf, equalVectors, type Matrix, matrix, tabulate } from "../exact/matrix.js";
import { ONE, type Rational, ZERO } from "../exact/rational.js";
import { type Applied, type Expression, type Face, isLeafOf, liftedFace, subexpressions } from "../expression/graph.js";
import { type Kernel, literalOf, mapTaps, plainRow, type Row } from "../kernel/ir.js";
import { kernelOf, lifted } from "../kernel/lower.js";
import { variableKernel } from "../kernel/variable.js";
import { fused } from "../kernel/variants.js";
import { addedOperators, lackOf, namedOperator, type Offer } from "../kinds/closure.js";
import { blockOf, constantCase, type VariableSecond } from "../kinds/variable/operator.js";
import { LIMITS } from "../limits.js";
import { movedCells, UNIFORM } from "../operator/grid.js";
import { isSingle } from "../operator/pair.js";
import { interiorWeightOf } from "../operator/slope.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { hasOperatorOnState } from "./dependence.js";
import { type EquationSystem, expressionsOf, isField } from "./equation.js";

/** What the kernels that have only boundary rows share. */
const END_ONLY = { interior: [], summary: "", minPoints: 0 } as const;

/** The closure calls D₂ "second" and S "derivative". `operator` is what the file wrote, for the message. */
function secondDerivativePart(closure: VerifiedClosure, name: "second" | "derivative", operator: string): Offer {
  const part = addedOperators(closure).find((offer) => offer.name === name);
  if (!part) throw new InputError(`${operator}: ${lackOf("second")}, which is "derivative": 2 in a scheme`);
  return part;
}

const uses = (equation: EquationSystem, isSought: (e: Expression) => boolean): boolean =>
  subexpressions(expressionsOf(equation)).some(isSought);

const usesVariableSecond = (equation: EquationSystem): boolean =>
  uses(equation, (e) => isLeafOf(e, "borrowing") || (e.op === "apply" && e.operator === "D2" && e.args.length > 1));

const usesConstantSecond = (equation: EquationSystem): boolean =>
  uses(equation, (e) => e.op === "apply" && e.operator === "D2" && e.args.length === 1);

/** D₂(b) exists only for the standard stencils, and must not silently take the place of the user's. */
const OWN_SECOND_IS_CONSTANT =
  'D2: with a coefficient, and `borrowing`, cannot use a stencil of your own; leave "second" out of the scheme, or expand the term as b*D2(u, x) + D(b, x)*D(u, x)';

const usesSecond = (equation: EquationSystem): boolean =>
  uses(equation, (e) => e.op === "apply" && ["D2", "S", "LiftS", "Least"].includes(e.operator));

/**
 * A closure may have both the constant D₂ (`second`) and D₂(b) (`variable`), each with its own S, and an equation must
 * use one throughout. It uses the constant one if that exists and nothing in the file needs D₂(b). The result then has
 * no `variable`. Otherwise its `second` is replaced by D₂(1), with the S of D₂(b), which is semidefinite on every grid.
 */
export function closureAsUsed(equation: EquationSystem, closure: VerifiedClosure): VerifiedClosure {
  const { variable, norm, second } = closure;
  if (!variable && usesVariableSecond(equation))
    throw new InputError(
      'D2: with a coefficient, and `borrowing`, need the variable second derivative, which is "variable": true in a scheme',
    );
  if (!variable) return closure;
  if (second && !usesVariableSecond(equation)) return { ...closure, variable: undefined };
  const { left, interior } = constantCase(variable, diagonalOf(norm));
  if (second && usesConstantSecond(equation) && !equalVectors(second.interior.coefficients, interior.coefficients))
    throw new InputError(OWN_SECOND_IS_CONSTANT);
  return { ...closure, second: { ...variable, interior, rows: left, semidefiniteOn: "every" } };
}

/** H⁻¹e or H⁻¹Sᵀ at one end. It reads one value, at the face, and writes a column. */
function liftKernel(closure: VerifiedClosure, operator: Applied["operator"], { side }: Face): Kernel {
  const end = side === "min" ? "left" : "right";
  const isPlain = operator === "Lift";
  const row = isPlain ? [ONE] : secondDerivativePart(closure, "derivative", operator).operator[end][0];
  const column = lifted(closure.norm, row, interiorWeightOf(closure)).map((weight) => plainRow([weight]));
  return {
    ...END_ONLY,
    name: `${isPlain ? "lift" : "liftSlope"}${side === "min" ? "Min" : "Max"}`,
    power: isPlain ? 1 : 2,
    left: end === "left" ? column : [],
    right: end === "right" ? column : [],
  };
}

function dissipationKernel(closure: VerifiedClosure): Kernel {
  const kernel = kernelOf(closure, namedOperator(closure, "dissipation"));
  if (kernel.interior.length > 0) return kernel;
  throw new InputError(`Diss: ${lackOf("dissipation")}, which is "dissipation": 2s in a scheme`);
}

/** The kernel on an axis that has ends. */
function boundedKernel(closure: VerifiedClosure, e: Applied): Kernel {
  const { operator, args } = e;
  const face = liftedFace(e);
  if (face) return liftKernel(closure, operator, face);
  if (operator === "S")
    return { ...kernelOf(closure, secondDerivativePart(closure, "derivative", operator)), name: "slope" };
  if (operator === "D2" && args.length > 1) return variableKernel(closure, closure.variable as VariableSecond);
  if (operator === "D2") return kernelOf(closure, secondDerivativePart(closure, "second", operator));
  if (operator === "Diss") return dissipationKernel(closure);
  // A central closure has D₋ = D₊ = D.
  if (operator === "D" || isSingle(closure)) return kernelOf(closure, namedOperator(closure, "central"));
  return kernelOf(closure, namedOperator(closure, operator === "Dm" ? "minus" : "plus"));
}

/**
 * The penalty for a given value needs the least b on the first `borrowingPoints` points at a face. Kernel k brings the
 * value at point k to the face, and Least is the least of their results.
 */
export function nearKernels(closure: VerifiedClosure): Kernel[] {
  return tabulate(closure.variable?.borrowingPoints ?? 1, (point) => {
    const rows = [plainRow(tabulate(point + 1, (j) => (j === point ? ONE : ZERO)))];
    return { ...END_ONLY, name: `near${point}`, power: 0, minPoints: 2 * (point + 1), left: rows, right: rows };
  });
}

export function kernelFor(closure: VerifiedClosure, e: Applied, periodic: boolean): Kernel {
  const kernel = boundedKernel(closure, e);
  return periodic ? { ...kernel, left: [], right: [], minPoints: 0 } : kernel;
}

/** The lifts of the first and of the last face, and the name of the two together. */
const JOINED_LIFTS = [
  ["liftMin", "liftMax", "lift"],
  ["liftSlopeMin", "liftSlopeMax", "liftSlope"],
];

/** One kernel on two inputs for a·u + b·v, if a and b are D₋ and D₊, or the same lift at the two ends. */
export function joined(a: Kernel, b: Kernel): Kernel | undefined {
  if (a.name === "minus" && b.name === "plus") return fused(a, b);
  const name = JOINED_LIFTS.find(([first, last]) => a.name === first && b.name === last)?.[2];
  if (!name) return undefined;
  // The rows of the last face read the second of the two inputs.
  const right = b.right.map((row) => mapTaps(row, (tap) => ({ ...tap, second: true })));
  return { ...a, name, right };
}

/**
 * Point j of an uneven grid lies at j + shift + displacement(j) spacings from the start. The kernel gives the
 * displacement, which is 0 except at the first and the last few points. The shift is the same for all points: it is
 * by how much the uneven cells of one end together are longer than so many equal ones.
 */
export function unevenness({ grid = UNIFORM }: VerifiedClosure): { shift: Rational; kernel?: Kernel } {
  const moved = movedCells(grid);
  const shift = grid[moved].sub(moved);
  const rows = (sign: number): Row[] =>
    grid.slice(0, moved).map((point, j) => {
      const coefficient = point.sub(shift).sub(j).mul(sign);
      // A term without taps is a constant.
      return [{ coefficient, literal: literalOf(coefficient), taps: [] }];
    });
  return {
    shift,
    kernel: moved > 0 ? { ...END_ONLY, name: "displacement", power: 0, left: rows(1), right: rows(-1) } : undefined,
  };
}

/**
 * A derived penalty for a wave borrows from D₂, and a proof with mixed derivatives needs D₂ to be compatible with D.
 * D₂(b) is built for both, and the constant D₂ is not. So a file with `boundaries` gets D₂(1) where that exists.
 */
function isBetterWithVariable(equation: EquationSystem, request: ClosureRequest): boolean {
  const { central, derivative, boundaryOrder, norm = "diagonal" } = request;
  const order = Number(central);
  // At order 2 the constant D₂ serves as well, and D₂(b) would refuse tuning.
  const exists = order > 2 && order <= LIMITS.variableOrder && norm === "diagonal" && boundaryOrder === undefined;
  // A rate that is just a field is the u′ = v of a wave of second order.
  const isWave = equation.rates.some(isField);
  const isMixed = uses(equation, (e) => e.op === "apply" && e.operator === "D" && e.args.some(hasOperatorOnState));
  return (
    exists && derivative === undefined && equation.boundaries.length > 0 && usesSecond(equation) && (isWave || isMixed)
  );
}

/** The highest order at which the equation's solution can converge. */
export function orderOfScheme(equation: EquationSystem, closure: VerifiedClosure): number {
  // A second derivative of the user's own may be less accurate than the first.
  const own = isSingle(closure) && usesSecond(equation) ? closureAsUsed(equation, closure).second : undefined;
  const isPeriodic = equation.periodic.every(Boolean);
  // Boundary rows of order τ usually give the order τ + 1, and τ + 2 at best, for equations with second derivatives.
  const orders = [closure, own ?? closure].map(({ interiorOrder, boundaryOrder }) =>
    isPeriodic ? interiorOrder : Math.min(interiorOrder, boundaryOrder + 2),
  );
  return Math.min(...orders);
}

/** The factor of a fitted second derivative that the equation uses. Undefined if that is 1. */
export function factorOfSecond(equation: EquationSystem, closure: VerifiedClosure): Rational | undefined {
  const factor = usesSecond(equation) ? closureAsUsed(equation, closure).second?.factor : undefined;
  return factor === undefined ? undefined : fromDouble(factor);
}

/** Adds to a request what the equation's operators need of it. A key that the request already has is kept. */
export function requestFor(equation: EquationSystem, request: ClosureRequest): ClosureRequest {
  if (request.second !== undefined) {
    if (usesVariableSecond(equation)) throw new InputError(OWN_SECOND_IS_CONSTANT);
    return request;
  }
  if (usesVariableSecond(equation) || isBetterWithVariable(equation, request)) return { variable: true, ...request };
  return usesSecond(equation) && !request.variable ? { derivative: 2, ...request } : request;
}

/** Mₖ of the closure's D₂(b), on the first `size` points. `borrowing.ts` sums these to find what a face can borrow. */
export function variableBlockOn({ variable }: VerifiedClosure, k: number, size: number): Matrix {
  const { start, block } = blockOf(variable as VariableSecond, k);
  return matrix(size, size, (i, j) => block[i - start]?.[j - start] ?? ZERO);
}
