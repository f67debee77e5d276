#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#ifdef _OPENMP
#include <omp.h>
#define SBP_THREADS(wanted) ((wanted) ? omp_get_max_threads() : 1)
#else
#define SBP_THREADS(wanted) ((void)(wanted), 1)
#endif

#ifdef __cplusplus
#define SBP_RESTRICT __restrict
#else
#define SBP_RESTRICT restrict
#endif
#ifdef __GNUC__
#define SBP_INLINE static inline __attribute__((always_inline, unused))
// Keeps a loop from being vectorised. GCC 12 would fuse products and sums there, whatever it is told.
#define SBP_SCALAR __asm__ __volatile__("")
#else
#define SBP_INLINE static inline
#define SBP_SCALAR (void)0
#endif

// With GCC and Clang on x86-64, AVX2 is chosen at run time. Define SBP_PORTABLE for plain C11.
#if !defined(SBP_PORTABLE) && defined(__x86_64__) && defined(__GLIBC__) && (__GNUC__ >= 8 || __clang_major__ >= 9) && \
    !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER) && !defined(__SANITIZE_THREAD__)
#include <immintrin.h>
#define SBP_AVX __attribute__((target("avx2,fma")))
#define SBP_HAS_AVX (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
// Stores that pass the cache are seen by other threads only after this.
#define SBP_FENCE() _mm_sfence()

SBP_AVX SBP_INLINE void sbp_put_one(double *to, double value, ptrdiff_t bypass) {
  if (bypass) _mm_stream_si64((long long *)to, _mm_cvtsi128_si64(_mm_castpd_si128(_mm_set_sd(value))));
  else *to = value;
}

// A store that passes the cache must be aligned, and the arrays of one loop may be aligned differently.
SBP_AVX SBP_INLINE void sbp_put(double *to, __m256d value, ptrdiff_t bypass) {
  if (!bypass) {
    _mm256_storeu_pd(to, value);
  } else if (__builtin_expect((uintptr_t)to % 32 == 0, 1)) {
    _mm256_stream_pd(to, value);
  } else if ((uintptr_t)to % 16 == 0) {
    _mm_stream_pd(to, _mm256_castpd256_pd128(value));
    _mm_stream_pd(to + 2, _mm256_extractf128_pd(value, 1));
  } else {
    sbp_put_one(to, value[0], 1);
    _mm_stream_pd(to + 1, _mm256_castpd256_pd128(_mm256_permute4x64_pd(value, 9)));
    sbp_put_one(to + 3, value[3], 1);
  }
}

SBP_AVX SBP_INLINE __m256d sbp_select(__m256d test, __m256d positive, __m256d otherwise) {
  return _mm256_blendv_pd(otherwise, positive, _mm256_cmp_pd(test, _mm256_setzero_pd(), _CMP_GT_OQ));
}

SBP_AVX SBP_INLINE __m256d sbp_abs(__m256d x) { return _mm256_andnot_pd(_mm256_set1_pd(-0.0), x); }
#else
#define SBP_FENCE() (void)0
#endif

// GCC also compiles its own loops for each kind of processor. With AVX-512 those are as good as ours.
#if defined(SBP_AVX) && !defined(__clang__)
#define SBP_CLONES __attribute__((target_clones("avx512f", "fma", "default")))
#define SBP_HAS_WIDER __builtin_cpu_supports("avx512f")
#define SBP_INDEPENDENT _Pragma("GCC ivdep")
#else
#define SBP_CLONES
#define SBP_HAS_WIDER 0
#define SBP_INDEPENDENT
#endif

// How many values come before the next multiple of so many bytes.
SBP_INLINE ptrdiff_t sbp_head(const void *out, size_t size, size_t bytes, ptrdiff_t count) {
  const ptrdiff_t head = (ptrdiff_t)((0 - (uintptr_t)out) % bytes / size);
  return head < count ? head : count;
}

SBP_INLINE ptrdiff_t sbp_min(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }
SBP_INLINE ptrdiff_t sbp_max(ptrdiff_t a, ptrdiff_t b) { return a < b ? b : a; }

SBP_INLINE int sbp_is_spacing(double dx) { return dx > 0 && dx <= DBL_MAX; }

// No array has this many values. It catches a negative size that was cast.
#define SBP_TOO_MANY ((size_t)PTRDIFF_MAX / 1024 * 64)

// Whether so many bytes of output are too many for the cache, and are better written past it.
SBP_INLINE int sbp_is_large(const void *out, ptrdiff_t bytes) { return bytes >= 32 << 20 && (uintptr_t)out % 8 == 0; }
