#version 430
// z^d + c by perturbation, as deep/power.h sets it out. Runs of plain steps, in Numbers,
// alternate with rounds of a skip and a step, in Scaled numbers. Each run is bounded, so that a
// sample does not wait long for a neighbor that needs the other kind.
// variants: DOUBLE=0|1 DETAIL=0|1 SQUARE=0|1 LANES=1 PLAIN_RUN=32 SCALED_RUN=16
// variants: DOUBLE=0|1 DETAIL=0 SQUARE=1 LANES=1 PLAIN_RUN=32 SCALED_RUN=16 SPOTS=1
// variants: DOUBLE=0 SINGLE=1 DETAIL=0|1 SQUARE=0|1 LANES=1 PLAIN_RUN=32 SCALED_RUN=16
// variants: DOUBLE=0 SINGLE=0|1 DETAIL=0 SQUARE=1 LANES=1 PLAIN_RUN=32 SCALED_RUN=16 JULIA=0 GATHER=2 STRIPES=4 LINES=0 TRAP=0

#include "deep.glsl"
#include "gather.glsl"
#include "repeat.glsl"

#define SLOPES (DETAIL == DETAIL_DISTANCE)
#if defined(SINGLE) && SINGLE && GATHER
#define REHEARSES 1
#define LIMIT(s) (s.limit < 0 ? plan_iterations : s.limit)
#else
#define REHEARSES 0
#define LIMIT(s) plan_iterations
#endif
#define FIRST_MARK 256u // moves before a sample is first marked, for the test of cycles

TABLE(1, plain_points); // Z as a Number
TABLE(2, chains);       // first, count, trigger
TABLE(3, points);       // Z's mantissa; then gap's mantissa (2), Z's and gap's exponents
TABLE(4, skip_scales);  // A's and B's exponents, length, reach
TABLE(5, skip_terms);   // A's mantissa; B's; q; r
#if GATHER
TABLE(7, skip_sums);
uniform vec2 orbit_c;
#define GATHER_AT(s, z, dc) s.gathered = gather_step(s.gathered, vec2((z).xy), vec2(0), orbit_c + vec2((dc).xy))
#else
#define GATHER_AT(s, z, dc)
#endif

#if SQUARE
const int degree = 2;
#else
uniform int degree;
#endif
uniform bool julia;
uniform uvec4 deep_pixel;
uniform int plain_least; // plain steps need |delta|^2 of at least 2 to this
uniform int deep_exponent, deep_floor, orbit_start;
uniform int escaped_exponent; // a z with this exponent is beyond the bailout
uniform ivec2 orbit_ends[2]; // last, again
uniform Real near_escape;
uniform Pair trap_center; // plan/trap.h
uniform Real trap_norm;
uniform int trap_count;

struct State {
    Scaled delta, dc, mark;
#if SLOPES
    Scaled slope;
#endif
#if GATHER
    float gathered;
#endif
#if REHEARSES
    ivec2 ij;
    int limit; // until the sample enters its cell, the step at which it will; then -1
#endif
    int n, at, mark_at;
    uint moves, due; // steps and skips so far, and when the next mark is made
};

#define REBASE_FACTOR Real((degree - 1) * (degree - 1)) // rebase_factor
#define PIXEL Scaled(number_of(deep_pixel), deep_exponent)
#define DPIXEL scaled_choose(julia, SCALED_ZERO, PIXEL)

// Overloads, so that the two formulas below are written once for both kinds of number.
Number add(Number a, Number b) { return number_add(a, b); }
Number mul(Number a, Number b) { return number_mul(a, b); }
Scaled add(Scaled a, Scaled b) { return scaled_add(a, b); }
Scaled mul(Scaled a, Scaled b) { return scaled_mul(a, b); }

