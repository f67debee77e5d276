import { expect, test } from "vitest";
import { auditFiles } from "../../generator/index.js";
import { CLI, run, sbpgen, workspace } from "../support/workspace.js";

// The rules by which a whole source file gets its verdicts, on the operators of Strand (1994) and of Mattsson and
// Nordström (2004).

const ROWS = `[-24/17 59/34 -4/17 -3/34 0 0
  -1/2 0 1/2 0 0 0
  4/43 -59/86 0 59/86 -4/43 0
  3/98 0 -59/98 0 32/49 -4/49]`;
const Q_ROWS = "[-48 59 -8 -3 0 0; -59 0 59 0 0 0; 8 -59 0 59 -8 0; 3 0 -59 0 64 -8]/96";
const WHOLE = `m = 20; e = ones(m, 1);
H = eye(m); H(1:4, 1:4) = diag([17 59 43 49]/48); H(m-3:m, m-3:m) = rot90(H(1:4, 1:4), 2);
Q = spdiags([e -8*e 0*e 8*e -e], -2:2, m, m)/12;
Q_U = [-1/2 59/96 -1/12 -1/32
  -59/96 0 59/96 0
  1/12 -59/96 0 59/96
  1/32 0 -59/96 0];
Q(1:4, 1:4) = Q_U; Q(m-3:m, m-3:m) = -rot90(Q_U, 2);
D1 = H\\Q;
M = -spdiags([-e 16*e -30*e 16*e -e], -2:2, m, m)/12;
M_U = [9/8 -59/48 1/12 1/48
  -59/48 59/24 -59/48 0
  1/12 -59/48 55/24 -59/48
  1/48 0 -59/48 59/24];
M(1:4, 1:4) = M_U; M(m-3:m, m-3:m) = rot90(M_U, 2);
S = [-11/6 3 -3/2 1/3];
BS = zeros(m); BS(1, 1:4) = -S; BS(m, m-3:m) = -fliplr(S);
D2 = H\\(BS - M);
`;

const surveyOf = (content, options = {}, name = "ops.m") => auditFiles([{ name, content }], options);
const linesOf = ({ tables }) => tables.map(({ name, ok }) => `${name} ${ok ? "sound" : "faulty"}`);
const placesOf = ({ tables }) => [
  ...new Set(
    tables
      .filter(({ follows }) => !follows)
      .flatMap(({ suspects }) => suspects.map(({ source }) => `${source.line}: ${source.entry} = ${source.expected}`)),
  ),
];

test("each operator has a line, and its parts have none", () => {
  const survey = surveyOf(WHOLE);
  expect([linesOf(survey), survey.unjudged, survey.verdict]).toEqual([
    ["Q sound", "D1 sound", "D2 sound"],
    [],
    undefined,
  ]);
});

test.each([
  ["1/12 -59/96", "1/12 -59/69", "6: Q_U(3,2) = -59/96", ["Q faulty", "D1 faulty", "D2 sound"]],
  ["55/24", "55/42", "13: M_U(3,3) = 55/24", ["Q sound", "D1 sound", "M faulty", "D2 faulty"]],
  ["43 49]", "34 49]", "2: H(3,3) = 43/48", ["Q faulty", "D1 faulty", "D2 faulty"]],
  ["-3/2 1/3", "-3/2 1/4", "16: S(4) = 1/3", ["Q sound", "D1 sound", "D2 faulty"]],
])("%s typed as %s is traced to line %s", (right, wrong, place, lines) => {
  const survey = surveyOf(WHOLE.replace(right, wrong));
  expect([linesOf(survey), placesOf(survey)[0]]).toEqual([lines, place]);
});

test("a wrong step from Q to D is a fault, and a matrix with a penalty is none", () => {
  expect(linesOf(surveyOf(WHOLE.replace("D1 = H\\Q", "D1 = -H\\Q")))).toContain("D1 faulty");
  const { ok, unjudged } = surveyOf(`${WHOLE}A = D1; A(1, 1) = A(1, 1) + 48/17;`);
  expect([ok, unjudged]).toMatchObject([true, [{ name: "A", reason: expect.stringMatching(/computed from .*sound/) }]]);
});

