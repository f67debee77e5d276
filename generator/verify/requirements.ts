import { type Rational, sumOfProducts } from "../exact/rational.js";
import type { Orders } from "../operator/law.js";
import { ordersUnder, type Requirement, type Requirements, requirementsAt } from "../operator/requirements.js";

const isMet = ({ left, right }: Requirement<Rational>): boolean => {
  const [a, b] = [left, right].map((side) => sumOfProducts(side.map(({ factor, entries }) => [factor, ...entries])));
  return a.equals(b);
};

/** The first fault of each law, and the orders, in exact arithmetic. */
export function checkRequirements(requirements: Requirements<Rational>): { faults: string[]; orders: Orders } {
  const failing = requirementsAt(requirements).filter((some) => !isMet(some));
  return {
    faults: failing
      .filter(({ law }, k) => failing.findIndex((other) => other.law === law) === k)
      .map(({ fault }) => fault()),
    orders: ordersUnder(requirements, isMet),
  };
}
