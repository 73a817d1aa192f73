#include "deep/map_routes.h"

#include <stdlib.h>

#include "base/integer.h"
#include "base/memory.h"
#include "deep/map_bounds.h"
#include "deep/map_critical.h"
#include "deep/map_skips.h"
#include "deep/map_stepper.h"
#include "plan/formula.h"

enum {
    MOST_POINTS = 1 << 23, /* of all routes; the probe says whether samples need more */
    MOST_SEARCHES = 48,
    SPARE_BITS = 256,
    MOST_TARGETS = 2 * MAP_MOST_ROUTES,
};

/* A point that samples may rebase onto. It gets a route when one comes near it. */
typedef struct Target {
    mpc_t z;
    Complex rounded;
    int turn, route;
} Target;

typedef struct Follower {
    DeepMap *map;
    const RouteSetting *setting;
    MapStepper steppers[MAP_MOST_TURNS];
    Majorant *scratch;
    mpc_t z, spare;
    Scaled reach, dc; /* the largest offset, and difference of c */

    Target targets[MOST_TARGETS];
    int target_count, searches;
    int starts[MAP_MOST_ROUTES]; /* the target of each route */

    MapStep *steps; /* of the route in hand */
    int32_t capacity;
} Follower;

/* What tells when a route may end. */
typedef struct Progress {
    int32_t n;
    Linear spread, next_spread; /* dz / doffset */
    long bits;                  /* for the next step */
    double before, step;
    Complex mark; /* z at an earlier step, for Brent's test */
    int32_t marked;
    double gain, noise, most_noise; /* since then: |dz / dmark|, and how roundings add up */
} Progress;

static int add_target(Follower *f, mpc_srcptr z, int turn)
{
    Target *target = &f->targets[f->target_count];
    mpc_init2(target->z, mpc_get_prec(f->z));
    mpc_set(target->z, z, MPC_RNDNN);
    target->rounded = scaled_to_complex(big_to_scaled(z));
    target->turn = turn;
    target->route = -1;
    return f->target_count++;
}

static int route_of(Follower *f, int target)
{
    DeepMap *map = f->map;
    if (f->targets[target].route < 0 && map->route_count < map->turn_count + 16) {
        f->starts[map->route_count] = target;
        f->targets[target].route = map->route_count++;
    }
    return f->targets[target].route;
}

/* The nearest target of the turn within `radius` of z, or -1; `gap` gets z less that. */
static int nearest_target(Follower *f, mpc_srcptr z, int turn, Scaled radius, Scaled *gap)
{
    const Complex rounded = scaled_to_complex(big_to_scaled(z));
    const double rough = 2 * scaled_to_complex(radius).re + 1e-15 * complex_extent(rounded);
    int found = -1;
    for (int k = 0; k < f->target_count; k++) {
        const Target *target = &f->targets[k];
        if (target->turn != turn || complex_extent(complex_sub(rounded, target->rounded)) > rough)
            continue;
        mpc_sub(f->spare, z, target->z, MPC_RNDNN);
        const Scaled own = big_to_scaled(f->spare);
        if (scaled_less(own, radius)) {
            found = k;
            radius = *gap = own;
        }
    }
    return found;
}

/* False unless it finds a critical point that is much nearer than any target. */
static bool search_target(Follower *f, int turn, Scaled radius)
{
    if (f->searches == MOST_SEARCHES || f->target_count == MOST_TARGETS)
        return false;
    f->searches++;
    mpc_t z;
    mpc_init2(z, mpc_get_prec(f->z));
    mpc_set(z, f->z, MPC_RNDNN);
    const bool found = map_find_critical(&f->setting->forms[turn], z, f->setting->c, radius);
    if (found)
        add_target(f, z, turn);
    mpc_clear(z);
    return found;
}

/* Where the terms that are not linear would come to as much as those that are. */
static Scaled bending_radius(const MapStep *step, Scaled radius, Scaled rest)
{
    return scaled_div(scaled_mul(linear_least(step->by_z), scaled_norm(radius)), rest);
}

static MapBounds bounds_at(const Follower *f, const MapPoint *point, Scaled radius)
{
    return map_bounds(&f->setting->forms[point->turn].perturbed,
                      map_known_at(f->map, (int32_t)(point - f->map->points)), radius, f->scratch);
}

