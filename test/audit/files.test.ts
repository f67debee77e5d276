import { expect, test } from "vitest";
import { audit, readTable } from "../../generator/index.js";
import { sbpgen, workspace } from "../support/workspace.js";

// Whole source files in the manner of public codes, with the operators of Strand (1994).

const MATLAB = `function [H, D1, D2] = operators(m, h)
    if (m < 8)
        error(['needs ' num2str(8) ' points']);
    end
    e_1 = sparse(m,1); e_1(1) = 1;
    e_m = sparse(m,1); e_m(m) = 1;
    H = speye(m,m);
    H(1:4,1:4) = diag([17/48 59/48 43/48 49/48]);
    H(m-3:m,m-3:m) = rot90(H(1:4,1:4), 2);
    H = H*h;
    e = ones(m,1);
    Q = spdiags([e -8*e 0*e 8*e -e], -2:2, m, m)/12;
    corner = [0 0.59e2 / 0.96e2 -0.1e1 / 0.12e2 -0.1e1 / 0.32e2; -59/96 0 59/96 0; ...
              1/12 -59/96 0 59/96; 1/32 0 -59/96 0;];
    Q(1:4,1:4) = corner;
    Q(m-3:m,m-3:m) = rot90(-corner, 2);
    D1 = inv(H)*(Q - 1/2*e_1*e_1' + 1/2*(e_m*e_m'));
    D2 = helper(D1);
end`;

const FORTRAN = `module stencils
  implicit none
contains
  subroutine derivative(u, du, n, dx)
    integer, intent(in) :: n
    real(wp), dimension(n), intent(in) :: u
    real(wp), dimension(6,4), save :: q
    logical, save :: first = .true.
    if ( first ) then
      q = 0.0_wp
      q(1,1) = -24.0_wp/17.0_wp; q(2,1) = 59.0_wp/34.0_wp
      q(3,1) = -4.0_wp/17.0_wp; q(4,1) = -3.0_wp/34.0_wp
      q(1:3,2) = [-0.5_wp, 0.0_wp, 0.5_wp]
      q(1:5,3) = [8, -59, 0, 59, -8] &  ! over one denominator
                 & / 86.0_wp
      q(:,4) = [3, 0, -59, 0, 64, -8] / 98.0_wp
      first = .false.
    end if
    do i = 1, 4
      du(i) = sum(q(:,i) * u(1:6)) / dx
    end do
  end subroutine derivative
end module`;

const PYTHON = `import numpy as np

class Operator:
    def __init__(self, n, length=1.0):
        self.h = length / (n - 1)
        D = np.zeros((n, n))
        D[0, :4] = [-24/17, 59/34, -4/17, -3/34]
        D[1, [0, 2][0]], D[1, 2] = -1/2, 1/2
        D[2, 0:5] = np.array([8, -59, 0, 59, -8]) / 86
        D[3, 0:6] = np.array([3, 0, -59, 0, 64, -8]) / 98
        D[-4:, -6:] = -D[:4, :6][::-1, ::-1]
        for i in range(4, n - 4):
            D[i, i-2:i+3] = [1/12, -2/3, 0, 2/3, -1/12]
        self.D = D / self.h

if __name__ == "__main__":
    print(Operator(20).D)`;

const JULIA = `using SparseArrays
function first_derivative(p, N; xc = (-1, 1))
  if p == 2
    bd = [-1 1 0; -1/2 0 1/2]
  elseif p == 4
    weights = [17/48 59/48 43/48 49/48]
    bd = [-24/17  59/34  -4/17  -3/34  0     0;
           -1/2    0      1/2    0     0     0;
            4/43 -59/86   0     59/86 -4/43  0;
            3/98   0    -59/98   0    32/49 -4/49]
  else
    error(string("no order ", p))
  end
  (bm, bn) = size(bd)
  rows = [i for i in 1:bm]
  return assemble(bd, rows[end])
end`;

