/*
 * Miniatures are dense along the boundary, so "nearest" needs a scale, and the view gives it. The
 * orbit of the view's center suggests periods, and Newton's method tries them in order of merit.
 */
#include "deep/locate.h"

#include "deep/nucleus.h"
#include "deep/power_orbit.h"
#include "formula/expr.h"
#include "scene/function.h"
#include "scene/view.h"

enum {
    CANDIDATES = 32,
    SHORTEST_SCAN = 4096,
    USUAL_SCAN = 1 << 22, /* points, unless the scene's limit is higher */
    LONGEST_SCAN = 1 << 25,
    SPARE_ITERATIONS = 1 << 20,
    ROUNDS = 24,
    MOST_BITS = 1 << 22,
    LIMIT_PER_PERIOD = 500,
};

typedef struct Candidates {
    int count;
    Atom atoms[CANDIDATES];
} Candidates;

typedef struct Search {
    const Scene *scene;
    int degree;
    Scaled radius, pixel;
    Candidates under;   /* components that the center lies on or beside, from the outermost */
    Candidates in_view; /* from the lowest period */
    Candidates nearer;  /* each nearer than all of lower period */
    bool escapes;
    mpc_t c; /* the nucleus that was last found */
    Atom atom;
    int64_t budget; /* iterations left for the list of candidates that is being tried */
    Control *control;
} Search;

/* A full list forgets its oldest. */
static void remember(Candidates *list, const Atom *atom)
{
    if (list->count == CANDIDATES)
        memmove(list->atoms, list->atoms + 1, (size_t)--list->count * sizeof(Atom));
    list->atoms[list->count++] = *atom;
}

static void consider(Search *search, const Atom *atom, Scaled *least)
{
    const Scaled distance = atom_distance(atom);
    if (scaled_less(scaled_abs(atom->z), *least)) {
        *least = scaled_abs(atom->z);
        const Scaled size = scaled_abs(atom_size(atom, search->degree));
        if (scaled_less(distance, scaled_scale(size, 2)) && scaled_less(search->pixel, size))
            remember(&search->under, atom);
    }
    if (atom->z.exponent > 1)
        return;
    if (scaled_less(distance, search->radius) && search->in_view.count < CANDIDATES)
        remember(&search->in_view, atom);
    const Candidates *nearer = &search->nearer;
    if (nearer->count == 0 ||
        scaled_less(scaled_scale(distance, 1.25), atom_distance(&nearer->atoms[nearer->count - 1])))
        remember(&search->nearer, atom);
}

static bool scan(Search *search, Error *error)
{
    const Scene *scene = search->scene;
    PowerOrbit *orbit = power_orbit_new(&(PowerOrbitKey){
        .c = scene->center, .degree = search->degree, .bits = view_bits(scene), .bailout = 4});
    int32_t end = (int32_t)fmin(fmax((double)scene->iterations, USUAL_SCAN), LONGEST_SCAN);
    control_begin(search->control, "finding the period", (uint64_t)end);
    Atom atom = {0};
    Scaled least = SCALED_HUGE;
    bool ok = true;
    for (int32_t n = 1; ok && n <= end && !(orbit->escaped && n == orbit->points.count); n++) {
        if (control_cancelled(search->control)) {
            ok = fail_cancelled(error);
        } else if (n == orbit->points.count && !orbit->period &&
                   !power_orbit_grow(&orbit, end, NULL)) {
            ok = fail_run(error, "out of memory at point %d of the center's orbit", (int)n);
        } else {
            atom_advance(&atom, power_orbit_z(orbit, n), search->degree);
            consider(search, &atom, &least);
            /* Once the view has met a nucleus, or the orbit has settled, little is left to see. */
            const bool settled =
                orbit->period && n >= orbit->points.count - 1 && atom.multiplier.exponent < 0;
            if ((search->in_view.count > 0 || settled) && end > 2 * n + SHORTEST_SCAN)
                end = 2 * n + SHORTEST_SCAN;
            control_advance(search->control, 1);
        }
    }
    search->escapes = orbit->escaped && orbit->points.count - 1 <= end;
    power_orbit_release(orbit);
    return ok;
}

/* Enough for many short periods, or for one long one. */
static void set_budget(Search *search, const Candidates *list, int first)
{
    search->budget =
        list->count ? SPARE_ITERATIONS + (int64_t)ROUNDS * list->atoms[first].period : 0;
}

/* With `proper`, only a miniature's own body will do: neither a bulb nor the whole set. */
static bool try_candidate(Search *search, const Atom *candidate, Scaled range, bool proper)
{
    if (control_cancelled(search->control) || search->budget <= 0)
        return false;
    mpc_set_prec(search->c, view_bits(search->scene));
    decimal_complex_to_mpc(search->c, &search->scene->center);
    return nucleus_find(search->c, search->degree, candidate->period, range, &search->atom,
                        &search->budget, search->control) &&
           !(proper && (search->atom.period == 1 || atom_is_bulb(&search->atom, search->degree)));
}

