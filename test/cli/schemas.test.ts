import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { REQUEST_OPTIONS } from "../../generator/derive/request.js";
import { readConfig } from "../../generator/index.js";
import { readProblem } from "../../generator/solver/problem/file.js";
import { ROOT, sbpgen } from "../support/workspace.js";

const read = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));
const [config, problem] = ["config", "problem"].map((name) =>
  new Ajv({ strict: false }).compile(read(`dist/${name}.schema.json`)),
);
const works = (reader, content) => {
  try {
    return Boolean(reader(JSON.stringify(content)));
  } catch {
    return false;
  }
};

test("the schema and gen agree on each option, whatever its value is", () => {
  const values = [
    4,
    "4",
    "4.0",
    2.5,
    true,
    null,
    "min",
    "full",
    "free",
    "none",
    "ends",
    [],
    ["-1", 1],
    [6, 24],
    { p1: 1 },
    { offset: "-1", coefficients: "-1 1" },
  ];
  for (const key of Object.keys(REQUEST_OPTIONS)) {
    const files = values.map((value) => ({ formatVersion: "1", schemes: [{ name: "a", [key]: value }] }));
    expect(
      files.map((file) => config(file)),
      key,
    ).toEqual(files.map((file) => works(readConfig, file)));
    expect(files.some((file) => config(file))).toBe(true);
  }
});

test("each option is a flag too", () => {
  const flags = sbpgen(["derive", "--help"]).stdout.replace(/(?<=\w)-(\w)/g, (_, letter) => letter.toUpperCase());
  for (const key of Object.keys(REQUEST_OPTIONS)) expect(flags).toContain(`--${key} `);
});

test("the schemas take the files that ship", () => {
  for (const path of ["sbpgen.config.json", "test/frozen/config-1.json"]) expect(config(read(path)), path).toBe(true);
  for (const name of readdirSync(join(ROOT, "examples")).filter((file) => file.endsWith(".json"))) {
    const file = { ...read(`examples/${name}`), formatVersion: "1" };
    expect([problem(file), works(readProblem, file)], name).toEqual([true, true]);
  }
});

test("the schema of equation files takes the examples, and no misspelt key", () => {
  const equation = new Ajv({ strict: false }).compile(read("dist/equation.schema.json"));
  for (const name of readdirSync(join(ROOT, "examples/equations"))) {
    const file = read(`examples/equations/${name}`);
    expect([equation(file), equation({ ...file, penalty: {} })], name).toEqual([true, false]);
  }
});
