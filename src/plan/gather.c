#include "plan/gather.h"

#include <math.h>

#include "number/scaled.h"
#include "plan/formula.h"

enum { USUAL_STRIPES = 4, MEAN_MEMORY = 100, TRAP_MEMORY = 12 };

/* After so many memories a term has less than the last place of a float. */
enum { FORGOTTEN = 17 };

/* Steps down to about ten tolerances set the heading. */
#define GATE 100

static GatherKind kind_of(const Scene *scene)
{
    if (scene->fractal > FRACTAL_NEWTON || scene->method > METHOD_DISTANCE)
        return GATHER_NOTHING;
    switch (scene->coloring) {
    case STYLE_STRIPES:
    case STYLE_ANGLE:
        return GATHER_STRIPES;
    case STYLE_TRIANGLE:
        return GATHER_TRIANGLE;
    case STYLE_TRAP:
        return GATHER_TRAP;
    case STYLE_DECOMPOSITION:
        return GATHER_ANGLE;
    default:
        return scene->interior == INTERIOR_TRAP && scene->fractal == FRACTAL_JULIA ? GATHER_TRAP
                                                                                   : GATHER_NOTHING;
    }
}

Gather gather_trap(const Scene *scene)
{
    return (Gather){.kind = GATHER_TRAP,
                    .keep = 1 + 1 / (scene->memory > 0 ? scene->memory : TRAP_MEMORY),
                    .neutral = GATHER_FAR,
                    .shape = scene->trap,
                    .at = decimal_complex_to_complex(&scene->trap_at),
                    .turn = complex_polar(1, -scene->trap_angle * M_PI / 180),
                    .size = scene->trap_size};
}

static Gather gather_mean(const Scene *scene, GatherKind kind, bool arrive)
{
    const bool last_only = scene->coloring == STYLE_ANGLE || kind == GATHER_ANGLE;
    const int usual = last_only ? 1 : USUAL_STRIPES;
    return (Gather){.kind = last_only && arrive ? GATHER_HEADING : kind,
                    .stripes = scene->stripes > 0 ? (int)scene->stripes : usual,
                    .lines = scene->coloring == STYLE_ANGLE,
                    .keep =
                        last_only ? 0 : 1 - 1 / (scene->memory > 0 ? scene->memory : MEAN_MEMORY),
                    .gate = GATE * scene->tolerance * scene->tolerance};
}

Gather gather_of(const Scene *scene, bool arrive)
{
    const GatherKind kind = kind_of(scene);
    const bool julia = scene->fractal != FRACTAL_MANDELBROT;
    Gather gather = kind == GATHER_TRAP ? gather_trap(scene) : gather_mean(scene, kind, arrive);
    gather.first = julia ? gather.neutral : GATHER_BLANK;
    gather.lead = julia ? 0 : -1;
    return gather;
}

static double stripe(const Gather *gather, Complex z)
{
    const Complex unit = complex_scale(z, 1 / sqrt(complex_norm(z) + GATHER_TINY));
    Complex power = unit;
    for (int bit = (1 << (31 - __builtin_clz((unsigned)gather->stripes))) / 2; bit > 0; bit /= 2) {
        power = complex_mul(power, power);
        power = gather->stripes & bit ? complex_mul(power, unit) : power;
    }
    return gather->lines ? power.re : power.im;
}

/* (|z| - the greater of |w| and |c|) / the lesser, for z = w + c, in a form that does not cancel.
 */
static double triangle(Complex z, Complex c)
{
    const Complex w = complex_sub(z, c);
    const double a = sqrt(complex_norm(w)), b = sqrt(complex_norm(c));
    const double greater = a > b ? a : b, lesser = a > b ? b : a;
    return (2 * (w.re * c.re + w.im * c.im) + lesser * lesser) /
           ((sqrt(complex_norm(z)) + greater + GATHER_TINY) * (lesser + GATHER_BLUR));
}

static double trap_distance(const Gather *gather, Complex z)
{
    const Complex p = complex_mul(complex_sub(z, gather->at), gather->turn);
    switch (gather->shape) {
    case TRAP_LINE:
        return fabs(p.im);
    case TRAP_CROSS:
        return fmin(fabs(p.re), fabs(p.im));
    case TRAP_CIRCLE:
        return fabs(sqrt(complex_norm(p)) - gather->size);
    default:
        return sqrt(complex_norm(p));
    }
}

double gather_point(const Gather *gather, double sum, Complex z, Complex c)
{
    if (sum <= GATHER_BLANK / 2)
        return gather->neutral;
    const double kept = gather->keep * sum;
    if (gather->kind == GATHER_TRAP)
        return fmin(kept, trap_distance(gather, z));
    return kept + (gather->kind == GATHER_TRIANGLE ? triangle(z, c) : stripe(gather, z));
}

int32_t gather_reach(const Gather *gather, int32_t length)
{
    return (int32_t)fmin(length, ceil(FORGOTTEN / fabs(log(fmax(gather->keep, 1e-9)))));
}

Gathered gather_run(const Gather *gather, int32_t length, double own)
{
    return (Gathered){(float)fmin(pow(gather->keep, length), 1e30), (float)own};
}

/* From -1 to 1. */
static double mean_of(const Gather *gather, Sample sample, double sum, double next, bool escaped)
{
    const double terms = fmax((double)sample.count + gather->lead + (escaped ? 0 : NEWTON_LAG), 0);
    const double kept =
        gather->keep > 0 ? exp2f((float)terms * log2f((float)gather->keep)) : terms == 0;
    const double weight = (1 - kept) / (1 - gather->keep) + sample.fraction * kept;
    const double mean = (sum + sample.fraction * (next - sum)) / fmax(weight, 1e-9);
    return escaped ? mean : (mean - (next - gather->keep * sum)) / 2;
}

static double look_of(const Gather *gather, Sample sample, double sum, Complex z, Complex c)
{
    if (gather->kind == GATHER_ANGLE) {
        const double turns = gather->stripes * atan2f((float)z.im, (float)z.re) / (2 * M_PI);
        return turns - floor(turns);
    }
    const bool escaped = complex_norm(z) > gather->escape, heading = gather->kind == GATHER_HEADING;
    const double next = !heading  ? gather_point(gather, sum, z, c)
                        : escaped ? stripe(gather, z)
                                  : sum;
    sum = sum <= GATHER_BLANK / 2 ? gather->neutral : sum;
    const double blend = sum + sample.fraction * (next - sum);
    if (gather->kind == GATHER_TRAP)
        return sqrt(blend / (blend + gather->size));
    const double look = 0.5 + 0.5 * (heading ? blend : mean_of(gather, sample, sum, next, escaped));
    return gather->lines ? 1 - sqrt(fmax(1 - look, 0)) : look;
}

float gather_finish(const Gather *gather, Sample sample, double sum, Complex z, Complex c)
{
    const double extent = complex_extent(z);
    z = extent < 1e15 ? z : extent < 1e37 ? complex_scale(z, 1e15 / extent) : (Complex){1e15, 0};
    return fraction_with_look(sample.fraction, (float)look_of(gather, sample, sum, z, c));
}
