#version 430
// Any function: the orbits of plan/formula.h and reference/formula.inc.
//
// A short program takes BLOCK steps at a time. An orbit that may have ended within a block stays
// where the block began, and goes on by single steps. An orbit that repeats itself exactly skips
// whole periods, so that it still ends at the right point.
// variants: WIDE=0 DOUBLE=0|1 JULIA=0 DETAIL=0|1 ORBIT=0 PAIRED=0 KEEPS_END=0 LANES=2 SUMS=0|1 STRIDE=6 STRIDES=2 STATES=0 WATCHED=0
// variants: WIDE=0 DOUBLE=0|1 JULIA=1 DETAIL=3 ORBIT=1|2|3 PAIRED=0|1 KEEPS_END=1 LANES=1 SUMS=0 STRIDE=1 STRIDES=1 STATES=2 WATCHED=1
// variants: WIDE=1 LIMBS=0|2 INTERPRETED=0 DOUBLE=0|1 JULIA=0 DETAIL=1|4 ORBIT=0 PAIRED=0 KEEPS_END=0 LANES=1 SUMS=0 STRIDE=1 STRIDES=1 STATES=2 WATCHED=1
// variants: WIDE=1 LIMBS=0|2 INTERPRETED=1 DOUBLE=0 JULIA=1 DETAIL=3 ORBIT=1|2|3 PAIRED=0|1 KEEPS_END=1 LANES=1 SUMS=0 STRIDE=1 STRIDES=1 STATES=0 WATCHED=0
// variants: WIDE=0 DOUBLE=0 JULIA=0 DETAIL=0 ORBIT=0 PAIRED=0 KEEPS_END=0 LANES=2 SUMS=1 STRIDE=6 STRIDES=2 STATES=0 WATCHED=0 GATHER=1|2|3|4|5 STRIPES=5 LINES=0 TRAP=0
// generated: #if WIDE
// generated: #define START ending = REAL_AT_MOST(REAL_SERIES(z.re, 0, 2), REAL_MUL(w.re, c.im));
// generated: #define STEP START
// generated: #define EACH_LIMB(s) { const int k = 0; s } { const int k = 1; s }
// generated: const int TEXELS = 4, REGISTERS = 8;
// generated: const uint CONSTANTS = 2u;
// generated: #else
// generated: #define STEP z = OP_LOG(OP_SQRT(OP_GROW(OP_CIRCLE(OP_HYPERBOLA(OP_MUL_ADD(z, w, c))))));
// generated: #define START STEP
// generated: #endif
// generated: #if STATES
// generated: #define EACH_STATE(s) { const int k = 0; s } { const int k = 1; s }
// generated: #define EACH_WATCHED(s) { const int k = 0; s }
// generated: #else
// generated: #define EACH_STATE(s)
// generated: #define EACH_WATCHED(s)
// generated: #endif
// generated: #define SERIES(t) (t * t)
// generated: #define EXP_EVEN SERIES
// generated: #define EXP_ODD SERIES
// generated: #define CIRCLE_EVEN SERIES
// generated: #define CIRCLE_ODD SERIES
// generated: #define LOG_RATIO SERIES
// generated: #define ANGLE_RATIO SERIES
// generated: #define HALF_PI_PARTS Parts(1)
// generated: #define LN2_PARTS Parts(1)
// generated: #define EACH_OPERATION(DO) DO(1u, REAL_ABS(a))
// generated: const float EXP_LIMIT = 1.0, LEAST_DIVISOR = 1.0, LOG_OF_ZERO = 1.0;
// generated: const float TOGETHER_NORM = 1.0, POINT_INFINITY = 1.0;

#include "plan.glsl"
#include "gather.glsl"
#include "random.glsl"
#include "repeat.glsl"

