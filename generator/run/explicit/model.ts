// Compiles everything that a run of an equation file evaluates: its coefficients, its rates, its initial and exact
// values and its energy. The result serves any grid.

import { InputError } from "../../errors.js";
import { type Expression, subexpressions } from "../../expression/graph.js";
import { lower, type Scheme } from "../../kernel/lower.js";
import { isLinearSystem, withSteadyCoefficients } from "../../model/analysis.js";
import { type Constants, type EquationSystem, fieldLeaves, isTime } from "../../model/equation.js";
import { forcedRates } from "../../model/manufactured.js";
import { orderOfScheme } from "../../model/operators.js";
import { loadWasmPrinter } from "../../targets/typescript/wasm.js";
import type { VerifiedClosure } from "../../verify/verified.js";
import { type ArrayFunction, arrayFunction, needsOf } from "./compiled.js";

/** An equation file, compiled for any grid. */
export interface CompiledEquation {
  readonly equation: EquationSystem;
  readonly scheme: Scheme;
  readonly constants: Constants;
  /** The fewest points along each axis. */
  readonly fewest: readonly number[];
  /** The memory that a run needs: the number of arrays on the grid, and the number of temporary values. */
  readonly room: { readonly arrays: number; readonly scratch: number };
  /**
   * The arrays that do not change in time: the coefficients, and then other functions of the place that the rates use.
   * `fill` computes them once for a grid. The other functions take them as inputs, after the fields.
   */
  readonly steady: { readonly count: number; readonly fill: ArrayFunction };
  readonly rates: ArrayFunction;
  readonly initial: ArrayFunction;
  readonly exact?: ArrayFunction;
  /** The density of the file's energy, or the sum of the squares of the fields if it gives none. */
  readonly density: ArrayFunction;
  /** Compiles further expressions, with the inputs of the rates. Their temporaries are not counted in `room`. */
  readonly compile: (outputs: readonly Expression[]) => ArrayFunction;
  /** The highest order of convergence that the closure allows. */
  readonly order: number;
  readonly isLinear: boolean;
  readonly dependsOnTime: boolean;
}

/** How many arrays a `RungeKuttaStepper` keeps for each field. */
export const COPIES = 7;

/** Compiles an equation whose penalties are already among its rates. */
export async function modelOf(
  equation: EquationSystem,
  closure: VerifiedClosure,
  constants: Constants,
): Promise<CompiledEquation> {
  const { g, fields, coefficients, initial, exact, energy } = equation;
  if (!initial) throw new InputError('initial: is missing; a run needs "initial", "exact" or "manufactured"');
  const { roots, steady } = withSteadyCoefficients(equation, forcedRates(equation));
  const filled = [...coefficients.map(({ value }) => value), ...steady];
  const state = fieldLeaves(equation);
  const printWasm = await loadWasmPrinter();
  const compile = (outputs: readonly Expression[], stages?: boolean): ArrayFunction =>
    arrayFunction(printWasm, equation, closure, outputs, fields.length + filled.length, stages);
  const functions = [
    arrayFunction(printWasm, equation, closure, filled, 0),
    compile(roots, true),
    compile(initial),
    compile(exact ?? []),
    compile([energy ?? g.dot(state, state)]),
  ];
  const [fill, rates, initialValues, exactValues, density] = functions;
  const scheme = lower("", closure);
  const { fewest, scratch } = needsOf(equation, scheme, functions);
  return {
    equation,
    scheme,
    constants,
    fewest,
    room: { arrays: COPIES * fields.length + filled.length, scratch },
    steady: { count: filled.length, fill },
    rates,
    initial: initialValues,
    exact: exact && exactValues,
    density,
    compile,
    order: orderOfScheme(equation, closure),
    isLinear: isLinearSystem(equation),
    dependsOnTime: subexpressions(roots).some(isTime),
  };
}

/** The points along each axis. A periodic axis has one for each cell, and any other has one more. */
export function shapeFor(
  { equation: { periodic, axes }, fewest }: CompiledEquation,
  cells: readonly number[],
): number[] {
  return periodic.map((wraps, axis) => {
    const extra = wraps ? 0 : 1;
    const points = cells[axis] + extra;
    if (points < fewest[axis])
      throw new InputError(
        `cells: this scheme needs at least ${fewest[axis] - extra} along ${axes[axis]}; give more with --cells`,
      );
    return points;
  });
}
