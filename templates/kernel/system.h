#ifndef SBP_SHARED_BOX
#define SBP_SHARED_BOX
// There was no memory for the temporary rows.
enum { SBP_NO_MEMORY = 6 };

// The part of a distributed grid that one process owns: count[d] points from first[d] on, along each axis d. Every
// array points at the box's first point, and the steps count the values from one point to the next, so the last step
// is 1. The inputs have ghost layers all round, except beyond the ends of an axis that is not periodic.
typedef struct {
  size_t first[3], count[3], in_step[3], out_step[3];
} sbp_box;
#endif
