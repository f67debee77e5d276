import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError, NoResultError, within, withinAsync } from "../errors.js";
import { readConfig } from "../project/config.js";
import { generate } from "../project/generate.js";
import { readInput } from "./files.js";
import { applyChanges, type Changes, changesTo } from "./output.js";
import { ownedBy, ownerFor } from "./owner.js";
import { print, progress, tell } from "./terminal.js";

export interface GenFlags {
  readonly config: string;
  readonly out?: string;
  readonly check?: boolean;
}

const some = (paths: readonly string[]): string =>
  paths.slice(0, 4).join(", ") + (paths.length > 4 ? ` and ${paths.length - 4} more` : "");

function staleness(folder: string, { written, removed, foreign }: Changes, { config, out }: GenFlags): string {
  const paths = written.map(({ path }) => path).filter((path) => !foreign.includes(path));
  const isThere = (path: string): boolean => existsSync(join(folder, path));
  const kinds = Object.entries({
    different: paths.filter(isThere),
    missing: paths.filter((path) => !isThere(path)),
    "left over": removed,
    "in the way and not written by gen": foreign,
  }).flatMap(([kind, list]) => (list.length > 0 ? [`${some(list)} (${kind})`] : []));
  const command = [
    "sbpgen gen",
    config !== "sbpgen.config.json" && `--config ${config}`,
    out !== undefined && `--out ${out}`,
  ]
    .filter(Boolean)
    .join(" ");
  return `${folder} is stale: ${kinds.join("; ")}; ${foreign.length > 0 ? "move what is in the way, and " : ""}run "${command}"`;
}

export async function runGen(flags: GenFlags): Promise<void> {
  if (!existsSync(flags.config))
    throw new InputError(`${flags.config}: no such file; run "sbpgen init", or name one with --config`);
  const config = within(flags.config, () => readConfig(readInput(flags.config)));
  const besideConfig = (path: string): string => (isAbsolute(path) ? path : join(dirname(flags.config), path));
  const inputs = [flags.config];
  const read = (path: string): Uint8Array => {
    inputs.push(besideConfig(path));
    return readInput(besideConfig(path));
  };
  const { files, warnings } = await withinAsync(flags.config, generate(config, { read, onProgress: progress }));
  for (const warning of warnings) tell("warning", warning);

  const { out = "generated" } = config;
  const [folder, owner] = [flags.out ?? besideConfig(out), ownerFor(flags.config, out)];
  const elsewhere = resolve(folder) !== resolve(besideConfig(out));
  const changes = changesTo(
    folder,
    files.map((file) => ownedBy(owner, file)),
    { owner, inputs, elsewhere },
  );
  const { written, removed, others } = changes;
  for (const warning of changes.warnings) tell("warning", warning);
  if (others.length > 0)
    tell("note", `${folder} also has files of another config, which are left alone: ${some(others)}`);
  if (flags.check && written.length + removed.length > 0) throw new NoResultError(staleness(folder, changes, flags));
  if (!flags.check) applyChanges(folder, changes);
  const done =
    written.length + removed.length === 0 ? "up to date" : `${written.length} written, ${removed.length} removed`;
  print(`${folder}: ${files.length} files, ${done}${removed.length > 0 ? ` (${some(removed)})` : ""}\n`);
}
