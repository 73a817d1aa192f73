#version 430
// Newton's method by perturbation, as deep/newton.h sets it out. Every number is a Scaled one,
// in the last steps too: near a pole, powers of z soon leave the range of floats.
// variants: DOUBLE=0|1 LANES=1

#include "deep.glsl"

#define LEAPS 31
#define POLE (-900)  // the exponent of DEEP_NEWTON_POLE
#define FARTHEST 500 // DEEP_NEWTON_FARTHEST

TABLE(1, stages); // first, top, bottom
// Mantissa, then exponent: the stages' terms, the coefficients from the highest down, the leaps.
TABLE(2, terms);

uniform int stage_count, first_coefficient, first_leap;
uniform int journey_steps, journey_exponent, far_exponent;
uniform float journey_log_before;
uniform int degree, root_count;
uniform uvec4 roots[64], arrival, relax;
uniform int relax_exponent;

struct State {
    Scaled z, mark;
    float log_before; // of the squared distance to the nearest root, a step ago
    int stage;        // stage_count before leaping, and more after it
    int n, first_n;
};

State start(ivec2 ij)
{
    return State(scaled_make(deep_offset(ij), 0), SCALED_HUGE, journey_log_before, 0, 0, 0);
}

Scaled term(int index)
{
    return Scaled(number_of(table_entry(terms, 2 * index)),
                  int(table_entry(terms, 2 * index + 1).x));
}

Scaled horner(int first, int count, Scaled w)
{
    Scaled sum = term(first);
    for (int k = 1; k < count; k++)
        sum = scaled_add(scaled_term(sum, w), term(first + k));
    return sum;
}

// False at a pole.
bool run_stages(inout State s, inout int steps)
{
    for (; steps > 0 && s.stage < stage_count; steps--, s.stage++) {
        ivec3 stage = ivec3(table_entry(stages, s.stage).xyz);
        Scaled bottom = horner(stage.x + stage.y, stage.z, s.z);
        if (bottom.exponent < POLE)
            return false;
        s.z = scaled_div(horner(stage.x, stage.y, s.z), bottom);
    }
    return true;
}

// Brings z back from far out. False if that takes more than the limit.
bool come_back(inout State s)
{
    s.z = scaled_make(s.z.mantissa, s.z.exponent + journey_exponent);
    uint n = uint(journey_steps);
    for (int j = LEAPS - 1; j >= 0 && s.z.exponent >= far_exponent; j--) {
        Scaled next = scaled_mul(s.z, term(first_leap + j));
        bool still_far = next.exponent >= far_exponent;
        s.z = scaled_choose(still_far, next, s.z);
        n += still_far ? 1u << j : 0u;
    }
    s.n = s.first_n = int(n);
    s.stage++;
    return n <= uint(plan_iterations);
}

// From the nearest root, and of equals the first, to z. Far points are drawn in to stay in range.
Number from_root(Scaled z, out int root)
{
    Number point = number_shift(z.mantissa, min(z.exponent, EXPONENT_BIAS / 2 - 3));
    Number nearest = number_add(point, -number_of(roots[0]));
    root = 0;
    for (int k = 1; k < root_count; k++) {
        Number gap = number_add(point, -number_of(roots[k]));
        bool nearer = pair_norm(gap.xy) < pair_norm(nearest.xy);
        root = nearer ? k : root;
        nearest = nearer ? gap : nearest;
    }
    return nearest;
}

// False at a pole.
bool take_step(inout Scaled z)
{
    Scaled value = SCALED_ONE, slope = SCALED_ZERO;
    for (int k = 1; k <= degree; k++) {
        slope = scaled_add(scaled_term(slope, z), value);
        value = scaled_add(scaled_term(value, z), term(first_coefficient + k));
    }
    if (slope.exponent == SCALED_LEAST)
        return false;
    Scaled factor = Scaled(-number_of(relax), relax_exponent);
    z = scaled_add(z, scaled_term(scaled_div(value, slope), factor));
    return true;
}

bool converge(inout State s, inout int steps, inout Sample result)
{
    for (; steps > 0; steps--, s.n++) {
        int root, taken = s.n - s.first_n;
        Number gap = from_root(s.z, root), squared = number_dot(gap, gap);
        float log_now = log2_real(squared.x);
        if (number_add(squared, -number_of(arrival)).x <= Real(0))
            result = Sample(s.n, arrival_fraction(s.log_before, log_now), root, 0.0);
        else if (s.z == s.mark)
            result.count = COUNT_CYCLE;
        s.mark = scaled_choose((taken & (taken - 1)) == 0, s.z, s.mark);
        s.log_before = log_now;
        if (result.count != COUNT_UNDECIDED || s.n == plan_iterations || s.z.exponent > FARTHEST ||
            !take_step(s.z))
            return true;
    }
    return false;
}

bool advance(inout State s, int steps, inout uint executed, out Sample result)
{
    result = Sample(COUNT_UNDECIDED, 0.0, 0.0, 0.0);
    int left = steps;
    bool finished = !run_stages(s, left) || (s.stage == stage_count && !come_back(s)) ||
                    (s.stage > stage_count && converge(s, left, result));
    executed += uint(steps - left);
    return finished;
}

#include "iterate.glsl"
