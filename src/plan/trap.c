/*
 * The proof. A rounded orbit is an exact one of the maps z^d + c + e_k, with errors |e_k| <= e. Say
 * that a point holds for n steps if it stays within a bound for n steps under all such errors.
 * Cover the rim of a disc with small discs, and follow each in disc arithmetic until it lies inside
 * the large one again. If the large disc holds for n steps, its rim then holds for n + 1; and so
 * does all of it, since for given errors each iterate is a polynomial, and is greatest on the rim.
 * A small disc that reaches the limit without coming back serves as well, up to that limit.
 *
 * Nothing else needs to be exact: the cycle only suggests which discs to try.
 */
#include "plan/trap.h"

#include <math.h>

#include "base/integer.h"
#include "base/memory.h"

enum {
    LONGEST_PERIOD = 2048,
    NEWTON_STEPS = 40,
    FIRST_ARCS = 16,
    MOST_HALVINGS = 11, /* of an arc */
    RADII = 40,         /* that are tried, each RADIUS_RATIO of the one before */
    LEAST_WORK = 1 << 15,
    MOST_WORK = 1 << 20, /* in complex products */
};

#define RADIUS_RATIO 0.85

/* Covers the rounding of radii here, and of the test for being caught in a kernel. */
#define SLACK 0x1p-45
#define TEST_SLACK 0x1p-18

typedef struct Disc {
    Complex center;
    double radius;
} Disc;

typedef struct Attractor {
    int period;
    Complex point; /* the nearest to 0, where the largest component of the basin is */
    double size;   /* about the radius of that component */
    bool neutral;  /* it draws no orbit much nearer within the limit */
} Attractor;

typedef struct Proof {
    const Plan *plan;
    double bound, error;
    int64_t work; /* that is left */
    Disc disc;
    bool forever;
} Proof;

/* z^(d-1) */
static inline Complex lower_power(const Plan *plan, Complex z)
{
    Complex power = z;
    for (int k = 2; k < plan->degree; k++)
        power = complex_mul(power, z);
    return power;
}

static inline Complex next_point(const Plan *plan, Complex z)
{
    return complex_add(complex_mul(lower_power(plan, z), z), plan->c);
}

/* Newton's method on f^period(z) - z. Returns |multiplier|, which is not below 2 on failure. */
static double solve_cycle(Proof *proof, int period, Complex *point)
{
    const Plan *plan = proof->plan;
    for (int k = 0; k < NEWTON_STEPS && proof->work > 0 && complex_norm(*point) < 16; k++) {
        Complex z = *point, slope = {1, 0};
        for (int n = 0; n < period; n++) {
            slope = complex_scale(complex_mul(slope, lower_power(plan, z)), plan->degree);
            z = next_point(plan, z);
        }
        proof->work -= period * (plan->degree - 1);
        const Complex miss = complex_sub(z, *point);
        if (complex_norm(miss) < 1e-26)
            return complex_abs(slope);
        *point = complex_sub(*point, complex_div(miss, (Complex){slope.re - 1, slope.im}));
    }
    return 2;
}

/* About its point nearest 0, f^period is nearly A z^d + B, which is z^d + c at another scale. */
static Attractor describe_cycle(const Plan *plan, int period, Complex z, double multiplier)
{
    const double turns = (double)plan->iterations / period;
    Attractor found = {period, z, .neutral = pow(multiplier, turns) > 0.5};
    for (int n = 1; n < period; n++) {
        z = next_point(plan, z);
        found.point = complex_norm(z) < complex_norm(found.point) ? z : found.point;
    }
    double gain = 1;
    z = found.point;
    for (int n = 1; n < period; n++) {
        z = next_point(plan, z);
        gain *= plan->degree * sqrt(complex_norm(lower_power(plan, z)));
    }
    found.size = fmin(pow(gain, 1.0 / (1 - plan->degree)), 1);
    return found;
}

/*
 * The period is among the steps at which the critical orbit comes nearer to 0 than ever before.
 * Where no cycle attracts, one that repels too weakly to tell within the limit will do.
 */
static bool find_attractor(Proof *proof, int steps, Attractor *found)
{
    const Plan *plan = proof->plan;
    Complex z = {0, 0};
    double nearest = INFINITY;
    found->period = 0;
    for (int period = 1; period <= steps; period++) {
        z = next_point(plan, z);
        if (complex_norm(z) >= nearest)
            continue;
        nearest = complex_norm(z);
        Complex point = z;
        const double multiplier = solve_cycle(proof, period, &point);
        const bool attracts = multiplier < 1 - 1e-6;
        const bool weak = multiplier < 1 + fmin(0.01, (double)period / plan->iterations);
        if (attracts || (weak && !found->period))
            *found = describe_cycle(plan, period, point, multiplier);
        if (attracts)
            break;
    }
    return found->period > 0;
}

/* The greatest |z| on `steps` steps of an orbit; infinite if it escapes. */
static double orbit_reach(const Plan *plan, Complex z, int steps)
{
    double norm = 0;
    for (int n = 0; n < steps; n++) {
        z = next_point(plan, z);
        if (!(complex_norm(z) <= 4))
            return INFINITY;
        norm = complex_norm(z) > norm ? complex_norm(z) : norm;
    }
    return sqrt(norm);
}

/* Holds every rounded step from the disc: its radius grows by (|z| + r)^d - |z|^d, and the error.
 */
