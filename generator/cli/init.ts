import { lstatSync } from "node:fs";
import { InputError, within } from "../errors.js";
import { readInput, writeAll } from "./files.js";
import { print } from "./terminal.js";

const STARTER = `{
  "$schema": "./node_modules/sbpgen/dist/config.schema.json",
  "formatVersion": 1,
  "out": "generated",
  "targets": ["ts"],
  "schemes": [
    { "name": "upwind3", "stencil": { "offset": -2, "coefficients": ["1/6", "-1", "1/2", "1/3"] } },
    { "name": "central4", "central": 4 }
  ]
}
`;

/** Biome reads a config in any folder, and Prettier one list. Reformatted files would fail `gen --check`. */
const BIOME = `{ "root": false, "formatter": { "enabled": false }, "linter": { "enabled": false }, "assist": { "enabled": false } }\n`;

const isThere = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

export function runInit(path: string): void {
  if (isThere(path)) throw new InputError(`${path}: exists already; edit it, or remove it to start again`);
  const ignored = isThere(".prettierignore")
    ? Buffer.from(within(".prettierignore", () => readInput(".prettierignore"))).toString()
    : "";
  const files = [
    ...(/^\/?generated\/?\s*$/m.test(ignored)
      ? []
      : [{ path: ".prettierignore", content: `${ignored.replace(/[^\n]$/, "$&\n")}/generated/\n` }]),
    ...(isThere("generated/biome.json") ? [] : [{ path: "generated/biome.json", content: BIOME }]),
  ];
  writeAll([{ path, content: STARTER }, ...files]);
  print(`Wrote ${path}. Edit its schemes, then run "sbpgen gen".\n`);
  if (files.length > 0)
    print(`Formatters are told to leave the output alone, in ${files.map((file) => file.path).join(" and ")}.\n`);
}
