// The Number of formula.comp in a wide type, and the operations of formula/routine.h. They are made
// from a type Wide that has REAL_NEGATE, REAL_ABS, REAL_ADD, REAL_MUL and these:
//
//     wide_load(index)            a constant of the routines
//     wide_of(x), wide_lead(a)    from and to a Real
//     wide_exponent(a), wide_shift(a, exponent)
//     wide_is_zero(a), wide_at_most(a, b), wide_choose(first, a, b)

#if INTERPRETED
#include "table.glsl"
TABLE(1, table);
#define TEXEL(index) table_entry(table, index)
#else
uniform uvec4 table[TEXELS];
#define TEXEL(index) table[index]
#endif

#if LIMBS
#include "wide_limbs.glsl"
#else
#include "wide_pair.glsl"
#endif

Wide REAL_EXPONENT(Wide a)
{
    return wide_of(Real(wide_exponent(a)));
}

Wide REAL_ROUND(Wide a)
{
    return wide_of(roundEven(wide_lead(a)));
}

// The leading part may not hold the exponent.
Wide REAL_INVERSE(Wide a)
{
    int exponent = LIMBS != 0 ? wide_exponent(a) : 0;
    return wide_shift(wide_of(real_div(Real(1), wide_lead(wide_shift(a, -exponent)))), -exponent);
}

Wide REAL_INVERSE_ROOT(Wide a)
{
    int exponent = LIMBS != 0 ? wide_exponent(a) >> 1 : 0;
    Real x = wide_lead(wide_shift(a, -2 * exponent)), y = real_div(Real(1), real_sqrt(x));
    precise Real mended = y + y * (1.0 - x * y * y) * 0.5; // two coarse operations lose too much
    return wide_shift(wide_of(mended), -exponent);
}

Wide REAL_SUB(Wide a, Wide b)
{
    return REAL_ADD(a, REAL_NEGATE(b));
}

Wide REAL_SHIFT(Wide a, Wide b)
{
    return wide_shift(a, int(wide_lead(b)));
}

Wide REAL_AT_MOST(Wide a, Wide b)
{
    return wide_choose(wide_at_most(a, b), wide_of(1.0), wide_of(0.0));
}

Wide REAL_SERIES(Wide a, int first, int terms)
{
    Wide sum = wide_load(first);
    for (int k = 1; k < terms + opaque_zero; k++)
        sum = REAL_ADD(REAL_MUL(sum, a), wide_load(first + k));
    return sum;
}

Wide REAL_CHOOSE(Wide a, Wide b, Wide c)
{
    return wide_choose(wide_is_zero(a), c, b);
}

#if INTERPRETED
// A routine that would take too long to compile is run from the table, an instruction to a texel:
// x is the operation, the terms of a series, NEGATES and the result's slot, and yzw are the slots
// of the operands. EACH_OPERATION lists the operations that it has.
#define TERMS int(order.x >> 4 & 0xFFu)
#define NEGATES 0x1000u // the second operand: a difference shares the code of a sum

Wide registers[REGISTERS];

Wide operand(uint slot)
{
    if (slot < CONSTANTS)
        return wide_load(int(slot));
    return registers[slot - CONSTANTS];
}

void interpret(int first, int end)
{
    for (int k = first; k < end; k++) {
        uvec4 order = TEXEL(k);
        Wide a = operand(order.y), b = operand(order.z), result = a;
        b = wide_choose((order.x & NEGATES) != 0u, REAL_NEGATE(b), b);
#define APPLY(code, value) if ((order.x & 0xFu) == code) result = value;
        EACH_OPERATION(APPLY)
        registers[(order.x >> 13) - CONSTANTS] = result;
    }
}
#endif

struct Number {
    Wide re, im;
};

Number number_of(Pair a)
{
    return Number(wide_of(a.x), wide_of(a.y));
}

Pair number_lead(Number a)
{
    return Pair(wide_lead(a.re), wide_lead(a.im));
}

Number number_choose(bool first, Number a, Number b)
{
    return Number(wide_choose(first, a.re, b.re), wide_choose(first, a.im, b.im));
}

// The leading parts of a over 2^exponent, which are within the range of a Real.
Pair number_scaled(Number a, out int exponent)
{
    exponent = max(wide_exponent(a.re), wide_exponent(a.im));
    return number_lead(Number(wide_shift(a.re, -exponent), wide_shift(a.im, -exponent)));
}

float log2_norm(Number a)
{
    int exponent;
    Pair unit = number_scaled(a, exponent);
    return log2_real(pair_norm(unit)) + float(2 * exponent);
}

float log2_wide(Wide a)
{
    return log2_real(wide_lead(wide_shift(a, -wide_exponent(a)))) + float(wide_exponent(a));
}

vec2 log2_parts(Number a)
{
    return vec2(log2_wide(a.re), log2_wide(a.im));
}

vec2 number_ratio(Number a, Number b)
{
    int above, below;
    Pair dividend = number_scaled(a, above), divisor = number_scaled(b, below);
    return ldexp(vec2(pair_div(dividend, divisor)), ivec2(clamp(above - below, -120, 120)));
}
