import { F } from "./exact.js";
import { centreCount, number, staggeredMatrix } from "./kinds.js";

// Published staggered stencils, and a pair on a whole grid, from the conventions of its file alone.

export const LIU = {
  stencil:
    "0.1700324e-2,-0.1507536e-1,0.9382142e-1,-0.1217990e+1,0.1217990e+1,-0.9382142e-1,0.1507536e-1,-0.1700324e-2",
  offset: "-7/2",
};
export const HOLBERG = {
  stencil: "0.0026274,-0.018063,0.099537,-1.2257,1.2257,-0.099537,0.018063,-0.0026274",
  offset: "-7/2",
};

/** The points, derivatives, weights and P₀ on n nodes, at unit spacing. */
export function wholePair(file, n) {
  const m = centreCount(file, n);
  const slope = number(file.slope ?? "1");
  const pointAt = (list, k) => F(list[Math.min(k, list.length - 1)]).valueOf() + Math.max(0, k - list.length + 1);
  const nodes = file.grid ?? ["0"];
  const length = pointAt(nodes, n >> 1) + pointAt(nodes, (n - 1) >> 1);
  const points = (list, count) =>
    Array.from({ length: count }, (_, k) => (2 * k < count ? pointAt(list, k) : length - pointAt(list, count - 1 - k)));
  const weights = (first, count) =>
    Array.from({ length: count }, (_, k) => first[Math.min(k, count - 1 - k)]).map((w) => (w ? number(w) : 1 / slope));
  return {
    slope,
    x: points(nodes, n),
    y: points(file.centreGrid, m),
    dn: staggeredMatrix(file, "toNodes", n),
    dc: staggeredMatrix(file, "toCentres", n),
    wn: weights(file.nodeNorm, n),
    wc: weights(file.centreNorm, m),
    value: Array.from({ length: m }, (_, j) => number(file.boundaryValue[j] ?? "0")),
  };
}
