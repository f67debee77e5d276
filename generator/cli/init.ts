import { lstatSync } from "node:fs";
import { InputError } from "../errors.js";
import { writeAll } from "./files.js";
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

export function runInit(path: string): void {
  if (lstatSync(path, { throwIfNoEntry: false }))
    throw new InputError(`${path}: exists already; edit it, or remove it to start again`);
  writeAll([{ path, content: STARTER }]);
  print(`Wrote ${path}. Edit its schemes, then run "sbpgen gen".\n`);
}
