#version 430
// Any map by perturbation, as deep/map.h describes it. gpu/kernels/deep_map.c lays out the tables.
// variants: DOUBLE=0|1 JULIA=0 DETAIL=1 TANGENTS=1|2 ARRIVES=0 ESCAPES=1 TURNS=2 ROW_TEXELS=5 LANES=1
// variants: DOUBLE=0|1 JULIA=1 DETAIL=0|3 TANGENTS=0 ARRIVES=1 ESCAPES=0|1 TURNS=1 ROW_TEXELS=5 LANES=1
// variants: DOUBLE=0 JULIA=0 DETAIL=0 TANGENTS=0 ARRIVES=1 ESCAPES=1 TURNS=1 ROW_TEXELS=5 LANES=1 GATHER=2|5 STRIPES=1 LINES=0 TRAP=0
// generated: #define PERTURBED_STEP results[0] = MAP_KINK(KNOWN(0), MAP_EVEN(inputs[0]));
// generated: #define DIRECT_STEP results[0] = MAP_DIV(KNOWN(0), MAP_SINH(inputs[1]));

#include "deep.glsl"
#include "gather.glsl"
#include "generated"
#include "map_operations.glsl"
#include "repeat.glsl"

TABLE(1, points);
TABLE(2, known);
TABLE(3, skips);
#if GATHER
TABLE(4, skip_sums);
#endif

#define POINT_TEXELS 6
#define SKIP_TEXELS 6
#define NEWTON_LAG 2

// The inputs and results of deep/map_program.h.
#define Z 0
#define C 1
#define RESIDUAL 1
#define DZ 2
#define DC 5

uniform uvec4 mantissas[11];
uniform int exponents[11];
#define GIVEN(k) Scaled(number_of(mantissas[k]), exponents[k])
#define TO_Z GIVEN(0), GIVEN(1)
#define TO_C GIVEN(2), GIVEN(3)
#define REFERENCE_C GIVEN(4)
#define FIRST_DZ(k) GIVEN(5 + k)
#define RATE_OF_C(k) GIVEN(7 + k)
#define ESCAPE GIVEN(9)
#define ARRIVAL GIVEN(10)

uniform int grid_exponent, last_step;
uniform float low_level, high_level, arrival_level;

#if TANGENTS == 0
#define EACH_TANGENT(s)
#elif TANGENTS == 1
#define EACH_TANGENT(s) { const int k = 0; s }
#else
#define EACH_TANGENT(s) { const int k = 0; s } { const int k = 1; s }
#endif

#define DIRECT (-1)

struct State {
    Scaled z, c; // differences, until `skip` is DIRECT
    Scaled mark; // z at an earlier step, for Brent's test
#if TANGENTS > 0
    Scaled tangents[TANGENTS];
#endif
#if ARRIVES
    Scaled last;  // the squared residual
    float before; // log2 of the one before it
#endif
#if GATHER
    float gathered;
#endif
    int skip;     // the next entry of the tree
    int at, end;  // the points of the leaf in hand that are left
    int n, marked, marked_skip;
};

Scaled linear_apply(Scaled x, Scaled y, Scaled v)
{
    return scaled_add(scaled_term(x, Scaled(v.mantissa * PARTS(1, 0), v.exponent)),
                      scaled_term(y, Scaled(SWAPPED(v.mantissa) * PARTS(1, 0), v.exponent)));
}

Scaled scaled_dot(Scaled a, Scaled b)
{
    return scaled_make(number_dot(a.mantissa, b.mantissa), a.exponent + b.exponent);
}

bool exceeds(Scaled a, Scaled b)
{
    return MAP_SUB(a, b).mantissa.x > 0.0;
}

float scaled_log2(Scaled a)
{
    return float(max(a.exponent, -1023)) + log2_float(max(float(a.mantissa.x), 1.0));
}

vec2 scaled_to_floats(Scaled a)
{
    return ldexp(vec2(a.mantissa.xy), ivec2(clamp(a.exponent, -125, 125)));
}

State start(ivec2 ij)
{
    Scaled offset = scaled_make(deep_offset(ij), grid_exponent);
    State state;
    state.z = linear_apply(TO_Z, offset);
    state.c = linear_apply(TO_C, offset);
    state.mark = SCALED_HUGE;
    EACH_TANGENT(state.tangents[k] = FIRST_DZ(k);)
#if ARRIVES
    state.last = SCALED_HUGE;
    state.before = 0.0;
#endif
#if GATHER
    state.gathered = gather_first;
#endif
    state.skip = state.at = state.end = state.n = state.marked = state.marked_skip = 0;
    return state;
}

Scaled known_value(int row, int column)
{
    int first = row * ROW_TEXELS + column / 4 * 5;
    return Scaled(number_of(table_entry(known, first + 1 + column % 4)),
                  int(table_entry(known, first)[column % 4]));
}

#define KNOWN(column) known_value(row, column)

