/* Following a whole view along Newton's reference orbit: the stages of deep/newton.h. */
#pragma once

#include "deep/newton.h"

typedef enum JourneyEnd {
    JOURNEY_FAILED,
    JOURNEY_DONE,
    JOURNEY_NEEDS_BITS, /* the map squeezed the view below the orbit's rounding errors */
} JourneyEnd;

/* For tables whose grid, leaps and orbit are set. It replaces their stages, and grows the orbit. */
JourneyEnd newton_journey(const Plan *plan, DeepNewtonTables *tables, const DeepBudget *budget,
                          Control *control, Error *error);
