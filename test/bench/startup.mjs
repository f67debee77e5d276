import { bestOf, printTable, ratio, run, seconds } from "./timing.mjs";

// Extra certificates slow every start of Node, which would flatter the ratio.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
const start =
  (...args) =>
  () =>
    seconds(() => run(process.execPath, args, { env }));
const { empty, derive } = bestOf(20, {
  empty: start("-e", ""),
  derive: start("dist/sbpgen.cjs", "derive", "--upwind", "9"),
});

printTable("Start-up", [
  {
    "empty Node": `${Math.round(1000 * empty)} ms`,
    "derive --upwind 9": `${Math.round(1000 * derive)} ms`,
    ratio: ratio(derive, empty),
  },
]);
