import { toDouble } from "../exact/double.js";
import { type Expression, type Operation, subexpressions } from "./graph.js";

type Meaning = (a: number, b: number, c: number) => number;

const ARITHMETIC: Readonly<Partial<Record<Operation, Meaning>>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  select: (a, b, c) => (a > 0 ? b : c),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
};

/** A function from the values of the variables to those of the roots. `round` follows each operation. */
export function numericFunction(
  roots: readonly Expression[],
  variables: readonly Expression[],
  round: (x: number) => number = (x) => x,
): (values: ArrayLike<number>) => number[] {
  const nodes = subexpressions([...roots, ...variables]);
  const places = new Map(nodes.map((e, k) => [e, k]));
  const placeOf = (e: Expression): number => places.get(e) as number;
  const known = Float64Array.from(nodes, (e) =>
    round(e.op === "number" ? toDouble(e.value) : e.op === "pi" ? Math.PI : Number.NaN),
  );
  const steps = nodes.flatMap((e, to) => {
    if (e.op === "number" || e.op === "pi" || e.op === "variable") return [];
    const [a, b = a, c = a] = e.args.map(placeOf);
    return { to, a, b, c, meaning: ARITHMETIC[e.op] ?? (Math[e.op as keyof Math] as Meaning) };
  });
  const [from, results] = [variables.map(placeOf), roots.map(placeOf)];
  return (values) => {
    for (let k = 0; k < from.length; k++) known[from[k]] = round(values[k]);
    for (const { to, a, b, c, meaning } of steps) known[to] = round(meaning(known[a], known[b], known[c]));
    return results.map((place) => known[place]);
  };
}
