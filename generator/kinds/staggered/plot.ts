// The two plots of a staggered pair: its error against the resolution, and the frequencies of its standing waves. Those
// are the singular values of H_c^(½)·D_c·Hₙ^(−½). Both are shown beside what the stencil alone would give.
// D_c is the derivative from the nodes to the centres of the cells, and Hₙ and H_c are the norms of those two grids.

import { product, transposed } from "../../float/dense.js";
import { symmetricEigen } from "../../float/jacobi.js";
import { geometricSteps } from "../../float/portable.js";
import { coordinate } from "../../operator/grid.js";
import type { Panel } from "../../text/plot.js";
import { CELLS_CROSSED, modifiedWaveNumber, scaledDerivative, staggeredDesign, staggeredErrors } from "./measure.js";
import type { Staggered } from "./pair.js";

/** The nodes of the grid whose standing waves are shown. */
const SPECTRUM_POINTS = 61;

export function staggeredPanels(pair: Staggered): Panel[] {
  // 2⁷ + 1 resolutions, from 4 to 32 points per wavelength.
  const x = geometricSteps(4, 32, 7);
  const errors = staggeredErrors(pair, x);
  const design = staggeredDesign(pair);
  const a = scaledDerivative(design, SPECTRUM_POINTS);
  const frequencies = symmetricEigen(product(transposed(a), a))
    .values.sort()
    .map((square) => design.slope * Math.sqrt(square));
  // With no flux at x = 0 and a zero just past the last node, mode k is cos κx with k + ½ half waves on the grid.
  const length = coordinate(design.nodeGrid, SPECTRUM_POINTS);
  const kappas = frequencies.map((_, k) => (Math.PI * (k + 0.5)) / length);
  return [
    {
      title: `Error of a wave that crosses ${CELLS_CROSSED} cells`,
      x: "points per wavelength",
      y: "RMS error",
      logarithmic: true,
      series: [
        { name: "added by the closure", x, y: errors.map((at) => at.closure) },
        { name: "stencil alone", x, y: errors.map((at) => at.stencil), style: "dashed" },
      ],
    },
    {
      title: "Standing waves with no flux through the end",
      x: "wave number times h",
      y: "frequency times h",
      series: [
        { name: "closure", x: kappas, y: frequencies, style: "points" },
        {
          name: "stencil alone",
          x: kappas,
          y: kappas.map((kappa) => design.slope * modifiedWaveNumber(design.stencil, kappa)),
          style: "dashed",
        },
      ],
    },
  ];
}
