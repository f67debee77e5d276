/* examples/navier-stokes.json by the scheme of report 96-05, written by hand for CVODE with its band solver.
   Usage: cvode CELLS UNTIL TOLERANCE. Prints the seconds, and then the solution. */
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>
#include <time.h>

static const double GAMMA = 1.4, RE = 200, PR = 0.72;

static int rate(double t, N_Vector state, N_Vector result, void *data) {
  const int J = *(int *)data;
  const double *u = N_VGetArrayPointer(state), over = J;
  double *out = N_VGetArrayPointer(result);
  for (int j = 1; j <= J; j++) {
    const double *p = u + 3 * j, *r = p + 2, v = p[0], T = p[1], rho = p[2];
    double rx;
    if (j == J) rx = (2 * r[-6] - 9 * r[-3] + 7 * r[0]) / 5;
    else if (j == J - 1) rx = (2 * r[-6] - 12 * r[-3] + 5 * r[0] + 5 * r[3]) / 13;
    else if (j == 1) rx = (-9 * r[-3] + 5 * r[0] + 4 * r[3]) / 13;
    else if (v > 0) rx = (r[-6] - 6 * r[-3] + 3 * r[0] + 2 * r[3]) * (1.0 / 6);
    else rx = (-2 * r[-3] - 3 * r[0] + 6 * r[3] - r[6]) * (1.0 / 6);
    rx *= over;
    if (j == J) {
      out[3 * j + 2] = -rho * (v - p[-3]) * over - v * rx;
      break;
    }
    const double vx = (p[3] - p[-3]) * over / 2, Tx = (p[4] - p[-2]) * over / 2, volume = 1 / rho;
    const double vxx = (p[3] - 2 * v + p[-3]) * over * over, Txx = (p[4] - 2 * T + p[-2]) * over * over;
    out[3 * j] = 4 / (3 * RE) * volume * vxx - v * vx - (Tx + T * volume * rx) * (1 / GAMMA);
    out[3 * j + 1] = GAMMA / (RE * PR) * volume * Txx - (GAMMA - 1) * T * vx - v * Tx;
    out[3 * j + 2] = -rho * vx - v * rx;
  }
  out[0] = out[1] = out[2] = out[3 * J] = out[3 * J + 1] = 0;
  return 0;
}

int main(int argc, char **argv) {
  int J = atoi(argv[1]), size = 3 * (J + 1);
  double until = atof(argv[2]), tolerance = atof(argv[3]), t;
  struct timespec from, to;
  SUNContext context;
  SUNContext_Create(NULL, &context);
  clock_gettime(CLOCK_MONOTONIC, &from);
  N_Vector state = N_VNew_Serial(size, context);
  double *u = N_VGetArrayPointer(state);
  for (int j = 0; j <= J; j++) {
    double pulse = 0.3 * exp(-200 * pow((double)j / J - 0.4, 2));
    u[3 * j] = 0.5, u[3 * j + 1] = 1 + (GAMMA - 1) * pulse, u[3 * j + 2] = 1 + pulse;
  }
  void *solver = CVodeCreate(CV_BDF, context);
  SUNMatrix band = SUNBandMatrix(size, 8, 6, context);
  CVodeInit(solver, rate, 0, state);
  CVodeSetUserData(solver, &J);
  CVodeSStolerances(solver, tolerance, tolerance);
  CVodeSetMaxNumSteps(solver, 1000000);
  CVodeSetLinearSolver(solver, SUNLinSol_Band(state, band, context), band);
  if (CVode(solver, until, state, &t, CV_NORMAL) < 0) return 1;
  clock_gettime(CLOCK_MONOTONIC, &to);
  printf("%g\n", to.tv_sec - from.tv_sec + 1e-9 * (to.tv_nsec - from.tv_nsec));
  for (int i = 0; i < size; i++) printf("%.17g\n", u[i]);
}