// z^d - base^d, where z = base + delta; and z^(d - 1). Both follow the bits of their exponent.
#define DEFINE_POWERS(T)                                                                           \
    T difference(T base, T delta, T z)                                                             \
    {                                                                                              \
        T result = delta, power = base;                                                            \
        for (int bit = findMSB(degree) - 1; bit >= 0; bit--) {                                     \
            result = mul(add(power, add(power, result)), result);                                  \
            power = mul(power, power);                                                             \
            if ((degree >> bit & 1) != 0) {                                                        \
                result = add(mul(result, z), mul(power, delta));                                   \
                power = mul(power, base);                                                          \
            }                                                                                      \
        }                                                                                          \
        return result;                                                                             \
    }                                                                                              \
    T lesser_power(T z)                                                                            \
    {                                                                                              \
        T result = z;                                                                              \
        for (int bit = findMSB(degree - 1) - 1; bit >= 0; bit--) {                                 \
            result = mul(result, result);                                                          \
            if ((degree - 1 >> bit & 1) != 0)                                                      \
                result = mul(result, z);                                                           \
        }                                                                                          \
        return result;                                                                             \
    }

DEFINE_POWERS(Number)
DEFINE_POWERS(Scaled)

#if SINGLE
#include "delta.glsl"
#else
// Takes up to PLAIN_RUN steps, and returns how many.
int run_plain(inout State s)
{
    Number delta = scaled_to_number(s.delta), dc = scaled_to_number(s.dc);
    Real mark = scaled_to_number(s.mark).x;
#if SLOPES
    Number slope = scaled_to_number(s.slope), dpixel = scaled_to_number(DPIXEL);
#endif
    int most = min(min(PLAIN_RUN, plan_iterations - s.n), int(s.due - s.moves)), taken = 0;
    for (;; taken++) {
        Number base = number_of(table_entry(plain_points, s.at)), z = add(base, delta);
        Real norm = pair_norm(z.xy), size = pair_norm(delta.xy);
        int trigger = int(table_entry(chains, s.at).z);
        if (taken >= most || norm >= near_escape || delta.x == mark ||
            min(exponent_of(norm), exponent_of(size)) < trigger)
            break;
        bool stays = norm > size * REBASE_FACTOR && s.at != orbit_ends[0].x && s.at != orbit_ends[1].x;
        GATHER_AT(s, z, dc);
#if SQUARE
        delta = mul(stays ? add(base, z) : z, stays ? delta : z);
#else
        delta = difference(stays ? base : Number(0), stays ? delta : z, z);
#endif
        delta = add(delta, dc);
#if SLOPES
        slope = add(mul(mul(lesser_power(z), slope), number_of(Pair(degree, 0))), dpixel);
#endif
        s.at = stays ? s.at + 1 : 1;
    }
    s.delta = scaled_choose(taken > 0, scaled_make(delta, 0), s.delta);
#if SLOPES
    s.slope = scaled_choose(taken > 0, scaled_make(slope, 0), s.slope);
#endif
    s.n += taken;
    s.moves += uint(taken);
    return taken;
}
#endif

State start(ivec2 ij)
{
    State s;
    Scaled offset = scaled_make(deep_offset(ij), deep_exponent);
    s.delta = scaled_choose(julia, offset, SCALED_ZERO);
    s.dc = scaled_choose(julia, SCALED_ZERO, offset);
#if SLOPES
    s.slope = scaled_choose(julia, PIXEL, SCALED_ZERO);
#endif
    s.mark = SCALED_HUGE;
    s.n = 0;
    s.at = orbit_start;
    s.moves = 0u;
    s.due = FIRST_MARK;
    s.mark_at = -1;
#if GATHER
    s.gathered = gather_first;
#endif
#if REHEARSES
    State entered = s;
    enter_cell(entered, ij);
    s.ij = ij;
    s.limit = entered.n;
#elif SINGLE
    enter_cell(s, ij);
#endif
    return s;
}

