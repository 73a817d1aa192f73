#version 430
// z^DEGREE + c, rounded as reference/power.inc rounds it, for several samples at once.
//
// Orbits advance in blocks of STRIDES * STRIDE steps, and are tested for escape after each STRIDE:
// few enough steps that nothing overflows unseen. A sample that escaped within a block stays where
// the block began, and finds its exact step in a second loop.
// variants: DOUBLE=0|1 JULIA=0|1 DETAIL=0|1 DEGREE=2|63 LANES=1|2 STRIDE=3 STRIDES=2 BULBS=1
// variants: DOUBLE=0|1 JULIA=0 DETAIL=0 DEGREE=2 LANES=2 STRIDE=3 STRIDES=2 BULBS=1 SPOTS=1

#include "plan.glsl"
#include "repeat.glsl"

#define BLOCK (STRIDES * STRIDE)
#define SLOPES (DETAIL == DETAIL_DISTANCE)
#define ADVANCES_LANES

uniform Real guard; // blocks go on while |z|^2 is at most this; beyond it an orbit soon escapes

#if JULIA
// plan/trap.h. Orbits look `trap_look` steps ahead for it, at most once in `trap_interval` steps.
uniform Pair trap_center;
uniform Real trap_norm;
uniform int trap_look, trap_interval, trap_count;
#define COUNT_INSIDE trap_count
#else
#define COUNT_INSIDE COUNT_CYCLE
#endif

struct State {
    Pair z;
    Pair mark; // an earlier z, to notice a cycle
#if !JULIA
    Pair c;
#endif
#if SLOPES
    Pair slope; // dz / dpixel
#endif
    int n; // or COUNT_CYCLE
};

// Inside the main cardioid or the disc of period 2, by a margin that rounding cannot cross.
bool in_bulbs(vec2 c)
{
    float x = c.x - 0.25, y2 = c.y * c.y, q = x * x + y2;
    return q * (q + x) < 0.25 * y2 - 1e-4 || (c.x + 1.0) * (c.x + 1.0) + y2 < 0.0625 - 1e-4;
}

State start(ivec2 ij)
{
    State s;
    s.n = 0;
#if JULIA
    s.z = sample_point(ij);
#else
    s.z = plan_start;
    s.c = sample_point(ij);
    if (BULBS != 0 && in_bulbs(vec2(s.c)))
        s.n = COUNT_CYCLE;
#endif
#if SLOPES
    s.slope = Pair(JULIA != 0 ? grid_pixel : Real(0), 0);
#endif
    s.mark = s.z;
    return s;
}

// From the highest bit of the exponent down. The exponent is constant, so the tests fold away.
Pair power(Pair z, const int exponent)
{
    Pair result = z;
#define POWER_BIT(bit)                                                                             \
    if (exponent >= 2 * bit)                                                                       \
        result = (exponent & bit) != 0 ? pair_mul(pair_square(result), z) : pair_square(result);
#if DEGREE >= 4
    POWER_BIT(32) POWER_BIT(16) POWER_BIT(8) POWER_BIT(4) POWER_BIT(2)
#endif
    POWER_BIT(1)
    return result;
}

void take_step(inout State s)
{
#if SLOPES
    s.slope = pair_scale(pair_mul(power(s.z, DEGREE - 1), s.slope), Real(DEGREE));
#if !JULIA
    precise Real moved = s.slope.x + grid_pixel;
    s.slope.x = moved;
#endif
#endif
#if JULIA
    s.z = pair_add(power(s.z, DEGREE), plan_c);
#else
    s.z = pair_add(power(s.z, DEGREE), s.c);
#endif
}

bool is_inside(State s)
{
    return pair_norm(s.z) <= plan_escape;
}

bool is_guarded(State s)
{
    return pair_norm(s.z) <= guard;
}

void keep(inout State s, bool wanted, State next, int steps)
{
    s.z = wanted ? next.z : s.z;
#if SLOPES
    s.slope = wanted ? next.slope : s.slope;
#endif
    s.n += wanted ? steps : 0;
}

