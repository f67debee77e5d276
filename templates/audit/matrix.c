/* Prints the matrix of a difference operator, for sbpgen to audit. Fill in the marked line, and then run
 *
 *     cc driver.c yours.c -lm && ./a.out | sbpgen audit -
 *
 * Include your header below, or the source file itself. This program is also valid C++. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The number of points, which keeps the two ends apart up to order 12. */
#define POINTS 80
/* A linear routine agrees with its matrix to this share of the terms' size, also in single precision. */
#define TOLERANCE 1e-5

/* The type of your arrays. For single precision it is float. */
typedef double number;
/* A double is printed with all its digits, and a single with the six places that it is good to. */
#define FORMAT (sizeof(number) == sizeof(float) ? "%.6f%c" : "%.17g%c")

static void fail(const char *message) {
  fprintf(stderr, "driver: %s\n", message);
  exit(2);
}

/* Sets out = D u on n points with the spacing h = 1, which is the interval from 0 to n - 1. */
static void apply_operator(int n, number h, number *u, number *out) {
  (void)n, (void)h, (void)u, (void)out;
  fail("put a call of your routine in the line marked FILL IN"); /* FILL IN, like: derivative(n, h, u, out); */
}

/* The routine gets a copy of u, which it may overwrite, and an output of zeros, which it may add to. */
static void evaluate(const double *u, double *result) {
  number copy[POINTS], out[POINTS] = {0};
  for (int i = 0; i < POINTS; i++) copy[i] = (number)u[i];
  apply_operator(POINTS, 1, copy, out);
  for (int i = 0; i < POINTS; i++) {
    if (!isfinite(out[i])) fail("the routine gave a number that is not finite");
    result[i] = out[i];
  }
}

int main(void) {
  /* Column j of the matrix is the result for the unit vector j. */
  static double columns[POINTS][POINTS];
  for (int j = 0; j < POINTS; j++) {
    double unit[POINTS] = {0};
    unit[j] = 1;
    evaluate(unit, columns[j]);
  }

  /* One more call, on uneven values of both signs, shows whether the matrix is all that the routine does. */
  double u[POINTS], result[POINTS];
  int filled = 0;
  for (int j = 0; j < POINTS; j++) u[j] = 2 * sin((j + 1.0) * (j + 1.0));
  evaluate(u, result);
  for (int i = 0; i < POINTS; i++) {
    double product = 0, size = 0;
    for (int j = 0; j < POINTS; j++) {
      product += columns[j][i] * u[j];
      size += fabs(columns[j][i]);
    }
    if (fabs(result[i] - product) > TOLERANCE * size)
      fail("the routine is not linear in u; turn off boundary data, sources and limiters");
    filled += size > 0;
  }
  if (filled == 0) fail("the routine gave only zeros; it must write its result to out");
  if (filled < POINTS) fprintf(stderr, "driver: the routine leaves %d rows unset or zero\n", POINTS - filled);

  for (int i = 0; i < POINTS; i++)
    for (int j = 0; j < POINTS; j++) printf(FORMAT, columns[j][i], j + 1 < POINTS ? ' ' : '\n');
  return 0;
}
