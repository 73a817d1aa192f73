/*
 * Miniatures are dense along the boundary, so "nearest" needs a scale, and the view gives it. The
 * orbit of the view's center suggests periods, and Newton's method tries them in order of merit.
 */
#include "deep/locate.h"

#include "deep/nucleus.h"
#include "deep/power_orbit.h"
#include "formula/polynomial.h"
#include "scene/function.h"
#include "scene/view.h"

enum {
    CANDIDATES = 32,
    SHORTEST_SCAN = 4096,
    USUAL_SCAN = 1 << 22, /* points, unless the scene's limit is higher */
    MAP_SCAN = 1 << 17,   /* the same for other maps than z^d + c, whose steps are slow */
    LONGEST_SCAN = 1 << 25,
    SPARE_ITERATIONS = 1 << 20,
    ROUNDS = 24,
    MOST_BITS = 1 << 22,
    LIMIT_PER_PERIOD = 500,
};

#define MOST_STRETCH 1e6 /* that a scene takes */

typedef struct Candidates {
    int count;
    Atom atoms[CANDIDATES];
} Candidates;

typedef struct Search {
    const Scene *scene;
    const Family *family;
    const Germ *germ;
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

static Scaled atom_distance(const Atom *atom)
{
    return scaled_abs(atom_offset(atom));
}

static void consider(Search *search, const Atom *atom, Scaled *least)
{
    const Scaled distance = atom_distance(atom);
    if (scaled_less(scaled_abs(atom->z), *least)) {
        *least = scaled_abs(atom->z);
        const Scaled size = atom_size(atom, search->germ);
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

/* Once the view has met a nucleus, or the orbit has settled, little is left to see. */
static int32_t shortened(const Search *search, int32_t end, int32_t n, bool settled)
{
    control_advance(search->control, 1);
    const bool enough = search->in_view.count > 0 || settled;
    return enough && end > 2 * n + SHORTEST_SCAN ? 2 * n + SHORTEST_SCAN : end;
}

static bool scan_power(Search *search, Error *error)
{
    const Scene *scene = search->scene;
    PowerOrbit *orbit = power_orbit_new(&(PowerOrbitKey){.c = scene->center,
                                                         .degree = search->germ->degree,
                                                         .bits = view_bits(scene),
                                                         .bailout = 4});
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
            atom_advance_power(&atom, search->germ, power_orbit_z(orbit, n));
            consider(search, &atom, &least);
            end = shortened(search, end, n,
                            orbit->period && n >= orbit->points.count - 1 &&
                                atom.multiplier.x.exponent < 0);
        }
    }
    search->escapes = orbit->escaped && orbit->points.count - 1 <= end;
    power_orbit_release(orbit);
    return ok;
}

static void set_to_center(Search *search)
{
    mpc_set_prec(search->c, view_bits(search->scene));
    decimal_complex_to_mpc(search->c, &search->scene->center);
}

/* Where steps take turns, a period is a whole number of rounds. */
static void scan_map(Search *search)
{
    int32_t end = (int32_t)fmin(fmax((double)search->scene->iterations, MAP_SCAN), LONGEST_SCAN);
    control_begin(search->control, "finding the period", (uint64_t)end);
    set_to_center(search);
    CriticalOrbit *orbit = critical_orbit_new(search->family, search->c, 64);
    Atom atom = {0};
    Scaled least = SCALED_HUGE;
    while (atom.period < end && !search->escapes && !control_cancelled(search->control)) {
        critical_orbit_step(orbit, &atom);
        search->escapes = atom.z.exponent > 32;
        if (atom.period % search->family->turns == 0 && !search->escapes)
            consider(search, &atom, &least);
        end = shortened(search, end, atom.period, linear_most(atom.multiplier).exponent < -64);
    }
    critical_orbit_free(orbit);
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
    set_to_center(search);
    return nucleus_find(search->c, search->family, candidate->period, range, &search->atom,
                        &search->budget, search->control) &&
           !(proper && (search->atom.period == 1 || atom_is_bulb(&search->atom, search->germ)));
}

/* From the innermost, among those no larger than `largest`. */
static bool try_under(Search *search, Scaled largest, bool proper)
{
    set_budget(search, &search->under, search->under.count - 1);
    for (int k = search->under.count - 1; k >= 0; k--) {
        const Atom *atom = &search->under.atoms[k];
        const Scaled size = atom_size(atom, search->germ);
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
static bool choose(Search *search)
{
    const Scaled visible = scaled_scale(search->radius, 4);
    const bool inside = !search->escapes;
    if (try_under(search, inside ? scaled_scale(visible, 64) : visible, true) ||
        (inside && try_under(search, visible, false)) || try_in_view(search, true) ||
        (!inside && try_nearer(search)) || try_in_view(search, false) ||
        try_under(search, SCALED_HUGE, true))
        return true;
    if (!search->family->power) {
        search->budget = SPARE_ITERATIONS;
        return try_candidate(search, &(Atom){.period = search->family->turns}, SCALED_HUGE, false);
    }
    mpc_set_ui(search->c, 0, MPC_RNDNN);
    search->atom = (Atom){0};
    atom_advance_power(&search->atom, search->germ, SCALED_ZERO);
    return true;
}

/* Rounds to a multiple of about 10^-20 of the size, so that noise about 0 becomes 0. */
static void set_coordinate(Decimal *coordinate, mpfr_srcptr value, Scaled size)
{
    const double bits = (double)big_real_to_scaled(value).exponent - size.exponent;
    const double digits = floor(bits * (M_LN2 / M_LN10)) + 20;
    if (digits >= 1)
        decimal_from_mpfr(coordinate, value, (size_t)digits);
}

static double rounded_degrees(double radians)
{
    return round(radians * (18000 / M_PI)) / 100 + 0.0;
}

/* The shape is v -> P v + Q conj v: a turn, or where Q is the larger a reflection, then a stretch.
 */
static void describe_shape(Linear shape, int32_t exponent, Miniature *found)
{
    const Complex x = scaled_in_units(shape.x, exponent), y = scaled_in_units(shape.y, exponent);
    const Complex p = {x.re + y.im, x.im - y.re}, q = {x.re - y.im, x.im + y.re};
    const double straight = complex_abs(p), mirrored = complex_abs(q);
    const double p_angle = atan2(p.im + 0.0, p.re), q_angle = atan2(q.im + 0.0, q.re);
    found->mirrored = mirrored > straight;
    found->angle = rounded_degrees(found->mirrored ? q_angle : p_angle);
    if (!found->folded)
        return;
    /* The stronger the stretch, the finer its direction must be. */
    const double stretch = sqrt((straight + mirrored) / fabs(straight - mirrored));
    const double places = pow(10, 2 + ceil(2 * log10(fmin(stretch, MOST_STRETCH))));
    found->stretch = round(fmin(stretch, MOST_STRETCH) * 1e4) / 1e4;
    if (found->stretch > 1)
        found->stretch_angle =
            round(remainder((p_angle + q_angle) * (90 / M_PI), 180) * places) / places + 0.0;
}

static void describe(const Search *search, Miniature *found)
{
    const Scaled size = atom_size(&search->atom, search->germ);
    *found =
        (Miniature){.period = search->atom.period, .folded = !search->germ->analytic, .stretch = 1};
    describe_shape(atom_shape(&search->atom, search->germ), size.exponent, found);
    set_coordinate(&found->nucleus.re, mpc_realref(search->c), size);
    set_coordinate(&found->nucleus.im, mpc_imagref(search->c), size);
    MPFR_DECL_INIT(modulus, 53);
    mpfr_set_d(modulus, complex_abs(scaled_mantissa(size)), MPFR_RNDN);
    mpfr_mul_2si(modulus, modulus, size.exponent, MPFR_RNDN);
    decimal_from_mpfr(&found->size, modulus, 5);
}

/* The lead of the first step may depend on c, and was measured at the center of the view. */
static void measure_again(Search *search, Family *family)
{
    const Germ before = family->germ;
    DecimalComplex nucleus = {0};
    decimal_complex_from_complex(&nucleus, complex_from_mpc(search->c));
    Error unused;
    if (family_measure(family, &nucleus, &unused) && family->germ.degree == before.degree)
        search->atom.multiplier = linear_after(
            search->atom.multiplier, linear_of(scaled_div(family->germ.lead, before.lead)));
    family->germ = before;
    decimal_complex_free(&nucleus);
}

static bool search_family(Family *family, const Scene *scene, Miniature *found, Control *control,
                          Error *error)
{
    Search search = {.scene = scene, .family = family, .germ = &family->germ, .control = control};
    search.radius = scaled_from_decimal(&scene->radius);
    search.pixel = scaled_scale(search.radius, 2.0 / scene->height);
    if (family->power && !scan_power(&search, error))
        return false;

    mpc_init2(search.c, MPFR_PREC_MIN);
    if (!family->power)
        scan_map(&search);
    const bool chosen = choose(&search), cancelled = control_cancelled(control);
    if (chosen && !family->power)
        measure_again(&search, family);
    if (chosen && !cancelled)
        describe(&search, found);
    mpc_clear(search.c);
    if (cancelled)
        return fail_cancelled(error);
    return chosen || fail_run(error, "no miniature set was found in or near this view");
}

bool locate_miniature(const Scene *scene, Miniature *found, Control *control, Error *error)
{
    if (view_bits(scene) > MOST_BITS)
        return fail_input(error,
                          "this view needs numbers of %ld bits, and locating takes at most %d",
                          view_bits(scene), MOST_BITS);
    Family family;
    if (!family_init(&family, scene, control, error))
        return false;
    const bool ok = search_family(&family, scene, found, control, error);
    family_free(&family);
    return ok;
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
    if (miniature->folded) {
        scene->stretch = miniature->stretch;
        scene->stretch_angle =
            scene->flip ? 0 - miniature->stretch_angle : miniature->stretch_angle;
    }
    const int64_t limit = (int64_t)miniature->period * LIMIT_PER_PERIOD;
    if (scene->iterations > 0 && scene->iterations < limit)
        scene->iterations = limit < SCENE_MAX_ITERATIONS ? limit : SCENE_MAX_ITERATIONS;
}
