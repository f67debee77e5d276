import { dirname, relative, resolve } from "node:path";
import { type GeneratedFile, marker } from "../targets/marker.js";

// Several configs may share an output folder. Each file of a scheme names its config, unless that is the usual one.

const USUAL = "../sbpgen.config.json";

/** The way from the folder that a config names to that config, which is the same on every machine. */
export function ownerFor(config: string, out: string): string {
  const path = relative(resolve(dirname(config), out), resolve(config)).replaceAll("\\", "/");
  // It stands in comments and in a JSON string.
  return path.replace(/[^\w./-]/gu, (c) => `~${c.codePointAt(0)?.toString(16)}`).slice(-160);
}

/** All configs have the same files there. */
export const isShared = (path: string): boolean => path.startsWith("runtime/");

export const ownedBy = (owner: string, { path, content }: GeneratedFile): GeneratedFile => ({
  path,
  content:
    owner === USUAL || isShared(path) ? content : content.replace(marker(path), (line) => `${line} Config: ${owner}`),
});

export const ownerIn = (head: string): string => /Do not edit\. Config: ([\w./~-]+)/.exec(head)?.[1] ?? USUAL;
