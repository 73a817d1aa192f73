/*
 * The tables of KERNEL_DEEP_NEWTON, and how a sample uses them.
 *
 * Newton's map has no parameter that differs between samples, so the whole view travels along the
 * reference orbit as one small patch, until it is large enough for doubles to resolve. That journey
 * is a list of stages, the same for every sample: rational functions, scaled to keep w near 1.
 *
 *   1 w = DeepGrid's offset, without its exponent.
 *   2 For each stage, w = top(w) / bottom(w), by Horner's rule and reference/pair.inc's division.
 *     If extent(bottom) is below DEEP_NEWTON_POLE, the count is COUNT_UNDECIDED.
 *   3 z = w * 2^exponent, a Scaled number, and n = steps.
 *   4 Far out, a step only multiplies z by a constant. If z's exponent is `far` or more, then for
 *     j from 30 down to 0: where z * leaps[j] still has such an exponent, that becomes z, and n
 *     grows by 2^j. If n passes the limit, or z's exponent stays above 500, the count is
 *     COUNT_UNDECIDED.
 *   5 reference/newton.inc goes on from z and n in double, with `before` as given here.
 *
 * PRECISION_DEEP32 uses the same tables, with mantissas of 40 bits or more.
 */
#pragma once

#include "deep/deep.h"
#include "deep/newton_orbit.h"
#include "plan/newton.h"

#define DEEP_NEWTON_POLE 0x1p-900

enum { DEEP_NEWTON_LEAPS = 31, DEEP_NEWTON_FARTHEST = 500 };

/* From terms[first] on: `top` terms and then `bottom` terms, each from its highest power down. */
typedef struct NewtonStage {
    int32_t first, top, bottom;
} NewtonStage;

typedef struct DeepNewtonTables {
    NewtonTables plain; /* first, so that newton_tables finds it; all there is with `direct` */
    DeepGrid grid;
    NewtonStage *stages;
    Complex *terms;
    int32_t stage_count, term_count;
    int32_t steps, exponent;
    double before;
    int32_t far;
    Scaled leaps[DEEP_NEWTON_LEAPS];

    NewtonOrbit *orbit; /* kept for later plans */
} DeepNewtonTables;

static inline const DeepNewtonTables *deep_newton_tables(const Plan *plan)
{
    return plan->tables;
}
