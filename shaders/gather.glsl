// plan/gather.h. GATHER is the kind; with 0, none of this is compiled.

#ifndef GATHER
#define GATHER 0
#endif

#if GATHER
#define GATHER_STRIPES 1
#define GATHER_TRIANGLE 2
#define GATHER_TRAP 3
#define GATHER_ANGLE 4
#define GATHER_HEADING 5

#define TRAP_CROSS 0
#define TRAP_POINT 1
#define TRAP_LINE 2

#define GATHER_TINY 1e-30
#define GATHER_BLUR 1e-3

uniform float gather_keep, gather_gate, gather_neutral, gather_first, gather_escape, trap_size;
uniform int gather_lead;
uniform vec2 trap_at, trap_turn;

vec2 gather_product(vec2 a, vec2 b)
{
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// Spelled out, as llvmpipe counts the trips of a loop.
#define STRIPE_BIT(bit)                                                                            \
    if (STRIPES >= 2 * bit)                                                                        \
        power = gather_product(power, power);                                                      \
    if (STRIPES >= 2 * bit && (STRIPES & bit) != 0)                                                \
        power = gather_product(power, unit);

float stripe_term(vec2 z)
{
    vec2 unit = z * inversesqrt(dot(z, z) + GATHER_TINY), power = unit;
    STRIPE_BIT(32) STRIPE_BIT(16) STRIPE_BIT(8) STRIPE_BIT(4) STRIPE_BIT(2) STRIPE_BIT(1)
    return LINES != 0 ? power.x : power.y;
}

float triangle_term(vec2 z, vec2 c)
{
    vec2 w = z - c;
    float a = length(w), b = length(c), lesser = min(a, b);
    return (2.0 * dot(w, c) + lesser * lesser) /
           ((length(z) + max(a, b) + GATHER_TINY) * (lesser + GATHER_BLUR));
}

float trap_distance(vec2 z)
{
    vec2 turned = abs(gather_product(z - trap_at, trap_turn));
    return TRAP == TRAP_POINT   ? length(z - trap_at)
           : TRAP == TRAP_LINE  ? turned.y
           : TRAP == TRAP_CROSS ? min(turned.x, turned.y)
                                : abs(length(z - trap_at) - trap_size);
}

bool is_blank(float sum)
{
    return JULIA == 0 && sum < -5e29;
}

// The sum after the step from z, which only a heading needs.
float gather_step(float sum, vec2 z, vec2 step, vec2 c)
{
#if GATHER == GATHER_TRAP
    float next = min(gather_keep * sum, trap_distance(z));
#elif GATHER == GATHER_HEADING
    float norm = dot(step, step), bound = 2.0 * gather_escape;
    float term = stripe_term(step + z * min(norm * (4.0 / bound), 1.0));
    float next = dot(z + step, z + step) <= bound ? sum + (term - sum) * (norm / (norm + gather_gate)) : sum;
#elif GATHER == GATHER_ANGLE
    float next = sum;
#else
    float next = gather_keep * sum + (GATHER == GATHER_STRIPES ? stripe_term(z) : triangle_term(z, c));
#endif
    return is_blank(sum) ? gather_neutral : next;
}

// `run` is a Gathered.
float gather_join(float sum, vec2 run)
{
    float kept = (is_blank(sum) ? gather_neutral : sum) * run.x;
    return GATHER == GATHER_TRAP ? min(kept, run.y) : kept + run.y;
}

float look_of_mean(float mean)
{
    return LINES != 0 ? 1.0 - sqrt(max(0.5 - 0.5 * mean, 0.0)) : 0.5 + 0.5 * mean;
}

float look_of(Sample result, float sum, vec2 z, vec2 c)
{
    float next = gather_step(sum, z, vec2(0), c);
    sum = is_blank(sum) ? gather_neutral : sum;
    float blend = sum + result.fraction * (next - sum);
#if GATHER == GATHER_ANGLE
    return fract(float(STRIPES) * atan(z.y, z.x) * 0.15915494);
#elif GATHER == GATHER_HEADING
    return look_of_mean(dot(z, z) > gather_escape ? mix(sum, stripe_term(z), result.fraction) : sum);
#elif GATHER == GATHER_TRAP
    return sqrt(blend / (blend + trap_size));
#else
    int lag = dot(z, z) > gather_escape ? 0 : 2;
    float terms = float(max(result.count + gather_lead + lag, 0));
    float kept = gather_keep > 0.0 ? exp2(terms * log2(gather_keep)) : float(terms == 0.0);
    float weight = (1.0 - kept) / (1.0 - gather_keep) + result.fraction * kept;
    float mean = blend / max(weight, 1e-9);
    return look_of_mean(lag == 0 ? mean : 0.5 * (mean - (next - gather_keep * sum)));
#endif
}

// gather_finish, for any sample.
Sample with_look(Sample result, float sum, vec2 z, vec2 c)
{
    // As bits, so that infinity and NaN fail the test whatever the compiler assumes of them.
    bool finite = all(lessThan(floatBitsToUint(abs(z)), uvec2(floatBitsToUint(1e37))));
    z = finite ? z * min(1e15 / max(abs(z.x), abs(z.y)), 1.0) : vec2(1e15, 0);
    float look = floor(clamp(look_of(result, sum, z, c) * 16384.0, 0.0, 16383.0));
    float coarse = min(floor(result.fraction * 512.0), 511.0);
    result.fraction = result.count >= 0 ? (coarse + look / 16384.0) / 512.0 : 0.0;
    return result;
}
#endif
