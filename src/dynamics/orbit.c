#include "dynamics/orbit.h"

const char *const fate_names[] = {"undecided", "escapes", "root", "cycle", NULL};
const char *const connectivity_names[] = {"undecided", "connected", "dust", NULL};

enum {
    REMEMBERED = 128,      /* first points, each of which later ones are compared with */
    LONGEST_RETURN = 1024, /* the longest period that is looked for at the limit */
    RETURNS = 8,           /* how often an orbit must come back nearer, to count as drawn in */
};

static double distance(Complex a, Complex b)
{
    return sqrt(complex_norm(complex_sub(a, b)));
}

static double scale_of(Complex z)
{
    return 1 + fabs(z.re) + fabs(z.im);
}

/*
 * An orbit on a repelling cycle is thrown off by its own rounding errors, so it has to be caught at
 * its first return. Gives the earlier point that `now` equals within those errors, or -1.
 */
static int first_return(const Iterate *earlier, int count, Iterate now)
{
    if (!(now.error < 1e-9 * scale_of(now.value)))
        return -1;
    for (int m = count - 1; m >= 0; m--) {
        const double error = now.error + earlier[m].error;
        if (complex_norm(complex_sub(now.value, earlier[m].value)) <= error * error)
            return m;
    }
    return -1;
}

/* An orbit that converges was already near one turn before it arrived; one that lands was not. */
static bool has_landed(const Iterate *earlier, int first, int period)
{
    return first == 0 ||
           distance(earlier[first - 1].value, earlier[first + period - 1].value) > 1e-6;
}

static bool draws_nearer(const Map *map, Complex z, int stride, Complex target)
{
    for (int k = 0; k < RETURNS; k++) {
        const Complex next = iterate_times(map, z, stride).value;
        if (!(distance(next, target) < distance(z, target)))
            return false;
        z = next;
    }
    return true;
}

/* Of neutral cycles, only those whose multiplier is a root of unity draw orbits in. */
static bool can_attract(const Cycle *cycle, int stride)
{
    if (cycle->kind != CYCLE_NEUTRAL)
        return cycle->kind != CYCLE_REPELLING;
    const double turn = atan2(cycle->multiplier.im, cycle->multiplier.re) / cycle->period;
    return distance(complex_polar(1, turn * stride), (Complex){1, 0}) < 1e-9;
}

/* After how many steps the orbit comes back nearest to z; 0 where it does not come near. */
static int nearest_return(const Map *map, Complex z)
{
    double least = 0.05 * scale_of(z);
    int stride = 0;
    Complex w = z;
    for (int n = 1; n <= LONGEST_RETURN; n++) {
        w = map_step(map, w).value;
        if (distance(w, z) < least) {
            least = distance(w, z);
            stride = n;
        }
    }
    return stride;
}

/*
 * Looks for a cycle that does not repel near an orbit that has reached its limit, as orbits do
 * that creep. One far away is rounding on the way to infinity, as under z + 1/z. Gives the steps
 * after which the orbit returns, or 0.
 */
static int find_slow_cycle(const Map *map, Complex z, Cycle *cycle)
{
    const int stride = nearest_return(map, z);
    for (int period = 1; period <= stride; period++)
        if (stride % period == 0 && cycle_solve(map, z, period, cycle) &&
            cycle->kind != CYCLE_REPELLING && distance(cycle->point, z) < scale_of(z))
            return stride;
    return 0;
}

static bool creeps_into_cycle(const Map *map, Complex start, Complex z, Cycle *cycle)
{
    const int stride = find_slow_cycle(map, z, cycle);
    if (stride == 0 || !can_attract(cycle, stride))
        return false;
    /* Such a cycle always attracts a critical point, and z^d + c has only 0. */
    const bool critical = map->degree > 0 && start.re == 0 && start.im == 0;
    return critical || draws_nearer(map, z, stride, cycle->point);
}

/* Brent's test, on z_n against z_m for the last m that was a power of two. */
typedef struct Mark {
    Complex point;
    int64_t step;
    bool tried; /* so that an orbit lingering by a repelling cycle costs little */
} Mark;

static bool has_settled(const Map *map, Mark *mark, Complex z, int64_t n, Cycle *cycle)
{
    const double near = 1e-12 * scale_of(z);
    if (!mark->tried && complex_norm(complex_sub(z, mark->point)) <= near * near) {
        mark->tried = true;
        const int period = (int)(n - mark->step);
        if (cycle_through(map, z, period, cycle) && cycle->kind <= CYCLE_ATTRACTING &&
            distance(cycle->point, z) < 1e-6 * scale_of(z))
            return true;
    }
    if ((n & (n - 1)) == 0)
        *mark = (Mark){z, n, false};
    return false;
}

/* What `until` has ended is at infinity. */
static Complex shown_point(const Map *map, Complex z)
{
    const bool ended = map->function->until && z.re == (double)EXPR_ENDED;
    return ended || (map->far > 0 && complex_abs(z) > 0.999 * map->far) ? (Complex){INFINITY, 0}
                                                                        : z;
}

static ExprState state_at(const Map *map, Complex z)
{
    ExprState state = map->first;
    state.z = z;
    state.c = map->c;
    return state;
}

static void advance(const Map *map, ExprState *state)
{
    if (map->function->variables > 0)
        expr_advance(map->function, state);
    else
        state->z = map_step(map, state->z).value;
}