/* Sets the point's target. A step that bends far sooner than that explains has another nearby. */
static void aim(Follower *f, MapPoint *point, const MapStep *step, Scaled open)
{
    const Scaled near = scaled_scale(open, 2);
    int target = nearest_target(f, f->z, point->turn, near, &point->gap);
    const Scaled radius = target < 0 ? near : scaled_scale(scaled_abs(point->gap), 1.0 / 64);
    if (linear_most(step->by_z).exponent < -3 && !scaled_is_zero(radius) &&
        scaled_less(bending_radius(step, radius, bounds_at(f, point, radius).rest), radius) &&
        search_target(f, point->turn, scaled_scale(radius, 2)))
        target = nearest_target(f, f->z, point->turn, near, &point->gap);
    point->target = target < 0 ? -1 : route_of(f, target);
}

/*
 * Where the map stretches every direction, each step is longer than the last and nothing arrives,
 * however short the steps are. Returns how far from the point that holds for a sample's whole step.
 */
static Scaled repelling_radius(Follower *f, const MapPoint *point, const MapStep *step)
{
    const Scaled margin = scaled_sub(linear_least(step->by_z), SCALED_ONE);
    if (f->map->turn_count > 1 || margin.re <= 0 || margin.exponent < -8)
        return SCALED_ZERO;
    const MapBounds rough = bounds_at(f, point, scaled_real(1.0 / 16));
    const Scaled trial = scaled_min(scaled_real(1.0 / 16), scaled_min(rough.smooth, rough.valid));
    const Scaled curve = scaled_scale(bounds_at(f, point, trial).rest, 2 * f->setting->order);
    const Scaled steady =
        scaled_min(trial, scaled_div(scaled_mul(margin, scaled_norm(trial)), curve));
    mpc_sub(f->spare, map_stepper_next(&f->steppers[point->turn]), f->z, MPC_RNDNN);
    const Scaled left = scaled_sub(steady, scaled_abs(big_to_scaled(f->spare)));
    return left.re > 0 ? scaled_div(left, linear_most(step->by_z)) : SCALED_ZERO;
}

/*
 * Within this no sample arrives. The residual changes about as fast as the step's length does, and
 * the reference's must be good enough for the smooth count of a sample that arrives next.
 */
static Scaled arrival_radius(Follower *f, const MapPoint *point, const MapStep *step,
                             Scaled residual)
{
    const Scaled slope = scaled_add(linear_most(step->by_z), SCALED_ONE);
    const bool far =
        complex_norm(scaled_to_complex(residual)) > 4 * formula_tables(f->setting->plan)->arrival;
    const Scaled radius =
        far ? scaled_div(scaled_abs(residual), scaled_scale(slope, 32)) : SCALED_ZERO;
    return residual.exponent > -4 ? radius : scaled_max(radius, repelling_radius(f, point, step));
}

/* The radius within which no sample can escape or arrive unseen. Sets `rim` and `last`. */
static Scaled clearance(Follower *f, MapPoint *point, const MapStep *step, Scaled residual)
{
    const Plan *plan = f->setting->plan;
    const double norm = complex_norm(scaled_to_complex(point->z));
    Scaled radius = scaled_real(f->setting->open * sqrt(fmax(1, fmin(norm, plan->escape))));
    point->rim = fabs(norm - plan->escape) <= 0x1p-16 * plan->escape;
    if (point->rim) {
        mpfr_ptr room = mpc_realref(f->spare);
        mpc_norm(room, f->z, MPFR_RNDN);
        mpfr_set_d(mpc_imagref(f->spare), plan->bailout, MPFR_RNDN);
        mpfr_fms(room, mpc_imagref(f->spare), mpc_imagref(f->spare), room, MPFR_RNDN);
        point->room = big_real_to_scaled(room);
    } else if (norm < plan->escape) {
        radius = scaled_min(radius, scaled_real((plan->bailout - sqrt(norm)) / 2));
    } else {
        return SCALED_ZERO;
    }
    return f->map->arrives ? scaled_min(radius, arrival_radius(f, point, step, residual)) : radius;
}

/* Whether the image of the view covers the target, or has opened out. */
static bool has_spread(const Follower *f, const MapPoint *point, const Progress *progress)
{
    if (point->target >= 0)
        return scaled_less(linear_solve(progress->spread, point->gap), f->reach);
    return point->open < scaled_mul(linear_least(progress->spread), f->reach).exponent - 3 &&
           point->open > -24;
}

/* Whether the orbit has come to an attracting cycle that the plan's type can follow directly. */
static bool has_settled(const Follower *f, Complex z, const Progress *progress)
{
    const int32_t period = progress->n - progress->marked;
    return period > 0 && period % f->map->turn_count == 0 && progress->gain < 0.9 &&
           progress->most_noise < 0x1p12 &&
           complex_extent(complex_sub(z, progress->mark)) < 0x1p-40 * complex_extent(z) + 1e-300;
}

