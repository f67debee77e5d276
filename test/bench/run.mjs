// npm run bench [-- NAME…]. Each benchmark gets a process of its own.
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

const ALL = [
  "kernels",
  "targets",
  "arrays",
  "equations",
  "script-equations",
  "variable",
  "compact",
  "startup",
  "derive",
  "solver",
  "pulse",
  "design",
];

console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ALL) {
  execFileSync(process.execPath, ["--expose-gc", fileURLToPath(new URL(`${name}.mjs`, import.meta.url))], {
    stdio: "inherit",
  });
}
