/*
 * How a small change grows along an orbit of z^d + c, to first order:
 *
 *     spread <- d z^(d-1) spread + drift
 *
 * It is kept in doubles, in a unit that is changed only when they near the end of their range.
 */
#pragma once

#include "deep/orbit_points.h"

typedef struct Spread {
    Complex value, drift; /* in units of 2^unit */
    int32_t unit;
    Scaled whole_drift;
} Spread;

static inline Spread spread_new(Scaled value, Scaled drift)
{
    const int32_t unit = scaled_max(value, drift).exponent;
    return (Spread){scaled_in_units(value, unit), scaled_in_units(drift, unit), unit, drift};
}

static inline Scaled spread_value(const Spread *spread)
{
    return scaled_make(spread->value, spread->unit);
}

/* Of a spread that is 0, 1023 less than the drift's. */
static inline int32_t spread_exponent(const Spread *spread)
{
    return spread->unit + exponent_of(complex_extent(spread->value));
}

static inline Scaled power_derivative(Scaled z, int degree)
{
    return scaled_scale(scaled_power(z, degree - 1), degree);
}

/* Takes the step from point `at`. */
static inline void spread_step(Spread *spread, const OrbitPoints *points, int32_t at, int degree)
{
    const Complex z = points->z[at];
    Complex rate = complex_scale(z, degree);
    for (int k = 2; k < degree; k++)
        rate = complex_mul(rate, z);
    const Complex next = complex_add(complex_mul(rate, spread->value), spread->drift);
    const double size = complex_norm(next);
    if (size > 0x1p-600 && size < 0x1p600) {
        spread->value = next;
        return;
    }
    const Scaled grown =
        scaled_mul(power_derivative(orbit_z(points, at), degree), spread_value(spread));
    *spread = spread_new(scaled_add(grown, spread->whole_drift), spread->whole_drift);
}
