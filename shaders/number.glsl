// The complex numbers of deep zoom. A Number is a pair of doubles with DOUBLE, a pair of floats with
// SINGLE, and else the sum of two pairs of floats, xy + zw, which holds about 46 bits. Each is read
// from one texel, as gpu/texels.h writes it.
// A Scaled is number/scaled.h's: a Number with an exponent of its own.

#include "real.glsl"

#ifndef SINGLE
#define SINGLE 0
#endif

#if DOUBLE || SINGLE

#define Number Pair

Number number_of(uvec4 texel)
{
#if DOUBLE
    return Number(packDouble2x32(texel.xy), packDouble2x32(texel.zw));
#else
    return uintBitsToFloat(texel.xy);
#endif
}

Number number_of(Pair value)
{
    return value;
}

Number number_add(Number a, Number b)
{
    return pair_add(a, b);
}

Number number_mul(Number a, Number b)
{
    return pair_mul(a, b);
}

Number number_div(Number a, Number b)
{
    return pair_div(a, b);
}

// A real Number.
Number number_dot(Number a, Number b)
{
    precise Real sum = a.x * b.x + a.y * b.y;
    return Number(sum, 0);
}

#else

#define Number vec4

Number number_of(uvec4 texel)
{
    return uintBitsToFloat(texel);
}

Number number_of(Pair value)
{
    return Number(value, 0, 0);
}

// Knuth's sum: the rounded result, and exactly what the rounding lost.
Number exact_sum(vec2 a, vec2 b)
{
    precise vec2 sum = a + b, taken = sum - a;
    precise vec2 lost = (a - (sum - taken)) + (b - taken);
    return Number(sum, lost);
}

// Dekker's product, from halves of 12 bits whose products are exact. fma() need not be fused.
Number exact_product(vec2 a, vec2 b)
{
    vec2 a_high = uintBitsToFloat(floatBitsToUint(a) & 0xFFFFF000u);
    vec2 b_high = uintBitsToFloat(floatBitsToUint(b) & 0xFFFFF000u);
    precise vec2 a_low = a - a_high, b_low = b - b_high, product = a * b;
    precise vec2 lost =
        (((a_high * b_high - product) + a_high * b_low) + a_low * b_high) + a_low * b_low;
    return Number(product, lost);
}

// a + b + small, with the leading bits moved into xy.
Number gather_sum(Number a, Number b, vec2 small)
{
    Number sum = exact_sum(a.xy, b.xy);
    precise vec2 rest = sum.zw + ((a.zw + b.zw) + small), high = sum.xy + rest;
    precise vec2 low = rest - (high - sum.xy);
    return Number(high, low);
}

Number number_add(Number a, Number b)
{
    return gather_sum(a, b, vec2(0));
}

Number number_mul(Number a, Number b)
{
    return gather_sum(exact_product(a.xx, b.xy), exact_product(vec2(-a.y, a.y), b.yx),
                      pair_add(pair_mul(a.xy, b.zw), pair_mul(a.zw, b.xy)));
}

// A quotient in floats, corrected by that of its remainder.
Number number_div(Number a, Number b)
{
    Number first = number_of(pair_div(a.xy, b.xy));
    return exact_sum(first.xy, pair_div(number_add(a, -number_mul(first, b)).xy, b.xy));
}

Number number_dot(Number a, Number b)
{
    Number product = number_mul(a, b * Number(1, -1, 1, -1));
    return Number(product.x, 0, product.z, 0);
}

#endif

#if DOUBLE

#define EXPONENT_BIAS 1023

int biased_exponent(Real x)
{
    return int(unpackDouble2x32(x).y >> 20 & 0x7FFu);
}

Real with_biased_exponent(int exponent)
{
    return packDouble2x32(uvec2(0, exponent << 20));
}

#else

#define EXPONENT_BIAS 127

int biased_exponent(Real x)
{
    return int(floatBitsToUint(x) >> 23 & 0xFFu);
}

Real with_biased_exponent(int exponent)
{
    return intBitsToFloat(exponent << 23);
}

#endif

// 2^exponent: 0 below the normal numbers, and never so large that a mantissa times it overflows.
Real power_of_two(int exponent)
{
    return with_biased_exponent(clamp(exponent + EXPONENT_BIAS, 0, 2 * EXPONENT_BIAS - 4));
}

int exponent_of(Real x)
{
    return biased_exponent(x) - EXPONENT_BIAS;
}

Number number_shift(Number a, int exponent)
{
    precise Number shifted = a * power_of_two(exponent);
    return shifted;
}

#define SCALED_LEAST (-(1 << 29))
#define SCALED_MOST (1 << 29)

struct Scaled {
    Number mantissa;
    int exponent;
};

const Scaled SCALED_ZERO = Scaled(Number(0), SCALED_LEAST);
#define SCALED_ONE Scaled(number_of(Pair(1, 0)), 0)
#define SCALED_HUGE Scaled(number_of(Pair(1, 0)), SCALED_MOST)

// value 2^exponent, with the larger part of the mantissa in [1, 2).
Scaled scaled_make(Number value, int exponent)
{
    int shift = max(exponent_of(value.x), exponent_of(value.y)), sum = exponent + shift;
    bool zero = shift <= 4 - EXPONENT_BIAS || sum <= SCALED_LEAST;
    return Scaled(number_shift(value, zero ? SCALED_LEAST : -shift),
                  zero ? SCALED_LEAST : min(sum, SCALED_MOST));
}

Number scaled_to_number(Scaled a)
{
    return number_shift(a.mantissa, a.exponent);
}

// a b, with a mantissa of up to 8 or so: fit for scaled_add, but not for another product.
Scaled scaled_term(Scaled a, Scaled b)
{
    return Scaled(number_mul(a.mantissa, b.mantissa), a.exponent + b.exponent);
}

Scaled scaled_add(Scaled a, Scaled b)
{
    int top = max(a.exponent, b.exponent);
    return scaled_make(number_add(number_shift(a.mantissa, a.exponent - top),
                                  number_shift(b.mantissa, b.exponent - top)),
                       top);
}

Scaled scaled_mul(Scaled a, Scaled b)
{
    return scaled_make(number_mul(a.mantissa, b.mantissa), a.exponent + b.exponent);
}

// `b` is not zero.
Scaled scaled_div(Scaled a, Scaled b)
{
    return scaled_make(number_div(a.mantissa, b.mantissa), a.exponent - b.exponent);
}

Scaled scaled_choose(bool first, Scaled a, Scaled b)
{
    return Scaled(first ? a.mantissa : b.mantissa, first ? a.exponent : b.exponent);
}
