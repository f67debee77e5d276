#ifndef SBP_SHARED_PLANS
#define SBP_SHARED_PLANS
// The factors of a left side for lines of n points. They lie behind this header, in the same block of memory.
typedef struct {
  ptrdiff_t n;
  int periodic;
  double *doubles;
  float *floats;
} sbp_factors;

// A block with room for `size` factors, which are zero, and as many again in single precision if that is wanted.
SBP_INLINE sbp_factors *sbp_new_factors(ptrdiff_t n, int periodic, ptrdiff_t size, int has_floats) {
  const size_t header = 64, each = sizeof(double) + (has_floats ? sizeof(float) : 0);
  sbp_factors *const factors = (sbp_factors *)calloc(1, header + (size_t)size * each);
  if (!factors) return NULL;
  factors->n = n;
  factors->periodic = periodic;
  factors->doubles = (double *)factors + header / sizeof(double);
  factors->floats = has_floats ? (float *)(factors->doubles + size) : NULL;
  return factors;
}

// Like `sbp_values`, for a kernel that takes a plan. A wrong plan is reported even if there is nothing to compute.
SBP_INLINE ptrdiff_t sbp_planned_values(const sbp_kernel *k, sbp_job *job, const sbp_factors *factors, const void *u,
                                        const void *out, double dx) {
  const ptrdiff_t values = sbp_values(k, job, u, u, out, dx);
  if (!job->status && (!factors || factors->n != job->n || factors->periodic != k->periodic)) job->status = SBP_BAD_PLAN;
  return job->status ? 0 : values;
}
#endif
