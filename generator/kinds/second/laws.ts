import type { Combination, Law } from "../../operator/law.js";

const M: Combination = [{ of: ["boundary", "derivative"] }, { of: ["norm", "second"], negative: true }];
const D2 = { is: "exact", part: "second", symbol: "D₂", power: 2 } as const;

/** Mattsson and Nordström (2004). */
export const SECOND_LAWS: Law[] = [
  { ...D2, name: "interiorOrder", fault: "the stencil of D₂ is not a second derivative", where: "inside", order: 1 },
  {
    ...D2,
    name: "boundaryOrder",
    fault: "a boundary row of D₂ does not annihilate linear functions",
    where: "ends",
    order: 0,
  },
  {
    is: "exact",
    name: "boundaryDerivativeOrder",
    fault: "S is not a first derivative",
    part: "derivative",
    symbol: "S",
    where: "ends",
    power: 1,
    order: 1,
  },
  { is: "symmetric", name: "symmetric", group: "symM", fault: "M = B·S − H·D₂ is not symmetric", of: M },
  {
    is: "semidefinite",
    name: "semidefinite",
    fault: "M = B·S − H·D₂ is not positive semidefinite",
    of: M,
    square: "minus",
  },
];
