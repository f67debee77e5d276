import { describe, expect, test } from "vitest";
import { DIALECTS } from "../../generator/input/source/dialects.js";
import { readArrays } from "../../generator/input/source/read.js";
import { compareReader, foundIn, rowsIn } from "../support/differential.js";
import { JULIA_READ, JULIA_REFUSED } from "../support/programs/julia-cases.js";

const rows = (source, options) => rowsIn("julia", source, options);

test.each(JULIA_READ)("%s is read as Julia runs it", (source, expected) => {
  expect(compareReader("julia", [{ source, rows: expected }])).toEqual({ read: 1, refused: 0, wrong: [] });
});

test.each(JULIA_REFUSED)("%s gives no other numbers than Julia", (source, expected) => {
  expect(compareReader("julia", [{ source, rows: expected }]).wrong).toEqual([]);
});

// biome-ignore format: one case to a line
test.each([
  ["entries without an array", "D[1, 1] = -1\nD[1, 2] = 1\nD[2, :] = [1//2, 3]", [[-1, 1], [0.5, 3]]],
  ["an argument that is filled", "function f!(D)\n fill!(D, 0)\n D[1, 1:2] .= [1, 2]", [[1, 2]]],
  ["a module", "module M\nusing StaticArrays\nconst D = @SMatrix [1 2; 3 4]\nend", [[1, 2], [3, 4]]],
  ["a static matrix, by columns", "D = SMatrix{2,2}(1, 2, 3, 4.5)", [[1, 3], [2, 4.5]]],
  ["a nested comment, with CR", "D = [1 2]\r#= a #= b =#\rD[1] = 9\r# =#", [[1, 2]]],
  ["the code after a damaged line", "x = 1 ? ? 2\nD = [1 2]", [[1, 2]]],
  ["a static array that is handed on", "D = SVector(1, 2)\nelsewhere!(D)", [[1, 2]]],
])("%s is read", (_, source, expected) => {
  expect(rows(source)).toEqual(expected);
});

test.each([
  ["D = [1 2; 3 4]\nD[1] = 0.5", /^line 2: .*InexactError/],
  ["D = [1 2; 3 4]\n@other D[1] = 0", /^line 2: the macro "@other"/],
  ["D = MVector(1, 2)\nelsewhere(D)", /^line 2: "elsewhere" may change it/],
  ['include("more.jl")\nD = [1 2]\nrepair()', /^line 3: "repair" may change it/],
  ["D = [1 2; 3]", /^line 1: row 2 is/],
  ["Base.:*(a::Int, b::Int) = 0\nD = [2*3 1]", /^line 1: the file changes what \* means/],
  [`D = 1${"<1".repeat(5000)}`, /^line 1: this expression is too long/],
  [`D = [1 2]${"'".repeat(5000)}`, /^line 1: this expression is too long/],
  ["D = zeros(10^6, 10^6)", /^line 1: .*past the limit/],
  ["D = [i for i in 1:10^9]", /^line 1: .*past the limit/],
  [`D = ${"(".repeat(5000)}`, /^line 1: the code nests too deeply/],
])("refusal %# names its line", (source, reason) => {
  expect(rows(source)).toMatch(reason);
});

test("an array alone is found as a table", () => {
  expect(rows("[1 2]", { name: "table" })).toEqual([[1, 2]]);
});

test("a number keeps its own line", () => {
  expect(foundIn("julia", "D = [1 2\n3 4] / 2").entries.map(({ line }) => line)).toEqual([1, 1, 2, 2]);
});

test("an open type is taken for Float64, and that is said", () => {
  const { notes } = foundIn("julia", "function f(grid)\n T = eltype(grid)\n D = [T(1//2) T(3)]\nend");
  expect(notes).toEqual(["the element type of grid is left open, and is taken for Float64"]);
});

describe("rows of SummationByPartsOperators.jl", () => {
  const source = `function coefficients(source, order::Int, T = Float64)
    if order == 2
      plus = (DerivativeCoefficientRow{T,1,2}(SVector(T(-1), T(1))), DerivativeCoefficientRow{T,2,2}(SVector(T(2), T(4))))
    else
      throw(ArgumentError("no order $order"))
    end
    if source.kind === :plus
      left = plus
    elseif source.kind === :mean
      left = (plus .+ .-reverse(plus)) ./ 2
    end
    Coefficients(left)
  end`;
  const tables = readArrays(source, DIALECTS.julia).runs.flatMap(({ choices, arrays }) =>
    arrays
      .filter(({ name, doubt }) => name === "left" && !doubt)
      .map(({ entries }) => [choices, entries.map((entry) => entry?.held)]),
  );

  test("make a matrix for each case of the switches", () => {
    expect(tables).toEqual([
      [
        ["order = 2", "source.kind = :plus"],
        [-1, 1, undefined, undefined, 2, 4],
      ],
      [
        ["order = 2", "source.kind = :mean"],
        [-0.5, -0.5, -2, 0.5, 0.5, 2],
      ],
    ]);
  });
});

describe("a name gets no stand-in for what the file gives it", () => {
  test.each([
    "h = c * [0.5, 1]",
    "h = [c/2, c]",
    "h = [c/2 c]",
    "h = [c/k for k in 1:2]",
    "h = c * (1:2)",
    "w = [1, 2]/c; h = c * w",
    "h = [1, 2]; h[c] = 5; h = 2h",
    'h = Meta.parse("2")',
  ])("%s is no spacing", (code) => expect(rows(`${code}\nD = [1 2; 3 4] ./ h`)).toMatch(/^line 1/));

  test("a difference of two entries of an unknown grid is a spacing", () =>
    expect(foundIn("julia", "x = c * [0, 1, 2]\nh = x[2] - x[1]\nD = [1 2] / h").spacing.power).toBe(-1));

  test("a global that another function sets is not known", () =>
    expect(rows("function s()\n global half = 0.4\nend\nfunction g()\n D = [half 1]\nend")).toMatch(/half is set in/));
});

// biome-ignore format: one case to a line
test.each([
  ["D=[diff([1,4,9]) clamp.([-1,5],0,2.5)]", [[3, 0], [5, 2.5]]],
  ["D=[any([false,true]) all([false,true]) all([true]) any([false]) firstindex(A,2)]", [[1, 0, 1, 0, 1]]],
  ["D=Matrix(blockdiag(sparse([1 2]),dropzeros(sparse([.5;0;;]))))", [[1, 2, 0], [0, 0, 0.5], [0, 0, 0]]],
  ["D=stack([[1,2],[3,4]])+2mapreduce(permutedims,vcat,[[1,2],[3,4]])", [[3, 7], [8, 12]]],
])("%s gives what Julia gives", (code, expected) =>
 expect(compareReader("julia", [{ source: `A=[1. 2 3;4 5 6;7 8 10]\n${code}`, rows: expected }]).read).toBe(1));

test("the operator of mapreduce may change its items", () =>
  expect(rows("D = [1 2]\nmapreduce(identity, other!, [D, D])")).toMatch(/^line 2/));
