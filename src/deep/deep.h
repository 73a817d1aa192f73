/* What the two kernels that work by perturbation have in common. docs/deep-zoom.md explains. */
#pragma once

#include "number/scaled.h"
#include "plan/spots.h"

/*
 * From the reference point to a sample, in units of 2^exponent. With u and v as in Grid:
 *
 *     offset = center + (u * right + v * down)
 */
typedef struct DeepGrid {
    Complex center, right, down;
    double pixel; /* 2 * radius / H; for z^d + c, from 1 to 2 */
    double reach; /* no sample's offset is longer */
    int32_t exponent;
} DeepGrid;

static inline Complex deep_offset(const Plan *plan, const DeepGrid *grid, const Region *region,
                                  int i, int j)
{
    const Region single = region_single(region, i, j);
    const double u = single.x + (single.dx + 0.5 - plan->grid.width / 2.0);
    const double v = single.y + (single.dy + 0.5 - plan->grid.height / 2.0);
    return complex_add(grid->center,
                       complex_add(complex_scale(grid->right, u), complex_scale(grid->down, v)));
}

/*
 * The relative error that one linear approximation may make. It moves no sample by more than
 * 2^-16 pixels, and a sample meets some hundreds of them.
 */
static inline double deep_tolerance(const DeepGrid *grid)
{
    return 0x1p-16 * fmin(grid->pixel / grid->reach, 0x1p-8);
}

/* The point that a plan's orbit belongs to, and the orbit's precision. */
typedef struct DeepReference {
    const DecimalComplex *point;
    long bits;
    DeepGrid grid;
} DeepReference;

/*
 * Chooses the view's center, or where the options allow it `offered`, the reference of the previous
 * plan, whose point is NULL if there is none. The orbit needs `factor` times the view's bits.
 * Refuses a view that is too deep for memory.
 */
bool deep_choose_reference(DeepReference *chosen, const Plan *plan, const PlanOptions *options,
                           int factor, DeepReference offered, Error *error);

enum { DEEP_ROOM_EVERY = 1 << 16 };

/*
 * Most orbits end long before the limit, and nothing foretells when. So an orbit grows until memory
 * is short, and asks this every DEEP_ROOM_EVERY points. Each point has taken `kept` bytes, and
 * will take `later` more when the orbit has ended.
 */
bool deep_has_room(int32_t points, double kept, double later, Error *error);

/* Says that memory has run out at this many points. Always false. */
bool deep_fail_for_memory(int32_t points, Error *error);

/* Whether two plans are deep and follow one reference orbit, the very same in memory. */
bool deep_shares_orbit(const Plan *a, const Plan *b);

/*
 * Whether a plan's reference orbit is so nearly neutral, as at a parabolic point, that a higher
 * limit would cost a far longer orbit and most likely decide nothing. False unless it is deep.
 */
bool deep_has_stalled(const Plan *plan);
