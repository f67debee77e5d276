// D₂(b) in C, which reads b on each call, against SciPy's product with the matrix that is assembled for one b.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "sbpgen";
import { build, gcc, timeC } from "./built.mjs";
import { PYTHON, printTable, ratio, run, scratch } from "./timing.mjs";

await build([]);
const rows = [];
for (const order of [4, 8]) {
  const { files } = await generate({ targets: ["c"], schemes: [{ name: "wave", central: order, variable: true }] });
  for (const { path, content } of files) writeFileSync(join(scratch, path), content);
  gcc("-O3", "-c", "wave.c");
  for (const n of [1e3, 1e5, 1e7]) {
    const { ours } = timeC({ ours: "wave_second_variable(u, v, out, n, 0.1)" }, n, {
      declarations: '#include "wave.h"',
      objects: ["wave.o"],
    });
    const repeats = Math.ceil(1e6 / n);
    // The time of a product depends only on where the entries are. This band leaves out the wider boundary rows.
    const script = `import timeit, numpy as np, scipy.sparse as sp
u, d = np.sin(np.arange(${n})), sp.diags(np.arange(1., ${order + 2}), np.arange(${order + 1}) - ${order / 2}, (${n}, ${n}), "csr")
print(min(timeit.repeat(lambda: d @ u, number=${repeats}, repeat=7)))`;
    const csr = Number(run(PYTHON, ["-c", script])) / repeats;
    rows.push({
      order,
      N: n.toExponential().replace("+", ""),
      "C, ns a point": ((1e9 * ours) / n).toFixed(2),
      "CSR ÷ C": ratio(csr, ours),
    });
  }
}
printTable("The second derivative with a variable coefficient, as ratios of times", rows);
