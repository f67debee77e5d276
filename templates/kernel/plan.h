#ifndef SBP_SHARED_PLAN_STATUS
#define SBP_SHARED_PLAN_STATUS
// The plan is null, or is for another length, or is periodic and the kernel is not, or the other way round.
enum { SBP_BAD_PLAN = 7 };
#endif
