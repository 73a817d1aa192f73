#include "deep/map_bounds.h"

enum { TAME_EXPONENT = 150 };

static Scaled swing(Majorant a, Scaled radius)
{
    return scaled_add(scaled_mul(a.slope, radius), a.rest);
}

static Majorant sum(Majorant a, Majorant b)
{
    return (Majorant){scaled_add(a.fixed, b.fixed), scaled_add(a.slope, b.slope),
                      scaled_add(a.rest, b.rest)};
}

static Majorant scale(Majorant a, Scaled factor)
{
    return (Majorant){SCALED_ZERO, scaled_mul(a.slope, factor), scaled_mul(a.rest, factor)};
}

static Majorant product(Majorant a, Majorant b, Scaled radius)
{
    Majorant result = scale(b, a.fixed);
    if (!scaled_is_zero(a.slope) || !scaled_is_zero(a.rest)) {
        result = sum(result, scale(a, b.fixed));
        result.rest = scaled_add(result.rest, scaled_mul(swing(a, radius), swing(b, radius)));
    }
    result.fixed = scaled_mul(a.fixed, b.fixed);
    return result;
}

/* Narrows a radius to where the linear term of `a` reaches `size`. */
static void narrow(Scaled *radius, Majorant a, Scaled size)
{
    if (!scaled_is_zero(a.slope))
        *radius = scaled_min(*radius, scaled_div(size, a.slope));
}

/* 1 / (B + b) = 1/B - b/B^2 + b^2 / (B^2 (B + b)) */
static Majorant reciprocal(Majorant b, Scaled radius, MapBounds *bounds)
{
    narrow(&bounds->valid, b, scaled_scale(b.fixed, 16));
    narrow(&bounds->smooth, b, scaled_scale(b.fixed, 0.25));
    bounds->tame &= b.fixed.exponent > -TAME_EXPONENT;
    if (scaled_is_zero(b.fixed))
        bounds->valid = SCALED_ZERO;
    const Scaled inverse = scaled_div(SCALED_ONE, b.fixed);
    b.rest =
        scaled_add(b.rest, scaled_mul(scaled_norm(swing(b, radius)), scaled_scale(inverse, 2)));
    Majorant result = scale(b, scaled_norm(inverse));
    result.fixed = inverse;
    return result;
}

static Majorant operate(const MapOrder *order, const Majorant *values, Scaled radius,
                        MapBounds *bounds)
{
    const Majorant a = values[order->operands[0]], b = values[order->operands[1]];
    switch (order->op) {
    case MAP_ADD:
    case MAP_SUB:
        return sum(a, b);
    case MAP_MUL:
        return product(a, b, radius);
    case MAP_MUL_ADD:
        return sum(product(a, b, radius), values[order->operands[2]]);
    case MAP_DIV:
        return product(a, reciprocal(b, radius, bounds), radius);
    case MAP_KINK:
        narrow(&bounds->smooth, b, scaled_scale(a.fixed, 0.5));
        if (scaled_less(a.fixed, scaled_scale(b.rest, 2)))
            bounds->smooth = SCALED_ZERO;
        return (Majorant){SCALED_ZERO, SCALED_ZERO, SCALED_ZERO};
    case MAP_EVEN:
    case MAP_ODD:
        narrow(&bounds->valid, a, scaled_real(0.5));
        return (Majorant){SCALED_ZERO, SCALED_ZERO,
                          scaled_power(swing(a, radius), order->op == MAP_EVEN ? 2 : 3)};
    default:
        return a;
    }
}

MapBounds map_bounds(const MapProgram *program, const Scaled *known, Scaled radius,
                     Majorant *scratch)
{
    MapBounds bounds = {.valid = SCALED_HUGE, .smooth = SCALED_HUGE, .tame = true};
    scratch[MAP_Z] = scratch[MAP_C] = (Majorant){SCALED_ZERO, SCALED_ONE, SCALED_ZERO};
    for (int k = MAP_INPUTS; k < program->plain_length; k++) {
        const MapOrder *order = &program->orders[k];
        scratch[k] = order->op == MAP_KNOWN
                         ? (Majorant){scaled_abs(known[order->slot]), SCALED_ZERO, SCALED_ZERO}
                         : operate(order, scratch, radius, &bounds);
        bounds.tame &= scratch[k].fixed.exponent < TAME_EXPONENT;
    }
    bounds.rest = scratch[program->results[MAP_Z]].rest;
    return bounds;
}
