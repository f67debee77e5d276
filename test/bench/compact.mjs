// Lele's compact scheme of order 6 along each axis of a cube, in C, against a stencil followed by LAPACK's banded solve.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate } from "sbpgen";
import { gcc } from "./built.mjs";
import { printTable, ratio, run, scratch } from "./timing.mjs";

const SIDE = 192;
const LELE = { name: "lele", implicit: "1/3,1,1/3", stencil: "-1/36,-7/9,0,7/9,1/36" };

function hasOpenBlas() {
  writeFileSync(join(scratch, "empty.c"), "int main(void) { return 0; }\n");
  try {
    gcc("empty.c", "-lopenblas", "-o", "empty");
    return true;
  } catch {
    return false;
  }
}

if (!hasOpenBlas()) {
  console.log("\nThe benchmark of compact schemes is skipped: it needs OpenBLAS, such as Debian's libopenblas-dev.");
  process.exit(0);
}

const { files } = await generate({ targets: ["c"], kernels: ["axis"], schemes: [LELE] });
for (const { path, content } of files) writeFileSync(join(scratch, path), content);
const { norm } = JSON.parse(readFileSync(join(scratch, "lele.json"), "utf8"));
const diagonals = Math.max(norm.rows.length - 1, -norm.interior.offset);
const peer = fileURLToPath(new URL("compact.c", import.meta.url));
gcc("-O3", "-c", "lele.c");
gcc(
  "-O3",
  "-march=native",
  `-DN=${SIDE}`,
  `-DKD=${diagonals}`,
  "-I.",
  peer,
  "lele.o",
  "-lopenblas",
  "-lm",
  "-o",
  "peer",
);
const printed = run(join(scratch, "peer"), [], { env: { ...process.env, OPENBLAS_NUM_THREADS: "1" } });

const rows = printed
  .trim()
  .split("\n")
  .map((line, axis) => {
    const [ours, lower, upper, dgbtrs, dpttrs, dgttrs] = line.split(" ").map(Number);
    return {
      axis,
      "C, ns a point": ((1e9 * ours) / SIDE ** 3).toFixed(1),
      "dpbtrs ÷ C": ratio(Math.min(lower, upper), ours),
      "dgbtrs ÷ C": ratio(dgbtrs, ours),
      "dpttrs ÷ C": ratio(dpttrs, ours),
      "dgttrs ÷ C": ratio(dgttrs, ours),
    };
  });
printTable(`A compact derivative on ${SIDE}³ points, on one thread, against a stencil and LAPACK`, rows);
