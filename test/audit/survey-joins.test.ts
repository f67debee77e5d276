import { expect, test } from "vitest";
import { auditFiles } from "../../generator/index.js";

// How the parts of an operator in a source file are put together: the right end, the corner and the stencil. The numbers
// are those of Strand (1994), Mattsson and Nordström (2004) and Mattsson (2012).

const surveyOf = (content, name = "ops.m") => auditFiles([{ name, content }], {});
const linesOf = ({ tables, unjudged }) => [
  ...tables.map(({ name, ok }) => `${name} ${ok ? "sound" : "faulty"}`),
  ...unjudged.map(({ name }) => `${name} not judged`),
];

const FIRST = `left = [-24/17 59/34 -4/17 -3/34 0 0
  -1/2 0 1/2 0 0 0
  4/43 -59/86 0 59/86 -4/43 0
  3/98 0 -59/98 0 32/49 -4/49];
`;
const SECOND = `left = [2 -5 4 -1 0 0
  1 -2 1 0 0 0
  -4/43 59/43 -110/43 59/43 -4/43 0
  -1/49 0 59/49 -118/49 64/49 -4/49];
`;

test.each([
  ["first", "-rot90(left, 2)", true],
  ["first", "-left", true],
  ["first", "rot90(left, 2)", false],
  ["first", "left", false],
  ["first", "-fliplr(left)", true],
  ["first", "fliplr(left)", false],
  ["second", "rot90(left, 2)", true],
  ["second", "left", true],
  ["second", "-rot90(left, 2)", false],
  ["second", "-left", false],
])("the right end of a %s derivative that is made as %s is passed over: %s", (sort, right, isRight) => {
  const survey = surveyOf(`${sort === "first" ? FIRST : SECOND}right = ${right};\n`);
  expect(linesOf(survey)).toEqual(isRight ? ["left sound"] : ["left sound", "right not judged"]);
});

const CORNER = `m = 20; e = ones(m, 1);
M = SIGN spdiags([e -16*e 30*e -16*e e]/12, OFFSETS, m, m);
M_U = [9/8 -59/48 1/12 1/48
  -59/48 59/24 -59/48 0
  1/12 -59/48 55/24 -59/48
  1/48 0 -59/48 59/24];
M(1:4, 1:4) = M_U; M(m-3:m, m-3:m) = rot90(M_U, 2);
`;
const cornerOn = (sign, offsets) => surveyOf(`${FIRST}${CORNER.replace("SIGN", sign).replace("OFFSETS", offsets)}`);

test("a corner that is laid over a stencil of the opposite sign is faulty", () => {
  expect(linesOf(cornerOn("", "-2:2"))).toEqual(["left sound", "M sound"]);
  const survey = cornerOn("-", "-2:2");
  expect(linesOf(survey)).toEqual(["left sound", "M faulty"]);
  expect(survey.tables[1].faults[0]).toMatch(/the stencil of line 6 and the 4×4 corner have opposite signs/);
});

test("a matrix that is made of a corner and cannot be read is listed", () => {
  const { unjudged } = cornerOn("", "-1:1");
  expect(unjudged).toContainEqual(expect.objectContaining({ name: "M", reason: expect.stringMatching(/^line 6/) }));
});

test("a name in statements that are not read is no table, whatever numbers stand between them", () => {
  const check = "    close!(a[0], b[1], epsilon = 1e-4);\n";
  const code = `const D: [[f64; 3]; 2] = [[-1.0, 1.0, 0.0], [-0.5, 0.0, 0.5]];
fn compare(a: &[f64], b: &[f64]) {
${check}    let x = 1.0 + 2.0 * 3.0 + 4.0;
${check}${check}}
`;
  expect(linesOf(surveyOf(code, "ops.rs"))).toEqual(["D sound"]);
});

const VARIABLE = `inner_stencil = [["1/2", "1/2", "0"], ["-1/2", "-1", "-1/2"], ["0", "1/2", "1/2"]]
closure = [
  [["2", "-1", "0"], ["-3", "1", "0"], ["1", "0", "0"]],
]
`;

test("the interior block of D₂(b) is judged with its boundary rows", () => {
  const survey = surveyOf(VARIABLE, "ops.toml");
  expect([linesOf(survey), survey.tables[0].uses]).toEqual([["closure sound"], ["inner_stencil"]]);
  const [{ suspects }] = surveyOf(VARIABLE.replace('"-1", "-1/2"', '"-1", "-1/3"'), "ops.toml").tables;
  expect(suspects[0].source).toMatchObject({ entry: "inner_stencil[1][2]", line: 1, expected: "-1/2" });
});

// With these rows of R and the weights 1/2, 1, 1, … on both grids, P = 2·Hf⁻¹·Rᵀ·Hc keeps constants too.
const TO_COARSE = "R = [0.4 0.5 0.1 0 0 0 0; 0.05 0.25 0.45 0.25 0 0 0; 0 0 0 0.25 0.5 0.25 0];".replace(
  /\.\d+/g,
  (digits) => digits.padEnd(9, "0"),
);

test.each([
  ["its partner", "P = [4/5 1/5 0; 1/2 1/2 0; 1/10 9/10 0; 0 1/2 1/2; 0 0 1];"],
  ["its norms", "stencil = [1/4 1/2 1/4]; H = [1/2 1];"],
])("a misprint in an interpolation of low order is located by %s", (_, rest) => {
  expect(linesOf(surveyOf(`${TO_COARSE}\n${rest}`))).toEqual(["R sound"]);
  const [{ suspects }] = surveyOf(`${TO_COARSE.replace("0.40000000", "0.40300000")}\n${rest}`).tables;
  expect(suspects.map(({ source }) => [source.entry, Number(source.expected)])).toEqual([["R(1,1)", 0.4]]);
});
