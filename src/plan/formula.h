/* The tables of KERNEL_FORMULA. reference/formula.inc defines the iterations. */
#pragma once

#include "base/random.h"
#include "formula/program.h"
#include "formula/symmetry.h"
#include "plan/smooth.h"
#include "plan/wide.h"

/* The program turns z_n and w_n into z_n+1 and w_n+1. An orbit ends early ... */
typedef enum OrbitKind {
    /*
     * ... when z passes the bailout. For DETAIL_DISTANCE, w is dz/dpixel, or stands for it; for
     * DETAIL_VALUES its parts are those values.
     */
    ORBIT_ESCAPE,
    /* ... never. A z that reaches `far` is the point at infinity, and goes on from z = far. */
    ORBIT_SPHERE,
    /*
     * ... when z passes the bailout and is lost, or two steps after it has arrived at a root. w
     * holds the squared lengths of Newton's last two steps, the later first. z_n has arrived if
     * its step is within the tolerance and the next is no longer, as it would be near a pole.
     */
    ORBIT_NEWTON,
    /*
     * ... when z escapes, or has arrived at an attractor by the same test. In place of Newton's
     * step stands the map's own, s = f(z) - z. With cycles it is 1 / (1/s + the sum of weight / (z
     * - point) over their points), which is short near any of them. Escapes end at POINT_INFINITY.
     */
    ORBIT_SETTLE,
} OrbitKind;

static inline bool orbit_arrives(OrbitKind orbit)
{
    return orbit == ORBIT_NEWTON || orbit == ORBIT_SETTLE;
}

static inline bool orbit_escapes(OrbitKind orbit)
{
    return orbit == ORBIT_ESCAPE || orbit == ORBIT_SETTLE;
}

enum { NEWTON_LAG = 2 };

/* Of the method sensitivity: orbits that end less than 0.01 apart stayed together. */
#define TOGETHER_NORM 1e-4

/* The arguments of exp, sinh and cosh stop here, so that their ratios stay finite and true. */
#define EXP_LIMIT_F32 70
#define EXP_LIMIT_F64 600

/* A smaller divisor counts as this, so 1/0 is vast, 1/(1/0) is about 0, and 0/0 is 0. */
#define LEAST_DIVISOR_F32 1e-36F
#define LEAST_DIVISOR_F64 1e-300

/* The logarithm of 0: beyond every default bailout, and yet 0 times it is 0. */
#define LOG_OF_ZERO (-1e30)

/* What DETAIL_POINT holds, as a real number, for a last point that is no smaller or is not finite.
 */
#define POINT_INFINITY 1e38F

typedef struct FormulaTables {
    OrbitKind orbit;
    bool paired;       /* the method sensitivity: two orbits for each sample */
    bool keeps_end;    /* the last point is wanted, also of an orbit that is known to cycle */
    int32_t steps;     /* the most that an orbit takes */
    Symmetry symmetry; /* of the counts; none where there is chance or Newton's method */
    Program program;
    Complex first_w;
    /*
     * Without code, or else run once before the count begins: on the first z and w, and on states
     * that are 0. It has the states of `program`.
     */
    Program begin;
    int watched; /* the first states, which must all repeat in a cycle; z needs none of the rest */
    /* In a wide type. The start takes z = u + iv of plan/plan.h and w = the jitter of a pair. */
    Routine start, step;

    double far;
    Complex relax;       /* 1 / omega for Newton's method, whatever the kind of orbit */
    double arrival;      /* the tolerance, squared */
    float arrival_level; /* its logarithm to base 2 */
    double noise;        /* rounding leaves a squared step of noise * (|z|^2 + arrival) at a root */
    double distrust;     /* times f, is added to a step's length: up a cliff, steps are short too */
    double spread;       /* each start of a pair is up to this far from the sample on each axis */
    float low_level, high_level; /* see formula_fraction */
} FormulaTables;

/* Whether the plan's type has no more range than a float, and so takes the limits named F32. */
static inline bool formula_float_range(const Plan *plan)
{
    return plan->precision == PRECISION_F32 ||
           (plan->precision == PRECISION_WIDE32 && plan->grade == 0);
}

/* Whether distances come from the Jacobian, for want of a complex derivative by the sample. */
static inline bool formula_needs_jacobian(const Plan *plan)
{
    return plan->detail == DETAIL_DISTANCE &&
           !expr_is_holomorphic(plan->function, plan->julia ? USES_Z : USES_Z | USES_C);
}

static inline const FormulaTables *formula_tables(const Plan *plan)
{
    return plan->tables;
}

/*
 * How far through the last step the bailout was crossed, on the scale log log |z|, from log2 |z|^2
 * before and after it. It is continuous for any function, and for z^d it is escape_fraction. The
 * levels are held within bounds, because an orbit may leap out from near a pole, or overflow.
 */
static inline float formula_fraction(const Plan *plan, float log_before, float log_after)
{
    const FormulaTables *tables = formula_tables(plan);
    const float before = fmaxf(log2_float(fmaxf(log_before, 0)), tables->low_level);
    const float after = fminf(log2_float(fmaxf(log_after, 0)), tables->high_level);
    return clamp_fraction((plan->smooth_base - before) / (after - before));
}

/* How far through the last step the tolerance was crossed, from log2 of the squared lengths. */
static inline float formula_arrival_fraction(const Plan *plan, float log_before, float log_after)
{
    return clamp_fraction((log_before - formula_tables(plan)->arrival_level) /
                          (log_before - log_after));
}

/* The seed of a region's pairs. Each sample of a pixel has its own, which a nudge leaves alone. */
static inline uint32_t formula_seed(const Plan *plan, const Region *region)
{
    const uint32_t across = (uint32_t)lroundf(region->dx * 8),
                   down = (uint32_t)lroundf(region->dy * 8);
    return (uint32_t)plan->scene.seed + random_mix(across * 256 + down);
}

/* In [-1, 1): part 0 or 1 of start 0 or 1 of a pixel, in units of `spread`. */
static inline float formula_jitter(uint32_t seed, int column, int row, int start, int part)
{
    return 2 * random_unit(seed, (uint32_t)row, (uint32_t)(4 * column + 2 * start + part)) - 1;
}
