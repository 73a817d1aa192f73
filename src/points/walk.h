/* Random walks in the plane: unit steps, each in a uniformly random direction. */
#pragma once

#include "base/complex.h"
#include "base/control.h"
#include "base/error.h"
#include "base/pool.h"
#include "base/random.h"

enum { WALK_DEFAULT_STEPS = 10000, WALK_MAX_ROWS = 33 };

/* Step `step`, from 0, of one of a seed's walks. The fractal `walk` draws walk 0. */
static inline Complex walk_step(uint32_t seed, uint32_t walk, uint32_t step)
{
    return complex_polar(1, 2 * M_PI * random_unit(seed, walk, step));
}

typedef struct WalkRow {
    int64_t steps;
    double farthest; /* the mean, over the walks, of the greatest distance from the start so far */
    double rms;      /* the root of the mean squared distance at this step */
} WalkRow;

typedef struct WalkReport {
    int row_count; /* one for each power of two, and one for the last step */
    WalkRow rows[WALK_MAX_ROWS];

    /* farthest = factor * steps^exponent, by least squares on the logarithms of the later rows */
    int64_t fitted_from;
    double factor, exponent;
} WalkReport;

/* For at least two steps. The result does not depend on the pool's size. */
bool walk_measure(WalkReport *report, uint32_t seed, int64_t walks, int64_t steps, Pool *pool,
                  Control *control, Error *error);
