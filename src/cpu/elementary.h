/*
 * The functions of formula/program.h on vectors, from the series of formula/series.h. Errors are a
 * few last places of the result or of the argument. shaders/elementary.glsl is the twin of this
 * file.
 */
#pragma once

#include <float.h>

#include "cpu/pair.h"
#include "formula/series.h"
#include "plan/formula.h"

#if REAL_BITS == 32
typedef uint32_t RealBits;
#define MANTISSA_BITS 23
#define LEAST_REAL FLT_MIN
#define EXP_LIMIT EXP_LIMIT_F32
#define LEAST_DIVISOR LEAST_DIVISOR_F32
#else
typedef uint64_t RealBits;
#define MANTISSA_BITS 52
#define LEAST_REAL DBL_MIN
#define EXP_LIMIT EXP_LIMIT_F64
#define LEAST_DIVISOR LEAST_DIVISOR_F64
#endif

typedef RealBits WideBits __attribute__((vector_size(SIMD_BYTES)));

/* Added to a number, this rounds it to a whole one, which is then the sum's low bits. */
#define ROUNDER ((Real)((RealBits)3 << (MANTISSA_BITS - 1)))
#define SERIES series_plan(REAL_BITS == 32)

SIMD_INLINE Wide sum_series(Series series, int terms, Wide t)
{
    Wide sum = wide_set((Real)series_coefficient(series, terms - 1));
    _Pragma("GCC unroll 20") for (int k = terms - 2; k >= 0; k--) sum =
        sum * t + (Real)series_coefficient(series, k);
    return sum;
}

SIMD_INLINE Pair pair_quotient(Pair a, Pair b)
{
    b.re = wide_select(pair_extent(b) < LEAST_DIVISOR, wide_set(LEAST_DIVISOR), b.re);
    return pair_div(a, b);
}

/* NaN stays NaN. */
SIMD_INLINE Wide wide_clamp(Wide x, Real limit)
{
    return wide_min(wide_set(limit), wide_max(wide_set(-limit), x));
}

/* x less the nearest multiple of a number in three parts. The multiple is the low bits of `k`. */
SIMD_INLINE Wide reduce(Wide x, const double parts[3], WideBits *k)
{
    const Wide rounded = x * (Real)(1 / (parts[0] + parts[1] + parts[2])) + ROUNDER;
    const Wide whole = rounded - ROUNDER;
    *k = (WideBits)rounded;
    return x - whole * (Real)parts[0] - whole * (Real)parts[1] - whole * (Real)parts[2];
}

/* x = k ln 2 + r, as cosh r, sinh r, 2^k and 2^-k. */
typedef struct Exponential {
    Wide even, odd, up, down;
} Exponential;

SIMD_INLINE Exponential exponential(Wide x)
{
    const SeriesPlan series = SERIES;
    const WideBits one = (WideBits)wide_set(1);
    WideBits k;
    const Wide r = reduce(wide_clamp(x, EXP_LIMIT), series.ln2, &k), t = r * r;
    return (Exponential){sum_series(SERIES_EVEN, series.exp_terms, t),
                         r * sum_series(SERIES_ODD, series.exp_terms, t),
                         (Wide)(one + (k << MANTISSA_BITS)), (Wide)(one - (k << MANTISSA_BITS))};
}

SIMD_INLINE Pair pair_grow(Pair a)
{
    const Exponential e = exponential(a.re);
    const Wide value = (e.even + e.odd) * e.up;
    return (Pair){value, value};
}

/* By the addition theorems, which lose nothing near 0. */
SIMD_INLINE Pair pair_hyperbola(Pair a)
{
    const Exponential e = exponential(a.im);
    const Wide sum = (e.up + e.down) * (Real)0.5, difference = (e.up - e.down) * (Real)0.5;
    return (Pair){e.even * sum + e.odd * difference, e.even * difference + e.odd * sum};
}

/* Negates the lanes in which bit 1 of `k` is set. */
SIMD_INLINE Wide negate_by_bit(Wide x, WideBits k)
{
    return (Wide)((WideBits)x ^ (k >> 1 << (REAL_BITS - 1)));
}

