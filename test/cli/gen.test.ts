import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, run, sbpgen, snapshot, workspace } from "../support/workspace.js";

const CONFIG = "sbpgen.config.json";
const first = { name: "first", upwind: 3 };
const configure = (folder, config) => writeFileSync(join(folder, CONFIG), JSON.stringify(config));
const pinned = JSON.parse(sbpgen(["derive", "--upwind", "3", "--format", "json"]).stdout);

test("init, gen and gen --check", () => {
  const folder = workspace();
  expect(sbpgen(["gen"], folder)).toMatchObject({ status: 2, stderr: expect.stringMatching(/sbpgen init/) });
  expect(sbpgen(["init"], folder).status).toBe(0);
  expect(sbpgen(["init"], folder).status).toBe(2);
  expect(sbpgen(["gen", "--check"], folder).status).toBe(1);
  expect(Object.keys(snapshot(folder))).toEqual([".prettierignore", "generated/biome.json", CONFIG]);
  expect(sbpgen(["gen"], folder).status).toBe(0);
  const whole = snapshot(folder);

  const module = join(folder, "generated/upwind3.ts");
  writeFileSync(module, `${readFileSync(module, "utf8")}// edited\n`);
  expect(sbpgen(["gen", "--check"], folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/stale: upwind3.ts \(different\); run "sbpgen gen"/),
  });
  expect(sbpgen(["gen"], folder).stdout).toMatch(/1 written/);
  expect(snapshot(folder)).toEqual(whole);
});

test("gen removes only what it wrote and no longer needs, and overwrites nothing else", () => {
  const folder = workspace({
    [CONFIG]: { schemes: [first, { name: "old", central: 2 }] },
    "generated/mine.ts": "mine",
  });
  sbpgen(["gen"], folder);
  copyFileSync(join(folder, "generated/old.ts"), join(folder, "generated/copy.ts"));
  configure(folder, { schemes: [{ name: "kept", closure: "generated/first.json" }] });
  expect(sbpgen(["gen"], folder).status).toBe(0);
  const names = Object.keys(snapshot(join(folder, "generated"))).filter((path) => !path.startsWith("runtime/"));
  expect(names).toEqual(["copy.ts", "first.json", "kept.json", "kept.ts", "mine.ts"]);

  configure(folder, { schemes: [{ name: "mine", upwind: 2 }] });
  const before = snapshot(folder);
  expect(sbpgen(["gen"], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/mine.ts: was not written by/),
  });
  expect(snapshot(folder)).toEqual(before);
});

test("paths in a config are relative to it, and --out to the current folder", () => {
  const folder = workspace({
    "a/c.json": { out: "code", targets: ["c"], schemes: [{ name: "p", closure: "t/p.json" }] },
    "a/t/p.json": pinned,
  });
  expect(sbpgen(["gen", "--config", "a/c.json"], folder).status).toBe(0);
  expect(sbpgen(["gen", "--config", "a/c.json", "--out", "b"], folder).status).toBe(0);
  expect(snapshot(join(folder, "b"))).toEqual(snapshot(join(folder, "a/code")));
});

describe("bad input leaves existing output whole", () => {
  let folder: string;
  beforeAll(() => {
    const faulty = {
      ...pinned,
      minus: [
        ["-1", "1"],
        ["-9/13", "5/13", "4/12"],
      ],
    };
    folder = workspace({
      [CONFIG]: { schemes: [first] },
      "faulty.json": faulty,
      "newer.json": { ...pinned, formatVersion: 4 },
      file: "",
    });
    sbpgen(["gen"], folder);
  });
  const second = (scheme) => ({
    targets: ["c"],
    schemes: [
      { ...first, r: 3 },
      { name: "second", ...scheme },
    ],
  });

  test.each([
    [
      second({ stencil: { offset: -1, coefficients: [1, -2, 1] } }),
      2,
      /schemes\[1\] \(second\): stencil: not a first derivative/,
    ],
    [second({ stencil: { offset: -1, coefficients: ["-1/0", 1] } }), 2, /zero denominator/],
    [
      second({ stencil: { ofset: -1, coefficients: [-1, 1] } }),
      2,
      /schemes\[1\].stencil: unknown key "ofset"; did you mean "offset"/,
    ],
    [second({ upwind: 4, r: 2 }), 2, /less than s = 3/],
    [second({ upwind: 4, r: 3 }), 1, /needs r ≥ 4/],
    [second({ upwnd: 4 }), 2, /unknown key "upwnd"; did you mean "upwind"/],
    [second({ upwind: 4, name: undefined }), 2, /schemes\[1\].name: is missing/],
    [second({ upwind: 4, name: "x*\nalert(1)" }), 2, /not a safe identifier/],
    [second({ upwind: 4, name: "../up" }), 2, /is a path/],
    [second({ upwind: 4, name: "class" }), 2, /reserved/],
    [second({ upwind: 4, name: "First" }), 2, /differ only in case/],
    [second({ closure: "missing.json" }), 2, /missing.json: cannot be read/],
    [second({ closure: "faulty.json" }), 1, /faulty.json: /],
    [second({ closure: "newer.json" }), 2, /version 4.*upgrade/],
    [{ out: "file/inside", schemes: [first] }, 2, /file.inside.*a file/],
    [{ formatVersion: 3, future: 1 }, 2, /version 3.*upgrade/],
    [{ targets: ["cobol"], schemes: [first] }, 2, /targets\[0\]/],
    [[], 2, /expected object/],
  ])("%j", (config, status, message) => {
    configure(folder, config);
    const before = snapshot(folder);
    const result = sbpgen(["gen"], folder);
    expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
    expect(result.stderr.match(/^error: .*\n$/m)[0].length).toBeLessThan(300);
    expect(snapshot(folder)).toEqual(before);
  });
});

