#include "deep/newton.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/newton_probe.h"
#include "deep/newton_stages.h"

/* The previous plan's orbit, if it is of the same map. */
static NewtonOrbit *earlier_orbit(const Plan *plan, const Plan *previous)
{
    const bool same = previous && previous->kernel == KERNEL_DEEP_NEWTON &&
                      previous->factors == plan->factors &&
                      decimal_complex_equal(&previous->scene.omega, &plan->scene.omega);
    return same ? deep_newton_tables(previous)->orbit : NULL;
}

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    DeepNewtonTables *tables = plan->tables = allocate(1, sizeof *tables);
    if (!newton_tables_init(plan, options, error))
        return false;

    /* Floats have no bits to spare for a reference outside the view. */
    NewtonOrbit *earlier = earlier_orbit(plan, options->previous);
    const bool offers = earlier && plan->precision != PRECISION_DELTA32;
    const DeepReference offered = {.point = offers ? &earlier->start : NULL,
                                   .bits = offers ? earlier->bits : 0};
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
        const JourneyEnd end = newton_journey(plan, tables, reference.grid, control, error);
        if (end != JOURNEY_NEEDS_BITS)
            return end == JOURNEY_DONE;
    }
}

static void release(Plan *plan)
{
    DeepNewtonTables *tables = plan->tables;
    newton_orbit_release(tables->orbit);
    free(tables->stages);
    free(tables->terms);
    newton_tables_free(plan);
}

const PlanKind plan_kind_deep_newton = {
    .kernel = KERNEL_DEEP_NEWTON, .build = build, .release = release, .probe = newton_probe};
