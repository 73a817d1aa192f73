#include "deep/power.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/cells.h"
#include "deep/follow.h"
#include "deep/renormal.h"
#include "deep/rounding.h"
#include "plan/kind.h"

enum { SKIP_BYTES = 2 }; /* at most, for each point of a long orbit */

/* Without rebasing, a step loses the bits of (Z / z)^(d-1). This lets it lose about 6. */
static double rebase_ratio(int degree)
{
    return degree == 2 ? 0x1p-12
                       : (double)(degree - 2) * (degree - 2) / ((degree + 2) * (degree + 2));
}

static bool add_skips(const Plan *plan, DeepPowerTables *tables, Pool *pool, Control *control,
                      Error *error)
{
    const DeepGrid *grid = &tables->grid;
    const SkipBounds bounds = {
        .degree = plan->degree,
        .bailout = plan->bailout,
        .dc = plan->julia ? SCALED_ZERO : scaled_make((Complex){grid->reach, 0}, grid->exponent),
        .unit = grid->exponent,
        .tolerance = deep_tolerance(grid),
    };
    tables->near_escape = plan->escape * (1 - 0x1p-30);
    tables->rebase_ratio = rebase_ratio(plan->degree);
    for (int k = 0; k <= (tables->start > 0); k++) {
        Route *route = &tables->routes[k];
        *route = (Route){k * tables->start, tables->ends[k].last, .again = tables->ends[k].again};
        if (!skips_build(&tables->skips, &tables->orbit, route, &bounds, pool, control, error))
            return false;
    }
    return true;
}

static void gather_skips(const Gather *gather, DeepPowerTables *tables)
{
    const SkipTable *table = &tables->skips;
    tables->gathered = allocate((size_t)table->count, sizeof *tables->gathered);
    for (const Leg *leg = table->legs; leg < table->legs + table->leg_count; leg++)
        for (int32_t k = leg->first; k < leg->first + leg->count; k++) {
            const int32_t length = table->skips[k].length, end = leg->start + length;
            double sum = gather->neutral;
            for (int32_t at = end - gather_reach(gather, length); at < end; at++)
                sum = gather_point(gather, sum, tables->orbit.z[at], tables->c);
            tables->gathered[k] = gather_run(gather, length, sum);
        }
}

static bool build(Plan *plan, const PlanOptions *options, Control *control, Error *error)
{
    if (options->direct) {
        DeepReference unused;
        return deep_choose_reference(&unused, plan, options, plan->julia ? plan->degree : 1,
                                     (DeepReference){0}, error);
    }
    DeepPowerTables *tables = plan->tables = allocate(1, sizeof *tables);
    if (!follow_orbits(plan, options, SKIP_BYTES, tables, control, error) ||
        !add_skips(plan, tables, options->pool, control, error))
        return false;
    tables->c = plan->julia || tables->count < 2 ? plan->c : tables->orbit.z[1];
    /* A miniature's own plane hides the steps of a period. */
    if (plan->gather.kind != GATHER_NOTHING)
        gather_skips(&plan->gather, tables);
    else if (!renormal_new(plan, &tables->renormal, options->pool, control, error))
        return false;
    /* Z + delta may cancel by some bits. */
    tables->trap = trap_find(plan, plan->precision == PRECISION_DELTA32  ? 0x1p-21
                                   : plan->precision == PRECISION_DEEP32 ? 0x1p-42
                                                                         : 0x1p-45);
    if (plan->precision == PRECISION_DELTA32) {
        tables->cells = cells_new(plan, options->pool, control, error);
        return tables->cells != NULL;
    }
    return true;
}

static void release(Plan *plan)
{
    DeepPowerTables *tables = plan->tables;
    power_orbit_release(tables->critical);
    power_orbit_release(tables->first);
    orbit_points_free(&tables->orbit);
    cells_free(tables->cells);
    renormal_free(tables->renormal);
    skips_free(&tables->skips);
    free(tables->gathered);
    free(tables);
}

const PlanKind plan_kind_deep_power = {
    .kernel = KERNEL_DEEP_POWER, .build = build, .release = release, .probe = rounding_probe};