test.each([
  ["a periodic matrix", "P = spdiags([e -e e -e], [-(m-1) -1 1 m-1], m, m)/2;"],
  ["a band without boundary rows", "B = spdiags([e -2*e e], -1:1, m, m);"],
  ["a stiffness matrix with a Robin condition", "K = spdiags([-e 2*e -e], -1:1, m, m); K(1, 1) = 3/2; K(m, m) = 1;"],
  ["a third derivative", "T = [1/4 -5/8 1/2 -1/8 0; -11/16 2 -31/16 5/8 0; -1/2 15/16 1/8 -17/16 1/2];"],
  ["a one-sided closure", "F = [-25/12 4 -3 4/3 -1/4; -1/4 -5/6 3/2 -1/2 1/12];"],
  ["a Butcher tableau", "A = [0 0 0 0; 1/2 0 0 0; 0 1/2 0 0; 0 0 1 0]; b = [1/6 1/3 1/3 1/6];"],
  ["a filter", "F = [1/4 1/2 1/4 0 0; 1/4 1/2 1/4 0 0; -1/16 1/4 5/8 1/4 -1/16];"],
  ["an inverse norm and another quadrature", "HI = inv(H); w = [3/8 7/6 23/24 1];"],
  ["a boundary derivative in a column", "s = zeros(m, 1); s(1:2) = [-1 1];"],
  ["the bounds of an interval", "bounds = [-1 2]; boundary = [-1 1];"],
  ["other stencils", "lap = [1 -4 1]; mean3 = [1/2 0 1/2]; s6 = [-1 9 -45 0 45 -9 1]/60;"],
])("%s gets no verdict", (_, code) =>
  expect(linesOf(surveyOf(WHOLE + code))).toEqual(["Q sound", "D1 sound", "D2 sound"]),
);

test("the only matrix of a file is not judged if nothing suggests a derivative, unless it is named", () => {
  const content = "A = [0.2 0.3 0.1; 0.5 0.25 0.125; 0.7 0.1 0.9];";
  expect(() => surveyOf(content)).toThrow(/A in line 1 is not judged: it looks like no SBP operator/);
  expect(() => surveyOf(content, { table: "A" })).not.toThrow(/looks like no SBP operator/);
});

test("a misprint in a third derivative is located by its rows", () => {
  const content = `${WHOLE}T = [1/4 -5/8 1/2 -1/8 0; -11/16 2 -13/16 5/8 0; -1/2 15/16 1/8 -17/16 1/2];`;
  expect(placesOf(surveyOf(content))).toEqual(["19: T(2,3) = -31/16"]);
});

test("a table that is the negative of an operator is not saved by another layout", () =>
  expect(surveyOf(`D = -${ROWS};`).verdict).toMatchObject({
    ok: false,
    faults: expect.arrayContaining([expect.stringMatching(/sign/)]),
  }));

const C_TABLE = `const double D[6][4] = {{-24./17, -.5, 4./43, 3./98}, {59./34, 0, -59./86, 0}, {-4./17, .5, 0, -59./98},
  {-3./34, 0, 59./86, 0}, {0, 0, -4./43, 32./49}, {0, 0, 0, -4./49}};
void f(const double *u, double *du) { for (int i = 0; i < 4; i++) for (int j = 0; j < 6; j++) du[i] += USE; }`;

