import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT, snapshot } from "./support/workspace.js";

// Biome finds cycles between files. Here a folder may import only from those before it.
const stages = [
  ...["numerics", "kernel", "solver"].map((name) => `templates/${name}/`),
  ..."exact float input text expression operator search kinds verify derive proof audit kernel formats targets solver project cli"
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

test("only the command line touches files or the terminal", () => {
  const inside = ({ path }) => path.startsWith("generator/") && !path.startsWith("generator/cli/");
  expect(imports.filter((entry) => inside(entry) && /^node:|\/cli\//.test(entry.name))).toEqual([]);
  expect(
    sources.filter((source) => inside(source) && /\b(console|process)\.\w/.test(source.text)).map(({ path }) => path),
  ).toEqual([]);
});
