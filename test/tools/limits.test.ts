import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, ROOT, run, sbpgen, snapshot, workspace } from "../support/workspace.js";

/** The caps are far above what a refusal needs, and far below what the work would take. */
const capped = (args, folder) =>
  run(process.execPath, ["--max-old-space-size=200", CLI, ...args], folder, { timeout: 20_000 });
const advection = (more) => ({ hyperbolic: ["u"], A: [["1"]], exact: { u: "x - t" }, ...more });
const solving = ["solve", "p.json", "--until", "1"];

test.each([
  ["a stencil's width", ["derive", "--stencil", Array(66).fill(1).join(), "--offset", "-33"], {}, /65/],
  ["the order of a stencil", ["derive", "--upwind", "65"], {}, /64/],
  ["r", ["derive", "--upwind", "3", "--r", "129"], {}, /128/],
  ["the digits of a number", ["derive", "--stencil", `-1,1.${"0".repeat(1999)}1`], {}, /2,?000/],
  ["an exponent", ["derive", "--stencil", "-1,1e999999999"], {}, /2,?000/],
  ["a config's size", ["gen", "--config", "p.json"], " ".repeat(10_000_001), /10 MB/],
  ["a table's size", ["audit", "p.json"], "1,".repeat(5_000_001), /10 MB/],
  ["the unknowns", solving, { hyperbolic: Array.from({ length: 33 }, (_, k) => `u${k}`) }, /32/],
  ["an expression's depth", solving, advection({ C: [`${"sin(".repeat(201)}u${")".repeat(201)}`] }), /200/],
  ["an expression's length", solving, advection({ C: [`${"u+".repeat(5000)}u`] }), /10,?000/],
  ["the cells", [...solving, "--cells", "10000001"], advection(), /10000000/],
  ["a matrix's points", ["derive", "--upwind", "3", "--format", "mtx", "--points", "10000002"], {}, /10000001/],
])("just past the limit on %s there is a refusal that names it", (_, args, file, limit) => {
  const { status, stderr } = capped(args, workspace({ "p.json": file }));
  expect([status, stderr]).toEqual([2, expect.stringMatching(limit)]);
  expect(stderr.length).toBeLessThan(300);
});

const schemes = (upwind) => ({
  targets: ["c", "fortran", "python"],
  schemes: Array.from({ length: 40 }, (_, k) => ({ name: `s${k}`, upwind })),
});

test.each([
  ["writes its first file", (name) => name.endsWith(".tmp")],
  ["moves its first file into place", (name) => !name.endsWith(".tmp")],
])("when gen is killed as it %s, no file is half written, and the next run mends the rest", async (_, isTime) => {
  const [folder, clean] = [2, 3].map((order) => workspace({ "sbpgen.config.json": schemes(order) }));
  const out = join(folder, "generated");
  for (const some of [folder, clean]) sbpgen(["gen"], some);
  const [before, after] = [snapshot(out), snapshot(join(clean, "generated"))];
  writeFileSync(join(folder, "sbpgen.config.json"), JSON.stringify(schemes(3)));
  const child = spawn(process.execPath, [CLI, "gen"], { cwd: folder, stdio: "ignore" });
  const watcher = watch(out, (_, name) => isTime(name) && child.kill("SIGKILL"));
  await once(child, "exit");
  watcher.close();
  for (const name of readdirSync(out).filter((name) => !name.endsWith(".tmp")))
    expect([before[name], after[name]].includes(readFileSync(join(out, name), "utf8")), name).toBe(true);
  expect(sbpgen(["gen"], folder).status).toBe(0);
  expect(snapshot(out)).toEqual(after);
});

test("a closed pipe ends the output quietly", () => {
  const line = `set -o pipefail; node "${CLI}" derive --upwind 3 --format mtx --points 1000000 | head -n 1`;
  expect(run("bash", ["-c", line])).toEqual({
    status: 0,
    stdout: "%%MatrixMarket matrix coordinate real general\n",
    stderr: "",
  });
});

test("Ctrl-C ends long work at once", async () => {
  const child = spawn(
    process.execPath,
    [CLI, "solve", "examples/navier-stokes.json", "--until", "1000", "--cells", "5000"],
    { cwd: ROOT },
  );
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});