describe("two configs in one folder", () => {
  const config = (name, more) => ({ schemes: [{ name, upwind: 3, ...more }] });
  const schemes = (folder) => Object.keys(snapshot(folder)).filter((path) => /^\w+\.ts$/.test(path));

  test("keep each other's files, and remove their own", { tags: "slow" }, () => {
    const folder = workspace({
      "a.json": config("a"),
      "b *.json": config("b"),
      "sbpgen.config.json": { targets: ["c"], ...config("c") },
    });
    for (const name of ["a.json", "b *.json", "sbpgen.config.json"]) sbpgen(["gen", "--config", name], folder);
    const out = join(folder, "generated");
    expect([schemes(out), existsSync(join(out, "runtime/memory.ts"))]).toEqual([["a.ts", "b.ts"], true]);
    expect(sbpgen(["gen", "--check", "--config", "a.json"], folder)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/another config/),
    });
    writeFileSync(join(folder, "a.json"), JSON.stringify(config("d")));
    sbpgen(["gen", "--config", "a.json"], folder);
    expect([schemes(out), existsSync(join(out, "c.c"))]).toEqual([["b.ts", "d.ts"], true]);
  });

  test("also if they have one name, and are sent there by --out", { tags: "slow" }, () => {
    const folder = workspace({ "a/sbpgen.config.json": config("a"), "b/sbpgen.config.json": config("b") });
    for (const name of ["a", "b"]) sbpgen(["gen", "--out", "../both"], join(folder, name));
    expect(schemes(join(folder, "both"))).toEqual(["a.ts", "b.ts"]);
  });

  test("a change to a staggered pair is told too", { tags: "slow" }, () => {
    const pair = (centres) => ({ targets: ["python"], schemes: [{ name: "a", staggered: 2, centres }] });
    const folder = workspace({ "a.json": pair("ends"), "b.json": pair("midpoints") });
    sbpgen(["gen", "--config", "a.json"], folder);
    expect(sbpgen(["gen", "--config", "b.json"], folder).stderr).toMatch(/coefficients change \(.*toNodes/);
  });

  test("a change of coefficients is told by name, and so is a change of owner", { tags: "slow" }, () => {
    const folder = workspace({ "a.json": config("a"), "b.json": config("a", { upwind: 4 }) });
    const told = (name) => sbpgen(["gen", "--config", name], folder).stderr;
    expect([told("a.json"), told("a.json")]).toEqual(["", ""]);
    expect(told("b.json")).toMatch(
      /a: its files were those of the config ..\/a.json[\s\S]*a: its coefficients change \(interior, norm/,
    );
  });
});

test("after init, Biome leaves the output alone, and Prettier is told to", { tags: "slow" }, () => {
  const folder = workspace({ ".prettierignore": "build", "biome.json": {} });
  for (const command of ["init", "gen"]) sbpgen([command], folder);
  const biome = () =>
    run(process.execPath, [join(ROOT, "node_modules/@biomejs/biome/bin/biome"), "check", "--write"], folder);
  biome();
  expect([sbpgen(["gen", "--check"], folder).status, snapshot(folder)[".prettierignore"]]).toEqual([
    0,
    "build\n/generated/\n",
  ]);
  rmSync(join(folder, "generated/biome.json"));
  biome();
  expect(sbpgen(["gen", "--check"], folder).status).toBe(1);
});
