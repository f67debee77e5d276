import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** Third-party tables are not in this repository. SBPGEN_TABLES names a folder that has published/, uneven/ and faulty/. */
export const TABLES = process.env.SBPGEN_TABLES;

export function tablesIn(kind) {
  if (!TABLES) return [];
  return readdirSync(join(TABLES, kind)).map((file) => {
    const path = join(TABLES, kind, file);
    return { name: file.replace(/\.json$/, ""), path, content: readFileSync(path, "utf8") };
  });
}
