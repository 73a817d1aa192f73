/*
 * The wide number of the cpu: a sum of `n` doubles, each below the last places of the one before,
 * in every lane. Two are a double-double. A result may be stored over an operand.
 */
#pragma once

#include "cpu/simd.h"
#include "formula/routine.h"

enum { TERM_BITS = 50, MOST_TERMS = 8 };

/* Knuth's sum: *a becomes the rounded a + b, and the result is exactly what the rounding lost. */
SIMD_INLINE Wide add_exactly(Wide *a, Wide b)
{
    const Wide sum = *a + b, taken = sum - *a, lost = (*a - (sum - taken)) + (b - taken);
    *a = sum;
    return lost;
}

/* Exactly a b - product, where that is the rounded a b. */
SIMD_INLINE Wide product_error(Wide a, Wide b, Wide product)
{
#if (defined(SIMD_AVX2) || defined(SIMD_AVX512)) && !defined(SIMD_EMULATED)
    return X86_REAL(fmsub)(a, b, product);
#else
    /* Dekker's, from halves whose products are exact. */
    const Wide big_a = a * (0x1p27 + 1), a_high = big_a - (big_a - a), a_low = a - a_high;
    const Wide big_b = b * (0x1p27 + 1), b_high = big_b - (big_b - b), b_low = b - b_high;
    return (((a_high * b_high - product) + a_high * b_low) + a_low * b_high) + a_low * b_low;
#endif
}

/* Adds a number of the size of term `level`. Only the last term rounds. */
SIMD_INLINE void deposit(Wide *sum, int level, Wide x, int n)
{
    UNROLL
    for (int k = level; k < n - 1; k++)
        x = add_exactly(&sum[k], x);
    sum[n - 1] += x;
}

/* Moves bits up into the terms before. A pass makes up for one term that has cancelled. */
SIMD_INLINE void gather(Wide *to, Wide *sum, int passes, int n)
{
    for (int pass = 0; pass < passes; pass++) {
        UNROLL
        for (int k = n - 1; k > 0; k--)
            sum[k] = add_exactly(&sum[k - 1], sum[k]);
    }
    UNROLL
    for (int k = 0; k < n; k++)
        to[k] = sum[k];
}

SIMD_INLINE void expansion_add(Wide *to, const Wide *a, const Wide *b, bool subtract, int n)
{
    Wide sum[MOST_TERMS];
    UNROLL
    for (int k = 0; k < n; k++)
        sum[k] = a[k];
    UNROLL
    for (int k = n - 1; k >= 0; k--)
        deposit(sum, k, subtract ? -b[k] : b[k], n);
    gather(to, sum, n - 1, n);
}

SIMD_INLINE void expansion_mul(Wide *to, const Wide *a, const Wide *b, int n)
{
    Wide sum[MOST_TERMS];
    sum[0] = a[0] * b[0];
    sum[1] = product_error(a[0], b[0], sum[0]);
    UNROLL
    for (int k = 2; k < n; k++)
        sum[k] = wide_set(0);
    _Pragma("GCC unroll 3") for (int level = 1; level < n; level++)
    {
        _Pragma("GCC unroll 4") for (int k = 0; k <= level; k++)
        {
            const Wide product = a[k] * b[level - k];
            deposit(sum, level, product, n);
            if (level + 1 < n)
                deposit(sum, level + 1, product_error(a[k], b[level - k], product), n);
        }
    }
    gather(to, sum, 1, n);
}

/* From the top down, so that what cancels does so exactly. */
SIMD_INLINE Mask expansion_at_most(const Wide *a, const Wide *b, int n)
{
    Wide difference = a[0] - b[0];
    UNROLL
    for (int k = 1; k < n; k++)
        difference += a[k] - b[k];
    return difference <= 0;
}

/* Added to a number below 2^51, this rounds it to a whole one, which is then the sum's low bits. */
#define TERM_ROUNDER 0x1.8p52

SIMD_INLINE Wide term_within_range(Wide exponent)
{
    return wide_min(wide_max(exponent, wide_set(-1022)), wide_set(1022));
}

/* The operations whose result is a single double. */
SIMD_INLINE Wide expansion_to_term(RealOp op, const Wide *a, const Wide *b, int n)
{
    typedef uint64_t Bits __attribute__((vector_size(SIMD_BYTES)));
    switch (op) {
    case REAL_EXPONENT: {
        const Bits biased = (Bits)wide_abs(a[0]) >> 52;
        return term_within_range((Wide)((Bits)wide_set(TERM_ROUNDER) + biased) - TERM_ROUNDER -
                                 1023);
    }
    case REAL_ROUND:
        return (a[0] + TERM_ROUNDER) - TERM_ROUNDER;
    case REAL_INVERSE:
        return 1 / a[0];
    case REAL_INVERSE_ROOT:
        return 1 / wide_sqrt(a[0]);
    case REAL_AT_MOST:
        return wide_select(expansion_at_most(a, b, n), wide_set(1), wide_set(0));
    default: /* the factor of a shift */
        return (Wide)((Bits)(term_within_range(b[0]) + (TERM_ROUNDER + 1023)) << 52);
    }
}

/* Any operation of formula/routine.h but a series. */
SIMD_INLINE void expansion_operate(RealOp op, Wide *to, const Wide *a, const Wide *b, const Wide *c,
                                   int n)
{
    if (op == REAL_ADD || op == REAL_SUB) {
        expansion_add(to, a, b, op == REAL_SUB, n);
        return;
    }
    if (op == REAL_MUL) {
        expansion_mul(to, a, b, n);
        return;
    }
    const Wide term = expansion_to_term(op, a, b, n);
    const Mask negative = a[0] < 0, chosen = a[0] != 0;
    UNROLL
    for (int k = 0; k < n; k++)
        to[k] = op == REAL_NEGATE   ? -a[k]
                : op == REAL_ABS    ? wide_select(negative, -a[k], a[k])
                : op == REAL_CHOOSE ? wide_select(chosen, b[k], c[k])
                : op == REAL_SHIFT  ? a[k] * term
                : k == 0            ? term
                                    : wide_set(0);
}
