import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/sbpgen.cjs");
/** Debian's own Python is the one that sees its packages. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const folders = [];
export function removeWorkspaces() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** A scratch folder with these files. Anything but text or bytes is saved as JSON. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sbpgen-"));
  folders.push(folder);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
  return folder;
}

export const workspaceOf = (generated) =>
  workspace(Object.fromEntries(generated.map(({ path, content }) => [path, content])));

export function snapshot(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(
    paths.sort().map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path), "utf8")]),
  );
}

export function run(command, args, cwd = ROOT, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** The output of a command that must succeed. */
export function output(command, args, cwd = ROOT, options = {}) {
  const { status, stdout, stderr } = run(command, args, cwd, options);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${status}\n${stdout}${stderr}`);
  return stdout;
}

// Extra certificates slow each start of Node, and the command needs none.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
export const sbpgen = (args, cwd = ROOT) => run(process.execPath, [CLI, ...args], cwd, { env });

/** Compiles a generated module and runs it with `scope` as its globalThis. */
export function load(path, scope = globalThis) {
  const [{ text }] = buildSync({ entryPoints: [path], bundle: true, format: "cjs", write: false }).outputFiles;
  const module = { exports: {} };
  new Function("module", "globalThis", text)(module, scope);
  return module.exports;
}

/** A globalThis whose WebAssembly counts the calls of compiled functions. */
export function countingScope() {
  const scope = {
    calls: 0,
    WebAssembly: { Memory: WebAssembly.Memory, Module: WebAssembly.Module, Instance: Counting },
  };
  function Counting(module, imports) {
    const counted = ([name, compiled]) => [name, (...args) => ++scope.calls && compiled(...args)];
    return {
      exports: Object.fromEntries(Object.entries(new WebAssembly.Instance(module, imports).exports).map(counted)),
    };
  }
  return scope;
}

/** The strictest settings under which generated code is promised to compile. */
export function typeCheck(folder, files) {
  const compilerOptions = {
    strict: true,
    noUncheckedIndexedAccess: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noImplicitReturns: true,
    exactOptionalPropertyTypes: true,
    noEmit: true,
    target: "ES2020",
    lib: ["ES2020"],
    module: "NodeNext",
    types: [],
  };
  const place = workspace({ "tsconfig.json": { compilerOptions, include: files.map((file) => join(folder, file)) } });
  return run(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", place]);
}
