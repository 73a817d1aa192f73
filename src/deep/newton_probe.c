#include "deep/newton_probe.h"

#include "deep/newton.h"
#include "plan/standard.h"

enum { POLL_STEPS = 1024, MOST_STEPS = 1 << 20 };

/* An error that has grown to this share of the distance to the roots no longer grows smoothly. */
#define SWAMPED 0.25

/* How far a pixel reaches along an orbit, and rounding errors in the plan's type. */
typedef struct Spread {
    double pixel;
    double random, steady; /* errors that add up as squares, and that repeat from step to step */
} Spread;

typedef struct Trace {
    const Plan *plan;
    double roundoff; /* the usual relative error of an operation */
    Complex z;       /* from the anchor */
    int anchor;
    int64_t n;
    Spread spread;
} Trace;

static double modulus(Complex a)
{
    return sqrt(complex_norm(a));
}

static double error_of(Spread spread)
{
    return sqrt(spread.random * spread.random + spread.steady * spread.steady);
}

static Spread stretched(Spread spread, double factor, double random, double steady)
{
    const double carried = spread.random * factor;
    return (Spread){fmax(spread.pixel * factor, 0x1p-1000),
                    sqrt(carried * carried + random * random), spread.steady * factor + steady};
}

/* Moves to the point z, far from the centroid, and back from there. `spread` is in units of |z|. */
static bool leap(Trace *trace, Scaled z, Spread spread)
{
    const NewtonTables *tables = newton_tables(trace->plan);
    for (int j = tables->leap_count - 1; j >= 0; j--) {
        const Scaled next = scaled_mul(z, tables->leaps[j]);
        if (next.exponent >= tables->far_exponent) {
            z = next;
            trace->n += (int64_t)1 << j;
            spread = stretched(spread, 1, 2 * trace->roundoff, 0);
        }
    }
    trace->z = scaled_to_complex(z);
    trace->anchor = trace->plan->anchor_count;
    trace->spread = stretched(spread, modulus(trace->z), 0, 0);
    return z.exponent < tables->far_exponent + 400;
}

/* Moves to `z` from the anchor. `spread` is in units of 2^z.exponent. */
static bool land(Trace *trace, Scaled z, Spread spread)
{
    const Plan *plan = trace->plan;
    if (z.exponent <= newton_tables(plan)->far_exponent + NEWTON_LONG_STEP) {
        trace->z = scaled_to_complex(z);
        trace->spread = stretched(spread, power_of_two(z.exponent), 0, 0);
        return true;
    }
    const Complex centered = newton_offsets(plan, trace->anchor)[2 * plan->anchor_count - 1];
    return leap(trace, scaled_add(z, scaled_make(centered, 0)),
                stretched(spread, 1 / modulus(scaled_mantissa(z)), 0, 0));
}

typedef struct Horner {
    Complex value, slope;
    double noise; /* of the value, over the roundoff */
} Horner;

static Horner horner(const Complex *terms, int count, Complex w)
{
    Horner sum = {{count == 0, 0}, {0, 0}, 0};
    const double size = modulus(w);
    for (int k = 0; k < count; k++) {
        sum.slope = complex_add(complex_mul(sum.slope, w), sum.value);
        sum.value = complex_add(complex_mul(sum.value, w), terms[k]);
        sum.noise = sum.noise * size + complex_extent(sum.value) + complex_extent(terms[k]) / 2;
    }
    return sum;
}

static bool run_stages(Trace *trace)
{
    const DeepNewtonTables *tables = deep_newton_tables(trace->plan);
    const double least = trace->plan->bits == 24 ? 0x1p-126 : 0;
    Scaled w = scaled_make(trace->z, 0);
    Spread spread = trace->spread;
    for (const NewtonStage *stage = tables->stages; stage < tables->stages + tables->stage_count;
         stage++) {
        const Complex *terms = tables->terms + stage->first;
        const Horner top = horner(terms, stage->top, scaled_to_complex(w));
        const Horner bottom = horner(terms + stage->top, stage->bottom, scaled_to_complex(w));
        if (complex_extent(bottom.value) < DEEP_NEWTON_POLE)
            return false;
        const Complex value = complex_div(top.value, bottom.value);
        const double size = complex_abs(value), below = complex_abs(bottom.value);
        const Complex slope = complex_sub(top.slope, complex_mul(value, bottom.slope));
        const double noise = trace->roundoff * (top.noise + size * bottom.noise) + least;
        w = scaled_make(value, 0);
        const bool last = stage + 1 == tables->stages + tables->stage_count;
        const double unit = last && !scaled_is_zero(w) ? power_of_two(-w.exponent) : 1;
        spread = stretched(spread, complex_abs(slope) * unit / below, noise * unit / below, 0);
    }
    trace->n = tables->steps;
    return land(trace, (Scaled){w.re, w.im, w.exponent + tables->exponent}, spread);
}

