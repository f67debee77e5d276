typedef struct {
  int rank, inputs, fields;
  // For each axis. A periodic one has no clearance.
  ptrdiff_t min_points[3], ghost[3], clearance[3];
  int periodic[3];
} sbp_system;

typedef struct {
  ptrdiff_t n[3], first[3], count[3], in_step[3], out_step[3], points;
  // The values that are read before and from an input's first point, and those from an output's.
  ptrdiff_t behind, ahead, next_size, out_size;
} sbp_layout;

// Without a box the arrays are the whole grid.
SBP_INLINE int sbp_lay_out(sbp_layout *g, const sbp_system *s, const size_t *shape, const sbp_box *box,
                           const double *dx) {
  if (!shape) return SBP_BAD_SHAPE;
  size_t in_least = 1, out_least = 1;
  g->points = g->ahead = g->next_size = g->out_size = 1;
  g->behind = 0;
  for (int d = s->rank - 1; d >= 0; d--) {
    const size_t n = shape[d], first = box ? box->first[d] : 0, count = box ? box->count[d] : n;
    const size_t in_step = box ? box->in_step[d] : in_least, out_step = box ? box->out_step[d] : out_least;
    if (n >= SBP_TOO_MANY || first > n || count > n - first || (in_step | out_step) >= SBP_TOO_MANY / (count + 1) ||
        in_step < in_least || out_step < out_least || (d == s->rank - 1 && (in_step | out_step) != 1))
      return SBP_BAD_SHAPE;
    const ptrdiff_t before = box && (first > 0 || s->periodic[d]) ? s->ghost[d] : 0;
    const ptrdiff_t after = box && (first + count < n || s->periodic[d]) ? s->ghost[d] : 0;
    g->n[d] = (ptrdiff_t)n, g->first[d] = (ptrdiff_t)first, g->count[d] = (ptrdiff_t)count;
    g->in_step[d] = (ptrdiff_t)in_step, g->out_step[d] = (ptrdiff_t)out_step;
    in_least = in_step * (count + (size_t)(before + after)), out_least = out_step * count;
    g->points *= g->count[d];
    g->behind += before * g->in_step[d];
    g->ahead += (g->count[d] - 1 + after) * g->in_step[d];
    g->next_size += (g->count[d] - 1) * g->in_step[d];
    g->out_size += (g->count[d] - 1) * g->out_step[d];
  }
  for (int d = 0; d < s->rank; d++) {
    if (g->n[d] < s->min_points[d]) return SBP_TOO_FEW_POINTS;
    if (!dx || !sbp_is_spacing(dx[d])) return SBP_BAD_SPACING;
    if (sbp_is_thin(g->n[d], g->first[d], g->count[d], s->clearance[d], s->clearance[d])) return SBP_THIN_PARTITION;
  }
  return SBP_OK;
}

SBP_INLINE int sbp_meet(const double *a, ptrdiff_t behind, ptrdiff_t ahead, const double *b, ptrdiff_t size) {
  return (uintptr_t)a - 8 * (uintptr_t)behind < (uintptr_t)b + 8 * (uintptr_t)size &&
         (uintptr_t)b < (uintptr_t)a + 8 * (uintptr_t)ahead;
}

// Whether every array is there, and none that is written overlaps another. `next` is null for the rates alone.
SBP_INLINE int sbp_are_apart(const sbp_layout *g, const sbp_system *s, const double *const *in, double *const *out,
                             double *const *next) {
  if (!in || !out) return 0;
  for (int k = 0; k < (next ? 2 : 1) * s->fields; k++) {
    const double *const written = k < s->fields ? out[k] : next[k - s->fields];
    const ptrdiff_t size = k < s->fields ? g->out_size : g->next_size;
    if (!written) return 0;
    for (int j = 0; j < s->inputs; j++)
      if (!in[j] || sbp_meet(in[j], g->behind, g->ahead, written, size)) return 0;
    // Outputs with gaps may be interleaved, so only their first rows are compared.
    const ptrdiff_t compared = size == g->points ? size : g->count[s->rank - 1];
    for (int j = 0; j < k; j++)
      if (sbp_meet(j < s->fields ? out[j] : next[j - s->fields], 0, compared, written, compared)) return 0;
  }
  return 1;
}
