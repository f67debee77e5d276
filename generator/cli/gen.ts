import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { InputError, NoResultError, within, withinAsync } from "../errors.js";
import { readConfig } from "../project/config.js";
import { generate } from "../project/generate.js";
import { readInput } from "./files.js";
import { applyChanges, changesTo } from "./output.js";
import { print, progress, tell } from "./terminal.js";

export interface GenFlags {
  readonly config: string;
  readonly out?: string;
  readonly check?: boolean;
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

  const folder = flags.out ?? besideConfig(config.out ?? "generated");
  const changes = changesTo(folder, files, inputs);
  const stale = [...changes.written.map(({ path }) => path), ...changes.removed];
  if (flags.check && stale.length > 0) {
    const more = stale.length > 5 ? ` and ${stale.length - 5} more` : "";
    throw new NoResultError(`${folder} is stale: ${stale.slice(0, 5).join(", ")}${more}; run "sbpgen gen"`);
  }
  if (!flags.check) applyChanges(folder, changes);
  const done =
    stale.length === 0 ? "up to date" : `${changes.written.length} written, ${changes.removed.length} removed`;
  print(`${folder}: ${files.length} files, ${done}\n`);
}
