#include "deep/renormal.h"

#include <stdlib.h>

#include "base/memory.h"
#include "deep/skip_series.h"

#define WIDEST_VIEW 64.0 /* in the plane of w; in a wider one few samples stay for long */
#define RESOLVED 0x1p-24 /* a pixel of this share of a number is safe from its rounding */

/* Where the legs along an orbit of zeros begin. They lengthen, and the last two are its loop. */
static const int32_t zero_legs[] = {0, 8, 16, 28, 48, 108, 168};

/* The plane of a period. */
typedef struct Plane {
    Scaled a, stretch; /* A, and A (A + B) */
    Scaled pixel;
    Complex origin;
    int32_t period;
    double error; /* of a step, relative to its result, over |w|^2 */
} Plane;

static double modulus(Scaled a)
{
    return scaled_to_complex(scaled_abs(a)).re;
}

/* False unless a skip from point 1 ends at the period of a miniature set that the view is of. */
static bool find_plane(const Plan *plan, const Skip *skip, Plane *plane)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const DeepGrid *grid = &tables->grid;
    const Scaled a = {skip->a.re, skip->a.im, skip->a_exponent};
    const Scaled b = {skip->b.re, skip->b.im, skip->b_exponent};
    const Scaled stretch = scaled_mul(a, scaled_add(a, b)), size = scaled_abs(stretch);
    const Scaled origin = scaled_mul(a, orbit_z(&tables->orbit, 1 + skip->length));
    const double radius =
        modulus(scaled_mul(size, scaled_make((Complex){grid->reach, 0}, grid->exponent)));
    if (!(radius < WIDEST_VIEW && modulus(origin) < 2 + radius) ||
        2 * a.exponent + (skip->reach >> 1) < 16)
        return false;

    /* The skip leaves out alpha |z^2 + dc| + 2 beta |dc|, and dc counts as much as C does. */
    int32_t lowest;
    const SeriesMap map = {&tables->orbit, 2, plan->bailout};
    const SkipSeries series = series_of_range(&map, 1, 1 + skip->length, &lowest);
    const Scaled drift = scaled_add(series.alpha, scaled_scale(series.beta, 2));
    *plane = (Plane){
        .a = a,
        .stretch = stretch,
        .pixel = scaled_mul(size, (Scaled){grid->pixel, 0, grid->exponent}),
        .origin = scaled_to_complex(origin),
        .period = 1 + skip->length,
        .error = modulus(scaled_div(series.alpha, scaled_norm(a))) +
                 modulus(scaled_div(drift, size)) * (1 + radius),
    };
    return plane->error < deep_tolerance(grid) / 32;
}

/* With an orbit of zeros, the map's error and rounding are both like a change of C. */
static bool doubles_resolve(const Plane *plane)
{
    const double pixel = modulus(plane->pixel);
    return pixel > RESOLVED && plane->error < 0x1p-20 * pixel;
}

/*
 * The last point of the orbit of w, or 0 if it cannot serve. Where samples may lose their deltas,
 * on leaving the miniature set or at the orbit's end, the view must have opened out.
 */
static int32_t last_point(const Plan *plan, const Plane *plane, double escape)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const int32_t limit = plan->iterations / plane->period;
    const int32_t last = tables->ends[0].last / plane->period;
    /* Here the error is relative to delta, and adds up over the steps. */
    if (plane->error > fmax(0x1p-44, deep_tolerance(&tables->grid) / limit))
        return 0;
    Scaled pixel = plane->pixel;
    for (int32_t k = 1; k <= last; k++) {
        const Scaled w = scaled_mul(plane->a, orbit_z(&tables->orbit, k * plane->period));
        const double norm = complex_norm(scaled_to_complex(w));
        const bool resolved = scaled_less(scaled_scale(w, RESOLVED), pixel);
        if (!resolved && (norm > 16 || (k == last && k < limit)))
            return 0;
        if (!(norm < escape))
            return k;
        pixel = scaled_add(scaled_mul(scaled_scale(w, 2), pixel), plane->pixel);
    }
    return last;
}