/* The cycles of z and its variables have no multiplier that is one number, and are not sought. */
static Orbit follow_with_variables(const Map *map, ExprState state, int64_t limit)
{
    int64_t n = 0;
    for (; n < limit && !map_escaped(map, state.z) && !isnan(scale_of(state.z)); n++)
        advance(map, &state);
    return (Orbit){map_escaped(map, state.z) ? FATE_ESCAPES : FATE_UNDECIDED, n, .last = state.z};
}

Orbit orbit_follow(const Map *map, Complex start, int64_t limit)
{
    if (map->function->variables > 0)
        return follow_with_variables(map, state_at(map, start), limit);
    Iterate earlier[REMEMBERED], now = iterate_start(start);
    Mark mark = {.tried = true};
    Orbit orbit = {.fate = FATE_UNDECIDED};

    for (int64_t n = 0;; n++) {
        orbit.steps = n;
        orbit.last = now.value;
        if (orbit.blurred == 0 && now.error > 0.01 * scale_of(now.value))
            orbit.blurred = n;
        if (map_escaped(map, now.value))
            orbit.fate = FATE_ESCAPES;
        else if (map_arrived(map, now.value, &orbit.last))
            orbit.fate = FATE_ROOT;
        if (orbit.fate != FATE_UNDECIDED || isnan(scale_of(now.value)))
            return orbit;

        if (n < REMEMBERED) {
            const int first = first_return(earlier, (int)n, now);
            if (first >= 0 && cycle_through(map, now.value, (int)n - first, &orbit.cycle)) {
                orbit.lands = has_landed(earlier, first, (int)n - first);
                break;
            }
            earlier[n] = now;
        }
        if (has_settled(map, &mark, now.value, n, &orbit.cycle))
            break;
        if (n >= limit) {
            if (creeps_into_cycle(map, start, now.value, &orbit.cycle))
                break;
            return orbit;
        }
        /* The slope is not needed, and would sink into slow denormal numbers. */
        now.slope = (Complex){0, 0};
        now = iterate_next(map, now);
    }
    orbit.fate = FATE_CYCLE;
    return orbit;
}

int orbit_points(const Map *map, Complex start, const Orbit *orbit, Complex *points, int capacity)
{
    int count = 0;
    ExprState state = state_at(map, start);
    for (; count < capacity && count <= orbit->steps; advance(map, &state))
        points[count++] = shown_point(map, state.z);
    return count;
}

void complex_describe(Complex z, int digits, Buffer *text)
{
    /* A part too small to show beside the other is left out. Adding 0 turns -0 into 0. */
    const double unseen = pow(10, -digits - 1) * fmax(fabs(z.re), fabs(z.im));
    if (!isfinite(z.re) || !isfinite(z.im))
        buffer_add(text, isinf(z.re) || isinf(z.im) ? "infinity" : "undefined");
    else if (fabs(z.im) <= unseen)
        buffer_printf(text, "%.*g", digits, z.re + 0.0);
    else if (fabs(z.re) <= unseen)
        buffer_printf(text, "%.*gi", digits, z.im);
    else
        buffer_printf(text, "%.*g%+.*gi", digits, z.re, digits, z.im);
}

void orbit_describe(const Orbit *orbit, Buffer *text)
{
    const long long steps = orbit->steps;
    const Cycle *cycle = &orbit->cycle;
    switch (orbit->fate) {
    case FATE_UNDECIDED:
        buffer_printf(text,
                      isnan(scale_of(orbit->last))
                          ? "breaks off at step %lld, which divides by zero or overflows"
                          : "is undecided after %lld steps",
                      steps);
        break;
    case FATE_ESCAPES:
        buffer_printf(text, "escapes at step %lld", steps);
        break;
    case FATE_ROOT:
        buffer_add(text, "arrives at the root ");
        complex_describe(orbit->last, 6, text);
        buffer_printf(text, " at step %lld", steps);
        break;
    case FATE_CYCLE:
        buffer_printf(text, "%s %s %s cycle of period %d, multiplier ",
                      orbit->lands ? "lands on" : "falls into",
                      cycle->kind == CYCLE_ATTRACTING ? "an" : "a", cycle_class_names[cycle->kind],
                      cycle->period);
        complex_describe(cycle->multiplier, 6, text);
        break;
    }
}

Connectivity julia_connectivity(const Map *map, int64_t limit)
{
    if (map->degree == 0)
        return JULIA_UNDECIDED;
    /* The answer is a fact about c, which a small bailout must not change. */
    Map safe = *map;
    safe.bailout = fmax(complex_abs(map->c), 2);
    const Orbit orbit = orbit_follow(&safe, (Complex){0, 0}, limit);
    if (orbit.fate == FATE_ESCAPES)
        return orbit.blurred ? JULIA_UNDECIDED : JULIA_DUST;
    /* Where the orbit of 0 escapes, every cycle repels; and a real orbit cannot leave [-2, 2]. */
    Cycle cycle;
    const bool on_needle = map->degree == 2 && map->c.im == 0 && map->c.re >= -2 && map->c.re <= 0;
    if (orbit.fate == FATE_CYCLE || on_needle || find_slow_cycle(&safe, orbit.last, &cycle))
        return JULIA_CONNECTED;
    return JULIA_UNDECIDED;
}
