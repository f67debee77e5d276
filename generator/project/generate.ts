import { type Derivation, derive, type ProgressOptions } from "../derive/derive.js";
import { type GeneratedFile, marker } from "../emit/marker.js";
import { InputError, within } from "../errors.js";
import { lower } from "../kernel/lower.js";
import { closureJson, printJson } from "../report/json.js";
import { type VerifiedClosure, verified } from "../verify/verified.js";
import { readClosure } from "./closure-file.js";
import { type Config, checkConfig, type SchemeConfig } from "./config.js";

export interface GenerateOptions extends ProgressOptions {
  /** Gives the content of a file that the config names. The library itself reads none. */
  readonly read?: (path: string) => Uint8Array | string;
}

export interface Generated {
  /** In the order of their paths. */
  readonly files: readonly GeneratedFile[];
  readonly warnings: readonly string[];
}

function closureOf(
  { name, closure: path, ...request }: SchemeConfig,
  { read, onProgress }: GenerateOptions,
): VerifiedClosure | Derivation {
  if (path === undefined) return derive(request, { onProgress: (message) => onProgress?.(`${name}: ${message}`) });
  if (!read) throw new InputError("closure: pass a `read` function to generate, so that it can get at the file");
  return within(path, () => verified(readClosure(read(path))));
}

function closureFile(name: string, closure: VerifiedClosure | Derivation): GeneratedFile {
  const path = `${name}.json`;
  return { path, content: `${printJson(closureJson(closure, { generated: marker(path), name }))}\n` };
}

/** Everything that a config asks for, as files for the caller to write. The same config gives the same bytes. */
export async function generate(config: Config, options: GenerateOptions = {}): Promise<Generated> {
  const schemes = (checkConfig(config).schemes ?? []).map((scheme, k) =>
    within(`schemes[${k}] (${scheme.name})`, () => {
      const closure = closureOf(scheme, options);
      return { closure, lowered: lower(scheme.name, closure) };
    }),
  );
  const { printTypeScript } = await import("../emit/typescript.js");
  const files = new Map<string, GeneratedFile>();
  for (const { closure, lowered } of schemes) {
    options.onProgress?.(`${lowered.name}: printing`);
    for (const file of [closureFile(lowered.name, closure), ...(await printTypeScript(lowered))])
      files.set(file.path, file);
  }
  return {
    files: [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    warnings: schemes.flatMap(({ closure, lowered }) =>
      ("warnings" in closure ? closure.warnings : []).map((text) => `${lowered.name}: ${text}`),
    ),
  };
}
