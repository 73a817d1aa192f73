#include "deep/deep.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "deep/newton.h"
#include "deep/power.h"
#include "number/big.h"
#include "scene/view.h"

enum {
    MOST_POINTS = INT32_MAX / 2, /* two orbits share one index */
    TRIAL_NANOSECONDS = 400000000,
    SHORTEST_TRIAL = 64,
    MOST_BITS = 1 << 26,       /* products of such depths still fit a Scaled exponent */
    NUMBERS_AT_ONCE = 512,     /* at full precision, with the workspace of their products */
    FARTHEST_PIXELS = 1 << 20, /* from a reference that is reused; each doubling costs a bit */
};

/* The machine's, or less where the process or its control group is limited. */
static double memory_present(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)limit.rlim_cur);
    FILE *file = fopen("/sys/fs/cgroup/memory.max", "re");
    if (file) {
        char line[32];
        const long long most = fgets(line, sizeof line, file) ? strtoll(line, NULL, 10) : 0;
        bytes = most > 0 ? fmin(bytes, (double)most) : bytes;
        fclose(file);
    }
    return bytes;
}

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
    const double bytes = needed / 8 * NUMBERS_AT_ONCE, memory = memory_present();
    const double most = fmin(MOST_BITS, memory * 8 / NUMBERS_AT_ONCE);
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

DeepBudget deep_budget(const Plan *plan, const PlanOptions *options, long bits, int products,
                       double bytes_per_point)
{
    const double limit = fmax(plan->iterations, options->orbit_iterations);
    DeepBudget budget = {-1, -1, limit * bytes_per_point, memory_present()};
    const double most = fmin(budget.memory / bytes_per_point, MOST_POINTS);
    if (limit > most) {
        const double limbs = (double)bits / 64;
        const double nanoseconds = products * (250 + limbs * limbs);
        budget.most = (int32_t)most;
        budget.trial = (int32_t)fmin(most, TRIAL_NANOSECONDS / nanoseconds + SHORTEST_TRIAL);
    }
    return budget;
}

bool deep_may_go_on(const DeepBudget *budget, DeepGrowth growth, Control *control, Error *error)
{
    const bool hopeless =
        growth.n == budget->trial &&
        (double)growth.n * -growth.first_size > (double)budget->most * deep_expansion(growth);
    if (hopeless || growth.n == budget->most)
        return fail_input(error,
                          "at this depth the iteration limit needs %.0f MB of memory for the "
                          "reference orbit, and there are %.0f MB: lower --iterations",
                          ceil(budget->bytes / 1e6), floor(budget->memory / 1e6));
    if (control_cancelled(control))
        return fail_cancelled(error);
    control_advance(control, 1);
    return true;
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
