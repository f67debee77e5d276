import { strictEqual } from "node:assert";
import { derive } from "../../dist/library/index.js";
import { bestOf, PYTHON, printTable, ratio, run, scratch, seconds } from "./timing.mjs";

const milliseconds = (time) => `${(1000 * time).toPrecision(3)} ms`;

printTable(
  "Deriving, choosing and verifying, against SymPy's linsolve alone",
  [9, 16].map((upwind) => {
    const { interior, norm, boundaryOrder, freeParameters } = derive({ upwind });
    const r = norm.length;
    const request = {
      r,
      boundaryOrder,
      offset: interior.offset,
      coefficients: interior.coefficients.map((c) => c.toFraction()),
    };
    const { ours, sympy } = bestOf(3, {
      ours: () => seconds(() => derive({ upwind, r }), upwind < 10 ? 50 : 5),
      sympy() {
        const result = JSON.parse(run(PYTHON, ["test/bench/linsolve.py", JSON.stringify(request)]));
        strictEqual(result.parameters, Object.keys(freeParameters).length);
        return result.seconds;
      },
    });
    return { upwind, r, sbpgen: milliseconds(ours), SymPy: `${sympy.toFixed(2)} s`, ratio: ratio(sympy, ours) };
  }),
);

const REPORT_MEMORY = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
const commands = ["--upwind 20", "--central 30", "--upwind 30", "--upwind 9 --tune", "--central 10 --tune"].map(
  (flags) => `derive ${flags}`,
);
printTable(
  "Whole commands",
  [...commands, "gen"].map((command) => {
    const args = command === "gen" ? ["gen", "--out", scratch] : command.split(" ");
    let kilobytes;
    const time = seconds(() => {
      kilobytes = run(process.execPath, ["--import", REPORT_MEMORY, "dist/sbpgen.cjs", ...args])
        .trim()
        .split("\n")
        .at(-1);
    });
    return { command, time: `${time.toFixed(1)} s`, memory: `${Math.round(kilobytes / 1024)} MB` };
  }),
);
