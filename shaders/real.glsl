// Complex arithmetic in float or, with DOUBLE, in double, rounded as reference/pair.inc rounds it.
// `precise` keeps the compiler from fusing or reordering what is assigned to it.

#if DOUBLE
#define Real double
#define Pair dvec2
#else
#define Real float
#define Pair vec2
#endif

// Divide a Real, and take its root, only through these two. In floats they may be a few last places
// off. In doubles GLSL promises no more bits than in floats, and Mesa on AMD gives no more, so a
// result is checked by its remainder and mended by two of Newton's steps. One that was right stays
// as it is. The host defines EXACT_DIVISION for a driver that needs no check.
#if DOUBLE && !defined(EXACT_DIVISION)

// False also where the result is zero, infinite or NaN.
bool is_coarse(double remainder, double whole)
{
    return abs(remainder) > abs(whole) * 8.9e-16lf && abs(remainder) < abs(whole) * 0.001lf;
}

double real_div(double a, double b)
{
    precise double quotient = a / b, remainder = fma(-quotient, b, a);
    if (!is_coarse(remainder, a))
        return quotient;
    precise double rough = 1.0lf / b, inverse = fma(fma(-b, rough, 1.0lf), rough, rough);
    precise double closer = fma(remainder, inverse, quotient);
    precise double mended = fma(fma(-closer, b, a), inverse, closer);
    return mended;
}

double real_sqrt(double x)
{
    precise double root = sqrt(x), remainder = fma(-root, root, x);
    if (!is_coarse(remainder, x))
        return root;
    precise double rough = 0.5lf / root, closer = fma(remainder, rough, root);
    precise double slope = fma(fma(-2.0lf * closer, rough, 1.0lf), rough, rough);
    precise double mended = fma(fma(-closer, closer, x), slope, closer);
    return mended;
}

#else

Real real_div(Real a, Real b)
{
    precise Real quotient = a / b;
    return quotient;
}

Real real_sqrt(Real x)
{
    precise Real root = sqrt(x);
    return root;
}

#endif

Pair pair_add(Pair a, Pair b)
{
    precise Pair sum = a + b;
    return sum;
}

Pair pair_sub(Pair a, Pair b)
{
    precise Pair difference = a - b;
    return difference;
}

Pair pair_mul(Pair a, Pair b)
{
    precise Pair product = Pair(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
    return product;
}

Pair pair_square(Pair a)
{
    precise Real product = a.x * a.y;
    precise Pair square = Pair(a.x * a.x - a.y * a.y, product + product);
    return square;
}

Pair pair_scale(Pair a, Real factor)
{
    precise Pair scaled = a * factor;
    return scaled;
}

Real pair_norm(Pair a)
{
    precise Real norm = a.x * a.x + a.y * a.y;
    return norm;
}

Real pair_extent(Pair a)
{
    return max(abs(a.x), abs(a.y));
}

// The divisor is scaled first, so that its square neither overflows nor vanishes.
Pair pair_div(Pair a, Pair b)
{
    precise Real scale = real_div(Real(1), pair_extent(b));
    precise Pair unit = Pair(b.x * scale, -b.y * scale);
    precise Real factor = real_div(scale, pair_norm(unit));
    return pair_scale(pair_mul(a, unit), factor);
}
