import { numericFunction } from "../../expression/evaluate.js";
import { subexpressions } from "../../expression/graph.js";
import { integerValue } from "./integer.js";
import type { Access, Body, Routine, Signature, Strip } from "./tree.js";

// The meaning of the loop tree. It is slow, and stops at any access outside an array.

type Values = Float64Array | Float32Array;

export interface Bindings {
  readonly arrays: ReadonlyMap<string, Values>;
  /** The integers and the scalars. */
  readonly numbers: ReadonlyMap<string, number>;
}

function stripRunner({ name, single, streams, loads, stores }: Strip): (given: Bindings) => void {
  const values = stores.map(({ value }) => value);
  const variables = subexpressions(values).flatMap((e) => (e.op === "variable" ? e : []));
  const evaluate = numericFunction(values, variables, single ? Math.fround : undefined);
  const accesses = variables.map((e) => loads.get(e));
  return ({ arrays, numbers }) => {
    const bound = streams.map(({ array, at, row }) => ({
      array: arrays.get(array) as Values,
      at: integerValue(at, numbers),
      row: integerValue(row, numbers),
    }));
    const [count, rows] = [numbers.get("count") ?? 1, numbers.get("rows") ?? 1];
    for (let j = 0; j < rows; j++) {
      for (let i = 0; i < count; i++) {
        const indexOf = ({ stream, shift }: Access): number => {
          const { array, at, row } = bound[stream];
          const index = at + j * row + i + shift;
          if (!(index >= 0 && index < array.length)) throw new Error(`${name} leaves ${streams[stream].array}`);
          return index;
        };
        const results = evaluate(
          variables.map((e, k) => {
            const access = accesses[k];
            if (access) return bound[access.stream].array[indexOf(access)];
            return e.name === "i" ? i : e.name === "j" ? j : integerValue(e.name, numbers);
          }),
        );
        for (const [k, store] of stores.entries()) bound[store.stream].array[indexOf(store)] = results[k];
      }
    }
  };
}

export const bindingsOf = (signature: Signature, arrays: readonly Values[], numbers: readonly number[]): Bindings => ({
  arrays: new Map(signature.arrays.map(({ name }, k) => [name, arrays[k]])),
  numbers: new Map([...signature.integers, ...signature.scalars].map((name, k) => [name, numbers[k]])),
});

export function interpret(routine: Routine, given: Bindings): void {
  const runners = new Map<Strip, (given: Bindings) => void>();
  const run = (body: Body, known: Map<string, number>): void => {
    for (const some of body) {
      if (some.op === "let") known.set(some.name, integerValue(some.value, known));
      else if (some.op === "if") run(integerValue(some.test, known) ? some.body : some.otherwise, new Map(known));
      else if (some.op === "loop") {
        for (let at = integerValue(some.from, known); at < integerValue(some.to, known); ) {
          const inside = new Map(known).set(some.name, at);
          run(some.body, inside);
          const next = integerValue(some.next, inside);
          if (!(next > at)) throw new Error(`the loop over ${some.name} does not advance`);
          at = next;
        }
      } else {
        const scalars = some.scalars.map((scalar) => (typeof scalar === "string" ? scalar : scalar.integer));
        const runner = runners.get(some.strip) ?? stripRunner(some.strip);
        runners.set(some.strip, runner);
        runner(
          bindingsOf(
            some.strip,
            some.arrays.map((name) => given.arrays.get(name) as Values),
            [...some.integers, ...scalars].map((value) => integerValue(value, known)),
          ),
        );
      }
    }
  };
  run(routine.body, new Map(given.numbers));
}
