/* The operator of order 4 inside and 2 at the boundary (Strand, 1994), applied row by row, with one misprint. */
void slope(int n, double h, const double *u, double *du) {
  for (int end = 0; end < 2; end++) {
    /* The right end is the left one, mirrored and with the other sign. */
    const int s = end == 0 ? 1 : -1;
    const double *f = end == 0 ? u : u + n - 1;
    double *g = end == 0 ? du : du + n - 1;
    g[0] = s * (-48 * f[0] + 59 * f[s] - 8 * f[2 * s] - 3 * f[3 * s]) / (34 * h);
    g[s] = s * (f[2 * s] - f[0]) / (2 * h);
    g[2 * s] = s * (8 * f[0] - 59 * f[s] + 59 * f[3 * s] - 8 * f[4 * s]) / (86 * h);
    g[3 * s] = s * (3 * f[0] - 59 * f[2 * s] + 46 * f[4 * s] - 8 * f[5 * s]) / (98 * h);
  }
  for (int i = 4; i < n - 4; i++) du[i] = (u[i - 2] - 8 * u[i - 1] + 8 * u[i + 1] - u[i + 2]) / (12 * h);
}
