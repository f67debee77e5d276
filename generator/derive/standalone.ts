// Takes a request for a kind that stands alone, such as a staggered pair, and gives its operators derived and verified.

import type { Warn } from "../errors.js";
import type { OptionSpecs, RequestOf } from "../input/option.js";
import { ALL_STANDALONES, type StandaloneKey, standaloneKind } from "../kinds/index.js";
import type { ErrorAt } from "../operator/measure/dispersion.js";
import type { PairRequest } from "../request/options.js";
import { type VerifiedStandalone, verifiedStandalone } from "../verify/verified.js";
import { checkOrders, lowerOrders, type PlannedWork } from "./promises.js";
import type { ClosureRequest } from "./request.js";

export type StandaloneDerivation<Key extends StandaloneKey = StandaloneKey> = VerifiedStandalone<Key> & {
  /** The error that the closure adds at several resolutions, beside the stencil's own. */
  readonly waveErrors: readonly ErrorAt[];
  /** What would help, if the closure and not the stencil limits the accuracy. */
  readonly advice?: string;
  readonly warnings: readonly string[];
};

export type StaggeredDerivation = StandaloneDerivation<"staggered">;

export type CompactDerivation = StandaloneDerivation<"compact">;

/** A request that is known to give a compact scheme. */
export type CompactRequest = ClosureRequest & { readonly implicit: NonNullable<ClosureRequest["implicit"]> };

/** A half-integer as text, such as "-3/2" or "-1.5". A stencil at such an offset is staggered. */
type Half = `${number}/2` | `${number}.5`;

/** A request that is known to give a staggered pair. */
export type StaggeredRequest = ClosureRequest &
  (
    | { readonly staggered: number | string }
    | { readonly offset: Half }
    | { readonly stencil: { readonly offset: Half } }
  );

/** The type that the registry's kinds take, since the particular types of their options are erased there. */
type AnyRequest = PairRequest & RequestOf<OptionSpecs>;

/** The key of the standalone kind that the request asks for. Undefined if the request is for a closure. */
export const standaloneAskedFor = (request: ClosureRequest): StandaloneKey | undefined =>
  ALL_STANDALONES.find(([, kind]) => kind.isAskedFor(request as AnyRequest))?.[0];

/** Checks a request for the standalone kind of this key. */
export function planStandalone(
  key: StandaloneKey,
  request: ClosureRequest,
  warn: Warn,
): PlannedWork<VerifiedStandalone & Pick<StandaloneDerivation, "waveErrors">> {
  const plan = standaloneKind(key).plan(request as AnyRequest, warn);
  return {
    seconds: plan.seconds,
    shortcuts: lowerOrders(plan.orders.boundaryOrder ?? 0),
    run(onProgress) {
      const operators = verifiedStandalone(key, plan.derive(onProgress));
      checkOrders(operators, plan.orders);
      plan.review(operators, warn);
      const advice = plan.advice?.(operators);
      return { ...operators, waveErrors: plan.waveErrors(operators), ...(advice && { advice }) };
    },
  };
}
