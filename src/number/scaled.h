/*
 * Complex doubles with an exponent of their own. Scaling by a power of two is exact, so wherever
 * doubles neither overflow nor underflow these operations round exactly as base/complex.h does.
 * A real number, such as a bound, is a Scaled whose `im` is 0.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/complex.h"

/* Exponents saturate here, so that the sum of two cannot overflow. Zero has the least. */
enum { SCALED_LEAST = -(1 << 29), SCALED_MOST = 1 << 29 };

/* (re + im I) 2^exponent, where the larger of |re| and |im| is in [1, 2), or both are 0. */
typedef struct Scaled {
    double re, im;
    int32_t exponent;
} Scaled;

#define SCALED_ZERO ((Scaled){0, 0, SCALED_LEAST})
#define SCALED_ONE ((Scaled){1, 0, 0})
#define SCALED_HUGE ((Scaled){1, 0, SCALED_MOST})

/* 2^exponent: 0 below the normal doubles, and infinite above them. */
static inline double power_of_two(int32_t exponent)
{
    const int32_t low = exponent > -1023 ? exponent : -1023;
    const uint64_t bits = (uint64_t)((low < 1024 ? low : 1024) + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The larger of |re| and |im|: a norm that cannot underflow. */
static inline double complex_extent(Complex a)
{
    const double re = fabs(a.re), im = fabs(a.im);
    return re > im ? re : im;
}

/* floor(log2 x) for a normal x > 0; -1023 below those, and 1024 above. */
static inline int32_t exponent_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return (int32_t)(bits >> 52) - 1023;
}

/* value 2^exponent. */
static inline Scaled scaled_make(Complex value, int32_t exponent)
{
    const int32_t shift = exponent_of(complex_extent(value)), sum = exponent + shift;
    if (shift == -1023 || sum <= SCALED_LEAST)
        return SCALED_ZERO;
    if (shift >= 1023 || sum >= SCALED_MOST)
        return SCALED_HUGE;
    const double factor = power_of_two(-shift);
    return (Scaled){value.re * factor, value.im * factor, sum};
}

static inline Scaled scaled_real(double value)
{
    return scaled_make((Complex){value, 0}, 0);
}

static inline Complex scaled_mantissa(Scaled a)
{
    return (Complex){a.re, a.im};
}

/* a / 2^exponent in doubles. */
static inline Complex scaled_in_units(Scaled a, int32_t exponent)
{
    return complex_scale(scaled_mantissa(a), power_of_two(a.exponent - exponent));
}

static inline Complex scaled_to_complex(Scaled a)
{
    return scaled_in_units(a, 0);
}

static inline bool scaled_is_zero(Scaled a)
{
    return a.exponent == SCALED_LEAST;
}

static inline Scaled scaled_add(Scaled a, Scaled b)
{
    const int32_t top = a.exponent > b.exponent ? a.exponent : b.exponent;
    return scaled_make(complex_add(scaled_in_units(a, top), scaled_in_units(b, top)), top);
}

static inline Scaled scaled_sub(Scaled a, Scaled b)
{
    return scaled_add(a, (Scaled){-b.re, -b.im, b.exponent});
}

static inline Scaled scaled_mul(Scaled a, Scaled b)
{
    return scaled_make(complex_mul(scaled_mantissa(a), scaled_mantissa(b)),
                       a.exponent + b.exponent);
}

static inline Scaled scaled_scale(Scaled a, double factor)
{
    return scaled_make(complex_scale(scaled_mantissa(a), factor), a.exponent);
}

/* Division by zero gives SCALED_HUGE. */
static inline Scaled scaled_div(Scaled a, Scaled b)
{
    if (scaled_is_zero(b))
        return SCALED_HUGE;
    return scaled_make(complex_div(scaled_mantissa(a), scaled_mantissa(b)),
                       a.exponent - b.exponent);
}

/* Squares and multiplies from the highest bit of a positive exponent down. */
static inline Scaled scaled_power(Scaled z, int exponent)
{
    Scaled result = z;
    for (int bit = (1 << (31 - __builtin_clz((unsigned)exponent))) / 2; bit > 0; bit /= 2) {
        result = scaled_mul(result, result);
        if (exponent & bit)
            result = scaled_mul(result, z);
    }
    return result;
}

static inline Scaled scaled_abs(Scaled a)
{
    return scaled_make((Complex){sqrt(complex_norm(scaled_mantissa(a))), 0}, a.exponent);
}

static inline Scaled scaled_norm(Scaled a)
{
    return scaled_make((Complex){complex_norm(scaled_mantissa(a)), 0}, 2 * a.exponent);
}

/* Compares extents, which for real numbers are magnitudes. */
static inline bool scaled_less(Scaled a, Scaled b)
{
    if (a.exponent != b.exponent)
        return a.exponent < b.exponent;
    return complex_extent(scaled_mantissa(a)) < complex_extent(scaled_mantissa(b));
}

static inline Scaled scaled_max(Scaled a, Scaled b)
{
    return scaled_less(a, b) ? b : a;
}