#define ORBIT_ESCAPE 0
#define ORBIT_SPHERE 1
#define ORBIT_NEWTON 2
#define ORBIT_SETTLE 3
#define ARRIVES (ORBIT == ORBIT_NEWTON || ORBIT == ORBIT_SETTLE)
#define NEWTON_LAG 2
#define BLOCK (STRIDE * STRIDES)
#define USES_W (ARRIVES || DETAIL == DETAIL_DISTANCE || DETAIL == DETAIL_VALUES)

#define ENDING_NONE 0
#define ENDING_BEYOND 1

uniform int opaque_zero; // keeps a loop from being unrolled

// Defines the constants, and STEP: statements that turn z, w and orbit.states into their next
// values, given c. START is the like for FormulaTables.begin. In a wide type both also give the
// ending, and START is FormulaTables.start. EACH_STATE and EACH_WATCHED repeat a statement in k.
#include "generated"
#if WIDE
#include "wide.glsl"
#else
#include "elementary.glsl"
#endif

uniform int last_step;
uniform Pair first_w;
uniform Real far, arrival, noise_share, spread;
uniform float low_level, high_level, arrival_level;
uniform uint seed;

#define KNOWN_TO_CYCLE (-1)

struct State {
    Number z;
    Number mark; // z at step `marked`, for Brent's test
#if !JULIA
    Number c;
#endif
#if USES_W
    Number w;
#endif
#if STATES
    Number states[STATES];
#endif
#if WATCHED
    Number marks[WATCHED];
#endif
#if PAIRED && STATES
    Number other_states[STATES];
#endif
#if PAIRED
    Number other;    // the second start, and then the end of the first orbit
    int other_count; // of the first orbit; until it has ended, PENDING less the second's ending
#endif
#if WIDE
    int ending;
#endif
#if GATHER
    float gathered;
#endif
    int n, marked;
};

#define PENDING (COUNT_CYCLE - 1)

struct Orbit {
    Number z, w;
    Number before; // a step earlier: w where the orbit may have arrived, and else z
    int ending;   // only in a wide type
    float gathered;
#if STATES
    Number states[STATES];
#endif
};

// A sample while it advances.
struct Lane {
    Orbit orbit;
    Number c, mark;
    int n, marked;
    bool going, repeats;
#if WATCHED
    Number marks[WATCHED];
#endif
};

// Without && and ||, which would branch.
bool both(bool a, bool b)
{
    return a && b;
}

// In units of `spread`.
Pair jitter(ivec2 ij, int which)
{
    uvec2 pixel = uvec2(region.xy + ij * region.z);
    uint counter = 4u * pixel.x + uint(2 * which);
    vec2 unit = vec2(random_unit(seed, pixel.y, counter), random_unit(seed, pixel.y, counter + 1u));
    return Pair(2.0 * unit - 1.0);
}

// Orbit.before, for the step after this one.
Number earlier(Orbit orbit, bool stays_inside)
{
#if ORBIT == ORBIT_SETTLE
    return number_choose(stays_inside, orbit.w, orbit.z);
#else
    return ORBIT == ORBIT_NEWTON ? orbit.w : orbit.z;
#endif
}

// With the states that `orbit` has.
Orbit moved(Orbit orbit, Number z, Number w, int ending, bool stays_inside)
{
    orbit.before = earlier(orbit, stays_inside);
    orbit.z = z, orbit.w = w, orbit.ending = ending;
    return orbit;
}

Orbit orbit_at(Number z, Number w)
{
    Orbit orbit;
    orbit.z = orbit.before = z, orbit.w = w, orbit.ending = 0, orbit.gathered = 0.0;
    EACH_STATE(orbit.states[k] = number_of(Pair(0));)
    return orbit;
}

// Before the orbit moves on to z.
void gather_from(inout Orbit orbit, Number z, Number c)
{
#if GATHER
    Pair from = number_lead(orbit.z);
    orbit.gathered =
        gather_step(orbit.gathered, vec2(from), vec2(number_lead(z) - from), vec2(number_lead(c)));
#endif
}

#if WIDE

