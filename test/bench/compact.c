// Times the derivative of lele.c along each axis of a cube, and a stencil followed by each of LAPACK's banded solves.
// It prints a line for each axis, with the least seconds of this thread's processor time for each route.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lele.h"

// N is the side of the cube, and KD the number of diagonals of H on either side, which its corners decide.
enum { BLOCK = 32, ROUNDS = 7, ROUTES = 6 };
static const int n = N, kd = KD, symmetric_rows = KD + 1, general_rows = 3 * KD + 1;
static const size_t shape[] = {N, N, N}, values = (size_t)N * N * N;
static const double dx = 1.0 / (N - 1);

void dpbtrf_(const char *, const int *, const int *, double *, const int *, int *, size_t);
void dpbtrs_(const char *, const int *, const int *, const int *, const double *, const int *, double *, const int *, int *, size_t);
void dgbtrf_(const int *, const int *, const int *, const int *, double *, const int *, int *, int *);
void dgbtrs_(const char *, const int *, const int *, const int *, const int *, const double *, const int *, const int *, double *, const int *, int *, size_t);
void dpttrf_(const int *, double *, double *, int *);
void dpttrs_(const int *, const int *, const double *, const double *, double *, const int *, int *);
void dgttrf_(const int *, double *, double *, double *, double *, int *, int *);
void dgttrs_(const char *, const int *, const int *, const double *, const double *, const double *, const double *, const int *, double *, const int *, int *, size_t);

static double lower[N][KD + 1], upper[N][KD + 1], general[N][3 * KD + 1], pt[2][N], gt[4][N];
static int general_pivots[N], gt_pivots[N], info;

static void require(int condition, const char *what) {
  if (!condition) fprintf(stderr, "%s failed\n", what), exit(1);
}

// Factors dx·H in three layouts, and the tridiagonal left side of the classical scheme in two.
static void factor(void) {
  for (int j = 0; j < N; j++) {
    double unit[N] = {0}, column[N];
    unit[j] = 1;
    require(lele_apply_norm(unit, column, N, dx) == SBP_OK, "apply_norm");
    for (int i = j < KD ? 0 : j - KD; i <= j + KD && i < N; i++) {
      if (i >= j) lower[j][i - j] = column[i];
      if (i <= j) upper[j][KD + i - j] = column[i];
      general[j][2 * KD + i - j] = column[i];
    }
    pt[0][j] = gt[1][j] = dx;
    pt[1][j] = gt[0][j] = gt[2][j] = dx / 3;
  }
  dpbtrf_("L", &n, &kd, lower[0], &symmetric_rows, &info, 1), require(info == 0, "dpbtrf");
  dpbtrf_("U", &n, &kd, upper[0], &symmetric_rows, &info, 1), require(info == 0, "dpbtrf");
  dgbtrf_(&n, &n, &kd, &kd, general[0], &general_rows, general_pivots, &info), require(info == 0, "dgbtrf");
  dpttrf_(&n, pt[0], pt[1], &info), require(info == 0, "dpttrf");
  dgttrf_(&n, gt[0], gt[1], gt[2], gt[3], gt_pivots, &info), require(info == 0, "dgttrf");
}

// Solves for BLOCK contiguous lines.
static void solve(int route, double *b) {
  const int count = BLOCK;
  if (route == 1) dpbtrs_("L", &n, &kd, &count, lower[0], &symmetric_rows, b, &n, &info, 1);
  if (route == 2) dpbtrs_("U", &n, &kd, &count, upper[0], &symmetric_rows, b, &n, &info, 1);
  if (route == 3) dgbtrs_("N", &n, &kd, &kd, &count, general[0], &general_rows, general_pivots, b, &n, &info, 1);
  if (route == 4) dpttrs_(&n, &count, pt[0], pt[1], b, &n, &info);
  if (route == 5) dgttrs_("N", &n, &count, gt[0], gt[1], gt[2], gt[3], gt_pivots, b, &n, &info, 1);
  require(info == 0, "a solve");
}

// The five-point right side of the classical scheme, as one long loop. Its boundary rows are left out, which flatters it.
static void short_stencil(const double *restrict u, double *restrict out, ptrdiff_t step) {
  for (ptrdiff_t i = 2 * step; i < (ptrdiff_t)values - 2 * step; i++)
    out[i] = 7.0 / 9 * (u[i + step] - u[i - step]) + 1.0 / 36 * (u[i + 2 * step] - u[i - 2 * step]);
}

// LAPACK needs contiguous lines, so along the other axes a block of them is transposed in the cache, and back.
static void with_lapack(int route, const double *u, double *out, int axis) {
  const size_t step = axis == 0 ? N * N : axis == 1 ? N : 1;
  if (route < 4) require(lele_weighted_along(u, out, 3, shape, axis, dx) == SBP_OK, "weighted");
  else short_stencil(u, out, (ptrdiff_t)step);
  for (size_t line = 0; line < N * N; line += BLOCK) {
    double *const first = out + line / step * N * step + line % step;
    if (step == 1) {
      solve(route, first);
      continue;
    }
    static double block[BLOCK][N];
    for (int i = 0; i < N; i++)
      for (int k = 0; k < BLOCK; k++) block[k][i] = first[i * step + k];
    solve(route, block[0]);
    for (int i = 0; i < N; i++)
      for (int k = 0; k < BLOCK; k++) first[i * step + k] = block[k][i];
  }
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(void) {
  _Static_assert(N % BLOCK == 0, "whole blocks");
  double *u = malloc(8 * values), *ours = malloc(8 * values), *theirs = malloc(8 * values);
  lele_plan *plan;
  require(u && ours && theirs && lele_make_plan(&plan, N) == SBP_OK, "the set-up");
  for (size_t i = 0; i < values; i++) u[i] = ours[i] = theirs[i] = sin(0.37 * (double)i);
  factor();
  for (int axis = 0; axis < 3; axis++) {
    double best[ROUTES];
    // The routes take turns, so that a slow spell hits all alike.
    for (int round = 0; round < ROUNDS; round++) {
      for (int route = 0; route < ROUTES; route++) {
        const double start = now();
        if (route == 0) require(lele_central_along(plan, u, ours, 3, shape, axis, dx) == SBP_OK, "central");
        else with_lapack(route, u, theirs, axis);
        const double seconds = now() - start;
        if (round == 0 || seconds < best[route]) best[route] = seconds;
        // The routes with the same H must give the same derivative.
        for (size_t i = 0; round == 0 && route > 0 && route < 4 && i < values; i++)
          require(fabs(ours[i] - theirs[i]) < 1e-11 / dx, "the comparison");
      }
    }
    for (int route = 0; route < ROUTES; route++) printf("%g%c", best[route], route + 1 < ROUTES ? ' ' : '\n');
  }
  lele_free_plan(plan);
}
