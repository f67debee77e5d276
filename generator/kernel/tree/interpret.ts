// Runs a routine of the loop tree on given arrays and numbers, and so defines what the tree means. It serves the tests,
// and stands in where WebAssembly cannot run. It is slow, and stops at any access outside an array.
// A strip runs over a rectangle of `rows` rows with `count` points each, which are two of its integer arguments. Its
// arithmetic may read the counters "i", the point within a row, and "j", the row. Both count from 0.

import { numericFunction } from "../../expression/evaluate.js";
import { integerValue } from "./integer.js";
import {
  type Access,
  type Body,
  type Loop,
  type Routine,
  type Signature,
  type Strip,
  type StripCall,
  scalarSource,
  stripVariables,
} from "./tree.js";

type Values = Float64Array | Float32Array;

/** The arguments of a routine or a strip, by the names of its parameters. */
export interface Bindings {
  readonly arrays: ReadonlyMap<string, Values>;
  /** The integers and the scalars. */
  readonly numbers: ReadonlyMap<string, number>;
}

/** Names arguments that are given in the order of the signature. */
export function bindingsOf(signature: Signature, arrays: readonly Values[], numbers: readonly number[]): Bindings {
  return {
    arrays: new Map(signature.arrays.map(({ name }, k) => [name, arrays[k]])),
    numbers: new Map([...signature.integers, ...signature.scalars].map((name, k) => [name, numbers[k]])),
  };
}

type StripRunner = (given: Bindings) => void;

/** Prepares a strip's arithmetic once, for all of its calls. */
function stripRunner(strip: Strip): StripRunner {
  const { name, single, streams, loads, stores } = strip;
  const variables = stripVariables(strip);
  // For each variable, this has the place that it is loaded from, or undefined for a scalar or a counter.
  const accesses = variables.map((variable) => loads.get(variable));
  const storedValues = stores.map(({ value }) => value);
  const evaluate = numericFunction(storedValues, variables, single ? Math.fround : undefined);

  return ({ arrays, numbers }) => {
    // Each stream gets its array, the index `at` of its first point, and the stride from one row to the next.
    const bound = streams.map(({ array, at, row }) => ({
      array: arrays.get(array) as Values,
      at: integerValue(at, numbers),
      rowStride: integerValue(row, numbers),
    }));

    function indexOf({ stream, shift }: Access, i: number, j: number): number {
      const { array, at, rowStride } = bound[stream];
      const index = at + j * rowStride + (streams[stream].uniform ? 0 : i) + shift;
      if (!(index >= 0 && index < array.length)) throw new Error(`${name} leaves ${streams[stream].array}`);
      return index;
    }

    function runPoint(i: number, j: number): void {
      const inputs = variables.map((variable, k) => {
        const access = accesses[k];
        if (access) return bound[access.stream].array[indexOf(access, i, j)];
        if (variable.name === "i") return i;
        if (variable.name === "j") return j;
        // What remains is a scalar. Given a bare name, `integerValue` only looks it up, so it serves for floats too.
        return integerValue(variable.name, numbers);
      });
      const results = evaluate(inputs);
      for (const [k, store] of stores.entries()) bound[store.stream].array[indexOf(store, i, j)] = results[k];
    }

    // A strip without one of these arguments has no such loop, which is the same as one turn of it.
    const rows = numbers.get("rows") ?? 1;
    const count = numbers.get("count") ?? 1;
    for (let j = 0; j < rows; j++) {
      for (let i = 0; i < count; i++) runPoint(i, j);
    }
  };
}

/** The values of the names that are in sight. Each branch, and each turn of a loop, has its own copy. */
type Scope = Map<string, number>;

/** Runs the routine, which writes its results into the given arrays. */
export function interpret(routine: Routine, given: Bindings): void {
  const runners = new Map<Strip, StripRunner>();

  function runCall({ strip, arrays, integers, scalars }: StripCall, scope: Scope): void {
    const runner = runners.get(strip) ?? stripRunner(strip);
    runners.set(strip, runner);
    const passedArrays = arrays.map((name) => given.arrays.get(name) as Values);
    // A scalar that is a float is passed by its name, which `integerValue` only looks up.
    const passedNumbers = [...integers, ...scalars.map(scalarSource)].map((value) => integerValue(value, scope));
    runner(bindingsOf(strip, passedArrays, passedNumbers));
  }

  function runLoop(loop: Loop, scope: Scope): void {
    let at = integerValue(loop.from, scope);
    while (at < integerValue(loop.to, scope)) {
      const turn = new Map(scope);
      turn.set(loop.name, at);
      runBody(loop.body, turn);
      const next = integerValue(loop.next, turn);
      if (!(next > at)) throw new Error(`the loop over ${loop.name} does not advance`);
      at = next;
    }
  }

  function runBody(body: Body, scope: Scope): void {
    for (const instruction of body) {
      switch (instruction.op) {
        case "let":
          scope.set(instruction.name, integerValue(instruction.value, scope));
          break;
        case "if":
          runBody(integerValue(instruction.test, scope) ? instruction.body : instruction.otherwise, new Map(scope));
          break;
        case "loop":
          runLoop(instruction, scope);
          break;
        case "call":
          runCall(instruction, scope);
          break;
      }
    }
  }

  runBody(routine.body, new Map(given.numbers));
}
