import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../../generator/index.js";
import { ROOT, workspaceOf } from "./workspace.js";

const made = new Map();

/** The path of a ready-made module as today's printers write it, from its committed closure. */
export async function freshPath(name) {
  const read = (path) => readFileSync(join(ROOT, "generated", path));
  if (!made.has(name)) made.set(name, await generate({ schemes: [{ name, closure: `${name}.json` }] }, { read }));
  return join(workspaceOf(made.get(name).files), `${name}.ts`);
}
