import { describe, expect, test } from "vitest";
import { sbpgen, workspace } from "../support/workspace.js";

// Code that does not build the second-order central operator, although a careless reader would find it there and call
// it sound. Each case stands beside code that does build it, so that the refusal is known to be for the one difference.

const auditOf = (file, code) => sbpgen(["audit", file, "--table", "D"], workspace({ [file]: code }));

function expectSound({ status, stdout }) {
  expect(stdout).toMatch(/^sound, in exact arithmetic/);
  expect(status).toBe(0);
}

function expectRefused({ status, stdout, stderr }, reason) {
  expect(stderr).toMatch(reason);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
}

/** A is 2×3. If it is stored by rows, the place after A(1,3) holds A(2,1), which is the value that D needs. */
const matlabReading = (entry) => `A = [-1 1 0; -1/2 0 1/2];
D = [-1 1 0 0 0; 0 0 1/2 0 0; 0 -1/2 0 1/2 0; 0 0 -1/2 0 1/2; 0 0 0 -1 1];
D(2,1) = ${entry};
`;

test("a subscript inside an array is read", () => expectSound(auditOf("d.m", matlabReading("A(2,1)"))));

test.each(["A(1,4)", "A(3,1)", "A(2,0)"])("%s of a 2×3 matrix is refused", (entry) =>
  expectRefused(auditOf("d.m", matlabReading(entry)), /line 3\b.*a subscript lies outside the array/),
);

test("a loop is given up after 50,000 steps", () =>
  expectRefused(
    auditOf("d.m", `${matlabReading("A(2,1)")}for k = 1:60000\n  D(1,1) = -1;\nend\n`),
    /line 4\b.*too large to work out.*--driver matlab/,
  ));

const fortranLoopWith = (statement) => `real(8) :: D(5,5)
D = 0
D(1,1) = -1; D(1,2) = 1
do i = 2, 4
  ${statement}
  D(i,i-1) = -0.5d0; D(i,i+1) = 0.5d0
end do
D(5,4) = -1; D(5,5) = 1
`;

test("Fortran's continue does nothing", () => expectSound(auditOf("d.f90", fortranLoopWith("if (i == 3) continue"))));

const BY_SWITCH = /D in line 3 is not judged if skip = true: .*--let skip=VALUE.*--driver fortran/;

describe.each(["exit", "cycle"])("a Fortran loop whose %s can leave a row empty is refused", (jump) => {
  test.each([
    ["at a known step", `if (i == 3) ${jump}`, /D in line 3 is not judged: .*--driver fortran/],
    ["on a condition that is not known", `if (skip) ${jump}`, BY_SWITCH],
    ["in a block, in capitals", `if (skip) then\n  ${jump.toUpperCase()}\nend if`, BY_SWITCH],
  ])("%s", (_, statement, reason) => expectRefused(auditOf("d.f90", fortranLoopWith(statement)), reason));

  // Fortran reserves no words. Here the jump could also pass for a variable's name on its own, which does nothing.
  test("beside a variable of that name", () =>
    expectRefused(
      auditOf("d.f90", `integer :: ${jump} = 1\n${fortranLoopWith(`if (i == 3) ${jump}`)}`),
      /D in line 4 is not judged: .*--driver fortran/,
    ));
});

describe("a loop that an open switch can leave", () => {
  const auditWith = (...flags) =>
    sbpgen(["audit", "d.f90", ...flags], workspace({ "d.f90": fortranLoopWith("if (skip) exit") }));

  test("is sound for one value only, and the report says which", () => {
    const { stdout } = auditWith();
    expect(stdout).toContain("D (skip is not true): sound");
    expect(stdout).toContain("D (skip = true): its interior rows are zero");
  });

  test("is sound once --let closes the switch", () => expectSound(auditWith("--table", "D", "--let", "skip=false")));

  test("is refused if --let misspells the switch", () =>
    expectRefused(auditWith("--let", "skp=false"), /--let: the code has no name "skp"/));
});
