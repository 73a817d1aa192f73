#include "deep/power.h"

#include <assert.h>
#include <stdlib.h>

#include "base/memory.h"
#include "deep/cells.h"
#include "plan/kind.h"

enum {
    SHORTEST_LOOP = 1024, /* a cycle is repeated up to this length, to give skips room */
    BYTES_PER_POINT = sizeof(Complex) + sizeof(OrbitPoint) + sizeof(PlainPoint) +
                      sizeof(SkipChain) + sizeof(Skip) / 8,
};

typedef struct Follower {
    const Plan *plan;
    DeepBudget budget;
    Control *control;
    Error *error;
} Follower;

/* As much of an orbit as a view needs. */
typedef struct Stretch {
    OrbitEnd end;
    Scaled landing; /* the view's radius as it reaches 0, or zero if it never does */
    bool stalled;
} Stretch;

static Scaled derivative_at(const PowerOrbit *orbit, int32_t n)
{
    const Scaled z = power_orbit_z(orbit, n);
    return scaled_scale(scaled_power(z, orbit->key.degree - 1), orbit->key.degree);
}

static bool cycle_repels(const PowerOrbit *orbit)
{
    Scaled multiplier = SCALED_ONE;
    for (int32_t n = orbit->points.count - orbit->period; n < orbit->points.count; n++)
        multiplier = scaled_mul(multiplier, derivative_at(orbit, n));
    return scaled_less(scaled_real(1 + 0x1p-20), scaled_abs(multiplier));
}

/* Where an orbit that has just repeated ends. A cycle that repels is followed as far as needed. */
static OrbitEnd loop_end(const PowerOrbit *orbit)
{
    if (cycle_repels(orbit))
        return (OrbitEnd){-1, -1};
    const int32_t again = orbit->points.count - 1 - orbit->period;
    const int32_t turns = (SHORTEST_LOOP + orbit->period - 1) / orbit->period;
    return (OrbitEnd){again + turns * orbit->period, again};
}

/* Even at one bit for every n steps from here on, the view would take too long to open out. */
static bool has_stalled(DeepGrowth growth)
{
    return deep_expansion(growth) <= 0 && (double)growth.n * -growth.first_size > 0x1p26;
}

/*
 * Grows an orbit while the view, which starts within `spread` of it and whose c is within `drift`
 * of its c, has any use for it. Once the view's image covers 0, rebasing there loses no accuracy.
 */
static bool follow(const Follower *follower, PowerOrbit **orbit, Scaled spread, Scaled drift,
                   Stretch *stretch)
{
    *stretch = (Stretch){.end = {0, -1}, .landing = SCALED_ZERO};
    const int32_t first_size = scaled_max(spread, drift).exponent;
    for (int32_t n = 0;; n++) {
        if (n == (*orbit)->points.count && !(*orbit)->period && !power_orbit_grow(orbit))
            return fail_run(follower->error, "out of memory at point %d of the orbit", (int)n);
        const PowerOrbit *own = *orbit;
        const Scaled z = power_orbit_z(own, n);
        const DeepGrowth growth = {n, first_size, spread.exponent};
        stretch->end.last = n;
        if (!scaled_is_zero(spread) && z.exponent <= spread.exponent + 2) {
            stretch->landing = scaled_abs(spread);
            return true;
        }
        if (n == own->points.count - 1 && own->escaped)
            return true;
        if (n == follower->plan->iterations) {
            stretch->stalled = has_stalled(growth);
            return true;
        }
        if (n == own->points.count - 1 && own->period && loop_end(own).last >= 0) {
            stretch->end = loop_end(own);
            return true;
        }
        if (!deep_may_go_on(&follower->budget, growth, follower->control, follower->error))
            return false;
        spread = scaled_add(scaled_mul(derivative_at(own, n), spread), drift);
    }
}

static PowerOrbit *obtain(const PowerOrbitKey *key, PowerOrbit *earlier)
{
    return earlier && power_orbit_has_key(earlier, key) ? power_orbit_share(earlier)
                                                        : power_orbit_new(key);
}

/* The previous plan's tables, if its orbits are of the same map. */
static const DeepPowerTables *earlier_tables(const Plan *plan, const Plan *previous)
{
    if (!previous || previous->kernel != KERNEL_DEEP_POWER || previous->julia != plan->julia ||
        previous->degree != plan->degree || previous->bailout != plan->bailout)
        return NULL;
    const bool same = plan->julia
                          ? decimal_complex_equal(&previous->scene.c, &plan->scene.c)
                          : decimal_complex_equal(&previous->scene.start, &plan->scene.start);
    return same ? previous->tables : NULL;
}

