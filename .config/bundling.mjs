// What the bundles of the command line, the library and the page share.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

export const readText = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");

/** The texts of the TypeScript files below the fixed part of a pattern. */
function globbed(importer, pattern) {
  const folder = pattern.slice(0, pattern.indexOf("*"));
  const names = readdirSync(join(importer, "..", folder), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const entry = (name) => [folder + name.replaceAll("\\", "/"), readText(join(importer, "..", folder, name))];
  return JSON.stringify(Object.fromEntries(names.sort().map(entry)));
}

// `?raw` and `import.meta.glob` embed templates, as they do in vitest, so that the library reads no files.
export const rawImports = {
  name: "raw",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(ts|c|h|f90|m|py|jl|rs|csv)$/ }, ({ path, suffix }) => {
      const text = readText(path);
      if (suffix === "?raw") return { contents: text, loader: "text" };
      const contents = text.replace(/import\.meta\.glob\("([^"]+)"[^)]*\)/g, (_, pattern) => globbed(path, pattern));
      return { contents, loader: "ts" };
    });
  },
};

/** What ts-morph and its compiler ask for when they run in Node. */
export const NODE_MODULES = /^(node:.*|fs|path|os|crypto|inspector|perf_hooks|source-map-support)$/;

/** Puts empty modules in the place of those that a package names and never uses here. */
export const without = (filter) => ({
  name: "without",
  setup(bundler) {
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: "unused" }));
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
});

/** The licences and notices of every package that went into these builds. */
export function licencesOf(...results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readText(join(root, folder, "package.json")));
    const files = [folder, join(folder, "licenses")]
      .filter((place) => existsSync(join(root, place)))
      .flatMap((place) => readdirSync(join(root, place)).map((file) => [file, join(root, place, file)]))
      .filter(([file]) => /^(licen[cs]e|notice)(?!s)/i.test(file));
    return [`${name} ${version} (${license})`, ...files.map(([, path]) => readText(path).trim())].join("\n\n");
  });
  return `${texts.join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
