#include "plan/newton.h"
#include "plan/smooth.h"
#include "reference/kernel.h"

#define TEMPLATE "reference/newton.inc"
#include "reference/each_type.inc"

static Sample sample(const Plan *plan, const Region *region, int i, int j, const Control *control,
                     uint64_t *iterations)
{
    const Complex point = grid_point(&newton_tables(plan)->grid, plan->precision, region, i, j);
    return plan->precision == PRECISION_F32 ? iterate_newton_f32(plan, point, control, iterations)
                                            : iterate_newton_f64(plan, point, control, iterations);
}

const ReferenceKernel reference_kernel_newton = {.kernel = KERNEL_NEWTON, .sample = sample};