// Orbit `which` of a sample.
Orbit first(ivec2 ij, int which, out Number c)
{
    Number z = number_of(sample_offset(ij)), w = number_of(jitter(ij, which));
    Wide ending;
    Orbit orbit = orbit_at(z, w);
    c = z;
    START
    return moved(orbit, z, w, int(wide_lead(ending)), false);
}

Orbit next(Orbit orbit, Number c)
{
    Number z = orbit.z, w = orbit.w;
    Wide ending;
    STEP
    gather_from(orbit, z, c);
    int code = int(wide_lead(ending));
    return moved(orbit, z, w, code, code != ENDING_BEYOND);
}

bool is_inside(Orbit orbit)
{
    return orbit.ending != ENDING_BEYOND;
}

bool goes_on(Orbit orbit)
{
    return orbit.ending == ENDING_NONE;
}

#else

Orbit first(ivec2 ij, int which, out Number c)
{
    c = sample_point(ij);
    Pair z = JULIA != 0 ? c : plan_start;
    z = PAIRED != 0 ? pair_add(z, pair_scale(jitter(ij, which), spread)) : z;
    c = JULIA != 0 ? plan_c : c;
    Pair w = first_w;
    Orbit orbit = orbit_at(z, w);
    START
    return moved(orbit, z, w, 0, false);
}

Orbit next(Orbit orbit, Number c)
{
    Number z = orbit.z, w = orbit.w;
    STEP
    gather_from(orbit, z, c);
    return moved(orbit, z, w, 0, pair_norm(z) <= plan_escape);
}

bool is_inside(Orbit orbit)
{
    return ORBIT == ORBIT_SPHERE || pair_norm(orbit.z) <= plan_escape;
}

bool goes_on(Orbit orbit)
{
#if ARRIVES
    precise Real noise = noise_share * (pair_norm(orbit.z) + arrival);
    precise Pair most = Pair(orbit.w.y, arrival) + noise;
    return both(is_inside(orbit), !all(lessThanEqual(orbit.w, most)));
#else
    return is_inside(orbit);
#endif
}

#endif

State start(ivec2 ij)
{
    State s;
    Number c;
    Orbit orbit;
#if PAIRED
    s.other = number_of(Pair(0)), s.other_count = PENDING;
    EACH_STATE(s.other_states[k] = s.other;)
    for (int which = 1; which >= opaque_zero; which--) {
        orbit = first(ij, which, c);
        s.other = number_choose(which == 1, orbit.z, s.other);
        EACH_STATE(s.other_states[k] = number_choose(which == 1, orbit.states[k], s.other_states[k]);)
        s.other_count = which == 1 ? PENDING - orbit.ending : s.other_count;
    }
#else
    orbit = first(ij, 0, c);
#endif
    s.z = s.mark = orbit.z;
    EACH_STATE(s.states[k] = orbit.states[k];)
    EACH_WATCHED(s.marks[k] = orbit.states[k];)
#if !JULIA
    s.c = c;
#endif
#if USES_W
    s.w = orbit.w;
#endif
#if WIDE
    s.ending = orbit.ending;
#endif
#if GATHER
    s.gathered = gather_first;
#endif
    s.n = s.marked = 0;
    return s;
}

void keep(inout Lane lane, bool wanted, Orbit orbit, int steps)
{
    lane.orbit.z = number_choose(wanted, orbit.z, lane.orbit.z);
    lane.orbit.w = number_choose(wanted, orbit.w, lane.orbit.w);
    EACH_STATE(lane.orbit.states[k] = number_choose(wanted, orbit.states[k], lane.orbit.states[k]);)
    if (steps == 1)
        lane.orbit.before = number_choose(wanted, orbit.before, lane.orbit.before);
    lane.orbit.ending = wanted ? orbit.ending : lane.orbit.ending;
    lane.orbit.gathered = wanted ? orbit.gathered : lane.orbit.gathered;
    lane.n += wanted ? steps : 0;
}

