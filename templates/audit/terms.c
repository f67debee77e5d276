/* Prints the terms of D2(b), an operator for (b u')', for sbpgen to audit. Fill in the marked line, and then run
 *
 *     cc driver.c yours.c -lm && ./a.out | sbpgen audit -
 *
 * Include your header below, or the source file itself. This program is also valid C++.
 * A line "i j k value" has the factor of b[k]*u[j] in row i. A term that no b multiplies has "none" for k. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The number of points, which keeps the two ends apart up to order 12. */
#define POINTS 80
/* A bilinear routine agrees with its terms to this share of their size, also in single precision. */
#define TOLERANCE 1e-5

/* The type of your arrays. For single precision it is float. */
typedef double number;
/* A double is printed with all its digits, and a single with the six places that it is good to. */
#define FORMAT (sizeof(number) == sizeof(float) ? "%.6f\n" : "%.17g\n")

static void fail(const char *message) {
  fprintf(stderr, "driver: %s\n", message);
  exit(2);
}

/* Sets out = D2(b) u on n points with the spacing h = 1, which is the interval from 0 to n - 1. */
static void apply_operator(int n, number h, number *b, number *u, number *out) {
  (void)n, (void)h, (void)b, (void)u, (void)out;
  fail("put a call of your routine in the line marked FILL IN"); /* FILL IN, like: second(n, h, b, u, out); */
}

/* The routine gets copies of b and u, which it may overwrite, and an output of zeros, which it may add to. */
static void evaluate(const double *b, const double *u, double *result) {
  number b_copy[POINTS], u_copy[POINTS], out[POINTS] = {0};
  for (int i = 0; i < POINTS; i++) {
    b_copy[i] = (number)b[i];
    u_copy[i] = (number)u[i];
  }
  apply_operator(POINTS, 1, b_copy, u_copy, out);
  for (int i = 0; i < POINTS; i++) {
    if (!isfinite(out[i])) fail("the routine gave a number that is not finite; it must not divide by b");
    result[i] = out[i];
  }
}

int main(void) {
  /* terms[j][k] is the result for the unit vectors u = j and b = k, less bare[j], the result for b = 0. */
  static double terms[POINTS][POINTS][POINTS], bare[POINTS][POINTS];
  for (int j = 0; j < POINTS; j++) {
    double b[POINTS] = {0}, u[POINTS] = {0};
    u[j] = 1;
    evaluate(b, u, bare[j]);
    for (int k = 0; k < POINTS; k++) {
      b[k] = 1;
      evaluate(b, u, terms[j][k]);
      b[k] = 0;
      for (int i = 0; i < POINTS; i++) terms[j][k][i] -= bare[j][i];
    }
  }

  /* One more call, on uneven values, shows whether these terms are all that the routine does. */
  double b[POINTS], u[POINTS], result[POINTS];
  int filled = 0;
  for (int j = 0; j < POINTS; j++) {
    u[j] = 2 * sin((j + 1.0) * (j + 1.0));
    b[j] = 2 + cos((j + 1.0) * (j + 1.0));
  }
  evaluate(b, u, result);
  for (int i = 0; i < POINTS; i++) {
    double product = 0, size = 0;
    for (int j = 0; j < POINTS; j++) {
      product += bare[j][i] * u[j];
      size += fabs(bare[j][i]);
      for (int k = 0; k < POINTS; k++) {
        product += terms[j][k][i] * b[k] * u[j];
        size += fabs(terms[j][k][i]);
      }
    }
    if (fabs(result[i] - product) > TOLERANCE * size)
      fail("the routine is not linear in u and in b; turn off boundary data, sources and limiters");
    filled += size > 0;
  }
  if (filled == 0) fail("the routine gave only zeros; it must write its result to out");
  if (filled < POINTS) fprintf(stderr, "driver: the routine leaves %d rows unset or zero\n", POINTS - filled);

  for (int i = 0; i < POINTS; i++)
    for (int j = 0; j < POINTS; j++) {
      if (bare[j][i] != 0) {
        printf("%d %d none ", i, j);
        printf(FORMAT, bare[j][i]);
      }
      for (int k = 0; k < POINTS; k++) {
        if (terms[j][k][i] == 0) continue;
        printf("%d %d %d ", i, j, k);
        printf(FORMAT, terms[j][k][i]);
      }
    }
  return 0;
}
