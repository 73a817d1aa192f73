/* The attracting cycle that a sample's orbit falls into. */
#pragma once

#include "inside/trail.h"

typedef struct Attractor {
    int32_t period; /* 0 where none was found */
    Complex multiplier;
    double distance; /* to the edge of the component, in pixels, within a small factor */
} Attractor;

/* The distance is found only on request. */
Attractor attractor_at(Tracker *tracker, double x, double y, bool with_distance);