test.each([
  ["ops.m", `D = ${ROWS}';\ndu = D*u;`, /transposed, but line 5/],
  ["ops.m", `D = ${ROWS}';\ndu = D'*u;`, undefined],
  ["ops.m", `D = ${ROWS}';\n% du = D*u;`, undefined],
  ["ops.m", `D = ${ROWS}';\ndu(i) = D(i,j)*u(j);`, /transposed, but line 5/],
  ["ops.m", `D = ${ROWS}';\ndu(i) = u(j)*D(j,i);`, undefined],
  ["ops.m", `D = ${Q_ROWS};\ndu = D*u/h;`, /those of Q = H·D, but line 2/],
  ["ops.m", `w = [17 59 43 49]/48; Q = ${Q_ROWS};\ndu = Q*u;\ndu = du./w';`, undefined],
  ["ops.c", C_TABLE.replace("USE", "D[i][j]*u[j]"), /transposed, but line 3/],
  ["ops.c", C_TABLE.replace("USE", "D[j][i]*u[j]"), undefined],
  ["ops.py", "import numpy as np\nD = np.array([[-1, 1, 0], [-1/2, 0, 1/2]]).T\ndef f(u):\n    return D @ u", /line 4/],
])("the use of a layout counts in %s: %j", (name, content, fault) => {
  const { ok, faults, layout } = surveyOf(content, {}, name).tables[0];
  expect([ok, faults[0], layout]).toEqual([!fault, fault && expect.stringMatching(fault), expect.any(String)]);
});

test("a flag that states the wrong layout is a fault, and so is a transposed printout", () => {
  expect(surveyOf(`D = ${ROWS};`, { weighted: true }).ok).toBe(false);
  expect(surveyOf(`Q = ${Q_ROWS};`, { weighted: true }).verdict).not.toHaveProperty("layout");
  const printout = "[[-1, -0.5], [1, 0], [0, 0.5]]";
  expect(surveyOf(printout, {}, "D.txt").verdict.faults[0]).toMatch(/is transposed/);
});

test("interpolation is judged with its partner, or with its norms", () => {
  const pair = `R = [1/2 1/2 0 0 0 0 0 0 0; 0 1/4 1/2 1/4 0 0 0 0 0; 0 0 0 1/4 1/2 1/4 0 0 0; 0 0 0 0 0 1/4 1/2 1/4 0; 0 0 0 0 0 0 0 1/2 1/2];
P = [2 0 0 0 0; 1 1 0 0 0; 0 2 0 0 0; 0 1 1 0 0; 0 0 2 0 0; 0 0 1 1 0; 0 0 0 2 0; 0 0 0 1 1; 0 0 0 0 2]/2;`;
  expect(surveyOf(pair).tables).toMatchObject([{ ok: true, operator: expect.stringMatching(/adjoint pair/) }]);
  expect(placesOf(surveyOf(pair.replace("0 1 1 0 0;", "0 1 3 0 0;")))).toEqual(["2: P(4,3) = 1/2"]);
  expect(() => surveyOf(pair.replace("[1/2 1/2 0 0", "[1 0 0 0").replace("1/2 1/2]", "0 1]"))).toThrow(
    /no diagonal norms make them adjoint/,
  );
  const rows = "R = [1/2 1/2 0 0; 0 1/4 1/2 1/4]; stencil = [1/4 1/2 1/4];";
  expect(surveyOf(`${rows} H = [1/2 1];`).ok).toBe(true);
  expect(() => surveyOf(`${rows} H = [5/12 13/12];`)).toThrow(/neither its adjoint nor both norms/);
});

test("scalars that the code never gathers are a table", () => {
  const content = "q0_0 = -1; q0_1 = 1; q0_2 = 0;\nq1_0 = -1/2; q1_1 = 0;\nq1_2 = 1/3;";
  expect(placesOf(surveyOf(content))).toEqual(["3: q1_2 = 1/2"]);
});

test("a wrong weight of a ghost point is located", () => {
  const content = `ghost = 6/71;
L = [10/17 -49/17 44/17 -11/17 0 0; 1 -2 1 0 0 0; -4/43 59/43 -110/43 59/43 -4/43 0; -1/49 0 59/49 -118/49 64/49 -4/49];`;
  expect(placesOf(surveyOf(content))).toEqual(["1: ghost = 6/17"]);
  expect(surveyOf(content.replace("71", "17")).verdict).toMatchObject({ ok: true, layout: "ghost point" });
});

const FORTRAN = `type stencil
  real(8) :: edge(2, 4)
end type
type(stencil) :: op
op%Edge(1, 1:2) = [-1.0, 1.0]
op%Edge(2, 1:3) = [-0.5, 0.0, 0.5]
end`;