// Brent's test, after a block that began at step `from`. The mark moves at each power of two.
// Newton's method rests at a root for a few steps before it is known to have arrived.
void watch(inout Lane lane, int from)
{
    bool watched = lane.marked != KNOWN_TO_CYCLE;
    bool repeats = both(both(lane.going, watched),
                        both(lane.orbit.z == lane.mark, lane.n - lane.marked > NEWTON_LAG));
    EACH_WATCHED(repeats = both(repeats, lane.orbit.states[k] == lane.marks[k]);)
    bool moves = both(both(watched, !repeats), (lane.n ^ from) > from);
    lane.mark = number_choose(moves, lane.orbit.z, lane.mark);
    EACH_WATCHED(lane.marks[k] = number_choose(moves, lane.orbit.states[k], lane.marks[k]);)
    lane.marked = moves ? lane.n : lane.marked;
    lane.repeats = !both(!lane.repeats, !repeats);
    lane.going = both(both(lane.going, !repeats), lane.n <= last_step - BLOCK);
}

void take_single(inout Lane lane, inout bool wanted, Orbit after)
{
    keep(lane, LANES == 1 || wanted, after, 1); // a lone lane ends its loop
    wanted = both(both(wanted, goes_on(lane.orbit)), lane.n < last_step);
}

#if BLOCK > 1
// One step of a block. `peak` is at least the greatest |z|^2 so far, which is cheaper to keep than
// to test. Cheapest is the sum, where the bailout leaves room for it.
void try_step(inout Lane lane, inout Orbit orbit, inout Real peak)
{
    orbit = next(orbit, lane.c);
#if ORBIT == ORBIT_ESCAPE && SUMS
    peak = fma(orbit.z.x, orbit.z.x, fma(orbit.z.y, orbit.z.y, peak));
#elif ORBIT == ORBIT_ESCAPE
    peak = max(peak, pair_norm(orbit.z));
#else
    lane.going = both(lane.going, goes_on(orbit));
#endif
}

// Most cycles are short, and show at once as a block that ends where it began.
void commit(inout Lane lane, Orbit orbit, Real peak)
{
    Real most = SUMS != 0 ? plan_escape * 0.5 : plan_escape; // the sum is rounded differently
    lane.going = both(lane.going, both(peak <= most, is_inside(orbit)));
    bool returns = both(both(lane.going, lane.marked != KNOWN_TO_CYCLE), orbit.z == lane.orbit.z);
    EACH_WATCHED(returns = both(returns, orbit.states[k] == lane.orbit.states[k]);)
    lane.mark = mix(lane.mark, orbit.z, bvec2(returns));
    EACH_WATCHED(lane.marks[k] = mix(lane.marks[k], orbit.states[k], bvec2(returns));)
    lane.marked = returns ? lane.n : lane.marked;
    keep(lane, lane.going, orbit, BLOCK);
}
#endif

Lane load(State s)
{
    Lane lane;
    lane.orbit = orbit_at(s.z, number_of(Pair(0)));
    lane.orbit.before = number_of(Pair(0));
    lane.c = number_of(plan_c), lane.mark = s.mark;
    lane.n = s.n, lane.marked = s.marked;
    lane.going = lane.repeats = false;
    EACH_STATE(lane.orbit.states[k] = s.states[k];)
    EACH_WATCHED(lane.marks[k] = s.marks[k];)
#if WIDE
    lane.orbit.ending = s.ending;
#endif
#if !JULIA
    lane.c = s.c;
#endif
#if USES_W
    lane.orbit.w = s.w;
#endif
#if GATHER
    lane.orbit.gathered = s.gathered;
#endif
    return lane;
}

// formula_fraction.
float formula_fraction(float log_before, float log_after)
{
    float before = max(log2_float(max(log_before, 0.0)), low_level);
    float after = min(log2_float(max(log_after, 0.0)), high_level);
    precise float fraction = (smooth_base - before) / (after - before);
    return clamp_fraction(fraction);
}