static Renormal *renormal_of(const Plan *plan, const Plane *plane, double escape)
{
    const DeepPowerTables *outer = deep_power_tables(plan);
    const Complex turn = scaled_mantissa(plane->stretch);
    const int32_t exponent = outer->grid.exponent + plane->stretch.exponent;
    Renormal *renormal = allocate(1, sizeof *renormal);
    *renormal = (Renormal){
        .tables = {.grid = {.center = complex_mul(outer->grid.center, turn),
                            .right = complex_mul(outer->grid.right, turn),
                            .down = complex_mul(outer->grid.down, turn),
                            .pixel = outer->grid.pixel,
                            .reach = outer->grid.reach * sqrt(complex_norm(turn)),
                            .exponent = exponent},
                   .fine = SCALED_LEAST,
                   .floor = exponent - 128,
                   .near_escape = escape * (1 - 0x1p-30),
                   .rebase_ratio = outer->rebase_ratio,
                   .orbit = orbit_points_new(sqrt(escape))},
        .turn = turn,
        .origin = plane->origin,
        .escape = escape,
        .margin = 0x1p10 * plane->error + 0x1p-36,
        .unit = scaled_div(SCALED_ONE, plane->a),
        .period = plane->period,
    };
    return renormal;
}

static bool add_point(OrbitPoints *orbit, Scaled w, Error *error)
{
    return orbit_points_add(orbit, w, orbit_rough_gap(orbit, w)) ||
           deep_fail_for_memory(orbit->count, error);
}

static bool lay_zeros(Renormal *renormal, Error *error)
{
    DeepPowerTables *tables = &renormal->tables;
    const int32_t last_leg = COUNT_OF(zero_legs) - 1;
    tables->routes[0] = (Route){.last = zero_legs[last_leg],
                                .again = zero_legs[last_leg - 2],
                                .last_leg = last_leg,
                                .again_leg = last_leg - 2};
    tables->skips.legs = allocate(COUNT_OF(zero_legs), sizeof(Leg));
    for (int k = 0; k <= last_leg; k++)
        tables->skips.legs[k] = (Leg){.start = zero_legs[k], .plain = SCALED_LEAST};
    const Complex origin = complex_scale(renormal->origin, power_of_two(-tables->grid.exponent));
    tables->grid.center = complex_add(tables->grid.center, origin);
    renormal->origin = (Complex){0, 0};
    bool ok = true;
    for (int32_t at = 0; ok && at <= zero_legs[last_leg]; at++)
        ok = add_point(&tables->orbit, SCALED_ZERO, error);
    return ok;
}

static bool lay_orbit(const Plan *plan, const Plane *plane, int32_t last, Renormal *renormal,
                      Pool *pool, Control *control, Error *error)
{
    const DeepPowerTables *outer = deep_power_tables(plan);
    DeepPowerTables *tables = &renormal->tables;
    for (int32_t k = 0; k <= last; k++)
        if (!add_point(&tables->orbit,
                       scaled_mul(plane->a, orbit_z(&outer->orbit, k * plane->period)), error))
            return false;
    const SkipBounds bounds = {
        .degree = 2,
        .bailout = sqrt(renormal->escape),
        .dc = scaled_make((Complex){tables->grid.reach, 0}, tables->grid.exponent),
        .unit = tables->grid.exponent,
        .tolerance = deep_tolerance(&outer->grid),
    };
    tables->routes[0] = (Route){.last = last, .again = -1};
    return skips_build(&tables->skips, &tables->orbit, &tables->routes[0], &bounds, pool, control,
                       error);
}

bool renormal_new(const Plan *plan, Renormal **result, Pool *pool, Control *control, Error *error)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    *result = NULL;
    if (plan->degree != 2 || tables->start > 0)
        return true;
    const SkipChain chain = skips_chain_at(&tables->skips, 1);
    for (int32_t k = chain.first + chain.count - 1; k >= chain.first; k--) {
        Plane plane;
        if (!find_plane(plan, &tables->skips.skips[k], &plane))
            continue;
        const double escape = fmin(deep_tolerance(&tables->grid) / plane.error, 0x1p240);
        const bool direct = doubles_resolve(&plane);
        const int32_t last = direct ? 0 : last_point(plan, &plane, escape);
        if (!direct && last == 0)
            continue;
        *result = renormal_of(plan, &plane, escape);
        return direct ? lay_zeros(*result, error)
                      : lay_orbit(plan, &plane, last, *result, pool, control, error);
    }
    return true;
}

void renormal_free(Renormal *renormal)
{
    if (!renormal)
        return;
    orbit_points_free(&renormal->tables.orbit);
    skips_free(&renormal->tables.skips);
    free(renormal);
}
