// A Wide as the sum of two Reals, the larger first. wide.glsl lists what a Wide must have.

#define Wide Pair
#define WIDE_TEXELS 1

#if DOUBLE
#define MOST_EXPONENT 1022

Wide wide_load(int index)
{
    uvec4 texel = TEXEL(index);
    return Wide(packDouble2x32(texel.xy), packDouble2x32(texel.zw));
}

int lead_exponent(Real x)
{
    return int(unpackDouble2x32(x).y >> 20 & 0x7FFu) - 1023;
}

Real power_of_two(int exponent)
{
    return packDouble2x32(uvec2(0, exponent + 1023 << 20));
}

// Veltkamp's: the leading 26 bits, rounded so that the rest has no more.
Real leading_half(Real x)
{
    precise Real big = x * 134217729.0lf, high = big - (big - x);
    return high;
}
#else
#define MOST_EXPONENT 126

Wide wide_load(int index)
{
    return uintBitsToFloat(TEXEL(index).xy);
}

int lead_exponent(Real x)
{
    return int(floatBitsToUint(x) >> 23 & 0xFFu) - 127;
}

Real power_of_two(int exponent)
{
    return intBitsToFloat(exponent + 127 << 23);
}

Real leading_half(Real x)
{
    return uintBitsToFloat(floatBitsToUint(x) & 0xFFFFF000u);
}
#endif

Wide wide_of(Real x)
{
    return Wide(x, 0);
}

Real wide_lead(Wide a)
{
    return a.x;
}

int wide_exponent(Wide a)
{
    return clamp(lead_exponent(a.x), -MOST_EXPONENT, MOST_EXPONENT);
}

Wide wide_shift(Wide a, int exponent)
{
    precise Wide shifted = a * power_of_two(clamp(exponent, -MOST_EXPONENT, MOST_EXPONENT));
    return shifted;
}

Wide wide_choose(bool first, Wide a, Wide b)
{
    return mix(b, a, bvec2(first));
}

bool wide_is_zero(Wide a)
{
    return a.x == 0.0;
}

bool wide_at_most(Wide a, Wide b)
{
    precise Real difference = (a.x - b.x) + (a.y - b.y);
    return difference <= 0.0;
}

Wide REAL_NEGATE(Wide a)
{
    return -a;
}

Wide REAL_ABS(Wide a)
{
    return wide_choose(a.x < 0.0, -a, a);
}

// Moves the leading bits of a sum into its first part.
Wide gather(Real large, Real small)
{
    precise Real high = large + small, low = small - (high - large);
    return Wide(high, low);
}

// From Knuth's exact sum.
Wide REAL_ADD(Wide a, Wide b)
{
    precise Real sum = a.x + b.x, taken = sum - a.x;
    precise Real lost = ((a.x - (sum - taken)) + (b.x - taken)) + (a.y + b.y);
    return gather(sum, lost);
}

// From Dekker's exact product, since fma() need not be fused.
Wide REAL_MUL(Wide a, Wide b)
{
    Real a_high = leading_half(a.x), b_high = leading_half(b.x);
    precise Real a_low = a.x - a_high, b_low = b.x - b_high, product = a.x * b.x;
    precise Real lost = fma(a_high, b_high, -product);
    lost = fma(a_low, b_low, fma(a_low, b_high, fma(a_high, b_low, lost)));
    lost = fma(a.x, b.y, fma(a.y, b.x, lost));
    return gather(product, lost);
}
