// The equations of acoustics3d.json on a PETSc DMDA, advanced by PETSc's own time stepping.
//
//   make && mpiexec -n 4 ./acoustics -n 33 -ts_monitor
//
// The kernel wants each field in an array of its own, so the state is a composite of four scalar grids.
#include <petscdmcomposite.h>
#include <petscdmda.h>
#include <petscts.h>
#include <stdint.h>
#include <string.h>

#include "generated/acoustics3d.h"

enum { FIELDS = ACOUSTICS3D_FIELD_COUNT };

typedef struct {
  DM grid, fields;
  Vec ghosted[FIELDS];
} Problem;

// A standing wave. The fields are p, u, v and w.
static double exact(int field, double t, const double x[3]) {
  double value = field == 0 ? cos(sqrt(3) * PETSC_PI * t) : sin(sqrt(3) * PETSC_PI * t) / sqrt(3);
  for (int d = 0; d < 3; d++) value *= field == d + 1 ? sin(PETSC_PI * x[d]) : cos(PETSC_PI * x[d]);
  return value;
}

static PetscErrorCode slope(TS stepper, PetscReal t, Vec state, Vec rate, void *context) {
  Problem *problem = context;
  DMDALocalInfo g;
  Vec rates[FIELDS];
  PetscScalar ***u[FIELDS], ***f[FIELDS];
  const double *in[FIELDS];
  double *out[FIELDS];

  PetscFunctionBeginUser;
  (void)stepper;
  PetscCall(DMDAGetLocalInfo(problem->grid, &g));
  PetscCall(DMCompositeScatterArray(problem->fields, state, problem->ghosted));
  PetscCall(DMCompositeGetAccessArray(problem->fields, rate, FIELDS, NULL, rates));
  for (int k = 0; k < FIELDS; k++) {
    PetscCall(DMDAVecGetArrayRead(problem->grid, problem->ghosted[k], &u[k]));
    PetscCall(DMDAVecGetArray(problem->grid, rates[k], &f[k]));
    in[k] = &u[k][g.zs][g.ys][g.xs];
    out[k] = &f[k][g.zs][g.ys][g.xs];
  }

  const size_t shape[] = {g.mz, g.my, g.mx};
  const double dx[] = {1.0 / (g.mz - 1), 1.0 / (g.my - 1), 1.0 / (g.mx - 1)};
  const sbp_box box = {{g.zs, g.ys, g.xs}, {g.zm, g.ym, g.xm}, {g.gym * g.gxm, g.gxm, 1}, {g.ym * g.xm, g.xm, 1}};
  const int code = acoustics3d_rates_box(in, out, shape, &box, dx, t, NULL);
  PetscCheck(code != SBP_THIN_PARTITION, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
             "the partition is too thin: a rank at the boundary needs %d rows", ACOUSTICS3D_CLOSURE_ROWS);
  PetscCheck(code == SBP_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "the kernel returned %d", code);

  for (int k = 0; k < FIELDS; k++) {
    PetscCall(DMDAVecRestoreArrayRead(problem->grid, problem->ghosted[k], &u[k]));
    PetscCall(DMDAVecRestoreArray(problem->grid, rates[k], &f[k]));
  }
  PetscCall(DMCompositeRestoreAccessArray(problem->fields, rate, FIELDS, NULL, rates));
  PetscFunctionReturn(0);
}

// Sets the state to the exact solution if `set`. Gives the L² error, and a checksum that no partition changes.
static PetscErrorCode measure(Problem *problem, double t, Vec state, PetscBool set, double *error, uint64_t *checksum) {
  DMDALocalInfo g;
  Vec parts[FIELDS];
  PetscScalar ***u;
  double squares = 0;
  uint64_t sum = 0, bits;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(problem->grid, &g));
  PetscCall(DMCompositeGetAccessArray(problem->fields, state, FIELDS, NULL, parts));
  const double dx = 1.0 / (g.mx - 1);
  for (int field = 0; field < FIELDS; field++) {
    PetscCall(DMDAVecGetArray(problem->grid, parts[field], &u));
    for (PetscInt at = 0; at < g.zm * g.ym * g.xm; at++) {
      const PetscInt i = g.xs + at % g.xm, j = g.ys + at / g.xm % g.ym, k = g.zs + at / g.xm / g.ym;
      const double known = exact(field, t, (double[]){i * dx, j * dx, k * dx});
      if (set) u[k][j][i] = known;
      squares += (u[k][j][i] - known) * (u[k][j][i] - known);
      memcpy(&bits, &u[k][j][i], sizeof bits);
      sum += bits * (2 * ((((uint64_t)field * g.mz + k) * g.my + j) * g.mx + i) + 1);
    }
    PetscCall(DMDAVecRestoreArray(problem->grid, parts[field], &u));
  }
  PetscCall(DMCompositeRestoreAccessArray(problem->fields, state, FIELDS, NULL, parts));
  PetscCallMPI(MPI_Allreduce(&squares, error, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD));
  PetscCallMPI(MPI_Allreduce(&sum, checksum, 1, MPI_UINT64_T, MPI_SUM, PETSC_COMM_WORLD));
  *error = sqrt(dx * dx * dx * *error);
  PetscFunctionReturn(0);
}

int main(int argc, char **argv) {
  PetscInt n = 17;
  Problem problem;
  Vec state;
  TS stepper;
  PetscReal t;
  double error;
  uint64_t checksum;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-n", &n, NULL));
  // A star of ghost points is enough, since no derivative here is taken of one along another axis.
  PetscCall(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR, n,
                         n, n, PETSC_DECIDE, PETSC_DECIDE, PETSC_DECIDE, 1, ACOUSTICS3D_GHOST, NULL, NULL, NULL,
                         &problem.grid));
  PetscCall(DMSetFromOptions(problem.grid));
  PetscCall(DMSetUp(problem.grid));
  PetscCall(DMCompositeCreate(PETSC_COMM_WORLD, &problem.fields));
  for (int k = 0; k < FIELDS; k++) {
    PetscCall(DMCompositeAddDM(problem.fields, problem.grid));
    PetscCall(DMCreateLocalVector(problem.grid, &problem.ghosted[k]));
  }
  PetscCall(DMCreateGlobalVector(problem.fields, &state));
  PetscCall(measure(&problem, 0, state, PETSC_TRUE, &error, &checksum));

  // Fixed steps: an adaptive one would depend on a sum over the ranks, whose rounding depends on their number.
  PetscCall(TSCreate(PETSC_COMM_WORLD, &stepper));
  PetscCall(TSSetRHSFunction(stepper, NULL, slope, &problem));
  PetscCall(TSSetType(stepper, TSRK));
  PetscCall(TSRKSetType(stepper, TSRK4));
  PetscCall(TSSetTimeStep(stepper, 0.25 / (n - 1)));
  PetscCall(TSSetMaxTime(stepper, 0.5));
  PetscCall(TSSetExactFinalTime(stepper, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetFromOptions(stepper));
  PetscCall(TSSolve(stepper, state));
  PetscCall(TSGetTime(stepper, &t));

  PetscCall(measure(&problem, t, state, PETSC_FALSE, &error, &checksum));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "error %.6e checksum %016llx\n", error, (unsigned long long)checksum));
  PetscCall(TSDestroy(&stepper));
  PetscCall(VecDestroy(&state));
  for (int k = 0; k < FIELDS; k++) PetscCall(VecDestroy(&problem.ghosted[k]));
  PetscCall(DMDestroy(&problem.fields));
  PetscCall(DMDestroy(&problem.grid));
  PetscCall(PetscFinalize());
  return 0;
}
