import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { generate } from "sbpgen";
import { run, scratch } from "./timing.mjs";

export const NAMES = ["upwind3", "upwind9"];

/** Generates and compiles both schemes in the scratch folder, and returns their TypeScript modules. */
export async function build(kernels) {
  const schemes = NAMES.map((name) => ({ name, upwind: Number(name.slice(6)) }));
  mkdirSync(join(scratch, "runtime"));
  for (const { path, content } of (await generate({ targets: ["ts", "c", "fortran", "python"], kernels, schemes }))
    .files)
    writeFileSync(join(scratch, path), content);
  for (const name of NAMES) gcc("-O3", ...(kernels.includes("threads") ? ["-fopenmp"] : []), "-c", `${name}.c`);
  const contents = [...NAMES, ...(kernels.includes("threads") ? ["threads"] : [])]
    .map((name) => `export * as ${name} from "./${name}.js";`)
    .join("");
  buildSync({
    stdin: { contents, resolveDir: scratch },
    bundle: true,
    platform: "node",
    format: "esm",
    outfile: join(scratch, "all.mjs"),
  });
  return import(pathToFileURL(join(scratch, "all.mjs")));
}

export const gcc = (...args) => run("gcc", args, { cwd: scratch });

/** The best seconds of each C statement, on arrays u, v and out of n values. */
export function timeC(statements, n, { declarations = "", objects = [], threads = 1 } = {}) {
  const includes = NAMES.map((name) => `#include "${name}.h"\n`).join("");
  const calls = Object.values(statements).map((statement) => `TIME(${statement})`);
  writeFileSync(join(scratch, "calls.h"), `${includes}${declarations}\n#define CALLS ${calls.join(" ")}\n`);
  copyFileSync(new URL("timer.c", import.meta.url), join(scratch, "timer.c"));
  gcc("-O2", "-fopenmp", "timer.c", ...NAMES.map((name) => `${name}.o`), ...objects, "-lgfortran", "-o", "timer");
  const times = run(join(scratch, "timer"), [n], { env: { ...process.env, OMP_NUM_THREADS: threads } }).split(" ");
  return Object.fromEntries(Object.keys(statements).map((key, k) => [key, Number(times[k])]));
}
