/*
 * A sample's fraction and distance from where its orbit ended. Vector kernels and shaders perform
 * the same operations in the same order.
 */
#pragma once

#include <math.h>

#include "base/log2.h"
#include "plan/plan.h"

static inline float clamp_fraction(float fraction)
{
    return fraction > 0 ? (fraction < 1 ? fraction : 1) : 0;
}

/*
 * 1 - log_d(ln|z| / ln bailout), from log2 |z|^2 at the step that escaped:
 * smooth_base is log2(log2 bailout^2) and smooth_scale is 1 / log2 d.
 */
static inline float escape_fraction(const Plan *plan, float log_norm)
{
    return clamp_fraction(1.0F + (plan->smooth_base - log2_float(log_norm)) * plan->smooth_scale);
}

/* No step counts as shrinking the distance by more than 2^36: beyond that, rounding decides. */
#define MOST_LOG_GAIN 72.0F

/*
 * How far through Newton's last step the tolerance was crossed, from log2 of the squared distance
 * to the root before and after it: smooth_base is log2 tolerance^2. With smooth_scale 1 the
 * convergence is quadratic and the logarithm doubles each step; with 0 it is linear.
 */
static inline float arrival_fraction(const Plan *plan, float log_before, float log_after)
{
    if (plan->smooth_scale > 0)
        return clamp_fraction(1.0F + (log2_float(-plan->smooth_base) - log2_float(-log_after)));
    const float gain = log_before - log_after;
    return clamp_fraction((log_before - plan->smooth_base) /
                          (gain < MOST_LOG_GAIN ? gain : MOST_LOG_GAIN));
}
