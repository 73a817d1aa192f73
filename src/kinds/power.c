#include "plan/kind.h"

/* z^d + c needs nothing beyond a plan's common members. */
const PlanKind plan_kind_power = {.kernel = KERNEL_POWER};
