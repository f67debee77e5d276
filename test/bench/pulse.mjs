// Error against work, for a pulse between two walls. SBPGEN_TABLES must name a folder with the records in uneven/.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { generate } from "sbpgen";
import { bounce, bounces, errorForWork } from "../support/pulse.mjs";
import { printTable, scratch } from "./timing.mjs";

const TABLES = process.env.SBPGEN_TABLES;
const WORKS = [3e6, 1e7, 3e7];

async function moduleOf(scheme) {
  for (const { path, content } of (await generate({ schemes: [scheme] }, { read: readFileSync })).files) {
    mkdirSync(dirname(join(scratch, path)), { recursive: true });
    writeFileSync(join(scratch, path), content);
  }
  const outfile = join(scratch, `${scheme.name}.mjs`);
  buildSync({ entryPoints: [join(scratch, `${scheme.name}.ts`)], bundle: true, format: "esm", outfile });
  return import(pathToFileURL(outfile));
}

const rows = { conserving: [], characteristic: [] };
for (const [kind, order] of [
  ["central", 6],
  ["central", 8],
  ["central", 10],
  ["central", 12],
  ["upwind", 7],
  ["upwind", 9],
]) {
  const record = `${kind === "central" ? "mattsson2018-accurate" : "mattsson2026-upwind"}-${order}.json`;
  const schemes = {
    free: { closure: `generated/${kind}${order}free.json` },
    ...(TABLES && { record: { closure: join(TABLES, "uneven", record) } }),
    uniform: { [kind]: order },
  };
  for (const [closure, scheme] of Object.entries(schemes)) {
    const module = await moduleOf({ name: `${kind}${order}${closure}`, ...scheme });
    for (const walls of Object.keys(rows)) {
      const runs = bounces(module, 640, walls);
      const cell = (error) => (Number.isNaN(error) ? "" : error.toExponential(1));
      const errors = WORKS.map((work) => [work.toExponential(), cell(errorForWork(runs, work))]);
      const { courant, error } = bounce(module, 81, walls);
      rows[walls].push({
        stencil: `${kind} ${order}`,
        closure,
        "Δt/Δx": courant.toFixed(2),
        "81 points": cell(error),
        ...Object.fromEntries(errors),
      });
    }
  }
}
for (const [walls, some] of Object.entries(rows))
  printTable(`A pulse between ${walls} walls: its error on 81 points, and by the number of multiplications`, some);
