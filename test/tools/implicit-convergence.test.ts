import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { COMPACT_SCHEMES } from "../support/implicit.js";
import { load, output, PYTHON, workspaceOf } from "../support/workspace.js";

// Each target solves u_t + u_x = f on [0, 1] up to t = 1/2, for the manufactured solution sin(12x − 2t). The inflow is
// imposed by the penalty H⁻¹e₀·(u₀ − g), and the classical Runge–Kutta method takes STEPS steps for each cell.
// A program prints the largest error of all steps on each grid. On finer grids that of the time steps would show.

const GRIDS = [41, 81];
const STEPS = 10;

function inTypeScript(scheme, n) {
  const { x, dx } = scheme.grid(n, 0, 1);
  const plan = scheme.makePlan(n);
  const [lift, du] = [new Float64Array(n), new Float64Array(n)];
  scheme.solveNorm(
    plan,
    x.map((_, j) => Number(j === 0)),
    lift,
    dx,
  );
  const dt = 0.5 / (STEPS * (n - 1));
  let u = x.map((point) => Math.sin(12 * point));
  let largest = 0;
  for (let step = 0; step < STEPS * (n - 1); step++) {
    let [rate, next] = [u.map(() => 0), u];
    for (const [c, b] of [
      [0, 6],
      [0.5, 3],
      [0.5, 3],
      [1, 6],
    ]) {
      const t = (step + c) * dt;
      const v = u.map((value, j) => value + c * dt * rate[j]);
      scheme.minus(plan, v, du, dx);
      rate = du.map((slope, j) => 10 * Math.cos(12 * x[j] - 2 * t) - slope - lift[j] * (v[0] + Math.sin(2 * t)));
      next = next.map((value, j) => value + (dt / b) * rate[j]);
    }
    u = next;
    largest = Math.max(largest, ...u.map((value, j) => Math.abs(value - Math.sin(12 * x[j] - 2 * (step + 1) * dt))));
  }
  return largest;
}

const inC = (name) => `#include <math.h>
#include <stdio.h>
#include "${name}.h"
static double error(int n) {
  const double c[] = {0, 0.5, 0.5, 1}, b[] = {6, 3, 3, 6}, dt = 0.5 / (${STEPS} * (n - 1));
  double x[n], u[n], v[n], du[n], rate[n], next[n], lift[n], dx, largest = 0;
  ${name}_plan *plan;
  if (${name}_grid(x, &dx, n, 0, 1) || ${name}_make_plan(&plan, n)) return NAN;
  for (int j = 0; j < n; j++) v[j] = j == 0, rate[j] = 0, u[j] = next[j] = sin(12 * x[j]);
  if (${name}_solve_norm(plan, v, lift, n, dx)) return NAN;
  for (int step = 0; step < ${STEPS} * (n - 1); step++) {
    for (int s = 0; s < 4; s++) {
      const double t = (step + c[s]) * dt;
      for (int j = 0; j < n; j++) v[j] = u[j] + c[s] * dt * rate[j];
      if (${name}_minus(plan, v, du, n, dx)) return NAN;
      for (int j = 0; j < n; j++) rate[j] = 10 * cos(12 * x[j] - 2 * t) - du[j] - lift[j] * (v[0] + sin(2 * t));
      for (int j = 0; j < n; j++) next[j] += dt / b[s] * rate[j];
    }
    for (int j = 0; j < n; j++) u[j] = next[j], largest = fmax(largest, fabs(u[j] - sin(12 * x[j] - 2 * (step + 1) * dt)));
  }
  ${name}_free_plan(plan);
  return largest;
}
int main(void) { printf("%.17g %.17g", error(${GRIDS[0]}), error(${GRIDS[1]})); }`;

const inFortran = (name) => `use ${name}
print *, error(${GRIDS[0]}), error(${GRIDS[1]})
contains
real(8) function error(n)
  real(8), parameter :: c(4) = [0d0, 0.5d0, 0.5d0, 1d0], b(4) = [6, 3, 3, 6]
  real(8) :: x(n), u(n), v(n), du(n), rate(n), next(n), lift(n), dx, dt, t
  type(${name}_plan) :: plan
  call ${name}_grid(x, dx, 0d0, 1d0)
  call ${name}_make_plan(plan, n)
  call ${name}_solve_norm(plan, [1d0, (0d0, j = 2, n)], lift, dx)
  dt = 0.5d0 / (${STEPS} * (n - 1))
  u = sin(12 * x)
  rate = 0
  error = 0
  do k = 0, ${STEPS} * (n - 1) - 1
    next = u
    do i = 1, 4
      t = (k + c(i)) * dt
      v = u + c(i) * dt * rate
      call ${name}_minus(plan, v, du, dx)
      rate = 10 * cos(12 * x - 2 * t) - du - lift * (v(1) + sin(2 * t))
      next = next + dt / b(i) * rate
    end do
    u = next
    error = max(error, maxval(abs(u - sin(12 * x - 2 * t))))
  end do
end function
end`;

const inPython = (name) => `import numpy as np, ${name} as scheme
for n in ${GRIDS}:
    x, dx = scheme.grid(n, 0, 1)
    plan = scheme.make_plan(n)
    lift = scheme.solve_norm(plan, np.eye(n)[0], dx)
    u, rate, largest, dt = np.sin(12 * x), 0, 0, 0.5 / (${STEPS} * (n - 1))
    for step in range(${STEPS} * (n - 1)):
        start = u
        for c, b in (0, 6), (0.5, 3), (0.5, 3), (1, 6):
            t, v = (step + c) * dt, start + c * dt * rate
            rate = 10 * np.cos(12 * x - 2 * t) - scheme.minus(plan, v, dx) - lift * (v[0] + np.sin(2 * t))
            u = u + dt / b * rate
        largest = max(largest, np.abs(u - np.sin(12 * x - 2 * t)).max())
    print(largest)`;

test.each(COMPACT_SCHEMES)("$name converges in every target, one order above its boundary rows", async (request) => {
  const { name } = request;
  const { files } = await generate({ targets: ["ts", "c", "fortran", "python"], schemes: [request] });
  const programs = { "main.c": inC(name), "main.f90": inFortran(name), "main.py": inPython(name) };
  const folder = workspaceOf([...files, ...Object.entries(programs).map(([path, content]) => ({ path, content }))]);
  const scheme = load(join(folder, `${name}.ts`));
  const own = GRIDS.map((n) => inTypeScript(scheme, n));
  for (const printed of [
    own.join(" "),
    output("sh", ["-c", `gcc main.c ${name}.c -lm && ./a.out`], folder),
    output("sh", ["-c", `gfortran ${name}.f90 main.f90 && ./a.out`], folder),
    output(PYTHON, ["main.py"], folder),
  ]) {
    const [coarse, fine] = printed.trim().split(/\s+/).map(Number);
    expect(Math.log2(coarse / fine)).toBeGreaterThan(scheme.boundaryOrder + 0.7);
    expect(fine).toBeLessThan(1e-4);
    expect(fine).toBeCloseTo(own[1], 12);
  }
});
