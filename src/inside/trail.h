/*
 * One sample's orbit, from a point near its start, with the derivative by
 * that point. It is followed in whatever way the plan's samples are.
 */
#pragma once

#include "base/control.h"
#include "deep/linear.h"
#include "plan/plan.h"

typedef struct Trail {
    int32_t n;
    Scaled z;    /* less the start */
    Linear gain; /* dz / dz_0 */
    /* Under perturbation: where it is in the tables, and its difference from there. */
    int32_t at, skip, end;
    Scaled delta;
    bool direct;
} Trail;

typedef struct Tracker Tracker;

/* Following stops at step `end`, or sooner where a round of turns ends within `nearer` of the
 * start. */
typedef struct Goal {
    int32_t end;
    Scaled nearer;
} Goal;

typedef struct TrackerOps {
    /* Moves to the sample at (x, y), in pixels from the top left corner. */
    void (*place)(Tracker *tracker, double x, double y);
    /* False if the orbit escapes, or the gain passes 2^most_gain. */
    bool (*follow)(const Tracker *tracker, Trail *trail, Goal goal);
} TrackerOps;

struct Tracker {
    const TrackerOps *ops;
    const Plan *plan;
    const Control *control;
    int turns;
    int32_t most_gain;
    Complex start, c; /* of a sample that is iterated directly; only there may `start` be moved */
    Scaled dc;        /* of any other */
    struct MapValue *values; /* scratch for a deep map */
};

extern const TrackerOps track_directly, track_deep_power, track_deep_map;

static inline Trail trail_at(Scaled z)
{
    return (Trail){.z = z, .gain = linear_of(SCALED_ONE), .delta = z};
}

static inline int32_t trail_gain(const Trail *trail)
{
    return trail->gain.x.exponent > trail->gain.y.exponent ? trail->gain.x.exponent
                                                           : trail->gain.y.exponent;
}