// 2 Z . delta + |delta|^2 > gap, divided by delta's power of two. This holds at any size of delta.
bool has_escaped(Scaled base, Scaled delta, uvec4 scales)
{
#if DOUBLE
    Number gap = number_of(uvec4(scales.xy, 0, 0));
#else
    Number gap = number_of(uvec4(scales.x, 0, scales.y, 0));
#endif
    Number along = number_shift(number_dot(base.mantissa, delta.mantissa), base.exponent + 1);
    // Kept from vanishing, because it decides where the other two terms are 0.
    Number across = number_shift(number_dot(delta.mantissa, delta.mantissa),
                                 max(delta.exponent, 1 - EXPONENT_BIAS));
    return add(add(along, across), -number_shift(gap, int(scales.w) - delta.exponent)).x > Real(0);
}

// Brent's test, with marks a quarter apart so that a cycle is found soon after it begins.
bool repeats(inout State s)
{
    bool same = s.at == s.mark_at && s.delta == s.mark, is_due = s.moves >= s.due;
    s.mark = scaled_choose(is_due, s.delta, s.mark);
    s.mark_at = is_due ? s.at : s.mark_at;
    s.due = is_due ? s.moves + s.moves / 4u : s.due;
    return same;
}

bool is_trapped(Scaled z)
{
    return pair_norm(add(scaled_to_number(z), number_of(-trap_center)).xy) < trap_norm;
}

int size_of(Scaled delta)
{
    return 2 * delta.exponent + exponent_of(pair_norm(delta.mantissa.xy));
}

// The last skip of a chain that may be taken, by bisection, or -1.
int choose_skip(State s, ivec2 chain, out ivec4 scales)
{
    int size = size_of(s.delta), chosen = -1, low = chain.x, high = chain.x + chain.y;
    scales = ivec4(0);
    do {
        int middle = low + (high - low >> 1);
        ivec4 entry = ivec4(table_entry(skip_scales, low < high ? middle : 0));
        bool allowed = all(bvec3(low < high, size < entry.w, entry.z <= LIMIT(s) - s.n));
        chosen = allowed ? middle : chosen;
        scales = allowed ? entry : scales;
        low = allowed ? middle + 1 : low;
        high = allowed ? high : middle;
    } while (low < high);
    return chosen;
}

// 1 + (q + r t) t
Number bend(Number q, Number r, Number t)
{
    return add(number_of(Pair(1, 0)), mul(add(q, mul(r, t)), t));
}

// Terms 2 k and 2 k + 1 of skip_terms.
void read_terms(int k, out Number first, out Number second)
{
#if SINGLE
    vec4 both = uintBitsToFloat(table_entry(skip_terms, k));
    first = both.xy;
    second = both.zw;
#else
    first = number_of(table_entry(skip_terms, 2 * k));
    second = number_of(table_entry(skip_terms, 2 * k + 1));
#endif
}

void take_skip(inout State s, ivec2 chain)
{
    ivec4 scales;
    int skip = choose_skip(s, chain, scales);
    if (skip < 0)
        return;
    Scaled a = Scaled(Number(0), scales.x), b = Scaled(Number(0), scales.y);
    Number q, r, t = number_shift(s.delta.mantissa, s.delta.exponent - (scales.w >> 1));
    read_terms(2 * skip, a.mantissa, b.mantissa);
    read_terms(2 * skip + 1, q, r);
    s.delta.mantissa = mul(s.delta.mantissa, bend(q, r, t));
    s.delta = add(scaled_term(a, s.delta), scaled_term(b, s.dc));
#if SLOPES
    s.slope.mantissa = mul(s.slope.mantissa, bend(q + q, add(r + r, r), t));
    s.slope = add(scaled_term(a, s.slope), scaled_term(b, DPIXEL));
#endif
#if GATHER
    s.gathered = gather_join(s.gathered, uintBitsToFloat(table_entry(skip_sums, skip).xy));
#endif
    s.at += scales.z;
    s.n += scales.z;
    s.moves++;
}

