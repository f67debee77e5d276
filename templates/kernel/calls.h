#include <stddef.h>

#ifndef SBP_SHARED_DECLARATIONS
#define SBP_SHARED_DECLARATIONS
// What a function returns. Unless that is SBP_OK, it has written nothing.
enum {
  SBP_OK = 0,
  SBP_TOO_FEW_POINTS = 1,
  // dx is not positive and finite.
  SBP_BAD_SPACING = 2,
  // An array is null, or out overlaps an input.
  SBP_BAD_ARRAY = 3,
  // A size, an axis or a range is impossible.
  SBP_BAD_SHAPE = 4,
  // A range begins or ends among the boundary rows.
  SBP_THIN_PARTITION = 5
};

// The rows first … first + count − 1 of a grid of n points. The arrays point at row `first`, and u has ghost points
// around the range, except beyond the ends of a grid that is not periodic. A point is `width` values side by side,
// and the steps count the values from one point to the next. On a plain line those three are 1.
typedef struct {
  size_t n, first, count, width, u_step, out_step;
} sbp_rows;
#endif
