/* plan/gather.h on vectors. */
#pragma once

#include "cpu/pair.h"
#include "plan/gather.h"

/* What a loop is specialized for. The two defaults need no root, no inner loop and no branch. */
typedef enum GatherLoop { LOOP_FOUR_STRIPES, LOOP_CROSS, LOOP_OTHER } GatherLoop;

static inline GatherLoop gather_loop(const Gather *gather)
{
    return gather->kind == GATHER_TRAP && gather->shape == TRAP_CROSS ? LOOP_CROSS
           : gather->kind == GATHER_STRIPES && gather->stripes == 4 && !gather->lines
               ? LOOP_FOUR_STRIPES
               : LOOP_OTHER;
}

SIMD_INLINE Wide stripe_terms(const Gather *gather, Pair z)
{
    const Wide inverse = 1 / wide_sqrt(pair_norm(z) + (Real)GATHER_TINY);
    const Pair power = pair_power(pair_scale(z, inverse), gather->stripes);
    return gather->lines ? power.re : power.im;
}

/* sin 4a = 2 sin 2a cos 2a */
SIMD_INLINE Wide four_stripe_terms(Pair z)
{
    const Wide xx = z.re * z.re, yy = z.im * z.im, inverse = 2 / (xx + yy + (Real)GATHER_TINY);
    return (z.re * z.im * inverse) * ((xx - yy) * inverse);
}

SIMD_INLINE Wide triangle_terms(Pair z, Pair c)
{
    const Pair w = pair_sub(z, c);
    const Wide a = wide_sqrt(pair_norm(w)), b = wide_sqrt(pair_norm(c)), lesser = wide_min(a, b);
    return (2 * (w.re * c.re + w.im * c.im) + lesser * lesser) /
           ((wide_sqrt(pair_norm(z)) + wide_max(a, b) + (Real)GATHER_TINY) *
            (lesser + (Real)GATHER_BLUR));
}

SIMD_INLINE Wide trap_distances(const Gather *gather, TrapShape shape, Pair z)
{
    const Pair p = pair_sub(z, pair_set(gather->at));
    if (shape == TRAP_POINT)
        return wide_sqrt(pair_norm(p));
    if (shape == TRAP_CIRCLE)
        return wide_abs(wide_sqrt(pair_norm(p)) - (Real)gather->size);
    const Pair turned = pair_mul(p, pair_set(gather->turn));
    return shape == TRAP_LINE ? wide_abs(turned.im)
                              : wide_min(wide_abs(turned.re), wide_abs(turned.im));
}

/* The sums after a step from z to `next`, of which none may be blank. */
SIMD_INLINE Wide gather_begun(GatherLoop loop, const Gather *gather, Wide sum, Pair z, Pair next,
                              Pair c)
{
    const Wide kept = (Real)gather->keep * sum;
    if (loop == LOOP_FOUR_STRIPES)
        return kept + four_stripe_terms(z);
    if (loop == LOOP_CROSS || gather->kind == GATHER_TRAP)
        return wide_min(kept,
                        trap_distances(gather, loop == LOOP_CROSS ? TRAP_CROSS : gather->shape, z));
    if (gather->kind != GATHER_HEADING)
        return kept +
               (gather->kind == GATHER_TRIANGLE ? triangle_terms(z, c) : stripe_terms(gather, z));
    const Pair step = pair_sub(next, z);
    const Wide norm = pair_norm(step), share = norm / (norm + (Real)gather->gate);
    const Real bound = (Real)(2 * gather->escape);
    const Pair heading = pair_add(step, pair_scale(z, wide_min(norm * (4 / bound), wide_set(1))));
    return wide_select(pair_norm(next) <= bound,
                       sum + (stripe_terms(gather, heading) - sum) * share, sum);
}

SIMD_INLINE Wide gather_step(GatherLoop loop, const Gather *gather, Wide sum, Pair z, Pair next,
                             Pair c)
{
    return wide_select(sum <= (Real)(GATHER_BLANK / 2), wide_set((Real)gather->neutral),
                       gather_begun(loop, gather, sum, z, next, c));
}
