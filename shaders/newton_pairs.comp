#version 430
// Newton's method as deep/newton.h sets it out, in pairs of floats: for what single floats cannot
// hold. Every number is a Scaled one, and every step is by factors.
// variants: DOUBLE=0 LANES=1

#include "newton_tables.glsl"

uniform uvec4 arrival;
uniform int arrival_exponent;
uniform float first_log_before;

struct State {
    Scaled z, mark;   // from their anchors
    float log_before; // of the squared distance to the nearest root, a step ago
    int anchor, mark_anchor;
    int stage; // the next
    int n;
    uint taken;
};

State start(ivec2 ij)
{
    return State(scaled_make(deep_offset(ij), 0), SCALED_ZERO, first_log_before, first_anchor, -1, 0,
                 journey_steps, 0u);
}

Scaled horner(int first, int count, Scaled w)
{
    Scaled sum = scaled_number(first);
    for (int k = 1; k < count; k++)
        sum = scaled_add(scaled_term(sum, w), scaled_number(first + k));
    return sum;
}

// False at a pole.
bool run_stages(inout State s, inout int steps)
{
    for (; steps > 0 && s.stage < stage_count; steps--) {
        ivec3 stage = ivec3(table_entry(stages, s.stage++).xyz);
        Scaled w = horner(stage.x, stage.y, s.z);
        if (stage.z > 0) {
            Scaled bottom = horner(stage.x + stage.y, stage.z, s.z);
            if (bottom.exponent < POLE)
                return false;
            w = scaled_div(w, bottom);
        }
        s.z = scaled_make(w.mantissa, w.exponent + (s.stage == stage_count ? journey_exponent : 0));
    }
    return true;
}

Scaled from_point(State s, int point)
{
    return scaled_add(s.z, scaled_number(offset_place(s.anchor, point)));
}

// Brings z back from far out. False if that takes more than the limit.
bool come_back(inout State s)
{
    if (s.z.exponent <= far_exponent + LONG_STEP)
        return true;
    s.z = from_point(s, 2 * root_count - 1);
    s.anchor = root_count;
    for (int j = min(leap_count - 1, findMSB(plan_iterations - s.n)); j >= 0; j--) {
        Scaled next = scaled_mul(s.z, scaled_number(first_leap + j));
        bool taken = next.exponent >= far_exponent && 1 << j <= plan_iterations - s.n;
        s.z = scaled_choose(taken, next, s.z);
        s.n += taken ? 1 << j : 0;
    }
    return leap_count > 0 || s.z.exponent <= far_exponent + TOO_FAR;
}

Scaled scaled_norm(Scaled a)
{
    return scaled_make(number_dot(a.mantissa, a.mantissa), 2 * a.exponent);
}

// Of real numbers.
bool scaled_less(Scaled a, Scaled b)
{
    return scaled_add(a, Scaled(-b.mantissa, b.exponent)).mantissa.x < 0.0;
}

// True when the sample has ended.
bool take_step(inout State s, inout Sample result)
{
    if (!come_back(s))
        return true;
    Scaled top = scaled_number(pull_place), nearest = SCALED_ZERO, least = SCALED_HUGE;
    int root = 0;
    for (int k = 0; k < root_count; k++) {
        Scaled offset = from_point(s, k), squared = scaled_norm(offset);
        bool nearer = scaled_less(squared, least);
        root = nearer ? k : root;
        nearest = scaled_choose(nearer, offset, nearest);
        least = scaled_choose(nearer, squared, least);
        top = scaled_mul(top, offset);
    }
    float log_now = float(max(least.exponent, -2000)) + log2_float(max(least.mantissa.x, 1.0));
    if (!scaled_less(Scaled(number_of(arrival), arrival_exponent), least))
        result = arrived_sample(s.n, s.log_before, log_now, root);
    else if (s.z == s.mark && s.anchor == s.mark_anchor)
        result.count = COUNT_CYCLE;
    if (result.count != COUNT_UNDECIDED || s.n == plan_iterations)
        return true;

    bool marks = s.taken >= uint(FIRST_MARK) && (s.taken & (s.taken - 1u)) == 0u;
    s.mark = scaled_choose(marks, s.z, s.mark);
    s.mark_anchor = marks ? s.anchor : s.mark_anchor;
    s.log_before = log_now;
    Scaled bottom = SCALED_ONE;
    for (int k = root_count; k < 2 * root_count - 1; k++)
        bottom = scaled_mul(bottom, from_point(s, k));
    if (bottom.exponent < SCALED_LEAST / 2)
        return true;
    s.z = scaled_add(nearest, scaled_div(top, bottom));
    s.anchor = root;
    s.n++;
    s.taken++;
    return false;
}

bool advance(inout State s, int steps, inout uint executed, out Sample result)
{
    result = Sample(COUNT_UNDECIDED, 0.0, 0.0, 0.0);
    int left = steps;
    bool ended = !run_stages(s, left);
    for (; !ended && left > 0; left--)
        ended = take_step(s, result);
    executed += uint(steps - left);
    return ended;
}

#include "iterate.glsl"
