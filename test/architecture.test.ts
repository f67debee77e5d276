import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { KINDS } from "../generator/kinds/index.js";
import { ROOT, snapshot } from "./support/workspace.js";

// A folder may import only from those before it.
const stages = [
  ...["numerics", "kernel", "solver", "audit"].map((name) => `templates/${name}/`),
  ..."exact float input expression operator request text search kinds verify derive proof audit kernel model energy boundaries stability formats targets solver run reports project cli page"
    .split(" ")
    .map((name) => `generator/${name}/`),
];
const rankOf = (path) => stages.findIndex((stage) => path.startsWith(stage));
const sources = ["generator", "templates"].flatMap((folder) =>
  Object.entries(snapshot(join(ROOT, folder))).map(([path, text]) => ({ path: `${folder}/${path}`, text })),
);
const imports = sources.flatMap(({ path, text }) =>
  [...text.matchAll(/(?:^import .*|^} |^export .*)from "([^"]+)"|\bimport\("([^"]+)"/gm)]
    .map(([, fixed, lazy]) => fixed ?? lazy)
    .map((name) => ({ path, name: name.startsWith(".") ? posix.join(path, "..", name) : name })),
);

test("imports run one way along the stages", () => {
  expect(sources.filter(({ path }) => rankOf(path) < 0).map(({ path }) => path)).toEqual([
    "generator/errors.ts",
    "generator/index.ts",
    "generator/limits.ts",
  ]);
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(({ path, name }) => path !== "generator/index.ts" && rankOf(name) > rankOf(path))).toEqual([]);
});

test("outside the solver, only the numerical templates are run", () => {
  const run = imports.filter(
    ({ path, name }) => /^generator\/(?!solver|reports|run|cli)/.test(path) && /^templates\/.*\.js$/.test(name),
  );
  expect([...new Set(run.map(({ name }) => posix.dirname(name)))]).toEqual(["templates/numerics"]);
});

test("only the command line touches files or the terminal", () => {
  const inside = ({ path }) => path.startsWith("generator/") && !path.startsWith("generator/cli/");
  expect(imports.filter((entry) => inside(entry) && /^node:|\/cli\//.test(entry.name))).toEqual([]);
  expect(
    sources.filter((source) => inside(source) && /\b(console|process)\.\w/.test(source.text)).map(({ path }) => path),
  ).toEqual([]);
});

const importsOf = (folder) => imports.filter(({ path }) => folder.test(path));

const kinds = [...new Set(sources.map(({ path }) => /^generator\/kinds\/(\w+)\//.exec(path)?.[1]))].filter(Boolean);
const fileImports = new Map(sources.map(({ path }) => [path, []]));
for (const { path, name } of imports) {
  const file = name.replace(/\.js$/, ".ts");
  if (fileImports.has(file)) fileImports.get(path).push(file);
}

/** The files that these import, directly or through others, for their types too. It does not go on from an `opaque` one. */
function reachedFrom(starts, opaque = /$^/) {
  const reached = new Set(starts.flatMap((path) => fileImports.get(path)));
  for (const path of reached) if (!opaque.test(path)) for (const next of fileImports.get(path)) reached.add(next);
  return [...reached];
}
const filesLike = (pattern) => [...fileImports.keys()].filter((path) => pattern.test(path));

test("no file imports itself through others", () => {
  expect([...fileImports.keys()].filter((path) => reachedFrom([path]).includes(path))).toEqual([]);
});

test("the laws and their checks share no algebra with derivation", () => {
  const checks = filesLike(/^generator\/(verify\/|kinds\/\w+\/(laws|borrowing)\.ts)/);
  const registry = /^generator\/kinds\/(closure|index|kind)\./;
  const declared =
    /^(generator\/(exact|float|input|operator|verify|errors|limits|kinds\/\w+\/(pair|operator|laws|remainder|measure)\.)|templates\/numerics)/;
  expect(reachedFrom(checks, registry).filter((path) => !declared.test(path) && !registry.test(path))).toEqual([]);

  const derivations = filesLike(/^generator\/(search\/|kinds\/\w+\/(derive|narrow|product|norm)\.ts)/);
  const lawful = /^generator\/(verify\/|(operator|kinds\/\w+)\/(laws|remainder|conditions|lowering|exactness)\.)/;
  expect(reachedFrom(derivations).filter((path) => lawful.test(path))).toEqual([]);
  const others = importsOf(/^generator\/(search|kinds\/\w+)\/(?!(kind|laws|nearest)\.ts)/);
  expect(others.filter(({ name }) => lawful.test(name))).toEqual([]);
});

test("only verify/ makes a verified closure", () => {
  const casting = sources.filter(({ text }) => /\bas (unknown as |Verified|\w*Derivation)/.test(text));
  expect(casting.map(({ path }) => path).filter((path) => path.startsWith("generator/"))).toEqual([
    "generator/verify/verified.ts",
  ]);
});

test("every folder of kinds/ is a registered kind", () => {
  expect(kinds.toSorted()).toEqual(Object.keys(KINDS).toSorted());
});

// The printers of families and certificates, which only first derivatives have, and the operators of equation files.
const PRINTERS = /^generator\/(formats\/(certificate|family|wave-errors)|model\/operators)\.ts$/;

test.each(kinds)("the kind %s is known only to the registry and a few printers", (kind) => {
  const folder = `generator/kinds/${kind}/`;
  const foreign = imports.filter(({ path, name }) => name.startsWith(folder) && !path.startsWith(folder));
  const importers = [...new Set(foreign.map(({ path }) => path))];
  expect(importers.filter((path) => !PRINTERS.test(path))).toEqual(["generator/kinds/index.ts"]);
  expect(importers.length).toBeLessThanOrEqual(7);
});

test("an exported name means one thing", () => {
  const names = sources
    .filter(({ path }) => path.startsWith("generator/"))
    .flatMap(({ text }) => [
      ...new Set(text.match(/(?<=^export (async )?(function\*?|const|interface|type|class) )\w+/gm)),
    ]);
  expect(names.filter((name, k) => names.indexOf(name) < k)).toEqual([]);
});