Sample end_sample(Lane lane)
{
    Orbit orbit = lane.orbit;
    bool cycle = lane.marked == KNOWN_TO_CYCLE;
    Sample result = Sample(cycle ? COUNT_CYCLE : COUNT_UNDECIDED, 0.0, 0.0, 0.0);
#if ORBIT == ORBIT_SPHERE
    result.count = number_lead(orbit.z).x < far ? result.count : plan_iterations;
#elif ARRIVES
    if (both(!goes_on(orbit), is_inside(orbit))) {
        result.count = lane.n - NEWTON_LAG;
        vec2 logs = log2_parts(orbit.before);
        precise float fraction = (logs.y - arrival_level) / (logs.y - logs.x);
        result.fraction = clamp_fraction(fraction);
    }
#if ORBIT == ORBIT_SETTLE
    if (both(!is_inside(orbit), lane.n <= plan_iterations))
        return Sample(lane.n, formula_fraction(log2_norm(orbit.before), log2_norm(orbit.z)),
                      POINT_INFINITY, 0.0);
#endif
#else
    if (!goes_on(orbit)) {
        vec2 ratio = DETAIL == DETAIL_DISTANCE ? number_ratio(orbit.z, orbit.w) : vec2(0);
        result = escaped_sample(lane.n, log2_norm(orbit.z), ratio);
        result.fraction = formula_fraction(log2_norm(orbit.before), log2_norm(orbit.z));
    }
#endif
#if DETAIL == DETAIL_POINT
    vec2 point = vec2(number_lead(orbit.z));
    bool finite = all(lessThan(floatBitsToUint(abs(point)), uvec2(floatBitsToUint(POINT_INFINITY))));
    result.a = finite ? point.x : POINT_INFINITY;
    result.b = finite ? point.y : 0.0;
#elif DETAIL == DETAIL_VALUES
    vec2 values = vec2(number_lead(orbit.w));
    result.a = values.x, result.b = values.y;
#endif
    return result;
}

// Skips the periods of an orbit that repeats. Returns whether the orbit has ended.
bool settle(inout Lane lane)
{
    if (lane.repeats) {
        lane.n = last_step - (KEEPS_END != 0 ? (last_step - lane.n) % (lane.n - lane.marked) : 0);
        lane.marked = KNOWN_TO_CYCLE;
        lane.repeats = false;
    }
    return !both(lane.n < last_step, goes_on(lane.orbit));
}

// Starts the second orbit of a pair where the first has ended. Returns whether it did.
bool start_second(inout Lane lane, inout State s, bool ended)
{
#if PAIRED
    if (ended && s.other_count <= PENDING) {
        Number z = s.other;
        int ending = PENDING - s.other_count;
        s.other = lane.orbit.z;
        s.other_count = end_sample(lane).count;
        lane.orbit.ending = ending;
        lane.orbit.z = lane.mark = z;
        EACH_STATE(lane.orbit.states[k] = s.other_states[k];)
        EACH_WATCHED(lane.marks[k] = s.other_states[k];)
        lane.n = lane.marked = 0;
        return true;
    }
#endif
    return false;
}

Sample store(Lane lane, inout State s)
{
    s.z = lane.orbit.z;
    s.mark = lane.mark;
    EACH_STATE(s.states[k] = lane.orbit.states[k];)
    EACH_WATCHED(s.marks[k] = lane.marks[k];)
#if USES_W
    s.w = lane.orbit.w;
#endif
#if WIDE
    s.ending = lane.orbit.ending;
#endif
    s.n = lane.n;
    s.marked = lane.marked;
    Sample result = end_sample(lane);
#if GATHER
    s.gathered = lane.orbit.gathered;
    result = with_look(result, s.gathered, vec2(number_lead(s.z)), vec2(number_lead(lane.c)));
#endif
#if PAIRED
    Pair gap = pair_sub(number_lead(s.other), number_lead(s.z));
    bool together = max(s.other_count, result.count) >= 0
                        ? min(s.other_count, result.count) >= 0
                        : pair_norm(gap) < TOGETHER_NORM;
    result = Sample(together ? 0 : COUNT_UNDECIDED, 0.0, 0.0, 0.0);
#endif
    return result;
}

