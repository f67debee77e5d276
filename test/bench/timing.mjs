import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

export const scratch = mkdtempSync(join(tmpdir(), "sbpgen-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const run = (command, args, options = {}) =>
  execFileSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30, stdio: ["ignore", "pipe", "pipe"], ...options });

/** Seconds for one of `repeats` calls. */
export function seconds(work, repeats = 1) {
  // Starting a peer forks this process, after which its first write to each page faults.
  if (repeats > 1) work();
  const start = performance.now();
  for (let k = 0; k < repeats; k++) work();
  return (performance.now() - start) / 1000 / repeats;
}

/** The best of several rounds for each measurement. They take turns, so that a slow spell hits all alike. */
export function bestOf(rounds, measurements) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(measurements))
      best[name] = Math.min(best[name] ?? Infinity, measure());
  }
  return best;
}

export function printTable(title, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  const heads = Object.keys(rows[0]);
  console.log(
    [`\n${title}\n`, line(heads), line(heads.map(() => "---")), ...rows.map((row) => line(Object.values(row)))].join(
      "\n",
    ),
  );
}

export const ratio = (a, b) => `${(a / b).toFixed(a / b < 5 ? 2 : 1)}×`;
