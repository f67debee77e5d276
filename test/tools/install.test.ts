import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { output, ROOT, workspace } from "../support/workspace.js";

const sources = {};

beforeAll(() => {
  // A repository of the working tree, so that the test needs no commit and the build here is not disturbed.
  const repository = workspace();
  const git = (...args) =>
    output("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args], repository);
  git("init", "-q");
  git("--work-tree", ROOT, "add", "-A");
  git("commit", "-qm", "copy");
  git("checkout", "-q", ".");
  sources.git = `git+${pathToFileURL(repository)}`;
  const packed = workspace();
  output("npm", ["pack", sources.git, "--pack-destination", packed], packed);
  sources.pack = join(packed, readdirSync(packed)[0]);
}, 600_000);

const PROGRAM = `import { derive, formatClosure, generate } from "sbpgen";
import { minus as shipped } from "sbpgen/generated/upwind9";
import { alloc, minus } from "./generated/upwind3.js";
const [u, out] = [alloc(100), alloc(100)] as [Float64Array, Float64Array];
for (let j = 0; j < 100; j++) u[j] = 3 * j;
minus(u, out, 1);
const first = out[50];
shipped(u, out, 3);
const { files } = await generate({ schemes: [{ name: "a", central: 2 }] });
console.log(first?.toFixed(9), out[0]?.toFixed(9), formatClosure(derive({ upwind: 3 })).includes("13/12"), files[0]?.path);
`;

test.each(["pack", "git"])("installed from %s, init and gen give code that compiles and runs", (source) => {
  const project = workspace({ "package.json": { name: "user", type: "module" } });
  output("npm", ["install", sources[source]], project);
  output("npx", ["--no", "sbpgen", "init"], project);
  output("npx", ["--no", "sbpgen", "gen"], project);
  output("npx", ["--no", "--", "sbpgen", "derive", "--upwind", "3", "--plot", "p.svg"], project);
  expect(Number.parseInt(output("du", ["-sk", "node_modules"], project), 10) * 1024).toBeLessThan(35e6);
  expect(readFileSync(join(project, "node_modules/sbpgen/dist/vendor/LICENSES.txt"), "utf8")).toMatch(
    /Apache ECharts.*ts-morph.*wabt.*zod.*zrender/s,
  );
  // Nothing is installed but what package.json names, so no other package's release can break an installation.
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const installed = readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."));
  expect(installed.sort()).toEqual([...Object.keys(dependencies), "sbpgen"].sort());
  writeFileSync(join(project, "main.ts"), PROGRAM);
  const flags = [
    "--strict",
    "--noUncheckedIndexedAccess",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--outDir",
    "out",
  ];
  output(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), ...flags, "main.ts"], project);
  const outfile = join(workspace(), "bundled.mjs");
  buildSync({ entryPoints: [join(project, "out/main.js")], bundle: true, platform: "node", format: "esm", outfile });
  for (const program of ["out/main.js", outfile])
    expect(output(process.execPath, [program], project)).toBe("3.000000000 1.000000000 true a.json\n");
});

test.each(["pack", "git"])("installed globally from %s, the command works", (source) => {
  const [prefix, project] = [workspace(), workspace()];
  output("npm", ["install", "-g", "--prefix", prefix, sources[source]], project);
  output(join(prefix, "bin/sbpgen"), ["init"], project);
  expect(output(join(prefix, "bin/sbpgen"), ["gen"], project)).toMatch(/written/);
});
