import { readFileSync } from "node:fs";
import { derive, readClosure } from "../../dist/library/index.js";
import { errorOf } from "../support/waves.js";

export const RESOLUTIONS = [6, 8, 10, 12, 16, 24];

/** The errors of the operator of order 8 by Mattsson, Almquist and van der Weide (2018), which is not in this repository. */
export const RECORD = [9.11e-2, 7.72e-3, 1.11e-3, 2.26e-4, 1.91e-5, 8.7e-7];

export function accuracyPanels() {
  const series = (name, y) => ({ name, x: RESOLUTIONS, y, style: "both" });
  const errors = (closure) => RESOLUTIONS.map((resolution) => errorOf(closure, resolution));
  return [
    {
      title: "Central stencil of order 8: a wave across 81 points",
      x: "points per wavelength",
      y: "RMS error",
      logarithmic: true,
      series: [
        series("sbpgen, free grid", errors(readClosure(readFileSync("examples/closures/central8free.json")))),
        series("Mattsson et al. 2018", RECORD),
        series("uniform grid", errors(derive({ central: 8 }))),
      ],
    },
  ];
}