const RUST = `use super::{Float, Matrix};
#[derive(Debug, Copy, Clone)]
pub struct Fourth;
impl Fourth {
    #[rustfmt::skip]
    const BLOCK: Matrix<Float, 4, 6> = Matrix::new([
        [-24.0/17.0, 59.0/34.0, -4.0/17.0, -3.0/34.0, 0.0, 0.0],
        [-1.0/2.0, 0.0, 1.0/2.0, 0.0, 0.0, 0.0],
        [4.0/43.0, -59.0/86.0, 0.0, 59.0/86.0, -4.0/43.0, 0.0],
        [3.0/98.0, 0.0, -59.0/98.0, 0.0, 32.0/49.0, -4.0/49.0]
    ]);
    fn apply<'a>(&self, u: &'a [Float], out: &mut [Float]) -> Option<usize> {
        for (row, x) in Self::BLOCK.iter().zip(out) { *x = row.iter().zip(u).map(|(a, b)| a * b).sum(); }
        None
    }
}`;

const C = `#include <stddef.h>
/* d[0][0] = 1; */
static const double stencil[] = {1./12, -2./3, 0, 2./3, -1./12};
static const double closure[24] = {
  -24./17, 59./34, -4./17, -3./34, 0, 0,
  -0.5, 0, 0.5, 0, 0, 0,
  4./43, -59./86, 0, 59./86, -4./43, 0,
  3./98, 0, -59./98, 0, 32./49, -4./49
};
void derivative(const double *u, double *du, size_t n, double h)
{
  for (size_t i = 0; i < 4; i++) {
    double total = 0;
    for (int j = 0; j < 6; j++) total += closure[6*i + j] * u[j];
    du[i] = total / h;
  }
}`;

const verdictOn = (source, options) => audit(readTable(source, options));

test.each([
  ["MATLAB", MATLAB, { table: "D1", norm: { table: "H" } }],
  ["MATLAB's Q", MATLAB, { table: "Q", weighted: true }],
  ["MATLAB's corner of Q", MATLAB, { table: "corner", weighted: true, norm: { table: "H" } }],
  ["Fortran", FORTRAN, { transposed: true }],
  ["Python", PYTHON, {}],
  ["Julia", JULIA, { table: "bd:7", norm: { table: "weights" } }],
  ["Rust", RUST, {}],
  ["C", C, {}],
])("%s is sound", (_, source, options) =>
  expect(verdictOn(source, options)).toMatchObject({ faults: [], exact: true, interiorOrder: 4, boundaryOrder: 2 }),
);

test("the user chooses among several tables, and a misprint is given its line", () => {
  const folder = workspace({ "ops.m": MATLAB, "ops.jl": JULIA.replace("32/49", "23/49") });
  expect(sbpgen(["audit", "ops.m"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ops.m:\d+: Q: sound.*\nops.m:17: D1: sound/),
  });
  expect(() => readTable(MATLAB)).toThrow("choose one with --table: Q (61×61), D1 (61×61)");
  expect(sbpgen(["audit", "ops.m", "--table", "D1", "--norm", "H"], folder).status).toBe(0);
  expect(sbpgen(["audit", "ops.m", "--table", "d1"], folder).stderr).toMatch(/did you mean "D1"/);
  expect(sbpgen(["audit", "ops.m", "--table", "D2"], folder).stderr).toMatch(
    /line 18, column \d+: .*"helper".*dlmwrite/,
  );
  expect(sbpgen(["audit", "ops.jl", "--table", "bd:7"], folder)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("minus[3][4] is 23/49 and should be 32/49 (line 10)"),
  });
});

test.each([
  [/is transposed/, FORTRAN, {}],
  [/rows are those of Q.*--weighted/, MATLAB, { table: "Q" }],
  [/4 rows at the right end have the wrong sign/, PYTHON.replace("= -D[:4", "= D[:4"), {}],
  [/rows 2 to 3 from the left end.*interior loop/, PYTHON.replace("range(4, n - 4)", "range(2, n - 2)"), {}],
  [/row 3 from the right end.*interior loop/, PYTHON.replace("range(4, n - 4)", "range(4, n - 3)"), {}],
])("the slip %s is named, and no entry is blamed", (cause, source, options) => {
  const { ok, faults, suspects } = verdictOn(source, options);
  expect([ok, faults[0], suspects]).toEqual([false, expect.stringMatching(cause), []]);
});
