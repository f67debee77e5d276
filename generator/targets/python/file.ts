// What the Python modules of a scheme and of an equation have in common: the file round them, their constants, and the
// functions for the points and the weights of the grid. Those hand their tables to templates/kernel/arrays.py.

import arrays from "../../../templates/kernel/arrays.py?raw";
import { formatRational, type Rational } from "../../exact/rational.js";
import { literalOf } from "../../kernel/ir.js";
import type { Constant, Lattice, Scheme } from "../../kernel/lower.js";
import { decimal, shiftedBy } from "../infix.js";
import { snakeCase } from "../lines.js";
import { type GeneratedFile, sourceFile } from "../marker.js";
import { pythonFunction, pythonList } from "./syntax.js";

/** NAME.py, from its groups of lines. `runtime` is the fixed code that all modules of its sort have. */
export function pythonFile(
  name: string,
  heading: readonly string[],
  runtime: string,
  groups: readonly (readonly string[])[],
): GeneratedFile {
  return sourceFile(`${name}.py`, "#", heading, [[arrays], [runtime], ...groups]);
}

/** Defines a constant, which is a plain number, a list of exact numbers, or one exact number. */
export function pythonConstant({ name, summary, value }: Constant): string[] {
  const constant = snakeCase(name).toUpperCase();
  const literal = (x: Rational): string => decimal(literalOf(x));
  if (typeof value === "number") return [`# ${summary}.`, `${constant} = ${value}`];
  if ("length" in value) {
    // A tuple of one item needs a comma.
    const items = value.map(literal).join(", ") + (value.length === 1 ? "," : "");
    return [`# ${summary}.`, `${constant} = (${items})`];
  }
  return [`# ${summary}. Exactly ${formatRational(value)}.`, `${constant} = ${literal(value)}`];
}

function latticeFunctions(
  { minPoints, interiorWeight }: Scheme,
  { grid, norm, points, shift, weights, extra }: Lattice,
): string[][] {
  // The caller's n counts the nodes, and the lattice has `extra` points more.
  const sizes = `${minPoints + extra}, ${shiftedBy("n", extra)}`;
  const weightLines = interiorWeight
    ? [`w = _weights(first, ${sizes}, dx)`, `w[len(first) : -len(first)] *= ${decimal(interiorWeight)}`, "return w"]
    : [`return _weights(first, ${sizes}, dx)`];
  return [
    pythonFunction(
      `${snakeCase(grid.name)}(n, a, b)`,
      [...pythonList("first", points.map(decimal)), `return _grid(first, ${decimal(shift)}, ${sizes}, a, b)`],
      grid.summary,
    ),
    pythonFunction(
      `${snakeCase(norm.name)}(n, dx)`,
      [...pythonList("first", weights.map(decimal)), ...weightLines],
      norm.summary,
    ),
  ];
}

/** Both functions for the nodes, and for the centres of a staggered pair. */
export function pythonGridFunctions(scheme: Scheme): string[][] {
  return scheme.lattices.flatMap((lattice) => latticeFunctions(scheme, lattice));
}
