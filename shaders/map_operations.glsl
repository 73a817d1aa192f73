// The operations of deep/map_program.h, on Scaled numbers.

#include "number.glsl"

uniform uvec4 factorials[18]; // 1 / k!
uniform uvec4 periods[2];     // ln 2, and i pi / 2

#define EXP_LIMIT 600.0

#if DOUBLE
#define PARTS(re, im) Number(re, im)
#define SWAPPED(a) (a).yx
#else
#define PARTS(re, im) Number(re, im, re, im)
#define SWAPPED(a) (a).yxwz
#endif

Number number_times_i(Number a)
{
    return SWAPPED(a) * PARTS(-1, 1);
}

Scaled MAP_NEG(Scaled a)
{
    return Scaled(-a.mantissa, a.exponent);
}

Scaled MAP_CONJ(Scaled a)
{
    return Scaled(a.mantissa * PARTS(1, -1), a.exponent);
}

Scaled MAP_RE(Scaled a)
{
    return scaled_make(a.mantissa * PARTS(1, 0), a.exponent);
}

Scaled MAP_IM(Scaled a)
{
    return scaled_make(SWAPPED(a.mantissa) * PARTS(1, 0), a.exponent);
}

#define MAP_ADD scaled_add
#define MAP_MUL scaled_mul

Scaled MAP_SUB(Scaled a, Scaled b)
{
    return scaled_add(a, MAP_NEG(b));
}

Scaled MAP_MUL_ADD(Scaled a, Scaled b, Scaled c)
{
    return scaled_add(scaled_term(a, b), c);
}

// As in every back end, 1/0 is vast and 0/0 is 0.
Scaled MAP_DIV(Scaled a, Scaled b)
{
    return scaled_div(a, scaled_choose(b.exponent == SCALED_LEAST, Scaled(SCALED_ONE.mantissa, -997), b));
}

Scaled MAP_KINK(Scaled a, Scaled b)
{
    Scaled sum = scaled_add(a, b);
    return scaled_make(sum.mantissa * (sign(sum.mantissa.x) - sign(a.mantissa.x)), sum.exponent);
}

Scaled MAP_KINK_SLOPE(Scaled a, Scaled b)
{
    Real slope = sign(scaled_add(a, b).mantissa.x) - sign(a.mantissa.x);
    return scaled_make(number_of(Pair(slope, 0)), 0);
}

// 1/first! + square/(first + 2)! + ... In pairs of floats, the last terms need only one.
Number series_factor(Number square, const int first)
{
#define TERM(k) number_of(factorials[first + 2 * k])
    Pair rough = pair_mul(square.xy, TERM(7).xy) + TERM(6).xy;
    rough = pair_mul(square.xy, pair_mul(square.xy, rough) + TERM(5).xy) + TERM(4).xy;
    Number sum = number_add(number_of(pair_mul(square.xy, rough)), TERM(3));
    sum = number_add(number_mul(square, sum), TERM(2));
    sum = number_add(number_mul(square, sum), TERM(1));
    return number_add(number_mul(square, sum), TERM(0));
#undef TERM
}

Scaled MAP_EVEN(Scaled a)
{
    Scaled square = scaled_mul(a, a);
    return scaled_mul(square, Scaled(series_factor(scaled_to_number(square), 2), 0));
}

Scaled MAP_ODD(Scaled a)
{
    Scaled square = scaled_mul(a, a);
    return scaled_mul(scaled_mul(square, a), Scaled(series_factor(scaled_to_number(square), 3), 0));
}

// a = doublings ln 2 + quarters i pi / 2 + r, so that exp a = unit 2^doublings (cosh r + sinh r).
struct Exponential {
    Number even, odd, unit;
    int doublings;
};

Exponential exponential(Scaled a)
{
    // An angle so large that it has no digits below a turn still gives a point on the circle.
    Number x = number_shift(a.mantissa, min(a.exponent, 60));
    x *= PARTS(Real(abs(x.x) < EXP_LIMIT), Real(abs(x.y) < 1e6));
    x.x = a.exponent > 8 && x.x == 0.0 ? sign(a.mantissa.x) * EXP_LIMIT : x.x;
    vec2 whole = roundEven(vec2(x.xy) * vec2(1.442695, 0.6366198));
    Number r = number_add(x, number_mul(number_of(Pair(-whole.x, 0)), number_of(periods[0])));
    r = number_add(r, number_mul(number_of(Pair(-whole.y, 0)), number_of(periods[1])));

    Number square = number_mul(r, r);
    int quarters = int(whole.y);
    Pair unit = ((quarters & 1) == 0 ? Pair(1, 0) : Pair(0, 1)) * Real(1 - (quarters & 2));
    return Exponential(
        number_add(SCALED_ONE.mantissa, number_mul(square, series_factor(square, 2))),
        number_add(r, number_mul(number_mul(square, r), series_factor(square, 3))),
        number_of(unit), int(whole.x));
}

Scaled MAP_EXP(Scaled a)
{
    Exponential e = exponential(a);
    return scaled_make(number_mul(e.unit, number_add(e.even, e.odd)), e.doublings);
}

// (exp a + side exp -a) / 2 by the addition theorems, which lose nothing near a zero.
Scaled hyperbolic(Scaled a, Real side)
{
    Exponential e = exponential(a);
    int top = abs(e.doublings);
    Number up = number_shift(e.unit, e.doublings - top);
    Number down = number_shift(e.unit * PARTS(side, -side), -e.doublings - top);
    return scaled_make(number_add(number_mul(e.even, number_add(up, down)),
                                  number_mul(e.odd, number_add(up, -down))),
                       top - 1);
}

#define MAP_SINH(a) hyperbolic(a, Real(-1))
#define MAP_COSH(a) hyperbolic(a, Real(1))
