/*
 * The tables of KERNEL_DEEP_POWER, and how a sample uses them.
 *
 * A sample's z is Z + delta, where Z is orbit_z(at). Every number below is a Scaled one. Doubles
 * round the same wherever they stay in range, and a kernel may use them there. PRECISION_DEEP32
 * uses the same tables, with mantissas of 40 bits or more, such as pairs of floats.
 *
 *     n = 0, at = start, pixel = grid.pixel * 2^grid.exponent, offset = DeepGrid's, likewise
 *     mandelbrot:  dc = offset, dpixel = pixel, delta = 0,      slope = 0
 *     julia:       dc = 0,      dpixel = 0,     delta = offset, slope = pixel
 *
 *   1 z = Z + delta. The sample has escaped, with count n, if |z|^2 > plan->escape. But where
 *     delta's exponent is below `fine`, doubles may not tell, and the test is instead
 *         2 (Z.re delta.re + Z.im delta.im) + |delta|^2 > orbit_gap(at).
 *     Fraction and distance follow from z and z / slope as in reference/power.inc.
 *   2 If n is the limit, the count is COUNT_UNDECIDED.
 *   3 If delta's exponent is below `floor`, delta = 0.
 *   4 If `at` and delta are exactly what they were here at an earlier n, the count is COUNT_CYCLE.
 *     Any schedule of such tests gives the same public counts.
 *   5 If `at` is the `last` of one of the ends, and its `again` is not negative, at = again. Then,
 *     if `at` is such a last or |z|^2 <= |delta|^2, rebase: delta = z and at = 0, where Z is 0.
 *   6 Of skips_chain_at(at), take the last for which |delta|^2 < 2^reach and
 *     length <= limit - n:
 *         t = delta / 2^(reach >> 1)
 *         delta = A (delta (1 + (q + r t) t)) + B dc
 *         slope = A (slope (1 + (2 q + 3 r t) t)) + B dpixel,  at += length,  n += length.
 *     If there is none, take a step:
 *         delta = ((Z + delta)^d - Z^d) + dc,  slope = d z^(d-1) slope + dpixel,  at++,  n++.
 *     Go to 1.
 *
 * The cpu differs within the same error bounds. In plain steps it rebases only where
 * |z|^2 < rebase_ratio |Z|^2, it also takes the skips that have a Drift, and it has a further test
 * for the inside: see cpu/deep_inside.h.
 *
 * The difference of powers starts as D = delta, with W = Z, and follows the bits of d below the
 * highest: D = (W + (W + D)) D and W = W W; then, if the bit is set, D = D z + W delta and W = W Z.
 */
#pragma once

#include "deep/deep.h"
#include "deep/power_orbit.h"
#include "deep/skips.h"
#include "plan/trap.h"

typedef struct OrbitEnd {
    int32_t last;  /* the index of an orbit's last point */
    int32_t again; /* of an earlier point that equals it, or -1 */
} OrbitEnd;

typedef struct DeepPowerTables {
    DeepGrid grid;
    int32_t fine, floor; /* exponents */
    double near_escape;  /* a little less than plan->escape */
    double rebase_ratio; /* of |z|^2 to |Z|^2, below which a sample must rebase */

    /* The orbit of 0 and then, unless it is the same one, the orbit that samples start on. */
    int32_t count, start;
    OrbitEnd ends[2]; /* equal where there is one orbit */
    OrbitPoints orbit;
    Route routes[2]; /* the second only if `start` is not 0 */
    SkipTable skips;
    Trap trap;
    Gathered *gathered; /* for each skip, where the plan gathers */
    Complex c;          /* of the reference orbit, rounded */

    struct Renormal *renormal; /* deep/renormal.h, for the cpu; or NULL */
    struct CellGrid *cells;    /* deep/cells.h, for PRECISION_DELTA32 */

    bool stalled;                 /* see deep_has_stalled */
    PowerOrbit *critical, *first; /* kept for later plans */
} DeepPowerTables;

/* Of a plan that was not built with PlanOptions.direct. */
static inline const DeepPowerTables *deep_power_tables(const Plan *plan)
{
    return plan->tables;
}
