#include <float.h>
#include <stdint.h>
#ifdef _OPENMP
#include <omp.h>
#endif

// With GCC on x86-64 the widest vectors are chosen at run time. Define SBP_PORTABLE for plain C11.
#if !defined(SBP_PORTABLE) && defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 8 && !defined(__clang__) && \
    !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER) && !defined(__SANITIZE_THREAD__)
#include <immintrin.h>
#define SBP_AVX __attribute__((target("avx2,fma")))
#define SBP_CLONES __attribute__((target_clones("avx512f", "fma", "default")))
// Inlining the whole driver saves a few percent on short lines.
#define SBP_FLAT __attribute__((flatten))
#define SBP_INDEPENDENT _Pragma("GCC ivdep")
// A shorter run would share cache lines with its boundary rows.
#define SBP_STREAMED 4096
// The compiler's own loops are as good with AVX-512, unless the stores should pass the cache.
#define SBP_CHOOSE(avx, loops, out, count, job)                                                                  \
  (job->beta == 0 && count >= 16 && (uintptr_t)out % 8 == 0 && __builtin_cpu_supports("avx2") &&                 \
           __builtin_cpu_supports("fma") &&                                                                      \
           ((job->stream && count >= SBP_STREAMED) || !__builtin_cpu_supports("avx512f"))                        \
       ? avx                                                                                                     \
       : loops)
#else
#define SBP_CHOOSE(avx, loops, out, count, job) loops
#define SBP_CLONES
#define SBP_FLAT
#define SBP_INDEPENDENT
#endif

// The rows first … first + count − 1 of `lines` lines of n points. A point is `width` values side by side.
typedef struct {
  ptrdiff_t lines, n, first, count, width, u_step, out_step;
  double scale, beta;
  // Whether out is too large for the cache, and is better written past it.
  int stream;
} sbp_job;

// The steps lead inward from the end that the arrays point at.
typedef void sbp_edge(const void *u, const void *v, void *out, ptrdiff_t step, ptrdiff_t out_step, const sbp_job *job);
typedef void sbp_inner(const void *u, const void *v, void *out, ptrdiff_t count, const sbp_job *job);

typedef struct {
  sbp_edge *left, *right;
  sbp_inner *interior;
  ptrdiff_t size, min_points, left_rows, right_rows, ghost;
  int periodic;
} sbp_kernel;

// How many values come before the next cache line.
static inline ptrdiff_t sbp_head(const void *out, size_t size, ptrdiff_t count) {
  const ptrdiff_t head = (ptrdiff_t)((0 - (uintptr_t)out) % 64 / size);
  return head < count ? head : count;
}

static inline void sbp_part(const sbp_kernel *k, const char *u, const char *v, char *out, const sbp_job *job,
                            ptrdiff_t first, ptrdiff_t end) {
  const ptrdiff_t from = first > k->left_rows ? first : k->left_rows;
  const ptrdiff_t to = end < job->n - k->right_rows ? end : job->n - k->right_rows;
  const ptrdiff_t u_bytes = k->size * job->u_step, out_bytes = k->size * job->out_step;
  // Without gaps between the points, the whole interior is one loop.
  const ptrdiff_t run = job->u_step == job->width && job->out_step == job->width ? to - from : 1;
  if (first == 0) k->left(u, v, out, job->u_step, job->out_step, job);
  for (ptrdiff_t i = from - job->first; i < to - job->first; i += run)
    k->interior(u + i * u_bytes, v + i * u_bytes, out + i * out_bytes, run * job->width, job);
  const ptrdiff_t last = job->n - 1 - job->first;
  if (end == job->n)
    k->right(u + last * u_bytes, v + last * u_bytes, out + last * out_bytes, -job->u_step, -job->out_step, job);
}

// One of `shares` equal parts: whole lines if there are enough, and otherwise a part of each line's interior.
static inline void sbp_share(const sbp_kernel *k, const char *u, const char *v, char *out, const sbp_job *job,
                             ptrdiff_t share, ptrdiff_t shares) {
  ptrdiff_t line = 0, lines = job->lines, first = job->first, end = job->first + job->count;
  if (shares > 1 && (lines >= 8 * shares || lines % shares == 0)) {
    line = lines * share / shares;
    lines = lines * (share + 1) / shares;
  } else if (shares > 1) {
    const ptrdiff_t from = first == 0 ? k->left_rows : first, to = end == job->n ? end - k->right_rows : end;
    if (share > 0) first = from + (to - from) * share / shares;
    if (share + 1 < shares) end = from + (to - from) * (share + 1) / shares;
  }
  for (; line < lines; line++) {
    const ptrdiff_t at = line * job->n * job->width * k->size;
    sbp_part(k, u + at, v + at, out + at, job, first, end);
  }
}

