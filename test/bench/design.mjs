// The worst error in a band of designed stencils, beside that of the standard ones: the table of docs/tuning.md.
import { derive } from "../../dist/library/index.js";
import { printTable } from "./timing.mjs";

const BOUNDED = { grid: "free", order: 4, maxStiffness: 5 };
const REQUESTS = [
  { offsets: "-4..4", resolution: "6..12", ...BOUNDED },
  { offsets: "-5..5", resolution: "5..16", ...BOUNDED },
  { offsets: "-6..6", resolution: "4..10", ...BOUNDED },
  { offsets: "-4..4", resolution: "6..12", grid: "uniform" },
  { offsets: "-4..4", resolution: "40..100", grid: "free" },
  { offsets: "-4..3", resolution: "6..12", grid: "free" },
];

printTable(
  "The worst error in the band",
  REQUESTS.map((request) => {
    const before = process.cpuUsage();
    const { design, interiorOrder } = derive({ design: true, ...request });
    const { user, system } = process.cpuUsage(before);
    return {
      offsets: request.offsets,
      band: request.resolution,
      grid: request.grid,
      order: interiorOrder,
      designed: design.designedError.toExponential(1),
      standard: design.standardError.toExponential(1),
      time: `${Math.round((user + system) / 1e6)} s`,
    };
  }),
);