// Returns the residual.
Scaled take_step(inout State state, const bool direct, int turn, int row)
{
    Scaled inputs[8] = Scaled[](state.z, state.c, SCALED_ZERO, SCALED_ZERO, SCALED_ZERO,
                                RATE_OF_C(0), RATE_OF_C(1), SCALED_ZERO);
    Scaled results[5] = Scaled[](state.z, state.z, state.z, state.z, state.z);
    EACH_TANGENT(inputs[DZ + k] = state.tangents[k];)
    if (direct) {
        DIRECT_STEP
    } else {
        PERTURBED_STEP
    }
#if GATHER
    // Headings are left to the direct steps, with which orbits arrive.
    vec2 z = scaled_to_floats(state.z), c = scaled_to_floats(state.c), step = vec2(0);
    if (direct) {
        step = scaled_to_floats(MAP_SUB(results[Z], state.z));
    } else {
        int first = (row - TURNS) * POINT_TEXELS;
        z += scaled_to_floats(Scaled(number_of(table_entry(points, first + 3)),
                                     int(table_entry(points, first + 1).x)));
        c += scaled_to_floats(REFERENCE_C);
    }
    state.gathered = gather_step(state.gathered, z, step, c);
#endif
    state.z = results[Z];
    EACH_TANGENT(state.tangents[k] = results[DZ + k];)
    state.n++;
    return results[RESIDUAL];
}

Sample with_end(Sample result, Scaled z)
{
#if DETAIL == 3
    vec2 end = z.exponent < 125 ? scaled_to_floats(z) : vec2(1e38, 0);
    result.a = end.x;
    result.b = end.y;
#endif
    return result;
}

// Of an orbit whose z has passed the bailout, from log2 |z|^2 = `log_before`.
Sample beyond(State state, float log_before)
{
    if (ESCAPES == 0 || state.n > plan_iterations)
        return with_end(Sample(COUNT_UNDECIDED, 0.0, 0.0, 0.0), state.z);
    Scaled norm = scaled_dot(state.z, state.z);
    float log_norm = min(scaled_log2(norm), 1024.0);
    vec2 ratio = vec2(0);
#if TANGENTS > 0
    // |z| over the gradient of |z|, which for an analytic map is z over its derivative.
    Scaled x = state.tangents[0], y = state.tangents[TANGENTS - 1];
    y.mantissa = TANGENTS > 1 ? y.mantissa : number_times_i(x.mantissa);
    Scaled along_y = scaled_dot(state.z, y);
    along_y.mantissa = number_times_i(along_y.mantissa);
    ratio = scaled_to_floats(MAP_DIV(norm, MAP_SUB(scaled_dot(state.z, x), along_y)));
#endif
    Sample result = escaped_sample(state.n, log_norm, ratio);
    float before = max(log2_float(max(log_before, 0.0)), low_level);
    float after = min(log2_float(max(log_norm, 0.0)), high_level);
    result.fraction = clamp_fraction((smooth_base - before) / (after - before));
    return with_end(result, SCALED_HUGE);
}

// Whether the sample is where it was before, and so would repeat for ever.
bool repeats(inout State state)
{
    int period = state.n - state.marked;
    bool same = state.z == state.mark && state.skip == state.marked_skip && period > NEWTON_LAG &&
                period % TURNS == 0;
    if (period >= state.marked || state.skip != state.marked_skip && state.skip == DIRECT) {
        state.mark = state.z;
        state.marked = state.n;
        state.marked_skip = state.skip;
    }
    return same;
}

// The next two return whether the sample has ended. Then `result`, or else `log_before` for an
// orbit beyond the bailout, is set.
#define NO_ESCAPE 1e30

bool step_directly(inout State state, inout Sample result, inout float log_before)
{
    vec2 earlier = vec2(state.z.mantissa.xy);
    float log_earlier = 2.0 * float(max(state.z.exponent, -500)) +
                        log2_float(max(dot(earlier, earlier), 1.0));
    int turn = state.n % TURNS;
    Scaled residual = take_step(state, true, turn, turn);
    if (2 * state.z.exponent + 3 > ESCAPE.exponent && exceeds(scaled_dot(state.z, state.z), ESCAPE)) {
        log_before = log_earlier;
        return true;
    }
#if ARRIVES
    // Rounding leaves a residual of a few last places at a root.
    Scaled length = scaled_dot(residual, residual);
    Scaled noise = Scaled(SCALED_ONE.mantissa, max(2 * state.z.exponent, ARRIVAL.exponent) +
                                                   (DOUBLE == 1 ? -86 : -72));
    if (state.last.exponent <= max(ARRIVAL.exponent, noise.exponent) + 1 &&
        !exceeds(state.last, scaled_add(ARRIVAL, noise)) &&
        !exceeds(length, scaled_add(state.last, noise))) {
        result.count = state.n - NEWTON_LAG;
        result.fraction =
            clamp_fraction((state.before - arrival_level) / (state.before - scaled_log2(state.last)));
        result = with_end(result, state.z);
        return true;
    }
    state.before = state.last.exponent == SCALED_MOST ? state.before : scaled_log2(state.last);
    state.last = length;
#endif
    if (repeats(state))
        result.count = COUNT_CYCLE;
    result = with_end(result, state.z);
    return result.count == COUNT_CYCLE || state.n >= last_step;
}

