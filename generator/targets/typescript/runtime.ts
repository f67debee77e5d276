import { ts } from "ts-morph";
import { type GeneratedFile, marker } from "../marker.js";

/** The run-time modules by their names, which are unique: the folder that `gen` writes is flat. */
const TEMPLATES: ReadonlyMap<string, string> = new Map(
  Object.entries(import.meta.glob("../../../templates/*/*.ts", { query: "?raw", import: "default", eager: true })).map(
    ([path, text]) => [path.replace(/^.*\/|\.ts$/g, ""), text.replace(/from "\.\.\/\w+\//g, 'from "./')],
  ),
);

/** Copies of the templates that a module imports, and of those that they import. */
export function runtimeFor(module: string): GeneratedFile[] {
  const imports = (text: string): string[] =>
    ts.preProcessFile(text).importedFiles.flatMap(({ fileName }) => /^\..*\/(\w+)\.js$/.exec(fileName)?.[1] ?? []);
  const names = new Set(imports(module));
  for (const name of names) for (const imported of imports(TEMPLATES.get(name) as string)) names.add(imported);
  return [...names].map((name) => {
    const path = `runtime/${name}.ts`;
    return { path, content: `// ${marker(path)}\n${TEMPLATES.get(name)}` };
  });
}