static bool start(Trace *trace, double x, double y)
{
    const NewtonTables *tables = newton_tables(trace->plan);
    const Grid *grid = &tables->grid;
    const Complex offset = complex_add(complex_scale(grid->right, x - grid->width / 2.0),
                                       complex_scale(grid->down, y - grid->height / 2.0));
    trace->z = complex_add(grid->center, complex_add(grid->rest, offset));
    trace->anchor = tables->anchor;
    trace->spread = (Spread){sqrt(fmin(complex_norm(grid->right), complex_norm(grid->down))),
                             trace->roundoff * (modulus(trace->z) + modulus(offset)), 0};
    return trace->plan->kernel == KERNEL_NEWTON || run_stages(trace);
}

static double nearest_root(const Trace *trace, int *root)
{
    const Complex *offsets = newton_offsets(trace->plan, trace->anchor);
    double least = INFINITY;
    *root = 0;
    for (int k = 0; k < trace->plan->anchor_count; k++) {
        const double distance = complex_norm(complex_add(trace->z, offsets[k]));
        *root = distance < least ? k : *root;
        least = distance < least ? distance : least;
    }
    return sqrt(least);
}

/* The product of z's offsets from some points. Adds `sign` times their inverses to `sum`. */
static Scaled product(const Trace *trace, int first, int count, double sign, Complex *sum)
{
    const Complex *offsets = newton_offsets(trace->plan, trace->anchor) + first;
    Scaled result = SCALED_ONE;
    for (int k = 0; k < count; k++) {
        const Complex factor = complex_add(trace->z, offsets[k]);
        result = scaled_make(complex_mul(scaled_mantissa(result), factor), result.exponent);
        *sum = complex_add(
            *sum, complex_scale((Complex){factor.re, -factor.im}, sign / complex_norm(factor)));
    }
    return result;
}

/* The rounding of shrink z + top / bottom, in units of 2^exponent. */
static double coefficient_noise(const Trace *trace, Scaled next, Scaled bottom)
{
    const Plan *plan = trace->plan;
    const NewtonTables *tables = newton_tables(plan);
    const int roots = plan->anchor_count;
    const Complex *offsets = newton_offsets(plan, trace->anchor);
    const Complex z = complex_add(trace->z, offsets[2 * roots - 1]);
    const Complex kept = complex_mul(z, tables->shrink);
    const Scaled pushed =
        scaled_add(next, scaled_make(complex_sub(offsets[2 * roots - 1], kept), 0));
    const double size = modulus(z), push = modulus(scaled_in_units(pushed, next.exponent));
    const double unit = power_of_two(-next.exponent);
    const double below = scaled_to_complex(scaled_abs(bottom)).re;
    if (size > tables->far || below * below < tables->tiny)
        return 2 * (size * unit + push) + sqrt(2.0 * roots);
    const double sums = newton_sum_magnitude(&tables->top, size) * unit +
                        newton_sum_magnitude(&tables->bottom, size) * push;
    return modulus(kept) * unit + push + sqrt(roots / 8.0) * sums / below;
}