static bool choose_orbits(const Plan *plan, const PlanOptions *options, DeepPowerTables *tables,
                          Error *error)
{
    const DeepPowerTables *earlier = earlier_tables(plan, options->previous);
    DeepReference offered = {0}, reference;
    if (earlier) {
        const PowerOrbitKey *key = &earlier->first->key;
        offered = (DeepReference){.point = plan->julia ? &key->start : &key->c, .bits = key->bits};
    }
    /* A view of a Julia set that passes over 0 shrinks to its d-th power. */
    if (!deep_choose_reference(&reference, plan, options, plan->julia ? plan->degree : 1, offered,
                               error))
        return false;
    tables->grid = reference.grid;
    tables->fine = exponent_of(plan->bailout) - 20;
    tables->floor = (int32_t)-reference.bits - 64;

    PowerOrbitKey key = {.c = plan->julia ? plan->scene.c : *reference.point,
                         .degree = plan->degree,
                         .bits = reference.bits,
                         .bailout = plan->bailout};
    tables->critical = obtain(&key, earlier ? earlier->critical : NULL);
    key.start = plan->julia ? *reference.point : plan->scene.start;
    if (plan->julia || !power_orbit_has_key(tables->critical, &key))
        tables->first = obtain(&key, earlier ? earlier->first : NULL);
    return true;
}

/* Finds how much of each orbit is needed, and lays the two out one after the other. */
static bool follow_orbits(const Follower *follower, DeepPowerTables *tables)
{
    const Plan *plan = follower->plan;
    const DeepGrid *grid = &tables->grid;
    const Scaled radius = scaled_make((Complex){grid->reach, 0}, grid->exponent);
    Stretch first = {0}, critical;
    if (tables->first && !follow(follower, &tables->first, plan->julia ? radius : SCALED_ZERO,
                                 plan->julia ? SCALED_ZERO : radius, &first))
        return false;

    /* Julia: the orbit of 0 must keep apart samples that land a fraction of a pixel from 0. */
    Scaled drift = radius;
    if (plan->julia) {
        const Scaled fraction = scaled_scale(first.landing, grid->pixel / grid->reach / 16);
        drift = scaled_is_zero(first.landing) ? SCALED_ONE : scaled_power(fraction, plan->degree);
    }
    if (!follow(follower, &tables->critical, SCALED_ZERO, drift, &critical))
        return false;

    tables->stalled = first.stalled || critical.stalled;
    tables->ends[0] = tables->ends[1] = critical.end;
    if (tables->first) {
        tables->start = critical.end.last + 1;
        tables->ends[1] = (OrbitEnd){tables->start + first.end.last,
                                     first.end.again < 0 ? -1 : tables->start + first.end.again};
    } else {
        tables->first = power_orbit_share(tables->critical);
    }
    tables->count = tables->ends[1].last + 1;
    return true;
}

/* One orbit is used where it lies. Two, or a cycle that is repeated, are copied end to end. */
static bool lay_out(DeepPowerTables *tables, Error *error)
{
    const OrbitPoints *only = &tables->critical->points;
    if (tables->start == 0 && tables->count <= only->count) {
        tables->orbit = orbit_points_borrow(only, tables->count);
        return true;
    }
    tables->orbit = orbit_points_new(tables->critical->key.bailout);
    return (power_orbit_copy_points(tables->critical, tables->ends[0].last, &tables->orbit) &&
            (tables->start == 0 ||
             power_orbit_copy_points(tables->first, tables->count - 1 - tables->start,
                                     &tables->orbit))) ||
           fail_run(error, "out of memory for %d reference points", (int)tables->count);
}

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
    if (!choose_orbits(plan, options, tables, error))
        return false;
    const int products = 2 * (32 - __builtin_clz((unsigned)plan->degree / 2));
    const Follower follower = {plan,
                               deep_budget(plan, options, tables->critical->key.bits, products,
                                           BYTES_PER_POINT * (tables->first ? 2.0 : 1.0)),
                               control, error};
    control_begin(control, "reference orbit", (uint64_t)plan->iterations);
    if (!follow_orbits(&follower, tables) || !lay_out(tables, error) ||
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
