// The rows first … first + count − 1 of `lines` lines of n points. A point is `width` values side by side.
typedef struct {
  ptrdiff_t lines, n, first, count, width, u_step, out_step;
  int status;
} sbp_job;

typedef struct {
  ptrdiff_t size, min_points, left_rows, right_rows, ghost;
  int periodic;
  // How many more points than the grid has nodes u and out have.
  ptrdiff_t u_extra, out_extra;
} sbp_kernel;

SBP_INLINE sbp_job sbp_line(const sbp_kernel *k, size_t n) {
  const int status = n >= SBP_TOO_MANY ? SBP_BAD_SHAPE : n < (size_t)k->min_points ? SBP_TOO_FEW_POINTS : SBP_OK;
  const ptrdiff_t points = status ? 0 : (ptrdiff_t)n + k->out_extra;
  const sbp_job job = {1, points, 0, points, 1, 1, 1, status};
  return job;
}

SBP_INLINE sbp_job sbp_along(const sbp_kernel *k, int rank, const size_t *shape, int axis) {
  const sbp_job bad = sbp_line(k, SBP_TOO_MANY);
  if (!shape || axis < 0 || axis >= rank) return bad;
  sbp_job job = sbp_line(k, shape[axis]);
  size_t values = 1;
  for (int d = 0; d < rank; d++) {
    if (shape[d] >= SBP_TOO_MANY / values) return bad;
    if (shape[d] > 0) values *= shape[d];
    if (d < axis) job.lines *= (ptrdiff_t)shape[d];
    if (d > axis) job.width *= (ptrdiff_t)shape[d];
  }
  job.u_step = job.out_step = job.width;
  return job;
}

SBP_INLINE sbp_job sbp_range(const sbp_kernel *k, const sbp_rows *rows) {
  if (!rows || rows->n >= SBP_TOO_MANY || rows->first > rows->n || rows->count > rows->n - rows->first ||
      rows->u_step < rows->width || rows->out_step < rows->width ||
      (rows->u_step | rows->out_step) >= SBP_TOO_MANY / (rows->count + 1))
    return sbp_line(k, SBP_TOO_MANY);
  sbp_job job = {1, (ptrdiff_t)rows->n, (ptrdiff_t)rows->first, (ptrdiff_t)rows->count, (ptrdiff_t)rows->width,
                 (ptrdiff_t)rows->u_step, (ptrdiff_t)rows->out_step, sbp_line(k, rows->n).status};
  if (k->periodic) {
    // The ghost points hold the other end, so every row is an interior one.
    job.first = k->ghost + 1;
    job.n = job.count + 2 * job.first;
  }
  if (!job.status && sbp_is_thin(job.n, job.first, job.count, k->left_rows, k->right_rows))
    job.status = SBP_THIN_PARTITION;
  return job;
}

SBP_INLINE int sbp_overlap(const void *u, const void *out, const sbp_kernel *k, const sbp_job *job) {
  const ptrdiff_t rows = job->lines * job->count - 1;
  const ptrdiff_t behind = job->first > 0 ? k->ghost : 0, ahead = job->first + job->count < job->n ? k->ghost : 0;
  const uintptr_t u_from = (uintptr_t)u - (uintptr_t)(k->size * behind * job->u_step);
  const uintptr_t u_to = (uintptr_t)u + (uintptr_t)(k->size * ((rows + ahead + job->lines * (k->u_extra - k->out_extra)) * job->u_step + job->width));
  return u_from < (uintptr_t)out + (uintptr_t)(k->size * (rows * job->out_step + job->width)) && (uintptr_t)out < u_to;
}

// How many values there are to compute. If none, the job's status says why.
SBP_INLINE ptrdiff_t sbp_values(const sbp_kernel *k, sbp_job *job, const void *u, const void *v, const void *out,
                                double dx) {
  if (!job->status && !sbp_is_spacing(dx)) job->status = SBP_BAD_SPACING;
  const ptrdiff_t values = job->status ? 0 : job->lines * job->count * job->width;
  if (values > 0 && (!u || !v || !out || sbp_overlap(u, out, k, job) || (v != u && sbp_overlap(v, out, k, job))))
    job->status = SBP_BAD_ARRAY;
  return job->status ? 0 : values;
}