/* An angle so large that it has no digits below a turn still gives a point on the circle. */
SIMD_INLINE Pair pair_circle(Pair a)
{
    const SeriesPlan series = SERIES;
    WideBits quarters;
    const Wide r = wide_clamp(reduce(a.re, series.half_pi, &quarters), 1), t = -(r * r);
    const Wide sine = r * sum_series(SERIES_ODD, series.circle_terms, t);
    const Wide cosine = sum_series(SERIES_EVEN, series.circle_terms, t);
    const Mask odd = (Mask) - (quarters & 1);
    return (Pair){negate_by_bit(wide_select(odd, cosine, sine), quarters),
                  negate_by_bit(wide_select(odd, sine, cosine), quarters + 1)};
}

/* The larger of |re| and |im|, and the smaller over it. A NaN in either is in the ratio. */
SIMD_INLINE Wide larger_and_ratio(Pair a, Wide *ratio)
{
    const Wide x = wide_abs(a.re), y = wide_abs(a.im), larger = wide_max(x, y);
    *ratio = wide_min(y, x) / wide_max(wide_set(LEAST_REAL), larger);
    return larger;
}

SIMD_INLINE Pair pair_modulus(Pair a)
{
    Wide ratio;
    const Wide larger = larger_and_ratio(a, &ratio);
    return (Pair){larger * wide_sqrt(1 + ratio * ratio), wide_set(0)};
}

SIMD_INLINE Pair pair_sqrt(Pair a)
{
    const Wide larger = wide_sqrt((pair_modulus(a).re + wide_abs(a.re)) * (Real)0.5);
    const Wide smaller = wide_abs(a.im) / wide_max(wide_set(LEAST_REAL), larger + larger);
    const Wide im = wide_select(a.re < 0, larger, smaller);
    return (Pair){wide_select(a.re < 0, smaller, larger), wide_select(a.im < 0, -im, im)};
}

/* A positive x as 2^exponent times the result, which is between sqrt(1/2) and sqrt 2. */
SIMD_INLINE Wide split_exponent(Wide x, Wide *exponent)
{
    const WideBits one = (WideBits)wide_set(1), rounder = (WideBits)wide_set(ROUNDER);
    const WideBits biased =
        ((WideBits)x + (one - (WideBits)wide_set((Real)M_SQRT1_2))) >> MANTISSA_BITS;
    *exponent = (Wide)(rounder + biased - (one >> MANTISSA_BITS)) - ROUNDER;
    return (Wide)((WideBits)x + one - (biased << MANTISSA_BITS));
}

/* The argument of a, from the ratio of its smaller part to its larger. */
SIMD_INLINE Wide pair_angle(Pair a, Wide ratio)
{
    const Mask steep = ratio > (Real)(M_SQRT2 - 1);
    const Wide u = wide_select(steep, (ratio - 1) / (ratio + 1), ratio);
    Wide angle = u * sum_series(SERIES_RATIO, SERIES.angle_terms, -(u * u));
    angle = wide_select(steep, angle + (Real)M_PI_4, angle);
    angle = wide_select(wide_abs(a.im) > wide_abs(a.re), (Real)M_PI_2 - angle, angle);
    angle = wide_select(a.re < 0, (Real)M_PI - angle, angle);
    return wide_select(a.im < 0, -angle, angle);
}

/* ln |a| is half the logarithm of the norm, and ln m = 2 artanh((m - 1) / (m + 1)). */
SIMD_INLINE Pair pair_log(Pair a)
{
    Wide ratio, outer, inner;
    const Wide larger = larger_and_ratio(a, &ratio), near_one = split_exponent(larger, &outer);
    const Wide m = split_exponent(near_one * near_one * (1 + ratio * ratio), &inner);
    const Wide s = (m - 1) / (m + 1);
    const Wide re = (outer + inner * (Real)0.5) * (Real)M_LN2 +
                    s * sum_series(SERIES_RATIO, SERIES.log_terms, s * s);
    return (Pair){wide_select(larger == 0, wide_set((Real)LOG_OF_ZERO), re), pair_angle(a, ratio)};
}