// Spelled out, because a loop that is not unrolled would move the lanes from registers to memory.
#if LANES == 1
#define EACH(DO) DO(0)
#define ANY(array, member) array[0] member
#else
#define EACH(DO) DO(0) DO(1)
#define ANY(array, member) any(bvec2(array[0] member, array[1] member))
#endif

// Mesa keeps a copy of `next` for each function that it is inlined through, so those are few.
#define SINGLE(k, wanted) take_single(lanes[k], wanted, next(lanes[k].orbit, lanes[k].c));

#if BLOCK > 1
void take_block(inout Lane lanes[LANES])
{
    Orbit orbits[LANES];
    int from[LANES];
    Real peaks[LANES];
#define BEGIN(k) orbits[k] = lanes[k].orbit, from[k] = lanes[k].n, peaks[k] = Real(0);
#define TRY(k) try_step(lanes[k], orbits[k], peaks[k]);
#define COMMIT(k) commit(lanes[k], orbits[k], peaks[k]);
#define WATCH(k) watch(lanes[k], from[k]);
    EACH(BEGIN)
    REPEAT(STRIDES, REPEAT(STRIDE, EACH(TRY)))
    EACH(COMMIT)
    EACH(WATCH)
}
#endif

// Takes each live lane about `steps` steps further, or to where its orbit ends or repeats.
void run(inout Lane lanes[LANES], bool live[LANES], int steps, inout uint executed)
{
    bool open[LANES];
#define OPEN(k)                                                                                    \
    open[k] = both(both(live[k], goes_on(lanes[k].orbit)), lanes[k].n < last_step);                \
    lanes[k].going = both(open[k], lanes[k].n <= last_step - BLOCK);                               \
    executed -= uint(lanes[k].n);
    EACH(OPEN)
#if BLOCK == 1
#define WATCH_ONE(k) { int from = lanes[k].n; SINGLE(k, lanes[k].going) watch(lanes[k], from); }
    for (int left = steps; both(left > 0, ANY(lanes, .going)); left--) {
        EACH(WATCH_ONE)
    }
#else
    for (int left = steps; both(left > 0, ANY(lanes, .going)); left -= BLOCK)
        take_block(lanes);
#define NARROW(k)                                                                                  \
    open[k] = both(both(open[k], lanes[k].n < last_step), both(!lanes[k].going, !lanes[k].repeats));
#define FINISH(k) SINGLE(k, open[k])
    EACH(NARROW)
    for (int left = steps; both(left > 0, ANY(open, == true)); left--) {
        EACH(FINISH)
    }
#endif
#define COUNT(k) executed += uint(lanes[k].n);
    EACH(COUNT)
}

// A round ends where an orbit repeats or ends, and a sample has at most two orbits.
void advance(inout State s[LANES], inout bool live[LANES], int steps, inout uint executed,
             out Sample results[LANES])
{
    Lane lanes[LANES];
    bool more[LANES] = live;
#define LOAD(k) lanes[k] = load(s[k]);
    EACH(LOAD)
#define SETTLE(k)                                                                                  \
    {                                                                                              \
        bool skips = lanes[k].repeats, ended = both(settle(lanes[k]), more[k]);                    \
        bool again = start_second(lanes[k], s[k], ended);                                          \
        live[k] = both(live[k], !both(ended, !again));                                             \
        more[k] = both(live[k], !both(!skips, !again));                                            \
    }
    do {
        run(lanes, more, steps, executed);
        EACH(SETTLE)
    } while (KEEPS_END != 0 && ANY(more, == true));
#define KEEP_STATE(k) results[k] = store(lanes[k], s[k]);
    EACH(KEEP_STATE)
}

#define ADVANCES_LANES
#include "iterate.glsl"
