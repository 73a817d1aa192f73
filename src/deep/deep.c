#include "deep/deep.h"

#include "base/headroom.h"
#include "deep/newton.h"
#include "deep/power.h"
#include "number/big.h"
#include "scene/view.h"

enum {
    MOST_POINTS = INT32_MAX / 2,
    SPARE_BYTES = 32 << 20,    /* for the picture, and the threads that draw it */
    MOST_BITS = 1 << 26,       /* products of such depths still fit a Scaled exponent */
    NUMBERS_AT_ONCE = 512,     /* at full precision, with the workspace of their products */
    FARTHEST_PIXELS = 1 << 20, /* from a reference that is reused; each doubling costs a bit */
};

static Scaled difference(const Decimal *a, const Decimal *b)
{
    Decimal exact = {0};
    decimal_sub(&exact, a, b);
    const Scaled result = scaled_from_decimal(&exact);
    decimal_free(&exact);
    return result;
}

static DeepGrid grid_around(const Scene *scene, const DecimalComplex *point)
{
    const Scaled pixel = scaled_scale(scaled_from_decimal(&scene->radius), 2.0 / scene->height);
    const ViewAxes axes = view_axes(scene);
    DeepGrid grid = {
        .center = {scaled_in_units(difference(&scene->center.re, &point->re), pixel.exponent).re,
                   scaled_in_units(difference(&scene->center.im, &point->im), pixel.exponent).re},
        .right = complex_scale(axes.right, pixel.re),
        .down = complex_scale(axes.down, pixel.re),
        .pixel = pixel.re,
        .exponent = pixel.exponent,
    };
    const Complex across = complex_scale(grid.right, scene->width / 2.0);
    const Complex along = complex_scale(grid.down, scene->height / 2.0);
    const double corner =
        fmax(complex_norm(complex_add(across, along)), complex_norm(complex_sub(across, along)));
    grid.reach = sqrt(complex_norm(grid.center)) + sqrt(corner);
    return grid;
}

bool deep_choose_reference(DeepReference *chosen, const Plan *plan, const PlanOptions *options,
                           int factor, DeepReference offered, Error *error)
{
    const Scene *scene = &plan->scene;
    const double own = (double)view_bits(scene);
    const double needed = factor * fmax(own, (double)options->orbit_bits);
    const double bytes = needed / 8 * NUMBERS_AT_ONCE;
    const double most =
        bytes < SPARE_BYTES / 8.0 ? needed : fmin(MOST_BITS, headroom() * 8 / NUMBERS_AT_ONCE);
    if (needed > most)
        return fail_input(error,
                          "this depth needs numbers of %.0f bits and %.0f MB of memory to work "
                          "with them; at most %.0f bits fit",
                          needed, ceil(bytes / 1e6), floor(most));

    if (options->reuse_nearby && offered.point && (double)offered.bits >= factor * own) {
        offered.grid = grid_around(scene, offered.point);
        if (offered.grid.reach < FARTHEST_PIXELS * offered.grid.pixel) {
            *chosen = offered;
            return true;
        }
    }
    /* Spare bits let an orbit serve on while the user zooms in. */
    const bool spare = options->reuse_nearby && options->orbit_bits == 0;
    const long bits = (long)(spare ? needed * 1.125 + 64 * factor : needed);
    *chosen =
        (DeepReference){&scene->center, (bits + 63) / 64 * 64, grid_around(scene, &scene->center)};
    return true;
}

bool deep_fail_for_memory(int32_t points, Error *error)
{
    return fail_run(error,
                    "memory is short, and the reference orbit has not ended after %d points: "
                    "lower --iterations",
                    (int)points);
}

bool deep_has_room(int32_t points, double kept, double later, Error *error)
{
    if (points >= MOST_POINTS)
        return fail_run(error,
                        "the reference orbit has not ended after %d points, which is the most "
                        "that it can have: lower --iterations",
                        (int)points);
    /* A share is left to other programs, lest the system end this one for their sake. */
    const double next = 2.0 * DEEP_ROOM_EVERY * (kept + later), share = points * kept / 16;
    return points * later + next + share + SPARE_BYTES < headroom() ||
           deep_fail_for_memory(points, error);
}

static const void *orbit_of(const Plan *plan)
{
    if (plan->kernel == KERNEL_DEEP_POWER && plan->tables)
        return deep_power_tables(plan)->first;
    return plan->kernel == KERNEL_DEEP_NEWTON ? deep_newton_tables(plan)->orbit : NULL;
}

bool deep_shares_orbit(const Plan *a, const Plan *b)
{
    return orbit_of(a) && orbit_of(a) == orbit_of(b);
}

bool deep_has_stalled(const Plan *plan)
{
    return plan->kernel == KERNEL_DEEP_POWER && plan->tables && deep_power_tables(plan)->stalled;
}