static void advance(Progress *progress, const MapPoint *point, const MapStep *step)
{
    const Complex z = scaled_to_complex(point->z);
    const double stretch = scaled_to_complex(linear_most(step->by_z)).re;
    if (progress->n >= 2 * progress->marked) {
        progress->mark = z;
        progress->marked = progress->n;
        progress->gain = 1;
        progress->noise = progress->most_noise = 0;
    }
    progress->gain *= stretch;
    progress->noise = progress->noise * stretch + 1;
    progress->most_noise = fmax(progress->most_noise, progress->noise);
    progress->spread = progress->next_spread;
    progress->before = complex_norm(z);
    progress->n++;
}

/* Sets the limits of a point whose `open` is so far that of its endings, and its step's radius. */
static void set_limits(Follower *f, MapPoint *point, MapStep *step, Scaled open)
{
    Scaled radius = open;
    if (point->target >= 0)
        radius = scaled_min(radius, scaled_scale(scaled_abs(point->gap), 1.0 / 4));
    Scaled trial = scaled_scale(radius, 1.0 / 16);
    MapBounds bounds = bounds_at(f, point, trial);
    open = scaled_min(open, bounds.valid);
    point->open = scaled_less(f->dc, open) ? map_limit(open) : SCALED_LEAST;
    point->last |= point->open == SCALED_LEAST;
    point->alarm = point->rim || point->last ? SCALED_LEAST : map_limit(scaled_min(radius, open));
    step->tame = bounds.tame;
    step->radius = SCALED_ZERO;
    const Scaled smooth = scaled_min(bounds.smooth, scaled_scale(open, 1.0 / 16));
    if (point->alarm == SCALED_LEAST || !scaled_less(f->dc, smooth))
        return;
    if (scaled_less(smooth, trial)) {
        trial = smooth;
        bounds = bounds_at(f, point, trial);
    }
    step->radius = scaled_min(
        trial, scaled_scale(bending_radius(step, trial, bounds.rest), f->map->tolerance));
}

static bool make_room(Follower *f, int32_t steps, Error *error)
{
    DeepMap *map = f->map;
    if (map->point_count < f->capacity)
        return true;
    const size_t row = (size_t)map->columns * sizeof(Scaled);
    const double bytes = (double)(sizeof(MapPoint) + sizeof(MapStep) + row);
    if (steps >= DEEP_ROOM_EVERY && !deep_has_room(map->point_count, bytes, 2 * bytes, error))
        return false;
    f->capacity += f->capacity / 2 + 256;
    map->points = reallocate(map->points, (size_t)f->capacity, sizeof *map->points);
    map->known = reallocate(map->known, (size_t)f->capacity, row);
    f->steps = reallocate(f->steps, (size_t)f->capacity, sizeof *f->steps);
    return true;
}

/*
 * Rounding the reference point has already moved z by its last place times the spread, so a step
 * needs fewer bits as the view opens out. A spread that is nearly flat is not known well enough.
 */
static long bits_left(const Follower *f, Linear spread)
{
    const long all = mpc_get_prec(f->z);
    const int32_t opened = linear_least(spread).exponent;
    if (opened < SPARE_BITS || linear_most(spread).exponent - opened > 40)
        return all;
    const long dropped = least(opened - SPARE_BITS, all - SPARE_BITS);
    return dropped > 0 ? all - dropped / SPARE_BITS * SPARE_BITS : all;
}

/* Takes the step from f->z. One that passes a critical point shrinks the spread, and is redone. */
static MapStep take_step(Follower *f, int turn, Progress *progress)
{
    const MapForm *form = &f->setting->forms[turn];
    MapStepper *stepper = &f->steppers[turn];
    for (;;) {
        const long bits = progress->bits;
        map_stepper_evaluate(stepper, f->z, bits);
        const MapStep step = {.by_z = map_stepper_slopes(stepper, form->by_z),
                              .by_c = map_stepper_slopes(stepper, form->by_c)};
        progress->next_spread = linear_add(linear_after(step.by_z, progress->spread),
                                           linear_after(step.by_c, f->map->to_c));
        progress->bits = bits_left(f, progress->next_spread);
        if (progress->bits <= bits)
            return step;
    }
}

