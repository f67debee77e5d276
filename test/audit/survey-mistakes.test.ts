import { describe, expect, test } from "vitest";
import { auditFiles } from "../../generator/project/audit-files.js";

// Mistakes of code that leave the numbers of a table sound, or that only some runs make. Each is planted in code for
// the second-order central operator, and must be called a fault or be told of.

const auditOf = (name, content) => auditFiles([{ name, content }]);
const warningsOf = ({ tables }) => tables.flatMap(({ warnings }) => warnings).join("\n");

const MATLAB = `m = 9; h = 1/(m-1);
H = eye(m); H(1,1) = 1/2; H(m,m) = 1/2;
H = h*H;
D = zeros(m);
D(1,1:2) = [-1 1];
D(m,m-1:m) = [-1 1];
for i = 2:m-1
  D(i,i-1:i+1) = [-1/2 0 1/2];
end
D = D/h;
`;

describe("a whole matrix", () => {
  const auditWith = (right, wrong) => auditOf("d.m", MATLAB.replace(right, wrong));

  test("is sound as it stands, with nothing left out", () => {
    const survey = auditOf("d.m", MATLAB);
    expect(survey.ok).toBe(true);
    expect(warningsOf(survey)).not.toMatch(/not judged|lacks|not used/);
  });

  test.each([
    ["D/h", "D*h", /D holds the grid spacing as h, where it should be 1\/h$/],
    ["D/h", "D/h^2", /D holds the grid spacing as 1\/h\^2, where it should be 1\/h$/],
    ["h*H", "H/h", /H holds the grid spacing as 1\/h, where it should be h$/],
    ["H(1,1) = 1/2; H(m,m) = 1/2;", "H(1:4,1:4) = diag([17 59 43 49]/48);", /H in line 2 is not the norm/],
  ])("is faulty if %s is typed as %s", (right, wrong, fault) => {
    const { ok, tables } = auditWith(right, wrong);
    expect(ok).toBe(false);
    expect(tables[0].faults[0]).toMatch(fault);
  });

  test.each([
    ["D = D/h;", /H holds h, but D lacks the factor 1\/h/],
    ["D(m,m-1:m) = [-1 1];", /D has no rows after row 8 of 9, so its right end is not judged/],
  ])("gets a warning without %s", (statement, warning) =>
    expect(warningsOf(auditWith(statement, ""))).toMatch(warning),
  );
});

test("a mistake in the else of a switch is a fault", () => {
  const code = `function D = build(m, wide)
D = zeros(m);
for i = 2:m-1
  D(i,i-1:i+1) = [-1/2 0 1/2];
end
if wide == 1
  D(1,1:2) = [-1 1];
  D(m,m-1:m) = [-1 1];
else
  D(1,1:2) = [-1 1];
  D(m,m-1:m) = [1 -1];
end
`;
  const verdicts = auditOf("d.m", code).tables.map(({ choices, ok }) => [choices.join(), ok]);
  expect(Object.fromEntries(verdicts)).toEqual({ "wide = 1": true, "wide is not 1": false });
});

describe("boundary rows with their norm and stencil", () => {
  const C = `double rows[4][6] = {
  {-24.0/17, 59.0/34, -4.0/17, -3.0/34, 0, 0},
  {-1.0/2, 0, 1.0/2, 0, 0, 0},
  {4.0/43, -59.0/86, 0, 59.0/86, -4.0/43, 0},
  {3.0/98, 0, -59.0/98, 0, 32.0/49, -4.0/49}};
double norm[4] = {17.0/48, 59.0/48, 43.0/48, 49.0/48};
double inner[5] = {1.0/12, -2.0/3, 0, 2.0/3, -1.0/12};
`;

  test("are sound, with a warning that the loops are not judged", () => {
    const survey = auditOf("d.c", C);
    expect(survey.ok).toBe(true);
    expect(warningsOf(survey)).toMatch(/the loops that apply these rows.*--driver/);
  });

  test.each([
    [/17.0\/48.*48/, "0.5, 1, 1, 1", /norm in line 6 is not the norm/],
    [/17.0\/48.*48/, "49.0/48, 43.0/48, 59.0/48, 17.0/48", /norm in line 6 is not the norm/],
    [/1.0\/12.*12/, "0, -0.5, 0, 0.5, 0", /inner in line 7 is not the stencil/],
  ])("tell of a list %s that is typed as %s", (right, wrong, warning) =>
    expect(warningsOf(auditOf("d.c", C.replace(right, wrong)))).toMatch(warning),
  );

  test("are faulty if another routine changes the norm", () => {
    const { tables } = auditOf("d.c", `${C}int main(void) { norm[0] = 0.5; return 0; }\n`);
    expect(tables[0].suspects[0].source).toMatchObject({ entry: "norm[0]", line: 8, expected: "17/48" });
  });
});

test("a routine that changes an entry of another's table is listed", () => {
  const code = `module ops
real(8) :: d(3,3)
contains
subroutine init()
  d(1,:) = [-1d0, 1d0, 0d0]
  d(2,:) = [-0.5d0, 0d0, 0.5d0]
  d(3,:) = [0d0, -1d0, 1d0]
end subroutine
subroutine tweak()
  d(2,1) = -0.4d0
end subroutine
end module
`;
  expect(auditOf("d.f90", code).unjudged).toMatchObject([{ name: "d", line: 10 }]);
});

test("a Q without its norm, whose order is low, is told to be judged on an even grid", () => {
  // The corner is antisymmetric but for its first entry, and each row sums to zero.
  const rows = "-1/2,7/12,-1/12,0,0,0\n-7/12,0,2/3,-1/12,0,0\n1/12,-2/3,0,2/3,-1/12,0\n0,1/12,-2/3,0,2/3,-1/12\n";
  const survey = auditFiles([{ name: "q.csv", content: rows }], { weighted: true });
  expect(survey.verdict).toMatchObject({ ok: true, interiorOrder: 4, boundaryOrder: 1 });
  expect(warningsOf(survey)).toMatch(/if the grid of Q is uneven, give --norm or --grid/);
});

test.each([
  ["2 -5 4 -1", false],
  ["1 -2 1 0", true],
])("a second derivative of order 4 with the first row %s has a warning on its order: %s", (row, isLow) => {
  const code = `D2 = [${row} 0 0; 1 -2 1 0 0 0; -4/43 59/43 -110/43 59/43 -4/43 0; -1/49 0 59/49 -118/49 64/49 -4/49];`;
  expect(/of order 1, where 2 is usual/.test(warningsOf(auditOf("d.m", code)))).toBe(isLow);
});

test("a list named HBLOCK is taken to be meant as the norm", () => {
  const code = "D = [-1 1 0; -1/2 0 1/2; 0 -1 1];\nHBLOCK = [3/8 7/6 23/24 1];\n";
  expect(warningsOf(auditOf("d.m", code))).toMatch(/HBLOCK in line 2 is not the norm/);
});
