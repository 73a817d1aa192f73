#include "deep/power.h"

#include <assert.h>
#include <stdlib.h>

#include "base/memory.h"
#include "deep/cells.h"
#include "deep/follow.h"
#include "plan/kind.h"

enum {
    BYTES_PER_POINT = sizeof(Complex) + sizeof(OrbitPoint) + sizeof(PlainPoint) +
                      sizeof(SkipChain) + sizeof(Skip) / 8,
};

static bool fill_tables(const Plan *plan, DeepPowerTables *tables, Control *control, Error *error)
{
    assert(tables->count > 0);
    tables->points = malloc((size_t)tables->count * sizeof *tables->points);
    tables->chains = calloc((size_t)tables->count, sizeof *tables->chains);
    tables->plain_points =
        aligned_alloc(sizeof(PlainPoint), (size_t)tables->count * sizeof(PlainPoint));
    if (!tables->points || !tables->plain_points || !tables->chains)
        return fail_run(error, "out of memory for %d reference points", (int)tables->count);
    for (int32_t at = 0; at < tables->count; at++) {
        const Scaled z = orbit_z(&tables->orbit, at), gap = orbit_gap(&tables->orbit, at);
        tables->points[at] = (OrbitPoint){{z.re, z.im}, gap.re, z.exponent, gap.exponent};
    }

    const DeepGrid *grid = &tables->grid;
    const SkipBounds bounds = {
        .degree = plan->degree,
        .bailout = plan->bailout,
        .dc = plan->julia ? SCALED_ZERO : scaled_make((Complex){grid->reach, 0}, grid->exponent),
        .tolerance = deep_tolerance(grid),
    };
    const int32_t start = tables->start;
    return (start == 0 || skips_build(&tables->skips, tables->points, tables->chains, start - 1,
                                      &bounds, control, error)) &&
           skips_build(&tables->skips, tables->points + start, tables->chains + start,
                       tables->count - 1 - start, &bounds, control, error);
}

static void fill_plain_points(const Plan *plan, DeepPowerTables *tables)
{
    tables->plain = power_of_two(-1600 / plan->degree);
    tables->near_escape = plan->escape * (1 - 0x1p-30);
    for (int32_t at = 0; at < tables->count; at++) {
        const SkipChain chain = tables->chains[at];
        const double reach = chain.count ? power_of_two(tables->skips.skips[chain.first].reach) : 0;
        tables->plain_points[at] = (PlainPoint){tables->orbit.z[at], fmax(reach, tables->plain), 0};
    }
    for (int k = 0; k < COUNT_OF(tables->ends); k++) {
        PlainPoint *last = &tables->plain_points[tables->ends[k].last];
        last->bias = INFINITY;
        if (tables->ends[k].again >= 0)
            last->trigger = INFINITY;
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
    if (!follow_orbits(plan, options, BYTES_PER_POINT, tables, control, error) ||
        !fill_tables(plan, tables, control, error))
        return false;
    fill_plain_points(plan, tables);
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
    free(tables->points);
    free(tables->plain_points);
    free(tables->chains);
    cells_free(tables->cells);
    free(tables->skips.skips);
    free(tables);
}

const PlanKind plan_kind_deep_power = {
    .kernel = KERNEL_DEEP_POWER, .build = build, .release = release};