/* From the innermost, among those no larger than `largest`. */
static bool try_under(Search *search, Scaled largest, bool proper)
{
    set_budget(search, &search->under, search->under.count - 1);
    for (int k = search->under.count - 1; k >= 0; k--) {
        const Atom *atom = &search->under.atoms[k];
        const Scaled size = scaled_abs(atom_size(atom, search->degree));
        if (scaled_less(size, largest) &&
            try_candidate(search, atom, scaled_scale(size, 4), proper))
            return true;
    }
    return false;
}

static bool try_in_view(Search *search, bool proper)
{
    set_budget(search, &search->in_view, 0);
    for (int k = 0; k < search->in_view.count; k++)
        if (try_candidate(search, &search->in_view.atoms[k], scaled_scale(search->radius, 2),
                          proper))
            return true;
    return false;
}

static bool try_nearer(Search *search)
{
    set_budget(search, &search->nearer, search->nearer.count - 1);
    for (int k = search->nearer.count - 1; k >= 0; k--) {
        const Atom *atom = &search->nearer.atoms[k];
        const Scaled range = scaled_add(scaled_scale(atom_distance(atom), 16), search->radius);
        if (try_candidate(search, atom, range, true))
            return true;
    }
    return false;
}

/* A component far larger than the view is only its background, and comes last. */
static void choose(Search *search)
{
    const Scaled visible = scaled_scale(search->radius, 4);
    const bool inside = !search->escapes;
    if (try_under(search, inside ? scaled_scale(visible, 64) : visible, true) ||
        (inside && try_under(search, visible, false)) || try_in_view(search, true) ||
        (!inside && try_nearer(search)) || try_in_view(search, false) ||
        try_under(search, SCALED_HUGE, true))
        return;
    mpc_set_ui(search->c, 0, MPC_RNDNN);
    search->atom = (Atom){0};
    atom_advance(&search->atom, SCALED_ZERO, search->degree);
}

/* Rounds to a multiple of about 10^-20 of the size, so that noise about 0 becomes 0. */
static void set_coordinate(Decimal *coordinate, mpfr_srcptr value, Scaled size)
{
    const double bits = (double)big_real_to_scaled(value).exponent - size.exponent;
    const double digits = floor(bits * (M_LN2 / M_LN10)) + 20;
    if (digits >= 1)
        decimal_from_mpfr(coordinate, value, (size_t)digits);
}

static void describe(const Search *search, Miniature *found)
{
    const Scaled size = atom_size(&search->atom, search->degree);
    *found =
        (Miniature){.period = search->atom.period,
                    .angle = round(atan2(size.im + 0.0, size.re) * (18000 / M_PI)) / 100 + 0.0};
    set_coordinate(&found->nucleus.re, mpc_realref(search->c), size);
    set_coordinate(&found->nucleus.im, mpc_imagref(search->c), size);
    MPFR_DECL_INIT(modulus, 53);
    mpfr_set_d(modulus, complex_abs(scaled_mantissa(size)), MPFR_RNDN);
    mpfr_mul_2si(modulus, modulus, size.exponent, MPFR_RNDN);
    decimal_from_mpfr(&found->size, modulus, 5);
}

static bool find_degree(const Scene *scene, int *degree, Error *error)
{
    Expr *function = scene_parse(scene, error);
    if (!function)
        return false;
    *degree = expr_power_degree(function);
    expr_free(function);
    if (scene->fractal != FRACTAL_MANDELBROT || *degree == 0 || decimal_sign(&scene->start.re) ||
        decimal_sign(&scene->start.im))
        return fail_input(error, "miniature sets can be located only in the fractal mandelbrot, "
                                 "for a function z^d+c and the start 0");
    if (view_bits(scene) > MOST_BITS)
        return fail_input(error,
                          "this view needs numbers of %ld bits, and locating takes at most %d",
                          view_bits(scene), MOST_BITS);
    return true;
}

bool locate_miniature(const Scene *scene, Miniature *found, Control *control, Error *error)
{
    Search search = {.scene = scene, .control = control};
    if (!find_degree(scene, &search.degree, error))
        return false;
    search.radius = scaled_from_decimal(&scene->radius);
    search.pixel = scaled_scale(search.radius, 2.0 / scene->height);
    if (!scan(&search, error))
        return false;

    mpc_init2(search.c, MPFR_PREC_MIN);
    choose(&search);
    const bool cancelled = control_cancelled(control);
    if (!cancelled)
        describe(&search, found);
    mpc_clear(search.c);
    return cancelled ? fail_cancelled(error) : true;
}

void miniature_free(Miniature *miniature)
{
    decimal_complex_free(&miniature->nucleus);
    decimal_free(&miniature->size);
}

void miniature_frame(const Miniature *miniature, Scene *scene)
{
    decimal_complex_copy(&scene->center, &miniature->nucleus);
    decimal_add(&scene->radius, &miniature->size, &miniature->size);
    const int64_t limit = (int64_t)miniature->period * LIMIT_PER_PERIOD;
    if (scene->iterations > 0 && scene->iterations < limit)
        scene->iterations = limit < SCENE_MAX_ITERATIONS ? limit : SCENE_MAX_ITERATIONS;
}
