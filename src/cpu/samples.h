/* The two ends of a kernel on vectors: the points of plan/plan.h, and plan/smooth.h's numbers. */
#pragma once

#include "base/log2.h"
#include "cpu/pair.h"
#include "plan/smooth.h"
#include "plan/spots.h"

/* The grid and a region, in the type Real. */
typedef struct Sampler {
    int x, y, step;
    Real u, v; /* of column 0 and row 0 */
    Pair center, rest, right, down;
    const Spots *spots;
} Sampler;

SIMD_INLINE Sampler sampler_of_grid(const Grid *grid, const Region *region)
{
    return (Sampler){region->x,
                     region->y,
                     region->step,
                     (Real)(region->dx + 0.5 - grid->width / 2.0),
                     (Real)(region->dy + 0.5 - grid->height / 2.0),
                     pair_set(grid->center),
                     pair_set(grid->rest),
                     pair_set(grid->right),
                     pair_set(grid->down),
                     region->spots};
}

SIMD_INLINE Sampler sampler_new(const Plan *plan, const Region *region)
{
    return sampler_of_grid(&plan->grid, region);
}

/* One axis of region_single, in pixels from the center. `origin` is that of pixel 0. */
SIMD_INLINE Wide spot_coordinates(Ints positions, Ints eighths, Real origin)
{
    const Ints within = (positions + eighths * (SPOT_UNIT / SPOT_SAMPLES)) & (SPOT_UNIT - 1);
    return to_wide(positions / SPOT_UNIT) +
           (to_wide(within - SPOT_UNIT / 2) * (Real)(1.0 / SPOT_UNIT) + origin);
}

SIMD_INLINE Pair sampler_spot_offset(const Sampler *sampler, Ints i, Ints j)
{
    const Ints columns = sampler->x + i, rows = sampler->y + j;
    Ints x = {0}, y = {0};
    for (int k = 0; k < LANES; k++) {
        const Spot spot = spots_find(sampler->spots, columns[k], rows[k]);
        x[k] = spot.x;
        y[k] = spot.y;
    }
    return pair_add(pair_scale(sampler->right, spot_coordinates(x, columns, sampler->u)),
                    pair_scale(sampler->down, spot_coordinates(y, 3 * columns, sampler->v)));
}

/* From the center of the view to samples (i, j) of the region. */
SIMD_INLINE Pair sampler_offset(const Sampler *sampler, Ints i, Ints j)
{
    if (sampler->spots)
        return sampler_spot_offset(sampler, i, j);
    const Wide u = to_wide(sampler->x + i * sampler->step) + sampler->u;
    const Wide v = to_wide(sampler->y + j * sampler->step) + sampler->v;
    return pair_add(pair_scale(sampler->right, u), pair_scale(sampler->down, v));
}

/* plan_point. */
SIMD_INLINE Pair sampler_point(const Sampler *sampler, Ints i, Ints j)
{
    return pair_add(sampler->center, pair_add(sampler->rest, sampler_offset(sampler, i, j)));
}

SIMD_INLINE Floats log2_of_parts(Ints exponent, Ints mantissa)
{
    const Floats t = to_floats(mantissa & 0x7FFFFF) * 0x1p-23F;
    return to_floats(exponent) + LOG2_MANTISSA(t);
}

/* log2_float. */
SIMD_INLINE Floats floats_log2(Floats x)
{
    return log2_of_parts((((Ints)x >> 23) & 0xFF) - 127, (Ints)x);
}

/* log2_float or log2_double, as Real is. */
SIMD_INLINE Floats wide_log2(Wide x)
{
#if REAL_BITS == 32
    return floats_log2(x);
#else
    typedef uint64_t Bits __attribute__((vector_size(SIMD_BYTES)));
    return log2_of_parts((to_ints((Bits)x >> 52) & 0x7FF) - 1023, to_ints((Bits)x >> 29));
#endif
}

SIMD_INLINE Floats clamp_fractions(Floats fraction)
{
#if defined(X86) && REAL_BITS == 32
    return wide_min(wide_max(fraction, wide_set(0)), wide_set(1));
#else
    return floats_select(fraction > 0, floats_select(fraction < 1, fraction, floats_set(1)),
                         floats_set(0));
#endif
}

/* escape_fraction. */
SIMD_INLINE Floats escape_fractions(const Plan *plan, Floats log_norm)
{
    return clamp_fractions(1.0F + (plan->smooth_base - floats_log2(log_norm)) * plan->smooth_scale);
}

/* arrival_fraction. */
SIMD_INLINE Floats arrival_fractions(const Plan *plan, Floats log_before, Floats log_after)
{
    if (plan->smooth_scale > 0)
        return clamp_fractions(1.0F + (log2_float(-plan->smooth_base) - floats_log2(-log_after)));
    const Floats gain = log_before - log_after, most = floats_set(MOST_LOG_GAIN);
    return clamp_fractions((log_before - plan->smooth_base) /
                           floats_select(gain < most, gain, most));
}
