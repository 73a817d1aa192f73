// A Wide as a floating number on LIMBS integers, which is the same on every device. Results are cut
// short, not rounded. wide.glsl lists what a Wide must have. EACH_LIMB(s) spells a statement out
// for each limb k from 0 up, so that the limbs stay in registers.

#define TOP (LIMBS - 1)
#define WIDE_TEXELS (LIMBS / 4 + 1)

#define ZERO_EXPONENT (-(1 << 20))
#define LEAST_EXPONENT (-1200) // a smaller product is 0, as in doubles
#define MOST_EXPONENT (1 << 16)

struct Wide {
    uint limb[LIMBS]; // the lowest first; the highest bit is set in all but zero
    int exponent;     // of that bit
    uint sign;        // as a float has it
};

#define SIGN_BIT 0x80000000u

// For a constant k, which may lie outside the number.
#define LIMB(a, k) ((k) >= 0 && (k) < LIMBS ? a.limb[clamp(k, 0, TOP)] : 0u)

// Mesa's compiler takes every ?: for a branch at first, and a long step would have thousands.
#define MASK(condition) (0u - uint(condition))
#define PICK(mask, a, b) ((a) & (mask) | (b) & ~(mask))

// The first word holds twice the exponent, and the sign as its lowest bit.
Wide wide_load(int index)
{
    uvec4 texels[WIDE_TEXELS];
    Wide a;
    EACH_LIMB(if (k < WIDE_TEXELS)
                  texels[min(k, WIDE_TEXELS - 1)] = TEXEL(index * WIDE_TEXELS + k);)
    EACH_LIMB(a.limb[k] = texels[(k + 1) / 4][(k + 1) % 4];)
    a.exponent = int(texels[0].x) >> 1;
    a.sign = texels[0].x << 31;
    return a;
}

// To the bits of a float.
Wide wide_of(Real x)
{
    uint bits = floatBitsToUint(float(x)), biased = bits >> 23 & 0xFFu;
    uint normal = MASK(biased != 0u);
    Wide a;
    EACH_LIMB(a.limb[k] = 0u;)
    a.limb[TOP] = (bits << 8 | SIGN_BIT) & normal;
    a.exponent = int(PICK(normal, biased - 127u, uint(ZERO_EXPONENT)));
    a.sign = bits & SIGN_BIT;
    return a;
}

Real wide_lead(Wide a)
{
    uint biased = uint(clamp(a.exponent + 127, 0, 254));
    uint bits = biased << 23 | (a.limb[TOP] >> 8 & 0x7FFFFFu);
    return uintBitsToFloat((bits | a.sign) & MASK(biased != 0u));
}

bool wide_is_zero(Wide a)
{
    return a.limb[TOP] == 0u;
}

int wide_exponent(Wide a)
{
    return max(a.exponent, LEAST_EXPONENT);
}

Wide wide_shift(Wide a, int exponent)
{
    a.exponent += exponent & int(a.limb[TOP]) >> 31;
    return a;
}

Wide wide_choose(bool first, Wide a, Wide b)
{
    uint mask = MASK(first);
    EACH_LIMB(a.limb[k] = PICK(mask, a.limb[k], b.limb[k]);)
    a.exponent = PICK(int(mask), a.exponent, b.exponent);
    a.sign = PICK(mask, a.sign, b.sign);
    return a;
}

// |a| < |b|
bool is_smaller(Wide a, Wide b)
{
    bool smaller = false;
    EACH_LIMB(smaller = a.limb[k] < b.limb[k] || (a.limb[k] == b.limb[k] && smaller);)
    return a.exponent < b.exponent || (a.exponent == b.exponent && smaller);
}

// Zero has either sign.
bool wide_at_most(Wide a, Wide b)
{
    bool negative = a.sign != 0u, rises = is_smaller(a, b), falls = is_smaller(b, a);
    bool zeros = (a.limb[TOP] | b.limb[TOP]) == 0u;
    return zeros || (negative && (b.sign == 0u || !rises)) ||
           (a.sign == b.sign && !negative && !falls);
}

Wide REAL_NEGATE(Wide a)
{
    a.sign ^= SIGN_BIT;
    return a;
}

Wide REAL_ABS(Wide a)
{
    a.sign = 0u;
    return a;
}