/* Adds the point f->z and moves on to the next. Returns whether the route goes on. */
static bool add_point(Follower *f, int turn, bool may_rebase, Progress *progress)
{
    DeepMap *map = f->map;
    const MapForm *form = &f->setting->forms[turn];
    const MapStepper *stepper = &f->steppers[turn];
    MapStep *step = &f->steps[progress->n];
    *step = take_step(f, turn, progress);
    map_stepper_read_known(stepper, &form->perturbed,
                           map->known + (size_t)map->point_count * (size_t)map->columns);
    MapPoint *point = &map->points[map->point_count++];
    *point = (MapPoint){.z = big_to_scaled(f->z),
                        .before = progress->before,
                        .step = progress->step,
                        .target = -1,
                        .turn = turn};
    const Scaled residual = map_stepper_value(stepper, form->residual);
    const Scaled open = clearance(f, point, step, residual);
    point->open = map_limit(open);
    if (may_rebase && !point->rim && !scaled_is_zero(open))
        aim(f, point, step, open);
    if (progress->n >= f->setting->plan->iterations || map->point_count >= MOST_POINTS ||
        has_settled(f, scaled_to_complex(point->z), progress)) {
        point->last = true;
        point->target = -1;
    }
    point->last |= may_rebase && has_spread(f, point, progress);
    set_limits(f, point, step, open);

    advance(progress, point, step);
    progress->step = complex_norm(scaled_to_complex(residual));
    mpc_set(f->z, map_stepper_next(stepper), MPC_RNDNN);
    return !point->last;
}

static bool follow(Follower *f, int route, Control *control, Error *error)
{
    DeepMap *map = f->map;
    const bool own = route == 0 && f->setting->plan->julia; /* it starts at no target */
    const int turn = own ? 0 : f->targets[f->starts[route]].turn;
    mpc_set(f->z, own ? f->setting->z : f->targets[f->starts[route]].z, MPC_RNDNN);
    map->routes[route] = (MapRoute){map->point_count, map->skip_count};
    Progress progress = {.spread = route == 0 ? map->to_z : linear_of(SCALED_ZERO),
                         .bits = mpc_get_prec(f->z),
                         .step = formula_tables(f->setting->plan)->first_w.re};
    do {
        if (control_cancelled(control))
            return fail_cancelled(error);
        if (!make_room(f, progress.n, error))
            return false;
    } while (add_point(f, (turn + progress.n) % map->turn_count, own || progress.n > 0, &progress));
    map_add_skips(map, f->steps, progress.n, (SkipSetting){f->dc, f->setting->order});
    return true;
}

static void prepare_turns(Follower *f)
{
    DeepMap *map = f->map;
    int longest = 0;
    for (int turn = 0; turn < map->turn_count; turn++) {
        const MapForm *form = &f->setting->forms[turn];
        MapStepper *stepper = &f->steppers[turn];
        map_stepper_init(stepper, form, f->setting->c);
        map->turns[turn].constants = allocate((size_t)form->direct.columns + 1, sizeof(Scaled));
        map_stepper_read_known(stepper, &form->direct, map->turns[turn].constants);
        if (form->perturbed.columns > map->columns)
            map->columns = form->perturbed.columns;
        if (form->perturbed.length > longest)
            longest = form->perturbed.length;
        /* Without a complex derivative no search is made, and 0 is where folds tend to meet. */
        mpc_set_ui(f->z, 0, MPC_RNDNN);
        map_stepper_evaluate(stepper, f->z, mpc_get_prec(f->z));
        if (form->by_z.y >= 0 || scaled_is_zero(map_stepper_value(stepper, form->by_z.x)))
            add_target(f, f->z, turn);
    }
    f->scratch = allocate((size_t)longest + 1, sizeof *f->scratch);
}

bool map_follow_routes(DeepMap *map, const RouteSetting *setting, Control *control, Error *error)
{
    Follower *f = allocate(1, sizeof *f);
    f->map = map;
    f->setting = setting;
    f->reach = scaled_make((Complex){map->grid.reach, 0}, map->grid.exponent);
    f->dc = scaled_mul(f->reach, linear_most(map->to_c));
    mpc_init2(f->z, mpc_get_prec(setting->z));
    mpc_init2(f->spare, mpc_get_prec(setting->z));
    if (setting->plan->julia)
        map->route_count = 1;
    else
        route_of(f, add_target(f, setting->z, 0));
    prepare_turns(f);

    bool ok = true;
    for (int route = 0; ok && route < map->route_count; route++)
        ok = follow(f, route, control, error);

    for (int turn = 0; turn < map->turn_count; turn++)
        map_stepper_free(&f->steppers[turn]);
    for (int k = 0; k < f->target_count; k++)
        mpc_clear(f->targets[k].z);
    mpc_clear(f->z);
    mpc_clear(f->spare);
    free(f->scratch);
    free(f->steps);
    free(f);
    return ok;
}