static Disc next_disc(const Proof *proof, Disc disc, double modulus)
{
    const double outer = modulus + disc.radius;
    double gain = outer + modulus, power = modulus;
    for (int k = 2; k < proof->plan->degree; k++) {
        power *= modulus;
        gain = gain * outer + power;
    }
    return (Disc){next_point(proof->plan, disc.center),
                  disc.radius * (1 + SLACK) * gain + proof->error};
}

static bool is_within(Disc inner, Disc outer)
{
    const double room = outer.radius * (1 - SLACK) - inner.radius;
    return room > 0 && complex_norm(complex_sub(inner.center, outer.center)) < room * room;
}

typedef enum Fate { FATE_HOLDS, FATE_SPREADS, FATE_FAILS } Fate;

static Fate follow(Proof *proof, Disc disc)
{
    const Plan *plan = proof->plan;
    for (int32_t n = 0; (proof->work -= plan->degree - 1) > 0; n++) {
        const double modulus = sqrt(complex_norm(disc.center));
        if (!(modulus + disc.radius < proof->bound))
            return isinf(orbit_reach(plan, disc.center, least(n + 8, 64))) ? FATE_FAILS
                                                                           : FATE_SPREADS;
        if (n > 0 && is_within(disc, proof->disc))
            return FATE_HOLDS;
        if (n == plan->iterations) {
            proof->forever = false;
            return FATE_HOLDS;
        }
        disc = next_disc(proof, disc, modulus);
    }
    return FATE_FAILS;
}

/* The rim from angle - half to angle + half. */
static bool arc_holds(Proof *proof, double angle, double half, int halvings)
{
    const Disc *disc = &proof->disc;
    const Complex middle = complex_add(disc->center, complex_polar(disc->radius, angle));
    const Fate fate = follow(proof, (Disc){middle, disc->radius * half * 1.001 + SLACK});
    if (fate != FATE_SPREADS || halvings == MOST_HALVINGS)
        return fate == FATE_HOLDS;
    return arc_holds(proof, angle - half / 2, half / 2, halvings + 1) &&
           arc_holds(proof, angle + half / 2, half / 2, halvings + 1);
}

/* Spends at most half of the work that is left, so that smaller discs still get their turn. */
static bool disc_holds(Proof *proof, Disc disc)
{
    const int64_t spared = proof->work / 2;
    proof->work -= spared;
    proof->disc = disc;
    proof->forever = true;
    bool holds = true;
    for (int k = 0; holds && k < FIRST_ARCS; k++) {
        const int arc = k * 7 % FIRST_ARCS; /* in an order that soon meets a bad side */
        holds = arc_holds(proof, 2 * M_PI * arc / FIRST_ARCS, M_PI / FIRST_ARCS, 0);
    }
    proof->work += spared;
    return holds;
}

/*
 * From the largest down. The basin is widest on the side of the critical point, so discs are moved
 * that way. A parabolic cycle lies on the Julia set, and a disc may then have to leave it out.
 */
static bool find_disc(Proof *proof, const Attractor *cycle)
{
    const double shifts[] = {cycle->neutral ? 1.05 : 0.9, 0.45, 0};
    const double distance = complex_abs(cycle->point);
    double radius = cycle->size;
    for (int k = 0; k < RADII && proof->work > 1 && radius > 16 * proof->error; k++) {
        radius *= RADIUS_RATIO;
        for (int s = 0; s < COUNT_OF(shifts); s++) {
            const double shift = shifts[s] * radius;
            const Complex center =
                complex_scale(cycle->point, shift < distance ? 1 - shift / distance : 0);
            if (disc_holds(proof, (Disc){{(float)center.re, (float)center.im}, radius}))
                return true;
        }
    }
    return false;
}

/*
 * A complex product errs by less than sqrt(5) roundings, and z^d by d - 1 times that. The sum and
 * c are rounded once each. The discs' own centers are rounded in the same way, in double.
 */
static double step_error(const Plan *plan, double bound, double roundoff)
{
    const double power = pow(bound, plan->degree), c = complex_abs(plan->c);
    return (roundoff + 0x1p-52) * ((2.25 * (plan->degree - 1) + 1) * power + 2.01 * c);
}

Trap trap_find(const Plan *plan, double roundoff)
{
    const Trap none = {.period = 1, .count = COUNT_CYCLE};
    const int steps = least(plan->iterations, LONGEST_PERIOD);
    const double reach = plan->julia ? orbit_reach(plan, (Complex){0, 0}, steps) : INFINITY;
    if (isinf(reach))
        return none;

    const double most_steps = (double)plan->scene.width * plan->scene.height * plan->iterations;
    Proof proof = {plan,
                   .bound = fmin(fmax(reach, 1) * pow(1.5, 1.0 / plan->degree),
                                 plan->bailout * (1 - TEST_SLACK)),
                   .work = (int64_t)fmin(fmax(most_steps / 4096, LEAST_WORK), MOST_WORK)};
    proof.error = step_error(plan, proof.bound, roundoff);
    Attractor cycle;
    if (!find_attractor(&proof, steps, &cycle) || !find_disc(&proof, &cycle))
        return none;
    return (Trap){proof.disc.center, proof.disc.radius * proof.disc.radius * (1 - TEST_SLACK),
                  cycle.period, proof.forever ? COUNT_CYCLE : COUNT_UNDECIDED};
}
