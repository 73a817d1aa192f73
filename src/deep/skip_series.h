/* Steps of delta <- (Z + delta)^d - Z^d + dc along a reference orbit, as one cubic in delta and dc.
 */
#pragma once

#include "deep/orbit_points.h"

enum { SERIES_ORDER = 3 };

/*
 * The sum of terms[i][j] delta^i dc^j over i + j <= SERIES_ORDER. Relative to the result, the terms
 * left out come to no more than (alpha |delta| + 2 beta |dc|)^3.
 */
typedef struct SkipSeries {
    Scaled terms[SERIES_ORDER + 1][SERIES_ORDER + 1];
    Scaled alpha, beta;
} SkipSeries;

typedef struct SeriesMap {
    const OrbitPoints *orbit;
    int degree;
    double escape_cost; /* over a point's gap, the alpha that keeps delta short of the bailout */
} SeriesMap;

/* The step from point `at`. */
SkipSeries series_of_step(const SeriesMap *map, int32_t at);

/*
 * The steps from point `from` to point `to`. `lowest` is set to the least exponent of the factor
 * by which a small delta has grown at any point on the way.
 */
SkipSeries series_of_range(const SeriesMap *map, int32_t from, int32_t to, int32_t *lowest);

SkipSeries series_compose(const SkipSeries *first, const SkipSeries *then);
