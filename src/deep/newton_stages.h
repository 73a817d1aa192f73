/* Following a whole view along Newton's reference orbit: the stages of deep/newton.h. */
#pragma once

#include "deep/newton.h"

typedef enum JourneyEnd {
    JOURNEY_FAILED,
    JOURNEY_GOES_ON, /* never returned */
    JOURNEY_DONE,
    JOURNEY_NEEDS_BITS, /* the map squeezed the view below the orbit's rounding errors */
} JourneyEnd;

/*
 * For plain tables and an orbit, from whose start `grid` leads to the samples. It sets all the
 * rest, and grows the orbit.
 */
JourneyEnd newton_journey(const Plan *plan, DeepNewtonTables *tables, DeepGrid grid,
                          Control *control, Error *error);
