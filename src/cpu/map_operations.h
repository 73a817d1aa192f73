/*
 * The operations of deep/map_program.h on vectors, in doubles or with an exponent for each value.
 * The two round alike, so no pixel depends on which its batch took.
 */
#pragma once

#include "cpu/elementary.h"
#include "deep/map.h"

/* number/scaled.h's numbers. The exponents are whole, and only read where the batch has them. */
typedef struct Ranged {
    Pair value;
    Wide exponent;
} Ranged;

SIMD_INLINE Wide wide_power_of_two(Wide exponent)
{
    return (Wide)((WideBits)(wide_clamp(exponent, 1023) + (0x1p52 + 1023)) << 52);
}

SIMD_INLINE Ranged ranged_make(Pair value, Wide exponent)
{
    const WideBits field = (WideBits)pair_extent(value) >> 52;
    const Wide shift = (Wide)(field | (WideBits)wide_set(0x1p52)) - (0x1p52 + 1023);
    const Wide sum = wide_min(exponent + shift, wide_set(SCALED_MOST));
    const Mask zero = (shift == -1023) | (sum <= SCALED_LEAST);
    return (Ranged){pair_scale(value, (Wide)(~zero & (Mask)wide_power_of_two(-shift))),
                    wide_select(zero, wide_set(SCALED_LEAST), sum)};
}

SIMD_INLINE Ranged ranged_set(Scaled a)
{
    return (Ranged){pair_set(scaled_mantissa(a)), wide_set(a.exponent)};
}

SIMD_INLINE Pair ranged_in_units(Ranged a, Wide exponent)
{
    return pair_scale(a.value, wide_power_of_two(a.exponent - exponent));
}

/* The operands need not be normalized. */
SIMD_INLINE Ranged ranged_add(Ranged a, Ranged b)
{
    const Wide top = wide_max(a.exponent, b.exponent);
    return ranged_make(pair_add(ranged_in_units(a, top), ranged_in_units(b, top)), top);
}

SIMD_INLINE Wide wide_sign(Wide x)
{
    const Mask one = (Mask)wide_set(1);
    return (Wide)((x > 0) & one) - (Wide)((x < 0) & one);
}

/* MAP_EVEN over a^2, or MAP_ODD over a^3, from a^2. */
SIMD_INLINE Pair series_factor(MapOp op, Pair square)
{
    const Series series = op == MAP_EVEN ? SERIES_EVEN : SERIES_ODD;
    Pair sum = pair_set((Complex){series_coefficient(series, MAP_SERIES_TERMS), 0});
    UNROLL
    for (int k = MAP_SERIES_TERMS - 1; k > 0; k--) {
        sum = pair_mul(sum, square);
        sum.re += series_coefficient(series, k);
    }
    return sum;
}

SIMD_INLINE Pair pair_elementary(MapOp op, Pair a)
{
    const Pair swapped = {a.im, a.re}, circle = pair_circle(swapped); /* sin and cos of a.im */
    if (op == MAP_EXP)
        return pair_scale((Pair){circle.im, circle.re}, pair_grow(a).re);
    const Pair hyperbola = pair_hyperbola(swapped); /* cosh and sinh of a.re */
    return op == MAP_SINH ? (Pair){hyperbola.im * circle.im, hyperbola.re * circle.re}
                          : (Pair){hyperbola.re * circle.im, hyperbola.im * circle.re};
}

SIMD_INLINE Pair operate_plain(MapOp op, Pair a, Pair b, Pair c)
{
    switch (op) {
    case MAP_NEG:
        return (Pair){-a.re, -a.im};
    case MAP_CONJ:
        return (Pair){a.re, -a.im};
    case MAP_RE:
    case MAP_IM:
        return (Pair){op == MAP_RE ? a.re : a.im, wide_set(0)};
    case MAP_EVEN:
        return pair_mul(pair_square(a), series_factor(op, pair_square(a)));
    case MAP_ODD:
        return pair_mul(pair_mul(pair_square(a), a), series_factor(op, pair_square(a)));
    case MAP_ADD:
        return pair_add(a, b);
    case MAP_SUB:
        return pair_sub(a, b);
    case MAP_MUL:
        return pair_mul(a, b);
    case MAP_MUL_ADD:
        return pair_add(pair_mul(a, b), c);
    case MAP_DIV:
        return pair_quotient(a, b);
    case MAP_KINK: {
        /* |sum| - sum sign a, which is the same and takes less. */
        const Wide sum = a.re + b.re;
        return (Pair){wide_abs(sum) - sum * wide_sign(a.re), wide_set(0)};
    }
    case MAP_KINK_SLOPE:
        return (Pair){wide_sign(a.re + b.re) - wide_sign(a.re), wide_set(0)};
    default:
        return pair_elementary(op, a);
    }
}

/* A few instructions, and with a form for real operands. */
SIMD_INLINE bool is_simple(MapOp op)
{
    return op == MAP_ADD || op == MAP_SUB || op == MAP_MUL || op == MAP_MUL_ADD || op == MAP_KINK;
}

SIMD_INLINE Wide operate_real(MapOp op, Pair a, Pair b, Pair c)
{
    return op == MAP_MUL       ? a.re * b.re
           : op == MAP_MUL_ADD ? a.re * b.re + c.re
                               : operate_plain(op, a, b, c).re;
}

/* For the operations of perturbed programs. */
SIMD_INLINE Ranged operate_ranged(MapOp op, Ranged a, Ranged b, Ranged c)
{
    switch (op) {
    case MAP_EVEN:
    case MAP_ODD: {
        const Ranged square = {pair_square(a.value), 2 * a.exponent};
        const Pair first = op == MAP_EVEN ? square.value : pair_mul(square.value, a.value);
        return ranged_make(pair_mul(first, series_factor(op, ranged_in_units(square, wide_set(0)))),
                           (op == MAP_EVEN ? 2 : 3) * a.exponent);
    }
    case MAP_ADD:
        return ranged_add(a, b);
    case MAP_SUB:
        return ranged_add(a, (Ranged){{-b.value.re, -b.value.im}, b.exponent});
    case MAP_MUL:
        return ranged_make(pair_mul(a.value, b.value), a.exponent + b.exponent);
    case MAP_MUL_ADD:
        return ranged_add((Ranged){pair_mul(a.value, b.value), a.exponent + b.exponent}, c);
    case MAP_DIV:
        return ranged_make(pair_quotient(a.value, b.value), a.exponent - b.exponent);
    case MAP_KINK:
    case MAP_KINK_SLOPE: {
        const Ranged sum = ranged_add(a, b);
        const Wide slope = wide_sign(sum.value.re) - wide_sign(a.value.re);
        return op == MAP_KINK ? ranged_make(pair_scale(sum.value, slope), sum.exponent)
                              : ranged_make((Pair){slope, wide_set(0)}, wide_set(0));
    }
    case MAP_RE:
    case MAP_IM:
        return ranged_make(operate_plain(op, a.value, b.value, c.value), a.exponent);
    default:
        return (Ranged){operate_plain(op == MAP_NEG ? op : MAP_CONJ, a.value, b.value, c.value),
                        a.exponent};
    }
}