// map_exit. `head` has the point's alarm, turn and `open`, and the first skip of its target.
bool answer_alarm(inout State state, ivec4 head, inout Sample result, inout float log_before)
{
    int first = state.at * POINT_TEXELS;
    ivec4 more = ivec4(table_entry(points, first + 1));
    bool open = state.z.exponent >= head.z, rim = (more.w & 1) != 0, last = more.w >= 2;
    if (head.w >= 0 && !open) {
        Scaled near = scaled_add(Scaled(number_of(table_entry(points, first + 4)), more.y), state.z);
        if (last || near.exponent < state.z.exponent ||
            near.exponent == state.z.exponent &&
                pair_extent(near.mantissa.xy) < pair_extent(state.z.mantissa.xy)) {
            state.z = near;
            state.skip = head.w;
            state.end = state.at;
            result.count = repeats(state) ? COUNT_CYCLE : COUNT_UNDECIDED;
            return result.count == COUNT_CYCLE;
        }
    }
    if (!open && !last && !rim)
        return false;
    Scaled reference = Scaled(number_of(table_entry(points, first + 3)), more.x);
    Scaled z = scaled_add(reference, state.z);
    Scaled room = Scaled(number_of(table_entry(points, first + 5)), more.z);
    bool escapes = exceeds(scaled_dot(scaled_choose(rim, scaled_add(reference, z), z),
                                      scaled_choose(rim, state.z, z)),
                           scaled_choose(rim, room, ESCAPE));
    if (!open && !last && !escapes)
        return false;
    vec2 logs = uintBitsToFloat(table_entry(points, first + 2).xy);
    state.z = z;
    state.c = scaled_add(REFERENCE_C, state.c);
    state.skip = DIRECT;
    state.end = state.at;
#if ARRIVES
    state.before = logs.y;
#endif
    log_before = escapes ? logs.x : NO_ESCAPE;
    return escapes || state.n >= last_step;
}

// Takes the next skip, or enters it. Returns whether that has passed the limit.
bool try_skip(inout State state)
{
    int first = state.skip * SKIP_TEXELS;
    ivec4 head = ivec4(table_entry(skips, first)); // reach, first, end, after
    if (state.z.exponent >= head.x) {
        state.at = head.y;
        state.end = head.w == ++state.skip ? head.z : head.y;
        return false;
    }
    ivec4 sizes = ivec4(table_entry(skips, first + 1));
#define COLUMN(k) Scaled(number_of(table_entry(skips, first + 2 + k)), sizes[k])
    Scaled zx = COLUMN(0), zy = COLUMN(1), cx = COLUMN(2), cy = COLUMN(3);
    state.z = scaled_add(linear_apply(zx, zy, state.z), linear_apply(cx, cy, state.c));
    EACH_TANGENT(state.tangents[k] = scaled_add(linear_apply(zx, zy, state.tangents[k]),
                                                linear_apply(cx, cy, RATE_OF_C(k)));)
#if GATHER
    state.gathered =
        gather_join(state.gathered, uintBitsToFloat(table_entry(skip_sums, state.skip).xy));
#endif
    state.skip = head.w;
    bool passes = head.z - head.y > plan_iterations - state.n;
    state.n += head.z - head.y;
    return passes;
}

bool advance(inout State state, int steps, inout uint executed, out Sample result)
{
    result = Sample(COUNT_UNDECIDED, 0.0, 0.0, 0.0);
    float log_before = NO_ESCAPE;
    bool ended = false;
    int taken = 0;
    // Two loops, so that no lane pays for the kind of step that it does not take.
    for (; taken < steps && !ended && state.skip != DIRECT; taken++) {
        if (state.at == state.end)
            ended = try_skip(state);
        if (state.at == state.end)
            continue;
        ivec4 head = ivec4(table_entry(points, state.at * POINT_TEXELS));
        if (state.z.exponent >= head.x)
            ended = answer_alarm(state, head, result, log_before);
        if (state.at != state.end) {
            take_step(state, false, head.y, TURNS + state.at++);
            ended = state.n > plan_iterations;
        }
    }
    for (; taken < steps && !ended; taken++)
        ended = step_directly(state, result, log_before);
    executed += uint(taken);
    if (log_before != NO_ESCAPE)
        result = beyond(state, log_before);
#if GATHER
    result = with_look(result, state.gathered, scaled_to_floats(state.z), scaled_to_floats(state.c));
#endif
    return ended;
}

#include "iterate.glsl"
