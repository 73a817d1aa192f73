#include "dynamics/start.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "dynamics/critical.h"
#include "dynamics/critical_formula.h"
#include "dynamics/finder.h"
#include "dynamics/infinity.h"

/* So many points are tried for a formula. Where they have none, the rest will hardly differ. */
enum { MOST_TRIES = 3, LEAST_BITS = 128 };

/* At c = fit_place(0). The image of a critical point serves as well as the point. */
typedef struct Candidates {
    int count;
    Complex points[CRITICAL_SEEDS + 2];
    enum { ZERO_NEITHER, ZERO_CRITICAL, ZERO_IMAGE } zero; /* unless neither, it comes first */
} Candidates;

static bool is_zero(Complex z)
{
    return z.re == 0 && z.im == 0;
}

static bool is_flat_at_zero(const Expr *function, Complex c)
{
    Complex slope;
    expr_evaluate(function, (Complex){0, 0}, c, &slope);
    return is_zero(slope);
}

/* Not so where the orbit rests at once, as from a root under Newton's method. */
static bool is_free(const Expr *function, Complex point)
{
    const Complex c = fit_place(0), next = expr_evaluate(function, point, c, NULL);
    const Complex step = complex_sub(expr_evaluate(function, next, c, NULL), next);
    return isfinite(complex_abs(step)) && complex_abs(step) > 1e-7 * complex_abs(next) &&
           complex_abs(step) > 1e-14 * complex_abs(point);
}

/* An asymptotic value, such as ic of c tan(z), does what a critical point would. */
static bool has_limit(const Expr *function, Complex way)
{
    const Complex near = expr_evaluate(function, complex_scale(way, 40), fit_place(0), NULL);
    const Complex far = expr_evaluate(function, complex_scale(way, 50), fit_place(0), NULL);
    return complex_abs(complex_sub(near, far)) < 1e-12 * complex_abs(far) && is_free(function, far);
}

static void find_candidates(Candidates *found, const Expr *function)
{
    const Complex c = fit_place(0), zero = {0, 0};
    Complex points[CRITICAL_SEEDS];
    const int count = critical_points(function, c, points);
    bool to_zero[CRITICAL_SEEDS], image = false;
    for (int k = 0; k < count; k++) {
        to_zero[k] = complex_abs(expr_evaluate(function, points[k], c, NULL)) < 1e-12;
        image |= to_zero[k];
    }
    const bool flat = is_flat_at_zero(function, c) && is_flat_at_zero(function, fit_place(-40));
    *found = (Candidates){0};
    if ((flat || image) && start_serves(function, zero) && is_free(function, zero)) {
        found->zero = flat ? ZERO_CRITICAL : ZERO_IMAGE;
        found->count++;
    }
    for (int k = 0; k < count; k++) {
        const bool at_zero =
            flat && complex_abs(points[k]) < 0.05 &&
            (complex_abs(points[k]) < 1e-6 || critical_is_multiple(function, points[k], c));
        if (!at_zero && !to_zero[k] && is_free(function, points[k]))
            found->points[found->count++] = points[k];
    }
    if (infinity_is_critical(function) && is_free(function, (Complex){1e9, 0}))
        found->points[found->count++] = (Complex){INFINITY, 0};
    for (int up = 0; up < 2 && found->count == 0 && !start_serves(function, zero); up++)
        if (has_limit(function, (Complex){!up, up}))
            found->points[found->count++] = (Complex){up ? 0 : INFINITY, up ? INFINITY : 0};
}

static const char *kind_of(const Candidates *found, int which, const Expr *function)
{
    if (isinf(complex_abs(found->points[which])))
        return infinity_is_critical(function) ? "the image of the critical point infinity"
                                              : "an asymptotic value";
    return which == 0 && found->zero == ZERO_IMAGE ? "the image of a critical point"
                                                   : "a critical point";
}

static void describe(char *note, const Expr *function, const Candidates *found, int which,
                     const char *name)
{
    const char *kind = kind_of(found, which, function);
    const int length = snprintf(note, START_NOTE_SIZE, "orbits start at %.80s, %s", name, kind);
    if (found->count > 1)
        snprintf(note + length, (size_t)(START_NOTE_SIZE - length),
                 ": number %d of the %d that --critical can choose", which + 1, found->count);
}

static bool take(Scene *scene, const Expr *function, const Candidates *found, int which, long bits,
                 char *note)
{
    if (which == 0 && found->zero != ZERO_NEITHER) {
        if (found->count > 1 || found->zero == ZERO_IMAGE)
            describe(note, function, found, 0, "0");
        return true;
    }
    CriticalFormula formula;
    const bool known =
        critical_formula(&formula, function, found->points, found->count, which, bits);
    if (known) {
        describe(note, function, found, which, formula.text.brief.text);
        decimal_complex_copy(&scene->start, &formula.point);
        scene->start_formula = formula.fixed ? NULL : buffer_take(&formula.text.exact);
        scene->start_is_critical = !formula.fixed;
    }
    critical_formula_free(&formula);
    return known;
}

static bool choose(Scene *scene, const Expr *function, long bits, char *note, Error *error)
{
    Candidates found;
    find_candidates(&found, function);
    const int asked = (int)scene->critical;
    if (asked > found.count)
        return fail_input(error, "critical: there is no number %d among the %d that were found",
                          asked, found.count);
    if (asked > 0)
        return take(scene, function, &found, asked - 1, bits, note) ||
               fail_input(error, "critical: no formula in c was found for number %d; give --start",
                          asked);
    for (int k = 0; k < found.count && k < MOST_TRIES; k++)
        if (take(scene, function, &found, k, bits, note))
            return true;
    if (found.count > 0)
        snprintf(note, START_NOTE_SIZE,
                 "no formula in c was found for a critical point, so the picture is deformed; "
                 "--start gives one");
    return true;
}

bool start_choose(Scene *scene, long bits, char note[START_NOTE_SIZE], Error *error)
{
    note[0] = '\0';
    if (!scene_seeks_start(scene))
        return true;
    /* The secant method has no critical points, and begins with a step of Newton's. */
    Scene plain = *scene;
    plain.finder = scene->finder == FINDER_SECANT ? FINDER_NEWTON : scene->finder;
    Expr *function = scene_map(&plain, error);
    /* A power of two, so that the frames of a zoom have the same start. */
    bits = lround(exp2(ceil(log2(fmax((double)bits, LEAST_BITS)))));
    const bool ok = function && scene_set(scene, "start", "0", error) &&
                    choose(scene, function, bits, note, error);
    scene->critical = 0;
    expr_free(function);
    return ok;
}