// Rebases where that is due, and takes a step.
void take_step(inout State s, Scaled base, Scaled z, bool at_end)
{
    Real norm =
        pair_norm(z.mantissa.xy) * power_of_two(2 * clamp(z.exponent - s.delta.exponent, -2, 8));
    bool rebases = any(bvec2(at_end, norm <= pair_norm(s.delta.mantissa.xy) * REBASE_FACTOR));
    GATHER_AT(s, scaled_to_number(z), scaled_to_number(s.dc));
    Scaled delta = scaled_choose(rebases, z, s.delta);
    base = scaled_choose(rebases, SCALED_ZERO, base);
#if SQUARE
    s.delta = add(scaled_term(add(base, z), delta), s.dc);
#else
    s.delta = add(difference(base, delta, z), s.dc);
#endif
#if SLOPES
    Scaled growth = mul(lesser_power(z), Scaled(number_of(Pair(degree, 0)), 0));
    s.slope = add(scaled_term(growth, s.slope), DPIXEL);
#endif
    s.at = (rebases ? 0 : s.at) + 1;
    s.n++;
    s.moves++;
}

#define GOING (-3)

// Takes rounds of a skip and a step, up to SCALED_RUN, while skips keep coming or delta is too
// small for plain steps. Returns the count, with `z` as it escaped, or GOING.
int run_scaled(inout State s, inout Scaled z)
{
    int count = GOING;
    ivec3 chain = ivec3(table_entry(chains, s.at));
    for (int round = 0; round < SCALED_RUN; round++) {
        take_skip(s, chain.xy);
        uvec4 scales = table_entry(points, 2 * s.at + 1);
        Scaled base = Scaled(number_of(table_entry(points, 2 * s.at)), int(scales.z));
        z = add(base, s.delta);
        bool escaped = any(bvec2(has_escaped(base, s.delta, scales), z.exponent >= escaped_exponent));
        s.delta = scaled_choose(s.delta.exponent < deep_floor, SCALED_ZERO, s.delta);
        count = repeats(s) ? COUNT_CYCLE : is_trapped(z) ? trap_count : GOING;
        count = escaped ? s.n : s.n == LIMIT(s) ? COUNT_UNDECIDED : count;
        if (count != GOING)
            break;

        ivec2 end = s.at >= orbit_start ? orbit_ends[1] : orbit_ends[0];
        if (all(bvec2(s.at == end.x, end.y >= 0))) {
            s.at = end.y;
            s.due = s.mark_at < 0 ? s.moves + 1u : s.due; // a whole loop may be a single skip
        } else {
            take_step(s, base, z, s.at == end.x);
        }
        chain = ivec3(table_entry(chains, s.at));
        if (size_of(s.delta) >= chain.z)
            break;
    }
    return count;
}

Sample finish(State s, int count, Scaled z)
{
    vec2 ratio = vec2(0);
#if SLOPES
    if (s.slope.exponent > SCALED_LEAST)
        ratio = vec2(scaled_to_number(scaled_div(z, s.slope)).xy);
#endif
    Real norm = pair_norm(z.mantissa.xy);
    float log_norm = float(size_of(z)) + log2_real(norm * power_of_two(-exponent_of(norm)));
    log_norm = min(log_norm, 1024.0); // where the other back ends' doubles end
    return count >= 0 ? escaped_sample(count, log_norm, ratio) : Sample(count, 0.0, 0.0, 0.0);
}

bool advance(inout State s, int steps, inout uint executed, out Sample result)
{
    int count = GOING;
    Scaled z = SCALED_ONE;
    executed -= s.moves;
    do {
        if (any(bvec2(run_plain(s) < PLAIN_RUN, trap_norm > Real(0))))
            count = run_scaled(s, z);
#if REHEARSES
        if (count != GOING && s.limit >= 0) {
            enter_cell(s, s.ij);
            s.limit = s.mark_at = -1;
            count = GOING;
        }
#endif
        steps -= PLAIN_RUN;
    } while (steps > 0 && count == GOING);
    executed += s.moves;
    result = finish(s, count, z);
#if GATHER
    result = with_look(result, s.gathered, vec2(scaled_to_number(z).xy),
                       orbit_c + vec2(scaled_to_number(s.dc).xy));
#endif
    return count != GOING;
}

#include "iterate.glsl"
