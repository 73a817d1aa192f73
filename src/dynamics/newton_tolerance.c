#include "dynamics/newton_tolerance.h"

enum {
    USUAL_OCTAVES = 5,
    MOST_OCTAVES = 320,   /* keeps the tolerance within what a scene may hold */
    SEARCH_OCTAVES = 100, /* either side of 1 */
    SEARCH_STEPS = 100,
};

static double scale_of_octaves(double octaves)
{
    const double distance = fmin(fabs(octaves), MOST_OCTAVES);
    return exp2(copysign(fmin(distance, 2 * fmax(0, distance - USUAL_OCTAVES)), octaves));
}

double gap_scale(Scaled gap)
{
    return scale_of_octaves(gap.exponent + log2(gap.re));
}

double omega_slack(Complex omega)
{
    const double most = 64, within = 0.02;
    return pow(most, fmax(0, 1 - fabs(omega.re - 0.5) / within));
}

/* A cluster so tight that its tolerance could not be resolved at another root counts as one root.
 */
double tolerance_of_roots(const Roots *roots)
{
    if (roots->count < 2)
        return USUAL_TOLERANCE;
    Scaled widest = SCALED_ZERO;
    for (int k = 0; k < roots->count; k++)
        widest = scaled_max(widest, roots->gaps[k]);
    const Scaled finest = scaled_scale(widest, 2 * FINEST_TOLERANCE);
    Scaled least = widest;
    for (int k = 0; k < roots->count; k++)
        if (scaled_less(roots->gaps[k], least) &&
            scaled_less(scaled_scale(finest, 1 << USUAL_OCTAVES), roots->gaps[k]))
            least = roots->gaps[k];
    return fmax(USUAL_TOLERANCE * gap_scale(least), scaled_to_complex(finest).re);
}

static Complex newton_step(const Expr *function, Complex c, Complex z)
{
    Complex slope;
    const Complex value = expr_evaluate(function, z, c, &slope);
    return value.re == 0 && value.im == 0 && complex_norm(slope) > 0 ? value
                                                                     : complex_div(value, slope);
}

static bool find_root(const Expr *function, Complex c, Complex *z)
{
    const double start = complex_abs(*z);
    for (int n = 0; n < SEARCH_STEPS; n++) {
        const Complex step = newton_step(function, c, *z);
        const double length = complex_abs(step);
        if (!isfinite(length))
            return false;
        *z = complex_sub(*z, step);
        if (length <= 0x1p-24 * fmax(complex_abs(*z), start))
            return true;
    }
    return false;
}

/*
 * Near a root of order m, the step is the way there over m. Going outwards, that stops being so at
 * about a quarter of the gap to the next root or pole. Returns log2 of that gap, or NaN.
 */
static double gap_octaves(const Expr *function, Complex c, Complex root, double start)
{
    const Complex direction = complex_polar(1, 1);
    const int first = ilogb(fmax(complex_abs(root), start)) - 20;
    Complex before = {NAN, NAN};
    int steady = 0;
    for (int octave = first; octave < first + 60; octave++) {
        const Complex way = complex_scale(direction, power_of_two(octave));
        const Complex share = complex_div(newton_step(function, c, complex_add(root, way)), way);
        const bool same = complex_abs(complex_sub(share, before)) < complex_abs(before) / 8;
        if (!same && steady > 2)
            return octave + 2;
        steady = same ? steady + 1 : 0;
        before = share;
    }
    return NAN;
}

/* Starts at every scale, and goes by the root whose surroundings are nearest to the usual size. */
double tolerance_of_function(const Expr *function, Complex c)
{
    double best = INFINITY;
    for (int k = 0; k <= SEARCH_OCTAVES && fabs(best) > USUAL_OCTAVES; k++) {
        const double start = power_of_two(k % 2 ? k + 1 : -k);
        Complex z = complex_polar(start, 0.4 + 2.4 * k);
        const double octaves =
            find_root(function, c, &z) ? gap_octaves(function, c, z, start) : NAN;
        best = fabs(octaves) < fabs(best) ? octaves : best;
    }
    return USUAL_TOLERANCE * (isfinite(best) ? scale_of_octaves(best) : 1);
}

double default_tolerance(const Expr *function, const DecimalComplex *c)
{
    Polynomial polynomial;
    Roots roots = {0};
    roots_expand(&polynomial, function, c);
    const double tolerance = polynomial.degree >= 0 && roots_find(&roots, &polynomial, NULL)
                                 ? tolerance_of_roots(&roots)
                                 : tolerance_of_function(function, decimal_complex_to_complex(c));
    roots_free(&roots);
    polynomial_free(&polynomial);
    return tolerance;
}
