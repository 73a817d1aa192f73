/*
 * Bivariate linear approximation: while a sample is near the reference orbit, many steps of
 * delta <- (Z + delta)^d - Z^d + dc are one linear map of delta and dc. Two more terms in
 * delta alone carry that much farther from the orbit.
 */
#pragma once

#include "base/control.h"
#include "deep/power_orbit.h"

/*
 * In place of `length` steps: delta <- A delta (1 + (q + r t) t) + B dc, where t is delta over
 * 2^(reach >> 1). A and B are Scaled numbers, packed. |t| is below 2, and q and r are far below 1.
 */
typedef struct Skip {
    Complex a, b, q, r;
    int32_t a_exponent, b_exponent;
    int32_t length;
    int32_t reach; /* it may be taken when |delta|^2 is below 2^reach */
} Skip;

/* The skips that begin at one point: `count` of them from `first`, ever longer and of less reach.
 */
typedef struct SkipChain {
    int32_t first, count;
} SkipChain;

typedef struct SkipTable {
    Skip *skips;
    int32_t count, capacity;
} SkipTable;

typedef struct SkipBounds {
    int degree;
    double bailout;
    Scaled dc;        /* the largest |dc| */
    double tolerance; /* of the terms that a skip drops, all together, relative to delta */
} SkipBounds;

/* A shorter skip would take longer than its steps do on vectors. */
enum { SKIP_SHORTEST = 16 };

/*
 * Adds to the table the skips among points[0] to points[last], and fills in the chains of those
 * points, which start zeroed. No skip passes over a point where a sample could escape.
 */
bool skips_build(SkipTable *table, const OrbitPoint *points, SkipChain *chains, int32_t last,
                 const SkipBounds *bounds, Control *control, Error *error);
