// All names of Julia and its libraries that the reader knows. A call of any other name may change all that it is handed.

import { inexactNumber } from "../../machine/functions.js";
import { truthValue } from "../../machine/open.js";
import { Jump, type Machine } from "../../machine/state.js";
import { NotUnderstood, type SourceValue } from "../../machine/values.js";
import { JULIA_IRRATIONAL, JULIA_TYPES } from "../types.js";
import {
  JULIA_NOTHING,
  type JuliaBuiltin,
  juliaBuiltin,
  juliaBuiltinNamed,
  juliaConstant,
  juliaScalingBy,
} from "../values.js";
import { JULIA_ARRAY_BUILTINS } from "./arrays.js";
import { JULIA_CHANGING_BUILTINS } from "./changes.js";
import { JULIA_COLLECTION_BUILTINS } from "./collections.js";
import { JULIA_FORMULA_BUILTINS } from "./formulas.js";
import { JULIA_MATRIX_BUILTINS } from "./matrices.js";
import { JULIA_NUMBER_BUILTINS } from "./numbers.js";
import { JULIA_TYPE_BUILTINS } from "./types.js";

/** These change nothing and keep nothing. Their results are not worked out. */
const HARMLESS = `print println display show summary string repr writedlm norm opnorm det tr rank cond eigvals svdvals
  isapprox ≈ issymmetric isposdef isnan isfinite nnz eps rand randn time ArgumentError DomainError ErrorException`.split(
  /\s+/,
);

function unread(name: string): JuliaBuiltin {
  function run(): never {
    throw new NotUnderstood(`the result of ${name} is not worked out`);
  }
  return juliaBuiltin(0, Infinity, run, { effect: "fresh" });
}

const failing = juliaBuiltin(0, Infinity, () => {
  throw new Jump("error");
});

export const JULIA_BUILTINS: ReadonlyMap<string, JuliaBuiltin> = new Map([
  ...HARMLESS.map((name) => [name, unread(name)] as const),
  ...Object.entries({
    ...JULIA_NUMBER_BUILTINS,
    ...JULIA_TYPE_BUILTINS,
    ...JULIA_ARRAY_BUILTINS,
    ...JULIA_MATRIX_BUILTINS,
    ...JULIA_COLLECTION_BUILTINS,
    ...JULIA_CHANGING_BUILTINS,
    ...JULIA_FORMULA_BUILTINS,
    error: failing,
    throw: failing,
  }),
]);

const CONSTANTS: ReadonlyMap<string, SourceValue> = new Map<string, SourceValue>([
  ["true", truthValue(true)],
  ["false", truthValue(false)],
  ["nothing", JULIA_NOTHING],
  ["undef", juliaConstant("undef")],
  ["I", juliaScalingBy(truthValue(true))],
]);

const PI_NAMES = ["pi", "π"];

export const isJuliaName = (name: string): boolean =>
  JULIA_BUILTINS.has(name) || JULIA_TYPES.has(name) || CONSTANTS.has(name) || PI_NAMES.includes(name);

export function juliaValueNamed(machine: Machine, name: string): SourceValue | undefined {
  if (JULIA_BUILTINS.has(name)) return juliaBuiltinNamed(name);
  if (PI_NAMES.includes(name)) return inexactNumber(machine, Math.PI, JULIA_IRRATIONAL);
  return JULIA_TYPES.get(name) ?? CONSTANTS.get(name);
}
