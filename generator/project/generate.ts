import { type Derivation, derive, type ProgressOptions } from "../derive/derive.js";
import { type GeneratedFile, marker } from "../emit/marker.js";
import { InputError, within, withinAsync } from "../errors.js";
import { lower } from "../kernel/lower.js";
import { deriveAndProve, type Proof } from "../proof/prove.js";
import { formatClosure } from "../report/format.js";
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

interface Built {
  readonly closure: VerifiedClosure | Derivation;
  readonly proof?: Proof;
}

async function build(
  { name, closure: path, prove, format: _, ...request }: SchemeConfig,
  { read, onProgress }: GenerateOptions,
): Promise<Built> {
  if (path !== undefined) {
    if (!read) throw new InputError("closure: pass a `read` function to generate, so that it can get at the file");
    return { closure: within(path, () => verified(readClosure(read(path)))) };
  }
  const options = { onProgress: (message: string) => onProgress?.(`${name}: ${message}`) };
  if (!prove) return { closure: derive(request, options) };
  const { derivation, proof } = await deriveAndProve(request, options);
  return { closure: derivation, proof };
}

/** The closure file, and whatever else the scheme asks to have in writing. */
function tableFiles({ name, format }: SchemeConfig, { closure, proof }: Built): GeneratedFile[] {
  const json = `${name}.json`;
  const marked = (path: string, comment: string, text: string): GeneratedFile => ({
    path,
    content: `${comment}${marker(path)}\n\n${text}`,
  });
  return [
    { path: json, content: `${printJson(closureJson(closure, { generated: marker(json), name }))}\n` },
    ...(format === "text" ? [marked(`${name}.txt`, "", formatClosure(closure, format))] : []),
    ...(format === "latex" ? [marked(`${name}.tex`, "% ", formatClosure(closure, format))] : []),
    ...(proof ? [marked(`${name}.proof.txt`, "", formatClosure(closure, "text", proof))] : []),
  ];
}

async function generateScheme(scheme: SchemeConfig, options: GenerateOptions): Promise<Generated> {
  const built = await build(scheme, options);
  const { printTypeScript } = await import("../emit/typescript.js");
  return {
    files: [...tableFiles(scheme, built), ...(await printTypeScript(lower(scheme.name, built.closure)))],
    warnings: ("warnings" in built.closure ? built.closure.warnings : []).map((text) => `${scheme.name}: ${text}`),
  };
}

/** Everything that a config asks for, as files for the caller to write. The same config gives the same bytes. */
export async function generate(config: Config, options: GenerateOptions = {}): Promise<Generated> {
  const parts: Generated[] = [];
  for (const [k, scheme] of (checkConfig(config).schemes ?? []).entries()) {
    parts.push(await withinAsync(`schemes[${k}] (${scheme.name})`, generateScheme(scheme, options)));
  }
  const files = new Map(parts.flatMap((part) => part.files.map((file) => [file.path, file])));
  return {
    files: [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
    warnings: parts.flatMap((part) => part.warnings),
  };
}
