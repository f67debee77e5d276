import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { type GeneratedFile, isMarked, MARKER_WITHIN } from "../targets/marker.js";
import { isAbandoned, onFiles, readStart, writeAll } from "./files.js";

/** How an output folder differs from what it should hold. Paths are relative to it. */
export interface Changes {
  readonly written: readonly GeneratedFile[];
  /** Generated earlier, and no longer asked for. */
  readonly removed: readonly string[];
  /** In the way, and not written by `gen`. */
  readonly foreign: readonly string[];
}

function filesIn(folder: string): string[] {
  const list = (prefix: string): string[] => {
    const place = join(folder, prefix);
    if (!existsSync(place)) return [];
    return readdirSync(place, { withFileTypes: true }).flatMap((entry) =>
      entry.isFile() ? [prefix + entry.name] : [],
    );
  };
  return [...list(""), ...list("runtime/")].sort();
}

function isOurs(folder: string, path: string): boolean {
  try {
    return (
      lstatSync(join(folder, path)).isFile() && isMarked(path, readStart(join(folder, path), MARKER_WITHIN).toString())
    );
  } catch {
    return false;
  }
}

/** `inputs` are the files that the run has read. They are never removed, even if `gen` once wrote them. */
export function changesTo(folder: string, files: readonly GeneratedFile[], inputs: readonly string[]): Changes {
  return onFiles(`${folder}: cannot be used as the output folder`, () => {
    const present = filesIn(folder);
    const kept = new Set(inputs.filter(existsSync).map((path) => realpathSync(path)));
    const foreign = files
      .map(({ path }) => path)
      .filter((path) => lstatSync(join(folder, path), { throwIfNoEntry: false }) && !isOurs(folder, path));
    // Git may have given the files CRLF line ends.
    const isCurrent = ({ path, content }: GeneratedFile): boolean =>
      present.includes(path) && readFileSync(join(folder, path), "utf8").replaceAll("\r\n", "\n") === content;
    const isLeftOver = (path: string): boolean =>
      files.every((file) => file.path !== path) && isOurs(folder, path) && !kept.has(realpathSync(join(folder, path)));
    return { written: files.filter((file) => !isCurrent(file)), removed: present.filter(isLeftOver), foreign };
  });
}

export function applyChanges(folder: string, { written, removed, foreign }: Changes): void {
  if (foreign.length > 0) {
    throw new InputError(
      `${join(folder, foreign[0])}: was not written by sbpgen gen, so it is not overwritten; move it, or change the name or "out"`,
    );
  }
  writeAll(written.map(({ path, content }) => ({ path: join(folder, path), content })));
  const abandoned = filesIn(folder).filter((path) => isAbandoned(path.replace("runtime/", "")));
  for (const path of [...removed, ...abandoned])
    onFiles(`${join(folder, path)}: cannot be removed`, () => rmSync(join(folder, path), { force: true }));
}
