import type { Combination, Law } from "../../operator/law.js";

const ENERGY: Combination = [{ of: ["norm", "dissipation"] }];
const A = { is: "exact", part: "dissipation", symbol: "A", power: 1, vanishes: true } as const;

/** Mattsson, Svärd and Nordström (2004), for a stencil of reach s. */
export const dissipationLaws = (s: number): Law[] => [
  {
    ...A,
    name: "interiorOrder",
    fault: `the stencil of A does not annihilate polynomials of degree ${2 * s - 1}`,
    where: "inside",
    order: 2 * s - 1,
  },
  {
    ...A,
    name: "boundaryOrder",
    fault: `a boundary row of A does not annihilate polynomials of degree ${s - 1}`,
    where: "ends",
    order: s - 1,
  },
  { is: "symmetric", name: "symmetric", group: "symA", fault: "H·A is not symmetric", of: ENERGY },
  { is: "semidefinite", name: "semidefinite", fault: "H·A is not positive semidefinite", of: ENERGY },
];
