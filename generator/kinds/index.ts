// The registry of kinds. Verification, the audit, proofs, files, formats and kernels find every kind here, by its key
// in a closure and in a closure file. A new kind needs its own folder, and one line below.

import type { Rational } from "../exact/rational.js";
import type { RequestOf } from "../input/option.js";
import { COMPACT } from "./compact/kind.js";
import { DISSIPATION } from "./dissipation/kind.js";
import type { Field } from "./fields.js";
import { FIRST } from "./first/kind.js";
import type { AdditionKind, StandaloneKind } from "./kind.js";
import { SECOND } from "./second/kind.js";
import { STAGGERED } from "./staggered/kind.js";
import { VARIABLE } from "./variable/kind.js";

/** The kinds that a closure can have beside its first derivatives. */
const ADDITIONS = { second: SECOND, dissipation: DISSIPATION, variable: VARIABLE } as const;

/** The kinds that take the place of a closure. A request goes to the first that it asks for. */
const STANDALONES = { compact: COMPACT, staggered: STAGGERED } as const;

export const KINDS = { first: FIRST, ...ADDITIONS, ...STANDALONES } as const;

type Kinds = typeof KINDS;
export type AdditionKey = keyof typeof ADDITIONS;
export type StandaloneKey = keyof typeof STANDALONES;
type Key = AdditionKey | StandaloneKey;

/** The type of a kind's exact numbers, such as `Dissipation`. It is read off the first parameter of `exports`. */
export type DataOf<Own extends Key> = Parameters<Kinds[Own]["exports"]>[0];
/** The type of a kind's measures, which is what its function `measures` returns. */
export type MeasuresOf<Own extends Key> = ReturnType<NonNullable<Kinds[Own]["measures"]>>;
/**
 * The type of an addition's facts. Its `symbolic` takes `Data & Facts`, so omitting the data's keys leaves the facts.
 */
export type FactsOf<Own extends AdditionKey> = Omit<Parameters<Kinds[Own]["symbolic"]>[0], keyof DataOf<Own>>;

/**
 * The keys of the additions whose data are only stencils and rows, such as "second". These are the kinds that have
 * `banded`. The type maps each key to itself if it qualifies and to `never` if not, and takes the union of the results.
 */
export type BandedKey = {
  [Own in AdditionKey]: DataOf<Own>[keyof DataOf<Own>] extends Field<Rational> | undefined ? Own : never;
}[AdditionKey];

/**
 * Turns the union A | B into the intersection A & B. It first forms ((x: A) => void) | ((x: B) => void), and then has
 * TypeScript infer an argument that suits both functions, which must be an A and a B at once.
 */
type Intersection<Union> = (Union extends unknown ? (x: Union) => void : never) extends (x: infer All) => void
  ? All
  : never;

/** The keys of a request that belong to kinds other than the first derivative. */
export type KindsRequest = Intersection<{ [Own in Key]: RequestOf<Kinds[Own]["options"]> }[Key]>;

/** The additions as [key, kind], with their particular types erased, for code that treats all kinds alike. */
export const ALL_ADDITIONS = Object.entries(ADDITIONS) as readonly (readonly [AdditionKey, AdditionKind])[];
export const ALL_STANDALONES = Object.entries(STANDALONES) as readonly (readonly [StandaloneKey, StandaloneKind])[];

export const standaloneKind = (key: StandaloneKey): StandaloneKind => STANDALONES[key];

/** The names of the matrices that users can ask of a standalone kind, such as "toNodes". */
export const STANDALONE_MATRICES = Object.values(STANDALONES).flatMap(({ matrices }) => matrices);

// These belong to particular kinds, and are passed on so that later stages need not import from a kind's folder.
// For example, the solvers call `deriveDissipation` to damp the diffusion of a central closure.
export type { Compact, CompactMatrix } from "./compact/operator.js";
export { deriveDissipation } from "./dissipation/derive.js";
export { NoClosureError } from "./first/certificate.js";
export type { GeneralSolution } from "./first/general-solution.js";
export type { PairReport } from "./first/kind.js";
