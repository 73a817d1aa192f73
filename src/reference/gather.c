#include "reference/gather.h"

#include <math.h>

#include "number/scaled.h"

Gatherer gatherer_new(const Plan *plan)
{
    return (Gatherer){&plan->gather, !plan->julia, plan->gather.neutral, 0};
}

static double stripe(const Gather *gather, Complex z)
{
    return complex_norm(z) < GATHER_TINY
               ? 0
               : (gather->lines ? cos : sin)(gather->stripes * atan2(z.im, z.re));
}

/* From -1 where |z| is the least that the triangle inequality allows, to 1 where it is the most. */
static double triangle(Complex z, Complex c)
{
    const long double a = hypotl((long double)z.re - c.re, (long double)z.im - c.im);
    const long double b = hypotl(c.re, c.im);
    return (double)((hypotl(z.re, z.im) - fmaxl(a, b)) / (fminl(a, b) + GATHER_BLUR));
}

static double distance(const Gather *gather, Complex z)
{
    const Complex p = complex_sub(z, gather->at);
    const double radius = complex_abs(p);
    const double angle = atan2(p.im, p.re) + atan2(gather->turn.im, gather->turn.re);
    const double across = fabs(radius * sin(angle)), along = fabs(radius * cos(angle));
    const double by_shape[] = {[TRAP_POINT] = radius,
                               [TRAP_LINE] = across,
                               [TRAP_CROSS] = fmin(across, along),
                               [TRAP_CIRCLE] = fabs(radius - gather->size)};
    return by_shape[gather->shape];
}

void gatherer_step(Gatherer *gatherer, Complex z, Complex next, Complex c)
{
    const Gather *gather = gatherer->gather;
    const double kept = gather->keep * gatherer->sum;
    if (gather->kind == GATHER_NOTHING || gatherer->waiting) {
        gatherer->waiting = false;
    } else if (gather->kind == GATHER_TRAP) {
        gatherer->sum = fmin(kept, distance(gather, z));
    } else if (gather->kind == GATHER_HEADING) {
        const Complex step = complex_sub(next, z);
        const double norm = complex_norm(step), bound = 2 * gather->escape;
        const Complex from = complex_scale(z, fmax(1 - 4 * norm / bound, 0));
        if (complex_norm(next) <= bound)
            gatherer->sum += (stripe(gather, complex_sub(next, from)) - gatherer->sum) * norm /
                             (norm + gather->gate);
    } else {
        gatherer->sum =
            kept + (gather->kind == GATHER_TRIANGLE ? triangle(z, c) : stripe(gather, z));
        gatherer->weight = gather->keep * gatherer->weight + 1;
    }
}

static double look_of(const Gatherer *gatherer, double share, Complex z, Complex c)
{
    const Gather *gather = gatherer->gather;
    Gatherer after = *gatherer;
    gatherer_step(&after, z, z, c);
    if (gather->kind == GATHER_HEADING && complex_norm(z) > gather->escape)
        after.sum = stripe(gather, z);
    const double sum = gatherer->sum + share * (after.sum - gatherer->sum);
    const double weight = gatherer->weight + share * (after.weight - gatherer->weight);
    if (gather->kind == GATHER_ANGLE)
        return fmod(gather->stripes * (atan2(z.im, z.re) / (2 * M_PI) + 1), 1);
    if (gather->kind == GATHER_TRAP)
        return sqrt(sum / (sum + gather->size));
    double mean = gather->kind == GATHER_HEADING ? sum : weight > 0 ? sum / weight : 0;
    if (gather->kind != GATHER_HEADING && complex_norm(z) <= gather->escape)
        mean = (mean - (gather->kind == GATHER_TRIANGLE ? triangle(z, c) : stripe(gather, z))) / 2;
    return gather->lines ? 1 - sqrt(fmax(1 - mean, 0) / 2) : (1 + mean) / 2;
}

Sample gatherer_finish(const Gatherer *gatherer, Sample sample, Complex z, Complex c)
{
    const double extent = complex_extent(z);
    z = extent < 1e15 ? z : extent < 1e37 ? complex_scale(z, 1e15 / extent) : (Complex){1e15, 0};
    if (gatherer->gather->kind != GATHER_NOTHING && sample.count >= 0)
        sample.fraction =
            fraction_with_look(sample.fraction, (float)look_of(gatherer, sample.fraction, z, c));
    return sample;
}
