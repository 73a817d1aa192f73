#include "dynamics/critical.h"

#include <stdlib.h>

#include "base/memory.h"

enum { SEARCH_STEPS = 60, APPROACH_STEPS = 10, TELLING_STEPS = 4 };

/* Two values of c at which nothing special happens. */
static const Complex some_c = {0.7137, 0.4291}, other_c = {-0.5903, 1.1877};

static bool is_near(Complex a, Complex b, double share)
{
    return complex_abs(complex_sub(a, b)) <= share * fmax(1, complex_abs(a));
}

Complex critical_seed(int k)
{
    const double golden_angle = M_PI * (3 - sqrt(5));
    return complex_polar(0.15 * pow(40, (double)k / CRITICAL_SEEDS), 0.2 + golden_angle * k);
}

static Complex slope_at(const Expr *function, Complex z, Complex c)
{
    Complex slope;
    expr_evaluate(function, z, c, &slope);
    return slope;
}

/* f'/f'', with f'' from a difference. */
static Complex newton_step(const Expr *function, Complex z, Complex c, Complex slope)
{
    const double h = 0x1p-24;
    const Complex rise = complex_sub(slope_at(function, (Complex){z.re + h, z.im}, c), slope);
    return complex_scale(complex_div(slope, rise), h);
}

/* Newton's method on f'. */
static bool search(const Expr *function, Complex c, Complex *z)
{
    for (int k = 0; k < SEARCH_STEPS && complex_abs(*z) < 1e4; k++) {
        const Complex slope = slope_at(function, *z, c);
        const Complex before = *z;
        *z = complex_sub(*z, newton_step(function, *z, c, slope));
        if (is_near(before, *z, 1e-9))
            return complex_abs(slope) < 1e-3; /* else it is a pole */
        if (complex_abs(slope) < 1e-13 && is_near(before, *z, 0.005)) {
            *z = before; /* a multiple one, which the steps near only slowly */
            return true;
        }
    }
    return false;
}

/*
 * Beside a pole, Newton's method has only a small basin. The secant method on its step is drawn to
 * zeros and poles alike.
 */
static Complex approach(const Expr *function, Complex c, Complex z)
{
    Complex step = newton_step(function, z, c, slope_at(function, z, c));
    Complex move = complex_scale(step, 0.1);
    for (int k = 0; k < APPROACH_STEPS && complex_abs(move) > 1e-3; k++) {
        z = complex_sub(z, move);
        const Complex next = newton_step(function, z, c, slope_at(function, z, c));
        move = complex_mul(move, complex_div(next, complex_sub(step, next)));
        step = next;
    }
    return z;
}

bool critical_is_multiple(const Expr *function, Complex point, Complex c)
{
    const Complex h = {1e-5, 0};
    const Complex rise = complex_sub(slope_at(function, complex_add(point, h), c),
                                     slope_at(function, complex_sub(point, h), c));
    return complex_abs(rise) < 1e-4 * h.re;
}

/* Of points equally near the origin, the one farthest right, then up, comes first. */
static int by_modulus(const void *first, const void *second)
{
    const Complex *a = first, *b = second;
    const double lead =
        complex_abs(*a) - complex_abs(*b) - 1e-4 * (a->re - b->re) - 1e-6 * (a->im - b->im);
    return (lead > 0) - (lead < 0);
}

int critical_points(const Expr *function, Complex c, Complex points[CRITICAL_SEEDS])
{
    int count = 0;
    for (int k = 0; k < 2 * CRITICAL_SEEDS && count < CRITICAL_SEEDS; k++) {
        Complex z = critical_seed(k % CRITICAL_SEEDS);
        z = k < CRITICAL_SEEDS ? z : approach(function, c, z);
        bool fresh = search(function, c, &z);
        const double blur = fresh && critical_is_multiple(function, z, c) ? 0.05 : 1e-5;
        for (int i = 0; fresh && i < count; i++)
            fresh = !is_near(z, points[i], blur);
        if (fresh)
            points[count++] =
                (Complex){fabs(z.re) < 1e-12 ? 0 : z.re, fabs(z.im) < 1e-12 ? 0 : z.im};
    }
    qsort(points, (size_t)count, sizeof *points, by_modulus);
    return count;
}

bool start_serves(const Expr *function, Complex start)
{
    Complex a = start, b = start;
    for (int k = 0; k < TELLING_STEPS; k++) {
        a = expr_evaluate(function, a, some_c, NULL);
        b = expr_evaluate(function, b, other_c, NULL);
        if (!isfinite(complex_abs(a)) || !isfinite(complex_abs(b)))
            return false;
        if (complex_abs(complex_sub(a, b)) > 1e-14 * complex_abs(a))
            return true;
    }
    return false;
}

bool start_suggest(const Expr *function, Complex *start)
{
    Complex points[CRITICAL_SEEDS];
    const int count = critical_points(function, some_c, points);
    for (int k = 0; k < count; k++) {
        *start = points[k];
        /* A multiple critical point is found only roughly, and must not pass for another point. */
        const bool at_zero = complex_abs(expr_evaluate(function, *start, some_c, NULL)) < 1e-9;
        if (!at_zero && complex_abs(slope_at(function, *start, other_c)) < 1e-6 &&
            start_serves(function, *start))
            return true;
    }
    static const Complex plain[] = {{1, 0}, {0.5, 0}, {0.6, 0.3}};
    for (int k = 0; k < COUNT_OF(plain); k++) {
        *start = plain[k];
        if (start_serves(function, *start))
            break;
    }
    return false;
}
