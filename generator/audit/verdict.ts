// What an audit says of a table. Programs get it from `audit`, and text.ts prints it. In the comments, H is the norm,
// h the grid spacing, r the number of boundary rows and τ their order.

import type { Vector } from "../exact/matrix.js";
import type { Rational } from "../exact/rational.js";
import { type AdditionKey, ALL_STANDALONES, type StandaloneKey } from "../kinds/index.js";
import type { Orders } from "../operator/law.js";
import type { NormKind, PairPart } from "../operator/pair.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";
import type { Suspect } from "./diagnose.js";

/** The exact closure that a table stands for, or should. */
export interface Repair<Exact = VerifiedClosure> {
  readonly closure: Exact;
  /** The largest difference between a number of the closure and that of the given table, at unit spacing. */
  readonly largestChange: number;
  /** False if the mistakes were not found, and this is only the nearest closure. */
  readonly certain: boolean;
}

/** What is known of a sound table. */
export interface Properties {
  /** The size of the smallest grid. */
  readonly minPoints: number;
  /** The stiffness of the exact closure that the table stands for. */
  readonly stiffness: number;
  /** The wave error of the same closure. */
  readonly waveError: number;
  /** For each row, the coefficient of h^τ·u⁽τ⁺¹⁾ in its error. */
  readonly truncation: Readonly<Record<PairPart, Vector>>;
  /**
   * The parameters that pick this closure from its family, as the option `set` of `derive` takes them. They are missing
   * if the closure was not placed in a family.
   */
  readonly freeParameters?: Readonly<Record<string, Rational>>;
}

/** A wrong entry as source code has it, in the array in which it is typed. */
export interface TypedPlace {
  /** Like Q_U(2,3) or rows[1][2]. */
  readonly entry: string;
  readonly name: string;
  /** In the code's own numbering. */
  readonly index: readonly number[];
  readonly line: number;
  readonly found: string;
  readonly expected: string;
}

export interface PlacedSuspect extends Suspect {
  readonly source?: TypedPlace;
}

/** For a kind that stands alone, such as "staggered", the repair is under its key and not under `repair`. */
type StandaloneRepairs = { readonly [Key in StandaloneKey]?: Repair<VerifiedStandalone<Key>> };

/** Programs may rely on a verdict's `kind` being one of these, so the list never grows. */
const FIXED_KINDS = ["second", "dissipation", "staggered"] as const;

/** All that the audit has found out about one table. */
export interface Verdict extends StandaloneRepairs {
  readonly name?: string;
  /** Whether the table is sound, so that `faults` is empty. */
  readonly ok: boolean;
  /** False if the table has rounded decimals, and is judged to their precision. */
  readonly exact: boolean;
  readonly r: number;
  readonly norm: NormKind;
  /** The first points, if they are uneven. */
  readonly grid?: readonly string[];
  /** What the first derivatives give for u = x, as a fraction, if that is not 1. The orders hold up to this factor. */
  readonly slope?: string;
  /** Whether the SBP identity holds at the left end. */
  readonly identity: boolean;
  /** Whether H is positive definite. */
  readonly positive: boolean;
  /** Whether the right boundary mirrors the left, if both are given. */
  readonly mirrored?: boolean;
  /** The order of the stencil. An order is −1 if not even constants are differentiated exactly. */
  readonly interiorOrder: number;
  /** The order τ of the least accurate boundary row. */
  readonly boundaryOrder: number;
  /** The order of each boundary row of D₋ and of D₊. */
  readonly rowOrders: Readonly<Record<PairPart, readonly number[]>>;
  /** Whether the table is sound, and H(D₋ − D₊) is positive semidefinite and not zero. */
  readonly dissipative: boolean;
  /** What is wrong, in words: first the cause, and then the laws that fail. */
  readonly faults: readonly string[];
  /** The wrong entries, if they were found. */
  readonly suspects: readonly PlacedSuspect[];
  /** How source code stores the table, if not as the plain rows of D, such as "transposed". */
  readonly layout?: string;
  /** Whether source code declares the table in single precision, to which it is then judged. */
  readonly single?: boolean;
  /** What was assumed in reading the table, and what is unusual without being a fault. */
  readonly warnings: readonly string[];
  /** What was not checked, if the orders could not be judged. They are then −1. */
  readonly unchecked?: string;
  /** The orders of the operators of other kinds, by their keys. */
  readonly additions?: { readonly [Key in AdditionKey]?: Orders };
  /**
   * The kind of a table that has no pair D₋, D₊. The orders above are then those of that kind. Later releases may add
   * kinds.
   */
  readonly operatorKind?: AdditionKey | StandaloneKey;
  /** The same, if it is one of these three. */
  readonly kind?: (typeof FIXED_KINDS)[number];
  /** Present only if the table is sound and has first derivatives. */
  readonly properties?: Properties;
  readonly repair?: Repair;
}

/** The members of a verdict that name its kind. */
export function kindFields(operatorKind: AdditionKey | StandaloneKey): Pick<Verdict, "kind" | "operatorKind"> {
  const kind = FIXED_KINDS.find((fixed) => fixed === operatorKind);
  return kind ? { kind, operatorKind } : { operatorKind };
}

/** The repair of a kind that stands alone, under whichever key it is. */
export const standaloneRepairIn = (verdict: Verdict): Repair<VerifiedStandalone> | undefined =>
  ALL_STANDALONES.map(([key]) => verdict[key]).find((repair) => repair !== undefined);

/** The repair of a table of any kind. */
export const repairIn = (verdict: Verdict): Repair<VerifiedClosure | VerifiedStandalone> | undefined =>
  verdict.repair ?? standaloneRepairIn(verdict);
