/*
 * Bivariate approximation: while a sample is near the reference orbit, many steps of
 * delta <- (Z + delta)^d - Z^d + dc are one cubic in delta and dc, which is nearly linear.
 */
#pragma once

#include "base/control.h"
#include "base/error.h"
#include "base/pool.h"
#include "deep/orbit_points.h"

/*
 * In place of `length` steps: delta <- A delta (1 + (q + r t) t) + B dc, where t is delta over
 * 2^(reach >> 1). A and B are Scaled numbers, packed. |t| is below 2, and q and r are far below 1.
 */
typedef struct Skip {
    Complex a, b, q, r;
    int32_t a_exponent, b_exponent;
    int32_t length;
    int32_t reach; /* it may be taken when |delta|^2 is below 2^reach */
    int32_t leg;   /* the one that starts a step after it ends, or the end of the orbit */
    int32_t drift; /* the index of its Drift, or -1 where it needs none */
} Skip;

/*
 * How the A, q and B of a skip change across the view. With s = dc / 2^SkipBounds.unit:
 *
 *     delta <- A delta (1 + (a1 + a2 s) s + (q + q1 s + r t) t) + B dc (1 + (b1 + b2 s) s)
 */
typedef struct Drift {
    Complex a1, a2, q1, b1, b2;
} Drift;

/* Skips that begin at one point: `count` of them from `first`, ever longer and of less reach. */
typedef struct SkipChain {
    int32_t first, count;
} SkipChain;

/*
 * The steps from `start` to the start of the next leg. Skips begin only where legs do. The last
 * step of a leg is from a dip, where the orbit is near 0, and skips end before that step; but an
 * orbit's last leg has no dip. One more Leg, with no steps, marks the orbit's last point.
 */
typedef struct Leg {
    int32_t start;
    int32_t first;         /* of its skips, which are ever longer */
    int16_t count, linear; /* of them all, and of the first ones, which have no Drift */
    int32_t plain;         /* doubles hold its steps for a delta of at least this exponent */
} Leg;

enum {
    SKIP_SHORTEST = 16, /* a shorter skip would take longer than its steps do on vectors */
    LEG_LONGEST = 513,
};

typedef struct SkipTable {
    Leg *legs;
    Skip *skips;
    Drift *drifts;
    int32_t leg_count, count, drift_count;
    int32_t leg_capacity, capacity, drift_capacity;
} SkipTable;

typedef struct SkipBounds {
    int degree;
    double bailout;
    Scaled dc;        /* the largest |dc| */
    int32_t unit;     /* an exponent near that of dc */
    double tolerance; /* of the terms that a skip drops, all together, relative to delta */
} SkipBounds;

/* The points of one orbit, and its legs. A leg starts at `again`, unless that is negative. */
typedef struct Route {
    int32_t first, last, again;
    int32_t first_leg, last_leg, again_leg;
} Route;

/*
 * Adds to the table the legs and skips of a route whose points are given, and fills in the rest of
 * the route. No skip passes over a point where a sample could escape. `pool` may be NULL.
 */
bool skips_build(SkipTable *table, const OrbitPoints *orbit, Route *route, const SkipBounds *bounds,
                 Pool *pool, Control *control, Error *error);
void skips_free(SkipTable *table);

/* The skips without a Drift that begin at a point. It takes a bisection. */
SkipChain skips_chain_at(const SkipTable *table, int32_t at);
