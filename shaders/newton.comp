#version 430
// Newton's method on a polynomial, operation for operation as reference/newton.inc; with STAGES,
// after those of deep/newton.h. The sums of the form with coefficients are generated.
// variants: DOUBLE=0|1 LANES=1 STAGES=0|1 FACTORED=1
// variants: DOUBLE=0|1 LANES=1 STAGES=0|1 FACTORED=0 CAREFUL=0|1 REAL=0 ROOTS=2 WATCHED=2 FOLD=0
// variants: DOUBLE=0 LANES=4 STAGES=0 FACTORED=0 CAREFUL=0 REAL=1 ROOTS=3 WATCHED=1 FOLD=3 AT_ONCE=1
// generated: Pair bottom_at(Pair z) { return pair_add(z, bottom[1]); }
// generated: Pair top_times(Pair z, Pair factor) { return times_constant(factor, top[0]); }

#include "newton_factors.glsl"
#include "repeat.glsl"

uniform Real arrival, first_before;

struct State {
    Orbit orbit;
    Pair mark;   // for Brent's test
    Real before; // the squared distance to the nearest root, a step ago
    uint taken, due; // steps so far, and at the next mark
#if FACTORED
    int mark_anchor;
#endif
#if STAGES
    int stage; // the next
#endif
};

State start(ivec2 ij)
{
    State s;
    s.orbit = Orbit(sample_point(ij), first_anchor, plan_iterations - journey_steps);
    s.mark = Pair(3e38);
    s.before = first_before;
    s.taken = 0u;
    s.due = uint(FIRST_MARK);
#if FACTORED
    s.mark_anchor = -1;
#endif
#if STAGES
    s.stage = 0;
#endif
    return s;
}

#if STAGES

Pair horner(int first, int count, Pair w)
{
    Pair sum = Pair(0);
    for (int k = first; k < first + count; k++)
        sum = pair_add(pair_mul(sum, w), number_of(table_entry(numbers, k)).xy);
    return sum;
}

// At a multiple pole, powers of w leave the range of floats.
Pair scaled_horner(int first, int count, Pair w, out int exponent)
{
    Pair sum = Pair(0);
    exponent = SCALED_LEAST;
    for (int k = first; k < first + count; k++) {
        Scaled term = scaled_number(k);
        int carried = exponent;
        exponent = max(carried, term.exponent);
        sum = normalized(
            pair_add(pair_scale(pair_mul(sum, w), power_of_two(carried - exponent)),
                     pair_scale(term.mantissa.xy, power_of_two(term.exponent - exponent))),
            exponent);
    }
    return sum;
}

// False if the sample is lost.
bool run_stages(inout State s, inout int steps)
{
    for (; steps > 0 && s.stage < stage_count; steps--) {
        ivec3 stage = ivec3(table_entry(stages, s.stage++).xyz);
        int above = 0, below = 0;
        Pair w = horner(stage.x, stage.y, s.orbit.z);
        if (stage.z > 0) {
            Pair divisor = scaled_horner(stage.x + stage.y, stage.z, s.orbit.z, below);
            if (below < POLE || pair_norm(divisor) < Real(1))
                return false;
            w = pair_mul(w, pair_inverse(divisor, pair_norm(divisor)));
        }
        s.orbit.z = s.stage < stage_count ? pair_scale(w, power_of_two(-below)) : Pair(0);
        if (s.stage == stage_count) {
            w = normalized(w, above);
            return land(s.orbit, w, above - below + journey_exponent);
        }
    }
    return true;
}

#endif

#if FACTORED

Real nearest_root(Orbit orbit, out int root)
{
    return nearest_factor(orbit, root);
}

// Steps until the sample ends, which is true, or has taken `last` steps.
bool converge(inout State s, uint last, out bool lost, out bool cycle)
{
    lost = cycle = false;
    for (; s.taken != last; s.taken++) {
        int root;
        Real squared = nearest_factor(s.orbit, root);
        cycle = s.orbit.z == s.mark && s.orbit.anchor == s.mark_anchor;
        if (squared <= arrival || cycle || s.orbit.left == 0)
            return true;
        if (s.taken == s.due) {
            s.mark = s.orbit.z;
            s.mark_anchor = s.orbit.anchor;
            s.due *= 2u;
        }
        s.before = squared;
        lost = !step_by_factors(s.orbit, root);
        if (lost)
            return true;
    }
    return false;
}

#else

uniform Pair top[ROOTS], bottom[ROOTS], roots[ROOTS], watched[WATCHED], shrink;
uniform Real far, tiny;

Pair times_constant(Pair a, Pair constant)
{
    return REAL != 0 ? pair_scale(a, constant.x) : pair_mul(a, constant);
}

#include "generated"

