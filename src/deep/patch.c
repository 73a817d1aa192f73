#include "deep/patch.h"

#include "base/integer.h"

enum {
    NEGLIGIBLE = -60, /* the exponent of a term over the linear one */
    ATTRACTED = -20,  /* of the gain of an orbit that is falling into a cycle */
    SQUEEZED = -40,   /* of a patch's size over its delta */
};

/* No less than the modulus. */
static double magnitude(Complex a)
{
    return fabs(a.re) + fabs(a.im);
}

/* Adds a bound on the terms that it drops to `dropped`. `a` may have a constant term. */
static Series multiply(const Series *a, const Series *b, double *dropped)
{
    Series product = {0};
    double beyond = 0;
    for (int i = 0; i < PATCH_TERMS; i++) {
        const Complex factor = a->of[i];
        for (int j = 1; i + j < PATCH_TERMS; j++)
            product.of[i + j] = complex_add(product.of[i + j], complex_mul(factor, b->of[j]));
        *dropped += magnitude(factor) * beyond;
        beyond += magnitude(b->of[PATCH_TERMS - 1 - i]);
    }
    return product;
}

static Series scaled_series(const Series *series, Complex factor)
{
    Series result = {0};
    for (int k = 1; k < PATCH_TERMS; k++)
        result.of[k] = complex_mul(series->of[k], factor);
    return result;
}

/* Move's b[k]. */
static Complex bend_term(const Move *move, int degree, int k)
{
    if (move->skip)
        return move->b[k];
    double term = 1;
    for (int j = 1; j <= k + 1; j++)
        term *= (double)(degree - j) / (j + 1);
    return (Complex){term, 0};
}

/*
 * shape (1 + b[0] e + b[1] e^2 + ...) with e = size shape. A patch that stays one-to-one has
 * |e| < 1 / degree, so that terms beyond those of a Series are below 1e-10.
 */
static Series bend(const Series *shape, Complex size, const Move *move, int degree, double *dropped)
{
    const int terms = move->skip ? 2 : least(degree - 1, PATCH_TERMS);
    const Series e = scaled_series(shape, size);
    Series factor = scaled_series(&e, bend_term(move, degree, terms - 1));
    for (int k = terms - 2; k >= 0; k--) {
        factor.of[0] = bend_term(move, degree, k);
        factor = multiply(&factor, &e, dropped);
    }
    factor.of[0] = (Complex){1, 0};
    return multiply(&factor, shape, dropped);
}

/* Takes the shape through a move. False where the patch folds over, or its series no longer holds.
 */
static bool reshape(Patch *patch, const Move *move, int degree, Scaled drift)
{
    const Scaled size =
        scaled_is_zero(patch->scale) ? SCALED_ZERO : scaled_div(patch->scale, move->unit);
    const Scaled carried = scaled_mul(move->rate, patch->scale);
    patch->scale = scaled_add(carried, scaled_mul(move->drive, drift));
    if (size.exponent > 32 || scaled_is_zero(patch->scale))
        return false;
    if (size.exponent < NEGLIGIBLE && patch->extent == 1)
        return true;

    double dropped = 0;
    if (size.exponent >= NEGLIGIBLE)
        patch->shape = bend(&patch->shape, scaled_to_complex(size), move, degree, &dropped);
    const Complex share = scaled_to_complex(scaled_div(carried, patch->scale));
    double least_slope = 1;
    patch->extent = 1;
    for (int k = 2; k < PATCH_TERMS; k++) {
        const Complex term = complex_mul(patch->shape.of[k], share);
        const double length = magnitude(term);
        patch->shape.of[k] = length > 0x1p-200 ? term : (Complex){0, 0}; /* no denormals */
        patch->extent += length;
        least_slope -= k * length;
    }
    patch->spare -= dropped * magnitude(share) / least_slope;
    return least_slope > 0.25 && patch->spare > 0;
}

Patch patch_new(const Plan *plan, double x, double y, double radius)
{
    Patch patch = {
        .radius = scaled_make((Complex){radius, 0}, deep_power_tables(plan)->grid.exponent),
        .shape.of[1].re = 1,
        .extent = 1,
        .gain = SCALED_ONE,
    };
    patch.place = place_first(plan, x, y, &patch.dc);
    patch.scale = plan->julia ? patch.radius : SCALED_ZERO;
    return patch;
}

/* Taylor's shift of the whole's shape to the middle, by Horner's rule again and again. */
void patch_inherit(Patch *patch, const Patch *whole, Complex middle)
{
    if (whole->place.n == 0)
        return;
    Series shifted = whole->shape;
    for (int done = 0; done < PATCH_TERMS - 1; done++)
        for (int k = PATCH_TERMS - 2; k >= done; k--)
            shifted.of[k] = complex_add(shifted.of[k], complex_mul(shifted.of[k + 1], middle));

    const double ratio = scaled_to_complex(scaled_div(patch->radius, whole->radius)).re;
    patch->place = whole->place;
    patch->place.delta =
        scaled_add(whole->place.delta, scaled_mul(whole->scale, scaled_make(shifted.of[0], 0)));
    patch->scale = scaled_mul(whole->scale, scaled_make(complex_scale(shifted.of[1], ratio), 0));
    patch->gain = whole->gain;
    Complex factor = complex_div((Complex){1, 0}, shifted.of[1]);
    for (int k = 2; k < PATCH_TERMS; k++) {
        factor = complex_scale(factor, ratio);
        patch->shape.of[k] = complex_mul(shifted.of[k], factor);
        patch->extent += magnitude(patch->shape.of[k]);
    }
}

void patch_follow(Patch *patch, const Plan *plan, double tolerance, const Control *control)
{
    const Scaled drift = plan->julia ? SCALED_ZERO : patch->radius;
    patch->spare = tolerance;
    while (patch->place.n < plan->iterations && patch->gain.exponent >= ATTRACTED &&
           !control_cancelled(control)) {
        const Scaled z = place_z(plan, &patch->place);
        const Scaled spread = scaled_scale(scaled_abs(patch->scale), patch->extent);
        const double farthest = scaled_to_complex(scaled_add(scaled_abs(z), spread)).re;
        if (!(farthest < plan->bailout * (1 - 0x1p-30)))
            return;
        Patch next = *patch;
        const Move move = place_advance(plan, &next.place, z, patch->dc, spread);
        if (!reshape(&next, &move, plan->degree, drift) ||
            next.scale.exponent < next.place.delta.exponent + SQUEEZED ||
            next.scale.exponent < deep_power_tables(plan)->floor)
            return;
        /* Inside the set dz/dc does not shrink, but the gain does. */
        if (!plan->julia && patch->place.n > 0)
            next.gain = scaled_mul(patch->gain, move.rate);
        *patch = next;
    }
}
