/*
 * Follows the sample in doubles. At each move it rounds what a shader would round, and carries the
 * difference along with the derivative. So errors that repeat, such as that of a periodic orbit's
 * points or of adding the same dc, add up as they do on the device.
 */
#include "deep/rounding.h"

#include "deep/cells.h"

enum {
    ATTRACTED = -24, /* the exponent of the gain of an orbit that has fallen into a cycle */
    CHAOTIC = 24,    /* of a dz/dpixel beyond which no count is stable */
    PLAIN_RUN = 64,
};

/* A shader rounds more often than this model does. */
static const double MARGIN = 1.5;

typedef struct Tracer {
    const Plan *plan;
    double splitter; /* 2^k + 1 drops k bits */
    Place place;
    Scaled dc, dpixel;
    Scaled slope, error, gain; /* dz/dpixel, the error of z, and dz/dz1 */
    int64_t moves;
} Tracer;

/* Veltkamp's split. */
static Complex rounded(Complex a, double splitter)
{
    const Complex large = complex_scale(a, splitter);
    return complex_sub(large, complex_sub(large, a));
}

static Complex rounding_of(Complex a, double splitter)
{
    return complex_sub(rounded(a, splitter), a);
}

/* The error of own + driven, where `own` comes out `off` too large before it is rounded. */
static Complex sum_error(Complex own, Complex off, Complex driven, double splitter)
{
    const Complex sum =
        complex_add(rounded(complex_add(own, off), splitter), rounded(driven, splitter));
    return complex_sub(rounded(sum, splitter), complex_add(own, driven));
}

static void take_move(Tracer *tracer, Scaled z)
{
    const Plan *plan = tracer->plan;
    const Scaled before = tracer->place.delta;
    const Move move = place_advance(plan, &tracer->place, z, tracer->dc, SCALED_ZERO);
    const Scaled driven = scaled_mul(move.drive, tracer->dc);
    const int32_t unit = scaled_max(move.own, driven).exponent;
    const Complex own = scaled_in_units(move.own, unit);

    Complex off = {0, 0};
    if (complex_extent(move.entry) > 0)
        off = complex_mul(complex_scale(own, move.skip ? 1 : plan->degree - 1),
                          complex_div(rounding_of(move.entry, tracer->splitter), move.entry));
    const Scaled stored =
        scaled_make(rounding_of(scaled_mantissa(before), tracer->splitter), before.exponent);
    tracer->error = scaled_add(
        scaled_mul(move.rate, scaled_add(tracer->error, stored)),
        scaled_make(sum_error(own, off, scaled_in_units(driven, unit), tracer->splitter), unit));
    tracer->slope =
        scaled_add(scaled_mul(move.rate, tracer->slope), scaled_mul(move.drive, tracer->dpixel));
    tracer->gain = tracer->place.n > 1 ? scaled_mul(tracer->gain, move.rate) : tracer->gain;
    tracer->moves++;
}

/* take_move for some steps of z^2 + c that need no exponents. False if there was none. */
static bool take_plain_steps(Tracer *tracer)
{
    const Plan *plan = tracer->plan;
    const DeepPowerTables *tables = deep_power_tables(plan);
    const Complex dc = scaled_to_complex(tracer->dc), dpixel = scaled_to_complex(tracer->dpixel);
    const double splitter = tracer->splitter, farthest = fmin(tables->near_escape, 0x1p14);
    Complex delta = scaled_to_complex(tracer->place.delta), gain = {1, 0};
    Complex slope = scaled_to_complex(tracer->slope), error = scaled_to_complex(tracer->error);
    int32_t at = tracer->place.at, n = tracer->place.n;
    for (; n < plan->iterations && n - tracer->place.n < PLAIN_RUN; n++, at++) {
        Complex base = tables->orbit.z[at];
        const Complex z = complex_add(base, delta);
        const double norm = complex_norm(z), size = complex_norm(delta);
        if (!(norm < farthest) || norm < 0x1p-200 || size < 0x1p-200 ||
            complex_norm(gain) < 0x1p-200 || at == tables->ends[at >= tables->start].last ||
            (norm > size && skip_for(plan, at, n, exponent_of(size))))
            break;
        if (norm <= size) {
            error = complex_add(error, rounding_of(base, splitter));
            base = (Complex){0, 0};
            delta = z;
            at = 0;
        }
        const Complex rate = complex_scale(z, 2), own = complex_mul(complex_add(base, z), delta);
        const Complex off = complex_mul(complex_scale(rounding_of(base, splitter), 2), delta);
        error = complex_add(complex_mul(rate, complex_add(error, rounding_of(delta, splitter))),
                            sum_error(own, off, dc, splitter));
        slope = complex_add(complex_mul(rate, slope), dpixel);
        gain = complex_mul(rate, gain);
        delta = complex_add(own, dc);
    }
    if (n == tracer->place.n)
        return false;
    tracer->moves += n - tracer->place.n;
    tracer->place = (Place){n, at, scaled_make(delta, 0)};
    tracer->slope = scaled_make(slope, 0);
    tracer->error = scaled_make(error, 0);
    tracer->gain = scaled_mul(tracer->gain, scaled_make(gain, 0));
    return true;
}

static double ratio(Scaled a, Scaled b)
{
    return complex_abs(scaled_to_complex(scaled_div(a, b)));
}

Probe rounding_probe(const Plan *plan, double x, double y, const Control *control)
{
    const DeepPowerTables *tables = deep_power_tables(plan);
    const Scaled pixel = {tables->grid.pixel, 0, tables->grid.exponent};
    Tracer tracer = {.plan = plan,
                     .splitter = (plan->precision == PRECISION_DELTA32 ? 0x1p29 : 0x1p7) + 1,
                     .dpixel = plan->julia ? SCALED_ZERO : pixel,
                     .slope = plan->julia ? pixel : SCALED_ZERO,
                     .error = SCALED_ZERO,
                     .gain = SCALED_ONE};
    tracer.place = place_first(plan, x, y, &tracer.dc);
    if (plan->precision == PRECISION_DELTA32) {
        tracer.place = cells_place(tables->cells, x, y, &tracer.slope);
        tracer.gain.exponent = cells_find(tables->cells, x, y)->gain;
    }

    Scaled widest = SCALED_ZERO, its_error = SCALED_ZERO; /* the greatest slope so far */
    for (;;) {
        const Scaled z = place_z(plan, &tracer.place);
        const double modulus = complex_abs(scaled_to_complex(z));
        const bool escaped = !(modulus <= plan->bailout), lost = tracer.error.exponent > -4;
        if (escaped || lost || tracer.slope.exponent > CHAOTIC) {
            const double move = MARGIN * ratio(tracer.error, tracer.slope);
            const double counts = fmax(z.exponent, 1) * M_LN2 * log(plan->degree);
            return (Probe){move, lost && !escaped ? 1 / move : ratio(tracer.slope, z) / counts,
                           tracer.moves};
        }
        if (scaled_less(widest, tracer.slope)) {
            widest = tracer.slope;
            its_error = tracer.error;
        }
        /* A Julia orbit may pass as near to 0 as it likes, and open out again. */
        const bool settled = plan->julia ? tracer.slope.exponent < tables->floor ||
                                               trap_holds(&tables->trap, scaled_to_complex(z))
                                         : tracer.gain.exponent < ATTRACTED;
        if (settled || tracer.place.n == plan->iterations || control_cancelled(control))
            return (Probe){scaled_is_zero(widest) ? 0 : ratio(its_error, widest), 0, tracer.moves};
        if (plan->degree != 2 || !take_plain_steps(&tracer))
            take_move(&tracer, z);
    }
}