Real nearest_root(Orbit orbit, out int root)
{
    Real least = pair_norm(pair_sub(orbit.z, roots[0]));
    root = 0;
    for (int k = 1; k < ROOTS; k++) {
        Real squared = pair_norm(pair_sub(orbit.z, roots[k]));
        root = squared < least ? k : root;
        least = min(squared, least);
    }
    return least;
}

// The same distance, from fewer roots.
Real watch_roots(Pair z)
{
    Pair folded = Pair((FOLD & 1) != 0 ? abs(z.x) : z.x, (FOLD & 2) != 0 ? abs(z.y) : z.y);
    Real least = pair_norm(pair_sub(folded, watched[0]));
    for (int k = 1; k < WATCHED; k++)
        least = min(pair_norm(pair_sub(folded, watched[k])), least);
    return least;
}

Pair clamped(Pair z)
{
    return min(max(z, -far), far);
}

// The hot loop. It stops at a pole, and before step `last` or the one that the limit forbids.
void step_by_coefficients(inout State s, uint last)
{
    uint first = s.taken, stop = first + min(last - first, uint(s.orbit.left));
    for (;; s.taken++) {
        Pair z = s.orbit.z, near = clamped(z), divisor = bottom_at(near);
        Real squared = watch_roots(z), norm = pair_norm(divisor);
        if (squared <= arrival || z == s.mark || s.taken == stop || norm < tiny)
            break;
        s.mark = s.taken == s.due ? z : s.mark;
        s.due = s.taken == s.due ? 2u * s.due : s.due;
        s.before = squared;
        s.orbit.z = pair_add(times_constant(z, shrink), top_times(near, pair_inverse(divisor, norm)));
    }
    s.orbit.left -= int(s.taken - first);
}

// Steps until the sample ends, which is true, or has taken `last` steps.
bool converge(inout State s, uint last, out bool lost, out bool cycle)
{
    lost = false;
#if CAREFUL
    for (;; s.taken++) {
        step_by_coefficients(s, last);
        int root;
        Real squared = nearest_root(s.orbit, root);
        if (squared <= arrival || s.orbit.z == s.mark || s.taken == last || s.orbit.left == 0)
            break;
        s.mark = s.taken == s.due ? s.orbit.z : s.mark;
        s.due = s.taken == s.due ? 2u * s.due : s.due;
        s.before = squared;
        lost = !step_by_factors(s.orbit, root);
        if (lost)
            break;
        s.orbit = Orbit(from_point(s.orbit, 2 * root_count - 1), root_count, s.orbit.left);
    }
#else
    step_by_coefficients(s, last);
#endif
    cycle = s.orbit.z == s.mark;
    return s.taken != last;
}

#endif

bool advance(inout State s, int steps, inout uint executed, out Sample result)
{
    result = Sample(COUNT_UNDECIDED, 0.0, 0.0, 0.0);
#if STAGES
    int stage = s.stage;
    bool alive = run_stages(s, steps);
    executed += uint(s.stage - stage);
    if (!alive || s.stage < stage_count)
        return !alive;
#endif
    uint first = s.taken;
    bool lost, cycle, ended = converge(s, first + uint(steps), lost, cycle);
    executed += s.taken - first;

    int root;
    Real squared = nearest_root(s.orbit, root);
    result.count = cycle && !lost ? COUNT_CYCLE : COUNT_UNDECIDED;
    if (squared <= arrival && !lost)
        result = arrived_sample(plan_iterations - s.orbit.left, log2_real(s.before),
                                log2_real(squared), root);
    return ended;
}

#if LANES > 1

// One of the steps before the first mark, without a branch.
void early_step(inout State s, bool live, inout uint executed)
{
    Pair z = s.orbit.z, near = clamped(z), divisor = bottom_at(near);
    Real squared = watch_roots(z), norm = pair_norm(divisor);
    Pair next = pair_add(times_constant(z, shrink), top_times(near, pair_inverse(divisor, norm)));
    bool moves = all(bvec4(live, squared > arrival, norm >= tiny, s.orbit.left > 0));
    s.orbit.z = moves ? next : z;
    s.before = moves ? squared : s.before;
    s.orbit.left -= int(moves);
    s.taken += uint(moves);
    executed += uint(moves);
}

// For coefficients without stages. The steps that nearly all samples need hide each other's latency.
void advance(inout State states[LANES], inout bool live[LANES], int steps, inout uint executed,
             out Sample results[LANES])
{
    bool fresh[LANES];
    EACH_LANE(fresh[lane] = live[lane] && states[lane].taken == 0u;)
    REPEAT(5, EACH_LANE(early_step(states[lane], fresh[lane], executed);))
    EACH_LANE(live[lane] = !advance(states[lane], live[lane] ? steps : 0, executed, results[lane]) &&
                           live[lane];)
}
#endif

#include "iterate.glsl"
