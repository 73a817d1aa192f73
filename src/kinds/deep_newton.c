#include "deep/newton.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/deep32.h"
#include "deep/newton_stages.h"
#include "plan/kind.h"

/* Far out, N(z) is z (1 - 1 / (omega d)), to a double's last place. */
static void set_leaps(const Plan *plan, DeepNewtonTables *tables)
{
    double largest = plan->scene.tolerance;
    for (int k = 0; k < plan->anchor_count; k++)
        largest = fmax(largest, complex_abs(plan->anchors[k]));
    tables->far = exponent_of(largest) + 56;

    mpc_t factor;
    mpc_init2(factor, 128);
    decimal_complex_to_mpc(factor, &plan->scene.omega);
    mpc_mul_si(factor, factor, plan->degree, MPC_RNDNN);
    mpc_ui_div(factor, 1, factor, MPC_RNDNN);
    mpc_ui_sub(factor, 1, factor, MPC_RNDNN);
    for (int j = 0; j < DEEP_NEWTON_LEAPS; j++) {
        tables->leaps[j] = big_to_scaled(factor);
        if (abs(tables->leaps[j].exponent) < SCALED_MOST / 2)
            mpc_sqr(factor, factor, MPC_RNDNN);
    }
    mpc_clear(factor);
}

/* The same grid in units that keep every offset within 1. */
static DeepGrid within_one(DeepGrid grid)
{
    const int32_t shift = exponent_of(grid.reach) + 1;
    const double factor = power_of_two(-shift);
    return (DeepGrid){complex_scale(grid.center, factor),
                      complex_scale(grid.right, factor),
                      complex_scale(grid.down, factor),
                      grid.pixel * factor,
                      grid.reach * factor,
                      grid.exponent + shift};
}

/* The previous plan's orbit, if it is of the same map. */
static NewtonOrbit *earlier_orbit(const Plan *plan, const Plan *previous)
{
    const bool same = previous && previous->kernel == KERNEL_DEEP_NEWTON &&
                      strcmp(scene_function(&previous->scene), scene_function(&plan->scene)) == 0 &&
                      decimal_complex_equal(&previous->scene.c, &plan->scene.c) &&
                      decimal_complex_equal(&previous->scene.omega, &plan->scene.omega);
    return same ? deep_newton_tables(previous)->orbit : NULL;
}

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    const bool found_roots = newton_build(plan, options, control, error);
    DeepNewtonTables *tables = allocate(1, sizeof *tables);
    tables->plain = *newton_tables(plan);
    free(plan->tables);
    plan->tables = tables;
    if (!found_roots)
        return false;
    set_leaps(plan, tables);

    NewtonOrbit *earlier = earlier_orbit(plan, options->previous);
    const DeepReference offered = {.point = earlier ? &earlier->start : NULL,
                                   .bits = earlier ? earlier->bits : 0};
    const double bytes_per_step = 2 * (sizeof(NewtonStep) + (plan->degree + 1.0) * sizeof(Complex));
    for (int factor = 1;; factor *= 2) {
        DeepReference reference;
        if (!deep_choose_reference(&reference, plan, options, factor, offered, error))
            return false;
        if (options->direct)
            return true;
        const bool shared = earlier && earlier->bits == reference.bits &&
                            decimal_complex_equal(&earlier->start, reference.point);
        newton_orbit_release(tables->orbit);
        tables->orbit = shared ? newton_orbit_share(earlier)
                               : newton_orbit_new(reference.point, reference.bits);
        tables->grid = within_one(reference.grid);
        const DeepBudget budget =
            deep_budget(plan, options, reference.bits, 8 * plan->degree + 16,
                        bytes_per_step + (double)reference.bits / 4 / NEWTON_CHECKPOINT);
        const JourneyEnd end = newton_journey(plan, tables, &budget, control, error);
        if (end != JOURNEY_NEEDS_BITS)
            return end == JOURNEY_DONE && deep32_settle(plan, options, error);
    }
}

static void release(Plan *plan)
{
    DeepNewtonTables *tables = plan->tables;
    newton_orbit_release(tables->orbit);
    free(tables->stages);
    free(tables->terms);
    free(tables);
}

const PlanKind plan_kind_deep_newton = {
    .kernel = KERNEL_DEEP_NEWTON, .build = build, .release = release};
