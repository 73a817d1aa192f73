// The operations of formula/program.h: the twin of src/cpu/elementary.h. GLSL has no exp, log or sine
// in double, and those in float may be good to only 11 bits. The generated part of the shader
// defines the series and the constants.

#if DOUBLE
#define Parts dvec4
#define LEAST_REAL 2.2250738585072014e-308lf

// x * 2^k, where both are normal numbers.
Real times_power_of_two(Real x, int k)
{
    uvec2 halves = unpackDouble2x32(x);
    return packDouble2x32(uvec2(halves.x, halves.y + uint(k << 20)));
}

int exponent_of(Real x)
{
    return int(unpackDouble2x32(x).y >> 20) - 1023;
}
#else
#define Parts vec4
#define LEAST_REAL 1.17549435e-38

Real times_power_of_two(Real x, int k)
{
    return intBitsToFloat(floatBitsToInt(x) + (k << 23));
}

int exponent_of(Real x)
{
    return (floatBitsToInt(x) >> 23) - 127;
}
#endif

#define PI Real(3.14159265358979324lf)
#define SQRT2 Real(1.41421356237309505lf)
#define LN2 Real(0.69314718055994531lf)

// Unlike clamp, this keeps a NaN on devices that have them.
Real held(Real x, Real limit)
{
    return x > limit ? limit : (x < -limit ? -limit : x);
}

// x less the nearest multiple of a number in three parts; `parts.w` is the inverse of their sum.
Real reduce(Real x, Parts parts, out int k)
{
    precise Real whole = roundEven(x * parts.w);
    precise Real rest = x - whole * parts.x - whole * parts.y - whole * parts.z;
    k = int(whole);
    return rest;
}

// x = k ln 2 + r. The result is cosh r and sinh r.
Pair exponential(Real x, out int k)
{
    precise Real r = reduce(held(x, EXP_LIMIT), LN2_PARTS, k), t = r * r;
    precise Pair result = Pair(EXP_EVEN(t), r * EXP_ODD(t));
    return result;
}

Pair OP_GROW(Pair a)
{
    int k;
    Pair e = exponential(a.x, k);
    precise Real value = (e.x + e.y) * times_power_of_two(Real(1), k);
    return Pair(value);
}

Pair OP_HYPERBOLA(Pair a)
{
    int k;
    Pair e = exponential(a.y, k);
    Real up = times_power_of_two(Real(0.5), k), down = times_power_of_two(Real(0.5), -k);
    precise Real sum = up + down, difference = up - down;
    precise Pair result = Pair(e.x * sum + e.y * difference, e.x * difference + e.y * sum);
    return result;
}

Pair OP_CIRCLE(Pair a)
{
    int quarters;
    precise Real r = held(reduce(a.x, HALF_PI_PARTS, quarters), Real(1)), t = -(r * r);
    precise Pair point = Pair(r * CIRCLE_ODD(t), CIRCLE_EVEN(t));
    point = mix(point, point.yx, bvec2((quarters & 1) != 0));
    return mix(point, -point, notEqual(ivec2(quarters, quarters + 1) & 2, ivec2(0)));
}

// The larger of |re| and |im|, and the smaller over it.
Pair larger_and_ratio(Pair a)
{
    Pair sorted = mix(abs(a), abs(a.yx), bvec2(abs(a.y) > abs(a.x)));
    precise Real ratio = real_div(sorted.y, sorted.x < LEAST_REAL ? LEAST_REAL : sorted.x);
    return Pair(sorted.x, ratio);
}

Pair OP_MODULUS(Pair a)
{
    Pair parts = larger_and_ratio(a);
    precise Real modulus = parts.x * real_sqrt(1.0 + parts.y * parts.y);
    return Pair(modulus, 0);
}

Pair OP_SQRT(Pair a)
{
    precise Real larger = real_sqrt((OP_MODULUS(a).x + abs(a.x)) * 0.5);
    precise Real smaller = real_div(abs(a.y), max(LEAST_REAL, larger + larger));
    Pair root = mix(Pair(larger, smaller), Pair(smaller, larger), bvec2(a.x < 0.0));
    return Pair(root.x, a.y < 0.0 ? -root.y : root.y);
}

// A positive x as 2^exponent times the result, which is between sqrt(1/2) and sqrt 2.
Real split_exponent(Real x, out int exponent)
{
    exponent = exponent_of(x);
    Real mantissa = times_power_of_two(x, -exponent);
    exponent += int(mantissa >= SQRT2);
    return times_power_of_two(x, -exponent);
}

Real pair_angle(Pair a, Real ratio)
{
    bool steep = ratio > Real(0.41421356237309505lf);
    precise Real turned = real_div(ratio - 1.0, ratio + 1.0);
    precise Real u = steep ? turned : ratio, t = -(u * u);
    precise Real angle = u * ANGLE_RATIO(t);
    angle = steep ? angle + PI * 0.25 : angle;
    angle = abs(a.y) > abs(a.x) ? PI * 0.5 - angle : angle;
    angle = a.x < 0.0 ? PI - angle : angle;
    return a.y < 0.0 ? -angle : angle;
}

Pair OP_LOG(Pair a)
{
    int outer, inner;
    Pair parts = larger_and_ratio(a);
    Real near_one = split_exponent(parts.x, outer);
    precise Real norm = near_one * near_one * (1.0 + parts.y * parts.y);
    precise Real m = split_exponent(norm, inner), s = real_div(m - 1.0, m + 1.0), t = s * s;
    precise Real re = (Real(outer) + Real(inner) * 0.5) * LN2 + s * LOG_RATIO(t);
    return Pair(parts.x == 0.0 ? LOG_OF_ZERO : re, pair_angle(a, parts.y));
}

#define OP_ADD pair_add
#define OP_SUB pair_sub
#define OP_MUL pair_mul
#define OP_SQUARE pair_square
#define OP_MUL_ADD(a, b, c) pair_add(pair_mul(a, b), c)
#define OP_SQUARE_ADD(a, b) pair_add(pair_square(a), b)
#define OP_SWAP(a) a.yx
#define OP_RE(a) Pair(a.x, 0)
#define OP_IM(a) Pair(a.y, 0)
#define OP_FOLD abs
#define OP_FLOOR floor
#define OP_WHEN(a, b) mix(Pair(0), a, bvec2(b.x > 0.0))
#define OP_PUSH(a, b) Pair(pair_norm(a), b.x)

Pair OP_DIV(Pair a, Pair b)
{
    return pair_div(a, Pair(pair_extent(b) < LEAST_DIVISOR ? LEAST_DIVISOR : b.x, b.y));
}

Pair OP_PARTS(Pair a, Pair b)
{
    precise Pair product = a * b;
    return product;
}

Pair OP_SPHERE(Pair a, Pair far)
{
    return mix(far, a, bvec2(all(lessThan(abs(a), far.xx))));
}

// The Number of formula.comp; wide.glsl has the other.
#define Number Pair
#define number_of(a) (a)
#define number_lead(a) (a)
#define number_choose(first, a, b) mix(b, a, bvec2(first))
#define number_ratio(a, b) vec2(pair_div(a, b))
#define log2_norm(a) log2_real(pair_norm(a))
#define log2_parts(a) vec2(log2_real(a.x), log2_real(a.y))