static bool step(Trace *trace, int root)
{
    const Plan *plan = trace->plan;
    const NewtonTables *tables = newton_tables(plan);
    const int roots = plan->anchor_count;
    Complex sum = {0, 0};
    const Scaled top = product(trace, 0, roots, 1, &sum);
    const Scaled bottom = product(trace, roots, roots - 1, -1, &sum);
    if (scaled_is_zero(bottom) || !isfinite(complex_norm(sum)))
        return false;
    const Scaled move = scaled_div(scaled_mul(tables->pull, top), bottom);
    const Scaled slope = scaled_add(SCALED_ONE, scaled_mul(move, scaled_make(sum, 0)));

    /* Offsets from the old anchor are rounded as if z had moved. */
    const double slip = tables->factored ? trace->roundoff * modulus(trace->z) : 0;
    const Spread before = stretched(trace->spread, 1, root == trace->anchor ? 0 : slip, 0);
    trace->z = complex_add(trace->z, newton_offsets(plan, trace->anchor)[root]);
    trace->anchor = root;
    Scaled next = scaled_add(scaled_make(trace->z, 0), move);
    if (next.exponent < move.exponent - 60)
        next = (Scaled){1, 0, move.exponent - 60};

    const double length = modulus(scaled_in_units(move, next.exponent));
    const double noise =
        trace->roundoff * (tables->factored ? 1 + sqrt(4.0 * roots) * length
                                            : coefficient_noise(trace, next, bottom));
    trace->n++;
    return land(
        trace, next,
        stretched(before, modulus(scaled_in_units(slope, next.exponent)), noise, noise / 4));
}

/*
 * The orbit has come from `from`, where it had the spread `before`, to `to` within the tolerance.
 * One count is a factor of from / to, and errors of the last step matter at the tolerance. `move`
 * is that of the errors up to where a pixel was widest.
 */
static Probe judge(const Trace *trace, Spread before, double from, double to, double move)
{
    const NewtonTables *tables = newton_tables(trace->plan);
    const double tolerance = sqrt(tables->arrival), width = log(from / fmax(to, 0x1p-60 * from));
    const double slope = before.pixel / from / width;
    const double error = fmax(error_of(before) / from, error_of(trace->spread) / tolerance) / width;

    /* A view may be aimed at an edge between counts, however far apart the edges are. */
    const double span = tables->grid.width + tables->grid.height;
    const double margin = fmin(log(from / tolerance), log(tolerance / to)) / width;
    const double edges = margin < slope * span + error ? fmax(slope, 1 / span) : slope;

    /* Later errors shift no shape. They only fray those edges, which matters if it takes pixels. */
    const bool frays = error * edges / slope > WRONG_SHARE / 16;
    return (Probe){.move = frays ? error / slope : fmin(move, error / slope), .slope = edges};
}

static Probe follow(Trace *trace, const Control *control, int64_t *taken)
{
    const NewtonTables *tables = newton_tables(trace->plan);
    const double tolerance = sqrt(tables->arrival);
    Trace mark = {.anchor = -1};
    Spread before = trace->spread;
    double from = 0, widest = 0;
    Probe undecided = {0};
    for (; *taken < MOST_STEPS && trace->n <= trace->plan->iterations; ++*taken) {
        int root;
        const double distance = nearest_root(trace, &root), error = error_of(trace->spread);
        if (distance <= tolerance) {
            /* With no step before it, the disc's own edge is the only one. */
            const double ratio = fmax(from, M_E * tolerance) / tolerance;
            return from > 0 ? judge(trace, before, from, distance, undecided.move)
                            : judge(trace, stretched(before, ratio, 0, 0), ratio * tolerance,
                                    distance, 0);
        }
        if (!(error < SWAMPED * distance)) {
            const double move = fmin(error / trace->spread.pixel, 0x1p500);
            return (Probe){.move = move, .slope = 1 / move};
        }
        if (trace->spread.pixel > widest) {
            widest = trace->spread.pixel;
            undecided.move = error / trace->spread.pixel;
        }
        if (trace->anchor == mark.anchor && trace->spread.pixel <= mark.spread.pixel &&
            modulus(complex_sub(trace->z, mark.z)) < 0x1p-32 * distance)
            break;
        if ((*taken & (*taken - 1)) == 0)
            mark = *trace;
        before = trace->spread;
        from = distance;
        if ((*taken % POLL_STEPS == 0 && control_cancelled(control)) || !step(trace, root))
            break;
    }
    return undecided;
}

Probe newton_probe(const Plan *plan, double x, double y, const Control *control)
{
    Trace trace = {.plan = plan, .roundoff = 0.5 * power_of_two(-plan->bits)};
    int64_t taken = 0;
    Probe probe = start(&trace, x, y) ? follow(&trace, control, &taken) : (Probe){0};
    probe.steps = (taken + 1) * (16 + 4 * plan->anchor_count);
    return probe;
}
