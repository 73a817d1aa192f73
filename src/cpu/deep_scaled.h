/*
 * Complex numbers on vectors, each lane with an exponent of its own. Exponents are whole numbers
 * kept in doubles, for which every level has the minimum, the maximum and comparisons.
 */
#pragma once

#include "cpu/pair.h"
#include "number/scaled.h"

/* mantissa 2^exponent. When normalized, 1 <= |mantissa| < 2, or the exponent is SCALED_LEAST. */
typedef struct ScaledPair {
    Pair mantissa;
    Wide exponent;
} ScaledPair;

typedef uint64_t WideBits __attribute__((vector_size(SIMD_BYTES)));

/* Added to a small whole number, this leaves the number in the last bits of the sum. */
#define WHOLE_BIAS 0x1p52

/* For exponents from -1023, which gives 0, to 1024, which gives infinity. */
SIMD_INLINE Wide wide_power_in_range(Wide exponent)
{
    return (Wide)((WideBits)(exponent + (WHOLE_BIAS + 1023)) << 52);
}

/* power_of_two. */
SIMD_INLINE Wide wide_power_of_two(Wide exponent)
{
    return wide_power_in_range(wide_min(wide_max(exponent, wide_set(-1023)), wide_set(1024)));
}

/*
 * The weight of the lesser term of a sum, for an exponent of at most 0. It stops falling where the
 * term has long ceased to matter, and before products become denormal, which can be very slow.
 */
SIMD_INLINE Wide wide_weight(Wide exponent)
{
    return wide_power_in_range(wide_max(exponent, wide_set(-200)));
}

SIMD_INLINE ScaledPair scaled_pair_set(Complex mantissa, int32_t exponent)
{
    return (ScaledPair){pair_set(mantissa), wide_set(exponent)};
}

/* A slope or a radius that has overflowed, even to NaN, gets a large exponent. */
SIMD_INLINE ScaledPair scaled_pair_normalize(Pair value, Wide exponent)
{
    const Wide norm = wide_min(pair_norm(value), wide_set(0x1p1023));
    const WideBits shift = ((WideBits)norm + (1ULL << 52)) >> 53; /* plus 512 */
    const Wide sum =
        exponent + ((Wide)(shift | (WideBits)wide_set(WHOLE_BIAS)) - (WHOLE_BIAS + 512));
    const Wide least = wide_set(SCALED_LEAST);
    return (ScaledPair){pair_scale(value, (Wide)((1023 + 512 - shift) << 52)),
                        wide_select(norm > 0, wide_max(sum, least), least)};
}

/* Neither the terms nor the sum are normalized. */
SIMD_INLINE ScaledPair scaled_pair_add(ScaledPair a, ScaledPair b)
{
    const Wide top = wide_max(a.exponent, b.exponent);
    return (ScaledPair){pair_add(pair_scale(a.mantissa, wide_weight(a.exponent - top)),
                                 pair_scale(b.mantissa, wide_weight(b.exponent - top))),
                        top};
}

SIMD_INLINE Pair scaled_pair_value(ScaledPair a)
{
    return pair_scale(a.mantissa, wide_power_of_two(a.exponent));
}

SIMD_INLINE Pair pair_mul_add(Pair a, Pair b, Pair c)
{
    return pair_add(pair_mul(a, b), c);
}