// a + b + carry. `carry` becomes what goes over.
uint add_limb(uint a, uint b, inout uint carry)
{
    uint first, second, sum = uaddCarry(uaddCarry(a, b, first), carry, second);
    carry = first + second;
    return sum;
}

#if LIMBS >= 8
#define EACH_STRIDE(DO) DO(8) DO(4) DO(2) DO(1)
#elif LIMBS >= 4
#define EACH_STRIDE(DO) DO(4) DO(2) DO(1)
#else
#define EACH_STRIDE(DO) DO(2) DO(1)
#endif

// The same number, less what falls off, for an exponent that is higher by `gap`.
Wide align(Wide a, int gap)
{
    gap = min(gap, 32 * LIMBS);
#define DOWN(n) EACH_LIMB(a.limb[k] = PICK(MASK((gap & 32 * n) != 0), LIMB(a, k + n), a.limb[k]);)
    EACH_STRIDE(DOWN)
    int bits = gap & 31;
    EACH_LIMB(a.limb[k] = a.limb[k] >> bits | LIMB(a, k + 1) << 1 << 31 - bits;)
    return a;
}

// Moves the highest bit that is set to the top.
Wide normalized(Wide a)
{
#define UP(n)                                                                                      \
    if (n < LIMBS) {                                                                               \
        uint leading = 0u;                                                                         \
        EACH_LIMB(leading |= k < n ? a.limb[TOP - k] : 0u;)                                        \
        uint empty = MASK(leading == 0u);                                                          \
        EACH_LIMB(a.limb[TOP - k] = PICK(empty, LIMB(a, TOP - k - n), a.limb[TOP - k]);)           \
        a.exponent -= 32 * n & int(empty);                                                         \
    }
    EACH_STRIDE(UP)
    int high = findMSB(a.limb[TOP] | 1u), bits = 31 - high;
    EACH_LIMB(a.limb[TOP - k] = a.limb[TOP - k] << bits | LIMB(a, TOP - k - 1) >> 1 >> high;)
    a.exponent = PICK(int(a.limb[TOP]) >> 31, a.exponent - bits, ZERO_EXPONENT);
    return a;
}

Wide REAL_ADD(Wide a, Wide b)
{
    bool swaps = is_smaller(a, b);
    Wide sum = wide_choose(swaps, b, a), small = wide_choose(swaps, a, b);
    small = align(small, sum.exponent - small.exponent);
    uint flip = MASK(a.sign != b.sign), carry = flip & 1u;
    EACH_LIMB(sum.limb[k] = add_limb(sum.limb[k], small.limb[k] ^ flip, carry);)

    Wide halved = sum;
    EACH_LIMB(halved.limb[k] = sum.limb[k] >> 1 | (k < TOP ? LIMB(sum, k + 1) : 1u) << 31;)
    halved.exponent++;
    return wide_choose((carry & ~flip) != 0u, halved, normalized(sum));
}

// Adds a times the lowest limb of b to the product, and moves both down a limb. Returns the limb
// that the product loses.
uint multiply_row(inout Wide product, Wide a, inout Wide b)
{
    uint carry = 0u, high, low;
    EACH_LIMB(umulExtended(a.limb[k], b.limb[0], high, low);
              product.limb[k] = add_limb(product.limb[k], low, carry); carry += high;)
    uint lost = product.limb[0];
    EACH_LIMB(product.limb[k] = k < TOP ? LIMB(product, k + 1) : carry; b.limb[k] = LIMB(b, k + 1);)
    return lost;
}

Wide REAL_MUL(Wide a, Wide b)
{
    Wide product = wide_of(0.0);
    uint lost;
#if LIMBS <= 4
    EACH_LIMB(lost = multiply_row(product, a, b);)
#else
    for (int row = 0; row < LIMBS; row++)
        lost = multiply_row(product, a, b);
#endif
    uint full = product.limb[TOP] >> 31;
    Wide doubled = product;
    EACH_LIMB(doubled.limb[k] = product.limb[k] << 1 | (k > 0 ? LIMB(product, k - 1) : lost) >> 31;)
    product = wide_choose(full != 0u, product, doubled);
    product.exponent = min(a.exponent + b.exponent + int(full), MOST_EXPONENT);
    product.sign = a.sign ^ b.sign;
    return wide_choose(product.exponent < LEAST_EXPONENT, wide_of(0.0), product);
}
