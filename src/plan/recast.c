#include "plan/recast.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "dynamics/infinity.h"
#include "formula/polynomial.h"
#include "scene/view.h"

enum { GUARD_BITS = 128 };

/* d, with the constant, where the function is z^d + constant at this precision; else 0. */
static int split_power(const Plan *plan, long digits, DecimalComplex *constant)
{
    Polynomial p;
    polynomial_init(&p, plan->function, &plan->scene.c, digits * 10 / 3 + GUARD_BITS);
    bool matches = p.degree >= 2;
    for (int k = 1; matches && k <= p.degree; k++)
        matches = mpc_cmp_si(p.coefficients[k], k == p.degree) == 0;
    if (matches) {
        decimal_from_mpfr(&constant->re, mpc_realref(p.coefficients[0]), (size_t)digits);
        decimal_from_mpfr(&constant->im, mpc_imagref(p.coefficients[0]), (size_t)digits);
    }
    const int degree = matches ? p.degree : 0;
    polynomial_free(&p);
    return degree;
}

/*
 * A view of 0 shrinks to its d-th power. There are also more digits than were typed, so that -c is
 * exact, and a power of two of them, so that the frames of a zoom have the same constant.
 */
static long digits_needed(const Scene *scene, int degree, long orbit_bits)
{
    const size_t typed = strlen(scene_function(scene)) + strlen(decimal_text(&scene->c.re)) +
                         strlen(decimal_text(&scene->c.im)) + (scene->set ? strlen(scene->set) : 0);
    const double needed = 0.31 * fmax((double)view_bits(scene) * degree, (double)orbit_bits);
    return lround(exp2(ceil(log2(needed + (double)typed))));
}

void recast_as_power(Plan *plan, long orbit_bits)
{
    Scene *scene = &plan->scene;
    if (scene->fractal != FRACTAL_JULIA || scene->finder != FINDER_AUTO ||
        (scene->method != METHOD_ESCAPE && scene->method != METHOD_DISTANCE) ||
        expr_power_degree(plan->function) > 0)
        return;
    DecimalComplex constant = {0};
    int degree = split_power(plan, 1, &constant);
    if (degree > 0)
        degree = split_power(plan, digits_needed(scene, degree, orbit_bits), &constant);
    const Complex c = decimal_complex_to_complex(&constant);
    if (degree > 0 && complex_abs(c) <= 1e100) {
        if (scene->bailout == 0)
            scene->bailout = infinity_of(plan->function, &plan->c).bailout;
        char text[24];
        Error unused;
        snprintf(text, sizeof text, "z^%d+c", degree);
        free(scene->function); /* scene_set would also move a view that was not given */
        scene->function = duplicate(text);
        free(scene->set);
        scene->set = NULL;
        decimal_complex_copy(&scene->c, &constant);
        expr_free(plan->function);
        plan->function = expr_parse(text, &unused);
        plan->c = c;
    }
    decimal_complex_free(&constant);
}