bool any_lane(bool flags[LANES])
{
    bool found = false;
    EACH_LANE(found = found || flags[lane];)
    return found;
}

bool block_fits(State s)
{
    return s.n <= plan_iterations - BLOCK;
}

void end_block(inout State s, State next, inout bool going, inout bool cycle)
{
    int before = s.n;
    keep(s, going, next, BLOCK);
    bool again = going && s.z == s.mark;
    cycle = cycle || again;
    going = going && !again && block_fits(s);
    // Brent's schedule: the mark moves whenever n passes a power of two.
    s.mark = (s.n ^ before) > before ? s.z : s.mark;
}

void take_stride(inout State s[LANES], inout bool inside[LANES])
{
    REPEAT(STRIDE, EACH_LANE(take_step(s[lane]);))
    EACH_LANE(inside[lane] = is_guarded(s[lane]) && inside[lane];)
}

#if JULIA
// Looks grow rarer with n, so that long orbits outside pay little.
bool look_is_due(State s)
{
    return (s.n ^ (s.n - BLOCK)) >= max(trap_interval, s.n >> 3);
}

void look_once(inout State s, inout bool open, inout bool caught)
{
    caught = caught || (open && pair_norm(pair_sub(s.z, trap_center)) < trap_norm);
    take_step(s);
    open = open && is_guarded(s);
}

void look_for_trap(State s[LANES], inout bool going[LANES], inout bool cycle[LANES])
{
    bool open[LANES];
    EACH_LANE(open[lane] = going[lane] && look_is_due(s[lane]);)
    for (int k = any_lane(open) ? trap_look : 0; k > 0; k--) {
        EACH_LANE(look_once(s[lane], open[lane], cycle[lane]);)
    }
    EACH_LANE(going[lane] = going[lane] && !cycle[lane];)
}
#endif

// Clears `going` for lanes that escape or meet the limit, and for those that repeat themselves
// exactly or fall into the trap (`cycle`).
void run_blocks(inout State s[LANES], inout bool going[LANES], inout bool cycle[LANES], int steps)
{
    EACH_LANE(going[lane] = going[lane] && is_guarded(s[lane]) && block_fits(s[lane]);)
    do {
        State next[LANES] = s;
        REPEAT(STRIDES, take_stride(next, going);)
        EACH_LANE(end_block(s[lane], next[lane], going[lane], cycle[lane]);)
#if JULIA
        if (trap_look > 0)
            look_for_trap(s, going, cycle);
#endif
        steps -= BLOCK;
    } while (steps > 0 && any_lane(going));
}

void step_singly(inout State s, inout bool going)
{
    going = going && is_inside(s) && s.n < plan_iterations;
    State next = s;
    take_step(next);
    keep(s, going, next, 1);
}

Sample finish(State s, bool cycle)
{
    vec2 ratio = vec2(0);
#if SLOPES
    ratio = vec2(pair_div(s.z, s.slope));
#endif
    if (cycle || is_inside(s))
        return Sample(cycle ? COUNT_INSIDE : COUNT_UNDECIDED, 0.0, 0.0, 0.0);
    return escaped_sample(s.n, s.z, ratio);
}

void advance(inout State s[LANES], inout bool live[LANES], int steps, inout uint executed,
             out Sample results[LANES])
{
    bool cycle[LANES], stopped[LANES];
    EACH_LANE(executed -= uint(s[lane].n);)
    EACH_LANE(cycle[lane] = s[lane].n == COUNT_CYCLE;)
    EACH_LANE(stopped[lane] = live[lane] = live[lane] && !cycle[lane];)
    run_blocks(s, live, cycle, steps);

    EACH_LANE(stopped[lane] = stopped[lane] && !live[lane] && !cycle[lane];)
    do {
        REPEAT(STRIDE, EACH_LANE(step_singly(s[lane], stopped[lane]);))
    } while (any_lane(stopped));
    EACH_LANE(executed += uint(s[lane].n);)
    EACH_LANE(results[lane] = finish(s[lane], cycle[lane]);)
}

#include "iterate.glsl"