test.each(["op%Edge", "OP%EDGE", "op.edge", "edge"])("a component of Fortran can be named as %s", (table) =>
  expect(surveyOf(FORTRAN, { table }, "ops.f90").verdict).toMatchObject({
    ok: true,
    warnings: expect.arrayContaining([expect.stringMatching(/never sets are taken for 0/)]),
  }),
);

test("a table of single precision is sound to that precision", () => {
  const content =
    "float D[4][6] = {{-24./17, 59./34, -4./17, -3./34}, {-.5, 0, .5}, {4./43, -59./86, 0, 59./86, -4./43},\n{3./98, 0, -59./98, 0, 32./49, -4./49}};";
  const folder = workspace({ "ops.c": content });
  expect(sbpgen(["audit", "ops.c"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^sound to single precision/),
  });
  expect(surveyOf(content.replace("32.", "23."), {}, "ops.c").ok).toBe(false);
});

test("a table that a routine may change is judged only as it is before that", () => {
  const content = "void f(void) {\ndouble D[2][3] = {{-1, 1, 0}, {-0.5, 0, 0.5}};\nadjust(D);\n}";
  expect(() => surveyOf(content, {}, "ops.c")).toThrow(/--table D:3 judges it as it is before line 3.*--driver c/);
  expect(surveyOf(content, { table: "D:3" }, "ops.c").verdict).toMatchObject({
    ok: true,
    warnings: expect.arrayContaining([expect.stringMatching(/before line 3/)]),
  });
});

test("a known spacing is divided out, unless it is given", () => {
  const content = `h = 0.1; D = ${ROWS}/h;`;
  expect(surveyOf(content).verdict.warnings.join()).toMatch(/divided out/);
  expect([
    surveyOf(content).ok,
    surveyOf(content, { spacing: "0.1" }).ok,
    surveyOf(content, { spacing: "0.2" }).ok,
  ]).toEqual([true, true, false]);
});

test("a table that is not known in full is never sound", () =>
  expect(() => surveyOf(`D = bandOf(m);\nD(1:4, 1:6) = ${ROWS};`)).toThrow(/line 1.*bandOf.*--driver matlab/));

test("the command takes several files, standard input and --let, and its exit code sums them up", () => {
  const open = `D = ${ROWS.replace("32/49", "c/49")};`;
  const folder = workspace({ "a.m": WHOLE, "open.m": open, "none.c": "int x;" });
  const both = sbpgen(["audit", "a.m", "open.m", "--format", "json"], folder);
  expect([both.status, JSON.parse(both.stdout)]).toMatchObject([
    0,
    {
      ok: true,
      tables: [
        { file: "a.m", name: "Q", line: 3, layout: "weighted" },
        { name: "D1", boundaryOrder: 2 },
        { kind: "second" },
      ],
      unjudged: [
        { file: "open.m", reason: expect.stringMatching(/--let c=VALUE/), cure: expect.stringMatching(/--driver/) },
      ],
    },
  ]);
  expect(sbpgen(["audit", "a.m", "open.m", "--let", "c=23"], folder)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("open.m:4: D(4,5) is 23/49 and should be 32/49"),
  });
  expect(sbpgen(["audit", "none.c", "open.m"], folder)).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("0 sound, 0 faulty, 2 not judged"),
  });
  expect(run(process.execPath, [CLI, "audit", "-", "--let", "c=32"], folder, { input: open }).status).toBe(0);
  for (const [flags, message] of [
    [["--repair", "x.json"], /--repair: needs one table; choose it with --table: Q:3, D1:9/],
    [["--let", "c"], /"c" is not NAME=VALUE/],
    [["--let", "c=1", "--let", "c=2"], /given twice/],
    [["--stencil", "-1/2,0,1/2"], /holds several tables/],
    [["-", "-"], /only once/],
  ])
    expect(sbpgen(["audit", "a.m", ...flags], folder)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
});

test("progress names each table", () => {
  const messages = [];
  surveyOf(WHOLE, { onProgress: (message) => messages.push(message) });
  expect(messages).toContainEqual(expect.stringMatching(/^ops.m: judging D1 in line 9, table 2 of/));
});
