/* Newton's method on a polynomial. */
#include "cpu/newton_tile.h"

static uint64_t iterate_tile(const Plan *plan, const Region *region, const Field *field,
                             const Control *control)
{
    return newton_tile(plan, region, field, NULL, control);
}

/* Steps from the same points again and again: at a root, numbers would underflow. */
SIMD_INLINE void repeat_steps(Newton *newton, int32_t steps, Form form)
{
    Wide x = to_wide(lane_numbers()) / 64;
    for (int32_t n = 0; n < steps; n++) {
        Pair z[NEWTON_VECTORS], next[NEWTON_VECTORS];
        Mask near_pole[NEWTON_VECTORS];
        Wide distance[NEWTON_VECTORS];
        x = -x;
        EACH_VECTOR
        z[v] = (Pair){x + (Real)v / 4, x + (Real)(0.5 + v / 8.0)};
        if (form == FORM_FACTORS) {
            EACH_VECTOR
            {
                Orbits orbits = {.z = z[v]};
                const Nearest nearest = nearest_root(newton, &orbits);
                step_by_factors(newton, &orbits, &nearest, mask_set(-1));
                pair_keep(orbits.z);
            }
            continue;
        }
        step_by_coefficients(newton, z, next, near_pole, form == FORM_CUBIC);
        watch_roots(newton, next, distance);
        EACH_VECTOR
        pair_keep((Pair){next[v].re, distance[v]});
    }
}

static uint64_t ceiling(const Plan *plan, int32_t steps)
{
    Newton newton;
    newton_init(&newton, plan);
    if (form_of(newton.tables) == FORM_CUBIC)
        repeat_steps(&newton, steps, FORM_CUBIC);
    else
        repeat_steps(&newton, steps, form_of(newton.tables));
    return (uint64_t)steps * GROUP;
}

const CpuKernel CPU_KERNEL = {.kernel = KERNEL_NEWTON, .tile = iterate_tile, .ceiling = ceiling};
