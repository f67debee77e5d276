// u_t + a·u_x + b·u_y = 0 on the unit square, distributed by a PETSc DMDA, with penalty terms at the inflow.
//
//   make && mpiexec -n 2 ./advection -n 81
//
// -da_processors_x 2 cuts along x in place of y, and -first 4 gives the first rank only the closure's four rows.
#include <petscdmda.h>
#include <stdint.h>
#include <string.h>

#include "generated/upwind5.h"

static const double a = 1, b = 0.5, until = 0.5;

static double exact(double t, double x, double y) { return sin(6 * (x - a * t) + 1) * cos(5 * (y - b * t)); }

static PetscErrorCode check(int code) {
  PetscFunctionBeginUser;
  PetscCheck(code != SBP_THIN_PARTITION, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
             "the partition is too thin: a rank at the boundary needs %d rows", UPWIND5_CLOSURE_ROWS);
  PetscCheck(code == SBP_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "a kernel returned %d", code);
  PetscFunctionReturn(0);
}

// rate = u_t. `ghosted` is room for u with its ghost points.
static PetscErrorCode slope(DM grid, double t, Vec state, Vec ghosted, Vec rate) {
  DMDALocalInfo g;
  PetscScalar **u, **f;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(grid, &g));
  PetscCall(DMGlobalToLocal(grid, state, INSERT_VALUES, ghosted));
  PetscCall(DMDAVecGetArrayRead(grid, ghosted, &u));
  PetscCall(DMDAVecGetArray(grid, rate, &f));
  const double dx = 1.0 / (g.mx - 1), penalty = 1 / (UPWIND5_BOUNDARY_WEIGHT * dx);

  // Along x a line at a time. Along y all at once, with this rank's columns side by side.
  const sbp_rows along_x = {g.mx, g.xs, g.xm, 1, 1, 1}, along_y = {g.my, g.ys, g.ym, g.xm, g.gxm, g.xm};
  for (PetscInt j = g.ys; j < g.ys + g.ym; j++)
    PetscCall(check(upwind5_minus_range_add(&u[j][g.xs], &f[j][g.xs], &along_x, dx, -a, 0)));
  PetscCall(check(upwind5_minus_range_add(&u[g.ys][g.xs], &f[g.ys][g.xs], &along_y, dx, -b, 1)));

  for (PetscInt j = g.ys; g.xs == 0 && j < g.ys + g.ym; j++) f[j][0] -= a * penalty * (u[j][0] - exact(t, 0, j * dx));
  for (PetscInt i = g.xs; g.ys == 0 && i < g.xs + g.xm; i++) f[0][i] -= b * penalty * (u[0][i] - exact(t, i * dx, 0));
  PetscCall(DMDAVecRestoreArrayRead(grid, ghosted, &u));
  PetscCall(DMDAVecRestoreArray(grid, rate, &f));
  PetscFunctionReturn(0);
}

// Sets u to the exact solution if `set`. Gives the L² error, and a checksum of the bits that no partition changes.
static PetscErrorCode compare(DM grid, double t, Vec state, PetscBool set, double *error, uint64_t *checksum) {
  DMDALocalInfo g;
  PetscScalar **u;
  double squares = 0;
  uint64_t sum = 0, bits;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(grid, &g));
  PetscCall(DMDAVecGetArray(grid, state, &u));
  const double dx = 1.0 / (g.mx - 1);
  for (PetscInt j = g.ys; j < g.ys + g.ym; j++) {
    for (PetscInt i = g.xs; i < g.xs + g.xm; i++) {
      const double known = exact(t, i * dx, j * dx);
      if (set) u[j][i] = known;
      squares += (u[j][i] - known) * (u[j][i] - known);
      memcpy(&bits, &u[j][i], sizeof bits);
      sum += bits * (2 * ((uint64_t)j * g.mx + i) + 1);
    }
  }
  PetscCall(DMDAVecRestoreArray(grid, state, &u));
  PetscCallMPI(MPI_Allreduce(&squares, error, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD));
  PetscCallMPI(MPI_Allreduce(&sum, checksum, 1, MPI_UINT64_T, MPI_SUM, PETSC_COMM_WORLD));
  *error = dx * sqrt(*error);
  PetscFunctionReturn(0);
}

static PetscErrorCode create_grid(PetscInt n, DM *grid) {
  PetscInt first = 0, across = 1, *shares;
  PetscMPIInt ranks;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &ranks));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-first", &first, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-da_processors_x", &across, NULL));
  PetscCall(PetscMalloc1(ranks, &shares));
  shares[0] = first;
  for (int k = 1; k < ranks; k++) shares[k] = (n - first + k - 1) / (ranks - 1);
  const PetscInt *chosen = first > 0 && ranks > 1 ? shares : NULL;
  PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, n, n, across,
                         ranks / across, 1, UPWIND5_GHOST, across == ranks ? chosen : NULL, across == 1 ? chosen : NULL,
                         grid));
  PetscCall(DMSetUp(*grid));
  PetscCall(PetscFree(shares));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv) {
  PetscInt n = 41;
  DM grid;
  Vec u, stage, rate, ghosted;
  double error;
  uint64_t checksum;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-n", &n, NULL));
  PetscCall(create_grid(n, &grid));
  PetscCall(DMCreateGlobalVector(grid, &u));
  PetscCall(VecDuplicate(u, &stage));
  PetscCall(VecDuplicate(u, &rate));
  PetscCall(DMCreateLocalVector(grid, &ghosted));
  PetscCall(compare(grid, 0, u, PETSC_TRUE, &error, &checksum));

  // The classical Runge–Kutta method. VecAXPY is avoided, since BLAS may round the end of a vector differently.
  const PetscInt steps = 2 * (n - 1);
  const double dt = until / steps, nodes[] = {0, 0.5, 0.5, 1}, weights[] = {1. / 6, 1. / 3, 1. / 3, 1. / 6};
  Vec start;
  PetscCall(VecDuplicate(u, &start));
  for (PetscInt step = 0; step < steps; step++) {
    PetscCall(VecCopy(u, start));
    for (int s = 0; s < 4; s++) {
      if (s > 0) PetscCall(VecWAXPY(stage, nodes[s] * dt, rate, start));
      PetscCall(slope(grid, (step + nodes[s]) * dt, s > 0 ? stage : start, ghosted, rate));
      PetscCall(VecWAXPY(stage, weights[s] * dt, rate, u));
      PetscCall(VecCopy(stage, u));
    }
  }

  PetscCall(compare(grid, until, u, PETSC_FALSE, &error, &checksum));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "error %.6e checksum %016llx\n", error, (unsigned long long)checksum));
  Vec *vectors[] = {&u, &stage, &rate, &ghosted, &start};
  for (int k = 0; k < 5; k++) PetscCall(VecDestroy(vectors[k]));
  PetscCall(DMDestroy(&grid));
  PetscCall(PetscFinalize());
  return 0;
}
