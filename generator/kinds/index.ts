import type { RequestOf } from "../input/option.js";
import { DISSIPATION } from "./dissipation/kind.js";
import type { Kind } from "./kind.js";
import { SECOND } from "./second/kind.js";

/** The kinds that a closure can have beside its first derivatives, by their keys in it and in its file. */
export const KINDS = {
  second: SECOND,
  dissipation: DISSIPATION,
} as const;

type Kinds = typeof KINDS;
type Intersection<Union> = (Union extends unknown ? (x: Union) => void : never) extends (x: infer All) => void
  ? All
  : never;

export type KindKey = keyof Kinds;
export type DataOf<Key extends KindKey> = ReturnType<NonNullable<ReturnType<Kinds[Key]["plan"]>>["derive"]>;
export type FactsOf<Key extends KindKey> = Parameters<Kinds[Key]["describe"]>[0];
export type KindsRequest = Intersection<{ [Key in KindKey]: RequestOf<Kinds[Key]["options"]> }[KindKey]>;

export const ALL_KINDS = Object.entries(KINDS) as readonly (readonly [KindKey, Kind])[];

/** The solvers damp the diffusion of a central closure with it. */
export { deriveDissipation } from "./dissipation/derive.js";
