/* Samples in chosen pixels, which back ends take as a Region like any other. */
#pragma once

#include "plan/plan.h"

enum {
    SPOT_UNIT = 256, /* positions along a pixel's side */
    SPOT_SAMPLES = 8,
};

/*
 * Eight samples of one pixel: the first at (x, y) from the picture's top left corner, and each next
 * one 1/8 of a pixel to the right and 3/8 down, wrapping round. shaders/plan.glsl does the same.
 */
typedef struct Spot {
    int32_t x, y;
} Spot;

/* Sample (i, j) of their region is number i % 8 of the spot in column i / 8 and row j. */
struct Spots {
    int columns, rows;
    const Spot *at;
};

static inline Region spots_region(const Spots *spots)
{
    return (Region){
        .width = spots->columns * SPOT_SAMPLES, .height = spots->rows, .step = 1, .spots = spots};
}

/* For a column and row of spots_region. Beyond the list, where idle lanes look, it is the last. */
static inline Spot spots_find(const Spots *spots, int column, int row)
{
    const int at = row * spots->columns + column / SPOT_SAMPLES;
    const int count = spots->rows * spots->columns;
    return spots->at[at < count ? at : count - 1];
}

/* From a pixel's center, along one axis, for the sample that is `eighths` on from a spot's first.
 */
static inline float spot_shift(int32_t position, int eighths)
{
    const int32_t within = (position + eighths * (SPOT_UNIT / SPOT_SAMPLES)) & (SPOT_UNIT - 1);
    return (float)within / SPOT_UNIT - 0.5F;
}

/* Sample (i, j) of any region, as a region without spots. */
static inline Region region_single(const Region *region, int i, int j)
{
    const int x = region->x + i * region->step, y = region->y + j * region->step;
    if (!region->spots)
        return (Region){x, y, 1, 1, 1, region->dx, region->dy, NULL};
    const Spot spot = spots_find(region->spots, x, y);
    return (Region){spot.x / SPOT_UNIT,    spot.y / SPOT_UNIT,        1,   1, 1,
                    spot_shift(spot.x, x), spot_shift(spot.y, 3 * x), NULL};
}
