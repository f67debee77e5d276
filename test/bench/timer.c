// Times kernels in turn, and prints the best seconds a call of each. `calls.h` defines CALLS, a list of statements.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "calls.h"

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
  const size_t n = atol(argv[1]), repeats = 1 + 2000000 / n;
  double *u = malloc(8 * n), *v = malloc(8 * n), *out = malloc(8 * n), best[16] = {0};
  int count = 0;
  for (size_t i = 0; i < n; i++) u[i] = v[i] = out[i] = i % 17;
  for (int round = 0; round < (n > 2000000 ? 15 : 150); round++) {
    count = 0;
#define TIME(...)                                                          \
  {                                                                        \
    const double start = now();                                            \
    for (size_t k = 0; k < repeats; k++) {                                 \
      __VA_ARGS__;                                                         \
      __asm__ volatile("" ::"r"(out) : "memory");                          \
    }                                                                      \
    const double seconds = (now() - start) / repeats;                      \
    if (round == 0 || seconds < best[count]) best[count] = seconds;        \
    count++;                                                               \
  }
    CALLS
  }
  for (int k = 0; k < count; k++) printf("%g ", best[k]);
}
