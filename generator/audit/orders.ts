import { tabulate } from "../exact/matrix.js";
import { factorial, rational } from "../exact/rational.js";
import { type Equation, equationsOf, holds, rowEquation, sidesOf, stencilEquation, toleranceOf } from "./equations.js";
import type { PairPart, Table } from "./table.js";

/** The highest degree for which the equations hold. Past `likely`, rounding must not be what makes one hold. */
function orderBy(equation: (degree: number) => Equation, likely: number, most: number): number {
  for (let degree = 0; degree <= most; degree++) {
    const next = equation(degree);
    if (!holds(next) || (degree > likely && toleranceOf(next).gt(rational(factorial(degree), 100)))) return degree - 1;
  }
  return most;
}

export function interiorOrderOf(table: Table): number {
  const points = table.stencil.filter(({ value }) => value.n !== 0n).length;
  return orderBy((degree) => stencilEquation(table, degree), points, points);
}

/** The order of each boundary row. */
export function rowOrdersOf(table: Table): Record<PairPart, number[]> {
  const interior = Math.max(1, interiorOrderOf(table));
  const likely = table.norm[1]?.[2] ? interior - 1 : interior >> 1;
  const [minus, plus = minus] = sidesOf(table).map((side) =>
    tabulate(table.r, (i) =>
      orderBy((degree) => rowEquation(table, side, i, degree), likely, table.stencil.length + table.r),
    ),
  );
  return { minus, plus };
}

export const boundaryOrderOf = (table: Table): number => Math.min(...Object.values(rowOrdersOf(table)).flat());

/** The SBP identity is not enough: the rows must be derivatives, unless the stencil or the author asks for less. */
export const requiredOrder = (table: Table): number => table.boundaryOrder ?? (interiorOrderOf(table) === 1 ? 0 : 1);

export const violationsOf = (table: Table): Equation[] =>
  equationsOf(table, requiredOrder(table)).filter((equation) => !holds(equation));
export const meetsEquations = (table: Table): boolean => equationsOf(table, requiredOrder(table)).every(holds);
