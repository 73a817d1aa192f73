/*
 * Renormalization. Near a miniature Mandelbrot set of period P, the steps from point 1 to point P
 * are one linear map, A delta + B dc. So in the plane w = A z a whole period is
 *
 *     w <- w^2 + C        with C = A Z[P] + A (A + B) dc
 *
 * and the view is one of the whole Mandelbrot set. Samples begin there, with tables of its own.
 * When w grows beyond that plane's bailout they go on as z = w / A, rebased, after P steps for
 * each.
 */
#pragma once

#include "deep/power.h"

typedef struct Renormal {
    /*
     * The orbit is every P-th point of the plan's, times A. Where doubles resolve C, it is all
     * zeros instead, and dc is the whole of C. The grid's offsets are turned and scaled by `turn`,
     * but its `pixel` is not.
     */
    DeepPowerTables tables;
    Complex turn;   /* the mantissa of A (A + B) */
    Complex origin; /* C where dc is 0 */
    double escape;  /* |w|^2 beyond which the map is too inexact */
    double margin;  /* the map's error changes C by much less than this */
    Scaled unit;    /* 1 / A */
    int32_t period;
} Renormal;

/*
 * For a plan whose orbits and skips are built. Sets `result` to NULL if the view is of no miniature
 * set whose map is exact enough.
 */
bool renormal_new(const Plan *plan, Renormal **result, Pool *pool, Control *control, Error *error);
void renormal_free(Renormal *renormal);
