// Builds dist/. With the argument "cli" it builds the command line alone, which takes a moment.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { mendGitInstall } from "./git-install.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: ["ignore", 2, 2] });

mendGitInstall(root);
const { build } = await import("esbuild");

const readText = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");

/** The texts of the TypeScript files below the fixed part of a pattern. */
function globbed(importer, pattern) {
  const folder = pattern.slice(0, pattern.indexOf("*"));
  const names = readdirSync(join(importer, "..", folder), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const entry = (name) => [folder + name.replaceAll("\\", "/"), readText(join(importer, "..", folder, name))];
  return JSON.stringify(Object.fromEntries(names.sort().map(entry)));
}

// `?raw` and `import.meta.glob` embed templates, as they do in vitest, so that the library reads no files.
const rawImports = {
  name: "raw",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(ts|c|h|f90|m|py)$/ }, ({ path, suffix }) => {
      const text = readText(path);
      if (suffix === "?raw") return { contents: text, loader: "text" };
      const contents = text.replace(/import\.meta\.glob\("([^"]+)"[^)]*\)/g, (_, pattern) => globbed(path, pattern));
      return { contents, loader: "ts" };
    });
  },
};

/** Keeps only the declarations that the entry points reach. */
function pruneTypes(entries) {
  const folder = join(root, "dist/types");
  const declared = (path) => path.replace(/\.[jt]s$/, ".d.ts");
  const reached = new Set(entries.map((path) => join(folder, declared(path))));
  for (const path of reached)
    for (const [, imported] of readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g))
      reached.add(join(path, "..", declared(imported)));
  for (const name of readdirSync(folder, { recursive: true }))
    if (name.endsWith(".d.ts") && !reached.has(join(folder, name))) rmSync(join(folder, name));
}

const { version, dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const common = { absWorkingDir: root, target: "node20", logLevel: "warning" };
const bundle = { ...common, bundle: true, platform: "node", packages: "external", plugins: [rawImports] };
const everything = process.argv[2] !== "cli";

if (everything) rmSync(join(root, "dist"), { recursive: true, force: true });

// One CommonJS file starts fastest. `derive` is over so soon that it gets one without the other commands' code.
const command = {
  ...bundle,
  entryPoints: ["generator/cli/main.ts"],
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { SBPGEN_VERSION: JSON.stringify(version) },
};
const onlyDerive = {
  name: "only-derive",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, importer, path }) =>
      kind === "dynamic-import" && importer.endsWith("main.ts") && path !== "./derive.js"
        ? { external: true }
        : undefined,
    );
    bundler.onResolve({ filter: /child_process$/ }, ({ path }) => ({ path, namespace: "unused" }));
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};
await build({ ...command, outfile: "dist/cli/all.cjs" });
// Finding its small packages would take a tenth of its time, and so would child_process, which commander never uses here.
const INLINED = ["commander", "fraction.js", "fastest-levenshtein"];
const licenceOf = (name) => {
  const folder = join(root, "node_modules", name);
  return `/* ${name}\n${readText(
    join(
      folder,
      readdirSync(folder).find((file) => /^licen[cs]e/i.test(file)),
    ),
  )}*/`;
};
await build({
  ...command,
  outfile: "dist/cli/derive.cjs",
  packages: "bundle",
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  footer: { js: INLINED.map(licenceOf).join("\n") },
  plugins: [onlyDerive, rawImports],
  minifyWhitespace: true,
});
const launcher = '#!/usr/bin/env node\nrequire(process.argv[2] === "derive" ? "./cli/derive.cjs" : "./cli/all.cjs");\n';
writeFileSync(join(root, "dist/sbpgen.cjs"), launcher, { mode: 0o755 });

if (everything) {
  const entryPoints = { index: "generator/index.ts", schemas: "generator/project/schemas.ts" };
  // As they are published, these two stop a user's bundler: one asks for fs, the other hides its files from it.
  const MENDED = ["wabt", "jsonc-parser"];
  const withoutFiles = {
    name: "without-files",
    setup(bundler) {
      bundler.onResolve({ filter: /^(node:)?(fs|path)$/ }, ({ path }) => ({ path, namespace: "unused" }));
      bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
    },
  };
  await build({
    ...bundle,
    entryPoints,
    outdir: "dist/library",
    format: "esm",
    splitting: true,
    packages: "bundle",
    mainFields: ["module", "main"],
    external: Object.keys(dependencies).filter((name) => !MENDED.includes(name)),
    define: { __dirname: '""', __filename: '""' },
    plugins: [rawImports, withoutFiles],
  });
  writeFileSync(join(root, "dist/library/LICENSES.txt"), `${MENDED.map(licenceOf).join("\n")}\n`);

  const modules = readdirSync(join(root, "generated"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  await build({
    ...common,
    entryPoints: modules.map((name) => join("generated", name)),
    outbase: "generated",
    outdir: "dist/generated",
    format: "esm",
  });
  node("node_modules/typescript/bin/tsc", "--emitDeclarationOnly");

  const { jsonSchemas } = await import(pathToFileURL(join(root, "dist/library/schemas.js")));
  for (const [name, schema] of Object.entries(jsonSchemas())) {
    writeFileSync(join(root, `dist/${name}.schema.json`), `${JSON.stringify(schema, null, 2)}\n`);
  }
  rmSync(join(root, "dist/library/schemas.js"));
  pruneTypes(["generator/index.ts", ...modules.map((name) => join("generated", name))]);
}
