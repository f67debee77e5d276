import { NoResultError } from "../errors.js";
import { designOf } from "../kinds/first/measure/design.js";
import { stiffness } from "../kinds/first/measure/stiffness.js";
import { waveError } from "../kinds/first/measure/waves.js";
import type { Closure, SecondDerivative } from "../kinds/first/pair.js";
import { verify } from "./verify.js";

export interface VerifiedSecond extends SecondDerivative {
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  readonly boundaryDerivativeOrder: number;
  /** The grids on which M is known to be positive semidefinite. */
  readonly semidefiniteOn: "every" | readonly number[];
}

/** A closure that has passed exact verification, with what is known of it. Only these are printed or emitted. */
export interface VerifiedClosure extends Closure {
  readonly interiorOrder: number;
  readonly boundaryOrder: number;
  /** Whether H(D₋ − D₊) is positive semidefinite and not zero. */
  readonly dissipative: boolean;
  /** The grids for which that was established: "every", or the sizes that were checked. */
  readonly dissipativeOn: "every" | readonly number[];
  readonly stiffness: number;
  readonly waveError: number;
  readonly second?: VerifiedSecond;
}

/** Verifies a closure exactly and measures it. Throws a NoResultError that names the first fault. */
export function verified(closure: Closure, knownStiffness?: number): VerifiedClosure {
  const { faults, interiorOrder, boundaryOrder, dissipative, second } = verify(closure);
  if (faults.length > 0) throw new NoResultError(faults[0]);
  const design = designOf(closure);
  return {
    ...closure,
    interiorOrder,
    boundaryOrder,
    dissipative: dissipative.holds,
    dissipativeOn: dissipative.sizes,
    stiffness: knownStiffness ?? stiffness(design),
    waveError: waveError(design),
    second: closure.second &&
      second && {
        ...closure.second,
        interiorOrder: second.interiorOrder,
        boundaryOrder: second.boundaryOrder,
        boundaryDerivativeOrder: second.boundaryDerivativeOrder,
        semidefiniteOn: second.semidefinite.sizes,
      },
  };
}
