#include "deep/follow.h"

#include "deep/spread.h"

enum {
    SHORTEST_LOOP = 1024, /* a cycle is repeated up to this length, to give skips room */
    WATCH_EVERY = 4096,   /* points, where they are not being computed */
};

typedef struct Follower {
    const Plan *plan;
    Pool *pool;
    double table_bytes;
    bool is_pair;
    int32_t points, checked; /* followed so far, and when memory was last looked at */
    Control *control;
    Error *error;
} Follower;

/* As much of an orbit as a view needs. */
typedef struct Stretch {
    OrbitEnd end;
    Scaled landing; /* the view's radius as it reaches 0, or zero if it never does */
    bool stalled;
} Stretch;

static bool cycle_repels(const PowerOrbit *orbit)
{
    Scaled multiplier = SCALED_ONE;
    for (int32_t n = orbit->points.count - orbit->period; n < orbit->points.count; n++)
        multiplier =
            scaled_mul(multiplier, power_derivative(power_orbit_z(orbit, n), orbit->key.degree));
    return scaled_less(scaled_real(1 + 0x1p-20), scaled_abs(multiplier));
}

/* Where an orbit that has just repeated ends, unless its cycle repels: that is followed on. */
static OrbitEnd loop_end(const PowerOrbit *orbit)
{
    const int32_t again = orbit->points.count - 1 - orbit->period;
    const int32_t turns = (SHORTEST_LOOP + orbit->period - 1) / orbit->period;
    return (OrbitEnd){again + turns * orbit->period, again};
}

/*
 * A view that has grown from 2^first to 2^last in n steps has gained no more than the n^2 that a
 * parabolic point can give. Even at one bit for every n steps it would take too long to open out.
 */
static bool has_stalled(int32_t n, int32_t first, int32_t last)
{
    return last - first <= 2 * exponent_of(n) + 8 && (double)n * -first > 0x1p26;
}

/* Reports `steps` more, and sees that the orbit has point n. */
static bool go_on(Follower *follower, PowerOrbit **orbit, int32_t n, int32_t steps)
{
    if (control_cancelled(follower->control))
        return fail_cancelled(follower->error);
    control_advance(follower->control, (uint64_t)steps);
    follower->points += steps;
    if (follower->points - follower->checked >= DEEP_ROOM_EVERY) {
        const bool is_copied = follower->is_pair || (*orbit)->period;
        const double later = follower->table_bytes + (is_copied ? sizeof(Complex) : 0);
        follower->checked = follower->points;
        if (!deep_has_room(follower->points, sizeof(Complex), later, follower->error))
            return false;
    }
    return n < (*orbit)->points.count || (*orbit)->period ||
           power_orbit_grow(orbit, follower->plan->iterations, follower->pool) ||
           deep_fail_for_memory(follower->points, follower->error);
}

/* Whether the view's image at a point covers 0. */
static bool has_landed(const OrbitPoints *points, int32_t at, const Spread *spread)
{
    const int32_t reach = spread_exponent(spread) + 2;
    return exponent_of(complex_extent(points->z[at])) <= (reach > -1023 ? reach : -1023) &&
           complex_extent(spread->value) > 0 && orbit_z(points, at).exponent <= reach;
}

/*
 * Grows an orbit while the view, which starts within `start` of it and whose c is within `drift`
 * of its c, has any use for it. Once the view's image covers 0, rebasing there loses no accuracy.
 */
static bool follow(Follower *follower, PowerOrbit **orbit, Scaled start, Scaled drift,
                   Stretch *stretch)
{
    *stretch = (Stretch){.end = {0, -1}, .landing = SCALED_ZERO};
    Spread spread = spread_new(start, drift);
    for (int32_t n = 0, watched = 0;; n++) {
        if (n == 0 || n == (*orbit)->points.count || n - watched == WATCH_EVERY) {
            if (!go_on(follower, orbit, n, n - watched))
                return false;
            watched = n;
        }
        const PowerOrbit *own = *orbit;
        const int32_t at = power_orbit_index(own, n);
        const bool is_last = n == own->points.count - 1;
        stretch->end.last = n;
        if (has_landed(&own->points, at, &spread)) {
            stretch->landing = scaled_abs(spread_value(&spread));
            return true;
        }
        if (is_last && own->escaped)
            return true;
        if (n == follower->plan->iterations) {
            stretch->stalled =
                has_stalled(n, scaled_max(start, drift).exponent, spread_exponent(&spread));
            return true;
        }
        if (is_last && own->period && !cycle_repels(own)) {
            stretch->end = loop_end(own);
            return true;
        }
        spread_step(&spread, &own->points, at, own->key.degree);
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
static bool find_ends(Follower *follower, DeepPowerTables *tables)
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
           deep_fail_for_memory(tables->count, error);
}

bool follow_orbits(const Plan *plan, const PlanOptions *options, double table_bytes,
                   DeepPowerTables *tables, Control *control, Error *error)
{
    Follower follower = {plan, options->pool, table_bytes, .control = control, .error = error};
    if (!choose_orbits(plan, options, tables, error))
        return false;
    follower.is_pair = tables->first != NULL;
    control_begin(control, "reference orbit", (uint64_t)plan->iterations);
    return find_ends(&follower, tables) && lay_out(tables, error);
}
