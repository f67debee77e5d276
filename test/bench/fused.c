// Times a fused right-hand side against the same one composed from the kernels of one operator, and prints the best
// seconds of each. The arguments are the shape, and 1 for arrays as malloc gives them. `eq` is the equation, `op` the
// scheme, and EULER chooses the composed code. With PEER, the hand-tuned loop of that file is timed too.
#define _GNU_SOURCE
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "eq.h"
#include "op.h"

enum { FIELDS = EQ_FIELD_COUNT };
static size_t extent[3], points;
static double spacing[3], *state[FIELDS], *rate[FIELDS], *other[FIELDS], *spare[FIELDS];
static const double KEPT = -0.41, WEIGHT = 1e-3, STEP = 1e-3;

// A tuned code takes huge pages, and keeps its arrays off each other's cache sets.
static double *array(int plain) {
  static size_t count;
  if (plain) return memset((double *)malloc(8 * points + 8) + (plain > 1 ? count++ % 2 : 0), 0, 8 * points);
  const size_t bytes = (8 * points / (2 << 20) + 2) * (2 << 20);
  char *memory = aligned_alloc(2 << 20, bytes);
  madvise(memory, bytes, MADV_HUGEPAGE);
  return (double *)((char *)memset(memory, 0, bytes) + 12864 * count++);
}

// Runs the statement for the index `at` of each point on a face, with its `sign`.
#define ON_FACES(axis, ...)                                                                      \
  for (size_t inner = axis == 2 ? 1 : axis == 1 ? extent[2] : extent[1] * extent[2], from = 0;   \
       from < points; from += inner * extent[axis])                                              \
    for (int sign = -1; sign < 2; sign += 2)                                                     \
      for (size_t i = 0, at = from + (sign > 0) * inner * (extent[axis] - 1); i < inner; i++, at++) __VA_ARGS__

#ifdef EULER
static void split(int axis, const double *restrict rho, const double *restrict mx, const double *restrict my,
                  const double *restrict mz, const double *restrict e) {
#pragma GCC ivdep
  for (size_t i = 0; i < points; i++) {
    const double q[] = {rho[i], mx[i], my[i], mz[i], e[i]}, volume = 1 / q[0], u = q[1 + axis] * volume;
    const double p = 0.4 * (q[4] - 0.5 * volume * (q[1] * q[1] + q[2] * q[2] + q[3] * q[3]));
    const double speed = fabs(u) + sqrt(1.4 * p * volume);
#pragma GCC unroll 5
    for (int k = 0; k < 5; k++) {
      const double flux = q[k] * u + (k == 1 + axis ? p : k == 4 ? p * u : 0);
      other[k][i] = flux + speed * q[k], spare[k][i] = flux - speed * q[k];
    }
  }
}

static void by_kernels(double alpha, double beta) {
#pragma GCC unroll 3
  for (int axis = 0; axis < 3; axis++) {
    split(axis, state[0], state[1], state[2], state[3], state[4]);
    const double lift = alpha / (2 * OP_BOUNDARY_WEIGHT * spacing[axis]);
    for (int k = 0; k < 5; k++) {
      if (op_split_along_add(other[k], spare[k], rate[k], 3, extent, axis, spacing[axis], -alpha / 2, axis ? 1 : beta)) abort();
      ON_FACES(axis, rate[k][at] += sign * lift * (sign < 0 ? other : spare)[k][at]);
    }
  }
}
#else
static void by_kernels(double alpha, double beta) {
  for (int k = 1; k < 4; k++) {
    const int axis = 3 - k;
    if (op_central_along_add(state[0], rate[k], 3, extent, axis, spacing[axis], -alpha, beta) ||
        op_central_along_add(state[k], rate[0], 3, extent, axis, spacing[axis], -alpha, k > 1 ? 1 : beta))
      abort();
    ON_FACES(axis, rate[0][at] += sign * alpha / (OP_BOUNDARY_WEIGHT * spacing[axis]) * state[k][at]);
  }
}
#endif

static void composed_rates(void) { by_kernels(1, 0); }
static void composed_stage(void) {
  by_kernels(STEP, KEPT);
  for (int k = 0; k < FIELDS; k++) {
    double *restrict q = state[k], *restrict change = rate[k];
    for (size_t i = 0; i < points; i++) q[i] += WEIGHT * change[i];
  }
}
static void fused_rates(void) {
  if (eq_rates((const double *const *)state, rate, extent, spacing, 0, NULL)) abort();
}
static void fused_stage(void) {
  if (eq_stage((const double *const *)state, rate, other, extent, spacing, 0, NULL, KEPT, WEIGHT, STEP)) abort();
}
static void copy_fields(void) {
#pragma omp parallel for
  for (int k = 0; k < FIELDS; k++) memcpy(rate[k], state[k], 8 * points);
}

#ifdef PEER
#define main peer_main
#include PEER
static opt tuned;
static void peer_rates(void) { fused(tuned); }
#undef main
#endif

int main(int argc, char **argv) {
  points = 1;
  for (int d = 0; d < 3; d++) points *= extent[d] = atol(argv[1 + d]), spacing[d] = 1.0 / (extent[d] - 1);
  for (int k = 0; k < 4 * FIELDS; k++) ((double **[]){state, rate, other, spare})[k / FIELDS][k % FIELDS] = array(atoi(argv[4]));
  for (int k = 0; k < FIELDS; k++)
    for (size_t i = 0; i < points; i++) state[k][i] = (k == 0 ? 1 : k == 4 ? 3 : 0) + (i * (k + 7) % 101) / 500.0;

  omp_set_num_threads(1);
  composed_rates();
  for (int k = 0; k < FIELDS; k++) memcpy(spare[k], rate[k], 8 * points);
  fused_rates();
  for (int k = 0; k < FIELDS; k++)
    for (size_t i = 0; i < points; i++)
      if (!(fabs(rate[k][i] - spare[k][i]) < 1e-9)) return fputs("the two codes disagree\n", stderr), 1;
#ifdef PEER
  for (int k = 0; k < 8; k++) (k < 4 ? q : r)[k % 4] = field();
  init();
  tuned = tune(fused, 1);
#endif

  struct { const char *name; void (*run)(void); int threads; double best; } jobs[] = {
    {"composed", composed_rates, 1}, {"rates", fused_rates, 1}, {"composedStage", composed_stage, 1},
    {"stage", fused_stage, 1}, {"copy", copy_fields, 1}, {"ratesOnTwo", fused_rates, 2}, {"copyOnTwo", copy_fields, 2},
#ifdef PEER
    {"peer", peer_rates, 1},
#endif
  };
  const int count = sizeof jobs / sizeof *jobs, rounds = atoi(argv[5]);
  for (int k = 0; k < rounds * count; k++) {
    omp_set_num_threads(jobs[k % count].threads);
    const double start = omp_get_wtime();
    jobs[k % count].run();
    const double seconds = omp_get_wtime() - start;
    if (k < count || seconds < jobs[k % count].best) jobs[k % count].best = seconds;
  }
  for (int k = 0; k < count; k++) printf("%s\"%s\": %g%s", k ? "" : "{", jobs[k].name, jobs[k].best, k + 1 < count ? ", " : "}\n");
}
