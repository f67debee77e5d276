import argumentsText from "../../templates/arguments.ts?raw";
import memory from "../../templates/memory.ts?raw";
import simd from "../../templates/simd.ts?raw";
import { type GeneratedFile, marker } from "./marker.js";

const TEMPLATES: Readonly<Record<string, string>> = { arguments: argumentsText, memory, simd };

/** Copies of the templates that a module imports, and of those that they import. */
export function runtimeFor(module: string): GeneratedFile[] {
  const names = new Set([...module.matchAll(/from "\.\/runtime\/(\w+)\.js"/g)].map(([, name]) => name));
  for (const name of names) {
    for (const [, imported] of TEMPLATES[name].matchAll(/from "\.\/(\w+)\.js"/g)) names.add(imported);
  }
  return [...names].map((name) => {
    const path = `runtime/${name}.ts`;
    return { path, content: `// ${marker(path)}\n${TEMPLATES[name]}` };
  });
}
