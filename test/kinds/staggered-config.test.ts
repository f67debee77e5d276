import Ajv from "ajv";
import { expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { jsonSchemas } from "../../generator/project/schemas.js";

const coefficients = "1/20 -23/20 23/20 -1/20";
const configOf = (scheme) => ({ targets: ["python"], schemes: [{ name: "own", r: 3, ...scheme }] });
const fitsSchema = new Ajv({ strict: false }).compile(jsonSchemas().config);

test.each([
  { stencil: coefficients, offset: "-3/2" },
  { stencil: coefficients, offset: -1.5 },
  { stencil: coefficients.split(" "), offset: "-1.5" },
  { stencil: { coefficients, offset: "-3/2" } },
  { stencil: { coefficients, offset: -1.5 } },
])("the scheme %j is a staggered pair, and gets code", async (scheme) => {
  expect(fitsSchema(configOf(scheme))).toBe(true);
  const { files } = await generate(configOf(scheme));
  const content = (name) => files.find(({ path }) => path === name).content;
  expect(JSON.parse(content("own.json")).interior).toEqual({ offset: -1.5, coefficients: coefficients.split(" ") });
  expect(content("own.py")).toContain("def to_centres(");
});

test.each([{ offsets: "-3/2..3/2" }, { offsets: [-1.5, -0.5, 0.5, 1.5] }])("so is %j", async (scheme) => {
  const { files } = await generate(configOf({ ...scheme, r: 4 }));
  const file = JSON.parse(files.find(({ path }) => path === "own.json").content);
  expect(file.interior.coefficients).toEqual(["1/24", "-9/8", "9/8", "-1/24"]);
});

test.each([-1.25, "-4/3", true])("the offset %j is refused", async (offset) => {
  await expect(generate(configOf({ stencil: coefficients, offset }))).rejects.toThrow(
    /schemes\[0\]\.offset: must be a whole number, or .* a half/,
  );
});
