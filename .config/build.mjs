// Builds dist/. With the argument "cli" it builds the command line alone, which takes a moment.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { licencesOf, NODE_MODULES, rawImports, root, without } from "./bundling.mjs";
import { mendGitInstall } from "./git-install.mjs";

const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: ["ignore", 2, 2] });

mendGitInstall(root);
const { build } = await import("esbuild");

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
const bundle = { ...common, bundle: true, platform: "node", metafile: true };
const installed = (...apartFrom) => Object.keys(dependencies).filter((name) => !apartFrom.includes(name));
const everything = process.argv[2] !== "cli";

if (everything) rmSync(join(root, "dist"), { recursive: true, force: true });

// These packages are many times as large as what is used of them. Each gets a file that is loaded only when needed.
const VENDORED = { zod: "zod", wabt: "wabt", "ml-matrix": "ml-matrix", "./charts.js": "./generator/text/charts.ts" };
const vendorFile = (name) => name.replace(/^\.\/|\.js$/g, "");
const fromVendor = (names) => ({
  name: "vendored",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path }) =>
      names.includes(path) ? { path: `../vendor/${vendorFile(path)}.cjs`, external: true } : undefined,
    );
  },
});
const vendored = fromVendor([...Object.keys(VENDORED), "ts-morph"]);
const changed = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const MORPH_ENTRY = ".config/ts-morph.mjs";
const vendorSources = [VENDORED["./charts.js"], MORPH_ENTRY, "package-lock.json"];
if (changed("dist/vendor/ts-morph.cjs") < Math.max(...vendorSources.map(changed))) {
  const vendor = { ...bundle, outdir: "dist/vendor", outExtension: { ".js": ".cjs" }, format: "cjs", minify: true };
  const built = await build({
    ...vendor,
    entryPoints: Object.entries(VENDORED).map(([name, entry]) => ({ in: entry, out: vendorFile(name) })),
    define: { "process.env.NODE_ENV": '"production"' },
  });
  // It only works in memory here, so it is built as for a browser. It then needs nothing of Node, and any bundler takes it.
  const morph = await build({
    ...vendor,
    entryPoints: [{ in: MORPH_ENTRY, out: "ts-morph" }],
    define: { process: "undefined", "globalThis.process": "undefined", __dirname: '""', __filename: '""' },
    logLevel: "error",
    plugins: [without(NODE_MODULES), without(/^tinyglobby$/)],
  });
  writeFileSync(join(root, "dist/vendor/LICENSES.txt"), licencesOf(built, morph));
}

// One CommonJS file starts fastest. `derive` is over so soon that it gets one without the other commands' code.
const command = {
  ...bundle,
  entryPoints: ["generator/cli/main.ts"],
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { SBPGEN_VERSION: JSON.stringify(version) },
  // Node parses the whole file at every start. Errors are told without a stack, so no name is missed.
  minify: true,
};
const onlyDerive = {
  name: "only-derive",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, importer, path }) =>
      kind === "dynamic-import" && importer.endsWith("main.ts") && path !== "./derive.js"
        ? { external: true }
        : undefined,
    );
  },
};
// The readers of source code would double that file. If it needs them after all, as it does to try a suggested list like
// [1,-8,0,8,-1]/12, it hands the whole command over to the other file.
const HAND_OVER = `export function readListExpression() {
  const command = [__dirname + "/all.cjs", ...process.argv.slice(2)];
  process.exit(require("node:child_process").spawnSync(process.execPath, command, { stdio: "inherit" }).status ?? 1);
}`;
const withoutReaders = {
  name: "without-readers",
  setup(bundler) {
    bundler.onResolve({ filter: /source\/list\.js$/ }, ({ path }) => ({ path, namespace: "hand-over" }));
    bundler.onResolve({ filter: /./, namespace: "hand-over" }, () => ({ external: true }));
    bundler.onLoad({ filter: /./, namespace: "hand-over" }, () => ({ contents: HAND_OVER }));
  },
};
await build({ ...command, outfile: "dist/cli/all.cjs", external: installed(), plugins: [vendored, rawImports] });
// Finding its small packages would take a tenth of its time, and so would child_process, which commander never uses here.
const derive = await build({
  ...command,
  outfile: "dist/cli/derive.cjs",
  external: installed("commander", "fraction.js", "fastest-levenshtein"),
  plugins: [onlyDerive, withoutReaders, without(/child_process$/), vendored, rawImports],
});
writeFileSync(join(root, "dist/cli/LICENSES.txt"), licencesOf(derive));
// A stencil that may be written as code goes straight to the file that has the readers.
const launcher = String.raw`#!/usr/bin/env node
const mayBeCode = process.argv.slice(3).some((word) => /[*=()[\]{}]|f\b/i.test(word.replace(/^--[\w-]+=?/, "")));
require(process.argv[2] === "derive" && !mayBeCode ? "./cli/derive.cjs" : "./cli/all.cjs");
`;
writeFileSync(join(root, "dist/sbpgen.cjs"), launcher, { mode: 0o755 });

if (everything) {
  const { buildPage } = await import("./page.mjs");
  await buildPage();

  // As they are published, two packages would stop a user's bundler: wabt asks for fs, and jsonc-parser hides its files.
  const library = await build({
    ...bundle,
    entryPoints: { index: "generator/index.ts", schemas: "generator/project/schemas.ts" },
    outdir: "dist/library",
    format: "esm",
    splitting: true,
    // The installed package must stay within 35 MB.
    minify: true,
    mainFields: ["module", "main"],
    external: installed("jsonc-parser"),
    define: { __dirname: '""', __filename: '""' },
    plugins: [fromVendor(["ts-morph"]), rawImports, without(/^(node:)?(fs|path)$/)],
  });
  writeFileSync(join(root, "dist/library/LICENSES.txt"), licencesOf(library));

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