static inline int sbp_overlap(const void *u, const void *out, const sbp_kernel *k, const sbp_job *job) {
  const ptrdiff_t rows = job->lines * job->count - 1;
  const ptrdiff_t behind = job->first > 0 ? k->ghost : 0, ahead = job->first + job->count < job->n ? k->ghost : 0;
  const uintptr_t u_from = (uintptr_t)u - (uintptr_t)(k->size * behind * job->u_step);
  const uintptr_t u_to = (uintptr_t)u + (uintptr_t)(k->size * ((rows + ahead) * job->u_step + job->width));
  return u_from < (uintptr_t)out + (uintptr_t)(k->size * (rows * job->out_step + job->width)) && (uintptr_t)out < u_to;
}

static inline int sbp_is_spacing(double dx) { return dx > 0 && dx <= DBL_MAX; }

// No array has this many values. It catches a negative size that was cast.
#define SBP_TOO_MANY ((size_t)PTRDIFF_MAX / 1024 * 64)

static inline int sbp_run(const sbp_kernel *k, const void *u, const void *v, void *out, double dx, sbp_job *job) {
  const ptrdiff_t values = job->lines * job->count * job->width;
  if (!sbp_is_spacing(dx)) return SBP_BAD_SPACING;
  if (values == 0) return SBP_OK;
  if (!u || !v || !out || sbp_overlap(u, out, k, job) || (v != u && sbp_overlap(v, out, k, job))) return SBP_BAD_ARRAY;
  job->stream = values * k->size >= 32 << 20;
#ifdef _OPENMP
  if (values >= 32768) {
#pragma omp parallel
    sbp_share(k, u, v, out, job, omp_get_thread_num(), omp_get_num_threads());
    return SBP_OK;
  }
#endif
  sbp_share(k, u, v, out, job, 0, 1);
  return SBP_OK;
}

static inline int sbp_line(const sbp_kernel *k, const void *u, const void *v, void *out, size_t n, double dx,
                           double scale, double beta) {
  if (n >= SBP_TOO_MANY) return SBP_BAD_SHAPE;
  if (n < (size_t)k->min_points) return SBP_TOO_FEW_POINTS;
  sbp_job job = {1, (ptrdiff_t)n, 0, (ptrdiff_t)n, 1, 1, 1, scale, beta, 0};
  return sbp_run(k, u, v, out, dx, &job);
}

static inline int sbp_along(const sbp_kernel *k, const void *u, const void *v, void *out, int rank, const size_t *shape,
                            int axis, double dx, double scale, double beta) {
  if (!shape || axis < 0 || axis >= rank) return SBP_BAD_SHAPE;
  size_t lines = 1, width = 1, values = 1;
  for (int d = 0; d < rank; d++) {
    if (shape[d] >= SBP_TOO_MANY / values) return SBP_BAD_SHAPE;
    if (shape[d] > 0) values *= shape[d];
    if (d < axis) lines *= shape[d];
    if (d > axis) width *= shape[d];
  }
  const ptrdiff_t n = (ptrdiff_t)shape[axis], step = (ptrdiff_t)width;
  if (n < k->min_points) return SBP_TOO_FEW_POINTS;
  sbp_job job = {(ptrdiff_t)lines, n, 0, n, step, step, step, scale, beta, 0};
  return sbp_run(k, u, v, out, dx, &job);
}

static inline int sbp_range(const sbp_kernel *k, const void *u, const void *v, void *out, const sbp_rows *rows,
                            double dx, double scale, double beta) {
  if (!rows || rows->n >= SBP_TOO_MANY || rows->first > rows->n || rows->count > rows->n - rows->first ||
      rows->u_step < rows->width || rows->out_step < rows->width ||
      (rows->u_step | rows->out_step) >= SBP_TOO_MANY / (rows->count + 1))
    return SBP_BAD_SHAPE;
  sbp_job job = {1, (ptrdiff_t)rows->n, (ptrdiff_t)rows->first, (ptrdiff_t)rows->count, (ptrdiff_t)rows->width,
                 (ptrdiff_t)rows->u_step, (ptrdiff_t)rows->out_step, scale, beta, 0};
  if (job.n < k->min_points) return SBP_TOO_FEW_POINTS;
  if (k->periodic) {
    // The ghost points hold the other end, so every row is an interior one.
    job.first = k->ghost + 1;
    job.n = job.count + 2 * job.first;
  }
  for (int e = 0; e < 2; e++) {
    const ptrdiff_t cut = job.first + e * job.count;
    if ((cut > 0 && cut < k->left_rows) || (cut < job.n && cut > job.n - k->right_rows)) return SBP_THIN_PARTITION;
  }
  return sbp_run(k, u, v, out, dx, &job);
}
