// The worst division and roots that GLSL allows, for tests: see gpu/arithmetic.h. A result depends
// on its operands alone.

// A normal number, moved up or down by some last places.
float coarse_move(float x, int places)
{
    int bits = floatBitsToInt(x), exponent = bits >> 23 & 0xFF;
    bool up = bits * 0x2545F491 < 0;
    return exponent > 1 && exponent < 254 ? intBitsToFloat(bits + (up ? places : -places)) : x;
}

// The same, by the last places of a float.
double coarse_move(double x, int places)
{
    uvec2 halves = unpackDouble2x32(x);
    uint exponent = halves.y >> 20 & 0x7FFu;
    precise double moved =
        x + x * (double(int((halves.x ^ halves.y) * 0x2545F491u)) * (places * 5.5e-17lf));
    return exponent > 1u && exponent < 2046u ? moved : x;
}

// A divisor that is one place off makes a quotient up to 2.5 off. A root may be 4.5 off.
#define COARSE_SCALAR(T) \
    T coarse_divisor(T x) { return coarse_move(x, 1); } \
    T coarse_sqrt(T x) { return coarse_move(sqrt(x), 4); } \
    T coarse_inversesqrt(T x) { return coarse_move(inversesqrt(x), 1); }

#define COARSE_EACH(f, T2, T3, T4) \
    T2 f(T2 x) { return T2(f(x.x), f(x.y)); } \
    T3 f(T3 x) { return T3(f(x.xy), f(x.z)); } \
    T4 f(T4 x) { return T4(f(x.xy), f(x.zw)); }

COARSE_SCALAR(float)
COARSE_SCALAR(double)
int coarse_divisor(int x) { return x; }
uint coarse_divisor(uint x) { return x; }

COARSE_EACH(coarse_divisor, vec2, vec3, vec4)
COARSE_EACH(coarse_divisor, dvec2, dvec3, dvec4)
COARSE_EACH(coarse_divisor, ivec2, ivec3, ivec4)
COARSE_EACH(coarse_divisor, uvec2, uvec3, uvec4)
COARSE_EACH(coarse_sqrt, vec2, vec3, vec4)
COARSE_EACH(coarse_sqrt, dvec2, dvec3, dvec4)
COARSE_EACH(coarse_inversesqrt, vec2, vec3, vec4)
COARSE_EACH(coarse_inversesqrt, dvec2, dvec3, dvec4)

#define sqrt coarse_sqrt
#define inversesqrt coarse_inversesqrt
